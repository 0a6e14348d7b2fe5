//! The command line.

mod args;
mod batch;
mod bench;
mod debug;
mod disc;
mod firmware;
mod fitting;
mod folders;
mod headless;
mod help;
mod interrupt;
mod media;
mod outputs;
mod ports;
mod printable;
mod profile;
mod recompiler;
mod roms;
mod run;
mod setup;
mod sink;
mod slots;
mod states;
mod terminal;
mod values;
mod verify;
mod wav;
#[cfg(feature = "window")]
mod window;
mod workloads;
mod writes;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::args::{Cli, Command, RomsCommand};

use crate::media::Source;

/// The exit statuses. Clap gives 2 for wrong usage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Done = 0,
    Failed = 1,
    TimedOut = 3,
    /// This and the next are what a shell reports when the signal itself ends a program.
    Interrupted = 130,
    BrokenPipe = 141,
}

fn main() -> ExitCode {
    let cli = parse_arguments();
    start_logging();
    let status = dispatch(cli).unwrap_or_else(|error| {
        if sink::is_broken_pipe(&error) {
            return Status::BrokenPipe;
        }
        tell(format_args!("{error:#}"));
        Status::Failed
    });
    ExitCode::from(status as u8)
}

fn parse_arguments() -> Cli {
    let matches = help::command().try_get_matches().unwrap_or_else(|error| {
        // Clap quotes the argument at fault as it is.
        let arguments = || std::env::args_os().map(|argument| argument.to_string_lossy().into_owned());
        if error.use_stderr() && arguments().any(|argument| argument.contains(printable::is_control)) {
            let mut message = error.render().to_string();
            if let Err(same) = help::command().try_get_matches_from(arguments().map(printable::line))
                && same.kind() == error.kind()
            {
                message = same.render().to_string();
            }
            let _ = write!(io::stderr(), "{}", printable::lines(message));
            std::process::exit(error.exit_code());
        }
        error.exit()
    });
    Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

fn dispatch(#[cfg_attr(not(feature = "window"), expect(unused_mut))] mut cli: Cli) -> Result<Status> {
    #[cfg(feature = "window")]
    match &mut cli.command {
        None if !cli.run.headless => window::prepare(&mut cli.run, false),
        Some(Command::Demo(args)) if !args.headless => window::prepare(args, true),
        _ => {}
    }
    match cli.command {
        None => run::run(&cli.media.map_or(Source::Nothing, Source::File), &cli.run),
        Some(Command::Demo(args)) => run::run(&Source::BuiltIn(workloads::DEMO), &args),
        Some(Command::Bench(args)) => bench::run(&args),
        Some(Command::Verify(args)) => verify::run(&args),
        Some(Command::Batch(args)) => batch::run(&args),
        Some(Command::Completions { shell }) => help::completions(shell),
        Some(Command::Disc(command)) => disc::run(&command),
        Some(Command::Roms(RomsCommand::List(folder))) => roms::list(folder.rom_dir.as_deref()),
        Some(Command::Roms(RomsCommand::Import { path })) => roms::import(&path),
    }
}

/// Sends what `RUST_LOG` selects to standard error.
fn start_logging() {
    let Some(filter) = std::env::var("RUST_LOG").ok().filter(|filter| !filter.is_empty()) else { return };
    match filter.parse::<Targets>() {
        Ok(targets) => {
            let lines = tracing_subscriber::fmt::layer().without_time().with_writer(io::stderr);
            tracing_subscriber::registry().with(lines).with(targets).init();
        }
        Err(error) => tell(format_args!("ignoring RUST_LOG: {error}")),
    }
}

/// Ends the program as clap does, for a mistake that it cannot see.
fn usage_error(message: &str) -> ! {
    Cli::command().error(ErrorKind::ArgumentConflict, printable::lines(message)).exit()
}

/// Writes a message to standard error, and shows it in the window if there is one.
fn tell(message: impl std::fmt::Display) {
    say(message, false);
}

/// The same for a failure that the run outlives. In a window it stays until it is clicked.
fn tell_error(message: impl std::fmt::Display) {
    say(message, true);
}

fn say(message: impl std::fmt::Display, #[cfg_attr(not(feature = "window"), expect(unused))] is_error: bool) {
    let message = printable::lines(message);
    #[cfg(feature = "window")]
    window::notices::add(&message, is_error);
    // There is nowhere to report a failure to report.
    let _ = writeln!(io::stderr(), "beeblift: {message}");
}

/// Replaces the progress line, if someone is watching standard error.
fn show_progress(message: impl std::fmt::Display) {
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "\r\x1b[K{}", printable::line(message));
    }
}
