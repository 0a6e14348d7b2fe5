//! From flags and files to a session at power-on.

use std::sync::Once;

use anyhow::{Error, Result};
use beeblift_machine::session::{Button, Session, SessionError};
use beeblift_machine::{Battery, Config, Cycle, Engine, Firmware, JitOptions, JitTuning, Model};

use crate::args::SetupArgs;
use crate::media::{Media, Source};
use crate::writes::Policy;
use crate::{firmware, tell, values};

/// All the files of a run, read and checked. It can start any number of like sessions.
pub struct Setup<'a> {
    args: &'a SetupArgs,
    firmware: Firmware,
    /// What a Master has kept since it was last on.
    battery: Battery,
    pub media: Media,
    first_start: Once,
}

impl<'a> Setup<'a> {
    /// `usual_policy` holds if `--writes` is not given.
    pub fn load(source: &Source, args: &'a SetupArgs, usual_policy: Policy) -> Result<Self> {
        let media = Media::load(source, args, args.writes.unwrap_or(usual_policy))?;
        let firmware = match media.saved() {
            Some(saved) => saved.firmware().clone(),
            None => {
                let needs = media.needs();
                firmware::choose(args.fitting.choose(needs)?, source, args, needs)?
            }
        };
        warn_of_unused_flags(args, &firmware);
        Ok(Self { args, firmware, battery: Battery::default(), media, first_start: Once::new() })
    }

    #[cfg(feature = "window")]
    pub fn with_battery(self, battery: Battery) -> Self {
        Self { battery, ..self }
    }

    pub fn starts_from_state(&self) -> bool {
        self.media.saved().is_some()
    }

    pub fn firmware(&self) -> &Firmware {
        &self.firmware
    }

    pub fn start(&self, engine: Engine) -> Session {
        let tuning = if engine == Engine::Jit { self.args.recompiler.tuning() } else { JitTuning::default() };
        self.start_with(engine, !self.args.no_skip, tuning)
    }

    pub fn start_with(&self, engine: Engine, skip_waiting: bool, tuning: JitTuning) -> Session {
        let jit: JitOptions = JitOptions { skip_waiting, ..JitOptions::default() };
        let mut session = self
            .media
            .start(Config { engine, jit, battery: self.battery, ..Config::new(self.firmware.clone()) }, tuning);
        self.first_start.call_once(|| warn_of_early_presses(self.args, session.machine().cycles()));
        self.args.typed.iter().for_each(|text| session.type_text(text));
        self.args.press.iter().for_each(|&press| session.press(press));
        self.args.analogue.iter().for_each(|&movement| session.move_joystick(movement));
        session
    }

    /// Adds the name of the file that an error of the session is about.
    pub fn explain(&self, error: Error) -> Error {
        match (error.downcast_ref(), self.media.listing_label()) {
            (Some(SessionError::ListingTooLarge { .. }), Some(label)) => error.context(label.to_owned()),
            _ => error,
        }
    }
}

/// Times count from power-on, so a state or a replay may begin after them.
fn warn_of_early_presses(args: &SetupArgs, start: Cycle) {
    // A stop overshoots by part of an instruction, which takes nothing that matters from a press at the same time.
    for press in args.press.iter().filter(|press| press.at.saturating_add(press.hold / 2) < start) {
        let effect = if press.at.saturating_add(press.hold) <= start { "does nothing" } else { "is cut short" };
        let [at, start] = [press.at, start].map(values::as_seconds);
        tell(format_args!(
            "--press at {at:.2} s {effect}: the state is already at {start:.2} s, and times count from power-on"
        ));
    }
}

fn warn_of_unused_flags(args: &SetupArgs, firmware: &Firmware) {
    let (model, tube) = (firmware.model(), firmware.second_processor().is_some());
    if args.fitting.model.is_some_and(|wanted| wanted != model) || args.fitting.tube && !tube {
        tell(format_args!("a state or a replay brings its own machine, a {model}, so --model and --tube are not used"));
    }
    if model != Model::Master
        && args.press.iter().any(|press| matches!(press.button, Button::Key(key) if key.is_on_keypad()))
    {
        tell(format_args!("a {model} has no keypad, so --press does nothing with its keys"));
    }
}
