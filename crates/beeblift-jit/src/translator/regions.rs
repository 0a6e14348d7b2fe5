//! Keeps Cranelift fed with the hottest code, and installs what it makes.

use beeblift_6502::{Core, Devices};

use super::Translator;
use crate::compiler::{Done, Job};
use crate::discover::find_region;
use crate::host::Code;
use crate::profile::{Location, Marks};
use crate::region::{Node, Target};
use crate::registry::Tier;
use crate::{JitError, Optimisations};

/// A region is found as late as can be, with the most known about it, but the compiler must not run dry.
const MAX_QUEUED_JOBS: usize = 3;
/// Code that some region already holds only gains another way in, which is worth less.
const COVERED_PENALTY: u64 = 8;

impl<D: Devices> Translator<D> {
    /// Gets a region for a place, from the cache or in time from Cranelift, if it is hot enough.
    pub(super) fn consider_region(&mut self, core: &mut Core, entry: Location) -> Result<(), JitError> {
        let busy = Marks::ENTRY | Marks::PENDING | Marks::CANDIDATE;
        if self.has_failed
            || !self.policy.allows(Optimisations::REGIONS)
            || self.registry.profile.has(entry.place, busy)
        {
            return Ok(());
        }
        let step = self.policy.heat_step;
        let inherited = self.reuse.as_mut().map_or(0, |reuse| reuse.note_heat(core, entry, step));
        if self.is_hot(core, entry, inherited) && !self.look_in_cache(core, entry)? {
            self.nominate(entry);
        }
        Ok(())
    }

    fn is_hot(&self, core: &Core, entry: Location, inherited: u32) -> bool {
        let site = &self.registry.profile.sites[entry.place];
        let is_covered = site.holders > 0 && !self.policy.is_forced;
        // What was inherited may be from before a region covered it.
        let (inherited, penalty) = if is_covered { (inherited / 4, COVERED_PENALTY) } else { (inherited, 1) };
        self.policy.forecast(site.heat, inherited, core.now()) >> site.lost_regions
            >= u64::from(self.policy.hot) * penalty
    }

    /// Asks for a region at a waiting loop, however cold it is.
    pub fn request_region(&mut self, core: &mut Core, devices: &D, entry: Location) {
        if !self.has_failed && !self.registry.profile.has(entry.place, Marks::ENTRY | Marks::PENDING) {
            let site = &mut self.registry.profile.sites[entry.place];
            site.heat = site.heat.max(self.policy.hot);
            self.nominate(entry);
            self.serve(core, devices);
        }
    }

    pub(super) fn nominate(&mut self, entry: Location) {
        if self.registry.profile.learn(entry.place, Marks::CANDIDATE) {
            self.candidates.push(entry);
        }
    }

    /// The hottest candidate that no other region has made needless meanwhile.
    fn take_hottest(&mut self) -> Option<Location> {
        let profile = &mut self.registry.profile;
        loop {
            // A region that is to be replaced comes first. The first of equals is the one that the others follow from.
            let urgency = |index: &usize| {
                let place = self.candidates[*index].place;
                (profile.has(place, Marks::ENTRY), profile.sites[place].heat)
            };
            let entry = self.candidates.remove((0..self.candidates.len()).rev().max_by_key(urgency)?);
            profile.unmark(entry.place, Marks::CANDIDATE);
            let site = &profile.sites[entry.place];
            let is_needed = profile.has(entry.place, Marks::ENTRY) || site.holders == 0 || site.heat > 1;
            if is_needed && !profile.has(entry.place, Marks::PENDING) {
                return Some(entry);
            }
        }
    }

    pub(super) fn keep_compiler_busy(&mut self, core: &mut Core, devices: &D) -> Result<(), JitError> {
        loop {
            self.install_regions(core)?;
            if self.compiler.outstanding() >= MAX_QUEUED_JOBS {
                return Ok(());
            }
            let Some(entry) = self.take_hottest() else { return Ok(()) };
            self.submit(core, devices, entry);
        }
    }

    fn submit(&mut self, core: &mut Core, devices: &D, entry: Location) {
        self.registry.review_stale(&core.memory, entry.place);
        let profile = &mut self.registry.profile;
        let hot_edge = self.policy.hot_edge(profile.sites[entry.place].heat);
        let Some((region, sources)) = find_region(core, devices, profile, &self.layout, entry, hot_edge) else {
            let site = &mut profile.sites[entry.place];
            (site.heat, site.lost_regions) = (1, (site.lost_regions + 1).min(20));
            return;
        };
        tracing::debug!("compiling {} instructions from &{:04X}", region.nodes.len(), entry.pc);
        self.statistics.compiles += 1;
        self.statistics.compiled_instructions += region.nodes.len() as u64;
        // Wherever it leaves to may need a region too.
        for target in region.nodes.iter().flat_map(Node::targets).flatten() {
            if let Target::Region { place: Some(place), .. } = target {
                self.registry.count_arrivals_at(&mut core.memory, place);
            }
        }
        let id = self.registry.add(&mut core.memory, Tier::Pending, entry, sources);
        self.compiler.submit(Job { id, region });
    }

    fn install_regions(&mut self, core: &mut Core) -> Result<(), JitError> {
        let mut ready: Vec<(Location, Done)> = Vec::new();
        while let Some(outcome) = self.compiler.take_outcome() {
            let done = outcome?;
            self.statistics.compile_microseconds += done.took.as_micros() as u64;
            self.statistics.code_bytes += done.code.len() as u64;
            if let Some((entry, _)) = self.registry.wanted(done.id) {
                ready.push((entry, done));
            }
        }
        if ready.is_empty() {
            return Ok(());
        }
        let batch: Vec<Code<'_>> =
            ready.iter().map(|(entry, done)| Code { kind: "region", pc: entry.pc, bytes: &done.code }).collect();
        let starts = self.place_code(&mut core.memory, &batch)?.unwrap_or_default();
        for ((entry, Done { id, code, .. }), start) in ready.into_iter().zip(starts) {
            let sources = self.registry.wanted(id).map(|(_, sources)| sources);
            let cached =
                self.reuse.as_mut().zip(sources).and_then(|(reuse, sources)| reuse.keep(core, entry, sources, code));
            self.registry.install(&mut core.memory, id, start, cached);
        }
        Ok(())
    }
}
