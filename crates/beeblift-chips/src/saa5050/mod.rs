//! The Mullard SAA5050 teletext character generator.
//!
//! It sees only a byte each microsecond, LOSE (display enable) and DEW (vertical sync). It has no row address: it
//! counts ten lines to a row by itself. Nothing that it does can be read back.

mod glyphs;
#[cfg(test)]
mod tests;

const LINES_PER_ROW: u8 = 10;
const WHITE: u8 = 7;
const SPACE: u8 = 0x20;
/// In graphics, codes with this bit are mosaics; the capitals between them stay letters.
const MOSAIC: u8 = 0x20;

/// Flashing characters are hidden for the first quarter of each period, in fields.
const FLASH_PERIOD: u64 = 64;

const ALPHA_RED: u8 = 0x01;
const ALPHA_WHITE: u8 = 0x07;
const FLASH: u8 = 0x08;
const STEADY: u8 = 0x09;
const NORMAL_HEIGHT: u8 = 0x0C;
const DOUBLE_HEIGHT: u8 = 0x0D;
const GRAPHICS_RED: u8 = 0x11;
const GRAPHICS_WHITE: u8 = 0x17;
const CONCEAL: u8 = 0x18;
const CONTIGUOUS: u8 = 0x19;
const SEPARATED: u8 = 0x1A;
const BLACK_BACKGROUND: u8 = 0x1C;
const NEW_BACKGROUND: u8 = 0x1D;
const HOLD_GRAPHICS: u8 = 0x1E;
const RELEASE_GRAPHICS: u8 = 0x1F;

/// One line of one character. Colours have red in bit 0, green in bit 1 and blue in bit 2. The default is black.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    /// Twelve half-dots, the leftmost in bit 11, with the rounding select input low (upper) and high (lower).
    pub dots: [u16; 2],
    /// The colour of set dots.
    pub foreground: u8,
    /// The colour of clear dots.
    pub background: u8,
}

/// What control codes have selected since the line began.
#[derive(Clone, Copy, Debug)]
struct Attributes {
    foreground: u8,
    background: u8,
    graphics: bool,
    separated: bool,
    flashing: bool,
    concealed: bool,
    double_height: bool,
    hold: bool,
    /// The last mosaic, as it was drawn.
    held: &'static glyphs::Glyph,
}

impl Default for Attributes {
    fn default() -> Self {
        Self {
            foreground: WHITE,
            background: 0,
            graphics: false,
            separated: false,
            flashing: false,
            concealed: false,
            double_height: false,
            hold: false,
            held: glyphs::letter(SPACE),
        }
    }
}

impl Attributes {
    /// Obeys the codes that act on their own cell.
    fn set_at(&mut self, code: u8) {
        match code {
            STEADY => self.flashing = false,
            NORMAL_HEIGHT | DOUBLE_HEIGHT if self.double_height != (code == DOUBLE_HEIGHT) => {
                self.double_height = false;
                self.held = glyphs::letter(SPACE);
            }
            CONCEAL => self.concealed = true,
            CONTIGUOUS | SEPARATED => self.separated = code == SEPARATED,
            BLACK_BACKGROUND => self.background = 0,
            NEW_BACKGROUND => self.background = self.foreground,
            HOLD_GRAPHICS => self.hold = true,
            _ => {}
        }
        // Unlike later decoders, this chip forgets its mosaic at any control code that it does not hold over.
        if !self.hold {
            self.held = glyphs::letter(SPACE);
        }
    }

    /// Obeys the codes that act from the next cell.
    fn set_after(&mut self, code: u8) {
        match code {
            ALPHA_RED..=ALPHA_WHITE | GRAPHICS_RED..=GRAPHICS_WHITE => {
                self.foreground = code & WHITE;
                self.concealed = false;
                self.graphics = code >= GRAPHICS_RED;
                if !self.graphics {
                    self.held = glyphs::letter(SPACE);
                }
            }
            FLASH => self.flashing = true,
            DOUBLE_HEIGHT => self.double_height = true,
            RELEASE_GRAPHICS => self.hold = false,
            _ => {}
        }
    }
}

/// What decides how a line of codes looks, besides the codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scan {
    line: u8,
    lower_row: bool,
    flash_hidden: bool,
}

impl Scan {
    /// The cells for the bytes that were given to [`Saa5050::pass_line`].
    #[inline]
    pub fn cells(self, bytes: &[u8]) -> impl Iterator<Item = Cell> {
        let Self { line, lower_row, flash_hidden } = self;
        let mut chip = Saa5050 { line, lower_row, flash_hidden, ..Saa5050::default() };
        bytes.iter().map(move |byte| chip.decode(byte & 0x7F))
    }
}

/// An SAA5050, with the English character set.
#[derive(Clone, Debug, Default)]
pub struct Saa5050 {
    attributes: Attributes,
    line: u8,
    /// This row holds a double-height code.
    doubled_row: bool,
    /// This row shows the lower halves of double-height characters, and nothing else.
    lower_row: bool,
    flash_hidden: bool,
    lose: bool,
    /// Cells on their way out, the oldest first.
    pipeline: [Cell; 2],
}

impl Saa5050 {
    /// DEW: goes back to the top of the page. `field` is a count of fields, which times the flashing.
    pub fn start_field(&mut self, field: u64) {
        (self.line, self.doubled_row, self.lower_row) = (0, false, false);
        self.flash_hidden = field % FLASH_PERIOD < FLASH_PERIOD / 4;
    }

    /// Whether clocks with LOSE low would change nothing and give black.
    #[inline]
    pub fn idle(&self) -> bool {
        !self.lose && self.pipeline == [Cell::default(); 2]
    }

    /// Takes a microsecond's byte and LOSE, and gives the cell for the byte taken two clocks ago.
    #[inline]
    pub fn clock(&mut self, data: u8, lose: bool) -> Cell {
        if self.lose && !lose {
            self.end_line();
        }
        self.lose = lose;
        let [oldest, newer] = self.pipeline;
        self.pipeline = [newer, if lose { self.decode(data & 0x7F) } else { Cell::default() }];
        oldest
    }

    /// Takes all of a line's bytes, at least one, and leaves their decoding for later. The chip must be
    /// [idle](Self::idle), and is so again afterwards.
    #[inline]
    pub fn pass_line(&mut self, bytes: &[u8]) -> Scan {
        let holds = |code: u8| bytes.iter().fold(false, |found, byte| found | (byte & 0x7F == code));
        // A line with nothing to flash compares equal in both phases.
        let scan = Scan { line: self.line, lower_row: self.lower_row, flash_hidden: self.flash_hidden && holds(FLASH) };
        self.doubled_row |= holds(DOUBLE_HEIGHT);
        self.end_line();
        scan
    }

    #[inline]
    fn end_line(&mut self) {
        self.attributes = Attributes::default();
        self.line += 1;
        if self.line == LINES_PER_ROW {
            self.line = 0;
            self.lower_row = std::mem::take(&mut self.doubled_row) && !self.lower_row;
        }
    }

    #[inline]
    fn decode(&mut self, code: u8) -> Cell {
        if code < SPACE {
            self.doubled_row |= code == DOUBLE_HEIGHT;
            self.attributes.set_at(code);
            let cell = self.cell(self.attributes.held);
            self.attributes.set_after(code);
            cell
        } else if self.attributes.graphics && code & MOSAIC != 0 {
            self.attributes.held = glyphs::mosaic(code, self.attributes.separated);
            self.cell(self.attributes.held)
        } else {
            self.cell(glyphs::letter(code))
        }
    }

    #[inline]
    fn cell(&self, glyph: &glyphs::Glyph) -> Cell {
        let Attributes { foreground, background, flashing, concealed, double_height, .. } = self.attributes;
        let line = usize::from(self.line);
        let dots = if concealed || (flashing && self.flash_hidden) || (self.lower_row && !double_height) {
            [0; 2]
        } else if double_height {
            [glyph[line + usize::from(self.lower_row) * usize::from(LINES_PER_ROW)]; 2]
        } else {
            [glyph[2 * line], glyph[2 * line + 1]]
        };
        Cell { dots, foreground, background }
    }
}
