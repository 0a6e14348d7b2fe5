//! The last ten minutes of a run, as snapshots a few seconds apart and the input between them.

use std::collections::VecDeque;

use beeblift_media::tape::Tape;

use super::console::Typing;
use super::history::{Input, Recording};
use super::log::Log;
use super::presses::Timetable;
use super::saving::Playback;
use crate::{CYCLES_PER_SECOND, Cycle, Machine, Snapshot};

const SPAN: Cycle = 600 * CYCLES_PER_SECOND;
/// A snapshot holds 96 KiB of RAM, and shares the discs and the tape.
const INTERVAL: Cycle = 2 * CYCLES_PER_SECOND;
/// A tape that has been recorded on is copied whole, which can take megabytes.
const INTERVAL_WHILE_TAPING: Cycle = 60 * CYCLES_PER_SECOND;

pub struct Timeline {
    /// Earliest first, and never empty. Each holds the input up to the next.
    stretches: VecDeque<Recording>,
    due: Cycle,
    /// That of the latest snapshot.
    tape_revision: Option<u64>,
    /// Noted at every change.
    pub typing: Log<Typing>,
    /// Noted only when plans are made or dropped: how far they had got follows from the time.
    pub plans: Log<(Timetable, Option<Playback>)>,
}

impl Timeline {
    pub fn begin(machine: &Machine) -> Self {
        Self {
            stretches: VecDeque::from([Recording::begin(machine)]),
            due: machine.cycles().saturating_add(INTERVAL),
            tape_revision: machine.tape().map(Tape::revision),
            typing: Log::new(),
            plans: Log::new(),
        }
    }

    pub fn earliest(&self) -> Cycle {
        self.stretches[0].began
    }

    pub fn note(&mut self, at: Cycle, input: Input) {
        if let Some(latest) = self.stretches.back_mut() {
            latest.inputs.push((at, input));
        }
    }

    /// Takes a snapshot if it is time to, and says when to call again.
    pub fn checkpoint_if_due(&mut self, machine: &Machine) -> Cycle {
        let now = machine.cycles();
        if now < self.due {
            return self.due;
        }
        self.due = now.saturating_add(INTERVAL);
        let tape_revision = machine.tape().map(Tape::revision);
        let age = self.stretches.back().map_or(0, |latest| now.saturating_sub(latest.began));
        if tape_revision == self.tape_revision || age >= INTERVAL_WHILE_TAPING {
            self.tape_revision = tape_revision;
            while self.stretches.get(1).is_some_and(|next| next.began.saturating_add(SPAN) <= now) {
                self.stretches.pop_front();
            }
            self.stretches.push_back(Recording::begin(machine));
            self.typing.forget_before(self.earliest());
            self.plans.forget_before(self.earliest());
        }
        self.due
    }

    /// The latest snapshot at or before `cycle`, or else the earliest, and the input from there.
    pub fn since(&self, cycle: Cycle) -> (&Snapshot, Vec<(Cycle, Input)>) {
        let first = self.index_of(cycle);
        let inputs = self.stretches.range(first..).flat_map(|stretch| &stretch.inputs);
        (&self.stretches[first].start, inputs.cloned().collect())
    }

    /// Forgets what came after `cycle`.
    pub fn truncate(&mut self, cycle: Cycle) {
        let last = self.index_of(cycle);
        self.stretches.truncate(last + 1);
        self.stretches[last].truncate(cycle);
        self.typing.truncate(cycle);
        self.plans.truncate(cycle);
        self.due = self.stretches[last].began.saturating_add(INTERVAL);
    }

    fn index_of(&self, cycle: Cycle) -> usize {
        self.stretches.partition_point(|stretch| stretch.began <= cycle).saturating_sub(1)
    }
}
