//! As much of ADFS as it takes to know one of its discs, and the order of an image's tracks.
//!
//! Names do not tell the order: `.adf` is used for every size and both orders. ADFS numbers its sectors through side 0
//! and then side 1, so the right order is the one in which its directories are where their parents say.

use std::collections::BTreeSet;

use super::CYLINDERS;
use super::layout::{ADFS_SECTORS_PER_TRACK, Layout, SECTOR_BYTES, USUAL_CYLINDERS};

/// The root directory follows the two sectors of the free-space map.
pub(super) const ROOT_SECTOR: u8 = 2;
const DIRECTORY_SECTORS: usize = 5;
/// The map and the root directory, which every image holds.
pub(super) const SHORTEST_IMAGE: usize = (ROOT_SECTOR as usize + DIRECTORY_SECTORS) * SECTOR_BYTES;
/// Where the map gives the number of sectors on the disc.
const DISC_SIZE: usize = 0xFC;
const SIDE_SECTORS: usize = USUAL_CYLINDERS as usize * ADFS_SECTORS_PER_TRACK;

/// A directory has this after its first byte and before its last.
const SIGNATURE: &[u8] = b"Hugo";
const FIRST_ENTRY: usize = 1 + SIGNATURE.len();
const ENTRY_BYTES: usize = 26;
const MOST_ENTRIES: usize = 47;
/// The top bit of this letter of an entry's name marks a directory.
const DIRECTORY_LETTER: usize = 3;
const START_SECTOR: usize = 22;

/// Whether `sector` is the first of a directory.
pub(super) fn starts_directory(sector: &[u8]) -> bool {
    sector.get(1..FIRST_ENTRY) == Some(SIGNATURE)
}

/// Whether a file has ADFS's root directory, which is in the same place in every layout.
pub(super) fn has_root(file: &[u8]) -> bool {
    directory(file, Layout::AdfsSingleSided, ROOT_SECTOR.into()).is_some()
}

/// Whether it also has a map of a floppy disc, as a DFS disc whose first file is an ADFS directory does not.
pub(super) fn has_map_and_root(file: &[u8]) -> bool {
    has_root(file) && (1..=2 * usize::from(CYLINDERS) * ADFS_SECTORS_PER_TRACK).contains(&number(&file[DISC_SIZE..]))
}

/// The layout of an ADFS image.
pub(super) fn layout_of(file: &[u8]) -> Layout {
    let is_long = file.len() > Layout::AdfsSingleSided.bytes_of(CYLINDERS);
    let is_large = has_root(file) && number(&file[DISC_SIZE..]) > SIDE_SECTORS;
    let sequential = if is_long || is_large { Layout::AdfsSideAfterSide } else { Layout::AdfsSingleSided };
    let is_interleaved = match directories(file, Layout::AdfsInterleaved).cmp(&directories(file, sequential)) {
        std::cmp::Ordering::Equal => is_large || (is_long && !is_padded_side(file)),
        order => order.is_gt(),
    };
    if is_interleaved { Layout::AdfsInterleaved } else { sequential }
}

/// Whether a long file is one side followed by padding. An interleaved one would have its blank tracks in between.
fn is_padded_side(file: &[u8]) -> bool {
    let is_blank = |bytes: &[u8]| bytes.iter().all(|&byte| byte == bytes[0]);
    let (side, rest) = file.split_at(SIDE_SECTORS * SECTOR_BYTES);
    is_blank(rest) && !side.chunks(Layout::AdfsInterleaved.bytes_of(1)).skip(1).step_by(2).all(is_blank)
}

/// The first three bytes, lowest first.
fn number(bytes: &[u8]) -> usize {
    bytes.iter().take(3).rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

/// The directory that starts at a sector of ADFS's numbering, if one does.
fn directory(file: &[u8], layout: Layout, start: usize) -> Option<Vec<u8>> {
    let sector = |number: usize| {
        let (side, within) = (u8::try_from(number / SIDE_SECTORS).ok()?, number % SIDE_SECTORS);
        let track = layout.offset(side, (within / ADFS_SECTORS_PER_TRACK) as u8)?;
        file.get(track + within % ADFS_SECTORS_PER_TRACK * SECTOR_BYTES..)?.get(..SECTOR_BYTES)
    };
    let bytes = (start..start + DIRECTORY_SECTORS).map(sector).collect::<Option<Vec<_>>>()?.concat();
    (starts_directory(&bytes) && bytes[..bytes.len() - 1].ends_with(SIGNATURE)).then_some(bytes)
}

/// How many directories can be reached from the root, if the file has this layout.
fn directories(file: &[u8], layout: Layout) -> usize {
    let (mut found, mut waiting) = (BTreeSet::new(), vec![usize::from(ROOT_SECTOR)]);
    while let Some(start) = waiting.pop() {
        let Some(bytes) = directory(file, layout, start).filter(|_| found.insert(start)) else { continue };
        let entries = bytes[FIRST_ENTRY..].chunks(ENTRY_BYTES).take(MOST_ENTRIES).take_while(|entry| entry[0] != 0);
        let children = entries.filter(|entry| entry[DIRECTORY_LETTER] & 0x80 != 0);
        waiting.extend(children.map(|entry| number(&entry[START_SECTOR..])));
    }
    found.len()
}
