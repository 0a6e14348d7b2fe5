//! The ROMs that a machine is fitted with.

use std::fmt;
use std::sync::Arc;

use crate::Model;

/// The size of the operating system ROM and of a sideways bank.
pub const ROM_SIZE: usize = 0x4000;
/// The number of sideways banks.
pub const BANKS: usize = 16;
/// The size of the 6502 second processor's ROM socket.
pub const TUBE_ROM_SIZE: usize = 0x1000;

/// The smallest EPROM that the sockets take.
const SMALLEST_ROM: usize = 0x800;
const BASIC_BANK: u8 = 15;
const DFS_BANK: u8 = 14;
const MASTER_DFS_BANK: u8 = 9;
const ADFS_BANK: u8 = 13;

type Image = Arc<[u8; ROM_SIZE]>;

/// Why an image cannot be fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FirmwareError {
    /// An operating system image of this many bytes.
    #[error("an operating system ROM has {ROM_SIZE} bytes, but this has {0}")]
    OsSize(usize),
    /// A sideways image of this many bytes.
    #[error("a sideways ROM has from 1 to {ROM_SIZE} bytes, but this has {0}")]
    RomSize(usize),
    /// A bank that does not exist.
    #[error("sideways banks are numbered from 0 to 15, not {0}")]
    Bank(u8),
    /// An image of this many bytes for the second processor.
    #[error("a second processor's ROM has {SMALLEST_ROM} or {TUBE_ROM_SIZE} bytes, but this has {0}")]
    TubeSize(usize),
}

/// An operating system and sideways ROMs, and the machine whose sockets they fill. Clones share the images.
#[derive(Clone, PartialEq, Eq)]
pub struct Firmware {
    os: Image,
    banks: [Option<Image>; BANKS],
    model: Model,
    second_processor: Option<Arc<[u8]>>,
}

impl Firmware {
    /// A lone 16 KiB image at &C000, with every sideways socket empty.
    pub fn from_os(image: &[u8]) -> Result<Self, FirmwareError> {
        let os = <[u8; ROM_SIZE]>::try_from(image).map_err(|_| FirmwareError::OsSize(image.len()))?;
        Ok(Self::with_os(os))
    }

    fn with_os(os: [u8; ROM_SIZE]) -> Self {
        Self { os: Arc::new(os), banks: Default::default(), model: Model::default(), second_processor: None }
    }

    /// The built-in open operating system, BASIC and disc filing system, fitted as in [`Self::model_b`].
    pub fn open() -> Self {
        let mut firmware = Self::with_os(*beeblift_roms::OS);
        firmware.banks[usize::from(BASIC_BANK)] = Some(Arc::new(*beeblift_roms::BASIC));
        firmware.banks[usize::from(DFS_BANK)] = Some(Arc::new(*beeblift_roms::DFS));
        firmware
    }

    /// Whether the operating system is the built-in open one.
    pub fn has_open_os(&self) -> bool {
        self.os() == beeblift_roms::OS
    }

    /// The usual fitting: the language in bank 15 and the filing system in bank 14.
    pub fn model_b(os: &[u8], basic: &[u8], dfs: &[u8]) -> Result<Self, FirmwareError> {
        let mut firmware = Self::from_os(os)?;
        firmware.set_rom(BASIC_BANK, basic)?;
        firmware.set_rom(DFS_BANK, dfs)?;
        Ok(firmware)
    }

    /// The same ROMs in another model than the Model B.
    #[must_use]
    pub fn for_model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// The machine that the ROMs are in.
    pub fn model(&self) -> Model {
        self.model
    }

    /// Attaches the 6502 second processor, whose ROM is the last 2 KiB of this image.
    pub fn attach_second_processor(&mut self, rom: &[u8]) -> Result<(), FirmwareError> {
        if ![SMALLEST_ROM, TUBE_ROM_SIZE].contains(&rom.len()) {
            return Err(FirmwareError::TubeSize(rom.len()));
        }
        self.second_processor = Some(rom.into());
        Ok(())
    }

    /// The second processor's ROM, if there is one.
    pub fn second_processor(&self) -> Option<&[u8]> {
        self.second_processor.as_deref()
    }

    /// Fits a sideways ROM, in place of any ROM or RAM in that bank.
    ///
    /// An image the size of a smaller chip repeats through the bank, as the chip would. Any other is padded with &FF.
    pub fn set_rom(&mut self, bank: u8, image: &[u8]) -> Result<(), FirmwareError> {
        let socket = self.banks.get_mut(usize::from(bank)).ok_or(FirmwareError::Bank(bank))?;
        if image.is_empty() || image.len() > ROM_SIZE {
            return Err(FirmwareError::RomSize(image.len()));
        }
        let chip_size =
            if image.len().is_power_of_two() && image.len() >= SMALLEST_ROM { image.len() } else { ROM_SIZE };
        let mut contents = [0xFF; ROM_SIZE];
        for copy in contents.chunks_mut(chip_size) {
            copy[..image.len()].copy_from_slice(image);
        }
        *socket = Some(Arc::new(contents));
        Ok(())
    }

    /// Whether there is a ROM where the model has its DFS.
    pub fn has_dfs(&self) -> bool {
        self.rom(if self.model == Model::Master { MASTER_DFS_BANK } else { DFS_BANK }).is_some()
    }

    /// Whether the model can use ADFS, and has a ROM where that goes.
    pub fn has_adfs(&self) -> bool {
        self.model.has_1770() && self.rom(ADFS_BANK).is_some()
    }

    /// Takes out DFS from bank 14, and a 1770 machine's ADFS from bank 13. Tape software uses their memory, and may not
    /// survive their return at BREAK. A Master's have memory of their own, and stay.
    pub fn remove_filing_system(&mut self) {
        if self.model != Model::Master {
            self.banks[usize::from(DFS_BANK)] = None;
        }
        if matches!(self.model, Model::B1770 | Model::BPlus) {
            self.banks[usize::from(ADFS_BANK)] = None;
        }
    }

    /// The operating system.
    pub fn os(&self) -> &[u8; ROM_SIZE] {
        &self.os
    }

    /// The ROM in a bank, if one is fitted.
    pub fn rom(&self, bank: u8) -> Option<&[u8; ROM_SIZE]> {
        self.banks.get(usize::from(bank))?.as_deref()
    }
}

impl fmt::Debug for Firmware {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let fitted: Vec<_> = (0..BANKS).filter(|&bank| self.banks[bank].is_some()).collect();
        formatter.debug_struct("Firmware").field("model", &self.model).field("banks", &fitted).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_chip_repeats_and_an_odd_image_is_padded() {
        let mut firmware = Firmware::from_os(&[0; ROM_SIZE]).unwrap();
        firmware.set_rom(1, &[1; 0x2000]).unwrap();
        firmware.set_rom(2, &[2; 100]).unwrap();
        let ends = [0, 1, 2].map(|bank| firmware.rom(bank).map(|rom| (rom[0], rom[ROM_SIZE - 1])));
        assert_eq!(ends, [None, Some((1, 1)), Some((2, 0xFF))]);
    }

    #[test]
    fn what_does_not_fit_is_refused() {
        assert_eq!(Firmware::from_os(&[0; 3]), Err(FirmwareError::OsSize(3)));
        let mut firmware = Firmware::from_os(&[0; ROM_SIZE]).unwrap();
        assert_eq!(firmware.set_rom(16, &[0]), Err(FirmwareError::Bank(16)));
        assert_eq!(firmware.set_rom(0, &[0; ROM_SIZE + 1]), Err(FirmwareError::RomSize(ROM_SIZE + 1)));
    }
}
