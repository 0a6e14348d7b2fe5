//! Reading the text on the screen.

use std::collections::HashMap;

use super::Machine;
use crate::Model;
use crate::board::paging::UPPER_RAM;
use crate::video::{Cells, Pixels};

/// The built-in patterns of characters 32 to 127.
const ROM_FONT: u16 = 0xC000;
/// Bits 6 to 0 say which zones of 32 characters, from 32 up, have been redefined.
const FONT_FLAGS: u16 = 0x0367;
/// The page of RAM that holds each such zone.
const FONT_PAGES: u16 = 0x0368;
/// A Master keeps the patterns of all characters from 32 up this far into its private RAM.
const MASTER_FONT: usize = 0x900;
const ZONE_SIZE: u8 = 32;
const POUND: u8 = 0x60;

/// A character's lines from the top, a bit to a pixel.
type Pattern = [u8; 8];

impl Machine {
    /// The text on the screen: a line for each row, without trailing spaces or trailing empty rows.
    ///
    /// Mode 7 is read from screen memory. In the bitmap modes each character cell of two colours is matched against
    /// the font, redefined characters included. Graphics, control codes and text off the character grid come out as
    /// spaces. A screen that changes mode part of the way down is all read in the mode of the moment.
    pub fn screen_text(&self) -> String {
        let rows: Vec<String> = match self.board.chips.video.cells(self.core.memory.bytes(), self.board.screen.wiring())
        {
            Cells::Teletext(rows) => rows.iter().map(|row| teletext_row(row)).collect(),
            Cells::Bitmap(rows) => {
                let font = self.font();
                rows.iter().map(|row| row.iter().map(|cell| recognise(cell, &font)).collect()).collect()
            }
        };
        let mut text = rows.iter().map(|row| row.trim_end()).collect::<Vec<_>>().join("\n");
        text.truncate(text.trim_end().len());
        text
    }

    /// The built-in patterns count even if redefined, since what was printed before then stays on the screen.
    fn font(&self) -> HashMap<Pattern, char> {
        let pattern = |page: u16, code: u8| -> Pattern {
            std::array::from_fn(|line| self.peek(page + u16::from(code % ZONE_SIZE) * 8 + line as u16))
        };
        let mut font = HashMap::new();
        for code in b'!'..=b'~' {
            let zone = u16::from(code / ZONE_SIZE - 1);
            let character = if code == POUND { '£' } else { code.into() };
            if self.model() == Model::Master {
                let start = UPPER_RAM.start + MASTER_FONT + usize::from(code - b' ') * size_of::<Pattern>();
                font.insert(std::array::from_fn(|line| self.core.memory.bytes()[start + line]), character);
                continue;
            }
            font.insert(pattern(ROM_FONT + (zone << 8), code), character);
            if self.peek(FONT_FLAGS) & 0x40 >> zone != 0 {
                font.entry(pattern(u16::from(self.peek(FONT_PAGES + zone)) << 8, code)).or_insert(character);
            }
        }
        font
    }
}

fn recognise(cell: &Pixels, font: &HashMap<Pattern, char>) -> char {
    let pixels = cell.as_flattened();
    // The corner is nearly always background, but the other way round is tried too.
    let corner = pixels[pixels.len() - 1];
    let Some(&other) = pixels.iter().find(|&&colour| colour != corner) else { return ' ' };
    if pixels.iter().any(|&colour| colour != corner && colour != other) {
        return ' ';
    }
    let in_ink = |ink| cell.map(|line| line.iter().fold(0, |bits, &colour| bits << 1 | u8::from(colour == ink)));
    [other, corner].into_iter().find_map(|ink| font.get(&in_ink(ink)).copied()).unwrap_or(' ')
}

/// Gives the characters that were printed: the operating system swaps three codes to suit the SAA5050's set.
fn teletext_row(row: &[u8]) -> String {
    const ALPHA_COLOURS: std::ops::RangeInclusive<u8> = 0x01..=0x07;
    const MOSAIC_COLOURS: std::ops::RangeInclusive<u8> = 0x11..=0x17;
    let mut is_mosaic = false;
    let character = |byte: &u8| {
        let code = byte & 0x7F;
        is_mosaic = MOSAIC_COLOURS.contains(&code) || is_mosaic && !ALPHA_COLOURS.contains(&code);
        match code {
            ..=0x1F | 0x7F => ' ',
            0x20..=0x3F | 0x60.. if is_mosaic => ' ',
            0x23 => '£',
            0x5F => '#',
            0x60 => '_',
            _ => code.into(),
        }
    };
    row.iter().map(character).collect()
}
