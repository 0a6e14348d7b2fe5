//! Where writes to discs and tapes go.

#[cfg(feature = "window")]
mod changes;
pub mod kept;
pub mod operation;
pub mod replace;
mod slot;

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use beeblift_machine::session::Reason;
use beeblift_machine::{CYCLES_PER_SECOND, Cycle, Machine};
use beeblift_media::Identity;
use clap::ValueEnum;
use sha2::{Digest, Sha256};

use self::operation::{LONGEST_READ, MAX_SECONDS, Outlook, Reach, look_ahead};
use self::replace::ImageFile;
pub use self::slot::Slot;
use crate::media::Item;
use crate::printable::Shown;
use crate::run::Ending;
use crate::{slots, tell, tell_error};

/// A motor that is left on does not keep writes this old from being saved.
const LONGEST_WAIT: Cycle = 3 * CYCLES_PER_SECOND;

/// The values of `--writes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Policy {
    /// To a copy in the data folder, which is used next time
    Keep,
    /// To the file itself
    Image,
    /// To memory only
    Discard,
    /// Nowhere: discs are write-protected
    Protect,
}

/// The file that follows a medium's writes.
#[derive(Clone)]
enum Target {
    Nowhere,
    Image(ImageFile),
    Kept(ImageFile),
    /// One made because the intended file could not be written.
    Rescued(ImageFile),
}

/// A medium in a slot, and where its writes go.
#[derive(Clone)]
pub struct Binding {
    slot: Slot,
    /// Loading a state or rewinding can put another medium in the slot, and that must never reach this file.
    medium: Option<Identity>,
    /// For messages.
    label: String,
    file_name: String,
    target: Target,
    /// Said at the first write, before the name of the file.
    notice: Option<String>,
    /// The latest revision of the machine's for which there has been an attempt to save.
    saved: u64,
    /// The hash of what that attempt wrote, which may have come from a look ahead.
    saved_hash: Option<Vec<u8>>,
    /// The latest revision, and when it was first seen.
    seen: (u64, Cycle),
    /// Whether the latest attempt failed everywhere.
    is_unsaved: bool,
    has_failed: bool,
}

impl Binding {
    /// Decides where writes to `item` go, and gives what is to be inserted: the item, or the copy kept from before.
    pub fn open(slot: Slot, item: Item, policy: Policy) -> Result<(Self, Item)> {
        let (label, file_name) = (item.label.clone(), item.file_name.clone());
        let (target, notice, item) = match (policy, &item.file) {
            (Policy::Discard | Policy::Protect, _) => (Target::Nowhere, None, item),
            (Policy::Image, Some(file)) => (Target::Image(file.clone()), None, item),
            (Policy::Image | Policy::Keep, _) => {
                let (file, copy) = kept::find(&item)?;
                if copy.is_some() {
                    tell(format_args!("using the copy of {label} with your writes, {}", file.path().shown()));
                }
                let why = if policy == Policy::Image { "archives are not changed, so " } else { "" };
                let notice = copy.is_none().then(|| format!("{why}writes to {label} are kept in"));
                (Target::Kept(file), notice, copy.unwrap_or(item))
            }
        };
        let binding = Self {
            slot,
            medium: None,
            label,
            file_name,
            target,
            notice,
            saved: 0,
            saved_hash: None,
            seen: (0, 0),
            is_unsaved: false,
            has_failed: false,
        };
        Ok((binding, item))
    }

    /// Names the medium that was made from the item. Otherwise it is the first that is seen in the slot.
    pub fn follow(&mut self, medium: Identity) {
        self.medium = Some(medium);
    }

    fn is_in_slot(&mut self, machine: &Machine) -> bool {
        self.slot.identity(machine).is_some_and(|present| self.medium.get_or_insert(present).is(present))
    }

    fn poll(&mut self, machine: &Machine) {
        if !self.is_in_slot(machine) {
            return;
        }
        let revision = self.slot.revision(machine);
        if revision != self.seen.0 {
            self.seen = (revision, machine.cycles());
        }
        let is_settled = !self.slot.is_moving(machine) || machine.cycles().abs_diff(self.seen.1) >= LONGEST_WAIT;
        if revision != self.saved && is_settled {
            self.save(machine);
        }
    }

    fn rest(&mut self, machine: &Machine) {
        if self.is_in_slot(machine)
            && self.slot.revision(machine) != self.saved
            && !matches!(self.target, Target::Nowhere)
            && matches!(look_ahead(machine, Reach::Commands, 0), Outlook::Nothing)
        {
            self.save(machine);
        }
    }

    /// Saves the medium as it will be once any operation that has begun to change it is over.
    fn finish(&mut self, machine: &Machine, reach: Option<Reach>) {
        if !self.is_in_slot(machine) {
            return;
        }
        let is_due = self.is_unsaved || self.slot.revision(machine) != self.saved;
        // A copy between drives is saved each time that it turns to the other.
        let is_recent = self.saved_hash.is_some() && machine.cycles().abs_diff(self.seen.1) < LONGEST_READ;
        let reach = reach.filter(|_| (is_due || is_recent) && !matches!(self.target, Target::Nowhere));
        match reach.map_or(Outlook::Nothing, |reach| look_ahead(machine, reach, MAX_SECONDS)) {
            Outlook::Nothing if is_due => self.save(machine),
            Outlook::Finishes { twin, .. } if self.is_unsaved || self.slot.revision(&twin) != self.saved => {
                self.save(&twin);
            }
            Outlook::Nothing | Outlook::Finishes { .. } => {}
            Outlook::Continues => {
                tell_error(format_args!(
                    "the machine would still be writing after {MAX_SECONDS} s more, so {} is saved as it is now, \
                     and a file on it may be incomplete",
                    self.label
                ));
                self.save(self.slot.after_write_in_progress(machine).as_ref().unwrap_or(machine));
            }
        }
        // The file may now be ahead of the machine, and a later poll must not take it back.
        self.saved = self.slot.revision(machine);
    }

    fn save(&mut self, machine: &Machine) {
        self.saved = self.slot.revision(machine);
        let (Target::Image(file) | Target::Kept(file) | Target::Rescued(file)) = &self.target else { return };
        let Some(mut image) = self.slot.encode(machine) else { return };
        self.saved_hash = Some(Sha256::digest(&image.bytes).to_vec());
        let has_room = image.extension.is_none_or(|extension| has_extension(file.path(), extension));

        let outcome = match &mut self.target {
            Target::Kept(file) => kept::save(file, &image.bytes, image.extension),
            Target::Image(file) if has_room => slots::carry_over(file, |file| file.replace(&image.bytes)),
            Target::Rescued(file) if has_room => file.replace(&image.bytes),
            _ => Err(anyhow!(image.why.take().unwrap_or_default()).context(format!("cannot write {}", self.label))),
        };
        self.is_unsaved = false;
        if let Err(error) = outcome {
            self.rescue(&error, &image.bytes, image.extension);
        } else if let (Some(notice), Target::Kept(file)) = (self.notice.take(), &self.target) {
            tell(format_args!("{notice} {}", file.path().shown()));
        }
    }

    fn rescue(&mut self, cause: &anyhow::Error, bytes: &[u8], extension: Option<&str>) {
        (self.has_failed, self.notice) = (true, None);
        match kept::rescue(&self.file_name, extension, bytes).context("and no other place would take the writes") {
            Ok(file) => {
                tell_error(format_args!("{cause:#}; the writes are kept in {}", file.path().shown()));
                self.target = Target::Rescued(file);
            }
            Err(error) => {
                tell_error(format_args!("{cause:#}; {error:#}"));
                self.is_unsaved = true;
            }
        }
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Follows the writes to all the media of a run.
#[derive(Default)]
pub struct Writes {
    bindings: Vec<Binding>,
    /// The latest first.
    #[cfg(feature = "window")]
    parked: Vec<changes::Parked>,
    /// Whether writes went astray for a medium that has since been taken out.
    has_failed: bool,
    /// The cycles of the latest [`Self::poll`] and [`Self::rest`].
    polled_at: Option<Cycle>,
    rested_at: Option<Cycle>,
}

impl Writes {
    pub fn new(bindings: Vec<Binding>) -> Self {
        Self { bindings, ..Self::default() }
    }

    /// Saves each medium that has been written to and has come to rest. A failure is reported, and the run goes on.
    pub fn poll(&mut self, machine: &Machine) {
        self.bindings.iter_mut().for_each(|binding| binding.poll(machine));
        // A paused window goes on polling.
        if self.polled_at.replace(machine.cycles()) == self.polled_at {
            self.rest(machine);
        }
    }

    /// Saves all that is finished, for a machine whose time stands still, so that its motors never stop.
    pub fn rest(&mut self, machine: &Machine) {
        if self.rested_at.replace(machine.cycles()) != self.rested_at {
            self.bindings.iter_mut().for_each(|binding| binding.rest(machine));
        }
    }

    /// Saves what is left, and says whether all writes went where they were meant to. A run that failed has no
    /// `ending`.
    pub fn finish(&mut self, machine: &Machine, ending: Option<Ending>) -> bool {
        let reach = match ending {
            Some(Ending::Met(Reason::Time)) => Some(Reach::Commands),
            // What the program does once it has met the condition is not wanted.
            Some(Ending::Met(_)) => machine.is_using_disc().then_some(Reach::Commands),
            _ => Some(Reach::Pauses),
        };
        self.bindings.iter_mut().for_each(|binding| binding.finish(machine, reach));
        let discarded =
            self.bindings.iter().filter(|binding| matches!(binding.target, Target::Nowhere) && binding.saved != 0);
        let names: Vec<&str> = discarded.map(|binding| binding.label.as_str()).collect();
        if !names.is_empty() {
            tell(format_args!("writes to {} were discarded", names.join(" and ")));
        }
        !self.has_failed && self.bindings.iter().all(|binding| !binding.has_failed)
    }
}
