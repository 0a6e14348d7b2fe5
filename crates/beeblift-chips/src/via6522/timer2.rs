//! Timer 2. It times out once for each write to its high byte, and counts on through &FFFF.

use serde::{Deserialize, Serialize};

use super::{TICK, phi2};
use crate::{Cycle, NEVER};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Counter {
    /// Counting φ2. It reads &FFFF at `underflow`, which may be in the past.
    Timed { underflow: Cycle },
    /// Counting pulses on PB6.
    Pulses(u16),
    /// Counting φ2 for the shift register: each time the low byte passes zero, it clocks the shift register, borrows
    /// from the high byte and reloads from the latch.
    ShiftClock { high: u8, next_borrow: Cycle, last_borrow: Cycle },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Timer2 {
    counter: Counter,
    latch: u8,
    /// The next underflow sets the flag.
    pub armed: bool,
    /// When the next underflow comes, if the counter is counting φ2. It is stale unless `armed`.
    time_out: Cycle,
    pub timed_out_at: Cycle,
}

impl Timer2 {
    pub fn new() -> Self {
        let counter = Counter::Timed { underflow: phi2(0) + 0x1_0000 * TICK };
        Self { counter, latch: 0xFF, armed: false, time_out: NEVER, timed_out_at: NEVER }
    }

    /// Returns whether the timer has timed out since the last call.
    #[inline(always)]
    pub fn catch_up(&mut self, now: Cycle) -> bool {
        let timed_out = now >= self.next_time_out();
        if timed_out {
            self.armed = false;
            self.timed_out_at = self.time_out;
        }
        timed_out
    }

    #[inline(always)]
    pub fn next_time_out(&self) -> Cycle {
        if self.armed { self.time_out } else { NEVER }
    }

    /// The first cycle at which `catch_up` or `take_borrows` has work to do.
    #[inline(always)]
    pub fn due(&self) -> Cycle {
        match self.counter {
            Counter::ShiftClock { next_borrow, .. } => next_borrow.min(self.next_time_out()),
            _ => self.next_time_out(),
        }
    }

    #[inline(always)]
    pub fn counter(&self, now: Cycle) -> u16 {
        let until = |underflow: Cycle| (underflow.wrapping_sub(phi2(now)) / TICK).wrapping_sub(1) as u16;
        match self.counter {
            Counter::Timed { underflow } => until(underflow),
            Counter::Pulses(count) => count,
            Counter::ShiftClock { high, last_borrow, .. } if phi2(now) == last_borrow => u16::from(high) << 8 | 0xFF,
            Counter::ShiftClock { high, next_borrow, .. } => (u16::from(high) << 8).wrapping_add(until(next_borrow)),
        }
    }

    /// The counter, if it is counting pulses.
    pub fn pulses_left(&self) -> Option<u16> {
        if let Counter::Pulses(count) = self.counter { Some(count) } else { None }
    }

    pub fn high_byte_steady_until(&self, now: Cycle) -> Cycle {
        match self.counter {
            Counter::Timed { .. } => (now & !1) + (Cycle::from(self.counter(now) & 0xFF) + 1) * TICK,
            Counter::Pulses(_) => NEVER,
            Counter::ShiftClock { next_borrow, .. } => (next_borrow & !1).max(now + 1),
        }
    }

    #[inline(always)]
    pub fn set_latch(&mut self, now: Cycle, latch: u8) {
        self.latch = latch;
        if let Counter::ShiftClock { high, next_borrow, last_borrow } = self.counter {
            let next_borrow = if now == last_borrow { now + self.borrow_period() } else { next_borrow };
            self.counter = Counter::ShiftClock { high, next_borrow, last_borrow };
            self.time_out = next_borrow + Cycle::from(high) * self.borrow_period();
        }
    }

    #[inline(always)]
    pub fn start(&mut self, now: Cycle, high: u8) {
        self.armed = true;
        self.load(now, u16::from_le_bytes([self.latch, high]));
    }

    /// A change of mode takes effect one clock period late, so a timer that is stopped counts once more.
    pub fn set_mode(&mut self, now: Cycle, counts_pulses: bool, clocks_shift_register: bool) {
        let next = match self.counter {
            _ if counts_pulses => Counter::Pulses(0),
            _ if clocks_shift_register => Counter::ShiftClock { high: 0, next_borrow: 0, last_borrow: NEVER },
            _ => Counter::Timed { underflow: 0 },
        };
        if std::mem::discriminant(&next) == std::mem::discriminant(&self.counter) {
            return;
        }
        let count = match self.counter {
            Counter::Pulses(count) => count,
            _ => self.counter(now).wrapping_sub(1),
        };
        let imminent = self.next_time_out() == phi2(now) + TICK;
        self.counter = next;
        self.load(now, count);
        if imminent {
            self.time_out = phi2(now) + TICK;
        }
    }

    /// Counts a falling edge on PB6, and returns whether it timed the timer out by taking it past zero.
    pub fn count_pulse(&mut self) -> bool {
        let Counter::Pulses(count) = &mut self.counter else { return false };
        *count = count.wrapping_sub(1);
        let timed_out = self.armed && *count == u16::MAX;
        self.armed &= !timed_out;
        timed_out
    }

    /// How many times the low byte has clocked the shift register since the last call.
    pub fn take_borrows(&mut self, now: Cycle) -> u64 {
        let period = self.borrow_period();
        match &mut self.counter {
            Counter::ShiftClock { high, next_borrow, last_borrow } if now >= *next_borrow => {
                let borrows = (now - *next_borrow) / period + 1;
                *high = high.wrapping_sub(borrows as u8);
                *next_borrow += borrows * period;
                *last_borrow = *next_borrow - period;
                borrows
            }
            _ => 0,
        }
    }

    /// When the low byte will have clocked the shift register `count` more times.
    pub fn time_of_borrow(&self, count: u8) -> Cycle {
        match self.counter {
            Counter::ShiftClock { next_borrow, .. } => {
                next_borrow + Cycle::from(count.saturating_sub(1)) * self.borrow_period()
            }
            _ => NEVER,
        }
    }

    fn borrow_period(&self) -> Cycle {
        (Cycle::from(self.latch) + 2) * TICK
    }

    /// Makes the counter read `count` in the clock period after `now`.
    #[inline(always)]
    fn load(&mut self, now: Cycle, count: u16) {
        let after = |count: u16| phi2(now) + (Cycle::from(count) + 2) * TICK;
        (self.counter, self.time_out) = match self.counter {
            Counter::Timed { .. } => (Counter::Timed { underflow: after(count) }, after(count)),
            Counter::Pulses(_) => (Counter::Pulses(count), NEVER),
            Counter::ShiftClock { .. } => {
                let (high, next_borrow) = ((count >> 8) as u8, after(count & 0xFF));
                let counter = Counter::ShiftClock { high, next_borrow, last_borrow: NEVER };
                (counter, next_borrow + Cycle::from(high) * self.borrow_period())
            }
        };
    }

    /// Whether a state from a file is one that can be run on from `now`.
    pub fn is_sound(&self, now: Cycle, clocks_shift_register: bool) -> bool {
        match self.counter {
            Counter::ShiftClock { next_borrow, .. } => {
                clocks_shift_register && next_borrow != NEVER && crate::is_coming(next_borrow, now)
            }
            Counter::Timed { .. } | Counter::Pulses(_) => true,
        }
    }
}
