//! A small assembler for test programs and benchmarks, so that they need no tools.
//!
//! It takes a subset of ca65's syntax: `label:`, `name = value`, `.byte`, `.word`, `.org`, `;` comments, and `.pc02`
//! for the 65C12. A value is a sum of decimal or `$` hexadecimal numbers and names, with `<` or `>` in front for its low
//! or high byte. An address is in zero page only if that is known when the line is reached.

use std::collections::HashMap;
use std::fmt;

use crate::{Mode, Opcode, Operation, Variant};

/// Undocumented opcodes with the same effect come earlier in the table than this one.
const DOCUMENTED_NOP: u8 = 0xEA;
const PADDING: u8 = 0xFF;

/// A line that cannot be assembled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssemblyError {
    /// The line's number, from 1.
    pub line: usize,
    /// What is wrong with it.
    pub problem: String,
}

impl fmt::Display for AssemblyError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}: {}", self.line, self.problem)
    }
}

impl std::error::Error for AssemblyError {}

/// Assembles `source` for the address `origin`. `.org` moves forward, and fills the gap with &FF.
pub fn assemble(origin: u16, source: &str) -> Result<Vec<u8>, AssemblyError> {
    let mut assembler = Assembler {
        variant: Variant::Nmos,
        origin: origin.into(),
        bytes: Vec::new(),
        names: HashMap::new(),
        holes: Vec::new(),
    };
    for (line, text) in (1..).zip(source.lines()) {
        assembler.line(line, text).map_err(|problem| AssemblyError { line, problem })?;
    }
    for hole in std::mem::take(&mut assembler.holes) {
        assembler.fill(&hole).map_err(|problem| AssemblyError { line: hole.line, problem })?;
    }
    Ok(assembler.bytes)
}

#[derive(Clone, Copy, PartialEq)]
enum Width {
    Byte,
    Word,
    Branch,
}

/// A place for a value, which is worked out once all names are known.
struct Hole<'a> {
    line: usize,
    offset: usize,
    width: Width,
    value: &'a str,
}

struct Assembler<'a> {
    variant: Variant,
    origin: usize,
    bytes: Vec<u8>,
    names: HashMap<&'a str, i64>,
    holes: Vec<Hole<'a>>,
}

impl<'a> Assembler<'a> {
    fn line(&mut self, line: usize, text: &'a str) -> Result<(), String> {
        let mut text = text.split(';').next().unwrap_or_default().trim();
        if let Some((label, rest)) = text.split_once(':') {
            self.define(label, (self.origin + self.bytes.len()) as i64)?;
            text = rest.trim();
        }
        if let Some((name, value)) = text.split_once('=') {
            return self.define(name.trim(), self.evaluate(value)?);
        }
        let (word, operand) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        match word {
            "" => {}
            ".pc02" => self.variant = Variant::Cmos,
            ".byte" => operand.split(',').for_each(|value| self.leave_hole(line, Width::Byte, value)),
            ".word" => operand.split(',').for_each(|value| self.leave_hole(line, Width::Word, value)),
            ".org" => {
                let address = u16::try_from(self.evaluate(operand)?).map_err(|_| "no such address")?;
                let length = usize::from(address).checked_sub(self.origin).filter(|&length| length >= self.bytes.len());
                self.bytes.resize(length.ok_or(".org cannot move back")?, PADDING);
            }
            mnemonic => self.instruction(line, mnemonic, operand.trim())?,
        }
        Ok(())
    }

    fn define(&mut self, name: &'a str, value: i64) -> Result<(), String> {
        self.names.insert(name, value).map_or(Ok(()), |_| Err(format!("{name} is defined twice")))
    }

    fn instruction(&mut self, line: usize, mnemonic: &str, operand: &'a str) -> Result<(), String> {
        let variant = self.variant;
        let mut operations = (0..=u8::MAX).map(|code| variant.opcode(code).operation);
        let operation = operations.find(|operation| format!("{operation:?}").eq_ignore_ascii_case(mnemonic));
        let operation = operation.ok_or_else(|| format!("{mnemonic} is not an instruction"))?;

        let (value, modes) = modes(operand);
        let skip_zero_page = modes.len() > 1
            && !operand.starts_with('(')
            && !value.is_empty()
            && !matches!(self.evaluate(value), Ok(0..=0xFF));
        let mut modes = modes.iter().skip(skip_zero_page.into());
        let found = modes.find_map(|&mode| Some((encode(Opcode { operation, mode, variant })?, mode)));
        let (code, mode) = found.ok_or_else(|| format!("{mnemonic} has no such addressing mode"))?;

        self.bytes.push(code);
        match mode.length() {
            _ if mode == Mode::Relative => self.leave_hole(line, Width::Branch, value),
            2 => self.leave_hole(line, Width::Byte, value),
            3 => self.leave_hole(line, Width::Word, value),
            _ => {}
        }
        Ok(())
    }

    fn leave_hole(&mut self, line: usize, width: Width, value: &'a str) {
        let offset = self.bytes.len();
        self.holes.push(Hole { line, offset, width, value });
        self.bytes.resize(offset + if width == Width::Word { 2 } else { 1 }, 0);
    }

    fn fill(&mut self, &Hole { offset, width, value, .. }: &Hole) -> Result<(), String> {
        let number = self.evaluate(value)?;
        let bytes = match width {
            Width::Byte => u8::try_from(number).map(|byte| vec![byte]),
            Width::Word => u16::try_from(number).map(|word| word.to_le_bytes().to_vec()),
            Width::Branch => i8::try_from(number - (self.origin + offset + 1) as i64).map(|step| vec![step as u8]),
        };
        let bytes = bytes.map_err(|_| format!("{} is out of range", value.trim()))?;
        self.bytes[offset..offset + bytes.len()].copy_from_slice(&bytes);
        Ok(())
    }

    fn evaluate(&self, text: &str) -> Result<i64, String> {
        let text = text.trim();
        if let Some(rest) = text.strip_prefix('<') {
            Ok(self.evaluate(rest)? & 0xFF)
        } else if let Some(rest) = text.strip_prefix('>') {
            Ok(self.evaluate(rest)? >> 8)
        } else if let Some(sign) = text.rfind(['+', '-']) {
            let left = self.evaluate(&text[..sign])?;
            let right = self.evaluate(&text[sign + 1..])?;
            Ok(if text[sign..].starts_with('+') { left.wrapping_add(right) } else { left.wrapping_sub(right) })
        } else {
            let number = text.strip_prefix('$').map_or_else(|| text.parse(), |digits| u16::from_str_radix(digits, 16));
            number.ok().map(i64::from).or(self.names.get(text).copied()).ok_or_else(|| format!("'{text}' is unknown"))
        }
    }
}

/// The value in an operand, and the modes that are written that way, zero page first.
fn modes(operand: &str) -> (&str, &'static [Mode]) {
    const FORMS: [(&str, &str, &[Mode]); 6] = [
        ("#", "", &[Mode::Immediate]),
        ("(", ",x)", &[Mode::IndirectX, Mode::AbsoluteXIndirect]),
        ("(", "),y", &[Mode::IndirectY]),
        ("(", ")", &[Mode::ZeroPageIndirect, Mode::Indirect]),
        ("", ",x", &[Mode::ZeroPageX, Mode::AbsoluteX]),
        ("", ",y", &[Mode::ZeroPageY, Mode::AbsoluteY]),
    ];
    if matches!(operand, "" | "a") {
        return ("", &[Mode::Implied, Mode::Accumulator]);
    }
    let form = FORMS
        .iter()
        .find_map(|&(before, after, modes)| Some((operand.strip_prefix(before)?.strip_suffix(after)?, modes)));
    form.unwrap_or((operand, &[Mode::ZeroPage, Mode::Absolute, Mode::Relative]))
}

fn encode(opcode: Opcode) -> Option<u8> {
    if (opcode.operation, opcode.mode) == (Operation::Nop, Mode::Implied) {
        return Some(DOCUMENTED_NOP);
    }
    (0..=u8::MAX).find(|&code| opcode.variant.opcode(code) == opcode)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Instruction;

    #[test]
    fn it_undoes_the_disassembler_for_every_opcode() {
        for (variant, directive) in [(Variant::Nmos, ""), (Variant::Cmos, ".pc02\n")] {
            for code in 0..=u8::MAX {
                let decode = |bytes: &[u8]| Instruction::decode(variant, 0x2000, |at| bytes[usize::from(at - 0x2000)]);
                let original = decode(&[code, 0x84, 0x12]);
                let text = format!("{directive}{original}").to_lowercase().replace('&', "$");
                assert_eq!(decode(&assemble(0x2000, &text).unwrap()), original, "{text}");
            }
        }
    }

    #[test]
    fn names_can_be_used_before_they_are_defined() {
        let source = "count = $70 ; in zero page
            start:  lda #>table + 1
                    sta count + 1
                    nop
                    bne start
                    .org $1009
            table:  .word start, table - 1
                    .byte <table";
        let expected = [0xA9, 0x10, 0x85, 0x71, 0xEA, 0xD0, 0xF9, 0xFF, 0xFF, 0x00, 0x10, 0x08, 0x10, 0x09];
        assert_eq!(assemble(0x1000, source).unwrap(), expected);
    }

    #[test]
    fn mistakes_name_their_line() {
        for (source, message) in [
            ("nop\nfoo", "line 2: foo is not an instruction"),
            ("sta #1", "line 1: sta has no such addressing mode"),
            ("bne $2000", "line 1: $2000 is out of range"),
            ("jmp nowhere", "line 1: 'nowhere' is unknown"),
            ("a1:\na1:", "line 2: a1 is defined twice"),
            ("nop\n.org $1000", "line 2: .org cannot move back"),
        ] {
            assert_eq!(assemble(0x1000, source).unwrap_err().to_string(), message);
        }
    }
}
