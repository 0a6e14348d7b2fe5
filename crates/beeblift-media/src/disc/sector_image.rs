//! `.ssd`, `.dsd`, `.adf` and their kin: the contents of the sectors of a DFS or ADFS disc, and nothing else.

use std::fmt;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::layout::{Layout, SECTOR_BYTES, USUAL_CYLINDERS};
use super::track::{BYTE, Encoding, Track, mark};
use super::{CYLINDERS, DiscError, adfs, slot};

/// A DFS catalogue's second sector has eight bytes about the disc, then eight for each file.
const FILE_ENTRIES: usize = SECTOR_BYTES + 8;
/// The byte there that holds the length of the entries.
const ENTRIES_LENGTH: usize = SECTOR_BYTES + 5;
/// Anything may pad a DFS image to this size. Double-density images are longer.
const LONGEST_WITH_JUNK: usize = 512 << 10;
/// The same for ADFS. The Archimedes' images, which have the same names, are longer.
const LONGEST_ADFS_WITH_JUNK: usize = 768 << 10;
const SIZE_CODE: u8 = 1;

/// The bytes of filler after the index, and after each sector.
fn gaps(encoding: Encoding) -> (usize, usize) {
    match encoding {
        // The 8271 data sheet's mini-diskette format for ten sectors.
        Encoding::Fm => (16, 21),
        // The 1770 data sheet's double-density format.
        Encoding::Mfm => (60, 40),
    }
}

/// An image file, whose tracks are laid out when a head first reaches them.
#[derive(Serialize, Deserialize)]
pub(super) struct SectorImage {
    layout: Layout,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    #[serde(skip, default = "no_tracks_yet")]
    tracks: Vec<OnceLock<Option<Track>>>,
}

fn no_tracks_yet() -> Vec<OnceLock<Option<Track>>> {
    vec![OnceLock::new(); 2 * usize::from(CYLINDERS)]
}

impl SectorImage {
    pub fn new(layout: Layout, bytes: &[u8]) -> Result<Self, DiscError> {
        // ADFS images are also found under DFS's names.
        let layout = if layout.is_adfs() || adfs::has_map_and_root(bytes) { adfs::layout_of(bytes) } else { layout };
        let entries = bytes.get(ENTRIES_LENGTH).copied().map_or(0, usize::from);
        let (shortest, longest) = if layout.is_adfs() {
            (adfs::SHORTEST_IMAGE, LONGEST_ADFS_WITH_JUNK)
        } else {
            ((FILE_ENTRIES + entries).min(2 * SECTOR_BYTES), LONGEST_WITH_JUNK)
        };
        if bytes.len() < shortest {
            return Err(DiscError::TooShort(bytes.len()));
        }
        // Some tools pad images to a round size with one repeated byte.
        let excess = bytes.get(longest..).unwrap_or_default();
        if excess.iter().any(|&byte| byte != excess[0])
            || (!excess.is_empty() && layout.is_adfs() && !adfs::has_root(bytes))
        {
            return Err(DiscError::TooLong(bytes.len()));
        }
        Ok(Self { layout, bytes: bytes.to_vec(), tracks: no_tracks_yet() })
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    #[inline]
    pub fn track(&self, side: u8, cylinder: u8) -> Option<&Track> {
        self.tracks[usize::from(slot(side, cylinder)?)].get_or_init(|| self.lay_out(side, cylinder)).as_ref()
    }

    /// Images are often cut short after the last file, so what is missing of the usual tracks is formatted, as zeros.
    fn lay_out(&self, side: u8, cylinder: u8) -> Option<Track> {
        let stored = self.bytes.get(self.layout.offset(side, cylinder)?..).unwrap_or_default();
        if stored.is_empty() && cylinder >= USUAL_CYLINDERS {
            return None;
        }
        let mut contents = stored.iter().copied().chain(std::iter::repeat(0));
        let encoding = self.layout.encoding();
        let (gap_1, gap_3) = gaps(encoding);
        let mut track = Track::blank(encoding);
        let mut writer = track.writer(gap_1 * BYTE);
        for sector in 0..self.layout.sectors_per_track() as u8 {
            writer.field(mark::ID, [cylinder, 0, sector, SIZE_CODE]).gap(encoding.gap_2_bytes());
            writer.field(mark::DATA, contents.by_ref().take(SECTOR_BYTES)).gap(gap_3);
        }
        Some(track)
    }

    /// The file, with the given tracks, each a side, a cylinder and its recording, in place of its own.
    pub fn with_tracks<'a>(&self, tracks: impl Iterator<Item = (u8, u8, &'a Track)>) -> Result<Vec<u8>, DiscError> {
        let (mut bytes, mut layout) = (self.bytes.clone(), self.layout);
        for (side, cylinder, track) in tracks {
            let side_bytes = layout.bytes_of(USUAL_CYLINDERS);
            if let Some(longer) = layout.with_second_side().filter(|_| side == 1 && bytes.len() <= side_bytes) {
                layout = longer;
                bytes.resize(2 * side_bytes, 0);
            }
            let (offset, contents) = (layout.offset(side, cylinder).zip(sector_contents(layout, track, cylinder)))
                .ok_or(DiscError::Unrepresentable { side, cylinder })?;
            let used_sectors = contents.iter().rposition(|&byte| byte != 0).map_or(1, |last| last / SECTOR_BYTES + 1);
            bytes.resize(bytes.len().max(offset + used_sectors * SECTOR_BYTES), 0);
            bytes[offset..].iter_mut().zip(contents).for_each(|(stored, byte)| *stored = byte);
        }
        if layout.is_adfs() { in_evident_order(layout, bytes).ok_or(DiscError::OrderHidden) } else { Ok(bytes) }
    }

    /// Whether it could have come from an image file.
    pub fn is_sound(&self) -> bool {
        self.layout != Layout::Hfe && Self::new(self.layout, &self.bytes).is_ok()
    }
}

/// An ADFS file in an order that will be found when it is read again. That is the order it has, unless a program has
/// removed what showed it, or has given the disc a second side.
fn in_evident_order(layout: Layout, mut bytes: Vec<u8>) -> Option<Vec<u8>> {
    let is_interleaved = |layout| layout == Layout::AdfsInterleaved;
    let is_evident = |bytes: &[u8]| is_interleaved(adfs::layout_of(bytes)) == is_interleaved(layout);
    if is_evident(&bytes) {
        return Some(bytes);
    }
    // A file that was cut short may show its order once it is whole.
    let whole = layout.bytes_of(2 * USUAL_CYLINDERS);
    bytes.resize(bytes.len().max(whole), 0);
    if is_evident(&bytes) || bytes.len() > whole {
        return is_evident(&bytes).then_some(bytes);
    }
    let other = if is_interleaved(layout) { Layout::AdfsSideAfterSide } else { Layout::AdfsInterleaved };
    let mut reordered = vec![0; whole];
    for (side, cylinder) in (0..USUAL_CYLINDERS).flat_map(|cylinder| [(0, cylinder), (1, cylinder)]) {
        let Some((from, to)) = layout.offset(side, cylinder).zip(other.offset(side, cylinder)) else { continue };
        let track = bytes.get(from..).unwrap_or_default().iter().take(layout.bytes_of(1));
        reordered[to..].iter_mut().zip(track).for_each(|(stored, &byte)| *stored = byte);
    }
    (adfs::layout_of(&reordered) == other).then_some(reordered)
}

/// The sectors of one of the layout's ordinary tracks in numerical order, or `None` if the track is anything else.
fn sector_contents(layout: Layout, track: &Track, cylinder: u8) -> Option<Vec<u8>> {
    let mut sectors = vec![None; layout.sectors_per_track()];
    for (id, [id_track, _head, sector, size]) in track.ids() {
        let (value, contents) = track.data_after::<SECTOR_BYTES>(id)?;
        let repeated = sectors.get_mut(usize::from(sector))?.replace(contents).is_some();
        if id_track != cylinder || size != SIZE_CODE || value != mark::DATA || repeated {
            return None;
        }
    }
    let id_marks = track.marks_from(0).filter(|&(_, value)| value == mark::ID).count();
    let sectors = sectors.into_iter().collect::<Option<Vec<_>>>()?;
    (track.encoding() == layout.encoding() && id_marks == sectors.len()).then(|| sectors.concat())
}

// Which tracks have been laid out is not part of the disc's state.
impl PartialEq for SectorImage {
    fn eq(&self, other: &Self) -> bool {
        self.layout == other.layout && self.bytes == other.bytes
    }
}

impl Eq for SectorImage {}

impl fmt::Debug for SectorImage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?} image of {} bytes", self.layout, self.bytes.len())
    }
}
