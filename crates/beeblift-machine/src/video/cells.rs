//! The screen as a grid of character cells, laid out as the 6845 and the video ULA are programmed now.

use super::{Video, Wiring};

/// The lines of a character, and the pixels across it.
const CELL_SIZE: usize = 8;

/// The logical colours of one character cell of a bitmap, by line and then from the left.
pub(crate) type Pixels = [[u8; CELL_SIZE]; CELL_SIZE];

/// What is displayed, by row and then from the left.
pub(crate) enum Cells {
    Teletext(Vec<Vec<u8>>),
    Bitmap(Vec<Vec<Pixels>>),
}

impl Video {
    /// Reads the displayed part of `memory`.
    pub(crate) fn cells(&self, memory: &[u8], wiring: Wiring) -> Cells {
        let display = self.timing.display();
        let (columns, rows) = (u16::from(display.columns), 0..u16::from(display.rows));
        let byte = |row: u16, column: u16, raster: usize| {
            let address = display.start.wrapping_add(row * columns + column);
            wiring.fetch(memory, self.translator, address, raster as u8, false)
        };
        if self.ula.teletext() {
            return Cells::Teletext(rows.map(|row| (0..columns).map(|at| byte(row, at, 0)).collect()).collect());
        }

        let clocks_per_byte = if self.ula.fast_clock() { 8 } else { 16 };
        let pixels_per_byte = (clocks_per_byte / self.ula.pixel_width()).min(CELL_SIZE);
        let depth = CELL_SIZE / pixels_per_byte;
        let cell = |row: u16, cell: u16| -> Pixels {
            std::array::from_fn(|raster| {
                std::array::from_fn(|x| {
                    let byte = byte(row, cell * depth as u16 + (x / pixels_per_byte) as u16, raster);
                    // A pixel's bits lie evenly spaced through its byte.
                    let bit = |plane| byte << (x % pixels_per_byte + plane * pixels_per_byte) >> 7;
                    (0..depth).fold(0, |colour, plane| colour << 1 | bit(plane))
                })
            })
        };
        Cells::Bitmap(rows.map(|row| (0..columns / depth as u16).map(|at| cell(row, at)).collect()).collect())
    }
}
