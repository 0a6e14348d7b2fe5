//! Loops that compiled code advances by many passes at once: counted delays such as `DEX : BNE`, and spins.

use beeblift_6502::{Access, Mode, Operation, layout};
use cranelift_codegen::ir::condcodes::IntCC;

use super::Emitter;
use super::ir::Val::Known;
use super::ir::{Test, Val, Width};
use super::state::Nz;
use crate::analyse::live;
use crate::host::context::SKIPPED_CYCLES;
use crate::region::{Instruction, NodeId, Target};

/// Longer loops are not looked at.
const MAX_INSTRUCTIONS: usize = 16;
/// Division is done by multiplying with a fraction of this many bits, rounded down.
const RECIPROCAL_BITS: i64 = 20;

/// A loop that does nothing but step one counter until a branch fails.
struct Delay {
    counter: Instruction,
    period: i64,
}

/// How things stood at the head of a loop that may be spinning.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    head: NodeId,
    count: Val,
    registers: [Val; 6],
}

impl Emitter<'_> {
    /// All that a pass of a spin from `head` can depend on and change.
    fn spin_registers(&mut self, head: NodeId) -> [Val; 6] {
        let live = self.facts[head].live_in;
        let nz = if live & live::NZ != 0 { self.state.nz.value(&mut self.ir) } else { Known(0) };
        let carry = if live & live::C != 0 { self.carry() } else { Known(0) };
        let carries = if live & live::V != 0 { self.load_field(Width::Native16, layout::CARRIES) } else { Known(0) };
        [self.state.a, self.state.x, self.state.y, nz, carry, carries]
    }

    pub(super) fn note_start_of_pass(&mut self) {
        let count = self.ir.sub(self.state.count, self.state.spent);
        let registers = self.spin_registers(self.id);
        self.passes.push(Pass { head: self.id, count, registers });
    }

    /// On the way back to `head`: if the pass changed nothing, leaves out all the others that fit in the countdown.
    pub(super) fn skip_spin(&mut self, head: NodeId) {
        let Some(pass) = self.passes.iter().copied().find(|pass| pass.head == head) else { return };
        let mut changes = Known(0);
        for (before, after) in
            pass.registers.into_iter().zip(self.spin_registers(head)).filter(|(before, after)| before != after)
        {
            let changed = self.ir.xor(before, after);
            changes = self.ir.or(changes, changed);
        }
        let count = self.settle(0);
        let period = self.ir.sub(pass.count, count);
        let time = self.ir.sub(count, 1);
        let spare = self.ir.remainder(time, period);
        let cycles = self.ir.sub(time, spare);
        let cycles = self.ir.select(Test::Compare(IntCC::Equal, changes, Known(0)), cycles, Known(0));
        self.leave_out(cycles);
    }

    /// The delay that the current node, a branch that has been taken to `head`, closes.
    fn delay(&self, head: NodeId) -> Option<Delay> {
        use Operation::*;
        let branch = &self.region.nodes[self.id];
        if self.facts[self.id].targets[1] != Some(Target::Node(head)) || branch.next == branch.taken {
            return None;
        }
        let crosses = (branch.pc + 2) >> 8 != self.region.nodes[head].pc >> 8;
        let mut id = head;
        let mut counter = None;
        let mut period = 3 + i64::from(crosses);
        for _ in 0..MAX_INSTRUCTIONS {
            if id == self.id {
                return Some(Delay { counter: counter?, period });
            }
            let instruction = self.region.nodes[id].instruction()?;
            match (instruction.opcode.operation, instruction.opcode.mode) {
                (Nop | Nop1, Mode::Implied) => {}
                (Dex | Dey | Inx | Iny, _) | (Dec | Inc, Mode::ZeroPage | Mode::Accumulator) if counter.is_none() => {
                    counter = instruction.word().and(Some(instruction)).filter(|it| it.trapped_uses == 0);
                    counter?;
                }
                _ => return None,
            }
            period += i64::from(instruction.opcode.cycles());
            let Some(Target::Node(next)) = self.region.nodes[id].next else { return None };
            id = next;
        }
        None
    }

    /// On the way back to `head`, leaves out every pass that would come back too and that fits in the countdown.
    pub(super) fn skip_counted_delay(&mut self, head: NodeId) {
        use Operation::*;
        let Some(branch) = self.region.nodes[self.id].instruction() else { return };
        let Some(Delay { counter, period }) = self.delay(head) else { return };
        let operation = counter.opcode.operation;
        let place = counter.span().0;
        let down = matches!(operation, Dex | Dey | Dec);
        // The last value of the counter on which the branch is taken.
        let last = match (branch.opcode.operation, down) {
            (Bne, true) => 0x01,
            (Bpl, true) => 0x00,
            (Bmi, true) => 0x80,
            (Bne | Bmi, false) => 0xFF,
            (Bpl, false) => 0x7F,
            _ => return,
        };
        let value = match operation {
            Dex | Inx => self.state.x,
            Dey | Iny => self.state.y,
            _ if counter.opcode.mode == Mode::Accumulator => self.state.a,
            _ => self.load_byte(place),
        };
        // A jump into the middle of the loop may bring flags that the counter did not set.
        if self.state.nz != Nz::Of(value) {
            return;
        }
        let left = if down { self.ir.sub(value, last) } else { self.ir.sub(Known(last), value) };
        let time = self.ir.sub(self.state.count, self.state.spent + 1);
        let fitting = self.ir.mul(time, (1 << RECIPROCAL_BITS) / period);
        let fitting = self.ir.shift_right(fitting, RECIPROCAL_BITS);
        let passes = self.ir.select(Test::Compare(IntCC::SignedLessThan, left, fitting), left, fitting);

        let value = if down { self.ir.sub(value, passes) } else { self.ir.add(value, passes) };
        self.state.nz = Nz::Of(value);
        if counter.opcode.access() == Access::Modify {
            self.store_field(Width::Byte, layout::BYTES + place, value);
            self.state.remember(place, value);
        } else if matches!(operation, Dex | Inx) {
            self.state.x = value;
        } else if matches!(operation, Dey | Iny) {
            self.state.y = value;
        } else {
            self.state.a = value;
        }
        let cycles = self.ir.mul(passes, period);
        self.leave_out(cycles);
    }

    fn leave_out(&mut self, cycles: Val) {
        self.state.count = self.ir.sub(self.state.count, cycles);
        let tally = self.in_context(SKIPPED_CYCLES, Known(0));
        let total = self.ir.load(Width::Native64, tally);
        let total = self.ir.add(total, cycles);
        self.ir.store(Width::Native64, tally, total);
    }
}
