//! The debugger at the terminal: commands from standard input, answers on standard output.

use std::io::{self, BufRead, IsTerminal, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use beeblift_machine::debug::{Debugger, Symbols};
use beeblift_machine::session::{Reason, Session};
use beeblift_machine::{CYCLES_PER_SECOND, Cycle};

use crate::interrupt::Interrupt;
use crate::outputs::{Outputs, print};
use crate::run::Ending;
use crate::tell;
use crate::values::{self, Speed};

const PROMPT: &str = "(beeblift) ";
const QUIT_HELP: &str = "\nq, quit or the end of input ends the run. Ctrl-C stops the machine.\n";
/// The commands that an empty line at a terminal repeats, without their arguments.
const REPEATED: [&str; 10] = ["s", "step", "n", "next", "bs", "back", "d", "disassemble", "m", "memory"];
const LONGEST_LINE: u64 = 1 << 16;
/// How long to wait for a command before looking for a signal.
const PATIENCE: Duration = Duration::from_millis(50);
/// Short enough for Ctrl-C to be prompt under a watchpoint.
const SLICE: Cycle = CYCLES_PER_SECOND / 2;
/// A paced slice, in seconds of the host's time.
const PACED_SLICE: f64 = 0.02;

/// Follows commands until `quit` or the end of input. A refusal fails a script, but not a person at a terminal.
pub fn run(
    session: &mut Session,
    symbols: Symbols,
    speed: Speed,
    outputs: &mut Outputs,
    has_failed: &mut bool,
) -> Result<Ending> {
    let interrupt = Interrupt::catch()?;
    let is_interactive = io::stdin().is_terminal();
    let mut debugger = Debugger::attach(session, symbols);
    if is_interactive {
        tell("`help` lists the debugger's commands");
    }
    print(debugger.position(session.machine()))?;
    let lines = read_lines();
    let mut repeated = "";
    let mut ending = Ending::EndOfInput;
    loop {
        outputs.writes.rest(session.machine());
        if is_interactive {
            print(PROMPT)?;
        }
        let line = loop {
            match lines.recv_timeout(PATIENCE) {
                // The terminal has been closed.
                _ if is_interactive && !io::stdin().is_terminal() => return Ok(Ending::Interrupted),
                Ok(line) => break line?,
                Err(RecvTimeoutError::Disconnected) if is_interactive => return print("\n").map(|()| ending),
                Err(RecvTimeoutError::Disconnected) => return Ok(ending),
                Err(_) if is_interactive && interrupt.take_control_c() => print(format!("\n{PROMPT}"))?,
                Err(_) if interrupt.has_come() => return Ok(Ending::Interrupted),
                Err(_) => {}
            }
        };
        let line = if is_interactive && line.trim().is_empty() { repeated } else { line.trim() };
        let name = line.split_whitespace().next().unwrap_or_default().to_ascii_lowercase();
        if matches!(name.as_str(), "q" | "quit" | "exit") {
            return Ok(ending);
        }
        match debugger.command(session, line) {
            Ok(answer) if matches!(name.as_str(), "h" | "help" | "?") => print(answer + QUIT_HELP)?,
            Ok(answer) => print(answer)?,
            Err(error) => {
                tell(error);
                *has_failed |= !is_interactive;
            }
        }
        repeated = REPEATED.into_iter().find(|&command| command == name).unwrap_or_default();
        if let Some(reason) = follow_run(&mut debugger, session, speed, &interrupt, outputs)? {
            ending = Ending::Met(reason);
        }
        if !interrupt.take_control_c() && interrupt.has_come() {
            return Ok(Ending::Interrupted);
        }
    }
}

/// Runs the machine for as long as the debugger wants, and says which of the session's conditions stopped it.
fn follow_run(
    debugger: &mut Debugger,
    session: &mut Session,
    speed: Speed,
    interrupt: &Interrupt,
    outputs: &mut Outputs,
) -> Result<Option<Reason>> {
    let (began, first_cycle) = (std::time::Instant::now(), session.machine().cycles());
    let slice = match speed {
        Speed::Max => SLICE,
        Speed::Times(times) => ((times * PACED_SLICE * CYCLES_PER_SECOND as f64) as Cycle).clamp(1, SLICE),
    };
    let mut reason = None;
    while debugger.is_running() {
        reason = debugger.run_until(session, session.machine().cycles() + slice.min(outputs.longest_slice()))?;
        outputs.collect(session)?;
        if let Speed::Times(times) = speed {
            let due = values::as_seconds(session.machine().cycles().saturating_sub(first_cycle)) / times;
            thread::sleep(Duration::from_secs_f64(due).saturating_sub(began.elapsed()));
        }
        if interrupt.has_come() {
            debugger.interrupt(session.machine());
        }
    }
    let report = debugger.take_report();
    if !report.is_empty() {
        outputs.end_line()?;
    }
    print(report)?;
    Ok(reason)
}

/// Reads on a thread of its own, since a signal does not end a read.
fn read_lines() -> Receiver<Result<String>> {
    fn read_line() -> Result<Option<String>> {
        let mut line = Vec::new();
        io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line).context("cannot read standard input")?;
        ensure!((line.len() as u64) < LONGEST_LINE, "standard input: a command is too long");
        Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).into_owned()))
    }
    let (sender, receiver) = mpsc::sync_channel(0);
    thread::spawn(move || std::iter::from_fn(|| read_line().transpose()).try_for_each(|line| sender.send(line)));
    receiver
}
