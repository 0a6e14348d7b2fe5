//! What a session knows of the operating system: its documented vectors and buffers.

use beeblift_6502::STACK_PAGE;
use serde::{Deserialize, Serialize};

use crate::{Machine, Model};

const DEFAULT_VECTORS_LENGTH: u16 = 0xFFB6;
const DEFAULT_VECTORS_POINTER: u16 = 0xFFB7;
const OS_ROM_START: u16 = 0xC000;

// Offsets of the vectors in page 2, and so in the table of their defaults.
const WORDV: usize = 0x0C;
const WRCHV: usize = 0x0E;
const RDCHV: usize = 0x10;
const REMV: usize = 0x2C;
const CNPV: usize = 0x2E;

/// The keyboard's number among the buffers.
pub const KEYBOARD_BUFFER: u8 = 0;
/// And that of the RS423 port's input.
pub const SERIAL_BUFFER: u8 = 1;
/// Tables, by buffer, of the offsets at which the next byte will leave and enter. A Master's are a byte lower.
const BUFFER_TABLES: [u16; 2] = [0x02D8, 0x02E1];

/// Where a buffer's two offsets are kept: that of the next byte to leave, then that of the next to enter.
pub fn buffer_pointers(machine: &Machine, buffer: u8) -> [u16; 2] {
    BUFFER_TABLES.map(|table| table - u16::from(machine.model() == Model::Master) + u16::from(buffer))
}

pub fn buffer_is_empty(machine: &Machine, buffer: u8) -> bool {
    let [start, end] = buffer_pointers(machine, buffer);
    machine.peek(start) == machine.peek(end)
}

/// What the vectors in page 2 hold at first. Empty if the image in the operating-system socket has no such table.
pub fn default_vectors(machine: &Machine) -> Vec<u16> {
    let (table, length) = (machine.peek_word(DEFAULT_VECTORS_POINTER), machine.peek(DEFAULT_VECTORS_LENGTH));
    let end = table.checked_add(length.into()).filter(|_| table >= OS_ROM_START).unwrap_or(table);
    (table..end).step_by(2).map(|address| machine.peek_word(address)).collect()
}

/// The operating system's own routines, which its vectors hold until a program claims them.
#[derive(Clone, Copy, Debug)]
pub struct Routines {
    pub osword: u16,
    pub oswrch: u16,
    pub osrdch: u16,
    /// Takes or examines the next byte of a buffer. OSRDCH, INKEY and OSBYTE 145 and 152 all end up here, and only
    /// once any `*EXEC` file or soft key has run dry.
    pub remove: u16,
    /// Counts or empties a buffer.
    pub count: u16,
}

impl Routines {
    /// Reads the table of default vectors, if the image in the operating-system socket has one.
    pub fn find(machine: &Machine) -> Option<Self> {
        let vectors = default_vectors(machine);
        let routine = |vector: usize| vectors.get(vector / 2).copied().filter(|&address| address >= OS_ROM_START);
        Some(Self {
            osword: routine(WORDV)?,
            oswrch: routine(WRCHV)?,
            osrdch: routine(RDCHV)?,
            remove: routine(REMV)?,
            count: routine(CNPV)?,
        })
    }
}

/// A subroutine call that was seen to begin. Its return is read from the stack, which needs no second trap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Call {
    stack_pointer: u8,
    return_address: [u8; 2],
}

impl Call {
    /// The call whose first instruction is about to run.
    pub fn beginning(machine: &Machine) -> Self {
        let stack_pointer = machine.registers().s;
        Self { stack_pointer, return_address: top_of_stack(machine, stack_pointer) }
    }

    /// Whether the code now running was reached from within this call.
    pub fn is_in_progress(self, machine: &Machine) -> bool {
        machine.registers().s < self.stack_pointer && top_of_stack(machine, self.stack_pointer) == self.return_address
    }
}

/// A call of OSWORD 0. Two are equal if they are the same prompt: the same caller, reading into the same place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Prompt {
    pub call: Call,
    buffer: [u8; 2],
}

impl Prompt {
    /// The call whose first instruction is about to run.
    pub fn beginning(machine: &Machine) -> Self {
        let block = u16::from_le_bytes([machine.registers().x, machine.registers().y]);
        Self { call: Call::beginning(machine), buffer: [0, 1].map(|offset| machine.peek(block.wrapping_add(offset))) }
    }
}

fn top_of_stack(machine: &Machine, stack_pointer: u8) -> [u8; 2] {
    [1, 2].map(|depth| machine.peek(STACK_PAGE | u16::from(stack_pointer.wrapping_add(depth))))
}
