//! From display lists to the pixels of a frame.

use std::ops::Range;

use super::Frame;
use super::display_list::{Content, DisplayList, Rows, Span};
use super::pixels::{self, BLACK, ByteTable, CELL_PIXELS, Pixel};

/// The pixels that a frame shows, counted from the middle of HSYNC. They centre the standard modes.
const VISIBLE: Range<usize> = 144..144 + Frame::WIDTH;
/// The bytes of a bitmap that are compared, and drawn again, together.
const BLOCK: usize = 16;

pub(super) struct Renderer {
    /// Where a line's upper and lower rows are put together. They grow to hold whatever is drawn.
    rows: [Vec<Pixel>; 2],
    table: ByteTable,
}

impl Default for Renderer {
    fn default() -> Self {
        Self { rows: [vec![BLACK; VISIBLE.end], vec![BLACK; VISIBLE.end]], table: ByteTable::default() }
    }
}

impl Renderer {
    /// Turns two rows of a frame that show `old` into two that show `new`.
    #[inline]
    pub fn update(&mut self, old: &DisplayList, new: &DisplayList, target: &mut [Pixel]) {
        if old.spans != new.spans {
            self.draw(new, target);
        } else if !new.bytes.is_empty() && old.bytes != new.bytes {
            self.draw_changes(old, new, target);
        }
    }

    /// For lines that differ only in their bytes.
    fn draw_changes(&mut self, old: &DisplayList, new: &DisplayList, target: &mut [Pixel]) {
        let [Span { start, width, content: Content::Bitmap { serialiser, rows: Rows::Both } }] = new.spans[..] else {
            return self.draw(new, target);
        };
        self.make_room(start + width);
        self.table.select(serialiser);
        let character = serialiser.character_width();
        for (block, (old, new)) in old.bytes.chunks(BLOCK).zip(new.bytes.chunks(BLOCK)).enumerate() {
            if old != new {
                let start = start + block * BLOCK * character;
                let end = start + new.len() * character;
                self.table.draw(new, &mut self.rows[0][start..end]);
                self.show(start.max(VISIBLE.start)..end.min(VISIBLE.end), false, target);
            }
        }
    }

    /// Fills two rows of a frame, whatever they held.
    pub fn draw(&mut self, line: &DisplayList, target: &mut [Pixel]) {
        let is_split = line.spans.iter().any(|span| match span.content {
            Content::Bitmap { rows, .. } | Content::HalfCharacter { rows, .. } => rows != Rows::Both,
            Content::Teletext { halves, .. } | Content::Cell { halves, .. } => halves[0] != halves[1],
            Content::Cursor => false,
        });
        let count = 1 + usize::from(is_split);
        for row in &mut self.rows[..count] {
            row[VISIBLE].fill(BLACK);
        }
        let mut bytes = &line.bytes[..];
        for span in &line.spans {
            let taken = match span.content {
                Content::Bitmap { serialiser, .. } => span.width / serialiser.character_width(),
                Content::Teletext { .. } => span.width / CELL_PIXELS,
                _ => 0,
            };
            self.draw_span(span, &bytes[..taken], count);
            bytes = &bytes[taken..];
        }
        self.show(VISIBLE, is_split, target);
    }

    /// Draws in the first `count` rows.
    fn draw_span(&mut self, span: &Span, bytes: &[u8], count: usize) {
        self.make_room(span.start + span.width);
        let pixels = span.start..span.start + span.width;
        let covered = match span.content {
            Content::Bitmap { rows: Rows::Upper, .. } | Content::HalfCharacter { rows: Rows::Upper, .. } => 0..1,
            Content::Bitmap { rows: Rows::Lower, .. } | Content::HalfCharacter { rows: Rows::Lower, .. } => 1..2,
            _ => 0..count,
        };
        let rows = &mut self.rows[covered];
        match span.content {
            Content::Bitmap { serialiser, .. } => {
                self.table.select(serialiser);
                for row in rows {
                    self.table.draw(bytes, &mut row[pixels.clone()]);
                }
            }
            Content::HalfCharacter { serialiser, byte, .. } => {
                for row in rows {
                    row[pixels.clone()].copy_from_slice(&serialiser.pixels(byte)[..span.width]);
                }
            }
            Content::Teletext { scan, halves } => {
                for (cell, start) in scan.cells(bytes).zip(pixels.step_by(CELL_PIXELS)) {
                    for (row, half) in rows.iter_mut().zip(halves) {
                        row[start..][..CELL_PIXELS].copy_from_slice(&pixels::of_cell(&cell, half));
                    }
                }
            }
            Content::Cell { cell, halves, skip } => {
                for (row, half) in rows.iter_mut().zip(halves) {
                    row[pixels.clone()].copy_from_slice(&pixels::of_cell(&cell, half)[skip.into()..][..span.width]);
                }
            }
            Content::Cursor => {
                for row in rows {
                    pixels::invert(&mut row[pixels.clone()]);
                }
            }
        }
    }

    #[inline]
    fn make_room(&mut self, end: usize) {
        if self.rows[0].len() < end {
            for row in &mut self.rows {
                row.resize(end, BLACK);
            }
        }
    }

    /// Copies visible pixels to the frame. Unless `is_split`, the upper row serves for both.
    #[inline]
    fn show(&self, pixels: Range<usize>, is_split: bool, target: &mut [Pixel]) {
        if !pixels.is_empty() {
            for (target, row) in target.chunks_exact_mut(Frame::WIDTH).zip([0, usize::from(is_split)]) {
                target[pixels.start - VISIBLE.start..][..pixels.len()].copy_from_slice(&self.rows[row][pixels.clone()]);
            }
        }
    }
}
