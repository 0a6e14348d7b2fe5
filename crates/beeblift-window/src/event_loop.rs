//! eframe on an event loop of our own, which alone lets the keypad be told from the main keys.

use std::sync::{Mutex, PoisonError};

use eframe::{AppCreator, EframeWinitApplication, NativeOptions, UserEvent};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{Key, NativeKey, PhysicalKey};
use winit::window::WindowId;

use crate::app::PROGRAM;
use crate::keyboard::Keypad;

/// Runs an app until its window closes. An error is in the words of winit or eframe.
pub(crate) fn run(options: NativeOptions, keypad: Keypad, make_app: AppCreator) -> Result<(), String> {
    if log::set_logger(&FATAL_ERROR).is_ok() {
        log::set_max_level(log::LevelFilter::Error);
    }
    let event_loop = EventLoop::with_user_event().build().map_err(|error| error.to_string())?;
    let eframe = eframe::create_native(PROGRAM, options, make_app, &event_loop);
    event_loop.run_app(&mut Filter { eframe, keypad }).map_err(|error| error.to_string())?;
    FATAL_ERROR.0.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
}

/// On another's event loop, eframe tells only its log why it has given up.
struct FatalError(Mutex<Option<String>>);

static FATAL_ERROR: FatalError = FatalError(Mutex::new(None));

impl log::Log for FatalError {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.level() == log::Level::Error && metadata.target().starts_with("eframe")
    }

    fn log(&self, record: &log::Record) {
        if let Some(cause) = record.args().to_string().strip_prefix("Exiting because of error: ") {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(|| cause.to_owned());
        }
    }

    fn flush(&self) {}
}

struct Filter<'a> {
    eframe: EframeWinitApplication<'a>,
    keypad: Keypad,
}

impl ApplicationHandler<UserEvent> for Filter<'_> {
    fn window_event(&mut self, event_loop: &ActiveEventLoop, window: WindowId, mut event: WindowEvent) {
        if let WindowEvent::KeyboardInput { event: key, .. } = &mut event
            && let PhysicalKey::Code(code) = key.physical_key
            && let Some(alias) = self.keypad.alias(code, key.state.is_pressed())
        {
            key.physical_key = PhysicalKey::Code(alias);
            (key.logical_key, key.text) = (Key::Unidentified(NativeKey::Unidentified), None);
        } else if event == WindowEvent::Focused(false) {
            self.keypad.lose_focus();
        }
        self.eframe.window_event(event_loop, window, event);
    }

    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.resumed(event_loop);
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.eframe.new_events(event_loop, cause);
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: UserEvent) {
        self.eframe.user_event(event_loop, event);
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, device: DeviceId, event: DeviceEvent) {
        self.eframe.device_event(event_loop, device, event);
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.about_to_wait(event_loop);
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.suspended(event_loop);
    }

    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.exiting(event_loop);
    }
}
