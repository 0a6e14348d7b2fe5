//! Instructions that do not change the flow of control.

use beeblift_6502::{Access, Mode, Operation, STACK_PAGE, flag, layout};

use super::Emitter;
use super::ir::Val::Known;
use super::ir::{Test, Val, Width};
use super::memory::Operand;
use super::state::{Carry, Nz};
use crate::analyse::live;
use crate::region::Instruction;

/// The offset of the stack in the `Core`.
pub(super) const STACK: usize = layout::BYTES + STACK_PAGE as usize;

impl Emitter<'_> {
    pub(super) fn operate(&mut self, instruction: Instruction) {
        let operation: Operation = instruction.opcode.operation;
        if instruction.opcode.access() == Access::None {
            self.operate_on_registers(operation);
            self.state.spent += i64::from(instruction.opcode.cycles());
            return;
        }
        let operand: Operand = self.locate(instruction);
        match instruction.opcode.access() {
            Access::Write => {
                let value: Val = match operation {
                    Operation::Sta => self.state.a,
                    Operation::Stx => self.state.x,
                    Operation::Sty => self.state.y,
                    Operation::Stz => Known(0),
                    _ => self.ir.and(self.state.a, self.state.x),
                };
                self.write(instruction, operand, value);
            }
            Access::Modify => {
                let value: Val = self.read(operand);
                if instruction.is_io() && instruction.opcode.is_cmos() {
                    self.read(operand);
                } else if instruction.is_io() {
                    self.write(instruction, operand, value);
                }
                let (first, second): (Operation, Operation) = operation.parts().unwrap_or((operation, Operation::Nop));
                let result: Val = self.modify(first, value);
                self.write(instruction, operand, result);
                self.consume(second, result);
            }
            _ => {
                let value: Val = self.read(operand);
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
        let (a, x): (Val, Val) = (self.state.a, self.state.x);
        match operation {
            Lda => self.state.a = self.result(operand),
            Ldx => self.state.x = self.result(operand),
            Ldy => self.state.y = self.result(operand),
            Lax => (self.state.a, self.state.x) = (self.result(operand), operand),
            And | Ora | Eor => {
                let value: Val = match operation {
                    And => self.ir.and(a, operand),
                    Ora => self.ir.or(a, operand),
                    _ => self.ir.xor(a, operand),
                };
                self.state.a = self.result(value);
            }
            Adc => self.add(operand),
            Sbc => {
                let complement: Val = self.ir.xor(operand, 0xFF);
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
                let both: Val = self.ir.and(a, x);
                self.compare(both, operand);
                let difference: Val = self.state.nz.value(&mut self.ir);
                self.state.x = self.result(difference);
            }
            _ => {}
        }
    }

    /// Sets Z, and no other flag, by whether A and the operand share no bit.
    fn test_bits(&mut self, operand: Val) {
        if self.facts[self.id].live_out & live::NZ != 0 {
            let negative: Test = self.state.nz.negative(&mut self.ir);
            let (negative, both): (Val, Val) = (self.ir.truth(negative), self.ir.and(self.state.a, operand));
            let (sign, not_zero): (Val, Val) =
                (self.ir.shift_left(negative, 7), self.ir.truth(Test::Bits(both, 0xFF, true)));
            self.state.nz = Nz::Of(self.ir.word(not_zero, sign));
        }
    }

    fn compare(&mut self, register: Val, operand: Val) {
        (self.state.nz, self.state.carry) = (Nz::Compare(register, operand), Carry::AtLeast(register, operand));
    }

    fn add(&mut self, operand: Val) {
        let (a, carry): (Val, Val) = (self.state.a, self.carry());
        // The value that is ready last is added last.
        let (early, late): (Val, Val) = if let Known(_) = carry { (carry, a) } else { (a, carry) };
        let sum: Val = self.ir.add(operand, early);
        let sum: Val = self.ir.add(sum, late);
        if self.overflow_is_live() {
            // Only bit 7 of a constant counts.
            let sign: Val = if let Known(byte) = operand { Known(byte & 0x80) } else { operand };
            let carries: Val = self.ir.xor(a, sign);
            let carries: Val = self.ir.xor(carries, sum);
            self.store_if_followed(Width::Native16, self.field(layout::CARRIES, 0), carries);
        }
        self.state.carry = Carry::Highest(sum, 8);
        let value: Val = self.ir.and(sum, 0xFF);
        self.state.a = self.result(value);
    }

    fn overflow_is_live(&self) -> bool {
        self.facts[self.id].live_out & live::V != 0
    }

    /// Sets V from bit 6.
    fn set_overflow_from(&mut self, value: Val) {
        if self.overflow_is_live() {
            let bit: Val = self.ir.and(value, i64::from(flag::V));
            let carries: Val = self.ir.add(bit, bit);
            self.store_if_followed(Width::Native16, self.field(layout::CARRIES, 0), carries);
        }
    }

    pub(super) fn overflow_test(&mut self) -> Test {
        let carries: Val = self.load_field(Width::Native16, layout::CARRIES);
        Test::Bits(self.ir.add(carries, 0x80), 0x100, true)
    }

    fn modify(&mut self, operation: Operation, operand: Val) -> Val {
        use Operation::*;
        let carry_in: Val = if matches!(operation, Rol | Ror) { self.carry() } else { Known(0) };
        let value: Val = match operation {
            Trb | Tsb => {
                self.test_bits(operand);
                let set: Val = self.ir.or(operand, self.state.a);
                return if operation == Tsb { set } else { self.ir.xor(set, self.state.a) };
            }
            Asl | Rol => {
                let doubled: Val = self.ir.double_byte(operand);
                let wide: Val = self.ir.add(doubled, carry_in);
                self.state.carry = Carry::Highest(operand, 7);
                self.ir.and(wide, 0xFF)
            }
            Lsr | Ror => {
                let (halved, top): (Val, Val) = (self.ir.shift_right(operand, 1), self.ir.shift_left(carry_in, 7));
                self.state.carry = Carry::Lowest(operand);
                self.ir.or(halved, top)
            }
            Inc => self.ir.add_bytes(operand, 1),
            _ => {
                let less: Val = self.ir.sub(operand, 1);
                self.ir.and(less, 0xFF)
            }
        };
        self.result(value)
    }

    fn operate_on_registers(&mut self, operation: Operation) {
        use Operation::*;
        let (a, x, y): (Val, Val, Val) = (self.state.a, self.state.x, self.state.y);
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
                let s: Val = self.stack_pointer();
                self.consume(Ldx, s);
            }
            Txs => self.set_stack_pointer(x),
            Clc => self.state.carry = Carry::Of(Known(0)),
            Sec => self.state.carry = Carry::Of(Known(1)),
            Clv => self.set_overflow_from(Known(0)),
            Sei => self.store_field(Width::Byte, layout::INTERRUPT_DISABLE, i64::from(flag::I)),
            Cli => {
                let irq: Val = self.load_field(Width::Byte, layout::IRQ);
                self.interpret_if(Test::Bits(irq, 1, true));
                self.store_field(Width::Byte, layout::INTERRUPT_DISABLE, 0);
            }
            Pha => self.push(a),
            Phx => self.push(x),
            Phy => self.push(y),
            Php => {
                let status: Val = self.status();
                self.push(status);
            }
            Pla | Plp | Plx | Ply => {
                let s: Val = self.stack_pointer();
                let s: Val = self.ir.add_bytes(s, 1);
                let value: Val = self.ir.load(Width::Byte, self.field(STACK, s));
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
        let s: Val = self.state.s.unwrap_or_else(|| self.load_field(Width::Byte, layout::S));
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
        let s: Val = self.stack_pointer();
        self.store_on_stack(Width::Byte, s, value);
        let s: Val = self.ir.sub(s, 1);
        let s: Val = self.ir.and(s, 0xFF);
        self.set_stack_pointer(s);
    }

    /// The byte that PHP pushes.
    fn status(&mut self) -> Val {
        let (carry, masked): (Val, Val) = (self.carry(), self.load_field(Width::Byte, layout::INTERRUPT_DISABLE));
        let mut status: Val = self.ir.or(carry, i64::from(flag::B | flag::UNUSED));
        status = self.ir.or(status, masked);
        let (zero, negative): (Test, Test) = (self.state.nz.zero(&mut self.ir), self.state.nz.negative(&mut self.ir));
        for (test, bit) in [(zero, flag::Z), (negative, flag::N), (self.overflow_test(), flag::V)] {
            let set: Val = self.ir.truth(test);
            let set: Val = self.ir.shift_left(set, i64::from(bit.trailing_zeros()));
            status = self.ir.or(status, set);
        }
        status
    }

    /// Sets every flag, unless that would start decimal mode or let in an interrupt.
    pub(super) fn set_status(&mut self, status: Val) {
        let inverse: Val = self.ir.xor(status, i64::from(flag::I | flag::Z));
        let irq: Val = self.load_field(Width::Byte, layout::IRQ);
        let unwanted: Val = self.ir.shift_left(irq, i64::from(flag::I.trailing_zeros()));
        let unwanted: Val = self.ir.or(unwanted, i64::from(flag::D));
        let found: Val = self.ir.and(inverse, unwanted);
        self.interpret_if(Test::Bits(found, 0xFF, true));

        let masked: Val = self.ir.and(status, i64::from(flag::I));
        self.store_field(Width::Byte, layout::INTERRUPT_DISABLE, masked);
        self.set_overflow_from(status);
        let (not_zero, sign): (Val, Val) =
            (self.ir.and(inverse, i64::from(flag::Z)), self.ir.and(status, i64::from(flag::N)));
        self.state.nz = Nz::Of(self.ir.word(not_zero, sign));
        self.state.carry = Carry::Lowest(status);
    }
}
