//! The Western Digital 1770 floppy disc controller, with its two drives.
//!
//! A command is a chain of phases, each due at a time worked out from the angle of the disc. Beside it runs a count of
//! index pulses, which is one event however long it is: it ends the spin-up, a search, and the motor's idling.

mod commands;
mod reading;
mod registers;
mod search;
#[cfg(test)]
mod tests;
mod writing;

use std::fmt;

use beeblift_media::disc::{Disc, Encoding, Track};
use serde::{Deserialize, Serialize};

use crate::drive::{Direction, Drive, REVOLUTION, TrackTiming};
use crate::{Cycle, NEVER, is_coming};
use registers::{Command, address, status};

/// The lines that the board's latch drives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Controls {
    /// The select line of each drive. With both selected, both step and drive 0 is heard.
    pub drives: [bool; 2],
    /// Whether the drives use the head of side 1.
    pub second_side: bool,
    /// MFM, and not FM.
    pub double_density: bool,
    /// Whether the chip is held in reset.
    pub reset: bool,
}

/// What the controller will do when it is next due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Phase {
    /// Due only for an interrupt at an index pulse.
    Idle,
    /// The command is taken from its register, and busy shows.
    Accepting,
    /// The command has been decoded.
    Starting,
    /// Counting index pulses while the motor gains speed.
    SpinningUp,
    /// The time of a step has passed.
    Stepped,
    /// The head has settled.
    Settled,
    /// The ID field that ends at `position` has passed, or for Read Address its mark.
    Searching,
    /// The mark before `position` has passed.
    DataMark,
    /// The byte before `position` has passed, and goes to the processor.
    Reading,
    /// The CRC of the field has passed.
    FieldRead,
    /// The first byte to be written is asked for.
    FirstRequest,
    /// The first byte must have come.
    FirstByteDue,
    /// Waiting for the index pulse that starts a whole track.
    AwaitingIndex,
    /// The byte of a whole track before `position` has passed.
    ReadingTrack,
    /// The zeros and mark of a data field are to be recorded at `position`.
    WritingMark,
    /// The processor's byte is to be recorded at `position`.
    Writing,
    /// The CRC of the field has been recorded.
    FieldWritten,
    /// The processor's byte, or what it stands for, is to be recorded at `position`.
    WritingTrack,
    /// The command ends.
    Finishing,
}

/// How far a command has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Progress {
    timing: TrackTiming,
    /// The next byte to pass the head, and the position after the last to be moved, in cells.
    position: usize,
    end: usize,
    crc: u16,
}

/// A count of index pulses. It stands still while no disc turns in the selected drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct IndexCount {
    /// The pulses that were to come when `due` was worked out, or 0 if nothing is being counted.
    pulses: u8,
    due: Cycle,
}

impl IndexCount {
    const OFF: Self = Self { pulses: 0, due: NEVER };
}

/// The controller and its drives, numbered 0 and 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wd1770 {
    drives: [Drive; 2],
    controls: Controls,
    command: Command,
    /// The bits that are latched. The others follow pins.
    status: u8,
    /// The status register shows the drive's sensors, as it does after a type I command.
    shows_sensors: bool,
    track: u8,
    sector: u8,
    data: u8,
    direction: Direction,
    motor: bool,
    spun_up: bool,
    drq: bool,
    intrq: bool,
    /// An immediate Force Interrupt holds INTRQ high until another Force Interrupt lets it go.
    intrq_held: bool,
    progress: Progress,
    phase: Phase,
    due: Cycle,
    index_count: IndexCount,
}

impl Default for Wd1770 {
    fn default() -> Self {
        Self::new()
    }
}

impl Wd1770 {
    /// A controller at power-on, with both drives empty and neither selected.
    pub fn new() -> Self {
        Self {
            drives: Default::default(),
            controls: Controls::default(),
            command: Command::default(),
            status: 0,
            shows_sensors: false,
            track: 0,
            sector: 1,
            data: 0,
            direction: Direction::Out,
            motor: false,
            spun_up: false,
            drq: false,
            intrq: false,
            intrq_held: false,
            progress: Progress::default(),
            phase: Phase::Idle,
            due: NEVER,
            index_count: IndexCount::OFF,
        }
    }

    /// Reads the register at the low two bits of `register`: 0 status, 1 track, 2 sector, 3 data.
    #[inline]
    pub fn read(&mut self, now: Cycle, register: u8) -> u8 {
        self.catch_up(now);
        match register & address::MASK {
            address::STATUS_OR_COMMAND => self.intrq &= self.intrq_held,
            address::TRACK | address::SECTOR => {}
            _ => self.drq = false,
        }
        self.peek(now, register)
    }

    /// What [`read`](Self::read) would give, with no side effect, if the chip has been caught up to `now`.
    #[inline]
    pub fn peek(&self, now: Cycle, register: u8) -> u8 {
        match register & address::MASK {
            address::STATUS_OR_COMMAND => self.status(now),
            address::TRACK => self.track,
            address::SECTOR => self.sector,
            _ => self.data,
        }
    }

    /// Writes the register at the low two bits of `register`: 0 command, 1 track, 2 sector, 3 data.
    #[inline]
    pub fn write(&mut self, now: Cycle, register: u8, value: u8) {
        self.catch_up(now);
        match register & address::MASK {
            address::STATUS_OR_COMMAND if self.controls.reset => self.write_command_in_reset(Command(value)),
            address::SECTOR if self.controls.reset => {}
            address::STATUS_OR_COMMAND => self.write_command(now, Command(value)),
            address::TRACK => self.track = value,
            address::SECTOR => self.sector = value,
            _ => (self.data, self.drq) = (value, false),
        }
    }

    /// Sets the lines from the board's latch. A command in progress goes on with whatever is now under the head.
    pub fn set_controls(&mut self, now: Cycle, controls: Controls) {
        self.catch_up(now);
        if controls == self.controls {
            return;
        }
        let was_reset = std::mem::replace(&mut self.controls, controls).reset;
        self.drives.iter_mut().for_each(|drive| drive.select_side(controls.second_side));
        if controls.reset || was_reset {
            self.set_motor(now, false);
            let (drives, track, data) = (std::mem::take(&mut self.drives), self.track, self.data);
            *self = Self { drives, controls, track, data, ..Self::new() };
        }
        self.follow_drive(now);
    }

    /// Does everything that is due up to and including `now`.
    #[inline]
    pub fn catch_up(&mut self, now: Cycle) {
        if self.next_event() <= now {
            self.run_until(now);
        }
    }

    /// When [`interrupt`](Self::interrupt) or the registers, but for the index bit, may next change by themselves.
    #[inline]
    pub fn next_event(&self) -> Cycle {
        self.due.min(self.index_count.due)
    }

    /// INTRQ or DRQ, which together are the BBC Micro's NMI.
    #[inline]
    pub fn interrupt(&self) -> bool {
        self.intrq || self.drq
    }

    /// Whether a command is in progress, even if the status register does not show it yet.
    pub fn is_busy(&self) -> bool {
        self.phase != Phase::Idle
    }

    /// The first cycle at which reading the status register may differ from reading it at `now`.
    /// `None` if a read at `now` would change something.
    #[inline]
    pub fn status_steady_until(&self, now: Cycle) -> Option<Cycle> {
        let index_edge = self.drive().filter(|_| self.shows_sensors).map_or(NEVER, |drive| drive.next_index_edge(now));
        ((!self.intrq || self.intrq_held) && self.next_event() > now).then(|| self.next_event().min(index_edge))
    }

    /// Puts a disc in drive 0 or 1, and returns the one that was there.
    pub fn insert(&mut self, now: Cycle, drive: usize, disc: Disc) -> Option<Disc> {
        self.change_disc(now, drive, Some(disc))
    }

    /// Takes the disc out of drive 0 or 1.
    pub fn eject(&mut self, now: Cycle, drive: usize) -> Option<Disc> {
        self.change_disc(now, drive, None)
    }

    /// The disc in drive 0 or 1, with all that was written up to the last catch-up.
    pub fn disc(&self, drive: usize) -> Option<&Disc> {
        self.drives.get(drive)?.disc()
    }

    /// Whether drive 0 or 1 was selected, with its motor running, at the last catch-up.
    pub fn motor_on(&self, drive: usize) -> bool {
        self.motor && self.controls.drives.get(drive) == Some(&true)
    }

    /// Whether a state from a file is one that can be run on from `now`.
    pub fn is_sound(&self, now: Cycle) -> bool {
        // Beyond two revolutions of the longest track.
        const FURTHEST_CELL: usize = 1 << 24;
        let Progress { timing, position, end, .. } = &self.progress;
        // The chip may be a little behind the machine.
        let is_near = |event: Cycle| is_coming(event, now) || is_coming(now, event);
        self.drives.iter().all(|drive| drive.is_sound(now))
            && timing.is_sound(now)
            && *position.max(end) <= FURTHEST_CELL
            && is_near(self.due)
            && is_near(self.index_count.due)
    }

    fn change_disc(&mut self, now: Cycle, drive: usize, disc: Option<Disc>) -> Option<Disc> {
        self.catch_up(now);
        let old = self.drives.get_mut(drive)?.change_disc(disc);
        if self.selected() == Some(drive) {
            self.follow_drive(now);
            // The rest of a write was meant for the old disc, and must not spoil the new one.
            let has_sector = matches!(self.phase, Phase::FirstRequest | Phase::FirstByteDue | Phase::WritingMark);
            if has_sector || matches!(self.phase, Phase::Writing | Phase::WritingTrack) {
                self.drq = false;
                self.status |= status::RECORD_NOT_FOUND;
                self.schedule(now + self.byte_time(), Phase::Finishing);
            }
        }
        old
    }

    /// Works out again what was worked out from the disc under the head.
    fn follow_drive(&mut self, now: Cycle) {
        let IndexCount { pulses, due } = self.index_count;
        let left = if due == NEVER { pulses } else { due.saturating_sub(now).div_ceil(REVOLUTION) as u8 };
        self.count_index_pulses(now, left);
        match self.phase {
            Phase::Idle => self.await_index_interrupt(now),
            Phase::Searching => self.find_id(now),
            _ => {}
        }
    }

    fn run_until(&mut self, now: Cycle) {
        while self.next_event() <= now && self.next_event() != NEVER {
            if self.index_count.due < self.due {
                let time = std::mem::replace(&mut self.index_count, IndexCount::OFF).due;
                self.index_count_ended(time);
                continue;
            }
            let time = std::mem::replace(&mut self.due, NEVER);
            match self.phase {
                Phase::Reading => self.read_byte(),
                Phase::Idle => self.index_interrupt(time),
                Phase::Accepting | Phase::Starting if self.command.is_force_interrupt() => self.pulse_intrq(time),
                Phase::Accepting => self.accept_command(time),
                Phase::Starting => self.start_motor(time),
                Phase::SpinningUp | Phase::AwaitingIndex => {}
                Phase::Stepped => self.stepped(time),
                Phase::Settled => self.start_on_track(time),
                Phase::Searching => self.check_id(time),
                Phase::DataMark => self.start_data_field(),
                Phase::FieldRead => self.check_field(time),
                Phase::FirstRequest => self.request_first_byte(time),
                Phase::FirstByteDue => self.check_first_byte(time),
                Phase::ReadingTrack => self.read_track_byte(),
                Phase::WritingMark => self.write_mark(),
                Phase::Writing => self.write_byte(),
                Phase::FieldWritten => self.next_sector(time),
                Phase::WritingTrack => self.write_track_byte(),
                Phase::Finishing => self.finish(time, 0),
            }
        }
    }

    fn schedule(&mut self, due: Cycle, phase: Phase) {
        (self.due, self.phase) = (due, phase);
    }

    /// Schedules `phase` for when the byte at `position` reaches the head.
    #[inline]
    fn schedule_at(&mut self, position: usize, phase: Phase) {
        self.progress.position = position;
        self.schedule(self.progress.timing.time_of(position), phase);
    }

    fn count_index_pulses(&mut self, now: Cycle, pulses: u8) {
        let drive = self.turning_drive().filter(|_| pulses != 0);
        self.index_count = IndexCount { pulses, due: drive.map_or(NEVER, |drive| drive.index_pulse(now, pulses)) };
    }

    #[inline]
    fn status(&self, now: Cycle) -> u8 {
        let pin = |high: bool, bit: u8| if high { bit } else { 0 };
        let common = self.status | pin(self.motor, status::MOTOR_ON);
        if !self.shows_sensors {
            return common | pin(self.drq, status::DATA_REQUEST);
        }
        // The chip stops polling the sensors when the motor stops.
        let sensors = self.drive().filter(|_| self.motor).map_or(0, |drive| {
            pin(drive.at_index(now), status::INDEX)
                | pin(drive.cylinder() == 0, status::TRACK_0)
                | pin(drive.is_write_protected(), status::WRITE_PROTECT)
        });
        common | sensors | pin(self.spun_up, status::SPIN_UP)
    }

    /// One line runs the motors of both drives.
    fn set_motor(&mut self, now: Cycle, on: bool) {
        self.motor = on;
        self.drives.iter_mut().for_each(|drive| drive.set_motor(now, on));
    }

    #[inline]
    fn encoding(&self) -> Encoding {
        if self.controls.double_density { Encoding::Mfm } else { Encoding::Fm }
    }

    /// The nominal time of a byte, by which the chip also times its own work.
    fn byte_time(&self) -> Cycle {
        REVOLUTION / self.encoding().track_bytes() as Cycle
    }

    #[inline]
    fn selected(&self) -> Option<usize> {
        self.controls.drives.iter().position(|&selected| selected)
    }

    #[inline]
    fn drive(&self) -> Option<&Drive> {
        Some(&self.drives[self.selected()?])
    }

    fn turning_drive(&self) -> Option<&Drive> {
        self.drive().filter(|drive| drive.is_ready())
    }

    /// The track under the head, if it is recorded in the chosen density.
    #[inline]
    fn recording(&self) -> Option<&Track> {
        self.drive()?.track(self.encoding())
    }
}

impl fmt::Display for Wd1770 {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { status, track, sector, data, command, phase, .. } = self;
        let (drq, intrq) = (u8::from(self.drq), u8::from(self.intrq));
        write!(formatter, "latched status={status:02X} track={track:02X} sector={sector:02X} data={data:02X}")?;
        writeln!(formatter, " DRQ={drq} INTRQ={intrq}")?;
        writeln!(formatter, "{phase:?}; last command {:02X} {:?}", command.0, command.operation())?;
        let drive = self.selected().map_or("no drive".into(), |number| format!("drive {number}"));
        let reset = if self.controls.reset { ", held in reset" } else { "" };
        write!(
            formatter,
            "{drive} selected, side {}, {:?}{reset}",
            u8::from(self.controls.second_side),
            self.encoding()
        )?;
        self.drives.iter().enumerate().try_for_each(|(number, drive)| write!(formatter, "\ndrive {number}: {drive}"))
    }
}
