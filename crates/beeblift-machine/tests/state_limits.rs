//! Files that must be refused, and sessions whose files must not be.

use std::io::{Read, Write};

use beeblift_6502::assemble;
use beeblift_machine::session::{Button, Movement, Press, Session};
use beeblift_machine::state::Saved;
use beeblift_machine::{Config, Disc, Engine, Firmware, Key, Machine, Model, Snapshot, Tape};
use ciborium::{Value, cbor};
use sha2::{Digest, Sha256};

const HEADER: &[u8] = b"beeblift state\n\x01\x00";
/// The first byte of a CBOR string of bytes and of a list, each with a length of 32 bits.
const BYTES: u8 = 0x5A;
const LIST: u8 = 0x9A;

fn session_of(firmware: Firmware) -> Session {
    Session::new(Machine::new(Config { engine: Engine::Interpreter, ..Config::new(firmware) }))
}

fn session() -> Session {
    session_of(Firmware::open())
}

fn disc() -> Disc {
    Disc::from_image("a.ssd", &[0; 512]).unwrap()
}

fn contents(session: &Session) -> Value {
    let mut cbor = Vec::new();
    flate2::read::ZlibDecoder::new(&session.save_state()[HEADER.len() + 32..]).read_to_end(&mut cbor).unwrap();
    ciborium::from_reader(&cbor[..]).unwrap()
}

fn encode(value: &impl serde::Serialize) -> Vec<u8> {
    let mut cbor = Vec::new();
    ciborium::into_writer(value, &mut cbor).unwrap();
    cbor
}

fn seal(cbor: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(cbor).unwrap();
    let packed = encoder.finish().unwrap();
    [HEADER, &Sha256::digest(&packed), &packed].concat()
}

/// A copy with `new` at a path of names and indices. The last name is added if it is missing.
fn with(contents: &Value, path: &str, new: Value) -> Value {
    let mut contents = contents.clone();
    let place = path.split('.').fold(&mut contents, |value, step| match value {
        Value::Array(list) => &mut list[step.parse::<usize>().unwrap()],
        Value::Map(map) => {
            let key = step.parse::<u8>().map_or(step.into(), Value::from);
            if map.iter().all(|(name, _)| *name != key) {
                map.push((key.clone(), Value::Null));
            }
            &mut map.iter_mut().find(|(name, _)| *name == key).unwrap().1
        }
        _ => panic!("{path} has no {step}"),
    });
    *place = new;
    contents
}

fn refusal(cbor: &[u8]) -> String {
    Saved::read(&seal(cbor), |_| None).err().expect("it is refused").to_string()
}

#[test]
fn an_unknown_model_chip_or_field_is_named_and_not_called_damage() {
    for model in [Model::B, Model::Master] {
        let contents = contents(&session_of(Firmware::open().for_model(model)));
        for (path, kind, name, place) in [
            ("model", "model", "electron", " (at model)"),
            ("machine.chips.speech", "chip", "speech", " (at machine.chips)"),
            ("machine.chips.fdc.extra", "field or value", "extra", " (at machine.chips.fdc)"),
            ("machine.chips.fdc.phase", "field or value", "electron", " (at machine.chips.fdc.phase)"),
            ("script.\x1Bmouse", "field or value", "mouse", " (at script)"),
            ("comment", "field or value", "comment", ""),
        ] {
            let expected = format!("it has a {kind} that this beeblift does not know: `{name}`{place}");
            assert_eq!(refusal(&encode(&with(&contents, path, "electron".into()))), expected);
        }
    }
}

/// Each file ends after the length of its list, so a reader that went on would give another cause.
#[test]
fn an_oversize_list_is_refused_by_its_length_alone() {
    let mut session = session();
    let mut written = disc();
    written.track_mut(0, 0, beeblift_machine::media::disc::Encoding::Fm);
    session.insert_disc(0, written);
    session.insert_tape(Tape::blank());
    let contents = with(&contents(&session), "film", cbor!({ "inputs" => [], "end" => 0 }).unwrap());
    for (path, kind, length) in [
        ("os.Image", BYTES, 100_000),
        ("machine.ram", BYTES, u32::MAX),
        ("machine.chips.serial.rs423.queue", LIST, 5_000_000),
        ("machine.chips.serial.deck.tape.signal.runs", LIST, 4_000_001),
        ("machine.chips.serial.deck.tape.original", LIST, (32 << 20) + 1),
        ("machine.chips.fdc.drives.0.disc.image.Sectors.bytes", BYTES, (32 << 20) + 1),
        ("machine.chips.fdc.drives.0.disc.recorded.0.cells.words", LIST, 300_000),
        ("machine.chips.fdc.drives.0.disc.recorded.0.marks", LIST, 300_000),
        ("script.typing.typist.queue", LIST, 5_000_000),
        ("script.timetable.changes", LIST, 100_001),
        ("script.timetable.held", LIST, 100_001),
        ("film.inputs", LIST, 10_000_000),
    ] {
        let (cbor, mark) = (encode(&with(&contents, path, "the place".into())), encode(&"the place"));
        let place = cbor.windows(mark.len()).position(|bytes| bytes == mark).unwrap();
        let cause = refusal(&[&cbor[..place], &[kind], &length.to_be_bytes()].concat());
        let field = path.rsplit('.').next().unwrap();
        assert!(cause.starts_with("the contents are too large: ") && cause.ends_with(&format!(".{field})")), "{cause}");
    }
}

#[test]
fn a_small_file_cannot_hold_a_thousand_discs_and_more() {
    let insertion = cbor!([0, { "Disc" => [0, disc()] }]).unwrap();
    let film = cbor!({ "inputs" => vec![insertion; 1025], "end" => 0 }).unwrap();
    assert!(refusal(&encode(&with(&contents(&session()), "film", film))).contains("more than 1024 discs"));
}

#[test]
fn the_tables_of_hfe_images_count_as_memory() {
    // The images come to 100 MB.
    let image = cbor!({ "Hfe" => { "bytes" => Value::Bytes(vec![0; 100_000]) } }).unwrap();
    let insertion = encode(&cbor!([0, { "Disc" => [0, with(&cbor!(disc()).unwrap(), "image", image)] }]).unwrap());
    let start = [&b"\xA1\x64film\xA1\x66inputs"[..], &[LIST], &1000_u32.to_be_bytes()].concat();
    assert!(refusal(&[start, insertion.repeat(1000)].concat()).contains("more than 128 MiB of memory"));
}

#[test]
fn a_session_that_is_past_a_limit_saves_a_file_that_is_long_enough_to_load() {
    const LONG: usize = (4 << 20) + 1;
    let (mut saved, mut loaded) = (session(), session());
    saved.type_text(&"A".repeat(LONG));
    saved.machine_mut().send_serial(&vec![0; LONG]);
    for at in 0..50_001 {
        saved.press(Press { button: Button::Break, at, hold: 0 });
    }
    loaded.load_state(&saved.save_state()).unwrap();
    assert_eq!((loaded.unread_characters(), loaded.machine().serial_pending()), (LONG, LONG));

    let mut saved = session();
    saved.start_recording();
    for _ in 0..1025 {
        saved.insert_disc(0, disc());
    }
    loaded.play(&saved.recording().unwrap()).unwrap();
}

#[test]
fn a_joystick_or_a_channel_that_the_machine_wraps_round_is_saved_by_its_usual_number() {
    let files = [(0, 1), (2, 5)].map(|(joystick, channel)| {
        let mut session = session();
        session.start_recording();
        session.set_button(Button::Fire(joystick + 1), true);
        session.set_analogue(channel, 7);
        session.press(Press { button: Button::Fire(joystick), at: 0, hold: 5000 });
        session.move_joystick(Movement { channel, level: 9, at: 5000 });
        session.run_until(1000).unwrap();
        [session.save_state(), session.recording().unwrap()]
    });
    assert!(files[0] == files[1] && files[1].iter().all(|file| Saved::read(file, |_| None).is_ok()));
}

#[test]
fn such_numbers_in_a_file_of_the_first_release_are_taken_as_the_machine_took_them() {
    let (mut plain, mut loaded) = (session(), session());
    let changes = cbor!([
        { "at" => 0, "input" => { "Button" => [{ "Fire" => 2 }, true] } },
        { "at" => 0, "input" => { "Analogue" => [4, 9] } },
    ]);
    loaded.load_state(&seal(&encode(&with(&contents(&plain), "script.timetable.changes", changes.unwrap())))).unwrap();
    plain.set_button(Button::Fire(0), true);
    plain.set_analogue(0, 9);
    for session in [&mut plain, &mut loaded] {
        session.run_until(100).unwrap();
    }
    assert_eq!(loaded.machine().state_hash(), plain.machine().state_hash());
}

#[test]
fn a_machine_that_was_moved_in_time_behind_the_session_is_saved_with_its_input_in_order() {
    let (mut recorded, mut player) = (session(), session());
    let start = recorded.machine().snapshot();
    recorded.start_recording();
    recorded.run_until(1000).unwrap();
    recorded.set_button(Button::Key(Key::A), true);
    recorded.machine_mut().restore(&start);
    recorded.poke(0x7000, 42);
    player.play(&recorded.recording().unwrap()).unwrap();

    player.machine_mut().run_until(2000);
    player.load_state(&player.save_state()).unwrap();
    player.run_until(2001).unwrap();
    assert_eq!((player.machine().peek(0x7000), player.is_replaying()), (42, false));
}

#[test]
fn whatever_a_program_does_to_the_chips_can_be_saved_and_loaded() {
    let mut seed = 1_u64;
    let mut random = move || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        seed.to_be_bytes()
    };
    for &model in Model::ALL.iter().cycle().take(20) {
        let steps = (0..1000).map(|_| match random() {
            [0..40, count, ..] => format!("ldx #{count}\n.byte $CA, $D0, $FD\n"),
            [40..80, register, ..] => format!("lda $FE00 + {register}\n"),
            // A Master's ACCCON could page the program out.
            [_, 0x34..0x38, ..] => String::new(),
            [_, register, value, ..] => format!("lda #{value}\nsta $FE00 + {register}\n"),
        });
        let source = format!("main: {}jmp main\nnmi: rti\n.org $FFFA\n.word nmi, main, nmi", String::from_iter(steps));
        let mut saved = session_of(Firmware::from_os(&assemble(0xC000, &source).unwrap()).unwrap().for_model(model));
        let mut loaded = session();
        saved.insert_disc(0, disc());
        saved.insert_tape(Tape::blank());
        saved.connect_serial(true);
        saved.send_serial(&[0x55; 100]);
        for stop in 1..=10 {
            saved.run_until(stop * 100_003).unwrap();
            loaded.load_state(&saved.save_state()).unwrap();
            assert_eq!(loaded.machine().state_hash(), saved.machine().state_hash());
        }
    }
}

#[test]
fn a_snapshot_on_its_own_is_still_read_by_a_general_reader() {
    for model in [Model::B, Model::Master] {
        let snapshot = session_of(Firmware::open().for_model(model)).machine().snapshot();
        assert_eq!(ciborium::from_reader::<Snapshot, _>(&encode(&snapshot)[..]).unwrap(), snapshot);
    }
}
