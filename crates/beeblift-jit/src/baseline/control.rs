//! Branches, jumps, calls and returns.

use std::mem::offset_of;

use beeblift_6502::{Condition, Mode, NEGATIVE_BITS, Operation, Transfer, layout};
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::memory::Cell;
use super::operations::STACK;
use super::{CARRIES, CARRY, Cold, Emitter, PC, RAX, RBX, S, VALUE, X, field, site};
use crate::discover::displace;
use crate::host::context::Helper;
use crate::host::{Exit, transfer_argument};
use crate::profile::Site;
use crate::region::{Instruction, Reach};

impl Emitter<'_> {
    /// Emits an instruction, and says whether control can go on to the next.
    pub(super) fn instruction(&mut self, instruction: Instruction) -> bool {
        match instruction.opcode.operation {
            Operation::Jmp => self.jump(instruction),
            Operation::Jsr => self.call_subroutine(instruction),
            Operation::Rts => self.return_from_call(instruction),
            Operation::Rti => self.return_from_interrupt(instruction),
            _ if instruction.opcode.mode == Mode::Relative => return self.branch(instruction),
            _ => {
                self.operate(instruction);
                return true;
            }
        }
        false
    }

    fn branch(&mut self, instruction: Instruction) -> bool {
        if instruction.word().is_none() {
            self.must_fit(4);
        }
        let Some((condition, wanted)) = instruction.opcode.operation.branch() else {
            self.take_branch();
            return false;
        };
        match condition {
            Condition::Zero => x64!(self.code; test r9b, r9b),
            Condition::Negative => x64!(self.code; test nz, NEGATIVE_BITS as i32),
            Condition::Carry => x64!(self.code; cmp BYTE [BYTE core + CARRY], 0),
            Condition::Overflow => {
                x64!(self.code; movzx eax, WORD [BYTE core + CARRIES]; add eax, 0x80; test eax, 0x100)
            }
        }
        let taken_on_zero = wanted == (condition == Condition::Zero);
        if self.item.is_usually_taken {
            let not_taken = self.code.new_dynamic_label();
            self.jump_on(!taken_on_zero, not_taken);
            self.take_branch();
            x64!(self.code; =>not_taken);
        } else {
            let taken = self.defer(Cold::Taken(self.item));
            self.jump_on(taken_on_zero, taken);
        }
        self.count_outcome(false);
        self.finish(2);
        true
    }

    fn jump_on(&mut self, zero: bool, label: DynamicLabel) {
        if zero { x64!(self.code; jz =>label) } else { x64!(self.code; jnz =>label) }
    }

    fn count_outcome(&mut self, taken: bool) {
        let outcome = site(self.item.at.place, offset_of!(Site, outcomes) + 4 * usize::from(taken));
        x64!(self.code; inc DWORD [sites + outcome]);
    }

    pub(super) fn take_branch(&mut self) {
        let Some(instruction) = self.item.instruction else { return };
        let after = self.item.next_pc();
        self.count_outcome(true);
        if let Some(displacement) = instruction.word() {
            let to = displace(after, displacement);
            let crosses = to >> 8 != after >> 8;
            let polls_early = !crosses && !instruction.opcode.is_cmos();
            let deadline = polls_early.then(|| self.defer(Cold::Exit(Exit::EarlyPoll, to)));
            return self.jump_to(to, 3 + u8::from(crosses), deadline);
        }
        x64!(self.code
            ; movsx ebx, BYTE [core + field(layout::BYTES + self.item.at.place + 1)]
            ; add ebx, after.into()
            ; movzx ebx, bx
            ; cmp bh, (after >> 8) as i8
            ; setne al
            ; movzx eax, al
            ; sub count, rax
        );
        self.jump_computed(3);
    }

    /// Spends the last cycles of the instruction and goes to a known address.
    pub(super) fn jump_to(&mut self, pc: u16, cycles: u8, deadline: Option<DynamicLabel>) {
        x64!(self.code; mov WORD [BYTE core + PC], pc as i16);
        if cycles > 0 {
            x64!(self.code; sub count, BYTE cycles as i8; jle =>deadline.unwrap_or(self.leave));
        }
        match self.decoder.place(pc) {
            Some(place) => x64!(self.code; mov eax, [table + 4 * place as i32]; add rax, base; jmp rax),
            None => {
                x64!(self.code; mov ebx, pc.into());
                self.dispatch();
            }
        }
    }

    /// The same for the address in `ebx`.
    fn jump_computed(&mut self, cycles: u8) {
        x64!(self.code; mov [BYTE core + PC], bx; sub count, BYTE cycles as i8; jle =>self.leave);
        self.dispatch();
    }

    /// For I/O this finds the place before the address, where no code can start either.
    fn dispatch(&mut self) {
        x64!(self.code; mov eax, ebx; shr eax, 8; movsxd rax, DWORD [core + rax * 4 + field(layout::READ_MAP)]);
        if self.layout.has_mirror {
            x64!(self.code; test eax, eax; js =>self.leave);
        }
        x64!(self.code; add rax, rbx; mov eax, [table + rax * 4]; add rax, base; jmp rax);
    }

    /// Ends a jump to the address in `ebx`, or to one that is known.
    fn transfer(&mut self, instruction: Instruction, known: Option<u16>) {
        let cycles = instruction.opcode.cycles();
        if let Some(pc) = known.filter(|_| !instruction.is_reported) {
            return self.jump_to(pc, cycles, None);
        }
        if let Some(pc) = known {
            x64!(self.code; mov ebx, pc.into());
        }
        if !instruction.is_reported {
            return self.jump_computed(cycles);
        }
        x64!(self.code; sub count, BYTE cycles as i8);
        self.report(instruction);
        match known {
            Some(pc) => {
                x64!(self.code; mov [BYTE core + PC], bx; test count, count; jle =>self.leave);
                self.jump_to(pc, 0, None);
            }
            None => self.jump_computed(0),
        }
    }

    /// Tells of the transfer to the address in `ebx`, whose cycles have been spent.
    pub(super) fn report(&mut self, instruction: Instruction) {
        if let Some(transfer) = Transfer::of(instruction.opcode.operation) {
            x64!(self.code; mov rax, QWORD transfer_argument(transfer, self.item.at.pc); add rax, rbx);
            self.call(Helper::Transfer.offset());
        }
    }

    /// Counts whether the jump to the address in `ebx` has its usual target.
    fn count_target(&mut self) {
        let place = self.item.at.place;
        x64!(self.code
            ; xor eax, eax
            ; cmp bx, [sites + site(place, offset_of!(Site, target))]
            ; sete al
            ; inc DWORD [sites + rax * 4 + site(place, offset_of!(Site, outcomes))]
        );
    }

    fn jump(&mut self, instruction: Instruction) {
        let (pointer, offset) = match (instruction.word(), instruction.reach) {
            (Some(pointer), Reach::Fixed(offset)) if instruction.opcode.mode.is_indirect_jump() => (pointer, offset),
            _ if instruction.opcode.mode == Mode::Indirect => {
                let first = self.locate_pointer(instruction);
                return self.jump_through(instruction, [first, Cell { offset: 1, ..first }]);
            }
            _ => {
                self.fetch_target_byte(instruction, 0);
                return self.jump_absolute(instruction);
            }
        };
        let index = (instruction.opcode.mode == Mode::AbsoluteXIndirect).then_some(X);
        let second = if instruction.opcode.is_cmos() {
            usize::from(pointer) + 1
        } else {
            usize::from(pointer & 0xFF00 | pointer.wrapping_add(1) & 0x00FF)
        };
        self.jump_through(instruction, [usize::from(pointer), second].map(|at| Cell { index, offset: at + offset }));
    }

    fn jump_through(&mut self, instruction: Instruction, [low, high]: [Cell; 2]) {
        self.load(RBX, low);
        self.load(RAX, high);
        x64!(self.code; shl eax, 8; or ebx, eax);
        self.count_target();
        self.transfer(instruction, None);
    }

    /// Builds the target in `ebx`, if the program changes it.
    fn fetch_target_byte(&mut self, instruction: Instruction, index: usize) {
        if instruction.word().is_none() {
            self.operand_byte([RBX, RAX][index], instruction, index);
            if index == 1 {
                x64!(self.code; shl eax, 8; or ebx, eax);
            }
        }
    }

    /// The target's low byte has been fetched.
    fn jump_absolute(&mut self, instruction: Instruction) {
        self.fetch_target_byte(instruction, 1);
        self.transfer(instruction, instruction.word());
    }

    /// Return addresses move as one word. The interpreter takes the rare ones that wrap round the stack.
    fn call_subroutine(&mut self, instruction: Instruction) {
        // In the stack page, JSR can overwrite its own operand between fetching the two bytes.
        self.fetch_target_byte(instruction, 0);
        let interpret = self.interpret();
        x64!(self.code
            ; movzx eax, BYTE [BYTE core + S]
            ; sub eax, 2
            ; jb =>interpret
            ; mov WORD [core + rax + STACK + 1], (self.item.at.pc + 2) as i16
            ; mov [BYTE core + S], al
        );
        self.jump_absolute(instruction);
    }

    /// Leaves in `r12d` the stack pointer after so many pulls, if they do not wrap.
    fn stack_after_pulling(&mut self, bytes: i8) {
        let interpret = self.interpret();
        x64!(self.code; movzx r12d, BYTE [BYTE core + S]; add r12b, bytes; jc =>interpret);
    }

    fn return_from_call(&mut self, instruction: Instruction) {
        self.stack_after_pulling(2);
        let interpret = self.interpret();
        // RTS makes a dummy read of the address that it pulled. &10000 is in the page map, as I/O.
        x64!(self.code
            ; movzx ebx, WORD [core + r12 + STACK - 1]
            ; lea eax, [rbx - self.layout.io.start as i32]
            ; cmp eax, self.layout.io.len() as i32
            ; jb =>interpret
            ; mov [BYTE core + S], r12b
            ; inc ebx
        );
        self.count_target();
        self.transfer(instruction, None);
    }

    fn return_from_interrupt(&mut self, instruction: Instruction) {
        self.stack_after_pulling(3);
        x64!(self.code; movzx Rd(VALUE), BYTE [core + r12 + STACK - 2]);
        self.set_status();
        x64!(self.code
            ; movzx ebx, BYTE [core + r12 + STACK - 1]
            ; movzx eax, BYTE [core + r12 + STACK]
            ; shl eax, 8
            ; or ebx, eax
            ; mov [BYTE core + S], r12b
        );
        self.transfer(instruction, None);
    }
}
