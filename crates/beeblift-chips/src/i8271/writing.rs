//! Writing sectors and formatting tracks.

use std::iter::repeat_n;

use beeblift_media::disc::Encoding;
use beeblift_media::disc::track::{BYTE, GAP_2_BYTES, ID_BYTES, SYNC_BYTES, TrackWriter, mark};

use super::command::Operation;
use super::registers::result;
use super::{I8271, Phase};
use crate::Cycle;

/// What the sectors of a newly formatted track hold.
const FORMAT_FILLER: u8 = 0xE5;

/// A gap's count is tested after it is decremented, so 0 means 256.
fn gap_bytes(count: u8) -> usize {
    usize::from(count.wrapping_sub(1)) + 1
}

impl I8271 {
    /// Records from `position` on, and returns the position after the last byte.
    fn record(&mut self, position: usize, write: impl FnOnce(&mut TrackWriter)) -> usize {
        let Some(track) = self.drive_mut().and_then(|drive| drive.track_mut(Encoding::Fm)) else {
            return position + BYTE;
        };
        let mut writer = track.writer(position);
        write(&mut writer);
        writer.position()
    }

    /// Records a field of `length` bytes from the processor, with its mark at `position`.
    pub(super) fn start_writing(&mut self, position: usize, mark: u8, length: usize) {
        (self.progress.mark, self.progress.end) = (position, position + (1 + length) * BYTE);
        self.schedule_at(position, Phase::WritingMark(mark));
    }

    /// Each byte is asked for while the one before it is being recorded.
    pub(super) fn write_mark(&mut self, mark: u8) {
        let position = self.progress.mark;
        self.record(position.saturating_sub(SYNC_BYTES * BYTE), |writer| _ = writer.start_field(mark));
        self.request_data();
        self.schedule_at(position + BYTE, Phase::Writing);
    }

    pub(super) fn write_byte(&mut self, now: Cycle) {
        if self.data_requested {
            return self.abort(now, result::LATE_DMA);
        }
        let (byte, mark) = (self.data, self.progress.mark);
        let next = self.record(self.progress.position, |writer| _ = writer.bytes([byte]));
        self.progress.position = next;
        if self.count_bytes_left() != 0 {
            self.request_data();
            return self.schedule_at(next, Phase::Writing);
        }
        let field_end = self.record(next, |writer| _ = writer.end_field(mark));
        if self.command.operation == Operation::Format {
            self.format_rest_of_sector(field_end);
        } else {
            // The write gate stays open for one byte of the gap.
            self.record(field_end, |writer| _ = writer.gap(1));
            self.schedule_at(field_end, Phase::FieldWritten);
        }
    }

    pub(super) fn start_format(&mut self, now: Cycle) {
        let [.., gap_5, gap_1] = self.command.parameters;
        let first_sector = self.record(0, |writer| {
            if gap_5 != 0 {
                writer.gap(gap_bytes(gap_5)).start_field(mark::INDEX);
            }
            writer.gap(gap_bytes(gap_1));
        });
        self.progress.timing = self.drive().map(|drive| drive.timing(now, Encoding::Fm)).unwrap_or_default();
        self.start_writing(first_sector + SYNC_BYTES * BYTE, mark::ID, ID_BYTES);
    }

    /// The processor gives only the IDs. Sectors that do not fit run on over the index and erase the first ones.
    fn format_rest_of_sector(&mut self, id_end: usize) {
        let gap_3 = gap_bytes(self.command.parameters[1]);
        let length = self.sector_bytes();
        let data_end = self.record(id_end, |writer| {
            writer.gap(GAP_2_BYTES).field(mark::DATA, repeat_n(FORMAT_FILLER, length));
        });
        self.progress.sectors_left = self.progress.sectors_left.saturating_sub(1);
        if self.progress.sectors_left != 0 {
            let next_sector = self.record(data_end, |writer| _ = writer.gap(gap_3));
            self.start_writing(next_sector + SYNC_BYTES * BYTE, mark::ID, ID_BYTES);
        } else {
            let index = data_end.next_multiple_of(self.track().map_or(1, |track| track.length()));
            self.record(data_end, |writer| _ = writer.gap((index - data_end) / BYTE));
            self.schedule_at(index, Phase::Finishing(result::GOOD));
        }
    }
}
