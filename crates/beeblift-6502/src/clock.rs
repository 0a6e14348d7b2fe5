//! Time as a countdown to the next moment that needs attention.

use bytemuck::Zeroable;

/// A count of processor cycles since power-on.
pub type Cycle = u64;

/// The time of an event that will not happen.
pub const NEVER: Cycle = Cycle::MAX;

/// Keeps the countdown far from overflow.
const MAX_COUNTDOWN: Cycle = 1 << 30;

/// Both engines only count `remaining` down. The time follows from it.
#[derive(Zeroable)]
#[repr(C)]
pub(crate) struct Clock {
    pub(crate) remaining: i64,
    pub(crate) deadline: Cycle,
    /// No device has an event before this. It may be early, which costs one idle call.
    pub(crate) next_event: Cycle,
    /// Where the current run ends.
    pub(crate) stop: Cycle,
}

impl Clock {
    #[inline(always)]
    pub(crate) fn now(&self) -> Cycle {
        self.deadline.wrapping_sub(self.remaining as u64)
    }

    #[inline(always)]
    pub(crate) fn set_deadline(&mut self, deadline: Cycle) {
        let now = self.now();
        let countdown = deadline.saturating_sub(now).min(MAX_COUNTDOWN);
        self.deadline = now.wrapping_add(countdown);
        self.remaining = countdown as i64;
    }

    /// Ends the countdown, so that interrupts are polled after the current instruction.
    #[inline(always)]
    pub(crate) fn expire(&mut self) {
        self.deadline = self.now();
        self.remaining = 0;
    }
}
