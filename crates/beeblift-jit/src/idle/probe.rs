//! Proves, by watching the interpreter run it, that a loop changes nothing.
//!
//! If the processor comes back to an address with the same registers, every byte that it depended on as it was, and the
//! devices vouching for their ports, then each further pass is the same until something outside changes.

use std::ops::Range;

use beeblift_6502::interpreter::{Observer, Pause, execute};
use beeblift_6502::{Core, Cycle, Devices, NEVER, PLACES, Place, Port, PortUse, Registers, Steady};

use super::proof::Proof;

/// A loop that has been shown to repeat.
#[derive(Clone, Copy, Debug)]
pub struct Cycling {
    pub period: Cycle,
    /// Passes are the same if they end by this cycle.
    pub until: Cycle,
    pub accesses: u32,
}

pub enum Finding {
    /// The processor is back at the address where the probe began.
    Cycling(Cycling),
    /// The probe gave up at this pause.
    Nothing(Pause),
}

/// One place to which control passed.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub pc: u16,
    pub s: u8,
    /// Where control had passed the time before.
    pub from: u16,
}

/// What has happened since the start of a pass.
struct Trail {
    head: u16,
    /// Arrivals left before the probe gives up.
    budget: u32,
    /// For each place: `pass` if this pass has only read it, `pass + 1` if it has written it, and less otherwise.
    stamps: Box<[u32; PLACES]>,
    pass: u32,
    /// Reads from here need no record.
    rom: Range<Place>,
    /// The places that were read before any write, and those that were written.
    read: Vec<u32>,
    written: Vec<u32>,
    /// Bytes that must end the pass with these values. One that is written before it is read need not.
    expected: Vec<(u32, u8)>,
    ports: PortUse,
    accesses: u32,
    arrivals: Vec<Arrival>,
    last_arrival: u16,
}

impl Observer for Trail {
    #[inline(always)]
    fn read(&mut self, place: Place) {
        if !self.rom.contains(&place) && self.stamps[place] < self.pass {
            self.stamps[place] = self.pass;
            self.read.push(place as u32);
        }
    }

    #[inline(always)]
    fn written(&mut self, place: Place, old: u8, announced: bool) {
        let stamp = std::mem::replace(&mut self.stamps[place], self.pass + 1);
        if stamp <= self.pass {
            self.written.push(place as u32);
        }
        // The beam would see a byte that changes and changes back.
        if stamp == self.pass || announced {
            self.expected.push((place as u32, old));
        }
    }

    #[inline(always)]
    fn touched(&mut self, port: Port, write: bool) {
        *(if write { &mut self.ports.written } else { &mut self.ports.read }) |= 1 << port;
        self.accesses += 1;
    }

    #[inline(always)]
    fn arrived(&mut self, core: &Core, pc: u16) -> bool {
        self.arrivals.push(Arrival { pc, s: core.cpu.s, from: std::mem::replace(&mut self.last_arrival, pc) });
        self.budget = self.budget.saturating_sub(1);
        pc == self.head || self.budget == 0
    }
}

/// The state at the start of a pass.
struct Start {
    cycle: Cycle,
    registers: Registers,
    irq: bool,
    steady: Option<Steady>,
}

pub struct Probe {
    trail: Trail,
}

impl Probe {
    pub fn new() -> Self {
        let trail: Trail = Trail {
            head: 0,
            budget: 0,
            stamps: bytemuck::zeroed_box(),
            pass: 0,
            rom: 0..0,
            read: Vec::new(),
            written: Vec::new(),
            expected: Vec::new(),
            ports: PortUse::default(),
            accesses: 0,
            arrivals: Vec::new(),
            last_arrival: 0,
        };
        Self { trail }
    }

    /// Where control passed during the last pass.
    pub fn arrivals(&self) -> &[Arrival] {
        &self.trail.arrivals
    }

    /// Keeps the pass that has just been found to repeat, if no device had a part in it.
    pub fn keep(&self, core: &Core, cycling: Cycling, proof: &mut Proof) {
        if cycling.accesses == 0 {
            proof.keep(core, &self.trail.read, &self.trail.written, cycling.period);
        }
    }

    /// Interprets up to the next branch or jump, where a loop can begin.
    pub fn run_to_arrival(&mut self, core: &mut Core, devices: &mut dyn Devices) -> Pause {
        self.clear_trail();
        (self.trail.budget, self.trail.rom) = (1, core.memory.fixed_rom());
        self.execute(core, devices)
    }

    fn execute(&mut self, core: &mut Core, devices: &mut dyn Devices) -> Pause {
        execute(core, devices, &mut self.trail)
    }

    /// Interprets from the program counter, for at most `budget` arrivals. `ports` are those that the loop is thought
    /// to touch, and are updated.
    #[inline]
    pub fn run(&mut self, core: &mut Core, devices: &mut impl Devices, ports: &mut PortUse, budget: u32) -> Finding {
        (self.trail.head, self.trail.last_arrival, self.trail.budget) = (core.cpu.pc, core.cpu.pc, budget);
        let mut start = self.start_pass(core, devices, *ports);
        for visits in 1_u32.. {
            let pause = self.execute(core, devices);
            if pause != Pause::Arrived || core.cpu.pc != self.trail.head {
                return Finding::Nothing(pause);
            }
            let touched = self.trail.ports;
            let foreseen = touched.read & !ports.read == 0 && touched.written & !ports.written == 0;
            if foreseen && let Some(cycling) = self.repeats(core, devices, &start, *ports) {
                *ports = touched;
                return Finding::Cycling(cycling);
            }
            // The first pass may differ from the rest, and a pass may come by here several times. Starting afresh at
            // ever longer intervals finds any period.
            if !foreseen || visits.is_power_of_two() {
                *ports = touched;
                start = self.start_pass(core, devices, touched);
            }
            if self.trail.budget == 0 {
                break;
            }
        }
        Finding::Nothing(Pause::Arrived)
    }

    #[inline(always)]
    fn clear_trail(&mut self) {
        if self.trail.pass >= u32::MAX - 2 {
            (self.trail.stamps, self.trail.pass) = (bytemuck::zeroed_box(), 0);
        }
        self.trail.pass += 2;
        self.trail.read.clear();
        self.trail.written.clear();
        self.trail.expected.clear();
        self.trail.arrivals.clear();
        (self.trail.ports, self.trail.accesses) = (PortUse::default(), 0);
    }

    #[inline(always)]
    fn start_pass(&mut self, core: &Core, devices: &mut impl Devices, ports: PortUse) -> Start {
        self.clear_trail();
        let steady: Option<Steady> = if ports == PortUse::default() { None } else { devices.steady_until(core, ports) };
        Start { cycle: core.now(), registers: core.cpu.registers(), irq: core.irq(), steady }
    }

    #[inline(always)]
    fn repeats(&mut self, core: &Core, devices: &mut impl Devices, start: &Start, ports: PortUse) -> Option<Cycling> {
        let period = core.now() - start.cycle;
        if core.cpu.registers() != start.registers || core.irq() != start.irq || !self.memory_is_as_it_was(core) {
            return None;
        }
        let mut until = NEVER;
        if self.trail.accesses > 0 {
            // Stretching depends on whether a cycle is odd or even.
            let before = start.steady.filter(|before| period.is_multiple_of(2) && core.now() < before.until)?;
            let after = devices.steady_until(core, ports).filter(|it| it.signature == before.signature)?;
            let end_of_countdown = core.now().saturating_add_signed(core.remaining());
            until = devices.wait(self.trail.ports, end_of_countdown.min(before.until).min(after.until));
        }
        Some(Cycling { period, until, accesses: self.trail.accesses })
    }

    #[inline(always)]
    fn memory_is_as_it_was(&self, core: &Core) -> bool {
        self.trail.expected.iter().all(|&(place, old)| core.memory.bytes()[place as usize % PLACES] == old)
    }
}
