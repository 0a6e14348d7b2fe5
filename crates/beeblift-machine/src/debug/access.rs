//! The data that an instruction is about to read and write.

use beeblift_6502::{Access, Instruction, Mode, Operation, Registers, STACK_PAGE};

/// How an address is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Use {
    Execute,
    Read,
    Write,
}

/// The bytes that BRK and an interrupt push.
pub(crate) const INTERRUPT_FRAME: u8 = 3;

/// The addresses that so many pushes fill, from this stack pointer down.
pub(crate) fn pushes(s: u8, count: u8) -> impl Iterator<Item = u16> {
    (0..count).map(move |index| STACK_PAGE + u16::from(s.wrapping_sub(index)))
}

/// Reports the operand, any pointer to it, and the stack. Fetches and dummy cycles are left out.
pub(crate) fn for_each_use(
    instruction: Instruction,
    Registers { x, y, s, .. }: Registers,
    peek: impl Fn(u16) -> u8,
    mut report: impl FnMut(Use, u16),
) {
    let Instruction { opcode, operand, .. } = instruction;
    let (pushed, pulled) = match opcode.operation {
        Operation::Pha | Operation::Php | Operation::Phx | Operation::Phy => (1, 0),
        Operation::Jsr => (2, 0),
        Operation::Brk => (INTERRUPT_FRAME, 0),
        Operation::Pla | Operation::Plp | Operation::Plx | Operation::Ply => (0, 1),
        Operation::Rts => (0, 2),
        Operation::Rti => (0, INTERRUPT_FRAME),
        _ => (0, 0),
    };
    pushes(s, pushed).for_each(|address| report(Use::Write, address));
    pushes(s.wrapping_add(pulled), pulled).for_each(|address| report(Use::Read, address));

    // Only a 65C12's JMP takes a pointer from two pages.
    let page = if opcode.is_cmos() && opcode.mode.is_indirect_jump() { 0 } else { 0xFF00 };
    let mut pointer = |low: u16| {
        u16::from_le_bytes([low, low & page | low.wrapping_add(1) & !page].map(|address| {
            report(Use::Read, address);
            peek(address)
        }))
    };
    let zero_page = |index: u8| u16::from((operand as u8).wrapping_add(index));
    let address = match opcode.mode {
        Mode::Implied | Mode::Accumulator | Mode::Immediate | Mode::Relative => return,
        Mode::ZeroPage | Mode::Absolute => operand,
        Mode::ZeroPageX => zero_page(x),
        Mode::ZeroPageY => zero_page(y),
        Mode::AbsoluteX => operand.wrapping_add(x.into()),
        Mode::AbsoluteY => operand.wrapping_add(y.into()),
        Mode::Indirect | Mode::ZeroPageIndirect => pointer(operand),
        Mode::AbsoluteXIndirect => pointer(operand.wrapping_add(x.into())),
        Mode::IndirectX => pointer(zero_page(x)),
        Mode::IndirectY => pointer(operand).wrapping_add(y.into()),
    };
    if matches!(opcode.access(), Access::Read | Access::Modify) {
        report(Use::Read, address);
    }
    if matches!(opcode.access(), Access::Write | Access::Modify) {
        report(Use::Write, address);
    }
}
