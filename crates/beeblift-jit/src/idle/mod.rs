//! Skips waiting loops that regions cannot: those that poll a device, use memory as scratch or count their passes.
//!
//! Now and then a [`Probe`] searches from wherever the program is. When it finds a waiting loop, one address in that
//! loop is marked, and compiled code returns on reaching it. Each time, the loop is shown to be idle, by a kept
//! [`Proof`] or by the probe, before whole passes are left out. A mark that costs more than it saves is taken away.

mod counters;
mod probe;
mod proof;
mod search;
mod trail;

use beeblift_6502::interpreter::Pause;
use beeblift_6502::{Core, Cycle, Devices, Place, PortUse};
use probe::{Cycling, Finding, Probe};
use proof::{Proof, Verdict};
use rustc_hash::FxHashMap;
use search::Schedule;

use crate::policy::Policy;
use crate::profile::{Location, Marks};
use crate::translator::{Translator, Wait};
use crate::{JitError, Optimisations};

/// Costs, in the time that compiled code takes for one cycle.
mod cost {
    /// Of leaving compiled code at a mark.
    pub const VISIT: i64 = 100;
    pub const PROBE: i64 = 200;
    pub const PROBED_CYCLE: i64 = 12;
    pub const PORT_ACCESS: u64 = 30;
    /// What a new mark may waste, beyond a few probes, and the most that one can save up.
    pub const FIRST_CREDIT: i64 = 20_000;
    pub const FIRST_PROBES: i64 = 6;
    pub const MAX_CREDIT: i64 = 400_000;
}

/// A visit to a mark, which a region might have spared, counts as this many arrivals.
const VISIT_HEAT: u32 = 8;

/// A pass as short as this is probed as soon as its proof fails.
const CHEAP_PERIOD: Cycle = 100;

/// A marked loop.
struct Head {
    ports: PortUse,
    /// The arrivals that a probe may follow.
    budget: u32,
    period: Cycle,
    /// How often a pass comes by here, and how many more such visits are to be let through.
    visits: u32,
    visits_to_pass: u32,
    credit: i64,
    proof: Proof,
    /// The mark stands in until there is a region, which may skip the loop by itself.
    is_provisional: bool,
    /// What to tell the cache, once the mark has been seen to pay.
    unproven: Option<Wait>,
}

pub struct Idler {
    probe: Probe,
    heads: FxHashMap<Place, Head>,
    keeps_proofs: bool,
    schedule: Schedule,
    pub skipped_cycles: Cycle,
}

impl Idler {
    pub fn new(policy: &Policy) -> Result<Self, JitError> {
        Ok(Self {
            probe: Probe::new(policy.allows(Optimisations::COUNTING_LOOPS))?,
            heads: FxHashMap::default(),
            keeps_proofs: policy.allows(Optimisations::KEPT_PROOFS),
            schedule: Schedule::new(policy),
            skipped_cycles: 0,
        })
    }

    /// Marks the loops that earlier runs have found.
    pub fn adopt_known_waits<D: Devices>(&mut self, core: &mut Core, translator: &mut Translator<D>) {
        while let Some((at, wait)) = translator.known_waits.pop() {
            if self.schedule.is_on() && !self.heads.contains_key(&at.place) {
                self.mark(core, translator, at, wait, PortUse::default(), false);
            }
        }
    }

    fn mark<D: Devices>(
        &mut self,
        core: &mut Core,
        translator: &mut Translator<D>,
        at: Location,
        wait: Wait,
        ports: PortUse,
        is_provisional: bool,
    ) {
        tracing::debug!("waiting loop of {} cycles at &{:04X}", wait.period, at.pc);
        let period = Cycle::from(wait.period.max(1));
        let credit = cost::FIRST_CREDIT + cost::FIRST_PROBES * cost::PROBED_CYCLE * period as i64;
        let budget = 3 * u32::from(wait.arrivals) + 1;
        let proof = Proof::default();
        let unproven = (!is_provisional).then_some(wait);
        self.heads.insert(
            at.place,
            Head { ports, budget, period, visits: 1, visits_to_pass: 0, credit, proof, is_provisional, unproven },
        );
        translator.registry.profile.mark(at.place, Marks::IDLE | Marks::BOUNDARY);
        translator.registry.split_at(&mut core.memory, at.place);
        translator.registry.relink(at.place);
    }

    fn unmark<D: Devices>(&mut self, translator: &mut Translator<D>, place: Place) {
        self.heads.remove(&place);
        translator.registry.profile.unmark(place, Marks::IDLE);
        translator.registry.relink(place);
    }

    /// At a marked address: proves the loop idle and skips it. Returns `None` if it is the caller that must run on,
    /// from the same address.
    #[inline(never)]
    pub fn wait<D: Devices>(
        &mut self,
        core: &mut Core,
        devices: &mut D,
        translator: &mut Translator<D>,
        at: Location,
    ) -> Option<Pause> {
        // A run that starts on a trap passes it once, which would prove nothing about the next pass.
        let head = self.heads.get_mut(&at.place).filter(|_| core.last_trap != core.now())?;
        head.credit -= cost::VISIT;
        if head.credit < 0 {
            tracing::debug!("the loop at &{:04X} no longer waits", at.pc);
            self.unmark(translator, at.place);
            self.schedule.slow_down();
            return None;
        }
        let mut pause = None;
        let skipped = match head.proof.apply(core, devices) {
            Verdict::Applied(cycling, passes) => Some((cycling, passes)),
            Verdict::NoRoom => None,
            Verdict::Fails if head.visits_to_pass > 0 => {
                head.visits_to_pass -= 1;
                None
            }
            Verdict::Fails if (core.remaining() as Cycle) < 3 * head.period => None,
            Verdict::Fails => {
                let start = core.now();
                let finding = self.probe.run(core, devices, &mut head.ports, head.budget);
                head.credit -= cost::PROBE + cost::PROBED_CYCLE * (core.now() - start) as i64;
                match finding {
                    Finding::Cycling(cycling) => {
                        pause = Some(Pause::Arrived);
                        (head.period, head.visits) = (cycling.period, cycling.visits);
                        if self.keeps_proofs {
                            self.probe.keep(core, devices, cycling, &mut head.proof);
                        }
                        Some((cycling, self.probe.skip(core, devices, cycling)))
                    }
                    Finding::Nothing(pause) => return Some(pause),
                }
            }
        };
        let (cycling, passes) = skipped?;
        self.skipped_cycles += passes * cycling.period;
        head.credit = head.credit.saturating_add_unsigned(passes * cost_of_pass(cycling)).min(cost::MAX_CREDIT);
        if head.credit == cost::MAX_CREDIT
            && let Some(wait) = head.unproven.take()
        {
            translator.note_wait(core, at, wait);
        }
        // An interrupt may leave the ports, or the loop's scratch, other than a pass does. The next pass mends that.
        let is_dear_to_probe = cycling.accesses > 0 || cycling.period > CHEAP_PERIOD;
        head.visits_to_pass =
            2 * (head.visits - 1) + if is_dear_to_probe && head.proof.exists() { head.visits + 1 } else { 0 };
        if head.is_provisional {
            self.ask_for_region(core, devices, translator, at);
            return Some(Pause::Arrived);
        }
        // A proof may have patched code.
        pause.or(core.memory.code_changed().then_some(Pause::Arrived))
    }

    #[inline]
    fn ask_for_region<D: Devices>(
        &mut self,
        core: &mut Core,
        devices: &D,
        translator: &mut Translator<D>,
        at: Location,
    ) {
        let profile = &mut translator.registry.profile;
        if profile.has(at.place, Marks::ENTRY) {
            self.unmark(translator, at.place);
            return self.schedule.hurry();
        }
        match profile.sites[at.place].budget.checked_sub(VISIT_HEAT) {
            Some(budget) => profile.sites[at.place].budget = budget,
            None => translator.add_heat_step(core, devices, at),
        }
    }
}

/// What a pass would cost compiled code.
fn cost_of_pass(cycling: Cycling) -> u64 {
    cycling.period + cost::PORT_ACCESS * u64::from(cycling.accesses)
}
