//! No output destroys an input, another output, or an old file that it then fails to replace.

use std::fs;

use crate::files::zip;
use crate::support::{Home, PARROT, blank_disc};

const RUN: &str = "--os os --headless --seconds 0.1";
const FLAGS: [&str; 10] = [
    "--transcript",
    "--printer",
    "--screenshot",
    "--wav",
    "--dump-ram",
    "--save-state",
    "--record",
    "--json",
    "--profile",
    "--serial",
];
const OLD: &[u8] = b"from an earlier run";

/// A run with each flag naming a file of its own, which is there already.
fn every_output(home: &Home) -> String {
    FLAGS
        .map(|flag| {
            home.write(&flag[2..], OLD);
            format!("{flag} {}", &flag[2..])
        })
        .join(" ")
}

fn untouched(home: &Home) -> Vec<&'static str> {
    assert!(
        fs::read_dir(home.path(".")).unwrap().all(|entry| entry.unwrap().file_name().as_encoded_bytes()[0] != b'.')
    );
    FLAGS.into_iter().filter(|flag| home.read(&flag[2..]) == OLD).collect()
}

#[test]
fn no_flag_writes_over_an_input_by_any_name() {
    let home = Home::with_os(PARROT);
    let inputs = [("rom", b"paged".to_vec()), ("labels", b"al C:1900 .a\n".to_vec()), ("a.ssd", blank_disc())];
    inputs.iter().for_each(|(name, bytes)| home.write(name, bytes));
    fs::hard_link(home.path("a.ssd"), home.path("link")).unwrap();
    for flag in FLAGS {
        for name in ["./rom", "labels", "os", "link"] {
            let ran = home.run(&format!("{RUN} a.ssd --rom 1:rom --symbols labels {flag} {name}"));
            ran.assert_refused(1, &format!("cannot write {name}: it is also the input"));
        }
    }
    for command in ["bench --os os a.ssd --json", "verify --os os a.ssd --wav", "batch --firmware open a.ssd --html"] {
        home.run(&format!("{command} link")).assert_refused(1, "it is also the input a.ssd");
    }
    assert!(inputs.iter().all(|(name, bytes)| home.read(name) == *bytes));
}

#[test]
fn media_that_took_the_place_of_a_missing_name_are_left_alone() {
    let home = Home::with_os(PARROT);
    home.run(&format!("{RUN} --save-state game.state --record tour")).quiet();
    home.write("game.zip", zip(&[("a.ssd", &blank_disc())]));
    let files = ["game.state", "tour", "game.zip"].map(|name| (name, home.read(name)));
    for (arguments, message) in [
        ("bench --json game.state", "--json would overwrite a saved state"),
        ("bench --json tour", "--json would overwrite a replay"),
        ("demo --headless --seconds 1 --profile game.zip", "--profile would overwrite an archive"),
        ("demo --headless --seconds 1 --save-state tour", "--save-state would overwrite a replay"),
        ("demo --headless --seconds 1 --json new.ssd.gz", "that is a name for an archive"),
    ] {
        home.run(arguments).assert_refused(1, message);
    }
    assert!(files.iter().all(|(name, bytes)| home.read(name) == *bytes));
    home.run("game.state --headless --seconds 0.2 --save-state game.state --record tour --transcript a.txt").quiet();
    assert!(home.read("game.state") != files[0].1);
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_judged_by_where_it_leads() {
    let home = Home::with_os(PARROT);
    home.write("idle.ssd", blank_disc());
    for (link, target) in [("disc", "idle.ssd"), ("latest", "new")] {
        std::os::unix::fs::symlink(target, home.path(link)).unwrap();
    }
    home.run(&format!("{RUN} --wav disc")).assert_refused(1, "--wav would overwrite a disc");
    home.run(&format!("{RUN} --transcript latest --json new")).assert_refused(1, "lead to the same file");
    home.run(&format!("{RUN} --transcript latest --json /dev/null --wav /dev/null")).quiet();
    assert!(home.path("latest").is_symlink() && home.read("new") == b">");
}

#[cfg(unix)]
#[test]
fn a_file_that_the_shell_has_opened_is_added_to() {
    let home = Home::with_os(PARROT);
    home.write("log", "before");
    let log = fs::File::options().append(true).open(home.path("log")).unwrap();
    assert!(home.command(&format!("{RUN} --transcript /dev/stdout")).stdout(log).status().unwrap().success());
    assert_eq!(home.read("log"), b"before>");
}

#[test]
fn a_start_that_is_refused_leaves_every_old_output() {
    let home = Home::with_os(PARROT);
    home.write("long.bas", format!("REM {}\n", "x".repeat(200)).repeat(130));
    let outputs = every_output(&home);
    for (cause, message) in [("--serial-in absent", "cannot read absent"), ("long.bas", "the program takes")] {
        home.run(&format!("{RUN} {outputs} {cause}")).assert_refused(1, message);
        assert_eq!(untouched(&home), FLAGS);
    }
}

#[test]
fn an_output_that_fails_keeps_its_old_file_and_costs_no_other() {
    let home = Home::with_os(PARROT);
    let outputs = every_output(&home);
    home.run(&format!("--os os --headless --cycles 100 {outputs}")).assert_refused(1, "before the first whole frame");
    assert_eq!(untouched(&home), ["--screenshot"]);
}

#[cfg(unix)]
#[test]
fn sound_that_runs_out_of_room_does_not_end_the_run() {
    let home = Home::new();
    home.write("wav", OLD);
    let mut command = home.program("sh");
    command.args(["-c", r#"ulimit -f 400; exec "$0" "$@""#, env!("CARGO_BIN_EXE_beeblift")]);
    let run = "demo --headless --seconds 11 --wav wav --save-state state --json json";
    crate::support::Ran::from(command.args(run.split(' ')).output().unwrap()).assert_refused(1, "cannot write wav");
    let json: serde_json::Value = serde_json::from_slice(&home.read("json")).unwrap();
    assert!(json["seconds"].as_f64().unwrap() >= 11.0 && home.read("wav") == OLD);
    assert_eq!(home.run("state --headless --seconds 11 --json -").json()["state_hash"], json["state_hash"]);
}

#[test]
fn the_disc_tool_spares_what_it_reads() {
    let home = Home::new();
    home.write("data", "text");
    assert_eq!(home.run("disc create A.ssd data --name A.ssd --load 0").status, Some(0));
    let image = home.read("A.ssd");
    home.run("disc extract A.ssd . --force").assert_refused(1, "it is also the input A.ssd");
    fs::hard_link(home.path("data"), home.path("b.ssd")).unwrap();
    let ran = home.run("disc create b.ssd data --load 0 --force");
    ran.assert_refused(1, "it is also the input data");
    assert!(home.read("A.ssd") == image);
}

#[test]
fn flags_that_will_not_do_what_they_seem_to_get_a_warning() {
    let home = Home::with_os(PARROT);
    let warning = |arguments: &str| {
        let ran = home.run(arguments);
        assert_eq!(ran.status, Some(0), "{ran:?}");
        ran.stderr
    };
    assert!(warning(&format!("{RUN} --screenshot x.GIF")).contains("x.GIF will be a PNG file"));
    assert!(home.read("x.GIF").starts_with(b"\x89PNG"));

    warning("--os os --headless --seconds 2 --save-state s");
    assert!(warning("s --headless --seconds 3 --press A@1").contains("--press at 1.00 s does nothing"));
    assert!(warning("s --headless --seconds 3 --press A@1+1.5").contains("--press at 1.00 s is cut short"));
    assert_eq!(warning("s --headless --seconds 3 --press A@2"), "");

    let typing = r"--os os --headless --type one£\ntwo\n --until-text";
    for (awaited, is_echo) in [("ne£", true), (r"two\n", true), ("[one", false), ("two]", false)] {
        assert_eq!(warning(&format!("{typing} {awaited}")).contains("the echo of --type"), is_echo, "{awaited}");
    }
}
