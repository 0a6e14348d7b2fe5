//! Translates a region to Cranelift IR.
//!
//! Between two joins the code is a tree, down which a [`State`] of constants and lazy flags is passed. At a join the
//! registers and live flags become block parameters. S, V and I stay in the `Core`, and D is always clear.

mod control;
mod exits;
mod if_convert;
mod ir;
mod memory;
mod operations;
mod ports;
mod state;
pub mod stubs;
mod waiting;

use beeblift_6502::layout;
use cranelift_codegen::ir::{Block, Function, SigRef};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
pub use ir::CORE_BIAS;
use ir::{Ir, Pointer, Val, Width};
use state::{Carry, Nz, State};

use crate::Optimisations;
use crate::analyse::{Facts, analyse, live};
use crate::host::context::Stub;
use crate::region::{NodeId, Region, Target};

/// Writes the function for a region.
pub fn emit(region: &Region, isa: &dyn TargetIsa, function: &mut Function, scratch: &mut FunctionBuilderContext) {
    function.signature = stubs::region_signature();
    let mut ir = Ir::new(FunctionBuilder::new(function, scratch));
    let entry = ir.block(false);
    let [core, count, a, x, y, nz]: [Val; 6] = std::array::from_fn(|_| ir.parameter(entry));
    [a, x, y].into_iter().for_each(|register| ir.limit(register, 0xFF));
    ir.builder.switch_to_block(entry);
    let mut emitter = Emitter {
        region,
        facts: analyse(region),
        core,
        state: State::new([count, a, x, y], 0, Nz::Of(nz), Carry::Stored),
        id: 0,
        side_exit: None,
        followed: Val::Known(1),
        joins: vec![None; region.nodes.len()],
        passes: Vec::new(),
        work: Vec::new(),
        exit_block: ir.block(true),
        region_signature: ir.builder.import_signature(stubs::region_signature()),
        helper_signature: ir.builder.import_signature(stubs::helper_signature(isa)),
        ir,
    };
    emitter.check_countdown(0);
    emitter.go_to(Target::Node(0));
    while let Some((block, state, work)) = emitter.work.pop() {
        emitter.ir.builder.switch_to_block(block);
        emitter.state = state;
        match work {
            Work::Run(id) => emitter.run_from(id),
            Work::Leave { from, side } => {
                if let Some(id) = emitter.leave_node(from, side) {
                    emitter.run_from(id);
                }
            }
            Work::Exit(exit, pc) => emitter.exit(exit, pc),
        }
    }
    emitter.emit_exit_block();
    emitter.ir.builder.seal_all_blocks();
    emitter.ir.builder.finalize(isa.frontend_config());
}

/// What a block that is still empty will hold.
#[derive(Clone, Copy)]
enum Work {
    Run(NodeId),
    /// One way out of a node, indexed as [`Facts::targets`].
    Leave {
        from: NodeId,
        side: usize,
    },
    Exit(Stub, u16),
}

/// The block of a node that has several ways in.
#[derive(Clone, Copy)]
struct Join {
    block: Block,
    /// The cycles not yet subtracted from its countdown, chosen so that the first way in subtracts none.
    spent: i64,
}

struct Emitter<'a> {
    ir: Ir<'a>,
    region: &'a Region,
    facts: Vec<Facts>,
    core: Val,
    state: State,
    /// The node being emitted.
    id: NodeId,
    /// The block that leaves that node to the interpreter, once it needs one.
    side_exit: Option<Block>,
    /// Whether that node really runs: 1, except inside a hammock.
    followed: Val,
    joins: Vec<Option<Join>>,
    passes: Vec<waiting::Pass>,
    work: Vec<(Block, State, Work)>,
    /// The one block that goes to a stub, so that its epilogue is not repeated.
    exit_block: Block,
    region_signature: SigRef,
    helper_signature: SigRef,
}

impl Emitter<'_> {
    fn field(&self, offset: usize, index: impl Into<Val>) -> Pointer {
        Pointer::in_core(self.core, offset, index)
    }

    /// Something in the context.
    fn in_context(&mut self, offset: i32, index: Val) -> Pointer {
        Pointer { base: self.ir.code_memory(), index, offset: offset.into() }
    }

    fn load_field(&mut self, width: Width, offset: usize) -> Val {
        self.ir.load(width, self.field(offset, 0))
    }

    fn store_field(&mut self, width: Width, offset: usize, value: impl Into<Val>) {
        self.ir.store(width, self.field(offset, 0), value.into());
    }

    fn defer(&mut self, rare: bool, state: State, work: Work) -> Block {
        let block = self.ir.block(rare);
        self.work.push((block, state, work));
        block
    }

    /// Emits nodes until the block ends.
    fn run_from(&mut self, first: NodeId) {
        let mut next = Some(first);
        while let Some(id) = next {
            (self.id, self.side_exit) = (id, None);
            if self.facts[id].starts_spin {
                self.note_start_of_pass();
            }
            next = self.node().and_then(|side| self.leave_node(id, side));
        }
    }

    /// Takes one way out of a node. Returns the node that carries on in the same block, if one does.
    fn leave_node(&mut self, from: NodeId, side: usize) -> Option<NodeId> {
        self.id = from;
        let target = self.facts[from].targets[side]?;
        if target == Target::Computed {
            match self.state.destination {
                Some(to) => self.chain(to, None),
                None => self.take_patched_branch(),
            }
            return None;
        }
        if let (Target::Node(to), true) = (target, self.facts[from].checked[side]) {
            if self.facts[from].closes_spin[side] {
                self.skip_spin(to);
            } else if self.region.layout.allows(Optimisations::DELAYS) {
                self.skip_counted_delay(to);
            }
            self.check_countdown(to);
        }
        if !matches!(target, Target::Node(_)) && self.region.nodes[from].instruction().is_some_and(|it| it.is_io()) {
            self.check_countdown_has_not_ended();
        }
        match target {
            Target::Node(to) if self.facts[to].predecessors == 1 => return Some(to),
            _ => self.go_to(target),
        }
        None
    }

    /// Ends the block by passing control to a target that is known now.
    fn go_to(&mut self, target: Target) {
        match target {
            Target::Node(to) if self.facts[to].predecessors == 1 => self.run_from(to),
            Target::Node(to) => self.join(to),
            Target::Region { pc, place, .. } => self.chain(Val::Known(i64::from(pc)), place),
            Target::Interpreter(pc) => self.exit(Stub::Deoptimise, pc),
            Target::Computed => {}
        }
    }

    fn join(&mut self, to: NodeId) {
        let live = self.facts[to].live_in;
        let join = self.joins[to].unwrap_or_else(|| {
            let block = self.ir.block(false);
            let registers: [Val; 4] = std::array::from_fn(|_| self.ir.parameter(block));
            let [nz, carry] =
                [live::NZ, live::C].map(|flag| if live & flag != 0 { self.ir.parameter(block) } else { Val::Known(0) });
            let mut state = State::new(registers, self.state.spent, Nz::Of(nz), Carry::Of(carry));
            state.bytes = self.facts[to].carried.iter().map(|&place| (place, self.ir.parameter(block))).collect();
            let bytes = registers[1..].iter().chain(state.bytes.iter().map(|(_, byte)| byte));
            bytes.for_each(|&byte| self.ir.limit(byte, 0xFF));
            self.ir.limit(carry, 1);
            self.work.push((block, state, Work::Run(to)));
            Join { block, spent: self.state.spent }
        });
        self.joins[to] = Some(join);
        let count = self.ir.sub(self.state.count, self.state.spent - join.spent);
        let mut arguments = vec![count, self.state.a, self.state.x, self.state.y];
        if live & live::NZ != 0 {
            arguments.push(self.state.nz.value(&mut self.ir));
        }
        if live & live::C != 0 {
            arguments.push(self.carry());
        }
        for place in self.facts[to].carried.clone() {
            let byte = self.state.recall(place);
            arguments.push(byte.unwrap_or_else(|| self.load_field(Width::Byte, layout::BYTES + place)));
        }
        self.ir.jump(join.block, &arguments);
    }

    /// Subtracts constant cycles from the countdown, leaving `spent` of them.
    fn settle(&mut self, spent: i64) -> Val {
        self.state.count = self.ir.sub(self.state.count, self.state.spent - spent);
        self.state.spent = spent;
        self.state.count
    }

    /// The carry as 0 or 1.
    fn carry(&mut self) -> Val {
        match self.state.carry {
            Carry::Stored => {
                // Anyone can write this field, and the carry can become part of an index.
                let stored = self.load_field(Width::Byte, layout::CARRY);
                self.ir.and(stored, 1)
            }
            Carry::Of(value) => value,
            Carry::AtLeast(..) => {
                let test = self.carry_test();
                self.ir.truth(test)
            }
            Carry::Lowest(value) => self.ir.and(value, 1),
            Carry::Highest(value, bit) => self.ir.shift_right(value, bit),
        }
    }

    fn carry_test(&mut self) -> ir::Test {
        use cranelift_codegen::ir::condcodes::IntCC;
        match self.state.carry {
            Carry::AtLeast(left, right) => ir::Test::Compare(IntCC::UnsignedGreaterThanOrEqual, left, right),
            Carry::Highest(value, bit) => ir::Test::Bits(value, 1 << bit, true),
            Carry::Of(value) | Carry::Lowest(value) => ir::Test::Bits(value, 1, true),
            Carry::Stored => ir::Test::Bits(self.load_field(Width::Byte, layout::CARRY), 1, true),
        }
    }
}
