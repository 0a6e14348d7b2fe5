//! The memory that the beam may have read since it was last drawn. A write anywhere else need not wait for drawing.

use std::ops::Range;

use beeblift_chips::Cycle;

/// Two ranges of places, as a screen may wrap, that hold all that the beam reads before a given cycle. The default
/// promises nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct ReadSet {
    places: [Range<usize>; 2],
    until: Cycle,
}

impl ReadSet {
    /// Joins `pieces`, if they make no more than two ranges.
    #[inline]
    pub fn new(pieces: impl Iterator<Item = Range<usize>>, until: Cycle) -> Option<Self> {
        let [mut first, mut last] = [0..0, 0..0];
        for piece in pieces {
            if piece.start == last.end {
                last.end = piece.end;
            } else if first.is_empty() {
                first = std::mem::replace(&mut last, piece);
            } else {
                return None;
            }
        }
        Some(Self { places: [first, last], until })
    }

    #[inline(always)]
    pub fn has_expired(&self, now: Cycle) -> bool {
        now >= self.until
    }

    /// Whether the beam is sure not to have read `place` by `now`.
    #[inline(always)]
    pub fn excludes(&self, now: Cycle, place: usize) -> bool {
        let is_outside = |places: &Range<usize>| place.wrapping_sub(places.start) >= places.end - places.start;
        !self.has_expired(now) && self.places.iter().all(is_outside)
    }
}
