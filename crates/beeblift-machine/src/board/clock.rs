//! The Master's clock and CMOS RAM, which hang on the slow data bus.

use beeblift_6502::Cycle;
use beeblift_chips::mc146818::Mc146818;
use serde::{Deserialize, Serialize};

use crate::Battery;

/// What the chip leaves on the bus when it is not being read.
pub const SILENT: u8 = 0xFF;

/// The chip's inputs, apart from the bus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Lines {
    pub enable: bool,
    pub address_strobe: bool,
    pub data_strobe: bool,
    pub read: bool,
}

/// The 146818, and the state of its bus cycle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Clock {
    pub chip: Mc146818,
    lines: Lines,
    output: u8,
}

impl Clock {
    pub fn new(battery: Battery) -> Self {
        Self { chip: Mc146818::new(battery.ram, battery.time), lines: Lines::default(), output: SILENT }
    }

    pub fn battery(&self, now: Cycle) -> Battery {
        Battery { ram: self.chip.ram(), time: self.chip.time(now) }
    }

    pub(super) fn lines(&self) -> [bool; 4] {
        let Lines { enable, address_strobe, data_strobe, read } = self.lines;
        [enable, address_strobe, data_strobe, read]
    }

    pub fn output(&self) -> u8 {
        self.output
    }

    /// Follows the lines, and says whether the chip took any notice. It takes an address or data as a strobe ends.
    #[inline]
    pub(super) fn drive(&mut self, now: Cycle, lines: Lines, bus: u8) -> bool {
        let before = std::mem::replace(&mut self.lines, lines);
        if before == lines || !(before.enable || lines.enable) {
            return false;
        }
        let is_read = |lines: Lines| lines.enable && lines.read && lines.data_strobe && !lines.address_strobe;
        if lines.enable && before.address_strobe && !lines.address_strobe {
            self.chip.select(bus);
        } else if lines.enable && before.data_strobe && !(lines.data_strobe || lines.read || lines.address_strobe) {
            self.chip.write(now, bus);
        }
        if is_read(lines) != is_read(before) {
            self.output = if is_read(lines) { self.chip.read(now) } else { SILENT };
        }
        true
    }
}
