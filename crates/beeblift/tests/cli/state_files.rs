//! The formats of states and replays: the samples of each version, and files that are damaged or contrived.

use std::io::{Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use beeblift_machine::state::{Kind, StateError};
use beeblift_machine::{Engine, KnownRom};
use ciborium::{Value, cbor};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use sha2::{Digest, Sha256};

use crate::states::{busy, machine};
use crate::support::Home;

const HEADER: &[u8] = b"beeblift state\n\x01\x00";

fn unpack(file: &[u8]) -> Value {
    let mut cbor = Vec::new();
    flate2::read::ZlibDecoder::new(&file[HEADER.len() + 32..]).read_to_end(&mut cbor).unwrap();
    ciborium::from_reader(&cbor[..]).unwrap()
}

fn seal(cbor: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(cbor).unwrap();
    let packed = encoder.finish().unwrap();
    [HEADER, &Sha256::digest(&packed), &packed].concat()
}

fn pack(value: &Value) -> Vec<u8> {
    let mut cbor = Vec::new();
    ciborium::into_writer(value, &mut cbor).unwrap();
    seal(&cbor)
}

fn fields(value: &mut Value) -> &mut Vec<(Value, Value)> {
    value.as_map_mut().unwrap()
}

/// Every number and flag, with its path, but only the first two of a list.
fn leaves<'a>(value: &'a mut Value, path: String, found: &mut Vec<(String, &'a mut Value)>) {
    match value {
        Value::Map(map) => {
            for (name, value) in map.iter_mut().take(20) {
                leaves(value, format!("{path}.{}", name.as_text().unwrap_or("_")), found);
            }
        }
        Value::Array(list) => list.iter_mut().take(2).for_each(|value| leaves(value, path.clone(), found)),
        Value::Integer(_) | Value::Bool(_) => found.push((path, value)),
        _ => {}
    }
}

fn state_at(cycle: u64) -> Vec<u8> {
    let mut session = busy();
    session.run_until(cycle).unwrap();
    session.save_state()
}

#[test]
fn the_samples_of_version_1_open_and_finish_what_was_typed() {
    let home = Home::new();
    home.write("state", include_bytes!("samples/version-1.state"));
    home.write("replay", include_bytes!("samples/version-1.replay"));
    for start in ["state", "--replay replay"] {
        let text = home.run(&format!("{start} --headless --until-prompt --transcript -")).quiet();
        assert!(text.contains("KEPT") && text.ends_with("42\n>"), "{text}");
    }
}

#[test]
fn a_refusal_names_its_cause_and_changes_nothing() {
    let (state, mut session) = (state_at(1000), machine(Engine::Interpreter));
    let before = session.machine().state_hash();
    assert_eq!(session.load_state(b"PK"), Err(StateError::NotA(Kind::State)));
    assert_eq!(session.play(&state), Err(StateError::NotA(Kind::Replay)));
    assert_eq!(session.load_state(b"beeblift state\n\x02\x00"), Err(StateError::Newer(2)));

    let mut value = unpack(&state);
    let KnownRom { name, sha256, .. } = KnownRom::OS_1_20;
    fields(&mut value)[0].1 = cbor!({ "Named" => { "name" => name, "sha256" => sha256 } }).unwrap();
    let needed = vec![format!("{name} (SHA-256 {sha256})")];
    assert_eq!(session.load_state(&pack(&value)), Err(StateError::NeedsRoms(needed)));

    let deep = [b"\xA1\x61x".as_slice(), &[0x81; 100_000]].concat();
    let endless = b"\xA1\x62os\xA1\x65Image\x5B\x7F\xFF\xFF\xFF\xFF\xFF\xFF\xFF";
    for cbor in [&deep[..], endless] {
        assert!(matches!(session.load_state(&seal(cbor)), Err(StateError::Damaged(_))));
    }
    assert_eq!(session.machine().state_hash(), before);
}

#[test]
fn states_and_replays_open_from_archives() {
    let home = Home::new();
    let (state, replay) =
        (&include_bytes!("samples/version-1.state")[..], &include_bytes!("samples/version-1.replay")[..]);
    let zip = |name: &str, members: &[(&str, &[u8])]| {
        let mut zip = zip::ZipWriter::new(std::fs::File::create(home.path(name)).unwrap());
        for (name, contents) in members {
            zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(contents).unwrap();
        }
        zip.finish().unwrap();
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    gzip.write_all(state).unwrap();
    home.write("nameless.gz", gzip.finish().unwrap());
    zip("one.zip", &[("readme.txt", b"hello"), ("saves/a.STATE", state)]);
    zip("two.zip", &[("a.state", state), ("b.replay", replay)]);
    zip("mixed.zip", &[("a.state", state), ("a.bas", b"PRINT 7*9")]);
    zip("cut.zip", &[("a.state", &state[..99])]);

    let run = |start: &str| home.run(&format!("{start} --firmware open --headless --until-prompt --transcript -"));
    for start in ["nameless.gz", "one.zip", "two.zip --member 2", "--replay two.zip", "mixed.zip --member a.state"] {
        assert!(run(start).quiet().ends_with("42\n>"), "{start}");
    }
    assert!(run("mixed.zip").quiet().ends_with("63\n>"));
    run("two.zip").assert_refused(1, "1  a.state\n   2  b.replay");
    run("--replay one.zip").assert_refused(1, "one.zip: the archive holds no replay");
    run("cut.zip").assert_refused(1, "a.state in cut.zip: the file is damaged");
}

#[test]
fn fields_that_were_added_later_have_defaults() {
    let mut value = unpack(&state_at(1000));
    fields(&mut value).retain(|(name, _)| !matches!(name.as_text(), Some("links" | "film")));
    let mut session = machine(Engine::Interpreter);
    session.load_state(&pack(&value)).unwrap();
    assert!(session.machine().cycles() >= 1000 && session.unread_characters() > 0);
}

#[test]
fn no_value_of_any_field_makes_the_machine_panic_or_hang() {
    let (mut session, mut panics, mut outcomes) = (machine(Engine::Interpreter), Vec::new(), [0; 2]);
    // While a disc is written, and while a tape is.
    for cycle in [1_500_007, 21_000_001] {
        let (mut value, mut count) = (unpack(&state_at(cycle)), 0);
        while count < usize::MAX {
            for number in [0, 255, 65_535, cycle - 3, 1 << 40, u64::MAX - 1] {
                let mut found = Vec::new();
                leaves(&mut value, String::new(), &mut found);
                let Some((path, leaf)) = found.into_iter().nth(count) else {
                    count = usize::MAX;
                    break;
                };
                let (old, is_flag) = (leaf.clone(), leaf.is_bool());
                *leaf = old.as_bool().map_or(number.into(), |flag| Value::Bool(!flag));
                let file = pack(&value);
                let mut found = Vec::new();
                leaves(&mut value, String::new(), &mut found);
                *found[count].1 = old;

                let run = catch_unwind(AssertUnwindSafe(|| {
                    session.load_state(&file)?;
                    session.machine_mut().set_drawing(true);
                    session.machine_mut().listen(Some(48_000));
                    session.run_until(session.machine().cycles() + 45_000).unwrap();
                    session.machine_mut().take_samples();
                    Ok(())
                }));
                match run {
                    Ok(Ok(())) => outcomes[0] += 1,
                    // No larger number will fit the field either.
                    Ok(Err(StateError::Damaged(cause))) if cause.contains("integer") => break,
                    Ok(Err(_)) => outcomes[1] += 1,
                    Err(_) => {
                        panics.push(format!("{path} = {number}"));
                        session = machine(Engine::Interpreter);
                    }
                }
                if is_flag {
                    break;
                }
            }
            count = count.saturating_add(1);
        }
    }
    assert!(panics.is_empty() && outcomes[0] > 300 && outcomes[1] > 100, "{panics:#?} {outcomes:?}");
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_changed_byte_or_cut_is_refused(place: prop::sample::Index, change in 1..=u8::MAX) {
        let mut file = include_bytes!("samples/version-1.state").to_vec();
        let (place, mut session) = (place.index(file.len()), machine(Engine::Interpreter));
        prop_assert!(session.load_state(&file[..place]).is_err());
        file[place] ^= change;
        prop_assert!(session.load_state(&file).is_err());
    }
}
