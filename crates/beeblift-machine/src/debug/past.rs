//! Going backwards, by playing the past again on a second machine.

use std::collections::VecDeque;

use beeblift_6502::Use;

use super::probe::{Hit, Point};
use super::search::{Progress, Question, Search};
use super::{CommandError, Debugger};
use crate::Cycle;
use crate::session::Session;

/// More than any instruction takes, with its accesses stretched and an interrupt after it.
const LONGEST_STEP: Cycle = 48;
const MOST_STEPS_BACK: u64 = 100_000;

impl Debugger {
    pub(super) fn step_back(&mut self, session: &mut Session, steps: u64) -> Result<String, CommandError> {
        if steps > MOST_STEPS_BACK {
            return Err(CommandError(format!("the most steps back at once is {MOST_STEPS_BACK}")));
        }
        let now = session.machine().cycles();
        let from = now.saturating_sub(steps * LONGEST_STEP);
        let mut past = session.revisit(from);
        if past.machine().cycles() < from {
            past.run_until(from);
        }
        let mut boundaries = VecDeque::new();
        while past.machine().cycles() < now {
            if boundaries.len() as u64 == steps {
                boundaries.pop_front();
            }
            boundaries.push_back(past.machine().cycles());
            past.step();
        }
        let cause = if (boundaries.len() as u64) < steps { "The kept past goes no further back" } else { "" };
        Ok(self.go_back(session, boundaries.front().copied().unwrap_or(now), cause))
    }

    pub(super) fn reverse(&mut self, session: &Session) -> Result<(), CommandError> {
        if self.points.is_empty() {
            return Err(CommandError("there is no breakpoint or watchpoint to go back to".into()));
        }
        self.search = Some(Search::new(session, Question::Reverse, self.points.clone()));
        Ok(())
    }

    pub(super) fn who_wrote(&mut self, session: &Session, address: u16) {
        let point = Point { number: 0, uses: &[Use::Write], addresses: address..=address, condition: None };
        self.search = Some(Search::new(session, Question::Who(address), vec![point]));
    }

    /// Replays about so many more cycles of the past, and reports the answer if that gives one.
    pub(super) fn go_on_searching(&mut self, session: &mut Session, mut search: Search, cycles: Cycle) {
        let report = match (search.go_on(session, cycles), search.question) {
            (Progress::Unfinished, _) => return self.search = Some(search),
            (Progress::Overtaken, _) => "The search is cancelled, since the machine has moved\n".to_owned(),
            (Progress::Found(hit), Question::Reverse) => self.go_back(session, hit.stop, &self.describe_hit(&hit)),
            (Progress::Found(hit), Question::Who(_)) => self.describe_write(session, &hit),
            (Progress::Exhausted, _) => self.describe_absence(&search),
        };
        self.report += &report;
    }

    /// What a search that has found nothing can tell.
    pub(super) fn describe_absence(&self, search: &Search) -> String {
        let since = search.searched_from();
        match search.question {
            Question::Reverse => format!("No breakpoint or watchpoint has been met since cycle {since}\n"),
            Question::Who(at) => format!("No instruction has written to {} since cycle {since}\n", self.place(at)),
        }
    }

    fn describe_write(&self, session: &Session, hit: &Hit) -> String {
        let (machine, address) = (session.machine(), hit.address);
        let ago = machine.cycles() - hit.began;
        let mut text = format!("{} at cycle {}, {ago} cycles ago\n", self.describe_use(hit), hit.began);
        if machine.is_ram(address) && machine.peek(address) != hit.value {
            let value = machine.peek(address);
            text += &format!("It now holds &{value:02X}: it has been poked or typed into since, or is another bank\n");
        }
        text
    }

    fn go_back(&mut self, session: &mut Session, cycle: Cycle, cause: &str) -> String {
        session.rewind_to(cycle);
        self.halt(session.machine(), cause)
    }
}
