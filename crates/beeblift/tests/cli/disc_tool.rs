//! `beeblift disc`.

use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::support::{Home, blank_disc};

const LISTING: &str = "   10PRINT \"£\";6*7\n";
const PROGRAM: &[u8] = b"\r\0\n\x0D\xF1 \"`\";6*7\r\xFF";

fn path(home: &Home, name: &str) -> PathBuf {
    home.command("").get_current_dir().unwrap().join(name)
}

fn names_in(home: &Home, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(path(home, folder)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn sides(home: &Home, image: &str) -> Value {
    home.run(&format!("disc list {image} --json")).json()["sides"].take()
}

/// The name, addresses, length and lock of each file on a side, in order of name.
fn details(side: &Value) -> Vec<Value> {
    let fields = |file: &Value| json!(["name", "load", "exec", "length", "locked"].map(|field| &file[field]));
    let mut files: Vec<_> = side["files"].as_array().unwrap().iter().map(fields).collect();
    files.sort_by_key(Value::to_string);
    files
}

/// A disc whose catalogue has these names, each with its directory last, and one sector for each.
fn disc_of(names: &[&[u8; 8]]) -> Vec<u8> {
    let mut image = blank_disc();
    image[0x105] = 8 * names.len() as u8;
    for (index, name) in names.iter().enumerate() {
        let sector = 1 + names.len() - index;
        image[8 + 8 * index..][..8].copy_from_slice(*name);
        image[0x108 + 8 * index..][..8].copy_from_slice(&[0, 0x19, 0, 0x19, 1, 0, 0, sector as u8]);
        image[sector * 256] = index as u8;
    }
    image
}

#[test]
fn a_disc_is_made_listed_and_started() {
    let home = Home::new();
    home.write("Answer.BAS", "10P. \"£\";6*7\r\n");
    home.write("code.bin", [0x60; 300]);
    home.write("code.bin.INF", "M.CODE FF0900 FF0903 Locked CRC=0\r\n");
    home.run("disc create a.ssd Answer.BAS code.bin code.bin.INF --title DEMO --boot Answer --tracks 40").quiet();
    assert_eq!(
        home.run("disc list a.ssd").quiet(),
        "Side 0: \"DEMO\", boot exec, 3 of 31 files, 400 sectors, 394 free\n\
         Name         Load   Exec   Length Sector\n\
         M.CODE     L FF0900 FF0903 00012C 004\n\
         $.Answer     FF1900 FF8023 00000F 003    BASIC\n\
         $.!BOOT      000000 000000 000018 002\n"
    );
    let image = home.read("a.ssd");
    assert_eq!((image.len(), &image[0x300..][..PROGRAM.len()]), (102_400, PROGRAM));
    assert_eq!(home.run("disc list a.ssd answer").quiet(), LISTING);
    assert_eq!(home.run("disc list a.ssd --basic").quiet(), LISTING);
    assert_eq!(home.run("disc list a.ssd !BOOT").quiet(), "*BASIC\nCHAIN \"$.Answer\"\n");
    home.run("disc list a.ssd NONE").assert_refused(1, "a.ssd: there is no file \"NONE\"");
    let mut run = crate::support::with_basic(&home, "a.ssd --headless --until-prompt --transcript -", "");
    assert!(String::from_utf8(run.output().unwrap().stdout).unwrap().contains("`42\n"));
}

#[test]
fn extract_then_create_keeps_both_sides_and_62_files() {
    let home = Home::new();
    fs::create_dir(path(&home, "many")).unwrap();
    (0..40).for_each(|index| home.write(&format!("many/F{index}"), vec![index as u8 + 1; index * 50]));
    home.write("p.bas", LISTING);
    home.run("disc create a.dsd many").assert_refused(1, "full, with 31 files; --watford");
    home.run("disc create a.dsd many --watford --title FRONT").quiet();
    home.run("disc add a.dsd p.bas --side 2 --name B.P --load 31234 --exec 25678 --locked --boot run").quiet();
    home.run("disc extract a.dsd out --basic").quiet();
    assert_eq!(names_in(&home, "out/side1"), ["$.inf", "B.P", "B.P.bas", "B.P.inf"]);
    assert_eq!(home.read("out/side1/B.P.inf"), b"B.P FFFF1234 00025678 0000000F 08\n");
    assert_eq!(home.read("out/side1/$.inf"), b"$ 00000000 00000000 00000000 00 TITLE=\"\" OPT=2 TRACKS=80 FILES=31\n");
    assert_eq!((home.read("out/side1/B.P.bas"), home.read("out/side0/F39")), (LISTING.into(), vec![40; 1950]));

    for image in ["b.dsd", "b.ssd"] {
        home.run(&format!("disc create {image} out")).quiet();
        assert_eq!(sides(&home, image), sides(&home, "a.dsd"));
    }
    home.run("disc create c.ssd many --watford --boot F9").quiet();
    assert_eq!(home.read("c.ssd")[30 * 8..32 * 8], *b"F9     $!BOOT  $");
    home.write("out/side1/B.P.bas", "10END");
    assert!(home.run("disc add b.dsd out/side1 --force").stderr.contains("using out/side1/B.P.bas"));
    assert_eq!(home.run("disc list b.dsd :2.B.P").quiet(), "   10END\n");
}

#[test]
fn nothing_is_overwritten_unasked_or_in_part() {
    let home = Home::new();
    home.write("A", "one");
    home.write("BIG", vec![1; 204_100]);
    home.write("bad.bas", "10 CLS\n99999 END");
    home.write("web.ssd", "<html>".repeat(100));
    home.run("disc create a.ssd A --locked").quiet();
    let before = home.read("a.ssd");
    home.run("disc create a.ssd").assert_refused(1, "a.ssd already exists; --force");
    home.run("disc add a.ssd A").assert_refused(1, "$.A is already there and locked");
    home.run("disc add a.ssd BIG").assert_refused(1, "$.BIG needs 798 sectors, and the longest free run is 797");
    home.run("disc add a.ssd bad.bas").assert_refused(1, "bad.bas: line 2 of the file");
    home.run("disc add a.ssd A BIG --name X").assert_refused(1, "--name needs exactly one file");
    home.run("disc add a.ssd A --name TOOLONG8").assert_refused(2, "not a DFS name");
    home.run("disc add web.ssd A").assert_refused(1, "web.ssd: this is a web page");
    assert_eq!(home.read("a.ssd"), before);
    home.run("disc extract a.ssd .").assert_refused(1, "A already exists; --force");
    home.run("disc extract a.ssd out B*").assert_refused(1, "there is no file \"B*\"");
    home.write("A", "two");
    home.run("disc add a.ssd A --force").quiet();
    assert_eq!(home.run("disc list a.ssd A").quiet(), "two\n");
}

#[test]
fn hostile_names_stay_in_the_folder_and_come_back() {
    let home = Home::new();
    let mut image = disc_of(&[
        b"./../x .",
        b"tmp/x  /",
        b"..     $",
        b"\x1B[2J\x9B\x07\n$",
        b"CON    $",
        b"same   $",
        b"SAME   \xA4",
        b"a\\b    $",
        b"a/b    $",
        b"inf    $",
        b"inf    A",
        b"A      $",
        b"       \0",
    ]);
    image[..6].copy_from_slice(b"\x1B]0;\x07\x9D");
    home.write("a.ssd", image);
    for command in ["list a.ssd", "list a.ssd --json", "extract a.ssd out", "create b.ssd out"] {
        let ran = home.run(&format!("disc {command}"));
        assert_eq!(ran.status, Some(0), "{ran:?}");
        assert!((ran.stdout + &ran.stderr).bytes().all(|byte| matches!(byte, b'\n' | b' '..=b'~')));
    }
    assert_eq!(names_in(&home, "."), ["a.ssd", "b.ssd", "out"]);
    assert_eq!(names_in(&home, "out").len(), 2 * 13 + 1);
    let [before, after] = ["a.ssd", "b.ssd"].map(|image| sides(&home, image)[0].take());
    assert_eq!((details(&before), &before["title"]), (details(&after), &after["title"]));
    home.run("disc extract b.ssd again same").quiet();
    assert_eq!([home.read("again/same"), home.read("again/SAME~2")], [[5], [6]]);
}

#[cfg(unix)]
#[test]
fn links_in_the_folder_are_not_followed() {
    use std::os::unix::fs::symlink;
    let home = Home::new();
    home.write("a.ssd", disc_of(&[b"A      $"]));
    home.write("precious", "kept");
    fs::create_dir(path(&home, "out")).unwrap();
    for (target, link) in [("../precious", "out/A"), ("../new", "out/A.inf"), ("..", "out/side1")] {
        symlink(target, path(&home, link)).unwrap();
    }
    home.run("disc extract a.ssd out").assert_refused(1, "already exists");
    home.run("disc extract a.ssd out --force").quiet();
    assert_eq!((home.read("precious"), home.read("out/A")), (b"kept".to_vec(), vec![0]));
    home.run("disc add a.ssd precious --name B --side 1").quiet();
    home.run("disc extract a.ssd out --force").assert_refused(1, "side1 is a symbolic link");
    assert_eq!(names_in(&home, "."), ["a.ssd", "out", "precious"]);
}

#[test]
fn files_that_overlap_or_run_off_the_image_are_reported_and_bounded() {
    let home = Home::new();
    let mut image = disc_of(&[b"FAR    $", b"LONG   $", b"SHORT  $"]);
    image[0x10C..0x110].copy_from_slice(&[0xFF, 0xFF, 0x33, 0xFF]);
    image[0x114..0x118].copy_from_slice(&[0xFF, 0xFF, 0x30, 2]);
    home.write("a.ssd", &image[..0x201]);
    let table = home.run("disc list a.ssd").quiet();
    assert!(table.ends_with("002    overlaps $.LONG\n") && table.contains("262142 of its 262143 bytes"), "{table}");
    let ran = home.run("disc extract a.ssd");
    assert!(ran.stderr.contains("$.FAR: 262143 of its 262143 bytes are not in the image"), "{ran:?}");
    assert_eq!(["a/FAR", "a/LONG", "a/SHORT"].map(|name| home.read(name).len()), [0, 838 * 256, 1]);
}

#[test]
fn packed_discs_are_read_but_not_changed() {
    let home = Home::new();
    let discs = [disc_of(&[b"ONE    $"]), disc_of(&[b"TWO    $"])];
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&discs[0]).unwrap();
    home.write("a.ssd.gz", gzip.finish().unwrap());
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, disc) in ["../Front.SSD", "Second.ssd"].iter().zip(&discs) {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(disc).unwrap();
    }
    home.write("b.zip", zip.finish().unwrap().into_inner());

    home.run("disc extract a.ssd.gz");
    assert_eq!(names_in(&home, "a"), ["$.inf", "ONE", "ONE.inf"]);
    home.run("disc list b.zip").assert_refused(1, "--member");
    assert_eq!(sides(&home, "b.zip --member second")[0]["files"][0]["name"], "$.TWO");
    home.run("disc add a.ssd.gz a/ONE").assert_refused(1, "a.ssd.gz: a zipped or gzipped disc cannot be changed");
    home.run("disc create a.hfe").assert_refused(1, "must end in .ssd, .dsd or .img");
}
