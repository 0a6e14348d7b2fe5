//! Interrupt polling, done in retrospect and only when the countdown ends.
//!
//! The countdown ends at every device event, and at once when a line rises or is unmasked. So no instruction that
//! ends with time remaining can be followed by an interrupt.

use super::Observer;
use super::bus::Bus;
use crate::{Core, Cycle, Devices, IRQ_VECTOR, NMI_VECTOR, Transfer, Variant};

/// How the instruction that has just ended polls for interrupts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Poll {
    /// Before its last cycle.
    Usual,
    /// A cycle sooner, as a 6502's taken branch does that stays in its page.
    Early,
    /// With I set, whatever it is now.
    WasMasked,
    /// With I clear, whatever it is now.
    WasUnmasked,
    /// Not at all, as BRK and the 65C12's one-cycle NOPs do.
    Never,
}

/// Starts a run that ends at cycle `until`.
pub fn begin(core: &mut Core, devices: &mut dyn Devices, until: Cycle) {
    core.clock.stop = until;
    core.clock.next_event = 0;
    start_countdown(core, devices);
}

/// Brings the devices up to date, enters an interrupt if one is due, and starts the next countdown.
#[inline]
pub fn attend(core: &mut Core, devices: &mut dyn Devices, poll: Poll) {
    if poll != Poll::Never {
        let now = core.now();
        let (irq, nmi) = if core.lines.sampled_at == now {
            (core.lines.irq.sampled, core.lines.nmi.sampled)
        } else {
            advance(core, devices, now.saturating_sub(if poll == Poll::Early { 2 } else { 1 }));
            (core.lines.irq.raised, core.lines.nmi.raised)
        };
        let masked = poll == Poll::WasMasked || (poll != Poll::WasUnmasked && core.cpu.interrupt_disable != 0);
        if nmi || (irq && !masked) {
            enter_interrupt(core, devices);
        }
    }
    start_countdown(core, devices);
}

#[inline(always)]
fn advance(core: &mut Core, devices: &mut dyn Devices, to: Cycle) {
    if core.clock.next_event <= to {
        core.clock.next_event = devices.advance(core, to);
    }
}

#[inline(always)]
fn start_countdown(core: &mut Core, devices: &mut dyn Devices) {
    advance(core, devices, core.now());
    if !core.halted && (core.lines.nmi.raised || (core.irq() && core.cpu.interrupt_disable == 0)) {
        core.clock.expire();
    } else {
        core.clock.set_deadline(core.clock.next_event.min(core.clock.stop));
    }
}

fn enter_interrupt(core: &mut Core, devices: &mut dyn Devices) {
    let observer = &mut ();
    let mut bus: Bus<'_, (), true> = Bus::new(core, devices, observer);
    bus.dummy_read(bus.pc);
    bus.dummy_read(bus.pc);
    bus.enter_handler(0);
    bus.save();
}

impl<O: Observer, const CAREFUL: bool> Bus<'_, O, CAREFUL> {
    /// The last five cycles of BRK, IRQ and NMI. An NMI that comes before the vector is chosen takes the others over,
    /// though not a 65C12's BRK.
    #[inline(always)]
    pub(super) fn enter_handler(&mut self, break_flag: u8) {
        self.push_pc();
        self.core.clock.remaining = self.remaining;
        advance(self.core, self.devices, self.core.now());
        self.remaining = self.core.clock.remaining;
        let may_be_nmi = break_flag == 0 || self.core.variant() == Variant::Nmos;
        let vector =
            if may_be_nmi && std::mem::take(&mut self.core.lines.nmi.raised) { NMI_VECTOR } else { IRQ_VECTOR };
        self.push(self.core.cpu.status() | break_flag);
        self.core.mask_for_handler();
        self.pc = u16::from_le_bytes([self.read(vector), self.read(vector + 1)]);
        let transfer = match vector {
            _ if break_flag != 0 => Transfer::Break,
            NMI_VECTOR => Transfer::Nmi,
            _ => Transfer::Irq,
        };
        self.report(transfer, self.pc);
    }
}
