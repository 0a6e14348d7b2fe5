//! Reading, verifying and scanning fields.

use beeblift_media::disc::Encoding;
use beeblift_media::disc::track::{BYTE, CRC_BYTES, crc_step, mark};
use serde::{Deserialize, Serialize};

use super::command::Operation;
use super::registers::{result, special};
use super::{I8271, Phase, Progress};
use crate::Cycle;

/// A data mark that comes sooner than this after its ID field is missed.
const SHORTEST_GAP_2: usize = 14 * BYTE;
const CRC: usize = CRC_BYTES * BYTE;
/// A byte of a scan's key that matches anything.
const WILDCARD: u8 = 0xFF;
/// The count registers count blocks of this size, and the bytes left in one.
const COUNT_BLOCK: usize = 128;
const SCAN_GREATER_OR_EQUAL: u8 = 1;
const SCAN_LESS_OR_EQUAL: u8 = 2;

/// How the part of the key that has been compared stands against the disc.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Scan {
    compared: u8,
    unequal: bool,
    failed: bool,
}

impl I8271 {
    /// Takes the next mark after a matching ID as its data field's.
    pub(super) fn find_data_field(&mut self, id_end: usize) {
        let Some((position, value)) = self.marks_from(id_end + SHORTEST_GAP_2).next() else { return };
        if !(mark::DELETED_DATA..=mark::DATA).contains(&value) {
            return self.schedule_at(position + BYTE, Phase::Finishing(result::CLOCK_ERROR));
        }
        let deleted = value == mark::DELETED_DATA;
        self.progress.deleted_data_found |= deleted;
        // The length is the command's, not the sector's: protected discs read on into the gap and check what is there.
        self.start_reading(position, self.sector_bytes());
        match self.command.operation {
            Operation::Read { deleted_too } if deleted_too || !deleted => {}
            Operation::Scan { deleted_too } if deleted_too || !deleted => {
                self.schedule_at(position + BYTE, Phase::Scanning(Scan::default()));
            }
            _ => self.pass_over_field(),
        }
    }

    /// Waits for the end of a field whose bytes the processor does not get.
    fn pass_over_field(&mut self) {
        let limit = self.progress.timing.position_at(self.time_limit());
        let last = self.clocked_bytes(self.progress.mark + BYTE, limit).nth(self.sector_bytes() - 1);
        self.progress.end = last.unwrap_or(limit) + BYTE;
        self.schedule_at(self.progress.end + CRC, Phase::FieldRead);
    }

    /// Where the bytes that count are. One that lacks a clock, such as a later sector's mark, is dropped unseen.
    fn clocked_bytes(&self, from: usize, end: usize) -> impl Iterator<Item = usize> {
        let pass = self.pass();
        (from..end).step_by(BYTE).filter(move |&position| pass.is_none_or(|pass| pass.has_clocks(position)))
    }

    /// Sets the count registers, and returns the bytes of the field from the current position on.
    #[inline]
    pub(super) fn count_bytes_left(&mut self) -> usize {
        let remaining = self.progress.end.saturating_sub(self.progress.position) / BYTE;
        let blocks = remaining.saturating_sub(1) / COUNT_BLOCK;
        self.special[special::SCAN_COUNT_MSB] = blocks as u8;
        self.special[special::SCAN_COUNT_LSB] = (remaining - blocks * COUNT_BLOCK) as u8;
        remaining
    }

    /// Passes the `length` bytes after the mark at `mark` to the processor.
    pub(super) fn start_reading(&mut self, mark: usize, length: usize) {
        (self.progress.mark, self.progress.end) = (mark, mark + (1 + length) * BYTE);
        self.schedule_at(mark + 2 * BYTE, Phase::Reading);
    }

    #[inline]
    fn byte_just_passed(&self) -> u8 {
        self.pass().map_or(0, |pass| pass.byte(self.progress.position.saturating_sub(BYTE)))
    }

    #[inline]
    pub(super) fn read_byte(&mut self, now: Cycle) {
        if self.data_requested {
            return self.abort(now, result::LATE_DMA);
        }
        let position = self.progress.position;
        if position > self.progress.end {
            return self.schedule_at(self.progress.end + CRC, Phase::FieldRead);
        }
        if self.pass().is_none_or(|pass| pass.has_clocks(position.saturating_sub(BYTE))) {
            self.data = self.byte_just_passed();
            self.count_bytes_left();
            self.request_data();
        } else {
            self.progress.end += BYTE;
        }
        self.schedule_at(position + BYTE, Phase::Reading);
    }

    /// The processor gives the key over and over, a byte for each byte of the sector.
    /// It is asked for by DMA in either mode, so on a BBC Micro it comes late.
    pub(super) fn scan_byte(&mut self, now: Cycle, mut scan: Scan) {
        if self.data_requested {
            return self.abort(now, result::LATE_DMA);
        }
        let position = self.progress.position;
        let remaining = self.count_bytes_left();
        if position > self.progress.mark + BYTE {
            let [.., kind_and_step, key_length] = self.command.parameters;
            let (byte, key) = (self.byte_just_passed(), self.data);
            if key != WILDCARD && byte != key {
                scan.unequal = true;
                scan.failed |=
                    kind_and_step >> 6 != if byte > key { SCAN_GREATER_OR_EQUAL } else { SCAN_LESS_OR_EQUAL };
            }
            scan.compared = scan.compared.wrapping_add(1);
            if scan.compared == key_length {
                if !scan.failed {
                    let met = if scan.unequal { result::SCAN_MET_NOT_EQUAL } else { result::SCAN_MET_EQUAL };
                    return self.schedule_at(position + BYTE, Phase::Finishing(met));
                }
                scan = Scan::default();
            }
        }
        if remaining == 0 {
            self.schedule_at(position + CRC, Phase::FieldRead);
        } else {
            self.data_requested = true;
            self.schedule_at(position + BYTE, Phase::Scanning(scan));
        }
    }

    pub(super) fn check_field(&mut self, now: Cycle) {
        self.count_bytes_left();
        let Progress { mark, end, .. } = self.progress;
        let field = std::iter::once(mark).chain(self.clocked_bytes(mark + BYTE, end + CRC));
        let start = Encoding::Fm.crc_before_mark();
        if self.pass().is_some_and(|pass| field.map(|position| pass.byte(position)).fold(start, crc_step) == 0) {
            self.next_sector(now);
        } else if self.command.operation == Operation::ReadId {
            self.finish(now, result::ID_CRC_ERROR);
        } else {
            self.finish(now, result::DATA_CRC_ERROR);
        }
    }
}
