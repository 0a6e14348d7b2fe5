//! What compiled code was made from, which is all that must be checked before it is used.

use std::ops::Range;

use beeblift_6502::{Memory, PLACES, Place};
use bytemuck::{Pod, Zeroable};

use crate::profile::{Location, Marks, Profile};
use crate::region::{Instruction, Reach};

/// Values of [`Source::reach`].
const DIRECT: u8 = 1;
const FAR: u8 = 2;
const INDEXED_IO: u8 = 3;

/// One instruction. It sorts by place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Source {
    place: u32,
    pc: u16,
    bytes: [u8; 3],
    length: u8,
    /// A bit for each byte that the code takes for granted. It reads the others at run time.
    assumed: u8,
    reach: u8,
}

impl Source {
    /// `instruction` is `None` if only the opcode matters.
    pub fn new(at: Location, code: u8, assumes_opcode: bool, instruction: Option<Instruction>) -> Self {
        let [low, high] = instruction.map_or([None; 2], |instruction| instruction.operand);
        let length = instruction.map_or(1, |instruction| instruction.opcode.mode.length() as u8);
        let assumed = u8::from(assumes_opcode) | u8::from(low.is_some()) << 1 | u8::from(high.is_some()) << 2;
        let reach = match instruction.map(|instruction| instruction.reach) {
            Some(Reach::Direct) => DIRECT,
            Some(Reach::Paged) => FAR,
            Some(Reach::AnyPort) => INDEXED_IO,
            _ => 0,
        };
        let bytes = [code, low.unwrap_or(0), high.unwrap_or(0)];
        Self { place: at.place as u32, pc: at.pc, bytes, length, assumed: assumed & ((1 << length) - 1), reach }
    }

    #[inline]
    pub fn at(&self) -> Location {
        Location { pc: self.pc, place: self.place as Place % PLACES }
    }

    #[inline]
    pub fn places(&self) -> Range<Place> {
        self.at().place..self.at().place + usize::from(self.length)
    }

    /// The bytes that must keep their values.
    #[inline]
    pub fn assumptions(&self) -> impl Iterator<Item = (Place, u8)> + use<> {
        let Self { bytes, assumed, .. } = *self;
        let place = self.at().place;
        (0..3).filter(move |index| assumed >> index & 1 != 0).map(move |index| ((place + index) % PLACES, bytes[index]))
    }

    #[inline]
    pub fn matches(&self, memory: &Memory) -> bool {
        self.assumptions().all(|(place, byte)| memory.bytes()[place] == byte)
    }

    pub fn is_direct(&self) -> bool {
        self.reach == DIRECT
    }

    /// Gives a profile what was known about the instruction when it was compiled.
    pub fn teach(&self, profile: &mut Profile) {
        let place = self.at().place;
        for index in (0..usize::from(self.length)).filter(|index| self.assumed >> index & 1 == 0) {
            profile.mark((place + index) % PLACES, Marks::PATCHED);
        }
        if self.assumed & 1 == 0 {
            profile.add_variant(place, self.bytes[0]);
        }
        match self.reach {
            FAR => profile.mark(place, Marks::FAR),
            INDEXED_IO => profile.mark(place, Marks::INDEXED_IO),
            _ => {}
        }
    }
}
