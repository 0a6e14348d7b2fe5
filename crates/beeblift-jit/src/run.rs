//! The loop that moves between the interpreter, compiled code and skipping.

use beeblift_6502::interpreter::{Pause, Poll, attend, begin};
use beeblift_6502::{Core, Cycle, Devices, Place, Stop, interpret};

use crate::analyse::MAX_UNCHECKED_CYCLES;
use crate::governor::Governor;
use crate::host::{Entry, Exit};
use crate::idle::Idler;
use crate::profile::{Location, mark};
use crate::translator::Translator;
use crate::{JitError, Options, Statistics};

/// The longest run between two looks at the compiler and the governor, in cycles.
const MAX_SLICE_CYCLES: Cycle = 1 << 18;

/// The recompiler for one [`Core`] and its devices. Give it the same ones on every run.
pub struct Jit<D> {
    translator: Translator<D>,
    idler: Idler,
    governor: Governor,
    statistics: Statistics,
    /// All cycles run, of every kind.
    cycles: Cycle,
    /// Where the last interrupt came. Its handler returns to any instruction, and those make poor entries.
    interrupted: u16,
}

impl<D: Devices> Jit<D> {
    /// Fails if the host cannot run compiled code. The interpreter can then take its place.
    pub fn new(options: Options) -> Result<Self, JitError> {
        let translator = Translator::new(options)?;
        let idler = Idler::new(options);
        Ok(Self {
            translator,
            idler,
            governor: Governor::default(),
            statistics: Statistics::default(),
            cycles: 0,
            interrupted: 0,
        })
    }

    /// The counts so far.
    pub fn statistics(&self) -> Statistics {
        let by_compiled_code = self.translator.registry.host.skipped_cycles();
        Statistics {
            compiled_cycles: self.statistics.compiled_cycles - by_compiled_code,
            skipped_cycles: self.idler.skipped_cycles + by_compiled_code,
            interpreted_cycles: self.cycles - self.statistics.compiled_cycles - self.idler.skipped_cycles,
            invalidations: self.translator.registry.invalidations,
            io_calls: self.translator.registry.host.io_calls(),
            ..self.statistics
        }
    }

    /// Does exactly what [`beeblift_6502::interpret`] does.
    pub fn run(&mut self, core: &mut Core, devices: &mut D, until: Cycle) -> Stop {
        if core.memory.take_trap_added() {
            self.translator.registry.drop_trapped(&mut core.memory);
        }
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
            if self.governor.rest > 0 {
                let start = core.now();
                let length = self.governor.rest.min(MAX_SLICE_CYCLES);
                let stop = interpret(core, devices, until.min(start.saturating_add(length)));
                self.governor.rest = self.governor.rest.saturating_sub(core.now() - start);
                if stop != Stop::Time || core.is_cut_short() || core.now() >= until {
                    return stop;
                }
                continue;
            }
            let start = core.now();
            let search = self.idler.search_is_due();
            let length = self.idler.slice().min(MAX_SLICE_CYCLES);
            let end = if search { until } else { until.min(start.saturating_add(length)) };
            begin(core, devices, end);
            if start >= until {
                return Stop::Time;
            }
            let trapped = if search {
                let pause = self.idler.search(core, devices, &mut self.translator.registry);
                self.resume(core, devices, pause)
            } else {
                self.run_slice(core, devices)
            };
            self.idler.time_passed(core.now() - start, self.translator.registry.host.skipped_cycles());
            self.governor.judge(&self.statistics);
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
                if let Some(place) = core.memory.home(core.cpu.pc)
                    && self.translator.registry.host.linked(place).is_none()
                {
                    self.translator.registry.profile.missed(Location { pc: core.cpu.pc, place });
                }
            }
        }
        pause == Pause::Trap
    }

    /// Runs at least one instruction, in the best tier that can.
    #[inline(always)]
    fn advance(&mut self, core: &mut Core, devices: &mut D) -> Pause {
        // One copy of the interpreter runs up to an interrupt and on from it, so the host still has it cached.
        self.translator.registry.profile.finishing = core.remaining() <= MAX_UNCHECKED_CYCLES || core.is_halted();
        if self.translator.registry.profile.finishing {
            return self.translator.registry.profile.execute(core, devices);
        }
        if self.translator.has_work() {
            self.translator.serve(core, devices, &mut self.statistics);
        }
        let Some(place) = core.memory.home(core.cpu.pc).filter(|_| core.cpu.decimal == 0) else {
            return self.translator.registry.profile.execute(core, devices);
        };
        if let Some(entry) = self.translator.registry.host.linked(place) {
            return self.enter(core, devices, place, entry);
        }
        if self.translator.registry.profile.has(place, mark::IDLE) {
            if let Some(pause) = self.idler.wait(core, devices, &mut self.translator.registry, place) {
                return pause;
            }
            if let Some(entry) = self.translator.registry.installed(place) {
                return self.enter(core, devices, place, entry);
            }
        }
        self.translator.registry.profile.execute(core, devices)
    }

    #[inline(always)]
    fn enter(&mut self, core: &mut Core, devices: &mut D, place: Place, entry: Entry) -> Pause {
        if core.memory.code_changed() {
            self.translator.registry.drop_changed(&mut core.memory);
            if self.translator.registry.installed(place).is_none() {
                return Pause::Arrived;
            }
        }
        let start = core.now();
        let exit = self.translator.registry.host.enter(entry, core, devices);
        self.statistics.compiled_cycles += core.now() - start;
        self.statistics.exits += 1;
        // Only an access to a device can take compiled code to the end of the countdown.
        if core.remaining() <= 0 {
            return Pause::Deadline(Poll::Usual);
        }
        match exit {
            Exit::Resume => {}
            Exit::Miss => self.missed(core),
            Exit::Interpret => {
                self.statistics.side_exits += 1;
                if let Some(place) = core.memory.home(core.cpu.pc) {
                    self.translator.side_exit(core, place);
                }
                match self.translator.registry.profile.execute_one(core, devices) {
                    Some(pause) => return pause,
                    None => self.missed(core),
                }
            }
        }
        Pause::Arrived
    }

    #[inline(always)]
    fn missed(&mut self, core: &Core) {
        let pc = core.cpu.pc;
        if let Some(place) = core.memory.home(pc).filter(|_| pc != self.interrupted && core.cpu.decimal == 0) {
            self.translator.registry.profile.missed(Location { pc, place });
        }
    }
}
