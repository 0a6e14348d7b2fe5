//! Floppy discs, as tracks of bit cells, and the image files that hold them.

mod adfs;
mod cells;
mod hfe;
mod layout;
mod sector_image;
#[cfg(test)]
mod tests;
pub mod track;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use hfe::HfeError;
use hfe::HfeImage;
pub use layout::{Layout, SECTOR_BYTES, SECTORS_PER_TRACK};
use sector_image::SectorImage;
pub use track::{Encoding, Track};

/// The head positions on a disc: the usual 80, and the few beyond that drives can reach.
pub const CYLINDERS: u8 = 84;

/// The longest file that is taken as an image. No HFE file needs more than half of it.
pub const LONGEST_IMAGE: usize = 32 << 20;

/// Why a disc could not be made from a file, or a file from a disc.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DiscError {
    /// The name's extension is not that of a disc image.
    #[error("not a disc image: the name does not end in .ssd, .dsd, .img, .adf, .adl, .adm, .ads or .hfe")]
    UnknownFormat,
    /// The file has no bytes.
    #[error("the file is empty")]
    Empty,
    /// The file ends inside the catalogue.
    #[error("too short for a disc image: {0} bytes do not hold a catalogue")]
    TooShort(usize),
    /// The file holds more than two sides can.
    #[error("too long for this kind of disc image: {0} bytes")]
    TooLong(usize),
    /// A download gave a page in place of the image.
    #[error("this is a web page, not a disc image")]
    WebPage,
    /// A checkout without Git LFS gave a pointer in place of the image.
    #[error("this is a Git LFS pointer, not a disc image: `git lfs pull` fetches the image")]
    LfsPointer,
    /// An HFE file is damaged.
    #[error("not a usable HFE image")]
    Hfe(#[from] HfeError),
    /// A program recorded finer cells than those of the HFE file that the disc came from.
    #[error("track {cylinder} of side {side} is recorded more densely than the HFE image's bit rate allows")]
    TooDense {
        /// 0 or 1.
        side: u8,
        /// The physical track.
        cylinder: u8,
    },
    /// A program left an ADFS image that would be read back with its tracks in the wrong order.
    #[error("nothing on the disc would show the order of the tracks in an ADFS image")]
    OrderHidden,
    /// A program recorded something for which the file format has no place.
    #[error("track {cylinder} of side {side} is not in the ordinary format, which is all that the image can hold")]
    Unrepresentable {
        /// 0 or 1.
        side: u8,
        /// The physical track.
        cylinder: u8,
    },
}

/// The file that a disc came from.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Image {
    Sectors(SectorImage),
    Hfe(HfeImage),
}

impl Image {
    #[inline]
    fn track(&self, side: u8, cylinder: u8) -> Option<&Track> {
        match self {
            Self::Sectors(image) => image.track(side, cylinder),
            Self::Hfe(image) => image.track(side, cylinder),
        }
    }

    fn blank_track(&self, side: u8, cylinder: u8, encoding: Encoding) -> Track {
        match self {
            Self::Sectors(_) => Track::blank(encoding),
            Self::Hfe(image) => image.blank_track(side, cylinder, encoding),
        }
    }
}

/// A floppy disc. Clones share every track until one of them writes to it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Disc {
    image: Arc<Image>,
    /// The tracks that replace the image's, by [`slot`].
    recorded: BTreeMap<u8, Arc<Track>>,
    revision: u64,
    #[serde(skip)]
    identity: crate::Identity,
    write_protected: bool,
}

/// Numbers the tracks of both sides, if there is such a track.
#[inline]
fn slot(side: u8, cylinder: u8) -> Option<u8> {
    (side < 2 && cylinder < CYLINDERS).then(|| cylinder * 2 + side)
}

impl Disc {
    /// Reads a `.ssd`, `.dsd`, `.img`, `.adf`, `.adl`, `.adm`, `.ads` or `.hfe` file.
    /// `name` and the size decide the [`Layout`] of a DFS image, and the contents that of an ADFS one.
    pub fn from_image(name: &str, bytes: &[u8]) -> Result<Self, DiscError> {
        let layout = Layout::of(name, bytes.len()).ok_or(DiscError::UnknownFormat)?;
        if bytes.len() > LONGEST_IMAGE {
            return Err(DiscError::TooLong(bytes.len()));
        }
        match bytes {
            [] => return Err(DiscError::Empty),
            _ if crate::sniff::is_web_page(bytes) => return Err(DiscError::WebPage),
            _ if crate::sniff::is_lfs_pointer(bytes) => return Err(DiscError::LfsPointer),
            _ => {}
        }
        let image = match layout {
            Layout::Hfe => Image::Hfe(HfeImage::new(bytes)?),
            _ => Image::Sectors(SectorImage::new(layout, bytes)?),
        };
        Ok(Self {
            image: Arc::new(image),
            recorded: BTreeMap::new(),
            revision: 0,
            identity: crate::Identity::default(),
            write_protected: false,
        })
    }

    /// The file that the disc came from, with everything written since. It grows only if it must.
    pub fn to_image(&self) -> Result<Vec<u8>, DiscError> {
        let recorded = self.recorded.iter().map(|(slot, track)| (slot % 2, slot / 2, &**track));
        match &*self.image {
            Image::Sectors(image) => image.with_tracks(recorded),
            Image::Hfe(image) => image.with_tracks(recorded),
        }
    }

    /// The disc as an HFE file, which has a place for the tracks that make [`to_image`](Self::to_image) fail.
    pub fn to_hfe(&self) -> Vec<u8> {
        if let (Image::Hfe(_), Ok(file)) = (&*self.image, self.to_image()) {
            return file;
        }
        let places = (0..CYLINDERS).flat_map(|cylinder| [(0, cylinder), (1, cylinder)]);
        let tracks = places.filter_map(|(side, cylinder)| Some((side, cylinder, self.track(side, cylinder)?)));
        HfeImage::file_of(&tracks.collect::<Vec<_>>())
    }

    /// How the file that the disc came from orders its tracks.
    pub fn layout(&self) -> Layout {
        match &*self.image {
            Image::Sectors(image) => image.layout(),
            Image::Hfe(_) => Layout::Hfe,
        }
    }

    /// Whether the disc is in double density and has ADFS's root directory, whatever kind of file it came from.
    pub fn is_adfs(&self) -> bool {
        self.track(0, 0).is_some_and(|track| track.encoding() == Encoding::Mfm)
            && self.sector(0, 0, adfs::ROOT_SECTOR).is_some_and(|sector| adfs::starts_directory(&sector))
    }

    /// Whether anything has been written since the image was read.
    pub fn is_modified(&self) -> bool {
        self.revision != 0
    }

    /// A number that grows with every write, to tell whether a saved copy is still current.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Whether the write-protect notch is covered.
    pub fn is_write_protected(&self) -> bool {
        self.write_protected
    }

    /// Covers or uncovers the write-protect notch, which drives obey.
    pub fn set_write_protected(&mut self, protected: bool) {
        self.write_protected = protected;
    }

    /// A track, or `None` where the disc is unformatted.
    #[inline]
    pub fn track(&self, side: u8, cylinder: u8) -> Option<&Track> {
        match self.recorded.get(&slot(side, cylinder)?) {
            Some(track) => Some(track),
            None => self.image.track(side, cylinder),
        }
    }

    /// A 256-byte sector by the track number that a filing system would ask for, or `None` if it cannot be read.
    pub fn sector(&self, side: u8, track: u8, sector: u8) -> Option<[u8; SECTOR_BYTES]> {
        let recording = self.track(side, track)?;
        let mut ids = recording.ids().filter(|&(_, [_, _, number, _])| number == sector);
        ids.find_map(|(id, _)| recording.data_after(id)).map(|(_, contents)| contents)
    }

    /// A track to record on in `encoding`; it is blank if it was unformatted or in the other encoding.
    /// `None` if no head can reach it.
    pub fn track_mut(&mut self, side: u8, cylinder: u8, encoding: Encoding) -> Option<&mut Track> {
        let blank = || self.image.blank_track(side, cylinder, encoding);
        let original = || self.image.track(side, cylinder).cloned().unwrap_or_else(blank);
        let track = Arc::make_mut(self.recorded.entry(slot(side, cylinder)?).or_insert_with(|| Arc::new(original())));
        if track.encoding() != encoding {
            *track = blank();
        }
        self.revision = self.revision.saturating_add(1);
        Some(track)
    }

    /// Whether a disc that was deserialised is safe to use.
    pub fn is_sound(&self) -> bool {
        let image = match &*self.image {
            Image::Sectors(image) => image.is_sound(),
            Image::Hfe(image) => image.is_sound(),
        };
        image && self.recorded.iter().all(|(&slot, track)| slot < 2 * CYLINDERS && track.is_sound())
    }

    /// What it shares with its clones, and with no other.
    pub fn identity(&self) -> crate::Identity {
        self.identity
    }
}
