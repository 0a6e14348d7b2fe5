//! Instructions decoded from memory, and their text.

use std::fmt;

use crate::{Mode, Opcode, Variant};

/// One decoded instruction. It displays in the notation of BBC BASIC's assembler, such as `LDA (&70),Y`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// Where it is.
    pub address: u16,
    /// What it does.
    pub opcode: Opcode,
    /// The one or two bytes after the opcode.
    pub operand: u16,
}

impl Instruction {
    /// Decodes the instruction at an address, reading only its own bytes.
    pub fn decode(variant: Variant, address: u16, mut peek: impl FnMut(u16) -> u8) -> Self {
        let opcode = variant.opcode(peek(address));
        let operand: u16 = (1..opcode.mode.length())
            .map(|index| u16::from(peek(address.wrapping_add(index))) << (8 * index - 8))
            .sum();
        Self { address, opcode, operand }
    }

    /// The address of the instruction after it.
    pub fn next(&self) -> u16 {
        self.address.wrapping_add(self.opcode.mode.length())
    }

    /// Where it goes if it is a branch and is taken.
    pub fn branch_target(&self) -> u16 {
        self.next().wrapping_add(self.operand as i8 as u16)
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = self.operand;
        let operand = match self.opcode.mode {
            Mode::Implied => String::new(),
            Mode::Accumulator => " A".to_owned(),
            Mode::Immediate => format!(" #&{operand:02X}"),
            Mode::ZeroPage => format!(" &{operand:02X}"),
            Mode::ZeroPageX => format!(" &{operand:02X},X"),
            Mode::ZeroPageY => format!(" &{operand:02X},Y"),
            Mode::Absolute => format!(" &{operand:04X}"),
            Mode::AbsoluteX => format!(" &{operand:04X},X"),
            Mode::AbsoluteY => format!(" &{operand:04X},Y"),
            Mode::Indirect => format!(" (&{operand:04X})"),
            Mode::IndirectX => format!(" (&{operand:02X},X)"),
            Mode::IndirectY => format!(" (&{operand:02X}),Y"),
            Mode::ZeroPageIndirect => format!(" (&{operand:02X})"),
            Mode::AbsoluteXIndirect => format!(" (&{operand:04X},X)"),
            Mode::Relative => format!(" &{:04X}", self.branch_target()),
        };
        formatter.pad(&(format!("{:?}", self.opcode.operation).to_uppercase() + &operand))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instructions_read_as_in_basic() {
        let text =
            |bytes: &[u8]| Instruction::decode(Variant::Cmos, 0x2000, |at| bytes[usize::from(at - 0x2000)]).to_string();
        assert_eq!(text(&[0xB1, 0x70]), "LDA (&70),Y");
        assert_eq!(text(&[0x9D, 0x00, 0x7C]), "STA &7C00,X");
        assert_eq!(text(&[0xD0, 0xFC]), "BNE &1FFE");
        assert_eq!(text(&[0xB2, 0x70]), "LDA (&70)");
        assert_eq!(text(&[0x7C, 0x00, 0x30]), "JMP (&3000,X)");
        assert_eq!(text(&[0x0A]), "ASL A");
        assert_eq!(text(&[0x60]), "RTS");
    }
}
