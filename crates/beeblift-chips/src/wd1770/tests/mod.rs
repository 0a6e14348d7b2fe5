//! Tests that drive the 1770 through its registers, as a filing system does.

mod drives;
mod tracks;
mod transfers;

use beeblift_media::disc::Disc;

use super::registers::MILLISECOND;
use super::{Controls, Wd1770};
use crate::drive::REVOLUTION;
use crate::{Cycle, NEVER};

const FM: Controls = Controls { drives: [true, false], second_side: false, double_density: false, reset: false };
const MFM: Controls = Controls { double_density: true, ..FM };

/// Sector `n` of a file, counting across tracks.
fn sector(n: usize) -> Vec<u8> {
    (0..256).map(|byte| (byte * 7 + n * 3) as u8).collect()
}

fn sectors(range: std::ops::Range<usize>) -> Vec<u8> {
    range.flat_map(sector).collect()
}

fn dfs_disc() -> Disc {
    Disc::from_image("test.ssd", &sectors(0..400)).unwrap()
}

/// A processor that answers every interrupt 20 cycles after it comes.
struct Host {
    fdc: Wd1770,
    now: Cycle,
    events: usize,
}

impl Host {
    fn new() -> Self {
        Self::with(dfs_disc(), FM)
    }

    fn with(disc: Disc, controls: Controls) -> Self {
        let mut fdc = Wd1770::new();
        fdc.insert(0, 0, disc);
        fdc.set_controls(0, controls);
        Self { fdc, now: 0, events: 0 }
    }

    fn get(&mut self, register: u8) -> u8 {
        self.fdc.read(self.now, register)
    }

    fn set(&mut self, register: u8, value: u8) {
        self.fdc.write(self.now, register, value);
    }

    fn status_after(&mut self, cycles: Cycle) -> u8 {
        self.now += cycles;
        self.get(0)
    }

    /// Runs to the next interrupt and returns the status.
    fn wait(&mut self) -> u8 {
        while !self.fdc.interrupt() {
            assert_ne!(self.fdc.next_event(), NEVER);
            self.now = self.fdc.next_event();
            self.events += 1;
            self.fdc.catch_up(self.now);
        }
        self.status_after(20)
    }

    /// Runs a command, calling `transfer` for each data request. Returns the last status, without the motor's bit.
    fn run(&mut self, command: u8, mut transfer: impl FnMut(&mut Self)) -> u8 {
        self.set(0, command);
        loop {
            let status = self.wait();
            if status & 1 == 0 {
                assert_eq!(status & 0x80, 0x80);
                return status & 0x7F;
            }
            transfer(self);
        }
    }

    /// Runs a type I command, and returns the status without the motor's, spin-up and index bits.
    fn position(&mut self, command: u8) -> u8 {
        self.run(command, |_| unreachable!("a type I command moves no data")) & 0x5D
    }

    fn seek(&mut self, track: u8) {
        self.set(3, track);
        assert_eq!(self.position(0x10) & !4, 0);
    }

    fn read(&mut self, command: u8, sector: u8) -> (u8, Vec<u8>) {
        let mut data = Vec::new();
        self.set(2, sector);
        (self.run(command, |host| data.push(host.get(3))), data)
    }

    /// Gives `data`, then its last byte over and over. Returns the status and how many bytes were taken.
    fn write(&mut self, command: u8, sector: u8, data: &[u8]) -> (u8, usize) {
        let mut taken = 0;
        self.set(2, sector);
        let status = self.run(command, |host| {
            host.set(3, data[taken.min(data.len() - 1)]);
            taken += 1;
        });
        (status, taken)
    }
}
