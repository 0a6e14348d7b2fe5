//! Hooks through which a recompiler watches the interpreter work.

use crate::{Core, Opcode, Place, Port};

/// Watches instructions run. Every hook does nothing by default, and then costs nothing.
///
/// `at` is the place of the current instruction.
pub trait Observer {
    /// An opcode has been fetched. The registers in `core`, apart from its program counter, are current.
    #[inline(always)]
    fn began(&mut self, _core: &Core, _at: Place, _opcode: Opcode) {}

    /// A branch was taken or not.
    #[inline(always)]
    fn branched(&mut self, _at: Place, _taken: bool) {}

    /// An RTS or an indirect JMP led to `pc`.
    #[inline(always)]
    fn jumped(&mut self, _at: Place, _pc: u16) {}

    /// An operand lies at or above [`crate::Memory::direct_limit`].
    #[inline(always)]
    fn reached_far(&mut self, _at: Place) {}

    /// Memory was read, as code or data.
    #[inline(always)]
    fn read(&mut self, _place: Place) {}

    /// Memory that held `old` was written. `announced` tells whether the devices heard of it.
    #[inline(always)]
    fn written(&mut self, _place: Place, _old: u8, _announced: bool) {}

    /// An I/O register is about to be read or written.
    #[inline(always)]
    fn touched(&mut self, _port: Port, _write: bool) {}

    /// A branch, taken or not, or a jump, call or return has led to `pc`, and the countdown has not ended. Returning
    /// `true` pauses the run there. The registers in `core`, apart from its program counter, are current.
    #[inline(always)]
    fn arrived(&mut self, _core: &Core, _pc: u16) -> bool {
        false
    }
}

/// Watches nothing.
impl Observer for () {}
