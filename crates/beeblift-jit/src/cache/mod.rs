//! Compiled regions that outlive their machine: in memory for the other machines of a process, and on disk for later
//! processes.
//!
//! A region is found by a [`Key`], made from its address and first opcodes, and is used only if every byte that it
//! assumed is there now. So a rebuilt game finds again whatever has not changed or moved. Beside regions there are
//! [`Hint`]s, which only steer what is compiled and skipped, and so can do no harm if they are wrong.

mod files;
mod record;

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use self::files::{Extent, Files, IndexEntry};
pub use self::record::{CachedRegion, Key};
use crate::translator::Wait;

/// The most regions to try for one key, newest first.
const MAX_VERSIONS: usize = 12;
/// The most bytes of regions, and the most keys, to hold in memory.
const MAX_BYTES: usize = 24 << 20;
const MAX_KEYS: usize = 1 << 16;

/// What earlier runs have learnt about a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hint {
    /// Its arrivals while it had no region.
    pub heat: u32,
    /// Zeros, unless a waiting loop starts there.
    pub wait: Wait,
}

enum Version {
    OnDisk(Extent),
    Loaded(Arc<CachedRegion>),
}

#[derive(Default)]
struct Slot {
    hint: Hint,
    /// As the disk has it.
    saved_hint: Hint,
    /// Oldest first.
    versions: Vec<Version>,
}

struct Contents {
    slots: FxHashMap<Key, Slot>,
    /// A bit for each address that a key has.
    addresses: [u64; 0x1_0000 / 64],
    unsaved: Vec<Arc<CachedRegion>>,
    bytes: usize,
    files: Option<Files>,
}

/// Compiled code, to be shared by any number of recompilers through [`crate::Tuning::cache`]. Clones are the same cache.
#[derive(Clone)]
pub struct CodeCache(Arc<Mutex<Contents>>);

impl CodeCache {
    /// A cache that lasts as long as its clones do.
    pub fn in_memory() -> Self {
        Self::with(None)
    }

    /// A cache that also reads this folder, and adds to it at [`Self::save`] or when the last clone is dropped.
    ///
    /// The folder holds machine code that will be run, so only the user should be able to write to it. On Unix, files
    /// that others could have written are not used. Any number of processes may share it. If it is damaged, full,
    /// read-only or from another build, code is compiled again, and that is all.
    pub fn in_folder(folder: impl Into<PathBuf>) -> Self {
        Self::with(Files::new(folder.into()))
    }

    fn with(mut files: Option<Files>) -> Self {
        let index = files.as_mut().map(Files::read_index).unwrap_or_default();
        let slots = FxHashMap::with_capacity_and_hasher(index.len(), Default::default());
        let mut contents = Contents { slots, addresses: [0; _], unsaved: Vec::new(), bytes: 0, files };
        for entry in index {
            let Some(slot) = contents.slot(entry.key) else { break };
            match entry.extent() {
                Some(extent) => slot.add(Version::OnDisk(extent)),
                None => (slot.hint, slot.saved_hint) = (entry.hint(), entry.hint()),
            }
        }
        Self(Arc::new(Mutex::new(contents)))
    }

    /// Writes what is new to the folder, if there is one. Hints arrive only when a recompiler is dropped.
    pub fn save(&self) {
        self.lock().save();
    }

    fn lock(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn copy_addresses(&self, addresses: &mut [u64; 0x1_0000 / 64]) {
        *addresses = self.lock().addresses;
    }

    pub(crate) fn hint(&self, key: Key) -> Hint {
        self.lock().slots.get(&key).map(|slot| slot.hint).unwrap_or_default()
    }

    pub(crate) fn add_hints(&self, hints: impl Iterator<Item = (Key, Hint)>) {
        let mut contents = self.lock();
        for (key, Hint { heat, wait }) in hints {
            if let Some(slot) = contents.slot(key) {
                slot.hint.heat = slot.hint.heat.saturating_add(heat);
                slot.hint.wait = if wait == Wait::default() { slot.hint.wait } else { wait };
            }
        }
    }

    /// The newest region with this key that passes a test.
    pub(crate) fn find(&self, key: Key, is_usable: impl Fn(&CachedRegion) -> bool) -> Option<Arc<CachedRegion>> {
        let Contents { slots, files, bytes, .. } = &mut *self.lock();
        slots.get_mut(&key)?.versions.iter_mut().rev().find_map(|version| {
            let region = match version {
                Version::Loaded(region) => Arc::clone(region),
                Version::OnDisk(extent) => Arc::new(CachedRegion::decode(key, &files.as_mut()?.read(*extent)?)?),
            };
            if matches!(version, Version::OnDisk(_)) && *bytes < MAX_BYTES {
                *bytes += region.size();
                *version = Version::Loaded(Arc::clone(&region));
            }
            (!region.is_withdrawn() && is_usable(&region)).then_some(region)
        })
    }

    pub(crate) fn insert(&self, region: CachedRegion) -> Arc<CachedRegion> {
        let region = Arc::new(region);
        let mut contents = self.lock();
        if contents.bytes < MAX_BYTES
            && let Some(slot) = contents.slot(region.key)
        {
            slot.add(Version::Loaded(Arc::clone(&region)));
            contents.bytes += region.size();
            contents.unsaved.push(Arc::clone(&region));
        }
        region
    }
}

impl Slot {
    fn add(&mut self, version: Version) {
        if self.versions.len() == MAX_VERSIONS {
            self.versions.remove(0);
        }
        self.versions.push(version);
    }

    /// A hint is written again only if it has changed much, so that repeating a run soon writes nothing.
    fn has_news(&self) -> bool {
        self.hint.wait != self.saved_hint.wait || self.hint.heat != 0 && self.hint.heat / 2 >= self.saved_hint.heat
    }
}

impl Contents {
    fn slot(&mut self, key: Key) -> Option<&mut Slot> {
        if self.slots.len() >= MAX_KEYS && !self.slots.contains_key(&key) {
            return None;
        }
        self.addresses[usize::from(key.pc() >> 6)] |= 1 << (key.pc() & 63);
        Some(self.slots.entry(key).or_default())
    }

    fn save(&mut self) {
        let regions = std::mem::take(&mut self.unsaved);
        let Some(files) = &mut self.files else { return };
        let mut hints = Vec::new();
        for (&key, slot) in self.slots.iter_mut().filter(|(_, slot)| slot.has_news()) {
            slot.saved_hint = slot.hint;
            hints.push(IndexEntry::for_hint(key, slot.hint));
        }
        let regions: Vec<&CachedRegion> = regions.iter().map(Arc::as_ref).filter(|it| !it.is_withdrawn()).collect();
        if let Err(error) = files.append(&regions, hints) {
            tracing::debug!("compiled code was not saved: {error}");
        }
    }
}

impl Drop for Contents {
    fn drop(&mut self) {
        self.save();
    }
}

impl fmt::Debug for CodeCache {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("CodeCache").field("keys", &self.lock().slots.len()).finish_non_exhaustive()
    }
}
