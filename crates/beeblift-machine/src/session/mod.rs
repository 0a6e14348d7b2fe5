//! A machine and the script that it follows: what starts it, what is typed and pressed, and when it stops.
//!
//! A session watches through traps, which the emulated machine cannot see, and sets each only while it is needed.
//! The result of a script does not depend on the engine, on what is watched, or on how the run is cut into calls.

mod console;
mod debugging;
mod device;
mod history;
mod listing;
mod log;
mod os;
mod past;
mod presses;
mod saving;
mod serial;
mod tape;
mod timeline;
mod transcript;
mod typist;
mod waiting;

pub use self::device::{SERIAL_INTERVAL, SerialReply, SerialReport};
pub use self::history::Revisit;
pub use self::presses::{Button, Movement, Press};
pub use self::transcript::Style;
pub use self::typist::character_code;
pub use self::waiting::WaitError;

pub(crate) use self::history::{Input, Replay};
pub(crate) use self::os::default_vectors;
pub(crate) use self::saving::Script;

use self::console::Console;
use self::device::Device;
use self::history::History;
use self::presses::Timetable;
use self::saving::Playback;
use crate::{CYCLES_PER_SECOND, Cycle, Frame, Key, Machine, NEVER, Stop};

/// Long enough for the operating system to clear memory and for the filing system to look at the key.
const SHIFT_HOLD: Cycle = CYCLES_PER_SECOND;
const BREAK_HOLD: Cycle = CYCLES_PER_SECOND / 10;

/// When a session stops. The first condition to be met ends the run.
#[derive(Clone, Debug, Default)]
pub struct Until {
    /// The first instruction boundary at or after this cycle.
    pub cycle: Option<Cycle>,
    /// The machine waits for a line (OSWORD 0), with no typed text or `*EXEC` file left.
    pub prompt: bool,
    /// The machine waits for a character with no time limit (OSRDCH), with no typed text, `*EXEC` file or press left,
    /// or with nothing in the RS423 buffer if that is where it looks.
    pub key_wait: bool,
    /// The transcript ends with this text.
    pub text: Option<String>,
    /// The instruction at this address is about to run.
    pub pc: Option<u16>,
}

/// The condition of [`Until`] that was met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// [`Until::cycle`].
    Time,
    /// [`Until::prompt`].
    Prompt,
    /// [`Until::key_wait`].
    KeyWait,
    /// [`Until::key_wait`], while input comes from the RS423 port.
    SerialWait,
    /// [`Until::text`].
    Text,
    /// [`Until::pc`].
    Pc,
}

/// Why a script cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SessionError {
    /// The program does not fit between PAGE and HIMEM.
    #[error("the program takes {size} bytes, but BASIC has room for {room}")]
    ListingTooLarge {
        /// The length of the tokenised program.
        size: usize,
        /// The bytes from PAGE to HIMEM.
        room: usize,
    },
}

/// A [`Machine`] that follows a script.
pub struct Session {
    machine: Machine,
    /// `None` if the operating system has no table of default vectors.
    console: Option<Console>,
    timetable: Timetable,
    history: History,
    playback: Option<Playback>,
    /// Whether the timetable or the playback has changed, other than by being followed, since the timeline noted them.
    has_new_plans: bool,
    device: Option<Device>,
    until: Until,
    stopped_by: Option<Reason>,
    traps: Vec<u16>,
    /// Empty except while the debugger runs the session.
    breakpoints: Vec<u16>,
}

impl Session {
    /// A session with an empty script.
    pub fn new(machine: Machine) -> Self {
        Self {
            console: Console::attach(&machine),
            machine,
            timetable: Timetable::default(),
            history: History::default(),
            playback: None,
            has_new_plans: false,
            device: None,
            until: Until::default(),
            stopped_by: None,
            traps: Vec::new(),
            breakpoints: Vec::new(),
        }
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The machine, for drawing, sound and discs. Input given to it directly is unknown to [`Self::screenshot`].
    pub fn machine_mut(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// Whether the operating system has the routines that listings, typing, the transcript and prompts rely on.
    /// A program that takes the operating system's place, as the demo does, has not, and there they do nothing.
    pub fn has_console(&self) -> bool {
        self.console.is_some()
    }

    /// Starts the disc in drive 0 by SHIFT-BREAK, in its own filing system. At power-on SHIFT alone does it.
    pub fn boot_disc(&mut self) {
        let at = self.machine.cycles();
        if at >= BREAK_HOLD {
            self.press(Press { button: Button::Break, at, hold: BREAK_HOLD });
        }
        self.press(Press { button: Button::Key(Key::SHIFT), at, hold: SHIFT_HOLD });
        self.choose_filing_system();
    }

    /// On a machine that has both filing systems, holds the key that picks the one for the disc in drive 0. It counts
    /// at power-on or at a BREAK that is pressed now.
    pub fn choose_filing_system(&mut self) {
        if let Some(disc) = self.machine.disc(0).filter(|_| self.machine.config().firmware.has_adfs()) {
            let key = if disc.is_adfs() { Key::A } else { Key::D };
            self.press(Press { button: Button::Key(key), at: self.machine.cycles(), hold: SHIFT_HOLD });
        }
    }

    /// Puts a tokenised BASIC program into memory at the next prompt, ahead of any typed text. With `run` it then
    /// types `RUN`, and the transcript starts after that.
    pub fn load_listing(&mut self, program: Vec<u8>, run: bool) {
        if let Some(console) = &mut self.console {
            console.load_listing(program, run);
        }
    }

    /// Holds a key or a fire button down for a time.
    pub fn press(&mut self, press: Press) {
        self.timetable.add(press);
        self.has_new_plans = true;
    }

    /// Presses or releases a key or a fire button now. During a replay a press takes over, and a release is ignored.
    pub fn set_button(&mut self, button: Button, down: bool) {
        if self.is_replaying() && !down {
            return;
        }
        self.take_over();
        self.history.apply(&mut self.machine, Input::Button(button, down));
    }

    /// Moves an axis of a joystick when its time comes.
    pub fn move_joystick(&mut self, Movement { channel, level, at }: Movement) {
        self.timetable.insert(at, Input::Analogue(channel, level));
        self.has_new_plans = true;
    }

    /// Sets analogue channel 0 to 3 now: see [`Machine::set_analogue`]. It is ignored during a replay.
    pub fn set_analogue(&mut self, channel: u8, level: u16) {
        if !self.is_replaying() {
            self.history.apply(&mut self.machine, Input::Analogue(channel, level));
        }
    }

    /// Types text as the machine asks for it. A newline is RETURN; characters with no [`character_code`] are left out.
    /// During a replay it waits for the end.
    pub fn type_text(&mut self, text: &str) {
        if let Some(playback) = &mut self.playback {
            playback.then.typing.typist.push(text);
            self.has_new_plans = true;
        } else if let Some(console) = &mut self.console {
            console.typist.push(text);
        }
    }

    /// How many typed characters the machine has yet to read.
    pub fn unread_characters(&self) -> usize {
        self.console.as_ref().map_or(0, |console| console.typist.len())
    }

    /// Starts keeping the text that reaches the operating system's OSWRCH routine.
    pub fn record_transcript(&mut self, style: Style) {
        if let Some(console) = &mut self.console {
            console.transcript.record(style);
        }
    }

    /// The transcript since it was last taken.
    pub fn take_transcript(&mut self) -> String {
        self.console.as_mut().map(|console| console.transcript.take()).unwrap_or_default()
    }

    /// Replaces the conditions for stopping. A wait for input counts only if it is watched from its beginning.
    pub fn stop_when(&mut self, until: Until) {
        self.machine.expect_end(until.cycle.unwrap_or(NEVER));
        self.until = until;
    }

    /// What ended the latest call of [`Self::run_until`], if a condition did.
    pub fn stopped_by(&self) -> Option<Reason> {
        self.stopped_by
    }

    /// Follows the script until a condition is met (`Some`) or the machine reaches `cycle` (`None`).
    pub fn run_until(&mut self, cycle: Cycle) -> Result<Option<Reason>, SessionError> {
        self.stopped_by = self.follow_script(cycle)?;
        Ok(self.stopped_by)
    }

    /// Keeps the last few seconds of the run from now on, so that [`Self::screenshot`] can go back and draw them.
    pub fn prepare_screenshot(&mut self) {
        self.history.keep(&self.machine);
    }

    /// The last whole frame, if there has been one. It needs [`Self::prepare_screenshot`], or a machine that draws.
    pub fn screenshot(&self) -> Option<Frame> {
        self.history.draw_last_frame(&self.machine).or_else(|| self.machine.last_frame().cloned())
    }

    /// Remembers this point, in place of any earlier mark.
    pub(crate) fn mark(&mut self) {
        self.history.mark(&self.machine);
    }

    /// Takes the machine, but not the script, back to the mark, ready to be given the same input again.
    pub(crate) fn rewind_to_mark(&mut self) -> Option<Replay<'_>> {
        self.history.rewind_to_mark(&mut self.machine)
    }

    fn follow_script(&mut self, cycle: Cycle) -> Result<Option<Reason>, SessionError> {
        self.update_traps();
        let limit = self.until.cycle.unwrap_or(NEVER);
        loop {
            let now = self.machine.cycles();
            let next_played = self.play_if_due();
            self.note_script();
            while let Some(input) = self.timetable.take_due(now) {
                self.history.apply(&mut self.machine, input);
            }
            let next_exchange = self.exchange_if_due();
            if now >= limit {
                return Ok(Some(Reason::Time));
            }
            if now >= cycle || self.machine.probe.as_ref().is_some_and(|probe| probe.has_stopped()) {
                return Ok(None);
            }
            let next_checkpoint = self.history.checkpoint_if_due(&self.machine);
            let deadline = cycle.min(limit).min(self.timetable.next_change()).min(next_checkpoint).min(next_played);
            if let Stop::Trap(address) = self.machine.run_until(deadline.min(next_exchange))
                && let reason = self.handle_trap(address)?
                && (reason.is_some() || self.breakpoints.contains(&address))
            {
                return Ok(reason);
            }
        }
    }

    fn handle_trap(&mut self, address: u16) -> Result<Option<Reason>, SessionError> {
        let mut reason = None;
        if let Some(console) = &mut self.console {
            let needs = console.needs(&self.until);
            reason = console.handle_trap(address, &self.until, &mut self.machine, &mut self.history)?;
            reason.take_if(|reason| {
                matches!(reason, Reason::KeyWait | Reason::SerialWait) && self.timetable.next_change() != NEVER
            });
            reason
                .take_if(|reason| self.device.as_ref().is_some_and(|device| device.postpones(*reason, &self.machine)));
            reason.take_if(|reason| self.playback.is_some() && *reason != Reason::Text);
            if console.needs(&self.until) != needs {
                self.update_traps();
            }
            self.note_script();
        }
        Ok(reason.or((self.until.pc == Some(address)).then_some(Reason::Pc)))
    }

    /// Changes only the traps that differ, since each change can cost the JIT some compiled code.
    fn update_traps(&mut self) {
        let for_console = self.console.iter().flat_map(|console| console.needs(&self.until));
        let wanted: Vec<u16> =
            for_console.chain([self.until.pc]).flatten().chain(self.breakpoints.iter().copied()).collect();
        for &address in self.traps.iter().filter(|address| !wanted.contains(address)) {
            self.machine.set_trap(address, false);
        }
        for &address in wanted.iter().filter(|address| !self.traps.contains(address)) {
            self.machine.set_trap(address, true);
        }
        self.traps = wanted;
    }
}
