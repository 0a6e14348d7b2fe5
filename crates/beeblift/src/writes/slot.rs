//! The places in a machine that hold something writable.

use beeblift_machine::{CYCLES_PER_SECOND, Cycle, Machine};
use beeblift_media::disc::Disc;
use beeblift_media::tape::Tape;

/// Longer than the gap between two sectors.
const PAUSE: Cycle = CYCLES_PER_SECOND / 50;
/// Enough to format a track.
const MOST_PAUSES: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Drive(usize),
    Deck,
}

/// A medium as the bytes of a file.
pub struct Encoded {
    pub bytes: Vec<u8>,
    /// The format, where it may not be the one that the medium came in.
    pub extension: Option<&'static str>,
    /// Why no other format would do.
    pub why: Option<String>,
}

impl Slot {
    pub const ALL: [Self; 3] = [Self::Drive(0), Self::Drive(1), Self::Deck];

    /// A number that changes with every write, from 0.
    pub fn revision(self, machine: &Machine) -> u64 {
        match self {
            Self::Drive(drive) => machine.disc(drive).map_or(0, Disc::revision),
            Self::Deck => machine.tape().map_or(0, Tape::revision),
        }
    }

    pub fn is_moving(self, machine: &Machine) -> bool {
        match self {
            Self::Drive(drive) => machine.lamps().drives[drive],
            Self::Deck => machine.lamps().cassette_motor,
        }
    }

    /// A copy of the machine that has run on to the end of the sectors being written, so that none is saved torn.
    pub fn after_write_in_progress(self, machine: &Machine) -> Option<Machine> {
        if self == Self::Deck || !self.is_moving(machine) {
            return None;
        }
        let mut twin = machine.twin();
        for _ in 0..MOST_PAUSES {
            let before = self.revision(&twin);
            twin.run_until(twin.cycles() + PAUSE);
            if self.revision(&twin) == before {
                break;
            }
        }
        Some(twin)
    }

    pub fn encode(self, machine: &Machine) -> Option<Encoded> {
        Some(match self {
            Self::Drive(drive) => {
                let disc = machine.disc(drive)?;
                match disc.to_image() {
                    Ok(bytes) => Encoded { bytes, extension: None, why: None },
                    Err(why) => Encoded { bytes: disc.to_hfe(), extension: Some("hfe"), why: Some(why.to_string()) },
                }
            }
            Self::Deck => {
                let why = "a tape can be recorded only as UEF".to_owned();
                Encoded { bytes: machine.tape()?.to_uef(), extension: Some("uef"), why: Some(why) }
            }
        })
    }

    /// Which medium is in it.
    pub fn identity(self, machine: &Machine) -> Option<beeblift_media::Identity> {
        match self {
            Self::Drive(drive) => machine.disc(drive).map(Disc::identity),
            Self::Deck => machine.tape().map(Tape::identity),
        }
    }
}
