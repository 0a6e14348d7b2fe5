//! The programmer's registers, packed for people and unpacked for the engines.

use std::fmt;

use bytemuck::Zeroable;
use serde::{Deserialize, Serialize};

/// The bits of the status register.
pub mod flag {
    /// Carry.
    pub const C: u8 = 0x01;
    /// Zero.
    pub const Z: u8 = 0x02;
    /// Interrupts disabled.
    pub const I: u8 = 0x04;
    /// Decimal mode.
    pub const D: u8 = 0x08;
    /// Set in the copy that BRK and PHP push.
    pub const B: u8 = 0x10;
    /// Always set.
    pub const UNUSED: u8 = 0x20;
    /// Overflow.
    pub const V: u8 = 0x40;
    /// Negative.
    pub const N: u8 = 0x80;
}

/// N is set when [`Cpu::nz`] has one of these bits. The upper one lets N and Z be set together.
pub const NEGATIVE_BITS: u32 = 0x8080;

/// The registers as a debugger shows them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Registers {
    /// Program counter.
    pub pc: u16,
    /// Accumulator.
    pub a: u8,
    /// Index register X.
    pub x: u8,
    /// Index register Y.
    pub y: u8,
    /// Stack pointer.
    pub s: u8,
    /// Status: see [`flag`].
    pub p: u8,
}

impl fmt::Display for Registers {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { pc, a, x, y, s, p } = *self;
        let flags: String =
            "NV--DIZC".chars().enumerate().map(|(bit, name)| if p & (0x80 >> bit) != 0 { name } else { '-' }).collect();
        write!(formatter, "PC={pc:04X} A={a:02X} X={x:02X} Y={y:02X} S={s:02X} P={flags}")
    }
}

/// The registers as the engines keep them, with each flag in the form that is cheapest to set.
#[derive(Clone, Copy, Debug, Zeroable)]
#[repr(C)]
pub struct Cpu {
    /// The last result: Z is set when its low byte is zero, and N by [`NEGATIVE_BITS`].
    pub nz: u32,
    /// The carries into each bit of the last sum. V is set when bits 7 and 8 differ.
    pub carries: u16,
    /// Program counter.
    pub pc: u16,
    /// Accumulator.
    pub a: u8,
    /// Index register X.
    pub x: u8,
    /// Index register Y.
    pub y: u8,
    /// Stack pointer.
    pub s: u8,
    /// 0 or 1.
    pub carry: u8,
    /// 0 or [`flag::I`].
    pub interrupt_disable: u8,
    /// 0 or [`flag::D`].
    pub decimal: u8,
}

impl Cpu {
    /// The N flag.
    #[inline(always)]
    pub fn negative(&self) -> bool {
        self.nz & NEGATIVE_BITS != 0
    }

    /// The Z flag.
    #[inline(always)]
    pub fn zero(&self) -> bool {
        self.nz as u8 == 0
    }

    /// The V flag.
    #[inline(always)]
    pub fn overflow(&self) -> bool {
        self.carries.wrapping_add(0x80) & 0x100 != 0
    }

    /// Sets V from bit 7.
    #[inline(always)]
    pub fn set_overflow(&mut self, bits: u8) {
        self.carries = u16::from(bits);
    }

    /// Sets N and Z independently.
    #[inline(always)]
    pub fn set_nz(&mut self, negative: bool, zero: bool) {
        self.nz = u32::from(negative) << 15 | u32::from(!zero);
    }

    /// The status register, without B.
    #[inline(always)]
    pub fn status(&self) -> u8 {
        let nz = (u8::from(self.negative()) * flag::N) | (u8::from(self.zero()) * flag::Z);
        nz | (u8::from(self.overflow()) * flag::V) | flag::UNUSED | self.decimal | self.interrupt_disable | self.carry
    }

    /// Sets every flag.
    #[inline(always)]
    pub fn set_status(&mut self, status: u8) {
        self.set_nz(status & flag::N != 0, status & flag::Z != 0);
        self.set_overflow(status << 1);
        self.decimal = status & flag::D;
        self.interrupt_disable = status & flag::I;
        self.carry = status & flag::C;
    }

    /// The packed form, which is the same for equal states.
    #[inline]
    pub fn registers(&self) -> Registers {
        Registers { pc: self.pc, a: self.a, x: self.x, y: self.y, s: self.s, p: self.status() }
    }

    /// Sets every register.
    pub fn set_registers(&mut self, registers: Registers) {
        let Registers { pc, a, x, y, s, p } = registers;
        *self = Self { pc, a, x, y, s, ..*self };
        self.set_status(p);
    }
}
