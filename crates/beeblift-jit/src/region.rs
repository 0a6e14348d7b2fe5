//! A region: the graph of instructions that becomes one host function. It is plain data, for the compiler's thread.

use std::ops::Range;
use std::sync::Arc;

use beeblift_6502::{Access, Devices, Memory, Mode, Opcode, Operation, Place, Port};

use crate::Optimisations;
use crate::shortcuts::{InlinePort, inline_ports};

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
    pub layout: Layout,
}

/// What all code for one machine rests on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layout {
    pub direct_limit: u32,
    /// Addresses that include all of I/O.
    pub io: Range<u32>,
    /// The addresses of which a driver has its own view.
    pub driver_window: Range<u32>,
    /// The places of an empty socket.
    pub floating: Range<Place>,
    pub has_mirror: bool,
    pub inline_ports: Arc<[InlinePort]>,
    pub optimisations: Optimisations,
}

impl Layout {
    pub fn of(memory: &Memory, devices: &impl Devices, optimisations: Optimisations) -> Self {
        Self {
            direct_limit: memory.direct_limit(),
            io: memory.io_span(),
            driver_window: memory.driver_window(),
            floating: memory.floating(),
            has_mirror: memory.has_mirror(),
            inline_ports: if optimisations.contains(Optimisations::INLINE_PORTS) {
                inline_ports(devices).into()
            } else {
                Arc::default()
            },
            optimisations,
        }
    }

    pub fn allows(&self, optimisation: Optimisations) -> bool {
        self.optimisations.contains(optimisation)
    }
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
    /// How often control has gone each of those ways.
    pub outcomes: [u32; 2],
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
    /// Whether the fence or a profiler must be told when it has run.
    pub is_reported: bool,
    /// The bits of the data traps that its operand's address must be tested for.
    pub trapped_uses: u8,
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
    /// Whichever register the address leads to. Memory, or a carry into the next page, leaves compiled code.
    AnyPort,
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
        let [not_taken, taken] = self.outcomes.map(|count| count as f32 + 0.5);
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
        matches!(self.reach, Reach::Port(_) | Reach::AnyPort)
    }

    /// For I/O: whether the cycle that would carry an index reads the register too.
    pub fn has_dummy_port_read(&self) -> bool {
        let Opcode { mode, .. } = self.opcode;
        mode.can_cross_page() && !self.opcode.pays_for_crossing() && !(self.opcode.is_cmos() && mode == Mode::IndirectY)
    }

    /// For I/O: its cycles, less those that the handlers spend.
    pub fn cycles_before_ports(&self) -> u8 {
        let accesses = if self.opcode.access() == Access::Modify { 3 } else { 1 };
        self.opcode.cycles() - accesses - u8::from(self.has_dummy_port_read())
    }

    /// Whether it could read an empty socket just after a carry, where memory does not show what it finds.
    pub fn may_float(&self) -> bool {
        self.opcode.mode.can_cross_page() && self.opcode.access() != Access::Write
    }

    /// Whether compiled code may hand this instruction to the interpreter.
    pub fn may_exit(&self) -> bool {
        use Operation::*;
        match self.reach {
            _ if self.trapped_uses != 0 => true,
            Reach::Direct | Reach::Paged | Reach::Driven | Reach::AnyPort => true,
            Reach::Port(_) => false,
            _ if self.writes() => self.span().1 >= UNWATCHED,
            _ => matches!(self.opcode.operation, Cli | Plp | Jsr | Rts | Rti),
        }
    }
}
