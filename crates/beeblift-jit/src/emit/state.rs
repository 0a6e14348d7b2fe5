//! The 6502 as the emitter sees it at one point of a region. Flags are recipes, worked out only where they are used.

use beeblift_6502::{NEGATIVE_BITS, Place};
use cranelift_codegen::ir::condcodes::IntCC;

use super::ir::{Ir, Test, Val};

/// How many bytes of memory are remembered. More would only be spilled.
const REMEMBERED_BYTES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nz {
    /// As [`beeblift_6502::Cpu::nz`]. A byte stands for itself.
    Of(Val),
    /// Of the difference of two bytes.
    Compare(Val, Val),
    /// Of BIT: the accumulator and the operand.
    Bit(Val, Val),
}

impl Nz {
    pub fn value(self, ir: &mut Ir<'_>) -> Val {
        match self {
            Self::Of(value) => value,
            Self::Compare(left, right) => {
                let difference = ir.sub(left, right);
                ir.and(difference, 0xFF)
            }
            Self::Bit(a, operand) => {
                let both = ir.and(a, operand);
                let sign = ir.and(operand, 0x80);
                ir.word(both, sign)
            }
        }
    }

    pub fn zero(self, ir: &mut Ir<'_>) -> Test {
        match self {
            Self::Of(value) => Test::Bits(value, 0xFF, false),
            Self::Compare(left, right) => Test::Compare(IntCC::Equal, left, right),
            Self::Bit(a, operand) => Test::Bits(ir.and(a, operand), 0xFF, false),
        }
    }

    pub fn negative(self, ir: &mut Ir<'_>) -> Test {
        match self {
            Self::Of(value) if ir.is_byte(value) => Test::Bits(value, 0x80, true),
            Self::Of(value) => Test::Bits(value, i64::from(NEGATIVE_BITS), true),
            Self::Compare(left, right) => Test::Bits(ir.sub(left, right), 0x80, true),
            Self::Bit(_, operand) => Test::Bits(operand, 0x80, true),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carry {
    /// Still in the `Core`.
    Stored,
    /// 0 or 1.
    Of(Val),
    /// Whether the first byte is at least the second.
    AtLeast(Val, Val),
    /// Bit 0 of a value.
    Lowest(Val),
    /// This bit of a value that has none higher.
    Highest(Val, i64),
}

#[derive(Clone, Debug)]
pub struct State {
    /// The countdown is `count - spent`. Constant cycles are only subtracted when they have to be.
    pub count: Val,
    pub spent: i64,
    pub a: Val,
    pub x: Val,
    pub y: Val,
    pub nz: Nz,
    pub carry: Carry,
    /// A copy of the stack pointer, which lives in the `Core`.
    pub s: Option<Val>,
    /// Copies of the bytes of memory that were used last, oldest first.
    pub bytes: Vec<(Place, Val)>,
    /// Where the computed jump that has just run leads.
    pub destination: Option<Val>,
    /// The last address formed from a pointer: its low byte, high byte and index, then their sum.
    pub indirect: Option<([Val; 3], Val)>,
}

impl State {
    pub fn new([count, a, x, y]: [Val; 4], spent: i64, nz: Nz, carry: Carry) -> Self {
        Self { count, spent, a, x, y, nz, carry, s: None, bytes: Vec::new(), destination: None, indirect: None }
    }

    pub fn recall(&self, place: Place) -> Option<Val> {
        self.bytes.iter().find(|&&(known, _)| known == place).map(|&(_, value)| value)
    }

    pub fn remember(&mut self, place: Place, value: Val) {
        self.forget(place, place);
        if self.bytes.len() == REMEMBERED_BYTES {
            self.bytes.remove(0);
        }
        self.bytes.push((place, value));
    }

    pub fn forget(&mut self, low: Place, high: Place) {
        self.bytes.retain(|(place, _)| !(low..=high).contains(place));
    }
}
