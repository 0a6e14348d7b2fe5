//! What a release has stored still opens and runs on, and a run still has its hash: see `docs/stability.md`.

use std::io::Read;

use beeblift_6502::assemble;
use beeblift_machine::session::Session;
use beeblift_machine::state::Saved;
use beeblift_machine::{CYCLES_PER_SECOND as SECOND, Config, Cycle, Engine, Firmware, Machine, Model};
use ciborium::Value;

const ENGINES: [Engine; 2] = [Engine::Interpreter, Engine::Jit];
/// Where the samples load their sector or their file.
const BUFFER: usize = 0x2000;

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn open(name: &str, engine: Engine) -> Session {
    let saved = Saved::read(&sample(name), |_| None).unwrap_or_else(|error| panic!("{name}: {error}"));
    let mut session = Session::new(Machine::new(Config { engine, ..Config::new(saved.firmware().clone()) }));
    session.resume(&saved);
    session
}

fn run_for(session: &mut Session, cycles: Cycle) {
    session.run_until(session.machine().cycles() + cycles).unwrap();
}

/// What the samples write and read.
fn pattern() -> [u8; 256] {
    std::array::from_fn(|index| index as u8 ^ 0x5A)
}

/// How much of it has arrived.
fn bytes_loaded(session: &Session) -> usize {
    session.machine().ram()[BUFFER..].iter().zip(pattern()).take_while(|&(&found, wanted)| found == wanted).count()
}

/// The version, and the fields of the contents.
fn unpack(file: &[u8]) -> (u16, Vec<(Value, Value)>) {
    let rest = file.splitn(2, |&byte| byte == b'\n').nth(1).unwrap();
    let mut cbor = Vec::new();
    flate2::read::ZlibDecoder::new(&rest[2 + 32..]).read_to_end(&mut cbor).unwrap();
    (u16::from_le_bytes([rest[0], rest[1]]), ciborium::from_reader::<Value, _>(&cbor[..]).unwrap().into_map().unwrap())
}

#[test]
fn each_sample_has_its_hash_and_is_saved_again_as_it_was() {
    for (name, hash) in [
        ("8271-writing-v1.state", 0x105F_393D_2DC7_CA98),
        ("8271-reading-v1.state", 0xE5A3_84D6_FC8B_8B6E),
        ("1770-writing-v1.state", 0x892A_6FE2_0557_F4E6),
        ("1770-reading-v1.state", 0x4A3E_9B2E_0801_7E09),
        ("tape-recording-v1.state", 0xF4C2_E8A3_B841_DCFA),
        ("tape-loading-v1.state", 0x9D88_2B76_4768_3F43),
        ("inputs-v1.replay", 0x1628_78B6_8895_B100),
    ] {
        let session = open(name, Engine::Interpreter);
        assert_eq!(session.machine().state_hash(), hash, "{name}");
        let ((version, saved), (_, original)) = (unpack(&session.save_state()), unpack(&sample(name)));
        assert_eq!((version, saved.len()), (1, original.len()), "{name}");
        for (saved, original) in saved.iter().zip(&original) {
            assert!(saved == original, "{name}: {:?} differs", original.0);
        }
    }
}

#[test]
fn a_read_goes_on_from_the_middle_of_a_sector_or_a_block() {
    for name in ["8271-reading-v1.state", "1770-reading-v1.state", "tape-loading-v1.state"] {
        for engine in ENGINES {
            let mut session = open(name, engine);
            assert!((100..200).contains(&bytes_loaded(&session)), "{name}");
            run_for(&mut session, 2 * SECOND);
            assert_eq!(bytes_loaded(&session), 256, "{name}");
        }
    }
}

#[test]
fn a_write_goes_on_from_the_middle_of_a_sector_and_is_read_back() {
    for (name, sector) in [("8271-writing-v1.state", 2), ("1770-writing-v1.state", 3)] {
        for engine in ENGINES {
            let mut session = open(name, engine);
            assert!(session.machine().is_using_disc() && bytes_loaded(&session) == 0, "{name}");
            run_for(&mut session, 3 * SECOND);
            assert_eq!(session.machine().disc(0).unwrap().sector(0, 0, sector), Some(pattern()), "{name}");
            assert_eq!(bytes_loaded(&session), 256, "{name}");
        }
    }
}

#[test]
fn a_recording_goes_on_from_the_middle_of_a_block() {
    let mut session = open("tape-recording-v1.state", Engine::Interpreter);
    run_for(&mut session, 8 * SECOND);
    let blocks = session.machine().tape().unwrap().blocks();
    assert!(matches!(&blocks[..], [block] if block.is_intact && block.data == pattern()), "{blocks:?}");
}

#[test]
fn a_replay_gives_every_kind_of_input_and_then_follows_its_script() {
    for engine in ENGINES {
        let mut session = open("inputs-v1.replay", engine);
        session.run_until(session.end_of_replay().unwrap()).unwrap();
        let machine = session.machine();
        assert!(machine.screen_text().contains(">Q\n"), "{}", machine.screen_text());
        assert_eq!(machine.second_processor_ram().unwrap()[0x800..0x807], [13, 0, 10, 5, 0xE0, 13, 255]);
        assert_eq!((machine.peek(0x70), machine.serial_pending()), (0x42, 5));
        assert_eq!([0, 1].map(|drive| machine.disc(drive).is_some()), [false, true]);
        assert_eq!(machine.tape().unwrap().first_file().unwrap().name, "DATA");
        run_for(&mut session, 2 * SECOND);
        let text = session.machine().screen_text();
        assert!(text.contains(" 42\n") && text.ends_with(" 255\n>"), "{text}");
    }
}

/// Sets the picture, a tone, a conversion and a timer going, and mixes its interrupts into RAM.
const WORKOUT: &str = "
    main: ldx #$FF; txs; lda #$9C; sta $FE20; ldx #9
    crtc: stx $FE00; lda mode,x; sta $FE01; dex; bpl crtc
        lda #$0F; sta $FE42; lda #$FF; sta $FE43; lda #$93; sta $FE4F; lda #0; sta $FE40
        nop; nop; nop; nop; nop; nop; nop; nop; lda #8; sta $FE40; sta $FEC0; sta $FE18
        lda #$40; sta $FE6B; lda #$C0; sta $FE6E; lda #$31; sta $FE64; lda #7; sta $FE65; cli
    loop: lda $2000,x; adc $70; rol $71; sta $2001,x; inx; jmp loop
    irq: pha; lda $FE64; eor $FE4D; adc $70; sta $70; pla; rti
    mode: .byte 127, 80, 98, $28, 38, 0, 32, 34, 1, 7
        .org $FFFA; .word irq, main, irq";

#[test]
fn a_run_on_each_model_has_the_hash_that_it_had_when_the_model_was_released() {
    // The model is no part of the hash, and this program cannot tell an A from a B.
    let hashes = [
        (Model::A, false, 0xABA1_C549_0AF9_BF6A),
        (Model::B, false, 0xABA1_C549_0AF9_BF6A),
        (Model::B, true, 0x2A23_229C_204F_8CDA),
        (Model::B1770, false, 0xF892_1160_7AD1_C7C6),
        (Model::BPlus, false, 0xCDB3_D9E4_DD08_2004),
        (Model::Master, false, 0x633F_8CF6_1C11_23A0),
    ];
    assert!(Model::ALL.iter().all(|model| hashes.iter().any(|(pinned, ..)| pinned == model)));
    let os = assemble(0xC000, &WORKOUT.replace(';', "\n")).unwrap();
    let tube = assemble(0xF800, "loop: inc $2000,x\ninx\njmp loop\n.org $FFFA\n.word loop, loop, loop").unwrap();
    for (model, has_tube, hash) in hashes {
        let mut firmware = Firmware::from_os(&os).unwrap().for_model(model);
        if has_tube {
            firmware.attach_second_processor(&tube).unwrap();
        }
        for engine in ENGINES {
            let mut session = Session::new(Machine::new(Config { engine, ..Config::new(firmware.clone()) }));
            session.run_until(SECOND / 2).unwrap();
            assert_eq!(session.machine().state_hash(), hash, "{model}");
            assert_eq!(unpack(&session.save_state()).0, 1, "{model}");
        }
    }
}
