//! The wiring from the 6845's pins, through RAM, the SAA5050 and the ULA, to the monitor.

use std::ops::Range;

use beeblift_chips::Cycle;
use beeblift_chips::crtc6845::{Crtc6845, Line, Outputs, Run};
use beeblift_chips::saa5050::{Cell, Saa5050};
use beeblift_chips::video_ula::{CursorSegments, VideoUla};

use super::address::{Translator, Wiring, is_teletext};
use super::display_list::{Content, Rows};
use super::monitor::Monitor;
use super::pixels::{PIXELS_PER_CYCLE, Serialiser};

/// RA3 blanks the bitmap, which makes the gaps between the rows of modes 3 and 6.
const GAP_RASTER: u8 = 0x08;
/// Teletext flashes by the clock, so that its phase does not depend on when drawing began.
const CYCLES_PER_FIELD: Cycle = 40_000;
/// The characters from a byte going into the SAA5050 to its cell coming out.
const TELETEXT_DELAY: u16 = 2;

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

    /// Appends the bytes for all the characters of a run that begins at `now`.
    #[inline]
    fn fetch_all(&self, now: Cycle, run: &Run, raster: u8, bytes: &mut Vec<u8>) {
        if self.ula.fast_clock() && is_teletext(run.address) {
            bytes.extend((0..run.length).map(|offset| self.fetch(now, run, offset, raster)));
        } else {
            self.wiring.fetch_all(self.ram, self.translator, (run.address, run.length.into()), raster, bytes);
        }
    }
}

/// Which half of a teletext cell goes in each row of pixels. RA0 drives the character rounding.
#[inline]
fn halves(run: &Run) -> [u8; 2] {
    if run.interlaced_video { [0, 1] } else { [run.raster & 1; 2] }
}

/// Some columns of a line as a run.
#[inline]
fn part(line: &Line, columns: Range<u16>, display: bool) -> Run {
    Run {
        length: columns.end - columns.start,
        address: line.address + columns.start,
        raster: line.raster,
        interlaced_video: line.interlaced_video,
        starts_line: columns.start == 0,
        display,
        cursor: false,
        hsync: false,
        vsync: false,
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
    /// The ULA and [`Crtc6845::hsync_timing`], as they were last painted with.
    ula: VideoUla,
    hsync_timing: [u8; 3],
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
        self.ula = source.ula;
        self.serialiser = Serialiser::new(source.ula);
        self.first_half = None;
        self.hsync_since = None;
        self.vsync = crtc.vsync();
    }

    /// Whether the picture from here on is the same however it is cut into calls of [`Self::paint`].
    #[inline]
    pub fn is_steady(&self, crtc: &Crtc6845, ula: VideoUla) -> bool {
        // The SAA5050 is reset, and told the time, once for each run of VSYNC.
        self.monitor.is_steady() && self.keeps_timing(crtc, ula) && !crtc.vsync()
    }

    #[inline]
    fn keeps_timing(&self, crtc: &Crtc6845, ula: VideoUla) -> bool {
        self.hsync_timing == crtc.hsync_timing() && self.ula.fast_clock() == ula.fast_clock()
    }

    /// Draws `characters`, of which the first is in progress at `from`.
    pub fn paint(&mut self, from: Cycle, crtc: &mut Crtc6845, mut characters: u64, source: &Source) {
        if !self.keeps_timing(crtc, source.ula) {
            self.hsync_timing = crtc.hsync_timing();
            self.monitor.unsettle();
        }
        if self.ula != source.ula {
            let is_mid_character = from & 1 != 0 && !self.ula.fast_clock() && !self.ula.teletext();
            self.first_half = is_mid_character.then_some(self.serialiser);
            self.ula = source.ula;
            self.serialiser = Serialiser::new(source.ula);
        }
        let shift = u8::from(!source.ula.fast_clock());
        let mut now = from >> shift << shift;
        while characters > 0 {
            if self.can_paint_line(crtc, source)
                && let Some(line) = self.outputs.line(crtc, characters)
            {
                self.paint_line(now, shift, &line, source);
                now += Cycle::from(line.length) << shift;
                characters -= u64::from(line.length);
                continue;
            }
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
                self.monitor.show(now, cycles, Content::Cursor);
            }
            self.first_half = None;
            now += cycles;
            characters -= u64::from(run.length);
        }
    }

    /// Whether nothing is left over from the last line, and the SAA5050 is either not fed or shown as in mode 7.
    #[inline]
    fn can_paint_line(&self, crtc: &Crtc6845, source: &Source) -> bool {
        let position = crtc.position();
        position.column == 0
            && self.monitor.is_steady()
            && self.hsync_since.is_none()
            && self.first_half.is_none()
            && !self.cursor.busy()
            && self.teletext_is_idle()
            && (!is_teletext(position.address) || (source.ula.teletext() && !source.ula.fast_clock()))
    }

    /// Does what the runs of `line` would.
    #[inline]
    fn paint_line(&mut self, now: Cycle, shift: u8, line: &Line, source: &Source) {
        let time = |column: u16| now + (Cycle::from(column) << shift);
        self.monitor.free_run(now);
        self.vsync = false;
        let whole = part(line, 0..line.length, false);
        let shown = part(line, line.display.clone(), !line.display.is_empty());
        let cycles = Cycle::from(shown.length) << shift;
        if lose(&shown) {
            // The latch puts the SAA5050 a byte behind.
            let bytes = self.monitor.bytes();
            let first = bytes.len();
            if line.display.start == 0 {
                bytes.push(self.teletext_latch);
            }
            let fetched = part(line, line.display.start.saturating_sub(1)..line.display.end - 1, true);
            source.fetch_all(now, &fetched, line.raster, bytes);
            let content = Content::Teletext { scan: self.teletext.pass_line(&bytes[first..]), halves: halves(&shown) };
            self.monitor.show(time(line.display.start + TELETEXT_DELAY), cycles, content);
        } else if !source.ula.teletext() {
            self.paint_bitmap(time(line.display.start), cycles, &shown, source);
        }
        let last_microsecond = (time(line.length) - 1) & !1;
        self.teletext_latch = source.fetch(now, &whole, ((last_microsecond - now) >> shift) as u16, line.raster);
        self.monitor.hsync(time(line.hsync.start), time(line.hsync.end));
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

    #[inline]
    fn paint_bitmap(&mut self, now: Cycle, cycles: Cycle, run: &Run, source: &Source) {
        if !run.display || run.raster & GAP_RASTER != 0 {
            return;
        }
        let rasters = if run.interlaced_video {
            &[(Rows::Upper, run.raster & !1), (Rows::Lower, run.raster | 1)][..]
        } else {
            &[(Rows::Both, run.raster)]
        };
        for &(rows, raster) in rasters {
            source.fetch_all(now, run, raster, self.monitor.bytes());
            self.monitor.show(now, cycles, Content::Bitmap { serialiser: self.serialiser, rows });
            if let Some(serialiser) = self.first_half {
                let byte = source.fetch(now, run, 0, raster);
                self.monitor.show(now & !1, 1, Content::HalfCharacter { serialiser, rows, byte });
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
        !lose(run) && self.teletext_is_idle()
    }

    #[inline]
    fn teletext_is_idle(&self) -> bool {
        self.teletext.idle() && self.cell == Cell::default()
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
        let mut cycle = 0;
        while cycle < cycles {
            // With the 6845 at 2 MHz, a run may begin or end in the middle of a cell.
            let skip = (now + cycle) & 1;
            if skip == 0 {
                self.next_cell(now, cycle, run, source);
            }
            let span = (2 - skip).min(cycles - cycle);
            let skip = skip as u8 * PIXELS_PER_CYCLE as u8;
            self.monitor.show(now + cycle, span, Content::Cell { cell: self.cell, halves: halves(run), skip });
            cycle += span;
        }
    }
}
