//! What the chips do by themselves, and the interrupt lines.
//!
//! Only an event that could raise a line stops the processor. The rest wait for the next I/O access.

use beeblift_6502::{Core, Cycle, NEVER};
use beeblift_chips::via6522::{Via, flag};

use super::paging::acccon;
use super::{Board, beam};

/// The times of the next events. They follow from the chips' state, and any of them may be too early.
#[derive(Default)]
pub(super) struct Schedule {
    /// The first event that could raise an interrupt line.
    pub deadline: Cycle,
    /// That, or the first edge on one of the system VIA's inputs if that is sooner. An access from then on takes
    /// the careful path, as every one must while TST hides the I/O pages.
    pub due: Cycle,
}

/// An access sees an event in its own cycle, but the processor's poll sees it only once that cycle is over.
#[inline(always)]
pub(super) fn first_poll(event: Cycle) -> Cycle {
    event.saturating_add(1)
}

/// When a VIA's timers could next raise IRQ. While it is asserting IRQ they make no difference.
#[inline(always)]
fn timer_deadline(via: &Via) -> Cycle {
    if via.interrupt() { NEVER } else { via.next_interrupt() }
}

impl Board {
    /// Applies the events up to and including `to`.
    #[inline(never)]
    pub(super) fn run_events(&mut self, core: &mut Core, to: Cycle) {
        self.follow_inputs(core, to);
        for via in [&mut self.chips.system_via, &mut self.chips.user_via] {
            if via.next_interrupt() <= to {
                via.catch_up(to);
            }
        }
        self.chips.printer.catch_up(to, &mut self.chips.user_via);
        if self.chips.fdc.next_event() <= to {
            self.chips.fdc.catch_up(to);
        }
        self.chips.serial.catch_up(to, &mut self.serial_output);
        self.reschedule(core);
    }

    /// Passes vsync and the end of a conversion on to the system VIA.
    #[inline(always)]
    pub(super) fn follow_inputs(&mut self, core: &Core, to: Cycle) {
        let chips = &mut self.chips;
        while chips.video.next_vsync_edge() <= to {
            chips.video.catch_up(chips.video.next_vsync_edge(), beam(core, &mut self.screen));
            chips.system_via.set_ca1(chips.video.vsync());
        }
        if chips.adc.next_event() <= to {
            chips.adc.catch_up(to);
            chips.system_via.set_cb1(!chips.adc.end_of_conversion());
        }
    }

    /// Works out both interrupt lines and the whole schedule afresh.
    #[inline(always)]
    pub(super) fn reschedule(&mut self, core: &mut Core) {
        let chips = &self.chips;
        let deadline = self.system_deadline().min(timer_deadline(&chips.user_via)).min(chips.fdc.next_event());
        let deadline = deadline.min(chips.printer.next_event());
        let deadline = deadline.min(chips.serial.next_event());
        let due = deadline.min(chips.video.next_vsync_edge()).min(chips.adc.next_event());
        self.schedule = Schedule { deadline, due: if chips.access_control & acccon::TST != 0 { 0 } else { due } };
        core.set_nmi(chips.fdc.interrupt());
        self.drive_irq(core);
    }

    /// Follows an access that may have changed the system VIA's flags, enables, timers or inputs.
    #[inline(always)]
    pub(super) fn system_via_changed(&mut self, core: &mut Core) {
        self.drive_irq(core);
        self.expect(core, self.system_deadline());
    }

    /// Follows an access that may have changed the user VIA's flags, enables or timers.
    #[inline(always)]
    pub(super) fn user_via_changed(&mut self, core: &mut Core) {
        self.drive_irq(core);
        self.expect(core, timer_deadline(&self.chips.user_via));
    }

    /// Follows an access that may have moved an edge of vsync, or moved or made one of the converter's EOC.
    #[inline]
    pub(super) fn inputs_changed(&mut self, core: &mut Core) {
        let chips = &mut self.chips;
        chips.system_via.set_cb1(!chips.adc.end_of_conversion());
        self.schedule.due = self.schedule.due.min(chips.video.next_vsync_edge()).min(chips.adc.next_event());
        self.system_via_changed(core);
    }

    /// The times of vsync's next two edges. Most writes to the video chips leave both as they were.
    #[inline(always)]
    pub(super) fn vsync_timing(&self) -> (Cycle, Cycle) {
        (self.chips.video.next_vsync_edge(), self.chips.video.earliest_second_vsync_edge())
    }

    /// Follows an access to the disc controller.
    #[inline(always)]
    pub(super) fn fdc_changed(&mut self, core: &mut Core) {
        core.set_nmi(self.chips.fdc.interrupt());
        self.expect(core, self.chips.fdc.next_event());
    }

    #[inline(always)]
    pub(super) fn drive_irq(&mut self, core: &mut Core) {
        let chips = &self.chips;
        let asserted = chips.system_via.interrupt() | chips.user_via.interrupt() | chips.serial.acia.interrupt();
        let asserted = asserted | (chips.access_control & acccon::IRR != 0);
        if core.irq() && !asserted {
            self.irq_released_at = core.now();
        }
        core.set_irq(asserted);
    }

    /// When an input of the system VIA could next set one of `flags`.
    #[inline(always)]
    pub(super) fn next_input_flag(&self, flags: u8) -> Cycle {
        let vsync = match self.vsync_timing() {
            _ if flags & flag::CA1 == 0 => NEVER,
            (_, second) if self.chips.video.vsync() == self.chips.system_via.ca1_active_level() => second,
            (next, _) => next,
        };
        // The converter's EOC is on CB1, which can also clock the shift register.
        let conversion = if flags & (flag::CB1 | flag::SR) != 0 { self.chips.adc.next_event() } else { NEVER };
        vsync.min(conversion)
    }

    #[inline(always)]
    fn system_deadline(&self) -> Cycle {
        let via = &self.chips.system_via;
        if via.interrupt() { NEVER } else { via.next_interrupt().min(self.next_input_flag(via.enabled())) }
    }

    #[inline(always)]
    pub(super) fn expect(&mut self, core: &mut Core, event: Cycle) {
        if event < self.schedule.deadline {
            self.schedule = Schedule { deadline: event, due: self.schedule.due.min(event) };
            core.schedule(first_poll(event));
        }
    }
}
