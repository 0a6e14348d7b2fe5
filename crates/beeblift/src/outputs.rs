//! The files that a run writes. One that fails is reported, and costs none of the others.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Error, Result};
use beeblift_machine::session::{Session, Style};
use beeblift_machine::state::Kind;
use beeblift_machine::{Cycle, Engine, Frame, NEVER};
use serde::Serialize;

use crate::args::OutputArgs;
use crate::firmware::{Identity, StrayJumpWatch};
use crate::ports::Line;
use crate::run::Ending;
pub use crate::sink::print;
use crate::sink::{self, Format, Sink, Sinks};
use crate::wav::{WAV_FORMAT, Wav};
use crate::writes::Writes;
use crate::{tell_error, values};

const DUMPED_RAM: usize = 0x8000;

/// What has gone wrong with the outputs.
#[derive(Default)]
struct Failures {
    has_reported: bool,
    broken_pipe: Option<Error>,
}

impl Failures {
    /// Says whether a write succeeded.
    fn note(&mut self, outcome: Result<()>) -> bool {
        let Err(error) = outcome else { return true };
        if sink::is_broken_pipe(&error) {
            self.broken_pipe = Some(error);
        } else {
            tell_error(format_args!("{error:#}"));
            self.has_reported = true;
        }
        false
    }

    /// Only the loss of a reader ends a run.
    fn check(&mut self) -> Result<()> {
        self.broken_pipe.take().map_or(Ok(()), Err)
    }
}

/// What `--json` writes.
#[derive(Serialize)]
struct Summary {
    cycles: Cycle,
    seconds: f64,
    host_seconds: f64,
    /// The multiple of real time.
    speed: f64,
    engine: &'static str,
    #[serde(flatten)]
    machine: Identity,
    stopped_by: &'static str,
    pc: String,
    state_hash: String,
    /// Depends on when code got compiled, so it differs from run to run.
    #[serde(skip_serializing_if = "Option::is_none")]
    jit: Option<beeblift_machine::JitStatistics>,
}

pub struct Outputs {
    /// The RS423 cable, if it leads anywhere.
    pub line: Option<Line>,
    pub writes: Writes,
    stray_jumps: StrayJumpWatch,
    transcripts: Vec<Sink>,
    printer: Option<Sink>,
    wav: Option<Wav>,
    screenshot: Option<Sink>,
    ram: Option<Sink>,
    json: Option<Sink>,
    state: Option<Sink>,
    replay: Option<Sink>,
    failures: Failures,
    first_cycle: Cycle,
    /// Whether standard output stands in the middle of a line.
    is_mid_line: bool,
    began: Instant,
}

impl Outputs {
    /// Opens the files, and has the session gather what they need and no more.
    pub fn open(args: &OutputArgs, is_terminal: bool, session: &mut Session, sinks: &mut Sinks) -> Result<Self> {
        let mut open = |flag, path: &Option<PathBuf>, format| {
            path.as_deref().map(|path| sinks.open(flag, path, format)).transpose()
        };
        let mut transcripts = Vec::from_iter(open("--transcript", &args.transcript, Format::Other)?);
        if is_terminal && !transcripts.iter().any(Sink::is_stdout) {
            transcripts.push(Sink::stdout());
        }
        if !transcripts.is_empty() {
            let is_only_watched = args.transcript.is_none() && io::stdout().is_terminal();
            session.record_transcript(if is_only_watched { Style::Terminal } else { Style::Plain });
        }
        session.machine_mut().collect_printed(args.printer.is_some());
        if args.wav.is_some() {
            session.machine_mut().listen(Some(WAV_FORMAT.sample_rate));
        }
        if args.screenshot.is_some() {
            session.prepare_screenshot();
        }
        if args.save_state.is_some() {
            session.prepare_state();
        }
        if args.record.is_some() {
            session.start_recording();
        }
        Ok(Self {
            state: open("--save-state", &args.save_state, Format::Saved(Kind::State))?,
            replay: open("--record", &args.record, Format::Saved(Kind::Replay))?,
            failures: Failures::default(),
            first_cycle: session.machine().cycles(),
            line: None,
            writes: Writes::default(),
            stray_jumps: StrayJumpWatch::begin(session.machine_mut()),
            transcripts,
            printer: open("--printer", &args.printer, Format::Other)?,
            wav: open("--wav", &args.wav, Format::Wav)?.as_ref().map(Wav::open).transpose()?,
            screenshot: open("--screenshot", &args.screenshot, Format::Png)?,
            ram: open("--dump-ram", &args.dump_ram, Format::Other)?,
            json: open("--json", &args.json, Format::Other)?,
            is_mid_line: false,
            began: Instant::now(),
        })
    }

    /// Passes on the text and sound made since the last call.
    pub fn collect(&mut self, session: &mut Session) -> Result<()> {
        let samples = session.machine_mut().take_samples();
        self.pass_on(session, &samples)
    }

    /// The same, for a caller that takes the samples itself.
    pub fn pass_on(&mut self, session: &mut Session, samples: &[f32]) -> Result<()> {
        self.writes.poll(session.machine());
        self.stray_jumps.poll(session.machine());
        let text = session.take_transcript();
        let printed = session.machine_mut().take_printed();
        let mut append = |sink: &mut Sink, bytes: &[u8]| {
            let Some(&last) = bytes.last() else { return true };
            if sink.is_stdout() {
                self.is_mid_line = last != b'\n';
            }
            self.failures.note(sink.write(bytes))
        };
        self.transcripts.retain_mut(|sink| append(sink, text.as_bytes()));
        self.printer.take_if(|sink| !append(sink, &printed));
        match &self.line {
            Some(line) => drop(self.failures.note(line.pass_on(session))),
            // A state may have been saved with the cable plugged in.
            None => drop(session.machine_mut().take_serial_output()),
        }
        self.wav.take_if(|wav| !self.failures.note(wav.append(samples)));
        if let Some(wav) = self.wav.take_if(|wav| wav.has_overflowed()) {
            self.failures.note(wav.finish());
        }
        self.failures.check()
    }

    /// Moves everything over to a session that takes the place of the first. The window sees to the sound.
    #[cfg(feature = "window")]
    pub fn attach(&mut self, session: &mut Session) {
        if !self.transcripts.is_empty() {
            session.record_transcript(Style::Plain);
        }
        session.machine_mut().collect_printed(self.printer.is_some());
        if self.screenshot.is_some() {
            session.prepare_screenshot();
        }
        if self.replay.is_some() {
            session.start_recording();
        }
        self.watch(session.machine_mut());
        self.line.iter().for_each(|line| line.attach(session));
    }

    /// Watches afresh a machine that may have other ROMs.
    #[cfg(feature = "window")]
    pub fn watch(&mut self, machine: &mut beeblift_machine::Machine) {
        self.stray_jumps = StrayJumpWatch::begin(machine);
    }

    #[cfg(feature = "window")]
    pub fn records_sound(&self) -> bool {
        self.wav.is_some()
    }

    /// The most cycles that may pass between calls of [`Self::collect`].
    pub fn longest_slice(&self) -> Cycle {
        self.line.as_ref().map_or(NEVER, Line::longest_slice)
    }

    /// Lets what is printed next start a line.
    pub fn end_line(&mut self) -> Result<()> {
        if std::mem::take(&mut self.is_mid_line) { print("\n") } else { Ok(()) }
    }

    pub fn uses_stdout(&self) -> bool {
        self.line.as_ref().is_some_and(Line::uses_stdout)
            || self.state.iter().chain(&self.replay).any(Sink::is_stdout)
            || self
                .transcripts
                .iter()
                .chain(&self.printer)
                .chain(&self.screenshot)
                .chain(&self.ram)
                .chain(&self.json)
                .any(Sink::is_stdout)
    }

    /// Writes all that belongs to the stop, and says whether every output is complete.
    pub fn finish(mut self, session: &mut Session, engine: Engine, ending: Ending) -> Result<bool> {
        let host_seconds = self.began.elapsed().as_secs_f64();
        let collected = self.collect(session);
        let failures = &mut self.failures;
        failures.note(collected);
        if let Some(line) = &self.line {
            failures.note(line.flush());
            self.is_mid_line |= line.leaves_stdout_mid_line();
        }
        // The JSON, or the shell's prompt, gets a line of its own.
        if self.is_mid_line && (self.json.as_ref().is_some_and(Sink::is_stdout) || io::stdout().is_terminal()) {
            failures.note(print("\n"));
        }
        // An old file must not pass for the output of a run that had none.
        for sink in self.transcripts.iter_mut().chain(&mut self.printer) {
            failures.note(sink.write(&[]));
        }
        if let Some(sink) = &mut self.state {
            failures.note(sink.write(&session.save_state()));
        }
        if let Some(sink) = &mut self.replay
            && let Some(file) = session.recording()
        {
            failures.note(sink.write(&file));
        }
        if let Some(wav) = self.wav {
            failures.note(wav.finish());
        }
        if let Some(sink) = &mut self.ram {
            // A Model A's appears twice, as it does to the processor.
            let ram = session.machine().ram();
            failures.note(sink.write(&ram.repeat(DUMPED_RAM / ram.len())));
        }
        if let Some(sink) = &mut self.json {
            failures.note(sink.write_json(&summarise(session, engine, ending, self.first_cycle, host_seconds)));
        }
        if let Some(sink) = &mut self.screenshot {
            let frame = session.screenshot().context("no screenshot: the run ended before the first whole frame");
            failures.note(frame.and_then(|frame| sink.write(&encode_png(&frame)?)));
        }
        if let Some(line) = &self.line {
            failures.note(line.verdict());
        }
        failures.check().map(|()| !failures.has_reported)
    }
}

fn summarise(session: &Session, engine: Engine, ending: Ending, first_cycle: Cycle, host_seconds: f64) -> Summary {
    let cycles = session.machine().cycles();
    let seconds = values::as_seconds(cycles);
    Summary {
        jit: session.machine().jit_statistics(),
        cycles,
        seconds,
        host_seconds,
        speed: values::as_seconds(cycles.saturating_sub(first_cycle)) / host_seconds.max(f64::EPSILON),
        engine: match engine {
            Engine::Jit => "jit",
            Engine::Interpreter => "interpreter",
        },
        machine: Identity::of(&session.machine().config().firmware),
        stopped_by: ending.name(),
        pc: format!("{:04X}", session.machine().registers().pc),
        state_hash: state_hash(session),
    }
}

/// The hash as text, since JSON's numbers cannot hold it.
pub fn state_hash(session: &Session) -> String {
    format!("{:016x}", session.machine().state_hash())
}

pub fn encode_png(frame: &Frame) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, frame.width.try_into()?, frame.height.try_into()?);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&frame.rgba)?;
    writer.finish()?;
    Ok(bytes)
}
