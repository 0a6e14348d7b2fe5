//! Where pictures come out.

use std::ops::Range;

use beeblift_chips::Cycle;
use beeblift_chips::crtc6845::Crtc6845;
use beeblift_chips::video_ula::VideoUla;

use super::Wiring;
use super::monitor::Frame;
use super::painter::{Painter, Source};
use super::read_set::ReadSet;

/// The monitor, and the parts of the video circuit that only pixels need. Not part of the machine's state.
#[derive(Default)]
pub struct Screen {
    drawing: bool,
    /// Which RAM is on show.
    wiring: Wiring,
    /// It rests on the wiring, the registers and `drawn_to`, and is dropped whenever they may change.
    pub(super) read_set: ReadSet,
    /// Made when first needed, since most runs never draw.
    painter: Option<Box<Painter>>,
    /// Where the painter stopped. If drawing goes on from anywhere else, it has lost its place.
    drawn_to: Option<Cycle>,
}

impl Screen {
    /// A screen that is not drawing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts or stops drawing, as from the last catch-up. The frame in progress at the start is thrown away, so the
    /// first whole one takes up to two fields.
    pub fn set_drawing(&mut self, drawing: bool) {
        self.drawing = drawing;
        self.read_set = ReadSet::default();
    }

    /// Whether pixels are being made.
    #[inline]
    pub fn is_drawing(&self) -> bool {
        self.drawing
    }

    /// How many whole frames have been drawn. They keep coming without sync pulses, as on a real monitor.
    pub fn frames_completed(&self) -> u64 {
        self.painter.as_ref().map_or(0, |painter| painter.monitor.frames_completed())
    }

    /// The newest whole frame.
    pub fn last_frame(&self) -> Option<&Frame> {
        self.painter.as_ref()?.monitor.last_frame()
    }

    /// A screen that is drawing, and takes no shortcuts.
    #[cfg(test)]
    pub(crate) fn plain() -> Self {
        let mut painter = Box::<Painter>::default();
        painter.monitor.is_plain = true;
        Self { drawing: true, painter: Some(painter), ..Self::default() }
    }

    #[inline]
    pub(crate) fn wiring(&self) -> Wiring {
        self.wiring
    }

    /// Shows other RAM, as from the last catch-up.
    pub(crate) fn set_wiring(&mut self, wiring: Wiring) {
        self.wiring = wiring;
        self.read_set = ReadSet::default();
    }

    /// Whether it is already known that `place` can be written at `now` with no drawing first.
    #[inline(always)]
    pub(crate) fn is_known_unread(&self, now: Cycle, place: usize) -> bool {
        self.read_set.excludes(now, place)
    }

    /// Whether the picture goes on from `from`, and will be the same wherever it is next stopped.
    #[inline]
    pub(super) fn is_steady(&self, from: Cycle, crtc: &Crtc6845, ula: VideoUla) -> bool {
        self.drawn_to == Some(from) && self.painter.as_ref().is_some_and(|painter| painter.is_steady(crtc, ula))
    }

    /// Moves `crtc` on by the `characters` that end during `cycles`, and draws them.
    pub(super) fn draw(&mut self, cycles: Range<Cycle>, crtc: &mut Crtc6845, characters: u64, source: &Source) {
        let painter = self.painter.get_or_insert_with(Box::default);
        if self.drawn_to != Some(cycles.start) {
            painter.restart(cycles.start, crtc, source);
        }
        self.drawn_to = Some(cycles.end);
        painter.paint(cycles.start, crtc, characters, source);
    }
}
