//! What a Master keeps while it is switched off.

use beeblift_chips::mc146818::RAM_SIZE;

/// The settings that are not zero, by their place in CMOS RAM.
const SETTINGS: [(usize, u8); 10] = [
    (5, 0xC9), // Language in bank 12 (BASIC), filing system in bank 9 (DFS)
    (6, 0xFF), // No bank is unplugged
    (7, 0xFF),
    (10, 0x17), // Mode 7, not interlaced
    (11, 0xA0), // Caps lock, floppy drive, NODIR, the fastest steps
    (12, 50),   // Auto-repeat delay
    (13, 8),    // Auto-repeat period
    (14, 10),   // The character that the printer ignores
    (15, 0x3B), // Parallel printer, 9600 baud, Tube on
    (16, 0x86), // 8 data bits, loud bell, external Tube, no boot
];

/// Noon on Saturday 1 January 2000.
const FIXED_TIME: i64 = 946_728_000;

/// The CMOS RAM and the clock of a Master.
///
/// The default is configured for DFS, BASIC and mode 7, and always has the same time, so that runs repeat exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Battery {
    /// What `*CONFIGURE` sets, numbered as for OSBYTE 161 and 162.
    pub ram: [u8; RAM_SIZE],
    /// The local time, in seconds since 1970.
    pub time: i64,
}

impl Default for Battery {
    fn default() -> Self {
        let mut ram = [0; RAM_SIZE];
        SETTINGS.iter().for_each(|&(place, value)| ram[place] = value);
        Self { ram, time: FIXED_TIME }
    }
}
