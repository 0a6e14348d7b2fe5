//! What the processor needs from the rest of a machine.

use crate::{Core, Cycle, NEVER, Place, Shortcut, Transfer};

/// The machine's own number for one I/O register, below [`PORTS`]. Mirrors share a number.
pub type Port = u8;

/// How many ports a machine may have.
pub const PORTS: usize = 64;

/// The ports that a stretch of code touched, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PortUse {
    /// Ports that were read.
    pub read: u64,
    /// Ports that were written.
    pub written: u64,
}

/// A promise about some ports, which lets a waiting loop be skipped. See [`Devices::steady_until`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Steady {
    /// Before this cycle, time alone changes neither what the ports read nor what an access to them does,
    /// apart from any change that [`Devices::wait`] reports.
    pub until: Cycle,
    /// All that accesses to the ports can change, packed without loss.
    pub signature: [u64; 4],
}

/// Everything on the bus that is not plain memory.
///
/// No device is ticked. One that will change an interrupt line by itself names the cycle, through
/// [`Core::schedule`] or the result of [`Devices::advance`].
pub trait Devices {
    /// The register at an address in an I/O page. The answer for an address never changes.
    fn port(&self, address: u16) -> Port;

    /// One read cycle. [`Core::now`] is its start. The handler must:
    ///
    /// 1. apply the events that are due, as [`Devices::advance`] does;
    /// 2. call [`Core::sample_interrupts`] at the moment when the processor would poll, were this the last cycle of
    ///    an instruction, which is before the access has any effect;
    /// 3. [`Core::spend`] the cycle and any stretching;
    /// 4. report what the access changed, with [`Core::set_irq`], [`Core::set_nmi`] and [`Core::schedule`].
    ///
    /// Compiled code keeps the processor's registers to itself, so a handler must not use them.
    fn read(&mut self, core: &mut Core, port: Port, address: u16) -> u8;

    /// One write cycle, with the same duties as [`Devices::read`]. It may switch windows, but not write to any
    /// memory that an address leads to.
    fn write(&mut self, core: &mut Core, port: Port, address: u16, value: u8);

    /// How a read or a write of a port can often be done without calling its handler. The answer never changes. It is
    /// not used for an access that ends the countdown, nor in a read-modify-write.
    fn shortcut(&self, _port: Port, _write: bool) -> Option<Shortcut<'_>> {
        None
    }

    /// Applies every event up to and including cycle `to`, sets the interrupt lines, and returns the time of the next
    /// event. `to` may lie a little before [`Core::now`], and before an earlier `to`.
    ///
    /// An instruction that ends at cycle `n` is followed by the interrupt if the line is set by `advance(n - 1)`.
    fn advance(&mut self, core: &mut Core, to: Cycle) -> Cycle;

    /// Called before each write to memory under [`crate::Memory::announce_writes`], at the start of its cycle.
    fn before_write(&mut self, _core: &Core) {}

    /// The same, for devices that can save work by knowing the place.
    #[inline(always)]
    fn before_write_to(&mut self, core: &Core, _place: Place) {
        self.before_write(core);
    }

    /// Under [`Core::trace_transfers`], called when a transfer has ended at `to`. Of the registers in `core`, only the
    /// stack pointer is current.
    fn transferred(&mut self, _core: &Core, _transfer: Transfer, _to: u16) {}

    /// Under [`Core::trace_transfers`], called when so many passes of a waiting loop have been left out. Each would
    /// have repeated the transfers of the `period` cycles before them.
    fn passes_skipped(&mut self, _core: &Core, _period: Cycle, _passes: u64) {}

    /// Vouches for a loop that touches these ports, or returns `None`.
    ///
    /// The caller asks at the start and the end of one pass, which takes an even number of cycles. If the signatures
    /// are equal and the pass ended before `until`, it leaves out further passes, up to `until` or the next event.
    /// The devices must then be in the state that running those passes would have left.
    fn steady_until(&mut self, _core: &Core, _ports: PortUse) -> Option<Steady> {
        None
    }

    /// All that decides what is paged in, and what accesses to these ports give and do, packed without loss. It is
    /// `None` if time has a part in that.
    ///
    /// If there are any ports, [`Devices::steady_until`] has just vouched for them. Unlike that signature, this may be
    /// compared after any time and any other accesses. A pass that was proved idle then need not be run again after each interrupt.
    fn port_state(&mut self, _ports: PortUse) -> Option<[u64; 6]> {
        None
    }

    /// The processor is known to stay in a loop that [`Devices::steady_until`] has vouched for, up to cycle `until`
    /// unless one of the ports changes first. Returns the cycle before which none does.
    ///
    /// This is for a device that can only tell by running on, as another processor does.
    fn wait(&mut self, _ports: PortUse, until: Cycle) -> Cycle {
        until
    }

    /// Whether, since the last call, the processor has been polling such a device in vain. It is only a hint.
    fn take_seems_to_wait(&mut self) -> bool {
        false
    }
}

/// A bus with nothing but memory on it.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoDevices;

impl Devices for NoDevices {
    fn port(&self, _address: u16) -> Port {
        0
    }

    fn read(&mut self, core: &mut Core, _port: Port, _address: u16) -> u8 {
        core.spend(1);
        0xFF
    }

    fn write(&mut self, core: &mut Core, _port: Port, _address: u16, _value: u8) {
        core.spend(1);
    }

    fn advance(&mut self, _core: &mut Core, _to: Cycle) -> Cycle {
        NEVER
    }
}
