//! The wiring from the 6845's pins, through RAM, the SAA5050 and the ULA, to the monitor.

use beeblift_chips::Cycle;
use beeblift_chips::crtc6845::{Crtc6845, Outputs, Run};
use beeblift_chips::saa5050::{Cell, Saa5050};
use beeblift_chips::video_ula::{CursorSegments, VideoUla};

use super::address::{Translator, Wiring, is_teletext};
use super::monitor::Monitor;
use super::pixels::{self, BLACK, CELL_PIXELS, PIXELS_PER_CYCLE, Serialiser};

/// RA3 blanks the bitmap, which makes the gaps between the rows of modes 3 and 6.
const GAP_RASTER: u8 = 0x08;
/// Teletext flashes by the clock, so that its phase does not depend on when drawing began.
const CYCLES_PER_FIELD: Cycle = 40_000;

/// What the picture is made from. None of it changes during one call of [`Painter::paint`].
pub(super) struct Source<'a> {
    pub ram: &'a [u8],
    pub wiring: Wiring,
    pub ula: VideoUla,
    pub translator: Translator,
}

impl Source<'_> {
    /// The byte for a character of a run that begins at `now`.
    #[inline]
    fn fetch(&self, now: Cycle, run: &Run, offset: u16, raster: u8) -> u8 {
        let odd_cycle = self.ula.fast_clock() && (now + Cycle::from(offset)) & 1 != 0;
        self.wiring.fetch(self.ram, self.translator, run.address.wrapping_add(offset), raster, odd_cycle)
    }
}

/// The SAA5050's LOSE input: DISPTMG, through a latch that is held clear under bitmap addressing.
#[inline]
fn lose(run: &Run) -> bool {
    run.display && is_teletext(run.address)
}

#[derive(Default)]
pub(super) struct Painter {
    pub monitor: Monitor,
    outputs: Outputs,
    serialiser: Serialiser,
    /// The ULA as it was for the first half of a 1 MHz character, if it was written in the middle.
    first_half: Option<Serialiser>,
    cursor: CursorSegments,
    teletext: Saa5050,
    /// The latch between the data bus and the SAA5050. Its delay is why mode 7 skews DISPTMG by one.
    teletext_latch: u8,
    /// The cell that the SAA5050 is putting out during this microsecond.
    cell: Cell,
    hsync_since: Option<Cycle>,
    /// VSYNC as this line began.
    vsync: bool,
}

impl Painter {
    /// Starts again after a gap in drawing. Everything here is right again by the next VSYNC.
    pub fn restart(&mut self, now: Cycle, crtc: &Crtc6845, source: &Source) {
        self.monitor.restart(now);
        self.serialiser = Serialiser::new(source.ula);
        self.first_half = None;
        self.hsync_since = None;
        self.vsync = crtc.vsync();
    }

    /// Draws `characters`, of which the first is in progress at `from`.
    pub fn paint(&mut self, from: Cycle, crtc: &mut Crtc6845, mut characters: u64, source: &Source) {
        if self.serialiser.ula != source.ula {
            let old = std::mem::replace(&mut self.serialiser, Serialiser::new(source.ula));
            self.first_half = (from & 1 != 0 && !old.ula.fast_clock() && !old.ula.teletext()).then_some(old);
        }
        let shift = u8::from(!source.ula.fast_clock());
        let mut now = from >> shift << shift;
        while characters > 0 {
            let singly = self.cursor.busy() || self.first_half.is_some();
            let run = self.outputs.run(crtc, if singly { 1 } else { characters });
            let cycles = Cycle::from(run.length) << shift;
            self.follow_sync(now, &run);
            if source.ula.teletext() {
                self.paint_teletext(now, cycles, &run, source);
            } else {
                self.feed_teletext(now, cycles, &run, source);
                self.paint_bitmap(now, cycles, &run, source);
            }
            if self.cursor.clock(run.cursor, &source.ula) {
                let (upper, lower) = self.monitor.pixels(now, cycles as usize * PIXELS_PER_CYCLE, false);
                [Some(upper), lower].into_iter().flatten().for_each(pixels::invert);
            }
            self.first_half = None;
            now += cycles;
            characters -= u64::from(run.length);
        }
    }

    fn follow_sync(&mut self, now: Cycle, run: &Run) {
        if run.hsync {
            self.hsync_since.get_or_insert(now);
        } else if let Some(start) = self.hsync_since.take() {
            self.monitor.hsync(start, now);
        }
        self.monitor.free_run(now);
        // Looking only as a line begins puts both fields of an interlaced picture on the same rows.
        if run.starts_line && run.vsync != self.vsync {
            self.vsync = run.vsync;
            if run.vsync {
                self.monitor.vsync();
            }
        }
        if run.vsync {
            self.teletext.start_field(now / CYCLES_PER_FIELD);
        }
    }

    fn paint_bitmap(&mut self, now: Cycle, cycles: Cycle, run: &Run, source: &Source) {
        if !run.display || run.raster & GAP_RASTER != 0 {
            return;
        }
        let rasters = if run.interlaced_video { [run.raster & !1, run.raster | 1] } else { [run.raster; 2] };
        let (upper, lower) = self.monitor.pixels(now, cycles as usize * PIXELS_PER_CYCLE, run.interlaced_video);
        for (row, raster) in [Some(upper), lower].into_iter().flatten().zip(rasters) {
            self.serialiser.draw(row, |offset| source.fetch(now, run, offset, raster));
        }
        if let Some(old) = self.first_half {
            let (upper, lower) = self.monitor.pixels(now & !1, PIXELS_PER_CYCLE, false);
            for (row, raster) in [Some(upper), lower].into_iter().flatten().zip(rasters) {
                let mut character = [BLACK; CELL_PIXELS];
                old.draw(&mut character, |_| source.fetch(now, run, 0, raster));
                row.copy_from_slice(&character[..PIXELS_PER_CYCLE]);
            }
        }
    }

    /// Clocks the SAA5050 for the microsecond that begins `cycle` cycles into `run`.
    #[inline]
    fn next_cell(&mut self, now: Cycle, cycle: Cycle, run: &Run, source: &Source) {
        let offset = if source.ula.fast_clock() { cycle } else { cycle / 2 };
        let data = std::mem::replace(&mut self.teletext_latch, source.fetch(now, run, offset as u16, run.raster));
        self.cell = self.teletext.clock(data, lose(run));
    }

    /// Whether the SAA5050 gives black for the rest of `run`.
    #[inline]
    fn teletext_rests(&self, run: &Run) -> bool {
        !lose(run) && self.teletext.idle() && self.cell == Cell::default()
    }

    /// The SAA5050 runs whatever the ULA shows, and a split screen reveals what it has counted.
    fn feed_teletext(&mut self, now: Cycle, cycles: Cycle, run: &Run, source: &Source) {
        let mut cycle = now & 1;
        while cycle < cycles {
            if self.teletext_rests(run) {
                // Only the last byte matters, as it stays in the latch.
                cycle += (cycles - 1 - cycle) & !1;
            }
            self.next_cell(now, cycle, run, source);
            cycle += 2;
        }
    }

    fn paint_teletext(&mut self, now: Cycle, cycles: Cycle, run: &Run, source: &Source) {
        if self.teletext_rests(run) {
            return self.feed_teletext(now, cycles, run, source);
        }
        // RA0 drives the character rounding.
        let halves = if run.interlaced_video { [0, 1] } else { [usize::from(run.raster & 1); 2] };
        let mut cycle = 0;
        while cycle < cycles {
            // With the 6845 at 2 MHz, a run may begin or end in the middle of a cell.
            let skip = (now + cycle) & 1;
            if skip == 0 {
                self.next_cell(now, cycle, run, source);
            }
            let span = (2 - skip).min(cycles - cycle);
            let (upper, lower) = self.monitor.pixels(now + cycle, span as usize * PIXELS_PER_CYCLE, true);
            for (row, half) in [Some(upper), lower].into_iter().flatten().zip(halves) {
                if let Some(whole) = row.first_chunk_mut() {
                    pixels::draw_cell(&self.cell, half, whole);
                } else {
                    let mut whole = [BLACK; CELL_PIXELS];
                    pixels::draw_cell(&self.cell, half, &mut whole);
                    row.copy_from_slice(&whole[skip as usize * PIXELS_PER_CYCLE..][..PIXELS_PER_CYCLE]);
                }
            }
            cycle += span;
        }
    }
}
