//! Tests that drive the 8271 through its registers, as a filing system does.

mod drives;
mod protection;
mod registers;
mod transfers;

use beeblift_media::disc::Disc;

use super::I8271;
use crate::{Cycle, NEVER};

const MILLISECOND: Cycle = 2000;
const DRIVE_0: u8 = 0x40;
const DRIVE_1: u8 = 0x80;

/// Sector `n` of a file, counting across tracks.
fn sector(n: usize) -> Vec<u8> {
    (0..256).map(|byte| (byte * 7 + n * 3) as u8).collect()
}

fn sectors(range: std::ops::Range<usize>) -> Vec<u8> {
    range.flat_map(sector).collect()
}

/// A processor that answers every interrupt 20 cycles after it comes.
struct Host {
    fdc: I8271,
    now: Cycle,
    select: u8,
    events: usize,
}

impl Host {
    fn new() -> Self {
        Self::with(Disc::from_image("test.ssd", &sectors(0..400)).unwrap())
    }

    /// Steps take 24 ms, settling 20 ms and head loading 64 ms, and the head unloads after 12 revolutions.
    fn with(disc: Disc) -> Self {
        let mut host = Self { fdc: I8271::new(), now: 0, select: DRIVE_0, events: 0 };
        host.fdc.insert(0, 0, disc);
        host.start(0x35, &[0x0D, 12, 10, 0xC8]);
        host.set_special(0x17, 0xC1);
        host.spin_up();
        host
    }

    /// Starts the selected drive's motor, and clears its "not ready".
    fn spin_up(&mut self) {
        self.set_special(0x23, self.select | 0x08);
        self.drive_status();
    }

    fn start(&mut self, opcode: u8, parameters: &[u8]) {
        self.fdc.write(self.now, 0, opcode | self.select);
        parameters.iter().for_each(|&parameter| self.fdc.write(self.now, 1, parameter));
    }

    fn immediate(&mut self, opcode: u8, parameters: &[u8]) -> u8 {
        self.start(opcode, parameters);
        assert_eq!(self.fdc.read(self.now, 0), 0x10);
        self.fdc.read(self.now, 1)
    }

    fn special(&mut self, register: u8) -> u8 {
        self.immediate(0x3D, &[register])
    }

    fn set_special(&mut self, register: u8, value: u8) {
        self.start(0x3A, &[register, value]);
    }

    fn drive_status(&mut self) -> u8 {
        self.immediate(0x2C, &[])
    }

    fn next_event(&mut self) {
        assert_ne!(self.fdc.next_event(), NEVER);
        self.now = self.fdc.next_event();
        self.events += 1;
        self.fdc.catch_up(self.now);
    }

    /// Runs to the next interrupt and returns the status.
    fn wait(&mut self) -> u8 {
        while !self.fdc.interrupt() {
            self.next_event();
        }
        self.now += 20;
        self.fdc.read(self.now, 0)
    }

    /// Runs a command to its result, calling `transfer` for each data request.
    fn run(&mut self, opcode: u8, parameters: &[u8], mut transfer: impl FnMut(&mut I8271, Cycle)) -> u8 {
        self.start(opcode, parameters);
        while self.wait() == 0x8C {
            transfer(&mut self.fdc, self.now);
        }
        assert_eq!(self.fdc.read(self.now, 0), 0x18);
        let result = self.fdc.read(self.now, 1);
        assert_eq!((self.fdc.read(self.now, 0), self.fdc.next_event()), (0, NEVER));
        result
    }

    fn read(&mut self, opcode: u8, parameters: &[u8]) -> (u8, Vec<u8>) {
        let mut data = Vec::new();
        (self.run(opcode, parameters, |fdc, now| data.push(fdc.read(now, 4))), data)
    }

    /// Gives `data`, over and over, and returns the result and how many bytes were taken.
    fn write(&mut self, opcode: u8, parameters: &[u8], data: &[u8]) -> (u8, usize) {
        let mut taken = 0;
        let result = self.run(opcode, parameters, |fdc, now| {
            fdc.write(now, 4, data[taken % data.len()]);
            taken += 1;
        });
        (result, taken)
    }

    fn seek(&mut self, track: u8) -> u8 {
        self.run(0x29, &[track], |_, _| unreachable!("a seek moves no data"))
    }
}
