//! The Hitachi HD6845S CRT controller.
//!
//! The chip counts characters and knows no other clock. [`Crtc6845::tick`] defines it, [`Crtc6845::advance`] reaches
//! the same state by arithmetic, [`Rhythm`] describes its steady state, and [`Outputs`] adds the pins for a picture.

mod counters;
mod forecast;
mod leap;
mod outputs;
mod registers;
mod rhythm;
mod sweep;
#[cfg(test)]
mod tests;

use std::fmt;

use serde::{Deserialize, Serialize};

use counters::Counters;
use forecast::Forecast;
use leap::Repeats;
pub use outputs::{Line, Outputs, Run};
pub use registers::Reach;
use registers::{CURSOR_LOW, LIGHT_PEN_HIGH, LIGHT_PEN_LOW, Registers, START_HIGH};
pub use rhythm::Rhythm;
pub use sweep::Sweep;

const INDEX_MASK: u8 = 0x1F;

/// The registers and counters of an HD6845S. All are zero at power-on, when it stands still.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Crtc6845 {
    index: u8,
    registers: Registers,
    light_pen: u16,
    counters: Counters,
}

/// The part of memory that the registers put on display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Display {
    /// The address of the first character: R12 and R13.
    pub start: u16,
    /// Characters in a row: R1.
    pub columns: u8,
    /// Rows: R6, or all those of the frame if that is fewer.
    pub rows: u8,
}

impl Crtc6845 {
    /// What is displayed, if the registers stay as they are.
    pub fn display(&self) -> Display {
        Display {
            start: self.registers.start_address(),
            columns: self.registers[registers::HORIZONTAL_DISPLAYED],
            rows: self.registers[registers::VERTICAL_DISPLAYED].min(self.registers[registers::VERTICAL_TOTAL] + 1),
        }
    }

    /// All that decides when HSYNC comes: R0, R2 and the low half of R3.
    #[inline]
    pub fn hsync_timing(&self) -> [u8; 3] {
        let registers = &self.registers;
        [registers[registers::HORIZONTAL_TOTAL], registers[registers::HSYNC_POSITION], registers.hsync_width()]
    }

    /// Writes the address register.
    #[inline]
    pub fn select(&mut self, index: u8) {
        self.index = index & INDEX_MASK;
    }

    /// Reads the selected register. Only R12 to R17 can be read; the rest give 0.
    #[inline]
    pub fn read(&self) -> u8 {
        match usize::from(self.index) {
            register @ START_HIGH..=CURSOR_LOW => self.registers[register],
            LIGHT_PEN_HIGH => self.light_pen.to_be_bytes()[0],
            LIGHT_PEN_LOW => self.light_pen.to_be_bytes()[1],
            _ => 0,
        }
    }

    /// What writing `value` to the selected register would affect.
    #[inline]
    pub fn reach(&self, value: u8) -> Reach {
        self.registers.reach(self.index.into(), value)
    }

    /// Writes the selected register. The counters see it from the next tick.
    #[inline]
    pub fn write(&mut self, value: u8) {
        self.registers.write(self.index.into(), value);
    }

    /// A rising edge on LPSTB: latches the address into R16 and R17.
    pub fn strobe_light_pen(&mut self) {
        self.light_pen = self.counters.address;
    }

    /// The VSYNC pin.
    #[inline]
    pub fn vsync(&self) -> bool {
        self.counters.vsync
    }

    /// Moves on by one character.
    pub fn tick(&mut self) {
        self.counters.tick(&self.registers);
    }

    /// Moves on by any number of characters, in bounded time.
    pub fn advance(&mut self, characters: u64) {
        let mut counters = self.counters;
        let mut repeats = Repeats::default();
        let mut clock = 0;
        while clock < characters {
            clock += counters.leap(&self.registers, characters - clock);
            if counters.at_frame_start()
                && let Some((period, fields)) = repeats.see(&counters, clock)
            {
                let periods = (characters - clock) / period;
                clock += periods * period;
                counters.fields = counters.fields.wrapping_add(fields.wrapping_mul(periods as u8));
                repeats = Repeats::default();
            }
        }
        self.counters = counters;
    }

    /// The characters until VSYNC changes, or `None` if it will not while the registers stand still.
    pub fn until_vsync_edge(&self) -> Option<u64> {
        let mut counters = self.counters;
        let mut repeats = Repeats::default();
        let mut clock = 0;
        loop {
            match counters.forecast(&self.registers) {
                Forecast::Edge(characters) => return Some(clock + u64::from(characters)),
                Forecast::Never => return None,
                Forecast::Unknown => {}
            }
            clock += counters.leap(&self.registers, u64::MAX);
            if counters.vsync != self.counters.vsync {
                return Some(clock);
            }
            if counters.at_frame_start() && repeats.see(&counters, clock).is_some() {
                return None;
            }
        }
    }

    /// Whether a value from a file is in range.
    pub fn is_sound(&self) -> bool {
        self.registers.is_sound() && self.counters.is_sound()
    }
}

/// Where a 6845 is in its frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The character row.
    pub row: u8,
    /// The raster address: the line within the row.
    pub raster: u8,
    /// The character within the line.
    pub column: u8,
    /// The refresh memory address.
    pub address: u16,
}

impl Crtc6845 {
    /// Its counters, for a debugger.
    #[inline]
    pub fn position(&self) -> Position {
        let Counters { row, column, address, .. } = self.counters;
        Position { row, raster: self.counters.raster_address(&self.registers), column, address }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { row, raster, column, address } = self;
        write!(formatter, "row {row}, raster {raster}, column {column}, address {address:04X}")
    }
}

impl fmt::Display for Crtc6845 {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for register in 0..=registers::CURSOR_LOW {
            let end = if register == registers::VSYNC_POSITION { '\n' } else { ' ' };
            write!(formatter, "R{register}={:02X}{end}", self.registers[register])?;
        }
        write!(formatter, "selected={} light pen={:04X}", self.index, self.light_pen)
    }
}
