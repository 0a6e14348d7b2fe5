//! Control codes in the names of files never reach the terminal.
#![cfg(unix)]

use crate::files::zip;
use crate::support::{Home, PARROT, Ran, blank_disc};

const NAME: &str = "a\x1b[2J\r\n\u{9b}\x7f\u{202e}b";
const SHOWN: &str = "a?[2J?????b";

/// `%` stands for the name.
fn run(home: &Home, arguments: &str) -> Ran {
    home.command("").args(arguments.split(' ').map(|word| word.replace('%', NAME))).output().unwrap().into()
}

#[test]
fn errors_notices_and_tables_show_them_as_question_marks() {
    let home = Home::with_os(PARROT);
    home.write(&format!("{NAME}.ssd"), blank_disc());
    home.write(&format!("{NAME}.hfe"), "nonsense");
    let members = ["1", "2", "3"].map(|number| format!("{NAME}{number}.ssd"));
    home.write("all.zip", zip(&members.each_ref().map(|name| (name.as_str(), &[0; 512][..]))));
    for arguments in [
        "%.uef --headless",
        "%.hfe --headless",
        "%.state --headless",
        "all.zip --headless",
        "--headless --os %",
        "--headless --rom-dir % --model master",
        "--headless --os os --seconds 0 --json %/x",
        "--headless --os os --seconds 0.1 --screenshot %.gif",
        "--headless --json %.ssd",
        "a.ssd %.ssd",
        "bench %.ssd --os os --seconds 0.01 --runs 1",
        "disc list %.hfe",
        "roms import %",
    ] {
        let Ran { stdout, stderr, .. } = run(&home, arguments);
        let said = stdout + &stderr;
        assert!(said.contains(SHOWN) && !said.contains(['\x1b', '\r', '\u{9b}', '\u{202e}']), "{arguments}: {said:?}");
    }
}

#[test]
fn json_escapes_them_and_keeps_the_name() {
    let home = Home::new();
    home.write(&format!("{NAME}.hfe"), "nonsense");
    let ran = run(&home, "batch --firmware open %.hfe");
    assert!(ran.stdout.trim_end().bytes().all(|byte| matches!(byte, b' '..=b'~')), "{ran:?}");
    assert_eq!(ran.json()["path"], format!("{NAME}.hfe"));
}
