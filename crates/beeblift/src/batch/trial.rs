//! Runs one image. It is held in memory, so nothing that it writes reaches a file.

use std::time::Instant;

use anyhow::{Result, anyhow};
use beeblift_machine::session::{Press, Session, Until};
use beeblift_machine::{
    CYCLES_PER_SECOND, Compiling, Config, Cycle, Disc, Engine, Firmware, JitOptions, JitTuning, Machine, Tape,
};
use beeblift_media::Kind;
use beeblift_media::archive::Member;
use beeblift_media::dfs::{Boot, Name, Side};
use serde::Serialize;

use super::find::Image;
use super::verdict::{self, Verdict};
use super::{BatchArgs, catch_panic, page};
use crate::firmware::Identity;
use crate::fitting::{Fitting, Needs};
use crate::interrupt::Interrupt;
use crate::media::parse;
use crate::{firmware, outputs, values};

/// How often Ctrl-C and the tape are looked at.
const SLICE: Cycle = CYCLES_PER_SECOND;
/// The most time that a tape is given to load: a side of the longest cassette.
const LONGEST_LOAD: Cycle = 3600 * CYCLES_PER_SECOND;

/// What all the machines of a batch share.
pub struct Rig {
    pub fitting: Fitting,
    pub firmware: Firmware,
    tape_firmware: Firmware,
    listing_firmware: Firmware,
    /// Or why there is none, which matters only if such a disc is met.
    adfs_firmware: Result<Firmware, String>,
    engine: Engine,
    tuning: JitTuning,
    pub cycles: Cycle,
    presses: Vec<Press>,
    keeps_pictures: bool,
}

/// A line of JSON, and a card on the page.
#[derive(Serialize)]
pub struct Report {
    pub path: String,
    pub member: Option<String>,
    #[serde(rename = "status")]
    pub verdict: Verdict,
    pub reason: String,
    #[serde(flatten)]
    pub end: Option<End>,
    host_seconds: f64,
}

/// The machine at the end of its time.
#[derive(Serialize)]
pub struct End {
    #[serde(flatten)]
    machine: Identity,
    cycles: Cycle,
    pub seconds: f64,
    pc: String,
    state_hash: String,
    pub screen_text: String,
    #[serde(skip)]
    pub png: Option<Vec<u8>>,
}

type Finding = (Verdict, String, Option<End>);

impl Rig {
    pub fn new(args: &BatchArgs) -> Result<Self> {
        let roms_for = |needs| {
            let mut firmware = firmware::standard(args.fitting.choose(needs)?, needs, args.folder.rom_dir.as_deref())?;
            firmware::fit(&mut firmware, &args.rom).map(|()| firmware)
        };
        let (none, disc) = (Needs::default(), Needs { disc: true, ..Needs::default() });
        Ok(Self {
            fitting: args.fitting.choose(disc)?,
            firmware: roms_for(disc)?,
            tape_firmware: roms_for(Needs { tape: true, ..none })?,
            listing_firmware: roms_for(none)?,
            adfs_firmware: roms_for(Needs { adfs: true, ..disc })
                .map_err(|error| format!("{error:#}").replace('\n', " ")),
            engine: if args.interpreter { Engine::Interpreter } else { Engine::Jit },
            tuning: args.recompiler.tuning(),
            cycles: args.seconds,
            presses: args.press.clone(),
            keeps_pictures: args.html.is_some(),
        })
    }

    /// `None` after Ctrl-C.
    pub fn try_image(&self, Image { path, member, contents }: Image, interrupt: &Interrupt) -> Option<Report> {
        let began = Instant::now();
        let finding = catch_panic(|| self.run(&contents?, interrupt));
        let (verdict, reason, end) =
            finding.unwrap_or_else(|error| Some((Verdict::Bad, format!("{error:#}"), None)))?;
        Some(Report { path, member, verdict, reason, end, host_seconds: began.elapsed().as_secs_f64() })
    }

    fn run(&self, image: &Member, interrupt: &Interrupt) -> Result<Option<Finding>> {
        let mut session = self.start(image)?;
        let no_start = session.machine().disc(0).and_then(why_it_cannot_start);
        session.stop_when(Until { prompt: true, ..Until::default() });

        let mut reads_line = false;
        let mut end = self.cycles;
        session.machine_mut().expect_end(end);
        let latest_end = end.saturating_add(session.machine().tape().map_or(0, Tape::cycles).min(LONGEST_LOAD));
        while session.machine().cycles() < end {
            if interrupt.has_come() {
                return Ok(None);
            }
            let now = session.machine().cycles();
            if session.run_until(end.min(now + SLICE))?.is_some() {
                reads_line = true;
                session.stop_when(Until::default());
            }
            if session.machine().is_loading_tape() {
                end = latest_end.min(end.saturating_add(SLICE));
            }
        }

        let end = self.describe(&session)?;
        let (verdict, reason) = verdict::judge(session.machine_mut(), reads_line, no_start);
        Ok(Some((verdict, reason, Some(end))))
    }

    fn start(&self, Member { name, kind, bytes }: &Member) -> Result<Session> {
        let disc = (*kind == Kind::Disc).then(|| parse::disc(name, bytes)).transpose()?;
        let firmware = match kind {
            Kind::Disc if disc.as_ref().is_some_and(Disc::is_adfs) => {
                self.adfs_firmware.as_ref().map_err(|why| anyhow!("{why}"))?
            }
            Kind::Disc => &self.firmware,
            Kind::Tape => &self.tape_firmware,
            Kind::Listing => &self.listing_firmware,
        };
        // Every core already has a machine, so a compiler's thread would only take time from another.
        let jit = JitOptions { compiling: Compiling::InForeground, ..JitOptions::default() };
        let mut machine =
            Machine::tuned(Config { engine: self.engine, jit, ..Config::new(firmware.clone()) }, self.tuning.clone());
        if firmware.has_open_os() {
            machine.watch_for_stray_jumps();
        }
        if let Some(disc) = disc {
            machine.insert_disc(0, disc);
        } else if *kind == Kind::Tape {
            machine.insert_tape(parse::tape(name, name, bytes)?);
        }
        let mut session = Session::new(machine);
        match kind {
            Kind::Disc => session.boot_disc(),
            Kind::Tape => session.boot_tape(),
            Kind::Listing => session.load_listing(parse::program(name, bytes, firmware.model().basic())?, true),
        }
        self.presses.iter().for_each(|&press| session.press(press));
        if self.keeps_pictures {
            session.prepare_screenshot();
        }
        Ok(session)
    }

    fn describe(&self, session: &Session) -> Result<End> {
        let machine = session.machine();
        Ok(End {
            machine: Identity::of(&machine.config().firmware),
            cycles: machine.cycles(),
            seconds: values::as_seconds(machine.cycles()),
            pc: format!("{:04X}", machine.registers().pc),
            state_hash: outputs::state_hash(session),
            screen_text: machine.screen_text(),
            png: self.keeps_pictures.then(|| session.screenshot()).flatten().as_ref().map(page::png).transpose()?,
        })
    }
}

/// What a DFS catalogue has against SHIFT-BREAK starting anything.
fn why_it_cannot_start(disc: &Disc) -> Option<(Verdict, String)> {
    if disc.is_adfs() {
        return None;
    }
    // The catalogue is all on the first track.
    match Side::read(|track, sector| (track == 0).then(|| disc.sector(0, track, sector))?).map(|side| side.catalogue) {
        Err(error) => Some((Verdict::Bad, error.to_string())),
        Ok(catalogue) if catalogue.boot == Boot::None => Some((Verdict::NoBoot, "its boot option is off".to_owned())),
        Ok(catalogue) if catalogue.find(&Name::nearest("!BOOT")).is_none() => {
            Some((Verdict::NoBoot, "it has no !BOOT file".to_owned()))
        }
        Ok(_) => None,
    }
}
