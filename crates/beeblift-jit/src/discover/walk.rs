//! Gathers the instructions that run after an entry point into a region.

use std::collections::VecDeque;

use beeblift_6502::{Core, Devices, Mode, Operation, Place};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Decoder, displace, is_patched, mark_constant_stores};
use crate::Optimisations;
use crate::profile::{Location, Marks, Profile};
use crate::region::{Instruction, Layout, Node, NodeId, Region, Step, Target};
use crate::source::Source;

/// A region takes no new branch beyond this many nodes, and stops at twice as many. Compile time grows faster than size.
const REGION_NODES: usize = 160;
/// Subroutines of up to this many instructions, with all that they call, are copied into their callers.
const INLINE_NODES: usize = 48;

/// The region that starts at `entry` and its sources, unless the first instruction cannot be compiled. It takes in the
/// sides of branches that have run `hot_edge` times.
pub fn find_region(
    core: &Core,
    devices: &dyn Devices,
    profile: &mut Profile,
    layout: &Layout,
    entry: Location,
    hot_edge: u32,
) -> Option<(Region, Vec<Source>)> {
    loop {
        let mut walk = Walk::new(Decoder::new(core, devices, entry), profile, layout, hot_edge);
        let Target::Node(_) = walk.follow(entry.pc, None) else { return None };
        while let Some(id) = walk.unlinked.pop_front() {
            walk.link(id);
        }
        let Walk { nodes, mut sources, decoder, .. } = walk;
        sources.sort_unstable();
        sources.dedup();
        let bank = decoder.bank;
        if mark_constant_stores(&core.memory, profile, nodes.iter().filter_map(Node::instruction), &sources) {
            return Some((Region { nodes, bank, layout: layout.clone() }, sources));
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
    sources: Vec<Source>,
    layout: &'a Layout,
    hot_edge: u32,
}

impl<'a> Walk<'a> {
    fn new(decoder: Decoder<'a>, profile: &'a mut Profile, layout: &'a Layout, hot_edge: u32) -> Self {
        Self {
            decoder,
            profile,
            nodes: Vec::new(),
            contexts: Vec::new(),
            calls: Vec::new(),
            found: FxHashMap::default(),
            unlinked: VecDeque::new(),
            sources: Vec::new(),
            layout,
            hot_edge,
        }
    }

    /// Regions never run in decimal mode.
    fn decode(&self, at: Location, code: u8) -> Option<Instruction> {
        self.decoder.decode(self.profile, at, code).filter(|instruction| instruction.opcode.operation != Operation::Sed)
    }

    fn is_hot_edge(&self, place: Place, taken: bool) -> bool {
        self.profile.sites[place].outcomes[usize::from(taken)] >= self.hot_edge
    }

    fn usual_target(&self, place: Place) -> Option<u16> {
        self.profile.usual_target(place).filter(|_| self.layout.allows(Optimisations::JUMP_PREDICTION))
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
        let ends_at = if context.is_some() { Marks::IDLE } else { Marks::IDLE | Marks::BOUNDARY };
        if !self.nodes.is_empty() && (self.profile.has(place, ends_at) || self.nodes.len() >= 2 * REGION_NODES) {
            return self.leave(pc, false);
        }
        let code = self.decoder.memory.bytes()[place];
        let target = if is_patched(self.profile, place) {
            self.profile.add_variant(place, code);
            let variants = self.profile.variants(place).to_vec();
            self.add_variants(Location { pc, place }, context, &variants)
        } else if let Some(instruction) = self.decode(Location { pc, place }, code) {
            self.sources.push(Source::new(Location { pc, place }, code, true, Some(instruction)));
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
        let Some(instruction) = self.decode(at, code) else {
            return self.add_variants(at, context, older);
        };
        let id = self.nodes.len();
        self.sources.push(Source::new(at, code, false, Some(instruction)));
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
                match context.filter(|_| !self.profile.has(node.place, Marks::RETURN_MISPREDICTED)) {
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
        let usual = self.usual_target(self.nodes[id].place);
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
        let hot = self.is_hot_edge(self.nodes[id].place, taken);
        let room = self.nodes.len() < REGION_NODES || context.is_some();
        if self.found.contains_key(&(pc, context)) || (hot && room) {
            self.follow(pc, context)
        } else {
            self.leave(pc, !hot)
        }
    }

    fn is_small(&self, subroutine: u16) -> bool {
        let mut budget = INLINE_NODES;
        self.layout.allows(Optimisations::INLINING) && self.fits(subroutine, &mut budget).is_some()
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
            let place = self.decoder.code_place(pc).filter(|&place| !self.profile.has(place, Marks::IDLE))?;
            let code = self.decoder.memory.bytes()[place];
            let instruction = self.decode(Location { pc, place }, code)?;
            let after = pc.wrapping_add(instruction.opcode.mode.length());
            match (instruction.opcode.operation, instruction.opcode.mode) {
                (Operation::Bra, _) => ahead.push(displace(after, instruction.word()?)),
                (_, Mode::Relative) => {
                    ahead.extend(self.is_hot_edge(place, true).then_some(displace(after, instruction.word()?)));
                    ahead.extend(self.is_hot_edge(place, false).then_some(after));
                }
                (Operation::Rti, _) => return None,
                (_, Mode::Indirect | Mode::AbsoluteXIndirect) => ahead.push(self.usual_target(place)?),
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
