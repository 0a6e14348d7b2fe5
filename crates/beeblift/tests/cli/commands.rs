//! `bench`, `verify` and `roms`, and the log.

use crate::support::{Home, PARROT, Ran};

#[test]
fn bench_measures_every_built_in_workload_with_no_roms() {
    let report = Home::new().run("bench --seconds 0.5 --runs 1 --json").json();
    let rows = report["workloads"].as_array().unwrap();
    let names: Vec<_> = rows.iter().map(|row| row["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["demo", "sprites", "multiply", "bytecode", "patching", "interrupts"]);

    for row in rows {
        let figure = |path: &str| row.pointer(path).unwrap().as_f64().unwrap();
        let assert_near = |left: f64, right: f64| assert!((left / right - 1.0).abs() < 1e-4, "{row}");
        assert_near(figure("/jit/mhz"), 1.0 / figure("/jit/host_seconds"));
        assert_near(figure("/jit_warm/mhz"), 1.0 / figure("/jit_warm/host_seconds"));
        assert_near(figure("/interpreter/speed"), 0.5 / figure("/interpreter/host_seconds"));
        assert_near(figure("/jit_over_interpreter"), figure("/jit/mhz") / figure("/interpreter/mhz"));
    }
}

#[test]
fn bench_counts_only_the_cycles_after_a_saved_state() {
    let home = Home::new();
    home.run("demo --headless --seconds 2 --save-state saved.state");
    let cycles = home.run("bench saved.state --seconds 0.5 --runs 1 --json").json()["workloads"][0]["cycles"].as_u64();
    assert_eq!(cycles.unwrap() / 100, 10_000);
}

#[test]
fn bench_runs_media_as_a_plain_run_does() {
    let home = Home::with_os(PARROT);
    home.write("hello.bas", "PRINT");
    let flags = "hello.bas --os os --press Z@0.1+1 --seconds 0.2";
    let table = home.run(&format!("bench {flags} --json report")).quiet();
    assert!(table.starts_with("workload") && table.lines().nth(1).unwrap().starts_with("hello.bas"), "{table}");

    let report: serde_json::Value = serde_json::from_slice(&home.read("report")).unwrap();
    let run = home.run(&format!("{flags} --headless --json -")).json();
    assert_eq!(report["workloads"][0]["state_hash"], run["state_hash"]);
}

#[test]
fn verify_ends_in_the_state_of_a_plain_run() {
    let home = Home::new();
    let flags = "demo --seconds 3 --press SPACE@1 --headless";
    let hash = home.run(&format!("{flags} --json -")).json()["state_hash"].as_str().unwrap().to_owned();
    let verdict = home.run(&format!("verify {flags}")).quiet();
    assert!(verdict.starts_with("no divergence in 3.00 s") && verdict.contains(&hash), "{verdict}");
}

#[test]
fn missing_roms_are_named_with_the_way_to_get_them() {
    let home = Home::new();
    home.write("os.rom", [0; 0x4000]);
    for (command, message) in [
        ("--headless --firmware acorn --rom-dir .", "OS 1.20, BASIC II, DFS 1.20"),
        ("--headless --firmware acorn", "beeblift roms import PATH"),
        ("verify --firmware acorn --rom-dir typo", "typo (which does not exist)"),
        ("roms import .", "holds no known ROM image"),
        ("roms import typo", "cannot read typo"),
    ] {
        home.run(command).assert_refused(1, message);
    }
    let list = home.run("roms list --rom-dir .").quiet();
    assert!(list.lines().any(|line| line.starts_with("OS 1.20") && line.ends_with("missing")), "{list}");
}

#[test]
fn rust_log_goes_to_standard_error() {
    let home = Home::new();
    let mut command = home.command("demo --headless --seconds 0.1");
    let ran = Ran::from(command.env("RUST_LOG", "beeblift=debug").output().unwrap());
    assert!(ran.stdout.is_empty() && ran.stderr.contains("stopped_by=\"time\""), "{ran:?}");
}
