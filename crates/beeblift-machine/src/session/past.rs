//! Going back in time, and the changes of media and memory that must be on record for that.

use beeblift_media::disc::Disc;
use beeblift_media::tape::Tape;

use super::console::Console;
use super::history::{DRAWING_TIME, Input, Replay, Revisit};
use super::timeline::Timeline;
use super::{Button, Session};
use crate::{Cycle, Key, Machine, Registers};

impl Session {
    /// Keeps the last ten minutes from now on, for [`Self::rewind_to`] and [`Self::revisit`].
    pub fn keep_past(&mut self) {
        self.history.timeline.get_or_insert_with(|| Timeline::begin(&self.machine));
        self.has_new_plans = true;
        self.prepare_state();
    }

    /// How far back the kept past goes: the present, if none is kept.
    pub fn earliest_cycle(&self) -> Cycle {
        self.history.timeline.as_ref().map_or(self.machine.cycles(), Timeline::earliest)
    }

    /// Goes back to the first instruction boundary at or after `cycle`, or to the earliest kept, and says which.
    ///
    /// The script is again what it was then: the text, presses and replay that it still owed will come as they did.
    /// Input that was given later is dropped, and buttons that [`Self::set_button`] held come up when the run goes on.
    /// A machine that draws has the frame of that moment.
    pub fn rewind_to(&mut self, cycle: Cycle) -> Cycle {
        let now = self.machine.cycles();
        let Some(timeline) = self.history.timeline.as_ref().filter(|_| cycle < now) else { return now };
        let cycle = cycle.max(timeline.earliest());
        if cycle == now {
            return now;
        }
        let is_drawing = self.machine.is_drawing();
        let draw_from = if is_drawing { cycle.saturating_sub(DRAWING_TIME / 2) } else { cycle };
        let (start, inputs) = timeline.since(draw_from);
        self.machine.quietly(|machine| {
            machine.restore(start);
            let mut replay = Replay::new(machine, &inputs);
            replay.run_until(draw_from);
            replay.machine.set_drawing(is_drawing);
            replay.run_until(cycle);
        });
        self.history.went_back(&self.machine);
        self.stopped_by = None;
        self.take_script_back();
        self.device.iter_mut().for_each(|device| device.follow(&self.machine));
        self.machine.cycles()
    }

    /// Tells the timeline of any change in what the script has yet to do.
    pub(super) fn note_script(&mut self) {
        let Some(timeline) = &mut self.history.timeline else { return };
        let now = self.machine.cycles();
        if std::mem::take(&mut self.has_new_plans) {
            timeline.plans.note(now, (self.timetable.clone(), self.playback.clone()));
        }
        if let Some(typing) = self.console.as_ref().map(Console::typing)
            && timeline.typing.latest().is_none_or(|(_, latest)| *latest != typing)
        {
            timeline.typing.note(now, typing);
        }
    }

    /// Makes the script what it was at the machine's cycle, which is where the timeline now ends.
    fn take_script_back(&mut self) {
        let Some(timeline) = &self.history.timeline else { return };
        let now = self.machine.cycles();
        let (since, typing) = timeline.typing.latest().cloned().unzip();
        if since == Some(now) {
            // A request for a character at this very cycle has had its answer.
            self.machine.set_last_trap(now);
        }
        if let Some(console) = &mut self.console {
            console.go_back_to(typing.unwrap_or_default());
        }
        (self.timetable, self.playback) = timeline.plans.latest().map(|(_, plans)| plans.clone()).unwrap_or_default();
        // The machine has had all input up to the present.
        while self.timetable.take_due(now).is_some() {}
        if let Some(playback) = &mut self.playback {
            while playback.take_due(now).is_some() {}
        } else {
            for button in self.loose_buttons() {
                self.timetable.insert(now, Input::Button(button, false));
            }
        }
        self.has_new_plans = true;
    }

    /// A second machine at the latest snapshot at or before `from`, or at the earliest kept, or else at the present.
    pub fn revisit(&self, from: Cycle) -> Revisit {
        let Some(timeline) = &self.history.timeline else { return Revisit::new(self.machine.twin(), Vec::new()) };
        let (start, inputs) = timeline.since(from);
        let mut twin = Machine::tuned(self.machine.config().clone(), self.machine.jit_tuning().clone());
        twin.restore(start);
        Revisit::new(twin, inputs)
    }

    /// Releases each key and fire button that is down, unless a press of the script is due to release it.
    pub fn release_buttons(&mut self) {
        for button in self.loose_buttons() {
            self.history.apply(&mut self.machine, Input::Button(button, false));
        }
    }

    fn loose_buttons(&self) -> Vec<Button> {
        let all = Key::ALL.iter().map(|&key| Button::Key(key)).chain([Button::Break, Button::Fire(0), Button::Fire(1)]);
        all.filter(|&button| self.machine.is_down(button) && !self.timetable.holds(button)).collect()
    }

    /// Puts a disc in drive 0 or 1 now, and returns the one that was there.
    pub fn insert_disc(&mut self, drive: usize, disc: Disc) -> Option<Disc> {
        self.change_disc(drive, Some(disc))
    }

    /// Takes the disc out of a drive now.
    pub fn eject_disc(&mut self, drive: usize) -> Option<Disc> {
        self.change_disc(drive, None)
    }

    /// Puts a tape in the deck now, and returns the one that was there.
    pub fn insert_tape(&mut self, tape: Tape) -> Option<Tape> {
        self.change_tape(Some(tape))
    }

    /// Takes the tape out now.
    pub fn eject_tape(&mut self) -> Option<Tape> {
        self.change_tape(None)
    }

    /// Writes to RAM as [`Machine::poke`] does, and on the record.
    pub fn poke(&mut self, address: u16, value: u8) {
        self.intervene(Input::Poke(address, value));
    }

    /// Sets the processor's registers, on the record.
    pub fn set_registers(&mut self, registers: Registers) {
        self.intervene(Input::Registers(registers));
    }

    fn change_disc(&mut self, drive: usize, disc: Option<Disc>) -> Option<Disc> {
        let number = u8::try_from(drive).ok().filter(|&number| number < 2)?;
        let old = self.machine.disc(drive).cloned();
        self.intervene(Input::Disc(number, disc.map(Box::new)));
        old
    }

    fn change_tape(&mut self, tape: Option<Tape>) -> Option<Tape> {
        self.take_over();
        // Taking a tape out ends a recording on it, so the machine must be the one to hand it back.
        self.history.note(&self.machine, &Input::Tape(tape.clone().map(Box::new)));
        match tape {
            Some(tape) => self.machine.insert_tape(tape),
            None => self.machine.eject_tape(),
        }
    }

    fn intervene(&mut self, input: Input) {
        self.take_over();
        self.history.apply(&mut self.machine, input);
    }
}
