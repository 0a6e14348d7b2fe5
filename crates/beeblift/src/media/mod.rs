//! Reads the files named on the command line.

mod choice;
mod inserted;
pub mod parse;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use beeblift_media::Kind;
use beeblift_media::archive::{self, MAX_FILE_BYTES, Member};

#[cfg(feature = "window")]
pub use self::choice::TooMany;
pub use self::choice::{find, list};
pub use self::inserted::Media;
use crate::printable::Shown;
use crate::workloads::Workload;
use crate::writes::replace::ImageFile;

/// In place of a file's name, this is standard input.
const STDIN: &str = "-";
/// What messages call it.
const STDIN_LABEL: &str = "standard input";

/// What is to be run.
#[derive(Clone, Debug)]
pub enum Source {
    /// The firmware alone.
    Nothing,
    File(PathBuf),
    BuiltIn(Workload),
}

impl Source {
    /// A built-in workload if `path` is the name of one, else a file. `./NAME` is always a file.
    pub fn named(path: &Path) -> Self {
        path.to_str().and_then(Workload::named).map_or_else(|| Self::File(path.to_owned()), Self::BuiltIn)
    }

    /// A short name, for a title or a row of a table.
    pub fn name(&self) -> String {
        match self {
            Self::Nothing => "BASIC".to_owned(),
            Self::File(path) => file_name(path),
            Self::BuiltIn(workload) => workload.name.to_owned(),
        }
    }
}

/// A disc, tape or listing, out of any archive but not yet parsed.
pub struct Item {
    /// What messages call it.
    pub label: String,
    /// Its extension gives the format.
    pub file_name: String,
    pub kind: Kind,
    pub bytes: Vec<u8>,
    /// `None` for a member of an archive, which cannot be written back.
    pub file: Option<ImageFile>,
}

impl Item {
    pub fn of_file(file: ImageFile, kind: Kind, bytes: Vec<u8>) -> Self {
        let path = file.path();
        Self { label: path.shown(), file_name: file_name(path), kind, bytes, file: Some(file) }
    }

    fn of_member(archive: &Path, Member { name, kind, bytes }: Member) -> Self {
        let label = format!("{name} in {}", archive.shown());
        Self { label, file_name: choice::base_name(&name).to_owned(), kind, bytes, file: None }
    }
}

/// What is wanted from a file.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    /// `None` takes any kind.
    kind: Option<Kind>,
    /// The values of `--member`.
    picks: &'a [String],
    /// How many discs there is room for.
    drives: usize,
}

/// The media in a file, at least one.
fn open(path: &Path, wanted: Wanted) -> Result<Vec<Item>> {
    if is_stdin(path) {
        return open_stdin(wanted).context(STDIN_LABEL);
    }
    let (file, bytes) = ImageFile::read(path)?;
    let name = file_name(path);
    // Gzip is part of the UEF format.
    let is_archive = archive::is_packed(&bytes) && Kind::of(&name) != Some(Kind::Tape);
    let members = unpack(&name, bytes, wanted);
    let item = |member: Member| match is_archive {
        true => Item::of_member(path, member),
        false => Item { file_name: member.name, ..Item::of_file(file.clone(), member.kind, member.bytes) },
    };
    Ok(members.with_context(|| path.shown())?.into_iter().map(item).collect())
}

/// Standard input has no name to give its format, so it is a listing unless it is an archive.
fn open_stdin(wanted: Wanted) -> Result<Vec<Item>> {
    let bytes = read_input(Path::new(STDIN))?;
    if archive::is_packed(&bytes) {
        let members = unpack(STDIN_LABEL, bytes, wanted)?;
        return Ok(members.into_iter().map(|member| Item::of_member(Path::new(STDIN_LABEL), member)).collect());
    }
    ensure!(wanted.kind.is_none(), "a disc or a tape can be read from here only in a zip");
    let label = STDIN_LABEL.to_owned();
    Ok(vec![Item { file_name: label.clone(), label, kind: Kind::Listing, bytes, file: None }])
}

fn unpack(name: &str, bytes: Vec<u8>, wanted: Wanted) -> Result<Vec<Member>> {
    let mut members = archive::unpack(name, bytes)?;
    members.retain(|member| wanted.kind.is_none_or(|kind| kind == member.kind));
    ensure!(!members.is_empty(), "not a {}", if wanted.kind == Some(Kind::Tape) { "tape" } else { "disc" });
    choice::choose(members, wanted.picks, wanted.drives)
}

/// The one disc in a file, or the one that `picks` names.
pub fn open_disc(path: &Path, picks: &[String]) -> Result<Item> {
    open(path, Wanted { kind: Some(Kind::Disc), picks, drives: 1 })?.pop().context("no disc was chosen")
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == STDIN
}

/// A file, or standard input for `-`.
pub fn read_input(path: &Path) -> Result<Vec<u8>> {
    if is_stdin(path) { read_from(Ok(io::stdin()), path) } else { read(path) }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_from(File::open(path), path)
}

fn read_from(source: io::Result<impl Read>, path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source
        .and_then(|source| source.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.shown()))?;
    ensure!(bytes.len() <= MAX_FILE_BYTES, "{}: larger than {} MiB", path.shown(), MAX_FILE_BYTES >> 20);
    Ok(bytes)
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
