//! What the window asks of the program around it, which alone knows files of media and ROMs.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::SystemTime;

use beeblift_machine::session::Session;
use beeblift_machine::{Machine, Model};
use serde::{Deserialize, Serialize};

/// How many slots for saved states each program has.
pub const SLOTS: usize = 5;

/// A place in the machine for a medium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Disc drive 0 or 1.
    Drive(usize),
    /// The cassette deck.
    Deck,
}

impl Place {
    /// All of them, in the order of [`Inventory::media`].
    pub const ALL: [Self; 3] = [Self::Drive(0), Self::Drive(1), Self::Deck];
}

/// Which machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hardware {
    /// The model.
    pub model: Model,
    /// Whether the 6502 second processor is attached.
    pub tube: bool,
}

/// A set of ROMs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Roms {
    /// The built-in open ones.
    Open,
    /// Acorn's.
    Acorn,
}

/// Something that the user has asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    /// Start the media, state or replay in a file, in place of what is running.
    Open(PathBuf),
    /// Change a medium while the machine runs.
    Insert(Place, PathBuf),
    /// Open one member of an archive, or insert it if there is a place.
    Member {
        /// The file.
        archive: PathBuf,
        /// Counted from 1.
        number: usize,
        /// Where it goes.
        place: Option<Place>,
    },
    /// Take a medium out.
    Eject(Place),
    /// Switch off and on with the same media, and with other ROMs if any are named.
    Restart(Option<Roms>),
    /// Put the same media in another machine, and switch that on.
    Rebuild(Hardware),
    /// Save the picture.
    Screenshot,
    /// Save the state in a slot, counted from 0.
    SaveSlot(usize),
    /// Go back to the state in a slot.
    LoadSlot(usize),
    /// Save the state as a file, in place of any that is there.
    SaveState(PathBuf),
    /// End the recording, and save it likewise.
    SaveRecording(PathBuf),
}

impl Request {
    /// Whether the machine is another afterwards, or at another time.
    pub(crate) fn starts_afresh(&self) -> bool {
        matches!(
            self,
            Self::Open(_) | Self::Restart(_) | Self::Rebuild(_) | Self::LoadSlot(_) | Self::Member { place: None, .. }
        )
    }
}

/// What is in the machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inventory {
    /// What is running, for the title bar.
    pub name: Option<String>,
    /// The name of what is in each of [`Place::ALL`].
    pub media: [Option<String>; 3],
    /// Which machine it is.
    pub hardware: Hardware,
    /// `None` if the operating system is neither of the usual ones.
    pub roms: Option<Roms>,
    /// When each slot for what is running was saved, if it was.
    pub slots: [Option<SystemTime>; SLOTS],
}

/// The program around the window. Every call is made on the emulator's thread, and an error is a message for the user.
pub trait Host: Send {
    /// Called many times a second, even while paused; breaking closes the window. With
    /// [`Options::record_sound`](crate::Options::record_sound) it is given the new samples.
    fn after_slice(&mut self, session: &mut Session, samples: &[f32]) -> ControlFlow<()>;

    /// Carries out a request. It may replace the session, but not if it fails. Either way it may first run the
    /// session on, with drawing off, to let a disc operation finish.
    fn perform(&mut self, session: &mut Session, request: &Request) -> Result<(), String>;

    /// If the last request failed only because it could mean several things: a name for each, and how to ask for it.
    fn take_alternatives(&mut self) -> Vec<(String, Request)> {
        Vec::new()
    }

    /// Saves the writes to the media of a machine that is about to be taken to another time, and stops following them.
    fn leave(&mut self, machine: &Machine) -> Result<(), String>;

    /// Follows writes again, to whatever media the machine now holds.
    fn arrive(&mut self, machine: &Machine);

    /// What is in the machine.
    fn inventory(&self, session: &Session) -> Inventory;

    /// What there is to tell the user since the last call.
    fn take_notices(&mut self) -> Vec<String>;

    /// The same for failures, such as a disc that could not be saved. They stay on the screen until they are clicked.
    fn take_errors(&mut self) -> Vec<String> {
        Vec::new()
    }
}
