//! The Machine menu: resets, and which machine it is.

use beeblift_machine::session::{Button, Press, Session};
use beeblift_machine::{CYCLES_PER_SECOND, Cycle, Key, Model};
use eframe::egui::{RadioButton, Ui};

use super::App;
use crate::{Hardware, Request, Roms};

const BREAK_HOLD: Cycle = CYCLES_PER_SECOND / 10;
/// Long enough for the operating system to look at the key after BREAK.
const CTRL_HOLD: Cycle = CYCLES_PER_SECOND / 2;
const RESTARTS: &str = "A change switches off and on";

impl App {
    pub(super) fn machine_menu(&mut self, ui: &mut Ui) {
        if ui.button("BREAK").clicked() {
            self.link.run(|session| press(session, Button::Break, BREAK_HOLD));
        }
        if ui.button("SHIFT-BREAK: start the disc").clicked() {
            self.link.run(Session::boot_disc);
        }
        if ui.button("CTRL-BREAK: hard reset").clicked() {
            self.link.run(|session| {
                press(session, Button::Key(Key::CTRL), CTRL_HOLD);
                press(session, Button::Break, BREAK_HOLD);
            });
        }
        if ui.button("Switch off and on").clicked() {
            self.ask(Request::Restart(None));
        }
        ui.separator();
        self.hardware_items(ui);
        ui.separator();
        self.firmware_items(ui);
        ui.separator();
        if ui.checkbox(&mut self.debugger.is_open, "Debugger").changed() {
            self.follow_debugger_switch(ui.ctx());
        }
    }

    fn hardware_items(&self, ui: &mut Ui) {
        let mut wanted = self.inventory.hardware;
        for &model in Model::ALL {
            ui.radio_value(&mut wanted.model, model, model.to_string()).on_hover_text(RESTARTS);
        }
        ui.checkbox(&mut wanted.tube, "6502 second processor").on_hover_text(RESTARTS);
        if wanted != self.inventory.hardware {
            self.ask(Request::Rebuild(wanted));
        }
    }

    fn firmware_items(&self, ui: &mut Ui) {
        let Hardware { model, tube } = self.inventory.hardware;
        for (roms, label) in [(Roms::Open, "Open firmware"), (Roms::Acorn, "Acorn's firmware")] {
            let is_fitted = self.inventory.roms == Some(roms);
            let can_run = roms == Roms::Acorn || !model.has_1770() && !tube;
            let item = ui.add_enabled(can_run, RadioButton::new(is_fitted, label)).on_hover_text(RESTARTS);
            if item.on_disabled_hover_text("For a Model A or B with no second processor").clicked() && !is_fitted {
                self.ask(Request::Restart(Some(roms)));
            }
        }
    }
}

fn press(session: &mut Session, button: Button, hold: Cycle) {
    session.press(Press { button, at: session.machine().cycles(), hold });
}
