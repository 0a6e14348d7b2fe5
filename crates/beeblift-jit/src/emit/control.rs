//! Branches, jumps, calls and returns.

use std::ops::Range;

use beeblift_6502::{Condition, Mode, Operation, Transfer};
use cranelift_codegen::ir::condcodes::IntCC;

use super::ir::Val::Known;
use super::ir::{Test, Val, Width};
use super::memory::Sum;
use super::operations::STACK;
use super::state::{Carry, State};
use super::{Emitter, Work};
use crate::discover::displace;
use crate::host::context::Helper;
use crate::host::transfer_argument;
use crate::region::{Instruction, NodeId, Reach, Step, Target};

const UNLIKELY: f32 = 0.3;
const DETOUR_NODES: usize = 8;

impl Emitter<'_> {
    /// Emits the current node. Returns the way out that carries on in the same block, if the block has not ended.
    pub(super) fn node(&mut self) -> Option<usize> {
        if let Some(hammock) = self.facts[self.id].hammock.clone() {
            self.if_convert(&hammock);
            return Some(0);
        }
        match self.branch_sides() {
            Some((taken, states)) => self.fork(taken, states),
            None => self.single_node(),
        }
    }

    /// Emits a node that has one way out.
    pub(super) fn single_node(&mut self) -> Option<usize> {
        let node = self.region.nodes[self.id];
        let instruction = node.instruction()?;
        let to = match instruction.opcode.operation {
            Operation::Jmp => self.jump_address(instruction),
            Operation::Jsr => self.call(instruction),
            Operation::Rts => self.return_from_call(),
            Operation::Rti => self.return_from_interrupt(),
            Operation::Bra => {
                self.state.spent += self.cycles_if_taken(instruction);
                return Some(0);
            }
            _ => {
                self.operate(instruction);
                return Some(0);
            }
        };
        self.state.spent += i64::from(instruction.opcode.cycles());
        self.report(instruction, to);
        if node.next != Some(Target::Computed) {
            return Some(0);
        }
        let Some(usual) = self.address_of(node.taken) else {
            self.chain(to, None);
            return None;
        };
        let elsewhere = State { destination: Some(to), ..self.state.clone() };
        self.fork(Test::Compare(IntCC::Equal, to, Known(i64::from(usual))), [elsewhere, self.state.clone()])
    }

    /// Tells of a transfer whose cycles have been spent, if anyone wants to know.
    pub(super) fn report(&mut self, instruction: Instruction, to: Val) {
        if let Some(transfer) = Transfer::of(instruction.opcode.operation).filter(|_| instruction.is_reported) {
            let argument = self.ir.add(to, transfer_argument(transfer, self.region.nodes[self.id].pc));
            self.call_helper(Helper::Transfer.offset(), argument);
        }
    }

    fn address_of(&self, target: Option<Target>) -> Option<u16> {
        match target? {
            Target::Node(to) => Some(self.region.nodes[to].pc),
            Target::Region { pc, .. } | Target::Interpreter(pc) => Some(pc),
            Target::Computed => None,
        }
    }

    fn fork(&mut self, taken: Test, states: [State; 2]) -> Option<usize> {
        let [not_taken_state, taken_state] = states;
        if let Some(taken) = taken.known() {
            self.state = if taken { taken_state } else { not_taken_state };
            return Some(usize::from(taken));
        }
        let from = self.id;
        let chance = self.region.nodes[from].chance_taken();
        let [no, yes] = [(0, not_taken_state, 1.0 - chance), (1, taken_state, chance)].map(|(side, state, chance)| {
            let rare = match self.facts[from].targets[side] {
                Some(Target::Node(to)) => chance < UNLIKELY && self.soon_joins(to),
                Some(Target::Region { rare, .. }) => rare,
                target => matches!(target, Some(Target::Interpreter(_))),
            };
            self.defer(rare, state, Work::Leave { from, side })
        });
        if chance > 0.5 {
            self.ir.branch(taken, yes, no)
        } else {
            self.ir.branch(taken.is(false), no, yes)
        }
        None
    }

    /// Whether a side of a branch is a short detour, which is best kept out of the line of the other.
    fn soon_joins(&self, first: NodeId) -> bool {
        let after = |&id: &NodeId| {
            if let [Some(Target::Node(next)), None] = self.facts[id].targets { Some(next) } else { None }
        };
        std::iter::successors(Some(first), after).take(DETOUR_NODES).any(|id| self.facts[id].predecessors > 1)
    }

    /// For a node that has two ways out: when the second is taken, and the state on each.
    pub(super) fn branch_sides(&mut self) -> Option<(Test, [State; 2])> {
        let node = self.region.nodes[self.id];
        let instruction = match node.step {
            Step::Run(instruction) => instruction,
            Step::OpcodeIs(code) => {
                let found = self.load_byte(node.place);
                let test = Test::Compare(IntCC::Equal, found, Known(i64::from(code)));
                return Some((test, [self.state.clone(), self.state.clone()]));
            }
        };
        let (condition, wanted) = instruction.opcode.operation.branch()?;
        let set = match condition {
            Condition::Zero => self.state.nz.zero(&mut self.ir),
            Condition::Negative => self.state.nz.negative(&mut self.ir),
            Condition::Carry => self.carry_test(),
            Condition::Overflow => self.overflow_test(),
        };
        let states = [false, true].map(|taken| {
            let mut state = self.state.clone();
            state.spent += if taken { self.cycles_if_taken(instruction) } else { 2 };
            if condition == Condition::Carry {
                state.carry = Carry::Of(Known(i64::from(taken == wanted)));
            }
            state
        });
        Some((set.is(wanted), states))
    }

    /// For a displacement that the program changes, it leaves out the cycle for crossing a page.
    fn cycles_if_taken(&self, branch: Instruction) -> i64 {
        let after = self.region.nodes[self.id].pc + 2;
        3 + i64::from(branch.word().is_some_and(|by| displace(after, by) >> 8 != after >> 8))
    }

    /// Takes a branch whose displacement the program changes.
    pub(super) fn take_patched_branch(&mut self) {
        let node = self.region.nodes[self.id];
        let after = i64::from(node.pc) + 2;
        let displacement = self.load_byte(node.place + 1);
        let biased = self.ir.xor(displacement, 0x80);
        let to = self.ir.add(biased, after - 0x80);
        let to = self.ir.and(to, 0xFFFF);
        let changed = self.ir.xor(to, after);
        let crossed = self.ir.truth(Test::Bits(changed, 0xFF00, true));
        self.state.count = self.ir.sub(self.state.count, crossed);
        self.chain(to, None);
    }

    fn jump_address(&mut self, instruction: Instruction) -> Val {
        let (low, high) = match (instruction.opcode.mode, instruction.word(), instruction.reach) {
            (mode, Some(pointer), Reach::Fixed(offset)) if mode.is_indirect_jump() && instruction.opcode.is_cmos() => {
                let index = if mode == Mode::Indirect { Known(0) } else { self.state.x };
                let offset = usize::from(pointer) + offset;
                (self.load_at(Sum { index, offset }), self.load_at(Sum { index, offset: offset + 1 }))
            }
            (Mode::Indirect, Some(pointer), Reach::Fixed(offset)) => {
                let second = pointer & 0xFF00 | pointer.wrapping_add(1) & 0x00FF;
                (self.load_byte(usize::from(pointer) + offset), self.load_byte(usize::from(second) + offset))
            }
            (Mode::Indirect, ..) => {
                let first = self.locate_pointer(instruction);
                (self.load_at(first), self.load_at(Sum { offset: first.offset + 1, ..first }))
            }
            _ => (self.operand_byte(instruction, 0), self.operand_byte(instruction, 1)),
        };
        self.ir.word(low, high)
    }

    /// Return addresses move as one word. The interpreter takes the rare ones that wrap round the stack.
    fn call(&mut self, instruction: Instruction) -> Val {
        let s = self.stack_pointer();
        self.interpret_if(Test::Compare(IntCC::SignedLessThan, s, Known(2)));
        // In the stack page, JSR can overwrite its own operand between fetching the two bytes.
        let low = self.operand_byte(instruction, 0);
        let at = self.ir.sub(s, 1);
        let s = self.ir.sub(s, 2);
        self.store_on_stack(Width::Word, at, Known(i64::from(self.region.nodes[self.id].pc) + 2));
        self.set_stack_pointer(s);
        let high = self.operand_byte(instruction, 1);
        self.ir.word(low, high)
    }

    /// The stack pointer, if this many bytes can be pulled without wrapping.
    fn stack_holding(&mut self, bytes: i64) -> Val {
        let s = self.stack_pointer();
        self.interpret_if(Test::Compare(IntCC::SignedGreaterThan, s, Known(0xFF - bytes)));
        s
    }

    fn return_from_call(&mut self) -> Val {
        let s = self.stack_holding(2);
        let pulled = self.ir.load(Width::Word, self.field(STACK + 1, s));
        if let Some(pc) = self.address_of(self.region.nodes[self.id].next) {
            self.complain_if(Test::Compare(IntCC::NotEqual, pulled, Known(i64::from(pc.wrapping_sub(1)))));
        } else {
            // RTS makes a dummy read of the address that it pulled.
            let Range { start, end } = self.region.layout.io;
            let beyond = self.ir.sub(pulled, i64::from(start));
            self.interpret_if(Test::Compare(IntCC::UnsignedLessThan, beyond, Known(i64::from(end - start))));
        }
        let s = self.ir.add(s, 2);
        self.set_stack_pointer(s);
        // &10000 is in the page map, as I/O.
        self.ir.add(pulled, 1)
    }

    fn return_from_interrupt(&mut self) -> Val {
        let s = self.stack_holding(3);
        let [status, low, high] = [1, 2, 3].map(|depth| self.ir.load(Width::Byte, self.field(STACK + depth, s)));
        self.set_status(status);
        let s = self.ir.add(s, 3);
        self.set_stack_pointer(s);
        self.ir.word(low, high)
    }
}
