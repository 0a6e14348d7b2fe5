use std::io::Write;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc, GzBuilder};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const STORED: u16 = 0;
const DEFLATED: u16 = 8;
const ENCRYPTED: u16 = 1;

fn gzip_named(name: &[u8], bytes: &[u8]) -> Vec<u8> {
    let builder = if name.is_empty() { GzBuilder::new() } else { GzBuilder::new().filename(name) };
    let mut encoder = builder.write(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    gzip_named(b"", bytes)
}

/// Laid out by hand, so that names, flags and methods can be ones that no library would write.
fn zip_with(flags: u16, method: u16, files: &[(impl AsRef<[u8]>, &[u8])]) -> Vec<u8> {
    let (mut file, mut directory) = (Vec::new(), Vec::new());
    for (name, bytes) in files {
        let (name, mut crc, mut data) = (name.as_ref(), Crc::new(), bytes.to_vec());
        crc.update(bytes);
        if method == DEFLATED {
            let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
            encoder.write_all(bytes).unwrap();
            data = encoder.finish().unwrap();
        }
        let words = [20, flags, method, 0, 0x21].map(u16::to_le_bytes).concat();
        let sizes =
            [crc.sum(), data.len() as u32, bytes.len() as u32, name.len() as u32].map(u32::to_le_bytes).concat();
        let offset = (file.len() as u32).to_le_bytes();
        directory.extend([&b"PK\x01\x02\x14\0"[..], &words, &sizes, &[0; 10], &offset, name].concat());
        file.extend([&b"PK\x03\x04"[..], &words, &sizes, name, &data].concat());
    }
    let count = (files.len() as u16).to_le_bytes();
    let place = [directory.len() as u32, file.len() as u32].map(u32::to_le_bytes).concat();
    [&file[..], &directory, b"PK\x05\x06\0\0\0\0", &count, &count, &place, b"\0\0"].concat()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    zip_with(0, DEFLATED, files)
}

fn member(name: &str, kind: Kind, bytes: &[u8]) -> Result<Vec<Member>, ArchiveError> {
    Ok(vec![Member { name: name.into(), kind, bytes: bytes.into() }])
}

fn names_in(bytes: Vec<u8>) -> Vec<String> {
    unpack("a.zip", bytes).unwrap().into_iter().map(|member| member.name).collect()
}

fn refusal(name: &str, bytes: impl Into<Vec<u8>>) -> String {
    unpack(name, bytes.into()).unwrap_err().to_string()
}

#[test]
fn a_plain_file_is_its_own_member() {
    for (extensions, kind) in
        [("ssd DSD Img adf ADL adm ads hfe", Kind::Disc), ("UEF csw", Kind::Tape), ("bas BBC", Kind::Listing)]
    {
        for name in extensions.split(' ').map(|extension| format!("v1.0/Élite 2.{extension}")) {
            assert_eq!(unpack(&name, b"data".into()), member(&name, kind, b"data"));
        }
    }
    for name in ["notes.txt", "ssd", "a.ssd/b", ""] {
        assert_eq!(unpack(name, b"data".into()), Err(ArchiveError::UnknownKind));
    }
}

#[test]
fn gzip_is_known_by_content_and_named_from_outside_or_inside() {
    let disc = member("game.ssd", Kind::Disc, b"data");
    assert_eq!(unpack("discs/game.ssd.GZ", gzip_named(b"other.uef", b"data")), disc);
    assert_eq!(unpack("game.ssd", gzip(b"data")), disc);
    assert_eq!(unpack("download", gzip_named(b"../game.ssd", b"data")), disc);
    assert_eq!(unpack("game.ssd.gz", [gzip(b"da"), gzip(b""), gzip(b"ta"), vec![0; 99]].concat()), disc);
    assert_eq!(unpack("game.ssd.gz", b"data".into()), disc);
    assert_eq!(unpack("a.gz", gzip_named(b"\xC9\x1B.uef", b"data")), member("É?.uef", Kind::Tape, b"data"));
    assert!(is_packed(&gzip(b"data")) && is_packed(&zip(&[])) && !is_packed(b"PKUNZIP"));
}

#[test]
fn only_media_come_out_of_a_zip_in_natural_order() {
    let names =
        "Disc 10.ssd|README.txt|readme.bas|g/|__MACOSX/Disc 1.ssd|g/._a.ssd|disc 2.SSD|Disc 01.ssd|Disc.ssd|g\\t.uef";
    let files: Vec<_> = names.split('|').map(|name| (name, name.as_bytes())).collect();
    for method in [STORED, DEFLATED] {
        let file = zip_with(0, method, &files);
        assert_eq!(unpack("no extension", file.clone()).unwrap()[2].bytes, b"disc 2.SSD");
        assert_eq!(names_in(file), ["Disc.ssd", "Disc 01.ssd", "disc 2.SSD", "Disc 10.ssd", "g/t.uef"]);
    }
}

#[test]
fn a_listing_under_another_name_is_known_by_its_contents() {
    let (listing, notes) = (&b"10 PRINT 1\r\n"[..], &b"Keys:\nZ = left\n1. Type CHAIN\"GAME\"\n"[..]);
    for name in ["a.txt", "GAME", "B.GAME", "post.md"] {
        assert_eq!(unpack(name, listing.into()), member(name, Kind::Listing, listing));
        assert_eq!(unpack(name, notes.into()), Err(ArchiveError::UnknownKind));
    }
    assert_eq!(unpack("a.txt.gz", gzip(listing)), member("a.txt", Kind::Listing, listing));
    let files = [("a.txt", listing), ("B.GAME", listing), ("keys.txt", notes), ("README.txt", listing)];
    assert_eq!(names_in(zip(&files)), ["a.txt", "B.GAME"]);
    assert_eq!(names_in(zip(&[("a.txt", listing), ("z.ssd", b"")])), ["z.ssd"]);
}

#[test]
fn a_cut_gzip_is_passed_on_only_if_it_is_of_a_uef() {
    let packed = gzip(b"UEF File!\0\x0A\0\x10\x01\x02\0\0\0\x09\0");
    let cut = &packed[..packed.len() - 4];
    assert_eq!(unpack("a.zip", zip(&[("a.uef", cut)])), member("a.uef", Kind::Tape, cut));
    assert_eq!(refusal("a.ssd", cut), "the compressed data is cut off");
}

#[test]
fn names_are_decoded_and_made_harmless() {
    let files: [(&[u8], &[u8]); 3] =
        [(b"a\x82.ssd", b""), ("b£.ssd".as_bytes(), b""), ("c\x1B[2J\u{9B}\u{202E}.ssd".as_bytes(), b"")];
    assert_eq!(names_in(zip_with(0, STORED, &files)), ["aé.ssd", "b£.ssd", "c?[2J??.ssd"]);
}

#[test]
fn archives_nest_to_the_limit() {
    let inner = zip(&[("t.uef", &gzip(b"data"))]);
    let four = zip_with(0, STORED, &[("in.zip.gz", &gzip(&inner))]);
    assert_eq!(unpack("a.zip", four.clone()), member("in.zip/t.uef", Kind::Tape, b"data"));
    assert_eq!(refusal("a.zip.gz", gzip(&four)), "a.zip/in.zip/t.uef: archives are nested deeper than the limit of 4");
}

#[test]
fn faults_are_named() {
    let files = [("game.ssd", &b"some data"[..])];
    let file = zip_with(0, STORED, &files);
    assert_eq!(unpack("a.zip", file[..50].into()), Err(ArchiveError::CutOff));
    let outer = zip_with(0, STORED, &[("in.zip", &file), ("b.ssd", &[0; 200])]);
    assert_eq!(unpack("a.zip", outer[..file.len() + 100].into()), Err(ArchiveError::CutOff));
    assert_eq!(refusal("a.ssd.gz", &gzip(b"some data")[..15]), "the compressed data is cut off");
    for name in ["a.zip", "a.gz", "download"] {
        assert_eq!(unpack(name, b"\r\n<!DOCTYPE HTML><p>404".into()), Err(ArchiveError::WebPage));
    }
    assert_eq!(refusal("a.zip", "Rar!"), "not a zip file, despite its name");
    assert!(refusal("a.zip", zip_with(ENCRYPTED, STORED, &files)).starts_with("game.ssd: it is encrypted"));
    assert!(refusal("a.zip", zip_with(0, 12, &files)).starts_with("game.ssd: it is compressed by bzip2"));
    let mut spoilt = file;
    spoilt[40] ^= 1;
    assert_eq!(refusal("a.zip", spoilt), "game.ssd: the zip is damaged (the member fails its checksum)");
    assert!(refusal("a.zip", zip(&[("b.pdf", b""), ("a.txt", b"")])).ends_with("listing: only a.txt, b.pdf"));
    assert!(refusal("a.zip", zip(&[])).ends_with("it is empty"));
}

#[test]
fn bombs_are_refused() {
    assert_eq!(unpack("a.ssd", vec![0; MAX_FILE_BYTES + 1]), Err(ArchiveError::FileTooLarge));
    let mebibyte = gzip(&vec![0; 1 << 20]);
    assert_eq!(unpack("a.ssd.gz", mebibyte.repeat(65)), Err(ArchiveError::UnpackedTooLarge));
    let half = mebibyte.repeat(33);
    assert!(refusal("a.zip", zip(&[("a.ssd", &half), ("b.ssd", &half)])).ends_with("limit of 64 MiB"));

    let many: Vec<_> = (0..=MAX_MEMBERS).map(|number| (format!("{number}.ssd"), &[][..])).collect();
    assert_eq!(names_in(zip_with(0, STORED, &many[1..])).len(), MAX_MEMBERS);
    assert_eq!(unpack("a.zip", zip_with(0, STORED, &many)), Err(ArchiveError::TooManyMembers));
    let half = zip_with(0, STORED, &many[..MAX_MEMBERS / 2]);
    assert!(refusal("a.zip", zip(&[("a.zip", &half), ("b.zip", &half)])).ends_with("4096 members"));

    let four_empty_blocks = [0x02, 0x08, 0x20, 0x80, 0x00];
    let idle = [&gzip(b"")[..10], &four_empty_blocks.repeat(crate::MAX_DEFLATE_BLOCKS)].concat();
    assert_eq!(unpack("a.ssd", idle), Err(InflateError::TooManyBlocks.into()));
    assert!(refusal("a.zip", b"PK\x05\x06".repeat(100_000)).starts_with("the zip is damaged"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn contents_survive_any_wrapping(
        pattern: Vec<u8>,
        times in 1..2000usize,
        layers in prop::collection::vec(0..3, 1..=MAX_DEPTH),
    ) {
        let data = [&b"disc"[..], &pattern.repeat(times)].concat();
        let (name, file) = layers.iter().fold(("a.ssd".to_owned(), data.clone()), |(name, file), layer| match layer {
            0 => (name + ".gz", gzip(&file)),
            1 => ("z.zip".into(), zip_with(0, STORED, &[(name, &file)])),
            _ => ("z.zip".into(), zip(&[(&name, &file)])),
        });
        let members = unpack(&name, file).unwrap();
        prop_assert!(members.len() == 1 && members[0].bytes == data && members[0].name.ends_with("a.ssd"));
    }

    #[test]
    fn damage_never_gives_wrong_contents(edits in prop::collection::vec(any::<(usize, u8)>(), 0..3), cut in 0..900usize) {
        let mut file = zip(&[("a.ssd", b"contents"), ("b.uef", &gzip(b"contents"))]);
        let length = file.len();
        edits.iter().for_each(|&(at, byte)| file[at % length] = byte);
        file.truncate(cut);
        match unpack("a.zip", file) {
            Ok(members) => prop_assert!(members.iter().all(|member| member.bytes == b"contents")),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
