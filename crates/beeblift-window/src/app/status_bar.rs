//! The lamps, the media and the speed.

use eframe::egui::{Align, Color32, Label, Layout, RichText, Sense, Ui, Vec2};

use super::App;
use crate::link::Dashboard;
use crate::{Hardware, Place};

pub(super) const LIT: Color32 = Color32::from_rgb(255, 48, 32);
const UNLIT: Color32 = Color32::from_rgb(70, 40, 38);
/// The room that the lamps of the drives and the deck take, with their labels.
const LAMPS_WIDTH: f32 = 230.0;
const LAMP_SIZE: f32 = 9.0;

impl App {
    pub(super) fn status_bar(&self, ui: &mut Ui) {
        let lamps = self.dashboard.lamps;
        ui.style_mut().interaction.selectable_labels = false;
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.strong(self.pace.describe().unwrap_or_default()).on_hover_text("The measured multiple of real speed");
            ui.weak(self.keyboard.describe(self.gamepads.count()));
            if self.inventory.hardware != Hardware::default() {
                let Hardware { model, tube } = self.inventory.hardware;
                ui.label(format!("{model}{}", if tube { ", Tube" } else { "" }));
            }
            let Dashboard { is_rewinding, is_recording, is_replaying, .. } = self.dashboard;
            for (is_on, word) in [(is_rewinding, "Rewinding"), (is_recording, "Recording"), (is_replaying, "Replaying")]
            {
                if is_on {
                    ui.colored_label(ui.visuals().warn_fg_color, word);
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                lamp(ui, lamps.caps_lock, "Caps lock");
                lamp(ui, lamps.shift_lock, "Shift lock");
                let motors = [lamps.drives[0], lamps.drives[1], lamps.cassette_motor];
                // Long names share what the lamps leave.
                let named = self.inventory.media.iter().flatten().count() as f32;
                let share = ((ui.available_width() - LAMPS_WIDTH) / named.max(1.0)).max(0.0);
                for ((place, name), is_on) in Place::ALL.into_iter().zip(&self.inventory.media).zip(motors) {
                    lamp(ui, is_on, &place_name(place));
                    if let Some(name) = name {
                        ui.allocate_ui(Vec2::new(share, ui.available_height()), |ui| {
                            ui.add(Label::new(RichText::new(name).strong()).truncate());
                        });
                    }
                }
            });
        });
    }
}

pub(super) fn place_name(place: Place) -> String {
    match place {
        Place::Drive(drive) => format!("Drive {drive}"),
        Place::Deck => "Tape".to_owned(),
    }
}

fn lamp(ui: &mut Ui, is_on: bool, name: &str) {
    let (place, _) = ui.allocate_exact_size(Vec2::splat(LAMP_SIZE), Sense::hover());
    ui.painter().circle_filled(place.right_center(), LAMP_SIZE / 2.0, if is_on { LIT } else { UNLIT });
    ui.label(name);
}
