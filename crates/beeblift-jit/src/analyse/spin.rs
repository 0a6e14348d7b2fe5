//! Finds loops that never read what they write, such as `LDA flag : BEQ`. One that comes round with the registers as
//! they were will do the same until an interrupt.

use beeblift_6502::{Access, Mode, Operation, STACK_PAGE};

use crate::region::{Instruction, Node, NodeId, Reach, Region};

/// The lowest and highest of some addresses.
type Span = (usize, usize);

/// Whether the loop that these nodes make is of that kind.
pub fn is_spin(region: &Region, members: &[NodeId]) -> bool {
    let nodes = || members.iter().map(|&id| &region.nodes[id]);
    let is_read = |(low, high): Span| nodes().flat_map(reads).any(|read| read.0 <= high && low <= read.1);
    let is_guessed_return = |node: &Node| {
        node.taken.is_some() && node.instruction().is_some_and(|it| it.opcode.operation == Operation::Rts)
    };
    if nodes().any(is_guessed_return)
        || !nodes().filter_map(Node::instruction).all(can_spin)
        || nodes().filter_map(writes).any(is_read)
    {
        return false;
    }
    // Without a load, arithmetic goes on from its last result, and the test on each pass would be wasted.
    let operations = || nodes().filter_map(Node::instruction).map(|it| it.opcode.operation);
    use Operation::*;
    operations().any(|it| matches!(it, Lda | Txa | Tya))
        || !operations().any(|it| matches!(it, Adc | Sbc | Asl | Lsr | Rol | Ror | Inc | Dec))
}

fn can_spin(instruction: Instruction) -> bool {
    use Operation::*;
    let steps = matches!(instruction.opcode.operation, Inx | Iny | Dex | Dey);
    // A JSR or RTS on the way round belongs to an inlined call, so they pair up.
    let moves_stack = matches!(instruction.opcode.operation, Pha | Php | Phx | Phy | Pla | Plp | Plx | Ply | Txs | Rti);
    // Nor may a store go where a return address could be.
    let (low, high) = instruction.span();
    let writes_anywhere = instruction.writes()
        && (low != high || low >> 8 == usize::from(STACK_PAGE) >> 8 || !matches!(instruction.reach, Reach::Fixed(_)));
    !(steps
        || instruction.is_reported
        || moves_stack
        || writes_anywhere
        || instruction.is_io()
        || instruction.opcode.mode.is_indirect_jump())
}

/// The instruction itself, and its operand, or anything if that is behind a pointer.
fn reads(node: &Node) -> impl Iterator<Item = Span> {
    let operand = node.instruction().and_then(|it| match (it.opcode.access(), it.opcode.mode) {
        (Access::None | Access::Write, _) | (_, Mode::Immediate) => None,
        _ => Some(if let Reach::Fixed(_) = it.reach { it.span() } else { (0, usize::MAX) }),
    });
    [(usize::from(node.pc), usize::from(node.pc) + 2)].into_iter().chain(operand)
}

fn writes(node: &Node) -> Option<Span> {
    let instruction = node.instruction()?;
    if instruction.opcode.operation == Operation::Jsr {
        return Some((usize::from(STACK_PAGE), usize::from(STACK_PAGE) + 0xFF));
    }
    instruction.writes().then(|| instruction.span())
}
