//! The two ports and their control lines.

use serde::{Deserialize, Serialize};

use super::{ACR_LATCH_A, ACR_LATCH_B, ACR_T1_DRIVES_PB7, PB6, PB7, TICK, Via, flag, phi2};
use crate::{Cycle, NEVER};

/// One port's half of PCR.
#[derive(Clone, Copy)]
pub(super) struct Control(u8);

impl Control {
    const C1_RISING: u8 = 0b0001;
    const C2_MODE: u8 = 0b1110;
    const C2_OUTPUT: u8 = 0b1000;
    const C2_RISING: u8 = 0b0100;
    const C2_INDEPENDENT: u8 = 0b0010;
    const C2_HANDSHAKE: u8 = 0b1000;
    const C2_PULSE: u8 = 0b1010;
    const C2_LOW: u8 = 0b1100;

    #[inline(always)]
    fn c1_active_level(self) -> bool {
        self.0 & Self::C1_RISING != 0
    }

    #[inline(always)]
    fn c2_is_input(self) -> bool {
        self.0 & Self::C2_OUTPUT == 0
    }

    /// C2's flag is left alone by accesses to the port.
    #[inline(always)]
    fn c2_is_independent(self) -> bool {
        self.0 & (Self::C2_OUTPUT | Self::C2_INDEPENDENT) == Self::C2_INDEPENDENT
    }

    /// An access to the port pulls C2 low.
    #[inline(always)]
    pub fn handshakes(self) -> bool {
        matches!(self.0 & Self::C2_MODE, Self::C2_HANDSHAKE | Self::C2_PULSE)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Port {
    pub output: u8,
    pub direction: u8,
    /// A zero for each pin that is pulled low from outside.
    pub input: u8,
    latched: u8,
    c1: bool,
    pub c2_input: bool,
    /// The end of the handshake or pulse on C2.
    c2_low_until: Cycle,
}

impl Port {
    pub fn new() -> Self {
        Self { output: 0, direction: 0, input: 0xFF, latched: 0xFF, c1: true, c2_input: true, c2_low_until: 0 }
    }

    #[inline(always)]
    fn driven(&self) -> u8 {
        self.output | !self.direction
    }

    #[inline(always)]
    fn pins(&self) -> u8 {
        self.driven() & self.input
    }

    pub fn latch(&mut self) {
        self.latched = self.pins();
    }

    #[inline(always)]
    pub fn start_handshake(&mut self, now: Cycle, control: Control) {
        if control.handshakes() {
            let pulse = control.0 & Control::C2_MODE == Control::C2_PULSE;
            self.c2_low_until = if pulse { phi2(now) + 1 + TICK } else { NEVER };
        }
    }

    /// Returns whether this is C1's active edge.
    #[inline(always)]
    fn set_c1(&mut self, level: bool, control: Control, latching: bool) -> bool {
        let active = self.c1 != level && level == control.c1_active_level();
        self.c1 = level;
        if active && latching {
            self.latch();
        }
        if active && self.c2_low_until == NEVER {
            self.c2_low_until = 0;
        }
        active
    }

    /// Returns whether this is C2's active edge.
    #[inline(always)]
    fn set_c2(&mut self, level: bool, control: Control) -> bool {
        let changed = std::mem::replace(&mut self.c2_input, level) != level;
        changed && control.c2_is_input() && level == (control.0 & Control::C2_RISING != 0)
    }

    fn c2(&self, now: Cycle, control: Control) -> bool {
        match control.0 & Control::C2_MODE {
            _ if control.c2_is_input() => self.c2_input,
            Control::C2_HANDSHAKE | Control::C2_PULSE => now >= self.c2_low_until,
            mode => mode != Control::C2_LOW,
        }
    }
}

impl Via {
    /// The levels that the chip puts on port A; inputs float high.
    #[inline(always)]
    pub fn port_a(&self) -> u8 {
        self.a.driven()
    }

    /// The levels that the chip puts on port B, as of the last catch-up; inputs float high.
    #[inline(always)]
    pub fn port_b(&self) -> u8 {
        self.with_pb7(self.b.driven())
    }

    /// Pulls low the pins of port A that are zero in `levels`. That overcomes an output, too.
    #[inline(always)]
    pub fn set_port_a(&mut self, levels: u8) {
        self.a.input = levels;
    }

    /// Pulls low the pins of port B that are zero in `levels`.
    pub fn set_port_b(&mut self, now: Cycle, levels: u8) {
        self.drive_port_b(now, |port| port.input = levels);
    }

    /// The levels last given to [`set_port_b`](Self::set_port_b).
    pub fn port_b_input(&self) -> u8 {
        self.b.input
    }

    /// Drives CA1.
    #[inline]
    pub fn set_ca1(&mut self, level: bool) {
        if self.a.set_c1(level, self.control_a(), self.acr & ACR_LATCH_A != 0 && self.ifr & flag::CA1 == 0) {
            self.ifr |= flag::CA1;
        }
    }

    /// The level of CA1 whose arrival sets its flag.
    #[inline(always)]
    pub fn ca1_active_level(&self) -> bool {
        self.control_a().c1_active_level()
    }

    /// Drives CA2.
    #[inline(always)]
    pub fn set_ca2(&mut self, level: bool) {
        self.ca2_pulsing = false;
        if self.a.set_c2(level, self.control_a()) {
            self.ifr |= flag::CA2;
        }
    }

    /// Drives CA2, until the next [`set_ca2`](Self::set_ca2), with short high pulses that follow each other so closely
    /// that its flag is set again as soon as it is cleared.
    #[inline(always)]
    pub fn pulse_ca2(&mut self) {
        self.a.c2_input = false;
        self.ca2_pulsing = true;
        self.ifr |= self.held_flags();
    }

    /// Drives CB1.
    #[inline]
    pub fn set_cb1(&mut self, level: bool) {
        if level != self.b.c1 {
            self.clock_shift_register(level);
        }
        if self.b.set_c1(level, self.control_b(), self.acr & ACR_LATCH_B != 0 && self.ifr & flag::CB1 == 0) {
            self.ifr |= flag::CB1;
        }
    }

    /// Drives CB2.
    pub fn set_cb2(&mut self, now: Cycle, level: bool) {
        self.catch_up(now);
        if self.b.set_c2(level, self.control_b()) {
            self.ifr |= flag::CB2;
        }
    }

    /// The level on CA2.
    pub fn ca2(&self, now: Cycle) -> bool {
        self.a.c2(now, self.control_a())
    }

    /// The level on CB2.
    pub fn cb2(&mut self, now: Cycle) -> bool {
        self.catch_up(now);
        if self.shift_mode().is_output() { self.shift.output } else { self.b.c2(now, self.control_b()) }
    }

    /// The level that PCR and the outside give CB2, once any pulse is over.
    pub(super) fn settled_cb2(&self) -> bool {
        self.b.c2(NEVER - 1, self.control_b())
    }

    /// Whether a write to port B pulls CB2 low for one clock period.
    #[inline(always)]
    pub fn cb2_pulses(&self) -> bool {
        self.control_b().0 & Control::C2_MODE == Control::C2_PULSE
    }

    #[inline(always)]
    pub(super) fn control_a(&self) -> Control {
        Control(self.pcr & 15)
    }

    #[inline(always)]
    pub(super) fn control_b(&self) -> Control {
        Control(self.pcr >> 4)
    }

    pub(super) fn write_pcr(&mut self, value: u8) {
        let changed = self.pcr ^ value;
        if changed & Control::C2_MODE != 0 {
            self.a.c2_low_until = 0;
        }
        if changed >> 4 & Control::C2_MODE != 0 {
            self.b.c2_low_until = 0;
        }
        self.pcr = value;
        self.ifr |= self.held_flags();
    }

    /// The flags that cannot be cleared at present.
    #[inline(always)]
    pub(super) fn held_flags(&self) -> u8 {
        if self.ca2_pulsing && self.control_a().c2_is_input() { flag::CA2 } else { 0 }
    }

    /// The flags that an access to ORA clears.
    #[inline(always)]
    pub(super) fn port_a_flags(&self) -> u8 {
        if self.control_a().c2_is_independent() { flag::CA1 } else { (flag::CA1 | flag::CA2) & !self.held_flags() }
    }

    /// The flags that an access to ORB clears.
    #[inline(always)]
    pub(super) fn port_b_flags(&self) -> u8 {
        if self.control_b().c2_is_independent() { flag::CB1 } else { flag::CB1 | flag::CB2 }
    }

    #[inline(always)]
    pub(super) fn handshake_a(&mut self, now: Cycle) {
        self.ifr &= !self.port_a_flags();
        self.a.start_handshake(now, self.control_a());
    }

    /// Port A reads its pins, even those that are outputs. The latch holds for as long as CA1's flag is set.
    #[inline(always)]
    pub(super) fn read_port_a(&self) -> u8 {
        if self.acr & ACR_LATCH_A != 0 && self.ifr & flag::CA1 != 0 { self.a.latched } else { self.a.pins() }
    }

    /// Port B reads ORB for its outputs.
    #[inline(always)]
    pub(super) fn read_port_b(&self) -> u8 {
        let inputs =
            if self.acr & ACR_LATCH_B != 0 && self.ifr & flag::CB1 != 0 { self.b.latched } else { self.b.input };
        self.with_pb7(self.b.output & self.b.direction | inputs & !self.b.direction)
    }

    /// Changes port B. Timer 2 counts the falling edges of PB6, whoever makes them.
    #[inline(always)]
    pub(super) fn drive_port_b(&mut self, now: Cycle, change: impl FnOnce(&mut Port)) {
        let before = self.b.pins();
        change(&mut self.b);
        if before & !self.b.pins() & PB6 != 0 {
            self.count_pulse(now);
        }
    }

    #[cold]
    fn count_pulse(&mut self, now: Cycle) {
        self.catch_up(now);
        if self.t2.count_pulse() {
            self.ifr |= flag::T2;
            self.reschedule();
        }
    }

    #[inline(always)]
    fn with_pb7(&self, levels: u8) -> u8 {
        if self.acr & ACR_T1_DRIVES_PB7 == 0 { levels } else { levels & !PB7 | u8::from(self.t1.pb7) << 7 }
    }
}
