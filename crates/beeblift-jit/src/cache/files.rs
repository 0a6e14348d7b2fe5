//! The cache on disk: for each build, a file of regions and an index, both only ever added to or emptied.
//!
//! Writers take turns by locking the index. Readers take no lock, since each region has a checksum.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::hash::{Hash, Hasher};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use beeblift_6502::{CMOS, Core, NMOS, layout};
use bytemuck::{Pod, Zeroable};
use twox_hash::XxHash3_64;

use super::{CachedRegion, Hint, Key};
use crate::compiler::Target;
use crate::translator::Wait;

/// Every file's name starts with this, which holds the version of the format.
const PREFIX: &str = "code-1-";
/// At either of these, a build's files are emptied. Other builds' files are removed to keep the folder under the first.
const MAX_BYTES: u64 = 64 << 20;
const MAX_INDEX_ENTRIES: usize = 1 << 15;
const MAX_REGION_BYTES: u32 = 1 << 20;
/// How long to wait for another writer.
const LOCK_TRIES: u32 = 500;
const LOCK_PAUSE: Duration = Duration::from_millis(2);

/// A hash of all that the form of compiled code depends on, or `None` where there can be no such code.
pub fn build_id() -> Option<u64> {
    static ID: LazyLock<Option<u64>> = LazyLock::new(|| {
        let mut hasher = XxHash3_64::new();
        let program = std::env::current_exe().and_then(fs::metadata).ok();
        program.map(|program| (program.len(), program.modified().ok())).hash(&mut hasher);
        // In a library, that program may be another's.
        (env!("BEEBLIFT_JIT_SOURCES"), Target::host().ok()?.describe(), NMOS, CMOS).hash(&mut hasher);
        (size_of::<Core>(), layout::ALL).hash(&mut hasher);
        Some(hasher.finish())
    });
    *ID
}

/// Where a region is in its file.
#[derive(Clone, Copy)]
pub struct Extent {
    offset: u32,
    length: u32,
}

/// The place of a region, or if its length is 0, a hint. Later entries outrank earlier ones.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct IndexEntry {
    pub key: Key,
    offset: u32,
    length: u32,
    heat: u32,
    wait: [u16; 2],
}

impl IndexEntry {
    pub fn for_hint(key: Key, Hint { heat, wait }: Hint) -> Self {
        Self { key, heat, wait: [wait.period, wait.arrivals], ..Self::zeroed() }
    }

    pub fn extent(&self) -> Option<Extent> {
        (self.length != 0).then_some(Extent { offset: self.offset, length: self.length })
    }

    pub fn hint(&self) -> Hint {
        Hint { heat: self.heat, wait: Wait { period: self.wait[0], arrivals: self.wait[1] } }
    }
}

pub struct Files {
    folder: PathBuf,
    stem: String,
    regions: Option<File>,
}

impl Files {
    pub fn new(folder: PathBuf) -> Option<Self> {
        Some(Self { folder, stem: format!("{PREFIX}{:016x}", build_id()?), regions: None })
    }

    fn open(&self, extension: &str, write: bool) -> io::Result<File> {
        let path = self.folder.join(&self.stem).with_extension(extension);
        // Opening a pipe would wait for ever.
        if fs::symlink_metadata(&path).is_ok_and(|metadata| !metadata.is_file()) {
            return Err(io::Error::other("it is not a plain file"));
        }
        let mut options = File::options();
        options.read(true).write(write).create(write);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = options.open(path)?;
        if !is_private(&file.metadata()?) {
            return Err(io::Error::other("another user could have written it"));
        }
        Ok(file)
    }

    /// Empty if there is any trouble.
    pub fn read_index(&mut self) -> Vec<IndexEntry> {
        let mut read = || -> io::Result<Vec<IndexEntry>> {
            let mut index = self.open("index", false)?;
            self.regions = Some(self.open("regions", false)?);
            let count = (index.metadata()?.len() as usize / size_of::<IndexEntry>()).min(MAX_INDEX_ENTRIES);
            let mut entries = bytemuck::zeroed_vec(count);
            index.read_exact(bytemuck::cast_slice_mut(&mut entries))?;
            Ok(entries)
        };
        read().inspect_err(|error| tracing::debug!("no cache of compiled code: {error}")).unwrap_or_default()
    }

    pub fn read(&mut self, Extent { offset, length }: Extent) -> Option<Vec<u8>> {
        let file = self.regions.as_mut().filter(|_| length <= MAX_REGION_BYTES)?;
        let mut bytes = vec![0; length as usize];
        file.seek(SeekFrom::Start(offset.into())).and_then(|_| file.read_exact(&mut bytes)).ok()?;
        Some(bytes)
    }

    pub fn append(&mut self, regions: &[&CachedRegion], mut hints: Vec<IndexEntry>) -> io::Result<()> {
        if regions.is_empty() && hints.is_empty() {
            return Ok(());
        }
        let mut folder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
        folder.recursive(true).create(&self.folder)?;
        let mut index = self.open("index", true)?;
        lock(&index)?;
        let mut file = self.open("regions", true)?;

        let regions = &regions[..regions.len().min(MAX_INDEX_ENTRIES / 2)];
        hints.sort_unstable_by_key(|entry| (entry.wait == [0, 0], std::cmp::Reverse(entry.heat)));
        hints.truncate(MAX_INDEX_ENTRIES / 4);
        let size: usize = regions.iter().map(|region| region.size()).sum();
        // An index that was cut short may end in part of an entry.
        let mut count = index.metadata()?.len() as usize / size_of::<IndexEntry>();
        let mut end = file.metadata()?.len();
        if count + regions.len() + hints.len() > MAX_INDEX_ENTRIES || end + size as u64 > MAX_BYTES {
            index.set_len(0)?;
            file.set_len(0)?;
            (count, end) = (0, 0);
        }
        self.evict_other_builds(MAX_BYTES.saturating_sub(end + size as u64))?;

        let mut bytes = Vec::with_capacity(size);
        let mut entries = hints;
        for region in regions {
            let offset = (end + bytes.len() as u64) as u32;
            entries.push(IndexEntry { key: region.key, offset, length: region.size() as u32, ..IndexEntry::zeroed() });
            region.encode(&mut bytes);
        }
        file.seek(SeekFrom::Start(end))?;
        file.write_all(&bytes)?;
        index.seek(SeekFrom::Start((count * size_of::<IndexEntry>()) as u64))?;
        index.write_all(bytemuck::cast_slice(&entries))
    }

    /// Keeps the newest of their files that fit in `room`.
    fn evict_other_builds(&self, mut room: u64) -> io::Result<()> {
        let is_other = |name: &str| name.starts_with(PREFIX) && !name.starts_with(&self.stem);
        let entries =
            fs::read_dir(&self.folder)?.flatten().filter(|entry| entry.file_name().to_str().is_some_and(is_other));
        let mut others: Vec<_> = entries.filter_map(|entry| Some((entry.metadata().ok()?, entry.path()))).collect();
        others.sort_by_key(|(metadata, _)| std::cmp::Reverse(metadata.modified().ok()));
        for (metadata, path) in others {
            // Even an empty file takes room.
            room = room.saturating_sub(metadata.len().max(MAX_BYTES / 64));
            if room == 0 {
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}

/// The lock lasts until the file is closed.
fn lock(file: &File) -> io::Result<()> {
    for _ in 0..LOCK_TRIES {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_PAUSE),
            outcome => return Ok(outcome?),
        }
    }
    Err(io::ErrorKind::WouldBlock.into())
}

#[cfg(unix)]
fn is_private(metadata: &fs::Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    metadata.uid() == rustix::process::geteuid().as_raw() && metadata.mode() & 0o022 == 0
}

/// The user's cache folder is private already.
#[cfg(not(unix))]
fn is_private(_: &fs::Metadata) -> bool {
    true
}
