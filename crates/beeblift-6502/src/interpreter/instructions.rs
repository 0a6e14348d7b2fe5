//! Each instruction as its sequence of bus cycles, after the opcode fetch.

use super::bus::Bus;
use super::{Observer, Pause, Poll};
use crate::{Access, Mode, Opcode, Operation, Transfer, flag};

impl<O: Observer, const CAREFUL: bool> Bus<'_, O, CAREFUL> {
    /// Runs an instruction, and says whether to pause after it.
    #[inline(always)]
    pub(super) fn run(&mut self, opcode: Opcode) -> Option<Pause> {
        let Opcode { operation, mode, .. } = opcode;
        self.observer.began(self.core, self.at, opcode);
        match opcode.access() {
            Access::None => return self.run_without_operand(opcode),
            Access::Read => {
                let operand = if mode == Mode::Immediate {
                    self.fetch(1)
                } else {
                    let (base, address) = self.address(opcode);
                    self.read_indexed(opcode, base, address)
                };
                self.consume(opcode, operand);
            }
            Access::Write => self.run_write(opcode),
            Access::Modify => {
                let (base, address) = self.address(opcode);
                let operand = self.read_indexed(opcode, base, address);
                if opcode.is_cmos() {
                    self.read_operand(mode, address);
                } else {
                    self.write_operand(mode, address, operand);
                }
                let (first, second) = operation.parts().unwrap_or((operation, Operation::Nop));
                let result = self.core.cpu.modify(first, operand);
                self.core.cpu.consume(second, result);
                self.write_operand(mode, address, result);
            }
        }
        self.finish(Poll::Usual)
    }

    #[inline(always)]
    fn consume(&mut self, opcode: Opcode, operand: u8) {
        match opcode.operation {
            Operation::Bit if opcode.mode == Mode::Immediate => self.core.cpu.test_bits(operand),
            Operation::Adc | Operation::Sbc if opcode.is_cmos() && self.core.cpu.decimal != 0 => {
                self.dummy_fetch(self.pc);
                self.core.cpu.consume_cmos_decimal(opcode.operation, operand);
            }
            operation => self.core.cpu.consume(operation, operand),
        }
    }

    #[inline(always)]
    fn run_write(&mut self, opcode @ Opcode { operation, mode, .. }: Opcode) {
        use Operation::*;
        let (base, mut address) = self.address(opcode);
        let mut value = match operation {
            Sta => self.core.cpu.a,
            Stx | Shx => self.core.cpu.x,
            Sty | Shy => self.core.cpu.y,
            Stz => 0,
            _ => self.core.cpu.a & self.core.cpu.x,
        };
        if operation == Tas {
            self.core.cpu.s = value;
        }
        // These put the value on the internal bus at the same time as the carried high byte.
        if matches!(operation, Sha | Shx | Shy | Tas) {
            value &= ((base >> 8) as u8).wrapping_add(1);
            if base >> 8 != address >> 8 {
                address = u16::from_le_bytes([address as u8, value]);
            }
        }
        self.write_operand(mode, address, value);
    }

    #[inline(always)]
    fn run_without_operand(&mut self, opcode @ Opcode { operation, mode, .. }: Opcode) -> Option<Pause> {
        use Operation::*;
        if let Some((condition, wanted)) = operation.branch() {
            return self.branch(opcode, condition.is_set(&self.core.cpu) == wanted);
        }
        if mode.length() == 1 && operation != Nop1 {
            self.dummy_fetch(self.pc);
        }
        match operation {
            Jmp | Jsr | Rts | Rti => {
                let from = self.pc.wrapping_sub(1);
                self.jump(opcode);
                if let Some(transfer) = Transfer::of(operation) {
                    self.report(transfer, from);
                }
                if operation == Rts || mode.is_indirect_jump() {
                    self.observer.jumped(self.at, self.pc);
                }
                self.relocate();
                return self.arrive(Poll::Usual);
            }
            Bra => return self.branch(opcode, true),
            Nop1 => return self.finish(Poll::Never),
            Nop8 => {
                // It reads at the top of memory, where there is no device.
                self.fetch_word();
                (0..5).for_each(|_| self.tick());
            }
            Brk => {
                self.pc = self.pc.wrapping_add(1);
                self.enter_handler(flag::B);
                self.relocate();
                return self.arrive(Poll::Never);
            }
            Jam => {
                self.core.halted = true;
                return Some(Pause::Deadline(Poll::Never));
            }
            Cli | Sei | Plp => return self.change_interrupt_disable(operation),
            Txs => {
                self.core.cpu.apply(operation);
                self.report(Transfer::SetStack, self.pc);
            }
            Pha => self.push(self.core.cpu.a),
            Php => self.push(self.core.cpu.status() | flag::B),
            Phx => self.push(self.core.cpu.x),
            Phy => self.push(self.core.cpu.y),
            Pla => self.pull_for(Lda),
            Plx => self.pull_for(Ldx),
            Ply => self.pull_for(Ldy),
            _ => self.core.cpu.apply(operation),
        }
        self.finish(Poll::Usual)
    }

    #[inline(always)]
    fn pull_for(&mut self, load: Operation) {
        self.tick();
        let value = self.pull();
        self.core.cpu.consume(load, value);
    }

    #[inline(always)]
    fn branch(&mut self, opcode: Opcode, taken: bool) -> Option<Pause> {
        let displacement = self.fetch(1);
        self.observer.branched(self.at, taken);
        if !taken {
            return self.arrive(Poll::Usual);
        }
        let from = self.pc;
        self.dummy_fetch(from);
        self.pc = from.wrapping_add(displacement as i8 as u16);
        if from >> 8 == self.pc >> 8 {
            return self.arrive(if opcode.is_cmos() { Poll::Usual } else { Poll::Early });
        }
        self.dummy_fetch(from & 0xFF00 | self.pc & 0x00FF);
        self.relocate();
        self.arrive(Poll::Usual)
    }

    #[inline(always)]
    fn jump(&mut self, opcode: Opcode) {
        match (opcode.operation, opcode.mode) {
            (Operation::Jsr, _) => {
                let low = self.fetch(1);
                self.tick();
                self.push_pc();
                self.pc = u16::from_le_bytes([low, self.fetch(2)]);
            }
            (Operation::Rts, _) => {
                self.tick();
                let address = self.pull_word();
                self.dummy_read(address);
                self.pc = address.wrapping_add(1);
            }
            (Operation::Rti, _) => {
                self.tick();
                let status = self.pull();
                self.core.cpu.set_status(status);
                self.pc = self.pull_word();
                self.notice_unmasked_irq();
            }
            (_, mode @ (Mode::Indirect | Mode::AbsoluteXIndirect)) if opcode.is_cmos() => {
                let index = if mode == Mode::Indirect { 0 } else { self.core.cpu.x };
                let pointer = self.fetch_word().wrapping_add(u16::from(index));
                self.dummy_fetch(self.pc.wrapping_sub(1));
                self.pc = u16::from_le_bytes([self.read(pointer), self.read(pointer.wrapping_add(1))]);
            }
            (_, Mode::Indirect) => {
                // The pointer's second byte comes from the same page.
                let pointer = self.fetch_word();
                let second = pointer & 0xFF00 | pointer.wrapping_add(1) & 0x00FF;
                self.pc = u16::from_le_bytes([self.read(pointer), self.read(second)]);
            }
            _ => self.pc = self.fetch_word(),
        }
    }

    /// These change I in their last cycle, after the poll.
    #[inline(always)]
    fn change_interrupt_disable(&mut self, operation: Operation) -> Option<Pause> {
        let poll = if self.core.cpu.interrupt_disable != 0 { Poll::WasMasked } else { Poll::WasUnmasked };
        match operation {
            Operation::Cli => self.core.cpu.interrupt_disable = 0,
            Operation::Sei => self.core.cpu.interrupt_disable = flag::I,
            _ => {
                self.tick();
                let status = self.pull();
                self.core.cpu.set_status(status);
            }
        }
        self.notice_unmasked_irq();
        self.finish(poll)
    }

    #[inline(always)]
    fn notice_unmasked_irq(&mut self) {
        if self.core.irq() && self.core.cpu.interrupt_disable == 0 {
            self.core.clock.remaining = self.remaining;
            self.core.clock.expire();
            self.remaining = 0;
        }
    }

    #[inline(always)]
    fn finish(&mut self, poll: Poll) -> Option<Pause> {
        if self.remaining > 0 {
            return None;
        }
        std::hint::cold_path();
        Some(Pause::Deadline(poll))
    }

    #[inline(always)]
    fn arrive(&mut self, poll: Poll) -> Option<Pause> {
        if self.remaining <= 0 {
            return self.finish(poll);
        }
        if self.observer.arrived(self.core, self.pc) { Some(Pause::Arrived) } else { None }
    }
}
