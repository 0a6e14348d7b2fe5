//! What the emitter needs to know about a region as a whole: hammocks, joins, countdown checks and live flags.

mod carried;
mod if_convert;
mod spin;

use beeblift_6502::{Condition, Mode, Operation, Place};
pub use if_convert::Hammock;

use crate::Optimisations;
use crate::region::{Instruction, NodeId, Region, Target};

/// Compiled code checks the countdown at least this often, in cycles, so it can be entered with more than this left.
/// Longer stretches save checks, but leave baseline code more to do before each interrupt.
pub const MAX_UNCHECKED_CYCLES: i64 = 40;

/// Longer loops get no special treatment.
const MAX_LOOP_NODES: usize = 48;

/// A set of the flags that compiled code computes lazily.
pub mod live {
    pub const NZ: u8 = 1;
    pub const C: u8 = 2;
    pub const V: u8 = 4;
    pub const ALL: u8 = NZ | C | V;
}

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// The hammock that starts here. From outside it is one node, with one way out.
    pub hammock: Option<Hammock>,
    /// The ways out of the node or its hammock, indexed by whether a branch is taken.
    pub targets: [Option<Target>; 2],
    /// The ways into the node, the region's entry included.
    pub predecessors: u32,
    /// The most cycles from the start of the node to the next check or the end of the region.
    pub stretch: i64,
    /// Whether the countdown is checked on each way out.
    pub checked: [bool; 2],
    /// Whether each way out closes a loop that may be waiting, and whether such a loop starts here.
    pub closes_spin: [bool; 2],
    pub starts_spin: bool,
    /// Bytes of memory that are passed to the node, if it is a join.
    pub carried: Vec<Place>,
    pub live_in: u8,
    pub live_out: u8,
}

pub fn analyse(region: &Region) -> Vec<Facts> {
    let mut facts: Vec<Facts> =
        region.nodes.iter().map(|node| Facts { targets: node.targets(), ..Facts::default() }).collect();
    let predecessors = count_predecessors(&facts, 0..facts.len());
    for (id, facts) in facts.iter_mut().enumerate().filter(|_| region.layout.allows(Optimisations::IF_CONVERSION)) {
        facts.hammock = if_convert::find(region, &predecessors, id);
        if let Some(hammock) = &facts.hammock {
            facts.targets = [Some(Target::Node(hammock.end)), None];
        }
    }
    let order = post_order(&facts);
    for (id, predecessors) in count_predecessors(&facts, order.iter().copied()).into_iter().enumerate() {
        facts[id].predecessors = predecessors;
    }
    let mut finished = vec![false; facts.len()];
    // In this order, only an edge that closes a loop leads to a node that is not finished.
    for &id in &order {
        let members = facts[id].hammock.as_ref().map_or(vec![id], |hammock| hammock.members.clone());
        let cycles: i64 = members.iter().filter_map(|&member| region.nodes[member].instruction()).map(max_cycles).sum();
        // A device can stretch an access and can end the countdown.
        let is_io = region.nodes[id].instruction().is_some_and(|instruction| instruction.is_io());
        let mut live_after: u8 = 0;
        facts[id].stretch = cycles;
        for (side, target) in facts[id].targets.into_iter().enumerate() {
            live_after |= match target {
                None => 0,
                Some(Target::Node(to))
                    if finished[to] && !is_io && cycles + facts[to].stretch <= MAX_UNCHECKED_CYCLES =>
                {
                    facts[id].stretch = facts[id].stretch.max(cycles + facts[to].stretch);
                    facts[to].live_in
                }
                Some(target) => {
                    facts[id].checked[side] = matches!(target, Target::Node(_));
                    if let Target::Node(to) = target
                        && !finished[to]
                        && let Some(members) = loop_members(&facts, &order, to, id)
                    {
                        study_loop(region, &mut facts, &members, id, side);
                    }
                    live::ALL
                }
            };
        }
        find_live_flags(region, &mut facts, &members, live_after);
        finished[id] = true;
    }
    facts
}

/// The nodes of the loop that the edge from `tail` to `head` closes, head first, if it is short and has no other way in.
fn loop_members(facts: &[Facts], post_order: &[NodeId], head: NodeId, tail: NodeId) -> Option<Vec<NodeId>> {
    let mut members = vec![tail];
    let mut done = 0;
    while let Some(&id) = members.get(done) {
        done += 1;
        if done > MAX_LOOP_NODES || (id == 0 && head != 0) {
            return None;
        }
        for &from in post_order.iter().filter(|_| id != head) {
            if successors(&facts[from]).any(|to| to == id) && !members.contains(&from) {
                members.push(from);
            }
        }
    }
    Some(post_order.iter().rev().copied().filter(|id| members.contains(id)).collect())
}

fn study_loop(region: &Region, facts: &mut [Facts], members: &[NodeId], tail: NodeId, side: usize) {
    let with_hammocks = |&id: &NodeId| facts[id].hammock.as_ref().map_or(vec![id], |hammock| hammock.members.clone());
    let all: Vec<NodeId> = members.iter().flat_map(with_hammocks).collect();
    if region.layout.allows(Optimisations::SPINS) && spin::is_spin(region, &all) {
        (facts[tail].closes_spin[side], facts[members[0]].starts_spin) = (true, true);
    }
    if !region.layout.allows(Optimisations::REGISTER_PROMOTION) {
        return;
    }
    let carried = carried::choose(region, &all);
    for &id in members {
        if facts[id].carried.is_empty() {
            facts[id].carried.clone_from(&carried);
        }
    }
}

/// Works back through one node, or the members of a hammock, from the flags that are live after it.
fn find_live_flags(region: &Region, facts: &mut [Facts], members: &[NodeId], live_after: u8) {
    for &id in members.iter().rev() {
        let node = &region.nodes[id];
        let live_at = |target: Target| match target {
            Target::Node(to) if members[1..].contains(&to) => facts[to].live_in,
            _ => live_after,
        };
        let live_out = node.targets().into_iter().flatten().map(live_at).fold(0, |all, live| all | live);
        let (used, set) = node.instruction().map_or((0, 0), flags_used_and_set);
        (facts[id].live_in, facts[id].live_out) = (live_out & !set | used, live_out);
    }
}

fn successors(facts: &Facts) -> impl Iterator<Item = NodeId> {
    facts.targets.into_iter().filter_map(|target| if let Some(Target::Node(to)) = target { Some(to) } else { None })
}

fn count_predecessors(facts: &[Facts], from: impl Iterator<Item = NodeId>) -> Vec<u32> {
    let mut predecessors = vec![0; facts.len()];
    from.flat_map(|id| successors(&facts[id])).chain([0]).for_each(|to| predecessors[to] += 1);
    predecessors
}

fn post_order(facts: &[Facts]) -> Vec<NodeId> {
    let mut order = Vec::with_capacity(facts.len());
    let mut seen = vec![false; facts.len()];
    let mut path = vec![0];
    seen[0] = true;
    while let Some(&id) = path.last() {
        if let Some(to) = successors(&facts[id]).find(|&to| !seen[to]) {
            seen[to] = true;
            path.push(to);
        } else {
            order.extend(path.pop());
        }
    }
    order
}

fn max_cycles(Instruction { opcode, .. }: Instruction) -> i64 {
    let extra = match opcode.mode {
        Mode::Relative => 2,
        _ => i64::from(opcode.pays_for_crossing()),
    };
    i64::from(opcode.cycles()) + extra
}

fn flags_used_and_set(instruction: Instruction) -> (u8, u8) {
    use Operation::*;
    use live::{ALL, C, NZ, V};
    let operation = instruction.opcode.operation;
    let (used, set) = match operation {
        Adc | Sbc | Rra | Isc => (C, ALL),
        Rol | Ror | Rla => (C, NZ | C),
        Asl | Lsr | Cmp | Cpx | Cpy | Slo | Sre | Dcp | Anc | Alr | Sbx => (0, NZ | C),
        Lda | Ldx | Ldy | Lax | And | Ora | Eor | Inc | Dec | Inx | Iny | Dex | Dey => (0, NZ),
        Tax | Tay | Txa | Tya | Tsx | Pla | Plx | Ply => (0, NZ),
        // These change Z and keep N.
        Trb | Tsb => (NZ, NZ),
        Bit if instruction.opcode.mode == Mode::Immediate => (NZ, NZ),
        Bit => (0, NZ | V),
        Clc | Sec => (0, C),
        Clv => (0, V),
        Php => (ALL, 0),
        Plp | Rti => (0, ALL),
        _ => match operation.branch() {
            Some((Condition::Carry, _)) => (C, 0),
            Some((Condition::Overflow, _)) => (V, 0),
            Some(_) => (NZ, 0),
            None => (0, 0),
        },
    };
    // The interpreter may take an interrupt, which pushes every flag.
    (if instruction.may_exit() { ALL } else { used }, set)
}
