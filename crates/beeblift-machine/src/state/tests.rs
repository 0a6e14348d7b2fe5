//! Later versions, tried with a table in which a Master and a tape are new.

use super::version::{LATER, Version};
use super::{Contents, Kind, StateError, envelope};
use crate::session::Session;
use crate::{Config, Engine, Firmware, Machine, Model, Tape};

const VERSIONS: &[Version] = &[
    Version { adds: &[&["model", "master"], &["chips", "clock"]], upgrade: |contents| contents.links += 1 },
    Version { adds: &[&["tape", "signal"]], upgrade: |contents| contents.links *= 10 },
];

fn file(model: Model, has_tape: bool) -> Vec<u8> {
    let config = Config { engine: Engine::Interpreter, links: 5, ..Config::new(Firmware::open().for_model(model)) };
    let mut session = Session::new(Machine::new(config));
    if has_tape {
        session.insert_tape(Tape::blank());
    }
    envelope::seal(Kind::State, &Contents::open(&session.save_state(), LATER).unwrap(), VERSIONS)
}

#[test]
fn a_file_has_the_lowest_version_that_holds_it_and_is_upgraded_from_there() {
    for (model, has_tape, version, links) in
        [(Model::B, false, 1, 60), (Model::Master, false, 2, 50), (Model::B, true, 3, 5), (Model::Master, true, 3, 5)]
    {
        let file = file(model, has_tape);
        assert_eq!(file[15..17], [version, 0]);
        assert_eq!(Contents::open(&file, VERSIONS).unwrap().links, links);
    }
}

#[test]
fn an_older_reader_opens_a_plain_state_and_calls_any_other_newer() {
    let refusal = |model, has_tape, known: usize| Contents::open(&file(model, has_tape), &VERSIONS[..known]).err();
    assert_eq!([refusal(Model::B, false, 0), refusal(Model::Master, false, 1)], [None, None]);
    assert_eq!(refusal(Model::Master, false, 0), Some(StateError::Newer(2)));
    assert_eq!(refusal(Model::B, true, 1), Some(StateError::Newer(3)));
}
