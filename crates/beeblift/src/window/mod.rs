//! Runs a session in a window.

mod battery;
mod desk;
pub mod notices;
mod saving;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use beeblift_machine::Battery;
use beeblift_machine::session::Session;
use beeblift_window::{Error, Options, Roms, Settings};

use self::desk::Desk;
use crate::args::RunArgs;
use crate::fitting::{FirmwareChoice, Fitting};
use crate::interrupt::Interrupt;
use crate::media::Source;
use crate::outputs::Outputs;
use crate::run::Ending;
use crate::slots::Program;
use crate::values::Speed;
use crate::wav::WAV_FORMAT;
use crate::{folders, roms, tell, tell_error};

const _: () = assert!(WAV_FORMAT.sample_rate == beeblift_window::SAMPLE_RATE);

/// Readies a run that will have a window, before its machine is made. A built-in program takes no model from the settings.
pub fn prepare(args: &mut RunArgs, is_built_in: bool) {
    notices::collect();
    // `run` reports a damaged file.
    let Ok(Settings { model, tube, firmware, .. }) = load_settings() else { return };
    let setup = &mut args.setup;
    setup.fitting.usual.firmware = firmware.map_or(FirmwareChoice::Auto, choice_of);
    if is_built_in || setup.os.is_some() || setup.fitting.model.is_some() {
        return;
    }
    let usual = Fitting { model, tube, ..setup.fitting.usual };
    // Without a window, the user could not choose another.
    if !usual.runs_open_firmware()
        && let Err(missing) = roms::find_firmware(usual, false, setup.folder.rom_dir.as_deref())
    {
        return tell(format_args!("using a Model B and not the {} of the settings, since {missing}", usual.describe()));
    }
    setup.fitting.usual = usual;
}

/// What a Master has kept since the last window.
pub fn battery() -> Battery {
    battery::at_power_on(&data_folder())
}

fn data_folder() -> PathBuf {
    folders::data().unwrap_or_else(std::env::temp_dir)
}

fn load_settings() -> Result<Settings, String> {
    folders::settings().map_or_else(|| Ok(Settings::default()), |path| Settings::load(&path))
}

/// A standing choice of Acorn's ROMs needs nothing, as they are used whenever they are found.
fn choice_of(roms: Roms) -> FirmwareChoice {
    match roms {
        Roms::Open => FirmwareChoice::Open,
        Roms::Acorn => FirmwareChoice::Auto,
    }
}

/// The settings, and then the flags.
fn options(source: &Source, args: &RunArgs) -> Options {
    let mut options = match load_settings() {
        Ok(settings) => Options { settings_file: folders::settings(), ..Options::new(settings) },
        Err(error) => {
            tell_error(format_args!(
                "{error}; using the default settings, and saving none until it is mended or removed"
            ));
            Options::new(Settings::default())
        }
    };
    if let Source::File(path) = source {
        options.file = Some(path.clone());
    }
    match args.speed {
        Some(Speed::Times(times)) => options.speed = beeblift_window::Speed::Times(times),
        Some(Speed::Max) => options.speed = beeblift_window::Speed::Max,
        None => {}
    }
    options.fast_loading.tape &= !args.no_fast_tape;
    options.fast_loading.disc |= args.fast_disc;
    options
}

/// Runs until the window is closed or one of the session's conditions is met.
pub fn run(
    source: &Source,
    program: Option<&Program>,
    args: &RunArgs,
    session: &mut Session,
    outputs: &mut Outputs,
) -> Result<Ending> {
    let options =
        Options { record_sound: outputs.records_sound(), symbols: args.debug.load_symbols()?, ..options(source, args) };
    let interrupt = Interrupt::catch()?;
    let mut desk = Desk::new(source, args, outputs, data_folder());
    (desk.program, desk.interrupt) = (program.cloned(), Some(&interrupt));
    let shown = beeblift_window::run(session, options, &mut desk);
    desk.stopped_by = desk.stopped_by.or(session.stopped_by());
    // After an error the session cannot go on, and a stop flag has named its moment.
    if shown.is_ok() && desk.written.is_ok() && desk.stopped_by.is_none() {
        desk.written = desk.finish_operation(session);
    }
    desk.battery.leave(session.machine());
    // A recording from the menu is not lost with the window.
    let kept = if args.outputs.record.is_none() { desk.keep_recording(session) } else { Ok(()) };
    shown.map_err(|error| match error {
        Error::Display(_) => anyhow!("{error}; --headless runs without one"),
        Error::Session(error) => error.into(),
    })?;
    desk.written.and(kept)?;
    Ok(match desk.stopped_by {
        Some(reason) => Ending::Met(reason),
        None if interrupt.has_come() => Ending::Interrupted,
        None => Ending::WindowClosed,
    })
}
