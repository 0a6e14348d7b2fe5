//! Writing sectors and formatting tracks.

use beeblift_media::disc::Encoding;
use beeblift_media::disc::track::{BYTE, CRC_BYTES, TrackWriter, crc_step, mark};

use super::registers::{flag, status};
use super::{Phase, Wd1770};
use crate::Cycle;

/// The bytes that stand for something else in Write Track.
mod code {
    /// MFM: &A1 with a clock missing. It starts the CRC.
    pub const SYNC: u8 = 0xF5;
    /// MFM: &C2 with a clock missing.
    pub const INDEX_SYNC: u8 = 0xF6;
    /// What [`SYNC`] and [`INDEX_SYNC`] record. In FM the data sheet forbids both, and they keep all their clocks.
    pub const SYNC_BYTES: [u8; 2] = [0xA1, 0xC2];
    /// The two bytes of the CRC.
    pub const CRC: u8 = 0xF7;
}

/// The byte that follows a sector's CRC before the write gate closes.
const TRAILER: u8 = 0xFF;

impl Wd1770 {
    /// Records from the current position on, if there is a disc to take it.
    fn record(&mut self, write: impl FnOnce(&mut TrackWriter)) {
        let encoding = self.encoding();
        if let Some(track) = self.selected().and_then(|number| self.drives[number].track_mut(encoding)) {
            write(&mut track.writer(self.progress.position));
        }
    }

    /// A byte that the processor has not given is a zero, and the command goes on.
    fn take_byte(&mut self) -> u8 {
        if self.drq {
            self.status |= status::LOST_DATA;
        }
        if self.drq { 0 } else { self.data }
    }

    pub(super) fn write_mark(&mut self) {
        let value = if self.command.has(flag::DELETED_MARK) { mark::DELETED_DATA } else { mark::DATA };
        self.record(|writer| _ = writer.start_field(value));
        self.progress.crc = crc_step(self.encoding().crc_before_mark(), value);
        self.schedule_at(self.progress.position + self.encoding().field_start_bytes() * BYTE, Phase::Writing);
    }

    /// Each byte is asked for while the one before it is being recorded.
    pub(super) fn write_byte(&mut self) {
        let (byte, next) = (self.take_byte(), self.progress.position + BYTE);
        self.progress.crc = crc_step(self.progress.crc, byte);
        self.drq = next < self.progress.end;
        if self.drq {
            self.record(|writer| _ = writer.bytes([byte]));
            self.schedule_at(next, Phase::Writing);
        } else {
            let [high, low] = self.progress.crc.to_be_bytes();
            self.record(|writer| _ = writer.bytes([byte, high, low, TRAILER]));
            self.schedule_at(next + CRC_BYTES * BYTE + BYTE * 3 / 4, Phase::FieldWritten);
        }
    }

    pub(super) fn start_writing_track(&mut self, now: Cycle) {
        // An unformatted track gets its length when it is first recorded on.
        self.record(|_| {});
        self.start_revolution(now);
        self.schedule_at(0, Phase::WritingTrack);
    }

    pub(super) fn write_track_byte(&mut self) {
        let (byte, encoding, crc) = (self.take_byte(), self.encoding(), self.progress.crc);
        self.progress.crc = crc_step(crc, byte);
        match (encoding, byte) {
            (_, code::CRC) => {
                self.record(|writer| _ = writer.bytes(crc.to_be_bytes()));
                self.progress.crc = 0;
            }
            (Encoding::Mfm, code::SYNC) => {
                self.record(|writer| _ = writer.sync(false));
                self.progress.crc = encoding.crc_before_mark();
            }
            (Encoding::Mfm, code::INDEX_SYNC) => self.record(|writer| _ = writer.sync(true)),
            (Encoding::Fm, code::SYNC | code::INDEX_SYNC) => {
                let recorded = code::SYNC_BYTES[usize::from(byte - code::SYNC)];
                self.record(|writer| _ = writer.bytes([recorded]));
                self.progress.crc = crc_step(crc, recorded);
            }
            (Encoding::Fm, mark::INDEX) => self.record(|writer| _ = writer.mark(byte)),
            (Encoding::Fm, mark::DELETED_DATA..=mark::DATA | mark::ID) => {
                self.record(|writer| _ = writer.mark(byte));
                self.progress.crc = crc_step(encoding.crc_before_mark(), byte);
            }
            _ => self.record(|writer| _ = writer.byte_or_mark(byte)),
        }
        let next = self.progress.position + if byte == code::CRC { CRC_BYTES * BYTE } else { BYTE };
        self.drq = next + BYTE <= self.progress.end;
        self.schedule_at(next, if self.drq { Phase::WritingTrack } else { Phase::Finishing });
    }
}
