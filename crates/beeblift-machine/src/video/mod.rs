//! The video circuit: 6845, video ULA, SAA5050 and address translation, and the monitor that they drive.
//!
//! [`Video`] is machine state and keeps time. [`Screen`] is output: it holds everything that only pixels need.

mod address;
mod cells;
mod display_list;
mod monitor;
mod painter;
mod pixels;
mod read_set;
mod renderer;
mod screen;
#[cfg(test)]
mod tests;
mod timing;

use beeblift_chips::Cycle;
use beeblift_chips::crtc6845::Crtc6845;
use beeblift_chips::video_ula::VideoUla;
use serde::{Deserialize, Serialize};

pub(crate) use address::Wiring;
use address::{Translator, has_teletext};
pub(crate) use cells::{Cells, Pixels};
pub use monitor::Frame;
use read_set::ReadSet;
pub use screen::Screen;
use timing::Timing;

/// What drawing reads, and where it goes.
pub struct Beam<'a> {
    /// Memory, starting with main RAM.
    pub ram: &'a [u8],
    /// The monitor.
    pub screen: &'a mut Screen,
}

/// The state of the video circuit. It does not depend on what was drawn, or on how often it was caught up.
///
/// Every method that takes `now` catches up first. VSYNC changes only as time passes, never by a write itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Video {
    timing: Timing,
    ula: VideoUla,
    translator: Translator,
}

impl Video {
    /// The circuit at power-on. There is no VSYNC until the 6845 is programmed.
    pub fn new() -> Self {
        Self::default()
    }

    /// The 6845's VSYNC pin, as of the last catch-up.
    #[inline]
    pub fn vsync(&self) -> bool {
        self.timing.vsync()
    }

    /// The 6845, as of the last catch-up.
    pub(crate) fn crtc(&self) -> Crtc6845 {
        self.timing.crtc()
    }

    pub(crate) fn ula(&self) -> VideoUla {
        self.ula
    }

    /// The first cycle at which [`Self::vsync`] differs, or `NEVER`. A write to the 6845 or the ULA may move it.
    #[inline]
    pub fn next_vsync_edge(&self) -> Cycle {
        self.timing.next_edge()
    }

    /// The edge after the next comes at this cycle or later. It is exact once the display has settled.
    #[inline]
    pub fn earliest_second_vsync_edge(&self) -> Cycle {
        self.timing.earliest_second_edge()
    }

    /// Brings the circuit up to `now`, drawing on the way if the screen wants that.
    #[inline]
    pub fn catch_up(&mut self, now: Cycle, beam: Beam) {
        if beam.screen.is_drawing() { self.draw(now, beam) } else { self.timing.catch_up(now) }
    }

    /// Reads the 6845. `address_bit` is A0: 1 for the selected register, 0 for the address register.
    #[inline]
    pub fn read_crtc(&mut self, now: Cycle, address_bit: u8, beam: Beam) -> u8 {
        self.catch_up(now, beam);
        if address_bit & 1 != 0 { self.timing.read() } else { 0 }
    }

    /// Writes the 6845. `address_bit` is A0: 1 for the selected register, 0 for the address register.
    #[inline]
    pub fn write_crtc(&mut self, now: Cycle, address_bit: u8, value: u8, beam: Beam) {
        self.catch_up(now, beam);
        if address_bit & 1 != 0 { self.timing.write(value) } else { self.timing.select(value) }
    }

    /// Writes the video ULA. `address_bit` is A0: 1 for the palette, 0 for the control register.
    #[inline]
    pub fn write_ula(&mut self, now: Cycle, address_bit: u8, value: u8, beam: Beam) {
        self.catch_up(now, beam);
        if address_bit & 1 != 0 {
            self.ula.write_palette(value);
        } else {
            self.ula.write_control(value);
            self.timing.set_fast_clock(self.ula.fast_clock());
        }
    }

    /// Sets the screen size for hardware scrolling: bit 4 of the addressable latch in bit 0, and its bit 5 in bit 1.
    #[inline]
    pub fn set_screen_wrap(&mut self, now: Cycle, c0c1: u8, beam: Beam) {
        self.catch_up(now, beam);
        self.translator.c0c1 = c0c1 & 3;
    }

    /// A rising edge on the 6845's light-pen input.
    pub fn strobe_light_pen(&mut self, now: Cycle, beam: Beam) {
        self.catch_up(now, beam);
        self.timing.strobe_light_pen();
    }

    /// Whether `place` can be written at `now` with no drawing first, because the beam is sure not to have read it
    /// since the last catch-up.
    #[inline]
    pub(crate) fn is_unread(&self, now: Cycle, place: usize, screen: &mut Screen) -> bool {
        if screen.read_set.has_expired(now) {
            screen.read_set = self.read_set(now, screen).unwrap_or_default();
        }
        screen.is_known_unread(now, place)
    }

    /// What the beam reads from the last catch-up until a little after `now`, if that is easy to say.
    fn read_set(&self, now: Cycle, screen: &Screen) -> Option<ReadSet> {
        let crtc = self.timing.crtc_if_settled().filter(|crtc| screen.is_steady(self.timing.now(), crtc, self.ula))?;
        let sweep = crtc.sweep(self.timing.characters_until(now).try_into().ok()?)?;
        let pieces = screen.wiring().pieces(self.translator, sweep.start, sweep.count as usize);
        // At 2 MHz, teletext addressing jumps about on odd cycles.
        let is_scattered = self.ula.fast_clock() && has_teletext(sweep.start, sweep.count);
        let until = self.timing.after(sweep.characters.into()).min(self.timing.next_edge());
        if is_scattered { None } else { ReadSet::new(pieces, until) }
    }

    #[inline(never)]
    fn draw(&mut self, now: Cycle, beam: Beam) {
        beam.screen.read_set = ReadSet::default();
        let from = self.timing.now();
        if now > from {
            let source = painter::Source {
                ram: beam.ram,
                wiring: beam.screen.wiring(),
                ula: self.ula,
                translator: self.translator,
            };
            self.timing.catch_up_with(now, |crtc, characters| beam.screen.draw(from..now, crtc, characters, &source));
        }
    }

    /// Whether a state from a file is one that can be run on from `now`.
    pub(crate) fn is_sound(&self, now: Cycle) -> bool {
        self.timing.now() == now
    }
}
