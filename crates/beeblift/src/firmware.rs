//! Which ROMs a run uses.

use std::path::Path;
use std::sync::Once;

use anyhow::{Context, Result, bail, ensure};
use beeblift_machine::{Firmware, KnownRom, Machine, Model};
use serde::Serialize;

use crate::args::SetupArgs;
use crate::fitting::{FirmwareChoice, Fitting, Needs};
use crate::media::{self, Source};
use crate::printable::Shown;
use crate::values::SidewaysRom;
use crate::{roms, tell};

const IMPORT: &str = "`beeblift roms import PATH` finds them in a folder, zip or tgz";

/// The ROMs of a machine, with those that the flags add.
pub fn choose(fitting: Fitting, source: &Source, args: &SetupArgs, needs: Needs) -> Result<Firmware> {
    let rom_dir = args.folder.rom_dir.as_deref();
    let lone_os = match (source, &args.os) {
        (Source::BuiltIn(workload), _) => {
            ensure!(fitting.model != Model::A, "{} needs 32 KiB of RAM, and a Model A has 16", workload.name);
            Some(Firmware::from_os(&workload.image()?)?)
        }
        (_, Some(path)) => Some(Firmware::from_os(&media::read(path)?).with_context(|| path.shown())?),
        (_, None) => None,
    };
    let mut firmware = match lone_os {
        Some(firmware) => {
            let mut firmware = firmware.for_model(fitting.model);
            if fitting.tube {
                firmware.attach_second_processor(&roms::second_processor(rom_dir)?)?;
            }
            firmware
        }
        None => standard(fitting, needs, rom_dir)?,
    };
    fit(&mut firmware, &args.rom)?;
    Ok(firmware)
}

/// The operating system, BASIC and filing systems of a machine.
pub fn standard(fitting: Fitting, needs: Needs, rom_dir: Option<&Path>) -> Result<Firmware> {
    let mut firmware = match (fitting.firmware, fitting.runs_open_firmware()) {
        (FirmwareChoice::Open, true) => Firmware::open().for_model(fitting.model),
        (FirmwareChoice::Auto, true) => best(fitting, rom_dir),
        (FirmwareChoice::Open, false) => bail!(
            "{}the open firmware runs only on a Model A or B with no second processor. Acorn's ROMs are needed for a {}: {IMPORT}",
            if needs.adfs { "an ADFS disc needs a machine with a 1770, and " } else { "" },
            fitting.describe()
        ),
        _ => roms::find_firmware(fitting, needs.adfs, rom_dir).map_err(|missing| missing.into_error(fitting))?,
    };
    if !fitting.has_filing_system(needs) {
        firmware.remove_filing_system();
    }
    Ok(firmware)
}

/// Adds the ROMs of `--rom`.
pub fn fit(firmware: &mut Firmware, roms: &[SidewaysRom]) -> Result<()> {
    for rom in roms {
        firmware.set_rom(rom.bank, &media::read(&rom.path)?).with_context(|| rom.path.shown())?;
    }
    Ok(())
}

fn best(fitting: Fitting, rom_dir: Option<&Path>) -> Firmware {
    static TOLD: Once = Once::new();
    roms::find_firmware(fitting, false, rom_dir).unwrap_or_else(|missing| {
        TOLD.call_once(|| match missing.is_surprising {
            true => tell(format_args!("using the built-in open ROMs, since {missing}")),
            false => tell("using the built-in open ROMs; `beeblift roms import` adds Acorn's"),
        });
        Firmware::open().for_model(fitting.model)
    })
}

/// The value of the JSON field `firmware`, which goes by the operating system.
pub fn name(firmware: &Firmware) -> &'static str {
    match KnownRom::identify(firmware.os()) {
        Some(_) => "acorn",
        None if firmware.has_open_os() => "open",
        None => "other",
    }
}

/// The JSON fields that say which machine ran.
#[derive(Serialize)]
pub struct Identity {
    model: &'static str,
    tube: bool,
    firmware: &'static str,
}

impl Identity {
    pub fn of(firmware: &Firmware) -> Self {
        Self { model: firmware.model().name(), tube: firmware.second_processor().is_some(), firmware: name(firmware) }
    }
}

/// Tells the user, once, if a program turns out to need Acorn's operating system.
pub struct StrayJumpWatch {
    is_due: bool,
}

impl StrayJumpWatch {
    pub fn begin(machine: &mut Machine) -> Self {
        let is_due = machine.config().firmware.has_open_os();
        if is_due {
            machine.watch_for_stray_jumps();
        }
        Self { is_due }
    }

    pub fn poll(&mut self, machine: &Machine) {
        if let Some(address) = machine.stray_jump().filter(|_| self.is_due) {
            self.is_due = false;
            tell(format_args!(
                "this program jumped to &{address:04X}, in the middle of the open operating system, \
                 so it needs Acorn's ROMs: {IMPORT}"
            ));
        }
    }
}
