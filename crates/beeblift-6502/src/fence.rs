//! Notices a jump into a ROM that misses its ways in. The processor takes the jump all the same.

use std::ops::Range;

use bytemuck::Zeroable;

const MAX_GATES: usize = 32;

/// Addresses that code below them is expected to enter only at certain gates.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Zeroable)]
#[repr(C)]
pub struct Fence {
    start: u16,
    length: u16,
    gates: [u16; MAX_GATES],
    /// The first target that was not a gate, or 0.
    breach: u16,
}

impl Fence {
    /// A fence round `addresses`, with up to 32 gates.
    pub fn new(addresses: Range<u16>, gates: impl IntoIterator<Item = u16>) -> Self {
        let mut fence = Self { start: addresses.start, length: addresses.len() as u16, ..Self::zeroed() };
        fence.gates.iter_mut().zip(gates).for_each(|(slot, gate)| *slot = gate);
        fence
    }

    /// Where the first jump over the fence led.
    pub fn breach(&self) -> Option<u16> {
        (self.breach != 0).then_some(self.breach)
    }

    /// The same fence, as it was before any breach.
    pub fn unbreached(self) -> Self {
        Self { breach: 0, ..self }
    }

    /// Whether the JSR or JMP at `from` could go over it. `to` is `None` if that could lead anywhere.
    pub fn may_be_breached(&self, from: u16, to: Option<u16>) -> bool {
        let is_inside = |to: u16| to.wrapping_sub(self.start) < self.length && !self.gates.contains(&to);
        self.length != 0 && from < self.start && to.is_none_or(is_inside)
    }

    #[inline(always)]
    pub(crate) fn see_jump(&mut self, from: u16, to: u16) {
        if to.wrapping_sub(self.start) < self.length && from < self.start {
            self.enter(to);
        }
    }

    #[cold]
    fn enter(&mut self, to: u16) {
        if self.breach == 0 && !self.gates.contains(&to) {
            self.breach = to;
        }
    }
}
