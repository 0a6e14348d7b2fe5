//! `beeblift batch`, completions and the examples in `--help`.

use std::io::Write;

use serde_json::Value;

use crate::support::{Home, blank_disc};

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_rule_gives_its_verdict() {
    let cases: [(&str, &[u8], &str, &str); 14] = [
        ("a.bas", b"REPEAT:PRINT TIME:UNTIL FALSE", "booted", "running"),
        ("b.bas", b"REPEAT UNTIL INKEY-56:PRINT \"P\"", "booted", "waits for a key"),
        ("c.bas", b"PRINT \"DONE\"", "booted", "prompt, below the words \"DONE\""),
        ("d.bas", b"?&900=76:?&901=0:?&902=9:CALL &900", "hung", "answers no key"),
        ("e.bas", b"MODE 5:PRINT missing", "crashed", "No such variable"),
        ("f.bas", b"?&900=2:CALL &900", "crashed", "jammed"),
        ("g.bas", b"!&900=0:?&202=0:?&203=9:CALL &900", "crashed", "BRK"),
        ("h.bas", b"CALL &D123", "needs-acorn-roms", "&D123"),
        ("i.ssd", &blank_disc(), "no-boot", "boot option"),
        ("j.uef", b"nonsense", "bad-file", "UEF"),
        ("k.zip", b"nonsense", "bad-file", "zip"),
        ("l.bas", b"P%=&900:[OPT 0:.L STA &FE21:JMP L:]:CALL &900", "booted", "driving the display"),
        // The same from an interrupt routine, behind which the program has hung.
        ("m.bas", b"P%=&900:[OPT 0:STA &FE21:RTS:.L JMP L:]:?&220=0:?&221=9:*FX14,4\nCALL &904", "hung", "no key"),
        // The message "No FOR", with its keyword as a token.
        ("n.bas", b"PRINT \"No FOR\":!&900=&6F4E2000:!&904=&E320:!&FD=&901", "crashed", "No FOR"),
    ];
    let home = Home::new();
    cases.iter().for_each(|(name, contents, ..)| home.write(name, contents));
    let ran = home.run("batch . --firmware open --seconds 3 --jobs 3");
    let reports = lines(&ran.stdout);
    assert_eq!((ran.status, reports.len()), (Some(0), cases.len()), "{ran:#?}");
    for (report, (name, _, status, reason)) in reports.iter().zip(cases) {
        let says = |field: &str, text| report[field].as_str().unwrap().contains(text);
        assert!(says("path", name) && report["status"] == status && says("reason", reason), "{report}");
    }
    let alone = home.run("c.bas --headless --firmware open --seconds 3 --json -").json();
    assert_eq!(reports[2]["state_hash"], alone["state_hash"]);
}

#[test]
fn archives_are_opened_names_stay_text_and_images_are_not_written() {
    let home = Home::new();
    home.write("saver.bas", "*SAVE X 0 100\nPRINT \"<SAVED>\"");
    assert_eq!(home.run("disc create game.ssd saver.bas --boot saver").status, Some(0));
    let image = home.read("game.ssd");
    let mut zip = zip::ZipWriter::new(std::fs::File::create(home.path("two.zip")).unwrap());
    for name in ["<script>\"&.ssd", "plain.ssd"] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(&image).unwrap();
    }
    zip.finish().unwrap();

    let ran = home.run("batch game.ssd two.zip absent.ssd --firmware open --seconds 8 --json out --html page");
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(1), ""));
    let [reports, page] = ["out", "page"].map(|name| String::from_utf8(home.read(name)).unwrap());
    let reports = lines(&reports);
    assert!(reports[0]["screen_text"].as_str().unwrap().contains("<SAVED>"), "{}", reports[0]);
    assert_eq!([&reports[2]["member"], &reports[3]["status"]], ["plain.ssd", "bad-file"]);
    assert!(page.contains("&lt;script&gt;&quot;&amp;.ssd") && !page.contains("<script") && !page.contains("<SAVED"));
    assert!(page.contains("<details open><summary>Text on the screen") && page.contains("\n&lt;SAVED&gt;\n"));
    assert_eq!(page.matches("data:image/png;base64,iVBOR").count(), 3);

    home.run("batch --firmware open --html two.zip game.ssd").assert_refused(1, "would overwrite");
    assert_eq!(home.read("game.ssd"), image);
}

#[cfg(unix)]
#[test]
fn links_are_followed_once() {
    let home = Home::new();
    home.write("only.bas", "END");
    for (target, link) in [(".", "loop"), ("self", "self"), ("only.bas", "same.bas")] {
        std::os::unix::fs::symlink(target, home.path(link)).unwrap();
    }
    let ran = home.run("batch . . --firmware open --seconds 1");
    assert_eq!((ran.status, lines(&ran.stdout).len()), (Some(0), 1), "{ran:#?}");
}

#[test]
fn every_command_has_examples_and_completions() {
    let home = Home::new();
    let others = ["disc list", "disc extract", "disc create", "disc add", "roms list", "roms import"];
    for command in ["demo", "bench", "verify", "batch", "disc", "roms", "completions"].into_iter().chain(others) {
        let help = home.run(&format!("{command} --help")).quiet();
        assert!(help.contains(&format!("Examples:\n  beeblift {command}")), "{help}");
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = home.run(&format!("completions {shell}")).quiet();
        assert!(script.contains("until-prompt") && script.contains("batch"), "{shell}");
    }
}
