//! The 6522 versatile interface adapter, clocked at 1 MHz.
//!
//! Each of the chip's clock periods covers an even [`Cycle`] and the odd one after it. A register access takes place
//! in the odd one, while φ2 is high, and so does a time-out: the data sheet's "N + 1.5 cycles". An access and a
//! time-out can therefore coincide, and the chip then behaves as real ones were measured to.

mod port;
mod shift;
mod steady;
#[cfg(test)]
mod tests;
mod timer1;
mod timer2;

use serde::{Deserialize, Serialize};

use crate::{Cycle, NEVER};
use port::Port;
use shift::{ShiftMode, ShiftRegister};
use timer1::Timer1;
use timer2::Timer2;

/// The registers, by the value of RS0 to RS3.
pub mod register {
    /// Port B.
    pub const ORB: u8 = 0;
    /// Port A, with handshake.
    pub const ORA: u8 = 1;
    /// Data direction of port B; a one is an output.
    pub const DDRB: u8 = 2;
    /// Data direction of port A; a one is an output.
    pub const DDRA: u8 = 3;
    /// Timer 1 counter, low byte. A write goes to the latch.
    pub const T1C_L: u8 = 4;
    /// Timer 1 counter, high byte. A write starts the timer.
    pub const T1C_H: u8 = 5;
    /// Timer 1 latch, low byte.
    pub const T1L_L: u8 = 6;
    /// Timer 1 latch, high byte.
    pub const T1L_H: u8 = 7;
    /// Timer 2 counter, low byte. A write goes to the latch.
    pub const T2C_L: u8 = 8;
    /// Timer 2 counter, high byte. A write starts the timer.
    pub const T2C_H: u8 = 9;
    /// Shift register.
    pub const SR: u8 = 10;
    /// Auxiliary control register.
    pub const ACR: u8 = 11;
    /// Peripheral control register.
    pub const PCR: u8 = 12;
    /// Interrupt flag register.
    pub const IFR: u8 = 13;
    /// Interrupt enable register.
    pub const IER: u8 = 14;
    /// Port A, without handshake.
    pub const ORA_NO_HANDSHAKE: u8 = 15;
}

/// The bits of IFR and IER.
pub mod flag {
    /// Active edge on CA2.
    pub const CA2: u8 = 0x01;
    /// Active edge on CA1.
    pub const CA1: u8 = 0x02;
    /// Eight bits have been shifted.
    pub const SR: u8 = 0x04;
    /// Active edge on CB2.
    pub const CB2: u8 = 0x08;
    /// Active edge on CB1.
    pub const CB1: u8 = 0x10;
    /// Timer 2 has timed out.
    pub const T2: u8 = 0x20;
    /// Timer 1 has timed out.
    pub const T1: u8 = 0x40;
    /// In IFR, any enabled flag. In IER, set rather than clear.
    pub const IRQ: u8 = 0x80;
}

const ACR_LATCH_A: u8 = 0x01;
const ACR_LATCH_B: u8 = 0x02;
const ACR_T2_COUNTS_PULSES: u8 = 0x20;
const ACR_T1_CONTINUOUS: u8 = 0x40;
const ACR_T1_DRIVES_PB7: u8 = 0x80;

const PB6: u8 = 0x40;
const PB7: u8 = 0x80;

/// Cycles in one period of the chip's clock.
const TICK: Cycle = 2;

/// The cycle of `now`'s clock period in which φ2 is high.
#[inline(always)]
const fn phi2(now: Cycle) -> Cycle {
    now | 1
}

/// A 6522. The times given to its methods must never go backwards.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Via {
    a: Port,
    b: Port,
    t1: Timer1,
    t2: Timer2,
    shift: ShiftRegister,
    acr: u8,
    pcr: u8,
    ifr: u8,
    ier: u8,
    /// CA2 is receiving a rapid train of pulses.
    ca2_pulsing: bool,
    /// The first cycle at which `catch_up` has work to do.
    due: Cycle,
}

/// Where a [`Via`] keeps the registers that can be read without any work, for a recompiler to look at.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Fields<'a> {
    /// Port A's output register.
    pub ora: &'a u8,
    /// Its direction register.
    pub ddra: &'a u8,
    /// A zero for each of its pins that is pulled low from outside.
    pub port_a_input: &'a u8,
    /// The auxiliary control register.
    pub acr: &'a u8,
    /// The flags, without bit 7. They are current until `due`.
    pub ifr: &'a u8,
    /// The enables, without bit 7.
    pub ier: &'a u8,
    /// The first cycle at which the chip may change by itself.
    pub due: &'a Cycle,
}

impl Fields<'_> {
    /// The bit of ACR with which port A reads as it was latched.
    pub const LATCHES_PORT_A: u8 = ACR_LATCH_A;
}

impl Default for Via {
    fn default() -> Self {
        Self::new()
    }
}

impl Via {
    /// A chip just after power-on, with every input pulled high.
    pub fn new() -> Self {
        let mut via = Self {
            a: Port::new(),
            b: Port::new(),
            t1: Timer1::new(),
            t2: Timer2::new(),
            shift: ShiftRegister::new(),
            acr: 0,
            pcr: 0,
            ifr: 0,
            ier: 0,
            ca2_pulsing: false,
            due: 0,
        };
        via.reschedule();
        via
    }

    /// Pulls RES low. The timers' counters and latches and the shift register keep their contents.
    pub fn reset(&mut self, now: Cycle) {
        use register::{ACR, DDRA, DDRB, ORA_NO_HANDSHAKE, ORB, PCR};
        for register in [ACR, PCR, DDRA, DDRB, ORA_NO_HANDSHAKE, ORB] {
            self.write(now, register, 0);
        }
        self.t1.armed = false;
        self.t2.armed = false;
        self.ier = 0;
        self.ifr = self.held_flags();
        self.reschedule();
    }

    /// Reads a register, with its side effects.
    #[inline(always)]
    pub fn read(&mut self, now: Cycle, register: u8) -> u8 {
        use register::*;
        let register = register & 15;
        if !matches!(register, DDRB | DDRA | T1L_L | T1L_H | ACR | PCR | IER | ORA_NO_HANDSHAKE) {
            self.catch_up(now);
        }
        let value = self.value(now, register);
        match register {
            ORB => self.ifr &= !self.port_b_flags(),
            ORA => self.handshake_a(now),
            T1C_L => self.acknowledge(now, flag::T1),
            T2C_L => self.acknowledge(now, flag::T2),
            SR => self.start_shifting(now),
            _ => {}
        }
        value
    }

    /// Where its simplest registers are.
    pub fn fields(&self) -> Fields<'_> {
        let Self { a, acr, ifr, ier, due, .. } = self;
        Fields { ora: &a.output, ddra: &a.direction, port_a_input: &a.input, acr, ifr, ier, due }
    }

    /// What a read would give, without its side effects.
    pub fn peek(&self, now: Cycle, register: u8) -> u8 {
        self.clone().read(now, register)
    }

    /// Writes a register.
    #[inline(always)]
    pub fn write(&mut self, now: Cycle, register: u8, value: u8) {
        use register::*;
        let register = register & 15;
        if !matches!(register, ORB | ORA | DDRB | DDRA | PCR | ORA_NO_HANDSHAKE) {
            self.catch_up(now);
        }
        match register {
            ORB => {
                self.drive_port_b(now, |port| port.output = value);
                self.ifr &= !self.port_b_flags();
                self.b.start_handshake(now, self.control_b());
            }
            ORA => {
                self.a.output = value;
                self.handshake_a(now);
            }
            DDRB => self.drive_port_b(now, |port| port.direction = value),
            DDRA => self.a.direction = value,
            T1C_L | T1L_L => {
                if self.t1.set_latch(now, self.t1.latch & 0xFF00 | u16::from(value)) {
                    self.reschedule();
                }
            }
            T1C_H | T1L_H => {
                self.acknowledge(now, flag::T1);
                self.t1.set_latch(now, self.t1.latch & 0x00FF | u16::from(value) << 8);
                if register == T1C_H {
                    self.t1.start(now);
                }
                self.reschedule();
            }
            T2C_L => {
                self.t2.set_latch(now, value);
                self.reschedule();
            }
            T2C_H => {
                self.acknowledge(now, flag::T2);
                self.t2.start(now, value);
                self.reschedule();
            }
            SR => {
                self.shift.value = value;
                self.start_shifting(now);
            }
            ACR => self.write_acr(now, value),
            PCR => self.write_pcr(value),
            IFR => self.acknowledge(now, value),
            IER if value & flag::IRQ != 0 => self.ier |= value & !flag::IRQ,
            IER => self.ier &= !value,
            _ => self.a.output = value,
        }
    }

    /// Sets the flags of every time-out up to and including `now`.
    #[inline(always)]
    pub fn catch_up(&mut self, now: Cycle) {
        if now >= self.due {
            self.run_timers(now);
        }
    }

    /// Whether IRQ is asserted, as of the last catch-up.
    #[inline(always)]
    pub fn interrupt(&self) -> bool {
        self.ifr & self.ier != 0
    }

    /// The flags that are set, as of the last catch-up.
    #[inline(always)]
    pub fn flags(&self) -> u8 {
        self.ifr
    }

    /// The flags that are enabled to interrupt.
    #[inline(always)]
    pub fn enabled(&self) -> u8 {
        self.ier
    }

    /// When the chip will next set an enabled flag by itself: [`NEVER`] if no timer can interrupt.
    #[inline(always)]
    pub fn next_interrupt(&self) -> Cycle {
        self.next_flag(self.ier)
    }

    /// When the chip will next set one of `flags` by itself.
    #[inline(always)]
    pub fn next_flag(&self, flags: u8) -> Cycle {
        let t1 = if flags & flag::T1 != 0 { self.t1.next_time_out() } else { NEVER };
        let t2 = if flags & flag::T2 != 0 { self.t2.next_time_out() } else { NEVER };
        let timers = t1.min(t2);
        if flags & flag::SR != 0 && self.shift.is_busy() { timers.min(self.end_of_shifting()) } else { timers }
    }

    #[inline(always)]
    fn value(&self, now: Cycle, register: u8) -> u8 {
        use register::*;
        match register {
            ORB => self.read_port_b(),
            DDRB => self.b.direction,
            DDRA => self.a.direction,
            T1C_L => self.t1.counter(now) as u8,
            T1C_H => (self.t1.counter(now) >> 8) as u8,
            T1L_L => self.t1.latch as u8,
            T1L_H => (self.t1.latch >> 8) as u8,
            T2C_L => self.t2.counter(now) as u8,
            T2C_H => (self.t2.counter(now) >> 8) as u8,
            SR => self.shift.value,
            ACR => self.acr,
            PCR => self.pcr,
            IFR => self.ifr | if self.interrupt() { flag::IRQ } else { 0 },
            IER => self.ier | flag::IRQ,
            _ => self.read_port_a(),
        }
    }

    /// Clears flags, except those that are being set in this very cycle.
    #[inline(always)]
    fn acknowledge(&mut self, now: Cycle, flags: u8) {
        let t1 = if self.t1.timed_out_at == now { flag::T1 } else { 0 };
        let t2 = if self.t2.timed_out_at == now { flag::T2 } else { 0 };
        self.ifr &= !flags | t1 | t2 | self.held_flags();
    }

    fn write_acr(&mut self, now: Cycle, value: u8) {
        // In the cycle of a time-out, one-shot mode wins whether it is the old mode or the new.
        if self.t1.timed_out_at == now && value & ACR_T1_CONTINUOUS == 0 {
            self.t1.armed = false;
        }
        let changed = self.acr ^ value;
        if changed & ACR_LATCH_A != 0 {
            self.a.latch();
        }
        if changed & ACR_LATCH_B != 0 {
            self.b.latch();
        }
        self.acr = value;
        let mode = self.shift_mode();
        self.t2.set_mode(now, value & ACR_T2_COUNTS_PULSES != 0, mode.uses_timer2());
        self.shift.set_mode(now, mode);
        if mode == ShiftMode::Disabled {
            self.ifr &= !flag::SR;
        }
        self.reschedule();
    }

    fn run_timers(&mut self, now: Cycle) {
        if self.t1.catch_up(now, self.acr & ACR_T1_CONTINUOUS != 0) {
            self.ifr |= flag::T1;
        }
        if self.t2.catch_up(now) {
            self.ifr |= flag::T2;
        }
        if self.shift_mode() != ShiftMode::Disabled {
            self.run_shift_clock(now);
        }
        self.reschedule();
    }

    #[inline(always)]
    fn reschedule(&mut self) {
        self.due = self.t1.underflow.min(self.t2.due()).min(self.shift.next_phi2_edge);
    }

    /// Whether a state from a file is one that can be run on from `now`.
    pub fn is_sound(&self, now: Cycle) -> bool {
        self.t1.underflow != NEVER
            && crate::is_coming(self.t1.underflow, now)
            && self.t2.is_sound(now, self.shift_mode().uses_timer2())
            && self.shift.is_sound(now)
            && self.due <= self.t1.underflow.min(self.t2.due()).min(self.shift.next_phi2_edge)
    }
}
