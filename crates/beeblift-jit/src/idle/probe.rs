//! Proves, by watching the interpreter run it, that a loop changes nothing but its counters.
//!
//! If the processor comes back to an address with the same registers, every byte that it depended on as it was, and the
//! devices vouching for their ports, then each further pass is the same until something outside changes.

use beeblift_6502::interpreter::{Pause, execute};
use beeblift_6502::{Core, Cycle, Devices, NEVER, PLACES, PortUse, Registers, Steady};

use super::counters::{Counter, Holder, MAX_STEPS, Seen};
use super::proof::Proof;
use super::trail::{Arrival, Trail};
use crate::JitError;

/// The first pass or two may differ from the rest. Starting afresh is worth it only within this many cycles.
const SETTLING_CYCLES: Cycle = 400;

/// A loop that has been shown to repeat.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cycling {
    pub period: Cycle,
    /// Passes are the same if they end by this cycle.
    pub until: Cycle,
    pub accesses: u32,
    /// How often a pass comes by its head.
    pub visits: u32,
}

impl Cycling {
    /// How many passes end before the countdown and the devices' promise do, and before a counter changes a flag.
    #[inline(always)]
    pub fn passes(self, core: &Core, counters: &[Counter]) -> u64 {
        let time = (core.remaining().max(0) as Cycle).min(self.until.saturating_sub(core.now())).saturating_sub(1);
        counters.iter().map(|counter| counter.passes(core)).fold(time / self.period, u64::min)
    }

    #[inline(always)]
    pub fn leave_out(self, core: &mut Core, counters: &[Counter], passes: u64) {
        for counter in counters {
            counter.advance(core, passes);
        }
        core.spend(passes * self.period);
    }
}

pub enum Finding {
    /// The processor is back at the address where the probe began.
    Cycling(Cycling),
    /// The probe gave up at this pause.
    Nothing(Pause),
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
    /// Those of the pass that was last found to repeat.
    counters: Vec<Counter>,
    allows_counters: bool,
    rom_revision: Option<u64>,
}

impl Probe {
    pub fn new(allows_counters: bool) -> Result<Self, JitError> {
        Ok(Self { trail: Trail::new()?, counters: Vec::new(), allows_counters, rom_revision: None })
    }

    /// Where control passed during the last pass.
    pub fn arrivals(&self) -> &[Arrival] {
        &self.trail.arrivals
    }

    /// Keeps the pass that has just been found to repeat, if that can be done.
    pub fn keep(&self, core: &Core, devices: &mut impl Devices, cycling: Cycling, proof: &mut Proof) {
        proof.keep(core, devices, &self.trail, &self.counters, cycling);
    }

    /// Leaves out as many more of those passes as can be, and returns their number.
    pub fn skip(&self, core: &mut Core, devices: &mut impl Devices, cycling: Cycling) -> u64 {
        let passes = cycling.passes(core, &self.counters);
        cycling.leave_out(core, &self.counters, passes);
        if core.is_tracing() && passes > 0 {
            devices.passes_skipped(core, cycling.period, passes);
        }
        passes
    }

    /// Interprets up to the next branch or jump, where a loop can begin.
    pub fn run_to_arrival(&mut self, core: &mut Core, devices: &mut dyn Devices) -> Pause {
        self.trail.clear();
        self.trail.budget = 1;
        self.execute(core, devices)
    }

    fn execute(&mut self, core: &mut Core, devices: &mut dyn Devices) -> Pause {
        execute(core, devices, &mut self.trail)
    }

    /// Interprets from the program counter, for at most `budget` arrivals. `ports` are those that the loop is thought
    /// to touch, and are updated.
    #[inline]
    pub fn run(&mut self, core: &mut Core, devices: &mut impl Devices, ports: &mut PortUse, budget: u32) -> Finding {
        if self.rom_revision.replace(core.memory.layout_revision()) != Some(core.memory.layout_revision()) {
            (self.trail.rom, self.trail.fixed_rom) = (core.memory.rom_pages(), core.memory.fixed_rom());
        }
        (self.trail.head, self.trail.last_arrival, self.trail.budget) = (core.cpu.pc, core.cpu.pc, budget);
        let began = core.now();
        let mut start = self.start_pass(core, devices, *ports);
        let mut visits = 0;
        for all_visits in 1_u32.. {
            let pause = self.execute(core, devices);
            if pause != Pause::Arrived || core.cpu.pc != self.trail.head {
                return Finding::Nothing(pause);
            }
            visits += 1;
            let touched = self.trail.ports;
            let is_foreseen = touched.read & !ports.read == 0 && touched.written & !ports.written == 0;
            if is_foreseen && let Some(cycling) = self.repeats(core, devices, &start, *ports) {
                *ports = touched;
                return Finding::Cycling(Cycling { visits, ..cycling });
            }
            // A pass may come by here several times. Starting afresh at ever longer intervals finds any period.
            let is_settling = all_visits == 1 && start.steady.is_none() && self.trail.accesses > 0
                || all_visits.is_power_of_two() && core.now() - began < SETTLING_CYCLES;
            if !is_foreseen || is_settling {
                *ports = touched;
                start = self.start_pass(core, devices, touched);
                visits = 0;
            }
            if self.trail.budget == 0 {
                break;
            }
        }
        Finding::Nothing(Pause::Arrived)
    }

    #[inline(always)]
    fn start_pass(&mut self, core: &Core, devices: &mut impl Devices, ports: PortUse) -> Start {
        self.trail.clear();
        let steady = if ports == PortUse::default() { None } else { devices.steady_until(core, ports) };
        Start { cycle: core.now(), registers: core.cpu.registers(), irq: core.irq(), steady }
    }

    #[inline(always)]
    fn repeats(&mut self, core: &Core, devices: &mut impl Devices, start: &Start, ports: PortUse) -> Option<Cycling> {
        let period = core.now() - start.cycle;
        self.find_counters(core);
        let is_as_it_was = |&(place, old): &(u32, u8)| {
            core.memory.bytes()[place as usize % PLACES] == old
                || self.counters.iter().any(|counter| counter.holder == Holder::Byte(place as usize))
        };
        let is_same = without_counters(core.cpu.registers(), &self.counters)
            == without_counters(start.registers, &self.counters)
            && core.irq() == start.irq
            && self.trail.expected.iter().all(is_as_it_was);
        if !is_same || self.trail.is_unvouched {
            return None;
        }
        let mut until = NEVER;
        if self.trail.accesses > 0 {
            // Stretching depends on whether a cycle is odd or even.
            let before = start.steady.filter(|before| period.is_multiple_of(2) && core.now() < before.until)?;
            let after = devices.steady_until(core, ports).filter(|it| it.signature == before.signature)?;
            until = before.until.min(after.until);
        }
        let cycling = Cycling { period, until, accesses: self.trail.accesses, visits: 1 };
        Some(wait_on_devices(core, devices, self.trail.ports, &self.counters, cycling))
    }

    /// Of the steps in the pass, keeps those that are the only use of what they step.
    fn find_counters(&mut self, core: &Core) {
        let Self { trail, counters, .. } = self;
        counters.clear();
        let steps = &trail.steps.counters;
        if !self.allows_counters || steps.len() > MAX_STEPS {
            return;
        }
        let times = |holder: Holder| steps.iter().filter(|step| step.holder == holder).count();
        let is_counter = |step: &&Counter| match step.holder {
            Holder::X => !trail.steps.is_used[0] && times(Holder::X) == 1,
            Holder::Y => !trail.steps.is_used[1] && times(Holder::Y) == 1,
            Holder::Byte(place) => {
                place < core.memory.direct_limit() as usize
                    && !core.memory.is_announced(place)
                    && trail.is_modified_once(place)
            }
        };
        counters.extend(steps.iter().filter(is_counter).map(|step| Counter { result: step.value(core), ..*step }));
        for (holder, is_used) in [Holder::X, Holder::Y].into_iter().zip(trail.steps.is_used) {
            if !is_used && times(holder) == 0 {
                counters.push(Counter { holder, step: 0, seen: Seen { zero: false, negative: false }, result: 0 });
            }
        }
    }
}

/// Lets a device that must run on to know its future do so, as far as the loop is sure to last.
#[inline(always)]
pub fn wait_on_devices(
    core: &Core,
    devices: &mut impl Devices,
    ports: PortUse,
    counters: &[Counter],
    cycling: Cycling,
) -> Cycling {
    if cycling.accesses == 0 {
        return cycling;
    }
    let passes = counters.iter().map(|counter| counter.passes(core)).min().unwrap_or(u64::MAX);
    let end_of_count = core.now().saturating_add(passes.saturating_mul(cycling.period)).saturating_add(1);
    let end_of_countdown = core.now().saturating_add_signed(core.remaining());
    Cycling { until: devices.wait(ports, end_of_countdown.min(end_of_count).min(cycling.until)), ..cycling }
}

#[inline(always)]
pub fn without_counters(mut registers: Registers, counters: &[Counter]) -> Registers {
    for counter in counters {
        match counter.holder {
            Holder::X => registers.x = 0,
            Holder::Y => registers.y = 0,
            Holder::Byte(_) => {}
        }
    }
    registers
}
