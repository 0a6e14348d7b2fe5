//! Copies of media with the user's writes, away from the originals.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use sha2::{Digest, Sha256};

use super::replace::ImageFile;
use crate::folders;
use crate::media::Item;
use crate::printable::Shown;

/// The folder's name gives the version of the naming. Later releases must go on finding these copies.
const KEPT: &str = "kept/v1";
const RESCUED: &str = "rescued";
/// A copy moves to one of these when its own format cannot hold what was written.
const ROOMIER_FORMATS: [&str; 2] = ["hfe", "uef"];
/// In characters, of up to four bytes each: with the hash, still a legal name.
const LONGEST_STEM: usize = 50;

/// The file for an item's kept copy, and that copy if there is one.
pub fn find(item: &Item) -> Result<(ImageFile, Option<Item>)> {
    let folder = folders::data().unwrap_or_else(std::env::temp_dir).join(KEPT);
    let path = folder.join(name_of_copy(&item.file_name, &item.bytes));
    let mut candidates = ROOMIER_FORMATS.iter().map(|extension| path.with_extension(extension)).chain([path.clone()]);
    let Some(found) = candidates.find(|path| path.is_file()) else { return Ok((ImageFile::absent(&path), None)) };
    let (file, bytes) = ImageFile::read(&found)?;
    Ok((file.clone(), Some(Item::of_file(file, item.kind, bytes))))
}

/// Writes a kept copy, changing its extension if one is given.
pub fn save(file: &mut ImageFile, bytes: &[u8], extension: Option<&str>) -> Result<()> {
    if let Some(path) = extension.map(|extension| file.path().with_extension(extension))
        && path != file.path()
    {
        *file = ImageFile::absent(&path);
    }
    make_folder_of(file.path())?;
    file.replace(bytes)
}

/// Writes a new file in the first place that takes it: the data folder, the working folder or the temporary one.
pub fn rescue(file_name: &str, extension: Option<&str>, bytes: &[u8]) -> Result<ImageFile> {
    let (stem, own_extension) = split(file_name);
    let extension = extension.unwrap_or(&own_extension);
    let places =
        [folders::data().map(|data| data.join(RESCUED)), std::env::current_dir().ok(), Some(std::env::temp_dir())];
    let mut outcome = Err(anyhow!("there is no folder to write in"));
    for folder in places.into_iter().flatten() {
        // The process's number keeps two emulators from choosing one name.
        let name = |count: u32| folder.join(format!("{stem}-rescued-{}-{count}.{extension}", std::process::id()));
        let Some(path) = (1..u32::MAX).map(name).find(|path| !path.exists()) else { continue };
        let mut file = ImageFile::absent(&path);
        outcome = make_folder_of(&path).and_then(|()| file.replace(bytes)).map(|()| file);
        if outcome.is_ok() {
            break;
        }
    }
    outcome
}

pub fn make_folder_of(path: &Path) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all).with_context(|| format!("cannot write {}", path.shown()))
}

/// The contents count, so that a rebuilt disc starts afresh, and the name, so that blank discs stay apart.
/// The folder does not, so that saved games follow a file that is moved.
fn name_of_copy(file_name: &str, original: &[u8]) -> PathBuf {
    format!("{}.{}", stem_and_hash(file_name, original), split(file_name).1).into()
}

/// `STEM-HASH`, which tells apart files that have one name.
pub fn stem_and_hash(file_name: &str, contents: &[u8]) -> String {
    let digest = Sha256::new().chain_update(file_name).chain_update([0]).chain_update(contents).finalize();
    let hash: String = digest.iter().take(8).map(|byte| format!("{byte:02x}")).collect();
    format!("{}-{hash}", split(file_name).0)
}

/// A stem and a lower-case extension that are harmless on any host.
fn split(file_name: &str) -> (String, String) {
    let (stem, extension) = file_name.rsplit_once('.').unwrap_or((file_name, ""));
    let harmless = |text: &str| -> String {
        text.chars().take(LONGEST_STEM).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect()
    };
    (harmless(stem), harmless(extension).to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_names_stay_as_they_are() {
        assert_eq!(name_of_copy("Élite v1.1.SSD", b"abc"), Path::new("Élite_v1_1-927b575f6858905b.ssd"));
        assert_eq!(split("..\\..\\a\x1b.ssd"), ("______a_".to_owned(), "ssd".to_owned()));
    }
}
