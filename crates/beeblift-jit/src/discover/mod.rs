//! Gathers the instructions that run after an entry point into a region.

mod decode;

use std::collections::VecDeque;

use beeblift_6502::{Core, Devices, Mode, Operation, Place};
use decode::Decoder;
pub use decode::is_patched;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::profile::{Location, Profile, mark};
use crate::region::{Instruction, Node, NodeId, Region, Step, Target};

/// A region takes no new branch beyond this many nodes, and stops at twice as many. Compile time grows faster than size.
const REGION_NODES: usize = 160;
/// Subroutines of up to this many instructions, with all that they call, are copied into their callers.
const INLINE_NODES: usize = 48;

/// A byte that compiled code takes for granted.
pub type Assumption = (Place, u8);

/// The region that starts at `entry` and the bytes that it assumes, unless the first instruction cannot be compiled.
pub fn discover(
    core: &Core,
    devices: &dyn Devices,
    profile: &mut Profile,
    entry: Location,
) -> Option<(Region, Vec<Assumption>)> {
    loop {
        let mut walk = Walk::new(Decoder::new(core, devices, entry), profile);
        let Target::Node(_) = walk.follow(entry.pc, None) else { return None };
        while let Some(id) = walk.unlinked.pop_front() {
            walk.link(id);
        }
        let (region, assumptions) = walk.finish();
        // A store to a constant address shows a patch before it happens.
        for instruction in region.nodes.iter().filter_map(Node::instruction).filter(Instruction::writes) {
            let (low, high) = instruction.span();
            if let Some(place) = core.memory.write_place(low as u16).filter(|_| low == high) {
                profile.mark(place, mark::PATCHED);
            }
        }
        if assumptions.iter().all(|&(place, _)| !profile.has(place, mark::PATCHED)) {
            return Some((region, assumptions));
        }
    }
}

/// An index into [`Walk::calls`], inside an inlined subroutine.
type Context = Option<usize>;

struct Call {
    returns_to: u16,
    caller: Context,
}

struct Walk<'a> {
    decoder: Decoder<'a>,
    profile: &'a mut Profile,
    nodes: Vec<Node>,
    contexts: Vec<Context>,
    calls: Vec<Call>,
    found: FxHashMap<(u16, Context), NodeId>,
    unlinked: VecDeque<NodeId>,
    assumptions: Vec<Assumption>,
}

impl<'a> Walk<'a> {
    fn new(decoder: Decoder<'a>, profile: &'a mut Profile) -> Self {
        Self {
            decoder,
            profile,
            nodes: Vec::new(),
            contexts: Vec::new(),
            calls: Vec::new(),
            found: FxHashMap::default(),
            unlinked: VecDeque::new(),
            assumptions: Vec::new(),
        }
    }

    fn finish(mut self) -> (Region, Vec<Assumption>) {
        self.assumptions.sort_unstable();
        self.assumptions.dedup();
        let memory = self.decoder.memory;
        let region = Region {
            nodes: self.nodes,
            bank: self.decoder.bank,
            direct_limit: memory.direct_limit(),
            io: memory.io_span(),
            driver_window: memory.driver_window(),
            has_mirror: memory.has_mirror(),
        };
        (region, self.assumptions)
    }

    fn leave(&self, pc: u16, rare: bool) -> Target {
        Target::Region { pc, place: self.decoder.place(pc), rare }
    }

    /// The target for control that passes to `pc`, which joins the region if it can.
    fn follow(&mut self, pc: u16, context: Context) -> Target {
        if let Some(&id) = self.found.get(&(pc, context)) {
            return Target::Node(id);
        }
        let Some(place) = self.decoder.code_place(pc) else { return self.leave(pc, false) };
        let ends_at = if context.is_some() { mark::IDLE } else { mark::IDLE | mark::BOUNDARY };
        if !self.nodes.is_empty() && (self.profile.has(place, ends_at) || self.nodes.len() >= 2 * REGION_NODES) {
            return self.leave(pc, false);
        }
        let code = self.decoder.memory.bytes()[place];
        let target = if is_patched(self.profile, place) {
            self.profile.add_variant(place, code);
            let variants = self.profile.variants(place).to_vec();
            self.add_variants(Location { pc, place }, context, &variants)
        } else if let Some(instruction) = self.decoder.decode(self.profile, Location { pc, place }, code) {
            self.assumptions.push((place, code));
            self.add(Location { pc, place }, context, Step::Run(instruction))
        } else {
            Target::Interpreter(pc)
        };
        if let Target::Node(id) = target {
            self.found.insert((pc, context), id);
        }
        target
    }

    /// A chain of tests, one for each opcode that has run here, newest first.
    fn add_variants(&mut self, at: Location, context: Context, variants: &[u8]) -> Target {
        let Some((&code, older)) = variants.split_last() else { return Target::Interpreter(at.pc) };
        let Some(instruction) = self.decoder.decode(self.profile, at, code) else {
            return self.add_variants(at, context, older);
        };
        let id = self.nodes.len();
        let test = self.add(at, context, Step::OpcodeIs(code));
        self.nodes[id].taken = Some(self.add(at, context, Step::Run(instruction)));
        self.nodes[id].next = Some(self.add_variants(at, context, older));
        test
    }

    fn add(&mut self, Location { pc, place }: Location, context: Context, step: Step) -> Target {
        let id = self.nodes.len();
        let outcomes = if let Step::Run(_) = step { self.profile.sites[place].outcomes } else { [0, 0] };
        self.nodes.push(Node { pc, place, step, next: None, taken: None, outcomes });
        self.contexts.push(context);
        if let Step::Run(instruction) = step {
            let operand =
                (place + 1..).zip(instruction.operand).take(usize::from(instruction.opcode.mode.length()) - 1);
            self.assumptions.extend(operand.filter_map(|(place, byte)| Some((place, byte?))));
            // Straight lines come first, so that a full region is cut at branches.
            if instruction.opcode.operation.branch().is_some() {
                self.unlinked.push_back(id)
            } else {
                self.unlinked.push_front(id)
            }
        }
        Target::Node(id)
    }

    fn link(&mut self, id: NodeId) {
        let node = self.nodes[id];
        let context = self.contexts[id];
        let Some(instruction) = node.instruction() else { return };
        let after = node.pc.wrapping_add(instruction.opcode.mode.length());
        let next = match (instruction.opcode.operation, instruction.opcode.mode, instruction.word()) {
            (Operation::Bra, _, Some(by)) => self.follow(displace(after, by), context),
            (Operation::Bra, _, None) => Target::Computed,
            (_, Mode::Relative, displacement) => {
                let taken = displacement.map(|by| self.side(id, true, displace(after, by)));
                self.nodes[id].taken = Some(taken.unwrap_or(Target::Computed));
                self.side(id, false, after)
            }
            (Operation::Jmp, Mode::Absolute, Some(to)) => self.follow(to, context),
            (Operation::Jsr, _, Some(to)) if self.nodes.len() < REGION_NODES && self.is_small(to) => {
                self.calls.push(Call { returns_to: after, caller: context });
                self.follow(to, Some(self.calls.len() - 1))
            }
            (Operation::Jsr, _, Some(to)) => self.leave(to, false),
            (Operation::Rts, ..) => {
                match context.filter(|_| !self.profile.has(node.place, mark::RETURN_MISPREDICTED)) {
                    Some(call) => self.follow(self.calls[call].returns_to, self.calls[call].caller),
                    None if context.is_none() => self.guess(id),
                    None => Target::Computed,
                }
            }
            (_, Mode::Indirect | Mode::AbsoluteXIndirect, _) => self.guess(id),
            (Operation::Jmp | Operation::Jsr | Operation::Rti, ..) => Target::Computed,
            _ => self.follow(after, context),
        };
        self.nodes[id].next = Some(next);
    }

    /// A computed jump. Testing for its usual target is quicker than looking that up, and the region can go on there.
    fn guess(&mut self, id: NodeId) -> Target {
        let usual = self.profile.usual_target(self.nodes[id].place);
        if let Some(pc) = usual.filter(|&pc| self.decoder.place(pc).is_some()) {
            let room = self.nodes.len() < REGION_NODES || self.contexts[id].is_some();
            self.nodes[id].taken = Some(if room { self.follow(pc, self.contexts[id]) } else { self.leave(pc, false) });
            self.nodes[id].outcomes = [0, 1];
        }
        Target::Computed
    }

    /// One side of a branch.
    fn side(&mut self, id: NodeId, taken: bool, pc: u16) -> Target {
        let context = self.contexts[id];
        let hot = self.profile.is_hot_edge(self.nodes[id].place, taken);
        let room = self.nodes.len() < REGION_NODES || context.is_some();
        if self.found.contains_key(&(pc, context)) || (hot && room) {
            self.follow(pc, context)
        } else {
            self.leave(pc, !hot)
        }
    }

    fn is_small(&self, subroutine: u16) -> bool {
        let mut budget = INLINE_NODES;
        self.fits(subroutine, &mut budget).is_some()
    }

    /// Walks a subroutine's hot paths, and fails if they are too long or do anything but return.
    fn fits(&self, subroutine: u16, budget: &mut usize) -> Option<()> {
        let mut seen: FxHashSet<u16> = FxHashSet::default();
        let mut ahead = vec![subroutine];
        while let Some(pc) = ahead.pop() {
            if !seen.insert(pc) {
                continue;
            }
            *budget = budget.checked_sub(1)?;
            let place = self.decoder.code_place(pc).filter(|&place| !self.profile.has(place, mark::IDLE))?;
            let code = self.decoder.memory.bytes()[place];
            let instruction = self.decoder.decode(self.profile, Location { pc, place }, code)?;
            let after = pc.wrapping_add(instruction.opcode.mode.length());
            match (instruction.opcode.operation, instruction.opcode.mode) {
                (Operation::Bra, _) => ahead.push(displace(after, instruction.word()?)),
                (_, Mode::Relative) => {
                    ahead.extend(self.profile.is_hot_edge(place, true).then_some(displace(after, instruction.word()?)));
                    ahead.extend(self.profile.is_hot_edge(place, false).then_some(after));
                }
                (Operation::Rti, _) => return None,
                (_, Mode::Indirect | Mode::AbsoluteXIndirect) => ahead.push(self.profile.usual_target(place)?),
                (Operation::Rts, _) => {}
                (Operation::Jmp, _) => ahead.push(instruction.word()?),
                (Operation::Jsr, _) => {
                    self.fits(instruction.word()?, budget)?;
                    ahead.push(after);
                }
                _ => ahead.push(after),
            }
        }
        Some(())
    }
}

/// Where a branch goes.
pub fn displace(after: u16, displacement: u16) -> u16 {
    after.wrapping_add(displacement as i8 as u16)
}
