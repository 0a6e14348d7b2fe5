//! Bytes and teletext cells as RGBA pixels, at 16 to the microsecond.

use beeblift_chips::saa5050::Cell;
use beeblift_chips::video_ula::VideoUla;

pub(super) type Pixel = [u8; 4];

pub(super) const PIXELS_PER_CYCLE: usize = 8;
pub(super) const CELL_PIXELS: usize = 2 * PIXELS_PER_CYCLE;
pub(super) const BLACK: Pixel = mix(0, 0, 0);

/// The sRGB values that give none, one third, two thirds and all of the light.
const LEVELS: [u8; 4] = [0, 156, 213, 255];

/// So many thirds of one colour, and the rest of another. A colour has red in bit 0, green in 1 and blue in 2.
const fn mix(colour: usize, thirds: usize, rest: usize) -> Pixel {
    let mut pixel = [u8::MAX; 4];
    let mut gun = 0;
    while gun < 3 {
        pixel[gun] = LEVELS[(colour >> gun & 1) * thirds + (rest >> gun & 1) * (3 - thirds)];
        gun += 1;
    }
    pixel
}

static COLOURS: [Pixel; 8] = {
    let mut colours = [BLACK; 8];
    let mut colour = 0;
    while colour < colours.len() {
        colours[colour] = mix(colour, 3, 0);
        colour += 1;
    }
    colours
};

/// Three teletext dots cover four pixels. Indexed by foreground, background and the three dots.
static DOTS_TO_PIXELS: [[[[Pixel; 4]; 8]; 8]; 8] = {
    let mut table = [[[[BLACK; 4]; 8]; 8]; 8];
    let mut at = 0;
    while at < 8 * 8 * 8 {
        let (foreground, background, dots) = (at >> 6, at >> 3 & 7, at & 7);
        let (left, middle, right) = (dots >> 2, dots >> 1 & 1, dots & 1);
        table[foreground][background][dots] = [
            mix(foreground, 3 * left, background),
            mix(foreground, left + 2 * middle, background),
            mix(foreground, 2 * middle + right, background),
            mix(foreground, 3 * right, background),
        ];
        at += 1;
    }
    table
};

/// One of the two halves of a teletext cell.
#[inline]
pub(super) fn of_cell(cell: &Cell, half: u8) -> [Pixel; CELL_PIXELS] {
    let table = &DOTS_TO_PIXELS[usize::from(cell.foreground & 7)][usize::from(cell.background & 7)];
    let dots = cell.dots[usize::from(half & 1)];
    let mut pixels = [BLACK; CELL_PIXELS];
    for (pixels, shift) in pixels.as_chunks_mut().0.iter_mut().zip([9, 6, 3, 0]) {
        *pixels = table[usize::from(dots >> shift & 7)];
    }
    pixels
}

/// What the cursor does to a picture.
pub(super) fn invert(pixels: &mut [Pixel]) {
    for gun in pixels.iter_mut().flat_map(|pixel| &mut pixel[..3]) {
        *gun = LEVELS[3 - LEVELS.iter().position(|level| level == gun).unwrap_or(0)];
    }
}

/// The ULA's shift register and palette: all in its registers that decides the pixels of a byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Serialiser {
    colours: [u8; 16],
    fast_clock: bool,
    /// A pixel is `1 << pixel_shift` of the frame's wide.
    pixel_shift: u8,
}

impl Default for Serialiser {
    fn default() -> Self {
        Self::new(VideoUla::default())
    }
}

impl Serialiser {
    pub fn new(ula: VideoUla) -> Self {
        Self { colours: ula.colours(), fast_clock: ula.fast_clock(), pixel_shift: ula.pixel_width().ilog2() as u8 }
    }

    /// The pixels that a byte lasts.
    #[inline]
    pub fn character_width(&self) -> usize {
        if self.fast_clock { PIXELS_PER_CYCLE } else { CELL_PIXELS }
    }

    /// What a byte gives in a microsecond.
    pub fn pixels(&self, byte: u8) -> [Pixel; CELL_PIXELS] {
        let entries = VideoUla::palette_addresses(byte);
        let colour = |entry: u8| COLOURS[usize::from(self.colours[usize::from(entry & 15)] & 7)];
        std::array::from_fn(|at| colour(entries[at >> self.pixel_shift]))
    }
}

/// The pixels of each byte. Entries are made when first needed, since a palette may last for only a few bytes.
pub(super) struct ByteTable {
    serialiser: Serialiser,
    is_made: [bool; 256],
    pixels: [[Pixel; CELL_PIXELS]; 256],
}

impl Default for ByteTable {
    fn default() -> Self {
        Self { serialiser: Serialiser::default(), is_made: [false; 256], pixels: [[BLACK; CELL_PIXELS]; 256] }
    }
}

impl ByteTable {
    #[inline]
    pub fn select(&mut self, serialiser: Serialiser) {
        if self.serialiser != serialiser {
            self.serialiser = serialiser;
            self.is_made.fill(false);
        }
    }

    /// Fills `pixels` with a character for each byte.
    #[inline]
    pub fn draw(&mut self, bytes: &[u8], pixels: &mut [Pixel]) {
        if self.serialiser.fast_clock {
            self.draw_as::<PIXELS_PER_CYCLE>(bytes, pixels);
        } else {
            self.draw_as::<CELL_PIXELS>(bytes, pixels);
        }
    }

    #[inline]
    fn draw_as<const WIDTH: usize>(&mut self, bytes: &[u8], pixels: &mut [Pixel]) {
        for (character, &byte) in pixels.as_chunks_mut::<WIDTH>().0.iter_mut().zip(bytes) {
            if !self.is_made[usize::from(byte)] {
                self.make(byte);
            }
            character.copy_from_slice(&self.pixels[usize::from(byte)][..WIDTH]);
        }
    }

    #[cold]
    fn make(&mut self, byte: u8) {
        self.pixels[usize::from(byte)] = self.serialiser.pixels(byte);
        self.is_made[usize::from(byte)] = true;
    }
}
