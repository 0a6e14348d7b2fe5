//! Skips waiting loops that compiled code cannot: those that poll a device or use memory as scratch.
//!
//! Now and then a [`Probe`] searches from wherever the program is. When it finds a waiting loop, one address in that
//! loop is marked, and compiled code returns on reaching it. Each time, the loop is shown to be idle, by a kept
//! [`Proof`] or by the probe, before whole passes are left out. A mark that costs more than it saves is taken away.

mod probe;
mod proof;

use beeblift_6502::interpreter::Pause;
use beeblift_6502::{Core, Cycle, Devices, NEVER, Place, PortUse};
use probe::{Arrival, Cycling, Finding, Probe};
use proof::Proof;
use rustc_hash::FxHashMap;

use crate::Options;
use crate::profile::{Location, mark};
use crate::registry::Registry;

/// Mean cycles between searches: the first at the start, growing to the second while nothing is found.
const SEARCH_INTERVALS: (Cycle, Cycle) = (20_000, 12_000_000);
const FORCED_SEARCH_INTERVALS: (Cycle, Cycle) = (1_000, 5_000);
/// 2⁶⁴ divided by the golden ratio.
const SCRAMBLE: u64 = 0x9E37_79B9_7F4A_7C15;
/// A short run before each search shows whether compiled code is skipping the loop by itself.
const PRELUDE: Cycle = 600;
/// One search may just have come at the start of a wait, or after an interrupt.
const MAX_DOUBTS: u8 = 4;
/// The cycles between interrupts in most programs.
const USUAL_WAIT: Cycle = 8_000;
/// Branches and jumps that a search follows.
const SEARCH_BUDGET: u32 = 400;

/// Costs, in the time that compiled code takes for one cycle.
mod cost {
    pub const PROBE: i64 = 300;
    pub const PROBED_CYCLE: i64 = 12;
    pub const PORT_ACCESS: u64 = 30;
    /// What a new mark may waste, and the most that one can save up.
    pub const FIRST_CREDIT: i64 = 20_000;
    pub const MAX_CREDIT: i64 = 400_000;
}

/// A marked loop.
struct Head {
    ports: PortUse,
    budget: u32,
    period: Cycle,
    credit: i64,
    proof: Proof,
}

pub struct Idler {
    probe: Probe,
    heads: FxHashMap<Place, Head>,
    intervals: (Cycle, Cycle),
    interval: Cycle,
    is_searching: bool,
    time_to_search: Cycle,
    /// For loops that compiled code might skip, how many searches in a row have found that it did not.
    doubts: FxHashMap<Place, u8>,
    tally: Cycle,
    compiled_code_is_skipping: bool,
    pub skipped_cycles: Cycle,
}

impl Idler {
    pub fn new(options: Options) -> Self {
        let intervals = if options.compiling.is_forced() { FORCED_SEARCH_INTERVALS } else { SEARCH_INTERVALS };
        let time_to_search = if options.skip_waiting { intervals.0 } else { Cycle::MAX };
        Self {
            probe: Probe::new(),
            heads: FxHashMap::default(),
            intervals,
            interval: intervals.0,
            is_searching: options.skip_waiting,
            time_to_search,
            doubts: FxHashMap::default(),
            tally: 0,
            compiled_code_is_skipping: false,
            skipped_cycles: 0,
        }
    }

    /// How long to run before asking again.
    pub fn slice(&self) -> Cycle {
        if self.time_to_search > 2 * PRELUDE { self.time_to_search - PRELUDE } else { self.time_to_search }
    }

    pub fn search_is_due(&self) -> bool {
        self.time_to_search == 0
    }

    pub fn search_soon(&mut self) {
        if self.is_searching {
            self.time_to_search = 0;
        }
    }

    /// `tally` is the count of cycles that compiled code has skipped by itself.
    pub fn time_passed(&mut self, cycles: Cycle, tally: Cycle) {
        self.time_to_search = self.time_to_search.saturating_sub(cycles);
        self.compiled_code_is_skipping = 2 * (tally - std::mem::replace(&mut self.tally, tally)) > cycles;
    }

    /// Looks for a waiting loop at the program counter.
    pub fn search<D: Devices>(&mut self, core: &mut Core, devices: &mut D, registry: &mut Registry<D>) -> Pause {
        self.interval = (self.interval + self.interval / 8).min(self.intervals.1);
        // A regular interval would beat with the frame, and could miss a loop for ever.
        self.time_to_search = self.interval / 2 + (core.now().wrapping_mul(SCRAMBLE) >> 32) % self.interval;
        let pause = self.probe.run_to_arrival(core, devices);
        if pause != Pause::Arrived {
            return pause;
        }
        let mut ports = PortUse::default();
        let cycling = match self.probe.run(core, devices, &mut ports, SEARCH_BUDGET) {
            Finding::Cycling(cycling) => cycling,
            Finding::Nothing(pause) => {
                tracing::trace!("no waiting loop at &{:04X}: {pause:?}", core.cpu.pc);
                return pause;
            }
        };
        if can_pay(cycling)
            && let Some(Location { pc, place }) = self.choose_head(core, registry)
            && self.needs_mark(registry, Location { pc, place }, cycling)
        {
            tracing::debug!("waiting loop of {} cycles at &{pc:04X}", cycling.period);
            let budget = 3 * self.probe.arrivals().len() as u32 + 1;
            self.heads.insert(
                place,
                Head { ports, budget, period: cycling.period, credit: cost::FIRST_CREDIT, proof: Proof::default() },
            );
            registry.profile.mark(place, mark::IDLE | mark::BOUNDARY);
            registry.split_at(&mut core.memory, place);
            registry.relink(place);
            self.interval = (self.interval / 2).max(self.intervals.0);
        }
        self.skip(core, cycling);
        Pause::Arrived
    }

    /// A loop that touches no device needs no mark, unless a region that starts with it still runs every pass.
    fn needs_mark<D: Devices>(&mut self, registry: &mut Registry<D>, head: Location, cycling: Cycling) -> bool {
        if cycling.accesses > 0 {
            return true;
        }
        if self.compiled_code_is_skipping {
            self.doubts.remove(&head.place);
            return false;
        }
        registry.profile.request(head);
        if !registry.profile.has(head.place, mark::ENTRY) && registry.profile.sites[head.place].invalidations == 0 {
            return false;
        }
        // Look again soon.
        self.time_to_search = self.intervals.0;
        let doubts = self.doubts.entry(head.place).or_default();
        *doubts = doubts.saturating_add(1);
        *doubts >= MAX_DOUBTS
    }

    /// The address to mark in the loop just found, unless it has one. The best is in no subroutine that other code
    /// shares, is passed once in a period, and is the target of a jump back.
    fn choose_head<D: Devices>(&self, core: &Core, registry: &Registry<D>) -> Option<Location> {
        let arrivals = self.probe.arrivals();
        let locate = |arrival: &Arrival| Some(Location { pc: arrival.pc, place: core.memory.home(arrival.pc)? });
        if arrivals.iter().filter_map(locate).any(|at| registry.profile.has(at.place, mark::IDLE)) {
            return None;
        }
        let visits = |pc: u16| arrivals.iter().filter(|arrival| arrival.pc == pc).count();
        let merit = |arrival: &&Arrival| {
            (arrival.s, std::cmp::Reverse(visits(arrival.pc)), arrival.pc <= arrival.from, !arrival.pc)
        };
        arrivals.iter().max_by_key(merit).and_then(locate)
    }

    /// At a marked address: proves the loop idle and skips it. Returns `None` if it is the caller that must run on,
    /// with the processor still or again at that address.
    #[inline]
    pub fn wait<D: Devices>(
        &mut self,
        core: &mut Core,
        devices: &mut D,
        registry: &mut Registry<D>,
        place: Place,
    ) -> Option<Pause> {
        // A run that starts on a trap passes it once, which would prove nothing about the next pass.
        let head = self.heads.get_mut(&place).filter(|_| !core.memory.is_trap(core.cpu.pc))?;
        let proved = head.proof.apply(core);
        if proved.is_none() && (core.remaining() as Cycle) < 3 * head.period {
            return None;
        }
        let start = core.now();
        let pc = core.cpu.pc;
        let finding = match proved {
            Some(period) => Finding::Cycling(Cycling { period, until: NEVER, accesses: 0 }),
            None => self.probe.run(core, devices, &mut head.ports, head.budget),
        };
        head.credit -= cost::PROBE + cost::PROBED_CYCLE * (core.now() - start) as i64;
        let outcome = match finding {
            Finding::Cycling(cycling) => {
                if proved.is_none() {
                    self.probe.keep(core, cycling, &mut head.proof);
                }
                head.period = cycling.period;
                let passes = passes(core, cycling);
                let saved = passes * cost_of_pass(cycling);
                head.credit = head.credit.saturating_add_unsigned(saved).min(cost::MAX_CREDIT);
                core.spend(passes * cycling.period);
                self.skipped_cycles += passes * cycling.period;
                Some(Pause::Arrived)
            }
            Finding::Nothing(pause) => Some(pause),
        };
        if head.credit < 0 {
            tracing::debug!("the loop at &{pc:04X} no longer waits");
            self.heads.remove(&place);
            self.interval = (self.interval * 4).min(self.intervals.1);
            registry.profile.unmark(place, mark::IDLE);
            registry.relink(place);
        }
        outcome
    }

    fn skip(&mut self, core: &mut Core, cycling: Cycling) {
        let cycles = passes(core, cycling) * cycling.period;
        core.spend(cycles);
        self.skipped_cycles += cycles;
    }
}

/// What a pass would cost compiled code.
fn cost_of_pass(cycling: Cycling) -> u64 {
    cycling.period + cost::PORT_ACCESS * u64::from(cycling.accesses)
}

/// Whether a wait of the usual length saves more than probing one pass costs.
fn can_pay(cycling: Cycling) -> bool {
    (USUAL_WAIT / cycling.period * cost_of_pass(cycling)) as i64 > 2 * cost::PROBED_CYCLE * cycling.period as i64
}

/// How many passes end before both the countdown and the devices' promise do.
#[inline(always)]
fn passes(core: &Core, cycling: Cycling) -> u64 {
    (core.remaining() as Cycle).min(cycling.until.saturating_sub(core.now())).saturating_sub(1) / cycling.period
}
