//! A region: the graph of instructions that becomes one host function. It is plain data, for the compiler's thread.

use std::ops::Range;

use beeblift_6502::{Access, Mode, Opcode, Operation, Place, Port};

/// An index into [`Region::nodes`]. Node 0 is the entry.
pub type NodeId = usize;

/// Places below this, zero page and the stack, are written without a check, so code there is never assumed constant.
pub const UNWATCHED: Place = 0x200;

/// Instructions with one way in and any number of ways out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub nodes: Vec<Node>,
    /// The bank that the region lies in, if it lies in a window.
    pub bank: Option<Bank>,
    pub direct_limit: u32,
    /// Addresses that include all of I/O.
    pub io: Range<u32>,
    /// The addresses of which a driver has its own view.
    pub driver_window: Range<u32>,
    pub has_mirror: bool,
}

/// What a window showed when a region was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bank {
    /// The window's first page.
    pub page: u8,
    /// Place minus address.
    pub offset: usize,
}

/// One instruction, or one test of an opcode that the program changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub pc: u16,
    pub place: Place,
    pub step: Step,
    /// Where control goes next: past a branch that is not taken, or on when an opcode test fails.
    pub next: Option<Target>,
    /// Where a branch or a passed opcode test goes, or a computed jump if it has its usual target.
    pub taken: Option<Target>,
    /// How often the interpreter has gone each of those ways.
    pub outcomes: [u16; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Run(Instruction),
    OpcodeIs(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub opcode: Opcode,
    /// The operand's bytes. One that the program patches is `None`, and is read at run time.
    pub operand: [Option<u8>; 2],
    pub reach: Reach,
}

/// How an instruction gets from its operand's address to a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Every address that it can form is this far from its place.
    Fixed(usize),
    /// It has only been seen below the direct limit. Other addresses leave compiled code.
    Direct,
    /// Through the page map. Addresses from the start of I/O on leave compiled code.
    Paged,
    /// The same, but as the driver sees memory.
    Driven,
    /// Always this register.
    Port(Port),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Node(NodeId),
    /// Whichever region starts at this address. Its place is given unless that depends on the bank.
    Region {
        pc: u16,
        place: Option<Place>,
        rare: bool,
    },
    /// The same, at an address that the instruction works out.
    Computed,
    /// The interpreter, for the instruction at this address.
    Interpreter(u16),
}

impl Node {
    pub fn instruction(&self) -> Option<Instruction> {
        match self.step {
            Step::Run(instruction) => Some(instruction),
            Step::OpcodeIs(_) => None,
        }
    }

    /// How likely a branch is to be taken: evens if nothing is known.
    pub fn chance_taken(&self) -> f32 {
        let [not_taken, taken] = self.outcomes.map(|count| f32::from(count) + 0.5);
        if self.taken.is_some() { taken / (taken + not_taken) } else { 0.0 }
    }

    /// The ways out, indexed by whether the branch is taken.
    pub fn targets(&self) -> [Option<Target>; 2] {
        [self.next, self.taken]
    }
}

impl Instruction {
    /// The operand, if all of it is constant.
    pub fn word(&self) -> Option<u16> {
        Some(u16::from_le_bytes([self.operand[0]?, self.operand[1]?]))
    }

    /// The lowest and highest address that the instruction can form, before any wrap at &FFFF.
    pub fn span(&self) -> (usize, usize) {
        let bound = |unknown: u8| usize::from(u16::from_le_bytes(self.operand.map(|b| b.unwrap_or(unknown))));
        match self.opcode.mode {
            Mode::ZeroPageX | Mode::ZeroPageY => (0, 0xFF),
            Mode::AbsoluteX | Mode::AbsoluteY => (bound(0), bound(0xFF) + 0xFF),
            Mode::IndirectX | Mode::ZeroPageIndirect => (0, 0xFFFF),
            Mode::IndirectY => (0, 0xFFFF + 0xFF),
            Mode::Indirect if self.opcode.is_cmos() => (bound(0), bound(0xFF) + 1),
            Mode::AbsoluteXIndirect => (bound(0), bound(0xFF) + 0x100),
            _ => (bound(0), bound(0xFF)),
        }
    }

    pub fn writes(&self) -> bool {
        matches!(self.opcode.access(), Access::Write | Access::Modify)
    }

    pub fn is_io(&self) -> bool {
        matches!(self.reach, Reach::Port(_))
    }

    /// Whether compiled code may hand this instruction to the interpreter.
    pub fn may_exit(&self) -> bool {
        use Operation::*;
        match self.reach {
            Reach::Direct | Reach::Paged | Reach::Driven => true,
            Reach::Port(_) => false,
            _ if self.writes() => self.span().1 >= UNWATCHED,
            _ => matches!(self.opcode.operation, Cli | Plp | Jsr | Rts | Rti),
        }
    }
}
