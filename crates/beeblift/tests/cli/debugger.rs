//! `--debug` and `--symbols`.

use crate::support::Home;

#[test]
fn a_script_breaks_at_a_label_and_finds_who_wrote() {
    let home = Home::new();
    home.write("labels", "[{'oswrch':65518L}]\n");
    let script = "type ?&70=42:A%=126:CALL &FFEE\nb oswrch if a==7E\nc\nm 70 1\nwho 70\nnonsense\nq\np 1234\n";
    let ran = home.run_with_input("--debug --firmware open --symbols labels --seconds 20", script);
    for expected in ["Breakpoint 1 at &FFEE (oswrch)\nPC=FFEE A=7E", "0070  2A", "wrote &2A to &0070 at cycle"] {
        assert!(ran.stdout.contains(expected), "{ran:#?}");
    }
    assert!(!ran.stdout.contains("&1234"), "{ran:#?}");
    assert_eq!((ran.status, &*ran.stderr), (Some(1), "beeblift: there is no command `nonsense`; `help` lists them\n"));
}

#[test]
fn a_debugged_run_ends_in_the_same_state() {
    let home = Home::new();
    let plain = home.run("demo --headless --seconds 0.5 --json -").json();
    let debugged = home.run_with_input("demo --debug --seconds 0.5 --json -", "s 99\nw FE00\nc\nn\nchips\ndel 1\nc\n");
    assert!(debugged.stdout.contains("Watchpoint 1: ST"), "{debugged:#?}");
    assert_eq!(debugged.json()["state_hash"], plain["state_hash"]);
    assert_eq!(debugged.status, Some(0));
}

#[test]
fn a_file_with_no_labels_is_refused() {
    let home = Home::new();
    home.write("labels", "al 12G4 .start");
    home.run("demo --debug --symbols labels").assert_refused(1, "labels: line 1: cannot read the label");
}

#[test]
fn a_paced_script_can_reverse() {
    let ran = Home::new().run_with_input("demo --debug", "advance 9000\nwatch 0 512\nreverse\n");
    assert!(ran.status == Some(0) && ran.stdout.contains("Watchpoint 1: "), "{ran:#?}");
}
