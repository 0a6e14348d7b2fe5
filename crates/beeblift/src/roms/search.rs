//! Recognises ROM images by hash. Every start pays for this, so only files of a known size are read.

use std::collections::{HashSet, VecDeque};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use beeblift_machine::{KnownRom, ROM_SIZE};

use super::archive::Viewer;
use crate::printable::Shown;

pub struct Found {
    pub rom: KnownRom,
    pub path: PathBuf,
    pub image: Vec<u8>,
    /// Whether it lies inside another that was found.
    pub is_part: bool,
}

/// Gathers every known image that it meets, and goes no further than it must to find what it is asked for.
pub struct Search {
    /// The folders that are left, the next one last.
    places: Vec<Files>,
    found: Vec<Found>,
}

impl Search {
    pub fn of(places: Vec<PathBuf>) -> Self {
        Self { places: places.iter().rev().map(|place| Files::under(place)).collect(), found: Vec::new() }
    }

    pub fn found(&self) -> &[Found] {
        &self.found
    }

    fn get(&self, rom: &KnownRom) -> Option<&Found> {
        self.found.iter().find(|found| found.rom == *rom)
    }

    /// Looks at plain files, passing over what cannot be read.
    pub fn seek(&mut self, rom: &KnownRom) -> Option<&Found> {
        while self.get(rom).is_none() {
            let Some((path, size)) = self.places.last_mut()?.next() else {
                self.places.pop();
                continue;
            };
            if self.wants(size)
                && let Err(error) = File::open(&path).and_then(|mut file| self.view(&path, size, &mut file))
            {
                tracing::debug!(path = %path.shown(), %error, "passed over");
            }
        }
        self.get(rom)
    }

    pub fn image(&mut self, rom: &KnownRom) -> Option<Vec<u8>> {
        self.seek(rom).map(|found| found.image.clone())
    }

    fn add(&mut self, rom: KnownRom, path: &Path, image: &[u8], is_part: bool) {
        if self.get(&rom).is_none() {
            tracing::debug!(rom = rom.name, path = %path.shown(), "found");
            self.found.push(Found { rom, path: path.to_owned(), image: image.to_vec(), is_part });
        }
    }
}

impl Viewer for Search {
    fn wants(&self, size: u64) -> bool {
        KnownRom::ALL.iter().any(|rom| rom.size as u64 == size && self.get(rom).is_none())
    }

    fn view(&mut self, path: &Path, size: u64, file: &mut dyn Read) -> io::Result<()> {
        if !self.wants(size) {
            return Ok(());
        }
        let mut image = Vec::with_capacity(size as usize);
        file.take(size).read_to_end(&mut image)?;
        if let Some(rom) = KnownRom::identify(&image) {
            self.add(rom, path, &image, false);
            rom.parts().iter().zip(image.chunks(ROM_SIZE)).for_each(|(&part, image)| self.add(part, path, image, true));
        }
        Ok(())
    }
}

/// The files under a path and their sizes, shallowest first, since ROMs are seldom deep. Links are followed.
pub struct Files {
    queue: VecDeque<PathBuf>,
    /// Guards against loops of links.
    entered: HashSet<PathBuf>,
}

impl Files {
    pub fn under(path: &Path) -> Self {
        Self { queue: VecDeque::from([path.to_owned()]), entered: HashSet::new() }
    }
}

impl Iterator for Files {
    type Item = (PathBuf, u64);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let path = self.queue.pop_front()?;
            let Ok(metadata) = fs::metadata(&path) else { continue };
            if metadata.is_file() {
                return Some((path, metadata.len()));
            }
            if metadata.is_dir() && fs::canonicalize(&path).is_ok_and(|real| self.entered.insert(real)) {
                let mut entries: Vec<_> =
                    fs::read_dir(&path).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
                entries.sort();
                self.queue.extend(entries);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_come_shallowest_first_and_once_despite_a_loop() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        fs::create_dir_all(root.join("a/b")).unwrap();
        for (name, contents) in [("a/b/deep", "333"), ("a/middle", "22"), ("top", "1")] {
            fs::write(root.join(name), contents).unwrap();
        }
        #[cfg(unix)]
        std::os::unix::fs::symlink(root, root.join("a/loop")).unwrap();

        let expected = [("top", 1), ("a/middle", 2), ("a/b/deep", 3)].map(|(name, size)| (root.join(name), size));
        assert_eq!(Files::under(root).collect::<Vec<_>>(), expected);
    }
}
