//! Calls, returns and interrupts as they happen, under either engine at its own speed.

use beeblift_6502::{Cycle, Transfer};

use super::Machine;

/// What [`Machine::trace_calls`] records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallEvent {
    /// A transfer of control has ended.
    #[non_exhaustive]
    Transfer {
        /// When.
        cycle: Cycle,
        /// Its kind.
        transfer: Transfer,
        /// The program counter after it.
        to: u16,
        /// The stack pointer after it.
        s: u8,
        /// The sideways bank that is paged in.
        bank: u8,
    },
    /// A waiting loop has been skipped. The transfers that ended in the `period` cycles up to `from` happened `passes`
    /// times more. They are always taken together with this.
    #[non_exhaustive]
    Repeat {
        /// When the skipped passes began.
        from: Cycle,
        /// The cycles of one pass.
        period: Cycle,
        /// How many were skipped.
        passes: u64,
    },
}

impl Machine {
    /// Starts to record every [`Transfer`] of the main processor, but of jumps only those to these addresses. `None`
    /// stops it. It makes no difference to the state.
    pub fn trace_calls(&mut self, jump_targets: Option<&[u16]>) {
        self.core.trace_transfers(jump_targets);
        self.board.call_events.clear();
    }

    /// Shows what has been recorded since the last call, and forgets it. There can be a million events in an emulated
    /// second.
    pub fn take_call_events(&mut self, follow: impl FnOnce(&[CallEvent])) {
        follow(&self.board.call_events);
        self.board.call_events.clear();
    }
}
