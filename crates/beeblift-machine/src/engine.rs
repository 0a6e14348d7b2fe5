//! The choice of what runs 6502 code. The machine runs code only through here.

use beeblift_6502::{Core, Cycle, Devices, Stop, interpret};
use beeblift_jit::{Jit, Options, Statistics, TierStatistics, Tuning};

/// What runs 6502 code. Both give the same state at every cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// The recompiler. On a host that cannot run compiled code, the machine logs a warning and interprets.
    #[default]
    Jit,
    /// The interpreter alone.
    Interpreter,
}

/// An engine, with whatever it keeps between runs.
pub(crate) struct Runner<D> {
    jit: Option<Box<Jit<D>>>,
}

impl<D: Devices> Runner<D> {
    pub fn new(engine: Engine, options: Options, tuning: &Tuning) -> Self {
        let start = || -> Option<Box<Jit<D>>> {
            Jit::tuned(options, tuning.clone())
                .inspect_err(|error| tracing::warn!("{error}; using the interpreter"))
                .ok()
                .map(Box::new)
        };
        Self { jit: if engine == Engine::Jit { start() } else { None } }
    }

    pub fn run_until(&mut self, core: &mut Core, devices: &mut D, until: Cycle) -> Stop {
        match &mut self.jit {
            Some(jit) => jit.run(core, devices, until),
            None => interpret(core, devices, until),
        }
    }

    pub fn expect_end(&mut self, cycle: Cycle) {
        if let Some(jit) = &mut self.jit {
            jit.expect_end(cycle);
        }
    }

    pub fn tier_statistics(&self) -> Option<TierStatistics> {
        self.jit.as_ref().map(|jit| jit.tier_statistics())
    }

    pub fn statistics(&self) -> Option<Statistics> {
        self.jit.as_ref().map(|jit| jit.statistics())
    }
}
