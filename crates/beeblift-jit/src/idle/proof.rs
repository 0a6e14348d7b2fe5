//! A pass that the probe has proved idle, kept so that it need not be run again after each interrupt.

use std::cell::Cell;

use beeblift_6502::{Core, Cycle, Devices, NEVER, PLACES, Place, PortUse, Registers};

use super::counters::{Counter, Holder};
use super::probe::{Cycling, wait_on_devices, without_counters};
use super::trail::Trail;

/// A pass that starts with these registers and bytes ends with them too, and leaves these other bytes behind.
#[derive(Default)]
pub struct Proof {
    /// `None` while there is no proof.
    start: Option<Start>,
    inputs: Vec<(u32, u8)>,
    outputs: Vec<(u16, u8)>,
    counters: Vec<Counter>,
    ports: PortUse,
    /// [`Devices::port_state`], if the pass touches a device or memory that can be paged.
    port_state: Option<[u64; 6]>,
    cycling: Cycling,
    was_out_of_step: Cell<bool>,
    /// A profiler must see a pass before it is told that the pass repeats, so one is run. These are the cycle and the
    /// countdown at which it will end.
    is_traced: bool,
    end_of_traced_pass: Cell<(Cycle, i64)>,
}

#[derive(PartialEq, Eq)]
struct Start {
    registers: Registers,
    irq: bool,
    /// Stretching depends on whether the cycle is odd.
    is_stretched_as_odd: bool,
    /// Stands for the contents of ROM, and for the traps.
    revision: u64,
}

pub enum Verdict {
    /// So many passes have been left out.
    Applied(Cycling, u64),
    /// It holds, but not for a whole pass.
    NoRoom,
    Fails,
}

impl Proof {
    #[inline(always)]
    fn start(&self, core: &Core) -> Start {
        Start {
            registers: without_counters(core.cpu.registers(), &self.counters),
            irq: core.irq(),
            is_stretched_as_odd: self.cycling.accesses > 0 && core.now() % 2 == 1,
            revision: core.memory.revision(),
        }
    }

    pub fn exists(&self) -> bool {
        self.start.is_some()
    }

    /// Keeps the pass that has just ended, unless it wrote to memory that can be paged or depends on the time.
    pub fn keep(
        &mut self,
        core: &Core,
        devices: &mut impl Devices,
        trail: &Trail,
        counters: &[Counter],
        cycling: Cycling,
    ) {
        let memory = &core.memory;
        let is_direct = |place: &u32| *place < memory.direct_limit();
        self.start = None;
        self.is_traced = core.is_tracing() && trail.has_transfers;
        if !trail.written.iter().all(is_direct) {
            return;
        }
        let is_paged = !trail.read.iter().all(is_direct) || trail.has_read_paged_rom;
        self.port_state = None;
        if cycling.accesses > 0 || is_paged {
            let Some(state) = devices.port_state(trail.ports) else { return };
            self.port_state = Some(state);
        }
        let is_data = |place: &&u32| !counters.iter().any(|counter| counter.holder == Holder::Byte(**place as Place));
        let byte = |place: u32| memory.bytes()[place as Place % PLACES];
        self.inputs.clear();
        // What an interrupt changes is most often read last.
        self.inputs.extend(trail.read.iter().rev().filter(is_data).map(|&place| (place, byte(place))));
        self.outputs.clear();
        self.outputs.extend(trail.written.iter().filter(is_data).map(|&place| (place as u16, byte(place))));
        self.counters.clear();
        self.counters.extend(counters);
        (self.ports, self.cycling) = (trail.ports, cycling);
        self.start = Some(self.start(core));
    }

    /// If the proof holds now, does all that as many passes would do as fit.
    #[inline(always)]
    pub fn apply(&self, core: &mut Core, devices: &mut impl Devices) -> Verdict {
        if self.start.is_none() {
            return Verdict::Fails;
        } else if core.remaining() as u64 <= self.cycling.period {
            return Verdict::NoRoom;
        }
        let memory = &core.memory;
        let is_announced =
            |counter: &Counter| matches!(counter.holder, Holder::Byte(place) if memory.is_announced(place));
        let now = self.start(core);
        let Some(start) = self.start.as_ref().filter(|start| start.registers == now.registers) else {
            return Verdict::Fails;
        };
        let holds = (start.irq, start.revision) == (now.irq, now.revision)
            && self.inputs.iter().all(|&(place, byte)| memory.bytes()[place as Place % PLACES] == byte)
            && !self.outputs.iter().any(|&(address, _)| memory.is_announced(Place::from(address)))
            && !self.counters.iter().any(is_announced);
        if !holds {
            return Verdict::Fails;
        } else if start.is_stretched_as_odd != now.is_stretched_as_odd {
            // A stretched access brings the next pass into step.
            return if self.was_out_of_step.replace(true) { Verdict::Fails } else { Verdict::NoRoom };
        }
        self.was_out_of_step.set(false);
        let Some(cycling) = self.ask_devices(core, devices) else { return Verdict::Fails };
        let passes = cycling.passes(core, &self.counters);
        if passes == 0 {
            return Verdict::NoRoom;
        }
        let end_of_pass = (core.now() + cycling.period, core.remaining() - cycling.period as i64);
        if self.is_traced && self.end_of_traced_pass.replace(end_of_pass) != (core.now(), core.remaining()) {
            return Verdict::NoRoom;
        }
        for &(address, byte) in &self.outputs {
            if core.memory.bytes()[Place::from(address)] != byte {
                core.memory.poke(address, byte);
            }
        }
        cycling.leave_out(core, &self.counters, passes);
        if self.is_traced {
            devices.passes_skipped(core, cycling.period, passes);
        }
        Verdict::Applied(cycling, passes)
    }

    #[inline(always)]
    fn ask_devices(&self, core: &Core, devices: &mut impl Devices) -> Option<Cycling> {
        let until = if self.cycling.accesses > 0 { devices.steady_until(core, self.ports)?.until } else { NEVER };
        if self.port_state.is_some() && devices.port_state(self.ports) != self.port_state {
            return None;
        }
        Some(wait_on_devices(core, devices, self.ports, &self.counters, Cycling { until, ..self.cycling }))
    }
}
