//! A bound on the addresses that are about to be put out, for an owner that draws late.

use super::Crtc6845;
use super::counters::Stage;
use super::registers::*;

/// Consecutive addresses among which MA stays for a while, displayed or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sweep {
    /// The first address.
    pub start: u16,
    /// How many there are. They may run past &3FFF, and so wrap.
    pub count: u32,
    /// For how many characters this holds, counting the one in progress.
    pub characters: u32,
}

impl Crtc6845 {
    /// Where MA stays from now to the end of the row that is in progress after `characters`, if the registers stand
    /// still. There is no answer if the frame may end before then, or if its rows are not all alike.
    #[inline]
    pub fn sweep(&self, characters: u32) -> Option<Sweep> {
        let Self { registers, counters, .. } = self;
        if counters.column > registers[HORIZONTAL_TOTAL] || registers.uneven_rows() {
            return None;
        }
        let column = u32::from(counters.column);
        let line = u32::from(registers[HORIZONTAL_TOTAL]) + 1;
        let (to_last, row_lines) = counters.row_shape(registers);
        let lines_in = |rows: u32| to_last + 1 + rows * row_lines;
        let frame_lines = match counters.stage {
            Stage::Rows => lines_in(u32::from(registers[VERTICAL_TOTAL].wrapping_sub(counters.row) & ROW_MASK)),
            _ => 1,
        };
        let lines = column.checked_add(characters)? / line;
        if lines >= frame_lines {
            return None;
        }
        let rows = lines.saturating_sub(to_last).div_ceil(row_lines);
        let start = counters.address.wrapping_sub(counters.column.into()) & ADDRESS_MASK;
        let to_next_line = u32::from(counters.row_address.wrapping_sub(start) & ADDRESS_MASK);
        Some(Sweep {
            start,
            count: to_next_line + rows * u32::from(registers[HORIZONTAL_DISPLAYED]) + line,
            characters: lines_in(rows).min(frame_lines) * line - column,
        })
    }
}
