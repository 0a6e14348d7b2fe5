//! When to look for a waiting loop, and whether and where to mark one.

use beeblift_6502::interpreter::Pause;
use beeblift_6502::{Core, Cycle, Devices, Place, PortUse};
use rustc_hash::FxHashMap;

use super::Idler;
use super::probe::{Cycling, Finding};
use super::trail::Arrival;
use crate::Optimisations;
use crate::policy::Policy;
use crate::profile::{Location, Marks};
use crate::translator::{Translator, Wait};

/// Mean cycles between searches: the first at the start, growing to the second while nothing is found.
const INTERVALS: (Cycle, Cycle) = (100_000, 12_000_000);
const FORCED_INTERVALS: (Cycle, Cycle) = (1_000, 5_000);
/// 2⁶⁴ divided by the golden ratio.
const SCRAMBLE: u64 = 0x9E37_79B9_7F4A_7C15;
/// A short run before each search shows whether a region is skipping the loop by itself.
const PRELUDE: Cycle = 600;
/// One search may just have come at the start of a wait, or after an interrupt.
const MAX_DOUBTS: u8 = 8;
/// Most programs have an interrupt every 8,000 cycles, so a longer pass than this leaves too few to skip.
const MAX_PERIOD: Cycle = 3_500;
/// The longest pass that a region might skip.
const MAX_SPIN_PERIOD: Cycle = 150;
/// Branches and jumps that a search follows, and a glance.
const SEARCH_BUDGET: u32 = 1_000;
const GLANCE_BUDGET: u32 = 48;
/// A search follows no more than one for each so many cycles since the last.
const CYCLES_FOR_AN_ARRIVAL: Cycle = 100;

pub struct Schedule {
    /// `None` if idle loops are not skipped.
    intervals: Option<(Cycle, Cycle)>,
    interval: Cycle,
    time_to_search: Cycle,
    /// The ports that the last search saw. A long pass may fit between two interrupts only once.
    ports: PortUse,
    /// For loops that a region might skip, how many searches in a row have found that it did not.
    doubts: FxHashMap<Place, u8>,
    tally: Cycle,
    /// `None` during a glance, which has no prelude.
    region_is_skipping: Option<bool>,
}

impl Schedule {
    pub fn new(policy: &Policy) -> Self {
        let intervals = if policy.is_forced { FORCED_INTERVALS } else { INTERVALS };
        let is_on = policy.allows(Optimisations::IDLE_LOOPS);
        Self {
            intervals: is_on.then_some(intervals),
            interval: intervals.0,
            time_to_search: if is_on { intervals.0 } else { Cycle::MAX },
            ports: PortUse::default(),
            doubts: FxHashMap::default(),
            tally: 0,
            region_is_skipping: None,
        }
    }

    pub fn is_on(&self) -> bool {
        self.intervals.is_some()
    }

    fn scale(&mut self, eighths: Cycle) {
        if let Some((shortest, longest)) = self.intervals {
            self.interval = (self.interval * eighths / 8).clamp(shortest, longest);
        }
    }

    pub fn slow_down(&mut self) {
        self.scale(32);
    }

    /// Has the next search come soon.
    pub fn hurry(&mut self) {
        self.time_to_search = self.intervals.map_or(Cycle::MAX, |(shortest, _)| shortest);
    }
}

impl Idler {
    /// How long to run before asking again.
    pub fn slice(&self) -> Cycle {
        let time = self.schedule.time_to_search;
        if time > 2 * PRELUDE { time - PRELUDE } else { time }
    }

    pub fn search_is_due(&self) -> bool {
        self.schedule.time_to_search == 0
    }

    pub fn search_soon(&mut self) {
        if self.schedule.is_on() {
            self.schedule.time_to_search = 0;
        }
    }

    /// `tally` is the count of cycles that regions have skipped by themselves.
    pub fn time_passed(&mut self, cycles: Cycle, tally: Cycle) {
        let schedule = &mut self.schedule;
        schedule.time_to_search = schedule.time_to_search.saturating_sub(cycles);
        schedule.region_is_skipping = Some(2 * (tally - std::mem::replace(&mut schedule.tally, tally)) > cycles);
    }

    /// Looks for a waiting loop at the program counter.
    pub fn search<D: Devices>(&mut self, core: &mut Core, devices: &mut D, translator: &mut Translator<D>) -> Pause {
        let schedule = &mut self.schedule;
        schedule.scale(9);
        // A regular interval would beat with the frame, and could miss a loop for ever.
        schedule.time_to_search = schedule.interval / 2 + (core.now().wrapping_mul(SCRAMBLE) >> 32) % schedule.interval;
        let budget =
            (schedule.interval / CYCLES_FOR_AN_ARRIVAL).clamp(GLANCE_BUDGET.into(), SEARCH_BUDGET.into()) as u32;
        match self.probe.run_to_arrival(core, devices) {
            Pause::Arrived => self.look(core, devices, translator, budget),
            pause => pause,
        }
    }

    /// Looks for a short one, at a place that has just turned out to be hot.
    pub fn glance<D: Devices>(&mut self, core: &mut Core, devices: &mut D, translator: &mut Translator<D>) -> Pause {
        if !self.schedule.is_on() {
            return Pause::Arrived;
        }
        self.schedule.region_is_skipping = None;
        self.look(core, devices, translator, GLANCE_BUDGET)
    }

    fn look<D: Devices>(
        &mut self,
        core: &mut Core,
        devices: &mut D,
        translator: &mut Translator<D>,
        budget: u32,
    ) -> Pause {
        let cycling = match self.probe.run(core, devices, &mut self.schedule.ports, budget) {
            Finding::Cycling(cycling) => cycling,
            Finding::Nothing(pause) => {
                tracing::trace!("no waiting loop at &{:04X}: {pause:?}", core.cpu.pc);
                return pause;
            }
        };
        if cycling.period <= MAX_PERIOD
            && let Some(head) = self.choose_head(core, translator)
            && let Some(is_provisional) = self.needs_mark(core, devices, translator, head, cycling)
        {
            let wait = Wait { period: cycling.period as u16, arrivals: self.probe.arrivals().len() as u16 };
            self.mark(core, translator, head, wait, self.schedule.ports, is_provisional);
            self.schedule.scale(4);
        }
        self.skipped_cycles += self.probe.skip(core, devices, cycling) * cycling.period;
        Pause::Arrived
    }

    /// A short loop that touches no device needs a mark only for now (`true`), unless a region that starts with it
    /// still runs every pass.
    fn needs_mark<D: Devices>(
        &mut self,
        core: &mut Core,
        devices: &D,
        translator: &mut Translator<D>,
        head: Location,
        cycling: Cycling,
    ) -> Option<bool> {
        let region_might_skip = cycling.accesses == 0 && cycling.period <= MAX_SPIN_PERIOD && !core.is_tracing();
        if !region_might_skip || !translator.policy.allows(Optimisations::REGIONS) {
            return Some(false);
        } else if self.schedule.region_is_skipping == Some(true) {
            self.schedule.doubts.remove(&head.place);
            return None;
        }
        let site = translator.registry.profile.sites[head.place];
        if site.holders == 0 && site.lost_regions == 0 {
            return Some(true);
        }
        self.schedule.region_is_skipping?;
        translator.request_region(core, devices, head);
        self.schedule.hurry();
        let doubts = self.schedule.doubts.entry(head.place).or_default();
        *doubts = doubts.saturating_add(1);
        (*doubts >= MAX_DOUBTS).then_some(false)
    }

    /// The address to mark in the loop just found, unless it has one. The best is in no subroutine that other code
    /// shares, is passed once in a period, and is the target of a jump back.
    fn choose_head<D: Devices>(&self, core: &Core, translator: &Translator<D>) -> Option<Location> {
        let arrivals = self.probe.arrivals();
        let locate = |arrival: &Arrival| Some(Location { pc: arrival.pc, place: arrival.place? });
        if arrivals.iter().filter_map(locate).any(|at| translator.registry.profile.has(at.place, Marks::IDLE)) {
            return None;
        }
        let mut visits: FxHashMap<u16, u32> = FxHashMap::default();
        for arrival in arrivals {
            *visits.entry(arrival.pc).or_default() += 1;
        }
        let merit = |arrival: &&Arrival| {
            (arrival.s, std::cmp::Reverse(visits[&arrival.pc]), arrival.pc <= arrival.from, !arrival.pc)
        };
        arrivals.iter().filter(|arrival| !core.memory.is_trap(arrival.pc)).max_by_key(merit).and_then(locate)
    }
}
