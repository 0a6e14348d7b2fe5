//! Follows the operating system's character input and output, through traps on its own routines.

use std::sync::Arc;

use beeblift_6502::flag;
use serde::{Deserialize, Serialize};

use super::history::History;
use super::os::{self, Call, Prompt, Routines};
use super::transcript::Transcript;
use super::typist::{RETURN, Typist};
use super::{Reason, SessionError, Until, listing};
use crate::Machine;

const OSWORD_READ_LINE: u8 = 0;
const RUN: &[u8] = b"RUN\r";

/// How far a listing has got.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Listing {
    /// Waiting for the prompt, and holding back typed text.
    Pending { program: Arc<Vec<u8>>, run: bool },
    /// In memory. The echo of `RUN` is not over yet.
    Starting,
}

/// The keyboard and screen of a machine, as streams of characters.
#[derive(Clone, Debug)]
pub struct Console {
    pub typist: Typist,
    pub transcript: Transcript,
    /// Follows each wait for input even if nobody asks, since a later run from a saved state may.
    pub follows_waits: bool,
    routines: Routines,
    listing: Option<Listing>,
    /// The latest OSWORD 0, until it is seen to be over.
    reading_line: Option<Prompt>,
    /// The latest OSRDCH, likewise.
    reading_key: Option<Call>,
    /// The OSWORD 0, if any, that was in progress when the keyboard was last read.
    keyboard_prompt: Option<Prompt>,
}

/// The part of a console that a saved state holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Typing {
    pub typist: Typist,
    listing: Option<Listing>,
    reading_line: Option<Prompt>,
    reading_key: Option<Call>,
    keyboard_prompt: Option<Prompt>,
}

impl Typing {
    pub fn is_finished(&self) -> bool {
        self.typist.is_empty() && self.listing.is_none()
    }
}

impl Console {
    pub fn typing(&self) -> Typing {
        let Self { reading_line, reading_key, keyboard_prompt, .. } = *self;
        Typing {
            typist: self.typist.clone(),
            listing: self.listing.clone(),
            reading_line,
            reading_key,
            keyboard_prompt,
        }
    }

    pub fn resume(&mut self, typing: Typing) {
        (self.typist, self.listing, self.keyboard_prompt) = (typing.typist, typing.listing, typing.keyboard_prompt);
        self.reading_line = typing.reading_line.or(self.reading_line);
        self.reading_key = typing.reading_key.or(self.reading_key);
    }

    /// As [`Self::resume`], but it keeps nothing of the waits that it has seen since.
    pub fn go_back_to(&mut self, typing: Typing) {
        (self.reading_line, self.reading_key) = (None, None);
        self.resume(typing);
    }

    pub fn attach(machine: &Machine) -> Option<Self> {
        Some(Self {
            typist: Typist::default(),
            transcript: Transcript::default(),
            follows_waits: false,
            routines: Routines::find(machine)?,
            listing: None,
            reading_line: None,
            reading_key: None,
            keyboard_prompt: None,
        })
    }

    pub fn load_listing(&mut self, program: Vec<u8>, run: bool) {
        self.listing = Some(Listing::Pending { program: Arc::new(program), run });
    }

    /// The addresses that must be trapped at present.
    pub fn needs(&self, until: &Until) -> [Option<u16>; 5] {
        let loading = matches!(self.listing, Some(Listing::Pending { .. }));
        let typing = !loading && !self.typist.is_empty();
        let wants_line = loading || until.prompt;
        let may_be_waiting = (wants_line && self.reading_line.is_some()) || until.key_wait;
        let wants_text = self.transcript.is_recording() || until.text.is_some() || self.listing.is_some();
        [
            (wants_line || typing || self.follows_waits).then_some(self.routines.osword),
            // Input on the RS423 port can end one wait and begin another while nobody asks about either.
            (until.key_wait || self.reading_key.is_some() || self.follows_waits).then_some(self.routines.osrdch),
            wants_text.then_some(self.routines.oswrch),
            (typing || may_be_waiting).then_some(self.routines.remove),
            typing.then_some(self.routines.count),
        ]
    }

    /// Deals with the routine at `address`, which is about to run, and says whether it meets a condition.
    pub fn handle_trap(
        &mut self,
        address: u16,
        until: &Until,
        machine: &mut Machine,
        history: &mut History,
    ) -> Result<Option<Reason>, SessionError> {
        let registers = machine.registers();
        let is_keyboard = registers.x == os::KEYBOARD_BUFFER;
        if address == self.routines.oswrch {
            return Ok(self.write(registers.a, until).then_some(Reason::Text));
        } else if address == self.routines.osword && registers.a == OSWORD_READ_LINE {
            self.reading_line = Some(Prompt::beginning(machine));
        } else if address == self.routines.osrdch {
            self.reading_key = Some(Call::beginning(machine));
        } else if address == self.routines.remove && is_keyboard {
            // With V set the routine only examines the buffer.
            return self.read(registers.p & flag::V == 0, until, machine, history);
        } else if address == self.routines.remove && registers.x == os::SERIAL_BUFFER && registers.p & flag::V == 0 {
            return Ok(self.read_serial(until, machine, history));
        } else if address == self.routines.count && is_keyboard && registers.p & (flag::V | flag::C) == 0 {
            // V would ask it to empty the buffer, and C to count the free space.
            self.type_next(false, machine, history);
        }
        Ok(None)
    }

    /// Takes in a byte on its way to the screen, and says whether it completes the awaited text.
    fn write(&mut self, byte: u8, until: &Until) -> bool {
        match self.listing {
            None | Some(Listing::Pending { run: false, .. }) => {
                return self.transcript.write(byte, until.text.as_deref());
            }
            Some(Listing::Starting) if byte == RETURN => self.listing = None,
            Some(_) => {}
        }
        false
    }

    /// The machine asks for the next character in the keyboard buffer.
    fn read(
        &mut self,
        removes: bool,
        until: &Until,
        machine: &mut Machine,
        history: &mut History,
    ) -> Result<Option<Reason>, SessionError> {
        self.forget_finished_calls(machine);
        self.keyboard_prompt = self.reading_line;
        let is_empty = os::buffer_is_empty(machine, os::KEYBOARD_BUFFER);
        let at_prompt = is_empty && self.reading_line.is_some();

        if at_prompt
            && let Some(Listing::Pending { program, run }) =
                self.listing.take_if(|listing| matches!(listing, Listing::Pending { .. }))
        {
            listing::load(&program, machine, history)?;
            if run {
                self.typist.push_front(RUN);
                self.listing = Some(Listing::Starting);
            }
        }

        if !self.typist.is_empty() {
            self.type_next(removes, machine, history);
        } else if until.prompt && at_prompt {
            return Ok(Some(Reason::Prompt));
        } else if until.key_wait && is_empty && self.reading_key.is_some() {
            return Ok(Some(Reason::KeyWait));
        }
        Ok(None)
    }

    /// The machine takes the next character from the RS423 buffer, as it does for all input after `*FX2,1`.
    fn read_serial(&mut self, until: &Until, machine: &mut Machine, history: &mut History) -> Option<Reason> {
        self.forget_finished_calls(machine);
        // Text goes on being typed at the prompt where it began, or commands after `*FX2,1` would be lost. A program
        // that reads the port for itself gets only what the port receives.
        if !self.typist.is_empty() && self.reading_line.is_some() && self.reading_line == self.keyboard_prompt {
            self.typist.serve_serial(machine, history);
        }
        if !os::buffer_is_empty(machine, os::SERIAL_BUFFER) {
            None
        } else if until.prompt && self.reading_line.is_some() && self.typist.is_empty() {
            Some(Reason::Prompt)
        } else {
            (until.key_wait && self.reading_key.is_some()).then_some(Reason::SerialWait)
        }
    }

    fn forget_finished_calls(&mut self, machine: &Machine) {
        self.reading_line = self.reading_line.filter(|prompt| prompt.call.is_in_progress(machine));
        self.reading_key = self.reading_key.filter(|call| call.is_in_progress(machine));
    }

    fn type_next(&mut self, removes: bool, machine: &mut Machine, history: &mut History) {
        if !matches!(self.listing, Some(Listing::Pending { .. })) {
            self.typist.serve(removes, machine, history);
        }
    }
}
