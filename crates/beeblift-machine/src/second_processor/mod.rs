//! The 6502 second processor: a 65C02 at 3 MHz with 64 KiB of RAM, on the far side of the Tube.
//!
//! It cannot interrupt the host, so it is run only when the host touches the Tube, up to the first instruction
//! boundary at or after that moment. A host that is polling would cut its work into pieces too short to compile. But
//! once the host is known to do nothing else until a status changes, the second processor can run on to that change.
//! Either way the host reads the same values at the same cycles.

mod bus;
#[cfg(test)]
mod tests;

use std::fmt;

use beeblift_6502::{Core, CpuState, Cycle, Mapping, Registers, Variant};
use beeblift_chips::tube_ula::{Side, TubeUla};
use serde::{Deserialize, Serialize};

use self::bus::{Bus, Change, TUBE_PAGE, register};
use crate::engine::Runner;
use crate::{Config, JitTuning};

const RAM_SIZE: usize = 0x1_0000;
/// The ROM is read only while it copies this much of itself to the top of RAM, after each reset.
const COPIED_ROM_SIZE: usize = 0x800;
/// A host that polls this often in vain is probably in a loop.
const POLLS_OF_A_WAIT: u32 = 1_000;
/// An instruction, an interrupt and a reset together take fewer cycles than this.
const MOST_OVERRUN: Cycle = 32;

/// The second processor's cycle at one of the host's.
fn own_time(host: Cycle) -> Cycle {
    host.saturating_add(host / 2)
}

/// The first of the host's cycles that is later than one of the second processor's.
fn host_time_after(own: Cycle) -> Cycle {
    (2 * (own + 1)).div_ceil(3)
}

/// All of a second processor that a program could observe.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct State {
    cpu: CpuState,
    ula: TubeUla,
    unseen: Option<Change>,
    #[serde(with = "serde_bytes")]
    pub ram: Vec<u8>,
}

impl State {
    /// Whether a state from a file can be run on, with the host at `now`.
    pub fn is_sound(&self, now: Cycle) -> bool {
        let near_now = own_time(now)..own_time(now) + MOST_OVERRUN;
        self.ram.len() == RAM_SIZE
            && near_now.contains(&self.cpu.cycle)
            && self.unseen.is_none_or(|change| near_now.contains(&change.at))
    }
}

impl fmt::Debug for State {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { cpu, ula, unseen, .. } = self;
        formatter
            .debug_struct("State")
            .field("cpu", cpu)
            .field("ula", ula)
            .field("unseen", unseen)
            .finish_non_exhaustive()
    }
}

pub(crate) struct SecondProcessor {
    core: Box<Core>,
    bus: Bus,
    runner: Runner<Bus>,
    rom: Vec<u8>,
    /// The host's reads of a status since it last moved a byte or was asked. It is no part of the state.
    polls: u32,
}

impl SecondProcessor {
    pub fn new(rom: &[u8], config: &Config, tuning: &JitTuning) -> Self {
        let mut core = Core::new(Variant::Cmos);
        core.memory.map(TUBE_PAGE..=TUBE_PAGE, Mapping::Io);
        let mut processor = Self {
            core,
            bus: Bus { ula: TubeUla::new(), unseen: None, changes: 0 },
            runner: Runner::new(config.engine, config.jit, tuning),
            rom: rom[rom.len().saturating_sub(COPIED_ROM_SIZE)..].to_vec(),
            polls: 0,
        };
        processor.set_reset(false);
        processor
    }

    /// Runs up to the host's cycle `now`.
    #[inline]
    pub fn catch_up(&mut self, now: Cycle) {
        let target = own_time(now);
        while self.core.now() < target {
            self.bus.unseen = None;
            self.runner.run_until(&mut self.core, &mut self.bus, target);
        }
        self.bus.unseen.take_if(|change| change.at < target);
    }

    /// A number that stays the same for as long as every status does, unless one is about to change.
    pub fn status_signature(&mut self, now: Cycle) -> Option<u64> {
        self.catch_up(now);
        self.bus.unseen.is_none().then_some(self.bus.changes)
    }

    /// Runs ahead of a host that will only read statuses until one changes, or until its cycle `until`. Returns the
    /// first of those two times.
    pub fn run_to_change(&mut self, until: Cycle) -> Cycle {
        if self.bus.unseen.is_none() {
            self.runner.run_until(&mut self.core, &mut self.bus, own_time(until));
        }
        self.bus.unseen.map_or(until, |change| host_time_after(change.at).min(until))
    }

    /// Whether the host has done little but poll since the last call.
    pub fn take_is_polled(&mut self) -> bool {
        std::mem::take(&mut self.polls) > POLLS_OF_A_WAIT
    }

    #[inline]
    pub fn read_status(&mut self, now: Cycle, address: u16) -> u8 {
        self.catch_up(now);
        self.polls = self.polls.saturating_add(1);
        self.status(address)
    }

    fn status(&self, address: u16) -> u8 {
        match self.bus.unseen {
            Some(change) => change.statuses_before[usize::from(register(address))],
            None => self.bus.ula.status(Side::Host, register(address)),
        }
    }

    pub fn read_data(&mut self, now: Cycle, address: u16) -> u8 {
        self.act(now, |ula| ula.read(Side::Host, register(address)))
    }

    /// What the host would read. It must be caught up.
    pub fn peek(&self, address: u16) -> u8 {
        if address & 1 == 0 { self.status(address) } else { self.bus.ula.clone().read(Side::Host, register(address)) }
    }

    pub fn write(&mut self, now: Cycle, address: u16, value: u8) {
        match address & 7 {
            0 => self.act(now, |ula| ula.control(value)),
            1 | 3 | 5 | 7 => self.act(now, |ula| ula.write(Side::Host, register(address), value)),
            _ => {}
        }
    }

    /// The host's reset line resets the Tube too.
    pub fn set_host_reset(&mut self, now: Cycle, held: bool) {
        self.act(now, |ula| *ula = TubeUla::new());
        self.set_reset(held);
    }

    fn act<T>(&mut self, now: Cycle, access: impl FnOnce(&mut TubeUla) -> T) -> T {
        self.catch_up(now);
        (self.bus.unseen, self.polls) = (None, 0);
        let was_reset = self.bus.ula.parasite_reset();
        let result = access(&mut self.bus.ula);
        self.bus.drive_lines(&mut self.core);
        if self.bus.ula.parasite_reset() != was_reset {
            self.set_reset(!was_reset);
        }
        result
    }

    fn set_reset(&mut self, held: bool) {
        if held {
            self.core.halt();
        } else {
            self.core.memory.load(RAM_SIZE - self.rom.len(), &self.rom);
            self.core.reset();
        }
    }

    pub fn registers(&self) -> Registers {
        self.core.cpu.registers()
    }

    pub fn ula(&self) -> &TubeUla {
        &self.bus.ula
    }

    pub fn ram(&self) -> &[u8] {
        &self.core.memory.bytes()[..RAM_SIZE]
    }

    pub fn poke(&mut self, address: u16, value: u8) {
        self.core.memory.load(address.into(), &[value]);
    }

    /// It must be caught up.
    pub fn state(&self) -> State {
        State { cpu: self.core.state(), ula: self.bus.ula.clone(), unseen: self.bus.unseen, ram: self.ram().to_vec() }
    }

    pub fn restore(&mut self, state: &State) {
        self.core.restore(&state.cpu);
        self.core.memory.load(0, &state.ram[..state.ram.len().min(RAM_SIZE)]);
        (self.bus.ula, self.bus.unseen) = (state.ula.clone(), state.unseen);
    }
}
