//! Pins every name and type that a file can hold. They are those of private fields, so the compiler would not object.

mod tracer;

use std::fs;
use std::path::PathBuf;

use super::Contents;
use super::version::{self, FIRST, LATER, NEWEST};

/// The version that a line needs: the latest of any name in its path.
fn version_of(line: &str) -> u16 {
    let mut names = Vec::new();
    let path = line.split(" = ").next().unwrap();
    for step in path.split(['.', ':']).filter(|step| !step.is_empty()) {
        names.extend(step.split(['?', '[', '{', '<']).next());
    }
    let of_model = |model: &str| version::of_name(LATER, &["model", model]);
    let model = path.split(['<', '>']).nth(1).map_or(FIRST, of_model);
    (1..=names.len()).map(|length| version::of_name(LATER, &names[..length])).fold(model, u16::max)
}

fn file(version: u16) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "src/state/schema", &format!("version-{version}.txt")].iter().collect()
}

/// The order is pinned too, since `state_hash` follows it.
#[test]
fn each_version_has_the_names_and_types_in_its_file() {
    let schema = tracer::trace::<Contents>();
    for version in FIRST..=NEWEST {
        let lines: Vec<_> = schema.iter().map(String::as_str).filter(|line| version_of(line) == version).collect();
        let Ok(pinned) = fs::read_to_string(file(version)) else {
            fs::write(file(version), lines.join("\n") + "\n").unwrap();
            panic!("wrote {} for the new version: read it, and commit it", file(version).display());
        };
        let pinned: Vec<_> = pinned.lines().collect();
        let lost: Vec<_> = pinned.iter().filter(|line| !lines.contains(line)).collect();
        let new: Vec<_> = lines.iter().filter(|line| !pinned.contains(line)).collect();
        assert!(lost.is_empty(), "version {version} has lost {lost:#?}\nKeep an old name with #[serde(rename)].");
        assert!(new.is_empty(), "version {version} has gained {new:#?}\nSee state/version.rs for how to add a name.");
        assert!(lines == pinned, "the fields or variants of version {version} are in another order");
    }
}
