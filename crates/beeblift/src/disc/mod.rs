//! `beeblift disc`: the files on DFS discs.

mod args;
mod change;
mod extract;
mod gather;
mod host;
mod list;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use beeblift_media::dfs::{Entry, Image, Side, printable};

pub use args::DiscCommand;
use args::Reading;

use crate::{Status, media, tell};

pub fn run(command: &DiscCommand) -> Result<Status> {
    match command {
        DiscCommand::List(args) => list::run(args),
        DiscCommand::Extract(args) => extract::run(args),
        DiscCommand::Create(args) => change::create(args),
        DiscCommand::Add(args) => change::add(args),
    }?;
    Ok(Status::Done)
}

/// A side, and the files on it that were asked for.
struct Selection {
    number: u8,
    side: Side,
    entries: Vec<Entry>,
}

/// The files that fit any of `patterns`, or all if there are none. Each pattern must fit some file.
fn select(args: &Reading, patterns: &[String]) -> Result<Vec<Selection>> {
    let mut selections = Vec::new();
    for (number, side) in sides(args)? {
        let wanted = |entry: &&Entry| patterns.is_empty() || patterns.iter().any(|text| fits(text, number, entry));
        selections.push(Selection { number, entries: side.catalogue.files().filter(wanted).copied().collect(), side });
    }
    for pattern in patterns {
        let found = selections.iter().any(|side| side.entries.iter().any(|entry| fits(pattern, side.number, entry)));
        ensure!(found, "{}: there is no file {pattern:?}", shown(&args.image));
    }
    Ok(selections)
}

/// A pattern may start with a drive, as in `:2.$.NAME`, and may spell a name as `list` shows it.
fn fits(pattern: &str, side: u8, entry: &Entry) -> bool {
    let pattern = pattern.replace('£', "`");
    let (drive, name) = match pattern.as_bytes() {
        [b':', drive @ b'0'..=b'3', b'.', name @ ..] => (Some(drive - b'0'), name),
        name => (None, name),
    };
    let is_spelt = [entry.name.to_string(), printable(&entry.name.to_bytes())].contains(&pattern);
    drive.is_none_or(|drive| drive / 2 == side) && (entry.name.matches(name) || is_spelt)
}

/// The sides that were asked for and have catalogues; at least one.
fn sides(args: &Reading) -> Result<Vec<(u8, Side)>> {
    let path = shown(&args.image);
    let image = open(args)?;
    let (mut sides, mut faults) = (Vec::new(), Vec::new());
    for number in args.side.map_or(0..=1, |side| side..=side) {
        match image.side(number) {
            Ok(side) => sides.extend(side.map(|side| (number, side))),
            Err(error) => faults.push(format!("{path}: side {number}: {error}")),
        }
    }
    ensure!(!sides.is_empty(), faults.into_iter().next().unwrap_or(format!("{path}: side 1 is not formatted")));
    faults.iter().for_each(tell);
    Ok(sides)
}

fn open(args: &Reading) -> Result<Image> {
    let disc = media::open_disc(&args.image, args.member.as_slice())?;
    media::parse::check_disc(&disc.file_name, &disc.bytes).with_context(|| disc.label.clone())?;
    Image::new(&disc.file_name, &disc.bytes).context(disc.label)
}

/// What is wrong with a file, if anything.
fn fault(side: &Side, entry: &Entry) -> Option<String> {
    let missing = side.missing_bytes(entry);
    (missing != 0).then(|| format!("{missing} of its {} bytes are not in the image", entry.length))
}

/// A path with no control codes: a folder that came from an archive may have any names in it.
fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "\u{FFFD}")
}
