//! Instructions that do not change the flow of control.

use beeblift_6502::{Access, Mode, Operation, STACK_PAGE, flag, layout};

use super::Emitter;
use super::ir::Val::Known;
use super::ir::{Test, Val, Width};
use super::state::{Carry, Nz};
use crate::analyse::live;
use crate::region::Instruction;

/// The offset of the stack in the `Core`.
pub(super) const STACK: usize = layout::BYTES + STACK_PAGE as usize;

impl Emitter<'_> {
    pub(super) fn operate(&mut self, instruction: Instruction) {
        let operation = instruction.opcode.operation;
        if instruction.opcode.access() == Access::None {
            self.operate_on_registers(operation);
            self.state.spent += i64::from(instruction.opcode.cycles());
            self.report(instruction, Known(i64::from(self.region.nodes[self.id].pc) + 1));
            return;
        }
        let operand = self.locate(instruction);
        match instruction.opcode.access() {
            Access::Write => {
                let value = match operation {
                    Operation::Sta => self.state.a,
                    Operation::Stx => self.state.x,
                    Operation::Sty => self.state.y,
                    Operation::Stz => Known(0),
                    _ => self.ir.and(self.state.a, self.state.x),
                };
                self.write(instruction, operand, value);
            }
            Access::Modify => {
                let value = self.read(operand);
                if instruction.is_io() && instruction.opcode.is_cmos() {
                    self.read(operand);
                } else if instruction.is_io() {
                    self.write(instruction, operand, value);
                }
                let (first, second) = operation.parts().unwrap_or((operation, Operation::Nop));
                let result = self.modify(first, value);
                self.write(instruction, operand, result);
                self.consume(second, result);
            }
            _ => {
                let value = self.read(operand);
                if (operation, instruction.opcode.mode) == (Operation::Bit, Mode::Immediate) {
                    self.test_bits(value);
                } else {
                    self.consume(operation, value);
                }
            }
        }
        if instruction.is_io() {
            self.after_port(instruction);
        }
    }

    fn result(&mut self, value: Val) -> Val {
        self.state.nz = Nz::Of(value);
        value
    }

    fn consume(&mut self, operation: Operation, operand: Val) {
        use Operation::*;
        let a = self.state.a;
        let x = self.state.x;
        match operation {
            Lda => self.state.a = self.result(operand),
            Ldx => self.state.x = self.result(operand),
            Ldy => self.state.y = self.result(operand),
            Lax => (self.state.a, self.state.x) = (self.result(operand), operand),
            And | Ora | Eor => {
                let value = match operation {
                    And => self.ir.and(a, operand),
                    Ora => self.ir.or(a, operand),
                    _ => self.ir.xor(a, operand),
                };
                self.state.a = self.result(value);
            }
            Adc => self.add(operand),
            Sbc => {
                let complement = self.ir.xor(operand, 0xFF);
                self.add(complement);
            }
            Cmp => self.compare(a, operand),
            Cpx => self.compare(x, operand),
            Cpy => self.compare(self.state.y, operand),
            Bit => {
                self.state.nz = Nz::Bit(a, operand);
                self.set_overflow_from(operand);
            }
            Anc => {
                self.consume(And, operand);
                self.state.carry = Carry::Highest(self.state.a, 7);
            }
            Alr => {
                self.consume(And, operand);
                self.operate_on_registers(Lsr);
            }
            Sbx => {
                let both = self.ir.and(a, x);
                self.compare(both, operand);
                let difference = self.state.nz.value(&mut self.ir);
                self.state.x = self.result(difference);
            }
            _ => {}
        }
    }

    /// Sets Z, and no other flag, by whether A and the operand share no bit.
    fn test_bits(&mut self, operand: Val) {
        if self.facts[self.id].live_out & live::NZ != 0 {
            let negative = self.state.nz.negative(&mut self.ir);
            let negative = self.ir.truth(negative);
            let both = self.ir.and(self.state.a, operand);
            let sign = self.ir.shift_left(negative, 7);
            let not_zero = self.ir.truth(Test::Bits(both, 0xFF, true));
            self.state.nz = Nz::Of(self.ir.word(not_zero, sign));
        }
    }

    fn compare(&mut self, register: Val, operand: Val) {
        (self.state.nz, self.state.carry) = (Nz::Compare(register, operand), Carry::AtLeast(register, operand));
    }

    fn add(&mut self, operand: Val) {
        let a = self.state.a;
        let carry = self.carry();
        // The value that is ready last is added last.
        let (early, late) = if let Known(_) = carry { (carry, a) } else { (a, carry) };
        let sum = self.ir.add(operand, early);
        let sum = self.ir.add(sum, late);
        if self.overflow_is_live() {
            // Only bit 7 of a constant counts.
            let sign = if let Known(byte) = operand { Known(byte & 0x80) } else { operand };
            let carries = self.ir.xor(a, sign);
            let carries = self.ir.xor(carries, sum);
            self.store_if_followed(Width::Native16, self.field(layout::CARRIES, 0), carries);
        }
        self.state.carry = Carry::Highest(sum, 8);
        let value = self.ir.and(sum, 0xFF);
        self.state.a = self.result(value);
    }

    fn overflow_is_live(&self) -> bool {
        self.facts[self.id].live_out & live::V != 0
    }

    /// Sets V from bit 6.
    fn set_overflow_from(&mut self, value: Val) {
        if self.overflow_is_live() {
            let bit = self.ir.and(value, i64::from(flag::V));
            let carries = self.ir.add(bit, bit);
            self.store_if_followed(Width::Native16, self.field(layout::CARRIES, 0), carries);
        }
    }

    pub(super) fn overflow_test(&mut self) -> Test {
        let carries = self.load_field(Width::Native16, layout::CARRIES);
        Test::Bits(self.ir.add(carries, 0x80), 0x100, true)
    }

    fn modify(&mut self, operation: Operation, operand: Val) -> Val {
        use Operation::*;
        let carry_in = if matches!(operation, Rol | Ror) { self.carry() } else { Known(0) };
        let value = match operation {
            Trb | Tsb => {
                self.test_bits(operand);
                let set = self.ir.or(operand, self.state.a);
                return if operation == Tsb { set } else { self.ir.xor(set, self.state.a) };
            }
            Asl | Rol => {
                let doubled = self.ir.double_byte(operand);
                let wide = self.ir.add(doubled, carry_in);
                self.state.carry = Carry::Highest(operand, 7);
                self.ir.and(wide, 0xFF)
            }
            Lsr | Ror => {
                let halved = self.ir.shift_right(operand, 1);
                let top = self.ir.shift_left(carry_in, 7);
                self.state.carry = Carry::Lowest(operand);
                self.ir.or(halved, top)
            }
            Inc => self.ir.add_bytes(operand, 1),
            _ => {
                let less = self.ir.sub(operand, 1);
                self.ir.and(less, 0xFF)
            }
        };
        self.result(value)
    }

    fn operate_on_registers(&mut self, operation: Operation) {
        use Operation::*;
        let a = self.state.a;
        let x = self.state.x;
        let y = self.state.y;
        match operation {
            Asl | Lsr | Rol | Ror | Inc | Dec => self.state.a = self.modify(operation, a),
            Inx => self.state.x = self.modify(Inc, x),
            Iny => self.state.y = self.modify(Inc, y),
            Dex => self.state.x = self.modify(Dec, x),
            Dey => self.state.y = self.modify(Dec, y),
            Tax => self.consume(Ldx, a),
            Tay => self.consume(Ldy, a),
            Txa => self.consume(Lda, x),
            Tya => self.consume(Lda, y),
            Tsx => {
                let s = self.stack_pointer();
                self.consume(Ldx, s);
            }
            Txs => self.set_stack_pointer(x),
            Clc => self.state.carry = Carry::Of(Known(0)),
            Sec => self.state.carry = Carry::Of(Known(1)),
            Clv => self.set_overflow_from(Known(0)),
            Sei => self.store_field(Width::Byte, layout::INTERRUPT_DISABLE, i64::from(flag::I)),
            Cli => {
                let irq = self.load_field(Width::Byte, layout::IRQ);
                self.interpret_if(Test::Bits(irq, 1, true));
                self.store_field(Width::Byte, layout::INTERRUPT_DISABLE, 0);
            }
            Pha => self.push(a),
            Phx => self.push(x),
            Phy => self.push(y),
            Php => {
                let status = self.status();
                self.push(status);
            }
            Pla | Plp | Plx | Ply => {
                let s = self.stack_pointer();
                let s = self.ir.add_bytes(s, 1);
                let value = self.ir.load(Width::Byte, self.field(STACK, s));
                match operation {
                    Pla => self.consume(Lda, value),
                    Plx => self.consume(Ldx, value),
                    Ply => self.consume(Ldy, value),
                    _ => self.set_status(value),
                }
                self.set_stack_pointer(s);
            }
            _ => {}
        }
    }

    pub(super) fn stack_pointer(&mut self) -> Val {
        let s = self.state.s.unwrap_or_else(|| self.load_field(Width::Byte, layout::S));
        *self.state.s.insert(s)
    }

    pub(super) fn set_stack_pointer(&mut self, s: Val) {
        self.store_field(Width::Byte, layout::S, s);
        self.state.s = Some(s);
    }

    pub(super) fn store_on_stack(&mut self, width: Width, s: Val, value: Val) {
        self.ir.store(width, self.field(STACK, s), value);
        self.state.forget(usize::from(STACK_PAGE), usize::from(STACK_PAGE) + 0xFF);
    }

    fn push(&mut self, value: Val) {
        let s = self.stack_pointer();
        self.store_on_stack(Width::Byte, s, value);
        let s = self.ir.sub(s, 1);
        let s = self.ir.and(s, 0xFF);
        self.set_stack_pointer(s);
    }

    /// The byte that PHP pushes.
    fn status(&mut self) -> Val {
        let carry = self.carry();
        let masked = self.load_field(Width::Byte, layout::INTERRUPT_DISABLE);
        let mut status = self.ir.or(carry, i64::from(flag::B | flag::UNUSED));
        status = self.ir.or(status, masked);
        let zero = self.state.nz.zero(&mut self.ir);
        let negative = self.state.nz.negative(&mut self.ir);
        for (test, bit) in [(zero, flag::Z), (negative, flag::N), (self.overflow_test(), flag::V)] {
            let set = self.ir.truth(test);
            let set = self.ir.shift_left(set, i64::from(bit.trailing_zeros()));
            status = self.ir.or(status, set);
        }
        status
    }

    /// Sets every flag, unless that would start decimal mode or let in an interrupt.
    pub(super) fn set_status(&mut self, status: Val) {
        let inverse = self.ir.xor(status, i64::from(flag::I | flag::Z));
        let irq = self.load_field(Width::Byte, layout::IRQ);
        let unwanted = self.ir.shift_left(irq, i64::from(flag::I.trailing_zeros()));
        let unwanted = self.ir.or(unwanted, i64::from(flag::D));
        let found = self.ir.and(inverse, unwanted);
        self.interpret_if(Test::Bits(found, 0xFF, true));

        let masked = self.ir.and(status, i64::from(flag::I));
        self.store_field(Width::Byte, layout::INTERRUPT_DISABLE, masked);
        self.set_overflow_from(status);
        let not_zero = self.ir.and(inverse, i64::from(flag::Z));
        let sign = self.ir.and(status, i64::from(flag::N));
        self.state.nz = Nz::Of(self.ir.word(not_zero, sign));
        self.state.carry = Carry::Lowest(status);
    }
}
