//! Leaving a headless run, at any moment and by any means, loses no save.

use std::io::{Read, Write};
use std::process::Child;

use beeblift_media::dfs::{Image, Name};

use crate::support::{Home, PARROT, Ran, blank_disc};

const BASIC: &str = "--firmware open --headless --disc a.ssd --writes image";

fn home() -> Home {
    let home = Home::with_os(PARROT);
    home.write("a.ssd", blank_disc());
    home
}

fn file(home: &Home, name: &str) -> Option<Vec<u8>> {
    let side = Image::new("a.ssd", &home.read("a.ssd")).unwrap().side(0).unwrap().unwrap();
    side.catalogue.find(&Name::nearest(name)).map(|entry| side.data(entry).to_vec())
}

/// Gives a line to a child that goes on waiting for more, and reads its output as far as `answer`.
fn converse(child: &mut Child, line: &str, answer: &str) {
    child.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
    let mut seen = Vec::new();
    while !seen.ends_with(answer.as_bytes()) {
        let mut byte = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut byte).unwrap();
        seen.extend(byte);
    }
}

#[test]
fn a_save_is_on_the_hosts_disk_before_the_next_prompt() {
    let home = home();
    let mut child = home.command(BASIC).spawn().unwrap();
    converse(&mut child, "*SAVE ONE 2000 +10\n", "+10\n>");
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(file(&home, "ONE").unwrap().len(), 16);
}

#[test]
fn the_debugger_saves_before_it_waits_too() {
    let home = home();
    let mut command = home.command(&format!("{BASIC} --debug --until-prompt"));
    let mut child = command.args(["--type", "*SAVE ONE 2000 +10\n"]).spawn().unwrap();
    converse(&mut child, "continue\nhelp\n", "ends the run");
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(file(&home, "ONE").unwrap().len(), 16);
}

#[test]
fn a_stop_in_the_middle_of_a_save_leaves_the_whole_file() {
    let home = home();
    let run = |fill: &str, stop: &str| {
        let typed = format!("FOR A%=&2000 TO &6FFF STEP 4:!A%=&{}:NEXT\n*SAVE DATA 2000 7000\n", fill.repeat(4));
        Ran::from(home.command(&format!("{BASIC} {stop} --json -")).args(["--type", &typed]).output().unwrap()).json()
    };
    run("11", "--until-prompt");
    let end = run("11", "--until-prompt")["cycles"].as_u64().unwrap();
    run("22", &format!("--cycles {}", end - 2_000_000));
    assert!(file(&home, "DATA").unwrap() == [0x22; 0x5000]);
}

#[test]
fn a_copy_that_is_stopped_while_it_reads_the_other_drive_is_finished() {
    let home = home();
    let mut source = blank_disc();
    source[0x200..].fill(0x33);
    home.write("b.ssd", &source);
    let mut command = home.command(&format!("{BASIC} --disc1 b.ssd --seconds 11"));
    Ran::from(command.args(["--type", "*ENABLE\n*BACKUP 1 0\n"]).output().unwrap()).quiet();
    assert!(home.read("a.ssd") == source);
}

#[test]
fn a_stop_condition_takes_no_later_operation() {
    let home = home();
    let typed = "*SAVE ONE 2000 +10\n10 PRINT 6*7\n20 *DELETE ONE\nRUN\n";
    let output = home.command(&format!("{BASIC} --until-text 42")).args(["--type", typed]).output().unwrap();
    assert!(output.status.success() && file(&home, "ONE").is_some());
}

#[test]
fn slots_follow_an_image_that_is_written_to() {
    let home = home();
    std::fs::create_dir_all(home.path("beeblift/states/v2")).unwrap();
    home.write("beeblift/states/v2/a-8cf900b8e5acba15-3.state", "slot");
    home.run_with_input(BASIC, "*SAVE ONE 2000 +10\n").quiet();

    let hash = <sha2::Sha256 as sha2::Digest>::digest([b"a.ssd\0", &home.read("a.ssd")[..]].concat());
    let hash: String = hash[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(home.read(&format!("beeblift/states/v2/a-{hash}-3.state")), b"slot");
}

#[cfg(target_os = "linux")]
#[test]
fn a_hangup_ends_the_run_with_its_files_written_unless_it_is_ignored() {
    use rustix::process::{Pid, Signal, kill_process};

    for (disposition, status, stopped_by) in
        [("--default-signal", 130, "interrupt"), ("--ignore-signal", 0, "end-of-input")]
    {
        let home = home();
        let mut command = home.program("env");
        command.args([&format!("{disposition}=HUP"), env!("CARGO_BIN_EXE_beeblift")]);
        let mut child = command.args("--os os --headless --json end".split(' ')).spawn().unwrap();
        converse(&mut child, "", ">");
        (0..2).for_each(|_| kill_process(Pid::from_child(&child), Signal::HUP).unwrap());
        let mut _input = None;
        match status {
            0 => converse(&mut child, "alive\n", "[alive]\n>"),
            _ => _input = child.stdin.take(),
        }
        assert_eq!(child.wait().unwrap().code(), Some(status));
        assert_eq!(serde_json::from_slice::<serde_json::Value>(&home.read("end")).unwrap()["stopped_by"], stopped_by);
    }
}
