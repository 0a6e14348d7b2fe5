//! Runs two sessions side by side, and finds where their machines first differ.
//!
//! The whole state is compared at intervals. After a difference both machines go back to the last point of agreement,
//! and the time is halved until it is as short as still shows the difference. Each trial starts from that same point,
//! so that compiled code is entered as it was the first time.

mod difference;

use std::collections::VecDeque;
use std::fmt;

use beeblift_6502::{Instruction, Registers};

pub use self::difference::Difference;

use self::difference::differences;
use crate::session::{Reason, Session, SessionError};
use crate::{Cycle, Machine, Snapshot};

/// How many instructions a report lists. Compiled code can only be stopped between blocks, so the fault may lie some
/// way before the point at which it shows.
const TRACE_LENGTH: usize = 24;
const MOST_DIFFERENCES: usize = 24;

/// How a stretch of lockstep ended.
#[derive(Debug)]
pub enum Outcome {
    /// The machines are alike. They stopped for this reason, or else reached the cycle.
    Agreed(Option<Reason>),
    /// They are not.
    Diverged(Box<Divergence>),
}

/// One machine, between two instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The time.
    pub cycle: Cycle,
    /// The processor.
    pub registers: Registers,
    /// What it runs next.
    pub instruction: Instruction,
}

/// Where two machines part. It displays as a report.
#[derive(Clone, Debug)]
pub struct Divergence {
    /// The subject and the reference, at the earliest point where they were seen to differ.
    pub positions: [Position; 2],
    /// The reference before each of the instructions that led there.
    pub trace: Vec<Position>,
    /// All that differs.
    pub differences: Vec<Difference>,
    /// `None` if the point is exact. If the difference did not come again on going back, the last cycle known to agree.
    pub uncertain_since: Option<Cycle>,
}

/// A session under test, and the reference that it must match. Both should have the same script.
pub struct Lockstep {
    /// The subject, then the reference.
    sessions: [Session; 2],
    interval: Cycle,
    comparisons: u64,
}

impl Lockstep {
    /// Compares the two every `interval` cycles, and wherever they stop.
    pub fn new(subject: Session, reference: Session, interval: Cycle) -> Self {
        Self { sessions: [subject, reference], interval: interval.max(1), comparisons: 0 }
    }

    /// The session under test.
    pub fn subject(&mut self) -> &mut Session {
        &mut self.sessions[0]
    }

    /// How many times the states have been found alike.
    pub fn comparisons(&self) -> u64 {
        self.comparisons
    }

    /// Runs both as [`Session::run_until`] does. After a divergence the sessions are good only for looking at.
    pub fn run_until(&mut self, cycle: Cycle) -> Result<Outcome, SessionError> {
        loop {
            let start = self.sessions[1].machine().cycles();
            let end = cycle.min(start.saturating_add(self.interval));
            self.sessions.iter_mut().for_each(Session::mark);
            let [subject, reference] = self.sessions.each_mut().map(|session| session.run_until(end));
            if subject != reference || !self.are_alike() {
                return Ok(Outcome::Diverged(Box::new(self.narrow_down(start, end))));
            }
            self.comparisons += 1;
            let reason = reference?;
            if reason.is_some() || end == cycle {
                return Ok(Outcome::Agreed(reason));
            }
        }
    }

    fn snapshots(&self) -> [Snapshot; 2] {
        self.sessions.each_ref().map(|session| session.machine().snapshot())
    }

    fn are_alike(&self) -> bool {
        let [subject, reference] = self.snapshots();
        subject == reference
    }

    fn are_alike_when_replayed_to(&mut self, cycle: Cycle) -> bool {
        self.sessions.iter_mut().filter_map(Session::rewind_to_mark).for_each(|mut replay| replay.run_until(cycle));
        self.are_alike()
    }

    fn narrow_down(&mut self, start: Cycle, end: Cycle) -> Divergence {
        let as_first_seen = self.describe(Some(start));
        if self.are_alike_when_replayed_to(end) {
            return as_first_seen;
        }
        let (mut earliest, mut differs) = (start, end);
        let mut best = self.describe(None);
        while earliest < differs {
            let middle = earliest.midpoint(differs);
            if self.are_alike_when_replayed_to(middle) {
                earliest = middle + 1;
            } else {
                differs = middle;
                best = self.describe(None);
            }
        }
        best
    }

    /// Notes how the machines differ now. It leaves the reference where it was, by way of the mark.
    fn describe(&mut self, uncertain_since: Option<Cycle>) -> Divergence {
        let [subject, reference] = self.snapshots();
        let positions = self.sessions.each_ref().map(|session| Position::of(session.machine()));
        let differences = differences(&subject, &reference);

        let mut trace = VecDeque::new();
        if let Some(mut replay) = self.sessions[1].rewind_to_mark() {
            // No instruction takes as many as 32 cycles, even with stretched accesses and an interrupt.
            replay.run_until(positions[1].cycle.saturating_sub(32 * TRACE_LENGTH as Cycle));
            while replay.machine.cycles() < positions[1].cycle {
                trace.push_back(Position::of(replay.machine));
                replay.run_until(replay.machine.cycles() + 1);
            }
        }
        trace.drain(..trace.len().saturating_sub(TRACE_LENGTH));
        Divergence { positions, trace: trace.into(), differences, uncertain_since }
    }
}

impl Position {
    fn of(machine: &Machine) -> Self {
        let registers = machine.registers();
        let instruction = machine.instruction(registers.pc);
        Self { cycle: machine.cycles(), registers, instruction }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:>12}  {}  {}", self.cycle, self.registers, self.instruction)
    }
}

impl fmt::Display for Divergence {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [subject, reference] = self.positions;
        write!(formatter, "divergence at cycle {}", reference.cycle)?;
        if let Some(Position { instruction, .. }) = self.trace.last() {
            write!(formatter, ", after {instruction} at &{:04X}", instruction.address)?;
        }
        if let Some(cycle) = self.uncertain_since {
            write!(formatter, "\nIt did not come again on a replay, so it may have begun at any cycle since {cycle}.")?;
        }
        writeln!(formatter, "\n\nThe interpreter's last instructions, each with the state before it:")?;
        self.trace.iter().try_for_each(|position| writeln!(formatter, "{:13}{position}", ""))?;
        writeln!(formatter, "\nThen:\n  JIT        {subject}\n  interpreter{reference}")?;
        write!(formatter, "\nDifferences (JIT, interpreter):")?;
        for Difference { place, values: [subject, reference] } in self.differences.iter().take(MOST_DIFFERENCES) {
            write!(formatter, "\n  {place}: {subject}, {reference}")?;
        }
        match self.differences.len() {
            0 => write!(formatter, "\n  none in the state, but only one of them met a stop condition"),
            1..=MOST_DIFFERENCES => Ok(()),
            count => write!(formatter, "\n  and {} more", count - MOST_DIFFERENCES),
        }
    }
}
