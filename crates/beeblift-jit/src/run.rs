//! The loop that moves between the interpreter, compiled code and skipping.

use beeblift_6502::interpreter::{Pause, Poll, attend, begin};
use beeblift_6502::{Core, Cycle, Devices, Stop, interpret};

use crate::analyse::MAX_UNCHECKED_CYCLES;
use crate::governor::Governor;
use crate::host::{Entry, Exit, Table};
use crate::idle::Idler;
use crate::policy::Policy;
use crate::profile::{Location, Marks};
use crate::translator::Translator;
use crate::{JitError, Optimisations, Options, Statistics, TierStatistics, Tuning};

/// The longest run between two looks at the governor.
const MAX_SLICE_CYCLES: Cycle = 1 << 18;

/// The recompiler for one [`Core`] and its devices. Give it the same ones on every run.
pub struct Jit<D> {
    translator: Translator<D>,
    idler: Idler,
    governor: Governor,
    /// All cycles run, of every kind.
    cycles: Cycle,
    /// [`Marks::BASELINE`], if there is that tier.
    baseline: Marks,
    /// Where the last interrupt came. Its handler returns to any instruction, and those make poor entries for regions.
    interrupted: u16,
}

impl<D: Devices> Jit<D> {
    /// Fails if the host cannot run compiled code. The interpreter can then take its place.
    pub fn new(options: Options) -> Result<Self, JitError> {
        Self::tuned(options, Tuning::default())
    }

    /// The same, with a cache or without some optimisations.
    pub fn tuned(options: Options, tuning: Tuning) -> Result<Self, JitError> {
        let policy = Policy::new(options, tuning.optimisations);
        Ok(Self {
            translator: Translator::new(policy, options.code_cap, tuning.cache)?,
            idler: Idler::new(&policy)?,
            governor: Governor::default(),
            cycles: 0,
            baseline: if policy.allows(Optimisations::BASELINE) { Marks::BASELINE } else { Marks::empty() },
            interrupted: 0,
        })
    }

    /// Says at which cycle the work will probably end, or [`beeblift_6502::NEVER`], so that nothing is compiled too late
    /// to repay it. It is only a hint.
    pub fn expect_end(&mut self, cycle: Cycle) {
        self.translator.policy.end = cycle;
    }

    /// The counts so far.
    pub fn statistics(&self) -> Statistics {
        let Translator { registry, statistics, .. } = &self.translator;
        let by_compiled_code = registry.host.skipped_cycles();
        Statistics {
            compiled_cycles: statistics.compiled_cycles - by_compiled_code,
            skipped_cycles: self.idler.skipped_cycles + by_compiled_code,
            interpreted_cycles: self.cycles.saturating_sub(statistics.compiled_cycles + self.idler.skipped_cycles),
            invalidations: registry.invalidations,
            io_calls: registry.host.io_calls(),
            ..*statistics
        }
    }

    /// More of them.
    pub fn tier_statistics(&self) -> TierStatistics {
        self.translator.tiers
    }

    /// Does exactly what [`beeblift_6502::interpret`] does.
    pub fn run(&mut self, core: &mut Core, devices: &mut D, until: Cycle) -> Stop {
        self.translator.prepare(core, devices);
        let start = core.now();
        let stop = self.run_in_slices(core, devices, until);
        self.cycles += core.now() - start;
        stop
    }

    fn run_in_slices(&mut self, core: &mut Core, devices: &mut D, until: Cycle) -> Stop {
        loop {
            if devices.take_seems_to_wait() {
                self.governor.rest = 0;
                self.idler.search_soon();
            }
            let start = core.now();
            if self.governor.rest > 0 {
                let length = self.governor.rest.min(MAX_SLICE_CYCLES);
                let stop = interpret(core, devices, until.min(start.saturating_add(length)));
                self.governor.rest = self.governor.rest.saturating_sub(core.now() - start);
                if stop != Stop::Time || core.is_cut_short() || core.now() >= until {
                    return stop;
                }
                continue;
            }
            let search = self.idler.search_is_due();
            let length = self.idler.slice().min(MAX_SLICE_CYCLES);
            begin(core, devices, if search { until } else { until.min(start.saturating_add(length)) });
            if start >= until {
                return Stop::Time;
            }
            let trapped = if search {
                let pause = self.idler.search(core, devices, &mut self.translator);
                self.resume(core, devices, pause)
            } else {
                self.run_slice(core, devices)
            };
            self.idler.time_passed(core.now() - start, self.translator.registry.host.skipped_cycles());
            self.governor.judge(&self.translator.statistics);
            if trapped {
                return Stop::Trap(core.cpu.pc);
            } else if core.is_cut_short() {
                return Stop::Time;
            }
        }
    }

    /// Says whether it stopped at a trap.
    fn run_slice(&mut self, core: &mut Core, devices: &mut D) -> bool {
        while core.is_running() {
            let pause = self.advance(core, devices);
            if self.resume(core, devices, pause) {
                return true;
            }
        }
        false
    }

    /// Deals with a pause, and says whether it is a trap.
    #[inline(always)]
    fn resume(&mut self, core: &mut Core, devices: &mut D, pause: Pause) -> bool {
        if let Pause::Deadline(poll) = pause {
            let pc = core.cpu.pc;
            attend(core, devices, poll);
            if core.cpu.pc != pc {
                self.interrupted = pc;
                self.missed(core);
            }
        }
        pause == Pause::Trap
    }

    /// Runs the best tier that can run, unless it only compiles.
    #[inline(always)]
    fn advance(&mut self, core: &mut Core, devices: &mut D) -> Pause {
        if self.translator.has_work() || core.memory.code_changed() {
            self.translator.serve(core, devices);
            self.idler.adopt_known_waits(core, &mut self.translator);
        }
        let Some(place) = core.memory.home(core.cpu.pc).filter(|_| !core.is_halted()) else {
            return self.interpret(core, devices, self.baseline);
        };
        let at = Location { pc: core.cpu.pc, place };
        if core.remaining() <= MAX_UNCHECKED_CYCLES || core.cpu.decimal != 0 {
            return match self.translator.registry.host.linked(Table::BaselineOnly, place) {
                Some(entry) => self.enter(core, devices, entry, Table::BaselineOnly),
                None => self.interpret(core, devices, self.baseline),
            };
        }
        let mut entry = self.translator.registry.host.linked(Table::Best, place);
        if entry.is_none() && self.translator.registry.profile.has(place, Marks::IDLE) {
            if let Some(pause) = self.idler.wait(core, devices, &mut self.translator, at) {
                return pause;
            }
            // A region would go round the loop by itself, and never come back to the mark.
            entry = self.translator.registry.host.linked(Table::BaselineOnly, place);
            if entry.is_none() && !self.baseline.is_empty() {
                self.translator.registry.profile.missed(at);
            }
        }
        match entry {
            Some(entry) => self.enter(core, devices, entry, Table::Best),
            None => self.interpret(core, devices, self.baseline | Marks::ENTRY | Marks::IDLE),
        }
    }

    #[inline(always)]
    fn interpret(&mut self, core: &mut Core, devices: &mut D, stops: Marks) -> Pause {
        self.translator.registry.profile.stops = stops;
        self.translator.registry.profile.execute(core, devices)
    }

    #[inline(always)]
    fn enter(&mut self, core: &mut Core, devices: &mut D, entry: Entry, table: Table) -> Pause {
        let Translator { registry, statistics, .. } = &mut self.translator;
        let start = core.now();
        let exit = registry.host.enter((entry, table), core, devices, &mut registry.profile.sites);
        statistics.compiled_cycles += core.now() - start;
        statistics.exits += 1;
        if core.remaining() <= 0 && exit != Exit::Interpret {
            return Pause::Deadline(if exit == Exit::EarlyPoll { Poll::Early } else { Poll::Usual });
        }
        match exit {
            Exit::Miss => self.missed(core),
            Exit::Interpret => return self.side_exit(core, devices),
            Exit::Hot => return self.report_heat(core, devices),
            Exit::Resume | Exit::EarlyPoll => {}
        }
        Pause::Arrived
    }

    #[inline(never)]
    fn side_exit(&mut self, core: &mut Core, devices: &mut D) -> Pause {
        if let Some(place) = core.memory.home(core.cpu.pc) {
            self.translator.count_side_exit(core, devices, place);
        }
        self.translator.registry.profile.stops = Marks::empty();
        self.translator.registry.profile.execute_one(core, devices).unwrap_or_else(|| {
            self.missed(core);
            Pause::Arrived
        })
    }

    #[cold]
    fn report_heat(&mut self, core: &mut Core, devices: &mut D) -> Pause {
        let Some(place) = core.memory.home(core.cpu.pc) else { return Pause::Arrived };
        let at = Location { pc: core.cpu.pc, place };
        let is_first = self.translator.registry.profile.sites[place].heat < self.translator.policy.heat_step;
        self.translator.add_heat_step(core, devices, at);
        if is_first { self.idler.glance(core, devices, &mut self.translator) } else { Pause::Arrived }
    }

    /// Heats the place where control has just passed, if there is no code for it.
    #[inline(always)]
    fn missed(&mut self, core: &Core) {
        let pc = core.cpu.pc;
        let profile = &mut self.translator.registry.profile;
        let is_worthwhile = !self.baseline.is_empty() || pc != self.interrupted && core.cpu.decimal == 0;
        let compiled = if self.baseline.is_empty() { Marks::ENTRY } else { Marks::BASELINE };
        if let Some(place) = core.memory.home(pc).filter(|&place| is_worthwhile && !profile.has(place, compiled)) {
            let is_served = core.remaining() > MAX_UNCHECKED_CYCLES && profile.has(place, Marks::ENTRY);
            if !is_served {
                profile.missed(Location { pc, place });
            }
        }
    }
}
