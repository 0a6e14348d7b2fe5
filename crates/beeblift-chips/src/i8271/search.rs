//! Finding ID fields. The outcome of a search is worked out when it starts, and scheduled for when it would be known.

use beeblift_media::disc::Encoding;
use beeblift_media::disc::track::{BYTE, GAP_2_BYTES, ID_BYTES, ID_FIELD_BYTES, SYNC_BYTES, mark};

use super::command::Operation;
use super::registers::{result, special};
use super::{I8271, Phase};
use crate::Cycle;

/// The data separator locks on to this many bytes of zeros, and sees no mark without them.
const ZEROS_TO_LOCK: usize = 2;
/// After an ID field, this much passes before the separator starts to look for zeros again.
const RECOVERY: usize = 4 * BYTE;

impl I8271 {
    /// Starts a search at `from`. Returns the position there, after scheduling the failure in case nothing is found.
    fn start_search(&mut self, from: Cycle) -> usize {
        let drive = &self.drives[self.selected().unwrap_or(0)];
        self.progress.timing = drive.timing(from, Encoding::Fm);
        self.schedule(self.time_limit(), Phase::Finishing(result::SECTOR_NOT_FOUND));
        self.progress.timing.position_at(from)
    }

    /// The position and value of each mark that can be seen in the revolution that starts at `from`.
    pub(super) fn marks_from(&self, from: usize) -> impl Iterator<Item = (usize, u8)> {
        self.track().into_iter().flat_map(move |track| {
            track.marks_from(from).filter(|&(position, _)| track.follows_zeros(position, ZEROS_TO_LOCK))
        })
    }

    /// The ID marks that are seen by a search that starts at `from`.
    fn ids_from(&self, from: usize) -> impl Iterator<Item = usize> {
        let mut earliest = from + ZEROS_TO_LOCK * BYTE;
        self.marks_from(earliest).filter_map(move |(position, value)| {
            if value != mark::ID || position < earliest {
                return None;
            }
            earliest = position + (ID_FIELD_BYTES + ZEROS_TO_LOCK) * BYTE + RECOVERY;
            Some(position)
        })
    }

    /// Reads out the first ID field that comes `pause` cells or more after `from`.
    pub(super) fn find_any_id(&mut self, from: Cycle, pause: usize) {
        let start = self.start_search(from) + pause;
        let found = self.ids_from(start).next();
        if let Some(id) = found {
            self.start_reading(id, ID_BYTES);
        }
    }

    /// Looks for the sector in the scan sector register. Neither the head nor the size in its ID is compared.
    pub(super) fn find_sector(&mut self, now: Cycle) {
        let start = self.start_search(now);
        let Some(pass) = self.pass() else { return };
        let found = self.ids_from(start).find_map(|id| {
            let failure = if !pass.crc_matches(id, ID_BYTES) {
                Some(Phase::Finishing(result::ID_CRC_ERROR))
            } else if pass.byte(id + BYTE) != self.command.track() {
                Some(Phase::WrongTrack)
            } else if pass.byte(id + 3 * BYTE) == self.special[special::SCAN_SECTOR] {
                None
            } else {
                return None;
            };
            Some((id + ID_FIELD_BYTES * BYTE, failure))
        });
        match (found, self.command.operation) {
            (None, _) => {}
            (Some((id_end, Some(failure))), _) => self.schedule_at(id_end, failure),
            (Some((id_end, None)), Operation::Write { deleted }) => {
                let value = if deleted { mark::DELETED_DATA } else { mark::DATA };
                self.start_writing(id_end + (GAP_2_BYTES + SYNC_BYTES) * BYTE, value, self.sector_bytes());
            }
            (Some((id_end, None)), _) => self.find_data_field(id_end),
        }
    }

    /// Goes on to the command's next sector or ID field, if it has one.
    pub(super) fn next_sector(&mut self, now: Cycle) {
        self.progress.sectors_left = self.progress.sectors_left.saturating_sub(1);
        if self.progress.sectors_left == 0 {
            self.finish(now, result::GOOD);
        } else if self.command.operation == Operation::ReadId {
            self.find_any_id(now, RECOVERY);
        } else {
            let sector = &mut self.special[special::SCAN_SECTOR];
            *sector = sector.wrapping_add(self.command.sector_step());
            self.find_sector(now);
        }
    }
}
