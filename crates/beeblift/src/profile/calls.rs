//! A shadow of the 6502's stack, which says whose each cycle is.

use std::ops::Range;

use beeblift_machine::{CallEvent, Cycle, Transfer};
use rustc_hash::FxHashMap;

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

impl Routine {
    /// A number for each row, which is quicker to hash.
    #[inline]
    fn key(self, in_interrupt: bool) -> u32 {
        let (kind, address, bank) = match self {
            Self::TopLevel => (0, 0, 0),
            Self::Halted => (1, 0, 0),
            Self::At { address, bank, entry } => (2 + entry as u8, address, bank.unwrap_or(0)),
        };
        u32::from(address) | u32::from(bank) << 16 | u32::from(kind) << 24 | u32::from(in_interrupt) << 31
    }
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Frame {
    pub row: usize,
    /// The stack pointer that a return restores. It may be beyond the stack, for a jump at the top level.
    pub caller_s: u16,
    pub began: Cycle,
    pub link: Link,
}

/// How a frame follows from the one below it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    Call,
    /// The two share a return address.
    Jump,
    Interrupt,
}

#[derive(Default)]
pub struct Calls {
    pub(super) rows: Vec<Row>,
    /// By [`Routine::key`].
    indices: FxHashMap<u32, usize>,
    pub(super) stack: Vec<Frame>,
    /// The cycles of the main program, and those of interrupts. Each stands still while the other runs.
    pub(super) clocks: [Cycle; 2],
    pub(super) top_level: Cycle,
    /// Every cycle before this has been charged.
    pub(super) now: Cycle,
    is_halted: bool,
    /// Where the processor starts. A jump there abandons every call.
    reset: u16,
}

impl Calls {
    pub fn new(now: Cycle, reset: u16) -> Self {
        Self { now, reset, ..Self::default() }
    }

    /// Accounts for these events, and for the time up to `now`.
    pub fn follow(&mut self, events: &[CallEvent], now: Cycle) {
        for (index, event) in events.iter().enumerate() {
            match *event {
                CallEvent::Repeat { from, period, passes, .. } => self.repeat(&events[..index], from, period, passes),
                _ => self.follow_transfer(event, 0),
            }
        }
        self.charge_until(now);
    }

    /// As if it came `delay` cycles later.
    #[inline]
    pub(super) fn follow_transfer(&mut self, event: &CallEvent, delay: Cycle) {
        let &CallEvent::Transfer { cycle, transfer, to, s, bank, .. } = event else { return };
        let at = |entry| Routine::At { address: to, bank: SIDEWAYS.contains(&to).then_some(bank), entry };
        let before_pushing = |bytes: u8| u16::from(s.wrapping_add(bytes));
        let is_interrupt = matches!(transfer, Transfer::Irq | Transfer::Nmi);
        self.charge_until((cycle + delay).saturating_sub(if is_interrupt { ENTRY_CYCLES } else { 0 }));
        match transfer {
            Transfer::Call | Transfer::Break => {
                let (entry, bytes) =
                    if transfer == Transfer::Call { (Entry::Call, 2) } else { (Entry::Brk, ENTRY_BYTES) };
                self.unwind(before_pushing(bytes), false);
                self.enter(at(entry), before_pushing(bytes), Link::Call);
            }
            Transfer::Return | Transfer::SetStack => self.unwind(s.into(), false),
            Transfer::ReturnFromInterrupt => self.unwind(s.into(), true),
            Transfer::Jump if to == self.reset => self.unwind(u16::MAX, false),
            Transfer::Jump => self.jump(at(Entry::Call), s.into()),
            Transfer::Irq | Transfer::Nmi => {
                if self.stack.len() > DEEPEST {
                    self.unwind(before_pushing(ENTRY_BYTES), false);
                }
                let entry = if transfer == Transfer::Irq { Entry::Irq } else { Entry::Nmi };
                self.enter(at(entry), before_pushing(ENTRY_BYTES), Link::Interrupt);
            }
            Transfer::Halt | Transfer::Reset => {
                self.unwind(u16::MAX, false);
                self.is_halted = transfer == Transfer::Halt;
            }
            _ => {}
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
        *self.indices.entry(routine.key(in_interrupt)).or_insert_with(|| {
            self.rows.push(Row { routine, in_interrupt, own: 0, total: 0, calls: 0, depth: 0 });
            self.rows.len() - 1
        })
    }

    fn in_interrupt(&self) -> bool {
        self.stack.last().is_some_and(|frame| self.rows[frame.row].in_interrupt)
    }

    #[inline]
    pub(super) fn charge_until(&mut self, cycle: Cycle) {
        let cycles = cycle.saturating_sub(self.now);
        self.now += cycles;
        if self.is_halted {
            let row = self.row(Routine::Halted, false);
            self.rows[row].own += cycles;
            self.rows[row].total += cycles;
            return;
        }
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
