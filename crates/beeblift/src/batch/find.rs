//! From paths to images.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use beeblift_media::Kind;
use beeblift_media::archive::{self, Member};
use walkdir::{DirEntry, WalkDir};

use super::catch_panic;
use crate::media;

const ARCHIVE_EXTENSIONS: [&str; 2] = ["zip", "gz"];

/// What a search gave.
#[derive(Default)]
pub struct Found {
    pub files: Vec<File>,
    /// How many files in folders are not media by their names.
    pub others: usize,
}

/// A file to try, or a path that could not be looked at.
pub struct File {
    path: PathBuf,
    fault: Option<String>,
}

/// One disc, tape or listing, or the reason that a file gave none.
pub struct Image {
    pub path: String,
    /// Its name inside an archive.
    pub member: Option<String>,
    pub contents: Result<Member>,
}

fn is_media(path: &Path) -> bool {
    let has_extension = |known: &&str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known));
    Kind::of(&media::file_name(path)).is_some() || ARCHIVE_EXTENSIONS.iter().any(has_extension)
}

/// Follows links, but visits each folder and file only once, however many links lead to it.
pub fn search(paths: &[PathBuf]) -> Found {
    let (mut found, mut seen) = (Found::default(), HashSet::new());
    for root in paths {
        let is_new = |entry: &DirEntry| entry.path().canonicalize().map_or(true, |real| seen.insert(real));
        for entry in WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_new) {
            let (path, fault) = match entry {
                Ok(entry) if entry.file_type().is_dir() => continue,
                // Reading a pipe or a device might never end.
                Ok(entry) if !entry.file_type().is_file() => (entry.into_path(), Some("not a plain file".to_owned())),
                Ok(entry) => (entry.into_path(), None),
                Err(error) => match error.io_error() {
                    Some(cause) => (error.path().unwrap_or(root).to_owned(), Some(format!("cannot be read: {cause}"))),
                    // A link to a folder that is already being searched.
                    None => continue,
                },
            };
            if &path == root || is_media(&path) || path.is_dir() {
                found.files.push(File { path, fault });
            } else {
                found.others += 1;
            }
        }
    }
    found
}

impl File {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// At least one.
    pub fn images(&self) -> Vec<Image> {
        let image = |member, contents| Image { path: self.path.display().to_string(), member, contents };
        match catch_panic(|| self.unpack()) {
            Ok((is_archive, members)) => {
                members.into_iter().map(|member| image(is_archive.then(|| member.name.clone()), Ok(member))).collect()
            }
            Err(error) => vec![image(None, Err(error))],
        }
    }

    fn unpack(&self) -> Result<(bool, Vec<Member>)> {
        if let Some(fault) = &self.fault {
            bail!("{fault}");
        }
        let (name, bytes) = (media::file_name(&self.path), media::read(&self.path)?);
        // Gzip is part of the UEF format.
        let is_archive = archive::is_packed(&bytes) && Kind::of(&name) != Some(Kind::Tape);
        Ok((is_archive, archive::unpack(&name, bytes)?))
    }
}
