//! The ways out of a region: to another region, to baseline code, or back to Rust.

use beeblift_6502::{Place, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};

use super::ir::{Test, Val, Width};
use super::state::Carry;
use super::{Emitter, Work};
use crate::host::context::{ENTRIES, Stub};
use crate::region::NodeId;

/// A place that no address leads to.
const NO_CODE: i64 = 0x1_0000;

impl Emitter<'_> {
    pub(super) fn exit_if(&mut self, test: Test, exit: Block) {
        let rest = self.ir.block(false);
        self.ir.branch(test.is(false), rest, exit);
        self.ir.builder.switch_to_block(rest);
    }

    /// Leaves the current instruction to a lower tier if the test passes. It must have changed nothing yet.
    pub(super) fn interpret_if(&mut self, test: Test) {
        if test.known() == Some(false) {
            return;
        }
        let work = Work::Exit(Stub::Deoptimise, self.region.nodes[self.id].pc);
        let exit = self.side_exit.unwrap_or_else(|| self.defer(true, self.state.clone(), work));
        self.side_exit = Some(exit);
        self.exit_if(test, exit);
    }

    /// The same, straight to the interpreter, so that the translator hears of it.
    pub(super) fn complain_if(&mut self, test: Test) {
        let exit = self.defer(true, self.state.clone(), Work::Exit(Stub::Interpret, self.region.nodes[self.id].pc));
        self.exit_if(test, exit);
    }

    /// After I/O, on the way out: baseline code would run an instruction before it looked.
    pub(super) fn check_countdown_has_not_ended(&mut self) {
        let node = self.region.nodes[self.id];
        let next = node.pc.wrapping_add(node.instruction().map_or(0, |it| it.opcode.mode.length()));
        self.resume_if(
            Test::Compare(IntCC::SignedLessThanOrEqual, self.state.count, Val::Known(self.state.spent)),
            next,
        );
    }

    /// Leaves the region, to carry on at `pc`, if the test passes.
    pub(super) fn resume_if(&mut self, test: Test, pc: u16) {
        let exit = self.defer(true, self.state.clone(), Work::Exit(Stub::Resume, pc));
        self.exit_if(test, exit);
    }

    /// Goes on to a node only if everything up to the next check ends before the countdown does.
    pub(super) fn check_countdown(&mut self, to: NodeId) {
        if let Some(join) = self.joins[to] {
            self.settle(join.spent);
        }
        let needed = Val::Known(self.facts[to].stretch + self.state.spent);
        self.resume_if(Test::Compare(IntCC::SignedLessThanOrEqual, self.state.count, needed), self.region.nodes[to].pc);
    }

    fn store_carry(&mut self) {
        if self.state.carry != Carry::Stored {
            let carry = self.carry();
            self.store_field(Width::Byte, layout::CARRY, carry);
        }
    }

    /// Leaves the region through a stub.
    pub(super) fn exit(&mut self, stub: Stub, pc: u16) {
        self.store_carry();
        self.store_field(Width::Native16, layout::PC, i64::from(pc));
        let count = self.settle(0);
        let nz = self.state.nz.value(&mut self.ir);
        self.ir.jump(
            self.exit_block,
            &[count, self.state.a, self.state.x, self.state.y, nz, Val::Known(stub.offset().into())],
        );
    }

    pub(super) fn emit_exit_block(&mut self) {
        let [count, a, x, y, nz, stub] = std::array::from_fn(|_| self.ir.parameter(self.exit_block));
        self.ir.builder.switch_to_block(self.exit_block);
        let slot = self.in_context(0, stub);
        let code = self.ir.load(Width::Native64, slot);
        self.tail_call(code, [count, a, x, y, nz]);
    }

    fn tail_call(&mut self, code: Val, [count, a, x, y, nz]: [Val; 5]) {
        let arguments = [self.core, count, a, x, y, nz].map(|value| self.ir.value(value));
        let code = self.ir.value(code);
        self.ir.builder.ins().return_call_indirect(self.region_signature, code, &arguments);
    }

    /// What the page map adds to an address: negative for I/O and for a mirror.
    pub(super) fn map_offset(&mut self, map: usize, page: Val) -> Val {
        let index = self.ir.shift_left(page, 2);
        self.ir.load(Width::Signed32, self.field(map, index))
    }

    /// Jumps to the code at `pc`. Where there is none, the table leads to a stub that returns.
    pub(super) fn chain(&mut self, pc: Val, place: Option<Place>) {
        self.store_carry();
        self.store_field(Width::Native16, layout::PC, pc);
        // For I/O this is the place before the address, where no region can start either.
        let place = place.map_or_else(
            || {
                let page = self.ir.shift_right(pc, 8);
                let offset = self.map_offset(layout::READ_MAP, page);
                let place = self.ir.add(pc, offset);
                if !self.region.layout.has_mirror {
                    return place;
                }
                self.ir.select(Test::Compare(IntCC::SignedLessThan, offset, Val::Known(0)), Val::Known(NO_CODE), place)
            },
            |place| Val::Known(place as i64),
        );
        let index = self.ir.shift_left(place, 2);
        let slot = self.in_context(ENTRIES, index);
        let entry = self.ir.load(Width::Signed32, slot);
        let code = self.ir.add(entry, slot.base);
        let count = self.settle(0);
        let nz = self.state.nz.value(&mut self.ir);
        self.tail_call(code, [count, self.state.a, self.state.x, self.state.y, nz]);
    }
}
