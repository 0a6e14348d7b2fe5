//! Paged memory, with the watches that compiled code, the video beam and traps rely on.

mod data_traps;
mod driver;

use std::hash::{Hash, Hasher};
use std::ops::{Range, RangeInclusive};

use bytemuck::Zeroable;
use data_traps::DataTraps;
pub use driver::Driver;
use driver::View;

/// Where a byte really is, whatever is paged in. Memory that is never paged has its address as its place, and no
/// place appears at two addresses, except through a [`Mapping::Mirror`].
pub type Place = usize;

/// The number of places.
pub const PLACES: usize = 0x8_0000;

/// The places that a machine may use for paged memory.
pub const BANKED_PLACES: Range<Place> = 0x1_4000..DISCARD;

/// Writes to ROM land from here on, so they need no test.
const DISCARD: Place = 0x7_0000;

/// Indexing can carry into a 257th page, which stands for page 0.
const MAP_PAGES: usize = 0x101;
const IO: u32 = u32::MAX;
/// Zero page and the stack are always RAM, which compiled code relies on.
const FIRST_MAPPED_PAGE: u8 = 2;

/// Why a write to a place cannot be a plain store.
pub(crate) mod watch {
    /// Compiled code assumes that this byte keeps its value.
    pub const CODE: u8 = 1;
    pub const ANNOUNCE: u8 = 2;
    /// As an address, this is not its own place. One test then covers all cases in compiled code.
    pub const INDIRECT: u8 = 4;
}

/// Why the interpreter must take care when it fetches from a page.
mod care {
    pub const IO: u8 = 1;
    pub const TRAP: u8 = 2;
    /// The next page may be somewhere else.
    pub const EDGE: u8 = 4;
    /// Code here may be a driver that sees other memory than the map shows.
    pub const DRIVER: u8 = 8;
    /// Any instruction may use data that has a trap on it.
    pub const DATA_TRAP: u8 = 16;
}

/// What a range of pages leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mapping {
    /// Memory from this place on: the pages' own address, or within [`BANKED_PLACES`].
    Ram(Place),
    /// The same, but writes are ignored.
    Rom(Place),
    /// A second way to the RAM from this lower address on. Code that runs through it is never compiled.
    Mirror(u16),
    /// [`crate::Devices`].
    Io,
}

/// All RAM and ROM, and the map from addresses to it.
#[derive(Zeroable)]
#[repr(C)]
pub struct Memory {
    pub(crate) bytes: [u8; PLACES],
    /// For each page, what to add to an address to get its place, or `IO`.
    pub(crate) read_map: [u32; MAP_PAGES],
    pub(crate) write_map: [u32; MAP_PAGES],
    care: [u8; 0x100],
    /// For pages that [`Memory::switch`] may change, the first page of their window; otherwise 0.
    windows: [u8; 0x100],
    pub(crate) driver: View,
    has_mirror: bool,
    direct_limit: u32,
    /// The start and length of the places where no chip answers.
    floating: [Place; 2],
    rom_pages: [u64; PLACES >> 14],
    revision: u64,
    layout_revision: u64,
    code_changed: bool,
    trap_added: bool,
    changed_pages: [u64; PLACES / 0x100 / 64],
    traps: [u64; 0x1_0000 / 64],
    pub(crate) watch: [u8; PLACES],
    pub(crate) data_traps: DataTraps,
}

/// Compiled code relies on every offset staying inside [`Memory::bytes`].
#[inline(always)]
fn offset_to(place: Place, address: usize) -> u32 {
    place.saturating_sub(address).min(DISCARD) as u32
}

impl Memory {
    /// Starts as 64 KiB of RAM.
    pub(crate) fn initialise(&mut self) {
        self.direct_limit = 0x1_0000;
        self.read_map[0x100] = IO;
        self.write_map[0x100] = IO;
        self.watch[0x1_0000..0x1_0100].fill(watch::INDIRECT);
        self.care[0xFF] = care::EDGE;
    }

    /// Lays out pages for good, before the first run. Pages 0 and 1 stay RAM.
    pub fn map(&mut self, pages: RangeInclusive<u8>, mapping: Mapping) {
        let first = usize::from(FIRST_MAPPED_PAGE.max(*pages.start()));
        let last = usize::from(*pages.end());
        if first > last {
            return;
        }
        self.layout_revision += 1;
        self.care[first - 1] |= care::EDGE;
        self.care[last] |= care::EDGE;
        for page in first..=last {
            self.care[page] = self.care[page] & !care::IO | if mapping == Mapping::Io { care::IO } else { 0 };
        }
        self.point(first as u8..=last as u8, mapping);
        self.has_mirror |= matches!(mapping, Mapping::Mirror(_));
        if mapping != Mapping::Ram(first << 8) {
            self.lower_direct_limit(first << 8);
        }
    }

    /// Declares, before the first run, pages that [`Memory::switch`] will change as one.
    pub fn map_window(&mut self, pages: RangeInclusive<u8>, mapping: Mapping) {
        let pages = FIRST_MAPPED_PAGE.max(*pages.start())..=*pages.end();
        self.map(pages.clone(), mapping);
        self.lower_direct_limit(usize::from(*pages.start()) << 8);
        for page in pages.clone() {
            self.windows[usize::from(page)] = *pages.start();
        }
    }

    /// Pages other RAM or ROM into a window that [`Memory::map_window`] declared.
    #[inline]
    pub fn switch(&mut self, pages: RangeInclusive<u8>, mapping: Mapping) {
        debug_assert!(self.window(u16::from(*pages.start()) << 8).is_some());
        debug_assert!(matches!(mapping, Mapping::Ram(_) | Mapping::Rom(_)));
        self.point(pages, mapping);
    }

    /// Declares, before the first run, the places of an empty socket that is paged in as ROM at this address.
    ///
    /// A read there finds the last byte on the bus. That is the high byte of the address, unless an index has just
    /// carried into it. Instructions that are fetched from there always find that high byte.
    pub fn set_floating(&mut self, places: Range<Place>, address: u16) {
        for (start, page) in places.clone().step_by(0x100).zip(address >> 8..) {
            self.load(start, &[page as u8; 0x100][..(places.end - start).min(0x100)]);
        }
        self.floating = [places.start, places.len().min(PLACES)];
        self.layout_revision += 1;
    }

    /// Promises that these whole pages of places will never be mapped as RAM, which makes loops that run there quicker
    /// to prove idle.
    pub fn declare_rom(&mut self, places: Range<Place>) {
        for page in places.start.div_ceil(0x100)..places.end.min(PLACES) >> 8 {
            self.rom_pages[page >> 6] |= 1 << (page & 63);
        }
        self.layout_revision += 1;
    }

    /// A bit for each of those pages.
    pub fn rom_pages(&self) -> [u64; PLACES >> 14] {
        self.rom_pages
    }

    /// The places of the empty socket, if there is one.
    #[inline(always)]
    pub fn floating(&self) -> Range<Place> {
        self.floating[0]..self.floating[0].saturating_add(self.floating[1])
    }

    /// Changes whenever the layout of memory, the data traps or the tracing of transfers may have.
    #[inline(always)]
    pub fn layout_revision(&self) -> u64 {
        self.layout_revision
    }

    pub(crate) fn note_new_instrumentation(&mut self) {
        self.layout_revision += 1;
        self.revision += 1;
    }

    /// Feeds a hasher with all that stays the same however windows are switched.
    pub fn hash_layout(&self, hasher: &mut impl Hasher) {
        for (page, window) in self.windows.iter().enumerate() {
            if *window == 0 { (self.read_map[page], self.write_map[page]).hash(hasher) } else { window.hash(hasher) }
        }
        (self.direct_limit, self.has_mirror, self.floating, self.driver.layout()).hash(hasher);
    }

    /// Whether any pages are a [`Mapping::Mirror`].
    pub fn has_mirror(&self) -> bool {
        self.has_mirror
    }

    #[inline]
    fn point(&mut self, pages: RangeInclusive<u8>, mapping: Mapping) {
        let first = usize::from(*pages.start());
        let last = usize::from(*pages.end());
        let offset = |place: Place| offset_to(place, first << 8);
        let (read, write) = match mapping {
            Mapping::Ram(place) => (offset(place), offset(place)),
            Mapping::Rom(place) => (offset(place), DISCARD as u32),
            Mapping::Mirror(address) => {
                let back = (first << 8).saturating_sub(usize::from(address & 0xFF00)) as u32;
                (back.wrapping_neg(), back.wrapping_neg())
            }
            Mapping::Io => (IO, IO),
        };
        for page in first.max(FIRST_MAPPED_PAGE.into())..last + 1 {
            self.read_map[page] = read;
            self.write_map[page] = write;
        }
    }

    fn lower_direct_limit(&mut self, address: usize) {
        let limit = self.direct_limit as usize;
        if address < limit {
            self.watch[address..limit].iter_mut().for_each(|watch| *watch |= watch::INDIRECT);
            self.direct_limit = address as u32;
        }
    }

    /// Every address below this is RAM at its own place, for good, except to a [`Driver`].
    #[inline(always)]
    pub fn direct_limit(&self) -> u32 {
        self.direct_limit
    }

    /// From the first address of I/O to just after the last. With no I/O it is empty, and starts at &10000.
    pub fn io_span(&self) -> Range<u32> {
        let is_io = |page: &u32| self.care[*page as usize] & care::IO != 0;
        (0..0x100).find(is_io).unwrap_or(0x100) << 8..(0..0x100).rfind(is_io).map_or(0x100, |page| page + 1) << 8
    }

    /// The places at the top of memory that are never RAM and never paged.
    pub fn fixed_rom(&self) -> Range<Place> {
        let may_change =
            |page: &usize| self.windows[*page] != 0 || ![DISCARD as u32, IO].contains(&self.write_map[*page]);
        (0..0x100).rfind(may_change).map_or(0, |page| page + 1) << 8..0x1_0000
    }

    /// Changes whenever ROM, the traps or a driver's view of direct memory may have.
    #[inline(always)]
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The first page of the window that holds this address, if one does.
    pub fn window(&self, address: u16) -> Option<u8> {
        Some(self.windows[usize::from(address >> 8)]).filter(|&page| page != 0)
    }

    /// The place that a read of this address reaches now, or `None` for I/O.
    #[inline(always)]
    pub fn place(&self, address: u16) -> Option<Place> {
        Self::look_up(&self.read_map, address)
    }

    /// The same, unless the address is in a mirror. Compiled code is known by this place.
    #[inline(always)]
    pub fn home(&self, address: u16) -> Option<Place> {
        let offset = self.read_map[usize::from(address >> 8)];
        (offset as i32 >= 0).then(|| (usize::from(address) + offset as usize) % PLACES)
    }

    /// The place that a write to this address reaches now, or `None` for I/O.
    #[inline(always)]
    pub fn write_place(&self, address: u16) -> Option<Place> {
        Self::look_up(&self.write_map, address)
    }

    #[inline(always)]
    fn look_up(map: &[u32; MAP_PAGES], address: u16) -> Option<Place> {
        let offset = map[usize::from(address >> 8)];
        (offset != IO).then(|| (usize::from(address) + offset as usize) % PLACES)
    }

    #[inline(always)]
    pub(crate) fn read_offset(&self, address: u16) -> usize {
        self.read_map[usize::from(address >> 8)] as usize
    }

    /// Whether an instruction has no trap on it, and it and the opcode after it lie together in memory.
    #[inline(always)]
    pub(crate) fn is_plain_fetch(&self, address: u16) -> bool {
        let care = self.care[usize::from(address >> 8)];
        if care == 0 {
            return true;
        }
        std::hint::cold_path();
        care & (care::IO | care::DRIVER | care::DATA_TRAP) == 0 && (address as u8) < 0xFD && !self.is_trap(address)
    }

    /// The contents of every place.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8; PLACES] {
        &self.bytes
    }

    /// The byte at an address, or `None` for I/O.
    #[inline]
    pub fn peek(&self, address: u16) -> Option<u8> {
        self.place(address).map(|place| self.bytes[place])
    }

    /// Writes as the processor would, but takes no time and leaves I/O alone.
    #[inline]
    pub fn poke(&mut self, address: u16, value: u8) {
        if let Some(place) = self.write_place(address) {
            self.store(place, value);
        }
    }

    /// Fills places, ROM included. What does not fit is dropped.
    pub fn load(&mut self, start: Place, contents: &[u8]) {
        const CHUNK: usize = 0x100;
        self.revision += 1;
        let contents = &contents[..contents.len().min(PLACES.saturating_sub(start))];
        for (index, chunk) in contents.chunks(CHUNK).enumerate() {
            let places = start + index * CHUNK..start + index * CHUNK + chunk.len();
            if self.watch[places.clone()].iter().fold(0, |all, watch| all | watch) & watch::CODE == 0 {
                self.bytes[places].copy_from_slice(chunk);
            } else {
                places.zip(chunk).for_each(|(place, &value)| self.store(place, value));
            }
        }
    }

    #[inline]
    pub(crate) fn store(&mut self, place: Place, value: u8) {
        if self.watch[place] & watch::CODE != 0 && self.bytes[place] != value {
            self.changed_pages[place >> 14] |= 1 << (place >> 8 & 63);
            self.code_changed = true;
        }
        self.bytes[place] = value;
    }

    /// Has [`crate::Devices::before_write`] called for writes to these places, or no longer. Pages 0 and 1 are left
    /// out. It takes a microsecond or two for 32 KiB.
    pub fn announce_writes(&mut self, places: Range<Place>, announce: bool) {
        let bit = if announce { watch::ANNOUNCE } else { 0 };
        let watches = self.watch.get_mut(places.start.max(0x200)..places.end).unwrap_or_default();
        watches.iter_mut().for_each(|watch| *watch = *watch & !watch::ANNOUNCE | bit);
    }

    /// Whether [`Memory::announce_writes`] is on for this place.
    #[inline(always)]
    pub fn is_announced(&self, place: Place) -> bool {
        self.watch[place] & watch::ANNOUNCE != 0
    }

    /// Has a change to this place reported by [`Memory::take_changed_code`], or no longer. Stores to zero page and
    /// the stack are too frequent to check, so pages 0 and 1 cannot be watched.
    pub fn watch_code(&mut self, place: Place, watched: bool) {
        self.watch[place] = self.watch[place] & !watch::CODE | if watched { watch::CODE } else { 0 };
    }

    /// Whether watched code has changed since the last [`Memory::take_changed_code`].
    #[inline(always)]
    pub fn code_changed(&self) -> bool {
        self.code_changed
    }

    /// The next page of places (`place >> 8`) in which watched code has changed.
    pub fn take_changed_code(&mut self) -> Option<usize> {
        let Some(word) = self.changed_pages.iter().position(|&pages| pages != 0) else {
            self.code_changed = false;
            return None;
        };
        let bit = self.changed_pages[word].trailing_zeros() as usize;
        self.changed_pages[word] &= !(1 << bit);
        Some(word * 64 + bit)
    }

    /// Makes runs stop when this address is about to be executed, or no longer.
    pub fn set_trap(&mut self, address: u16, trapped: bool) {
        let page = usize::from(address >> 8);
        let word = usize::from(address >> 6);
        self.revision += 1;
        self.trap_added |= trapped && !self.is_trap(address);
        self.traps[word] = self.traps[word] & !(1 << (address & 63)) | u64::from(trapped) << (address & 63);
        let any = self.traps[page * 4..][..4].iter().any(|&traps| traps != 0);
        self.care[page] = self.care[page] & !care::TRAP | if any { care::TRAP } else { 0 };
    }

    /// Whether there is a trap on this address.
    #[inline(always)]
    pub fn is_trap(&self, address: u16) -> bool {
        self.traps[usize::from(address >> 6)] >> (address & 63) & 1 != 0
    }

    /// Whether a trap was added since the last call.
    pub fn take_trap_added(&mut self) -> bool {
        std::mem::take(&mut self.trap_added)
    }
}
