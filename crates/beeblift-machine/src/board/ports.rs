//! Address decoding for pages &FC to &FE: a port number for each register, whatever mirror it is reached through.

use beeblift_6502::Port;

use crate::{Firmware, Model};

pub const SYSTEM_VIA: Port = 0;
pub const SYSTEM_VIA_END: Port = SYSTEM_VIA + 15;
pub const USER_VIA: Port = 16;
pub const USER_VIA_END: Port = USER_VIA + 15;
pub const CRTC: Port = 32;
pub const CRTC_END: Port = CRTC + 1;
pub const ACIA: Port = 34;
pub const ACIA_END: Port = ACIA + 1;
pub const SERIAL_ULA: Port = 36;
pub const ADC: Port = 37;
pub const ADC_END: Port = ADC + 2;
/// FRED and JIM, with nothing on the 1 MHz bus.
pub const EXPANSION: Port = 40;
/// The Econet station number, and whatever else at this speed is not fitted.
pub const SLOW_NOT_FITTED: Port = 41;
/// The four registers of a Master's 1770.
pub const SLOW_FDC: Port = 42;
pub const SLOW_FDC_END: Port = SLOW_FDC + 3;

/// Ports from here on run at 2 MHz, and those before at 1 MHz.
pub const FIRST_FAST: Port = 46;
pub const VIDEO_ULA: Port = 46;
pub const VIDEO_ULA_END: Port = VIDEO_ULA + 1;
pub const ROM_SELECT: Port = 48;
/// The four registers of either controller, then the 8271's data register.
pub const FDC: Port = 49;
pub const FDC_END: Port = FDC + 4;
/// The Econet controller, and whatever else at this speed is not fitted.
pub const NOT_FITTED: Port = 54;
/// The latch beside the 1770.
pub const DRIVE_CONTROL: Port = 55;
/// ROM select on a B+ or a Master.
pub const RAM_AND_ROM_SELECT: Port = 56;
pub const ACCESS_CONTROL: Port = 57;
/// The address says which of the Tube's four registers.
pub const TUBE_STATUS: Port = 58;
pub const TUBE_DATA: Port = 59;

const SHEILA: u8 = 0xFE;

/// The port at each address in SHEILA.
pub struct Decoder([Port; 0x100]);

impl Decoder {
    pub fn new(firmware: &Firmware) -> Self {
        let has_tube = firmware.second_processor().is_some();
        Self(std::array::from_fn(|offset| decode_sheila(firmware.model(), has_tube, offset as u8)))
    }

    /// The port at an address in pages &FC to &FE.
    #[inline]
    pub fn decode(&self, address: u16) -> Port {
        let [offset, page] = address.to_le_bytes();
        if page == SHEILA { self.0[usize::from(offset)] } else { EXPANSION }
    }
}

fn decode_sheila(model: Model, has_tube: bool, offset: u8) -> Port {
    let is_master = model == Model::Master;
    let converter = if offset & 2 != 0 { ADC_END } else { ADC + (offset & 1) };
    match offset {
        0x00..=0x07 => CRTC + (offset & 1),
        0x08..=0x0F => ACIA + (offset & 1),
        0x10..=0x17 => SERIAL_ULA,
        0x18..=0x1F if is_master => converter,
        0x18..=0x1F => SLOW_NOT_FITTED,
        0x24..=0x27 if is_master => DRIVE_CONTROL,
        0x28..=0x2B if is_master => SLOW_FDC + (offset & 3),
        0x2C..=0x2F if is_master => NOT_FITTED,
        0x20..=0x2F => VIDEO_ULA + (offset & 1),
        0x30..=0x3F if !model.has_shadow_ram() => ROM_SELECT,
        0x30..=0x33 => RAM_AND_ROM_SELECT,
        0x34..=0x37 => ACCESS_CONTROL,
        0x40..=0x5F => SYSTEM_VIA + (offset & 15),
        0x60..=0x7F => USER_VIA + (offset & 15),
        0x80..=0xBF if is_master => SLOW_NOT_FITTED,
        0xC0..=0xDF if is_master => NOT_FITTED,
        0x80..=0x9F => match (model.has_1770(), offset & 4 != 0) {
            (false, false) | (true, true) => FDC + (offset & 3),
            (false, true) => FDC_END,
            (true, false) => DRIVE_CONTROL,
        },
        0xC0..=0xDF => converter,
        0xE0..=0xFF if has_tube => TUBE_STATUS + (offset & 1),
        _ => NOT_FITTED,
    }
}
