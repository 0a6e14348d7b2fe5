//! The processor with its clock, interrupt lines and memory, in one block that compiled code can address.

use bytemuck::Zeroable;
use serde::{Deserialize, Serialize};

use crate::clock::Clock;
use crate::transfer::Tracing;
use crate::{Cpu, Cycle, Fence, Memory, NEVER, Operation, Registers, Variant, flag};

/// The address of the stack.
pub const STACK_PAGE: u16 = 0x0100;
/// Holds the address of the NMI handler.
pub const NMI_VECTOR: u16 = 0xFFFA;
/// Holds the address at which the processor starts.
pub const RESET_VECTOR: u16 = 0xFFFC;
/// Holds the address of the IRQ and BRK handler.
pub const IRQ_VECTOR: u16 = 0xFFFE;

const RESET_CYCLES: Cycle = 7;

/// One kind of interrupt request. The two kinds are kept apart because a host that has just stored one is slow to load
/// both together.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(4))]
pub(crate) struct Request {
    pub(crate) raised: bool,
    /// As the last I/O access found it. The access may have changed it since.
    pub(crate) sampled: bool,
}

#[derive(Zeroable)]
#[repr(C)]
pub(crate) struct Lines {
    pub(crate) irq: Request,
    /// An edge has been seen and not yet served.
    pub(crate) nmi: Request,
    nmi_level: bool,
    pub(crate) sampled_at: Cycle,
}

/// Everything about the processor that a program can observe, between two instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CpuState {
    /// The registers.
    pub registers: Registers,
    /// The time.
    pub cycle: Cycle,
    /// IRQ is asserted.
    pub irq: bool,
    /// NMI is asserted.
    pub nmi: bool,
    /// An NMI edge has been seen and not yet served.
    pub nmi_pending: bool,
    /// Jammed, or held in reset.
    pub halted: bool,
}

/// A 6502 and its memory. Both engines work on this, so either can take over after any instruction.
#[derive(Zeroable)]
#[repr(C)]
pub struct Core {
    /// The registers.
    pub cpu: Cpu,
    /// RAM, ROM and the map. Zero page follows the registers, so that short displacements reach both.
    pub memory: Memory,
    pub(crate) clock: Clock,
    pub(crate) lines: Lines,
    pub(crate) halted: bool,
    is_cmos: bool,
    /// The cycle at which a run last stopped for a trap. The next run passes that trap. A machine that restores a
    /// snapshot should restore this too, but it is no part of the observable state.
    pub last_trap: Cycle,
    /// None at first. It is no part of the observable state.
    pub fence: Fence,
    pub(crate) tracing: Tracing,
}

impl Core {
    /// A processor at cycle 0 with 64 KiB of zeroed RAM. Map and load memory, then [`Core::reset`].
    pub fn new(variant: Variant) -> Box<Self> {
        let mut core: Box<Self> = bytemuck::zeroed_box();
        core.is_cmos = variant == Variant::Cmos;
        core.cpu.set_status(flag::I);
        core.last_trap = NEVER;
        core.lines.sampled_at = NEVER;
        core.memory.initialise();
        core
    }

    /// Which processor it is.
    #[inline(always)]
    pub fn variant(&self) -> Variant {
        if self.is_cmos { Variant::Cmos } else { Variant::Nmos }
    }

    /// Releases the reset line: seven cycles later the processor is at the reset vector's address.
    pub fn reset(&mut self) {
        let byte = |address: u16| self.memory.peek(address).unwrap_or(0xFF);
        self.cpu.pc = u16::from_le_bytes([byte(RESET_VECTOR), byte(RESET_VECTOR + 1)]);
        self.cpu.s = self.cpu.s.wrapping_sub(3);
        self.mask_for_handler();
        self.lines.nmi.raised = false;
        self.halted = false;
        self.spend(RESET_CYCLES);
    }

    #[inline(always)]
    pub(crate) fn mask_for_handler(&mut self) {
        self.cpu.interrupt_disable = flag::I;
        if self.is_cmos {
            self.cpu.decimal = 0;
        }
    }

    /// ADC or SBC in decimal mode, for a recompiler. It spends the cycle that this adds on a 65C12.
    pub fn add_in_decimal(&mut self, operation: Operation, operand: u8) {
        if self.is_cmos {
            self.spend(1);
            self.cpu.consume_cmos_decimal(operation, operand);
        } else {
            self.cpu.consume(operation, operand);
        }
    }

    /// Ends the current run after this instruction, and any interrupt that follows it, however much time it had left.
    pub fn cut_run_short(&mut self) {
        self.clock.stop = 0;
        self.clock.expire();
    }

    /// Whether the latest run has been ended by [`Core::cut_run_short`].
    #[inline(always)]
    pub fn is_cut_short(&self) -> bool {
        self.clock.stop == 0
    }

    /// Whether the current run has time left.
    #[inline(always)]
    pub fn is_running(&self) -> bool {
        self.now() < self.clock.stop
    }

    /// Stops the processor until [`Core::reset`]. Time still passes.
    pub fn halt(&mut self) {
        self.halted = true;
    }

    /// Whether the processor is jammed or held in reset.
    #[inline(always)]
    pub fn is_halted(&self) -> bool {
        self.halted
    }

    /// The current cycle.
    #[inline(always)]
    pub fn now(&self) -> Cycle {
        self.clock.now()
    }

    /// Lets cycles pass.
    #[inline(always)]
    pub fn spend(&mut self, cycles: Cycle) {
        self.clock.remaining = self.clock.remaining.wrapping_sub(cycles as i64);
    }

    /// The cycles left until interrupts must be polled or the run ends.
    #[inline(always)]
    pub fn remaining(&self) -> i64 {
        self.clock.remaining
    }

    /// Has [`crate::Devices::advance`] called at this cycle or sooner.
    #[inline(always)]
    pub fn schedule(&mut self, event: Cycle) {
        if event < self.clock.next_event {
            self.clock.next_event = event;
            if event < self.clock.deadline {
                self.clock.set_deadline(event);
            }
        }
    }

    /// Sets the level of IRQ: `true` is asserted.
    #[inline(always)]
    pub fn set_irq(&mut self, asserted: bool) {
        self.lines.irq.raised = asserted;
        if asserted && self.cpu.interrupt_disable == 0 {
            self.clock.expire();
        }
    }

    /// Whether IRQ is asserted.
    #[inline(always)]
    pub fn irq(&self) -> bool {
        self.lines.irq.raised
    }

    /// Sets the level of NMI: `true` is asserted. The processor acts on the edge.
    #[inline(always)]
    pub fn set_nmi(&mut self, asserted: bool) {
        if asserted && !self.lines.nmi_level {
            self.lines.nmi.raised = true;
            self.clock.expire();
        }
        self.lines.nmi_level = asserted;
    }

    /// Notes the interrupt lines as they are now, for the I/O access that will end at cycle `end`. If the instruction
    /// ends there too, these are the levels that it polls.
    #[inline(always)]
    pub fn sample_interrupts(&mut self, end: Cycle) {
        self.lines.irq.sampled = self.lines.irq.raised;
        self.lines.nmi.sampled = self.lines.nmi.raised;
        self.lines.sampled_at = end;
    }

    /// The state to save or compare. Memory is separate.
    pub fn state(&self) -> CpuState {
        CpuState {
            registers: self.cpu.registers(),
            cycle: self.now(),
            irq: self.lines.irq.raised,
            nmi: self.lines.nmi_level,
            nmi_pending: self.lines.nmi.raised,
            halted: self.halted,
        }
    }

    /// Returns to a saved state.
    pub fn restore(&mut self, state: &CpuState) {
        self.cpu.set_registers(state.registers);
        self.clock = Clock { remaining: 0, deadline: state.cycle, next_event: state.cycle, stop: state.cycle };
        let [irq, nmi] = [state.irq, state.nmi_pending].map(|raised| Request { raised, sampled: raised });
        self.lines = Lines { irq, nmi, nmi_level: state.nmi, sampled_at: NEVER };
        self.halted = state.halted;
        self.last_trap = NEVER;
    }
}
