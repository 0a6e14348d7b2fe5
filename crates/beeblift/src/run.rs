//! The plain command, and `demo`.

use anyhow::Result;
use beeblift_machine::Engine;
use beeblift_machine::session::{Reason, Session};

use crate::args::RunArgs;
use crate::media::Source;
use crate::outputs::Outputs;
use crate::ports::{Line, Pace};
use crate::profile::Profiler;
use crate::setup::Setup;
use crate::values::{self, Speed};
#[cfg(feature = "window")]
use crate::window::run as in_window;
use crate::writes::Policy;
use crate::{Status, headless, tell, terminal};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Met(Reason),
    EndOfInput,
    Interrupted,
    #[cfg_attr(not(feature = "window"), expect(dead_code))]
    WindowClosed,
    Divergence,
}

impl Ending {
    /// The value of `stopped_by`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Met(Reason::Time) => "time",
            Self::Met(Reason::Prompt) => "prompt",
            Self::Met(Reason::Text) => "text",
            Self::Met(Reason::Pc) => "pc",
            Self::Met(Reason::KeyWait | Reason::SerialWait) | Self::EndOfInput => "end-of-input",
            Self::Interrupted => "interrupt",
            Self::WindowClosed => "window",
            Self::Divergence => "divergence",
        }
    }
}

pub fn run(source: &Source, args: &RunArgs) -> Result<Status> {
    let engine = if args.interpreter { Engine::Interpreter } else { Engine::Jit };
    let symbols = args.debug.load_symbols()?;
    if args.debug.debug && args.serial.takes_stdin() {
        crate::usage_error("--debug and the RS423 port cannot both read standard input");
    }
    let setup = Setup::load(source, &args.setup, if args.headless { Policy::Discard } else { Policy::Keep })?;
    #[cfg(feature = "window")]
    let setup = if args.headless { setup } else { setup.with_battery(crate::window::battery()) };
    let mut session = setup.start(engine);
    let mut until = args.stop.until_from(session.machine().cycles());
    until.cycle = until.cycle.or(session.end_of_replay().filter(|_| args.headless));
    if until.cycle.is_some_and(|limit| limit < session.machine().cycles()) {
        let seconds = values::as_seconds(session.machine().cycles());
        tell(format_args!("the state is already at {seconds:.2} s, and times count from power-on"));
    }
    let is_terminal = args.headless && !args.debug.debug && until.cycle.is_none();
    session.stop_when(until);
    warn_if_no_console(&session, args, is_terminal);

    let mut sinks = args.sinks(source);
    let mut profiler = Profiler::open(args, &mut sinks)?;
    let mut outputs =
        Outputs::open(&args.outputs, is_terminal && !args.serial.takes_stdout(), &mut session, &mut sinks)?;
    outputs.writes = setup.media.writes();
    let speed = args.speed.unwrap_or(if args.headless { Speed::Max } else { Speed::Times(1.0) });
    let pace = if args.headless { Pace::Headless(speed) } else { Pace::Window };
    outputs.line = Line::open(&args.serial, pace, &mut session, &mut sinks)?;
    let mut has_failed = false;
    let ending = if args.debug.debug {
        crate::debug::prompt::run(&mut session, symbols, speed, &mut outputs, &mut has_failed)
    } else if is_terminal {
        terminal::run(&mut session, speed, !args.serial.takes_stdin(), &mut outputs)
    } else if let Some(profiler) = &mut profiler {
        profiler.run(&mut session, speed, &mut outputs)
    } else if args.headless {
        headless::run(&mut session, speed, &mut outputs)
    } else {
        in_window(source, setup.media.program(), args, &mut session, &mut outputs)
    };
    // The user's writes are saved even if the run has failed.
    let is_saved = outputs.writes.finish(session.machine(), ending.as_ref().ok().copied());
    let ending = ending.map_err(|error| setup.explain(error))?;

    let is_complete = outputs.finish(&mut session, engine, ending);
    profiler.map_or(Ok(()), Profiler::finish)?;
    Ok(if is_complete? && is_saved && !has_failed { conclude(&session, args, ending) } else { Status::Failed })
}

#[cfg(not(feature = "window"))]
fn in_window(
    _: &Source,
    _: Option<&crate::slots::Program>,
    _: &RunArgs,
    _: &mut Session,
    _: &mut Outputs,
) -> Result<Ending> {
    anyhow::bail!("this build has no window; add --headless")
}

fn warn_if_no_console(session: &Session, args: &RunArgs, is_terminal: bool) {
    let reads_text = args.outputs.transcript.is_some() || args.stop.until_prompt || args.stop.until_text.is_some();
    if !session.has_console() && (is_terminal || reads_text || !args.setup.typed.is_empty()) {
        tell("this program runs with no operating system, so it prints no text and reads none; --press reaches it");
    }
}

/// The exit status, with a word of explanation where the run fell short of what was asked.
pub fn conclude(session: &Session, args: &RunArgs, ending: Ending) -> Status {
    tracing::debug!(cycles = session.machine().cycles(), stopped_by = ending.name(), "stopped");
    match ending {
        Ending::Met(Reason::Time) if args.stop.awaits_something() => {
            let seconds = values::as_seconds(session.machine().cycles());
            tell(format_args!("the time limit came, at {seconds:.2} s, before the --until condition"));
            Status::TimedOut
        }
        Ending::Met(Reason::Text) if is_met_by_echo(session, args) => {
            tell("--until-text was met by the echo of --type, before the machine had answered it");
            Status::Done
        }
        Ending::Interrupted => Status::Interrupted,
        Ending::Divergence => Status::Failed,
        Ending::Met(_) | Ending::EndOfInput | Ending::WindowClosed => Status::Done,
    }
}

/// Whether the awaited text is what the machine has just read from `--type`. Each character is echoed before the next
/// is read.
fn is_met_by_echo(session: &Session, args: &RunArgs) -> bool {
    let typed = args.setup.typed.iter().map(|text| text.replace("\r\n", "\n")).collect::<String>();
    let typed = typed.replace('\r', "\n").replace('£', "`");
    let read = typed.len().checked_sub(session.unread_characters()).and_then(|length| typed.get(..length));
    read.zip(args.stop.until_text.as_deref()).is_some_and(|(read, awaited)| read.ends_with(awaited))
}
