//! Finding ID fields, and the data fields that follow them. Each ID that passes is an event.

use beeblift_media::disc::track::{BYTE, CRC_BYTES, ID_BYTES, ID_FIELD_BYTES, mark};
use beeblift_media::disc::{Encoding, Track};

use super::registers::{Operation, status};
use super::{IndexCount, Phase, Wd1770};
use crate::{Cycle, NEVER};

/// A search gives up at the sixth index pulse, when it has seen five whole revolutions.
const SEARCH_PULSES: u8 = 6;
/// A write asks for its first byte this many bytes after the ID field.
const FIRST_REQUEST_BYTES: usize = 2;
/// An FM data mark that comes sooner than this after its ID field is missed.
const SHORTEST_FM_GAP_2: usize = 14 * BYTE;
const SMALLEST_SECTOR: usize = 128;
/// The bits of an ID's last byte that give the sector's size.
const SIZE_MASK: u8 = 3;

fn follows_four_zero_bits(track: &Track, position: usize) -> bool {
    // A byte read one cell early gives the clocks.
    let low_bits = |cells_back: usize| track.byte(position + track.length() * (BYTE + 1) - cells_back) & 0x0F;
    low_bits(BYTE) == 0 && low_bits(BYTE + 1) == 0x0F
}

impl Wd1770 {
    pub(super) fn start_search(&mut self, now: Cycle) {
        self.count_index_pulses(now, SEARCH_PULSES);
        self.find_id(now);
    }

    /// The position and value of each mark that can be seen in the revolution that starts at `from`.
    /// What comes before a mark must pass the head too: four zero bits in FM, and three sync bytes in MFM.
    fn marks_from(&self, from: usize) -> impl Iterator<Item = (usize, u8)> {
        self.recording().into_iter().flat_map(move |track| {
            let is_fm = track.encoding() == Encoding::Fm;
            let marks = track.marks_from(from + if is_fm { BYTE / 2 } else { 3 * BYTE });
            marks.filter(move |&(position, _)| !is_fm || follows_four_zero_bits(track, position))
        })
    }

    /// Waits for the next ID field.
    pub(super) fn find_id(&mut self, now: Cycle) {
        self.schedule(NEVER, Phase::Searching);
        let Some(drive) = self.turning_drive() else { return };
        self.progress.timing = drive.timing(now, self.encoding());
        // In MFM the low two bits of an ID mark are not looked at.
        let is_id = |value| value == mark::ID || (self.controls.double_density && value >= mark::INDEX);
        let found = self.marks_from(self.progress.timing.position_at(now)).find(|&(_, value)| is_id(value));
        if let Some((id, _)) = found {
            let bytes = if self.command.operation() == Operation::ReadAddress { 1 } else { ID_FIELD_BYTES };
            self.schedule_at(id + bytes * BYTE, Phase::Searching);
            self.due = self.due.max(now + 1);
        }
    }

    pub(super) fn check_id(&mut self, now: Cycle) {
        let id_end = self.progress.position;
        if self.command.operation() == Operation::ReadAddress {
            self.index_count = IndexCount::OFF;
            return self.start_reading(ID_BYTES + CRC_BYTES);
        }
        let id = id_end.saturating_sub(ID_FIELD_BYTES * BYTE);
        // The side is never compared.
        let [track, _side, sector, size] = std::array::from_fn(|byte| self.byte_at(id + (1 + byte) * BYTE));
        if track != self.track || (sector != self.sector && !self.command.is_type_1()) {
            return self.find_id(now);
        }
        if !self.recording().is_some_and(|track| track.pass(self.progress.timing.seed()).crc_matches(id, ID_BYTES)) {
            self.status |= status::CRC_ERROR;
            return self.find_id(now);
        }
        self.status &= !status::CRC_ERROR;
        let (position, phase) = match self.command.operation() {
            Operation::WriteSector => (id_end + FIRST_REQUEST_BYTES * BYTE, Phase::FirstRequest),
            Operation::ReadSector => match self.data_mark_after(id_end) {
                Some(mark) => (mark + BYTE, Phase::DataMark),
                None => return self.find_id(now),
            },
            _ => return self.finish(now, 0),
        };
        let data = if phase == Phase::DataMark { position } else { id_end + self.bytes_from_id_to_data() * BYTE };
        self.progress.end = data + (SMALLEST_SECTOR << (size & SIZE_MASK)) * BYTE;
        self.index_count = IndexCount::OFF;
        self.schedule_at(position, phase);
    }

    fn data_mark_after(&self, id_end: usize) -> Option<usize> {
        let window = if self.controls.double_density { 0..=43 * BYTE } else { SHORTEST_FM_GAP_2..=30 * BYTE };
        let mut marks = self.marks_from(id_end).filter(|(position, _)| window.contains(&(position - id_end)));
        marks.find(|(_, value)| (mark::DELETED_DATA..=mark::DATA).contains(value)).map(|(position, _)| position)
    }

    /// Gap 2, the zeros and the mark, as Write Sector records them.
    fn bytes_from_id_to_data(&self) -> usize {
        self.encoding().gap_2_bytes() + self.encoding().field_start_bytes()
    }

    /// Write Sector's first byte is due nine bytes after it is asked for, and Write Track's three.
    pub(super) fn request_first_byte(&mut self, now: Cycle) {
        self.drq = true;
        if self.command.operation() == Operation::WriteTrack {
            self.schedule(now + 3 * self.byte_time(), Phase::FirstByteDue);
        } else {
            self.schedule_at(self.progress.position + 9 * BYTE, Phase::FirstByteDue);
        }
    }

    pub(super) fn check_first_byte(&mut self, now: Cycle) {
        if self.drq {
            self.finish(now, status::LOST_DATA);
        } else if self.command.operation() == Operation::WriteTrack {
            self.await_index(now);
        } else {
            let rest_of_gap = self.encoding().gap_2_bytes() - Encoding::Fm.gap_2_bytes();
            self.schedule_at(self.progress.position + rest_of_gap * BYTE, Phase::WritingMark);
        }
    }
}
