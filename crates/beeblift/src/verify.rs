//! `verify`: the JIT beside the interpreter.

use anyhow::Result;
use beeblift_machine::lockstep::{Lockstep, Outcome};
use beeblift_machine::session::Until;
use beeblift_machine::{CYCLES_PER_SECOND, Cycle, Engine};

use crate::args::VerifyArgs;
use crate::headless::Pacer;
use crate::interrupt::Interrupt;
use crate::media::Source;
use crate::outputs::{self, Outputs};
use crate::ports::{Line, Pace};
use crate::run::{self, Ending};
use crate::setup::Setup;
use crate::values::{self, Speed};
use crate::writes::Policy;
use crate::{Status, show_progress, tell};

/// How long to compare when no flag says.
const DEFAULT_TIME: Cycle = 60 * CYCLES_PER_SECOND;

pub fn run(VerifyArgs { media, interval, run: args }: &VerifyArgs) -> Result<Status> {
    if args.debug.debug {
        crate::usage_error("verify has no debugger; leave out --debug");
    }
    if args.profile.profile.is_some() {
        crate::usage_error("verify does not take --profile");
    }
    let source = media.as_deref().map_or(Source::Nothing, Source::named);
    let setup = Setup::load(&source, &args.setup, Policy::Discard)?;
    let [mut jit, mut interpreter] = [Engine::Jit, Engine::Interpreter].map(|engine| {
        let mut session = setup.start(engine);
        let start = session.machine().cycles();
        let until = args.stop.until_from(start);
        session.stop_when(Until {
            cycle: until.cycle.or(session.end_of_replay()).or(Some(start + DEFAULT_TIME)),
            ..until
        });
        session
    });
    let mut sinks = args.sinks(&source);
    let mut outputs = Outputs::open(&args.outputs, false, &mut jit, &mut sinks)?;
    outputs.writes = setup.media.writes();
    let speed = args.speed.unwrap_or(Speed::Max);
    outputs.line = Line::open(&args.serial, Pace::Headless(speed), &mut jit, &mut sinks)?;
    outputs.line.iter().for_each(|line| line.shadow(&mut interpreter));
    let mut lockstep = Lockstep::new(jit, interpreter, *interval);

    let interrupt = Interrupt::catch()?;
    let pacer = Pacer::new(speed, lockstep.subject());
    let mut divergence = None;
    let mut compare = || loop {
        let end = pacer.end_of_slice(lockstep.subject().machine().cycles(), &outputs);
        let outcome = lockstep.run_until(end).map_err(|error| setup.explain(error.into()))?;
        let now = lockstep.subject().machine().cycles();
        pacer.wait_for(now);
        outputs.collect(lockstep.subject())?;
        match outcome {
            Outcome::Diverged(found) => {
                divergence = Some(found);
                break anyhow::Ok(Ending::Divergence);
            }
            Outcome::Agreed(Some(reason)) => break Ok(Ending::Met(reason)),
            Outcome::Agreed(None) if interrupt.has_come() => break Ok(Ending::Interrupted),
            Outcome::Agreed(None) if outputs.uses_stdout() => {}
            Outcome::Agreed(None) => show_progress(format_args!("{:.0} s alike", values::as_seconds(now))),
        }
    };
    let ending = compare();
    show_progress("");
    // The user's writes are saved even if the run has failed.
    let is_saved = outputs.writes.finish(lockstep.subject().machine(), ending.as_ref().ok().copied());
    let ending = ending?;

    let comparisons = lockstep.comparisons();
    let session = lockstep.subject();
    let verdict = divergence.map(|divergence| divergence.to_string()).unwrap_or_else(|| {
        let cycles = session.machine().cycles();
        let (seconds, hash) = (values::as_seconds(cycles), outputs::state_hash(session));
        format!("no divergence in {seconds:.2} s ({cycles} cycles, {comparisons} comparisons); state_hash {hash}")
    });
    // Standard output is left to a flag that asked for it.
    let told = if outputs.uses_stdout() {
        tell(verdict);
        Ok(())
    } else {
        outputs::print(verdict + "\n")
    };
    let is_complete = outputs.finish(session, Engine::Jit, ending)?;
    told?;
    Ok(if is_saved && is_complete { run::conclude(session, args, ending) } else { Status::Failed })
}
