//! The regions that exist or are being compiled, what each assumes, and dropping them when that stops being true.

use beeblift_6502::{Devices, Memory, Place};
use rustc_hash::FxHashMap;

use crate::discover::Assumption;
use crate::host::{Entry, Host};
use crate::profile::{Location, Profile, mark};
use crate::region::{Reach, Region};

/// If more of a region's bytes than this change at once, it was replaced by other code, not patched.
const MAX_PATCHED_BYTES: usize = 12;
/// How many lost regions are remembered.
const MAX_STALE: usize = 1024;

/// Names a region from its discovery on.
pub type RegionId = u64;

struct Record {
    entry: Location,
    assumptions: Vec<Assumption>,
    /// Each instruction, and whether it has [`Reach::Direct`].
    instructions: Vec<(Location, bool)>,
    code: Option<Entry>,
}

impl Record {
    fn pages(&self) -> Vec<usize> {
        let places =
            self.instructions.iter().map(|(at, _)| at.place).chain(self.assumptions.iter().map(|&(place, _)| place));
        let mut pages: Vec<usize> = places.map(|place| place >> 8).collect();
        pages.sort_unstable();
        pages.dedup();
        pages
    }
}

pub struct Registry<D> {
    pub host: Host<D>,
    pub profile: Profile,
    records: FxHashMap<RegionId, Record>,
    /// The regions that have code in each page of places.
    by_page: FxHashMap<usize, Vec<RegionId>>,
    installed: FxHashMap<Place, RegionId>,
    /// What the last region at each entry assumed, if it was lost to a change.
    stale_assumptions: FxHashMap<Place, Vec<Assumption>>,
    next_id: RegionId,
    pub invalidations: u64,
}

impl<D: Devices> Registry<D> {
    pub fn new(host: Host<D>, profile: Profile) -> Self {
        Self {
            host,
            profile,
            records: FxHashMap::default(),
            by_page: FxHashMap::default(),
            installed: FxHashMap::default(),
            stale_assumptions: FxHashMap::default(),
            next_id: 0,
            invalidations: 0,
        }
    }

    /// Starts to watch a region that is about to be compiled.
    pub fn add(&mut self, memory: &mut Memory, region: &Region, assumptions: Vec<Assumption>) -> RegionId {
        let mut instructions: Vec<(Location, bool)> = (region.nodes.iter())
            .map(|node| {
                (
                    Location { pc: node.pc, place: node.place },
                    node.instruction().is_some_and(|it| it.reach == Reach::Direct),
                )
            })
            .collect();
        let entry = instructions[0].0;
        instructions.sort_unstable_by_key(|&(at, direct)| (at.place, !direct));
        instructions.dedup_by_key(|(at, _)| at.place);
        if self.profile.sites[entry.place].holders == 0 {
            self.profile.mark(entry.place, mark::BOUNDARY);
        }
        for &(place, _) in &assumptions {
            self.profile.sites[place].watchers += 1;
            memory.watch_code(place, true);
        }
        for (at, _) in &instructions {
            let site = &mut self.profile.sites[at.place];
            (site.holders, site.pending) = (site.holders + 1, site.pending + 1);
        }
        let record = Record { entry, assumptions, instructions, code: None };
        self.next_id += 1;
        for page in record.pages() {
            self.by_page.entry(page).or_default().push(self.next_id);
        }
        self.records.insert(self.next_id, record);
        self.next_id
    }

    /// How many regions exist or are being compiled.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Whether a region is still wanted.
    pub fn holds(&self, id: RegionId) -> bool {
        self.records.contains_key(&id)
    }

    /// Puts a compiled region into use, in place of any other with the same entry.
    pub fn install(&mut self, memory: &mut Memory, id: RegionId, code: Entry) {
        let Some(record) = self.records.get_mut(&id) else { return };
        record.code = Some(code);
        for (at, _) in &record.instructions {
            let site = &mut self.profile.sites[at.place];
            (site.heat, site.pending) = (0, site.pending - 1);
        }
        let place = record.entry.place;
        if let Some(&old) = self.installed.get(&place) {
            self.remove(memory, old);
        }
        self.installed.insert(place, id);
        self.relink(place);
    }

    /// The region that starts at a place, even if jumps to it are made to return.
    pub fn installed(&self, place: Place) -> Option<Entry> {
        self.records.get(self.installed.get(&place)?)?.code
    }

    /// Brings the table of entries up to date for one place. Jumps to a waiting loop return, so that it can be skipped.
    pub fn relink(&mut self, place: Place) {
        let code = self.installed(place);
        self.host.link(place, code.filter(|_| !self.profile.has(place, mark::IDLE)));
        if code.is_some() { self.profile.mark(place, mark::ENTRY) } else { self.profile.unmark(place, mark::ENTRY) }
    }

    fn remove(&mut self, memory: &mut Memory, id: RegionId) -> Option<Record> {
        let record = self.records.remove(&id)?;
        for &(place, _) in &record.assumptions {
            self.profile.sites[place].watchers -= 1;
            memory.watch_code(place, self.profile.sites[place].watchers > 0);
        }
        for (at, _) in &record.instructions {
            let site = &mut self.profile.sites[at.place];
            (site.heat, site.holders, site.pending) =
                (0, site.holders - 1, site.pending - u8::from(record.code.is_none()));
        }
        for page in record.pages() {
            self.by_page.entry(page).or_default().retain(|&other| other != id);
        }
        if record.code.is_some() {
            self.installed.remove(&record.entry.place);
            self.relink(record.entry.place);
        }
        Some(record)
    }

    fn invalidate(&mut self, memory: &mut Memory, id: RegionId, cause: &str) -> Option<Record> {
        let record = self.remove(memory, id)?;
        self.invalidations += 1;
        tracing::debug!("dropped the region at &{:04X}: {cause}", record.entry.pc);
        Some(record)
    }

    /// Drops every installed region, and with `pending` those being compiled too.
    pub fn clear(&mut self, memory: &mut Memory, pending: bool) {
        for id in self.ids(|record| pending || record.code.is_some()) {
            self.remove(memory, id);
        }
    }

    fn ids(&self, wanted: impl Fn(&Record) -> bool) -> Vec<RegionId> {
        self.records.iter().filter(|(_, record)| wanted(record)).map(|(&id, _)| id).collect()
    }

    fn ids_in_page(&self, page: usize, wanted: impl Fn(&Record) -> bool) -> Vec<RegionId> {
        let ids = self.by_page.get(&page).into_iter().flatten().copied();
        ids.filter(|id| self.records.get(id).is_some_and(&wanted)).collect()
    }

    /// Drops the regions whose bytes have changed, and notes those bytes so that the next regions read them instead.
    pub fn drop_changed(&mut self, memory: &mut Memory) {
        while let Some(page) = memory.take_changed_code() {
            let changed =
                |record: &Record| record.assumptions.iter().any(|&(place, byte)| memory.bytes()[place] != byte);
            for id in self.ids_in_page(page, changed) {
                let Some(record) = self.invalidate(memory, id, "its code changed") else { continue };
                self.note_patches(memory, &record.assumptions);
                self.profile.back_off(record.entry.place);
                if self.stale_assumptions.len() == MAX_STALE {
                    self.stale_assumptions.clear();
                }
                self.stale_assumptions.insert(record.entry.place, record.assumptions);
            }
        }
    }

    /// A region is lost at the first patch. Looking again before the next is made finds the rest of them together.
    pub fn learn_from_stale_assumptions(&mut self, memory: &Memory, entry: Place) {
        if let Some(assumptions) = self.stale_assumptions.remove(&entry) {
            self.note_patches(memory, &assumptions);
        }
    }

    fn note_patches(&mut self, memory: &Memory, assumptions: &[Assumption]) {
        let changed = || assumptions.iter().filter(|&&(place, byte)| memory.bytes()[place] != byte);
        if changed().count() <= MAX_PATCHED_BYTES.max(assumptions.len() / 3) {
            changed().for_each(|&(place, _)| self.profile.mark(place, mark::PATCHED));
        }
    }

    pub fn drop_trapped(&mut self, memory: &mut Memory) {
        for id in self.ids(|record| record.instructions.iter().any(|(at, _)| memory.is_trap(at.pc))) {
            self.invalidate(memory, id, "a trap was set in it");
        }
    }

    /// Drops the regions that pass through a place without starting there.
    pub fn split_at(&mut self, memory: &mut Memory, place: Place) {
        let passes = |record: &Record| {
            record.entry.place != place && record.instructions.iter().any(|(at, _)| at.place == place)
        };
        for id in self.ids_in_page(place >> 8, passes) {
            self.invalidate(memory, id, "it holds a waiting loop");
        }
    }

    /// The entries of the regions that hold an instruction, or only of those that take it to be direct.
    pub fn holders(&self, place: Place, only_direct: bool) -> Vec<Location> {
        self.entries(place, |record| {
            record.instructions.iter().any(|&(at, direct)| at.place == place && (direct || !only_direct))
        })
    }

    /// The entries of the regions that assume a byte.
    pub fn watchers(&self, place: Place) -> Vec<Location> {
        self.entries(place, |record| record.assumptions.iter().any(|&(assumed, _)| assumed == place))
    }

    /// Leaves out regions whose replacement may be on its way.
    fn entries(&self, near: Place, wanted: impl Fn(&Record) -> bool) -> Vec<Location> {
        let ids = self.ids_in_page(near >> 8, wanted);
        let entries = ids.iter().filter_map(|id| self.records.get(id)).map(|record| record.entry);
        entries.filter(|entry| self.profile.sites[entry.place].pending == 0).collect()
    }
}
