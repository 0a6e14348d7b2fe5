//! The files that hold saved states and replays. [`Session`](crate::session::Session) makes them and takes them on.
//!
//! Both are one structure in CBOR, with its fields by name. A file has the lowest version that can hold it, and one
//! with a name that this release does not know is refused.

mod budget;
mod disc_controller;
mod envelope;
mod film;
mod reader;
#[cfg(test)]
mod schema;
#[cfg(test)]
mod tests;
mod version;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

pub(crate) use self::disc_controller::read_disc_controller;
pub use self::envelope::Kind;
pub(crate) use self::film::Film;
use crate::session::Script;
use crate::{BANKS, Config, Firmware, KnownRom, Model, Snapshot};

/// Why a state or a replay is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StateError {
    /// The file is of another kind.
    #[error("not a beeblift {0}")]
    NotA(Kind),
    /// The file has a version that this release does not know.
    #[error("made by a newer beeblift: its format is version {0}, and this one reads up to {max}", max = version::NEWEST)]
    Newer(u16),
    /// The contents cannot be used, and this says why: they are not as they were written, are too large, hold what no
    /// machine could have been in, or name a model, chip or field that this release does not know.
    #[error("{0}")]
    Damaged(String),
    /// The names and hashes of the ROMs that were not found.
    #[error("it needs these of Acorn's ROMs, which were not found: {}", .0.join(", "))]
    NeedsRoms(Vec<String>),
}

fn damaged(cause: impl std::fmt::Display) -> StateError {
    StateError::Damaged(format!("the file is damaged: {cause}"))
}

/// Acorn's ROMs are in copyright, so they are only named. Any other goes with the state.
#[derive(Serialize, Deserialize)]
enum Rom {
    Named { name: String, sha256: String },
    Image(ByteBuf),
}

/// The known ROM in a socket, and its image without the repeats of a small chip.
fn identify(socket: &[u8]) -> Option<(KnownRom, &[u8])> {
    let (first, second) = socket.split_at(socket.len() / 2);
    let image = if first == second { first } else { socket };
    KnownRom::identify(image).map(|rom| (rom, image))
}

/// The image of a known ROM, if it is fitted.
pub(crate) fn fitted_image(firmware: &Firmware, wanted: &KnownRom) -> Option<Vec<u8>> {
    let sockets = (0..BANKS as u8).filter_map(|bank| firmware.rom(bank)).chain([firmware.os()]);
    let sockets = sockets.map(|socket| &socket[..]).chain(firmware.second_processor());
    sockets.filter_map(identify).find(|(rom, _)| rom == wanted).map(|(_, image)| image.to_vec())
}

impl Rom {
    fn of(socket: &[u8]) -> Self {
        match identify(socket) {
            Some((rom, _)) => Self::Named { name: rom.name.to_owned(), sha256: rom.sha256.to_owned() },
            None => Self::Image(ByteBuf::from(socket.to_vec())),
        }
    }

    /// Its image, or else what to call it.
    fn image(self, find: &mut impl FnMut(&KnownRom) -> Option<Vec<u8>>) -> Result<Vec<u8>, String> {
        match self {
            Self::Image(image) => Ok(image.into_vec()),
            Self::Named { name, sha256 } => (KnownRom::ALL.iter().find(|rom| rom.sha256 == sha256))
                .and_then(|rom| find(rom).filter(|image| KnownRom::identify(image) == Some(*rom)))
                .ok_or_else(|| format!("{} (SHA-256 {})", printable(&name), printable(&sha256))),
        }
    }
}

/// Text from a file, fit for a message.
fn printable(text: &str) -> String {
    text.chars().filter(|character| !character.is_control()).take(120).collect()
}

#[derive(Serialize, Deserialize)]
struct Contents {
    os: Rom,
    banks: [Option<Rom>; BANKS],
    /// It comes before the machine, whose form depends on it.
    #[serde(default)]
    model: Model,
    #[serde(default)]
    second_processor: Option<Rom>,
    #[serde(default)]
    links: u8,
    machine: Snapshot,
    /// It follows the film, if there is one.
    script: Script,
    #[serde(default)]
    film: Option<Film>,
}

impl Contents {
    fn open(file: &[u8], versions: &'static [version::Version]) -> Result<Self, StateError> {
        let (mut contents, from) = envelope::open(file, versions)?;
        version::upgrade(versions, &mut contents, from);
        Ok(contents)
    }
}

pub(crate) fn write(kind: Kind, config: &Config, machine: Snapshot, script: Script, film: Option<Film>) -> Vec<u8> {
    let Config { firmware, links, .. } = config;
    let banks = std::array::from_fn(|bank| firmware.rom(bank as u8).map(|rom| Rom::of(rom)));
    let (os, model, second_processor) =
        (Rom::of(firmware.os()), firmware.model(), firmware.second_processor().map(Rom::of));
    let contents = Contents { os, banks, model, second_processor, links: *links, machine, script, film };
    envelope::seal(kind, &contents, version::LATER)
}

/// A state or a replay that has been read and checked, for [`Session::resume`](crate::session::Session::resume).
#[derive(Clone)]
pub struct Saved {
    pub(crate) firmware: Firmware,
    pub(crate) links: u8,
    pub(crate) snapshot: Snapshot,
    pub(crate) script: Script,
    pub(crate) film: Option<Film>,
}

impl Saved {
    /// Reads either kind of file. `find` is asked for each of Acorn's ROMs that it names.
    pub fn read(file: &[u8], mut find: impl FnMut(&KnownRom) -> Option<Vec<u8>>) -> Result<Self, StateError> {
        let Contents { os, banks, model, second_processor, links, machine: snapshot, script, film } =
            Contents::open(file, version::LATER)?;
        if let Some(part) = snapshot.impossible_part(model, second_processor.is_some()) {
            return Err(damaged(format_args!("the state of the {part} is impossible")));
        }
        if !script.is_sound() || film.as_ref().is_some_and(|film| !film.is_sound(snapshot.cpu().cycle)) {
            return Err(damaged("its input is out of order, or is for something that the machine lacks"));
        }
        let mut missing = Vec::new();
        let mut image = |rom: Rom| rom.image(&mut find).map_err(|name| missing.push(name)).ok();
        let (os, banks) = (image(os), banks.map(|rom| rom.and_then(&mut image)));
        let second_processor = second_processor.and_then(image);
        let Some(os) = os.filter(|_| missing.is_empty()) else { return Err(StateError::NeedsRoms(missing)) };
        let mut firmware = Firmware::from_os(&os).map_err(damaged)?.for_model(model);
        second_processor.map_or(Ok(()), |rom| firmware.attach_second_processor(&rom)).map_err(damaged)?;
        for (bank, image) in (0..).zip(banks) {
            image.map_or(Ok(()), |image| firmware.set_rom(bank, &image)).map_err(damaged)?;
        }
        Ok(Self { firmware, links, snapshot, script, film })
    }

    /// The ROMs of the machine that was saved.
    pub fn firmware(&self) -> &Firmware {
        &self.firmware
    }
}
