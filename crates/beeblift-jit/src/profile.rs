//! What the interpreter has seen at each place: the hints that shape regions, and the heat that picks them.

use beeblift_6502::interpreter::{self, Observer, Pause};
use beeblift_6502::{Core, Devices, PLACES, Place};
use bytemuck::Zeroable;
use rustc_hash::FxHashMap;

use crate::Compiling;

/// Arrivals that make code worth compiling.
const HOT: u32 = 256;
/// The same when the machine waits for the compiler, so that compiling must pay for itself.
const HOT_IN_FOREGROUND: u32 = 8192;
/// Code that some region already holds only gains another way in, which is worth less.
const COVERED_PENALTY: u32 = 8;
/// Leaving compiled code and coming back costs as much as interpreting several blocks.
const MISS_HEAT: u32 = 8;
/// Each jump to the usual target adds one to the trust in it, and any other takes away the first of these.
const DISTRUST: u16 = 3;
const ENOUGH_TRUST: u16 = 12;
const MAX_TRUST: u16 = 48;
/// The most opcodes that are compiled for one patched place.
const MAX_VARIANTS: usize = 4;

/// Facts about a place.
pub mod mark {
    /// A compiled region starts here.
    pub const ENTRY: u8 = 1;
    /// A waiting loop may start here.
    pub const IDLE: u8 = 2;
    /// Regions end here rather than copy what follows.
    pub const BOUNDARY: u8 = 4;
    /// The program changes this byte.
    pub const PATCHED: u8 = 8;
    /// The instruction has reached above the direct limit.
    pub const FAR: u8 = 16;
    /// The RTS does not always return to its caller.
    pub const RETURN_MISPREDICTED: u8 = 32;
    /// It is in [`super::Profile::candidates`].
    pub const CANDIDATE: u8 = 64;
    /// [`super::Profile::forgive_operand`] has been used here.
    pub const FORGIVEN: u8 = 128;
}

#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct Site {
    pub heat: u32,
    pub marks: u8,
    /// How often a region that started here was lost. Each time doubles the heat that the next one needs.
    pub invalidations: u8,
    /// Side exits here, wrapping.
    pub exits: u8,
    /// Regions in the compiler's hands that hold this instruction.
    pub pending: u8,
    /// How often a branch was not taken and taken. For a computed jump, its usual target and the trust in that.
    pub outcomes: [u16; 2],
    /// Regions that hold this instruction.
    pub holders: u16,
    /// Regions that assume this byte.
    pub watchers: u16,
}

/// An address together with the bank that it was seen in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub pc: u16,
    pub place: Place,
}

pub struct Profile {
    pub sites: Box<[Site; PLACES]>,
    /// The opcodes that have run at each patched place, oldest first.
    variants: FxHashMap<Place, Vec<u8>>,
    candidates: Vec<Location>,
    /// Too little of the countdown is left for compiled code, so arrivals neither count nor pause.
    pub finishing: bool,
    hot: u32,
    forced: bool,
}

impl Profile {
    pub fn new(compiling: Compiling) -> Self {
        let (hot, forced) = match compiling {
            Compiling::InBackground => (HOT, false),
            Compiling::InForeground => (HOT_IN_FOREGROUND, false),
            Compiling::Forced { arrivals } => (arrivals.max(1), true),
        };
        Self {
            sites: bytemuck::zeroed_box(),
            variants: FxHashMap::default(),
            candidates: Vec::new(),
            finishing: false,
            hot,
            forced,
        }
    }

    /// Interprets under this profile. As these two are not generic, that copy of the interpreter is built only once.
    pub fn execute(&mut self, core: &mut Core, devices: &mut dyn Devices) -> Pause {
        interpreter::execute(core, devices, self)
    }

    pub fn execute_one(&mut self, core: &mut Core, devices: &mut dyn Devices) -> Option<Pause> {
        interpreter::execute_one(core, devices, self)
    }

    #[inline(always)]
    pub fn has(&self, place: Place, marks: u8) -> bool {
        self.sites[place].marks & marks != 0
    }

    pub fn mark(&mut self, place: Place, marks: u8) {
        self.sites[place].marks |= marks;
    }

    pub fn unmark(&mut self, place: Place, marks: u8) {
        self.sites[place].marks &= !marks;
    }

    /// Whether one side of a branch has run often enough to be compiled with it.
    pub fn is_hot_edge(&self, place: Place, taken: bool) -> bool {
        u32::from(self.sites[place].outcomes[usize::from(taken)]) >= (self.hot - 1).min(2)
    }

    /// Where a computed jump nearly always goes.
    pub fn usual_target(&self, place: Place) -> Option<u16> {
        let [target, trust] = self.sites[place].outcomes;
        (trust >= if self.forced { 1 } else { ENOUGH_TRUST }).then_some(target)
    }

    /// Notes an opcode at a patched place, and says whether it is new there and there was room for it.
    pub fn add_variant(&mut self, place: Place, code: u8) -> bool {
        let variants = self.variants.entry(place).or_default();
        if variants.contains(&code) {
            return false;
        }
        let room = variants.len() < MAX_VARIANTS;
        if !room {
            variants.remove(0);
        }
        variants.push(code);
        room
    }

    /// Takes an instruction's operand to be constant again, since its marks may be left from an earlier program. Each
    /// instruction gets one such chance. Says whether anything changed.
    pub fn forgive_operand(&mut self, place: Place) -> bool {
        let operand = [place + 1, place + 2].map(|place| place % PLACES);
        let forgiven = !self.has(place, mark::FORGIVEN) && operand.iter().any(|&byte| self.has(byte, mark::PATCHED));
        if forgiven {
            self.mark(place, mark::FORGIVEN);
            operand.into_iter().for_each(|byte| self.unmark(byte, mark::PATCHED));
        }
        forgiven
    }

    pub fn variants(&self, place: Place) -> &[u8] {
        self.variants.get(&place).map_or(&[], Vec::as_slice)
    }

    /// Compiled code found no region here.
    #[inline]
    pub fn missed(&mut self, location: Location) {
        self.warm(location, MISS_HEAT);
    }

    /// Asks for a region here, however cold it is.
    pub fn request(&mut self, location: Location) {
        self.warm(location, self.hot * COVERED_PENALTY);
    }

    /// Adds heat, and says whether that made a candidate.
    #[inline(always)]
    fn warm(&mut self, location: Location, heat: u32) -> bool {
        let site = &mut self.sites[location.place];
        site.heat = site.heat.saturating_add(heat);
        site.heat >= self.hot && site.marks & mark::CANDIDATE == 0 && self.nominate(location)
    }

    #[inline]
    fn nominate(&mut self, location: Location) -> bool {
        let hot = self.is_hot(location.place);
        if hot {
            self.mark(location.place, mark::CANDIDATE);
            self.candidates.push(location);
        }
        hot
    }

    #[inline]
    fn is_hot(&self, place: Place) -> bool {
        let site = &self.sites[place];
        let penalty = if site.holders > 0 && !self.forced { COVERED_PENALTY } else { 1 };
        let needed = (u64::from(self.hot) * u64::from(penalty)) << site.invalidations.min(20);
        site.pending == 0 && site.marks & mark::ENTRY == 0 && u64::from(site.heat) >= needed
    }

    #[inline(always)]
    pub fn has_candidates(&self) -> bool {
        !self.candidates.is_empty()
    }

    /// The hottest place that still deserves a region.
    pub fn take_hottest(&mut self) -> Option<Location> {
        loop {
            let heat = |index: &usize| self.sites[self.candidates[*index].place].heat;
            // The first of equals is the one that the others follow from.
            let hottest = (0..self.candidates.len()).rev().max_by_key(heat)?;
            let location = self.candidates.remove(hottest);
            self.unmark(location.place, mark::CANDIDATE);
            if self.is_hot(location.place) {
                return Some(location);
            }
        }
    }

    /// Makes the next region at this place wait longer.
    pub fn back_off(&mut self, place: Place) {
        let site = &mut self.sites[place];
        (site.heat, site.invalidations) = (0, site.invalidations.saturating_add(1));
    }
}

impl Observer for Profile {
    #[inline(always)]
    fn branched(&mut self, at: Place, taken: bool) {
        let outcome = &mut self.sites[at].outcomes[usize::from(taken)];
        *outcome = outcome.saturating_add(1);
    }

    #[inline(always)]
    fn jumped(&mut self, at: Place, pc: u16) {
        let [target, trust] = &mut self.sites[at].outcomes;
        *trust = if *target == pc { (*trust).min(MAX_TRUST) + 1 } else { trust.saturating_sub(DISTRUST) };
        *target = if *trust == 0 { pc } else { *target };
    }

    #[inline(always)]
    fn reached_far(&mut self, at: Place) {
        self.sites[at].marks |= mark::FAR;
    }

    #[inline(always)]
    fn arrived(&mut self, core: &Core, pc: u16) -> bool {
        // Compiled code never runs in decimal mode.
        let Some(place) = core.memory.home(pc).filter(|_| core.cpu.decimal == 0 && !self.finishing) else {
            return false;
        };
        self.has(place, mark::ENTRY | mark::IDLE) || self.warm(Location { pc, place }, 1)
    }
}
