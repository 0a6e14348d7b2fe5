//! A double-sided, 80-track 5¼-inch drive, for any disc controller.
//!
//! Nothing is stepped: while the motor runs, what is under the head follows from the time.

use std::fmt;

use beeblift_media::disc::{CYLINDERS, Disc, Encoding, Track};
use serde::{Deserialize, Serialize};

use crate::{CYCLES_PER_SECOND, Cycle, NEVER};

/// One turn of the disc, at 300 rpm.
pub const REVOLUTION: Cycle = CYCLES_PER_SECOND / 5;

/// How long the index hole takes to pass its sensor: 4 ms.
const INDEX_PULSE: Cycle = CYCLES_PER_SECOND / 250;

/// The way in which a step moves the head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    /// Towards the spindle and the higher tracks.
    In,
    /// Towards track 0.
    Out,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Spindle {
    /// At rest, this many cycles' worth of turning past the index.
    Stopped { angle: Cycle },
    /// Index pulses start at `index` and at each [`REVOLUTION`] after it.
    Turning { index: Cycle },
}

/// A drive and the disc in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Drive {
    disc: Option<Disc>,
    spindle: Spindle,
    cylinder: u8,
    side: u8,
}

impl Default for Drive {
    fn default() -> Self {
        Self { disc: None, spindle: Spindle::Stopped { angle: 0 }, cylinder: 0, side: 0 }
    }
}

impl Drive {
    /// The disc in the drive.
    pub fn disc(&self) -> Option<&Disc> {
        self.disc.as_ref()
    }

    /// Takes out the disc, if there is one, and puts `disc` in its place.
    pub fn change_disc(&mut self, disc: Option<Disc>) -> Option<Disc> {
        std::mem::replace(&mut self.disc, disc)
    }

    /// Starts or stops the motor. The disc goes on from the angle at which it stopped.
    pub fn set_motor(&mut self, now: Cycle, on: bool) {
        if on != self.motor_on() {
            let angle = self.angle(now);
            self.spindle =
                if on { Spindle::Turning { index: now.saturating_sub(angle) } } else { Spindle::Stopped { angle } };
        }
    }

    /// Whether the motor runs.
    pub fn motor_on(&self) -> bool {
        matches!(self.spindle, Spindle::Turning { .. })
    }

    /// Whether a disc is turning, so that index pulses come.
    pub fn is_ready(&self) -> bool {
        self.motor_on() && self.disc.is_some()
    }

    /// Moves the head by one track, unless it is at the end of its travel.
    pub fn step(&mut self, direction: Direction) {
        self.cylinder = match direction {
            Direction::In => self.cylinder.saturating_add(1).min(CYLINDERS - 1),
            Direction::Out => self.cylinder.saturating_sub(1),
        };
    }

    /// The physical track under the head.
    pub fn cylinder(&self) -> u8 {
        self.cylinder
    }

    /// Chooses the head of side 1, or of side 0.
    pub fn select_side(&mut self, second: bool) {
        self.side = u8::from(second);
    }

    /// The write-protect sensor.
    pub fn is_write_protected(&self) -> bool {
        self.disc.as_ref().is_some_and(Disc::is_write_protected)
    }

    fn angle(&self, now: Cycle) -> Cycle {
        match self.spindle {
            Spindle::Stopped { angle } => angle,
            Spindle::Turning { index } => now.saturating_sub(index) % REVOLUTION,
        }
    }

    /// The index sensor, while the motor runs. In an empty drive nothing blocks its light.
    pub fn at_index(&self, now: Cycle) -> bool {
        self.motor_on() && (self.disc.is_none() || self.angle(now) < INDEX_PULSE)
    }

    /// When [`at_index`](Self::at_index) next changes, if the drive is left as it is.
    pub fn next_index_edge(&self, now: Cycle) -> Cycle {
        match (self.is_ready(), self.at_index(now)) {
            (false, _) => NEVER,
            (true, true) => self.index_pulse(now, 0) + INDEX_PULSE,
            (true, false) => self.index_pulse(now, 1),
        }
    }

    /// When the `count`th index pulse after `now` starts, if the disc keeps turning. The 0th is the last one.
    pub fn index_pulse(&self, now: Cycle, count: u8) -> Cycle {
        now.saturating_sub(self.angle(now)) + Cycle::from(count) * REVOLUTION
    }

    /// The track under the head, if it is formatted in `encoding`.
    #[inline]
    pub fn track(&self, encoding: Encoding) -> Option<&Track> {
        self.disc.as_ref()?.track(self.side, self.cylinder).filter(|track| track.encoding() == encoding)
    }

    /// The track under the head, to record on, unless the disc is missing or write-protected.
    pub fn track_mut(&mut self, encoding: Encoding) -> Option<&mut Track> {
        self.disc.as_mut().filter(|disc| !disc.is_write_protected())?.track_mut(self.side, self.cylinder, encoding)
    }

    /// When the cells of the track under the head pass it, counting from the last index pulse.
    pub fn timing(&self, now: Cycle, encoding: Encoding) -> TrackTiming {
        let length = self.track(encoding).map_or(encoding.track_cells(), Track::length);
        TrackTiming { index: self.index_pulse(now, 0), cell_time: (REVOLUTION << FRACTION_BITS) / length as Cycle }
    }

    /// Whether a state from a file is one that can be run on from `now`.
    pub fn is_sound(&self, now: Cycle) -> bool {
        let spindle = match self.spindle {
            Spindle::Stopped { angle } => angle < REVOLUTION,
            Spindle::Turning { index } => index <= now,
        };
        spindle && self.cylinder < CYLINDERS && self.side < 2 && self.disc.as_ref().is_none_or(Disc::is_sound)
    }
}

impl fmt::Display for Drive {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let disc = if self.disc.is_some() { "loaded" } else { "empty" };
        let motor = if self.motor_on() { "on" } else { "off" };
        write!(formatter, "{disc}, motor {motor}, head on track {}", self.cylinder)
    }
}

/// A track may hold any number of cells, so the time of one is kept to a fraction of a cycle.
const FRACTION_BITS: u32 = 16;

/// Converts between times and positions on one track. Positions count on through later revolutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TrackTiming {
    index: Cycle,
    cell_time: Cycle,
}

impl TrackTiming {
    /// A seed for [`Track::pass`] that differs from one revolution to the next.
    #[inline]
    pub fn seed(&self) -> u64 {
        self.index
    }

    /// When the `count`th index pulse after position 0 starts.
    #[inline]
    pub(crate) fn index_pulse(&self, count: u8) -> Cycle {
        self.index + Cycle::from(count) * REVOLUTION
    }

    /// When the cell at `position` starts to pass the head.
    #[inline]
    pub fn time_of(&self, position: usize) -> Cycle {
        self.index + ((position as Cycle * self.cell_time) >> FRACTION_BITS)
    }

    /// The first cell that starts at or after `time`.
    pub fn position_at(&self, time: Cycle) -> usize {
        (time.saturating_sub(self.index) << FRACTION_BITS).div_ceil(self.cell_time.max(1)) as usize
    }

    /// Whether a state from a file is one that can be run on from `now`.
    pub fn is_sound(&self, now: Cycle) -> bool {
        self.index <= now + 2 * REVOLUTION && self.cell_time <= REVOLUTION << FRACTION_BITS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loaded() -> Drive {
        let mut drive = Drive::default();
        drive.change_disc(Disc::from_image("a.ssd", &[0; 512]).ok());
        drive
    }

    #[test]
    fn the_disc_turns_only_while_the_motor_runs() {
        let mut drive = loaded();
        drive.set_motor(1_000, true);
        assert!(drive.at_index(401_000) && !drive.at_index(400_999) && !drive.at_index(409_000));
        drive.set_motor(501_000, false);
        assert!(!drive.is_ready());
        drive.set_motor(9_000_000, true);
        assert_eq!(drive.index_pulse(9_000_000, 1), 9_300_000);
    }

    #[test]
    fn the_head_stops_at_both_ends() {
        let mut drive = loaded();
        drive.step(Direction::Out);
        assert_eq!(drive.cylinder(), 0);
        (0..300).for_each(|_| drive.step(Direction::In));
        assert_eq!(drive.cylinder(), 83);
    }

    #[test]
    fn a_track_of_any_length_takes_one_revolution() {
        let mut drive = loaded();
        drive.set_motor(0, true);
        let timing = drive.timing(400_001, Encoding::Fm);
        assert_eq!((timing.time_of(16), timing.position_at(400_129)), (400_128, 17));
        *drive.track_mut(Encoding::Fm).unwrap() = Track::with_length(Encoding::Fm, 51_200);
        assert_eq!(drive.timing(0, Encoding::Fm).time_of(51_200), REVOLUTION);
        assert!(drive.track(Encoding::Mfm).is_none());
    }
}
