//! `bench`: how fast each engine runs the same script.

use std::time::Instant;

use anyhow::{Result, ensure};
use beeblift_machine::{CodeCache, Cycle, Engine, JitStatistics, JitTierStatistics, JitTuning};
use serde::Serialize;

use crate::args::BenchArgs;
use crate::firmware::Identity;
use crate::media::Source;
use crate::setup::Setup;
use crate::sink::{Format, Sink, Sinks};
use crate::writes::Policy;
use crate::{Status, outputs, printable, show_progress, values, workloads};

/// The runs that fill a cache. The first finds what is hot, and the second compiles more of it.
const WARMING_RUNS: usize = 2;

#[derive(Serialize)]
struct Report {
    runs: u16,
    workloads: Vec<Row>,
    geometric_mean: Mean,
}

#[derive(Serialize)]
struct Row {
    name: String,
    #[serde(flatten)]
    machine: Identity,
    cycles: Cycle,
    state_hash: String,
    /// With no cache.
    jit: Throughput,
    /// With the code that earlier runs have left in one.
    jit_warm: Throughput,
    /// The JIT with waiting loops run in full.
    jit_no_skip: Throughput,
    interpreter: Throughput,
    jit_over_interpreter: f64,
    /// Of the last JIT run. `None` if this host cannot run compiled code.
    jit_statistics: Option<JitStatistics>,
    jit_tier_statistics: Option<JitTierStatistics>,
}

#[derive(Serialize)]
struct Mean {
    jit: Throughput,
    jit_warm: Throughput,
    jit_no_skip: Throughput,
    interpreter: Throughput,
    jit_over_interpreter: f64,
}

#[derive(Clone, Copy, Serialize)]
struct Throughput {
    host_seconds: f64,
    /// The clock rate of a 6502 that would keep up.
    mhz: f64,
    /// The multiple of real time.
    speed: f64,
}

impl Throughput {
    fn new(cycles: Cycle, host_seconds: f64) -> Self {
        Self { host_seconds, mhz: cycles as f64 / host_seconds / 1e6, speed: values::as_seconds(cycles) / host_seconds }
    }
}

/// One run from power-on, compiling included.
struct Run {
    cycles: Cycle,
    host_seconds: f64,
    state_hash: String,
    statistics: Option<JitStatistics>,
    tier_statistics: Option<JitTierStatistics>,
}

pub fn run(args: &BenchArgs) -> Result<Status> {
    let sources: Vec<Source> = match args.media.as_slice() {
        [] => workloads::ALL.into_iter().map(Source::BuiltIn).collect(),
        media => media.iter().map(|path| Source::named(path)).collect(),
    };
    let setups =
        sources.iter().map(|source| Setup::load(source, &args.setup, Policy::Discard)).collect::<Result<Vec<_>>>()?;
    let mut sinks = Sinks::sparing(args.setup.inputs().chain(args.media.iter().map(AsRef::as_ref)));
    let mut json = args.json.as_deref().map(|path| sinks.open("--json", path, Format::Other)).transpose()?;

    let rows = sources.iter().zip(&setups).map(|(source, setup)| measure(source.name(), setup, args));
    let rows = rows.collect::<Result<Vec<_>>>();
    show_progress("");
    let rows = rows?;
    let report = Report { runs: args.runs, geometric_mean: mean(&rows, args.seconds), workloads: rows };

    if !json.as_ref().is_some_and(Sink::is_stdout) {
        outputs::print(speed_table(&report) + "\n" + &work_table(&report.workloads))?;
    }
    if let Some(sink) = &mut json {
        sink.write_json(&report)?;
    }
    Ok(Status::Done)
}

fn measure(name: String, setup: &Setup, args: &BenchArgs) -> Result<Row> {
    let [mut jit, mut warm, mut no_skip, mut interpreter]: [Vec<Run>; 4] = Default::default();
    let skips = !args.setup.no_skip;
    let cold = args.setup.recompiler.cold();
    let mut cached = cold.clone();
    cached.cache = Some(CodeCache::in_memory());
    for _ in 0..WARMING_RUNS {
        time(setup, Engine::Jit, skips, &cached, args.seconds)?;
    }
    // Turn and turn about, so that a change in the host's load falls on both.
    for number in 1..=args.runs {
        show_progress(format_args!("{name}: run {number} of {}", args.runs));
        jit.push(time(setup, Engine::Jit, skips, &cold, args.seconds)?);
        warm.push(time(setup, Engine::Jit, skips, &cached, args.seconds)?);
        no_skip.push(time(setup, Engine::Jit, false, &cold, args.seconds)?);
        interpreter.push(time(setup, Engine::Interpreter, false, &cold, args.seconds)?);
    }
    let (cycles, state_hash) = (interpreter[0].cycles, interpreter[0].state_hash.clone());
    let all_alike = jit.iter().chain(&warm).chain(&no_skip).chain(&interpreter).all(|run| run.state_hash == state_hash);
    ensure!(
        all_alike,
        "{}: the engines ended in different states; `beeblift verify` finds where they part",
        printable::line(&name)
    );

    let jit_statistics: Option<JitStatistics> = jit.last().and_then(|run| run.statistics);
    let jit_tier_statistics = jit.last().and_then(|run| run.tier_statistics);
    let [jit, jit_warm, jit_no_skip, interpreter] =
        [jit, warm, no_skip, interpreter].map(|runs| Throughput::new(cycles, median(&runs)));
    let jit_over_interpreter: f64 = jit.speed / interpreter.speed;
    let machine = Identity::of(setup.firmware());
    Ok(Row {
        name,
        machine,
        cycles,
        state_hash,
        jit,
        jit_warm,
        jit_no_skip,
        interpreter,
        jit_over_interpreter,
        jit_statistics,
        jit_tier_statistics,
    })
}

fn time(setup: &Setup, engine: Engine, skip_waiting: bool, tuning: &JitTuning, cycles: Cycle) -> Result<Run> {
    let began = Instant::now();
    let mut session = setup.start_with(engine, skip_waiting, tuning.clone());
    let start: Cycle = if setup.starts_from_state() { session.machine().cycles() } else { 0 };
    session.machine_mut().expect_end(start.saturating_add(cycles));
    session.run_until(start.saturating_add(cycles)).map_err(|error| setup.explain(error.into()))?;
    let host_seconds = began.elapsed().as_secs_f64().max(f64::EPSILON);
    let statistics: Option<JitStatistics> = session.machine().jit_statistics();
    Ok(Run {
        cycles: session.machine().cycles() - start,
        host_seconds,
        state_hash: outputs::state_hash(&session),
        statistics,
        tier_statistics: session.machine().jit_tier_statistics(),
    })
}

fn median(runs: &[Run]) -> f64 {
    let mut times: Vec<f64> = runs.iter().map(|run| run.host_seconds).collect();
    times.sort_by(f64::total_cmp);
    times[(times.len() - 1) / 2].midpoint(times[times.len() / 2])
}

fn mean(rows: &[Row], cycles: Cycle) -> Mean {
    let of = |engine: fn(&Row) -> Throughput| {
        let logarithms: f64 = rows.iter().map(|row| engine(row).host_seconds.ln()).sum();
        Throughput::new(cycles, (logarithms / rows.len() as f64).exp())
    };
    let (jit, interpreter) = (of(|row| row.jit), of(|row| row.interpreter));
    Mean {
        jit,
        jit_warm: of(|row| row.jit_warm),
        jit_no_skip: of(|row| row.jit_no_skip),
        interpreter,
        jit_over_interpreter: jit.speed / interpreter.speed,
    }
}

fn speed_table(report: &Report) -> String {
    let line = |name: &str, [jit, warm, no_skip, interpreter]: [Throughput; 4]| -> Vec<String> {
        let (mhz, times) = (|of: Throughput| format!("{:.0}", of.mhz), |of: Throughput| format!("{:.0}x", of.speed));
        let ratio: String = format!("{:.2}", jit.speed / interpreter.speed);
        vec![
            printable::line(name),
            mhz(jit),
            times(jit),
            times(warm),
            times(no_skip),
            mhz(interpreter),
            times(interpreter),
            ratio,
        ]
    };
    let mut lines: Vec<Vec<String>> = report
        .workloads
        .iter()
        .map(|row| line(&row.name, [row.jit, row.jit_warm, row.jit_no_skip, row.interpreter]))
        .collect();
    if lines.len() > 1 {
        let mean: &Mean = &report.geometric_mean;
        lines.push(line("geometric mean", [mean.jit, mean.jit_warm, mean.jit_no_skip, mean.interpreter]));
    }
    table(
        &[
            "workload",
            "JIT MHz",
            "real time",
            "warm cache",
            "no skipping",
            "interpreter MHz",
            "real time",
            "JIT/interpreter",
        ],
        lines,
    )
}

/// Where the JIT's cycles went, and what it did.
fn work_table(rows: &[Row]) -> String {
    let line = |row: &Row| -> Option<Vec<String>> {
        let work: JitStatistics = row.jit_statistics?;
        let shares = [work.compiled_cycles, work.interpreted_cycles, work.skipped_cycles]
            .map(|cycles| format!("{:.1}%", 100.0 * cycles as f64 / row.cycles as f64));
        let counts = [work.compiles, work.invalidations, work.exits, work.io_calls].map(|count| count.to_string());
        Some([printable::line(&row.name)].into_iter().chain(shares).chain(counts).collect())
    };
    let headings =
        ["workload", "compiled", "interpreted", "skipped", "compiles", "invalidations", "exits", "I/O calls"];
    table(&headings, rows.iter().filter_map(line).collect())
}

/// Lines up columns: the first to the left, the rest to the right.
fn table(headings: &[&str], mut lines: Vec<Vec<String>>) -> String {
    lines.insert(0, headings.iter().map(|&heading| heading.to_owned()).collect());
    let width = |column: usize| -> usize { lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0) };
    let cell = |(column, text): (usize, &String)| -> String {
        if column == 0 { format!("{text:0$}", width(0)) } else { format!("  {text:>0$}", width(column)) }
    };
    lines.iter().map(|line| line.iter().enumerate().map(cell).collect::<String>() + "\n").collect()
}
