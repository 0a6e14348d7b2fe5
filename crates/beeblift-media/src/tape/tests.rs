use std::io::Write;

use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const PROGRAM: &[u8] = b"\r\x00\x0A\x05\xE0\r\xFF";

fn uef(chunks: &[(u16, &[u8])]) -> Vec<u8> {
    let chunk = |&(id, data): &(u16, &[u8])| [&id.to_le_bytes()[..], &(data.len() as u32).to_le_bytes(), data].concat();
    b"UEF File!\0\x0A\0".iter().copied().chain(chunks.iter().flat_map(chunk)).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn csw(version: u8, zipped: bool, rate: u32, pulses: &[u32]) -> Vec<u8> {
    let pulse = |&n: &u32| if (1..256).contains(&n) { vec![n as u8] } else { [&[0][..], &n.to_le_bytes()].concat() };
    let mut data: Vec<u8> = pulses.iter().flat_map(pulse).collect();
    if zipped {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&data).unwrap();
        data = encoder.finish().unwrap();
    }
    let (rate, count) = (rate.to_le_bytes(), (pulses.len() as u32).to_le_bytes());
    let header = match version {
        1 => [&[1, 1], &rate[..2], &[1, 0, 0, 0, 0]].concat(),
        _ => [&[2, 0][..], &rate, &count, &[1 + u8::from(zipped), 0, 3], &[b' '; 16 + 3]].concat(),
    };
    [&b"Compressed Square Wave\x1A"[..], &header, &data].concat()
}

/// The pulses of a tape played at `speed`, with each zero crossing moved by `shift` seconds.
fn sample(tape: &Tape, rate: u32, speed: f64, shift: impl Fn(usize) -> f64) -> Vec<u32> {
    let (mut seconds, mut last, mut pulses) = (0.0, 0, Vec::new());
    for run in tape.runs() {
        for _ in 0..run.half_waves.max(1) {
            seconds += f64::from(run.cycles) / f64::from(run.half_waves.max(1)) / 2e6 / speed;
            let now = ((seconds + shift(pulses.len())) * f64::from(rate)).round() as u32;
            pulses.push(now - std::mem::replace(&mut last, now));
        }
    }
    pulses
}

fn load(file: &[u8]) -> Tape {
    Tape::from_image("a.uef", file).unwrap()
}

fn refusal(file: &[u8]) -> String {
    Tape::from_image("a.uef", file).unwrap_err().to_string()
}

/// Each run's tone and half waves, such as "L2 H4 S0".
fn shape(tape: &Tape) -> String {
    let run = |run: &Run| format!("{}{}", &format!("{:?}", run.tone)[..1], run.half_waves);
    tape.runs().iter().map(run).collect::<Vec<_>>().join(" ")
}

fn heard(chunks: &[(u16, &[u8])]) -> String {
    shape(&load(&uef(chunks)))
}

/// A file of one block, loaded at &1900 and run at &8023.
fn saved(baud: Baud, flags: u8, data: &[u8]) -> Tape {
    let checked = |bytes: &[u8]| [bytes, &blocks::crc(bytes).to_be_bytes()].concat();
    let header = [&b"A\x07B\0\x00\x19\0\0\x23\x80\0\0\0\0"[..], &[data.len() as u8, 0, flags, 0, 0, 0, 0]].concat();
    let mut tape = Tape::blank();
    tape.record_gap(100_000);
    tape.record_carrier(600);
    for byte in [b"*".to_vec(), checked(&header), checked(data)].concat() {
        assert!(tape.record_byte(byte, Framing::standard(baud)));
    }
    tape.record_carrier(100);
    tape
}

#[test]
fn every_tape_chunk_is_played() {
    assert_eq!(heard(&[(0x100, b"\x0F")]), "L2 H16 L8 H4");
    assert_eq!(heard(&[(0x117, &300u16.to_le_bytes()), (0x100, b"\x0F"), (0x110, b"\x01\0")]), "L8 H64 L32 H18");
    assert_eq!(heard(&[(0x102, &[8 + 5, 0xF0, 0b101])]), "L8 H20 L2 H4");
    assert_eq!(heard(&[(0x104, b"\x07E\x02\x81")]), "L2 H4 L12 H12");
    assert_eq!(heard(&[(0x104, b"\x08O\xFF\x01")]), "L2 H4 L16 H6");
    assert_eq!(heard(&[(0x111, b"\x04\0\x0A\0")]), "H8 L4 H4 L2 H4 L2 H4 L2 H28");
    assert_eq!(heard(&[(0x114, b"\x05\0\0PW\xB0")]), "H1 L2 H4 L2");
    assert_eq!(heard(&[(0x114, b"\x03\0\0WP\x05")]), "H2 L2 H1");
    assert_eq!(heard(&[(0x115, b"\xB4\0"), (0x120, b"side 1\0"), (0xFF00, b""), (0x110, b"\x02\0")]), "H4");
}

#[test]
fn time_follows_the_base_frequency() {
    let (second, slow, half) = (2400u16.to_le_bytes(), 600f32.to_le_bytes(), 0.5f32.to_le_bytes());
    let tape = load(&uef(&[(0x110, &second), (0x112, &second), (0x113, &slow), (0x110, &second), (0x116, &half)]));
    let cycles: Vec<_> = tape.runs().iter().map(|run| run.cycles).collect();
    assert_eq!(cycles, [2_000_000, 2_000_000, 4_000_000, 1_000_000]);
    assert_eq!(load(&uef(&[(0x116, &3600f32.to_le_bytes())])).cycles(), 7_200_000_000);
}

#[test]
fn early_makeuef_swapped_the_parities() {
    let (even, odd) = ("L20 H4", "L18 H8");
    for (origin, expected) in [
        ("MakeUEF 0.3b", odd),
        ("MakeUEF V2.3.", odd),
        ("MakeUEF V2.4.", even),
        ("MakeUEF V10.0", even),
        ("x 1.0", even),
    ] {
        assert_eq!(heard(&[(0, origin.as_bytes()), (0x104, b"\x08E\x01\0")]), expected, "{origin}");
    }
}

#[test]
fn gzip_members_are_joined_and_padding_is_ignored() {
    let file = saved(Baud::B1200, 0x80, PROGRAM).to_uef();
    assert_eq!(load(&[gzip(&file[..5]), gzip(&file[5..40]), gzip(&file[40..]), vec![0; 9]].concat()), load(&file));
    assert_eq!(load(&[&file[..], &[0; 9]].concat()).runs(), load(&file).runs());
}

#[test]
fn the_first_file_is_found_at_either_speed() {
    assert_eq!(blocks::crc(b"123456789"), 0x31C3);
    let basic =
        FileHeader { name: "A?B".into(), load: 0x1900, exec: 0x8023, locked: false, is_basic: true, baud: Baud::B300 };
    assert_eq!(saved(Baud::B300, 0x80, PROGRAM).first_file(), Some(basic.clone()));
    let code = FileHeader { locked: true, is_basic: false, baud: Baud::B1200, ..basic };
    assert_eq!(saved(Baud::B1200, 0x81, b"\r\x00\xA9\x05\x20\xEE\xFF").first_file(), Some(code));
    assert_eq!(Tape::blank().first_file(), None);
}

#[test]
fn recording_keeps_what_was_there_and_undoes_its_settings() {
    let (slow, baud) = (1000f32.to_le_bytes(), 300u16.to_le_bytes());
    let file = uef(&[(0, b"MakeUEF V1.9.\0"), (3, b"inlay"), (0x113, &slow), (0x117, &baud), (0x100, b"x")]);
    let original = load(&file);
    let mut tape = original.clone();
    tape.record_byte(7, Framing { parity: Parity::Even, ..Framing::standard(Baud::B1200) });
    tape.record_carrier(100_000);
    assert!(tape.is_modified() && !original.is_modified());
    assert_eq!(original.to_uef(), file);
    assert!(tape.to_uef().starts_with(&file));
    assert_eq!(load(&tape.to_uef()).runs(), tape.runs());
    let full = tape.clone();
    assert!(!tape.record_gap(u64::MAX) && !tape.record_carrier(u32::MAX));
    assert_eq!(tape, full);
}

#[test]
fn a_recording_is_written_in_plain_chunks_however_it_was_cut() {
    let [whole, cut] = [&[7][..], &[1, 2, 4]].map(|parts| {
        let mut tape = Tape::blank();
        assert!(parts.iter().all(|&waves| tape.record_carrier(waves)));
        assert!(b"hi".iter().all(|&byte| tape.record_byte(byte, Framing::standard(Baud::B1200))));
        tape
    });
    assert_eq!(whole, cut);
    assert_eq!(cut.to_uef(), uef(&[(0, b"beeblift\0"), (0x110, b"\x07\0"), (0x100, b"hi")]));
}

#[test]
fn every_form_of_csw_is_read_and_can_be_written_as_uef() {
    for baud in [Baud::B1200, Baud::B300] {
        let tape = saved(baud, 0x80, PROGRAM);
        for (version, zipped, rate) in [(1, false, 8000), (1, false, 11_025), (2, false, 44_100), (2, true, 768_000)] {
            let read = load(&csw(version, zipped, rate, &sample(&tape, rate, 1.0, |_| 0.0)));
            assert_eq!(shape(&read), shape(&tape), "{rate}");
            assert!(read.cycles().abs_diff(tape.cycles()) < 250);
            assert_eq!(load(&read.to_uef()).blocks(), tape.blocks());
            assert!(read.to_uef().windows(PROGRAM.len()).any(|bytes| bytes == PROGRAM));
        }
    }
}

#[test]
fn spikes_and_doubtful_pulses_are_mended() {
    let heard = |pulses: &[u32]| shape(&load(&csw(2, false, 48_000, pulses)));
    assert_eq!(heard(&[10, 10, 9, 2, 9, 20, 10, 10]), "H2 L2 H2");
    assert_eq!(heard(&[10, 10, 14, 20, 10, 10]), "H2 L2 H2");
    assert_eq!(heard(&[10, 15, 20, 20, 10, 10]), "H2 L2 H2");
    assert_eq!(heard(&[1, 2, 3, 1, 2, 3, 1, 2, 10, 10]), "S0 H2");
}

#[test]
fn a_uef_with_a_damaged_end_plays_its_whole_chunks() {
    let file = saved(Baud::B1200, 0x80, PROGRAM).to_uef();
    let whole = load(&file);
    let salvage = |bytes: &[u8]| {
        let (tape, damage) = Tape::salvage("a.uef", bytes).unwrap();
        (tape, damage.map(|damage| (damage.is_padding(), damage.to_string())))
    };
    assert_eq!(salvage(&file), (whole.clone(), None));
    assert_eq!(salvage(&[&file[..], &[0; 9]].concat()).1, None);
    for (end, is_padding) in
        [(&[0x1A; 11][..], true), (b"\r\n", true), (b"<html>", false), (b"\0\x01\x09\0\0\0cut", false)]
    {
        let damaged = [&file[..], end].concat();
        for bytes in [gzip(&damaged), damaged] {
            let (tape, damage) = salvage(&bytes);
            let (found, message) = damage.unwrap();
            assert!(
                tape == whole && found == is_padding && message.contains(&format!("byte {}", file.len())),
                "{message}"
            );
        }
    }
    let packed = gzip(&file);
    let (tape, damage) = salvage(&packed[..packed.len() - 3]);
    assert!(tape == whole && damage.is_some_and(|(is_padding, message)| !is_padding && message.contains("cut off")));
    for bytes in [&file, &packed] {
        for (tape, _) in (0..bytes.len()).filter_map(|cut| Tape::salvage("a.uef", &bytes[..cut]).ok()) {
            assert!(file.starts_with(&tape.to_uef()));
        }
    }
    let nothing_whole = &uef(&[(0x100, b"data")])[..20];
    assert_eq!(Tape::salvage("a.uef", nothing_whole).err(), Tape::from_image("a.uef", nothing_whole).err());
}

#[test]
fn faults_are_named() {
    let file = uef(&[(0x100, b"data")]);
    assert_eq!(refusal(&file[..20]), "chunk &0100 at byte 12 claims 4 bytes but 2 are left: it is cut off or damaged");
    let packed_csw = csw(2, true, 44_100, &[9; 99]);
    let plain_csw = csw(2, false, 44_100, &[9; 99]);
    for cut in
        [&file[..15], &file[..11], &[], &gzip(&file)[..20], &packed_csw[..30], &packed_csw[..60], &plain_csw[..99]]
    {
        assert!(refusal(cut).contains("is cut off"), "{cut:?}");
    }
    assert_eq!(refusal(b"<html>Not found"), "this is a web page, not a tape image");
    assert_eq!(Tape::from_image("A.CSW", b"RIFF"), Err(TapeError::UnknownFormat("CSW")));
    assert_eq!(refusal(&csw(2, false, 0, &[])), "the tape image has an unsupported sample rate: 0");
    assert_eq!(refusal(&uef(&[(0x110, b"\0")])), "chunk &0110 at byte 12 is too short");
    assert!(refusal(&uef(&[(0x114, b"\xFF\xFF\xFFWW")])).ends_with("is too short"));
    assert!(refusal(&uef(&[(0x113, &[0; 4])])).ends_with("impossible frequency"));
    assert!(refusal(&uef(&[(0x116, &f32::NAN.to_le_bytes())])).ends_with("impossible length"));
    assert!(refusal(&uef(&[(0x400, b"6502")])).contains("holds no tape"));
}

#[test]
fn limits_hold() {
    let error = |file: &[u8]| Tape::from_image("a.uef", file).unwrap_err();
    assert_eq!(error(&vec![0; MAX_IMAGE_BYTES + 1]), TapeError::TooLarge);
    assert_eq!(error(&gzip(&vec![0; 1 << 20]).repeat(33)), InflateError::TooLarge(MAX_IMAGE_BYTES).into());
    assert_eq!(error(&uef(&[(0x102, &vec![0; MAX_DATA_BYTES + 1])])), TapeError::TooMuchData);
    assert_eq!(error(&uef(&[(0x100, &vec![0x55; MAX_RUNS / 10 + 1])])), TapeError::TooManyRuns);
    assert_eq!(error(&uef(&[(0x116, &f32::INFINITY.to_le_bytes())])), TapeError::TooLong);
    assert_eq!(error(&[csw(1, false, 8000, &[]), vec![2; MAX_PULSES + 1]].concat()), TapeError::TooManyPulses);
    assert_eq!(error(&csw(1, false, 8000, &[u32::MAX])), TapeError::TooLong);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_worn_recording_gives_its_data(
        data in prop::collection::vec(any::<u8>(), 1..60),
        speed in 0.9..1.1,
        skew in -25e-6..25e-6f64,
        jitter in prop::collection::vec(-15e-6..15e-6, 97),
    ) {
        let shift = |at: usize| jitter[at % 97] + if at.is_multiple_of(2) { skew } else { -skew };
        let pulses = sample(&saved(Baud::B1200, 0x80, &data), 44_100, speed, shift);
        let blocks = load(&csw(2, false, 44_100, &pulses)).blocks();
        prop_assert!(blocks.len() == 1 && blocks[0].is_intact && blocks[0].data == data);
    }

    #[test]
    fn any_signal_with_any_recording_survives_as_uef(
        pulses in prop::collection::vec(prop_oneof![9 => Just(9u32), 5 => Just(18), 1 => 0..400u32], 0..300),
        bytes in prop::collection::vec((any::<u8>(), any::<bool>(), 0..10u8, 0..3usize, 0..4u8), 0..9),
    ) {
        let mut tape = load(&csw(1, false, 44_100, &pulses));
        for (byte, slow, data_bits, parity, stop_bits) in bytes {
            let (baud, parity) = (if slow { Baud::B300 } else { Baud::B1200 }, [Parity::None, Parity::Even, Parity::Odd][parity]);
            tape.record_byte(byte, Framing { baud, data_bits, parity, stop_bits });
        }
        prop_assert_eq!(shape(&load(&tape.to_uef())), shape(&tape));
    }

    #[test]
    fn a_damaged_file_gives_a_sound_tape_or_an_error(
        chunks in prop::collection::vec((0x100..0x118u16, prop::collection::vec(any::<u8>(), 2..12)), 0..4),
        form in 0..3,
        edits in prop::collection::vec(any::<(usize, u8)>(), 0..4),
        cut in 0..5000usize,
    ) {
        let tape = saved(Baud::B1200, 0x80, PROGRAM);
        let mut file = match form {
            0 => uef(&chunks.iter().map(|(id, data)| (*id, &data[..])).collect::<Vec<_>>()),
            1 => tape.to_uef(),
            _ => csw(2, false, 44_100, &sample(&tape, 44_100, 1.0, |_| 0.0)),
        };
        let length = file.len();
        edits.iter().for_each(|&(at, byte)| file[at % length] = byte);
        file.truncate(cut);
        if let Ok(tape) = Tape::from_image("a", &file) {
            prop_assert_eq!(tape.runs().iter().map(|run| u64::from(run.cycles)).sum::<u64>(), tape.cycles());
            prop_assert!(tape.runs().iter().all(|run| run.cycles > 0 && (run.half_waves == 0) == (run.tone == Tone::Silence)));
            prop_assert_eq!(load(&tape.to_uef()).first_file(), tape.first_file());
        }
    }
}
