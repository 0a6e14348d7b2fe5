//! `--profile`: emulated cycles by routine. It follows every call and counts every cycle; nothing is sampled.

mod calls;
mod repeats;
mod table;

use std::path::PathBuf;

use anyhow::Result;
use beeblift_6502::RESET_VECTOR;
use beeblift_machine::debug::Symbols;
use beeblift_machine::session::Session;
use beeblift_machine::{CYCLES_PER_SECOND, Cycle, Machine};
use clap::Args;

use self::calls::Calls;
use crate::args::RunArgs;
use crate::headless::Pacer;
use crate::interrupt::Interrupt;
use crate::outputs::Outputs;
use crate::run::Ending;
use crate::sink::{Format, Sink, Sinks};
use crate::usage_error;
use crate::values::{self, Speed};

/// The events of a slice stay in the host's cache until they have been followed.
const SLICE: Cycle = CYCLES_PER_SECOND / 10;

#[derive(Args)]
#[command(next_help_heading = "Debugging")]
pub struct ProfileArgs {
    /// Write a table of emulated cycles by routine; it needs --headless and a stop flag
    #[arg(long, value_name = "FILE|-", num_args = 0..=1, default_missing_value = "-", value_parser = values::output, requires = "headless", conflicts_with = "debug")]
    pub profile: Option<PathBuf>,
    /// Count cycles only from this time, to leave out loading
    #[arg(long, value_name = "S", value_parser = values::seconds, requires = "profile")]
    profile_from: Option<Cycle>,
}

/// A run that is being profiled.
pub struct Profiler {
    sink: Sink,
    symbols: Symbols,
    from: Cycle,
    /// `None` until counting begins.
    calls: Option<Calls>,
}

impl Profiler {
    /// `None` without `--profile`.
    pub fn open(args: &RunArgs, sinks: &mut Sinks) -> Result<Option<Self>> {
        let Some(path) = &args.profile.profile else { return Ok(None) };
        if args.stop.limit().is_none() {
            usage_error("--profile needs a stop flag, such as --seconds");
        }
        let (symbols, from) = (args.debug.load_symbols()?, args.profile.profile_from.unwrap_or(0));
        Ok(Some(Self { sink: sinks.open("--profile", path, Format::Other)?, symbols, from, calls: None }))
    }

    /// Runs until one of the session's conditions is met.
    pub fn run(&mut self, session: &mut Session, speed: Speed, outputs: &mut Outputs) -> Result<Ending> {
        let (interrupt, pacer) = (Interrupt::catch()?, Pacer::new(speed, session));
        while !interrupt.has_come() {
            let now = session.machine().cycles();
            if now >= self.from && self.calls.is_none() {
                self.start(session.machine_mut());
            }
            let end = pacer.end_of_slice(now, outputs).min(if now < self.from { self.from } else { now + SLICE });
            let reason = session.run_until(end)?;
            let now = session.machine().cycles();
            if let Some(calls) = &mut self.calls {
                session.machine_mut().take_call_events(|events| calls.follow(events, now));
            }
            if let Some(reason) = reason {
                return Ok(Ending::Met(reason));
            }
            pacer.wait_for(now);
            outputs.collect(session)?;
        }
        Ok(Ending::Interrupted)
    }

    fn start(&mut self, machine: &mut Machine) {
        let reset = machine.peek_word(RESET_VECTOR);
        let is_named = |&address: &u16| self.symbols.global_at(address).or(table::os_call(address)).is_some();
        let targets: Vec<u16> = (0..=u16::MAX).filter(is_named).chain([reset]).collect();
        machine.trace_calls(Some(&targets));
        self.calls = Some(Calls::new(machine.cycles(), reset));
    }

    /// Writes the table.
    pub fn finish(mut self) -> Result<()> {
        let rows = self.calls.take().unwrap_or_default().finish();
        // A transcript may have left standard output in the middle of a line.
        let gap = if self.sink.is_stdout() { "\n" } else { "" };
        self.sink.write(format!("{gap}{}", table::render(rows, &self.symbols)).as_bytes())
    }
}
