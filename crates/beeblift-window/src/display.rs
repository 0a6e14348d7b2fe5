//! Opening the host's window, and saying why when that cannot be done.

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use eframe::egui::{Context, ViewportBuilder};

use crate::app::{App, FIRST_SIZE, SMALLEST_SIZE};
use crate::keyboard::Keypad;
use crate::{Error, event_loop};

/// Finds the two common lacks that the window libraries report obscurely, or by a panic.
#[cfg(all(unix, not(target_os = "macos")))]
pub(crate) fn check() -> Result<(), Error> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_wayland = is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET");
    let lack = if !is_wayland && !is_set("DISPLAY") {
        "there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set)"
    } else if xkbcommon_dl::xkbcommon_option().is_none() {
        "the library libxkbcommon is not installed"
    } else if !is_wayland && xkbcommon_dl::x11::xkbcommon_x11_option().is_none() {
        "the library libxkbcommon-x11 is not installed"
    } else {
        return Ok(());
    };
    Err(Error::Display(lack.to_owned()))
}

#[cfg(not(all(unix, not(target_os = "macos"))))]
pub(crate) fn check() -> Result<(), Error> {
    Ok(())
}

/// Opens a window, makes its app, and returns when it has closed. The app is given [`Keypad::is_apart`].
pub(crate) fn show(make_app: impl FnOnce(&Context, Rc<Cell<bool>>) -> io::Result<App>) -> Result<(), Error> {
    let options = eframe::NativeOptions {
        viewport: ViewportBuilder::default().with_inner_size(FIRST_SIZE).with_min_inner_size(SMALLEST_SIZE),
        // CTRL with C, V or X belongs to the BBC Micro.
        clipboard_shortcuts: false,
        dithering: false,
        ..Default::default()
    };
    let keypad = Keypad::default();
    let is_apart = keypad.is_apart.clone();
    event_loop::run(options, keypad, Box::new(|creation| Ok(Box::new(make_app(&creation.egui_ctx, is_apart)?))))
        .map_err(|error| Error::Display(explain(&error)))
}

fn explain(error: &str) -> String {
    // winit puts a place in its own source before the cause.
    let cause = error.split_once("os error at ").and_then(|(_, rest)| rest.split_once(": "));
    let cause = cause.map_or(error, |(_, cause)| cause);
    let is_of_opengl = error.contains("glutin") || error.contains("egui_glow");
    if is_of_opengl { format!("OpenGL is not available ({cause})") } else { cause.to_owned() }
}
