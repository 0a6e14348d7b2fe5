//! Saved states and replays as files.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use beeblift_machine::state::{Kind, Saved, StateError};
use beeblift_media::archive::{self, Extras};

use crate::printable::Shown;
use crate::{media, roms};

const EXTENSIONS: &[&str] = &["state", "replay"];

fn is_named(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Whether a file is a state or a replay, or is named as one, or is an archive that holds one and no media.
pub fn is_saved(path: &Path) -> bool {
    // Looking into a pipe would use up its bytes.
    let file = path.is_file().then(|| media::read(path).ok()).flatten().unwrap_or_default();
    is_named(path)
        || Kind::of(&file).is_some()
        || archive::is_packed(&file)
            && unpack(path, file).is_ok_and(|found| !found.has_media && !found.files.is_empty())
}

/// Whether a value of `--member` asks for a state or a replay.
pub fn is_picked(picks: &[String]) -> bool {
    picks.iter().any(|pick| is_named(Path::new(pick)))
}

/// The states and replays in an archive.
fn unpack(path: &Path, file: Vec<u8>) -> Result<Extras> {
    let mut found = archive::unpack_extras(&media::file_name(path), file, EXTENSIONS)?;
    found.files.retain(|(name, file)| is_named(Path::new(name)) || Kind::of(file).is_some());
    Ok(found)
}

/// The member that `picks` names, or else the only one that will do.
fn choose(mut files: Vec<(String, Vec<u8>)>, kind: Option<Kind>, picks: &[String]) -> Result<(String, Vec<u8>)> {
    files.retain(|(_, file)| kind.is_none() || Kind::of(file) == kind);
    let names: Vec<&str> = files.iter().map(|(name, _)| name.as_str()).collect();
    let index = match (picks, names.len()) {
        (_, 0) => {
            bail!("the archive holds no {}", kind.map_or("saved state or replay".to_owned(), |kind| kind.to_string()))
        }
        ([], 1) => 0,
        ([pick], _) => media::find(&names, pick)?,
        _ => bail!("one state or replay can be opened. Choose with --member NAME or NUMBER:{}", media::list(&names)),
    };
    Ok(files.swap_remove(index))
}

/// Reads a state or a replay, and finds those of Acorn's ROMs that it names. `kind` is the only one that will do.
#[cfg(feature = "window")]
pub fn read(path: &Path, kind: Option<Kind>, rom_dir: Option<&Path>) -> Result<Saved> {
    read_picked(path, kind, &mut &[][..], rom_dir)
}

/// As `read`. If the file is an archive, it uses up the values of `--member`.
pub fn read_picked(path: &Path, kind: Option<Kind>, picks: &mut &[String], rom_dir: Option<&Path>) -> Result<Saved> {
    let (mut label, mut file) = (path.shown(), media::read(path)?);
    if archive::is_packed(&file) {
        let chosen = unpack(path, file).and_then(|found| choose(found.files, kind, std::mem::take(picks)));
        let (name, contents) = chosen.with_context(|| label.clone())?;
        (label, file) = (format!("{name} in {label}"), contents);
    }
    let saved = match kind.filter(|&kind| Kind::of(&file) != Some(kind)) {
        Some(kind) => Err(StateError::NotA(kind)),
        None => Saved::read(&file, roms::finder(rom_dir)),
    };
    let explain = |error| match error {
        StateError::NeedsRoms(_) => anyhow!("{error}. Run `beeblift roms import PATH`, or give --rom-dir DIR"),
        _ => error.into(),
    };
    saved.map_err(explain).context(label)
}
