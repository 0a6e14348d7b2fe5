//! What the emulator does for the menus and panels, between slices.

use std::time::Instant;

use beeblift_machine::media::basic::Paste;

use super::Emulator;
use crate::Request;
use crate::camera::Camera;
use crate::keyboard::{ButtonQueue, PromptWatch};
use crate::link::{Errand, Notice};

impl Emulator<'_> {
    pub(super) fn tell(&self, notice: Notice) {
        self.link.report(|news| news.notices.push(notice));
    }

    pub(super) fn ask_host(&mut self, now: Instant, request: Request) {
        self.stop_rewinding(now);
        let cycles = self.session.machine().cycles();
        let outcome = self.host.perform(self.session, &request);
        if self.session.machine().cycles() != cycles {
            // The host has run the machine on, undrawn and ahead of the clock.
            self.session.machine_mut().set_drawing(false);
            self.camera = Camera::new(now, self.session.machine());
            self.change_pace(now);
        }
        match outcome {
            Ok(()) => {
                if request.starts_afresh() {
                    self.start_afresh(now);
                }
                self.link.report(|news| news.successes.push(request));
            }
            Err(error) => match self.host.take_alternatives() {
                none if none.is_empty() => self.tell(Notice::error(error)),
                alternatives => self.link.report(|news| news.alternatives = Some(alternatives)),
            },
        }
        self.report_inventory();
    }

    pub(super) fn run_errand(&mut self, now: Instant, errand: Errand) {
        let (cycles, before) = (self.session.machine().cycles(), self.session.machine().snapshot());
        errand(self.session);
        if self.session.machine().cycles() < cycles && self.rewinding.is_none() {
            // The media have gone back too, and must not be saved over what was written since.
            let mut left = self.session.machine().twin();
            left.restore(&before);
            if let Err(error) = self.host.leave(&left) {
                self.tell(Notice::error(error));
            }
            self.host.arrive(self.session.machine());
            self.start_afresh(now);
            self.report_inventory();
        }
    }

    pub(super) fn paste(&mut self, text: &str) {
        if !self.session.has_console() {
            return self.tell(Notice::plain("this program runs with no operating system, so it reads no text"));
        }
        let Paste { text, left_out: lost, warnings, .. } = Paste::new(text);
        for warning in warnings {
            self.tell(Notice::plain(format!("in the paste, {warning}")));
        }
        if lost > 0 {
            self.tell(Notice::plain(format!("left out of the paste, as the BBC Micro lacks them: {lost} characters")));
        }
        self.session.type_text(&text);
    }

    /// Nothing on the screen would show it otherwise.
    pub(super) fn rewind_tape(&mut self) {
        if self.session.machine().tape().is_none() {
            return self.tell(Notice::plain("there is no tape to rewind"));
        }
        self.session.rewind_tape();
        self.tell(Notice::plain("rewound the tape"));
    }

    pub(super) fn report_inventory(&self) {
        let inventory = self.host.inventory(self.session);
        self.link.report(|news| news.inventory = Some(inventory));
    }

    /// Forgets all that was timed by the machine's clock, which has jumped. It may be another machine altogether.
    pub(super) fn start_afresh(&mut self, now: Instant) {
        self.session.keep_past();
        let machine = self.session.machine_mut();
        machine.set_drawing(false);
        machine.listen(None);
        self.camera = Camera::new(now, machine);
        self.sample_rate = None;
        self.buttons = ButtonQueue::default();
        self.prompt = PromptWatch::default();
        self.hurry.forget();
        self.change_pace(now);
    }
}
