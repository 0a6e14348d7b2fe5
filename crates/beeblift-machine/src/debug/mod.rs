//! A debugger that takes command lines and gives text, so that a terminal, a window or a test can drive it.
//!
//! Breakpoints and watchpoints are traps, so the JIT keeps its speed, as it does in a long call under `next` or `out`.
//! Stepping runs the machine under a probe, an instruction at a time. The machine can observe none of it.
//!
//! ```
//! use beeblift_machine::debug::{Debugger, Symbols};
//! use beeblift_machine::session::Session;
//! use beeblift_machine::{CYCLES_PER_SECOND, Config, Firmware, Machine};
//!
//! let mut session = Session::new(Machine::new(Config::new(Firmware::open())));
//! let mut debugger = Debugger::attach(&mut session, Symbols::default());
//! debugger.command(&mut session, "break FFF1 if a == 0")?;
//! debugger.command(&mut session, "continue")?;
//! debugger.run_until(&mut session, 5 * CYCLES_PER_SECOND)?;
//! assert!(debugger.take_report().starts_with("Breakpoint 1"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chips;
mod commands;
mod expression;
mod past;
pub(crate) mod probe;
mod search;
mod shortcut;
mod symbols;
mod views;

pub use self::symbols::{Symbols, SymbolsError};
pub use self::views::Line;

use beeblift_6502::Use;

use self::probe::{Goal, Point, Probe};
use self::search::Search;
use self::shortcut::{LOOK_INTERVAL, Shortcut};
use crate::session::{Reason, Session, SessionError};
use crate::{Cycle, Machine, NEVER};

/// Why a command was refused. It has then changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CommandError(String);

/// A run that a command has started.
#[derive(Debug)]
struct Run {
    /// A breakpoint here is the one that the run is leaving.
    began: Cycle,
    end: Cycle,
    address: Option<u16>,
    probe: Option<Box<Probe>>,
    /// While there is one, the engine runs in place of the probe.
    shortcut: Option<Shortcut>,
    /// A return may have gone by while the engine ran.
    may_be_late: bool,
}

/// Breakpoints, watchpoints and labels for one [`Session`], which is then run through [`Self::run_until`].
#[derive(Debug)]
pub struct Debugger {
    symbols: Symbols,
    points: Vec<Point>,
    points_made: usize,
    run: Option<Run>,
    /// Any run waits for it.
    search: Option<Search>,
    report: String,
    /// Where `disassemble` and `memory` go on from.
    next_code: Option<u16>,
    next_memory: u16,
}

impl Debugger {
    /// Starts debugging, stopped. The session keeps its past from now on.
    pub fn attach(session: &mut Session, symbols: Symbols) -> Self {
        session.keep_past();
        Self {
            symbols,
            points: Vec::new(),
            points_made: 0,
            run: None,
            search: None,
            report: String::new(),
            next_code: None,
            next_memory: 0,
        }
    }

    /// Whether a command has set the machine going or begun a search, and nothing has stopped it yet.
    pub fn is_running(&self) -> bool {
        self.run.is_some() || self.is_searching()
    }

    /// Whether `who` or `reverse` is still searching the past. The machine stands still meanwhile.
    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    /// Stops a run where it is, and cancels a search.
    pub fn interrupt(&mut self, machine: &Machine) {
        if let Some(search) = self.search.take() {
            self.report += &format!("The search is cancelled. {}", self.describe_absence(&search));
        }
        if self.is_running() {
            self.stop(machine, "Stopped");
        }
    }

    /// Why and where runs have stopped, and what searches have found, since the last call, as whole lines.
    pub fn take_report(&mut self) -> String {
        std::mem::take(&mut self.report)
    }

    /// [`Session::run_until`], for as long as [`Self::is_running`]. A condition of the session stops the run too.
    ///
    /// A search replays as many cycles of the past as there are from now to `cycle`.
    pub fn run_until(&mut self, session: &mut Session, cycle: Cycle) -> Result<Option<Reason>, SessionError> {
        if let Some(search) = self.search.take() {
            self.go_on_searching(session, search, cycle.saturating_sub(session.machine().cycles()));
            return Ok(None);
        }
        while session.machine().cycles() < cycle
            && let Some(mut run) = self.run.take()
        {
            let was_jammed = is_jammed(session.machine());
            let breakpoints = self.points.iter().filter(|point| point.is_breakpoint());
            let reason = run.go_on(session, cycle, breakpoints.map(|point| *point.addresses.start()))?;
            let machine = session.machine();
            let jam = (is_jammed(machine) && !was_jammed).then(|| "The processor has jammed".to_owned());
            match self.cause_to_stop(machine, &run).or(jam).or(reason.map(explain)) {
                Some(cause) => self.stop(machine, &cause),
                None => self.run = Some(run),
            }
            if reason.is_some() {
                return Ok(reason);
            }
        }
        Ok(None)
    }

    /// It is empty if the run has simply done what was asked.
    fn cause_to_stop(&self, machine: &Machine, run: &Run) -> Option<String> {
        let probe = run.probe.as_deref();
        if let Some(hit) = probe.and_then(|probe| probe.hit) {
            return Some(self.describe_hit(&hit));
        }
        let pc = machine.registers().pc;
        let is_at_trap = machine.is_at_trap() && machine.cycles() != run.began;
        let is_met = |point: &&Point| point.covers(Use::Execute, pc) && point.holds(machine, machine.peek(pc));
        if is_at_trap && let Some(point) = self.points.iter().find(is_met) {
            return Some(format!("Breakpoint {} at {}", point.number, self.place(pc)));
        }
        let has_arrived = probe.is_some_and(|probe| probe.has_arrived) || is_at_trap && run.address == Some(pc);
        if has_arrived && run.may_be_late {
            return Some("The routine changed or dropped its return address, so this stop may be late".to_owned());
        }
        (has_arrived || machine.cycles() >= run.end).then(String::new)
    }

    fn start(&mut self, machine: &Machine, goal: Option<Goal>) -> &mut Run {
        let probe = goal.map(|goal| Box::new(Probe::new(Vec::new(), Some(goal))));
        let mut run =
            Run { began: machine.cycles(), end: NEVER, address: None, probe, shortcut: None, may_be_late: false };
        self.search = None;
        run.watch(&self.points);
        self.run.insert(run)
    }

    fn stop(&mut self, machine: &Machine, cause: &str) {
        let report = self.halt(machine, cause);
        self.report += &report;
    }

    /// Ends any run, and says why and where.
    fn halt(&mut self, machine: &Machine, cause: &str) -> String {
        (self.run, self.search, self.next_code) = (None, None, None);
        if cause.is_empty() { self.position(machine) } else { format!("{cause}\n{}", self.position(machine)) }
    }
}

impl Run {
    /// Runs to `cycle` at most, and leaves the caller to see whether it should stop there.
    fn go_on(
        &mut self,
        session: &mut Session,
        cycle: Cycle,
        breakpoints: impl Iterator<Item = u16>,
    ) -> Result<Option<Reason>, SessionError> {
        let mut traps: Vec<u16> = breakpoints.chain(self.address).collect();
        let mut end = cycle.min(self.end);
        if let Some(probe) = self.probe.as_mut().filter(|probe| probe.goal.is_some()) {
            end = end.min(session.machine().cycles().saturating_add(LOOK_INTERVAL));
            if let Some(shortcut) = self.shortcut.take().or_else(|| Shortcut::find(session.machine(), probe)) {
                traps.extend(shortcut.traps());
                let reason = session.run_debugged(end, traps, &mut None)?;
                let has_returned = shortcut.has_returned(session.machine());
                if has_returned || !shortcut.is_intact(session.machine()) {
                    probe.resume(has_returned);
                    self.may_be_late |= !has_returned;
                } else {
                    self.shortcut = Some(shortcut);
                }
                return Ok(reason);
            }
        }
        session.run_debugged(end, traps, &mut self.probe)
    }

    /// Takes on the watchpoints. With none, and no goal, there is no probe and the engine runs freely.
    fn watch(&mut self, points: &[Point]) {
        let mut probe = self.probe.take().unwrap_or_default();
        probe.points = points.iter().filter(|point| !point.is_breakpoint()).cloned().collect();
        if !probe.points.is_empty() && self.shortcut.take().is_some() {
            probe.resume(false);
        }
        self.probe = Some(probe).filter(|probe| probe.goal.is_some() || !probe.points.is_empty());
    }
}

fn is_jammed(machine: &Machine) -> bool {
    machine.is_halted() && !machine.chips().break_held
}

fn explain(reason: Reason) -> String {
    match reason {
        Reason::Time => "The time limit has come",
        Reason::Prompt => "The machine waits for a line",
        Reason::KeyWait | Reason::SerialWait => "The machine waits for a character",
        Reason::Text => "The awaited text has been printed",
        Reason::Pc => "The awaited address is next",
    }
    .to_owned()
}
