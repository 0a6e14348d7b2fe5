//! Following writes while media are changed, and while the machine is taken to other times.
//!
//! A file follows only a medium that holds just what the file does. Any other, such as a disc rewound to before a
//! write, gets a new file, so that nothing the user has written is ever replaced by something older.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use beeblift_machine::Machine;
use sha2::{Digest, Sha256};

use super::operation::Reach;
use super::replace::ImageFile;
use super::{Binding, Policy, Slot, Target, Writes};
use crate::printable::Shown;
use crate::tell;

/// Each holds a copy of its file.
const MOST_PARKED: usize = 16;

/// The binding of a medium that has left the machine, and may come back.
pub(super) struct Parked {
    binding: Binding,
    fingerprint: Vec<u8>,
}

fn fingerprint(slot: Slot, machine: &Machine) -> Option<Vec<u8>> {
    Some(Sha256::digest(slot.encode(machine)?.bytes).to_vec())
}

impl Writes {
    /// The name of the medium in a slot.
    pub fn name(&self, slot: Slot) -> Option<&str> {
        self.bindings.iter().find(|binding| binding.slot == slot).map(|binding| binding.file_name.as_str())
    }

    /// Saves all writes now. It fails if some could be saved nowhere, so that their medium is not given up.
    pub fn flush(&mut self, machine: &Machine) -> Result<()> {
        for binding in &mut self.bindings {
            binding.finish(machine, Some(Reach::Pauses));
            ensure!(!binding.is_unsaved, "nothing was changed, as the writes to {} would be lost", binding.label);
        }
        Ok(())
    }

    /// Stops following a medium that is about to be taken out. [`Self::flush`] comes first.
    pub fn release(&mut self, slot: Slot, machine: &Machine) {
        let Some(index) = self.bindings.iter().position(|binding| binding.slot == slot) else { return };
        let binding = self.bindings.remove(index);
        self.has_failed |= binding.has_failed;
        if matches!(binding.target, Target::Nowhere) && binding.saved != 0 {
            tell(format_args!("writes to {} were discarded", binding.label));
        }
        if let Some(fingerprint) = binding.saved_hash.clone().or_else(|| fingerprint(slot, machine)) {
            self.parked.retain(|parked| parked.binding.label != binding.label);
            self.parked.insert(0, Parked { binding, fingerprint });
            self.parked.truncate(MOST_PARKED);
        }
    }

    /// The same for all media.
    pub fn release_all(&mut self, machine: &Machine) {
        Slot::ALL.into_iter().for_each(|slot| self.release(slot, machine));
    }

    /// Also follows what `other` does.
    pub fn adopt(&mut self, other: Self) {
        self.parked.retain(|parked| other.bindings.iter().all(|binding| binding.label != parked.binding.label));
        self.bindings.extend(other.bindings);
    }

    /// Follows each medium that has no file: to its old one if that still matches, or else to a new one in `folder`.
    pub fn resume(&mut self, machine: &Machine, policy: Policy, folder: &Path) {
        for slot in Slot::ALL {
            let Some(fingerprint) = self.name(slot).is_none().then(|| fingerprint(slot, machine)).flatten() else {
                continue;
            };
            let matching = self.parked.iter().enumerate().filter(|(_, parked)| parked.fingerprint == fingerprint);
            let mut binding = match matching.min_by_key(|(_, parked)| parked.binding.slot != slot) {
                Some((index, _)) => self.parked.remove(index).binding,
                None => self.branch(slot, machine, policy, folder),
            };
            let revision = slot.revision(machine);
            (binding.slot, binding.saved, binding.seen) = (slot, revision, (revision, machine.cycles()));
            (binding.medium, binding.saved_hash) = (slot.identity(machine), None);
            self.bindings.push(binding);
        }
    }

    fn branch(&self, slot: Slot, machine: &Machine, policy: Policy, folder: &Path) -> Binding {
        let (stem, extension) = match slot {
            Slot::Deck => ("tape", "uef"),
            Slot::Drive(drive) => ("disc", machine.disc(drive).map_or("ssd", |disc| disc.layout().extension())),
        };
        let before = self.parked.iter().map(|parked| &parked.binding).find(|binding| binding.slot == slot);
        if let Some(Binding { label, target: Target::Image(file) | Target::Kept(file) | Target::Rescued(file), .. }) =
            before.filter(|binding| binding.saved != 0)
            && file.path().exists()
        {
            let path = file.path().shown();
            tell(format_args!("the {stem} is now as it was at that time; your writes to {label} stay in {path}"));
        }
        let path = self.unused_path(folder, stem, extension);
        let file_name = crate::media::file_name(&path);
        let is_kept = matches!(policy, Policy::Keep | Policy::Image);
        Binding {
            slot,
            medium: None,
            label: file_name.clone(),
            file_name,
            target: if is_kept { Target::Kept(ImageFile::absent(&path)) } else { Target::Nowhere },
            notice: Some(format!("this {stem} comes from another time, so writes to it are kept apart, in")),
            saved: 0,
            saved_hash: None,
            seen: (0, 0),
            is_unsaved: false,
            has_failed: false,
        }
    }

    fn unused_path(&self, folder: &Path, stem: &str, extension: &str) -> PathBuf {
        let known = self.bindings.iter().chain(self.parked.iter().map(|parked| &parked.binding));
        let mut count = 1;
        loop {
            let path = folder.join(format!("restored-{stem}-{count}.{extension}"));
            let is_taken = path.exists() || path.with_extension("hfe").exists();
            if !is_taken && known.clone().all(|binding| !path.ends_with(&binding.file_name)) {
                return path;
            }
            count += 1;
        }
    }
}
