//! The functions that compiled code calls. Each I/O register has its own, in which the port is a constant, so that only
//! that register's code is left.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use beeblift_6502::{Core, Devices, Operation, PLACES, PORTS, Port, Transfer};

use super::context::{Context, Helper};
use crate::emit::CORE_BIAS;

/// Takes the biased address of the `Core`, the countdown, an argument and the address of code memory. Returns the
/// countdown times 256, plus any byte that was read.
type Function = unsafe extern "C" fn(usize, i64, u64, usize) -> i64;

/// Those that compiled code makes.
const TRANSFERS: [Transfer; 5] =
    [Transfer::Call, Transfer::Return, Transfer::ReturnFromInterrupt, Transfer::Jump, Transfer::SetStack];

thread_local! {
    /// A panic cannot unwind through generated code, so it waits here until that has returned.
    static PANIC: Cell<Option<Box<dyn Any + Send>>> = const { Cell::new(None) };
}

#[cold]
pub fn resume_panic() -> ! {
    panic::resume_unwind(PANIC.take().unwrap_or_else(|| Box::new("a device panicked")))
}

/// The argument of [`Helper::Transfer`], to which the address that it leads to is added.
pub fn transfer_argument(transfer: Transfer, from: u16) -> i64 {
    let index = TRANSFERS.iter().position(|&known| known == transfer).unwrap_or_default();
    i64::from(from) << 32 | (index as i64) << 24
}

/// What a helper does.
trait Work<D> {
    const IS_IO: bool = false;

    fn run(core: &mut Core, devices: &mut D, argument: u64) -> u8;
}

/// Takes the address times 256, plus any byte to write.
struct Access<const PORT: Port, const WRITE: bool>;

/// Stands for whichever port the address leads to.
const ANY_PORT: Port = Port::MAX;

impl<D: Devices, const PORT: Port, const WRITE: bool> Work<D> for Access<PORT, WRITE> {
    const IS_IO: bool = true;

    #[inline(always)]
    fn run(core: &mut Core, devices: &mut D, bus: u64) -> u8 {
        let address = (bus >> 8) as u16;
        let port = if PORT == ANY_PORT { devices.port(address) } else { PORT };
        if WRITE {
            devices.write(core, port, address, bus as u8);
            0
        } else {
            devices.read(core, port, address)
        }
    }
}

/// Takes a [`transfer_argument`].
struct Report;

impl<D: Devices> Work<D> for Report {
    #[inline(always)]
    fn run(core: &mut Core, devices: &mut D, argument: u64) -> u8 {
        let transfer = TRANSFERS[usize::from((argument >> 24) as u8)];
        core.report_transfer(devices, transfer, (argument >> 32) as u16, argument as u16);
        0
    }
}

/// Takes the place that is about to be written.
struct Announce;

impl<D: Devices> Work<D> for Announce {
    #[inline(always)]
    fn run(core: &mut Core, devices: &mut D, place: u64) -> u8 {
        devices.before_write_to(core, place as usize % PLACES);
        0
    }
}

/// Takes the operand, plus 256 for SBC. The accumulator and the flags are in the `Core`.
struct Decimal;

impl<D> Work<D> for Decimal {
    #[inline(always)]
    fn run(core: &mut Core, _: &mut D, argument: u64) -> u8 {
        core.add_in_decimal(if argument >> 8 == 0 { Operation::Adc } else { Operation::Sbc }, argument as u8);
        0
    }
}

/// # Safety
///
/// Only compiled code may call this, under `Host::<D>::enter`, with the addresses that it was given.
unsafe extern "C" fn call<D, W: Work<D>>(core: usize, countdown: i64, argument: u64, code: usize) -> i64 {
    // SAFETY: `enter` holds the only borrows of the core, the context and the devices, and does not use them until
    // compiled code returns. It has put the address of a `D` in the context, which ends where code memory starts.
    let (core, context, devices) = unsafe {
        let context = &mut *((code - size_of::<Context>()) as *mut Context);
        let devices = &mut *(context.devices as *mut D);
        (&mut *((core - CORE_BIAS as usize) as *mut Core), context, devices)
    };
    context.io_calls += u64::from(W::IS_IO);
    // This sets the countdown, which compiled code keeps to itself.
    core.spend(core.remaining().wrapping_sub(countdown) as u64);
    match panic::catch_unwind(AssertUnwindSafe(|| W::run(core, devices, argument))) {
        Ok(value) => core.remaining() << 8 | i64::from(value),
        Err(payload) => keep_panic(context, payload),
    }
}

/// Returns a countdown that has ended.
#[cold]
#[inline(never)]
fn keep_panic(context: &mut Context, payload: Box<dyn Any + Send>) -> i64 {
    if std::mem::replace(&mut context.has_panicked, 1) == 0 {
        PANIC.set(Some(payload));
    }
    0
}

macro_rules! handlers {
    ($write:literal) => {
        handlers!($write:
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31
            32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63)
    };
    ($write:literal: $($port:literal)*) => { [$(call::<D, Access<$port, $write>>,)*] };
}

/// Puts the addresses of the helpers for one kind of devices into a context.
pub fn link<D: Devices>(context: &mut Context) {
    let readers: [Function; PORTS] = handlers!(false);
    let writers: [Function; PORTS] = handlers!(true);
    let others: [(Helper, Function); Helper::COUNT] = [
        (Helper::ReadAnyPort, call::<D, Access<ANY_PORT, false>>),
        (Helper::WriteAnyPort, call::<D, Access<ANY_PORT, true>>),
        (Helper::Transfer, call::<D, Report>),
        (Helper::Announce, call::<D, Announce>),
        (Helper::Decimal, call::<D, Decimal>),
    ];
    context.readers = readers.map(|function| function as usize);
    context.writers = writers.map(|function| function as usize);
    for (helper, function) in others {
        context.helpers[helper as usize] = function as usize;
    }
}
