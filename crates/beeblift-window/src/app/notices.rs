//! Errors and notices: over the picture while they are new, and in a list afterwards.

use eframe::egui::{
    Align2, Area, Context, Frame, Id, Label, Order, Rect, RichText, ScrollArea, Sense, Ui, Vec2, Window,
};
use std::time::Duration;

use crate::link::Notice;

/// A notice stays for this long, and then for as long as it takes to read. An error stays until it is clicked.
const LEAST_SECONDS: f64 = 2.0;
const SECONDS_PER_CHARACTER: f64 = 0.06;
const MOST_SHOWN: usize = 3;
const MOST_LINES_SHOWN: usize = 6;
const MOST_KEPT: usize = 200;
const MARGIN: f32 = 8.0;

struct Entry {
    notice: Notice,
    /// When it was first drawn, so that a hidden window misses nothing.
    shown_at: Option<f64>,
    is_over: bool,
}

#[derive(Default)]
pub(super) struct Notices {
    entries: Vec<Entry>,
    pub is_list_open: bool,
}

impl Notices {
    pub fn add(&mut self, notice: Notice) {
        self.entries.retain(|entry| entry.notice != notice);
        self.entries.push(Entry { notice, shown_at: None, is_over: false });
        self.entries.drain(..self.entries.len().saturating_sub(MOST_KEPT));
    }

    /// Draws the new ones at the foot of `room`, and the list if it is open.
    pub fn show(&mut self, context: &Context, room: Rect) {
        let mut fresh: Vec<_> = self.entries.iter_mut().rev().filter(|entry| !entry.is_over).take(MOST_SHOWN).collect();
        if !fresh.is_empty() {
            let area = Area::new(Id::unique("notices")).order(Order::Middle).pivot(Align2::LEFT_BOTTOM);
            area.fixed_pos(room.left_bottom() + Vec2::new(MARGIN, -MARGIN)).show(context, |ui| {
                ui.set_max_width((room.width() - 2.0 * MARGIN).max(0.0));
                fresh.iter_mut().rev().for_each(|entry| entry.show(ui));
            });
        }
        let window = Window::new("Messages").open(&mut self.is_list_open).collapsible(false);
        window.default_width(520.0).constrain_to(room).show(context, |ui| {
            ScrollArea::vertical().stick_to_bottom(true).show(ui, |ui| {
                if self.entries.is_empty() {
                    ui.weak("Nothing to report");
                }
                for entry in &self.entries {
                    ui.label(entry.styled(ui, entry.notice.text.clone()));
                }
            });
        });
    }
}

impl Entry {
    fn styled(&self, ui: &Ui, text: String) -> RichText {
        let visuals = ui.visuals();
        RichText::new(text).color(if self.notice.is_error {
            visuals.warn_fg_color
        } else {
            visuals.strong_text_color()
        })
    }

    fn show(&mut self, ui: &mut Ui) {
        let mut lines: Vec<&str> = self.notice.text.lines().take(MOST_LINES_SHOWN + 1).collect();
        if let Some(last) = lines.get_mut(MOST_LINES_SHOWN) {
            *last = "The rest is under Help, Messages.";
        }
        let text = lines.join("\n");
        let now = ui.input(|input| input.time);
        let left = *self.shown_at.get_or_insert(now) + LEAST_SECONDS + SECONDS_PER_CHARACTER * text.len() as f64 - now;
        let label = Label::new(self.styled(ui, text)).wrap().selectable(false).sense(Sense::click());
        let response = Frame::popup(ui.style()).show(ui, |ui| ui.add(label)).inner.on_hover_text("Click to dismiss");
        self.is_over = response.clicked() || !self.notice.is_error && left <= 0.0;
        if !self.notice.is_error {
            ui.ctx().request_repaint_after(Duration::from_secs_f64(left.max(0.0)));
        }
    }
}
