//! The output stage: HSYNC, DISPTMG and CUDISP. Only a picture needs it, and it forgets its past within a line.

use std::ops::Range;

use super::Crtc6845;
use super::registers::*;

/// A delay line holds this character and the two before it; a skew of 3 selects nothing.
const SKEW_TAPS: u8 = 0b111;
const HSYNC_COUNT_MASK: u8 = 0x0F;
const MA13: u16 = 0x2000;
/// The fewest characters that a [`Line`] has between DISPTMG and the end of HSYNC, in which delay lines empty.
const LINE_MARGIN: u16 = 3;

/// R10 bits 6 and 5.
const CURSOR_STEADY: u8 = 0;
const CURSOR_BLINK_16: u8 = 2;
const CURSOR_BLINK_32: u8 = 3;

/// Consecutive characters of one line during which only MA0 to MA12 change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// How many characters; at least one.
    pub length: u16,
    /// MA, for the first character.
    pub address: u16,
    /// RA.
    pub raster: u8,
    /// Interlaced video: the other field shows this line with the other value of RA0.
    pub interlaced_video: bool,
    /// The run begins at column 0.
    pub starts_line: bool,
    /// DISPTMG, after its skew.
    pub display: bool,
    /// CUDISP, after its skew.
    pub cursor: bool,
    /// HSYNC.
    pub hsync: bool,
    /// VSYNC.
    pub vsync: bool,
}

/// A whole line of the usual kind: with no cursor, no VSYNC and no change of MA13, and with one HSYNC, which ends at
/// least three characters after DISPTMG.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// How many characters.
    pub length: u16,
    /// MA, for the first character.
    pub address: u16,
    /// RA.
    pub raster: u8,
    /// As [`Run::interlaced_video`].
    pub interlaced_video: bool,
    /// The columns with DISPTMG, after its skew. There may be none.
    pub display: Range<u16>,
    /// The columns with HSYNC.
    pub hsync: Range<u16>,
}

/// The flip-flops and delay lines between the counters and the pins.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outputs {
    in_display: bool,
    /// Characters since HSYNC began, while it lasts.
    hsync: Option<u8>,
    /// The newest character is in bit 0.
    display_delay: u8,
    cursor_delay: u8,
}

impl Outputs {
    /// Advances `crtc` by a [`Line`], if one of at most `limit` characters starts here. It is what [`Self::run`] would
    /// give in about nine pieces.
    #[inline]
    pub fn line(&self, crtc: &mut Crtc6845, limit: u64) -> Option<Line> {
        let (registers, counters) = (&crtc.registers, &crtc.counters);
        let length = u16::from(registers[HORIZONTAL_TOTAL]) + 1;
        // Such a line leaves the flip-flops as it must find them.
        let is_at_rest = !self.in_display && self.hsync.is_none() && self.display_delay | self.cursor_delay == 0;
        if counters.column != 0 || limit < length.into() || !is_at_rest {
            return None;
        }
        let (displayed, skew) = (u16::from(registers[HORIZONTAL_DISPLAYED]), u16::from(registers.display_skew()));
        let hsync_start = u16::from(registers[HSYNC_POSITION]);
        let hsync = hsync_start..hsync_start + u16::from(registers.hsync_width());
        let raster = counters.raster_address(registers);
        let has_cursor = registers.cursor_address().wrapping_sub(counters.address) & ADDRESS_MASK < displayed
            && cursor_shows(registers, raster, counters.fields);
        let is_usual = !hsync.is_empty()
            && (skew + displayed + LINE_MARGIN..length).contains(&hsync.end)
            && counters.address % MA13 + length <= MA13
            && !has_cursor
            && !counters.vsync
            && counters.sync_lines.is_none()
            && !counters.meets_display_end(registers)
            && !counters.meets_sync(registers);
        if !is_usual {
            return None;
        }
        let is_blank = counters.display_ended || SKEW_TAPS >> skew == 0;
        let line = Line {
            length,
            address: counters.address,
            raster,
            interlaced_video: registers.interlaced_video(),
            display: skew..skew + if is_blank { 0 } else { displayed },
            hsync,
        };
        let passed = crtc.counters.leap(&crtc.registers, length.into());
        debug_assert_eq!(passed, u64::from(length));
        Some(line)
    }

    /// Advances `crtc` by one run of at most `limit` characters (at least one), and describes it.
    #[inline]
    pub fn run(&mut self, crtc: &mut Crtc6845, limit: u64) -> Run {
        let (registers, counters) = (&crtc.registers, &crtc.counters);
        let column = counters.column;
        let to = |target: u8| u16::from(target.wrapping_sub(column).wrapping_sub(1)) + 1;
        let (total, displayed) = (registers[HORIZONTAL_TOTAL], registers[HORIZONTAL_DISPLAYED]);
        let mut length = to(total).min(to(displayed)).min(to(registers[HSYNC_POSITION])).min(to(0));
        length = length.min(MA13 - counters.address % MA13);

        // The last character of a line is never displayed, whatever R1 says.
        self.in_display = (self.in_display || column == 0) && column != displayed && column != total;
        let display = self.in_display && !counters.display_ended;

        self.hsync = self.hsync.or((column == registers[HSYNC_POSITION]).then_some(0));
        self.hsync = self.hsync.filter(|&count| count != registers.hsync_width());
        if let Some(count) = self.hsync {
            length = length.min(u16::from(registers.hsync_width().wrapping_sub(count) & HSYNC_COUNT_MASK));
        }

        let raster = counters.raster_address(registers);
        let mut cursor = false;
        if display && cursor_shows(registers, raster, counters.fields) {
            let to_cursor = registers.cursor_address().wrapping_sub(counters.address) & ADDRESS_MASK;
            cursor = to_cursor == 0;
            length = length.min(to_cursor.max(1));
        }

        self.display_delay = (self.display_delay << 1 | u8::from(display)) & SKEW_TAPS;
        self.cursor_delay = (self.cursor_delay << 1 | u8::from(cursor)) & SKEW_TAPS;
        if !matches!(self.display_delay, 0 | SKEW_TAPS) || self.cursor_delay != 0 {
            length = 1;
        }

        let mut run = Run {
            length,
            address: counters.address,
            raster,
            interlaced_video: registers.interlaced_video(),
            starts_line: column == 0,
            display: self.display_delay >> registers.display_skew() & 1 != 0,
            cursor: self.cursor_delay >> registers.cursor_skew() & 1 != 0,
            hsync: self.hsync.is_some(),
            vsync: counters.vsync,
        };
        let limit = if column == total { 1 } else { limit.min(length.into()) };
        run.length = crtc.counters.leap(&crtc.registers, limit) as u16;
        self.hsync = self.hsync.map(|count| (count + run.length as u8) & HSYNC_COUNT_MASK);
        run
    }
}

#[inline]
fn cursor_shows(registers: &Registers, raster: u8, fields: u8) -> bool {
    let lit = match registers[CURSOR_START] >> 5 {
        CURSOR_STEADY => true,
        CURSOR_BLINK_16 => fields & 8 != 0,
        CURSOR_BLINK_32 => fields & 16 != 0,
        _ => false,
    };
    // Both fields of interlaced video are drawn at once, so a cursor in either shows.
    let either = u8::from(registers.interlaced_video());
    lit && raster | either >= registers[CURSOR_START] & RASTER_MASK && raster & !either <= registers[CURSOR_END]
}
