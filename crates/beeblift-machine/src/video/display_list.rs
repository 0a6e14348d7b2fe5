//! A scan line as a display list: what its pixels are made from, which is far less to compare than they are.

use beeblift_chips::saa5050::{Cell, Scan};

use super::pixels::Serialiser;

/// Which of a line's two rows of pixels a span covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    Both,
    Upper,
    Lower,
}

/// What a span shows. Teletext has `halves`: which of a cell's two sets of dots goes in each row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// A byte of the line for each character.
    Bitmap { serialiser: Serialiser, rows: Rows },
    /// The first half of a 1 MHz character.
    HalfCharacter { serialiser: Serialiser, rows: Rows, byte: u8 },
    /// A byte of the line for each cell.
    Teletext { scan: Scan, halves: [u8; 2] },
    /// One cell, or a part of it, without its first `skip` pixels.
    Cell { cell: Cell, halves: [u8; 2], skip: u8 },
    /// Inverts what is there.
    Cursor,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Span {
    /// In pixels from the middle of HSYNC.
    pub start: usize,
    pub width: usize,
    pub content: Content,
}

/// Spans, to be drawn in order over black, and the bytes that they take in turn.
#[derive(Clone, Default)]
pub(super) struct DisplayList {
    pub spans: Vec<Span>,
    pub bytes: Vec<u8>,
}

impl DisplayList {
    /// Adds a span. A bitmap that carries on from the last is joined to it, so that the list is the same wherever the
    /// beam was stopped.
    #[inline]
    pub fn push(&mut self, span: Span) {
        if let Some(last) = self.spans.last_mut()
            && matches!(span.content, Content::Bitmap { .. })
            && last.start + last.width == span.start
            && last.content == span.content
        {
            last.width += span.width;
        } else {
            self.spans.push(span);
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.spans.clear();
        self.bytes.clear();
    }
}
