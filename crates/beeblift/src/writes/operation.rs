//! Looks ahead for the end of a disc or tape operation, so that no file is left part new and part old.
//!
//! The machine cannot say when a filing system has finished. So a twin of it runs on, with no input, until the media
//! have been left alone for a while.

use beeblift_machine::{CYCLES_PER_SECOND, Cycle, Machine};

use super::Slot;

/// Enough to copy or format a whole disc.
pub const MAX_SECONDS: u64 = 300;
/// Shorter than any command that reads or writes a sector.
const STEP: Cycle = CYCLES_PER_SECOND / 200;
/// Longer than it takes to fill memory for a copy. A program that reads for longer is streaming.
pub const LONGEST_READ: Cycle = 10 * CYCLES_PER_SECOND;
/// One drive's motor may stop before the other's starts.
const CHANGE_OF_DRIVE: Cycle = CYCLES_PER_SECOND / 2;
/// The tone before a file.
const TAPE_LEADER: Cycle = 6 * CYCLES_PER_SECOND;

/// How much is taken to be one operation.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Disc commands that follow each other with no pause. A stop flag names a moment, so it gets no more.
    Commands,
    /// Also pauses for a drive to start, or for a program to fill a buffer.
    Pauses,
}

/// What is still to be written.
pub enum Outlook {
    Nothing,
    /// It is over by `end`, and the twin has the media as they are then.
    Finishes {
        #[cfg_attr(not(feature = "window"), expect(dead_code))]
        end: Cycle,
        twin: Box<Machine>,
    },
    /// More, even after the time allowed.
    Continues,
}

/// Allows writing to go on for `seconds`.
pub fn look_ahead(machine: &Machine, reach: Reach, seconds: u64) -> Outlook {
    if !Slot::ALL.iter().any(|slot| slot.is_moving(machine)) {
        return Outlook::Nothing;
    }
    let revisions = |machine: &Machine| Slot::ALL.map(|slot| slot.revision(machine));
    let (mut twin, start) = (Box::new(machine.twin()), machine.cycles());
    let (mut last_write, mut last_use) = (None, start);
    while twin.cycles() - last_use < longest_pause(&twin, reach)
        && twin.cycles() - last_write.unwrap_or(start) < LONGEST_READ
    {
        let before = revisions(&twin);
        twin.run_until(twin.cycles() + STEP);
        let now = twin.cycles();
        if revisions(&twin) != before {
            if now - start > seconds * CYCLES_PER_SECOND {
                return Outlook::Continues;
            }
            (last_write, last_use) = (Some(now), now);
        } else if twin.is_using_disc() {
            last_use = now;
        }
    }
    // The filing system has yet to read the result of its last command.
    last_write.map_or(Outlook::Nothing, |_| Outlook::Finishes { end: last_use + 2 * STEP, twin })
}

fn longest_pause(machine: &Machine, reach: Reach) -> Cycle {
    let lamps = machine.lamps();
    match reach {
        Reach::Commands => CYCLES_PER_SECOND / 20,
        Reach::Pauses if lamps.cassette_motor => TAPE_LEADER,
        Reach::Pauses if lamps.drives.contains(&true) => 3 * CYCLES_PER_SECOND,
        Reach::Pauses => CHANGE_OF_DRIVE,
    }
}
