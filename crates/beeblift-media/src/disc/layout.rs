//! Where an image file keeps each track, and what a track of sectors holds.

use serde::{Deserialize, Serialize};

use super::track::Encoding;
use super::{CYLINDERS, slot};

/// The size of a DFS or ADFS sector.
pub const SECTOR_BYTES: usize = 256;
/// The sectors on a DFS track, numbered from 0.
pub const SECTORS_PER_TRACK: usize = 10;
/// The sectors on an ADFS track, numbered from 0.
pub(super) const ADFS_SECTORS_PER_TRACK: usize = 16;
pub(super) const USUAL_CYLINDERS: u8 = 80;

/// The order of the tracks in an image file, and their format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Layout {
    /// One side: a `.ssd` or `.img`.
    SingleSided,
    /// A track from each side in turn: a `.dsd`.
    Interleaved,
    /// 80 tracks of side 0, then side 1: a `.ssd` or `.img` too long for one side.
    SideAfterSide,
    /// Bit cells, wherever the file's track list says: a `.hfe`.
    Hfe,
    /// One side in double density: a `.ads`, a `.adm`, and most `.adf` files.
    AdfsSingleSided,
    /// A double-density track from each side in turn: a `.adl`.
    AdfsInterleaved,
    /// 80 double-density tracks of side 0, then side 1: some long `.adf` files.
    AdfsSideAfterSide,
}

impl Layout {
    /// The layout that a file's name and size suggest, or `None` if the name is not a disc image's.
    /// What an ADFS image holds may overrule it.
    pub fn of(name: &str, size: usize) -> Option<Self> {
        let is_longer_than = |layout: Self| size > layout.bytes_of(CYLINDERS);
        match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "hfe" => Some(Self::Hfe),
            "dsd" => Some(Self::Interleaved),
            "ssd" | "img" if is_longer_than(Self::SingleSided) => Some(Self::SideAfterSide),
            "ssd" | "img" => Some(Self::SingleSided),
            "adl" => Some(Self::AdfsInterleaved),
            "adf" | "adm" | "ads" if is_longer_than(Self::AdfsSingleSided) => Some(Self::AdfsInterleaved),
            "adf" | "adm" | "ads" => Some(Self::AdfsSingleSided),
            _ => None,
        }
    }

    /// The usual extension of a file with this layout.
    pub fn extension(self) -> &'static str {
        match self {
            Self::SingleSided | Self::SideAfterSide => "ssd",
            Self::Interleaved => "dsd",
            Self::Hfe => "hfe",
            Self::AdfsSingleSided | Self::AdfsSideAfterSide => "adf",
            Self::AdfsInterleaved => "adl",
        }
    }

    /// Whether it is a sector image of ADFS tracks.
    pub(crate) fn is_adfs(self) -> bool {
        matches!(self, Self::AdfsSingleSided | Self::AdfsInterleaved | Self::AdfsSideAfterSide)
    }

    pub(super) fn encoding(self) -> Encoding {
        if self.is_adfs() { Encoding::Mfm } else { Encoding::Fm }
    }

    pub(super) fn sectors_per_track(self) -> usize {
        if self.is_adfs() { ADFS_SECTORS_PER_TRACK } else { SECTORS_PER_TRACK }
    }

    /// The size of so many tracks.
    pub(super) fn bytes_of(self, tracks: u8) -> usize {
        usize::from(tracks) * self.sectors_per_track() * SECTOR_BYTES
    }

    /// What a file of one side becomes when a second is put after it.
    pub(super) fn with_second_side(self) -> Option<Self> {
        match self {
            Self::SingleSided => Some(Self::SideAfterSide),
            Self::AdfsSingleSided => Some(Self::AdfsSideAfterSide),
            _ => None,
        }
    }

    /// Where a track lies in the file, if the layout has a place for it.
    pub(crate) fn offset(self, side: u8, cylinder: u8) -> Option<usize> {
        let track = match (self, side) {
            (Self::Interleaved | Self::AdfsInterleaved, _) => slot(side, cylinder)?,
            (Self::SingleSided | Self::AdfsSingleSided, 0) => cylinder,
            (Self::SideAfterSide | Self::AdfsSideAfterSide, 0 | 1) if cylinder < USUAL_CYLINDERS => {
                side * USUAL_CYLINDERS + cylinder
            }
            _ => return None,
        };
        Some(self.bytes_of(track))
    }
}
