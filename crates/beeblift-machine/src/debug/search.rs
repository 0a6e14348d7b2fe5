//! A search of the past for the last time that a point was met, which can be left off at any moment.
//!
//! It goes back a stretch at a time, and plays each stretch forward on a second machine.

use beeblift_6502::Use;

use super::probe::{Hit, Point, Probe};
use crate::session::{Revisit, Session};
use crate::{Cycle, NEVER, Stop};

/// Most answers are recent, so the first stretch is a frame. They grow until each runs from one checkpoint to the next.
const FIRST_STRETCH: Cycle = 40_000;
const GROWTH: Cycle = 4;

#[derive(Clone, Copy, Debug)]
pub(super) enum Question {
    Reverse,
    Who(u16),
}

pub(super) enum Progress {
    Unfinished,
    Found(Hit),
    Exhausted,
    /// The session is no longer at the moment that was asked about.
    Overtaken,
}

pub(super) struct Search {
    pub question: Question,
    asked_at: Cycle,
    /// `None` while the second machine has it.
    probe: Option<Box<Probe>>,
    past: Box<Revisit>,
    /// The stretch in hand. All that follows it has been searched.
    start: Cycle,
    end: Cycle,
    next_length: Cycle,
}

impl Search {
    pub fn new(session: &Session, question: Question, points: Vec<Point>) -> Self {
        let now = session.machine().cycles();
        let mut probe = Box::new(Probe::new(points, None));
        probe.search_until = Some(match question {
            Question::Reverse => now.saturating_sub(1),
            Question::Who(_) => now,
        });
        let past = Box::new(session.revisit(now.saturating_sub(1)));
        let mut search = Self {
            question,
            asked_at: now,
            probe: Some(probe),
            past,
            start: now,
            end: now,
            next_length: FIRST_STRETCH,
        };
        search.begin_stretch();
        search
    }

    /// Nothing has been met from this cycle on.
    pub fn searched_from(&self) -> Cycle {
        self.end
    }

    /// Replays about so many cycles.
    pub fn go_on(&mut self, session: &Session, mut cycles: Cycle) -> Progress {
        if session.machine().cycles() != self.asked_at {
            return Progress::Overtaken;
        }
        while cycles > 0 {
            let now = self.past.machine().cycles();
            if now < self.start {
                self.play(self.start.min(now.saturating_add(cycles)), false);
                self.start = self.start.max(self.past.machine().cycles());
            } else if now < self.end {
                self.play(self.end.min(now.saturating_add(cycles)), true);
            }
            cycles = cycles.saturating_sub(self.past.machine().cycles() - now);
            if self.past.machine().cycles() >= self.end {
                if let Some(hit) = self.probe.as_ref().and_then(|probe| probe.hit) {
                    return Progress::Found(hit);
                }
                self.end = self.end.min(self.start);
                if self.end <= session.earliest_cycle() {
                    return Progress::Exhausted;
                }
                self.return_to_checkpoint(session);
                self.begin_stretch();
            }
        }
        Progress::Unfinished
    }

    /// The same machine plays every stretch, so that it keeps its compiled code.
    fn return_to_checkpoint(&mut self, session: &Session) {
        let mut earlier = session.revisit(self.end - 1);
        self.past.machine_mut().restore(&earlier.machine().snapshot());
        std::mem::swap(self.past.machine_mut(), earlier.machine_mut());
        *self.past = earlier;
    }

    fn begin_stretch(&mut self) {
        self.start = self.end.saturating_sub(self.next_length).max(self.past.machine().cycles());
        self.next_length = self.next_length.saturating_mul(GROWTH);
        self.past.machine_mut().set_last_trap(NEVER);
    }

    /// Breakpoints alone are found by traps, at the speed of the engine. A watchpoint needs the probe.
    fn play(&mut self, until: Cycle, is_looking: bool) {
        let machine = self.past.machine_mut();
        if let Some(probe) = self.probe.as_ref().filter(|_| is_looking) {
            if probe.points.iter().all(Point::is_breakpoint) {
                probe.points.iter().for_each(|point| machine.set_trap(*point.addresses.start(), true));
            } else {
                machine.probe = self.probe.take();
            }
        }
        while let Stop::Trap(address) = self.past.run_until(until) {
            let machine = self.past.machine();
            let (value, bank, now) = (machine.peek(address), machine.bank(), machine.cycles());
            if let Some(probe) = self.probe.as_mut().filter(|_| is_looking) {
                let hit = Hit { number: 0, how: Use::Execute, address, value, by: None, bank, began: now, stop: now };
                probe.consider(machine, hit);
            }
        }
        self.probe = self.probe.take().or(self.past.machine_mut().probe.take());
    }
}

impl std::fmt::Debug for Search {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:?} in {}..{}", self.question, self.start, self.end)
    }
}
