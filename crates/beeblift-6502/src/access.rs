//! The data that an instruction is about to read and write.

use crate::{Access, Instruction, Mode, Operation, Registers, STACK_PAGE};

/// How an address is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Use {
    /// An instruction starts there.
    Execute,
    /// It is read as an operand or a pointer, or pulled.
    Read,
    /// It is written or pushed.
    Write,
}

impl Use {
    /// Its bit in [`crate::layout::DATA_TRAPS`].
    pub const fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// The bytes that BRK and an interrupt push.
pub const INTERRUPT_FRAME: u8 = 3;

/// The addresses that so many pushes fill, from this stack pointer down.
pub fn pushes(s: u8, count: u8) -> impl Iterator<Item = u16> {
    (0..count).map(move |index| STACK_PAGE + u16::from(s.wrapping_sub(index)))
}

impl Operation {
    /// How many bytes it pushes, and how many it pulls.
    pub const fn stack_use(self) -> (u8, u8) {
        match self {
            Self::Pha | Self::Php | Self::Phx | Self::Phy => (1, 0),
            Self::Jsr => (2, 0),
            Self::Brk => (INTERRUPT_FRAME, 0),
            Self::Pla | Self::Plp | Self::Plx | Self::Ply => (0, 1),
            Self::Rts => (0, 2),
            Self::Rti => (0, INTERRUPT_FRAME),
            _ => (0, 0),
        }
    }
}

impl Instruction {
    /// Reports its own address, its operand, any pointer to that, and the stack. Dummy cycles are left out.
    pub fn for_each_use(
        self,
        Registers { x, y, s, .. }: Registers,
        peek: impl Fn(u16) -> u8,
        mut report: impl FnMut(Use, u16),
    ) {
        let Self { opcode, operand, .. } = self;
        report(Use::Execute, self.address);
        let (pushed, pulled) = opcode.operation.stack_use();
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
}
