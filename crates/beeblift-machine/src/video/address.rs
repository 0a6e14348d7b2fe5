//! From the 6845's MA and RA pins to an address in RAM.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// MA13 selects teletext addressing: one byte a character, whatever the raster.
const TELETEXT: u16 = 0x2000;
/// In teletext addressing, MA11 chooses between the kilobytes at &3C00 and &7C00.
const TELETEXT_HIGH: u16 = 0x0800;
/// In teletext addressing, MA6 is inverted in the second cycle of each microsecond so that all of RAM is refreshed.
/// Only a 2 MHz bitmap shows those bytes.
const REFRESH: u16 = 0x0040;
/// MA12 means that a bitmap address has run off the top of RAM.
const OVERFLOW: u16 = 0x1000;
/// Where &8000 wraps to, for screens of 16, 8, 20 and 10 KiB.
const WRAP_TARGETS: [u16; 4] = [0x4000, 0x6000, 0x3000, 0x5800];
const RAM_MASK: u16 = 0x7FFF;
/// Whatever the addressing and the wrap, translation makes no jump within an aligned block of so many addresses.
const BLOCK: usize = 0x100;
/// The bytes that one bitmap address leads to, by RA0 to RA2.
const RASTERS: usize = 8;

/// Whether MA selects teletext addressing, which also opens the latch in front of the SAA5050.
#[inline]
pub(super) fn is_teletext(address: u16) -> bool {
    address & TELETEXT != 0
}

/// Whether any of `count` addresses from `start` on selects teletext addressing.
#[inline]
pub(super) fn has_teletext(start: u16, count: u32) -> bool {
    u32::from(start) + count > u32::from(TELETEXT)
}

/// The address translator, with its two inputs from the addressable latch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Translator {
    /// C0 in bit 0 and C1 in bit 1.
    pub c0c1: u8,
}

impl Translator {
    #[inline]
    pub fn translate(self, address: u16, raster: u8, odd_cycle: bool) -> usize {
        usize::from(if is_teletext(address) {
            let address = if odd_cycle { address ^ REFRESH } else { address };
            (if address & TELETEXT_HIGH != 0 { 0x7C00 } else { 0x3C00 }) | address & 0x3FF
        } else {
            let wrap = if address & OVERFLOW != 0 { WRAP_TARGETS[usize::from(self.c0c1 & 3)] } else { 0 };
            (address << 3 | u16::from(raster & 7)).wrapping_add(wrap) & RAM_MASK
        })
    }
}

/// How a model joins the translator to its memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wiring {
    start: usize,
    mask: usize,
    /// [`TELETEXT_HIGH`], where teletext is always at &7C00.
    forced: u16,
}

impl Wiring {
    /// For a screen in these 16 or 32 KiB. Later models cannot show teletext at &3C00.
    pub fn new(places: Range<usize>, has_low_teletext: bool) -> Self {
        Self { start: places.start, mask: places.len() - 1, forced: if has_low_teletext { 0 } else { TELETEXT_HIGH } }
    }

    pub fn places(self) -> Range<usize> {
        self.start..self.start + self.mask + 1
    }

    #[inline]
    fn place(self, translator: Translator, address: u16, raster: u8, odd_cycle: bool) -> usize {
        let address = if is_teletext(address) { address | self.forced } else { address };
        self.start + (translator.translate(address, raster, odd_cycle) & self.mask)
    }

    /// The byte that the 6845's pins lead to.
    #[inline]
    pub(super) fn fetch(self, memory: &[u8], translator: Translator, address: u16, raster: u8, odd_cycle: bool) -> u8 {
        memory.get(self.place(translator, address, raster, odd_cycle)).copied().unwrap_or(0)
    }

    /// The places, for all rasters, of `count` addresses from `address` on. Teletext is taken on even cycles.
    #[inline]
    pub(super) fn pieces(
        self,
        translator: Translator,
        mut address: u16,
        mut count: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let length = count.min(BLOCK - usize::from(address) % BLOCK);
            let start = self.place(translator, address, 0, false);
            let size = if is_teletext(address) { length } else { length * RASTERS };
            address = address.wrapping_add(length as u16);
            count -= length;
            (length > 0).then_some(start..start + size)
        })
    }

    /// Appends what [`Self::fetch`] gives on even cycles for `count` addresses, among which MA13 does not change.
    #[inline]
    pub(super) fn fetch_all(
        self,
        memory: &[u8],
        translator: Translator,
        (address, count): (u16, usize),
        raster: u8,
        bytes: &mut Vec<u8>,
    ) {
        if memory.len() < self.places().end {
            let fetch = |offset| self.fetch(memory, translator, address.wrapping_add(offset), raster, false);
            return bytes.extend((0..count as u16).map(fetch));
        }
        for places in self.pieces(translator, address, count) {
            if is_teletext(address) {
                bytes.extend_from_slice(&memory[places]);
            } else {
                let characters = memory[places].as_chunks::<RASTERS>().0.iter();
                bytes.extend(characters.map(|character| character[usize::from(raster) % RASTERS]));
            }
        }
    }
}

impl Default for Wiring {
    /// That of a Model B.
    fn default() -> Self {
        Self::new(0..usize::from(RAM_MASK) + 1, true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bitmaps_wrap_to_the_start_of_their_screen() {
        for (c0c1, start) in [(2, 0x3000), (0, 0x4000), (3, 0x5800), (1, 0x6000)] {
            assert_eq!(Translator { c0c1 }.translate(0x0FFF, 7, true), 0x7FFF);
            assert_eq!(Translator { c0c1 }.translate(0x1001, 2, false), start + 10);
        }
    }

    #[test]
    fn teletext_wraps_within_a_kilobyte() {
        let translate = |address| Translator::default().translate(address, 5, false);
        assert_eq!([0x2800, 0x2BFF, 0x2C00, 0x2400].map(translate), [0x7C00, 0x7FFF, 0x7C00, 0x3C00]);
        assert_eq!(Translator::default().translate(0x2801, 0, true), 0x7C41);
    }
}
