//! The files behind the window's menus.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use beeblift_machine::session::{Reason, Session};
use beeblift_machine::{Battery, CYCLES_PER_SECOND, Config, Firmware, Machine, Model};
use beeblift_window::{Hardware, Host, Inventory, Place, Request, Roms};

use super::battery::Keeper;
use super::notices;
use crate::args::{RunArgs, SetupArgs};
use crate::fitting::{FirmwareChoice, Fitting, FittingArgs, Needs};
use crate::interrupt::Interrupt;
use crate::media::{Media, Source, TooMany};
use crate::outputs::Outputs;
use crate::slots::Program;
use crate::writes::operation::{MAX_SECONDS, Outlook, Reach, look_ahead};
use crate::writes::{Policy, Slot};
use crate::{firmware, states, tell};

pub struct Desk<'a> {
    pub(super) args: &'a RunArgs,
    pub(super) outputs: &'a mut Outputs,
    /// What was last opened.
    pub(super) source: Source,
    /// Whose slots are in use, unless the name of the source is all that there is to go by.
    pub program: Option<Program>,
    /// The machine for what is opened next, unless that needs another.
    usual: Fitting,
    pub(super) battery: Keeper,
    alternatives: Vec<(String, Request)>,
    /// Where slots, screenshots and restored media go.
    pub(super) folder: PathBuf,
    /// Whether the machine may hold media that came with a state or a replay, and that no file follows yet.
    pub(super) is_unbound: bool,
    pub interrupt: Option<&'a Interrupt>,
    /// Whether the output files have been written so far.
    pub written: Result<()>,
    /// A stop condition that was met while an operation was being finished.
    pub stopped_by: Option<Reason>,
}

impl<'a> Desk<'a> {
    pub fn new(source: &Source, args: &'a RunArgs, outputs: &'a mut Outputs, folder: PathBuf) -> Self {
        let flags = args.setup.fitting;
        let firmware = flags.firmware.unwrap_or(flags.usual.firmware);
        Self {
            args,
            outputs,
            source: source.clone(),
            usual: Fitting { firmware, ..flags.choose(Needs::default()).unwrap_or_default() },
            battery: Keeper::new(&folder),
            folder,
            is_unbound: true,
            alternatives: Vec::new(),
            interrupt: None,
            written: Ok(()),
            stopped_by: None,
            program: None,
        }
    }

    fn policy(&self) -> Policy {
        self.args.setup.writes.unwrap_or(Policy::Keep)
    }

    /// Not during a replay: its writes are not the user's, and it may change discs.
    pub(super) fn bind_if_due(&mut self, session: &Session) {
        if self.is_unbound && !session.is_replaying() {
            self.is_unbound = false;
            self.arrive(session.machine());
        }
    }

    /// Runs the machine at full speed to the end of any operation that writes, before its media or its power are taken
    /// away. One that does not end is reported when the writes are saved.
    pub(super) fn finish_operation(&mut self, session: &mut Session) -> Result<()> {
        if session.is_replaying() {
            return Ok(());
        }
        let Outlook::Finishes { end, .. } = look_ahead(session.machine(), Reach::Pauses, MAX_SECONDS) else {
            return Ok(());
        };
        session.machine_mut().set_drawing(false);
        while session.machine().cycles() < end && self.stopped_by.is_none() {
            self.stopped_by = session.run_until(end.min(session.machine().cycles() + CYCLES_PER_SECOND))?;
            self.outputs.collect(session)?;
        }
        Ok(())
    }

    /// Saves all writes, since the media are to be changed.
    fn settle(&mut self, session: &mut Session) -> Result<()> {
        self.finish_operation(session)?;
        self.outputs.writes.flush(session.machine())
    }

    /// Reads a file, or the member with this number. If one must be chosen, they become the alternatives.
    fn read(&mut self, path: &Path, member: Option<usize>, place: Option<Place>) -> Result<Media> {
        let picks = Vec::from_iter(member.map(|number| number.to_string()));
        Media::of_file(path, &picks, place.map(slot_at), self.policy()).inspect_err(|error| {
            let members = error.downcast_ref::<TooMany>().into_iter().flat_map(|error| &error.members);
            let request = |number| Request::Member { archive: path.to_owned(), number, place };
            self.alternatives =
                members.zip(1..).map(|(member, number)| (member.name.clone(), request(number))).collect();
        })
    }

    fn open(&mut self, session: &mut Session, path: &Path, member: Option<usize>) -> Result<()> {
        if states::is_saved(path) {
            self.resume(session, path)?;
            (self.source, self.program) = (Source::File(path.to_owned()), Some(Program::of_saved(path)));
            return Ok(());
        }
        // First, since the file may be one that is in the machine now.
        self.settle(session)?;
        let media = self.read(path, member, None)?;
        // A member goes by its own name, and so has its own slots.
        let writes = media.writes();
        let name = member.and(writes.name(Slot::Drive(0)).or(writes.name(Slot::Deck)));
        let source = Source::File(name.map_or(path, Path::new).to_owned());
        let fitting = FittingArgs { usual: self.usual, ..FittingArgs::default() }.choose(media.needs())?;
        let firmware = firmware::choose(fitting, &source, &self.args.setup, media.needs())?;
        self.keep_recording(session)?;
        let fresh = media.start(self.config(session, firmware), session.machine().jit_tuning().clone());
        self.outputs.writes.release_all(session.machine());
        self.outputs.writes.adopt(writes);
        (self.source, self.program) = (source, media.program().cloned());
        self.replace(session, fresh);
        Ok(())
    }

    fn restart(&mut self, session: &mut Session, roms: Option<Roms>) -> Result<()> {
        ensure!(roms.is_none() || self.args.setup.os.is_none(), "--os has chosen the firmware for this run");
        let firmware = match roms.or(fitted(session)) {
            Some(Roms::Open) => FirmwareChoice::Open,
            Some(Roms::Acorn) => FirmwareChoice::Acorn,
            None => FirmwareChoice::Auto,
        };
        let Hardware { model, tube } = hardware(session);
        self.switch_on(session, Fitting { model, tube, firmware }, roms.is_some())?;
        self.usual.firmware = roms.map_or(self.usual.firmware, super::choice_of);
        Ok(())
    }

    fn rebuild(&mut self, session: &mut Session, Hardware { model, tube }: Hardware) -> Result<()> {
        let usual = Fitting { model, tube, ..self.usual };
        self.switch_on(session, FittingArgs { usual, ..FittingArgs::default() }.choose(Needs::default())?, true)?;
        self.usual = usual;
        Ok(())
    }

    /// Moves the media to a new machine. A built-in program takes the place of the firmware, so a change ends it.
    fn switch_on(&mut self, session: &mut Session, fitting: Fitting, is_change: bool) -> Result<()> {
        let is_ended = is_change && matches!(self.source, Source::BuiltIn(_));
        let source = if is_ended { Source::Nothing } else { self.source.clone() };
        self.finish_operation(session)?;
        // A medium that can be saved nowhere goes along to the new machine all the same.
        let _ = self.outputs.writes.flush(session.machine());
        let old = session.machine();
        let needs = Needs::of(old.tape().is_some(), (0..2).filter_map(|drive| old.disc(drive)));
        let firmware = firmware::choose(
            fitting,
            &source,
            &self.args.setup,
            Needs { adfs: needs.adfs && fitting.model.has_1770(), ..needs },
        )?;
        let mut machine = Machine::tuned(self.config(session, firmware), session.machine().jit_tuning().clone());
        for drive in 0..2 {
            let settled = Slot::Drive(drive).after_write_in_progress(old);
            if let Some(disc) = settled.as_ref().unwrap_or(old).disc(drive) {
                machine.insert_disc(drive, disc.clone());
            }
        }
        if let Some(tape) = old.tape() {
            machine.insert_tape(tape.clone());
        }
        self.keep_recording(session)?;
        self.source = source;
        self.replace(session, Session::new(machine));
        warn_of_unreadable_discs(session, needs, &self.args.setup);
        Ok(())
    }

    /// A machine like the session's, but for its ROMs and for what a Master has kept.
    fn config(&mut self, session: &Session, firmware: Firmware) -> Config {
        self.battery.poll(session.machine());
        let battery = if firmware.model() == Model::Master { self.battery.at_power_on() } else { Battery::default() };
        Config { firmware, battery, ..session.machine().config().clone() }
    }

    fn replace(&mut self, session: &mut Session, fresh: Session) {
        self.battery.leave(session.machine());
        self.battery.follow(fresh.machine());
        *session = fresh;
        session.stop_when(self.args.stop.until());
        self.outputs.attach(session);
    }

    fn insert(&mut self, session: &mut Session, place: Place, path: &Path, member: Option<usize>) -> Result<()> {
        self.settle(session)?;
        let (slot, media) = (slot_at(place), self.read(path, member, Some(place))?);
        self.outputs.writes.release(slot, session.machine());
        self.outputs.writes.adopt(media.writes());
        let needs = media.needs();
        media.put_in(session);
        warn_of_unreadable_discs(session, needs, &self.args.setup);
        Ok(())
    }

    fn eject(&mut self, session: &mut Session, slot: Slot) -> Result<()> {
        self.settle(session)?;
        self.outputs.writes.release(slot, session.machine());
        match slot {
            Slot::Drive(drive) => drop(session.eject_disc(drive)),
            Slot::Deck => drop(session.eject_tape()),
        }
        Ok(())
    }
}

impl Host for Desk<'_> {
    fn after_slice(&mut self, session: &mut Session, samples: &[f32]) -> ControlFlow<()> {
        self.bind_if_due(session);
        self.battery.poll(session.machine());
        self.written = self.outputs.pass_on(session, samples);
        let is_over =
            self.written.is_err() || self.stopped_by.is_some() || self.interrupt.is_some_and(Interrupt::has_come);
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn perform(&mut self, session: &mut Session, request: &Request) -> Result<(), String> {
        match request {
            Request::Open(path) => self.open(session, path, None),
            Request::Member { archive, number, place: None } => self.open(session, archive, Some(*number)),
            Request::Member { archive, number, place: Some(place) } => {
                self.insert(session, *place, archive, Some(*number))
            }
            Request::Insert(place, path) => self.insert(session, *place, path, None),
            Request::Eject(place) => self.eject(session, slot_at(*place)),
            Request::Restart(roms) => self.restart(session, *roms),
            Request::Rebuild(hardware) => self.rebuild(session, *hardware),
            Request::Screenshot => self.screenshot(session),
            Request::SaveSlot(slot) => self.save_slot(session, *slot),
            Request::LoadSlot(slot) => self.load_slot(session, *slot),
            Request::SaveState(path) => self.save_state(session, path),
            Request::SaveRecording(path) => self.save_recording(session, path),
        }
        .map_err(|error| format!("{error:#}"))
    }

    fn take_alternatives(&mut self) -> Vec<(String, Request)> {
        std::mem::take(&mut self.alternatives)
    }

    fn leave(&mut self, machine: &Machine) -> Result<(), String> {
        self.outputs.writes.flush(machine).map_err(|error| format!("{error:#}"))?;
        self.outputs.writes.release_all(machine);
        self.battery.leave(machine);
        self.is_unbound = false;
        Ok(())
    }

    fn arrive(&mut self, machine: &Machine) {
        self.battery.follow(machine);
        let policy = self.policy();
        self.outputs.writes.resume(machine, policy, &self.folder.join("restored"));
    }

    fn inventory(&self, session: &Session) -> Inventory {
        Inventory {
            name: (!matches!(self.source, Source::Nothing)).then(|| self.source.name()),
            media: Place::ALL.map(slot_at).map(|slot| {
                let unnamed = match slot {
                    Slot::Drive(drive) => session.machine().disc(drive).map(|_| "a saved disc"),
                    Slot::Deck => session.machine().tape().map(|_| "a saved tape"),
                };
                self.outputs.writes.name(slot).or(unnamed).map(str::to_owned)
            }),
            hardware: hardware(session),
            roms: fitted(session),
            slots: self.slot_times(),
        }
    }

    fn take_notices(&mut self) -> Vec<String> {
        notices::take()
    }

    fn take_errors(&mut self) -> Vec<String> {
        notices::take_errors()
    }
}

fn fitted(session: &Session) -> Option<Roms> {
    match firmware::name(&session.machine().config().firmware) {
        "acorn" => Some(Roms::Acorn),
        "open" => Some(Roms::Open),
        _ => None,
    }
}

fn slot_at(place: Place) -> Slot {
    match place {
        Place::Drive(drive) => Slot::Drive(drive),
        Place::Deck => Slot::Deck,
    }
}

fn hardware(session: &Session) -> Hardware {
    let firmware = &session.machine().config().firmware;
    Hardware { model: firmware.model(), tube: firmware.second_processor().is_some() }
}

fn warn_of_unreadable_discs(session: &Session, needs: Needs, args: &SetupArgs) {
    let firmware = &session.machine().config().firmware;
    if !needs.disc || firmware.model() == Model::Master || !session.has_console() || args.os.is_some() {
        return;
    }
    if needs.adfs && !firmware.model().has_1770() {
        tell(format_args!("a {} cannot read an ADFS disc; choose a later model in the Machine menu", firmware.model()));
    } else if !(if needs.adfs { firmware.has_adfs() } else { firmware.has_dfs() }) {
        let name = if needs.adfs { "ADFS" } else { "disc filing system" };
        tell(format_args!("this machine was started with no {name}; switch it off and on to fit one"));
    }
}
