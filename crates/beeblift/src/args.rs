//! The commands and their flags.

use std::path::{Path, PathBuf};

use beeblift_machine::session::{Movement, Press, Until};
use beeblift_machine::{CYCLES_PER_SECOND, Cycle};
use clap::{Args, Parser, Subcommand};

use crate::batch::BatchArgs;
use crate::debug::DebugArgs;
use crate::disc::DiscCommand;
use crate::fitting::FittingArgs;
use crate::media::Source;
use crate::ports::SerialArgs;
use crate::profile::ProfileArgs;
use crate::recompiler::RecompilerArgs;
use crate::sink::Sinks;
use crate::values::{self, SidewaysRom, Speed};
use crate::writes::Policy;

/// The time limit of an `--until` flag.
const DEFAULT_LIMIT: Cycle = 600 * CYCLES_PER_SECOND;

const EXAMPLES: &str = r#"Examples:
  beeblift demo                      Play the built-in game, which needs no ROMs
  beeblift roms import roms.zip      Keep Acorn's ROMs for later runs
  beeblift elite.ssd                 Play a disc
  beeblift pop.ssd --model master    Play one on a Master 128, with Acorn's ROMs
  beeblift batch discs --html report.html
  beeblift elite.ssd --headless --seconds 20 --screenshot elite.png
  beeblift --headless --type 'PRINT 6*7\n' --until-prompt --transcript -

Times are emulated time from power-on. Addresses are hexadecimal: 0E00, &E00, $e00 or 0xe00.
Exit status: 0 done; 1 a bad file, missing ROMs or a divergence; 2 wrong usage; 3 the time limit came before --until."#;

/// A fast, cycle-exact BBC Micro emulator
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A disc (.ssd, .dsd, .adf, .adl, .hfe), tape (.uef, .csw) or BASIC listing (.bas, .txt, or - for standard input), a zip or gzip of one, or a saved state; it starts by itself
    pub media: Option<PathBuf>,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the built-in game, which needs no ROMs
    Demo(RunArgs),
    /// Measure the throughput of the JIT and the interpreter
    Bench(BenchArgs),
    /// Run both engines in lockstep and report the first divergence
    Verify(VerifyArgs),
    /// Run many images on all cores, and report whether each booted, hung or crashed
    Batch(BatchArgs),
    /// List, extract or add the files on a DFS disc, or make one
    #[command(subcommand)]
    Disc(DiscCommand),
    /// List or import Acorn's ROM images
    #[command(subcommand)]
    Roms(RomsCommand),
    /// Write a script that completes commands and flags in a shell
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

#[derive(Subcommand)]
pub enum RomsCommand {
    /// Show the known ROM images and where each was found
    List(RomFolder),
    /// Find known ROM images by hash, and keep copies for later runs
    Import {
        /// A folder, a zip, a tgz or one image
        path: PathBuf,
    },
}

#[derive(Args)]
pub struct RunArgs {
    /// Use the interpreter in place of the JIT; results are identical
    #[arg(long)]
    pub interpreter: bool,
    /// Multiple of real speed [default: 1 in a window, max headless]
    #[arg(long, value_name = "N|max", value_parser = values::speed)]
    pub speed: Option<Speed>,
    /// In a window, keep to --speed while a tape loads
    #[arg(long)]
    pub no_fast_tape: bool,
    /// In a window, go at maximum speed while a disc is read or written
    #[arg(long)]
    pub fast_disc: bool,
    /// No window and no sound device; with no stop flag, a terminal on standard input and output
    #[arg(long, default_value_if("debug", "true", "true"))]
    pub headless: bool,
    #[command(flatten)]
    pub setup: SetupArgs,
    #[command(flatten)]
    pub stop: StopArgs,
    #[command(flatten)]
    pub outputs: OutputArgs,
    #[command(flatten)]
    pub serial: SerialArgs,
    #[command(flatten)]
    pub debug: DebugArgs,
    #[command(flatten)]
    pub profile: ProfileArgs,
}

impl RunArgs {
    /// The way to the outputs of a run of `source`, which spares every file that it reads.
    pub fn sinks(&self, source: &Source) -> Sinks {
        let own = self.debug.symbols.iter().chain(&self.serial.serial_in).map(PathBuf::as_path);
        let media = if let Source::File(path) = source { Some(path.as_path()) } else { None };
        Sinks::sparing(self.setup.inputs().chain(own).chain(media))
    }
}

#[derive(Args)]
pub struct VerifyArgs {
    /// A disc, a tape, a listing, a saved state or the name of a built-in workload, such as demo
    pub media: Option<PathBuf>,
    /// Compare the engines every N cycles
    // A prime, so that comparisons do not keep falling on the same point of a frame.
    #[arg(long, value_name = "N", default_value_t = 50_021, value_parser = clap::value_parser!(u64).range(1..))]
    pub interval: Cycle,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Args)]
pub struct BenchArgs {
    /// Discs, tapes, listings or names of built-in workloads [default: all the built-in workloads]
    pub media: Vec<PathBuf>,
    /// Emulated seconds in each run
    #[arg(long, value_name = "S", default_value = "120", value_parser = values::duration)]
    pub seconds: Cycle,
    /// Runs on each engine, of which the median counts
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    pub runs: u16,
    /// Write the results as JSON; on standard output it replaces the table
    #[arg(long, value_name = "FILE|-", num_args = 0..=1, default_missing_value = "-", value_parser = values::output)]
    pub json: Option<PathBuf>,
    /// Accepted so that a run's flags can be reused; a benchmark never has a window
    #[arg(long, hide = true)]
    pub headless: bool,
    #[command(flatten)]
    pub setup: SetupArgs,
}

#[derive(Args)]
pub struct RomFolder {
    /// Also look here, at any depth and by hash, for Acorn's ROMs
    #[arg(long, value_name = "DIR", env = "BEEBLIFT_ROM_DIR", value_parser = values::any_path)]
    pub rom_dir: Option<PathBuf>,
}

/// What the machine is made of, and the input that it is given.
#[derive(Args)]
#[command(next_help_heading = "Machine and input")]
pub struct SetupArgs {
    #[command(flatten)]
    pub fitting: FittingArgs,
    /// Run this 16 KiB image as the operating system, with no sideways ROMs but those of --rom
    #[arg(long, value_name = "FILE", conflicts_with = "firmware")]
    pub os: Option<PathBuf>,
    #[command(flatten)]
    pub folder: RomFolder,
    /// Fit a sideways ROM in bank 0 to 15; repeatable
    #[arg(long, value_name = "BANK:FILE", value_parser = values::sideways_rom)]
    pub rom: Vec<SidewaysRom>,
    /// Put a disc in drive 0 without starting it
    #[arg(long, value_name = "FILE")]
    pub disc: Option<PathBuf>,
    /// Put a disc in drive 1
    #[arg(long, value_name = "FILE")]
    pub disc1: Option<PathBuf>,
    /// Put a tape in the cassette deck without starting it
    #[arg(long, value_name = "FILE")]
    pub tape: Option<PathBuf>,
    /// Put a tape in the deck to record on; the file is made, or added to
    #[arg(long, value_name = "FILE.uef", conflicts_with = "tape")]
    pub record_tape: Option<PathBuf>,
    /// Choose from an archive by name or number; give two for drives 0 and 1
    #[arg(long, value_name = "NAME|N")]
    pub member: Vec<String>,
    /// Where writes to discs and tapes go [default: keep in a window, discard headless]
    #[arg(long, value_enum, value_name = "WHERE")]
    pub writes: Option<Policy>,
    /// Have the JIT run waiting loops and delays in full, to measure its raw speed; results are identical
    #[arg(long)]
    pub no_skip: bool,
    #[command(flatten)]
    pub recompiler: RecompilerArgs,
    /// Insert or load MEDIA without starting it
    #[arg(long)]
    pub no_boot: bool,
    /// Type this as the machine asks for input; \n is RETURN; repeatable
    #[arg(long = "type", value_name = "TEXT", allow_hyphen_values = true, value_parser = values::typed_text)]
    pub typed: Vec<String>,
    /// Hold a key (SPACE, RETURN, Z, 1, F0, BREAK, FIRE1, ...) for HOLD seconds, default 0.1; repeatable
    #[arg(long, value_name = "KEY@SECONDS[+HOLD]", allow_hyphen_values = true, value_parser = values::press)]
    pub press: Vec<Press>,
    /// Move a joystick: set ADVAL channel 1 to 4 to a level from 0 to 65535; repeatable
    #[arg(long, value_name = "CHANNEL=LEVEL[@SECONDS]", value_parser = values::movement)]
    pub analogue: Vec<Movement>,
    /// Play back what --record wrote, with its own media; a key or a --press takes over
    #[arg(long, value_name = "FILE", conflicts_with_all = ["disc", "disc1", "tape", "record_tape"])]
    pub replay: Option<PathBuf>,
}

impl SetupArgs {
    /// The files that these flags name.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let single = [&self.os, &self.disc, &self.disc1, &self.tape, &self.record_tape, &self.replay];
        single.into_iter().flatten().chain(self.rom.iter().map(|rom| &rom.path)).map(PathBuf::as_path)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Stopping")]
pub struct StopArgs {
    /// Stop at this time; with an --until flag it is the time limit, default 600
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    pub seconds: Option<Cycle>,
    /// The same, in 2 MHz cycles
    #[arg(long, value_name = "N")]
    pub cycles: Option<Cycle>,
    /// Stop when the machine waits for a line, with no typed text or *EXEC file left
    #[arg(long)]
    pub until_prompt: bool,
    /// Stop when the transcript holds TEXT
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = values::awaited_text)]
    pub until_text: Option<String>,
    /// Stop when the instruction at ADDRESS is about to run
    #[arg(long, value_name = "ADDRESS", value_parser = values::address)]
    pub until_pc: Option<u16>,
}

impl StopArgs {
    /// Whether there is an `--until` flag, which makes reaching the time a failure.
    pub fn awaits_something(&self) -> bool {
        self.until_prompt || self.until_text.is_some() || self.until_pc.is_some()
    }

    /// The cycle that the run will not go beyond; `None` if there is no stop flag at all.
    pub fn limit(&self) -> Option<Cycle> {
        self.seconds.into_iter().chain(self.cycles).min().or(self.awaits_something().then_some(DEFAULT_LIMIT))
    }

    /// The conditions for a run that starts at `start`. The default time limit counts from there.
    pub fn until_from(&self, start: Cycle) -> Until {
        let delay = if self.seconds.or(self.cycles).is_none() { start } else { 0 };
        Until { cycle: self.limit().map(|limit| limit.saturating_add(delay)), ..self.until() }
    }

    pub fn until(&self) -> Until {
        Until {
            cycle: self.limit(),
            prompt: self.until_prompt,
            key_wait: false,
            text: self.until_text.clone(),
            pc: self.until_pc,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Write the text that reaches the operating system's OSWRCH routine
    #[arg(long, value_name = "FILE|-", value_parser = values::output)]
    pub transcript: Option<PathBuf>,
    /// Write what the parallel printer receives
    #[arg(long, value_name = "FILE|-", value_parser = values::output)]
    pub printer: Option<PathBuf>,
    /// Write the last whole frame
    #[arg(long, value_name = "FILE.png", value_parser = values::output)]
    pub screenshot: Option<PathBuf>,
    /// Write all the sound
    #[arg(long, value_name = "FILE", value_parser = values::output)]
    pub wav: Option<PathBuf>,
    /// Write main RAM at the stop: 32 KiB, or 16 on a Model A
    #[arg(long, value_name = "FILE", value_parser = values::output)]
    pub dump_ram: Option<PathBuf>,
    /// Write the machine and its media at the stop, to be given as MEDIA later
    #[arg(long, value_name = "FILE", value_parser = values::output)]
    pub save_state: Option<PathBuf>,
    /// Write all input, by cycle, for --replay
    #[arg(long, value_name = "FILE", value_parser = values::output)]
    pub record: Option<PathBuf>,
    /// Write one object at the stop: cycles, host_seconds, speed, stopped_by, state_hash and more
    #[arg(long, value_name = "FILE|-", value_parser = values::output)]
    pub json: Option<PathBuf>,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(flags: &str) -> Option<Cycle> {
        Cli::parse_from(["beeblift"].into_iter().chain(flags.split_whitespace())).run.stop.limit()
    }

    #[test]
    fn the_limit_is_the_earliest_time_given_or_else_the_default_for_until() {
        assert_eq!(limit(""), None);
        assert_eq!(limit("--seconds 2 --cycles 100"), Some(100));
        assert_eq!(limit("--until-prompt"), Some(1_200_000_000));
        assert_eq!(limit("--until-pc E00 --seconds 1000"), Some(2_000_000_000));
    }
}
