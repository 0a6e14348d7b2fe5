//! The Master's CMOS RAM and clock, kept from one window to the next.
//!
//! Only what a running machine changes is kept. A state, a replay or a rewind brings its own, which is not the user's.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use beeblift_machine::{Battery, CYCLES_PER_SECOND, Machine};
use serde::{Deserialize, Serialize};

use crate::printable::Shown;
use crate::tell_error;
use crate::writes::kept::make_folder_of;
use crate::writes::replace;

const FILE_NAME: &str = "master-cmos.json";
const VERSION: u64 = 1;
/// The chip counts only a century.
const LARGEST_OFFSET: i64 = 200 * 366 * 24 * 3600;
/// The chip's seconds need not begin with the machine's.
const JITTER: i64 = 1;
/// A program may write to CMOS RAM without cease.
const SAVE_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Kept {
    version: u64,
    ram: Vec<u8>,
    /// How many seconds the clock is ahead of the host's local time.
    clock_offset: i64,
}

impl Default for Kept {
    fn default() -> Self {
        Self { version: VERSION, ram: Battery::default().ram.to_vec(), clock_offset: 0 }
    }
}

impl Kept {
    fn parse(file: &[u8]) -> Result<Self> {
        // The version comes first, since another version's fields may be anything.
        let value: serde_json::Value = serde_json::from_slice(file)?;
        let version = value["version"].as_u64().context("it has no version")?;
        ensure!(version == VERSION, "it is version {version}, and this beeblift reads version {VERSION}");
        let (kept, size) = (Self::deserialize(value)?, Battery::default().ram.len());
        ensure!(kept.ram.len() == size, "ram must have {size} bytes");
        ensure!((-LARGEST_OFFSET..=LARGEST_OFFSET).contains(&kept.clock_offset), "clock_offset is out of range");
        Ok(kept)
    }

    /// Takes on only what differs between `before` and `after`, so that another window's changes stay.
    fn with_changes(mut self, before: &Self, after: &Self) -> Self {
        for (byte, (before, after)) in self.ram.iter_mut().zip(before.ram.iter().zip(&after.ram)) {
            if before != after {
                *byte = *after;
            }
        }
        if before.clock_offset != after.clock_offset {
            self.clock_offset = after.clock_offset;
        }
        self
    }

    fn load(path: &Path) -> Result<Self> {
        match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Self::default()),
            file => file.map_err(Into::into).and_then(|file| Self::parse(&file)).context(path.shown()),
        }
    }
}

/// A machine's CMOS RAM, and the time on its clock as reckoned back to power-on, which changes only if it is set.
fn reading(machine: &Machine) -> Option<Battery> {
    let battery = machine.battery()?;
    Some(Battery { time: battery.time - (machine.cycles() / CYCLES_PER_SECOND) as i64, ..battery })
}

fn local_time() -> i64 {
    chrono::Local::now().naive_local().and_utc().timestamp()
}

/// What a Master that is switched on now starts with. A damaged file is left for [`Keeper`] to report.
pub fn at_power_on(folder: &Path) -> Battery {
    battery(&Kept::load(&folder.join(FILE_NAME)).unwrap_or_default())
}

fn battery(kept: &Kept) -> Battery {
    let ram = kept.ram.as_slice().try_into().unwrap_or(Battery::default().ram);
    Battery { ram, time: local_time() + kept.clock_offset }
}

/// Follows a machine's changes to a file.
pub struct Keeper {
    /// `None` once it has proved unusable.
    path: Option<PathBuf>,
    /// Read when there is first a Master.
    kept: Option<Kept>,
    /// The same, when the file was last read or written.
    stored: Kept,
    /// `None` while no Master is being followed.
    seen: Option<Battery>,
    unsaved_since: Option<Instant>,
}

impl Keeper {
    pub fn new(folder: &Path) -> Self {
        Self {
            path: Some(folder.join(FILE_NAME)),
            kept: None,
            stored: Kept::default(),
            seen: None,
            unsaved_since: None,
        }
    }

    /// What a Master that is switched on now starts with.
    pub fn at_power_on(&mut self) -> Battery {
        battery(self.kept())
    }

    fn kept(&mut self) -> &mut Kept {
        self.kept.get_or_insert_with(|| {
            match self.path.as_deref().map(Kept::load).transpose() {
                Ok(kept) => self.stored = kept.unwrap_or_default(),
                Err(error) => {
                    tell_error(format_args!(
                        "{error:#}; using the Master's default CMOS RAM, and saving none until it is removed"
                    ));
                    self.path = None;
                }
            }
            self.stored.clone()
        })
    }

    /// Keeps what this machine changes from now on.
    pub fn follow(&mut self, machine: &Machine) {
        self.seen = reading(machine);
    }

    /// Saves all changes, and stops following a machine that is to be replaced or taken to another time.
    pub fn leave(&mut self, machine: &Machine) {
        self.poll(machine);
        self.save();
        self.seen = None;
    }

    pub fn poll(&mut self, machine: &Machine) {
        let (Some(mut seen), Some(now)) = (self.seen, self.seen.and_then(|_| reading(machine))) else { return };
        let (before, kept) = (seen, self.kept());
        for (place, &byte) in now.ram.iter().enumerate().filter(|&(place, &byte)| byte != before.ram[place]) {
            (kept.ram[place], seen.ram[place]) = (byte, byte);
        }
        if (now.time - seen.time).abs() > JITTER {
            seen.time = now.time;
            kept.clock_offset = machine.battery().map_or(0, |battery| battery.time - local_time());
        }
        self.seen = Some(seen);
        if seen != before {
            self.unsaved_since.get_or_insert_with(Instant::now);
        }
        if self.unsaved_since.is_some_and(|since| since.elapsed() >= SAVE_INTERVAL) {
            self.save();
        }
    }

    fn save(&mut self) {
        let (Some(_), Some(path), Some(kept)) = (self.unsaved_since.take(), &self.path, &mut self.kept) else { return };
        let merge = |file: &Path| {
            *kept = Kept::load(file)?.with_changes(&self.stored, kept);
            Ok(serde_json::to_string(kept)? + "\n")
        };
        match make_folder_of(path).and_then(|()| replace::update(path, merge)) {
            Ok(()) => self.stored = kept.clone(),
            Err(error) => {
                tell_error(format_args!("{error:#}; the Master's CMOS RAM and clock will not be kept"));
                self.path = None;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use beeblift_machine::{Config, Firmware, Model};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const VERSION_1: &str = include_str!("master-cmos-version-1.json");

    #[test]
    fn version_1_is_still_read_and_written() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(FILE_NAME), VERSION_1).unwrap();
        let (before, Battery { ram, time }, after) = (local_time(), at_power_on(folder.path()), local_time());
        assert_eq!((ram[5], ram[10], ram[49]), (0xCD, 0x13, 42));
        assert!((before..=after).contains(&(time + 3600)));
        assert_eq!(serde_json::to_string(&Kept::parse(VERSION_1.as_bytes()).unwrap()).unwrap(), VERSION_1.trim_end());
    }

    #[test]
    fn a_file_that_is_not_understood_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(FILE_NAME);
        for (text, cause) in [
            (r#"{"version":2}"#, "it is version 2"),
            (r#"{"version":1,"ram":[1],"clock_offset":0}"#, "ram must have 50 bytes"),
            (&VERSION_1.replace("-3600", &i64::MAX.to_string()), "out of range"),
            ("", "EOF"),
        ] {
            fs::write(&path, text).unwrap();
            assert!(format!("{:#}", Kept::load(&path).unwrap_err()).contains(cause), "{text}");
            let mut keeper = Keeper::new(folder.path());
            assert_eq!(keeper.at_power_on().ram, Battery::default().ram);
            keeper.unsaved_since = Some(Instant::now());
            keeper.save();
            assert_eq!(fs::read_to_string(&path).unwrap(), text);
        }
    }

    #[test]
    fn only_what_changes_while_a_machine_is_followed_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let master = |changes: &[(usize, u8)], time| {
            let mut battery = Battery { time, ..Battery::default() };
            changes.iter().for_each(|&(place, byte)| battery.ram[place] = byte);
            Machine::new(Config { battery, ..Config::new(Firmware::open().for_model(Model::Master)) })
        };
        let (long_ago, tomorrow) = (Battery::default().time, local_time() + 86_400);
        let mut keeper = Keeper::new(folder.path());
        keeper.follow(&master(&[(30, 1)], long_ago));
        keeper.leave(&master(&[(30, 1), (31, 2)], long_ago));
        keeper.poll(&master(&[(32, 3)], tomorrow));
        let kept = Kept::load(&folder.path().join(FILE_NAME)).unwrap();
        assert_eq!((&kept.ram[30..33], kept.clock_offset), (&[0, 2, 0][..], 0));

        keeper.follow(&master(&[], long_ago));
        keeper.leave(&master(&[], tomorrow));
        let Battery { ram, time } = at_power_on(folder.path());
        assert!(ram[31] == 2 && (tomorrow..=local_time() + 86_400).contains(&time));
    }

    #[test]
    fn two_windows_keep_each_others_changes() {
        let folder = tempfile::tempdir().unwrap();
        let mut keepers = [(); 2].map(|()| Keeper::new(folder.path()));
        keepers.iter_mut().for_each(|keeper| assert_eq!(keeper.at_power_on().ram[30..32], [0, 0]));
        for (keeper, place) in keepers.iter_mut().zip([30, 31]) {
            (keeper.kept().ram[place], keeper.unsaved_since) = (9, Some(Instant::now()));
            keeper.save();
        }
        assert_eq!(at_power_on(folder.path()).ram[30..32], [9, 9]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_damaged_file_is_refused_or_usable(at in 0..VERSION_1.len(), cut in 0..4usize, junk in "[ -~]{0,2}|[0-9]{0,20}") {
            let text = format!("{}{junk}{}", &VERSION_1[..at], VERSION_1.get(at + cut..).unwrap_or_default());
            if let Ok(kept) = Kept::parse(text.as_bytes()) {
                prop_assert_eq!(battery(&kept).ram.to_vec(), kept.ram);
            }
        }
    }
}
