//! `--model` and `--tube`. The tests that need Acorn's ROMs do nothing unless `BEEBLIFT_ROM_DIR` says where they are.

use std::path::PathBuf;

use beeblift_machine::KnownRom;

use crate::support::{Home, Ran, blank_disc};

fn acorn_roms() -> Option<PathBuf> {
    std::path::absolute(std::env::var_os("BEEBLIFT_ROM_DIR")?).ok()
}

/// A run with Acorn's ROMs to hand, if there are any.
fn with_roms(home: &Home, arguments: &str, typed: &str) -> Option<Ran> {
    let mut command = home.command(arguments);
    command.arg("--rom-dir").arg(acorn_roms()?).args((!typed.is_empty()).then_some(["--type", typed]).iter().flatten());
    Some(command.output().unwrap().into())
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
        let ran = home.run(&format!("{flags} --transcript - --json -"));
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
fn the_mos_is_found_and_imported_whole_or_as_eight_files() {
    let home = Home::new();
    let Some(ran) = with_roms(&home, "roms list", "") else { return };
    let whole = ran.stdout.lines().find_map(|line| line.split_once(KnownRom::MOS_3_20.sha256)).unwrap().1.trim();
    let Ok(image) = std::fs::read(whole) else { return };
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
