//! The memory map of each model: main RAM, sixteen sideways banks, the operating system and three pages of I/O, and on
//! the B+ and the Master 32 KiB more.

use std::ops::{Range, RangeInclusive};

use beeblift_6502::{BANKED_PLACES, Core, Cycle, Driver, Mapping, Memory, Place};

use super::{Board, beam};
use crate::Model;
use crate::firmware::{BANKS, Firmware, ROM_SIZE};
use crate::video::Wiring;

/// The places of main RAM. A Model A has the first half.
pub const RAM: Range<Place> = 0..0x8000;
/// The banks that hold RAM unless a ROM is fitted there.
const RAM_BANKS: Range<usize> = 4..8;
/// The places of those banks.
pub const SIDEWAYS_RAM: Range<Place> = bank_place(RAM_BANKS.start)..bank_place(RAM_BANKS.end);
/// Every empty socket leads here.
const EMPTY_SOCKET: Place = bank_place(BANKS);
/// The second 32 KiB of a B+ or a Master, in the order in which the video circuit sees it. It starts with the RAM that
/// is paged in at &8000, which on a Master is followed by the filing systems' RAM.
pub const UPPER_RAM: Range<Place> = bank_place(BANKS + 1)..bank_place(BANKS + 3);
const FILING_SYSTEM_RAM: Place = UPPER_RAM.start + 0x1000;
pub const SHADOW_RAM: Place = UPPER_RAM.start + SHADOWED.start as Place;

const SHADOWED: Range<u16> = 0x3000..0x8000;
const SHADOWED_PAGES: RangeInclusive<u8> = 0x30..=0x7F;
const SIDEWAYS_PAGES: RangeInclusive<u8> = 0x80..=0xBF;
const VDU_DRIVER: Range<u16> = 0xC000..0xE000;
const VDU_DRIVER_PAGES: RangeInclusive<u8> = 0xC0..=0xDF;
/// On a B+, code in this part of the paged RAM counts as the VDU driver too.
const PAGED_DRIVER: Range<u16> = 0xA000..0xB000;
const OS: Place = 0xC000;
const ZERO_PAGE_SIZE: usize = 0x100;
const MODEL_A_RAM_SIZE: usize = 0x4000;

/// The bits of the ROM select latch.
pub mod romsel {
    pub const BANK: u8 = 0x0F;
    /// On a B+ or a Master, RAM takes the place of the start of the bank.
    pub const RAM: u8 = 0x80;
}

/// The bits of the Master's access control register.
pub mod acccon {
    /// The screen shows shadow RAM.
    pub const D: u8 = 0x01;
    /// The VDU driver uses shadow RAM.
    pub const E: u8 = 0x02;
    /// All other code does.
    pub const X: u8 = 0x04;
    /// The filing systems' RAM takes the place of the VDU driver.
    pub const Y: u8 = 0x08;
    /// The Tube is the internal one.
    pub const ITU: u8 = 0x10;
    /// FRED and JIM are in the cartridge slots, at 2 MHz.
    pub const IFJ: u8 = 0x20;
    /// Reads of the I/O pages find the ROM beneath them.
    pub const TST: u8 = 0x40;
    /// Asserts IRQ.
    pub const IRR: u8 = 0x80;
}

/// The one bit at that address on a B+. It does the work of both D and E.
const VDUSEL: u8 = 0x80;

const fn bank_place(bank: usize) -> Place {
    BANKED_PLACES.start + bank * ROM_SIZE
}

/// The places of the RAM that a model has beyond main and sideways RAM.
pub fn upper_ram(model: Model) -> Range<Place> {
    if model.has_shadow_ram() { UPPER_RAM } else { UPPER_RAM.start..UPPER_RAM.start }
}

/// The places of a model's main RAM.
pub fn main_ram(model: Model) -> Range<Place> {
    if model == Model::A { 0..MODEL_A_RAM_SIZE } else { RAM }
}

/// The sideways pages that RAM can take the place of, and the rest.
fn sideways_parts(model: Model) -> [RangeInclusive<u8>; 2] {
    if model == Model::Master { [0x80..=0x8F, 0x90..=0xBF] } else { [0x80..=0xAF, 0xB0..=0xBF] }
}

/// What is in each sideways socket.
pub struct Sockets([Mapping; BANKS]);

impl Sockets {
    /// Lays out memory. What is paged in is then for [`Board::page_as_latched`] to say.
    pub fn fit(firmware: &Firmware, memory: &mut Memory) -> Self {
        let model = firmware.model();
        // Real RAM wakes up in much this state, and some games (Clogger, Eagle Empire) read it before writing it.
        memory.load(ZERO_PAGE_SIZE, &[0xFF; RAM.end - ZERO_PAGE_SIZE]);
        memory.set_floating(EMPTY_SOCKET..EMPTY_SOCKET + ROM_SIZE, u16::from(*SIDEWAYS_PAGES.start()) << 8);
        memory.load(OS, firmware.os());
        let banks = std::array::from_fn(|bank| match firmware.rom(bank as u8) {
            Some(rom) => {
                memory.load(bank_place(bank), rom);
                memory.declare_rom(bank_place(bank)..bank_place(bank + 1));
                Mapping::Rom(bank_place(bank))
            }
            None if RAM_BANKS.contains(&bank) && model != Model::A => Mapping::Ram(bank_place(bank)),
            None => Mapping::Rom(EMPTY_SOCKET),
        });
        memory.map(0xC0..=0xFF, Mapping::Rom(OS));
        memory.map(0xFC..=0xFE, Mapping::Io);
        if model.has_shadow_ram() {
            sideways_parts(model).into_iter().for_each(|pages| memory.map_window(pages, Mapping::Rom(EMPTY_SOCKET)));
            let paged = if model == Model::BPlus { PAGED_DRIVER } else { 0..0 };
            let paged_place = UPPER_RAM.start + usize::from(PAGED_DRIVER.start - SHADOWED.end);
            memory.set_driver(Driver { window: SHADOWED, code: [(VDU_DRIVER, OS), (paged, paged_place)] });
        } else {
            memory.map_window(SIDEWAYS_PAGES, banks[0]);
        }
        if model == Model::Master {
            memory.map_window(SHADOWED_PAGES, Mapping::Ram(SHADOWED.start.into()));
            memory.map_window(VDU_DRIVER_PAGES, Mapping::Rom(OS));
        } else if model == Model::A {
            memory.map(0x40..=0x7F, Mapping::Mirror(0));
        }
        Self(banks)
    }

    /// Pages a bank in, on a model with no paged RAM.
    #[inline]
    pub fn select(&self, bank: u8, memory: &mut Memory) {
        memory.switch(SIDEWAYS_PAGES, self.0[usize::from(bank) % BANKS]);
    }

    fn select_with_ram(&self, model: Model, latch: u8, memory: &mut Memory) {
        let bank = self.0[usize::from(latch & romsel::BANK)];
        let [first, rest] = sideways_parts(model);
        let rest_of_bank = match bank {
            Mapping::Ram(place) => Mapping::Ram(place + (first.len() << 8)),
            Mapping::Rom(place) => Mapping::Rom(place + (first.len() << 8)),
            other => other,
        };
        memory.switch(first, if latch & romsel::RAM != 0 { Mapping::Ram(UPPER_RAM.start) } else { bank });
        memory.switch(rest, rest_of_bank);
    }
}

impl Board {
    /// Makes the map, and all else that follows from the two paging latches, agree with them.
    pub(super) fn page_as_latched(&mut self, memory: &mut Memory) {
        if self.model.has_shadow_ram() {
            self.sockets.select_with_ram(self.model, self.chips.rom_select, memory);
        } else {
            self.sockets.select(self.chips.rom_select, memory);
        }
        self.follow_access_control(memory, 0xFF);
    }

    /// A write to the ROM select latch of a B+ or a Master.
    #[inline]
    pub(super) fn write_ram_and_rom_select(&mut self, memory: &mut Memory, value: u8) {
        let value = value & (romsel::RAM | romsel::BANK);
        if std::mem::replace(&mut self.chips.rom_select, value) != value {
            self.sockets.select_with_ram(self.model, value, memory);
        }
    }

    pub(super) fn write_access_control(&mut self, core: &mut Core, now: Cycle, value: u8) {
        let value = match self.model {
            Model::Master => value,
            _ if value & VDUSEL != 0 => acccon::D | acccon::E,
            _ => 0,
        };
        let changed = std::mem::replace(&mut self.chips.access_control, value) ^ value;
        if changed & acccon::D != 0 {
            self.chips.video.catch_up(now, beam(core, &mut self.screen));
            self.lasting_effects += 1;
        }
        self.follow_access_control(&mut core.memory, changed);
        if value & acccon::TST != 0 {
            self.schedule.due = 0;
        }
        if changed & acccon::IRR != 0 {
            self.drive_irq(core);
        }
    }

    fn follow_access_control(&mut self, memory: &mut Memory, changed: u8) {
        let is_set = |bit: u8| self.chips.access_control & bit != 0;
        let screen_ram = |bit: u8| if is_set(bit) { SHADOW_RAM } else { SHADOWED.start.into() };
        if self.model == Model::Master && changed & acccon::X != 0 {
            memory.switch(SHADOWED_PAGES, Mapping::Ram(screen_ram(acccon::X)));
        }
        if self.model == Model::Master && changed & acccon::Y != 0 {
            let mapping = if is_set(acccon::Y) { Mapping::Ram(FILING_SYSTEM_RAM) } else { Mapping::Rom(OS) };
            memory.switch(VDU_DRIVER_PAGES, mapping);
        }
        if self.model.has_shadow_ram() && changed & (acccon::E | acccon::X) != 0 {
            memory.show_driver(screen_ram(acccon::E));
        }
        if changed & acccon::D != 0 {
            let shown = if is_set(acccon::D) { UPPER_RAM } else { main_ram(self.model) };
            let wiring = Wiring::new(shown.clone(), !self.model.has_shadow_ram());
            let hidden = self.screen.wiring().places();
            self.screen.set_wiring(wiring);
            if self.screen.is_drawing() {
                memory.announce_writes(hidden, false);
                memory.announce_writes(shown, true);
            }
        }
    }
}
