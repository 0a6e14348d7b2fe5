//! Runs a session with no window, in slices between which output is written and Ctrl-C is noticed.

use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use beeblift_machine::session::{Reason, Session};
use beeblift_machine::{CYCLES_PER_SECOND, Cycle};

use crate::interrupt::Interrupt;
use crate::outputs::Outputs;
use crate::run::Ending;
use crate::values::{self, Speed};

/// Milliseconds of the host's time at full speed.
const LONGEST_SLICE: Cycle = 10 * CYCLES_PER_SECOND;
/// A paced slice, in seconds of the host's time.
const PACED_SLICE: f64 = 0.02;

/// Cuts a run into slices, and holds it to a speed.
pub struct Pacer {
    speed: Speed,
    began: Instant,
    first_cycle: Cycle,
}

impl Pacer {
    /// Starts the clock.
    pub fn new(speed: Speed, session: &Session) -> Self {
        Self { speed, began: Instant::now(), first_cycle: session.machine().cycles() }
    }

    /// The cycle at which a slice that starts `now` ends.
    pub fn end_of_slice(&self, now: Cycle, outputs: &Outputs) -> Cycle {
        let length = match self.speed {
            Speed::Max => LONGEST_SLICE,
            Speed::Times(times) => ((times * PACED_SLICE * CYCLES_PER_SECOND as f64) as Cycle).clamp(1, LONGEST_SLICE),
        };
        now + length.min(outputs.longest_slice())
    }

    /// Sleeps until the host's clock has caught up with `now`.
    pub fn wait_for(&self, now: Cycle) {
        if let Speed::Times(times) = self.speed {
            let due = Duration::from_secs_f64(values::as_seconds(now.saturating_sub(self.first_cycle)) / times);
            thread::sleep(due.saturating_sub(self.began.elapsed()));
        }
    }

    /// Runs one slice and passes on its output.
    pub fn run_slice(&self, session: &mut Session, outputs: &mut Outputs) -> Result<Option<Reason>> {
        let reason = session.run_until(self.end_of_slice(session.machine().cycles(), outputs))?;
        self.wait_for(session.machine().cycles());
        if matches!(reason, Some(Reason::KeyWait | Reason::SerialWait)) {
            // Before the prompt is shown, since the user may then leave at once.
            outputs.writes.rest(session.machine());
        }
        outputs.collect(session)?;
        Ok(reason)
    }
}

/// Runs until one of the session's conditions is met.
pub fn run(session: &mut Session, speed: Speed, outputs: &mut Outputs) -> Result<Ending> {
    let interrupt = Interrupt::catch()?;
    let pacer = Pacer::new(speed, session);
    while !interrupt.has_come() {
        if let Some(reason) = pacer.run_slice(session, outputs)? {
            return Ok(Ending::Met(reason));
        }
    }
    Ok(Ending::Interrupted)
}
