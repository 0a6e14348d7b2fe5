//! The menu bar.

use eframe::egui::{Button, MenuBar, Slider, Ui, ViewportCommand};

use super::App;
use super::chooser::Purpose;
use super::status_bar::place_name;
use crate::keyboard::Shortcut;
use crate::link::Command;
use crate::settings::{FULL_VOLUME, SPEEDS};
use crate::{Place, Request, Scaling, Speed};

impl App {
    pub(super) fn menu_bar(&mut self, ui: &mut Ui) {
        MenuBar::new().ui(ui, |ui| {
            ui.menu_button("File", |ui| self.file_menu(ui));
            ui.menu_button("Edit", |ui| self.edit_menu(ui));
            ui.menu_button("Media", |ui| self.media_menu(ui));
            ui.menu_button("Machine", |ui| self.machine_menu(ui));
            ui.menu_button("State", |ui| self.state_menu(ui));
            ui.menu_button("Speed", |ui| self.speed_menu(ui));
            ui.menu_button("View", |ui| self.view_menu(ui));
            ui.menu_button("Sound", |ui| self.sound_menu(ui));
            ui.menu_button("Help", |ui| self.help_menu(ui));
        });
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        if ui.button("Open…").clicked() {
            self.choose(Purpose::Open);
        }
        ui.add_enabled_ui(!self.settings.recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| {
                for path in self.settings.recent.clone() {
                    let name = path.file_name().unwrap_or_default().to_string_lossy();
                    if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
                        self.ask(Request::Open(path));
                    }
                }
                ui.separator();
                if ui.button("Clear the list").clicked() {
                    self.settings.recent.clear();
                }
            });
        });
        ui.separator();
        if ui.add(item("Save a screenshot", Shortcut::Screenshot)).clicked() {
            self.ask(Request::Screenshot);
        }
        ui.separator();
        if ui.button("Quit").clicked() {
            ui.ctx().send_viewport_cmd(ViewportCommand::Close);
        }
    }

    fn edit_menu(&mut self, ui: &mut Ui) {
        if ui.button("Copy the screen's text").clicked() {
            self.link.send(Command::ReadScreen);
        }
        if ui.add(item("Paste", Shortcut::Paste)).clicked() {
            self.paste();
        }
    }

    fn media_menu(&mut self, ui: &mut Ui) {
        for (place, name) in Place::ALL.into_iter().zip(self.inventory.media.clone()) {
            ui.weak(format!("{}: {}", place_name(place), name.as_deref().unwrap_or("empty")));
            let (insert, eject) = match place {
                Place::Drive(drive) => (format!("Insert in drive {drive}…"), format!("Eject from drive {drive}")),
                Place::Deck => ("Insert a tape…".to_owned(), "Eject the tape".to_owned()),
            };
            if ui.button(insert).clicked() {
                self.choose(Purpose::Insert(place));
            }
            if ui.add_enabled(name.is_some(), Button::new(eject)).clicked() {
                self.ask(Request::Eject(place));
            }
            if place != Place::Deck {
                ui.separator();
            } else if ui.add_enabled(name.is_some(), item("Rewind the tape", Shortcut::RewindTape)).clicked() {
                self.link.send(Command::RewindTape);
            }
        }
    }

    fn speed_menu(&mut self, ui: &mut Ui) {
        if ui.add(item(if self.pace.is_paused { "Go on" } else { "Pause" }, Shortcut::Pause)).clicked() {
            self.pause(!self.pace.is_paused);
        }
        ui.separator();
        for multiple in SPEEDS {
            let label = if multiple == 1.0 { "Real speed".to_owned() } else { format!("{multiple}x") };
            if ui.radio(self.pace.speed() == Speed::Times(multiple), label).clicked() {
                self.settings.speed = multiple;
                self.set_speed(Speed::Times(multiple));
            }
        }
        if ui.radio(self.pace.speed() == Speed::Max, format!("Maximum ({})", Shortcut::MaxSpeed.keys())).clicked() {
            self.set_speed(Speed::Max);
        }
        ui.separator();
        let fast = &mut self.fast_loading;
        if ui.checkbox(&mut fast.tape, "Load tapes at maximum speed").changed() {
            self.settings.fast_tape = fast.tape;
            self.link.send(Command::SetFastLoading(*fast));
        }
        if ui.checkbox(&mut fast.disc, "Load discs at maximum speed").changed() {
            self.settings.fast_disc = fast.disc;
            self.link.send(Command::SetFastLoading(*fast));
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        let label = if super::is_full_screen(ui.ctx()) { "Leave full screen" } else { "Full screen" };
        if ui.add(item(label, Shortcut::FullScreen)).clicked() {
            super::toggle_full_screen(ui.ctx());
        }
        ui.separator();
        for (scaling, label) in
            [(Scaling::Sharp, "Sharp"), (Scaling::Scanlines, "Scanlines"), (Scaling::Smooth, "Smooth")]
        {
            ui.radio_value(&mut self.settings.scaling, scaling, label);
        }
    }

    fn sound_menu(&mut self, ui: &mut Ui) {
        let slider = Slider::new(&mut self.settings.volume, 0..=FULL_VOLUME).show_value(false).text("Volume");
        if ui.add(slider).changed() | ui.checkbox(&mut self.settings.mute, "Mute").changed() {
            self.link.send(Command::SetGain(self.settings.gain()));
        }
    }

    fn help_menu(&mut self, ui: &mut Ui) {
        self.is_keyboard_open |= ui.button("Keyboard").clicked();
        self.notices.is_list_open |= ui.button("Messages").clicked();
        ui.separator();
        ui.weak(concat!("beeblift ", env!("CARGO_PKG_VERSION")));
    }
}

pub(super) fn item(label: &str, shortcut: Shortcut) -> Button<'_> {
    Button::new(label).shortcut_text(shortcut.keys())
}
