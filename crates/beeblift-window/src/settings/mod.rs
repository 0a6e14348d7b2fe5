//! The user's choices, kept in a TOML file from one run to the next.

mod merge;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use beeblift_machine::Model;
use serde::{Deserialize, Serialize};

use crate::{Roms, keyboard};

const VERSION: i64 = 1;
const MOST_RECENT: usize = 10;
/// A window holds the lock for a moment, and one that is stuck must not freeze the others.
const LOCK_PATIENCE: Duration = Duration::from_secs(1);
/// The multiples of real speed in the menu.
pub(crate) const SPEEDS: [f64; 6] = [0.25, 0.5, 1.0, 2.0, 4.0, 10.0];
pub(crate) const FULL_VOLUME: u8 = 100;

/// How the picture is enlarged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scaling {
    /// Pixels blend into their neighbours.
    Smooth,
    /// Pixels keep their edges.
    #[default]
    Sharp,
    /// Sharp, with a dark gap between lines.
    Scanlines,
}

/// All that is remembered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    version: i64,
    /// The model last chosen in the menu.
    #[serde(skip_serializing_if = "is_default")]
    pub model: Model,
    /// Whether it has the 6502 second processor.
    #[serde(skip_serializing_if = "is_default")]
    pub tube: bool,
    /// The ROMs last chosen in the menu.
    pub firmware: Option<Roms>,
    /// The multiple of real speed.
    pub speed: f64,
    /// Whether tapes load at maximum speed.
    #[serde(alias = "fast-tape")]
    pub fast_tape: bool,
    /// Whether discs do.
    #[serde(alias = "fast-disc")]
    pub fast_disc: bool,
    /// From 0 to 100.
    pub volume: u8,
    /// Whether sound is off, whatever the volume.
    pub mute: bool,
    /// How the picture is enlarged.
    pub scaling: Scaling,
    /// The files last opened, the latest first.
    pub recent: Vec<PathBuf>,
    /// How the host's keys become the machine's.
    pub keys: keyboard::Settings,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: VERSION,
            model: Model::default(),
            tube: false,
            firmware: None,
            speed: 1.0,
            fast_tape: true,
            fast_disc: false,
            volume: FULL_VOLUME,
            mute: false,
            scaling: Scaling::default(),
            recent: Vec::new(),
            keys: keyboard::Settings::default(),
        }
    }
}

impl Settings {
    /// The settings in a file, or the defaults if there is no such file. An error names the file and the cause.
    pub fn load(path: &Path) -> Result<Self, String> {
        match fs::read(path) {
            Ok(bytes) => utf8(&bytes).and_then(Self::parse),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Self::default()),
            Err(error) => Err(error.to_string()),
        }
        .map_err(|cause| format!("{}: {cause}", path.display()))
    }

    fn parse(text: &str) -> Result<Self, String> {
        let explain = |error: toml::de::Error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            format!("line {}: {}", before.filter(|&byte| byte == b'\n').count() + 1, error.message())
        };
        // The version comes first, since another version's fields may be anything. A file typed by hand may have none.
        let version = text.parse::<toml::Table>().map_err(explain)?.get("version").and_then(toml::Value::as_integer);
        if let Some(other) = version.filter(|&version| version != VERSION) {
            return Err(format!("it is version {other}, and this beeblift reads version {VERSION}"));
        }
        let settings: Self = toml::from_str(text).map_err(explain)?;
        if !(settings.speed.is_finite() && settings.speed > 0.0) {
            return Err("speed must be a number above 0".to_owned());
        }
        if settings.volume > FULL_VOLUME {
            return Err(format!("volume must be from 0 to {FULL_VOLUME}"));
        }
        settings.keys.check()?;
        Ok(settings)
    }

    /// Makes in the file the changes since `before`, and leaves those of other windows. A file that cannot be
    /// understood is left alone: it may be the user's work, or a later release's.
    pub(crate) fn save(&self, before: &Self, path: &Path) -> Result<(), String> {
        let cannot_write = |cause: &dyn Error| format!("cannot write {}: {cause}", path.display());
        // A symbolic link stays one.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder).map_err(|cause| cannot_write(&cause))?;
        let _turn = lock(folder);
        let found = Self::load(path).map_err(|error| format!("settings are not saved over {error}"))?;
        let write = || -> Result<(), Box<dyn Error>> {
            // With no file there is nothing of another's to keep.
            let merged = if target.exists() { merge::settings(&found, before, self)? } else { self.clone() };
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            file.write_all(toml::to_string_pretty(&merged)?.as_bytes())?;
            file.persist(&target)?;
            Ok(())
        };
        write().map_err(|cause| cannot_write(&*cause))
    }

    /// Puts a file at the head of the recent ones, if TOML can hold its name.
    pub(crate) fn remember(&mut self, path: &Path) {
        let Some(path) = std::path::absolute(path).ok().filter(|path| path.to_str().is_some()) else { return };
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
    }

    /// The factor for samples. Squared, since the ear is not linear.
    pub(crate) fn gain(&self) -> f32 {
        if self.mute { 0.0 } else { (f32::from(self.volume) / f32::from(FULL_VOLUME)).powi(2) }
    }
}

/// Has windows take turns to read and write the file, where the host can lock a folder.
fn lock(folder: &Path) -> Option<File> {
    let (folder, began) = (File::open(folder).ok()?, Instant::now());
    while matches!(folder.try_lock(), Err(TryLockError::WouldBlock)) && began.elapsed() < LOCK_PATIENCE {
        thread::sleep(Duration::from_millis(1));
    }
    Some(folder)
}

/// Such a setting is left out, so that a release which lacks it can still read the file.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// TOML allows no other encoding, but Windows offers them.
fn utf8(bytes: &[u8]) -> Result<&str, String> {
    // UTF-16 with no byte-order mark is valid UTF-8, with a NUL after each letter.
    let text = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    text.ok_or_else(|| "it is not UTF-8 text, which is how it must be saved".to_owned())
}
