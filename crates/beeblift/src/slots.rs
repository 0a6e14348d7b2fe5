//! Which files hold a program's slots for saved states. They go by its name and its contents, as kept copies do.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::media::{self, Item};
use crate::printable::Shown;
use crate::writes::Policy;
use crate::writes::kept::stem_and_hash;
use crate::writes::replace::ImageFile;
use crate::{folders, tell};

/// The folder's name gives the version of the naming. Version 1 is `states/STEM-SLOT.state`, by the name alone.
const FOLDER: &str = "states/v2";
pub const SLOTS: usize = 5;

/// What a set of slots belongs to.
#[derive(Clone)]
#[cfg_attr(not(feature = "window"), expect(dead_code))]
pub struct Program {
    key: String,
    /// Its file, if writes change that.
    image: Option<PathBuf>,
}

impl Program {
    pub fn of_item(item: &Item, policy: Policy) -> Self {
        let Some(file) = &item.file else {
            return Self { key: stem_and_hash(&item.file_name, &item.bytes), image: None };
        };
        let is_written = policy == Policy::Image && item.kind != beeblift_media::Kind::Listing;
        Self { key: key(file.path(), file.contents()), image: is_written.then(|| file.path().to_owned()) }
    }

    /// A state or a replay is saved over as a game goes on, so it goes by where it is.
    pub fn of_saved(path: &Path) -> Self {
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        Self { key: key(path, real.as_os_str().as_encoded_bytes()), image: None }
    }

    /// BASIC, or a built-in program.
    #[cfg(feature = "window")]
    pub fn named(name: &str) -> Self {
        Self { key: stem_and_hash(name, &[]), image: None }
    }

    /// The file of each slot, under the data folder.
    #[cfg(feature = "window")]
    pub fn slot_files(&self, data: &Path) -> [PathBuf; SLOTS] {
        let present = self.image.as_deref().filter(|path| path.is_file());
        let present = present.and_then(|path| Some(key(path, &media::read(path).ok()?)));
        slot_files(data, present.as_ref().unwrap_or(&self.key))
    }
}

fn key(path: &Path, contents: &[u8]) -> String {
    stem_and_hash(&media::file_name(path), contents)
}

fn slot_files(data: &Path, key: &str) -> [PathBuf; SLOTS] {
    std::array::from_fn(|slot| data.join(FOLDER).join(format!("{key}-{}.state", slot + 1)))
}

/// Has `write` change an image, and moves its slots to its new contents. A game that saves is still the same game.
pub fn carry_over(image: &mut ImageFile, write: impl FnOnce(&mut ImageFile) -> Result<()>) -> Result<()> {
    let data = folders::data().unwrap_or_else(std::env::temp_dir);
    let slots = |image: &ImageFile| slot_files(&data, &key(image.path(), image.contents()));
    let before = slots(image);
    write(image)?;
    for (old, new) in before.iter().zip(&slots(image)).filter(|(old, new)| old.exists() && !new.exists()) {
        if let Err(error) = fs::rename(old, new) {
            tell(format_args!("cannot move {} to follow {}: {error}", old.shown(), image.path().shown()));
        }
    }
    Ok(())
}
