//! What the interpreter and baseline code have seen at each place: the hints that shape regions, and the heat that
//! picks them.

use std::sync::atomic::{Ordering, compiler_fence};

use beeblift_6502::interpreter::{self, Observer, Pause};
use beeblift_6502::{Core, Devices, PLACES, Place};
use bytemuck::Zeroable;
use rustc_hash::FxHashMap;

use crate::JitError;
use crate::host::Zeroed;
use crate::policy::Policy;

/// Leaving compiled code and coming back costs as much as interpreting several blocks.
pub const MISS_HEAT: u32 = 8;
/// A target is usual if it has been seen this often, and this many times as often as all others.
const USUAL_HITS: u32 = 12;
const USUAL_ODDS: u32 = 4;
/// The most opcodes that are compiled for one patched place.
const MAX_VARIANTS: usize = 4;

bitflags::bitflags! {
    /// Facts about a place.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Marks: u16 {
        /// Baseline code holds this instruction.
        const BASELINE = 1 << 0;
        /// A compiled region starts here.
        const ENTRY = 1 << 1;
        /// A waiting loop may start here.
        const IDLE = 1 << 2;
        /// Regions end here rather than copy what follows.
        const BOUNDARY = 1 << 3;
        /// The program changes this byte.
        const PATCHED = 1 << 4;
        /// The instruction has reached above the direct limit.
        const FAR = 1 << 5;
        /// It reaches I/O through an index or a pointer.
        const INDEXED_IO = 1 << 6;
        /// It has reached both that and memory.
        const MIXED_IO = 1 << 7;
        /// It has written to memory whose writes are announced.
        const ANNOUNCES = 1 << 8;
        /// The RTS does not always return to its caller.
        const RETURN_MISPREDICTED = 1 << 9;
        /// It is waiting for Cranelift to be free.
        const CANDIDATE = 1 << 10;
        /// A region that is being compiled holds it.
        const PENDING = 1 << 11;
        /// [`Profile::retry_constant_operand`] has been used here.
        const RETRIED = 1 << 12;
        /// Compiled code jumps here.
        const TARGET = 1 << 13;
        /// What is learnt about one program, and is wrong for the next.
        const LEARNT = Self::PATCHED.bits() | Self::FAR.bits() | Self::INDEXED_IO.bits() | Self::MIXED_IO.bits()
            | Self::RETURN_MISPREDICTED.bits() | Self::RETRIED.bits();
    }
}

/// Baseline code updates `outcomes` and `budget`, and reads `target`.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct Site {
    /// Arrivals.
    pub heat: u32,
    /// How often a branch was not taken and taken, or a computed jump missed and met its `target`.
    pub outcomes: [u32; 2],
    /// The arrivals that baseline code may count before it reports them.
    pub budget: u32,
    pub target: u16,
    marks: u16,
    /// Regions that hold this instruction.
    pub holders: u16,
    /// Blocks and regions that assume this byte.
    pub watchers: u16,
    /// How often code for this place was lost, in each tier. Each time doubles the heat that the next needs.
    pub lost_blocks: u8,
    pub lost_regions: u8,
    /// See [`Profile::touch`].
    scratch: u8,
}

/// An address together with the bank that it was seen in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub pc: u16,
    pub place: Place,
}

pub struct Profile {
    pub sites: Zeroed<[Site; PLACES]>,
    /// The opcodes that have run at each patched place, oldest first.
    variants: FxHashMap<Place, Vec<u8>>,
    /// A place that has just become warm, or has been reached for the first time and may be in the cache.
    pub wanted: Option<Location>,
    /// The marks at which the interpreter hands over.
    pub stops: Marks,
    /// A bit for each address at which the cache has something.
    pub cached: Box<[u64; 0x1_0000 / 64]>,
    warm: u32,
    is_forced: bool,
}

impl Profile {
    pub fn new(policy: &Policy) -> Result<Self, JitError> {
        Ok(Self {
            sites: Zeroed::new()?,
            variants: FxHashMap::default(),
            wanted: None,
            stops: Marks::empty(),
            cached: bytemuck::zeroed_box(),
            warm: policy.warm,
            is_forced: policy.is_forced,
        })
    }

    /// Interprets under this profile. As these two are not generic, that copy of the interpreter is built only once.
    pub fn execute(&mut self, core: &mut Core, devices: &mut dyn Devices) -> Pause {
        interpreter::execute(core, devices, self)
    }

    pub fn execute_one(&mut self, core: &mut Core, devices: &mut dyn Devices) -> Option<Pause> {
        interpreter::execute_one(core, devices, self)
    }

    /// Makes a write the first use of a site. A fresh page that is read first faults twice, and the second time stops
    /// every other core that is running a machine.
    #[inline(always)]
    fn touch(&mut self, place: Place) {
        self.sites[place].scratch = 0;
        compiler_fence(Ordering::SeqCst);
    }

    /// Whether a place has any of these marks.
    #[inline(always)]
    pub fn has(&self, place: Place, marks: Marks) -> bool {
        self.sites[place].marks & marks.bits() != 0
    }

    #[inline(always)]
    pub fn mark(&mut self, place: Place, marks: Marks) {
        self.sites[place].marks |= marks.bits();
    }

    #[inline(always)]
    pub fn unmark(&mut self, place: Place, marks: Marks) {
        self.sites[place].marks &= !marks.bits();
    }

    /// Marks a place, and says whether that is news.
    pub fn learn(&mut self, place: Place, mark: Marks) -> bool {
        let is_new = !self.has(place, mark);
        self.mark(place, mark);
        is_new
    }

    /// Forgets the program that was at a place.
    pub fn forget(&mut self, place: Place) {
        self.unmark(place, Marks::LEARNT);
        self.sites[place].outcomes = [0, 0];
    }

    /// Where a computed jump nearly always goes.
    pub fn usual_target(&self, place: Place) -> Option<u16> {
        let Site { outcomes: [misses, hits], target, .. } = self.sites[place];
        let is_usual = if self.is_forced { hits > 0 } else { hits >= USUAL_HITS && hits / USUAL_ODDS >= misses };
        is_usual.then_some(target)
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

    pub fn variants(&self, place: Place) -> &[u8] {
        self.variants.get(&place).map_or(&[], Vec::as_slice)
    }

    /// Takes an instruction's operand to be constant again, since its marks may be left from an earlier program. Each
    /// instruction gets one such chance. Says whether anything changed.
    pub fn retry_constant_operand(&mut self, place: Place) -> bool {
        let operand = [place + 1, place + 2].map(|place| place % PLACES);
        let retries = operand.iter().any(|&byte| self.has(byte, Marks::PATCHED)) && self.learn(place, Marks::RETRIED);
        if retries {
            for byte in operand {
                self.unmark(byte, Marks::PATCHED);
            }
        }
        retries
    }

    /// Compiled code found none to go on to here.
    #[inline]
    pub fn missed(&mut self, location: Location) {
        self.touch(location.place);
        self.add_heat(location, MISS_HEAT);
    }

    /// Says whether the place is now `wanted`.
    #[inline(always)]
    fn add_heat(&mut self, location @ Location { pc, place }: Location, heat: u32) -> bool {
        let site = &mut self.sites[place];
        let is_first = site.heat == 0;
        site.heat = site.heat.saturating_add(heat);
        let is_wanted = site.heat >> (site.lost_blocks % 32) >= self.warm
            || is_first && self.cached[usize::from(pc >> 6)] >> (pc & 63) & 1 != 0;
        if is_wanted {
            self.wanted = Some(location);
        }
        is_wanted
    }

    /// Whether the interpreter has run enough of a place to hand it on.
    pub fn is_warm(&self, place: Place) -> bool {
        self.sites[place].heat >> (self.sites[place].lost_blocks % 32) >= self.warm
    }

    /// Makes the interpreter wait twice as long before it asks for this place again.
    pub fn back_off(&mut self, place: Place) {
        let site = &mut self.sites[place];
        site.heat = site.heat.min(1);
        site.lost_blocks = (site.lost_blocks + 1).min(20);
    }
}

impl Observer for Profile {
    #[inline(always)]
    fn branched(&mut self, at: Place, taken: bool) {
        let outcome = &mut self.sites[at].outcomes[usize::from(taken)];
        *outcome = outcome.wrapping_add(1);
    }

    #[inline(always)]
    fn jumped(&mut self, at: Place, pc: u16) {
        self.touch(at);
        let Site { outcomes, target, .. } = &mut self.sites[at];
        let outcome = &mut outcomes[usize::from(*target == pc)];
        *outcome = outcome.wrapping_add(1);
        if outcomes[0] > outcomes[1] {
            (*target, *outcomes) = (pc, [0, 0]);
        }
    }

    #[inline(always)]
    fn reached_far(&mut self, at: Place) {
        self.mark(at, Marks::FAR);
    }

    #[inline(always)]
    fn arrived(&mut self, core: &Core, pc: u16) -> bool {
        let Some(place) = core.memory.home(pc) else { return false };
        // Without baseline code, nothing can take over in decimal mode.
        if self.stops.is_empty() || core.cpu.decimal != 0 && !self.stops.contains(Marks::BASELINE) {
            return false;
        }
        self.touch(place);
        self.has(place, self.stops) || self.add_heat(Location { pc, place }, 1)
    }
}
