//! The shift register. Its clock is CB1: bits leave on CB2 at a falling edge and enter from CB2 at a rising one.

use serde::{Deserialize, Serialize};

use super::{TICK, Via, flag, phi2};
use crate::{Cycle, NEVER};

const EDGES_PER_BYTE: u8 = 16;

/// ACR bits 4 to 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ShiftMode {
    /// Only the counter and the flag are disabled: CB1 still shifts bits in.
    Disabled,
    InByTimer2,
    InByPhi2,
    InByCb1,
    OutFreeRunning,
    OutByTimer2,
    OutByPhi2,
    OutByCb1,
}

impl ShiftMode {
    pub fn uses_timer2(self) -> bool {
        matches!(self, Self::InByTimer2 | Self::OutFreeRunning | Self::OutByTimer2)
    }

    fn uses_phi2(self) -> bool {
        matches!(self, Self::InByPhi2 | Self::OutByPhi2)
    }

    pub fn is_output(self) -> bool {
        matches!(self, Self::OutFreeRunning | Self::OutByTimer2 | Self::OutByPhi2 | Self::OutByCb1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct ShiftRegister {
    pub value: u8,
    /// Clock edges until the byte is complete. The clock is high while this is even.
    edges_left: u8,
    /// The bit last shifted out.
    pub output: bool,
    pub next_phi2_edge: Cycle,
}

impl ShiftRegister {
    pub fn new() -> Self {
        Self { value: 0, edges_left: 0, output: true, next_phi2_edge: NEVER }
    }

    #[inline(always)]
    pub fn is_busy(&self) -> bool {
        self.edges_left != 0
    }

    pub fn set_mode(&mut self, now: Cycle, mode: ShiftMode) {
        if mode == ShiftMode::Disabled {
            self.edges_left = 0;
        }
        let running = mode.uses_phi2() && self.is_busy();
        self.next_phi2_edge = if running { self.next_phi2_edge.min(phi2(now) + TICK) } else { NEVER };
    }

    fn edge(&mut self, mode: ShiftMode, rising: bool, cb2: bool) {
        if mode.is_output() && !rising {
            self.value = self.value.rotate_left(1);
            self.output = self.value & 1 != 0;
        } else if !mode.is_output() && rising {
            self.value = self.value << 1 | u8::from(cb2);
        }
    }

    /// Whether a state from a file is one that can be run on from `now`.
    pub fn is_sound(&self, now: Cycle) -> bool {
        self.edges_left <= EDGES_PER_BYTE
            && (self.next_phi2_edge == NEVER || self.is_busy())
            && crate::is_coming(self.next_phi2_edge, now)
    }
}

impl Via {
    #[inline(always)]
    pub(super) fn shift_mode(&self) -> ShiftMode {
        use ShiftMode::*;
        [Disabled, InByTimer2, InByPhi2, InByCb1, OutFreeRunning, OutByTimer2, OutByPhi2, OutByCb1]
            [usize::from(self.acr >> 2 & 7)]
    }

    /// Any access to the register starts a byte.
    pub(super) fn start_shifting(&mut self, now: Cycle) {
        self.ifr &= !flag::SR;
        let mode = self.shift_mode();
        if mode != ShiftMode::Disabled {
            self.shift.edges_left = EDGES_PER_BYTE;
            self.shift.next_phi2_edge = match mode {
                ShiftMode::OutByPhi2 => phi2(now) + 2 * TICK,
                // The clock starts a period later, and each edge acts in the period after it.
                ShiftMode::InByPhi2 => phi2(now) + 4 * TICK,
                _ => NEVER,
            };
            self.reschedule();
        }
    }

    /// When an internal clock will complete the byte.
    #[cold]
    pub(super) fn end_of_shifting(&self) -> Cycle {
        match self.shift_mode() {
            ShiftMode::InByTimer2 | ShiftMode::OutByTimer2 => self.t2.time_of_borrow(self.shift.edges_left),
            _ => self.shift.next_phi2_edge.saturating_add(Cycle::from(self.shift.edges_left - 1) * TICK),
        }
    }

    #[cold]
    pub(super) fn run_shift_clock(&mut self, now: Cycle) {
        let mode = self.shift_mode();
        let mut edges = self.t2.take_borrows(now);
        if now >= self.shift.next_phi2_edge {
            edges = (now - self.shift.next_phi2_edge) / TICK + 1;
            self.shift.next_phi2_edge += edges * TICK;
        }
        // A free-running byte comes round to where it was, so whole turns after the first can be left out.
        let turn = u64::from(EDGES_PER_BYTE);
        for _ in 0..edges.min(turn + edges % turn) {
            if self.shift.is_busy() {
                self.shift.edge(mode, self.shift.edges_left % 2 == 1, self.b.c2_input);
                self.count_edges(1);
            }
        }
    }

    /// An edge from outside on CB1. Shifting never stops, and every eighth bit sets the flag.
    pub(super) fn clock_shift_register(&mut self, rising: bool) {
        match self.shift_mode() {
            mode @ ShiftMode::Disabled => self.shift.edge(mode, rising, self.settled_cb2()),
            mode @ (ShiftMode::InByCb1 | ShiftMode::OutByCb1) if rising != mode.is_output() => {
                self.shift.edge(mode, rising, self.b.c2_input);
                if !self.shift.is_busy() {
                    self.shift.edges_left = EDGES_PER_BYTE;
                }
                self.count_edges(2);
            }
            _ => {}
        }
    }

    fn count_edges(&mut self, edges: u8) {
        self.shift.edges_left = self.shift.edges_left.saturating_sub(edges);
        if self.shift.is_busy() {
            return;
        }
        if self.shift_mode() == ShiftMode::OutFreeRunning {
            self.shift.edges_left = EDGES_PER_BYTE;
        } else {
            self.ifr |= flag::SR;
            self.shift.next_phi2_edge = NEVER;
        }
    }
}
