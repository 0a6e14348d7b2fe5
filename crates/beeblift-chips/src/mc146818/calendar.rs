//! The ten bytes of time, calendar and alarm, and how an update cycle counts in them.

use serde::{Deserialize, Serialize};

use super::control;

pub const SECONDS: usize = 0;
const MINUTES: usize = 2;
const HOURS: usize = 4;
const WEEKDAY: usize = 6;
const DATE: usize = 7;
const MONTH: usize = 8;
const YEAR: usize = 9;

/// In 12-hour mode, the afternoon bit of the hours.
const PM: u8 = 0x80;
/// An alarm byte from here up matches anything.
const DONT_CARE: u8 = 0xC0;
const SUNDAY: u8 = 1;
const APRIL: u8 = 4;
const OCTOBER: u8 = 10;
const DAY: u64 = 24 * 60 * 60;
/// The chip has no century. Its years are taken as the hundred from this one on.
const EPOCH_YEAR: u8 = 70;
/// The days after which the chip's calendar repeats.
const CENTURY_DAYS: i64 = 36_525;

/// Register B, for what it says about how the bytes count.
#[derive(Clone, Copy)]
pub struct Mode(pub u8);

impl Mode {
    fn has(self, bit: u8) -> bool {
        self.0 & bit != 0
    }

    fn decode(self, byte: u8) -> u8 {
        if self.has(control::BINARY) { byte } else { (byte >> 4) * 10 + (byte & 0x0F) }
    }

    fn encode(self, value: u8) -> u8 {
        if self.has(control::BINARY) { value } else { ((value / 10) << 4) | (value % 10) }
    }

    fn decode_hour(self, byte: u8) -> u8 {
        if self.has(control::HOURS_24) {
            self.decode(byte)
        } else {
            self.decode(byte & !PM) % 12 + if byte & PM != 0 { 12 } else { 0 }
        }
    }

    fn encode_hour(self, hour: u8) -> u8 {
        if self.has(control::HOURS_24) {
            self.encode(hour)
        } else {
            self.encode((hour + 11) % 12 + 1) | if hour >= 12 { PM } else { 0 }
        }
    }
}

fn days_in(month: u8, year: u8) -> u8 {
    match month {
        2 => 28 + u8::from(year.is_multiple_of(4)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The year, month and length of each month from January 1970 on.
fn months() -> impl Iterator<Item = (u8, u8, i64)> {
    let years = (EPOCH_YEAR..100).chain(0..EPOCH_YEAR);
    years.flat_map(|year| (1..=12).map(move |month| (year, month, days_in(month, year).into())))
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Calendar {
    /// Each of the seconds, minutes and hours is followed by its alarm.
    pub bytes: [u8; 10],
    /// The hour that daylight saving repeats is passing for the second time.
    repeating_hour: bool,
}

impl Calendar {
    /// The calendar at `time` seconds after 1970 began.
    pub fn at(time: i64, mode: Mode) -> Self {
        let (days, second) = (time.div_euclid(DAY as i64), time.rem_euclid(DAY as i64));
        let mut bytes = [0; 10];
        bytes[SECONDS] = mode.encode((second % 60) as u8);
        bytes[MINUTES] = mode.encode((second / 60 % 60) as u8);
        bytes[HOURS] = mode.encode_hour((second / 3600) as u8);
        // 1970 began on a Thursday.
        bytes[WEEKDAY] = (days + 4).rem_euclid(7) as u8 + SUNDAY;
        let mut day = days.rem_euclid(CENTURY_DAYS);
        for (year, month, length) in months() {
            if day < length {
                bytes[DATE..].copy_from_slice(&[day as u8 + 1, month, year].map(|value| mode.encode(value)));
                break;
            }
            day -= length;
        }
        Self { bytes, repeating_hour: false }
    }

    /// The seconds since 1970 began.
    pub fn time(&self, mode: Mode) -> i64 {
        let [second, minute, date, month, year] = [SECONDS, MINUTES, DATE, MONTH, YEAR].map(|at| self.get(at, mode));
        let before = months().take_while(|&(y, m, _)| (y, m) != (year % 100, month.clamp(1, 12)));
        let days = before.map(|(_, _, length)| length).sum::<i64>() + i64::from(date.max(1)) - 1;
        ((days * 24 + i64::from(mode.decode_hour(self.bytes[HOURS]))) * 60 + i64::from(minute)) * 60 + i64::from(second)
    }

    /// Runs `seconds` update cycles, and returns whether the alarm matched after any of them.
    pub fn advance(&mut self, mut seconds: u64, mode: Mode) -> bool {
        let mut alarm = false;
        while seconds != 0 {
            let is_midnight = [SECONDS, MINUTES, HOURS].map(|at| self.bytes[at]) == [0, 0, mode.encode_hour(0)];
            // A whole day is counted at once, unless daylight saving changes its length.
            if seconds >= DAY && is_midnight && self.daylight_change(mode).is_none() {
                alarm = alarm || self.alarm_is_a_time(mode);
                self.next_day(mode);
                seconds -= DAY;
                continue;
            }
            self.next_second(mode);
            alarm |= [SECONDS, MINUTES, HOURS].into_iter().all(|at| self.alarm_matches(at, self.bytes[at]));
            seconds -= 1;
        }
        alarm
    }

    fn get(&self, at: usize, mode: Mode) -> u8 {
        mode.decode(self.bytes[at])
    }

    fn alarm_matches(&self, at: usize, byte: u8) -> bool {
        self.bytes[at + 1] >= DONT_CARE || self.bytes[at + 1] == byte
    }

    /// Whether some second of a day matches the alarm.
    fn alarm_is_a_time(&self, mode: Mode) -> bool {
        [SECONDS, MINUTES].into_iter().all(|at| self.alarm_matches(at, mode.encode(self.get(at + 1, mode) % 60)))
            && self.alarm_matches(HOURS, mode.encode_hour(mode.decode_hour(self.bytes[HOURS + 1]) % 24))
    }

    /// Counts up one byte, and returns whether it carried. A value that is out of range carries at once.
    fn count(&mut self, at: usize, first: u8, last: u8, mode: Mode) -> bool {
        let value = self.get(at, mode);
        self.bytes[at] = mode.encode(if value >= last { first } else { value + 1 });
        value >= last
    }

    /// The month, if daylight saving is enabled and this is the last Sunday of April or October.
    fn daylight_change(&self, mode: Mode) -> Option<u8> {
        let month = self.get(MONTH, mode);
        let is_last_sunday = self.bytes[WEEKDAY] == SUNDAY && self.get(DATE, mode) > days_in(month, 0) - 7;
        (mode.has(control::DAYLIGHT_SAVING) && is_last_sunday && matches!(month, APRIL | OCTOBER)).then_some(month)
    }

    fn next_second(&mut self, mode: Mode) {
        if !(self.count(SECONDS, 0, 59, mode) && self.count(MINUTES, 0, 59, mode)) {
            return;
        }
        let hour = mode.decode_hour(self.bytes[HOURS]);
        let next = match (hour, self.daylight_change(mode)) {
            (1, Some(APRIL)) => 3,
            (1, Some(OCTOBER)) if !self.repeating_hour => 1,
            (23.., _) => 0,
            _ => hour + 1,
        };
        (self.bytes[HOURS], self.repeating_hour) = (mode.encode_hour(next), next == hour);
        if next == 0 {
            self.next_day(mode);
        }
    }

    fn next_day(&mut self, mode: Mode) {
        self.repeating_hour = false;
        self.count(WEEKDAY, 1, 7, mode);
        let length = days_in(self.get(MONTH, mode), self.get(YEAR, mode));
        if self.count(DATE, 1, length, mode) && self.count(MONTH, 1, 12, mode) {
            self.count(YEAR, 0, 99, mode);
        }
    }
}
