//! The cache of compiled code, and the switches of the JIT.

use crate::support::Home;

const RUN: &str = "demo --headless --seconds 20 --json -";

fn files(home: &Home) -> usize {
    std::fs::read_dir(home.path("beeblift"))
        .into_iter()
        .flatten()
        .flatten()
        .filter(|file| file.file_name().to_string_lossy().starts_with("code-"))
        .count()
}

#[test]
fn the_cache_is_kept_unless_it_is_turned_off_and_changes_no_result() {
    let home = Home::new();
    let expected = home.run(&format!("{RUN} --interpreter")).json()["state_hash"].clone();
    assert_eq!((&home.run(&format!("{RUN} --no-cache")).json()["state_hash"], files(&home)), (&expected, 0));
    for _ in 0..3 {
        assert_eq!((&home.run(RUN).json()["state_hash"], files(&home)), (&expected, 2));
    }
}

#[test]
fn optimisations_are_turned_off_by_name() {
    let home = Home::new();
    let report = home.run(&format!("{RUN} --jit-without regions,idle-loops")).json();
    assert_eq!([&report["jit"]["compiles"], &report["jit"]["skipped_cycles"]], [0, 0]);
    assert_eq!(report["state_hash"], home.run(RUN).json()["state_hash"]);
    home.run(&format!("{RUN} --jit-without speed")).assert_refused(2, "if-conversion");
}
