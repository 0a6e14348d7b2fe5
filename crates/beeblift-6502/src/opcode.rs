//! What an opcode does and how it finds its operand.

use crate::{CMOS, Cpu, NMOS};

/// Which processor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Variant {
    /// The 6502, undocumented opcodes included.
    #[default]
    Nmos,
    /// The 65C12.
    Cmos,
}

impl Variant {
    /// What a byte means as an opcode.
    #[inline(always)]
    pub const fn opcode(self, code: u8) -> Opcode {
        let table = match self {
            Self::Nmos => &NMOS,
            Self::Cmos => &CMOS,
        };
        table[code as usize]
    }
}

/// An addressing mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// No operand.
    Implied,
    /// `A`
    Accumulator,
    /// `#&12`
    Immediate,
    /// `&12`
    ZeroPage,
    /// `&12,X`
    ZeroPageX,
    /// `&12,Y`
    ZeroPageY,
    /// `&1234`
    Absolute,
    /// `&1234,X`
    AbsoluteX,
    /// `&1234,Y`
    AbsoluteY,
    /// `(&1234)`
    Indirect,
    /// `(&12,X)`
    IndirectX,
    /// `(&12),Y`
    IndirectY,
    /// `(&12)`
    ZeroPageIndirect,
    /// `(&1234,X)`
    AbsoluteXIndirect,
    /// A branch's displacement.
    Relative,
}

impl Mode {
    /// The length of an instruction in bytes.
    pub const fn length(self) -> u16 {
        match self {
            Self::Implied | Self::Accumulator => 1,
            Self::Absolute | Self::AbsoluteX | Self::AbsoluteY | Self::Indirect | Self::AbsoluteXIndirect => 3,
            _ => 2,
        }
    }

    /// Whether it is one in which JMP takes its target from memory.
    pub const fn is_indirect_jump(self) -> bool {
        matches!(self, Self::Indirect | Self::AbsoluteXIndirect)
    }

    /// Whether indexing can carry into the next page.
    pub const fn can_cross_page(self) -> bool {
        matches!(self, Self::AbsoluteX | Self::AbsoluteY | Self::IndirectY)
    }
}

/// An operation, by its mnemonic. The 6502's documented ones come first, then its undocumented ones, then the 65C12's.
/// `Nop1` and `Nop8` are spare opcodes that take that many cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the mnemonics are the data sheet's")]
#[rustfmt::skip]
pub enum Operation {
    Adc, And, Asl, Bcc, Bcs, Beq, Bit, Bmi, Bne, Bpl, Brk, Bvc, Bvs, Clc, Cld, Cli, Clv, Cmp, Cpx, Cpy, Dec, Dex, Dey,
    Eor, Inc, Inx, Iny, Jmp, Jsr, Lda, Ldx, Ldy, Lsr, Nop, Ora, Pha, Php, Pla, Plp, Rol, Ror, Rti, Rts, Sbc, Sec, Sed,
    Sei, Sta, Stx, Sty, Tax, Tay, Tsx, Txa, Txs, Tya,
    Alr, Anc, Ane, Arr, Dcp, Isc, Jam, Las, Lax, Lxa, Rla, Rra, Sax, Sbx, Sha, Shx, Shy, Slo, Sre, Tas,
    Bra, Nop1, Nop8, Phx, Phy, Plx, Ply, Stz, Trb, Tsb,
}

/// The flag that a branch tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// N.
    Negative,
    /// V.
    Overflow,
    /// C.
    Carry,
    /// Z.
    Zero,
}

impl Condition {
    /// Whether the flag is set.
    #[inline(always)]
    pub fn is_set(self, cpu: &Cpu) -> bool {
        match self {
            Self::Negative => cpu.negative(),
            Self::Overflow => cpu.overflow(),
            Self::Carry => cpu.carry != 0,
            Self::Zero => cpu.zero(),
        }
    }
}

impl Operation {
    /// For a conditional branch, the flag that it tests and the value on which it is taken.
    #[inline(always)]
    pub const fn branch(self) -> Option<(Condition, bool)> {
        Some(match self {
            Self::Bpl => (Condition::Negative, false),
            Self::Bmi => (Condition::Negative, true),
            Self::Bvc => (Condition::Overflow, false),
            Self::Bvs => (Condition::Overflow, true),
            Self::Bcc => (Condition::Carry, false),
            Self::Bcs => (Condition::Carry, true),
            Self::Bne => (Condition::Zero, false),
            Self::Beq => (Condition::Zero, true),
            _ => return None,
        })
    }

    /// For an undocumented operation that is a modify and then a read of the result, those two.
    #[inline(always)]
    pub const fn parts(self) -> Option<(Self, Self)> {
        Some(match self {
            Self::Slo => (Self::Asl, Self::Ora),
            Self::Rla => (Self::Rol, Self::And),
            Self::Sre => (Self::Lsr, Self::Eor),
            Self::Rra => (Self::Ror, Self::Adc),
            Self::Dcp => (Self::Dec, Self::Cmp),
            Self::Isc => (Self::Inc, Self::Sbc),
            _ => return None,
        })
    }
}

/// What an instruction does with the memory that its mode addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Nothing: it works on registers, the stack or the program counter.
    None,
    /// Reads it, or takes an immediate operand.
    Read,
    /// Writes it.
    Write,
    /// Reads it and writes the result. In between, the 6502 writes it back unchanged and the 65C12 reads it again.
    Modify,
}

/// One row of an opcode table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Opcode {
    /// What it does.
    pub operation: Operation,
    /// Where its operand is.
    pub mode: Mode,
    /// Whose table it is from.
    pub variant: Variant,
}

impl Opcode {
    /// What the instruction does with its operand.
    #[inline(always)]
    pub const fn access(self) -> Access {
        use Operation::*;
        match (self.operation, self.mode) {
            (Jmp | Jsr | Nop8, _) | (_, Mode::Implied | Mode::Accumulator | Mode::Relative) => Access::None,
            (Sta | Stx | Sty | Stz | Sax | Sha | Shx | Shy | Tas, _) => Access::Write,
            (Asl | Lsr | Rol | Ror | Inc | Dec | Trb | Tsb | Slo | Rla | Sre | Rra | Dcp | Isc, _) => Access::Modify,
            _ => Access::Read,
        }
    }

    /// Whether it is the 65C12's.
    #[inline(always)]
    pub const fn is_cmos(self) -> bool {
        matches!(self.variant, Variant::Cmos)
    }

    /// Whether it takes a cycle to carry an index into the next page only when there is a carry.
    #[inline(always)]
    pub const fn pays_for_crossing(self) -> bool {
        use Operation::*;
        let is_quick_shift = self.is_cmos() && matches!(self.operation, Asl | Lsr | Rol | Ror);
        self.mode.can_cross_page() && (matches!(self.access(), Access::Read) || is_quick_shift)
    }

    /// Its cycles, before any for a page crossed, a branch taken, the 65C12's decimal mode or a stretched access.
    pub const fn cycles(self) -> u8 {
        use Operation::*;
        let read = match (self.operation, self.mode) {
            (Nop8, _) => return 8,
            (Nop1, _) => return 1,
            (Brk, _) => return 7,
            (Jsr | Rts | Rti, _) => return 6,
            (Jmp, Mode::Indirect | Mode::AbsoluteXIndirect) => return 5 + self.is_cmos() as u8,
            (Pla | Plp | Plx | Ply, _) => return 4,
            (Jmp | Pha | Php | Phx | Phy, _) => return 3,
            (_, Mode::Implied | Mode::Accumulator | Mode::Immediate | Mode::Relative) => return 2,
            (_, Mode::ZeroPage) => 3,
            (_, Mode::IndirectY | Mode::ZeroPageIndirect) => 5,
            (_, Mode::IndirectX) => 6,
            _ => 4,
        };
        let carry = (self.mode.can_cross_page() && !self.pays_for_crossing()) as u8;
        match self.access() {
            Access::Write => read + carry,
            Access::Modify => read + carry + 2,
            _ => read,
        }
    }
}
