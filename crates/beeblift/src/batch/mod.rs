//! `beeblift batch`: many images on all cores, with a verdict and a screenshot for each.

mod find;
mod page;
mod trial;
mod verdict;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use beeblift_machine::Cycle;
use beeblift_machine::session::Press;
use clap::Args;

use self::trial::{Report, Rig};
use self::verdict::Verdict;
use crate::args::RomFolder;
use crate::fitting::FittingArgs;
use crate::interrupt::Interrupt;
use crate::recompiler::RecompilerArgs;
use crate::sink::{Format, Sinks};
use crate::values::{self, SidewaysRom};
use crate::{Status, show_progress, tell, usage_error};

const BAR_WIDTH: usize = 30;

#[derive(Args)]
pub struct BatchArgs {
    /// Discs, tapes, listings and archives of them, and folders to search at any depth
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Emulated seconds for each image, beyond the time that a tape takes to load
    #[arg(long, value_name = "S", default_value = "30", value_parser = values::duration)]
    seconds: Cycle,
    /// How many images to run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Write a line of JSON for each image here
    #[arg(long, value_name = "FILE|-", default_value = "-", value_parser = values::output)]
    json: PathBuf,
    /// Write one self-contained page of screenshots and verdicts
    #[arg(long, value_name = "FILE", value_parser = values::output)]
    html: Option<PathBuf>,
    #[command(flatten)]
    fitting: FittingArgs,
    #[command(flatten)]
    folder: RomFolder,
    /// Fit a sideways ROM in bank 0 to 15; repeatable
    #[arg(long, value_name = "BANK:FILE", value_parser = values::sideways_rom)]
    rom: Vec<SidewaysRom>,
    /// Hold a key on every machine for HOLD seconds, default 0.1; repeatable
    #[arg(long, value_name = "KEY@SECONDS[+HOLD]", allow_hyphen_values = true, value_parser = values::press)]
    press: Vec<Press>,
    /// Use the interpreter in place of the JIT; results are identical
    #[arg(long)]
    interpreter: bool,
    #[command(flatten)]
    recompiler: RecompilerArgs,
    /// Accepted so that a run's flags can be reused; a batch never has a window
    #[arg(long, hide = true)]
    headless: bool,
}

pub fn run(args: &BatchArgs) -> Result<Status> {
    if args.html.as_ref() == Some(&args.json) {
        usage_error("--html and --json lead to the same place");
    }
    let rig = Rig::new(args)?;
    let found = find::search(&args.paths);
    ensure!(!found.files.is_empty(), "no discs, tapes, listings or archives were found");
    let roms = args.rom.iter().map(|rom| rom.path.as_path());
    let mut sinks = Sinks::sparing(found.files.iter().map(find::File::path).chain(roms));
    let mut lines = sinks.open("--json", &args.json, Format::Other)?;
    let mut html = args.html.as_deref().map(|path| sinks.open("--html", path, Format::Other)).transpose()?;
    let (interrupt, began) = (Interrupt::catch()?, Instant::now());

    let mut reports = Vec::new();
    let outcome = run_all(&found.files, &rig, args.jobs, &interrupt, |file, report| {
        show_progress("");
        let written = lines.write_json(&report);
        show_progress(bar(file + 1, found.files.len(), began));
        reports.push(report);
        written
    });
    show_progress("");
    // Ctrl-C may have come with the loss of the terminal.
    if let Some(sink) = html.as_mut().filter(|_| !reports.is_empty() && (outcome.is_ok() || interrupt.has_come())) {
        sink.write(page::render(&reports, &rig).as_bytes())?;
    }
    outcome?;
    let counts: Vec<_> = tally(&reports).map(|(verdict, count)| format!("{count} {}", verdict.name())).collect();
    let others = if found.others == 0 { String::new() } else { format!("; other files passed over: {}", found.others) };
    tell(format_args!("{} in {:.1} s{others}", counts.join(", "), began.elapsed().as_secs_f64()));
    Ok(match interrupt.has_come() {
        true => Status::Interrupted,
        false if args.paths.iter().all(|path| path.exists()) => Status::Done,
        false => Status::Failed,
    })
}

/// Runs every image, and delivers the reports in order, each with the index of its file.
fn run_all(
    files: &[find::File],
    rig: &Rig,
    jobs: Option<NonZeroUsize>,
    interrupt: &Interrupt,
    mut deliver: impl FnMut(usize, Report) -> Result<()>,
) -> Result<()> {
    // Files are unpacked as they are reached, and the members of one archive are shared among the workers.
    let images = files.iter().enumerate().flat_map(|(at, file)| file.images().into_iter().map(move |one| (at, one)));
    let queue = Mutex::new(images.enumerate());
    let take = || queue.lock().ok()?.next();
    let jobs = jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);

    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..jobs {
            let sender = sender.clone();
            let work = move || {
                while let Some((number, (file, image))) = take()
                    && let Some(report) = rig.try_image(image, interrupt)
                    && sender.send((number, (file, report))).is_ok()
                {}
            };
            thread::Builder::new().spawn_scoped(scope, work).context("cannot start a thread; try fewer --jobs")?;
        }
        drop(sender);

        let (mut early, mut next) = (BTreeMap::new(), 0_usize);
        for (number, finished) in receiver {
            early.insert(number, finished);
            while let Some((file, report)) = early.remove(&next) {
                deliver(file, report)?;
                next += 1;
            }
        }
        // Ctrl-C leaves gaps.
        early.into_values().try_for_each(|(file, report)| deliver(file, report))
    })
}

/// Even a fault in the emulator must not cost the rest of a long batch.
fn catch_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(anyhow!("beeblift failed on it: please report this ({})", cause.unwrap_or("no cause was given")))
    })
}

/// The verdicts that were given, and how often.
fn tally(reports: &[Report]) -> impl Iterator<Item = (Verdict, usize)> {
    let count = |verdict| (verdict, reports.iter().filter(|report| report.verdict == verdict).count());
    Verdict::ALL.into_iter().map(count).filter(|&(_, count)| count > 0)
}

fn bar(done: usize, total: usize, began: Instant) -> String {
    let left = began.elapsed().as_secs_f64() * (total - done) as f64 / done as f64;
    format!("[{:BAR_WIDTH$}] {done}/{total} files, {left:.0} s left", "#".repeat(BAR_WIDTH * done / total))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_that_gives_its_cause() {
        let port = std::hint::black_box(7);
        let errors = [catch_panic::<()>(|| panic!("plain")), catch_panic(|| panic!("port {port}"))];
        let expected = ["plain", "port 7"].map(|cause| format!("beeblift failed on it: please report this ({cause})"));
        assert_eq!(errors.map(|error| error.unwrap_err().to_string()), expected);
    }
}
