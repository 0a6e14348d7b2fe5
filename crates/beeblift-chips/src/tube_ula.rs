//! Acorn's Tube ULA: four registers in each direction between a host and a parasite processor.
//!
//! It has no clock. Each side sees a status and a data address for each register.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The control flags, which the host writes to its first address.
mod flag {
    /// Register 1 interrupts the parasite.
    pub const I: u8 = 0x02;
    /// Register 4 interrupts the parasite.
    pub const J: u8 = 0x04;
    /// Register 3 gives the parasite NMIs.
    pub const M: u8 = 0x08;
    /// Register 3 moves two bytes at a time.
    pub const V: u8 = 0x10;
    /// The parasite is held in reset.
    pub const P: u8 = 0x20;
    /// Clears every register.
    pub const T: u8 = 0x40;
    /// The other bits name flags to set, rather than to clear.
    pub const S: u8 = 0x80;
    /// Those that are kept and can be read. Bit 0, Q, enables HIRQ, which the 6502 second processor leaves unconnected.
    pub const KEPT: u8 = 0x3F;
}

const DATA_AVAILABLE: u8 = 0x80;
const NOT_FULL: u8 = 0x40;

// The registers, which Acorn numbers from 1.
const R1: usize = 0;
const R3: usize = 2;
const R4: usize = 3;

const LONGEST_FIFO: usize = 24;
const ROOM_TO_HOST: [u8; 4] = [LONGEST_FIFO as u8, 1, 2, 1];
const ROOM_TO_PARASITE: [u8; 4] = [1, 1, 2, 1];

/// One direction of a register.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Fifo {
    bytes: [u8; LONGEST_FIFO],
    length: u8,
    available: bool,
    full: bool,
}

impl Fifo {
    /// With no room left a latch takes the byte, but a queue loses it.
    fn push(&mut self, value: u8, room: u8) {
        if room == 1 || self.length < room {
            self.length = self.length.min(room - 1) + 1;
            self.bytes[usize::from(self.length - 1)] = value;
        }
    }

    /// With none left, the last byte comes again.
    fn pop(&mut self) -> u8 {
        let value = self.bytes[0];
        self.bytes.copy_within(1..usize::from(self.length).clamp(1, LONGEST_FIFO), 0);
        self.length = self.length.saturating_sub(1);
        value
    }
}

/// Which processor makes an access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The BBC Micro.
    Host,
    /// The second processor.
    Parasite,
}

/// The Tube ULA.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TubeUla {
    flags: u8,
    to_host: [Fifo; 4],
    to_parasite: [Fifo; 4],
}

impl Default for TubeUla {
    fn default() -> Self {
        Self::new()
    }
}

impl TubeUla {
    /// As after a reset. A byte waits in register 3, so that the parasite is not at once asked for one.
    pub fn new() -> Self {
        let mut ula = Self { flags: 0, to_host: Default::default(), to_parasite: Default::default() };
        ula.to_host[R3] = Fifo { length: 1, available: true, full: true, ..Fifo::default() };
        ula
    }

    /// The status of register 0 to 3.
    #[inline]
    pub fn status(&self, side: Side, register: u8) -> u8 {
        let register = usize::from(register & 3);
        let (available, full) = match side {
            Side::Host => (self.to_host[register].available, self.to_parasite[register].full),
            Side::Parasite if register == R3 => (self.needs_transfer(), self.to_host[R3].full),
            Side::Parasite => (self.to_parasite[register].available, self.to_host[register].full),
        };
        let rest = if register == R1 { self.flags & flag::KEPT } else { flag::KEPT };
        rest | if available { DATA_AVAILABLE } else { 0 } | if full { 0 } else { NOT_FULL }
    }

    /// Takes a byte from register 0 to 3.
    pub fn read(&mut self, side: Side, register: u8) -> u8 {
        let register = usize::from(register & 3);
        let fifo = if side == Side::Host { &mut self.to_host[register] } else { &mut self.to_parasite[register] };
        let value = fifo.pop();
        fifo.available &= fifo.length > 0;
        // Register 3 has room again only once all of a pair has gone.
        fifo.full &= register == R3 && fifo.length > 0;
        value
    }

    /// Puts a byte in register 0 to 3.
    pub fn write(&mut self, side: Side, register: u8, value: u8) {
        let register = usize::from(register & 3);
        let (fifo, room) = match side {
            Side::Host => (&mut self.to_parasite[register], ROOM_TO_PARASITE[register]),
            Side::Parasite => (&mut self.to_host[register], ROOM_TO_HOST[register]),
        };
        fifo.push(value, room);
        if register == R3 {
            fifo.full |= fifo.length == room || self.flags & flag::V == 0;
            fifo.available = fifo.full;
        } else {
            (fifo.available, fifo.full) = (true, fifo.length == room);
        }
    }

    /// The host's write to the control flags.
    pub fn control(&mut self, value: u8) {
        if value & flag::S == 0 {
            self.flags &= !value;
            return;
        }
        self.flags |= value & flag::KEPT;
        if value & flag::T != 0 {
            *self = Self { flags: self.flags, ..Self::new() };
        }
    }

    /// The N flag: register 3 has something for the parasite, or wants something from it.
    fn needs_transfer(&self) -> bool {
        self.to_parasite[R3].available || !self.to_host[R3].full
    }

    /// The PIRQ pin.
    pub fn parasite_irq(&self) -> bool {
        (self.flags & flag::I != 0 && self.to_parasite[R1].available)
            || (self.flags & flag::J != 0 && self.to_parasite[R4].available)
    }

    /// The PNMI pin.
    pub fn parasite_nmi(&self) -> bool {
        self.flags & flag::M != 0 && self.needs_transfer()
    }

    /// The PRST pin.
    pub fn parasite_reset(&self) -> bool {
        self.flags & flag::P != 0
    }
}

impl fmt::Display for TubeUla {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = |(bit, name): (usize, char)| if self.flags & (flag::P >> bit) != 0 { name } else { '-' };
        write!(formatter, "flags {}", "PVMJIQ".chars().enumerate().map(name).collect::<String>())?;
        for (direction, fifos) in [("to host", &self.to_host), ("to parasite", &self.to_parasite)] {
            write!(formatter, "\n{direction}:")?;
            for (number, fifo) in (1..).zip(fifos) {
                write!(formatter, " R{number}={:02X?}", &fifo.bytes[..usize::from(fifo.length).min(LONGEST_FIFO)])?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Side::{Host, Parasite};
    use super::*;

    #[test]
    fn flags_are_set_and_cleared_by_mask() {
        let mut ula = TubeUla::new();
        ula.control(0x9F);
        ula.control(0x12);
        assert_eq!([Host, Parasite].map(|side| ula.status(side, 0)), [0x4D, 0x4D]);
        assert_eq!([1, 2, 3].map(|register| ula.status(Host, register)), [0x7F, 0xFF, 0x7F]);
    }

    #[test]
    fn register_1_queues_24_bytes_for_the_host() {
        let mut ula = TubeUla::new();
        let sent = (0..).take_while(|&byte| {
            let has_room = ula.status(Parasite, 0) & NOT_FULL != 0;
            has_room.then(|| ula.write(Parasite, 0, byte)).is_some()
        });
        let sent: Vec<u8> = sent.collect();
        let received = std::iter::from_fn(|| (ula.status(Host, 0) & DATA_AVAILABLE != 0).then(|| ula.read(Host, 0)));
        assert_eq!((sent.len(), received.collect::<Vec<u8>>()), (24, sent));
    }

    #[test]
    fn registers_1_and_4_interrupt_the_parasite_until_they_are_read() {
        for (register, enable) in [(0, flag::I), (3, flag::J)] {
            let mut ula = TubeUla::new();
            ula.write(Host, register, 7);
            assert_eq!((ula.parasite_irq(), ula.status(Host, register) & NOT_FULL), (false, 0));
            ula.control(flag::S | enable);
            assert!(ula.parasite_irq());
            assert_eq!((ula.read(Parasite, register), ula.parasite_irq()), (7, false));
        }
    }

    #[test]
    fn register_3_moves_pairs_with_one_nmi_each() {
        let mut ula = TubeUla::new();
        ula.control(flag::S | flag::M | flag::V);
        let nmi_after_writing = [1, 2].map(|byte| (ula.write(Host, 2, byte), ula.parasite_nmi()).1);
        assert_eq!(nmi_after_writing, [false, true]);
        assert_eq!([(); 2].map(|()| (ula.read(Parasite, 2), ula.parasite_nmi())), [(1, true), (2, false)]);

        ula.read(Host, 2);
        assert!(ula.parasite_nmi());
        assert_eq!([3, 4].map(|byte| (ula.write(Parasite, 2, byte), ula.parasite_nmi()).1), [true, false]);
        assert_eq!([(); 2].map(|()| (ula.read(Host, 2), ula.parasite_nmi())), [(3, false), (4, true)]);
    }

    #[test]
    fn a_full_latch_takes_the_new_byte_and_a_full_queue_keeps_the_old() {
        let mut ula = TubeUla::new();
        [1, 2, 3].into_iter().for_each(|byte| [1, 2].into_iter().for_each(|register| ula.write(Host, register, byte)));
        assert_eq!([1, 2, 2].map(|register| ula.read(Parasite, register)), [3, 1, 2]);
    }

    #[test]
    fn t_empties_the_registers_and_keeps_the_flags() {
        let mut ula = TubeUla::new();
        ula.control(flag::S | flag::I);
        ula.write(Parasite, 1, 5);
        ula.control(flag::S | flag::T);
        assert_eq!(ula, TubeUla { flags: flag::I, ..TubeUla::new() });
    }
}
