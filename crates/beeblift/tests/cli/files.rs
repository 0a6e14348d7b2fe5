//! Files as archives leave them, given as MEDIA.

use std::io::{Cursor, Write};

use beeblift_media::disc::Disc;
use beeblift_media::tape::Tape;
use flate2::write::GzEncoder;

use crate::support::{Home, PARROT, Ran, blank_disc};

const RUN: &str = "--os os --headless --cycles 1000 --json -";

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(contents).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn disc(title: u8) -> Vec<u8> {
    let mut image = blank_disc();
    image[0] = title;
    image
}

/// The state holds the media, so equal hashes mean the same media in the same places.
#[track_caller]
fn state(ran: &Ran) -> String {
    ran.json()["state_hash"].to_string()
}

#[test]
fn a_packed_or_oddly_named_file_works_as_the_clean_one() {
    let home = Home::with_os(PARROT);
    let mut tape = Tape::blank();
    tape.record_carrier(100);
    let hfe = Disc::from_image("a.ssd", &disc(b'A')).unwrap().to_hfe();
    let mut states = Vec::new();
    for (extension, bytes) in [("ssd", disc(b'A')), ("hfe", hfe), ("uef", tape.to_uef())] {
        let run = |name: String, bytes: &[u8]| {
            home.write(&name, bytes);
            state(&home.command(RUN).arg(name).output().unwrap().into())
        };
        let clean = run(format!("a.{extension}"), &bytes);
        let member = format!("games/Ærø.{}", extension.to_uppercase());
        let fork = format!("__MACOSX/games/._a.{extension}");
        let archive = zip(&[("README.TXT", b"hello"), (&fork, b"junk"), (&member, &bytes)]);
        assert_eq!(run(format!("Jeu d'été.{}", extension.to_uppercase()), &bytes), clean);
        assert_eq!(run(format!("a.{extension}.gz"), &gzip(&bytes)), clean);
        assert_eq!(run("a.ZIP".to_owned(), &archive), clean);
        states.push(clean);
    }
    states.dedup();
    assert_eq!(states.len(), 3);
}

#[test]
fn two_discs_use_both_drives_and_more_need_a_choice() {
    let home = Home::with_os(PARROT);
    let [a, b, c] = [b'A', b'B', b'C'].map(disc);
    [("a.ssd", &a), ("b.ssd", &b), ("c.ssd", &c)].into_iter().for_each(|(name, bytes)| home.write(name, bytes));
    home.write("two.zip", zip(&[("Disc10.ssd", &b), ("Disc2.ssd", &a)]));
    home.write("three.zip", zip(&[("a.ssd", &a), ("b.ssd", &b), ("d/c\x1b[2J.ssd", &c)]));
    let run = |flags: &str| home.run(&format!("{RUN} {flags}"));

    let two = run("two.zip");
    assert_eq!(two.stderr, "beeblift: Disc2.ssd is in drive 0 and Disc10.ssd in drive 1\n");
    assert_eq!(state(&two), state(&run("a.ssd --disc1 b.ssd")));
    run("three.zip").assert_refused(1, "--member NAME or NUMBER:\n   1  a.ssd\n   2  b.ssd\n   3  d/c?[2J.ssd\n");
    assert_eq!(state(&run("three.zip --member 3 --member A.SSD")), state(&run("c.ssd --disc1 a.ssd")));
    assert_eq!(state(&run("--disc1 three.zip --member b")), state(&run("--disc1 b.ssd")));
    run("three.zip --member ssd").assert_refused(1, "does not name just one");
}

#[test]
fn a_bad_file_is_named_with_the_cause() {
    let home = Home::with_os(PARROT);
    let page = format!("<!DOCTYPE html><html>{}</html>", "Not found ".repeat(100)).into_bytes();
    let whole = zip(&[("a.ssd", &disc(b'A'))]);
    for (name, bytes, cause) in [
        ("page.ssd", page.clone(), "web page"),
        ("picture.ssd", [&b"\x89PNG\r\n\x1A\n"[..], &[7; 900]].concat(), "a PNG picture"),
        ("page.uef", page.clone(), "web page"),
        ("inner.zip", zip(&[("page.ssd", &page)]), "page.ssd in inner.zip: "),
        ("cut.zip", whole[..whole.len() / 2].to_vec(), "cut"),
        ("short.hfe", b"HXCPICFE".to_vec(), "not a usable HFE image: "),
        ("none.zip", zip(&[("readme.txt", b"")]), "readme.txt"),
        ("chunk.uef", b"UEF File!\0\x0A\0\0\x01\xFF\xFF\xFF\x7F".to_vec(), "chunk"),
    ] {
        home.write(name, bytes);
        let ran = home.run(&format!("{RUN} {name}"));
        ran.assert_refused(1, name);
        assert!(ran.stderr.replacen(&format!("beeblift: {name}"), "", 1).contains(cause), "{ran:?}");
        let parts: Vec<_> = ran.stderr.trim_end().split(": ").collect();
        assert!(parts.windows(2).all(|pair| pair[0] != pair[1]), "said twice: {ran:?}");
    }
    home.write("a.ssd", disc(b'A'));
    home.run(&format!("{RUN} --tape a.ssd")).assert_refused(1, "a.ssd: not a tape");
}
