//! The two sets of ROMs.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use beeblift_machine::KnownRom;

/// An operating system and the ROMs that go with it.
pub struct Images {
    pub name: &'static str,
    pub os: Vec<u8>,
    pub basic: Vec<u8>,
    pub dfs: Vec<u8>,
}

/// Read as the tests run, so that a change to a ROM needs only `make`.
pub static OPEN: LazyLock<Images> = LazyLock::new(|| {
    let image = |name: &str, acorn: fn(&Images) -> &Vec<u8>| match env::var("BEEBLIFT_TEST_BORROW") {
        // Taking some ROMs from Acorn's set shows which one is at fault.
        Ok(names) if names.contains(name) => acorn(ACORN.as_ref().expect("borrowing needs Acorn's ROMs")).clone(),
        _ => fs::read(format!("../roms/images/{name}.rom")).unwrap(),
    };
    Images {
        name: "open",
        os: image("os", |set| &set.os),
        basic: image("basic", |set| &set.basic),
        dfs: image("dfs", |set| &set.dfs),
    }
});

/// `None` only if nobody asked for them: a folder that lacks one fails every test.
pub static ACORN: LazyLock<Option<Images>> = LazyLock::new(|| {
    let folder = PathBuf::from(env::var_os("BEEBLIFT_ROM_DIR").filter(|folder| !folder.is_empty())?);
    let image = |rom: KnownRom| {
        find(&folder, rom)
            .unwrap_or_else(|| panic!("BEEBLIFT_ROM_DIR is {}, which lacks {}", folder.display(), rom.name))
    };
    Some(Images {
        name: "Acorn",
        os: image(KnownRom::OS_1_20),
        basic: image(KnownRom::BASIC_2),
        dfs: image(KnownRom::DFS_1_20),
    })
});

fn find(path: &Path, rom: KnownRom) -> Option<Vec<u8>> {
    if path.is_dir() {
        return fs::read_dir(path).ok()?.flatten().find_map(|entry| find(&entry.path(), rom));
    }
    let has_size = path.metadata().ok()?.len() == rom.size as u64;
    has_size.then(|| fs::read(path).ok()).flatten().filter(|image| KnownRom::identify(image) == Some(rom))
}
