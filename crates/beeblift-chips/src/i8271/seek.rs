//! Moving and loading the head, with which every command that works the drive begins.

use super::command::Operation;
use super::registers::{input, mode, output, result, special};
use super::{I8271, Phase};
use crate::drive::Direction;
use crate::{CYCLES_PER_SECOND, Cycle, NEVER};

const MILLISECOND: Cycle = CYCLES_PER_SECOND / 1000;
/// The unit of the step rate and the settling time, for mini-floppies.
const STEP_UNIT: Cycle = 2 * MILLISECOND;
const HEAD_LOAD_UNIT: Cycle = 8 * MILLISECOND;
/// With a step rate of 0 the drive sets the pace.
const FASTEST_STEP: Cycle = 3 * MILLISECOND;
/// How long the controller takes over a command that has nothing to wait for, so that it is seen to be busy.
const COMMAND_TIME: Cycle = 200;
/// How many further tracks are tried when the ID fields name the wrong one.
const EXTRA_TRACKS: u8 = 2;
const LAST_FULL_CURRENT_TRACK: u8 = 43;

impl I8271 {
    pub(super) fn start_seek(&mut self, now: Cycle) {
        self.unload_at = NEVER;
        self.progress.sectors_left = self.command.sector_count();
        let writes = matches!(self.command.operation, Operation::Write { .. } | Operation::Format);
        let phase = if writes && self.sample_inputs(now) & input::WRITE_PROTECT != 0 {
            Phase::Finishing(result::WRITE_PROTECT)
        } else {
            Phase::Stepping { target: self.physical_track(self.command.track()), steps: 0 }
        };
        self.schedule(now + COMMAND_TIME, phase);
    }

    fn surface(&self) -> usize {
        usize::from(self.output & output::SELECT[1] != 0)
    }

    fn current_track(&self) -> u8 {
        self.special[special::CURRENT_TRACK[self.surface()]]
    }

    fn set_current_track(&mut self, track: u8) {
        let surface = self.surface();
        self.special[special::CURRENT_TRACK[surface]] = track;
        if self.special[special::MODE] & mode::SINGLE_ACTUATOR != 0 {
            self.special[special::CURRENT_TRACK[1 - surface]] = track;
        }
    }

    /// Logical tracks are numbered as if the bad ones were not there. Track 0 cannot be bad.
    /// The &FF that stands for no bad track counts like any other, so track 255 wraps round to 0.
    fn physical_track(&self, logical: u8) -> u8 {
        let first = special::BAD_TRACKS[self.surface()];
        self.special[first..first + 2]
            .iter()
            .fold(logical, |track, &bad| if track != 0 && bad <= track { track.wrapping_add(1) } else { track })
    }

    pub(super) fn step_towards(&mut self, now: Cycle, target: u8, steps: u8) {
        let current = self.current_track();
        let at_track_0 = self.drive().is_some_and(|drive| drive.cylinder() == 0);
        // A seek to track 0 goes by the drive's sensor alone; any other trusts the current track register.
        let direction = if target > current { Direction::In } else { Direction::Out };
        if (direction == Direction::Out && at_track_0) || (target == current && target != 0) {
            self.set_current_track(target);
            self.set_output_bit(output::LOW_CURRENT, target > LAST_FULL_CURRENT_TRACK);
            return self.load_head(now, steps != 0);
        }
        if steps == u8::MAX {
            return self.finish(now, result::TRACK_0_NOT_FOUND);
        }
        self.set_current_track(if direction == Direction::In { current + 1 } else { current.saturating_sub(1) });
        self.set_output_bit(output::DIRECTION_IN, direction == Direction::In);
        if let Some(drive) = self.drive_mut() {
            drive.step(direction);
        }
        let step_time = match self.special[special::STEP_RATE] {
            0 => FASTEST_STEP,
            rate => Cycle::from(rate) * STEP_UNIT,
        };
        self.schedule(now + step_time, Phase::Stepping { target, steps: steps + 1 });
    }

    fn set_output_bit(&mut self, bit: u8, high: bool) {
        self.output = if high { self.output | bit } else { self.output & !bit };
    }

    /// The time to load the head takes the place of the time to settle.
    fn load_head(&mut self, now: Cycle, stepped: bool) {
        let mut delay = if stepped { Cycle::from(self.special[special::HEAD_SETTLING_TIME]) * STEP_UNIT } else { 0 };
        if self.output & output::LOAD_HEAD == 0 {
            self.set_output(now, self.output | output::LOAD_HEAD);
            delay = Cycle::from(self.special[special::HEAD_LOAD] & 0x0F) * HEAD_LOAD_UNIT;
        }
        self.schedule(now + delay, Phase::Settled);
    }

    pub(super) fn start_on_track(&mut self, now: Cycle) {
        let ready = self.sample_inputs(now) & !self.not_ready & input::READY[self.surface()] != 0;
        let Some(drive) = self.drive().filter(|_| ready) else { return self.finish(now, result::DRIVE_NOT_READY) };
        let next_index = drive.index_pulse(now, 1);
        match self.command.operation {
            Operation::Seek => self.finish(now, result::GOOD),
            Operation::Format => self.schedule(next_index, Phase::FormatStart),
            // The data sheet asks for a second parameter of 0. Any other does not wait for the index.
            Operation::ReadId => self.find_any_id(if self.command.parameters[1] == 0 { next_index } else { now }, 0),
            _ => {
                if self.progress.sectors_left == self.command.sector_count() {
                    self.special[special::SCAN_SECTOR] = self.command.parameters[1];
                }
                self.find_sector(now);
            }
        }
    }

    /// The wanted track may lie beyond bad tracks that the controller was not told of.
    pub(super) fn try_next_track(&mut self, now: Cycle) {
        match self.current_track().checked_add(1) {
            Some(target) if self.progress.tracks_tried < EXTRA_TRACKS => {
                self.progress.tracks_tried += 1;
                self.step_towards(now, target, 0);
            }
            _ => self.finish(now, result::SECTOR_NOT_FOUND),
        }
    }
}
