//! Listings under any name, from standard input, and with warnings.

use crate::files::zip;
use crate::support::{Home, Ran};

const RUN: &str = "--headless --firmware open --until-prompt --seconds 10 --transcript -";
const TYPESET: &str = "[code]\r\n10 PRINT “=”;9–2↑3\r\n[/code]\r\n";

#[track_caller]
fn assert_prints_1(ran: Ran) {
    let printed = ran.quiet();
    assert!(printed.lines().any(|line| line == "=1"), "{printed}");
}

#[test]
fn a_listing_needs_no_particular_name() {
    let home = Home::new();
    home.write("a.zip", zip(&[("README.txt", b"10 PRINT"), ("a.txt", TYPESET.as_bytes())]));
    home.write("a.txt", TYPESET);
    home.write("GAME", TYPESET);
    for name in ["a.txt", "GAME", "a.zip"] {
        assert_prints_1(home.run(&format!("{name} {RUN}")));
    }
    assert_prints_1(home.run_with_input(&format!("- {RUN}"), TYPESET));
    assert_prints_1(home.run_with_input("--headless --firmware open", "PRINT “=”;9–2×4\n"));
    home.run(&format!("- {RUN}")).assert_refused(1, "standard input: the listing is empty");
    home.write("notes.txt", "Press SPACE to start.\n");
    home.run(&format!("notes.txt {RUN}")).assert_refused(1, "notes.txt: not a disc");
}

#[test]
fn every_command_names_an_unsure_line() {
    let home = Home::new();
    home.write("a.bas", "10 CLS\n20 END\n10\n");
    home.write("README.txt", "10 CLS\n");
    let batch = "batch . --firmware open --seconds 1";
    for command in [&format!("a.bas {RUN}"), "disc create a.img a.bas", batch] {
        let ran = home.run(command);
        let warning = "a.bas: line 3 (\"10\") is a number alone, which deletes the earlier line 10\n";
        assert!(ran.status == Some(0) && ran.stderr.matches(warning).count() == 1, "{ran:?}");
        assert!(!ran.stdout.contains("README"));
    }
}

#[test]
fn the_disc_tool_tokenises_numbered_text_and_keeps_other_text() {
    let home = Home::new();
    home.write("A.txt", TYPESET);
    home.write("KEYS.txt", "MODE 7\r");
    home.write("!BOOT", "\u{FEFF}CHAIN “A”\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert!(home.run("disc create a.ssd A.txt KEYS.txt !BOOT").stderr.contains("A.txt is stored as a BASIC program"));
    assert_eq!(home.run_with_input("disc add a.ssd - --name B", TYPESET).status, Some(0));
    home.run("disc add a.ssd A.txt --name C --raw").quiet();
    home.run("disc extract a.ssd out").quiet();
    let program = &b"\r\0\n\x10 \xF1 \"=\";9-2^3\r\xFF"[..];
    let expected = [program, program, TYPESET.as_bytes(), b"MODE 7\r", b"CHAIN \"A\"\r"];
    assert_eq!(["A", "B", "C", "KEYS", "!BOOT"].map(|name| home.read(&format!("out/{name}"))), expected);
}

#[test]
fn a_name_with_bit_7_set_is_found_and_keeps_it() {
    let home = Home::new();
    home.write("X", "10 END");
    home.write("X.inf", "\"$.G%C1ME\" 0 0 6");
    home.run("disc create a.ssd X --raw").quiet();
    assert_eq!(home.run("disc list a.ssd game").quiet(), "10 END\n");
    home.run("disc add a.ssd X --name GAME").assert_refused(1, "$.GAME is already there");
    home.run("disc extract a.ssd out").quiet();
    assert!(home.read("out/GAME.inf").starts_with(b"\"$.G%C1ME\""));
}
