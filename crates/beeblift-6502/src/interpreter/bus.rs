//! Bus cycles: each method here takes one, or as many as an addressing mode needs.

use super::Observer;
use crate::layout::WATCHED_PLACE;
use crate::{Core, Devices, Mode, Opcode, PLACES, Place, STACK_PAGE, Transfer, Variant};

/// The processor in the middle of a run. The program counter and countdown live here so that they stay in host
/// registers. Unless `CAREFUL`, the instruction is known to lie in plain memory, and its bytes come straight from there.
pub(super) struct Bus<'a, O, const CAREFUL: bool> {
    pub(super) core: &'a mut Core,
    pub(super) devices: &'a mut dyn Devices,
    pub(super) observer: &'a mut O,
    pub(super) pc: u16,
    pub(super) remaining: i64,
    /// The place of the current instruction.
    pub(super) at: Place,
    /// What the map adds to the program counter. Keeping it shortens the way to the next opcode.
    offset: usize,
}

impl<'a, O: Observer, const CAREFUL: bool> Bus<'a, O, CAREFUL> {
    #[inline(always)]
    pub(super) fn new(core: &'a mut Core, devices: &'a mut dyn Devices, observer: &'a mut O) -> Self {
        let offset = core.memory.read_offset(core.cpu.pc);
        Self { pc: core.cpu.pc, remaining: core.clock.remaining, at: 0, offset, core, devices, observer }
    }

    #[inline(always)]
    pub(super) fn save(&mut self) {
        self.core.cpu.pc = self.pc;
        self.core.clock.remaining = self.remaining;
    }

    #[inline(always)]
    pub(super) fn reload(&mut self) {
        self.pc = self.core.cpu.pc;
        self.remaining = self.core.clock.remaining;
        self.relocate();
    }

    /// Follows the program counter to another page, or a change of bank. The last bytes before the edge of a mapping
    /// are fetched with care, which ends here too.
    #[inline(always)]
    pub(super) fn relocate(&mut self) {
        self.offset = self.core.memory.read_offset(self.pc);
    }

    #[inline(always)]
    pub(super) fn tick(&mut self) {
        self.remaining = self.remaining.wrapping_sub(1);
    }

    #[inline(always)]
    fn load(&mut self, place: Place) -> u8 {
        self.tick();
        self.observer.read(place);
        self.core.memory.bytes[place]
    }

    /// A driver's instructions are run with care whenever its view differs from the map.
    #[inline(always)]
    fn driver_place(&self, address: u16) -> Option<Place> {
        if CAREFUL { self.core.memory.driver_place(self.at, address) } else { None }
    }

    #[inline(always)]
    pub(super) fn read(&mut self, address: u16) -> u8 {
        if let Some(place) = self.driver_place(address).or(self.core.memory.place(address)) {
            return self.load(place);
        }
        self.core.clock.remaining = self.remaining;
        let value = read_io(self.core, self.devices, self.observer, address);
        self.remaining = self.core.clock.remaining;
        value
    }

    /// A read whose value is thrown away. Only a device can tell.
    #[inline(always)]
    pub(super) fn dummy_read(&mut self, address: u16) {
        if self.core.memory.place(address).is_some() {
            self.tick();
        } else {
            self.read(address);
        }
    }

    #[inline(always)]
    pub(super) fn write(&mut self, address: u16, value: u8) {
        match self.driver_place(address).or(self.core.memory.write_place(address)) {
            Some(place) if self.core.memory.watch[place] & WATCHED_PLACE == 0 => self.store(place, value),
            place => {
                self.core.clock.remaining = self.remaining;
                match place {
                    Some(place) => write_watched(self.core, self.devices, self.observer, place, value),
                    None => write_io(self.core, self.devices, self.observer, address, value),
                }
                self.remaining = self.core.clock.remaining;
                self.relocate();
            }
        }
    }

    #[inline(always)]
    fn store(&mut self, place: Place, value: u8) {
        self.tick();
        self.observer.written(place, self.core.memory.bytes[place], false);
        self.core.memory.bytes[place] = value;
    }

    /// Zero page is always plain RAM, so its modes skip the map.
    #[inline(always)]
    pub(super) fn read_operand(&mut self, mode: Mode, address: u16) -> u8 {
        if is_zero_page(mode) { self.load(usize::from(address)) } else { self.read(address) }
    }

    /// The first read of an operand whose address was `base` before indexing.
    #[inline(always)]
    pub(super) fn read_indexed(&mut self, opcode: Opcode, base: u16, address: u16) -> u8 {
        let value = self.read_operand(opcode.mode, address);
        let place = usize::from(address).wrapping_add(self.core.memory.read_offset(address));
        if opcode.mode.can_cross_page() && self.core.memory.floating().contains(&place) {
            return floating_after_indexing(self.core, base, address).unwrap_or(value);
        }
        value
    }

    /// Tells of the transfer that has just ended, which the instruction at `from` made.
    #[inline(always)]
    pub(super) fn report(&mut self, transfer: Transfer, from: u16) {
        if self.core.is_tracing() {
            std::hint::cold_path();
            self.core.clock.remaining = self.remaining;
        }
        self.core.report_transfer(self.devices, transfer, from, self.pc);
    }

    #[inline(always)]
    pub(super) fn write_operand(&mut self, mode: Mode, address: u16, value: u8) {
        if is_zero_page(mode) { self.store(usize::from(address), value) } else { self.write(address, value) }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: u8) {
        let s = self.core.cpu.s;
        self.core.cpu.s = s.wrapping_sub(1);
        self.store(usize::from(STACK_PAGE) + usize::from(s), value);
    }

    #[inline(always)]
    pub(super) fn pull(&mut self) -> u8 {
        self.core.cpu.s = self.core.cpu.s.wrapping_add(1);
        self.load(usize::from(STACK_PAGE) + usize::from(self.core.cpu.s))
    }

    #[inline(always)]
    pub(super) fn push_pc(&mut self) {
        self.push((self.pc >> 8) as u8);
        self.push(self.pc as u8);
    }

    #[inline(always)]
    pub(super) fn pull_word(&mut self) -> u16 {
        u16::from_le_bytes([self.pull(), self.pull()])
    }

    /// Fetches an opcode, unless that takes care.
    #[inline(always)]
    pub(super) fn fetch_plainly(&mut self) -> Option<u8> {
        if !self.core.memory.is_plain_fetch(self.pc) {
            return None;
        }
        self.at = usize::from(self.pc).wrapping_add(self.offset) % PLACES;
        self.pc = self.pc.wrapping_add(1);
        Some(self.load(self.at))
    }

    #[inline(always)]
    pub(super) fn fetch_carefully(&mut self) -> u8 {
        self.at = self.core.memory.place(self.pc).unwrap_or(usize::from(self.pc));
        self.fetch(0)
    }

    /// Fetches the byte at this index in the instruction.
    #[inline(always)]
    pub(super) fn fetch(&mut self, index: usize) -> u8 {
        let value = if CAREFUL { self.read(self.pc) } else { self.load((self.at + index) % PLACES) };
        self.pc = self.pc.wrapping_add(1);
        value
    }

    #[inline(always)]
    pub(super) fn fetch_word(&mut self) -> u16 {
        u16::from_le_bytes([self.fetch(1), self.fetch(2)])
    }

    /// A dummy read near the instruction.
    #[inline(always)]
    pub(super) fn dummy_fetch(&mut self, address: u16) {
        if CAREFUL { self.dummy_read(address) } else { self.tick() }
    }

    #[inline(always)]
    fn pointer(&mut self, address: u8) -> u16 {
        u16::from_le_bytes([self.load(usize::from(address)), self.load(usize::from(address.wrapping_add(1)))])
    }

    #[inline(always)]
    fn indexed_zero_page(&mut self, index: u8) -> u8 {
        let base = self.fetch(1);
        self.tick();
        base.wrapping_add(index)
    }

    /// Works out an operand's address, dummy cycles included. Returns it before and after indexing.
    #[inline(always)]
    pub(super) fn address(&mut self, opcode: Opcode) -> (u16, u16) {
        let mode = opcode.mode;
        let x = self.core.cpu.x;
        let y = self.core.cpu.y;
        let (base, index) = match mode {
            Mode::ZeroPage => (u16::from(self.fetch(1)), 0),
            Mode::ZeroPageX => (u16::from(self.indexed_zero_page(x)), 0),
            Mode::ZeroPageY => (u16::from(self.indexed_zero_page(y)), 0),
            Mode::AbsoluteX => (self.fetch_word(), x),
            Mode::AbsoluteY => (self.fetch_word(), y),
            Mode::IndirectX => {
                let pointer = self.indexed_zero_page(x);
                (self.pointer(pointer), 0)
            }
            Mode::IndirectY | Mode::ZeroPageIndirect => {
                let pointer = self.fetch(1);
                (self.pointer(pointer), if mode == Mode::IndirectY { y } else { 0 })
            }
            _ => (self.fetch_word(), 0),
        };
        let address = base.wrapping_add(u16::from(index));
        if !is_zero_page(mode) && u32::from(base) + u32::from(index) >= self.core.memory.direct_limit() {
            self.observer.reached_far(self.at);
        }
        if mode.can_cross_page() {
            self.carry_into_high_byte(opcode, base, address);
        }
        (base, address)
    }

    /// The high byte is carried a cycle late. Meanwhile the 6502 reads the wrong page. The 65C12 avoids that by
    /// repeating its last read.
    #[inline(always)]
    fn carry_into_high_byte(&mut self, opcode: Opcode, base: u16, address: u16) {
        let uncarried = base & 0xFF00 | address & 0x00FF;
        let crosses = uncarried != address;
        if !opcode.is_cmos() {
            if !opcode.pays_for_crossing() {
                self.dummy_read(uncarried);
            } else if self.core.memory.place(base).is_some() {
                self.remaining = self.remaining.wrapping_sub(i64::from(crosses));
            } else if crosses {
                self.read(uncarried);
            }
        } else if opcode.mode == Mode::IndirectY || (opcode.pays_for_crossing() && !CAREFUL) {
            self.remaining = self.remaining.wrapping_sub(i64::from(crosses || !opcode.pays_for_crossing()));
        } else if crosses {
            self.dummy_fetch(self.pc.wrapping_sub(1));
        } else if !opcode.pays_for_crossing() {
            self.dummy_read(address);
        }
    }
}

#[inline(always)]
fn is_zero_page(mode: Mode) -> bool {
    matches!(mode, Mode::ZeroPage | Mode::ZeroPageX | Mode::ZeroPageY)
}

/// What an empty socket gives after a carry: the 6502 has just read the wrong page, and the 65C12 the base's high byte.
#[cold]
fn floating_after_indexing(core: &Core, base: u16, address: u16) -> Option<u8> {
    match core.variant() {
        Variant::Nmos => core.memory.peek(base & 0xFF00 | address & 0x00FF),
        Variant::Cmos => Some((base >> 8) as u8),
    }
}

#[cold]
#[inline(never)]
fn read_io<O: Observer>(core: &mut Core, devices: &mut dyn Devices, observer: &mut O, address: u16) -> u8 {
    let port = devices.port(address);
    observer.touched(port, false);
    devices.read(core, port, address)
}

#[cold]
#[inline(never)]
fn write_io<O: Observer>(core: &mut Core, devices: &mut dyn Devices, observer: &mut O, address: u16, value: u8) {
    let port = devices.port(address);
    observer.touched(port, true);
    devices.write(core, port, address, value);
}

#[cold]
#[inline(never)]
fn write_watched<O: Observer>(core: &mut Core, devices: &mut dyn Devices, observer: &mut O, place: Place, value: u8) {
    if core.memory.is_announced(place) {
        devices.before_write_to(core, place);
    }
    observer.written(place, core.memory.bytes[place], core.memory.is_announced(place));
    core.memory.store(place, value);
    core.spend(1);
}
