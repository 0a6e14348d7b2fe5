//! The calling conventions, and the small functions that join regions to Rust where there is no baseline tier.

use beeblift_6502::layout;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, Signature, Value};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::ir::{Ir, Pointer, Val, Width};
use crate::host::Exit;

/// What travels in a region's arguments, after the address of the `Core`.
const REGISTERS: [(Width, usize); 5] = [
    (Width::Native64, layout::REMAINING),
    (Width::Byte, layout::A),
    (Width::Byte, layout::X),
    (Width::Byte, layout::Y),
    (Width::Signed32, layout::NZ),
];

fn signature(convention: CallConv, arguments: usize) -> Signature {
    Signature { params: vec![AbiParam::new(I64); arguments], returns: vec![AbiParam::new(I64)], call_conv: convention }
}

/// Six arguments travel in host registers on every 64-bit host. The result is an [`Exit::code`].
pub(super) fn region_signature() -> Signature {
    signature(CallConv::Tail, 1 + REGISTERS.len())
}

/// That of the functions in `host::helpers`.
pub(super) fn helper_signature(isa: &dyn TargetIsa) -> Signature {
    signature(isa.default_call_conv(), 4)
}

/// In the order of [`crate::host::context::Stub`].
pub fn all(isa: &dyn TargetIsa) -> Vec<Function> {
    let exits = [Exit::Miss, Exit::Resume, Exit::Interpret, Exit::Interpret];
    exits.into_iter().map(|exit| leave(isa, exit)).chain([enter(isa)]).collect()
}

/// Writes a function of one block.
fn stub(isa: &dyn TargetIsa, signature: Signature, body: impl FnOnce(&mut Ir<'_>, &[Val]) -> Val) -> Function {
    let mut function = Function::new();
    let mut scratch = FunctionBuilderContext::new();
    let count = signature.params.len();
    function.signature = signature;
    let mut ir = Ir::new(FunctionBuilder::new(&mut function, &mut scratch));
    let block = ir.block(false);
    let arguments: Vec<Val> = (0..count).map(|_| ir.parameter(block)).collect();
    ir.builder.switch_to_block(block);
    let result = body(&mut ir, &arguments);
    let result = ir.value(result);
    ir.builder.ins().return_(&[result]);
    ir.builder.seal_all_blocks();
    ir.builder.finalize(isa.frontend_config());
    function
}

/// Puts the registers back in the `Core` and returns. The caller has stored the program counter.
fn leave(isa: &dyn TargetIsa, exit: Exit) -> Function {
    stub(isa, region_signature(), |ir, arguments| {
        for ((width, offset), &value) in REGISTERS.into_iter().zip(&arguments[1..]) {
            ir.store(width, Pointer::in_core(arguments[0], offset, 0), value);
        }
        let pc = ir.load(Width::Native16, Pointer::in_core(arguments[0], layout::PC, 0));
        ir.or(pc, exit.code(0))
    })
}

/// Called from Rust with a `Core`, a region and code memory: loads the registers and calls the region.
fn enter(isa: &dyn TargetIsa) -> Function {
    stub(isa, signature(isa.default_call_conv(), 3), |ir, arguments| {
        let mut values: Vec<Value> = vec![ir.value(arguments[0])];
        for (width, offset) in REGISTERS {
            let value = ir.load(width, Pointer::in_core(arguments[0], offset, 0));
            values.push(ir.value(value));
        }
        let [region, base] = [arguments[1], arguments[2]].map(|argument| ir.value(argument));
        let signature = ir.builder.import_signature(region_signature());
        // Rust expects the pinned register to be kept, and Cranelift does not save it.
        let callers = ir.builder.ins().get_pinned_reg(I64);
        ir.builder.ins().set_pinned_reg(base);
        let call = ir.builder.ins().call_indirect(signature, region, &values);
        ir.builder.ins().set_pinned_reg(callers);
        Val::Run(ir.builder.inst_results(call)[0])
    })
}
