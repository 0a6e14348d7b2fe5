//! What a machine looks out for when it runs an instruction at a time.

use std::ops::RangeInclusive;

use beeblift_6502::{Instruction, Mode, Operation, STACK_PAGE, Use};

use super::expression::Expression;
use crate::{Cycle, Machine};

/// A breakpoint or a watchpoint.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub number: usize,
    pub uses: &'static [Use],
    pub addresses: RangeInclusive<u16>,
    /// With its text.
    pub condition: Option<(Expression, String)>,
}

impl Point {
    pub fn is_breakpoint(&self) -> bool {
        self.uses == [Use::Execute]
    }

    pub fn covers(&self, how: Use, address: u16) -> bool {
        self.addresses.contains(&address) && self.uses.contains(&how)
    }

    pub fn holds(&self, machine: &Machine, value: u8) -> bool {
        self.condition.as_ref().is_none_or(|(condition, _)| condition.evaluate(machine, value) != 0)
    }
}

/// One use of an address that met a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub number: usize,
    pub how: Use,
    pub address: u16,
    pub value: u8,
    /// `None` for the pushes that enter an interrupt.
    pub by: Option<Instruction>,
    pub bank: u8,
    /// When the instruction began.
    pub began: Cycle,
    /// Where a run stops for it: before the instruction for a breakpoint, else after.
    pub stop: Cycle,
}

/// Where stepping ends.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    /// After this many instructions.
    Steps(u64),
    /// The same, but subroutines and interrupts do not count.
    Over(u64),
    /// After a return that leaves the stack pointer above this.
    Out(u8),
}

/// The points and the goal of a run, and what it has met.
#[derive(Debug, Default)]
pub(crate) struct Probe {
    pub points: Vec<Point>,
    pub goal: Option<Goal>,
    /// For a search of the past: a hit does not stop the run, and counts only if it stops at or before this cycle.
    pub search_until: Option<Cycle>,
    /// The latest.
    pub hit: Option<Hit>,
    pub has_arrived: bool,
    /// The instructions since the call that `next` is passing over began, or since `out` did.
    pub steps_in_call: u64,
    inner_call: Option<Call>,
}

/// A subroutine or interrupt that is being passed over.
#[derive(Clone, Copy, Debug)]
struct Call {
    /// The stack pointer that its return restores.
    s: u8,
    /// Where a subroutine begins.
    entry: Option<u16>,
    /// The same stack pointer for a call that it has made with its own return address pulled.
    nested: Option<u8>,
}

impl Probe {
    pub fn new(points: Vec<Point>, goal: Option<Goal>) -> Self {
        Self { points, goal, ..Self::default() }
    }

    pub fn has_stopped(&self) -> bool {
        self.search_until.is_none() && (self.has_arrived || self.hit.is_some())
    }

    /// The traps under which the engine can run between the instructions that matter, if there are such. Stepping
    /// needs every instruction, and no trap catches the pushes that enter an interrupt.
    pub fn data_traps(&self) -> Option<Vec<(RangeInclusive<u16>, Use)>> {
        let traps = self.points.iter().flat_map(|point| point.uses.iter().map(|&how| (point.addresses.clone(), how)));
        let watches_pushes = |(addresses, how): (RangeInclusive<u16>, Use)| {
            how == Use::Write && *addresses.start() <= STACK_PAGE + 0xFF && *addresses.end() >= STACK_PAGE
        };
        (self.goal.is_none() && !traps.clone().any(watches_pushes)).then(|| traps.collect())
    }

    pub fn covers(&self, how: Use, address: u16) -> bool {
        self.points.iter().any(|point| point.covers(how, address))
    }

    /// Keeps a use as a hit of the first point whose condition holds.
    pub fn consider(&mut self, machine: &Machine, hit: Hit) {
        let mut points = self.points.iter().filter(|point| point.covers(hit.how, hit.address));
        if self.search_until.is_none_or(|end| hit.stop <= end)
            && let Some(point) = points.find(|point| point.holds(machine, hit.value))
        {
            self.hit = Some(Hit { number: point.number, ..hit });
        }
    }

    /// The stack pointer that ends the call being passed over, unless another call has taken its place on the stack.
    pub fn call_to_return(&self) -> Option<u8> {
        self.inner_call.filter(|call| call.nested.is_none()).map(|call| call.s)
    }

    /// Takes over from the engine, which has run the call to its return, or to some point within it.
    pub fn resume(&mut self, has_returned: bool) {
        self.steps_in_call = 0;
        if has_returned || matches!(self.goal, Some(Goal::Out(_))) {
            self.inner_call = None;
        }
        match &mut self.goal {
            Some(Goal::Over(left)) if has_returned && *left > 1 => *left -= 1,
            _ => self.has_arrived = has_returned,
        }
    }

    fn enter(&mut self, s: u8, entry: Option<u16>) {
        match &mut self.inner_call {
            None => self.inner_call = Some(Call { s, entry, nested: None }),
            Some(call) if s >= call.s => _ = call.nested.get_or_insert(s),
            Some(_) => {}
        }
    }

    /// A routine that is followed by its data may pull its return address, loop, call others, and at last jump.
    fn leave(&mut self, instruction: Instruction, s: u8) {
        let Some(call) = &mut self.inner_call else { return };
        let Instruction { opcode, operand, address, .. } = instruction;
        let is_loop = opcode.mode == Mode::Absolute && call.entry.is_some_and(|at| (at..=address).contains(&operand));
        let was_nested = call.nested.is_some();
        call.nested.take_if(|&mut nested| s >= nested);
        if !was_nested && !is_loop && s >= call.s {
            self.inner_call = None;
        }
    }

    /// Counts an instruction, given the stack pointer before and after it, and whether an interrupt followed.
    pub fn count(&mut self, instruction: Instruction, before: u8, after: u8, is_interrupted: bool) {
        if self.goal.is_none() {
            return;
        }
        let operation = instruction.opcode.operation;
        let returns = matches!(operation, Operation::Rts | Operation::Rti);
        let was_inside = self.inner_call.is_some();
        self.steps_in_call += 1;
        match operation {
            Operation::Rts | Operation::Rti | Operation::Jmp => self.leave(instruction, after),
            Operation::Jsr => self.enter(before, Some(instruction.operand)),
            Operation::Brk => self.enter(before, None),
            _ => {}
        }
        if is_interrupted {
            self.enter(after, None);
        }
        let Some(goal) = &mut self.goal else { return };
        match goal {
            Goal::Over(_) if self.inner_call.is_some() => {}
            Goal::Steps(left) | Goal::Over(left) => {
                *left = left.saturating_sub(1);
                (self.has_arrived, self.steps_in_call) = (*left == 0, 0);
            }
            Goal::Out(s) if returns && !was_inside && after > *s => {
                // An interrupt that follows the return is passed over too.
                self.has_arrived = !is_interrupted;
                (*goal, self.steps_in_call) = (Goal::Over(1), 0);
            }
            Goal::Out(_) => {}
        }
    }
}
