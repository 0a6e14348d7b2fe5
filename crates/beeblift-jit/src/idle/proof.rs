//! A pass that the probe has proved idle, kept so that it need not be run again after each interrupt.

use beeblift_6502::{Core, Cycle, Place, Registers};

/// A pass that starts with these registers and bytes ends with them too, and leaves these other bytes behind.
#[derive(Default)]
pub struct Proof {
    /// `None` while there is no proof.
    start: Option<Start>,
    inputs: Vec<(u16, u8)>,
    outputs: Vec<(u16, u8)>,
    period: Cycle,
}

#[derive(PartialEq, Eq)]
struct Start {
    registers: Registers,
    irq: bool,
    /// Stands for the contents of ROM, and for the traps.
    revision: u64,
}

impl Start {
    #[inline(always)]
    fn of(core: &Core) -> Self {
        Self { registers: core.cpu.registers(), irq: core.irq(), revision: core.memory.revision() }
    }
}

impl Proof {
    /// Keeps the pass that has just ended, which touched no device, unless it used memory that can be paged.
    pub fn keep(&mut self, core: &Core, read: &[u32], written: &[u32], period: Cycle) {
        let is_direct = read.iter().chain(written).all(|&place| place < core.memory.direct_limit());
        self.start = is_direct.then(|| Start::of(core));
        for (bytes, places) in [(&mut self.inputs, read), (&mut self.outputs, written)] {
            bytes.clear();
            bytes.extend(places.iter().map(|&place| (place as u16, core.memory.bytes()[usize::from(place as u16)])));
        }
        self.period = period;
    }

    /// If the proof holds now and a pass fits in the countdown, does all that passes would do but take time, and
    /// returns their period.
    #[inline]
    pub fn apply(&self, core: &mut Core) -> Option<Cycle> {
        let holds = core.remaining() as Cycle > self.period
            && self.start.as_ref() == Some(&Start::of(core))
            && self.inputs.iter().all(|&(address, byte)| core.memory.bytes()[Place::from(address)] == byte)
            && !self.outputs.iter().any(|&(address, _)| core.memory.is_announced(Place::from(address)));
        if !holds {
            return None;
        }
        self.outputs.iter().for_each(|&(address, byte)| core.memory.poke(address, byte));
        Some(self.period)
    }
}
