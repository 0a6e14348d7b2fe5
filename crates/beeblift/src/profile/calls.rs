//! A shadow of the 6502's stack, which says whose each cycle is.

use std::collections::HashMap;
use std::ops::Range;

use beeblift_6502::{IRQ_VECTOR, NMI_VECTOR, Operation, RESET_VECTOR, STACK_PAGE};
use beeblift_machine::{Cycle, Machine, Registers};

const SIDEWAYS: Range<u16> = 0x8000..0xC000;
/// What entering an interrupt takes, and what it pushes.
const ENTRY_CYCLES: Cycle = 7;
const ENTRY_BYTES: u8 = 3;
const RETURN_BYTES: u16 = 2;
/// More frames than the stack could hold mean that some were abandoned.
const DEEPEST: usize = 128;

/// What cycles are charged to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Routine {
    /// Code in no call that was seen to begin.
    TopLevel,
    /// The processor is jammed, or held by BREAK.
    Halted,
    At {
        address: u16,
        bank: Option<u8>,
        entry: Entry,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Entry {
    /// By JSR, or by a JMP to its name.
    Call,
    Brk,
    Irq,
    Nmi,
}

/// The counts of one routine, either in the main program or under interrupts.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub routine: Routine,
    pub in_interrupt: bool,
    pub own: Cycle,
    pub total: Cycle,
    pub calls: u64,
    /// Calls in progress. Only the outermost adds to the total, so recursion is counted once.
    depth: usize,
}

struct Frame {
    row: usize,
    /// The stack pointer that a return restores. It may be beyond the stack, for a jump at the top level.
    caller_s: u16,
    began: Cycle,
    link: Link,
}

/// How a frame follows from the one below it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    Call,
    /// The two share a return address.
    Jump,
    Interrupt,
}

/// The machine before an instruction.
pub struct Before {
    cycles: Cycle,
    registers: Registers,
    /// `None` while halted.
    operation: Option<Operation>,
}

impl Before {
    pub fn of(machine: &Machine) -> Self {
        let registers = machine.registers();
        let operation = (!machine.is_halted()).then(|| machine.instruction(registers.pc).opcode.operation);
        Self { cycles: machine.cycles(), registers, operation }
    }
}

#[derive(Default)]
pub struct Calls {
    rows: Vec<Row>,
    indices: HashMap<(Routine, bool), usize>,
    stack: Vec<Frame>,
    /// The cycles of the main program, and those of interrupts. Each stands still while the other runs.
    clocks: [Cycle; 2],
    top_level: Cycle,
}

impl Calls {
    /// Accounts for one instruction, and for any interrupt that was entered after it.
    pub fn follow(&mut self, before: Before, machine: &Machine, is_named: impl Fn(u16) -> bool) {
        let (cycles, after) = (machine.cycles().saturating_sub(before.cycles), machine.registers());
        if cycles == 0 {
            return;
        }
        let Some(operation) = before.operation else {
            self.unwind(u16::MAX, false);
            let row = self.row(Routine::Halted, false);
            self.rows[row].own += cycles;
            self.rows[row].total += cycles;
            return;
        };

        let s = stack_pointer_after(operation, before.registers);
        let is_entered = after.s == s.wrapping_sub(ENTRY_BYTES) && cycles > ENTRY_CYCLES;
        let interrupt = [(IRQ_VECTOR, Entry::Irq), (NMI_VECTOR, Entry::Nmi)]
            .into_iter()
            .find(|&(vector, _)| is_entered && after.pc == machine.peek_word(vector));
        let pushed = |depth: u8| machine.peek(STACK_PAGE | u16::from(s.wrapping_sub(depth)));
        let next = if interrupt.is_some() { u16::from_be_bytes([pushed(0), pushed(1)]) } else { after.pc };
        let at =
            |address, entry| Routine::At { address, bank: SIDEWAYS.contains(&address).then(|| machine.bank()), entry };

        self.charge(cycles - interrupt.map_or(0, |_| ENTRY_CYCLES));
        match operation {
            Operation::Jsr | Operation::Brk => {
                self.unwind(before.registers.s.into(), false);
                let entry = if operation == Operation::Jsr { Entry::Call } else { Entry::Brk };
                self.enter(at(next, entry), before.registers.s.into(), Link::Call);
            }
            Operation::Rts | Operation::Rti | Operation::Txs => self.unwind(s.into(), operation == Operation::Rti),
            Operation::Jmp if next == machine.peek_word(RESET_VECTOR) => self.unwind(u16::MAX, false),
            Operation::Jmp if is_named(next) => self.jump(at(next, Entry::Call), s.into()),
            _ => {}
        }
        if let Some((_, entry)) = interrupt {
            if self.stack.len() > DEEPEST {
                self.unwind(s.into(), false);
            }
            self.enter(at(after.pc, entry), s.into(), Link::Interrupt);
            self.charge(ENTRY_CYCLES);
        }
    }

    /// The counts, with calls in progress ended here.
    pub fn finish(mut self) -> Vec<Row> {
        self.unwind(u16::MAX, false);
        let row = self.row(Routine::TopLevel, false);
        (self.rows[row].own, self.rows[row].total) = (self.top_level, self.clocks[0]);
        self.rows
    }

    fn row(&mut self, routine: Routine, in_interrupt: bool) -> usize {
        *self.indices.entry((routine, in_interrupt)).or_insert_with(|| {
            self.rows.push(Row { routine, in_interrupt, own: 0, total: 0, calls: 0, depth: 0 });
            self.rows.len() - 1
        })
    }

    fn in_interrupt(&self) -> bool {
        self.stack.last().is_some_and(|frame| self.rows[frame.row].in_interrupt)
    }

    fn charge(&mut self, cycles: Cycle) {
        self.clocks[usize::from(self.in_interrupt())] += cycles;
        match self.stack.last() {
            Some(frame) => self.rows[frame.row].own += cycles,
            None => self.top_level += cycles,
        }
    }

    fn enter(&mut self, routine: Routine, caller_s: u16, link: Link) {
        let in_interrupt = link == Link::Interrupt || self.in_interrupt();
        let row = self.row(routine, in_interrupt);
        self.rows[row].calls += 1;
        self.rows[row].depth += 1;
        self.stack.push(Frame { row, caller_s, began: self.clocks[usize::from(in_interrupt)], link });
    }

    /// A tail call, unless it leads back to a routine that jumped here: then it is a loop, and the stack must not grow.
    fn jump(&mut self, routine: Routine, s: u16) {
        self.unwind(s, false);
        let called = self.stack.iter().rposition(|frame| frame.link != Link::Jump).unwrap_or(0);
        match self.stack[called..].iter().position(|frame| self.rows[frame.row].routine == routine) {
            Some(index) => {
                while self.stack.len() > called + index + 1 {
                    self.leave();
                }
            }
            None => self.enter(routine, self.stack.last().map_or(s + RETURN_BYTES, |frame| frame.caller_s), Link::Jump),
        }
    }

    fn leave(&mut self) -> Option<Link> {
        let frame = self.stack.pop()?;
        let row = &mut self.rows[frame.row];
        row.depth -= 1;
        if row.depth == 0 {
            row.total += self.clocks[usize::from(row.in_interrupt)] - frame.began;
        }
        Some(frame.link)
    }

    /// Ends the calls whose return addresses are no longer on the stack. Going by the stack pointer copes with
    /// return addresses that are pushed to jump, or dropped to leave two routines at once.
    fn unwind(&mut self, s: u16, is_rti: bool) {
        while self.stack.last().is_some_and(|frame| frame.caller_s <= s) {
            // The interrupted routine may have pulled its own return address, only to push it again.
            if self.leave() == Some(Link::Interrupt) && is_rti {
                break;
            }
        }
    }
}

fn stack_pointer_after(operation: Operation, Registers { s, x, .. }: Registers) -> u8 {
    s.wrapping_add_signed(match operation {
        Operation::Txs => return x,
        Operation::Brk => -3,
        Operation::Jsr => -2,
        Operation::Pha | Operation::Php => -1,
        Operation::Pla | Operation::Plp => 1,
        Operation::Rts => 2,
        Operation::Rti => 3,
        _ => 0,
    })
}
