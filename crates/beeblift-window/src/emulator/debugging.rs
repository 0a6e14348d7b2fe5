//! The emulator's side of the debugger's panel. The machine is paused exactly when the debugger is stopped.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use beeblift_machine::Cycle;
use beeblift_machine::debug::{Debugger, Line, Symbols};
use beeblift_machine::session::{Reason, Session, SessionError};

use super::Emulator;
use crate::link::Notice;

const CODE_LINES: usize = 12;
/// The listing stays put while at least this many instructions show after the next.
const LINES_AHEAD: usize = 3;
const MEMORY_BYTES: usize = 0x60;
/// How often the panel is brought up to date, besides at each stop and request.
const VIEW_INTERVAL: Duration = Duration::from_millis(100);
/// How much of the past is searched between looks at the window's commands.
const SEARCH_SLICE: Cycle = 200_000;

/// What the panel asks for.
pub(crate) enum DebugRequest {
    Open,
    Close,
    Line(String),
    ToggleBreakpoint(u16),
    /// Show the memory at the value of this expression.
    ShowMemory(String),
}

/// What the panel shows of the machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DebugView {
    pub registers: String,
    pub beam: String,
    pub pc: u16,
    pub code: Vec<Line>,
    pub memory: String,
}

#[derive(Default)]
pub(super) struct Debugging {
    symbols: Symbols,
    /// It keeps its breakpoints while the panel is closed, but they stop nothing.
    debugger: Option<Debugger>,
    is_open: bool,
    memory_at: String,
    view: DebugView,
    next_view: Option<Instant>,
}

impl Debugging {
    pub fn new(symbols: Symbols) -> Self {
        Self { symbols, ..Self::default() }
    }

    fn open_debugger(&mut self) -> Option<&mut Debugger> {
        self.debugger.as_mut().filter(|_| self.is_open)
    }
}

impl Emulator<'_> {
    pub(super) fn debug(&mut self, now: Instant, request: DebugRequest) {
        let debugging = &mut self.debugging;
        debugging.next_view = None;
        match request {
            DebugRequest::Open => {
                debugging.is_open = true;
                debugging.debugger.get_or_insert_with(|| Debugger::attach(self.session, debugging.symbols.clone()));
            }
            DebugRequest::Close => {
                debugging.is_open = false;
                if let Some(debugger) = &mut debugging.debugger {
                    debugger.interrupt(self.session.machine());
                    debugger.take_report();
                }
            }
            DebugRequest::Line(line) => self.debug_line(now, line),
            DebugRequest::ToggleBreakpoint(address) => {
                debugging.debugger.iter_mut().for_each(|debugger| debugger.toggle_breakpoint(address));
            }
            DebugRequest::ShowMemory(expression) => debugging.memory_at = expression,
        }
    }

    fn debug_line(&mut self, now: Instant, line: String) {
        self.follow_pause();
        self.debug_errand(now, move |debugger, session| match debugger.command(session, &line) {
            Ok(answer) => Notice::plain(answer),
            Err(error) => Notice::error(error.to_string()),
        });
    }

    /// Gives a slice to `who` or `reverse`, and says whether either was at work.
    pub(super) fn search_past(&mut self, now: Instant) -> bool {
        let is_searching = self.debugging.open_debugger().is_some_and(|debugger| debugger.is_searching());
        if is_searching {
            self.debug_errand(now, |debugger, session| {
                match debugger.run_until(session, session.machine().cycles().saturating_add(SEARCH_SLICE)) {
                    Ok(_) => Notice::plain(debugger.take_report()),
                    Err(error) => Notice::error(error.to_string()),
                }
            });
        }
        is_searching
    }

    /// As an errand, since the debugger may take the session back in time.
    fn debug_errand(
        &mut self,
        now: Instant,
        work: impl FnOnce(&mut Debugger, &mut Session) -> Notice + Send + 'static,
    ) {
        let Some(mut debugger) = self.debugging.debugger.take() else { return };
        // A machine that draws has the picture of the moment that it goes back to.
        self.camera.take_every_frame(true);
        self.camera.aim(now, self.session.machine_mut());
        let (sender, receiver) = mpsc::channel();
        self.run_errand(
            now,
            Box::new(move |session| {
                let answer = work(&mut debugger, session);
                sender.send((debugger, answer)).ok();
            }),
        );
        let Ok((debugger, answer)) = receiver.try_recv() else { return };
        if !debugger.is_searching()
            && let Some(picture) = self.camera.picture(self.session.machine())
        {
            self.link.report(|news| news.picture = Some(picture));
        }
        self.change_pace(now);
        self.log(answer);
        self.pause_for_debugger(now, !debugger.is_running());
        self.debugging.debugger = Some(debugger);
    }

    /// Has the debugger stop or go on if the machine has been paused or released by other means.
    fn follow_pause(&mut self) {
        let Some(debugger) = self.debugging.open_debugger() else { return };
        if self.is_paused {
            debugger.interrupt(self.session.machine());
        } else if !debugger.is_running() {
            debugger.command(self.session, "continue").ok();
        }
        self.pass_on_report();
    }

    /// Keeps the debugger and its panel in step with the machine, before each slice.
    pub(super) fn tend_debugger(&mut self, now: Instant) {
        self.follow_pause();
        let Debugging { debugger: Some(debugger), is_open: true, memory_at, view, next_view, .. } = &mut self.debugging
        else {
            return;
        };
        if next_view.is_some_and(|due| now < due) {
            return;
        }
        *next_view = Some(now + VIEW_INTERVAL);
        let beam = debugger.command(self.session, "beam").unwrap_or_default();
        let machine = self.session.machine();
        let pc = machine.registers().pc;
        let lists_pc = |code: &Vec<Line>| code.iter().take(CODE_LINES - LINES_AHEAD).any(|line| line.address == pc);
        let as_before = view.code.first().map(|first| debugger.disassembly(machine, first.address, CODE_LINES));
        let address = if memory_at.trim().is_empty() { Ok(0) } else { debugger.address(machine, memory_at) };
        let latest = DebugView {
            registers: debugger.registers(machine),
            beam: beam.trim_start_matches("beam").trim().to_owned(),
            pc,
            code: as_before.filter(lists_pc).unwrap_or_else(|| debugger.disassembly(machine, pc, CODE_LINES)),
            memory: address.map_or_else(|error| error.to_string(), |at| debugger.memory(machine, at, MEMORY_BYTES)),
        };
        if latest != *view {
            view.clone_from(&latest);
            self.link.report(|news| news.debug_view = Some(latest));
        }
    }

    /// Runs the session, through the debugger if its panel is open.
    pub(super) fn run_session(&mut self, now: Instant, end: Cycle) -> Result<Option<Reason>, SessionError> {
        let Some(debugger) = self.debugging.open_debugger() else { return self.session.run_until(end) };
        let reason = debugger.run_until(self.session, end)?;
        let has_stopped = !debugger.is_running();
        self.pause_for_debugger(now, has_stopped);
        self.pass_on_report();
        Ok(reason)
    }

    fn pause_for_debugger(&mut self, now: Instant, is_paused: bool) {
        if is_paused != self.is_paused {
            self.is_paused = is_paused;
            self.change_pace(now);
            self.link.report(|news| news.is_paused = Some(is_paused));
        }
    }

    fn pass_on_report(&mut self) {
        let report = self.debugging.open_debugger().map(Debugger::take_report).unwrap_or_default();
        self.log(Notice::plain(report));
    }

    fn log(&mut self, answer: Notice) {
        if !answer.text.is_empty() {
            self.debugging.next_view = None;
            self.link.report(|news| news.debug_answers.push(answer));
        }
    }
}
