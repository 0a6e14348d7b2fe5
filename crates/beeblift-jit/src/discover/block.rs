//! Gathers a straight run of instructions for the baseline tier.

use beeblift_6502::{Mode, Operation};

use super::{Decoder, displace, is_patched, mark_constant_stores};
use crate::profile::{Location, MISS_HEAT, Marks, Profile};
use crate::region::Instruction;
use crate::source::Source;

/// A change to one byte loses a whole block.
const MAX_ITEMS: usize = 64;

/// Instructions in order of address. Control can enter at any of them.
pub struct Block {
    pub items: Vec<Item>,
    pub sources: Vec<Source>,
}

/// One instruction. Where the program changes an opcode, there is an item for each that has run.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub at: Location,
    pub length: u8,
    /// `None` if it is left to the interpreter.
    pub instruction: Option<Instruction>,
    pub tested_opcode: Option<u8>,
    /// Whether it counts arrivals.
    pub counts: bool,
    pub announces: bool,
    pub is_usually_taken: bool,
}

impl Item {
    pub fn next_pc(&self) -> u16 {
        self.at.pc.wrapping_add(self.length.into())
    }

    /// Where a branch, a jump or a call is known to lead.
    pub fn target(&self) -> Option<u16> {
        let instruction = self.instruction?;
        match (instruction.opcode.operation, instruction.opcode.mode) {
            (_, Mode::Relative) => Some(displace(self.next_pc(), instruction.word()?)),
            (Operation::Jmp | Operation::Jsr, Mode::Absolute) => instruction.word(),
            _ => None,
        }
    }
}

/// The block that starts at `entry`, unless no code can. With `counts`, it will report where it is hot.
pub fn find_block(decoder: &Decoder<'_>, profile: &mut Profile, entry: Location, counts: bool) -> Option<Block> {
    loop {
        let mut block = Block { items: Vec::with_capacity(MAX_ITEMS), sources: Vec::with_capacity(MAX_ITEMS) };
        let mut pc = entry.pc;
        while let Some(place) = decoder.code_place(pc)
            && block.items.len() < MAX_ITEMS
            && (pc == entry.pc || !profile.has(place, Marks::BASELINE | Marks::IDLE))
            && let Some(next) = add_instruction(&mut block, decoder, profile, Location { pc, place }, counts)
        {
            pc = next;
        }
        for target in block.items.iter().filter_map(Item::target).collect::<Vec<u16>>() {
            if let Some(item) = block.items.iter_mut().find(|item| item.at.pc == target) {
                item.counts = counts;
            }
        }
        let instructions = block.items.iter().filter_map(|item| item.instruction);
        if mark_constant_stores(decoder.memory, profile, instructions, &block.sources) {
            return (!block.items.is_empty()).then_some(block);
        }
    }
}

/// Returns the address of the next instruction, if that belongs in the block too.
fn add_instruction(
    block: &mut Block,
    decoder: &Decoder<'_>,
    profile: &mut Profile,
    at: Location,
    counts: bool,
) -> Option<u16> {
    use Operation::*;
    let code = decoder.memory.bytes()[at.place];
    let patched = is_patched(profile, at.place);
    if patched {
        profile.add_variant(at.place, code);
    }
    let first = block.items.len();
    let site = &profile.sites[at.place];
    let previous = block.items.last().and_then(|item| item.instruction);
    let falls_in = previous.is_some_and(|previous| previous.opcode.operation != Jsr);
    let is_after_branch = previous.is_some_and(|previous| previous.opcode.mode == Mode::Relative);
    // One return from an interrupt makes no entry.
    let is_jumped_to = !falls_in || profile.has(at.place, Marks::TARGET) || site.heat > MISS_HEAT && !is_after_branch;
    let others = if patched { profile.variants(at.place) } else { &[] }.iter().filter(|&&other| other != code);
    for &code in others.chain([&code]) {
        let instruction = decoder.decode(profile, at, code);
        let opcode = decoder.opcode(code);
        block.items.push(Item {
            at,
            length: opcode.mode.length() as u8,
            instruction,
            tested_opcode: patched.then_some(code),
            counts: counts && block.items.len() == first && is_jumped_to,
            announces: profile.has(at.place, Marks::ANNOUNCES) && !opcode.pays_for_crossing(),
            is_usually_taken: site.outcomes[1] >= site.outcomes[0] / 4,
        });
        block.sources.push(Source::new(at, code, !patched, instruction));
    }
    let opcode = decoder.opcode(code);
    let next = at.pc.wrapping_add(opcode.mode.length());
    let goes_on = match opcode.operation {
        Brk | Jam | Jmp | Rts | Rti | Bra => false,
        Jsr => decoder.place(next).is_some_and(|place| profile.sites[place].heat > 0),
        _ => opcode.mode != Mode::Relative || site.outcomes[0] > 0,
    };
    goes_on.then_some(next)
}
