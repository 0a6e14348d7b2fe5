//! Finds short branches that follow the data, as in shift-and-add multiplying. The host would often mispredict them,
//! so it is quicker to run both sides and select the results.

use beeblift_6502::Operation;

use crate::region::{Instruction, NodeId, Region, Target};

const MAX_MEMBERS: usize = 8;

/// Rough costs, in host cycles.
mod cost {
    pub const MISPREDICTION: f32 = 16.0;
    pub const INSTRUCTION: f32 = 1.0;
    pub const STORE: f32 = 1.5;
    pub const MERGE: f32 = 2.5;
}

/// A branch and the instructions that it chooses between, up to where all ways meet again.
#[derive(Clone, Debug)]
pub struct Hammock {
    /// Each comes after all that lead to it. The first is the branch.
    pub members: Vec<NodeId>,
    pub end: NodeId,
}

/// The hammock that starts at a node, if there is one and it is worth having.
pub fn find(region: &Region, predecessors: &[u32], start: NodeId) -> Option<Hammock> {
    region.nodes[start].taken?;
    // The nodes that members lead to, with the ways and the chance of getting there.
    let mut ahead: Vec<(NodeId, u32, f32)> = Vec::new();
    let (mut members, mut gain): (Vec<NodeId>, f32) = (Vec::new(), 0.0);
    let mut id = start;
    let mut chance = 1.0;
    let mut cycles = 0;
    while members.len() < MAX_MEMBERS {
        let node = &region.nodes[id];
        let instruction = node.instruction().filter(can_be_conditional)?;
        members.push(id);
        cycles += super::max_cycles(instruction);
        let taken = node.chance_taken();
        gain += chance * taken.min(1.0 - taken) * cost::MISPREDICTION - (1.0 - chance) * cost::INSTRUCTION;
        gain -= if instruction.writes() { cost::STORE } else { 0.0 };
        for (target, share) in node.targets().into_iter().zip([1.0 - taken, taken]) {
            let Some(target) = target else { continue };
            let Target::Node(to) = target else { return None };
            match ahead.iter_mut().find(|(known, ..)| *known == to) {
                Some((_, ways, total)) => {
                    (*ways, *total, gain) = (*ways + 1, *total + chance * share, gain - cost::MERGE)
                }
                None => ahead.push((to, 1, chance * share)),
            }
        }
        if let [(end, ..)] = ahead[..] {
            return (gain > 0.0 && cycles <= super::MAX_UNCHECKED_CYCLES).then_some(Hammock { members, end });
        }
        let ready = ahead.iter().position(|&(to, ways, _)| ways == predecessors[to] && to != start)?;
        (id, _, chance) = ahead.remove(ready);
    }
    None
}

/// Whether an instruction can run when it should not, and have its results thrown away.
fn can_be_conditional(instruction: &Instruction) -> bool {
    use Operation::*;
    let changes_the_core = matches!(instruction.opcode.operation, Pha | Php | Phx | Phy | Pla | Plx | Ply | Txs | Sei);
    !(changes_the_core
        || instruction.is_reported
        || instruction.may_exit()
        || instruction.is_io()
        || instruction.opcode.mode.is_indirect_jump())
}
