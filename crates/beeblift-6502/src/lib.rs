//! The 6502 and 65C12 processors: opcode tables, cycle-exact interpreter and disassembler.
//!
//! A [`Core`] is a processor with its clock and memory. Whatever else is on the bus implements [`Devices`].
//! [`interpret`] runs the two together. Nothing here knows the BBC Micro.

mod access;
mod arithmetic;
mod assembler;
mod clock;
mod devices;
mod disassembler;
mod fence;
pub mod interpreter;
pub mod layout;
mod memory;
mod opcode;
mod processor;
mod registers;
mod shortcut;
mod tables;
mod transfer;

pub use access::{INTERRUPT_FRAME, Use, pushes};
pub use assembler::{AssemblyError, assemble};
pub use clock::{Cycle, NEVER};
pub use devices::{Devices, NoDevices, PORTS, Port, PortUse, Steady};
pub use disassembler::Instruction;
pub use fence::Fence;
pub use interpreter::{Stop, interpret, step};
pub use memory::{BANKED_PLACES, Driver, Mapping, Memory, PLACES, Place};
pub use opcode::{Access, Condition, Mode, Opcode, Operation, Variant};
pub use processor::{Core, CpuState, IRQ_VECTOR, NMI_VECTOR, RESET_VECTOR, STACK_PAGE};
pub use registers::{Cpu, NEGATIVE_BITS, Registers, flag};
pub use shortcut::{Shortcut, Term};
pub use tables::{CMOS, NMOS};
pub use transfer::Transfer;
