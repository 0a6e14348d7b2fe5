//! `--model` and `--tube`. For the tests that need Acorn's ROMs, set `BEEBLIFT_ROM_DIR` and give `--include-ignored`.

use beeblift_machine::KnownRom;

use crate::support::{Home, Ran, acorn_roms, blank_disc};

/// A run with Acorn's ROMs to hand.
fn with_roms(home: &Home, arguments: &str, typed: &str) -> Ran {
    let folder = acorn_roms().expect("BEEBLIFT_ROM_DIR must say where Acorn's ROMs are");
    let mut command = home.command(arguments);
    command.arg("--rom-dir").arg(folder).args((!typed.is_empty()).then_some(["--type", typed]).iter().flatten());
    command.output().unwrap().into()
}

#[test]
fn a_machine_whose_roms_are_missing_names_them() {
    let home = Home::new();
    for (flags, message) in [
        ("--model master", "for a Master 128, and these were not found: MOS 3.20. Looked in"),
        ("--model b-plus", "not found: B+ OS 2.00, BASIC II, DFS 2.26. Looked in"),
        ("--model b-1770", "not found: OS 1.20, BASIC II, DFS 2.26. Looked in"),
        ("--tube", "not found: OS 1.20, BASIC II, DFS 1.20, 6502 Tube. Looked in"),
        ("--tube --firmware open", "the open firmware runs only on a Model A or B with no second processor"),
    ] {
        for command in ["--headless", "verify", "batch .", "bench a.bas"] {
            home.write("a.bas", "END");
            let ran = home.run(&format!("{command} {flags}"));
            ran.assert_refused(1, message);
            assert!(ran.stderr.contains("beeblift roms import PATH"), "{ran:?}");
        }
    }
    home.run("--model c").assert_refused(2, "a, b, b-1770, b-plus, master");
    assert!(home.run("roms list").quiet().contains("--model master  needs MOS 3.20\n"));
}

#[test]
fn a_model_a_runs_the_open_firmware_and_has_a_filing_system_only_for_a_disc() {
    let home = Home::new();
    home.write("blank.ssd", blank_disc());
    for (flags, page) in [("", "E00"), ("--disc blank.ssd", "1900")] {
        let flags = format!(r"--headless --model a --firmware open {flags} --type P.~PAGE\n --until-prompt");
        let ran = home.run(&format!("{flags} --transcript - --json - --dump-ram ram"));
        let ram = home.read("ram");
        assert_eq!(ram[..0x4000], ram[0x4000..]);
        assert!(ran.stdout.contains(&format!(" {page}\n>")), "{ran:?}");
        assert_eq!((&ran.json()["model"], &ran.json()["tube"]), (&"a".into(), &false.into()));
    }
}

#[test]
fn a_key_of_the_keypad_is_of_no_use_on_a_model_b() {
    let ran = Home::new().run("demo --headless --seconds 0.1 --press keypad_5@0 --json -");
    assert!(ran.json()["model"] == "b" && ran.stderr.contains("a Model B has no keypad"), "{ran:?}");
}

#[test]
#[ignore = "needs Acorn's ROMs"]
fn the_mos_is_found_and_imported_whole_or_as_eight_files() {
    let home = Home::new();
    let ran = with_roms(&home, "roms list", "");
    let whole = ran.stdout.lines().find_map(|line| line.split_once(KnownRom::MOS_3_20.sha256)).unwrap().1.trim();
    let image = std::fs::read(whole).expect("BEEBLIFT_ROM_DIR must hold MOS 3.20 as one file");
    for (number, part) in image.chunks(0x4000).enumerate() {
        assert_eq!(KnownRom::identify(part), Some(KnownRom::MOS_3_20.parts()[number]));
        home.write(&format!("part-{number}"), part);
    }
    let other = Home::new();
    other.write("all", &image);
    let hashes = [(home, 8), (other, 1)].map(|(home, files)| {
        assert_eq!(home.run("roms import .").stdout.lines().count(), files);
        home.run("--headless --model master --seconds 0.1 --json -").json()["state_hash"].clone()
    });
    assert_eq!(hashes[0], hashes[1]);
}

const TO_PROMPT: &str = "--headless --until-prompt --seconds 30 --transcript - --json -";

/// A 640 KiB ADFS disc with an empty root directory.
fn blank_adfs_disc() -> Vec<u8> {
    const SECTORS: u32 = 2560;
    const FIRST_FREE: u32 = 7;
    let mut image = vec![0; SECTORS as usize * 256];
    for (at, number) in [(0x000, FIRST_FREE), (0x0FC, SECTORS), (0x100, SECTORS - FIRST_FREE), (0x1FE, 3), (0x6D6, 2)] {
        image[at..at + 3].copy_from_slice(&number.to_le_bytes()[..3]);
    }
    for map in image[..0x200].chunks_mut(256) {
        map[255] =
            map[..255].iter().rev().fold(255, |sum: u16, &byte| (sum & 255) + (sum >> 8) + u16::from(byte)) as u8;
    }
    for (at, text) in [(0x201, &b"Hugo"[..]), (0x6CC, b"$\r"), (0x6D9, b"$\r"), (0x6FB, b"Hugo")] {
        image[at..at + text.len()].copy_from_slice(text);
    }
    image
}

#[test]
#[ignore = "needs Acorn's ROMs"]
fn each_machine_starts_as_itself_and_its_state_brings_it_back() {
    let home = Home::new();
    for (model, tube, banner, memory) in [
        ("a", "", "BBC Computer 16K", "E00 3C00"),
        ("b-1770", "", "Acorn 1770 DFS", "1900 7C00"),
        ("b-plus", "", "Acorn OS 64K", "1900 7C00"),
        ("master", "", "Acorn MOS", "E00 7C00"),
        ("b", "--tube", "Acorn TUBE 6502 64K", "800 8000"),
        ("master", "--tube", "Acorn TUBE 6502 64K", "800 8000"),
    ] {
        let flags = format!("{TO_PROMPT} --model {model} {tube} --save-state saved");
        let first = with_roms(&home, &flags, "");
        let second = with_roms(&home, &format!("saved {TO_PROMPT}"), r#"P.;~PAGE" ";~HIMEM\n"#);
        assert!(first.stdout.contains(banner) && second.stdout.contains(memory), "{first:?} {second:?}");
        for json in [first.json(), second.json()] {
            assert!(
                json["model"] == model && json["tube"] == !tube.is_empty() && json["firmware"] == "acorn",
                "{json}"
            );
        }
    }
}

#[test]
#[ignore = "needs Acorn's ROMs"]
fn a_master_reads_its_keypad_and_has_the_same_time_in_every_headless_run() {
    let home = Home::new();
    let names = "0 1 2 3 4 5 6 7 8 9 PLUS MINUS STAR SLASH HASH COMMA FULL_STOP DELETE RETURN".split(' ');
    let presses: String = names.zip(3..).map(|(name, at)| format!(" --press KEYPAD_{name}@{at}")).collect();
    let typed = r"P.TIME$:FOR I=1 TO 19:P.;~GET;:NEXT\n";
    let ran = with_roms(&home, &format!("{TO_PROMPT} --model master {presses}"), typed);
    // The century comes from the ROM, and the dumps differ in it.
    assert!(ran.stdout.contains("Sat,01 Jan ") && ran.stdout.contains("00.12:00:0"), "{ran:?}");
    assert!(ran.stdout.replace('\n', "").contains("303132333435363738392B2D2A2F232C2E7FD>"), "{ran:?}");
}

#[test]
fn an_adfs_disc_picks_the_master_and_is_refused_by_an_8271() {
    let home = Home::new();
    home.write("blank.adl", blank_adfs_disc());
    home.run("blank.adl --headless").assert_refused(1, "needed for a Master 128");
    home.run("--disc1 blank.adl --headless --model b").assert_refused(1, "a Model B cannot read an ADFS disc");
    home.run("blank.adl --headless --model b-plus").assert_refused(1, "DFS 2.26, ADFS 1.30");
    let report = home.run("batch blank.adl").json();
    assert!(report["status"] == "bad-file" && report["reason"].as_str().unwrap().contains("MOS 3.20"), "{report}");
}

#[test]
#[ignore = "needs Acorn's ROMs"]
fn what_is_saved_on_an_adfs_disc_starts_on_every_model_with_a_1770() {
    let home = Home::new();
    home.write("mine.adl", blank_adfs_disc());
    let save = r#"$&900="P.""It is "";6*7"\n*SAVE !BOOT 900+F\n*OPT4,3\n"#;
    let saved = with_roms(&home, &format!("{TO_PROMPT} --disc mine.adl --writes image"), save);
    for (flags, model) in [("", "master"), ("--model b-1770", "b-1770"), ("--model b-plus", "b-plus")] {
        let ran = with_roms(&home, &format!("mine.adl {TO_PROMPT} {flags}"), "");
        assert!(ran.stdout.contains("It is 42") && ran.json()["model"] == model, "{saved:?} {ran:?}");
    }
    let report = with_roms(&home, "batch mine.adl --seconds 10", "").json();
    assert!(report["status"] == "booted" && report["model"] == "master", "{report}");
}

#[test]
#[ignore = "needs Acorn's ROMs"]
fn batch_sees_shadow_ram_and_the_second_processor() {
    let home = Home::new();
    for (flags, listing, status) in [
        ("--model master", "MODE 129:COLOR 1:P%=&900:[OPT 0:.L INX:TXA:ORA #160:JSR &FFEE:JMP L:]:CALL &900", "booted"),
        ("--tube", "REPEAT:A%=A%+1:UNTIL FALSE", "booted"),
        ("--tube", "NEXT", "crashed"),
    ] {
        home.write("a.bas", listing);
        let ran = with_roms(&home, &format!("batch a.bas --seconds 4 {flags}"), "");
        assert_eq!(ran.json()["status"], status, "{ran:?}");
    }
}
