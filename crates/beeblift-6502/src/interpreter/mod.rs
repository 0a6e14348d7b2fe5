//! The interpreter: the reference for every bus cycle, and the recompiler's first tier.
//!
//! [`interpret`] is a loop over three steps that a recompiler can also take by itself: [`begin`] a run, [`execute`]
//! instructions while the countdown lasts, and [`attend`] to devices and interrupts when it ends.

mod bus;
mod instructions;
mod interrupts;
mod observer;

use bus::Bus;
pub use interrupts::{Poll, attend, begin};
pub use observer::Observer;

use crate::{Core, Cycle, Devices, Instruction, Transfer, Variant};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The time was up.
    Time,
    /// The instruction at this address is next, and it or the data that it uses has a trap on it.
    Trap(u16),
}

/// Why [`execute`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The countdown ended: call [`attend`].
    Deadline(Poll),
    /// The next instruction has a trap on it.
    Trap,
    /// The observer asked.
    Arrived,
}

/// Runs to the first instruction boundary at or after cycle `until`, or to a trap. An interrupt that is due at that
/// boundary is entered first, so the machine does the same however a run is cut up.
pub fn interpret(core: &mut Core, devices: &mut dyn Devices, until: Cycle) -> Stop {
    begin(core, devices, until);
    while core.is_running() {
        match execute(core, devices, &mut ()) {
            Pause::Deadline(poll) => attend(core, devices, poll),
            Pause::Trap => return Stop::Trap(core.cpu.pc),
            Pause::Arrived => {}
        }
    }
    Stop::Time
}

/// Runs one instruction, even if it has a trap on it, and enters any interrupt that follows.
pub fn step(core: &mut Core, devices: &mut dyn Devices) {
    core.last_trap = core.now();
    interpret(core, devices, core.now().saturating_add(1));
}

/// Without optimisation the copies below would not shrink, and their stack frame would take megabytes.
#[cfg(unoptimised)]
macro_rules! for_opcode {
    ($variant:expr, $code:expr, $row:ident => $action:expr) => {{
        let $row = $variant.opcode($code);
        $action
    }};
}

/// Makes a copy of `$action` for each opcode, in which `$row` is a constant.
#[cfg(not(unoptimised))]
macro_rules! for_opcode {
    ($variant:expr, $code:expr, $row:ident => $action:expr) => {
        for_opcode!(@each $variant, $code, $row, $action,
            0x00 0x01 0x02 0x03 0x04 0x05 0x06 0x07 0x08 0x09 0x0A 0x0B 0x0C 0x0D 0x0E 0x0F
            0x10 0x11 0x12 0x13 0x14 0x15 0x16 0x17 0x18 0x19 0x1A 0x1B 0x1C 0x1D 0x1E 0x1F
            0x20 0x21 0x22 0x23 0x24 0x25 0x26 0x27 0x28 0x29 0x2A 0x2B 0x2C 0x2D 0x2E 0x2F
            0x30 0x31 0x32 0x33 0x34 0x35 0x36 0x37 0x38 0x39 0x3A 0x3B 0x3C 0x3D 0x3E 0x3F
            0x40 0x41 0x42 0x43 0x44 0x45 0x46 0x47 0x48 0x49 0x4A 0x4B 0x4C 0x4D 0x4E 0x4F
            0x50 0x51 0x52 0x53 0x54 0x55 0x56 0x57 0x58 0x59 0x5A 0x5B 0x5C 0x5D 0x5E 0x5F
            0x60 0x61 0x62 0x63 0x64 0x65 0x66 0x67 0x68 0x69 0x6A 0x6B 0x6C 0x6D 0x6E 0x6F
            0x70 0x71 0x72 0x73 0x74 0x75 0x76 0x77 0x78 0x79 0x7A 0x7B 0x7C 0x7D 0x7E 0x7F
            0x80 0x81 0x82 0x83 0x84 0x85 0x86 0x87 0x88 0x89 0x8A 0x8B 0x8C 0x8D 0x8E 0x8F
            0x90 0x91 0x92 0x93 0x94 0x95 0x96 0x97 0x98 0x99 0x9A 0x9B 0x9C 0x9D 0x9E 0x9F
            0xA0 0xA1 0xA2 0xA3 0xA4 0xA5 0xA6 0xA7 0xA8 0xA9 0xAA 0xAB 0xAC 0xAD 0xAE 0xAF
            0xB0 0xB1 0xB2 0xB3 0xB4 0xB5 0xB6 0xB7 0xB8 0xB9 0xBA 0xBB 0xBC 0xBD 0xBE 0xBF
            0xC0 0xC1 0xC2 0xC3 0xC4 0xC5 0xC6 0xC7 0xC8 0xC9 0xCA 0xCB 0xCC 0xCD 0xCE 0xCF
            0xD0 0xD1 0xD2 0xD3 0xD4 0xD5 0xD6 0xD7 0xD8 0xD9 0xDA 0xDB 0xDC 0xDD 0xDE 0xDF
            0xE0 0xE1 0xE2 0xE3 0xE4 0xE5 0xE6 0xE7 0xE8 0xE9 0xEA 0xEB 0xEC 0xED 0xEE 0xEF
            0xF0 0xF1 0xF2 0xF3 0xF4 0xF5 0xF6 0xF7 0xF8 0xF9 0xFA 0xFB 0xFC 0xFD 0xFE 0xFF)
    };
    (@each $variant:expr, $code:expr, $row:ident, $action:expr, $($each:literal)*) => {
        match $code {
            $($each => {
                let $row = const { $variant.opcode($each) };
                $action
            })*
        }
    };
}

/// Runs at least one instruction, unless it has a trap on it, and goes on while the countdown lasts.
pub fn execute<O: Observer>(core: &mut Core, devices: &mut dyn Devices, observer: &mut O) -> Pause {
    if core.halted {
        core.report_transfer(devices, Transfer::Halt, core.cpu.pc, core.cpu.pc);
        core.spend(core.remaining().max(1) as Cycle);
        return Pause::Deadline(Poll::Never);
    }
    match core.variant() {
        Variant::Nmos => execute_as::<O, false>(core, devices, observer),
        Variant::Cmos => execute_as::<O, true>(core, devices, observer),
    }
}

#[inline(never)]
fn execute_as<O: Observer, const CMOS: bool>(core: &mut Core, devices: &mut dyn Devices, observer: &mut O) -> Pause {
    let mut bus: Bus<'_, O, false> = Bus::new(core, devices, observer);
    let pause = loop {
        if let Some(code) = bus.fetch_plainly() {
            for_opcode!(
                if CMOS { Variant::Cmos } else { Variant::Nmos },
                code,
                opcode => if let Some(pause) = bus.run(opcode) { break pause }
            )
        } else {
            bus.save();
            let pause = execute_one(bus.core, bus.devices, bus.observer);
            bus.reload();
            if let Some(pause) = pause {
                break pause;
            }
        }
    };
    bus.save();
    pause
}

/// Runs one instruction of a processor that is not halted. Every fetch goes on the bus, as code needs that lies in
/// I/O pages, at the edge of a bank, in a driver or under a trap.
#[inline(never)]
pub fn execute_one<O: Observer>(core: &mut Core, devices: &mut dyn Devices, observer: &mut O) -> Option<Pause> {
    let is_trapped = core.memory.is_trap(core.cpu.pc) || core.memory.has_data_traps() && uses_trapped_data(core);
    if is_trapped && core.last_trap != core.now() {
        core.last_trap = core.now();
        return Some(Pause::Trap);
    }
    let mut bus: Bus<'_, O, true> = Bus::new(core, devices, observer);
    let code = bus.fetch_carefully();
    let pause = bus.run(bus.core.variant().opcode(code));
    bus.save();
    pause
}

#[cold]
fn uses_trapped_data(core: &Core) -> bool {
    let peek = |address: u16| core.memory.peek(address).unwrap_or_default();
    let mut is_trapped = false;
    Instruction::decode(core.variant(), core.cpu.pc, peek).for_each_use(core.cpu.registers(), peek, |how, address| {
        is_trapped |= core.memory.data_traps.uses[usize::from(address)] & how.bit() != 0;
    });
    is_trapped
}
