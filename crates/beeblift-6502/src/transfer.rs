//! Calls, returns and interrupts, reported as they happen, for a profiler to follow.

use bytemuck::Zeroable;

use crate::{Core, Devices, Operation};

/// A change in the flow of control or the stack that [`Devices::transferred`] is told of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transfer {
    /// JSR.
    Call,
    /// RTS.
    Return,
    /// RTI.
    ReturnFromInterrupt,
    /// JMP, to one of the addresses given to [`Core::trace_transfers`].
    Jump,
    /// TXS.
    SetStack,
    /// BRK.
    Break,
    /// The entry to an IRQ's handler.
    Irq,
    /// The entry to an NMI's handler.
    Nmi,
    /// The processor is jammed or held in reset from now on.
    Halt,
    /// It has left reset. The machine reports this itself.
    Reset,
}

impl Transfer {
    /// What an instruction reports, apart from BRK and JAM.
    #[inline(always)]
    pub const fn of(operation: Operation) -> Option<Self> {
        Some(match operation {
            Operation::Jsr => Self::Call,
            Operation::Rts => Self::Return,
            Operation::Rti => Self::ReturnFromInterrupt,
            Operation::Jmp => Self::Jump,
            Operation::Txs => Self::SetStack,
            _ => return None,
        })
    }
}

#[derive(Zeroable)]
#[repr(C)]
pub(crate) struct Tracing {
    pub(crate) is_on: bool,
    jump_targets: [u64; 0x1_0000 / 64],
}

impl Core {
    /// Has every [`Transfer`] reported from now on, and jumps to these addresses too. With `None`, nothing is.
    pub fn trace_transfers(&mut self, jump_targets: Option<&[u16]>) {
        self.tracing = Tracing { is_on: jump_targets.is_some(), ..Tracing::zeroed() };
        for &address in jump_targets.unwrap_or_default() {
            self.tracing.jump_targets[usize::from(address >> 6)] |= 1 << (address & 63);
        }
        self.memory.note_new_instrumentation();
    }

    /// Whether transfers are being reported.
    #[inline(always)]
    pub fn is_tracing(&self) -> bool {
        self.tracing.is_on
    }

    /// Whether this transfer would be reported. `to` is `None` if it could lead anywhere.
    #[inline(always)]
    pub fn traces(&self, transfer: Transfer, to: Option<u16>) -> bool {
        let is_target = |to: u16| self.tracing.jump_targets[usize::from(to >> 6)] >> (to & 63) & 1 != 0;
        self.tracing.is_on && (transfer != Transfer::Jump || to.is_none_or(is_target))
    }

    /// Tells the fence and the devices, as far as they care, that the instruction at `from` has led to `to`.
    #[inline(always)]
    pub fn report_transfer(&mut self, devices: &mut (impl Devices + ?Sized), transfer: Transfer, from: u16, to: u16) {
        if matches!(transfer, Transfer::Call | Transfer::Jump) {
            self.fence.see_jump(from, to);
        }
        if self.traces(transfer, Some(to)) {
            devices.transferred(self, transfer, to);
        }
    }
}
