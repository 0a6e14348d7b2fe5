//! The versions of the format. A file has the lowest one that can hold it, so that older releases open all they can.
//!
//! To add a chip, a card, a model or a kind of input:
//!
//! 1. Have a machine without it write nothing for it: `#[serde(default, skip_serializing_if = "...")]` on a new field.
//! 2. Name the field or variant in the `adds` of a [`Version`] that has not been released.
//!
//! The tests of the schema and of the samples fail until both are done.

use super::Contents;

/// A version after the first.
pub struct Version {
    /// The fields and variants that are new in it, each as the end of its path: `["chips", "cards"]`, `["model", "x"]`.
    pub adds: &'static [&'static [&'static str]],
    /// Brings contents of the version before up to this one. Plain states go on being written in that version, so
    /// this must leave alone whatever is already up to date.
    pub upgrade: fn(&mut Contents),
}

/// Version 2 and those after it.
pub const LATER: &[Version] = &[];
pub const FIRST: u16 = 1;
pub const NEWEST: u16 = FIRST + LATER.len() as u16;

fn numbered(later: &[Version]) -> impl Iterator<Item = (u16, &Version)> {
    (FIRST + 1..).zip(later)
}

/// The version that brought the last name of a path.
#[inline]
pub fn of_name(later: &[Version], path: &[&str]) -> u16 {
    let adds_it = |version: &Version| version.adds.iter().any(|name| path.ends_with(name));
    numbered(later).find(|(_, version)| adds_it(version)).map_or(FIRST, |(number, _)| number)
}

/// Brings the contents of a file of version `from` up to the newest.
pub fn upgrade(later: &[Version], contents: &mut Contents, from: u16) {
    for (_, version) in numbered(later).filter(|&(number, _)| number > from) {
        (version.upgrade)(contents);
    }
}
