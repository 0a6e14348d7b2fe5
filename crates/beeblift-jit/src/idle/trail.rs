//! The record of one pass of a loop, as the interpreter runs it.

use std::ops::Range;

use beeblift_6502::interpreter::Observer;
use beeblift_6502::{Core, Opcode, Operation, PLACES, PORTS, Place, Port, PortUse, Transfer};

use super::counters::Steps;
use crate::JitError;
use crate::host::Zeroed;

/// One place to which control passed.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub pc: u16,
    pub place: Option<Place>,
    pub s: u8,
    /// Where control had passed the time before.
    pub from: u16,
}

/// A stamp is the number of a pass, with these below it.
const WRITTEN: u32 = 8;
const ACCESSES: u32 = 7;
const NEXT_PASS: u32 = 16;

pub struct Trail {
    pub head: u16,
    /// Arrivals left before the probe gives up.
    pub budget: u32,
    /// For each place, the last pass that used it, and how.
    stamps: Zeroed<[u32; PLACES]>,
    pass: u32,
    /// A bit for each page of places that is paged ROM. Reads from ROM need no record.
    pub rom: [u64; PLACES >> 14],
    pub fixed_rom: Range<Place>,
    pub has_read_paged_rom: bool,
    /// Whether there has been a call, a return or a jump.
    pub has_transfers: bool,
    /// The places that were read before any write, and those that were written.
    pub read: Vec<u32>,
    pub written: Vec<u32>,
    /// Bytes that must end the pass with these values. One that is written before it is read need not.
    pub expected: Vec<(u32, u8)>,
    pub ports: PortUse,
    pub accesses: u32,
    /// A port has been touched that no [`PortUse`] can name.
    pub is_unvouched: bool,
    pub arrivals: Vec<Arrival>,
    pub last_arrival: u16,
    pub steps: Steps,
}

impl Trail {
    pub fn new() -> Result<Self, JitError> {
        Ok(Self {
            head: 0,
            budget: 0,
            stamps: Zeroed::new()?,
            pass: NEXT_PASS,
            rom: [0; _],
            fixed_rom: 0..0,
            has_read_paged_rom: false,
            has_transfers: false,
            read: Vec::new(),
            written: Vec::new(),
            expected: Vec::new(),
            ports: PortUse::default(),
            accesses: 0,
            is_unvouched: false,
            arrivals: Vec::new(),
            last_arrival: 0,
            steps: Steps::default(),
        })
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        if self.pass >= u32::MAX - 2 * NEXT_PASS {
            self.stamps.fill(0);
            self.pass = 0;
        }
        self.pass += NEXT_PASS;
        self.read.clear();
        self.written.clear();
        self.expected.clear();
        self.arrivals.clear();
        self.steps.clear();
        (self.has_read_paged_rom, self.has_transfers) = (false, false);
        (self.ports, self.accesses, self.is_unvouched) = (PortUse::default(), 0, false);
    }

    /// Whether the pass used a place for one read-modify-write, which is three accesses, and nothing else.
    pub fn is_modified_once(&self, place: Place) -> bool {
        self.stamps[place] == self.pass | WRITTEN | 3
    }

    /// Counts an access, and returns the stamp as it was, or less than `pass` if this is the first.
    #[inline(always)]
    fn stamp(&mut self, place: Place, written: u32) -> u32 {
        let old = self.stamps[place];
        let stamp = old.max(self.pass);
        self.stamps[place] = (stamp + u32::from(stamp & ACCESSES != ACCESSES)) | written;
        old
    }
}

impl Observer for Trail {
    #[inline(always)]
    fn began(&mut self, _: &Core, _: Place, opcode: Opcode) {
        self.steps.begin(opcode);
        self.has_transfers |= Transfer::of(opcode.operation).is_some() || opcode.operation == Operation::Brk;
    }

    #[inline(always)]
    fn read(&mut self, place: Place) {
        if self.fixed_rom.contains(&place) {
            return;
        }
        if self.rom[place >> 14] >> (place >> 8 & 63) & 1 != 0 {
            self.has_read_paged_rom = true;
        } else if self.stamp(place, 0) < self.pass {
            self.read.push(place as u32);
        }
    }

    #[inline(always)]
    fn written(&mut self, place: Place, old: u8, announced: bool) {
        let stamp = self.stamp(place, WRITTEN);
        let is_first_write = stamp < self.pass | WRITTEN;
        if is_first_write {
            self.written.push(place as u32);
        }
        // The beam would see a byte that changes and changes back.
        if is_first_write && stamp >= self.pass || announced {
            self.expected.push((place as u32, old));
        }
        self.steps.write(place);
    }

    #[inline(always)]
    fn touched(&mut self, port: Port, write: bool) {
        *(if write { &mut self.ports.written } else { &mut self.ports.read }) |= 1 << (usize::from(port) % PORTS);
        self.is_unvouched |= usize::from(port) >= PORTS;
        self.accesses += 1;
    }

    #[inline(always)]
    fn arrived(&mut self, core: &Core, pc: u16) -> bool {
        let from = std::mem::replace(&mut self.last_arrival, pc);
        self.arrivals.push(Arrival { pc, place: core.memory.home(pc), s: core.cpu.s, from });
        self.budget = self.budget.saturating_sub(1);
        pc == self.head || self.budget == 0
    }
}
