//! Accesses to I/O, and other calls to Rust.

use beeblift_6502::{Access, Port, Term, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};

use super::Emitter;
use super::ir::Val::{Known, Run};
use super::ir::{Pointer, Test, Val, Width};
use crate::host::context::{DEVICES, Helper, port_handler};
use crate::region::Instruction;
use crate::shortcuts::InlinePort;

/// The longest that a stretched access takes.
const MAX_ACCESS_CYCLES: i64 = 3;

impl Emitter<'_> {
    /// A read, or with `value` a write. The port is `None` if the address decides it.
    pub(super) fn access_port(&mut self, port: Option<Port>, address: Val, value: Option<Val>) -> Val {
        let region = self.region;
        let is_single = region.nodes[self.id].instruction().is_some_and(|it| it.opcode.access() != Access::Modify);
        let inline = region.layout.inline_ports.iter().find(|it| (Some(it.port), it.write) == (port, value.is_some()));
        let Some(inline) = inline.filter(|_| is_single) else { return self.call_port(port, address, value) };

        self.settle(0);
        let [call, done] = [true, false].map(|rare| self.ir.block(rare));
        let results = [(); 2].map(|()| self.ir.parameter(done));
        let taken = self.take_shortcut(inline, value.unwrap_or(Known(0)), call);
        self.ir.jump(done, &taken);
        self.ir.builder.switch_to_block(call);
        let byte = self.call_port(port, address, value);
        self.ir.jump(done, &[self.state.count, byte]);
        self.ir.builder.switch_to_block(done);
        self.state.count = results[0];
        self.ir.limit(results[1], 0xFF);
        results[1]
    }

    /// Gives the countdown and the byte, or else goes to `call`.
    fn take_shortcut(&mut self, inline: &InlinePort, written: Val, call: Block) -> [Val; 2] {
        let count = self.state.count;
        // The handler must note the interrupt lines if the countdown ends here.
        self.exit_if(Test::Compare(IntCC::SignedLessThanOrEqual, count, Known(MAX_ACCESS_CYCLES)), call);
        let slot = self.in_context(DEVICES, Known(0));
        let devices = self.ir.load(Width::Native64, slot);
        let deadline = self.load_field(Width::Native64, layout::DEADLINE);
        let mut last = self.ir.sub(deadline, count);
        if inline.is_stretched {
            last = self.ir.add(last, 1);
            last = self.ir.or(last, 1);
        }
        for &offset in &inline.before {
            let time = self.ir.load(Width::Native64, Pointer { base: devices, index: Known(0), offset: offset as i64 });
            self.exit_if(Test::Compare(IntCC::UnsignedGreaterThanOrEqual, last, time), call);
        }
        let obstacle = self.term(&inline.unless, devices, written);
        if obstacle != Known(0) {
            self.exit_if(Test::Bits(obstacle, 0xFF, true), call);
        }
        let left = self.ir.sub(deadline, last);
        [self.ir.sub(left, 1), self.term(&inline.value, devices, written)]
    }

    /// Its value is a byte.
    fn term(&mut self, term: &Term<usize>, devices: Val, written: Val) -> Val {
        match term {
            Term::Constant(byte) => Known(i64::from(*byte)),
            Term::Field(offset) => {
                self.ir.load(Width::Byte, Pointer { base: devices, index: Known(0), offset: *offset as i64 })
            }
            Term::Any(term) => {
                let value = self.term(term, devices, written);
                self.ir.select(Test::Bits(value, 0xFF, true), Known(0xFF), Known(0))
            }
            Term::And(terms) | Term::Or(terms) | Term::Xor(terms) => {
                let [left, right] = terms.each_ref().map(|term| self.term(term, devices, written));
                match term {
                    Term::And(_) => self.ir.and(left, right),
                    Term::Or(_) => self.ir.or(left, right),
                    _ => self.ir.xor(left, right),
                }
            }
            _ => written,
        }
    }

    fn call_port(&mut self, port: Option<Port>, address: Val, value: Option<Val>) -> Val {
        let any = if value.is_some() { Helper::WriteAnyPort } else { Helper::ReadAnyPort };
        let bus = self.ir.shift_left(address, 8);
        let bus = self.ir.add(bus, value.unwrap_or(Known(0)));
        let both = self.call_helper(port.map_or(any.offset(), |port| port_handler(port, value.is_some())), bus);
        self.ir.and(both, 0xFF)
    }

    /// Calls the helper whose address is at this offset, and takes its countdown.
    pub(super) fn call_helper(&mut self, helper: i32, argument: Val) -> Val {
        let count = self.settle(0);
        let slot = self.in_context(helper, Known(0));
        let function = self.ir.load(Width::Native64, slot);
        let function = self.ir.value(function);
        let arguments = [self.core, count, argument, slot.base].map(|value| self.ir.value(value));
        let call = self.ir.builder.ins().call_indirect(self.helper_signature, function, &arguments);
        let result = Run(self.ir.builder.inst_results(call)[0]);
        self.state.count = self.ir.shift_right(result, 8);
        // Loading these again is cheaper than keeping them across the call.
        (self.state.s, self.state.indirect) = (None, None);
        self.state.bytes.clear();
        result
    }

    /// After an access to a device: leaves the region if it has been paged out.
    pub(super) fn after_port(&mut self, instruction: Instruction) {
        let next = self.region.nodes[self.id].pc.wrapping_add(instruction.opcode.mode.length());
        if let Some(bank) = self.region.bank.filter(|_| instruction.writes()) {
            let offset = self.map_offset(layout::READ_MAP, Known(i64::from(bank.page)));
            self.resume_if(Test::Compare(IntCC::NotEqual, offset, Known(bank.offset as i64)), next);
        }
    }
}
