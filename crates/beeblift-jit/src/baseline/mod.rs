//! The first compiled tier, for x86-64: a template of host code for each instruction.
//!
//! It takes a small fraction of Cranelift's time, so nearly all code that runs more than a few times is worth it. It
//! checks the countdown after every instruction and can be entered before any, so it also runs the last instructions
//! before an interrupt and the first after one. It counts arrivals and branches for the regions that follow.
//!
//! | Register | Holds |
//! | --- | --- |
//! | `rdi`, `rsi`, `edx`, `ecx`, `r8d`, `r9d` | The `Core`, the countdown, A, X, Y and N and Z, as for a region |
//! | `r15`, `r14`, `r13` | Code memory, the table that jumps go through, and the sites |
//! | `rbx`, `rbp`, `r12` | The operand's address and places, across calls |
//! | `rax`, `r10`, `r11` | Scratch. An operand's value is in `r10d`. |

/// Assembles, with names for the registers that always hold the same thing.
macro_rules! x64 {
    ($code:expr $(; $($line:tt)*)?) => {
        dynasmrt::dynasm!($code
            ; .arch x64
            ; .alias core, rdi
            ; .alias count, rsi
            ; .alias a, edx
            ; .alias x, ecx
            ; .alias y, r8d
            ; .alias nz, r9d
            ; .alias base, r15
            ; .alias table, r14
            ; .alias sites, r13
            $(; $($line)*)?
        )
    };
}

mod control;
mod memory;
mod operations;
mod stubs;

use std::mem::offset_of;

use beeblift_6502::{Operation, Place, layout};
use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};
pub use stubs::stubs;

use crate::JitError;
use crate::discover::{Block, Decoder, Item};
use crate::emit::CORE_BIAS;
use crate::host::Exit;
use crate::host::context::Stub;
use crate::profile::Site;
use crate::region::Layout;

/// The numbers of the host's registers.
const RAX: u8 = 0;
const X: u8 = 1;
const A: u8 = 2;
const RBX: u8 = 3;
const RBP: u8 = 5;
const Y: u8 = 8;
const VALUE: u8 = 10;
const R11: u8 = 11;
const R12: u8 = 12;

/// The displacement of something in the `Core`.
const fn field(offset: usize) -> i32 {
    offset as i32 - CORE_BIAS as i32
}

const fn short(displacement: i32) -> i8 {
    assert!(displacement as i8 as i32 == displacement);
    displacement as i8
}

const PC: i8 = short(field(layout::PC));
const S: i8 = short(field(layout::S));
const CARRY: i8 = short(field(layout::CARRY));
const CARRIES: i8 = short(field(layout::CARRIES));
const DECIMAL: i8 = short(field(layout::DECIMAL));
const INTERRUPT_DISABLE: i8 = short(field(layout::INTERRUPT_DISABLE));

fn site(place: Place, field: usize) -> i32 {
    (place * size_of::<Site>() + field) as i32
}

/// The host code of a block.
pub struct Compiled {
    pub bytes: Vec<u8>,
    /// For each item, its offset with and without its counter.
    pub offsets: Vec<[u32; 2]>,
}

/// Code that is rarely run, and so comes after the block.
enum Cold {
    Exit(Exit, u16),
    /// A branch of this item that is taken.
    Taken(Item),
    Decimal {
        operation: Operation,
        back: DynamicLabel,
    },
    Announce {
        item: Item,
        cell: memory::Cell,
        mask: u8,
        interpret: DynamicLabel,
        back: DynamicLabel,
    },
}

pub struct Assembler {
    code: VecAssembler<X64Relocation>,
    cold: Vec<(DynamicLabel, Cold)>,
}

struct Emitter<'a> {
    code: &'a mut VecAssembler<X64Relocation>,
    cold: &'a mut Vec<(DynamicLabel, Cold)>,
    decoder: &'a Decoder<'a>,
    layout: &'a Layout,
    item: Item,
    /// Leaves that item to the interpreter, once it needs to.
    side_exit: Option<DynamicLabel>,
    /// Returns, with the program counter stored.
    leave: DynamicLabel,
}

impl Assembler {
    pub fn new() -> Self {
        Self { code: VecAssembler::new(0), cold: Vec::new() }
    }

    pub fn compile(&mut self, block: &Block, decoder: &Decoder<'_>, layout: &Layout) -> Result<Compiled, JitError> {
        let leave = self.code.new_dynamic_label();
        let (code, cold) = (&mut self.code, &mut self.cold);
        let mut emitter = Emitter { code, cold, decoder, layout, item: block.items[0], side_exit: None, leave };
        let mut offsets = Vec::with_capacity(block.items.len());
        for (index, &item) in block.items.iter().enumerate() {
            offsets.push(emitter.emit_item(item, block.items.get(index + 1)));
        }
        while let Some((label, cold)) = emitter.cold.pop() {
            emitter.emit_cold(label, cold);
        }
        x64!(self.code; =>leave; jmp base);
        let bytes = self.code.take().map_err(|error| JitError::Compiler(error.to_string()))?;
        Ok(Compiled { bytes, offsets })
    }
}

impl Emitter<'_> {
    fn emit_item(&mut self, item: Item, next: Option<&Item>) -> [u32; 2] {
        (self.item, self.side_exit) = (item, None);
        let counted = self.code.offset().0 as u32;
        if item.counts {
            let hot = self.defer(Cold::Exit(Exit::Hot, item.at.pc));
            x64!(self.code; sub DWORD [sites + site(item.at.place, offset_of!(Site, budget))], 1; jb =>hot);
        }
        let offsets = [counted, self.code.offset().0 as u32];
        let has_variant = next.is_some_and(|next| next.at == item.at);
        let other_opcode = item.tested_opcode.map(|code| {
            let other = if has_variant { self.code.new_dynamic_label() } else { self.interpret() };
            x64!(self.code; cmp BYTE [core + field(layout::BYTES + item.at.place)], code as i8; jne =>other);
            other
        });
        match item.instruction {
            None => self.exit(Exit::Interpret, item.at.pc),
            Some(instruction) => {
                if self.instruction(instruction) && next.is_none_or(|next| next.at.pc != item.next_pc()) {
                    self.jump_to(item.next_pc(), 0, None);
                }
            }
        }
        if let Some(label) = other_opcode.filter(|_| has_variant) {
            x64!(self.code; =>label);
        }
        offsets
    }

    fn emit_cold(&mut self, label: DynamicLabel, cold: Cold) {
        x64!(self.code; =>label);
        match cold {
            Cold::Exit(exit, pc) => self.exit(exit, pc),
            Cold::Taken(item) => {
                self.item = item;
                self.take_branch();
            }
            Cold::Decimal { operation, back } => self.add_in_decimal(operation, back),
            Cold::Announce { item, cell, mask, interpret, back } => self.announce(item, cell, mask, interpret, back),
        }
    }

    fn defer(&mut self, cold: Cold) -> DynamicLabel {
        let label = self.code.new_dynamic_label();
        self.cold.push((label, cold));
        label
    }

    fn exit(&mut self, exit: Exit, pc: u16) {
        x64!(self.code; mov eax, exit.code(pc) as i32; jmp QWORD [BYTE base + short(Stub::Return.offset())]);
    }

    /// Where to go to leave the current instruction to the interpreter. It must have changed nothing yet.
    fn interpret(&mut self) -> DynamicLabel {
        let label = self.side_exit.unwrap_or_else(|| self.defer(Cold::Exit(Exit::Interpret, self.item.at.pc)));
        *self.side_exit.insert(label)
    }

    /// Spends the last cycles of an instruction, and returns to Rust if that ends the countdown.
    fn finish(&mut self, cycles: u8) {
        let deadline = self.defer(Cold::Exit(Exit::Resume, self.item.next_pc()));
        x64!(self.code; sub count, BYTE cycles as i8; jle =>deadline);
    }

    /// For an instruction that polls in its own way: leaves it to the interpreter if it could end the countdown.
    fn must_fit(&mut self, cycles: u8) {
        let interpret = self.interpret();
        x64!(self.code; cmp count, cycles.into(); jle =>interpret);
    }

    /// Calls the helper whose address is at this offset, with `rax`. Any byte that it gives is left in `r10d`.
    fn call(&mut self, helper: i32) {
        x64!(self.code; mov r11, [base + helper]; call QWORD [BYTE base + short(Stub::Call.offset())]);
    }
}
