//! The blocks and regions that exist or are being compiled, what each assumes, and dropping them when that stops being
//! true.

use std::sync::Arc;

use beeblift_6502::{Devices, Memory, Place};
use rustc_hash::FxHashMap;

use crate::cache::CachedRegion;
use crate::host::{Entry, Host, Table};
use crate::profile::{Location, Marks, Profile};
use crate::source::Source;

/// If more bytes than this change, and more than a third, code was replaced and not patched.
const MAX_PATCHED_BYTES: usize = 12;
/// The same for a short piece that has changed almost entirely.
const MAX_PATCHED_BYTES_OF_ALL: usize = 5;
/// How many lost pieces of code are remembered.
const MAX_STALE: usize = 1024;

/// Names a block or a region from its discovery on.
pub type CodeId = u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    Baseline,
    Pending,
    Region,
}

/// Why code is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Changed,
    Trap,
    WaitingLoop,
    Outdated,
    Flush,
}

struct Record {
    entry: Location,
    tier: Tier,
    sources: Vec<Source>,
    cached: Option<Arc<CachedRegion>>,
}

impl Record {
    fn pages(&self) -> Vec<usize> {
        let mut pages = Vec::with_capacity(4);
        for page in self.sources.iter().flat_map(|source| source.places()).map(|place| place >> 8) {
            if pages.last() != Some(&page) && !pages.contains(&page) {
                pages.push(page);
            }
        }
        pages
    }

    fn holds(&self, place: Place) -> bool {
        self.sources.iter().any(|source| source.at().place == place)
    }
}

fn assumptions(sources: &[Source]) -> impl Iterator<Item = (Place, u8)> {
    sources.iter().flat_map(Source::assumptions)
}

pub struct Registry<D> {
    pub host: Host<D>,
    pub profile: Profile,
    records: FxHashMap<CodeId, Record>,
    /// The records that have code in each page of places.
    by_page: FxHashMap<usize, Vec<CodeId>>,
    regions: FxHashMap<Place, (CodeId, Entry)>,
    /// The ways into baseline code that count arrivals.
    counters: FxHashMap<Place, Entry>,
    /// The last code at each entry, if it was lost to a change, and the entries that have not been looked at since.
    stale: FxHashMap<Place, Record>,
    newly_stale: Vec<Place>,
    next_id: CodeId,
    pub invalidations: u64,
}

impl<D: Devices> Registry<D> {
    pub fn new(host: Host<D>, profile: Profile) -> Self {
        Self {
            host,
            profile,
            records: FxHashMap::default(),
            by_page: FxHashMap::default(),
            regions: FxHashMap::default(),
            counters: FxHashMap::default(),
            stale: FxHashMap::default(),
            newly_stale: Vec::new(),
            next_id: 0,
            invalidations: 0,
        }
    }

    /// Starts to watch a block or a region that is about to be compiled.
    pub fn add(&mut self, memory: &mut Memory, tier: Tier, entry: Location, sources: Vec<Source>) -> CodeId {
        if tier != Tier::Baseline && self.profile.sites[entry.place].holders == 0 {
            self.profile.mark(entry.place, Marks::BOUNDARY);
        }
        for (place, _) in assumptions(&sources) {
            self.profile.sites[place].watchers += 1;
            memory.watch_code(place, true);
        }
        for place in sources.iter().map(|source| source.at().place).filter(|_| tier != Tier::Baseline) {
            self.profile.sites[place].holders += 1;
            self.profile.mark(place, Marks::PENDING);
        }
        let record = Record { entry, tier, sources, cached: None };
        self.next_id += 1;
        for page in record.pages() {
            self.by_page.entry(page).or_default().push(self.next_id);
        }
        self.records.insert(self.next_id, record);
        self.next_id
    }

    /// How many blocks and regions exist or are being compiled.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// The entry and the sources of a region that is still wanted.
    pub fn wanted(&self, id: CodeId) -> Option<(Location, &[Source])> {
        self.records.get(&id).map(|record| (record.entry, &record.sources[..]))
    }

    /// Puts one instruction of a block into use. `counter` is a way in that counts the arrival first.
    #[cfg(baseline)]
    pub fn install_instruction(&mut self, place: Place, code: Entry, counter: Option<Entry>) {
        self.host.link(Table::BaselineOnly, place, Some(code));
        self.profile.mark(place, Marks::BASELINE);
        if let Some(counter) = counter {
            self.counters.insert(place, counter);
        }
        if !self.profile.has(place, Marks::ENTRY | Marks::IDLE) {
            self.host.link(Table::Best, place, counter.or(Some(code)));
        }
    }

    /// Puts a compiled region into use, in place of any other with the same entry.
    pub fn install(&mut self, memory: &mut Memory, id: CodeId, code: Entry, cached: Option<Arc<CachedRegion>>) {
        let Some(record) = self.records.get_mut(&id) else { return };
        (record.tier, record.cached) = (Tier::Region, cached);
        for place in record.sources.iter().map(|source| source.at().place) {
            self.profile.sites[place].heat = self.profile.sites[place].heat.min(1);
            self.profile.unmark(place, Marks::PENDING);
        }
        let place = record.entry.place;
        if let Some(&(old, _)) = self.regions.get(&place) {
            self.remove(memory, old, Cause::Outdated);
        }
        self.regions.insert(place, (id, code));
        self.relink(place);
    }

    fn best(&self, place: Place) -> Option<Entry> {
        let region = self.regions.get(&place).map(|&(_, code)| code);
        region.or_else(|| self.counters.get(&place).copied()).or_else(|| self.host.linked(Table::BaselineOnly, place))
    }

    /// Brings the table of entries up to date for one place. Jumps to a waiting loop return, so that it can be skipped.
    pub fn relink(&mut self, place: Place) {
        self.host.link(Table::Best, place, self.best(place).filter(|_| !self.profile.has(place, Marks::IDLE)));
        if self.regions.contains_key(&place) {
            self.profile.mark(place, Marks::ENTRY);
        } else {
            self.profile.unmark(place, Marks::ENTRY);
        }
    }

    fn remove(&mut self, memory: &mut Memory, id: CodeId, cause: Cause) -> Option<Record> {
        let record = self.records.remove(&id)?;
        for (place, _) in assumptions(&record.sources) {
            self.profile.sites[place].watchers -= 1;
            memory.watch_code(place, self.profile.sites[place].watchers > 0);
        }
        for place in record.sources.iter().map(|source| source.at().place) {
            if record.tier != Tier::Baseline {
                self.profile.sites[place].holders -= 1;
                self.profile.unmark(place, Marks::PENDING);
                continue;
            }
            self.profile.unmark(place, Marks::BASELINE);
            self.host.link(Table::BaselineOnly, place, None);
            self.counters.remove(&place);
            self.relink(place);
            if cause == Cause::Changed {
                self.profile.back_off(place);
            }
        }
        for page in record.pages() {
            self.by_page.entry(page).or_default().retain(|&other| other != id);
        }
        if record.tier == Tier::Region {
            self.regions.remove(&record.entry.place);
            self.relink(record.entry.place);
        }
        if let (Some(cached), Cause::WaitingLoop | Cause::Outdated) = (&record.cached, cause) {
            cached.withdraw();
        }
        if record.tier != Tier::Baseline && matches!(cause, Cause::Changed | Cause::Trap | Cause::WaitingLoop) {
            self.invalidations += 1;
            tracing::debug!("dropped the region at &{:04X}: {cause:?}", record.entry.pc);
        }
        Some(record)
    }

    fn remove_all(&mut self, memory: &mut Memory, ids: Vec<CodeId>, cause: Cause) {
        for id in ids {
            self.remove(memory, id, cause);
        }
    }

    /// Drops everything, and frees its memory.
    pub fn clear(&mut self, memory: &mut Memory) {
        self.remove_all(memory, self.ids(|_| true), Cause::Flush);
        self.host.flush();
    }

    fn ids(&self, wanted: impl Fn(&Record) -> bool) -> Vec<CodeId> {
        self.records.iter().filter(|(_, record)| wanted(record)).map(|(&id, _)| id).collect()
    }

    fn ids_in_page(&self, page: usize, wanted: impl Fn(&Record) -> bool) -> Vec<CodeId> {
        let ids = self.by_page.get(&page).into_iter().flatten().copied();
        ids.filter(|id| self.records.get(id).is_some_and(&wanted)).collect()
    }

    /// Drops the code whose bytes have changed, and notes those bytes so that the next code reads them instead.
    pub fn drop_changed(&mut self, memory: &mut Memory) {
        while let Some(page) = memory.take_changed_code() {
            let changed = |record: &Record| !record.sources.iter().all(|source| source.matches(memory));
            for id in self.ids_in_page(page, changed) {
                let Some(record) = self.remove(memory, id, Cause::Changed) else { continue };
                let place = record.entry.place;
                if record.tier != Tier::Baseline {
                    let site = &mut self.profile.sites[place];
                    (site.heat, site.lost_regions) = (site.heat.min(1), (site.lost_regions + 1).min(20));
                }
                self.note_patches(memory, &record);
                if self.newly_stale.len().max(self.stale.len()) >= MAX_STALE {
                    self.stale.clear();
                    self.newly_stale.clear();
                }
                self.stale.insert(place, record);
                self.newly_stale.push(place);
            }
        }
    }

    /// Code is lost at the first write to it. Looking again before more is made at `entry` finds the rest of the
    /// patches together, or shows that the write was the start of another program.
    pub fn review_stale(&mut self, memory: &Memory, entry: Place) {
        self.newly_stale.push(entry);
        while let Some(place) = self.newly_stale.pop() {
            let Some(record) = self.stale.remove(&place) else { continue };
            if !self.note_patches(memory, &record) {
                record.sources.iter().flat_map(Source::places).for_each(|place| self.profile.forget(place));
            } else if place == entry {
                record.cached.inspect(|cached| cached.withdraw());
            } else {
                self.stale.insert(place, record);
            }
        }
    }

    /// Marks the bytes that have changed, and says whether they were few enough to be patches.
    fn note_patches(&mut self, memory: &Memory, record: &Record) -> bool {
        let changed = || assumptions(&record.sources).filter(|&(place, byte)| memory.bytes()[place] != byte);
        let count = changed().count();
        let all = assumptions(&record.sources).count();
        let is_replaced =
            count > MAX_PATCHED_BYTES.max(all / 3) || count > MAX_PATCHED_BYTES_OF_ALL.max(all - all / 4 - all.min(1));
        if !is_replaced {
            changed().for_each(|(place, _)| self.profile.mark(place, Marks::PATCHED));
        }
        !is_replaced
    }

    pub fn drop_trapped(&mut self, memory: &mut Memory) {
        let ids = self.ids(|record| record.sources.iter().any(|source| memory.is_trap(source.at().pc)));
        self.remove_all(memory, ids, Cause::Trap);
    }

    /// Drops the code that passes through a place without starting there.
    pub fn split_at(&mut self, memory: &mut Memory, place: Place) {
        let ids = self.ids_in_page(place >> 8, |record| record.entry.place != place && record.holds(place));
        self.remove_all(memory, ids, Cause::WaitingLoop);
    }

    /// If baseline code does not count arrivals at a place, has it compiled again so that it does.
    pub fn count_arrivals_at(&mut self, memory: &mut Memory, place: Place) {
        self.profile.mark(place, Marks::TARGET);
        if self.profile.has(place, Marks::BASELINE) && !self.counters.contains_key(&place) {
            let ids = self.ids_in_page(place >> 8, |record| record.tier == Tier::Baseline && record.holds(place));
            self.remove_all(memory, ids, Cause::Outdated);
        }
    }

    /// For code near a place that has a source which is now known to be poor: drops the blocks, and returns the
    /// entries of the regions, unless their replacements may be on their way.
    pub fn outdate(&mut self, memory: &mut Memory, near: Place, is_poor: impl Fn(&Source) -> bool) -> Vec<Location> {
        let mut entries = Vec::new();
        for id in self.ids_in_page(near >> 8, |record| record.sources.iter().any(&is_poor)) {
            let Record { entry, tier, .. } = self.records[&id];
            match tier {
                Tier::Baseline | Tier::Pending => _ = self.remove(memory, id, Cause::Outdated),
                Tier::Region if !self.profile.has(entry.place, Marks::PENDING) => entries.push(entry),
                Tier::Region => {}
            }
        }
        entries
    }
}
