//! What each operation does to the registers and flags, apart from the bus.

use crate::{Cpu, Operation, flag};

/// The bits that ANE and LXA see on the internal bus. They vary between chips; this is the usual value.
const UNSTABLE_BITS: u8 = 0xEE;

impl Cpu {
    #[inline(always)]
    pub(crate) fn result(&mut self, value: u8) -> u8 {
        self.nz = u32::from(value);
        value
    }

    /// Applies an operation that consumes an operand.
    #[inline(always)]
    pub fn consume(&mut self, operation: Operation, operand: u8) {
        use Operation::*;
        match operation {
            Lda => self.a = self.result(operand),
            Ldx => self.x = self.result(operand),
            Ldy => self.y = self.result(operand),
            And => self.a = self.result(self.a & operand),
            Ora => self.a = self.result(self.a | operand),
            Eor => self.a = self.result(self.a ^ operand),
            Adc if self.decimal != 0 => self.add_decimal(operand),
            Adc => self.add(operand),
            Sbc if self.decimal != 0 => self.subtract_decimal(operand),
            Sbc => self.add(!operand),
            Cmp => _ = self.compare(self.a, operand),
            Cpx => _ = self.compare(self.x, operand),
            Cpy => _ = self.compare(self.y, operand),
            Bit => {
                self.nz = u32::from(self.a & operand) | u32::from(operand & flag::N) << 8;
                self.set_overflow(operand << 1);
            }
            Lax => (self.a, self.x) = (self.result(operand), operand),
            Las => {
                self.s = self.result(self.s & operand);
                (self.a, self.x) = (self.s, self.s);
            }
            Lxa => {
                self.a = self.result((self.a | UNSTABLE_BITS) & operand);
                self.x = self.a;
            }
            Ane => self.a = self.result((self.a | UNSTABLE_BITS) & self.x & operand),
            Anc => {
                self.a = self.result(self.a & operand);
                self.carry = self.a >> 7;
            }
            Alr => self.a = self.modify(Lsr, self.a & operand),
            Arr => self.and_then_rotate(operand),
            Sbx => self.x = self.compare(self.a & self.x, operand),
            _ => {}
        }
    }

    /// Sets Z, and no other flag, by whether A and the operand share no bit.
    #[inline(always)]
    pub(crate) fn test_bits(&mut self, operand: u8) {
        self.set_nz(self.negative(), self.a & operand == 0);
    }

    /// Applies an operation that changes a byte, and returns its result.
    #[inline(always)]
    pub fn modify(&mut self, operation: Operation, operand: u8) -> u8 {
        use Operation::*;
        let (result, carry) = match operation {
            Trb | Tsb => {
                self.test_bits(operand);
                return if operation == Tsb { operand | self.a } else { operand & !self.a };
            }
            Asl => (operand << 1, operand >> 7),
            Rol => (operand << 1 | self.carry, operand >> 7),
            Lsr => (operand >> 1, operand & 1),
            Ror => (operand >> 1 | self.carry << 7, operand & 1),
            Inc => (operand.wrapping_add(1), self.carry),
            _ => (operand.wrapping_sub(1), self.carry),
        };
        self.carry = carry;
        self.result(result)
    }

    /// Applies a one-byte operation that touches neither memory nor the I flag.
    #[inline(always)]
    pub fn apply(&mut self, operation: Operation) {
        use Operation::*;
        match operation {
            Asl | Lsr | Rol | Ror | Inc | Dec => self.a = self.modify(operation, self.a),
            Inx => self.x = self.result(self.x.wrapping_add(1)),
            Iny => self.y = self.result(self.y.wrapping_add(1)),
            Dex => self.x = self.result(self.x.wrapping_sub(1)),
            Dey => self.y = self.result(self.y.wrapping_sub(1)),
            Tax => self.x = self.result(self.a),
            Tay => self.y = self.result(self.a),
            Txa => self.a = self.result(self.x),
            Tya => self.a = self.result(self.y),
            Tsx => self.x = self.result(self.s),
            Txs => self.s = self.x,
            Clc => self.carry = 0,
            Sec => self.carry = 1,
            Cld => self.decimal = 0,
            Sed => self.decimal = flag::D,
            Clv => self.set_overflow(0),
            _ => {}
        }
    }

    #[inline(always)]
    fn compare(&mut self, register: u8, operand: u8) -> u8 {
        self.carry = u8::from(register >= operand);
        self.result(register.wrapping_sub(operand))
    }

    #[inline(always)]
    fn add(&mut self, operand: u8) {
        let sum = u32::from(self.a) + u32::from(operand) + u32::from(self.carry);
        self.carries = u16::from(self.a ^ operand) ^ sum as u16;
        self.carry = (sum >> 8) as u8;
        self.a = self.result(sum as u8);
    }

    /// Z comes from the binary sum, and N and V from the sum before its upper digit is corrected.
    #[cold]
    fn add_decimal(&mut self, operand: u8) {
        let zero = self.a.wrapping_add(operand).wrapping_add(self.carry) == 0;
        let low = (self.a & 0x0F) + (operand & 0x0F) + self.carry;
        let low = if low > 9 { ((low + 6) & 0x0F) + 0x10 } else { low };
        let sum = u16::from(self.a & 0xF0) + u16::from(operand & 0xF0) + u16::from(low);
        self.set_nz(sum & 0x80 != 0, zero);
        self.set_overflow((self.a ^ sum as u8) & (operand ^ sum as u8));
        self.carry = u8::from(sum >= 0xA0);
        self.a = (sum + 0x60 * u16::from(self.carry)) as u8;
    }

    /// The flags are those of the binary difference.
    #[cold]
    fn subtract_decimal(&mut self, operand: u8) {
        let low = i16::from(self.a & 0x0F) - i16::from(operand & 0x0F) + i16::from(self.carry) - 1;
        let low = if low < 0 { ((low - 6) & 0x0F) - 0x10 } else { low };
        let difference = i16::from(self.a & 0xF0) - i16::from(operand & 0xF0) + low;
        self.add(!operand);
        self.a = if difference < 0 { difference - 0x60 } else { difference } as u8;
    }

    /// ADC or SBC in the 65C12's decimal mode, where N and Z come from the result. It corrects a difference as a whole,
    /// so a borrow from a digit above 9 can reach the next.
    #[cold]
    pub(crate) fn consume_cmos_decimal(&mut self, operation: Operation, operand: u8) {
        if operation == Operation::Adc {
            self.add_decimal(operand);
        } else {
            let low_borrows = (self.a & 0x0F) + self.carry <= operand & 0x0F;
            self.add(!operand);
            self.a = self.a.wrapping_sub(0x60 * (1 - self.carry) + 6 * u8::from(low_borrows));
        }
        self.result(self.a);
    }

    /// ARR goes through the adder, which sets C and V and corrects digits in decimal mode.
    #[cold]
    fn and_then_rotate(&mut self, operand: u8) {
        let both = self.a & operand;
        self.a = self.result(both >> 1 | self.carry << 7);
        self.set_overflow(both ^ both << 1);
        self.carry = both >> 7;
        if self.decimal != 0 {
            if (both & 0x0F) + (both & 0x01) > 5 {
                self.a = self.a & 0xF0 | self.a.wrapping_add(6) & 0x0F;
            }
            self.carry = u8::from((both >> 4) + (both >> 4 & 1) > 5);
            self.a = self.a.wrapping_add(0x60 * self.carry);
        }
    }
}
