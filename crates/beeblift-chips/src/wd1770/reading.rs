//! Reading sectors, IDs and whole tracks.

use beeblift_media::disc::Track;
use beeblift_media::disc::track::{BYTE, CRC_BYTES, ID_BYTES, crc_step};

use super::registers::{Operation, status};
use super::{Phase, Wd1770};
use crate::Cycle;

/// Of the four data marks, the two without this bit are deleted.
const NOT_DELETED: u8 = 0x02;

impl Wd1770 {
    #[inline]
    pub(super) fn byte_at(&self, position: usize) -> u8 {
        self.recording().map_or(0, |track| track.pass(self.progress.timing.seed()).byte(position))
    }

    #[inline]
    fn byte_just_passed(&self) -> u8 {
        self.byte_at(self.progress.position.saturating_sub(BYTE))
    }

    /// A byte that the processor has not taken is lost, and the command goes on.
    #[inline]
    fn offer(&mut self, byte: u8) {
        if self.drq {
            self.status |= status::LOST_DATA;
        }
        (self.data, self.drq) = (byte, true);
    }

    /// The record type shows at once, and later sectors of a multiple read do not clear it.
    pub(super) fn start_data_field(&mut self) {
        if self.byte_just_passed() & NOT_DELETED == 0 {
            self.status |= status::DELETED_DATA;
        }
        self.start_reading(self.progress.end.saturating_sub(self.progress.position) / BYTE);
    }

    /// Passes the `length` bytes after the mark that has just passed to the processor.
    pub(super) fn start_reading(&mut self, length: usize) {
        self.progress.crc = crc_step(self.encoding().crc_before_mark(), self.byte_just_passed());
        self.progress.end = self.progress.position + length * BYTE;
        self.schedule_at(self.progress.position + BYTE, Phase::Reading);
    }

    #[inline]
    pub(super) fn read_byte(&mut self) {
        let (byte, position) = (self.byte_just_passed(), self.progress.position);
        self.progress.crc = crc_step(self.progress.crc, byte);
        self.offer(byte);
        if position < self.progress.end {
            self.schedule_at(position + BYTE, Phase::Reading);
        } else {
            // An ID's CRC has been read out already. The processor still gets a byte's time to take the last of it.
            let bytes = if self.command.operation() == Operation::ReadAddress { 1 } else { CRC_BYTES };
            self.schedule_at(position + bytes * BYTE, Phase::FieldRead);
        }
    }

    pub(super) fn check_field(&mut self, now: Cycle) {
        let (end, crc) = (self.progress.end, self.progress.crc);
        if self.command.operation() == Operation::ReadAddress {
            self.sector = self.byte_at(end.saturating_sub((ID_BYTES + CRC_BYTES) * BYTE));
            self.finish(now, if crc == 0 { 0 } else { status::CRC_ERROR });
        } else if crc.to_be_bytes() == [self.byte_at(end), self.byte_at(end + BYTE)] {
            self.next_sector(now);
        } else {
            self.finish(now, status::CRC_ERROR);
        }
    }

    /// Sets the timing and the end of a revolution that starts at `now`.
    pub(super) fn start_revolution(&mut self, now: Cycle) {
        let encoding = self.encoding();
        self.progress.timing = self.drives[self.selected().unwrap_or(0)].timing(now, encoding);
        self.progress.end = self.recording().map_or(encoding.track_cells(), Track::length);
    }

    pub(super) fn start_reading_track(&mut self, now: Cycle) {
        self.start_revolution(now);
        self.await_track_byte(0);
    }

    pub(super) fn read_track_byte(&mut self) {
        self.offer(self.byte_just_passed());
        self.await_track_byte(self.progress.position);
    }

    /// The mark detector stays on, so whatever looks like a sync starts a byte, even in the midst of data.
    fn await_track_byte(&mut self, from: usize) {
        let sync = self.recording().and_then(|track| (from..from + BYTE).find(|&position| track.is_sync(position)));
        let next = sync.unwrap_or(from) + BYTE;
        self.schedule_at(next, if next <= self.progress.end { Phase::ReadingTrack } else { Phase::Finishing });
    }
}
