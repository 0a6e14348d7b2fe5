//! The numbers of the 8271 data sheet.

/// The registers on the bus. A2 drives DACK, which selects the data register whatever A1 and A0 are.
pub mod address {
    pub const STATUS_OR_COMMAND: u8 = 0;
    pub const RESULT_OR_PARAMETER: u8 = 1;
    pub const RESET: u8 = 2;
    /// Undocumented: these two read the count of the bytes left in a sector.
    pub const COUNT_MSB: u8 = 2;
    pub const COUNT_LSB: u8 = 3;
    pub const DATA: u8 = 4;
    pub const MASK: u8 = 7;
}

/// The status register. Commands and parameters are accepted at once, so their "full" bits are never set.
pub mod status {
    pub const COMMAND_BUSY: u8 = 0x80;
    pub const RESULT_FULL: u8 = 0x10;
    pub const INTERRUPT_REQUEST: u8 = 0x08;
    pub const NON_DMA_DATA_REQUEST: u8 = 0x04;
}

/// The result register after a command that works the drive.
pub mod result {
    pub const GOOD: u8 = 0x00;
    pub const SCAN_MET_EQUAL: u8 = 0x02;
    pub const SCAN_MET_NOT_EQUAL: u8 = 0x04;
    pub const CLOCK_ERROR: u8 = 0x08;
    pub const LATE_DMA: u8 = 0x0A;
    pub const ID_CRC_ERROR: u8 = 0x0C;
    pub const DATA_CRC_ERROR: u8 = 0x0E;
    pub const DRIVE_NOT_READY: u8 = 0x10;
    pub const WRITE_PROTECT: u8 = 0x12;
    pub const TRACK_0_NOT_FOUND: u8 = 0x14;
    pub const SECTOR_NOT_FOUND: u8 = 0x18;
    pub const DELETED_DATA_FOUND: u8 = 0x20;
}

/// The special registers. Those below [`COUNT`](special::COUNT) are plain memory.
pub mod special {
    /// Where each parameter of a command is kept. The second is the sector.
    pub const PARAMETERS: [usize; 5] = [0x07, SCAN_SECTOR, 0x05, 0x04, 0x03];
    pub const SCAN_SECTOR: usize = 0x06;
    pub const STEP_RATE: usize = 0x0D;
    pub const HEAD_SETTLING_TIME: usize = 0x0E;
    /// Index count before unloading in the high four bits, head load time in the low four.
    pub const HEAD_LOAD: usize = 0x0F;
    /// The first of the two bad tracks of each surface.
    pub const BAD_TRACKS: [usize; 2] = [0x10, 0x18];
    pub const CURRENT_TRACK: [usize; 2] = [0x12, 0x1A];
    pub const SCAN_COUNT_LSB: usize = 0x13;
    pub const SCAN_COUNT_MSB: usize = 0x14;
    pub const MODE: usize = 0x17;
    /// The revolutions for which the head stays loaded, or 0 if they are not being counted.
    pub const INDEX_COUNT: usize = 0x1C;
    pub const COUNT: usize = 0x20;
    pub const DRIVE_CONTROL_INPUT: usize = 0x22;
    pub const DRIVE_CONTROL_OUTPUT: usize = 0x23;

    pub const ADDRESS_MASK: usize = 0x3F;
    pub const NO_BAD_TRACK: u8 = 0xFF;
    pub const NEVER_UNLOAD: u8 = 15;
}

/// The mode register.
pub mod mode {
    pub const INITIAL: u8 = 0xC0;
    pub const SINGLE_ACTUATOR: u8 = 0x02;
    pub const NON_DMA: u8 = 0x01;
}

/// The drive control input port, and the result of Read Drive Status.
pub mod input {
    /// The unused bit and the optional input, which a BBC Micro reads as ones.
    pub const ALWAYS_SET: u8 = 0x81;
    pub const READY_MASK: u8 = 0x44;
    pub const READY: [u8; 2] = [0x04, 0x40];
    pub const INDEX: u8 = 0x10;
    pub const WRITE_PROTECT: u8 = 0x08;
    pub const TRACK_0: u8 = 0x02;
}

/// The drive control output port. The select bits are also the top two bits of a command.
pub mod output {
    pub const SELECT: [u8; 2] = [0x40, 0x80];
    pub const SELECT_MASK: u8 = 0xC0;
    /// Fault reset or optional output, which chooses the side of a mini-floppy.
    pub const SIDE_SELECT: u8 = 0x20;
    pub const LOW_CURRENT: u8 = 0x10;
    /// This also runs a mini-floppy's motor.
    pub const LOAD_HEAD: u8 = 0x08;
    pub const DIRECTION_IN: u8 = 0x04;
    pub const STEP: u8 = 0x02;
}
