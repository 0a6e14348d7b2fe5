//! Acorn's ROMs: finding them, and the `roms` command.

mod archive;
mod search;

use std::fmt::{self, Write as _};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, anyhow, ensure};
use beeblift_machine::{Extras, Firmware, KnownRom, Model};

use self::search::Search;
use crate::fitting::Fitting;
use crate::outputs::print;
use crate::printable::Shown;
use crate::writes::replace;
use crate::{Status, folders, tell};

const BRING_YOUR_OWN: &str = "They are in copyright, so bring your own: run `beeblift roms import PATH` on a folder, zip or tgz that\n\
                              holds them (under any names), or give --rom-dir DIR.";

/// What a search for a machine's ROMs did not find.
pub struct Missing {
    roms: Vec<KnownRom>,
    places: Vec<PathBuf>,
    /// Whether the user has given a folder or some of the ROMs, and so expects them to be used.
    pub is_surprising: bool,
}

impl fmt::Display for Missing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let shown = |place: &PathBuf| {
            format!("{}{}", place.shown(), if place.exists() { "" } else { " (which does not exist)" })
        };
        let places: Vec<String> = self.places.iter().map(shown).collect();
        write!(formatter, "these were not found: {}. Looked in {}", names(&self.roms), places.join(" and "))
    }
}

impl Missing {
    /// For a user who can have no others, or will not.
    pub fn into_error(self, fitting: Fitting) -> Error {
        let other_way = if fitting.runs_open_firmware() { " `--firmware open` uses the built-in ones." } else { "" };
        anyhow!("Acorn's ROMs are needed for a {}, and {self}.\n{BRING_YOUR_OWN}{other_way}", fitting.describe())
    }
}

fn names(roms: &[KnownRom]) -> String {
    roms.iter().map(|rom| rom.name).collect::<Vec<_>>().join(", ")
}

/// Acorn's ROMs for a machine.
pub fn find_firmware(fitting: Fitting, adfs: bool, rom_dir: Option<&Path>) -> Result<Firmware, Missing> {
    let mut search = Search::of(places(rom_dir));
    Firmware::acorn(fitting.model, Extras { adfs, second_processor: fitting.tube }, |rom| search.image(rom)).map_err(
        |roms| Missing {
            roms,
            places: places(rom_dir),
            is_surprising: rom_dir.is_some_and(|path| path != "") || !search.found().is_empty(),
        },
    )
}

/// The second processor's ROM alone.
pub fn second_processor(rom_dir: Option<&Path>) -> Result<Vec<u8>> {
    finder(rom_dir)(&KnownRom::TUBE_6502).ok_or_else(|| {
        let missing = Missing { roms: vec![KnownRom::TUBE_6502], places: places(rom_dir), is_surprising: true };
        anyhow!("--tube needs Acorn's ROMs, and {missing}.\n{BRING_YOUR_OWN}")
    })
}

/// Gives the image of each known ROM that it is asked for.
pub fn finder(rom_dir: Option<&Path>) -> impl FnMut(&KnownRom) -> Option<Vec<u8>> + use<> {
    let mut search = Search::of(places(rom_dir));
    move |rom| search.image(rom)
}

pub fn list(rom_dir: Option<&Path>) -> Result<Status> {
    let mut search = Search::of(places(rom_dir));
    let width = KnownRom::ALL.iter().map(|rom| rom.name.len()).max().unwrap_or(0);
    let mut table = format!("{:width$} {:>7}  {:64}  found at\n", "ROM", "size", "SHA-256");
    for rom in KnownRom::ALL {
        let place = search.seek(rom).map_or("missing".into(), |found| found.path.to_string_lossy());
        writeln!(table, "{:width$} {:3} KiB  {}  {place}", rom.name, rom.size / 1024, rom.sha256)?;
    }
    table.push('\n');
    for &model in Model::ALL.iter() {
        let verdict = match Firmware::acorn(model, Extras::default(), |rom| search.image(rom)) {
            Ok(_) => "complete".to_owned(),
            Err(missing) => format!("needs {}", names(&missing)),
        };
        writeln!(table, "--model {:7} {verdict}", model.name())?;
    }
    print(table)?;
    Ok(Status::Done)
}

pub fn import(path: &Path) -> Result<Status> {
    let store = store().context("there is no home folder to keep ROMs in; use --rom-dir")?;
    let mut search = Search::of(Vec::new());
    archive::look_in(path, &mut search).with_context(|| format!("cannot read {}", path.shown()))?;
    ensure!(
        !search.found().is_empty(),
        "{} holds no known ROM image; `beeblift roms list` shows their hashes",
        path.shown()
    );

    for found in search.found().iter().filter(|found| !found.is_part) {
        let target = store.join(found.rom.file_name);
        fs::create_dir_all(&store).with_context(|| format!("cannot make {}", store.shown()))?;
        replace::create(&target, &found.image, true)?;
        print(format!("imported {} as {}\n", found.rom.name, target.shown()))?;
    }
    if let Err(missing) = find_firmware(Fitting::default(), false, None) {
        tell(format_args!("a Model B still needs {}", names(&missing.roms)));
    }
    Ok(Status::Done)
}

/// Where imported ROMs are kept.
fn store() -> Option<PathBuf> {
    Some(folders::data()?.join("roms"))
}

fn places(rom_dir: Option<&Path>) -> Vec<PathBuf> {
    store().into_iter().chain(rom_dir.filter(|path| *path != "").map(Path::to_owned)).collect()
}
