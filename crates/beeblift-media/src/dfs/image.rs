//! The sides in an image file.

use super::{DfsError, Side};
use crate::disc::{Disc, DiscError, Layout, SECTOR_BYTES, SECTORS_PER_TRACK};

const TRACK_BYTES: usize = SECTORS_PER_TRACK * SECTOR_BYTES;
const USUAL_SIDE_BYTES: usize = 80 * TRACK_BYTES;

/// A disc image, seen as files. Any image can be read, and `.ssd`, `.dsd` and `.img` can be changed.
#[derive(Clone, Debug)]
pub struct Image(Form);

#[derive(Clone, Debug)]
enum Form {
    /// The file itself, which shows where it was cut short, as a [`Disc`] does not.
    Sectors(Layout, Vec<u8>),
    Tracks(Disc),
}

impl Image {
    /// Reads whatever [`Disc::from_image`] reads, with the same layout.
    pub fn new(name: &str, bytes: &[u8]) -> Result<Self, DiscError> {
        let disc = Disc::from_image(name, bytes)?;
        Ok(Self(match disc.layout() {
            layout if layout == Layout::Hfe || layout.is_adfs() => Form::Tracks(disc),
            layout => Form::Sectors(layout, bytes.to_vec()),
        }))
    }

    /// An image of zeros, with two sides if `name` ends in `.dsd`. `None` if it is not the name of a DFS sector image.
    pub fn blank(name: &str, tracks: u8) -> Option<Self> {
        let layout = Layout::of(name, 0).filter(|&layout| layout != Layout::Hfe && !layout.is_adfs())?;
        let sides = if layout == Layout::Interleaved { 2 } else { 1 };
        Some(Self(Form::Sectors(layout, vec![0; sides * usize::from(tracks) * TRACK_BYTES])))
    }

    /// Whether the file has a place for side 1 as it stands.
    pub fn is_double_sided(&self) -> bool {
        !matches!(self.0, Form::Sectors(Layout::SingleSided, _))
    }

    /// Side 0 or 1, or `None` if it was never given a catalogue. Side 0 of an image of zeros is an empty disc.
    pub fn side(&self, side: u8) -> Result<Option<Side>, DfsError> {
        let sector = |track, sector| self.sector(side, track, sector);
        let start: Vec<u8> = (0..2).filter_map(|number| sector(0, number)).flatten().collect();
        if side != 0 && start.iter().all(|&byte| byte == start[0]) {
            return Ok(None);
        }
        Side::read(sector).map(Some)
    }

    fn sector(&self, side: u8, track: u8, sector: u8) -> Option<Vec<u8>> {
        match &self.0 {
            Form::Sectors(layout, bytes) => {
                let rest = bytes.get(layout.offset(side, track)? + usize::from(sector) * SECTOR_BYTES..)?;
                Some(rest[..rest.len().min(SECTOR_BYTES)].to_vec())
            }
            Form::Tracks(disc) => disc.sector(side, track, sector).map(Vec::from),
        }
    }

    /// Puts a side into the image, which grows only as far as it must. Side 1 makes a `.ssd` side-after-side.
    pub fn store(&mut self, number: u8, mut side: Side) -> Result<(), DfsError> {
        let Form::Sectors(layout, bytes) = &mut self.0 else { return Err(DfsError::NotSectors) };
        if number == 1 && *layout == Layout::SingleSided && bytes.len() <= USUAL_SIDE_BYTES {
            *layout = Layout::SideAfterSide;
            bytes.resize(2 * USUAL_SIDE_BYTES, 0);
        }
        for (index, sector) in side.finish().enumerate().filter(|(_, sector)| !sector.is_empty()) {
            let track = layout.offset(number, (index / SECTORS_PER_TRACK) as u8).ok_or(DfsError::NoSuchSide(number))?;
            let start = track + index % SECTORS_PER_TRACK * SECTOR_BYTES;
            bytes.resize(bytes.len().max(start + sector.len()), 0);
            bytes[start..][..sector.len()].copy_from_slice(sector);
        }
        Ok(())
    }

    /// The file, if it is a sector image.
    pub fn bytes(&self) -> Result<&[u8], DfsError> {
        match &self.0 {
            Form::Sectors(_, bytes) => Ok(bytes),
            Form::Tracks(_) => Err(DfsError::NotSectors),
        }
    }
}
