//! Which file goes in which drive or deck.

use std::path::Path;

use anyhow::{Context, Result, bail};
use beeblift_machine::session::Session;
use beeblift_machine::state::{self, Saved};
use beeblift_machine::{Config, JitTuning, Machine};
use beeblift_media::basic::Dialect;
use beeblift_media::disc::Disc;
use beeblift_media::tape::Tape;
use beeblift_media::{Identity, Kind, basic};

use super::{Item, Source, Wanted, is_stdin, open, parse};
use crate::args::SetupArgs;
use crate::fitting::Needs;
use crate::printable::Shown;
use crate::slots::Program;
use crate::writes::replace::ImageFile;
use crate::writes::{Binding, Policy, Slot, Writes};
use crate::{states, tell, usage_error};

/// All the media of a run, read and checked.
#[derive(Default)]
pub struct Media {
    discs: [Option<Disc>; 2],
    tape: Option<Tape>,
    /// Its label, and the program for BASIC II and for BASIC IV, since the model is chosen later.
    listing: Option<(String, [Vec<u8>; 2])>,
    /// What starts by itself.
    starts: Option<Kind>,
    bindings: Vec<Binding>,
    /// A state or a replay to start from. Its own media belong to no file.
    saved: Option<Saved>,
    /// The first of all these, which owns the slots for states.
    program: Option<Program>,
}

impl Media {
    pub fn load(source: &Source, args: &SetupArgs, policy: Policy) -> Result<Self> {
        let mut media = Self::default();
        // `--member` is about the first file that is given.
        let mut picks = args.member.as_slice();
        let drives = if args.disc1.is_some() { 1 } else { 2 };

        let rom_dir = args.folder.rom_dir.as_deref();
        if let Some(path) = &args.replay {
            media.saved = Some(states::read_picked(path, Some(state::Kind::Replay), &mut picks, rom_dir)?);
            media.program = Some(Program::of_saved(path));
            if let Source::File(unused) = source {
                tell(format_args!("a replay holds its own media, so {} is not used", unused.shown()));
            }
        } else if let Source::File(path) = source
            && (states::is_picked(picks) || states::is_saved(path))
        {
            media.saved = Some(states::read_picked(path, None, &mut picks, rom_dir)?);
            media.program = Some(Program::of_saved(path));
            if args.os.is_some() || !args.rom.is_empty() {
                tell("a saved state brings its own ROMs, so --os and --rom are not used");
            }
            if policy == Policy::Image {
                tell("a saved state holds its own discs and tape, so writes to them reach no image");
            }
        }
        let mut wanted = |kind, drives| Wanted { kind, picks: std::mem::take(&mut picks), drives };
        if let (Source::File(path), None) = (source, &media.saved) {
            if path.extension().is_none() && !path.exists() && !is_stdin(path) {
                bail!("{}: no such file or command", path.shown());
            }
            let items = open(path, wanted(None, drives))?;
            media.starts = items.first().map(|item| item.kind).filter(|_| !args.no_boot);
            media.insert(items, 0, policy)?;
        }
        if let Some(path) = &args.disc {
            if media.discs[0].is_some() {
                usage_error("MEDIA and --disc both go in drive 0; use --disc1");
            }
            media.insert(open(path, wanted(Some(Kind::Disc), drives))?, 0, policy)?;
        }
        if let Some(path) = &args.disc1 {
            media.insert(open(path, wanted(Some(Kind::Disc), 1))?, 1, policy)?;
        }
        if media.tape.is_some() && (args.tape.is_some() || args.record_tape.is_some()) {
            usage_error("MEDIA is a tape, and there is only one cassette deck");
        }
        if let Some(path) = &args.tape {
            media.insert(open(path, wanted(Some(Kind::Tape), 0))?, 0, policy)?;
        }
        if let Some(path) = &args.record_tape {
            media.insert(vec![tape_to_record(path)?], 0, Policy::Image)?;
        }
        if !picks.is_empty() {
            usage_error("--member needs an archive to choose from");
        }
        Ok(media)
    }

    /// The media in one file, to start by themselves or else to go in `slot`.
    #[cfg(feature = "window")]
    pub fn of_file(path: &Path, picks: &[String], slot: Option<Slot>, policy: Policy) -> Result<Self> {
        let (kind, drive, drives) = match slot {
            None => (None, 0, 2),
            Some(Slot::Drive(drive)) => (Some(Kind::Disc), drive, 1),
            Some(Slot::Deck) => (Some(Kind::Tape), 0, 0),
        };
        let items = open(path, Wanted { kind, picks, drives })?;
        let mut media = Self { starts: items.first().map(|item| item.kind), ..Self::default() };
        media.insert(items, drive, policy)?;
        Ok(media)
    }

    /// Puts the discs and the tape in a running machine.
    #[cfg(feature = "window")]
    pub fn put_in(self, session: &mut Session) {
        for (drive, disc) in self.discs.into_iter().enumerate() {
            if let Some(disc) = disc {
                session.insert_disc(drive, disc);
            }
        }
        if let Some(tape) = self.tape {
            session.insert_tape(tape);
        }
    }

    /// Discs go in `drive` and then in the next.
    fn insert(&mut self, items: Vec<Item>, mut drive: usize, policy: Policy) -> Result<()> {
        let discs: Vec<&str> =
            items.iter().filter(|item| item.kind == Kind::Disc).map(|item| &*item.file_name).collect();
        if let [first, second] = discs[..] {
            tell(format_args!("{first} is in drive 0 and {second} in drive 1"));
        }
        for item in items {
            self.program.get_or_insert_with(|| Program::of_item(&item, policy));
            match item.kind {
                Kind::Disc => {
                    let item = self.bind(Slot::Drive(drive), item, policy)?;
                    let mut disc = parse::disc(&item.file_name, &item.bytes).context(item.label)?;
                    disc.set_write_protected(policy == Policy::Protect);
                    self.follow(disc.identity());
                    self.discs[drive] = Some(disc);
                    drive += 1;
                }
                Kind::Tape => {
                    let would_lose = policy == Policy::Image && parse::is_partly_read(&item.file_name, &item.bytes);
                    if would_lose {
                        tell(format_args!("{} is damaged, so recordings go to a copy of it", item.label));
                    }
                    let item = self.bind(Slot::Deck, item, if would_lose { Policy::Keep } else { policy })?;
                    let tape = parse::tape(&item.label, &item.file_name, &item.bytes).context(item.label)?;
                    self.follow(tape.identity());
                    self.tape = Some(tape);
                }
                Kind::Listing => {
                    let Item { label, bytes, .. } = item;
                    let basic_2 = basic::tokenise(&bytes).with_context(|| label.clone())?;
                    let basic_4 = parse::program(&label, &bytes, Dialect::Basic4).with_context(|| label.clone())?;
                    self.listing = Some((label, [basic_2, basic_4]));
                }
            }
        }
        Ok(())
    }

    fn bind(&mut self, slot: Slot, item: Item, policy: Policy) -> Result<Item> {
        let (binding, item) = Binding::open(slot, item, policy)?;
        self.bindings.push(binding);
        Ok(item)
    }

    /// Ties the latest binding to its medium.
    fn follow(&mut self, medium: Identity) {
        self.bindings.last_mut().into_iter().for_each(|binding| binding.follow(medium));
    }

    /// The state or replay that the run starts from.
    pub fn saved(&self) -> Option<&Saved> {
        self.saved.as_ref()
    }

    pub fn program(&self) -> Option<&Program> {
        self.program.as_ref()
    }

    /// What these media ask of a machine.
    pub fn needs(&self) -> Needs {
        Needs::of(self.starts == Some(Kind::Tape), self.discs.iter().flatten())
    }

    /// What messages call the listing, if there is one.
    pub fn listing_label(&self) -> Option<&str> {
        self.listing.as_ref().map(|(label, _)| label.as_str())
    }

    /// Switches on a machine with these media in it.
    pub fn start(&self, config: Config, tuning: JitTuning) -> Session {
        let mut session = Session::new(Machine::tuned(config, tuning));
        self.saved.iter().for_each(|saved| session.resume(saved));
        for (drive, disc) in self.discs.iter().enumerate() {
            disc.iter().for_each(|disc| drop(session.insert_disc(drive, disc.clone())));
        }
        if let Some(tape) = &self.tape {
            session.insert_tape(tape.clone());
        }
        match self.starts {
            Some(Kind::Disc) => session.boot_disc(),
            Some(Kind::Tape) => session.boot_tape(),
            Some(Kind::Listing) | None => {}
        }
        if self.starts != Some(Kind::Disc) && self.saved.is_none() {
            session.choose_filing_system();
        }
        if let Some((_, [basic_2, basic_4])) = &self.listing {
            let program = if session.machine().model().basic() == Dialect::Basic4 { basic_4 } else { basic_2 };
            session.load_listing(program.clone(), self.starts == Some(Kind::Listing));
        }
        session
    }

    /// A follower of the writes of one session.
    pub fn writes(&self) -> Writes {
        Writes::new(self.bindings.clone())
    }
}

/// The tape in a file, or a blank one for a file that is absent or empty.
fn tape_to_record(path: &Path) -> Result<Item> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("uef")) {
        usage_error("--record-tape needs a name that ends in .uef");
    }
    let (file, bytes) = if path.exists() { ImageFile::read(path)? } else { (ImageFile::absent(path), Vec::new()) };
    Ok(Item::of_file(file, Kind::Tape, if bytes.is_empty() { Tape::blank().to_uef() } else { bytes }))
}
