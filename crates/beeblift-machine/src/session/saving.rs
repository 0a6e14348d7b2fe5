//! Saving and loading states, and recording and playing input.

use serde::{Deserialize, Serialize};

use super::Session;
use super::console::{Console, Typing};
use super::history::{Input, Recording};
use super::presses::Timetable;
use crate::state::{self, Film, Kind, Saved, StateError};
use crate::{Cycle, NEVER, snapshot};

/// What a script has yet to do.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Script {
    #[serde(default)]
    timetable: Timetable,
    #[serde(default)]
    pub(super) typing: Typing,
    /// The cycle of the latest trap that was dealt with, so that no request for a character is answered twice.
    #[serde(default = "snapshot::never")]
    last_trap: Cycle,
}

impl Script {
    pub fn is_sound(&self) -> bool {
        self.timetable.is_sound()
    }
}

/// A replay, and how far it has got.
#[derive(Clone)]
pub(super) struct Playback {
    film: Film,
    /// How many of its inputs the machine has had.
    given: usize,
    pub then: Script,
}

impl Playback {
    fn rest(&self) -> &[(Cycle, Input)] {
        &self.film.inputs[self.given..]
    }

    /// The next input whose time has come.
    pub fn take_due(&mut self, now: Cycle) -> Option<Input> {
        let input = self.rest().first().filter(|&&(at, _)| at <= now)?.1.clone();
        self.given += 1;
        Some(input)
    }
}

impl Session {
    /// Follows the machine's waits for input from now on, so that a run from a saved state knows that it is at one.
    pub fn prepare_state(&mut self) {
        self.console.iter_mut().for_each(|console| console.follows_waits = true);
    }

    /// The contents of a `.state` file: the machine, its media, and what the script has yet to do.
    pub fn save_state(&self) -> Vec<u8> {
        // In the middle of a replay, the rest of it is what is owed.
        let (script, film) = match &self.playback {
            Some(playback) => {
                (playback.then.clone(), Some(Film::new(self.machine.cycles(), playback.rest(), playback.film.end)))
            }
            None => (self.script(), None),
        };
        state::write(Kind::State, self.machine.config(), self.machine.snapshot(), script, film)
    }

    /// Takes on a saved state, with its ROMs. Any of Acorn's that it names must be fitted now: if they are elsewhere,
    /// use [`Saved::read`] and [`Self::resume`]. After an error nothing has changed.
    pub fn load_state(&mut self, file: &[u8]) -> Result<(), StateError> {
        self.open(Kind::State, file)
    }

    /// Takes on the state in which a replay begins, as [`Self::load_state`] does. Its input comes as the session runs.
    pub fn play(&mut self, file: &[u8]) -> Result<(), StateError> {
        self.open(Kind::Replay, file)
    }

    /// Takes on a state or a replay in place of the machine's state and the script. The kept past, and any recording,
    /// begin again here. The engine, the conditions for stopping and the outputs stay as they are.
    pub fn resume(&mut self, saved: &Saved) {
        self.machine.take_on(&saved.firmware, saved.links, &saved.snapshot);
        let old = std::mem::replace(&mut self.console, Console::attach(&self.machine));
        if let (Some(console), Some(old)) = (&mut self.console, old) {
            (console.transcript, console.follows_waits) = (old.transcript, old.follows_waits);
        }
        (self.stopped_by, self.timetable) = (None, Timetable::default());
        self.history.begin_again(&self.machine);
        self.device.iter_mut().for_each(|device| device.follow(&self.machine));
        self.playback = saved.film.clone().map(|film| Playback { film, given: 0, then: saved.script.clone() });
        self.has_new_plans = true;
        if self.playback.is_none() {
            self.follow(saved.script.clone());
            self.machine.set_last_trap(saved.script.last_trap);
        }
    }

    /// Records all input from now on, in place of any earlier recording.
    pub fn start_recording(&mut self) {
        self.history.recorded = Some(Recording::begin(&self.machine));
    }

    /// The contents of a `.replay` file that leads from the start of recording to the present.
    pub fn recording(&self) -> Option<Vec<u8>> {
        let Recording { start, began, inputs } = self.history.recorded.as_ref()?;
        let film = Film::new(*began, inputs, self.machine.cycles());
        Some(state::write(Kind::Replay, self.machine.config(), start.clone(), self.script(), Some(film)))
    }

    /// Whether input is being recorded.
    pub fn is_recording(&self) -> bool {
        self.history.recorded.is_some()
    }

    /// Ends the recording, and gives what [`Self::recording`] would.
    pub fn stop_recording(&mut self) -> Option<Vec<u8>> {
        self.recording().inspect(|_| self.history.recorded = None)
    }

    /// Whether a replay has yet to reach its end.
    pub fn is_replaying(&self) -> bool {
        self.playback.is_some()
    }

    /// The cycle at which the replay that is playing ends.
    pub fn end_of_replay(&self) -> Option<Cycle> {
        self.playback.as_ref().map(|playback| playback.film.end)
    }

    /// Drops the rest of a replay, and releases the buttons that it holds.
    pub fn take_over(&mut self) {
        if self.playback.take().is_some() {
            self.has_new_plans = true;
            self.release_buttons();
        }
    }

    /// Gives the machine the replay's input that is due, and says when to call again.
    pub(super) fn play_if_due(&mut self) -> Cycle {
        let Some(playback) = &mut self.playback else { return NEVER };
        let now = self.machine.cycles();
        while let Some(input) = playback.take_due(now) {
            self.history.apply(&mut self.machine, input);
        }
        let next = playback.rest().first().map_or(playback.film.end, |&(at, _)| at);
        if let Some(Playback { then, .. }) = self.playback.take_if(|playback| playback.film.end <= now) {
            // With nothing to type, dealing with a trap again does no harm, and lets a run stop where the recorded one did.
            if !then.typing.is_finished() {
                self.machine.set_last_trap(then.last_trap);
            }
            self.follow(then);
        } else if self.timetable.next_change() <= now {
            self.take_over();
        } else {
            return next;
        }
        NEVER
    }

    fn script(&self) -> Script {
        Script {
            timetable: self.timetable.clone(),
            typing: self.console.as_ref().map(Console::typing).unwrap_or_default(),
            last_trap: self.machine.last_trap(),
        }
    }

    fn follow(&mut self, script: Script) {
        self.timetable.merge(script.timetable);
        self.has_new_plans = true;
        if let Some(console) = &mut self.console {
            console.resume(script.typing);
        }
        self.update_traps();
    }

    fn open(&mut self, kind: Kind, file: &[u8]) -> Result<(), StateError> {
        if Kind::of(file) != Some(kind) {
            return Err(StateError::NotA(kind));
        }
        let saved = Saved::read(file, |rom| state::fitted_image(&self.machine.config().firmware, rom))?;
        self.resume(&saved);
        Ok(())
    }
}
