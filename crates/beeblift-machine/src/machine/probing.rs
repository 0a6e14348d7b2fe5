//! Runs an instruction at a time, for stepping and wherever a watchpoint may be met. The state is the same as under
//! either engine.

use std::ops::RangeInclusive;

use beeblift_6502::interpreter::{Pause, attend, begin, execute_one};
use beeblift_6502::{Cycle, INTERRUPT_FRAME, Instruction, Operation, Place, Stop, Use, interpret, pushes};

use super::Machine;
use crate::board::Chips;
use crate::debug::probe::{Hit, Probe};

impl Machine {
    pub(crate) fn chips(&self) -> &Chips {
        &self.board.chips
    }

    /// Whether the latest run stopped for a trap on the next instruction.
    pub(crate) fn is_at_trap(&self) -> bool {
        self.core.last_trap == self.core.now()
    }

    /// Whether an address leads to memory, and not to a chip.
    pub(crate) fn is_memory(&self, address: u16) -> bool {
        self.core.memory.place(address).is_some()
    }

    /// Whether an address leads to RAM, as it is paged now.
    pub(crate) fn is_ram(&self, address: u16) -> bool {
        self.is_memory(address) && self.core.memory.place(address) == self.core.memory.write_place(address)
    }

    /// [`Self::peek`], as the instruction at a place sees memory.
    fn peek_from(&self, at: Place, address: u16) -> u8 {
        let memory = &self.core.memory;
        memory.driver_place(at, address).map_or_else(|| self.peek(address), |place| memory.bytes()[place])
    }

    /// [`Self::run_until`], but it also ends when the probe has stopped.
    #[cold]
    pub(super) fn run_probed(&mut self, probe: &mut Probe, until: Cycle) -> Stop {
        let mut uses = Vec::new();
        let traps = probe.data_traps();
        let engine_can_help = traps.is_some();
        if let Some(traps) = traps {
            self.set_data_traps(traps);
        }
        begin(&mut self.core, &mut *self.board, until);
        while self.cycles() < until && !probe.has_stopped() {
            let pc = self.core.cpu.pc;
            if self.is_halted() {
                probe.has_arrived = probe.goal.is_some();
                let until = if probe.has_arrived { self.cycles() + 1 } else { until };
                return interpret(&mut self.core, &mut *self.board, until);
            } else if self.core.memory.is_trap(pc) && !self.is_at_trap() {
                self.core.last_trap = self.cycles();
                return Stop::Trap(pc);
            }
            self.probe_instruction(probe, &mut uses, until);
            if engine_can_help && !probe.has_stopped() {
                match self.runner.run_until(&mut self.core, &mut self.board, until) {
                    Stop::Trap(pc) if !self.core.memory.is_trap(pc) => begin(&mut self.core, &mut *self.board, until),
                    stop => return stop,
                }
            }
        }
        Stop::Time
    }

    /// Each change costs the JIT all its code.
    #[inline]
    pub(super) fn set_data_traps(&mut self, traps: Vec<(RangeInclusive<u16>, Use)>) {
        if traps != self.data_traps {
            self.core.memory.set_data_traps(&traps);
            self.data_traps = traps;
        }
    }

    /// The chips are caught up only around an instruction that uses a watched address.
    fn probe_instruction(&mut self, probe: &mut Probe, uses: &mut Vec<Hit>, until: Cycle) {
        let (before, began, bank) = (self.registers(), self.cycles(), self.bank());
        let at = self.core.memory.place(before.pc).unwrap_or_default();
        let peek = |address| self.core.memory.peek(address).unwrap_or_default();
        let instruction = Instruction::decode(self.core.variant(), before.pc, peek);
        let hit = |how, address, by| Hit { number: 0, how, address, value: 0, by, bank, began, stop: began };
        let note = |how, address| {
            if probe.covers(how, address) {
                uses.push(hit(how, address, Some(instruction)));
            }
        };
        instruction.for_each_use(before, peek, note);
        if !uses.is_empty() {
            self.board.catch_up(&mut self.core);
            uses.iter_mut().for_each(|used| used.value = self.peek_from(at, used.address));
            uses.extract_if(.., |used| used.how == Use::Execute).for_each(|used| probe.consider(self, used));
            begin(&mut self.core, &mut *self.board, until);
        }

        self.core.last_trap = began;
        let pause = execute_one(&mut self.core, &mut *self.board, &mut ());
        let s = self.core.cpu.s;
        if let Some(Pause::Deadline(poll)) = pause {
            attend(&mut self.core, &mut *self.board, poll);
        }
        let is_interrupted = self.core.cpu.s != s;
        if is_interrupted {
            let watched = pushes(s, INTERRUPT_FRAME).filter(|&address| probe.covers(Use::Write, address));
            uses.extend(watched.map(|address| hit(Use::Write, address, None)));
        }
        probe.count(instruction, before.s, s, is_interrupted);

        if !uses.is_empty() {
            self.board.catch_up(&mut self.core);
            for used in uses.drain(..) {
                // A chip's register need not read as it was written.
                let value = match (used.how, used.by.map(|by| by.opcode.operation)) {
                    (Use::Write, Some(Operation::Sta)) => before.a,
                    (Use::Write, Some(Operation::Stx)) => before.x,
                    (Use::Write, Some(Operation::Sty)) => before.y,
                    (Use::Write, Some(Operation::Stz)) => 0,
                    (Use::Write, _) => self.peek_from(at, used.address),
                    _ => used.value,
                };
                probe.consider(self, Hit { value, stop: self.cycles(), ..used });
            }
            begin(&mut self.core, &mut *self.board, until);
        }
    }
}
