//! What is worth compiling, given the cores that are free and the time that is left.
//!
//! Code is compiled if what it can expect to save in the rest of the run is more than compiling costs. Heat is measured in arrivals: jumps to a place, and branches that pass it.

use std::sync::LazyLock;

use beeblift_6502::{Cycle, NEVER};

use crate::{Compiling, Optimisations, Options};

/// The heat that repays a template, which costs about as much as interpreting an instruction a hundred times.
const WARM: u32 = 100;
/// The heat that repays Cranelift, on a core of its own and on the machine's.
const HOT: [u32; 2] = [1 << 17, 1 << 21];
/// The same where the alternative is the interpreter.
const HOT_WITHOUT_BASELINE: [u32; 2] = [256, 32_768];
/// Baseline code reports this many arrivals at a time.
const HEAT_STEP: u32 = 8_192;
/// Code that has run on an earlier machine is likely to run on many more, so this much heat from those is enough.
const HOT_IF_INHERITED: u32 = 8_192;
/// The future is taken to hold no more than this many times the arrivals of the past.
const MAX_EXTRAPOLATION: f64 = 64.0;
/// The same if nobody has said when the run ends.
const OPEN_ENDED_EXTRAPOLATION: f64 = 4.0;
/// A run begins with loading, which says little about the rest. It counts as at least this many cycles.
const MIN_ELAPSED: Cycle = 20_000_000;
/// A side of a branch joins a region if it is taken once in this many arrivals at the entry.
const EDGE_RARITY: [u32; 2] = [1_024, 64];

static HAS_SECOND_CORE: LazyLock<bool> =
    LazyLock::new(|| std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));

#[derive(Clone, Copy)]
pub struct Policy {
    pub optimisations: Optimisations,
    pub in_background: bool,
    pub is_forced: bool,
    /// The heat at which the interpreter hands code on, to whichever tier is next.
    pub warm: u32,
    pub hot: u32,
    pub heat_step: u32,
    edge_rarity: u32,
    inherited_weight: u64,
    /// The cycles at which the work began, and at which it is expected to end.
    pub start: Cycle,
    pub end: Cycle,
}

impl Policy {
    pub fn new(options: Options, mut optimisations: Optimisations) -> Self {
        if !cfg!(baseline) {
            optimisations -= Optimisations::BASELINE;
        }
        if !options.skip_waiting {
            optimisations -= Optimisations::SKIPPING;
        }
        let in_background = options.compiling == Compiling::InBackground && *HAS_SECOND_CORE;
        let column = usize::from(!in_background);
        let (warm, hot, heat_step) = match options.compiling {
            Compiling::Forced { arrivals } => (arrivals.max(1), arrivals.max(1), arrivals.clamp(4, 256)),
            _ if optimisations.contains(Optimisations::BASELINE) => (WARM, HOT[column], HEAT_STEP),
            _ => (HOT_WITHOUT_BASELINE[column], HOT_WITHOUT_BASELINE[column], HEAT_STEP),
        };
        let is_forced = options.compiling.is_forced();
        let edge_rarity = EDGE_RARITY[column];
        let inherited_weight = (hot / HOT_IF_INHERITED).max(1).into();
        Self {
            optimisations,
            in_background,
            is_forced,
            warm,
            hot,
            heat_step,
            edge_rarity,
            inherited_weight,
            start: 0,
            end: NEVER,
        }
    }

    #[inline(always)]
    pub fn allows(&self, optimisation: Optimisations) -> bool {
        self.optimisations.contains(optimisation)
    }

    /// The arrivals that a place can expect, from those of this run and of earlier ones.
    pub fn forecast(&self, heat: u32, inherited: u32, now: Cycle) -> u64 {
        let mut heat = u64::from(heat);
        if !self.is_forced {
            let elapsed = now.saturating_sub(self.start).max(MIN_ELAPSED) as f64;
            let left = if self.end == NEVER {
                OPEN_ENDED_EXTRAPOLATION * elapsed
            } else {
                self.end.saturating_sub(now) as f64
            };
            heat = (heat as f64 * (left / elapsed).min(MAX_EXTRAPOLATION)) as u64;
        }
        heat + self.inherited_weight * u64::from(inherited)
    }

    /// How often a side of a branch must have run to join a region whose entry has this heat.
    pub fn hot_edge(&self, heat: u32) -> u32 {
        if self.is_forced { (self.hot - 1).min(2) } else { (heat.min(self.hot) / self.edge_rarity).max(2) }
    }
}
