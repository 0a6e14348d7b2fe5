//! The calling conventions, and the two small functions that join compiled code to Rust.

use beeblift_6502::layout;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, Signature};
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

/// That of [`crate::host::PortHandler`].
pub(super) fn port_signature(isa: &dyn TargetIsa) -> Signature {
    signature(isa.default_call_conv(), 4)
}

pub(super) fn store_registers(ir: &mut Ir<'_>, core: Val, values: [Val; 5]) {
    for ((width, offset), value) in REGISTERS.into_iter().zip(values) {
        ir.store(width, Pointer::in_core(core, offset, 0), value);
    }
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

/// Stands in for every region that does not exist. The caller has stored the program counter.
pub fn miss(isa: &dyn TargetIsa) -> Function {
    stub(isa, region_signature(), |ir, arguments| {
        store_registers(ir, arguments[0], std::array::from_fn(|index| arguments[index + 1]));
        let pc = ir.load(Width::Native16, Pointer::in_core(arguments[0], layout::PC, 0));
        ir.or(pc, Exit::Miss.code(0))
    })
}

/// Called from Rust with a `Core` and a region: loads the registers and calls the region.
pub fn trampoline(isa: &dyn TargetIsa) -> Function {
    stub(isa, signature(isa.default_call_conv(), 2), |ir, arguments| {
        let mut values = vec![ir.value(arguments[0])];
        for (width, offset) in REGISTERS {
            let value = ir.load(width, Pointer::in_core(arguments[0], offset, 0));
            values.push(ir.value(value));
        }
        let region = ir.value(arguments[1]);
        let signature = ir.builder.import_signature(region_signature());
        let call = ir.builder.ins().call_indirect(signature, region, &values);
        Val::Run(ir.builder.inst_results(call)[0])
    })
}
