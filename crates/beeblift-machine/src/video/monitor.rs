//! A monitor: turns sync pulses and spans of picture into frames.

use beeblift_chips::Cycle;

use super::display_list::{Content, DisplayList, Span};
use super::pixels::{BLACK, PIXELS_PER_CYCLE};
use super::renderer::Renderer;

/// Cycles in a line of 64 microseconds.
const LINE: Cycle = 128;
/// A sync pulse sooner than this after the last is ignored.
const SHORTEST_LINE: Cycle = LINE * 3 / 4;
/// With no pulse by this time, the beam flies back by itself.
const LONGEST_LINE: Cycle = LINE * 5 / 4;
/// The same limits for a field, in lines.
const SHORTEST_FIELD: usize = 200;
const LONGEST_FIELD: usize = 384;

/// The longest line whose sync pulse, however wide, is over before the beam flies back by itself.
const LONGEST_STEADY_LINE: Cycle = LONGEST_LINE - 16;
/// After a change of timing the first pulse may be out of shape, and it takes two more to show the length of a line.
const PULSES_TO_STEADY: u8 = 3;

/// The lines from VSYNC to the frame. They centre the standard modes.
const TOP: usize = 16;
const LINES: usize = Frame::HEIGHT / 2;

/// One picture: 48 microseconds of 288 lines, each line as two rows. The standard 640 by 512 is in the middle.
///
/// Pixels are not square. Show it at [`Frame::DISPLAY_ASPECT`].
#[derive(Clone, PartialEq, Eq)]
pub struct Frame {
    /// In pixels: [`Frame::WIDTH`].
    pub width: usize,
    /// In pixels: [`Frame::HEIGHT`].
    pub height: usize,
    /// Red, green, blue and an opaque alpha for each pixel, in rows from the top.
    pub rgba: Vec<u8>,
}

impl Frame {
    /// Pixels in a row, at 16 to the microsecond.
    pub const WIDTH: usize = 768;
    /// Rows in a frame.
    pub const HEIGHT: usize = 576;
    /// Width over height on a monitor, where 52 microseconds of 576 lines make 4:3.
    pub const DISPLAY_ASPECT: f32 = 16.0 / 13.0;

    fn black() -> Self {
        let rgba = vec![BLACK; Self::WIDTH * Self::HEIGHT].into_flattened();
        Self { width: Self::WIDTH, height: Self::HEIGHT, rgba }
    }
}

impl std::fmt::Debug for Frame {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Frame({} x {})", self.width, self.height)
    }
}

/// A frame, and what each of its lines shows. Most lines are as they were, and comparing is cheaper than drawing.
struct Buffer {
    frame: Frame,
    lines: Vec<DisplayList>,
}

impl Buffer {
    fn black() -> Self {
        Self { frame: Frame::black(), lines: vec![DisplayList::default(); LINES] }
    }
}

pub(super) struct Monitor {
    /// Takes no shortcuts, and lets none be taken: the reference for tests.
    pub is_plain: bool,
    /// The line being scanned.
    scanned: DisplayList,
    renderer: Renderer,
    /// How many pulses in a row have each ended a line of a steady length.
    steady_pulses: u8,
    /// When the line began: the middle of its sync pulse, in half cycles.
    line_start: u64,
    /// A sync pulse began this line. If not, the next is taken however soon it comes.
    locked: bool,
    line: usize,
    /// The frame being scanned began with a flyback that the monitor saw.
    whole: bool,
    scanning: Buffer,
    finished: Buffer,
    frames_completed: u64,
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            is_plain: false,
            scanned: DisplayList::default(),
            renderer: Renderer::default(),
            steady_pulses: 0,
            line_start: 0,
            locked: false,
            line: 0,
            whole: false,
            scanning: Buffer::black(),
            finished: Buffer::black(),
            frames_completed: 0,
        }
    }
}

impl Monitor {
    pub fn frames_completed(&self) -> u64 {
        self.frames_completed
    }

    pub fn last_frame(&self) -> Option<&Frame> {
        (self.frames_completed > 0).then_some(&self.finished.frame)
    }

    /// Abandons the frame being scanned, and locks to whatever sync comes next.
    pub fn restart(&mut self, now: Cycle) {
        self.line_start = 2 * now;
        self.locked = false;
        self.line = 0;
        self.whole = false;
        self.scanned.clear();
        self.unsettle();
    }

    /// Whether every line will be ended by its own sync pulse, for as long as the pulses keep their timing. Only then
    /// does it make no difference when [`Self::free_run`] is called.
    #[inline]
    pub fn is_steady(&self) -> bool {
        self.steady_pulses >= PULSES_TO_STEADY && !self.is_plain
    }

    /// Takes note that the timing of horizontal sync has changed.
    pub fn unsettle(&mut self) {
        self.steady_pulses = 0;
    }

    /// Flies back for any horizontal sync that is overdue at `now`.
    #[inline]
    pub fn free_run(&mut self, now: Cycle) {
        while 2 * now >= self.line_start + 2 * LONGEST_LINE {
            self.end_line(self.line_start + 2 * LINE);
            self.locked = false;
            self.unsettle();
        }
    }

    /// Takes a horizontal sync pulse. Locking to its middle is what lets R3 scroll by half a character.
    #[inline]
    pub fn hsync(&mut self, start: Cycle, end: Cycle) {
        let length = (start + end).saturating_sub(self.line_start);
        let is_steady = (2 * SHORTEST_LINE..=2 * LONGEST_STEADY_LINE).contains(&length);
        self.steady_pulses = if is_steady && self.locked { self.steady_pulses.saturating_add(1) } else { 0 };
        if !self.locked || length >= 2 * SHORTEST_LINE {
            self.end_line(self.line_start + length);
            self.locked = true;
        }
    }

    /// Takes a vertical sync pulse.
    pub fn vsync(&mut self) {
        if self.line >= SHORTEST_FIELD || !self.whole {
            self.end_field();
        }
    }

    /// Shows `content` for `cycles` from `now`. The bytes that it takes go in [`Self::bytes`].
    #[inline]
    pub fn show(&mut self, now: Cycle, cycles: Cycle, content: Content) {
        let start = (2 * now).saturating_sub(self.line_start) as usize * PIXELS_PER_CYCLE / 2;
        self.scanned.push(Span { start, width: cycles as usize * PIXELS_PER_CYCLE, content });
    }

    /// The bytes of the line being scanned.
    #[inline]
    pub fn bytes(&mut self) -> &mut Vec<u8> {
        &mut self.scanned.bytes
    }

    /// Puts what has been scanned in a line of the frame, if it has that line, and starts afresh.
    #[inline]
    fn put_line(&mut self, index: usize) {
        if let Some(shown) = self.scanning.lines.get_mut(index) {
            let pixels = self.scanning.frame.rgba.as_chunks_mut().0;
            let target = &mut pixels[2 * index * Frame::WIDTH..][..2 * Frame::WIDTH];
            if self.is_plain {
                self.renderer.draw(&self.scanned, target);
            } else {
                self.renderer.update(shown, &self.scanned, target);
            }
            std::mem::swap(shown, &mut self.scanned);
        }
        self.scanned.clear();
    }

    fn end_line(&mut self, next_start: u64) {
        self.put_line(self.line.wrapping_sub(TOP));
        self.line_start = next_start;
        self.line += 1;
        if self.line >= LONGEST_FIELD {
            self.end_field();
        }
    }

    fn end_field(&mut self) {
        if self.whole {
            // VSYNC comes in mid-line, and that line belongs to the next field.
            let unfinished = std::mem::take(&mut self.scanned);
            for index in self.line.saturating_sub(TOP)..LINES {
                self.put_line(index);
            }
            self.scanned = unfinished;
            std::mem::swap(&mut self.scanning, &mut self.finished);
            self.frames_completed += 1;
        }
        self.line = 0;
        self.whole = true;
    }
}
