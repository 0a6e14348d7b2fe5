//! Moves code up the tiers as it grows hot: from the cache if it is there, else by compiling it.

#[cfg(baseline)]
mod blocks;
mod regions;
mod reuse;
mod side_exits;

use beeblift_6502::{Core, Devices, Fence, Memory};
use rustc_hash::FxHashMap;

use self::reuse::Reuse;
pub use self::reuse::Wait;
use crate::compiler::{Compiler, Target};
use crate::host::{Code, Entry, Host};
use crate::policy::Policy;
use crate::profile::{Location, Marks, Profile};
use crate::region::Layout;
use crate::registry::Registry;
use crate::{CodeCache, JitError, Statistics, TierStatistics};

/// Bounds the bookkeeping, as the code cap bounds the code.
const MAX_RECORDS: usize = 20_000;

pub struct Translator<D> {
    pub registry: Registry<D>,
    pub policy: Policy,
    pub statistics: Statistics,
    pub tiers: TierStatistics,
    /// Waiting loops that the cache knows of, for the idler to take.
    pub known_waits: Vec<(Location, Wait)>,
    layout: Layout,
    /// What `layout` and the keys of the cache were made from.
    environment: Option<(u64, Fence)>,
    #[cfg(baseline)]
    assembler: crate::baseline::Assembler,
    compiler: Compiler,
    reuse: Option<Reuse>,
    /// Entries that are waiting for Cranelift to be free.
    candidates: Vec<Location>,
    side_exits: FxHashMap<usize, u16>,
    /// After an error nothing more is compiled.
    has_failed: bool,
}

impl<D: Devices> Translator<D> {
    pub fn new(policy: Policy, code_cap: usize, cache: Option<CodeCache>) -> Result<Self, JitError> {
        let target = Target::host()?;
        #[cfg(baseline)]
        let stubs =
            if policy.allows(crate::Optimisations::BASELINE) { crate::baseline::stubs() } else { target.stubs() }?;
        #[cfg(not(baseline))]
        let stubs = target.stubs()?;
        Ok(Self {
            registry: Registry::new(Host::new(code_cap, &stubs)?, Profile::new(&policy)?),
            policy,
            statistics: Statistics::default(),
            tiers: TierStatistics::default(),
            known_waits: Vec::new(),
            layout: Layout::default(),
            environment: None,
            #[cfg(baseline)]
            assembler: crate::baseline::Assembler::new(),
            reuse: cache.map(Reuse::new),
            compiler: Compiler::new(target, policy.in_background),
            candidates: Vec::new(),
            side_exits: FxHashMap::default(),
            has_failed: false,
        })
    }

    /// Drops whatever code rests on something that has been changed between runs.
    #[inline]
    pub fn prepare(&mut self, core: &mut Core, devices: &D) {
        if self.environment != Some((core.memory.layout_revision(), core.fence.unbreached())) {
            self.enter_environment(core, devices);
        }
        if core.memory.take_trap_added() {
            self.registry.drop_trapped(&mut core.memory);
        }
    }

    #[cold]
    fn enter_environment(&mut self, core: &mut Core, devices: &D) {
        if self.environment.is_none() {
            self.policy.start = core.now();
        }
        self.environment = Some((core.memory.layout_revision(), core.fence.unbreached()));
        self.layout = Layout::of(&core.memory, devices, self.policy.optimisations);
        self.registry.clear(&mut core.memory);
        if let Some(reuse) = &mut self.reuse {
            reuse.enter_environment(core, devices, &self.layout, &mut self.registry.profile);
        }
    }

    /// Whether [`Translator::serve`] has anything to do.
    #[inline(always)]
    pub fn has_work(&self) -> bool {
        self.registry.profile.wanted.is_some() || self.compiler.has_outcome()
    }

    /// Deals with the place that the interpreter has asked for, and installs the regions that are ready.
    #[cold]
    pub fn serve(&mut self, core: &mut Core, devices: &D) {
        self.registry.drop_changed(&mut core.memory);
        let wanted = self.registry.profile.wanted.take();
        let outcome = wanted.map_or(Ok(()), |entry| self.promote_interpreted(core, devices, entry));
        let outcome = outcome.and_then(|()| self.keep_compiler_busy(core, devices));
        self.survive(&mut core.memory, outcome);
    }

    /// Takes the report that baseline code, or the idler, has counted a step of heat.
    #[cold]
    pub fn add_heat_step(&mut self, core: &mut Core, devices: &D, entry: Location) {
        let site = &mut self.registry.profile.sites[entry.place];
        site.budget = self.policy.heat_step;
        site.heat = site.heat.saturating_add(self.policy.heat_step);
        self.registry.drop_changed(&mut core.memory);
        let outcome = self.consider_region(core, entry).and_then(|()| self.keep_compiler_busy(core, devices));
        self.survive(&mut core.memory, outcome);
    }

    #[cfg_attr(not(baseline), expect(unused_variables))]
    fn promote_interpreted(&mut self, core: &mut Core, devices: &D, entry: Location) -> Result<(), JitError> {
        if self.has_failed {
            self.registry.profile.back_off(entry.place);
            return Ok(());
        }
        let is_warm = self.registry.profile.is_warm(entry.place);
        self.registry.review_stale(&core.memory, entry.place);
        self.look_in_cache(core, entry)?;
        if !is_warm {
            return Ok(());
        }
        #[cfg(baseline)]
        if self.policy.allows(crate::Optimisations::BASELINE) {
            self.compile_blocks(core, devices, entry)?;
            if !self.policy.is_forced {
                return Ok(());
            }
        }
        self.consider_region(core, entry)?;
        if !self.registry.profile.has(entry.place, Marks::BASELINE) && self.registry.profile.is_warm(entry.place) {
            // It must not be asked for again at each arrival.
            let site = &mut self.registry.profile.sites[entry.place];
            site.lost_blocks = (site.lost_blocks + 1).min(20);
        }
        Ok(())
    }

    /// Makes code executable. If there is no room, it drops all code instead and gives `None`.
    fn place_code(&mut self, memory: &mut Memory, batch: &[Code<'_>]) -> Result<Option<Vec<Entry>>, JitError> {
        if self.registry.host.has_room(batch) && self.registry.len() <= MAX_RECORDS {
            return self.registry.host.add(batch).map(Some);
        }
        tracing::debug!("code memory is full: dropping all code");
        self.statistics.flushes += 1;
        self.registry.clear(memory);
        Ok(None)
    }

    fn survive(&mut self, memory: &mut Memory, outcome: Result<(), JitError>) {
        if let Err(error) = outcome {
            debug_assert!(matches!(error, JitError::Memory(_)), "{error}");
            tracing::warn!("{error}; carrying on in the interpreter");
            self.registry.clear(memory);
            self.candidates.clear();
            self.has_failed = true;
        }
    }
}
