//! The files that a run writes. All are opened first, so that a bad path does not waste a long run.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use beeblift_machine::session::{Session, Style};
use beeblift_machine::{Cycle, Engine, Frame, NEVER};
use hound::{SampleFormat, WavSpec, WavWriter};
use serde::Serialize;

use crate::args::OutputArgs;
use crate::firmware::{Identity, StrayJumpWatch};
use crate::ports::Line;
use crate::run::Ending;
use crate::states::Destination;
use crate::values;
use crate::writes::Writes;

const DUMPED_RAM: usize = 0x8000;

pub const WAV_FORMAT: WavSpec =
    WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 16, sample_format: SampleFormat::Int };
/// The format counts bytes in 32 bits.
const MOST_WAV_SAMPLES: usize = (u32::MAX as usize - 1024) / 2;

/// A file, or standard output for the name `-`.
pub struct Sink {
    path: PathBuf,
    file: Option<File>,
}

impl Sink {
    pub fn open(path: &Path) -> Result<Self> {
        let file = if path == "-" { None } else { Some(create(path)?) };
        Ok(Self { path: path.to_owned(), file })
    }

    pub fn is_stdout(&self) -> bool {
        self.file.is_none()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match &mut self.file {
            Some(file) => file.write_all(bytes).with_context(|| cannot_write(&self.path)),
            None => print(bytes),
        }
    }

    /// Writes a value as one line of JSON.
    pub fn write_json(&mut self, value: &impl Serialize) -> Result<()> {
        self.write((serde_json::to_string(value)? + "\n").as_bytes())
    }
}

/// Writes to standard output. Unlike `print!`, it does not panic when the reader has gone.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()).context("cannot write to standard output")
}

fn create(path: &Path) -> Result<File> {
    File::create(path).with_context(|| cannot_write(path))
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

struct Wav {
    path: PathBuf,
    writer: WavWriter<BufWriter<File>>,
}

impl Wav {
    fn open(path: &Path) -> Result<Self> {
        ensure!(path != "-", "--wav needs a file, since the length is written last");
        let writer = WavWriter::new(BufWriter::new(create(path)?), WAV_FORMAT).with_context(|| cannot_write(path))?;
        Ok(Self { path: path.to_owned(), writer })
    }

    fn append(&mut self, samples: &[f32]) -> Result<()> {
        let total = self.writer.len() as usize + samples.len();
        ensure!(total <= MOST_WAV_SAMPLES, "{}: a WAV file cannot pass 4 GiB", self.path.display());
        let mut block = self.writer.get_i16_writer(samples.len() as u32);
        samples.iter().for_each(|sample| block.write_sample((sample * f32::from(i16::MAX)).round() as i16));
        block.flush().with_context(|| cannot_write(&self.path))
    }

    fn finish(self) -> Result<()> {
        self.writer.finalize().with_context(|| cannot_write(&self.path))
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
    state: Option<Destination>,
    replay: Option<Destination>,
    first_cycle: Cycle,
    /// Whether standard output stands in the middle of a line.
    is_mid_line: bool,
    began: Instant,
}

impl Outputs {
    /// Opens the files, and has the session gather what they need and no more.
    pub fn open(args: &OutputArgs, is_terminal: bool, session: &mut Session) -> Result<Self> {
        let open = |path: &Option<PathBuf>| path.as_deref().map(Sink::open).transpose();
        let mut transcripts = Vec::from_iter(open(&args.transcript)?);
        if is_terminal && !transcripts.iter().any(Sink::is_stdout) {
            transcripts.push(Sink::open(Path::new("-"))?);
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
            state: args.save_state.as_deref().map(Destination::check).transpose()?,
            replay: args.record.as_deref().map(Destination::check).transpose()?,
            first_cycle: session.machine().cycles(),
            line: None,
            writes: Writes::default(),
            stray_jumps: StrayJumpWatch::begin(session.machine_mut()),
            transcripts,
            printer: open(&args.printer)?,
            wav: args.wav.as_deref().map(Wav::open).transpose()?,
            screenshot: open(&args.screenshot)?,
            ram: open(&args.dump_ram)?,
            json: open(&args.json)?,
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
        if !text.is_empty() {
            for sink in &mut self.transcripts {
                sink.write(text.as_bytes())?;
                if sink.is_stdout() {
                    self.is_mid_line = !text.ends_with('\n');
                }
            }
        }
        let printed = session.machine_mut().take_printed();
        if let (Some(sink), Some(&last)) = (&mut self.printer, printed.last()) {
            sink.write(&printed)?;
            if sink.is_stdout() {
                self.is_mid_line = last != b'\n';
            }
        }
        match &self.line {
            Some(line) => line.pass_on(session)?,
            // A state may have been saved with the cable plugged in.
            None => drop(session.machine_mut().take_serial_output()),
        }
        self.wav.as_mut().map_or(Ok(()), |wav| wav.append(samples))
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
            || self.state.iter().chain(&self.replay).any(Destination::is_stdout)
            || self
                .transcripts
                .iter()
                .chain(&self.printer)
                .chain(&self.screenshot)
                .chain(&self.ram)
                .chain(&self.json)
                .any(Sink::is_stdout)
    }

    /// Writes all that belongs to the stop.
    pub fn finish(mut self, session: &mut Session, engine: Engine, ending: Ending) -> Result<()> {
        let host_seconds = self.began.elapsed().as_secs_f64();
        self.collect(session)?;
        if let Some(line) = &self.line {
            line.flush()?;
            self.is_mid_line |= line.leaves_stdout_mid_line();
        }
        // The JSON, or the shell's prompt, gets a line of its own.
        if self.is_mid_line && (self.json.as_ref().is_some_and(Sink::is_stdout) || io::stdout().is_terminal()) {
            print("\n")?;
        }
        self.state.iter().try_for_each(|destination| destination.write(&session.save_state()))?;
        if let Some(destination) = &self.replay
            && let Some(file) = session.recording()
        {
            destination.write(&file)?;
        }
        self.wav.map_or(Ok(()), Wav::finish)?;
        if let Some(sink) = &mut self.ram {
            // A Model A's appears twice, as it does to the processor.
            let ram = session.machine().ram();
            sink.write(&ram.repeat(DUMPED_RAM / ram.len()))?;
        }
        if let Some(sink) = &mut self.json {
            sink.write_json(&summarise(session, engine, ending, self.first_cycle, host_seconds))?;
        }
        if let Some(sink) = &mut self.screenshot {
            let frame = session.screenshot().context("no screenshot: the run ended before the first whole frame")?;
            sink.write(&encode_png(&frame)?)?;
        }
        self.line.iter().try_for_each(Line::verdict)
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
