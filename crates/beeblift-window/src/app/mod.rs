//! The window: keys and menus in, the picture and the status out.

mod alternatives;
mod chooser;
mod clipboard;
mod debugger;
mod machine_menu;
mod menus;
mod notices;
mod pace;
mod picture;
mod state_menu;
mod status_bar;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use beeblift_machine::{Frame, Model};
use eframe::egui::{
    Color32, Context, CursorIcon, Event, FontData, FontDefinitions, FontFamily, Key, Panel, Popup, RawInput, Theme, Ui,
    Vec2, ViewportCommand, Visuals, Window,
};

use self::alternatives::Alternatives;
use self::chooser::{Answer, Chooser, Purpose};
use self::clipboard::Clipboard;
use self::debugger::DebuggerPanel;
use self::notices::Notices;
use self::pace::Pace;
use self::picture::{ASPECT, Picture};
use crate::gamepad::Gamepads;
use crate::keyboard::{self, Action, HostKeyboard, Shortcut};
use crate::link::{Command, Dashboard, Notice, WindowEnd};
use crate::{FastLoading, Inventory, Options, Request, Settings, Speed};

pub(crate) const PROGRAM: &str = "beeblift";

const BAR_HEIGHT: f32 = 24.0;
/// One pixel across for each of the frame's keeps 80-column text sharp.
pub(crate) const FIRST_SIZE: Vec2 = Vec2::new(Frame::WIDTH as f32, Frame::WIDTH as f32 / ASPECT + 2.0 * BAR_HEIGHT);
/// Wide enough for the menus.
pub(crate) const SMALLEST_SIZE: Vec2 = Vec2::new(480.0, 320.0);
const KEYBOARD_SIZE: Vec2 = Vec2::new(700.0, 520.0);
/// In full screen, how long the bars and the pointer stay after the pointer has moved.
const LINGER: Duration = Duration::from_secs(2);

pub(crate) struct App {
    link: WindowEnd,
    keyboard: HostKeyboard,
    /// Whether the keys of the host's keypad are told from their twins.
    is_keypad_apart: Rc<Cell<bool>>,
    gamepads: Gamepads,
    clipboard: Box<dyn Clipboard>,
    settings: Settings,
    settings_file: Option<PathBuf>,
    /// The settings when they were last read, or there was last an attempt to save them.
    stored: Settings,
    /// The same, less any attempts that failed.
    saved: Settings,
    /// These two are not in the settings, since a flag overrides those for one run only.
    pace: Pace,
    fast_loading: FastLoading,
    inventory: Inventory,
    dashboard: Dashboard,
    title: String,
    picture: Picture,
    notices: Notices,
    debugger: DebuggerPanel,
    chooser: Option<Chooser>,
    /// What the user is being asked to choose between.
    alternatives: Option<Alternatives>,
    is_keyboard_open: bool,
    /// The slot that states are saved in and loaded from.
    slot: usize,
    /// Where the chooser was last used.
    folder: Option<PathBuf>,
}

impl App {
    pub fn new(context: &Context, link: WindowEnd, options: &Options, is_keypad_apart: Rc<Cell<bool>>) -> Self {
        set_look(context);
        let mut settings = options.settings.clone();
        options.file.iter().for_each(|path| settings.remember(path));
        link.send(Command::SetGain(settings.gain()));
        Self {
            link,
            keyboard: HostKeyboard::default(),
            is_keypad_apart,
            gamepads: Gamepads::watch(context),
            clipboard: Box::new(clipboard::Desktop::default()),
            folder: settings.recent.first().and_then(|path| path.parent()).map(Path::to_owned),
            settings,
            settings_file: options.settings_file.clone(),
            stored: options.settings.clone(),
            saved: options.settings.clone(),
            pace: Pace::new(options.speed),
            fast_loading: options.fast_loading,
            inventory: Inventory::default(),
            dashboard: Dashboard::default(),
            title: PROGRAM.to_owned(),
            picture: Picture::default(),
            notices: Notices::default(),
            debugger: DebuggerPanel::default(),
            chooser: None,
            alternatives: None,
            is_keyboard_open: false,
            slot: 0,
        }
    }

    fn ask(&self, request: Request) {
        self.link.send(Command::Ask(request));
    }

    /// The machine waits meanwhile, as it cannot be played, and so that what is saved is the moment that was chosen.
    fn choose(&mut self, purpose: Purpose) {
        let name = Path::new(self.inventory.name.as_deref().unwrap_or("BASIC"));
        let stem = name.file_stem().unwrap_or_default().to_string_lossy();
        self.chooser = Some(Chooser::new(purpose, self.folder.as_deref(), &stem));
        self.link.send(Command::Pause(true));
    }

    fn close_chooser(&mut self) {
        if self.chooser.take().is_some() {
            self.pause(self.pace.is_paused);
        }
    }

    fn set_speed(&mut self, speed: Speed) {
        self.pace.set_speed(speed);
        self.link.send(Command::SetSpeed(speed));
    }

    fn pause(&mut self, is_paused: bool) {
        (self.pace.is_paused, self.pace.measured) = (is_paused, None);
        self.link.send(Command::Pause(is_paused));
    }

    fn copy(&mut self, text: String) {
        let copied = if text.trim().is_empty() {
            Err("there is no text on the screen".to_owned())
        } else {
            self.clipboard.set(text)
        };
        self.notices.add(Notice::plain(copied.err().unwrap_or_else(|| "copied the screen's text".to_owned())));
    }

    fn paste(&mut self) {
        match self.clipboard.get() {
            Ok(text) => self.link.send(Command::Paste(text)),
            Err(error) => self.notices.add(Notice::plain(error)),
        }
    }

    fn follow_shortcut(&mut self, context: &Context, shortcut: Shortcut) {
        match shortcut {
            Shortcut::MaxSpeed => self.set_speed(self.pace.other_speed()),
            Shortcut::Pause => self.pause(!self.pace.is_paused),
            Shortcut::RewindTape => self.link.send(Command::RewindTape),
            Shortcut::FullScreen => toggle_full_screen(context),
            Shortcut::Screenshot => self.ask(Request::Screenshot),
            Shortcut::Paste => self.paste(),
            Shortcut::Rewind(is_held) => self.link.send(Command::Rewind(is_held)),
            Shortcut::SaveSlot => self.ask(Request::SaveSlot(self.slot)),
            Shortcut::LoadSlot => self.ask(Request::LoadSlot(self.slot)),
        }
    }

    fn follow_event(&mut self, context: &Context, event: &Event) {
        let actions = self.keyboard.follow(event);
        self.follow_actions(context, actions);
    }

    fn follow_actions(&mut self, context: &Context, actions: Vec<Action>) {
        for action in actions {
            match action {
                Action::SetButton(button, down) => self.link.send(Command::SetButton(button, down)),
                Action::SetAnalogue(channel, level) => self.link.send(Command::SetAnalogue(channel, level)),
                Action::Shortcut(shortcut) => self.follow_shortcut(context, shortcut),
            }
        }
    }

    /// Remembers what a request has done, now that it has succeeded.
    fn follow_success(&mut self, request: Request) {
        if request.starts_afresh() {
            self.pause(false);
        }
        match request {
            Request::Open(path) | Request::Member { archive: path, place: None, .. } => self.settings.remember(&path),
            Request::Restart(Some(roms)) => self.settings.firmware = Some(roms),
            Request::Rebuild(hardware) => (self.settings.model, self.settings.tube) = (hardware.model, hardware.tube),
            _ => {}
        }
    }

    /// Only a dialogue or a place to type in takes the keyboard from the machine. An open menu does not.
    fn has_lent_keyboard(&self, context: &Context) -> bool {
        self.chooser.is_some() || self.alternatives.is_some() || context.text_edit_focused()
    }

    fn show_chooser(&mut self, context: &Context) {
        let Some(chooser) = &mut self.chooser else { return };
        let Some(answer) = chooser.show(context) else { return };
        if let Answer::Chosen(path) = answer {
            self.folder = path.parent().map(Path::to_owned);
            let request = match chooser.purpose {
                Purpose::Open | Purpose::Load => Request::Open(path),
                Purpose::Insert(place) => Request::Insert(place, path),
                Purpose::SaveState => Request::SaveState(path),
                Purpose::SaveRecording => Request::SaveRecording(path),
            };
            self.ask(request);
        }
        self.close_chooser();
    }

    fn store_settings(&mut self) {
        if self.settings != self.stored {
            self.stored = self.settings.clone();
            match self.settings_file.as_ref().map(|path| self.settings.save(&self.saved, path)) {
                Some(Err(error)) => self.notices.add(Notice::error(error)),
                _ => self.saved = self.settings.clone(),
            }
        }
    }

    fn show_bars(&mut self, ui: &mut Ui) {
        Panel::top("menus").resizable(false).exact_size(BAR_HEIGHT).show(ui, |ui| self.menu_bar(ui));
        Panel::bottom("status").resizable(false).exact_size(BAR_HEIGHT).show(ui, |ui| self.status_bar(ui));
    }
}

impl eframe::App for App {
    fn raw_input_hook(&mut self, context: &Context, input: &mut RawInput) {
        if let Some(file) = std::mem::take(&mut input.dropped_files).first() {
            self.close_chooser();
            self.close_alternatives();
            self.ask(Request::Open(file.path().to_owned()));
        }
        for pads in self.gamepads.poll(input.focused) {
            let actions = self.keyboard.follow_pads(&pads);
            self.follow_actions(context, actions);
        }
        if self.has_lent_keyboard(context) {
            return self.follow_event(context, &Event::WindowFocused(false));
        }
        keyboard::capture(context, input);
        self.keyboard.set_settings(&self.settings.keys);
        self.keyboard.set_playing(self.inventory.name.is_some() && !self.dashboard.is_at_prompt);
        for event in &input.events {
            self.follow_event(context, event);
            if matches!(event, Event::Key { key: Key::Escape, pressed: true, .. }) {
                Popup::close_all(context);
            }
        }
        // egui would move its focus at TAB, and then press buttons at RETURN. It must see releases, or it would take
        // the next press of a key that closed the chooser for a repeat.
        input.events.retain(|event| !matches!(event, Event::Key { pressed: true, .. }));
    }

    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        let news = self.link.take_news();
        if news.has_stopped {
            context.send_viewport_cmd(ViewportCommand::Close);
        }
        news.picture.into_iter().for_each(|image| self.picture.set(image));
        news.screen_text.into_iter().for_each(|text| self.copy(text));
        news.notices.into_iter().for_each(|notice| self.notices.add(notice));
        news.successes.into_iter().for_each(|request| self.follow_success(request));
        news.alternatives.into_iter().for_each(|alternatives| self.offer(alternatives));
        if let Some(inventory) = news.inventory {
            self.inventory = inventory;
        }
        news.debug_view.into_iter().for_each(|view| self.debugger.view = view);
        news.debug_answers.iter().for_each(|answer| self.debugger.add(answer));
        self.pace.is_paused = news.is_paused.unwrap_or(self.pace.is_paused);
        self.dashboard = news.dashboard.unwrap_or(self.dashboard);
        self.pace.measured = news.speed.or(self.pace.measured);

        let pace = self.pace.describe();
        let parts = [self.inventory.name.as_deref(), Some(PROGRAM), pace.as_deref()];
        let title = parts.into_iter().flatten().collect::<Vec<_>>().join(" - ");
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        if is_full_screen(&context) && !self.debugger.is_open {
            // The bars lie over the picture, so that it does not jump as they come and go.
            self.picture.paint(ui, ui.available_rect_before_wrap(), self.settings.scaling);
            let is_pointing = context.input(|input| input.pointer.time_since_last_movement()) < LINGER.as_secs_f32();
            if is_pointing || Popup::is_any_open(&context) || self.chooser.is_some() {
                self.show_bars(ui);
                context.request_repaint_after(LINGER);
            } else {
                context.set_cursor_icon(CursorIcon::None);
            }
        } else {
            self.show_bars(ui);
            self.show_debugger(ui);
            self.picture.paint(ui, ui.available_rect_before_wrap(), self.settings.scaling);
        }
        // Panels keep off the menus.
        let room = ui.available_rect_before_wrap();
        self.notices.show(&context, room);
        let window = Window::new("Keyboard").open(&mut self.is_keyboard_open).collapsible(false).vscroll(true);
        let window = window.default_size(KEYBOARD_SIZE).default_pos(room.left_top()).constrain_to(room);
        let has_keypad = self.inventory.hardware.model == Model::Master;
        let panel = if has_keypad { keyboard::panel_with_keypad } else { keyboard::panel };
        window.show(&context, |ui| panel(ui, &mut self.settings.keys));
        self.show_chooser(&context);
        self.show_alternatives(&context);
        self.is_keypad_apart.set(has_keypad && !self.has_lent_keyboard(&context));
        // Not at each step of a slider.
        if !context.input(|input| input.pointer.any_down()) {
            self.store_settings();
        }
    }

    fn clear_color(&self, _: &Visuals) -> [f32; 4] {
        Color32::BLACK.to_normalized_gamma_f32()
    }
}

fn is_full_screen(context: &Context) -> bool {
    context.input(|input| input.viewport().fullscreen) == Some(true)
}

fn toggle_full_screen(context: &Context) {
    context.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full_screen(context)));
}

fn set_look(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    for (name, font) in [("text", epaint_default_fonts::UBUNTU_LIGHT), ("code", epaint_default_fonts::HACK_REGULAR)] {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(font)));
    }
    for (family, names) in [(FontFamily::Proportional, ["text", "code"]), (FontFamily::Monospace, ["code", "text"])] {
        fonts.families.insert(family, names.map(str::to_owned).into());
    }
    context.set_fonts(fonts);
    // Light bars would glare beside the picture's black border.
    context.set_theme(Theme::Dark);
}
