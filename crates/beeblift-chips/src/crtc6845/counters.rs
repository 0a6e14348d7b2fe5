//! The counters, one character at a time. This is the definition of the chip; `leap` only gets there sooner.
//!
//! Every comparison is for equality, so a counter that has passed its register runs on until it wraps.

use serde::{Deserialize, Serialize};

use super::registers::*;

/// The column during which the chip decides whether this line is the last of the last row.
pub(super) const LAST_LINE_COLUMN: u8 = 1;
pub(super) const VSYNC_COUNT_MASK: u8 = 0x0F;

/// How near the frame is to its end. No register write takes a stage back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Stage {
    #[default]
    Rows,
    /// The last line of the last row has been seen, and R5 lines are being counted.
    Adjust,
    /// This line is the last, unless interlace adds one.
    Ending,
    /// The line that interlace adds before an odd field.
    ExtraLine,
}

/// Where the chip is, during one character.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Counters {
    pub column: u8,
    /// Lines since the row began. With interlaced video, the raster address is twice this.
    pub raster: u8,
    pub row: u8,
    /// Lines of vertical adjust so far.
    pub adjust: u8,
    /// `adjust` meets R5 one character after `LAST_LINE_COLUMN`. With R0 = 1 that is already the next line, which
    /// is why such frames are never shorter than two lines.
    pub adjust_due: bool,
    pub stage: Stage,
    /// R6 is not compared during a frame's first line.
    pub first_line: bool,
    /// The row counter has met R6 in this frame.
    pub display_ended: bool,
    /// Lines since vertical sync began, while it lasts.
    pub sync_lines: Option<u8>,
    /// This row has met R7 already.
    pub sync_spent: bool,
    /// The VSYNC pin: half a line behind `sync_lines` in an even interlaced field.
    pub vsync: bool,
    pub address: u16,
    /// Where the next line starts.
    pub row_address: u16,
    pub odd_field: bool,
    /// The parity of the next frame. It turns at R6, and only with interlace on, so a program can find the even field
    /// by turning interlace off for a frame.
    pub odd_field_next: bool,
    /// Frames that have met R6, for the cursor's blink.
    pub fields: u8,
}

impl Counters {
    /// Moves on to the next character.
    #[inline(always)]
    pub fn tick(&mut self, registers: &Registers) {
        if self.stalled(registers) {
            return;
        }
        if self.column == registers[HORIZONTAL_DISPLAYED] && self.on_last_raster(registers) {
            self.row_address = self.address;
        }
        self.count_adjust(registers);
        if self.column == LAST_LINE_COLUMN {
            self.check_last_line(registers);
        }
        if self.column == registers[HORIZONTAL_TOTAL] {
            self.end_line(registers);
        } else {
            self.column = self.column.wrapping_add(1);
            self.address = self.address.wrapping_add(1) & ADDRESS_MASK;
        }
        self.compare_row(registers);
    }

    /// With R0 = 0 the column never reaches 1, where the vertical logic is armed, so everything stands still.
    pub fn stalled(&self, registers: &Registers) -> bool {
        self.column == 0 && registers[HORIZONTAL_TOTAL] == 0
    }

    /// With interlaced video, whether this row shows its odd rasters in this field.
    #[inline]
    fn odd_rasters(&self, registers: &Registers) -> bool {
        self.odd_field ^ (registers.uneven_rows() && self.row & 1 != 0)
    }

    /// The RA pins.
    #[inline]
    pub fn raster_address(&self, registers: &Registers) -> u8 {
        if registers.interlaced_video() {
            (self.raster << 1 | u8::from(self.odd_rasters(registers))) & RASTER_MASK
        } else {
            self.raster
        }
    }

    /// The value of `raster` that ends this row, and the bits of it that are compared.
    #[inline]
    pub fn last_raster(&self, registers: &Registers) -> (u8, u8) {
        if registers.interlaced_video() {
            let mask = RASTER_MASK >> 1;
            (registers[MAX_RASTER].wrapping_add(u8::from(!self.odd_rasters(registers))) >> 1 & mask, mask)
        } else {
            (registers[MAX_RASTER], RASTER_MASK)
        }
    }

    #[inline]
    pub fn on_last_raster(&self, registers: &Registers) -> bool {
        let (last, mask) = self.last_raster(registers);
        self.raster & mask == last
    }

    #[inline]
    pub fn check_last_line(&mut self, registers: &Registers) {
        if self.stage == Stage::Rows && self.row == registers[VERTICAL_TOTAL] && self.on_last_raster(registers) {
            self.stage = Stage::Adjust;
        }
        self.adjust_due = self.stage == Stage::Adjust;
    }

    #[inline]
    pub fn count_adjust(&mut self, registers: &Registers) {
        if std::mem::take(&mut self.adjust_due) {
            if self.adjust == registers[VERTICAL_ADJUST] {
                self.stage = Stage::Ending;
            }
            self.adjust = self.adjust.wrapping_add(1) & RASTER_MASK;
        }
    }

    #[inline]
    fn end_line(&mut self, registers: &Registers) {
        self.column = 0;
        self.first_line = false;
        self.sync_lines = self
            .sync_lines
            .map(|lines| lines.wrapping_add(1) & VSYNC_COUNT_MASK)
            .filter(|&lines| lines != registers.vsync_width());

        match self.stage {
            Stage::Ending if self.odd_field_follows(registers) => self.stage = Stage::ExtraLine,
            Stage::Ending | Stage::ExtraLine => return self.start_frame(registers),
            Stage::Rows | Stage::Adjust => {}
        }
        if self.on_last_raster(registers) {
            self.raster = 0;
            self.row = self.row.wrapping_add(1) & ROW_MASK;
            self.sync_spent = false;
        } else {
            self.raster = self.raster.wrapping_add(1) & RASTER_MASK;
        }
        self.address = self.row_address;
    }

    pub fn odd_field_follows(&self, registers: &Registers) -> bool {
        self.odd_field_next && registers.interlaced()
    }

    fn start_frame(&mut self, registers: &Registers) {
        let odd_field = self.odd_field_follows(registers);
        *self = Self {
            first_line: true,
            sync_lines: self.sync_lines,
            vsync: self.vsync,
            address: registers.start_address(),
            row_address: registers.start_address(),
            odd_field,
            odd_field_next: odd_field,
            fields: self.fields.wrapping_add(u8::from(self.display_ended)),
            ..Self::default()
        };
    }

    /// R6 and R7 are compared all along the line, so a write that makes one equal acts at once.
    #[inline]
    fn compare_row(&mut self, registers: &Registers) {
        if self.meets_display_end(registers) {
            self.display_ended = true;
            self.odd_field_next = registers.interlaced() && !self.odd_field;
        }
        if self.meets_sync(registers) {
            self.sync_spent = true;
            self.sync_lines.get_or_insert(0);
        }
        if !self.sync_is_late(registers) || self.column == registers.half_line() {
            self.vsync = self.sync_lines.is_some();
        }
    }

    #[inline]
    pub fn meets_display_end(&self, registers: &Registers) -> bool {
        self.row == registers[VERTICAL_DISPLAYED] && !self.first_line && !self.display_ended
    }

    #[inline]
    pub fn meets_sync(&self, registers: &Registers) -> bool {
        // Uneven rows bring an odd field to each odd row a line early; sync waits for that line.
        let early = || registers.uneven_rows() && self.odd_field && self.row & 1 != 0 && self.raster == 0;
        self.row == registers[VSYNC_POSITION] && !self.sync_spent && !early()
    }

    #[inline]
    pub fn sync_is_late(&self, registers: &Registers) -> bool {
        registers.interlaced() && !self.odd_field
    }

    /// Whether a value from a file is in range.
    pub fn is_sound(&self) -> bool {
        self.raster.max(self.adjust) <= RASTER_MASK
            && self.row <= ROW_MASK
            && self.address.max(self.row_address) <= ADDRESS_MASK
            && self.sync_lines.is_none_or(|lines| lines <= VSYNC_COUNT_MASK)
    }
}
