//! Replaces a file whole or not at all, and never over someone else's change.

use std::fs::{self, File, OpenOptions, Permissions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use tempfile::NamedTempFile;

use crate::media;
use crate::printable::Shown;

/// The new contents have this name until they are complete.
const PARTIAL: &str = ".beeblift-partial";
/// A writer holds the lock for milliseconds, so one that holds it this long is stuck.
const LOCK_PATIENCE: Duration = Duration::from_secs(5);
/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// A file, and what it held when this process last read or wrote it.
#[derive(Clone)]
pub struct ImageFile {
    path: PathBuf,
    /// `None` if there was no such file.
    contents: Option<Vec<u8>>,
}

impl ImageFile {
    pub fn read(path: &Path) -> Result<(Self, Vec<u8>)> {
        let bytes = media::read(path)?;
        Ok((Self { path: path.to_owned(), contents: Some(bytes.clone()) }, bytes))
    }

    /// A file that is yet to be made.
    pub fn absent(path: &Path) -> Self {
        Self { path: path.to_owned(), contents: None }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Empty for a file that is yet to be made.
    pub fn contents(&self) -> &[u8] {
        self.contents.as_deref().unwrap_or_default()
    }

    /// Fails, leaving the file as it is, if it is read-only or another program has changed it.
    pub fn replace(&mut self, bytes: &[u8]) -> Result<()> {
        update(&self.path, |target| {
            let found = target.exists().then(|| media::read(target)).transpose()?;
            ensure!(found == self.contents, "another program has changed it");
            Ok(bytes)
        })?;
        self.contents = Some(bytes.to_vec());
        Ok(())
    }
}

/// Writes a whole file, whatever it held if `overwrite` is set.
pub fn create(path: &Path, bytes: &[u8], overwrite: bool) -> Result<()> {
    update(path, |target| {
        ensure!(overwrite || !target.exists(), "it already exists");
        Ok(bytes)
    })
}

/// Writes what `contents` gives. It may look at the old file, which no other beeblift changes meanwhile.
pub fn update<B: AsRef<[u8]>>(path: &Path, contents: impl FnOnce(&Path) -> Result<B>) -> Result<()> {
    let attempt = || {
        let target = real_path(path)?;
        let folder = target.parent().context("it is not a file")?;
        let lock = lock(folder)?;
        let permissions = permissions_if_writable(&target)?;
        let bytes = contents(&target)?;

        let mut partial = partial_in(folder, lock.is_some(), permissions)?;
        partial.as_file_mut().write_all(bytes.as_ref())?;
        partial.as_file().sync_all()?;
        partial.persist(&target).map_err(|failure| failure.error)?;
        if let Some(folder) = lock {
            // Not every file system can do this for a folder.
            let _ = folder.sync_all();
        }
        anyhow::Ok(())
    };
    attempt().with_context(|| format!("cannot write {}", path.shown()))
}

/// Writes a whole file at this very name, in place of a symbolic link and not through it.
pub fn over_link(path: &Path, bytes: &[u8], overwrite: bool) -> io::Result<()> {
    let mut partial = partial_in(path.parent().unwrap_or(Path::new(".")), false, None)?;
    partial.as_file_mut().write_all(bytes)?;
    if !overwrite && path.symlink_metadata().is_ok() {
        return Err(ErrorKind::AlreadyExists.into());
    }
    partial.persist(path).map(drop).map_err(|failure| failure.error)
}

/// The new contents of an output, while they are incomplete. Dropping them leaves the old file.
pub struct Partial {
    file: NamedTempFile,
    target: PathBuf,
}

impl Partial {
    pub fn begin(path: &Path) -> Result<Self> {
        let target = real_path(path)?;
        let permissions = permissions_if_writable(&target)?;
        let file = match partial_in(target.parent().context("it is not a file")?, false, permissions) {
            Err(error) if target.exists() && is_fixed_in_place(&error) => NamedTempFile::new()?,
            file => file?,
        };
        Ok(Self { file, target })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Gives the file in its place, open at its end.
    pub fn commit(self) -> io::Result<File> {
        // Waiting for the disk is worth it only where a crash could cost the old contents too.
        if self.target.exists() {
            self.file().sync_all()?;
        }
        self.file.persist(&self.target).or_else(|failure| {
            if !is_fixed_in_place(&failure.error) {
                return Err(failure.error);
            }
            let (mut source, mut file) = (failure.file.reopen()?, File::create(&self.target)?);
            io::copy(&mut source, &mut file)?;
            Ok(file)
        })
    }
}

/// A file that can be written may yet be in a folder that cannot, or be mounted by itself, as in a container.
fn is_fixed_in_place(error: &io::Error) -> bool {
    use ErrorKind::{CrossesDevices, PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | CrossesDevices | ResourceBusy)
}

fn partial_in(folder: &Path, is_locked: bool, permissions: Option<Permissions>) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(PARTIAL);
    if is_locked {
        // With one name for all, a killed writer's leftover goes at the next write.
        builder.rand_bytes(0);
        let _ = fs::remove_file(folder.join(PARTIAL));
    }
    let partial = builder.make_in(folder, |path| File::create_new(path))?;
    if let Some(permissions) = permissions {
        // Some file systems have none, and the contents matter more.
        let _ = partial.as_file().set_permissions(permissions);
    }
    Ok(partial)
}

/// Where a name leads, even by a link to a file that is yet to be made. So a symbolic link stays one.
pub fn real_path(path: &Path) -> Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let (folder, name) = path.parent().zip(path.file_name()).context("it is not a file")?;
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned()).join(name)),
        }
    }
    bail!("it is a loop of symbolic links")
}

/// Keeps other beeblifts from writing in a folder, where the host can. A lock on the file would be lost in renaming.
fn lock(folder: &Path) -> Result<Option<File>> {
    let Ok(folder) = File::open(folder) else { return Ok(None) };
    let began = Instant::now();
    loop {
        match folder.try_lock() {
            Ok(()) => return Ok(Some(folder)),
            Err(TryLockError::Error(_)) => return Ok(None),
            Err(TryLockError::WouldBlock) if began.elapsed() > LOCK_PATIENCE => bail!("another program has locked it"),
            Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(1)),
        }
    }
}

/// Renaming would take no notice of the file's own permissions. `None` if there is no file.
fn permissions_if_writable(target: &Path) -> Result<Option<Permissions>> {
    let metadata = match fs::metadata(target) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        metadata => metadata?,
    };
    ensure!(metadata.is_file(), "it is not an ordinary file");
    ensure!(!metadata.permissions().readonly(), "it is read-only");
    OpenOptions::new().write(true).open(target)?;
    Ok(Some(metadata.permissions()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cause(result: Result<()>) -> String {
        result.unwrap_err().root_cause().to_string()
    }

    #[test]
    fn the_second_of_two_writers_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.ssd");
        create(&path, b"old", false).unwrap();
        assert_eq!(cause(create(&path, b"new", false)), "it already exists");
        let [mut first, mut second] = [(); 2].map(|()| ImageFile::read(&path).unwrap().0);
        first.replace(b"one").unwrap();
        first.replace(b"two").unwrap();
        assert_eq!(cause(second.replace(b"three")), "another program has changed it");
        assert_eq!(cause(ImageFile::absent(&path).replace(b"four")), "another program has changed it");
        assert_eq!(fs::read(&path).unwrap(), b"two");
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_survive_and_leftovers_do_not() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [path, link, leftover] = ["a.ssd", "link.ssd", PARTIAL].map(|name| folder.path().join(name));
        fs::write(&path, "old").unwrap();
        fs::write(&leftover, "half").unwrap();
        fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
        symlink(&path, &link).unwrap();

        ImageFile::read(&link).unwrap().0.replace(b"new").unwrap();
        assert_eq!((fs::read(&path).unwrap(), link.is_symlink(), leftover.exists()), (b"new".to_vec(), true, false));
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
