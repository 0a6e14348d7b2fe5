//! Finds out why compiled code keeps leaving an instruction to the interpreter, and compiles it again if that helps.

use beeblift_6502::{Access, Core, Devices, Instruction, Memory, Operation, Place, Use};

use super::Translator;
use crate::discover::is_patched;
use crate::profile::Marks;
use crate::source::Source;

/// The exits at one instruction before it is first looked at, and between later looks.
const FIRST_REVIEW: u16 = 8;
const REVIEW_INTERVAL: u16 = 256;

impl<D: Devices> Translator<D> {
    #[inline]
    pub fn count_side_exit(&mut self, core: &mut Core, devices: &D, place: Place) {
        self.statistics.side_exits += 1;
        let exits = self.side_exits.entry(place).or_default();
        *exits = exits.wrapping_add(1);
        let is_due =
            if self.policy.is_forced { exits.is_multiple_of(2) } else { *exits % REVIEW_INTERVAL == FIRST_REVIEW };
        if is_due {
            self.review(core, place);
            self.serve(core, devices);
        }
    }

    #[cold]
    fn review(&mut self, core: &mut Core, place: Place) {
        tracing::trace!("frequent side exits at &{:04X}", core.cpu.pc);
        let profile = &mut self.registry.profile;
        let code = core.memory.bytes()[place];
        let opcode = core.variant().opcode(code);
        let address = operand_address(core).filter(|_| opcode.access() != Access::None);
        let is_io = address.is_some_and(|address| core.memory.place(address).is_none());
        let writes = matches!(opcode.access(), Access::Write | Access::Modify);
        let written = address
            .filter(|_| writes)
            .and_then(|address| core.memory.driver_place(place, address).or(core.memory.write_place(address)));
        let holds = move |source: &Source| source.at().place == place;
        let memory = &mut core.memory;

        let is_news = if is_patched(profile, place) && profile.add_variant(place, code) {
            true
        } else if opcode.operation == Operation::Rts {
            profile.learn(place, Marks::RETURN_MISPREDICTED)
        } else if is_io {
            profile.retry_constant_operand(place) || profile.learn(place, Marks::INDEXED_IO)
        } else if address.is_some() && profile.has(place, Marks::INDEXED_IO) && profile.learn(place, Marks::MIXED_IO) {
            true
        } else if let Some(target) = written.filter(|&target| profile.sites[target].watchers > 0) {
            // Patching code with the value that it has already drops no code, but it does leave it.
            profile.mark(target, Marks::PATCHED);
            return self.recompile(memory, target, |source| source.assumptions().any(|(at, _)| at == target));
        } else if written.is_some_and(|target| memory.is_announced(target)) && profile.learn(place, Marks::ANNOUNCES) {
            // Regions leave such writes to baseline code.
            self.registry.outdate(memory, place, holds);
            return;
        } else {
            if profile.has(place, Marks::FAR) {
                self.recompile(memory, place, |source| holds(source) && source.is_direct());
            }
            return;
        };
        if is_news {
            self.recompile(memory, place, holds);
        }
    }

    fn recompile(&mut self, memory: &mut Memory, near: Place, is_poor: impl Fn(&Source) -> bool) {
        // If that was not the only cause, the next is found soon.
        self.side_exits.remove(&near);
        for entry in self.registry.outdate(memory, near, is_poor) {
            self.nominate(entry);
        }
    }
}

/// The last address that the next instruction uses, which is that of its operand if it has one in memory.
fn operand_address(core: &Core) -> Option<u16> {
    let peek = |address: u16| core.memory.peek(address).unwrap_or(0);
    let mut last = None;
    Instruction::decode(core.variant(), core.cpu.pc, peek).for_each_use(core.cpu.registers(), peek, |how, address| {
        last = (how != Use::Execute).then_some(address);
    });
    last
}
