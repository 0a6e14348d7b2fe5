//! Lists what differs between two states.

use std::collections::BTreeMap;

use crate::{ROM_SIZE, Snapshot};

const FIRST_RAM_BANK: usize = 4;
const SIDEWAYS_START: usize = 0x8000;
const INDENT: usize = 4;

/// A part of the state on which the machines disagree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// An address or a field.
    pub place: String,
    /// The subject's value and the reference's.
    pub values: [String; 2],
}

/// The fields that differ, then the bytes.
pub fn differences(subject: &Snapshot, reference: &Snapshot) -> Vec<Difference> {
    let ram = bytes(subject.ram(), reference.ram(), |offset| format!("RAM &{offset:04X}"));
    let sideways = bytes(subject.sideways_ram(), reference.sideways_ram(), |offset| {
        format!("bank {} &{:04X}", FIRST_RAM_BANK + offset / ROM_SIZE, SIDEWAYS_START + offset % ROM_SIZE)
    });
    let upper = bytes(subject.upper_ram(), reference.upper_ram(), |offset| format!("upper RAM &{offset:04X}"));
    let [ours, theirs] = [subject, reference].map(|state| state.second_processor_ram().unwrap_or_default());
    let second = bytes(ours, theirs, |offset| format!("second processor &{offset:04X}"));
    let mut all = fields(&format!("{subject:#?}"), &format!("{reference:#?}"));
    all.extend(ram.chain(sideways).chain(upper).chain(second));
    if all.is_empty() {
        // Bulky parts, such as a disc's tracks, do not show their contents.
        let whole = |name: &str| Difference { place: name.to_owned(), values: ["differs".into(), "differs".into()] };
        all.extend(subject.differences(reference).into_iter().map(whole));
    }
    all
}

fn bytes(subject: &[u8], reference: &[u8], place: fn(usize) -> String) -> impl Iterator<Item = Difference> {
    let unlike = subject.iter().zip(reference).enumerate().filter(|(_, (ours, theirs))| ours != theirs);
    unlike.map(move |(offset, (ours, theirs))| Difference {
        place: place(offset),
        values: [ours, theirs].map(|byte| format!("&{byte:02X}")),
    })
}

/// Compares two values by their `{:#?}` forms, so that a new field of any chip is covered with no work.
fn fields(subject: &str, reference: &str) -> Vec<Difference> {
    let mut places: BTreeMap<String, [&str; 2]> = BTreeMap::new();
    for (side, text) in [subject, reference].into_iter().enumerate() {
        for (place, value) in flatten(text) {
            places.entry(place).or_insert(["absent"; 2])[side] = value;
        }
    }
    let unlike = places.into_iter().filter(|(_, [ours, theirs])| ours != theirs);
    unlike.map(|(place, values)| Difference { place, values: values.map(str::to_owned) }).collect()
}

/// Each line's path, such as `chips.user_via.ifr`, and its value. Members with no name are numbered.
fn flatten(text: &str) -> Vec<(String, &str)> {
    let mut path: Vec<(usize, String)> = Vec::new();
    let mut values = Vec::new();
    for line in text.lines().skip(1).filter(|line| !line.trim_start().starts_with(['}', ']', ')'])) {
        let depth = ((line.len() - line.trim_start().len()) / INDENT).saturating_sub(1);
        let number = path.get(depth).map_or(0, |(previous, _)| previous + 1);
        let line = line.trim().trim_end_matches([',', '{', '(', ' ']);
        let (name, value) =
            line.split_once(": ").map_or((number.to_string(), line), |(name, value)| (name.into(), value));
        path.truncate(depth);
        path.push((number, name));
        values.push((path.iter().map(|(_, name)| name.as_str()).collect::<Vec<_>>().join("."), value));
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_named_by_their_path() {
        let [subject, reference] = [(1..2, [7, 8], Some(5)), (1..2, [7, 9], None)].map(|value| format!("{value:#?}"));
        let found: Vec<_> =
            fields(&subject, &reference).into_iter().map(|it| (it.place, it.values.join("/"))).collect();
        let expected = [("1.1", "8/9"), ("2", "Some/None"), ("2.0", "5/absent")];
        assert_eq!(found, expected.map(|(place, values)| (place.to_owned(), values.to_owned())));
    }
}
