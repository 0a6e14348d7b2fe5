//! Instructions that do not change the flow of control.

use beeblift_6502::{Access, Mode, NEGATIVE_BITS, Operation, STACK_PAGE, flag, layout};
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::{A, CARRIES, CARRY, Cold, DECIMAL, Emitter, INTERRUPT_DISABLE, R11, S, VALUE, X, Y, field};
use crate::host::context::{BASELINE, ENTRIES, Helper};
use crate::region::Instruction;

pub(super) const STACK: i32 = field(layout::BYTES + STACK_PAGE as usize);

/// The 6502's register that an operation loads, stores, compares, steps, pushes or pulls.
fn register_of(operation: Operation) -> u8 {
    use Operation::*;
    match operation {
        Ldx | Stx | Cpx | Inx | Dex | Phx | Plx => X,
        Ldy | Sty | Cpy | Iny | Dey | Phy | Ply => Y,
        _ => A,
    }
}

impl Emitter<'_> {
    pub(super) fn operate(&mut self, instruction: Instruction) {
        use Operation::*;
        let operation = instruction.opcode.operation;
        if instruction.opcode.access() == Access::None {
            return self.operate_on_registers(instruction);
        }
        let (operand, cycles) = self.locate(instruction);
        match (instruction.opcode.access(), operation) {
            (_, Sta | Stx | Sty) => self.write(register_of(operation), operand),
            (Access::Write, _) => {
                if operation == Stz {
                    x64!(self.code; xor r10d, r10d)
                } else {
                    x64!(self.code; mov r10d, a; and r10d, x)
                }
                self.write(VALUE, operand);
            }
            (Access::Modify, _) => {
                self.read(VALUE, instruction, operand);
                if instruction.is_io() && instruction.opcode.is_cmos() {
                    x64!(self.code; mov r12d, r10d);
                    self.read(VALUE, instruction, operand);
                    x64!(self.code; mov r10d, r12d);
                } else if instruction.is_io() {
                    self.write(VALUE, operand);
                }
                let (first, second) = operation.parts().unwrap_or((operation, Nop));
                self.modify(first, VALUE);
                self.write(VALUE, operand);
                self.consume(second);
            }
            (_, Lda | Ldx | Ldy) => {
                self.read(register_of(operation), instruction, operand);
                self.result(register_of(operation));
            }
            _ => {
                self.read(VALUE, instruction, operand);
                if (operation, instruction.opcode.mode) == (Bit, Mode::Immediate) {
                    self.test_bits();
                } else {
                    self.consume(operation);
                }
            }
        }
        self.finish(cycles);
        if instruction.is_io() && instruction.writes() {
            self.check_bank();
        }
    }

    fn result(&mut self, register: u8) {
        x64!(self.code; mov nz, Rd(register));
    }

    fn copy(&mut self, to: u8, from: u8) {
        x64!(self.code; mov Rd(to), Rd(from); mov nz, Rd(from));
    }

    /// Applies an operation to the operand in `r10d`.
    fn consume(&mut self, operation: Operation) {
        use Operation::*;
        match operation {
            Lax => x64!(self.code; mov a, r10d; mov x, r10d; mov nz, r10d),
            And => x64!(self.code; and a, r10d; mov nz, a),
            Ora => x64!(self.code; or a, r10d; mov nz, a),
            Eor => x64!(self.code; xor a, r10d; mov nz, a),
            Adc | Sbc => self.add(operation),
            Cmp | Cpx | Cpy => {
                x64!(self.code; mov nz, Rd(register_of(operation)); sub r9b, r10b; setae [BYTE core + CARRY]);
            }
            Bit => x64!(self.code
                ; lea eax, [r10 + r10]
                ; movzx eax, al
                ; mov [BYTE core + CARRIES], ax
                ; mov nz, r10d
                ; and nz, flag::N.into()
                ; shl nz, 8
                ; and r10d, a
                ; or nz, r10d
            ),
            Anc => x64!(self.code; and dl, r10b; sets [BYTE core + CARRY]; mov nz, a),
            Alr => {
                self.consume(And);
                self.modify(Lsr, A);
            }
            Sbx => x64!(self.code; and x, a; sub cl, r10b; setae [BYTE core + CARRY]; mov nz, x),
            _ => {}
        }
    }

    fn add(&mut self, operation: Operation) {
        let back = self.code.new_dynamic_label();
        let decimal = self.defer(Cold::Decimal { operation, back });
        x64!(self.code; cmp BYTE [BYTE core + DECIMAL], 0; jne =>decimal);
        if operation == Operation::Sbc {
            x64!(self.code; not r10b);
        }
        x64!(self.code
            ; movzx eax, BYTE [BYTE core + CARRY]
            ; add eax, r10d
            ; add eax, a
            ; xor r10d, a
            ; xor r10d, eax
            ; mov [BYTE core + CARRIES], r10w
            ; movzx a, al
            ; shr eax, 8
            ; mov [BYTE core + CARRY], al
            ; mov nz, a
            ; =>back
        );
    }

    pub(super) fn add_in_decimal(&mut self, operation: Operation, back: DynamicLabel) {
        x64!(self.code; mov [core + field(layout::A)], dl; lea eax, [r10 + (i32::from(operation == Operation::Sbc) << 8)]);
        self.call(Helper::Decimal.offset());
        x64!(self.code; movzx a, BYTE [core + field(layout::A)]; mov nz, [core + field(layout::NZ)]; jmp =>back);
    }

    /// Sets Z, and no other flag, by whether A and `r10d` share no bit.
    fn test_bits(&mut self) {
        x64!(self.code
            ; xor eax, eax
            ; test nz, NEGATIVE_BITS as i32
            ; setnz al
            ; shl eax, 15
            ; test a, r10d
            ; setnz al
            ; mov nz, eax
        );
    }

    fn modify(&mut self, operation: Operation, register: u8) {
        use Operation::*;
        if matches!(operation, Rol | Ror) {
            x64!(self.code; movzx eax, BYTE [BYTE core + CARRY]; shr eax, 1);
        }
        match operation {
            Trb | Tsb => {
                self.test_bits();
                x64!(self.code; or r10d, a);
                if operation == Trb {
                    x64!(self.code; xor r10d, a);
                }
                return;
            }
            Asl => x64!(self.code; add Rb(register), Rb(register)),
            Rol => x64!(self.code; adc Rb(register), Rb(register)),
            Lsr => x64!(self.code; shr Rb(register), 1),
            Ror => x64!(self.code; rcr Rb(register), 1),
            Inc | Inx | Iny => x64!(self.code; inc Rb(register)),
            _ => x64!(self.code; dec Rb(register)),
        }
        if matches!(operation, Asl | Rol | Lsr | Ror) {
            x64!(self.code; setc [BYTE core + CARRY]);
        }
        self.result(register);
    }

    fn operate_on_registers(&mut self, instruction: Instruction) {
        use Operation::*;
        let operation = instruction.opcode.operation;
        let mut cycles = instruction.opcode.cycles();
        if matches!(operation, Cli | Sei | Plp | Nop1) {
            self.must_fit(cycles);
        }
        match operation {
            Asl | Lsr | Rol | Ror | Inc | Dec | Inx | Iny | Dex | Dey => self.modify(operation, register_of(operation)),
            Tax => self.copy(X, A),
            Tay => self.copy(Y, A),
            Txa => self.copy(A, X),
            Tya => self.copy(A, Y),
            Tsx => x64!(self.code; movzx x, BYTE [BYTE core + S]; mov nz, x),
            Txs => x64!(self.code; mov [BYTE core + S], cl),
            Clc | Sec => x64!(self.code; mov BYTE [BYTE core + CARRY], i8::from(operation == Sec)),
            Clv => x64!(self.code; mov WORD [BYTE core + CARRIES], 0),
            Cld => x64!(self.code; mov BYTE [BYTE core + DECIMAL], 0; lea table, [base + ENTRIES]),
            Sed => x64!(self.code; mov BYTE [BYTE core + DECIMAL], flag::D as i8; lea table, [base + BASELINE]),
            Sei => x64!(self.code; mov BYTE [BYTE core + INTERRUPT_DISABLE], flag::I as i8),
            Cli => {
                let interpret = self.interpret();
                x64!(self.code
                    ; cmp BYTE [core + field(layout::IRQ)], 0
                    ; jne =>interpret
                    ; mov BYTE [BYTE core + INTERRUPT_DISABLE], 0
                );
            }
            Pha | Phx | Phy => self.push(register_of(operation)),
            Php => {
                self.status();
                self.push(VALUE);
            }
            Pla | Plp | Plx | Ply => {
                let register = if operation == Plp { VALUE } else { register_of(operation) };
                x64!(self.code; movzx ebx, BYTE [BYTE core + S]; inc bl; movzx Rd(register), BYTE [core + rbx + STACK]);
                if operation == Plp {
                    self.set_status()
                } else {
                    self.result(register)
                }
                x64!(self.code; mov [BYTE core + S], bl);
            }
            _ => {}
        }
        if instruction.is_reported {
            x64!(self.code; sub count, BYTE std::mem::take(&mut cycles) as i8; mov ebx, self.item.next_pc().into());
            self.report(instruction);
        }
        self.finish(cycles);
    }

    fn push(&mut self, register: u8) {
        x64!(self.code
            ; movzx eax, BYTE [BYTE core + S]
            ; mov [core + rax + STACK], Rb(register)
            ; dec eax
            ; mov [BYTE core + S], al
        );
    }

    /// Leaves the byte that PHP pushes in `r10d`.
    fn status(&mut self) {
        x64!(self.code
            ; movzx r10d, WORD [BYTE core + CARRIES]
            ; add r10d, 0x80
            ; shr r10d, 2
            ; and r10d, flag::V.into()
            ; or r10d, (flag::B | flag::UNUSED).into()
            ; or r10b, [BYTE core + CARRY]
            ; or r10b, [BYTE core + INTERRUPT_DISABLE]
            ; or r10b, [BYTE core + DECIMAL]
            ; lea eax, [r10 + i32::from(flag::Z)]
            ; test r9b, r9b
            ; cmovz r10d, eax
            ; lea eax, [r10 + i32::from(flag::N)]
            ; test nz, NEGATIVE_BITS as i32
            ; cmovnz r10d, eax
        );
    }

    /// Sets every flag from `r10d`, unless that would let in an interrupt.
    pub(super) fn set_status(&mut self) {
        let interpret = self.interpret();
        x64!(self.code
            ; mov r11d, r10d
            ; not r11d
            ; movzx eax, BYTE [core + field(layout::IRQ)]
            ; shl eax, flag::I.trailing_zeros() as i8
            ; test eax, Rd(R11)
            ; jnz =>interpret
            ; and r11d, flag::Z.into()
            ; mov nz, r10d
            ; and nz, flag::N.into()
            ; shl nz, 8
            ; or nz, r11d
            ; lea eax, [r10 + r10]
            ; movzx eax, al
            ; mov [BYTE core + CARRIES], ax
        );
        for (bit, at) in [(flag::C, CARRY), (flag::I, INTERRUPT_DISABLE), (flag::D, DECIMAL)] {
            x64!(self.code; mov eax, r10d; and eax, bit.into(); mov [BYTE core + at], al);
        }
        x64!(self.code; lea table, [base + ENTRIES]; lea rax, [base + BASELINE]; cmovnz table, rax);
    }
}
