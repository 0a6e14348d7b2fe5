//! The addresses, status bits and commands of the data sheet.

use serde::{Deserialize, Serialize};

use crate::{CYCLES_PER_SECOND, Cycle};

pub const MILLISECOND: Cycle = CYCLES_PER_SECOND / 1000;

pub mod address {
    pub const MASK: u8 = 3;
    pub const STATUS_OR_COMMAND: u8 = 0;
    pub const TRACK: u8 = 1;
    pub const SECTOR: u8 = 2;
}

/// Where two names share a bit, the first is its meaning after a type I command.
pub mod status {
    pub const BUSY: u8 = 0x01;
    pub const INDEX: u8 = 0x02;
    pub const DATA_REQUEST: u8 = 0x02;
    pub const TRACK_0: u8 = 0x04;
    pub const LOST_DATA: u8 = 0x04;
    pub const CRC_ERROR: u8 = 0x08;
    /// Also the seek error.
    pub const RECORD_NOT_FOUND: u8 = 0x10;
    pub const SPIN_UP: u8 = 0x20;
    pub const DELETED_DATA: u8 = 0x20;
    pub const WRITE_PROTECT: u8 = 0x40;
    pub const MOTOR_ON: u8 = 0x80;
}

pub mod flag {
    /// Step commands: u.
    pub const UPDATE_TRACK: u8 = 0x10;
    /// Type II: m.
    pub const MULTIPLE: u8 = 0x10;
    /// Types I to III: h.
    pub const NO_SPIN_UP: u8 = 0x08;
    /// Type I: V.
    pub const VERIFY: u8 = 0x04;
    /// Types II and III: E.
    pub const SETTLE: u8 = 0x04;
    /// Write Sector: a0.
    pub const DELETED_MARK: u8 = 0x01;
    /// Force Interrupt: I3.
    pub const IMMEDIATE: u8 = 0x08;
    /// Force Interrupt: I2.
    pub const EVERY_INDEX: u8 = 0x04;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Restore,
    Seek,
    Step,
    StepIn,
    StepOut,
    ReadSector,
    WriteSector,
    ReadAddress,
    ForceInterrupt,
    ReadTrack,
    WriteTrack,
}

/// The command register.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Command(pub u8);

impl Command {
    pub fn operation(self) -> Operation {
        match self.0 >> 4 {
            0x0 => Operation::Restore,
            0x1 => Operation::Seek,
            0x2 | 0x3 => Operation::Step,
            0x4 | 0x5 => Operation::StepIn,
            0x6 | 0x7 => Operation::StepOut,
            0x8 | 0x9 => Operation::ReadSector,
            0xA | 0xB => Operation::WriteSector,
            0xC => Operation::ReadAddress,
            0xD => Operation::ForceInterrupt,
            0xE => Operation::ReadTrack,
            _ => Operation::WriteTrack,
        }
    }

    /// Whether it is one of those that move the head.
    pub fn is_type_1(self) -> bool {
        self.0 < 0x80
    }

    pub fn is_force_interrupt(self) -> bool {
        self.operation() == Operation::ForceInterrupt
    }

    pub fn has(self, flag: u8) -> bool {
        self.0 & flag != 0
    }

    pub fn step_time(self) -> Cycle {
        [6, 12, 20, 30][usize::from(self.0 & 3)] * MILLISECOND
    }
}
