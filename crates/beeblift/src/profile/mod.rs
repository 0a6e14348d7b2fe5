//! `--profile`: emulated cycles by routine. It steps the machine and counts every cycle; nothing is sampled.

mod calls;
mod table;

use std::path::PathBuf;

use anyhow::Result;
use beeblift_machine::debug::Symbols;
use beeblift_machine::session::Session;
use beeblift_machine::{CYCLES_PER_SECOND, Cycle};
use clap::Args;

use self::calls::{Before, Calls};
use crate::args::RunArgs;
use crate::headless::Pacer;
use crate::interrupt::Interrupt;
use crate::outputs::Outputs;
use crate::run::Ending;
use crate::sink::{Format, Sink, Sinks};
use crate::usage_error;
use crate::values::{self, Speed};

/// Stepping is slow, so Ctrl-C must be looked for more often than in a plain run.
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
    calls: Calls,
}

impl Profiler {
    /// `None` without `--profile`.
    pub fn open(args: &RunArgs, sinks: &mut Sinks) -> Result<Option<Self>> {
        let Some(path) = &args.profile.profile else { return Ok(None) };
        if args.stop.limit().is_none() {
            usage_error("--profile needs a stop flag, such as --seconds");
        }
        let (symbols, from) = (args.debug.load_symbols()?, args.profile.profile_from.unwrap_or(0));
        Ok(Some(Self { sink: sinks.open("--profile", path, Format::Other)?, symbols, from, calls: Calls::default() }))
    }

    /// Runs until one of the session's conditions is met.
    pub fn run(&mut self, session: &mut Session, speed: Speed, outputs: &mut Outputs) -> Result<Ending> {
        let (interrupt, pacer) = (Interrupt::catch()?, Pacer::new(speed, session));
        while !interrupt.has_come() {
            let mut now = session.machine().cycles();
            let end = pacer.end_of_slice(now, outputs).min(now + SLICE);
            while now < end {
                let reason = if now < self.from {
                    session.run_until(end.min(self.from))?
                } else {
                    let before = Before::of(session.machine());
                    let reason = session.run_until(now + 1)?;
                    let is_named = |address| self.symbols.global_at(address).or(table::os_call(address)).is_some();
                    self.calls.follow(before, session.machine(), is_named);
                    reason
                };
                if let Some(reason) = reason {
                    return Ok(Ending::Met(reason));
                }
                now = session.machine().cycles();
            }
            pacer.wait_for(now);
            outputs.collect(session)?;
        }
        Ok(Ending::Interrupted)
    }

    /// Writes the table.
    pub fn finish(mut self) -> Result<()> {
        // A transcript may have left standard output in the middle of a line.
        let gap = if self.sink.is_stdout() { "\n" } else { "" };
        self.sink.write(format!("{gap}{}", table::render(self.calls.finish(), &self.symbols)).as_bytes())
    }
}
