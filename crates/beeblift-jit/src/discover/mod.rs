//! Gathers the instructions that run after an entry point into a block or a region.

#[cfg(baseline)]
mod block;
mod decode;
mod walk;

use beeblift_6502::Memory;
#[cfg(baseline)]
pub use block::{Block, Item, find_block};
pub use decode::{Decoder, is_patched};
pub use walk::find_region;

use crate::profile::{Marks, Profile};
use crate::region::Instruction;
use crate::source::Source;

/// Where a branch goes.
pub fn displace(after: u16, displacement: u16) -> u16 {
    after.wrapping_add(displacement as i8 as u16)
}

/// A store to a constant address shows a patch before it happens. Says whether `sources` are still right.
fn mark_constant_stores(
    memory: &Memory,
    profile: &mut Profile,
    instructions: impl Iterator<Item = Instruction>,
    sources: &[Source],
) -> bool {
    let mut is_news = false;
    for (low, high) in instructions.filter(Instruction::writes).map(|instruction| instruction.span()) {
        if let Some(place) = memory.write_place(low as u16).filter(|&place| low == high && !is_patched(profile, place))
        {
            profile.mark(place, Marks::PATCHED);
            is_news = true;
        }
    }
    !is_news || sources.iter().flat_map(Source::assumptions).all(|(place, _)| !profile.has(place, Marks::PATCHED))
}
