//! What the chip can promise about a loop that polls it, so that passes of the loop can be left out.

use super::register::*;
use super::shift::ShiftMode;
use super::{ACR_LATCH_A, ACR_LATCH_B, ACR_T1_DRIVES_PB7, Via, flag};
use crate::{Cycle, NEVER};

/// Registers that read differently in every clock period, or whose reading starts something.
const RESTLESS: u16 = 1 << T1C_L | 1 << T2C_L | 1 << SR;
/// Registers whose writing changes only what [`Via::signature`] holds.
const REPEATABLE: u16 = 1 << ORB | 1 << ORA | 1 << DDRB | 1 << DDRA | 1 << IFR | 1 << IER | 1 << ORA_NO_HANDSHAKE;

impl Via {
    /// For a loop that reads and writes these registers (a bit for each), the first cycle at which time alone could
    /// change what it reads or does, while the inputs stand still. `None` if no two passes need be alike.
    #[inline]
    pub fn steady_until(&mut self, now: Cycle, read: u16, written: u16) -> Option<Cycle> {
        let has = |registers: u16, register: u8| registers >> register & 1 != 0;
        let handshakes = has(read | written, ORA) && self.control_a().handshakes()
            || has(written, ORB) && self.control_b().handshakes();
        if read & RESTLESS != 0 || written & !REPEATABLE != 0 || handshakes {
            return None;
        }
        self.catch_up(now);
        let mut until = self.next_flag(self.flags_that_matter(read, written));
        if has(read, ORB) && self.acr & ACR_T1_DRIVES_PB7 != 0 {
            until = until.min(self.t1.next_time_out());
        }
        let t1 = if has(read, T1C_H) { self.t1.high_byte_steady_until(now) } else { NEVER };
        let t2 = if has(read, T2C_H) { self.t2.high_byte_steady_until(now) } else { NEVER };
        Some(until.min(t1).min(t2))
    }

    /// The flags whose next cause, a time-out or an active edge, could make a difference to such a loop.
    #[inline]
    pub fn flags_that_matter(&self, read: u16, written: u16) -> u8 {
        // Latching and shifting depend on where in a pass an edge comes.
        let takes_inputs = self.acr & (ACR_LATCH_A | ACR_LATCH_B) != 0 || self.shift_mode() != ShiftMode::Disabled;
        if written & (1 << IFR | 1 << IER) != 0 || takes_inputs {
            return !flag::IRQ;
        }
        let cleared_by = |register: u8, flags: u8| if (read | written) >> register & 1 != 0 { flags } else { 0 };
        let cleared = cleared_by(ORA, flag::CA1 | flag::CA2) | cleared_by(ORB, flag::CB1 | flag::CB2);
        let counted = if self.t2.pulses_left().is_some() { flag::T2 } else { 0 };
        cleared | counted | if read >> IFR & 1 != 0 { !self.ifr } else { 0 }
    }

    /// All that decides what those accesses give and do, if time has no part in reading these registers.
    #[inline]
    pub fn timeless_state(&self, read: u16) -> Option<(u64, u32)> {
        let follows_timer = read & (1 << T1C_H | 1 << T1L_L | 1 << T1L_H | 1 << T2C_H) != 0;
        let has_hidden_state =
            self.acr & (ACR_LATCH_A | ACR_LATCH_B | ACR_T1_DRIVES_PB7) != 0 || self.shift_mode() != ShiftMode::Disabled;
        // A pass that left the signature as it was made no pulse for timer 2, so its count does not matter.
        let controls = u32::from_le_bytes([self.acr, self.pcr, self.b.input, 0]);
        (!follows_timer && !has_hidden_state).then(|| (self.signature().0, controls))
    }

    /// All that the accesses which [`Via::steady_until`] vouches for can change, in 80 bits.
    #[inline]
    pub fn signature(&self) -> (u64, u16) {
        let (a, b) = (&self.a, &self.b);
        let lines = u8::from(a.c2_input) | u8::from(self.ca2_pulsing) << 1 | u8::from(self.t2.armed) << 2;
        let bytes = [a.output, a.direction, a.input, b.output, b.direction, self.ifr, self.ier, lines];
        (u64::from_le_bytes(bytes), self.t2.pulses_left().unwrap_or(0))
    }
}
