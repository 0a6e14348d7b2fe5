//! Starting and ending commands, the motor, and moving the head.

use super::registers::{Command, MILLISECOND, Operation, flag, status};
use super::{IndexCount, Phase, Progress, Wd1770};
use crate::drive::{Direction, Drive};
use crate::{Cycle, NEVER};

const SPIN_UP_PULSES: u8 = 6;
/// The motor stops at this many index pulses after the last command.
const IDLE_PULSES: u8 = 9;
const SETTLING_TIME: Cycle = 30 * MILLISECOND;

impl Wd1770 {
    pub(super) fn write_command(&mut self, now: Cycle, command: Command) {
        tracing::debug!(now, command = command.0, self.track, self.sector, self.data, "1770 command");
        if command.is_force_interrupt() {
            self.force_interrupt(now, command);
        } else if self.status & status::BUSY == 0 {
            (self.command, self.intrq, self.index_count) = (command, self.intrq_held, IndexCount::OFF);
            self.schedule(now + self.response_time(), Phase::Accepting);
        }
    }

    /// No command runs, but the bit that asks for an immediate interrupt still reaches INTRQ.
    pub(super) fn write_command_in_reset(&mut self, command: Command) {
        if command.is_force_interrupt() {
            self.intrq_held = command.has(flag::IMMEDIATE);
            self.intrq |= self.intrq_held;
        }
    }

    /// The data sheet allows three quarters of a byte's time at worst. This is half of that.
    fn response_time(&self) -> Cycle {
        self.byte_time() * 3 / 8
    }

    fn force_interrupt(&mut self, now: Cycle, command: Command) {
        if !self.is_busy() {
            // The real chip also starts the motor, as it does for every other command.
            (self.status, self.shows_sensors, self.spun_up, self.drq) = (0, true, false, false);
            self.set_motor(now, true);
        }
        let immediate = command.has(flag::IMMEDIATE);
        self.intrq = self.intrq_held && !immediate;
        self.intrq_held = immediate;
        self.command = command;
        self.become_idle(now);
        if immediate {
            self.index_count = IndexCount::OFF;
            self.schedule(now + self.response_time(), Phase::Accepting);
        }
    }

    /// A real Master takes two NMIs for each immediate interrupt, even if the last one still holds INTRQ high.
    /// So INTRQ rises and falls once before the command ends. The times are not measured.
    pub(super) fn pulse_intrq(&mut self, now: Cycle) {
        self.intrq = self.phase == Phase::Accepting;
        self.schedule(now + self.response_time(), if self.intrq { Phase::Starting } else { Phase::Finishing });
    }

    pub(super) fn await_index_interrupt(&mut self, now: Cycle) {
        let wanted = self.command.is_force_interrupt() && self.command.has(flag::EVERY_INDEX);
        self.due = self.turning_drive().filter(|_| wanted).map_or(NEVER, |drive| drive.index_pulse(now, 1));
    }

    pub(super) fn index_interrupt(&mut self, now: Cycle) {
        self.intrq = true;
        self.await_index_interrupt(now);
    }

    pub(super) fn accept_command(&mut self, now: Cycle) {
        (self.status, self.shows_sensors, self.drq) = (status::BUSY, self.command.is_type_1(), false);
        self.spun_up &= self.motor;
        self.schedule(now + self.byte_time(), Phase::Starting);
    }

    pub(super) fn start_motor(&mut self, now: Cycle) {
        let was_on = self.motor;
        self.set_motor(now, true);
        if was_on || self.command.has(flag::NO_SPIN_UP) {
            self.spun_up |= was_on;
            self.execute(now);
        } else {
            self.phase = Phase::SpinningUp;
            self.count_index_pulses(now, SPIN_UP_PULSES);
        }
    }

    pub(super) fn index_count_ended(&mut self, now: Cycle) {
        match self.phase {
            Phase::Idle => {
                self.set_motor(now, false);
                self.due = NEVER;
            }
            Phase::SpinningUp => {
                self.spun_up = true;
                self.execute(now);
            }
            Phase::AwaitingIndex if self.command.operation() == Operation::ReadTrack => self.start_reading_track(now),
            Phase::AwaitingIndex => self.start_writing_track(now),
            _ => self.finish(now, status::RECORD_NOT_FOUND),
        }
    }

    fn execute(&mut self, now: Cycle) {
        let update = self.command.has(flag::UPDATE_TRACK);
        match self.command.operation() {
            Operation::Restore => {
                (self.track, self.data) = (u8::MAX, 0);
                self.seek(now);
            }
            Operation::Seek => self.seek(now),
            Operation::Step => self.step(now, self.direction, update),
            Operation::StepIn => self.step(now, Direction::In, update),
            Operation::StepOut => self.step(now, Direction::Out, update),
            _ if self.command.has(flag::SETTLE) => self.schedule(now + SETTLING_TIME, Phase::Settled),
            _ => self.start_on_track(now),
        }
    }

    fn seek(&mut self, now: Cycle) {
        if self.track != self.data {
            self.step(now, if self.data > self.track { Direction::In } else { Direction::Out }, true);
        } else if self.command.operation() == Operation::Restore && self.command.has(flag::VERIFY) && !self.at_track_0()
        {
            self.finish(now, status::RECORD_NOT_FOUND);
        } else {
            self.arrive(now);
        }
    }

    fn at_track_0(&self) -> bool {
        self.drive().is_some_and(|drive| drive.cylinder() == 0)
    }

    fn step(&mut self, now: Cycle, direction: Direction, update: bool) {
        self.direction = direction;
        if direction == Direction::Out && self.at_track_0() {
            self.track = 0;
            return self.arrive(now);
        }
        if update {
            self.track = self.track.wrapping_add_signed(if direction == Direction::In { 1 } else { -1 });
        }
        let selected = self.drives.iter_mut().zip(self.controls.drives).filter(|&(_, selected)| selected);
        selected.for_each(|(drive, _)| drive.step(direction));
        self.schedule(now + self.command.step_time(), Phase::Stepped);
    }

    pub(super) fn stepped(&mut self, now: Cycle) {
        match self.command.operation() {
            Operation::Restore | Operation::Seek => self.seek(now),
            _ => self.arrive(now),
        }
    }

    fn arrive(&mut self, now: Cycle) {
        if self.command.has(flag::VERIFY) {
            self.schedule(now + SETTLING_TIME, Phase::Settled);
        } else {
            // Even a seek that goes nowhere is busy for long enough to be seen by a program that waits for that.
            self.schedule(now + self.byte_time(), Phase::Finishing);
        }
    }

    pub(super) fn start_on_track(&mut self, now: Cycle) {
        match self.command.operation() {
            Operation::WriteSector | Operation::WriteTrack if self.drive().is_some_and(Drive::is_write_protected) => {
                self.finish(now, status::WRITE_PROTECT);
            }
            Operation::WriteTrack => self.request_first_byte(now),
            Operation::ReadTrack => self.await_index(now),
            _ => self.start_search(now),
        }
    }

    pub(super) fn await_index(&mut self, now: Cycle) {
        self.phase = Phase::AwaitingIndex;
        self.count_index_pulses(now, 1);
    }

    /// Goes on to the command's next sector, if it takes more than one.
    pub(super) fn next_sector(&mut self, now: Cycle) {
        if self.command.has(flag::MULTIPLE) {
            self.sector = self.sector.wrapping_add(1);
            self.start_on_track(now);
        } else {
            self.finish(now, 0);
        }
    }

    pub(super) fn finish(&mut self, now: Cycle, errors: u8) {
        self.status |= errors;
        self.intrq = true;
        self.become_idle(now);
        tracing::debug!(now, status = self.status(now), "1770 finished");
    }

    fn become_idle(&mut self, now: Cycle) {
        self.status &= !status::BUSY;
        (self.phase, self.progress) = (Phase::Idle, Progress::default());
        self.count_index_pulses(now, if self.motor { IDLE_PULSES } else { 0 });
        self.await_index_interrupt(now);
    }
}
