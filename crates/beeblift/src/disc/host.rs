//! How a disc lies in a folder on the host: safe names, and the sidecar of a whole side.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use beeblift_media::dfs::inf::Inf;
use beeblift_media::dfs::{Boot, Catalogue, Name, TITLE_BYTES};
use beeblift_media::disc::SECTORS_PER_TRACK;

pub const SIDECAR: &str = ".inf";
pub const LISTING: &str = ".bas";
/// With [`SIDECAR`] after it, this describes the side itself.
pub const ROOT: &str = "$";
/// The folders of a disc that has files on both sides.
pub const SIDE_FOLDERS: [&str; 2] = ["side0", "side1"];

const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"];
const NUMBERED_DEVICES: [&str; 2] = ["COM", "LPT"];

/// Gives out names for one folder. Each is a single, visible, ordinary file on every host, and none differs from
/// another, or from another's sidecar or listing, only by letter case.
#[derive(Default)]
pub struct HostNames {
    taken: HashSet<String>,
}

impl HostNames {
    pub fn take(&mut self, name: &Name) -> String {
        let safe = safe(name);
        let (mut candidate, mut count) = (safe.clone(), 1);
        while !self.taken.insert(candidate.to_ascii_lowercase()) {
            count += 1;
            candidate = format!("{safe}~{count}");
        }
        candidate
    }
}

fn safe(name: &Name) -> String {
    let name = name.seven_bit();
    let character = |byte: u8| match byte {
        b'!'..=b'~' if !br#"./\:*?"<>|"#.contains(&byte) => char::from(byte),
        _ => '_',
    };
    let stem: String = name.stem().iter().copied().map(character).collect();
    let safe = match name.directory() {
        Some(directory) => format!("{}.{stem}", character(directory)),
        None => stem,
    };
    let capitals = safe.to_ascii_uppercase();
    let is_numbered = |device| capitals.strip_prefix(device).is_some_and(|rest| rest.parse::<u8>().is_ok());
    let is_reserved = DEVICES.contains(&capitals.as_str())
        || NUMBERED_DEVICES.into_iter().any(is_numbered)
        || safe == ROOT
        || SIDE_FOLDERS.iter().any(|folder| folder.eq_ignore_ascii_case(&safe))
        || [SIDECAR, LISTING].iter().any(|extension| strip_extension(&safe, extension).is_some());
    // Windows drops a final full stop, and a leading dash looks like a flag.
    let safe = if is_reserved || name.stem().is_empty() { safe + "_" } else { safe };
    safe.strip_prefix('-').map_or(safe.clone(), |rest| format!("_{rest}"))
}

/// `name` without `extension`, which is in any letter case and has its full stop.
pub fn strip_extension<'a>(name: &'a str, extension: &str) -> Option<&'a str> {
    let (stem, end) = name.split_at_checked(name.len().checked_sub(extension.len())?)?;
    (!stem.is_empty() && end.eq_ignore_ascii_case(extension)).then_some(stem)
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// What a side is like, apart from its files.
#[derive(Default)]
pub struct Format {
    pub title: Option<Vec<u8>>,
    pub boot: Option<Boot>,
    pub tracks: Option<u8>,
    pub watford: bool,
}

impl Format {
    /// `TITLE` and `OPT` are known to other tools.
    pub fn sidecar(catalogue: &Catalogue) -> Inf {
        let in_40 = |sectors| sectors <= 40 * SECTORS_PER_TRACK;
        let small = catalogue.sectors == 40 * SECTORS_PER_TRACK
            && in_40(catalogue.files().map(|entry| entry.sectors().len()).sum::<usize>() + 2);
        let number = |value: usize| value.to_string().into_bytes();
        let extras = [
            ("TITLE", catalogue.title.clone()),
            ("OPT", number(catalogue.boot as usize)),
            ("TRACKS", number(if small { 40 } else { 80 })),
            ("FILES", number(catalogue.most_files())),
        ];
        Inf { extras: extras.map(|(key, value)| (key.to_owned(), value)).into(), ..Inf::default() }
    }

    pub fn read(inf: &Inf) -> Self {
        let text = |key| str::from_utf8(inf.extra(key)?).ok();
        let title = inf.extra("TITLE").or(inf.extra("DIRTITLE"));
        Self {
            title: title.map(|title| title[..title.len().min(TITLE_BYTES)].to_vec()),
            boot: text("OPT").or(text("OPT4")).and_then(Boot::parse),
            tracks: text("TRACKS").and_then(|tracks| super::args::tracks(tracks).ok()),
            watford: text("FILES") == Some("62"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_made_safe_and_distinct() {
        let mut names = HostNames::default();
        for (name, expected) in [
            ("$.!BOOT", "!BOOT"),
            ("B.Game", "B.Game"),
            ("b.GAME", "b.GAME~2"),
            ("../../x", "_.____x"),
            ("$...", "__"),
            ("$./\\", "__~2"),
            ("$.__~2", "__~2~2"),
            ("/.etc", "_.etc"),
            ("$.", "_"),
            ("A.", "A._"),
            ("con", "con_"),
            ("LPT1", "LPT1_"),
            ("NUL.txt", "NUL_txt"),
            ("$.C:\x1B", "C__"),
            ("A.INF", "A.INF_"),
            ("A.bas", "A.bas_"),
            ("$", "$_"),
            ("-rf", "_rf"),
        ] {
            assert_eq!(names.take(&Name::parse(name.as_bytes()).unwrap()), expected);
        }
    }
}
