//! Lets the engine run a long call for `next` and `out`, with traps where the stack says that it will return.

use beeblift_6502::{Operation, STACK_PAGE};

use super::probe::{Goal, Probe};
use crate::{Cycle, Machine};

/// A call is first stepped for this many instructions. That takes milliseconds, follows any way of returning, and
/// costs no compiled code.
const STEPPED: u64 = 50_000;
/// How often a call is looked at, to see whether it has become long or has lost its return address.
pub(super) const LOOK_INTERVAL: Cycle = 100_000;
/// How much a routine may have pushed on top of its return address, for `out` to find that.
const MOST_PUSHED: u8 = 32;

/// Two bytes on the stack that may be a return address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Slot {
    /// The stack pointer once they have been pulled.
    s: u8,
    word: u16,
}

impl Slot {
    /// `None` if they have been pulled already.
    fn at(machine: &Machine, s: u8) -> Option<Self> {
        let low = s.checked_sub(1).filter(|&low| low > machine.registers().s)?;
        Some(Self { s, word: machine.peek_word(STACK_PAGE + u16::from(low)) })
    }

    /// Where RTI and RTS would go.
    fn targets(self) -> [u16; 2] {
        [self.word, self.word.wrapping_add(1)]
    }

    fn follows_jsr(self, machine: &Machine) -> bool {
        machine.instruction(self.word.wrapping_sub(2)).opcode.operation == Operation::Jsr
    }
}

/// The slots that a call may return through. The last is the one that must stay on the stack until then.
#[derive(Debug)]
pub(super) struct Shortcut(Vec<Slot>);

impl Shortcut {
    /// `None` until a call has been stepped for long enough, and while its return address is not on the stack.
    pub fn find(machine: &Machine, probe: &Probe) -> Option<Self> {
        match probe.goal.filter(|_| probe.steps_in_call >= STEPPED && probe.points.is_empty())? {
            Goal::Steps(_) => None,
            Goal::Over(_) => Some(Self(vec![Slot::at(machine, probe.call_to_return()?)?])),
            Goal::Out(s) => {
                // An interrupt's return address, or one in another bank, cannot be told from data, so all are trapped.
                let slots = (2..=MOST_PUSHED + 2).filter_map(|depth| Slot::at(machine, s.checked_add(depth)?));
                let mut slots: Vec<Slot> = slots.collect();
                slots.truncate(slots.iter().position(|slot| slot.follows_jsr(machine))? + 1);
                Some(Self(slots))
            }
        }
    }

    pub fn traps(&self) -> impl Iterator<Item = u16> {
        self.0.iter().flat_map(|slot| slot.targets())
    }

    /// The stack pointer tells this call's return from that of a recursive one.
    pub fn has_returned(&self, machine: &Machine) -> bool {
        let registers = machine.registers();
        self.0.iter().any(|slot| slot.s == registers.s && slot.targets().contains(&registers.pc))
    }

    pub fn is_intact(&self, machine: &Machine) -> bool {
        self.0.last().is_some_and(|&slot| Slot::at(machine, slot.s) == Some(slot))
    }
}
