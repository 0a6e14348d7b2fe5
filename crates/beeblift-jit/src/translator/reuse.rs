//! One recompiler's use of the cache: its keys, and installing what is found.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use beeblift_6502::{Core, Devices, Mode, Operation, PLACES};
use rustc_hash::FxHashMap;
use twox_hash::XxHash3_64;

use super::Translator;
use crate::cache::{CachedRegion, Hint, Key};
use crate::host::Code;
use crate::profile::{Location, Marks, Profile};
use crate::region::Layout;
use crate::registry::Tier;
use crate::source::Source;
use crate::{CodeCache, JitError, Optimisations};

/// A key is made from this many opcodes. Operands are left out, since programs patch them.
const KEY_OPCODES: usize = 6;

/// The shape of a waiting loop: the cycles and the arrivals of a pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wait {
    pub period: u16,
    pub arrivals: u16,
}

pub struct Reuse {
    cache: CodeCache,
    /// A hash of all that code rests on apart from its bytes, or `None` while that is not worth keeping.
    environment: Option<u64>,
    /// What this run has learnt, for the cache to have at the end.
    learnt: FxHashMap<Key, Hint>,
}

impl Reuse {
    pub fn new(cache: CodeCache) -> Self {
        Self { cache, environment: None, learnt: FxHashMap::default() }
    }

    pub fn enter_environment(&mut self, core: &Core, devices: &dyn Devices, layout: &Layout, profile: &mut Profile) {
        let is_instrumented = core.is_tracing() || core.memory.has_data_traps();
        self.environment = (!is_instrumented).then(|| {
            let mut hasher = XxHash3_64::new();
            let ports: Vec<u8> = layout.io.clone().map(|address| devices.port(address as u16)).collect();
            core.memory.hash_layout(&mut hasher);
            (core.variant(), core.fence.unbreached(), ports, layout, size_of_val(devices)).hash(&mut hasher);
            hasher.finish()
        });
        self.cache.copy_addresses(&mut profile.cached);
    }

    fn key(&self, core: &Core, entry: Location) -> Option<Key> {
        let mut opcodes = [0; KEY_OPCODES + 2];
        let mut place = entry.place;
        for code in &mut opcodes[..KEY_OPCODES] {
            *code = core.memory.bytes()[place % PLACES];
            let opcode = core.variant().opcode(*code);
            // What follows may be data.
            let ends = matches!(opcode.operation, Operation::Jmp | Operation::Jsr | Operation::Rts | Operation::Rti);
            if ends || opcode.mode == Mode::Relative {
                break;
            }
            place += usize::from(opcode.mode.length());
        }
        let words = [self.environment?, entry.place as u64, u64::from_le_bytes(opcodes)];
        Some(Key::new(entry.pc, XxHash3_64::oneshot(bytemuck::bytes_of(&words))))
    }

    /// Adds to the heat of this run, and returns that of earlier ones.
    pub fn note_heat(&mut self, core: &Core, entry: Location, heat: u32) -> u32 {
        let Some(key) = self.key(core, entry) else { return 0 };
        let hint = self.learnt.entry(key).or_default();
        hint.heat = hint.heat.saturating_add(heat);
        self.cache.hint(key).heat
    }

    /// Offers the cache a region that has just been compiled.
    pub fn keep(
        &mut self,
        core: &Core,
        entry: Location,
        sources: &[Source],
        code: Vec<u8>,
    ) -> Option<Arc<CachedRegion>> {
        let region = CachedRegion::new(self.key(core, entry)?, self.environment?, entry.place, sources.to_vec(), code);
        Some(self.cache.insert(region))
    }
}

impl Drop for Reuse {
    fn drop(&mut self) {
        self.cache.add_hints(self.learnt.drain());
    }
}

impl<D: Devices> Translator<D> {
    /// Tells the cache that a waiting loop starts here.
    pub fn note_wait(&mut self, core: &Core, head: Location, wait: Wait) {
        if let Some(reuse) = &mut self.reuse
            && let Some(key) = reuse.key(core, head)
        {
            reuse.learnt.entry(key).or_default().wait = wait;
        }
    }

    /// Installs a region that was compiled before from the same bytes, and says whether there was one.
    pub(super) fn look_in_cache(&mut self, core: &mut Core, entry: Location) -> Result<bool, JitError> {
        let profile = &mut self.registry.profile;
        let Some(reuse) = self.reuse.as_ref().filter(|_| !profile.has(entry.place, Marks::ENTRY | Marks::PENDING))
        else {
            return Ok(false);
        };
        let Some((key, environment)) = reuse.key(core, entry).zip(reuse.environment) else { return Ok(false) };
        let wait = reuse.cache.hint(key).wait;
        if wait != Wait::default() && profile.sites[entry.place].heat <= self.policy.warm {
            self.known_waits.push((entry, wait));
        }
        let fits = |source: &Source| {
            let at = source.at();
            source.matches(&core.memory)
                && !core.memory.is_trap(at.pc)
                && (at == entry || !profile.has(at.place, Marks::IDLE))
                && !source.assumptions().any(|(place, _)| profile.has(place, Marks::PATCHED))
        };
        let is_usable =
            |region: &CachedRegion| region.is_for(environment, entry.place) && region.sources.iter().all(fits);
        let Some(region) = reuse.cache.find(key, is_usable).filter(|_| self.policy.allows(Optimisations::REGIONS))
        else {
            return Ok(false);
        };
        for source in &region.sources {
            source.teach(profile);
        }
        let code = Code { kind: "region", pc: entry.pc, bytes: &region.code };
        if let Some(starts) = self.place_code(&mut core.memory, &[code])? {
            let id = self.registry.add(&mut core.memory, Tier::Pending, entry, region.sources.clone());
            self.registry.install(&mut core.memory, id, starts[0], Some(region));
            self.tiers.cached_regions += 1;
        }
        Ok(true)
    }
}
