//! Keeps the compiler fed with the hottest code, and installs what it makes.

use beeblift_6502::{Access, Core, Devices, Instruction, Memory, Mode, Operation, Place};

use crate::compiler::{Compiler, Done, Job, host_isa};
use crate::discover::{discover, is_patched};
use crate::host::{Code, Host};
use crate::profile::{Location, Profile, mark};
use crate::registry::{RegionId, Registry};
use crate::{JitError, Options, Statistics};

/// A region is found as late as can be, with the most known about it, but the compiler must not run dry.
const MAX_QUEUED_JOBS: usize = 3;
/// Bounds the bookkeeping, as the code cap bounds the code.
const MAX_REGIONS: usize = 20_000;

pub struct Translator<D> {
    pub registry: Registry<D>,
    compiler: Compiler,
    /// Entries of regions that keep leaving an instruction to the interpreter, and would not if compiled again.
    outdated: Vec<Location>,
    /// Side exits at one instruction before it is looked at.
    patience: u8,
    /// After an error nothing more is compiled.
    failed: bool,
}

impl<D: Devices> Translator<D> {
    pub fn new(options: Options) -> Result<Self, JitError> {
        let isa = host_isa()?;
        let (host, links) = Host::new(isa.clone(), options)?;
        let mut compiler = Compiler::new(isa, links, options.compiling)?;
        compiler.submit(Job::Stubs);
        let patience = if options.compiling.is_forced() { 2 } else { 200 };
        let registry = Registry::new(host, Profile::new(options.compiling));
        Ok(Self { registry, compiler, outdated: Vec::new(), patience, failed: false })
    }

    /// Whether [`Translator::serve`] has anything to do.
    #[inline(always)]
    pub fn has_work(&self) -> bool {
        if self.compiler.outstanding() >= MAX_QUEUED_JOBS {
            return self.compiler.has_outcome();
        }
        self.registry.profile.has_candidates() || !self.outdated.is_empty() || self.compiler.has_outcome()
    }

    /// Submits regions and installs those that are ready.
    #[cold]
    pub fn serve(&mut self, core: &mut Core, devices: &D, statistics: &mut Statistics) {
        self.registry.drop_changed(&mut core.memory);
        while self.compiler.outstanding() < MAX_QUEUED_JOBS {
            let Some(entry) = self.outdated.pop().or_else(|| self.registry.profile.take_hottest()) else { break };
            self.submit(core, devices, entry, statistics);
        }
        if let Err(error) = self.install(&mut core.memory, statistics) {
            debug_assert!(matches!(error, JitError::Memory(_)), "{error}");
            tracing::warn!("{error}; carrying on in the interpreter");
            self.registry.clear(&mut core.memory, true);
            self.failed = true;
        }
    }

    fn submit(&mut self, core: &mut Core, devices: &D, entry: Location, statistics: &mut Statistics) {
        self.registry.learn_from_stale_assumptions(&core.memory, entry.place);
        let found = if self.failed { None } else { discover(core, devices, &mut self.registry.profile, entry) };
        let Some((region, assumptions)) = found else { return self.registry.profile.back_off(entry.place) };
        tracing::debug!("compiling {} instructions from &{:04X}", region.nodes.len(), entry.pc);
        statistics.compiles += 1;
        statistics.compiled_instructions += region.nodes.len() as u64;
        let id = self.registry.add(&mut core.memory, &region, assumptions);
        self.compiler.submit(Job::Region { id, region });
    }

    fn install(&mut self, memory: &mut Memory, statistics: &mut Statistics) -> Result<(), JitError> {
        let (mut ids, mut batch): (Vec<RegionId>, Vec<Code>) = (Vec::new(), Vec::new());
        while let Some(outcome) = self.compiler.take_outcome() {
            match outcome? {
                Done::Stubs { miss, trampoline } => self.registry.host.set_stubs(miss, trampoline)?,
                Done::Region { id, code, took } => {
                    statistics.compile_microseconds += took.as_micros() as u64;
                    statistics.code_bytes += code.bytes.len() as u64;
                    if self.registry.holds(id) {
                        ids.push(id);
                        batch.push(code);
                    }
                }
            }
        }
        if !self.registry.host.has_room(&batch) || self.registry.len() > MAX_REGIONS {
            tracing::debug!("code memory is full: dropping every region");
            statistics.flushes += 1;
            self.registry.clear(memory, true);
            return self.registry.host.flush();
        }
        for (id, entry) in ids.into_iter().zip(self.registry.host.add(&batch)?) {
            self.registry.install(memory, id, entry);
        }
        Ok(())
    }

    /// Counts a side exit. If they are frequent there, finds out whether compiling again would cure them.
    #[inline]
    pub fn side_exit(&mut self, core: &Core, place: Place) {
        let site = &mut self.registry.profile.sites[place];
        site.exits += 1;
        if site.exits == self.patience {
            site.exits = 0;
            self.review(core, place);
        }
    }

    #[cold]
    fn review(&mut self, core: &Core, place: Place) {
        tracing::trace!("frequent side exits at &{:04X}", core.cpu.pc);
        let profile = &mut self.registry.profile;
        let code = core.memory.bytes()[place];
        let opcode = core.variant().opcode(code);
        let address = operand_address(core);
        let writes = matches!(opcode.access(), Access::Write | Access::Modify);
        let written = address.filter(|_| writes).and_then(|address| core.memory.write_place(address));
        let entries = if profile.sites[place].pending > 0 {
            return;
        } else if is_patched(profile, place) && profile.add_variant(place, code) {
            self.registry.holders(place, false)
        } else if opcode.operation == Operation::Rts && !profile.has(place, mark::RETURN_MISPREDICTED) {
            profile.mark(place, mark::RETURN_MISPREDICTED);
            self.registry.holders(place, false)
        } else if address.is_some_and(|address| core.memory.place(address).is_none()) && profile.forgive_operand(place)
        {
            self.registry.holders(place, false)
        } else if let Some(target) = written.filter(|&target| profile.sites[target].watchers > 0) {
            // Patching code with the value that it has already drops no region, but it does leave compiled code.
            profile.mark(target, mark::PATCHED);
            self.registry.watchers(target)
        } else if profile.has(place, mark::FAR) {
            self.registry.holders(place, true)
        } else {
            return;
        };
        for entry in entries {
            if !self.outdated.contains(&entry) {
                self.outdated.push(entry);
            }
        }
    }
}

/// The address that the next instruction uses, in the modes that are used to patch code or reach devices.
fn operand_address(core: &Core) -> Option<u16> {
    let peek = |address: u16| core.memory.peek(address).unwrap_or(0);
    let Instruction { opcode, operand, .. } = Instruction::decode(core.variant(), core.cpu.pc, peek);
    let pointer = || u16::from_le_bytes([peek(operand), peek((operand + 1) & 0xFF)]);
    let (base, index) = match opcode.mode {
        _ if opcode.access() == Access::None => return None,
        Mode::Absolute => (operand, 0),
        Mode::AbsoluteX => (operand, core.cpu.x),
        Mode::AbsoluteY => (operand, core.cpu.y),
        Mode::IndirectY => (pointer(), core.cpu.y),
        Mode::ZeroPageIndirect => (pointer(), 0),
        _ => return None,
    };
    Some(base.wrapping_add(u16::from(index)))
}
