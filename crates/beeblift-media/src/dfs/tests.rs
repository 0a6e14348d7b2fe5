//! Tests of catalogues and sidecars.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::inf::{Inf, InfError};
use super::*;

fn name(text: &str) -> Name {
    Name::parse(text.as_bytes()).unwrap()
}

fn file(text: &str, length: usize) -> File {
    let data = (0..length).map(|index| (index % 251) as u8 + 1).collect();
    File { name: name(text), locked: false, load: 0x1900, exec: 0xFFFF_8023, data }
}

fn stored(image_name: &str, number: u8, side: Side) -> Vec<u8> {
    let mut image = Image::blank(image_name, 80).unwrap();
    image.store(number, side).unwrap();
    image.bytes().unwrap().to_vec()
}

fn read(bytes: &[u8]) -> Side {
    Image::new("a.ssd", bytes).unwrap().side(0).unwrap().unwrap()
}

fn side_with(files: &[File]) -> Side {
    let mut side = Side::blank(80);
    files.iter().for_each(|file| side.add(file).unwrap());
    side
}

fn files(side: &Side) -> Vec<File> {
    let mut files: Vec<_> = side.catalogue.files().map(|entry| side.file(entry)).collect();
    files.sort_by_key(|file| file.name);
    files
}

#[test]
fn a_catalogue_is_laid_out_as_dfs_keeps_it() {
    let big = File { locked: true, load: 0x1_2345, exec: 0x2_6789, ..file("B.BIG", 0x1_0001) };
    let mut side = side_with(&[big, file("Small", 3)]);
    (side.catalogue.title, side.catalogue.boot) = (b"TWELVE CHARS".to_vec(), Boot::Exec);
    let bytes = stored("a.ssd", 0, side.clone());
    assert_eq!(bytes[..24], *b"TWELVE CSmall  $BIG    \xC2");
    assert_eq!(
        bytes[256..280],
        *b"HARS\x01\x10\x33\x20\x00\x19\x23\x80\x03\x00\xC1\x03\x45\x23\x89\x67\x01\x00\x94\x02"
    );
    assert_eq!(bytes[0x103 * 256..][..4], [1, 2, 3, 0]);
    side.catalogue.writes = 1;
    assert_eq!((read(&bytes).catalogue, files(&read(&bytes))), (side.catalogue.clone(), files(&side)));
}

#[test]
fn side_1_lies_where_the_layout_puts_it() {
    for (image_name, offset) in [("a.dsd", 2560), ("a.ssd", 204_800)] {
        let bytes = stored(image_name, 1, side_with(&[file("BACK", 3000)]));
        assert_eq!((bytes.len(), &bytes[offset + 8..][..4]), (409_600, &b"BACK"[..]));
        assert_eq!(files(&Image::new(image_name, &bytes).unwrap().side(1).unwrap().unwrap()), [file("BACK", 3000)]);
    }
    for filler in [0, 0xE5] {
        assert_eq!(Image::new("a.dsd", &vec![filler; 409_600]).unwrap().side(1), Ok(None));
    }
}

#[test]
fn an_hfe_image_is_read_but_not_changed() {
    let sectors = stored("a.ssd", 0, side_with(&[file("A", 3000)]));
    let hfe = crate::disc::Disc::from_image("a.ssd", &sectors).unwrap().to_hfe();
    let mut image = Image::new("a.HFE", &hfe).unwrap();
    let side = image.side(0).unwrap().unwrap();
    assert_eq!((files(&side), image.side(1)), (vec![file("A", 3000)], Ok(None)));
    assert_eq!(image.store(0, side), Err(DfsError::NotSectors));
}

#[test]
fn a_catalogue_grows_to_62_files_and_moves_what_is_in_the_way() {
    let all: Vec<_> = (0..63).map(|index| file(&format!("F{index:02}"), 200 + index)).collect();
    let mut side = side_with(&all[..31]);
    assert_eq!(side.add(&all[31]), Err(DfsError::CatalogueFull(31)));
    assert_eq!(side.grow_catalogue(), Ok(vec![name("F01"), name("F00")]));
    all[31..62].iter().for_each(|file| side.add(file).unwrap());
    assert_eq!(side.add(&all[62]), Err(DfsError::CatalogueFull(62)));
    let bytes = stored("a.ssd", 0, side);
    assert_eq!((&bytes[512..523], bytes[0x105], bytes[0x305]), (&b"\xAA\xAA\xAA\xAA\xAA\xAA\xAA\xAAF61"[..], 248, 248));
    assert_eq!(files(&read(&bytes)), all[..62]);
}

#[test]
fn a_file_that_looks_like_a_second_catalogue_is_not_one() {
    let data = [vec![0xAA; 256], vec![8; 256]].concat();
    let side = read(&stored("a.ssd", 0, side_with(&[File { data, ..file("SCREEN", 0) }])));
    assert_eq!((side.catalogue.is_watford(), side.catalogue.files().count()), (false, 1));
}

#[test]
fn a_misstated_size_is_kept_but_not_believed() {
    let mut bytes = stored("a.ssd", 0, side_with(&[file("A", 2560)]));
    for (stated, free) in [(400u16, 388), (0, 788), (5, 788), (1023, 788)] {
        bytes[0x106..0x108].copy_from_slice(&stated.to_be_bytes());
        let mut side = read(&bytes);
        let refusal = DfsError::DiscFull { name: name("B"), needed: free + 1, longest: free };
        assert_eq!(side.add(&file("B", free * 256 + 1)), Err(refusal));
        side.add(&file("B", free * 256)).unwrap();
        assert_eq!(read(&stored("a.ssd", 0, side)).catalogue.sectors, stated.into());
    }
}

#[test]
fn what_a_short_image_lacks_is_counted_and_reads_as_zeros() {
    let bytes = stored("a.ssd", 0, side_with(&[file("A", 600)]));
    for (length, missing) in [(512 + 600, 0), (512 + 599, 1), (512, 600)] {
        let side = read(&bytes[..length]);
        let entry = side.catalogue.find(&name("a")).unwrap();
        assert_eq!(side.missing_bytes(entry), missing);
        assert_eq!(side.data(entry), [&bytes[512..length], &vec![0; missing]].concat());
    }
}

#[test]
fn other_filing_systems_are_refused() {
    let side = |bytes: &[u8]| Image::new("a.ssd", bytes).unwrap().side(0);
    let mut bytes = vec![0; 2560];
    bytes[0x201..0x205].copy_from_slice(b"Hugo");
    assert_eq!(side(&bytes), Err(DfsError::Adfs));
    assert_eq!(side(&[0xE5; 2560]), Err(DfsError::NoCatalogue));
}

#[test]
fn names_are_read_matched_and_shown() {
    assert_eq!([name(":2.$.!BOOT"), name("!BOOT")], [Name::BOOT; 2]);
    assert_eq!(name("VIA.I2").to_string(), "$.VIA.I2");
    assert_eq!(name("\x1B.[2J\x07").to_string(), r"\x1B.[2J\x07");
    assert_eq!(Name::parse(b"TOOLONG8"), Err(DfsError::BadName("TOOLONG8".into())));
    assert_eq!(Name::nearest("my café menu"), name("my_caf_"));
    let matches = |pattern: &str| name("B.Loader").matches(pattern.as_bytes());
    assert_eq!(["loader", "b.LOADER", "*", "L*R", "*.L#AD?R", "Loader*"].map(matches), [true; 6]);
    assert_eq!(["$.Loader", "Load", "*X*", "Loader#", ""].map(matches), [false; 5]);
}

#[test]
fn sidecars_are_read_in_every_dialect() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| "\u{FEFF}$.A FF1900 8023 L".encode_utf16().flat_map(bytes).collect();
    let texts = [
        "$.A FFFF1900 00008023 00000123 08",
        "$.A     FF1900 008023 Locked CRC=1A2B NEXT $.B\r\n",
        "$.A\tffff1900\t8023\t123\tL\rsecond line",
        "TAPE $.A FF1900 8023 000123 LOCKED CRC= 1A2B",
        "\u{FEFF}\"$.%41\" &FFFF1900 &8023 123 LWR/r TITLE=\"A B\"\n\r",
        "$.A FFFF1900 8023 123 19 A1B2 123456\x1A",
    ];
    for text in texts.map(Vec::from).into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        let Inf { name, load, exec, locked, .. } = Inf::parse(&text).unwrap();
        assert_eq!((name.unwrap(), load, exec, locked), (b"$.A".to_vec(), Some(0xFFFF_1900), Some(0x8023), true));
    }
    let start = |text: &str| Inf::parse(text.as_bytes()).map(|inf| (inf.name, inf.load, inf.locked));
    for text in ["1900 8023", "00001900 00008023 00000010"] {
        assert_eq!(start(text), Ok((None, Some(0x1900), false)));
    }
    assert_eq!(start("FACE 1900 8023 10 33"), Ok((Some(b"FACE".to_vec()), Some(0x1900), false)));
    assert_eq!(start("TAPE 1900 8023 10 E"), Ok((Some(b"TAPE".to_vec()), Some(0x1900), false)));
    assert_eq!(start("A 19O0\x1B"), Err(InfError::Field(r"19O0\x1B".into())));
    assert_eq!([start(" \n"), start("\"A 0 0")], [Err(InfError::Empty), Err(InfError::OpenQuote)]);
}

#[test]
fn only_a_capital_l_or_bit_3_locks_a_file() {
    let is_locked = |access| Inf::parse(format!("$.A 1900 8023 10 {access}").as_bytes()).unwrap().locked;
    assert_eq!(["D", "d", "E", "e", "l", "WR/l", "03", "80"].map(is_locked), [false; 8]);
    assert_eq!(["L", "DL", "Locked", "LWR/l", "0D", "8"].map(is_locked), [true; 6]);
    assert_eq!(Inf::parse(b"LIB D").unwrap(), Inf { name: Some(b"LIB".into()), ..Inf::default() });
    assert_eq!(Inf::parse(b"A 0 E D").map(|inf| (inf.exec, inf.length)), Ok((Some(0xE), Some(0xD))));
}

#[test]
fn a_sidecar_may_have_odd_spaces() {
    let expected = Inf::parse(b"$.A 1900 8023 10 L");
    let text = "$.A\u{A0}1900\u{202F}8023 \u{A0}10\u{200B} L\u{A0}";
    assert_eq!(Inf::parse(text.as_bytes()), expected);
    assert_eq!(Inf::parse(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), expected);
    assert_eq!(Inf::parse(b"$.A\xA01900\xA08023\xA010\xA0L"), expected);
}

#[test]
fn bit_7_of_a_name_is_kept_but_ignored() {
    let (flagged, plain) = (Name::parse(b"\xC7AM\xC5 \xA0\xA0").unwrap(), Name::parse(b"game").unwrap());
    assert!(flagged.is(&plain) && flagged.is_typable() && flagged.matches(b"GAME") && flagged.matches(b"$.G*E"));
    assert_eq!((flagged.to_string(), flagged.to_bytes()), ("$.GAME".to_owned(), b"$.\xC7AM\xC5 \xA0\xA0".to_vec()));
}

fn any_file() -> impl Strategy<Value = File> {
    (0..0x80u8, any::<([u8; 7], bool, u32, u32)>(), 0..3000usize).prop_map(|(directory, details, length)| {
        let (padded, locked, load, exec) = details;
        let [load, exec] = [load, exec].map(stored_address);
        File { name: Name { directory, padded }, locked, load, exec, ..file("A", length) }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn files_come_back_as_they_were_stored(mut all in vec(any_file(), 0..=62)) {
        let mut side = Side::blank(80);
        for (index, file) in all.iter().enumerate() {
            if index == 31 {
                side.grow_catalogue().unwrap();
            }
            side.add(file).unwrap();
            prop_assert_eq!(Name::parse(&file.name.to_bytes()), Ok(file.name));
        }
        all.sort_by_key(|file| file.name);
        prop_assert_eq!(files(&read(&stored("a.ssd", 0, side))), all);
    }

    #[test]
    fn adding_to_any_catalogue_harms_no_file(
        mut bytes in vec(any::<u8>(), 1024..3000), count in 0..12u8, marked: bool, grow: bool, new in any_file(),
    ) {
        [bytes[0x105], bytes[0x305]] = [count * 8; 2];
        if marked {
            bytes[512..520].fill(0xAA);
        }
        let mut image = Image::new("a.ssd", &bytes).unwrap();
        let mut side = read(&bytes);
        // A file that lies over the catalogue changes with it.
        let mut expected: Vec<_> = side.catalogue.files().filter(|entry| entry.start >= 4).map(|e| side.file(e)).collect();
        prop_assert!(side.catalogue.files().all(|entry| side.missing_bytes(entry) <= entry.length));
        if grow {
            let before = side.clone();
            prop_assert!(side.grow_catalogue().is_ok() || side == before);
        }
        expected.extend(side.add(&new).is_ok().then_some(new));
        image.store(0, side).unwrap();
        let found = files(&read(image.bytes().unwrap()));
        prop_assert!(expected.iter().all(|file| found.contains(file)));
    }

    #[test]
    fn a_sidecar_comes_back_as_it_was_written(
        name in prop_oneof![any::<Vec<u8>>(), "[A-F0-9\"%= $.]{0,9}|TAPE|NEXT".prop_map(Vec::from)],
        title: Vec<u8>, numbers: [u32; 3], locked: bool,
    ) {
        let [load, exec, length] = numbers.map(Some);
        let inf = Inf { name: Some(name), load, exec, length, locked, extras: vec![("TITLE".into(), title)] };
        let line = inf.to_string();
        prop_assert!(line.trim_end().bytes().all(|byte| matches!(byte, b' '..=b'~')));
        prop_assert_eq!(Inf::parse(line.as_bytes()), Ok(inf));
    }

    #[test]
    fn any_sidecar_gives_fields_or_a_printable_error(
        text in prop_oneof![any::<Vec<u8>>(), "(TAPE|NEXT|CRC=|[ \"%=L&]|[0-9A-F]{1,9}| ){0,12}".prop_map(Vec::from)],
    ) {
        match Inf::parse(&text) {
            Ok(inf) => prop_assert!(inf.name.is_some() || inf.exec.is_some() || !inf.extras.is_empty()),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
