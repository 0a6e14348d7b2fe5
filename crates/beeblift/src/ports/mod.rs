//! The host's end of the RS423 cable.
//!
//! The session calls [`Host::exchange`] at fixed cycles, so input from a file gives the same run at any speed and in
//! any front end. A live peer is on the host's clock, so a run at maximum speed slows to real time while it waits for
//! one.

mod args;
mod ends;
mod inlet;
mod outlet;
mod tty;

use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use beeblift_machine::session::{SERIAL_INTERVAL, SerialReply, SerialReport, Session};
use beeblift_machine::{CYCLES_PER_SECOND, Cycle, NEVER};

pub use self::args::SerialArgs;

use self::ends::Ends;
use self::inlet::CHUNK;
use crate::sink::Sinks;
use crate::values::Speed;
use crate::{tell, tell_error};

/// With more output than this waiting for the peer, the machine is not clear to send.
const BACKLOG: usize = 1 << 16;
/// The time between exchanges on a real machine.
const REAL_INTERVAL: Duration = Duration::from_micros(SERIAL_INTERVAL * 1_000_000 / CYCLES_PER_SECOND);
/// Keeps Ctrl-C and the other outputs prompt while a run is held to real time.
const LIVE_SLICE: Cycle = CYCLES_PER_SECOND / 10;

/// How a run is timed.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    Headless(Speed),
    /// The user sets the speed, and the picture must not freeze.
    Window,
}

/// The cable, for as long as a run lasts.
pub struct Line(Arc<Mutex<Host>>);

struct Host {
    ends: Ends,
    /// How long an exchange may wait for a peer that has nothing to give or no room to take.
    patience: Duration,
    /// Whether time stops for a slow reader, in place of flow control, so that the run stays repeatable. With live
    /// input it must not, since the peer may itself be waiting for the machine to read.
    stops_time: bool,
    /// A second session that is given the same input.
    shadow: Option<Sender<SerialReply>>,
    is_stdout: bool,
    last_sent: Option<u8>,
    has_given_input: bool,
    has_failed: bool,
}

impl Line {
    /// Connects `session` as the flags say, if they name anything.
    pub fn open(args: &SerialArgs, pace: Pace, session: &mut Session, sinks: &mut Sinks) -> Result<Option<Self>> {
        if args.serial.is_none() && args.serial_in.is_none() {
            return Ok(None);
        }
        let ends = Ends::open(args, sinks)?;
        let host = Arc::new(Mutex::new(Host {
            patience: if pace == Pace::Headless(Speed::Max) { REAL_INTERVAL } else { Duration::ZERO },
            stops_time: pace != Pace::Window && !ends.inlet.is_live(),
            ends,
            shadow: None,
            is_stdout: args.takes_stdout(),
            last_sent: None,
            has_given_input: false,
            has_failed: false,
        }));
        let line = Self(host);
        line.attach(session);
        Ok(Some(line))
    }

    /// Plugs the cable into `session`.
    pub fn attach(&self, session: &mut Session) {
        let line = Self(Arc::clone(&self.0));
        session.attach_serial(move |report| line.host().exchange(&report));
    }

    /// Gives `session`, which must run just behind the first, the same input at the same cycles. Its output is dropped.
    pub fn shadow(&self, session: &mut Session) {
        let (sender, replies) = mpsc::channel();
        self.host().shadow = Some(sender);
        session.attach_serial(move |_| replies.try_recv().unwrap_or_default());
    }

    /// The most cycles to run before looking up.
    pub fn longest_slice(&self) -> Cycle {
        if self.host().stops_time { NEVER } else { LIVE_SLICE }
    }

    pub fn uses_stdout(&self) -> bool {
        self.host().is_stdout
    }

    pub fn leaves_stdout_mid_line(&self) -> bool {
        self.uses_stdout() && self.host().last_sent.is_some_and(|byte| byte != b'\n')
    }

    /// Whether the machine has been given input since the last call, or is about to be.
    pub fn has_news(&self) -> bool {
        let mut host = self.host();
        host.ends.inlet.start();
        std::mem::take(&mut host.has_given_input) || host.ends.inlet.is_ready(Duration::ZERO)
    }

    pub fn input_has_ended(&self) -> bool {
        self.host().ends.inlet.has_ended()
    }

    /// Sends what the machine has sent since the last exchange, and reports a failure to write.
    pub fn pass_on(&self, session: &mut Session) -> Result<()> {
        let mut host = self.host();
        host.send(&session.machine_mut().take_serial_output());
        host.check_outlet()
    }

    /// Waits until the peer has all the output.
    pub fn flush(&self) -> Result<()> {
        let host = &mut *self.host();
        let closed = host.ends.close(host.last_sent.is_some());
        host.check_outlet()?;
        if let Err(error) = closed
            && !host.has_failed
        {
            host.report(&format!("lost {}", host.ends.sink), &error);
        }
        // An old file must not pass for the output of a run that had none.
        host.ends.file.take().filter(|_| host.last_sent.is_none()).map_or(Ok(()), |mut file| file.write(&[]))
    }

    /// Fails if the line did. A run goes on after that, so that its other files are written.
    pub fn verdict(&self) -> Result<()> {
        ensure!(!self.host().has_failed, "the RS423 line failed during the run, so data may be missing");
        Ok(())
    }

    fn host(&self) -> MutexGuard<'_, Host> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Host {
    fn exchange(&mut self, report: &SerialReport) -> SerialReply {
        self.send(&report.sent);
        let outlet = &self.ends.outlet;
        let is_full = !outlet.drains_to(BACKLOG, if self.stops_time { Duration::MAX } else { self.patience });
        // A program can write to the 6850 without looking at CTS.
        outlet.drains_to(2 * BACKLOG, Duration::MAX);

        if report.is_listening {
            self.ends.inlet.start();
        }
        let is_starved = report.is_listening && report.pending == 0 && !is_full;
        let timeout = if is_starved { self.patience } else { Duration::ZERO };
        let bytes = if report.pending < CHUNK { self.receive(timeout) } else { Vec::new() };
        let reply = SerialReply { bytes, is_full, has_ended: self.ends.inlet.has_ended() };
        self.has_given_input |= !reply.bytes.is_empty();
        if let Some(shadow) = &self.shadow {
            // It fails only once the second session has gone.
            let _ = shadow.send(reply.clone());
        }
        reply
    }

    fn send(&mut self, bytes: &[u8]) {
        self.last_sent = bytes.last().copied().or(self.last_sent);
        self.ends.outlet.push(bytes);
    }

    fn receive(&mut self, timeout: Duration) -> Vec<u8> {
        match self.ends.inlet.take(timeout) {
            Some(Ok(bytes)) if !bytes.is_empty() => return bytes,
            // This is no failure: a peer may stop sending and go on reading.
            Some(Ok(_)) if self.ends.socket.is_some() && self.ends.source == self.ends.sink => {
                tell(format_args!("{}: the peer closed the connection", self.ends.source));
            }
            Some(Err(error)) => self.report(&format!("cannot read {}", self.ends.source), &error),
            Some(Ok(_)) | None => {}
        }
        Vec::new()
    }

    fn check_outlet(&mut self) -> Result<()> {
        match self.ends.outlet.take_error() {
            // As for any program in a pipeline, this is the end.
            Some(error) if self.is_stdout && error.kind() == ErrorKind::BrokenPipe => {
                return Err(error).context("cannot write to standard output");
            }
            Some(error) => self.report(&format!("cannot write to {}", self.ends.sink), &error),
            None => {}
        }
        Ok(())
    }

    fn report(&mut self, what: &str, cause: &io::Error) {
        self.has_failed = true;
        tell_error(format_args!("{what}: {cause}"));
    }
}

impl Drop for Host {
    /// A run that ends in an error still delivers what it sent.
    fn drop(&mut self) {
        let _ = self.ends.close(self.last_sent.is_some());
    }
}
