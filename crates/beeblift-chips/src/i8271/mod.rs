//! The Intel 8271 floppy disc controller, clocked for mini-floppies, with its two drives.
//!
//! A command is a chain of phases, each due at a time worked out from the angle of the disc. Waiting for a sector
//! is one event, however far away it is; only bytes that the processor must move have an event each.

mod command;
mod reading;
mod registers;
mod search;
mod seek;
#[cfg(test)]
mod tests;
mod writing;

use std::fmt;

use beeblift_media::disc::track::Pass;
use beeblift_media::disc::{Disc, Encoding, Track};
use serde::{Deserialize, Serialize};

use crate::drive::{Direction, Drive, REVOLUTION, TrackTiming};
use crate::{Cycle, NEVER};
use command::{Command, Operation};
use reading::Scan;
use registers::{address, input, mode, output, result, special, status};

/// How long INT stays low between a data request that was missed and the interrupt that reports it.
const LATE_DATA_PAUSE: Cycle = 32;
const BYTE_TIME: Cycle = REVOLUTION / Encoding::Fm.track_bytes() as Cycle;
/// A sector must be found and moved before this many index pulses. The data sheet says two; real chips allow three.
const INDEX_PULSES_PER_SECTOR: u8 = 3;

/// What the controller will do when it is next due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Phase {
    Idle,
    /// Waiting for the processor to give parameters.
    Parameters,
    /// Step towards the physical track `target`, or load the head on arrival.
    Stepping {
        target: u8,
        steps: u8,
    },
    /// The head has loaded and settled.
    Settled,
    /// An ID field of another track has passed.
    WrongTrack,
    /// The byte before `position` has passed, and goes to the processor.
    Reading,
    /// The byte before `position` has passed, and is compared with the processor's.
    Scanning(Scan),
    /// The CRC of the field has passed.
    FieldRead,
    /// The index pulse that starts formatting has come.
    FormatStart,
    /// The mark of a field is to be recorded.
    WritingMark(u8),
    /// The processor's byte is to be recorded at `position`.
    Writing,
    /// The CRC of the field has been recorded.
    FieldWritten,
    /// The command ends with this result.
    Finishing(u8),
}

/// How far a command has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Progress {
    timing: TrackTiming,
    /// The mark of the current field, the position after its last byte, and the next byte to pass the head, in cells.
    mark: usize,
    end: usize,
    position: usize,
    sectors_left: u8,
    tracks_tried: u8,
    deleted_data_found: bool,
}

/// The controller and its drives, numbered 0 and 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct I8271 {
    drives: [Drive; 2],
    status: u8,
    result: u8,
    data: u8,
    /// The data register waits for the processor. In DMA mode the status register does not show this.
    data_requested: bool,
    special: [u8; special::COUNT],
    output: u8,
    /// The ready bits that have been seen low since the last Read Drive Status.
    not_ready: u8,
    held_in_reset: bool,
    command: Command,
    progress: Progress,
    phase: Phase,
    due: Cycle,
    /// When the idle head unloads. Only a command can observe that, so it is not an event.
    unload_at: Cycle,
}

impl Default for I8271 {
    fn default() -> Self {
        Self::new()
    }
}

impl I8271 {
    /// A controller at power-on, with both drives empty.
    pub fn new() -> Self {
        let mut special = [0; special::COUNT];
        special[special::MODE] = mode::INITIAL;
        for first in special::BAD_TRACKS {
            special[first..first + 2].fill(special::NO_BAD_TRACK);
        }
        Self {
            drives: Default::default(),
            status: 0,
            result: 0,
            data: 0,
            data_requested: false,
            special,
            output: 0,
            not_ready: 0,
            held_in_reset: false,
            command: Command::default(),
            progress: Progress::default(),
            phase: Phase::Idle,
            due: NEVER,
            unload_at: NEVER,
        }
    }

    /// Pulses the RESET pin: any command is dropped and the motors stop.
    pub fn reset(&mut self, now: Cycle) {
        self.catch_up(now);
        self.abandon_command();
        self.set_output(now, 0);
        self.status = 0;
        self.held_in_reset = false;
        self.special[special::MODE] = mode::INITIAL;
        self.special[special::INDEX_COUNT] = 0;
    }

    /// Reads the register at the low three bits of `register`: 0 status, 1 result, 2 and 3 byte count, 4 to 7 data.
    #[inline]
    pub fn read(&mut self, now: Cycle, register: u8) -> u8 {
        self.catch_up(now);
        let value = self.peek(register);
        match register & address::MASK {
            address::RESULT_OR_PARAMETER => self.release_result(),
            address::DATA.. => self.drop_data_request(),
            _ => {}
        }
        value
    }

    /// What [`read`](Self::read) would give as of the last catch-up, with no side effect.
    #[inline]
    pub fn peek(&self, register: u8) -> u8 {
        match register & address::MASK {
            address::STATUS_OR_COMMAND => self.status,
            address::RESULT_OR_PARAMETER => self.result,
            address::COUNT_LSB => self.special[special::SCAN_COUNT_LSB],
            address::COUNT_MSB => self.special[special::SCAN_COUNT_MSB],
            address::DATA.. => self.data,
        }
    }

    /// Writes the register at the low three bits of `register`: 0 command, 1 parameter, 2 reset, 4 to 7 data.
    pub fn write(&mut self, now: Cycle, register: u8, value: u8) {
        self.catch_up(now);
        match register & address::MASK {
            address::STATUS_OR_COMMAND if !self.held_in_reset => self.write_command(now, value),
            address::RESULT_OR_PARAMETER => self.write_parameter(now, value),
            address::RESET if value & 1 != 0 => {
                self.reset(now);
                self.held_in_reset = true;
            }
            address::RESET => self.held_in_reset = false,
            address::DATA.. => {
                self.data = value;
                self.drop_data_request();
            }
            _ => {}
        }
    }

    /// Does everything that is due up to and including `now`.
    #[inline]
    pub fn catch_up(&mut self, now: Cycle) {
        if self.due.min(self.unload_at) <= now {
            self.run_until(now);
        }
    }

    /// When the registers or [`interrupt`](Self::interrupt) may next change by themselves.
    #[inline]
    pub fn next_event(&self) -> Cycle {
        self.due
    }

    /// Whether a command is in progress.
    pub fn is_busy(&self) -> bool {
        self.status & status::COMMAND_BUSY != 0
    }

    /// The INT pin, which is the BBC Micro's NMI.
    #[inline]
    pub fn interrupt(&self) -> bool {
        self.status & status::INTERRUPT_REQUEST != 0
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

    /// Whether the motor of drive 0 or 1 was running at the last catch-up.
    pub fn motor_on(&self, drive: usize) -> bool {
        self.drives.get(drive).is_some_and(Drive::motor_on)
    }

    fn change_disc(&mut self, now: Cycle, drive: usize, disc: Option<Disc>) -> Option<Disc> {
        self.catch_up(now);
        let old = self.drives.get_mut(drive)?.change_disc(disc);
        // Ready drops while the door is open, which is how a filing system knows to read the catalogue again.
        if old.is_some() {
            self.not_ready |= input::READY[drive];
        }
        if self.selected() == Some(drive) {
            match self.phase {
                Phase::Idle | Phase::Parameters => self.start_index_count(now),
                Phase::Stepping { .. } | Phase::Settled => {}
                _ => self.abort(now, result::DRIVE_NOT_READY),
            }
        }
        old
    }

    fn run_until(&mut self, now: Cycle) {
        while self.due <= now && self.due != NEVER {
            let time = std::mem::replace(&mut self.due, NEVER);
            match self.phase {
                Phase::Idle | Phase::Parameters => {}
                Phase::Stepping { target, steps } => self.step_towards(time, target, steps),
                Phase::Settled => self.start_on_track(time),
                Phase::WrongTrack => self.try_next_track(time),
                Phase::Reading => self.read_byte(time),
                Phase::Scanning(scan) => self.scan_byte(time, scan),
                Phase::FieldRead => self.check_field(time),
                Phase::FormatStart => self.start_format(time),
                Phase::WritingMark(mark) => self.write_mark(mark),
                Phase::Writing => self.write_byte(time),
                Phase::FieldWritten => self.next_sector(time),
                Phase::Finishing(result) if self.data_requested => self.abort(time, result),
                Phase::Finishing(result) => self.finish(time, result),
            }
        }
        if self.unload_at <= now {
            tracing::debug!(now = self.unload_at, "8271 head unloaded");
            self.set_output(self.unload_at, self.output & output::SIDE_SELECT);
            self.special[special::INDEX_COUNT] = 0;
        }
    }

    fn schedule(&mut self, due: Cycle, phase: Phase) {
        (self.due, self.phase) = (due, phase);
    }

    /// Schedules `phase` for when the byte at `position` reaches the head, unless the sector's time runs out first.
    fn schedule_at(&mut self, position: usize, phase: Phase) {
        self.progress.position = position;
        let due = self.progress.timing.time_of(position);
        if due <= self.time_limit() || self.command.operation == Operation::Format {
            self.schedule(due, phase);
        } else {
            // A byte that has been asked for still gets its time.
            self.schedule(due.min(self.time_limit() + BYTE_TIME), Phase::Finishing(result::SECTOR_NOT_FOUND));
        }
    }

    fn time_limit(&self) -> Cycle {
        self.progress.timing.index_pulse(INDEX_PULSES_PER_SECTOR)
    }

    fn sector_bytes(&self) -> usize {
        self.command.sector_bytes(self.progress.sectors_left)
    }

    /// Any access to the address of the result and parameter registers does this.
    #[inline]
    fn release_result(&mut self) {
        self.status &= !(status::RESULT_FULL | status::INTERRUPT_REQUEST);
    }

    fn request_data(&mut self) {
        self.data_requested = true;
        if self.special[special::MODE] & mode::NON_DMA != 0 {
            self.status |= status::NON_DMA_DATA_REQUEST | status::INTERRUPT_REQUEST;
        }
    }

    #[inline]
    fn drop_data_request(&mut self) {
        if std::mem::take(&mut self.data_requested) {
            self.status &= !(status::NON_DMA_DATA_REQUEST | status::INTERRUPT_REQUEST);
        }
    }

    /// Ends a command in mid-transfer, so that INT has an edge even if a data request was holding it high.
    fn abort(&mut self, now: Cycle, result: u8) {
        self.drop_data_request();
        self.schedule(now + LATE_DATA_PAUSE, Phase::Finishing(result));
    }

    fn abandon_command(&mut self) {
        self.drop_data_request();
        self.progress = Progress::default();
        self.schedule(NEVER, Phase::Idle);
    }

    fn finish(&mut self, now: Cycle, result: u8) {
        self.result = result | if self.progress.deleted_data_found { result::DELETED_DATA_FOUND } else { 0 };
        tracing::debug!(now, result = self.result, "8271 finished");
        self.abandon_command();
        self.status = status::RESULT_FULL | status::INTERRUPT_REQUEST;
        self.start_index_count(now);
    }

    /// Starts counting the revolutions after which an idle head unloads.
    fn start_index_count(&mut self, now: Cycle) {
        // A real chip's times are undefined until Specify. Zeros would stop the motor at each look at the drive.
        let is_specified = self.special[special::STEP_RATE..=special::HEAD_LOAD] != [0; 3];
        let count = if is_specified { self.special[special::HEAD_LOAD] >> 4 } else { special::NEVER_UNLOAD };
        self.special[special::INDEX_COUNT] = count;
        self.unload_at = match self.drive() {
            _ if count == 0 => now,
            Some(drive) if drive.is_ready() && count != special::NEVER_UNLOAD => drive.index_pulse(now, count),
            _ => NEVER,
        };
    }

    /// Selecting both drives at once selects neither.
    #[inline]
    fn selected(&self) -> Option<usize> {
        output::SELECT.iter().position(|&select| self.output & output::SELECT_MASK == select)
    }

    #[inline]
    fn drive(&self) -> Option<&Drive> {
        Some(&self.drives[self.selected()?])
    }

    fn drive_mut(&mut self) -> Option<&mut Drive> {
        Some(&mut self.drives[self.selected()?])
    }

    #[inline]
    fn track(&self) -> Option<&Track> {
        self.drive()?.track(Encoding::Fm)
    }

    /// The track as the current search and transfer find it, weak bits included.
    #[inline]
    fn pass(&self) -> Option<Pass<'_>> {
        Some(self.track()?.pass(self.progress.timing.seed()))
    }

    fn set_output(&mut self, now: Cycle, value: u8) {
        let changed = value ^ std::mem::replace(&mut self.output, value);
        let selected = self.selected();
        for (number, drive) in self.drives.iter_mut().enumerate() {
            drive.set_motor(now, selected == Some(number) && value & output::LOAD_HEAD != 0);
            drive.select_side(value & output::SIDE_SELECT != 0);
            if selected == Some(number) && changed & value & output::STEP != 0 {
                drive.step(if value & output::DIRECTION_IN != 0 { Direction::In } else { Direction::Out });
            }
        }
        if value & output::LOAD_HEAD == 0 || changed & output::SELECT_MASK != 0 {
            self.unload_at = NEVER;
        }
    }

    /// Reads the input pins, and latches the selected drive's ready bit if it is low.
    /// A drive's sensors show only while its motor runs.
    fn sample_inputs(&mut self, now: Cycle) -> u8 {
        let Some(number) = self.selected().filter(|&number| self.drives[number].motor_on()) else {
            self.not_ready = input::READY_MASK;
            return input::ALWAYS_SET;
        };
        let drive = &self.drives[number];
        let pin = |high: bool, bit: u8| if high { bit } else { 0 };
        self.not_ready |= pin(!drive.is_ready(), input::READY[number]);
        input::ALWAYS_SET
            | pin(drive.is_ready(), input::READY[number])
            | pin(drive.at_index(now), input::INDEX)
            | pin(drive.is_write_protected(), input::WRITE_PROTECT)
            | pin(drive.cylinder() == 0, input::TRACK_0)
    }

    /// Whether a state from a file is one that can be run on from `now`.
    pub fn is_sound(&self, now: Cycle) -> bool {
        // Far beyond the 32 sectors of 16 KiB that one command can format.
        const FURTHEST_CELL: usize = 1 << 26;
        let Progress { timing, mark, end, position, .. } = &self.progress;
        self.drives.iter().all(|drive| drive.is_sound(now))
            && timing.is_sound(now)
            && *mark.max(end).max(position) <= FURTHEST_CELL
    }
}

impl fmt::Display for I8271 {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { status, result, data, output, command, phase, .. } = self;
        writeln!(formatter, "status={status:02X} result={result:02X} data={data:02X} drive control={output:02X}")?;
        write!(formatter, "{phase:?}; last command {:?} {:02X?}", command.operation, command.parameters)?;
        self.drives.iter().enumerate().try_for_each(|(number, drive)| write!(formatter, "\ndrive {number}: {drive}"))
    }
}
