//! The BBC Micro's picture, sound and keyboard on the host.
//!
//! Three threads take part, and none waits for another:
//!
//! - the caller's thread runs the window (`app`), turning host keys into commands and showing the latest picture;
//! - the `emulator` thread runs the [`Session`] by the host's clock, and sends out pictures and samples;
//! - the sound device's thread plays those samples (`audio`).
//!
//! `link` holds all that passes between the first two.

mod app;
mod audio;
mod camera;
mod display;
mod emulator;
mod event_loop;
mod gamepad;
mod host;
mod hurry;
pub mod keyboard;
mod link;
mod settings;
mod speed;

use std::path::PathBuf;
use std::{panic, thread};

use beeblift_machine::debug::Symbols;
use beeblift_machine::session::{Session, SessionError};

use app::App;
pub use audio::SAMPLE_RATE;
use emulator::Emulator;
pub use host::{Hardware, Host, Inventory, Place, Request, Roms, SLOTS};
pub use hurry::FastLoading;
pub use settings::{Scaling, Settings};
pub use speed::Speed;

/// How a window starts.
#[derive(Clone, Debug)]
pub struct Options {
    /// The file that is running, to be listed as recent.
    pub file: Option<PathBuf>,
    /// The user's choices, apart from the speeds below.
    pub settings: Settings,
    /// Where changes to them are saved.
    pub settings_file: Option<PathBuf>,
    /// The speed at first.
    pub speed: Speed,
    /// What is loaded at maximum speed instead.
    pub fast_loading: FastLoading,
    /// Whether the caller wants all the sound, at any speed and with or without a sound device.
    pub record_sound: bool,
    /// Labels for the debugger.
    pub symbols: Symbols,
}

impl Options {
    /// What the settings ask for, with nowhere to save them.
    pub fn new(settings: Settings) -> Self {
        Self {
            file: None,
            speed: Speed::Times(settings.speed),
            fast_loading: FastLoading { tape: settings.fast_tape, disc: settings.fast_disc },
            settings,
            settings_file: None,
            record_sound: false,
            symbols: Symbols::default(),
        }
    }
}

/// Why a window could not open, or had to close.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The host cannot show a window, for the reason given.
    #[error("cannot open a window: {0}")]
    Display(String),
    /// The session's script could not be followed.
    #[error(transparent)]
    Session(#[from] SessionError),
}

/// Runs a session in a window until that is closed, the session meets a condition, or the host says so.
///
/// Call this on the main thread, and only once: window systems allow no more.
pub fn run(session: &mut Session, options: Options, host: &mut dyn Host) -> Result<(), Error> {
    display::check()?;
    let (_device, feed) = audio::open().unzip();
    thread::scope(|scope| {
        let mut emulating = None;
        // The machine is switched on only once there is a window to see it in.
        let shown = display::show(|context, keypad| {
            let (window_end, emulator_end) = link::new(context.clone());
            let app = App::new(context, window_end, &options, keypad);
            let emulate = move || Emulator::new(session, host, &options, emulator_end, feed).run();
            emulating = Some(thread::Builder::new().name("emulator".to_owned()).spawn_scoped(scope, emulate)?);
            Ok(app)
        });
        // The app has been dropped with its end of the link, which tells the emulator to stop.
        if let Some(thread) = emulating {
            thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause))?;
        }
        shown
    })
}
