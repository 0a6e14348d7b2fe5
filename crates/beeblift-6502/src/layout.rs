//! Where compiled code finds each field, in bytes from the start of a [`Core`].

use std::mem::offset_of;

use crate::Core;

/// `u32`: [`crate::Cpu::nz`].
pub const NZ: usize = offset_of!(Core, cpu.nz);
/// `u16`.
pub const PC: usize = offset_of!(Core, cpu.pc);
/// `u8`.
pub const A: usize = offset_of!(Core, cpu.a);
/// `u8`.
pub const X: usize = offset_of!(Core, cpu.x);
/// `u8`.
pub const Y: usize = offset_of!(Core, cpu.y);
/// `u8`.
pub const S: usize = offset_of!(Core, cpu.s);
/// `u8`: [`crate::Cpu::carry`].
pub const CARRY: usize = offset_of!(Core, cpu.carry);
/// `u16`: [`crate::Cpu::carries`].
pub const CARRIES: usize = offset_of!(Core, cpu.carries);
/// `u8`: [`crate::Cpu::interrupt_disable`].
pub const INTERRUPT_DISABLE: usize = offset_of!(Core, cpu.interrupt_disable);
/// `u8`: [`crate::Cpu::decimal`].
pub const DECIMAL: usize = offset_of!(Core, cpu.decimal);
/// `i64`: [`Core::remaining`].
pub const REMAINING: usize = offset_of!(Core, clock.remaining);
/// `u64`: the cycle at which the countdown ends.
pub const DEADLINE: usize = offset_of!(Core, clock.deadline);
/// `bool`: [`Core::irq`].
pub const IRQ: usize = offset_of!(Core, lines.irq.raised);
/// `[u8; PLACES]`: the contents of memory.
pub const BYTES: usize = offset_of!(Core, memory.bytes);
/// `[u8; PLACES]`: not zero where a write must be left to the interpreter. That includes every place from
/// [`crate::Memory::direct_limit`] to 0x100FF, so an address can be tested before it is known to be a place.
pub const WATCH: usize = offset_of!(Core, memory.watch);
/// The bits of [`WATCH`] that count once an address is known to be a place.
pub const WATCHED_PLACE: u8 = crate::memory::watch::CODE | crate::memory::watch::ANNOUNCE;
/// `[i32; 257]`: for each page, what to add to an address to get its place. It is -1 for I/O and for
/// page 256, and negative for a mirror too.
pub const READ_MAP: usize = offset_of!(Core, memory.read_map);
/// The same for writes.
pub const WRITE_MAP: usize = offset_of!(Core, memory.write_map);
/// `i32`: the same for the shadowed pages, as a [`crate::Driver`] sees them.
pub const DRIVER_OFFSET: usize = offset_of!(Core, memory.driver.offset);
/// The bit of [`WATCH`] that asks for [`crate::Devices::before_write_to`].
pub const ANNOUNCED: u8 = crate::memory::watch::ANNOUNCE;
/// `[u8; 0x10100]`: for each address, the [`crate::Use::bit`]s of its data traps.
pub const DATA_TRAPS: usize = offset_of!(Core, memory.data_traps.uses);

/// All of the offsets, so that code that is kept can be tied to them.
pub const ALL: &[usize] = &[
    NZ,
    PC,
    A,
    X,
    Y,
    S,
    CARRY,
    CARRIES,
    INTERRUPT_DISABLE,
    DECIMAL,
    REMAINING,
    DEADLINE,
    IRQ,
    BYTES,
    WATCH,
    READ_MAP,
    WRITE_MAP,
    DRIVER_OFFSET,
    DATA_TRAPS,
];
