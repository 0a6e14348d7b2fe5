//! Where pictures come out.

use std::ops::Range;

use beeblift_chips::Cycle;
use beeblift_chips::crtc6845::Crtc6845;

use super::Wiring;
use super::monitor::Frame;
use super::painter::{Painter, Source};

/// The monitor, and the parts of the video circuit that only pixels need. Not part of the machine's state.
#[derive(Default)]
pub struct Screen {
    drawing: bool,
    /// Which RAM is on show.
    pub(crate) wiring: Wiring,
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
