//! The machine as a terminal: standard input is typed, and the transcript goes to standard output.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use beeblift_machine::session::{Button, Press, Reason, Session, Until};
use beeblift_machine::{CYCLES_PER_SECOND, Cycle, Key};

use crate::headless::Pacer;
use crate::interrupt::Interrupt;
use crate::outputs::Outputs;
use crate::ports::Line;
use crate::run::Ending;
use crate::values::Speed;

const CONTROL_D: u8 = 4;
const BACKSPACE: u8 = 8;
const ESCAPE: u8 = 27;

const ESCAPE_HOLD: Cycle = CYCLES_PER_SECOND / 20;
/// Input is left in its pipe while the machine has this much still to read.
const CHUNK: usize = 1 << 16;
/// How long to wait for a key before looking for Ctrl-C and at the RS423 port.
const PATIENCE: Duration = Duration::from_millis(10);

/// Runs until the machine waits for a character and its input has ended. Without `has_keyboard`, standard input is
/// left to the RS423 port.
pub fn run(session: &mut Session, speed: Speed, has_keyboard: bool, outputs: &mut Outputs) -> Result<Ending> {
    let interrupt = Interrupt::catch()?;
    let _key_by_key = has_keyboard.then(raw::Mode::enter);
    let mut input = Input::open(has_keyboard);
    let pacer = Pacer::new(speed, session);
    let mut wait = None;
    while !interrupt.has_come() {
        let awaited_line = outputs.line.as_ref().filter(|_| wait == Some(Reason::SerialWait));
        if awaited_line.is_some_and(Line::has_news) {
            wait = None;
        }
        // At full speed, time stands still while the machine waits: it would only spin.
        let stands_still = wait.is_some() && speed == Speed::Max;
        if input.pass_on(session, if stands_still { PATIENCE } else { Duration::ZERO }) {
            wait = None;
        } else if wait.is_some() && input.has_ended && awaited_line.is_none_or(Line::input_has_ended) {
            return Ok(Ending::EndOfInput);
        } else if stands_still {
            if input.has_ended || session.unread_characters() >= CHUNK {
                thread::sleep(PATIENCE);
            }
            continue;
        }
        session.stop_when(Until { key_wait: wait.is_none(), ..Until::default() });
        wait = wait.or(pacer.run_slice(session, outputs)?);
    }
    Ok(Ending::Interrupted)
}

/// Standard input, read on another thread so that a program can run while nothing is typed.
struct Input {
    chunks: Receiver<Vec<u8>>,
    is_keyboard: bool,
    previous: u8,
    /// The start of a character whose end has not come.
    unfinished: Vec<u8>,
    has_ended: bool,
}

impl Input {
    fn open(is_wanted: bool) -> Self {
        let (sender, chunks) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let mut buffer = vec![0; CHUNK];
            while is_wanted
                && let Ok(length @ 1..) = io::stdin().read(&mut buffer)
                && sender.send(buffer[..length].to_vec()).is_ok()
            {}
        });
        Self {
            chunks,
            is_keyboard: io::stdin().is_terminal(),
            previous: 0,
            unfinished: Vec::new(),
            has_ended: !is_wanted,
        }
    }

    /// Gives the session whatever comes within `timeout`, and says whether anything did.
    fn pass_on(&mut self, session: &mut Session, timeout: Duration) -> bool {
        if self.has_ended || session.unread_characters() >= CHUNK {
            return false;
        }
        let chunk = match self.chunks.recv_timeout(timeout) {
            Ok(chunk) => chunk,
            Err(error) => {
                self.has_ended = error == RecvTimeoutError::Disconnected;
                return false;
            }
        };
        match chunk.as_slice() {
            [ESCAPE] if self.is_keyboard => {
                let at = session.machine().cycles();
                session.press(Press { button: Button::Key(Key::ESCAPE), at, hold: ESCAPE_HOLD });
            }
            // The host's cursor and function keys.
            [ESCAPE, ..] if self.is_keyboard => {}
            bytes => session.type_text(&self.decode(bytes)),
        }
        true
    }

    /// A chunk can end in the middle of a character or of CR LF.
    fn decode(&mut self, bytes: &[u8]) -> String {
        let mut text = std::mem::take(&mut self.unfinished);
        for &byte in bytes {
            match [std::mem::replace(&mut self.previous, byte), byte] {
                [_, CONTROL_D] if self.is_keyboard => {
                    self.has_ended = true;
                    break;
                }
                [_, BACKSPACE] if self.is_keyboard => text.push(0x7F),
                [b'\r', b'\n'] => {}
                _ => text.push(byte),
            }
        }
        if let Err(error) = str::from_utf8(&text)
            && error.error_len().is_none()
        {
            self.unfinished = text.split_off(error.valid_up_to());
        }
        crate::media::parse::keystrokes(&text)
    }
}

#[cfg(unix)]
mod raw {
    use std::io;

    use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

    /// While it lives, the host's terminal sends each key at once and leaves the echo to the machine.
    pub struct Mode(Termios);

    impl Mode {
        pub fn enter() -> Option<Self> {
            let original = termios::tcgetattr(io::stdin()).ok()?;
            let mut raw = original.clone();
            raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
            raw.special_codes[SpecialCodeIndex::VMIN] = 1;
            raw.special_codes[SpecialCodeIndex::VTIME] = 0;
            termios::tcsetattr(io::stdin(), OptionalActions::Now, &raw).ok()?;
            Some(Self(original))
        }
    }

    impl Drop for Mode {
        fn drop(&mut self) {
            // It fails only if the terminal has gone.
            let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &self.0);
        }
    }
}

#[cfg(not(unix))]
mod raw {
    /// Other hosts keep their own line editing.
    pub struct Mode;

    impl Mode {
        pub fn enter() -> Option<Self> {
            None
        }
    }
}
