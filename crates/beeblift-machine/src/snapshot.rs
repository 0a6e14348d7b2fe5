//! The whole state of a machine, to return to, compare or hash.

use std::fmt;

use beeblift_6502::{Core, CpuState, Cycle, NEVER};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::board::paging::{RAM, SIDEWAYS_RAM, UPPER_RAM, upper_ram};
use crate::board::{Board, Chips};
use crate::{Model, second_processor};

/// A thousand years. It leaves room for all arithmetic on times.
pub(crate) const LATEST_CYCLE: Cycle = 1 << 56;

/// The processors, RAM, chips and media, at one instruction boundary. The model, ROMs, traps, pixels and samples are
/// not in it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Snapshot {
    cpu: CpuState,
    chips: Chips,
    #[serde(with = "serde_bytes")]
    ram: Vec<u8>,
    #[serde(with = "serde_bytes")]
    sideways_ram: Vec<u8>,
    #[serde(with = "serde_bytes", default, skip_serializing_if = "Vec::is_empty")]
    upper_ram: Vec<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    second_processor: Option<Box<second_processor::State>>,
    /// Keeps a trap that had just been reported from being reported again.
    #[serde(skip, default = "never")]
    pub(crate) last_trap: Cycle,
}

pub(crate) fn never() -> Cycle {
    NEVER
}

impl Snapshot {
    /// The board must be caught up.
    pub(crate) fn take(model: Model, core: &Core, board: &Board) -> Self {
        let bytes = core.memory.bytes();
        Self {
            cpu: core.state(),
            chips: board.chips.clone(),
            ram: bytes[RAM].to_vec(),
            sideways_ram: bytes[SIDEWAYS_RAM].to_vec(),
            upper_ram: bytes[upper_ram(model)].to_vec(),
            second_processor: board.second_processor.as_ref().map(|processor| Box::new(processor.state())),
            last_trap: core.last_trap,
        }
    }

    pub(crate) fn put_back(&self, core: &mut Core, board: &mut Board) {
        core.restore(&self.cpu);
        core.last_trap = self.last_trap;
        for (places, contents) in [(RAM, &self.ram), (SIDEWAYS_RAM, &self.sideways_ram), (UPPER_RAM, &self.upper_ram)] {
            core.memory.load(places.start, &contents[..contents.len().min(places.len())]);
        }
        if let (Some(processor), Some(state)) = (&mut board.second_processor, &self.second_processor) {
            processor.restore(state);
        }
        board.restore(core, &self.chips);
    }

    /// The processor's registers, interrupt lines and time.
    pub fn cpu(&self) -> &CpuState {
        &self.cpu
    }

    /// The 32 KiB of main RAM, of which a Model A uses the first half.
    pub fn ram(&self) -> &[u8] {
        &self.ram
    }

    /// Sideways banks 4 to 7.
    pub fn sideways_ram(&self) -> &[u8] {
        &self.sideways_ram
    }

    /// The second 32 KiB of a B+ or a Master: the RAM that is paged in above &7FFF, then shadow RAM. Otherwise empty.
    pub fn upper_ram(&self) -> &[u8] {
        &self.upper_ram
    }

    /// The second processor's 64 KiB, if there is one.
    pub fn second_processor_ram(&self) -> Option<&[u8]> {
        Some(&self.second_processor.as_ref()?.ram)
    }

    /// The first 64 bits of the SHA-256 of the state in the Postcard format, which is the same on every host.
    pub fn hash(&self) -> u64 {
        let bytes = postcard::to_allocvec(self).expect("every sequence in the state knows its length");
        Sha256::digest(bytes).iter().take(8).fold(0, |hash, &byte| hash << 8 | u64::from(byte))
    }

    /// The names of the parts in which two states differ.
    pub fn differences(&self, other: &Self) -> Vec<&'static str> {
        let (ours, theirs) = (&self.chips, &other.chips);
        let parts = [
            ("processor", self.cpu == other.cpu),
            ("RAM", self.ram == other.ram),
            ("sideways RAM", self.sideways_ram == other.sideways_ram),
            ("shadow and paged RAM", self.upper_ram == other.upper_ram),
            ("ROM select", ours.rom_select == theirs.rom_select),
            ("access control", ours.access_control == theirs.access_control),
            ("system VIA", ours.system_via == theirs.system_via),
            ("user VIA", ours.user_via == theirs.user_via),
            ("addressable latch", ours.latch == theirs.latch),
            ("keyboard", ours.keyboard == theirs.keyboard && ours.break_held == theirs.break_held),
            ("video", ours.video == theirs.video),
            ("sound", ours.sound == theirs.sound),
            ("analogue converter", ours.adc == theirs.adc),
            ("printer", ours.printer == theirs.printer),
            ("serial", ours.serial == theirs.serial),
            ("disc", ours.fdc == theirs.fdc),
            ("clock chip", ours.clock == theirs.clock),
            ("second processor", self.second_processor == other.second_processor),
        ];
        parts.into_iter().filter(|(_, same)| !same).map(|(name, _)| name).collect()
    }

    /// The first part of a state from a file that is not safe to run on from.
    pub(crate) fn impossible_part(&self, model: Model, has_second_processor: bool) -> Option<&'static str> {
        let (now, chips) = (self.cpu.cycle, &self.chips);
        if now > LATEST_CYCLE {
            return Some("clock");
        }
        let parts = [
            ("RAM", self.ram.len() == RAM.len() && self.sideways_ram.len() == SIDEWAYS_RAM.len()),
            ("shadow and paged RAM", self.upper_ram.len() == upper_ram(model).len()),
            ("board", chips.suit(model) && self.second_processor.is_some() == has_second_processor),
            ("system VIA", chips.system_via.is_sound(now)),
            ("user VIA", chips.user_via.is_sound(now)),
            ("video circuit", chips.video.is_sound(now)),
            ("sound chip", chips.sound.is_sound(now)),
            ("serial port or tape", chips.serial.is_sound(now)),
            ("disc controller or a disc", chips.fdc.is_sound(now)),
            ("clock chip", chips.clock.as_ref().is_none_or(|clock| clock.chip.is_sound(now))),
            ("second processor", self.second_processor.as_ref().is_none_or(|state| state.is_sound(now))),
        ];
        parts.into_iter().find(|(_, is_sound)| !is_sound).map(|(name, _)| name)
    }
}

impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        (&self.cpu, &self.ram, &self.sideways_ram, &self.upper_ram, &self.chips, &self.second_processor)
            == (&other.cpu, &other.ram, &other.sideways_ram, &other.upper_ram, &other.chips, &other.second_processor)
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Snapshot")
            .field("cpu", &self.cpu)
            .field("chips", &self.chips)
            .field("second_processor", &self.second_processor)
            .finish_non_exhaustive()
    }
}
