//! The processor and memory as text.

use beeblift_6502::{Instruction, Mode};

use beeblift_6502::Use;

use super::probe::{Hit, Point};
use super::{Debugger, is_jammed};
use crate::Machine;

/// An address further than this from the label before it is shown with none.
const LABEL_REACH: u16 = 0xFF;
const BYTES_PER_ROW: usize = 16;

/// One instruction of a disassembly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// Where it is.
    pub address: u16,
    /// Where the next one is.
    pub next: u16,
    /// The label on it.
    pub label: Option<String>,
    /// Its address, bytes and mnemonic.
    pub text: String,
    /// Whether it has a breakpoint.
    pub has_breakpoint: bool,
}

impl Debugger {
    /// The registers, the paged bank and the time, on one line.
    pub fn registers(&self, machine: &Machine) -> String {
        let state = match machine.is_halted() {
            true if is_jammed(machine) => " (jammed)",
            true => " (held by BREAK)",
            false => "",
        };
        format!("{} bank={:X} cycles={}{state}", machine.registers(), machine.bank(), machine.cycles())
    }

    /// The instructions from an address on.
    pub fn disassembly(&self, machine: &Machine, mut address: u16, count: usize) -> Vec<Line> {
        let line = |_| {
            let instruction = machine.instruction(address);
            Line {
                label: self.symbols.name_at(address).map(str::to_owned),
                text: self.line_text(instruction, |address| machine.peek(address)),
                has_breakpoint: self.points.iter().any(|point| point.covers(Use::Execute, address)),
                next: instruction.next(),
                address: std::mem::replace(&mut address, instruction.next()),
            }
        };
        (0..count).map(line).collect()
    }

    /// Rows of bytes, in hexadecimal and as characters.
    pub fn memory(&self, machine: &Machine, start: u16, length: usize) -> String {
        rows(start, length, |address| machine.peek(address))
    }

    /// An instruction's address, bytes and mnemonic.
    pub(super) fn line_text(&self, instruction: Instruction, peek: impl Fn(u16) -> u8) -> String {
        let Instruction { address, opcode, .. } = instruction;
        let bytes = (0..opcode.mode.length()).map(|index| peek(address.wrapping_add(index)));
        let bytes: String = bytes.map(|byte| format!("{byte:02X} ")).collect();
        format!("{address:04X}  {bytes:9} {}", self.mnemonic(instruction))
    }

    /// Lines with `*` at a breakpoint and `>` at the next instruction.
    pub(super) fn listing(machine: &Machine, lines: &[Line]) -> String {
        let show = |line: &Line| {
            let label = line.label.as_ref().map(|label| format!(".{label}\n")).unwrap_or_default();
            let breakpoint = if line.has_breakpoint { '*' } else { ' ' };
            let next = if line.address == machine.registers().pc { '>' } else { ' ' };
            format!("{label}{breakpoint}{next} {}\n", line.text)
        };
        lines.iter().map(show).collect()
    }

    /// The registers and the next instruction.
    pub fn position(&self, machine: &Machine) -> String {
        let next = self.disassembly(machine, machine.registers().pc, 1);
        format!("{}\n{}", self.registers(machine), Self::listing(machine, &next))
    }

    /// An address, with its distance from a label if one is near.
    pub(super) fn place(&self, address: u16) -> String {
        match self.symbols.name_at_or_before(address).map(|(name, start)| (name, address - start)) {
            Some((name, 0)) => format!("&{address:04X} ({name})"),
            Some((name, offset @ ..=LABEL_REACH)) => format!("&{address:04X} ({name}+{offset:X})"),
            _ => format!("&{address:04X}"),
        }
    }

    fn mnemonic(&self, instruction: Instruction) -> String {
        let (address, digits) = match instruction.opcode.mode {
            Mode::Implied | Mode::Accumulator | Mode::Immediate => return instruction.to_string(),
            Mode::Relative => (instruction.branch_target(), 4),
            mode => (instruction.operand, 2 * usize::from(mode.length() - 1)),
        };
        match self.symbols.name_at(address) {
            Some(name) => instruction.to_string().replace(&format!("&{address:0digits$X}"), name),
            None => instruction.to_string(),
        }
    }

    pub(super) fn describe_point(&self, point: &Point) -> String {
        let (first, last) = (*point.addresses.start(), *point.addresses.end());
        let (kind, preposition) = match point.uses {
            [Use::Execute] => ("Breakpoint", "at"),
            [Use::Read] => ("Watchpoint", "on reads of"),
            [Use::Write] => ("Watchpoint", "on writes to"),
            _ => ("Watchpoint", "on reads and writes of"),
        };
        let end = if first == last { String::new() } else { format!(" to &{last:04X}") };
        let condition = point.condition.as_ref().map(|(_, text)| format!(" if {text}")).unwrap_or_default();
        format!("{kind} {} {preposition} {}{end}{condition}\n", point.number, self.place(first))
    }

    pub(super) fn describe_hit(&self, hit: &Hit) -> String {
        match hit.how {
            Use::Execute => format!("Breakpoint {} at {}", hit.number, self.place(hit.address)),
            _ => format!("Watchpoint {}: {}", hit.number, self.describe_use(hit)),
        }
    }

    pub(super) fn describe_use(&self, hit: &Hit) -> String {
        const SIDEWAYS: std::ops::Range<u16> = 0x8000..0xC000;
        let who = hit.by.map_or("an interrupt".to_owned(), |by| {
            let bank = if SIDEWAYS.contains(&by.address) { format!(" in bank {:X}", hit.bank) } else { String::new() };
            format!("{} at {}{bank}", self.mnemonic(by), self.place(by.address))
        });
        let (verb, preposition) = if hit.how == Use::Write { ("wrote", "to") } else { ("read", "from") };
        format!("{who} {verb} &{:02X} {preposition} {}", hit.value, self.place(hit.address))
    }
}

/// Rows of bytes, in hexadecimal and as characters.
pub(super) fn rows(start: u16, length: usize, peek: impl Fn(u16) -> u8) -> String {
    let row = |offset: usize| {
        let address = start.wrapping_add(offset as u16);
        let count = BYTES_PER_ROW.min(length - offset) as u16;
        let bytes = (0..count).map(|index| peek(address.wrapping_add(index)));
        let digits: String = bytes.clone().map(|byte| format!("{byte:02X} ")).collect();
        let text: String = bytes.map(|byte| if matches!(byte, b' '..=b'~') { byte.into() } else { '.' }).collect();
        format!("{address:04X}  {digits:width$} {text}\n", width = 3 * BYTES_PER_ROW)
    };
    (0..length).step_by(BYTES_PER_ROW).map(row).collect()
}
