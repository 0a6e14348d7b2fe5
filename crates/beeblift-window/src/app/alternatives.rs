//! Asks which member of an archive is meant.

use eframe::egui::{Button, Context, Event, Id, Key, Modal, ScrollArea, Ui};

use super::App;
use crate::Request;
use crate::link::Command;

const WIDTH: f32 = 420.0;

pub(super) struct Alternatives {
    /// A name for each, and how to ask for it. There is at least one.
    members: Vec<(String, Request)>,
    selected: usize,
}

impl App {
    /// The machine waits meanwhile, as it does for the chooser.
    pub(super) fn offer(&mut self, members: Vec<(String, Request)>) {
        self.alternatives = Some(Alternatives { members, selected: 0 });
        self.link.send(Command::Pause(true));
    }

    pub(super) fn close_alternatives(&mut self) {
        if self.alternatives.take().is_some() {
            self.pause(self.pace.is_paused);
        }
    }

    pub(super) fn show_alternatives(&mut self, context: &Context) {
        let Some(alternatives) = &mut self.alternatives else { return };
        let modal = Modal::new(Id::unique("alternatives")).show(context, |ui| {
            ui.set_width(WIDTH);
            ui.heading("Choose from the archive");
            let chosen = alternatives.list(ui, context.content_rect().height() / 2.0);
            ui.separator();
            (chosen, ui.button("Cancel").clicked())
        });
        let is_dismissed = modal.should_close();
        let (chosen, is_cancelled) = modal.inner;
        if chosen.is_some() || is_cancelled || is_dismissed {
            chosen.into_iter().for_each(|request| self.ask(request));
            self.close_alternatives();
        }
    }
}

impl Alternatives {
    /// Gives what is clicked, or what is selected at Return.
    fn list(&mut self, ui: &mut Ui, height: f32) -> Option<Request> {
        let (row_height, count, before) = (ui.spacing().interact_size.y, self.members.len(), self.selected);
        let presses = |key| ui.input(|input| input.num_presses(key));
        let selected = (before + presses(Key::ArrowDown)).saturating_sub(presses(Key::ArrowUp));
        self.selected = selected.min(count.saturating_sub(1));
        // A held Return that has just closed the chooser must not answer this too.
        let is_entered = ui.input(|input| {
            input
                .events
                .iter()
                .any(|event| matches!(event, Event::Key { key: Key::Enter, pressed: true, repeat: false, .. }))
        });
        let mut chosen = is_entered.then_some(self.selected);
        let mut area = ScrollArea::vertical().max_height(height);
        if self.selected != before {
            let offset = self.selected as f32 * (row_height + ui.spacing().item_spacing.y) - height / 2.0;
            area = area.vertical_scroll_offset(offset.max(0.0));
        }
        area.show_rows(ui, row_height, count, |ui, rows| {
            for (index, (name, _)) in self.members.iter().enumerate().take(rows.end).skip(rows.start) {
                let button = Button::selectable(index == self.selected, name).right_text("").truncate();
                if ui.add_sized([ui.available_width(), row_height], button).clicked() {
                    chosen = Some(index);
                }
            }
        });
        self.members.get(chosen?).map(|(_, request)| request.clone())
    }
}
