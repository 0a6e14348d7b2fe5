//! Code that is kept between machines and between processes, and what can go wrong with its files.

use std::fs;
use std::path::{Path, PathBuf};

use beeblift_6502::Variant;
use beeblift_jit::CodeCache;

use crate::rig::{ORIGIN, Pair, Ram, assemble, forced};

/// Two loops in turn, of which the first patches itself and the second adds `step`.
fn program(step: u8) -> String {
    format!(
        "first: INX; STX patch+1; patch: ADC #0; STA &4000,X; CPX #0; BNE first; JMP (next); next: .word second
        second: LDA &70; ADC #{step}; STA &70; STA &FE07; INY; BNE second; JMP (back); back: .word first"
    )
}

/// Compares the engines, and returns how many regions were compiled and how many came from the cache.
fn run_on(variant: Variant, cache: &CodeCache, source: &str) -> (u64, u64) {
    let mut settings = forced(4).without(beeblift_jit::Optimisations::JUMP_PREDICTION);
    settings.tuning.cache = Some(cache.clone());
    let mut pair = Pair::new(variant, Ram::Plain, settings);
    pair.load(ORIGIN.into(), &assemble(ORIGIN, source));
    for slice in 0..20 {
        pair.run(5000 + slice);
    }
    (pair.statistics().compiles, pair.tiers().cached_regions)
}

/// As a new process would.
fn run_in(folder: &Path, step: u8) -> (u64, u64) {
    run_on(Variant::Nmos, &CodeCache::in_folder(folder), &program(step))
}

fn file(folder: &Path, extension: &str) -> PathBuf {
    let mut paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.find(|path| path.extension().is_some_and(|it| it == extension)).unwrap()
}

/// A folder that has been filled, and how many regions are found in it.
fn filled() -> (tempfile::TempDir, u64) {
    let folder = tempfile::tempdir().unwrap();
    let (compiled, cached) = run_in(folder.path(), 1);
    assert!(compiled >= 2 && cached == 0);
    let (compiled, cached) = run_in(folder.path(), 1);
    assert!(compiled == 0 && cached >= 2, "{compiled} {cached}");
    (folder, cached)
}

#[test]
fn machines_share_code_only_if_they_are_alike() {
    let cache = CodeCache::in_memory();
    assert_eq!(run_on(Variant::Nmos, &cache, &program(1)).1, 0);
    assert_eq!(run_on(Variant::Nmos, &cache, &program(1)).0, 0);
    assert_eq!(run_on(Variant::Cmos, &cache, &program(1)).1, 0);
}

#[test]
fn a_rebuilt_program_finds_what_has_not_changed() {
    let (folder, all) = filled();
    let (compiled, cached) = run_in(folder.path(), 2);
    assert!(compiled > 0 && (1..all).contains(&cached), "{compiled} {cached}");
    assert_eq!(run_in(folder.path(), 1), (0, all));
}

#[test]
fn a_cache_that_is_cut_short_costs_only_time_and_is_mended() {
    for (extension, length) in [("regions", 0), ("regions", 100), ("index", 0), ("index", 29)] {
        let (folder, _) = filled();
        fs::File::options().write(true).open(file(folder.path(), extension)).unwrap().set_len(length).unwrap();
        assert!(run_in(folder.path(), 1).0 > 0);
        assert_eq!(run_in(folder.path(), 1).0, 0);
    }
}

#[test]
fn a_flipped_bit_anywhere_costs_only_time() {
    let (folder, all) = filled();
    let paths = ["regions", "index"].map(|extension| file(folder.path(), extension));
    let good = paths.each_ref().map(|path| fs::read(path).unwrap());
    for (damaged, stride) in [(0, 61), (1, 7)] {
        for at in (0..good[damaged].len()).step_by(stride) {
            let mut contents = good.clone();
            contents[damaged][at] ^= 1 << (at % 8);
            paths.iter().zip(contents).for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
            let (_, cached) = run_in(folder.path(), 1);
            assert!(damaged == 1 || cached < all, "the region with byte {at} was used");
        }
    }
}

#[cfg(unix)]
#[test]
fn another_builds_files_are_not_used_even_under_this_builds_names() {
    // A copy of this program is another build, as far as the cache can tell.
    let theirs = tempfile::tempdir().unwrap();
    let copy = theirs.path().join("copy");
    // If we wrote it ourselves, another test's child could inherit it open, and then it could not be run.
    assert!(
        std::process::Command::new("cp").arg(std::env::current_exe().unwrap()).arg(&copy).status().unwrap().success()
    );
    assert!(writer(&copy, theirs.path(), 1).wait().unwrap().success());
    let (ours, _) = filled();
    for extension in ["regions", "index"] {
        let [from, to] = [&theirs, &ours].map(|folder| file(folder.path(), extension));
        assert_ne!(from.file_name(), to.file_name());
        fs::copy(from, to).unwrap();
    }
    assert_eq!(run_in(theirs.path(), 1).1, 0);
    assert_eq!(run_in(ours.path(), 1).1, 0);
}

const WRITER: &str = "cache::a_second_process_finds_what_the_first_compiled";

/// Runs that test in another process, on a folder and a program of our choosing.
fn writer(program: &Path, folder: &Path, step: u8) -> std::process::Child {
    let mut command = std::process::Command::new(program);
    command.args(["--exact", WRITER]).env("CACHE_FOLDER", folder).env("CACHE_STEP", step.to_string());
    command.stdout(std::process::Stdio::null()).spawn().unwrap()
}

#[test]
fn a_second_process_finds_what_the_first_compiled() {
    let own = tempfile::tempdir().unwrap();
    let folder = std::env::var_os("CACHE_FOLDER").map_or(own.path().to_owned(), PathBuf::from);
    let step = std::env::var("CACHE_STEP").map_or(1, |step| step.parse().unwrap());
    assert!(run_in(&folder, step).0 > 0);
    assert_eq!(run_in(&folder, step).0, 0);
}

#[test]
fn eight_processes_can_write_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let program = std::env::current_exe().unwrap();
    let writers: Vec<_> = (1..=8).map(|step| writer(&program, folder.path(), step)).collect();
    for mut writer in writers {
        assert!(writer.wait().unwrap().success());
    }
    for step in 1..=8 {
        assert_eq!(run_in(folder.path(), step).0, 0, "program {step}");
    }
}

#[test]
fn a_folder_that_cannot_be_written_costs_only_time() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for _ in 0..2 {
        assert_eq!(run_in(&file.path().join("under a file"), 1).1, 0);
    }
}

#[test]
fn a_full_cache_starts_afresh_and_other_builds_make_room() {
    let (folder, _) = filled();
    let stale = folder.path().join("code-1-0000000000000000.regions");
    for path in [file(folder.path(), "regions"), stale.clone()] {
        fs::File::options().append(true).create(true).open(path).unwrap().set_len(64 << 20).unwrap();
    }
    run_in(folder.path(), 2);
    assert!(!stale.exists() && fs::metadata(file(folder.path(), "regions")).unwrap().len() < 1 << 20);
}

#[cfg(unix)]
#[test]
fn files_are_private_and_are_not_used_if_others_could_write_them() {
    use std::os::unix::fs::PermissionsExt;
    let (folder, _) = filled();
    let regions = file(folder.path(), "regions");
    assert_eq!(fs::metadata(&regions).unwrap().permissions().mode() & 0o777, 0o600);
    fs::set_permissions(regions, fs::Permissions::from_mode(0o666)).unwrap();
    assert_eq!(run_in(folder.path(), 1).1, 0);
}
