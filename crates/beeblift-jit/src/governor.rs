//! Rests the recompiler while a program makes it slower than the interpreter.
//!
//! Code that keeps rewriting its opcodes leaves compiled code so often that the trips cost more than the rest saves.

use beeblift_6502::Cycle;

use crate::Statistics;

/// A side exit takes about as long as interpreting this many cycles.
const SIDE_EXIT_COST: u64 = 24;
/// Fewer side exits than this in a slice do not matter.
const MIN_SIDE_EXITS: u64 = 1_000;
const MIN_PAUSE_CYCLES: Cycle = 1 << 18;
const MAX_PAUSE_CYCLES: Cycle = 1 << 25;

#[derive(Default)]
pub struct Governor {
    /// Cycles still to be left to the interpreter.
    pub rest: Cycle,
    last_rest: Cycle,
    compiled_cycles: u64,
    side_exits: u64,
}

impl Governor {
    /// Looks at the slice that has just ended. Each bad one in a row doubles the rest.
    pub fn judge(&mut self, totals: &Statistics) {
        let compiled = totals.compiled_cycles - self.compiled_cycles;
        let side_exits = totals.side_exits - self.side_exits;
        let wasteful = side_exits * SIDE_EXIT_COST > compiled;
        if wasteful && side_exits < MIN_SIDE_EXITS {
            return;
        }
        (self.compiled_cycles, self.side_exits) = (totals.compiled_cycles, totals.side_exits);
        if wasteful {
            self.last_rest = (2 * self.last_rest).clamp(MIN_PAUSE_CYCLES, MAX_PAUSE_CYCLES);
            self.rest = self.last_rest;
            tracing::debug!("compiled code keeps exiting: interpreting for {} cycles", self.rest);
        } else if compiled > 0 {
            self.last_rest = 0;
        }
    }
}
