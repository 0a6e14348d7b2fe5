//! A handler for each I/O register, in which the port is a constant, so that only that register's code is left.

use beeblift_6502::{Core, Devices, PORTS, Port};

use super::Shared;
use crate::emit::CORE_BIAS;

/// Takes the biased address of the `Core`, that of [`Shared`], the countdown, and the bus address times 256 plus the value to
/// write. A write returns the countdown, and a read that times 256 plus the value.
pub type PortHandler = unsafe extern "C" fn(usize, usize, i64, u64) -> i64;

/// # Safety
///
/// Only compiled code may call this, under `Host::<D>::enter`, with the addresses that it was given.
unsafe extern "C" fn access<D: Devices, const PORT: Port, const WRITE: bool>(
    core: usize,
    shared: usize,
    countdown: i64,
    bus: u64,
) -> i64 {
    // SAFETY: `enter` holds the only borrows of the core and the devices, and does not use them until compiled code
    // returns. It has put the address of a `D` in `shared`, which the `Host` owns.
    let (core, shared, devices) = unsafe {
        let shared = &*(shared as *const Shared);
        (&mut *((core - CORE_BIAS as usize) as *mut Core), shared, &mut *(shared.devices.get() as *mut D))
    };
    shared.io_calls.set(shared.io_calls.get() + 1);
    // This sets the countdown, which compiled code keeps to itself.
    core.spend(core.remaining().wrapping_sub(countdown) as u64);
    let address = (bus >> 8) as u16;
    if WRITE {
        devices.write(core, PORT, address, bus as u8);
        core.remaining()
    } else {
        let value = devices.read(core, PORT, address);
        core.remaining() << 8 | i64::from(value)
    }
}

macro_rules! handlers {
    ($write:literal) => {
        handlers!($write:
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31
            32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63)
    };
    ($write:literal: $($port:literal)*) => { [$(access::<D, $port, $write>,)*] };
}

pub fn readers<D: Devices>() -> [PortHandler; PORTS] {
    handlers!(false)
}

pub fn writers<D: Devices>() -> [PortHandler; PORTS] {
    handlers!(true)
}
