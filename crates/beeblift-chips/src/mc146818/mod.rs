//! The Motorola 146818 real-time clock and its battery-backed RAM, on a 32.768 kHz crystal.
//!
//! It has no events: the seconds that have passed are counted when it is next touched.

mod calendar;
#[cfg(test)]
mod tests;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{CYCLES_PER_SECOND, Cycle};
use calendar::{Calendar, Mode};

/// The bytes of general-purpose RAM, at addresses 14 to 63.
pub const RAM_SIZE: usize = 50;

mod address {
    pub const MASK: u8 = 0x3F;
    pub const A: usize = 10;
    pub const B: usize = 11;
    pub const C: usize = 12;
    pub const D: usize = 13;
    pub const RAM: usize = 14;
}

/// Register A.
mod rate {
    pub const UPDATE_IN_PROGRESS: u8 = 0x80;
    pub const DIVIDER: u8 = 0x70;
    pub const BASE_4_MHZ: u8 = 0x00;
    pub const BASE_1_MHZ: u8 = 0x10;
    pub const BASE_32_KHZ: u8 = 0x20;
    pub const SELECT: u8 = 0x0F;
}

/// Register B. Each interrupt's enable is the same bit as its flag.
mod control {
    pub const SET: u8 = 0x80;
    pub const BINARY: u8 = 0x04;
    pub const HOURS_24: u8 = 0x02;
    pub const DAYLIGHT_SAVING: u8 = 0x01;
}

/// Register C.
mod flag {
    pub const IRQ: u8 = 0x80;
    pub const PERIODIC: u8 = 0x40;
    pub const ALARM: u8 = 0x20;
    pub const UPDATE_ENDED: u8 = 0x10;
}

/// Register D: the battery is good.
const VALID_RAM_AND_TIME: u8 = 0x80;
/// The top bit of the seconds cannot be written.
const SECONDS_MASK: u8 = 0x7F;
const MICROSECOND: Cycle = CYCLES_PER_SECOND / 1_000_000;
const UPDATE_TIME: Cycle = 1984 * MICROSECOND;
/// How long before an update its bit in register A rises.
const UPDATE_WARNING: Cycle = 244 * MICROSECOND;

/// The clock.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mc146818 {
    address: u8,
    calendar: Calendar,
    rate: u8,
    control: u8,
    flags: u8,
    /// Always [`RAM_SIZE`] bytes.
    ram: Vec<u8>,
    /// The cycle to which the chip has been brought, and how long before it the last update ended.
    caught_up: Cycle,
    phase: Cycle,
}

impl Mc146818 {
    /// A clock that runs in BCD and 24 hours, and shows `time`, in local seconds since 1970, at cycle 0.
    pub fn new(ram: [u8; RAM_SIZE], time: i64) -> Self {
        Self {
            address: 0,
            calendar: Calendar::at(time, Mode(control::HOURS_24)),
            rate: rate::BASE_32_KHZ,
            control: control::HOURS_24,
            flags: 0,
            ram: ram.to_vec(),
            caught_up: 0,
            phase: 0,
        }
    }

    /// Latches the address of the reads and writes that follow.
    pub fn select(&mut self, address: u8) {
        self.address = address & address::MASK;
    }

    /// Reads the selected byte. Reading register C clears it. The time changes at the end of an update, all at once.
    pub fn read(&mut self, now: Cycle) -> u8 {
        self.catch_up(now);
        match usize::from(self.address) {
            at @ ..address::A => self.calendar.bytes[at],
            address::A => self.rate | if self.is_updating() { rate::UPDATE_IN_PROGRESS } else { 0 },
            address::B => self.control,
            address::C => {
                let flags = std::mem::take(&mut self.flags);
                flags | if flags & self.control != 0 { flag::IRQ } else { 0 }
            }
            address::D => VALID_RAM_AND_TIME,
            at => self.ram[at - address::RAM],
        }
    }

    /// Writes the selected byte.
    pub fn write(&mut self, now: Cycle, value: u8) {
        self.catch_up(now);
        match usize::from(self.address) {
            calendar::SECONDS => self.calendar.bytes[calendar::SECONDS] = value & SECONDS_MASK,
            at @ ..address::A => self.calendar.bytes[at] = value,
            address::A => {
                let old = self.second();
                self.rate = value & !rate::UPDATE_IN_PROGRESS;
                // The first update starts half a second after the divider does.
                if self.second() != old {
                    self.phase = self.second().map_or(0, |second| second / 2 - UPDATE_TIME);
                }
            }
            address::B => {
                let set_rises = value & !self.control & control::SET != 0;
                self.control = if set_rises { value & !flag::UPDATE_ENDED } else { value };
            }
            address::C | address::D => {}
            at => self.ram[at - address::RAM] = value,
        }
    }

    /// Counts the time up to and including `now`.
    pub fn catch_up(&mut self, now: Cycle) {
        let elapsed = now.saturating_sub(self.caught_up);
        self.caught_up += elapsed;
        let Some(second) = self.second() else { return };
        let phase = self.phase.saturating_add(elapsed);
        if let Some(frequency) = self.periodic_frequency() {
            // Updates start half way between two of these ticks.
            let [second, frequency] = [second, frequency].map(u128::from);
            let ticks = |phase| ((u128::from(phase) + u128::from(UPDATE_TIME)) * frequency + second / 2) / second;
            if ticks(phase) != ticks(self.phase) {
                self.flags |= flag::PERIODIC;
            }
        }
        self.phase = phase % second;
        if phase >= second && self.control & control::SET == 0 {
            let alarm = self.calendar.advance(phase / second, Mode(self.control));
            self.flags |= flag::UPDATE_ENDED | if alarm { flag::ALARM } else { 0 };
        }
    }

    /// The general-purpose RAM.
    pub fn ram(&self) -> [u8; RAM_SIZE] {
        std::array::from_fn(|at| self.ram[at])
    }

    /// What the clock shows at `now`, in local seconds since 1970. Its years are taken as 1970 to 2069.
    pub fn time(&self, now: Cycle) -> i64 {
        let mut clock = self.clone();
        clock.catch_up(now);
        clock.calendar.time(Mode(clock.control))
    }

    /// Whether a state from a file is one that can be run on from `now`.
    pub fn is_sound(&self, now: Cycle) -> bool {
        // Ten years. Counting very much more at once would take noticeably long.
        const LONGEST_UNTOUCHED: Cycle = 3653 * 24 * 60 * 60 * CYCLES_PER_SECOND;
        self.ram.len() == RAM_SIZE
            && self.address <= address::MASK
            && now.checked_sub(self.caught_up).is_some_and(|untouched| untouched <= LONGEST_UNTOUCHED)
            && self.phase < self.second().unwrap_or(1)
    }

    /// The time between updates, unless the divider is held. Set for a faster crystal, the clock runs slow.
    fn second(&self) -> Option<Cycle> {
        match self.rate & rate::DIVIDER {
            rate::BASE_4_MHZ => Some(128 * CYCLES_PER_SECOND),
            rate::BASE_1_MHZ => Some(32 * CYCLES_PER_SECOND),
            rate::BASE_32_KHZ => Some(CYCLES_PER_SECOND),
            _ => None,
        }
    }

    /// How often the periodic flag is set for each update.
    fn periodic_frequency(&self) -> Option<u64> {
        match self.rate & rate::SELECT {
            0 => None,
            // The divider's first stages are bypassed for this crystal, so these repeat two later taps.
            select @ (1 | 2) if self.rate & rate::DIVIDER == rate::BASE_32_KHZ => Some(512 >> select),
            select => Some(65_536 >> select),
        }
    }

    fn is_updating(&self) -> bool {
        self.control & control::SET == 0
            && self.second().is_some_and(|second| self.phase + UPDATE_WARNING + UPDATE_TIME >= second)
    }
}

impl fmt::Display for Mc146818 {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { address, rate, control, flags, ram, .. } = self;
        let [second, alarm_second, minute, alarm_minute, hour, alarm_hour, weekday, date, month, year] =
            self.calendar.bytes;
        write!(formatter, "{year:02X}-{month:02X}-{date:02X} {hour:02X}:{minute:02X}:{second:02X}, day {weekday:X}")?;
        writeln!(formatter, ", alarm {alarm_hour:02X}:{alarm_minute:02X}:{alarm_second:02X}")?;
        write!(formatter, "address={address:02X} A={rate:02X} B={control:02X} C={flags:02X}")?;
        ram.chunks(RAM_SIZE / 2).try_for_each(|row| {
            write!(formatter, "\nRAM")?;
            row.iter().try_for_each(|byte| write!(formatter, " {byte:02X}"))
        })
    }
}
