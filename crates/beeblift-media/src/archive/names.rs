//! The names of members: which to look at, how to show them and in what order.

use crate::Kind;

/// Longer names lose their start, which bounds the memory that nested paths take.
const MAX_NAME_CHARS: usize = 512;

/// Replaces what a terminal would act on: control codes, and the marks that reverse text or break lines.
pub fn harmless(name: &str) -> String {
    let acts = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let excess = name.chars().count().saturating_sub(MAX_NAME_CHARS);
    name.chars().skip(excess).map(|c| if acts(c) { '?' } else { c }).collect()
}

/// The folder, with its separator, and the file's own name. Old Windows tools separate with a backslash.
pub fn split(path: &str) -> (&str, &str) {
    path.split_at(path.rfind(['/', '\\']).map_or(0, |separator| separator + 1))
}

pub fn has_extension(name: &str, extension: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, end)| end.eq_ignore_ascii_case(extension))
}

pub fn without_gz(name: &str) -> Option<&str> {
    name.rsplit_once('.').filter(|_| has_extension(name, "gz")).map(|(stem, _)| stem)
}

/// Folders, and the resource forks that macOS adds under the names of the real files.
pub fn is_clutter(path: &str) -> bool {
    let file = split(path).1;
    file.is_empty() || file.starts_with("._") || path.split(['/', '\\']).any(|part| part == "__MACOSX")
}

/// Whether the name is that of media or of an archive. A readme is neither, even with a listing's extension.
pub fn is_wanted(path: &str) -> bool {
    let is_readme = is_readme(path);
    match Kind::of(path) {
        Some(Kind::Disc | Kind::Tape) => true,
        Some(Kind::Listing) => !is_readme,
        None => !is_readme && (has_extension(path, "zip") || has_extension(path, "gz")),
    }
}

/// Whether the name is that of plain text, has no extension, or has a DFS directory as `B.GAME` does.
pub fn may_be_listing(path: &str) -> bool {
    let file = split(path).1;
    let is_bare = file.rfind('.').is_none_or(|dot| dot == 1);
    !is_readme(path) && (is_bare || has_extension(file, "txt"))
}

fn is_readme(path: &str) -> bool {
    split(path).1.split('.').next().is_some_and(|stem| stem.eq_ignore_ascii_case("readme"))
}

/// The outer name less `.gz`, unless that says nothing and the header has a name.
pub fn inside_gzip(outer: &str, stored: Option<&[u8]>) -> String {
    let stem = without_gz(outer).unwrap_or(outer);
    let Some(stored) = stored.filter(|stored| !stored.is_empty() && Kind::of(stem).is_none()) else {
        return stem.into();
    };
    // The format asks for Latin-1, but gzip stores whatever the file system gave it.
    let stored = String::from_utf8(stored.into()).unwrap_or_else(|_| stored.iter().copied().map(char::from).collect());
    split(outer).0.to_owned() + &harmless(split(&stored).1)
}

/// Sorts without regard to case, and numbers by value. "Game.ssd" comes before "Game 2.ssd".
pub fn natural_key(name: &str) -> impl Ord + use<> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_lowercase();
    let mut key = Vec::new();
    for part in stem.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let mut part = part;
        if part[0].is_ascii_digit() {
            part = &part[part.iter().take_while(|&&digit| digit == b'0').count()..];
            key.push(b'0');
            key.extend(u16::try_from(part.len()).unwrap_or(u16::MAX).to_be_bytes());
        }
        key.extend(part);
    }
    (key, name.to_owned())
}
