//! Chooses bytes of memory that stay in host registers round a loop. They are still stored, but a host takes about
//! seven cycles to load what it has just stored, and a counter or pointer would wait for that on every pass.

use beeblift_6502::{Access, Mode, Place};

use crate::region::{Instruction, NodeId, Reach, Region};

const MAX_CARRIED: usize = 3;

/// The constant places that a loop both reads and writes, if they are few.
pub fn choose(region: &Region, members: &[NodeId]) -> Vec<Place> {
    let instructions = || members.iter().filter_map(|&id| region.nodes[id].instruction());
    if instructions().any(|instruction| instruction.is_io() || instruction.is_reported) {
        return Vec::new();
    }
    let mut carried: Vec<Place> = Vec::new();
    for place in instructions().filter(Instruction::writes).filter_map(constant_place) {
        if !carried.contains(&place) && read_first(instructions(), place) {
            carried.push(place);
        }
    }
    // A loop with more has other work to do while it waits, and needs its registers.
    if carried.len() <= MAX_CARRIED { carried } else { Vec::new() }
}

fn constant_place(instruction: Instruction) -> Option<Place> {
    let (low, high) = instruction.span();
    let has_operand = instruction.opcode.access() != Access::None && instruction.opcode.mode != Mode::Immediate;
    (has_operand && low == high && instruction.reach == Reach::Fixed(0)).then_some(low)
}

/// Whether the first use of a place is to read it, as data or as part of a pointer.
fn read_first(mut instructions: impl Iterator<Item = Instruction>, place: Place) -> bool {
    let reads = |instruction: Instruction| match (instruction.opcode.mode, instruction.word().map(usize::from)) {
        (Mode::IndirectY | Mode::ZeroPageIndirect, Some(pointer)) => {
            (pointer..=pointer + 1).contains(&place).then_some(true)
        }
        _ => (constant_place(instruction) == Some(place)).then(|| instruction.opcode.access() != Access::Write),
    };
    instructions.find_map(reads).unwrap_or(false)
}
