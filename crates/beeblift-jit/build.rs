//! Says whether the host has the baseline tier, and names this build, so that no other uses its cached code.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{env, fs, io};

fn hash_sources(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut paths = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    paths.iter().try_for_each(|path| hash_sources(path, hasher))
}

fn main() -> io::Result<()> {
    println!("cargo::rustc-check-cfg=cfg(baseline)");
    let is_x86_64 = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|architecture| architecture == "x86_64");
    if is_x86_64 && env::var_os("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-cfg=baseline");
    }

    println!("cargo::rerun-if-changed=src");
    let mut hasher = DefaultHasher::new();
    hash_sources(Path::new("src"), &mut hasher)?;
    env::var_os("TARGET").hash(&mut hasher);
    println!("cargo::rustc-env=BEEBLIFT_JIT_SOURCES={:016x}", hasher.finish());
    Ok(())
}
