//! The stubs that join baseline code, regions and Rust.

use beeblift_6502::layout;
use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynasmApi, DynasmLabelApi, VecAssembler};

use super::{PC, field};
use crate::JitError;
use crate::analyse::MAX_UNCHECKED_CYCLES;
use crate::host::Exit;
use crate::host::context::{BASELINE, ENTRIES};

type Code = VecAssembler<X64Relocation>;

/// In the order of [`crate::host::context::Stub`].
pub fn stubs() -> Result<Vec<Vec<u8>>, JitError> {
    let makers: [fn(&mut Code); 7] = [
        |code| leave(code, Exit::Miss),
        resume,
        deoptimise,
        |code| leave(code, Exit::Interpret),
        enter,
        store_and_return,
        call,
    ];
    let assemble = |make: fn(&mut Code)| {
        let mut code = Code::new(0);
        make(&mut code);
        code.finalize().map_err(|error| JitError::Compiler(error.to_string()))
    };
    makers.into_iter().map(assemble).collect()
}

fn leave(code: &mut Code, exit: Exit) {
    x64!(code; movzx eax, WORD [BYTE core + PC]; or eax, exit.code(0) as i32);
    store_and_return(code);
}

fn store_and_return(code: &mut Code) {
    x64!(code
        ; mov [core + field(layout::REMAINING)], count
        ; mov [core + field(layout::A)], dl
        ; mov [core + field(layout::X)], cl
        ; mov [core + field(layout::Y)], r8b
        ; mov [core + field(layout::NZ)], nz
        ; ret
    );
}

/// Jumps to the code for the program counter in the table at `r11`, or falls through if there is none.
fn jump_if_compiled(code: &mut Code) {
    x64!(code
        ; movzx eax, WORD [BYTE core + PC]
        ; mov r10d, eax
        ; shr r10d, 8
        ; mov r10d, [core + r10 * 4 + field(layout::READ_MAP)]
        ; test r10d, r10d
        ; js >none
        ; add eax, r10d
        ; mov eax, [r11 + rax * 4]
        ; test eax, eax
        ; jz >none
        ; add rax, base
        ; jmp rax
        ; none:
    );
}

fn resume(code: &mut Code) {
    x64!(code
        ; test count, count
        ; jle >ended
        ; lea table, [base + BASELINE]
        ; lea r11, [base + ENTRIES]
        ; cmp count, MAX_UNCHECKED_CYCLES as i32
        ; cmovg table, r11
        ; mov r11, table
    );
    jump_if_compiled(code);
    x64!(code; ended:);
    leave(code, Exit::Miss);
}

fn deoptimise(code: &mut Code) {
    x64!(code; lea r11, [base + BASELINE]);
    jump_if_compiled(code);
    leave(code, Exit::Interpret);
}

/// Takes the `Core`, the code to run, code memory, the sites and the table. The last push keeps the stack aligned.
fn enter(code: &mut Code) {
    x64!(code
        ; push rbp; push rbx; push r12; push r13; push r14; push r15; push rax
        ; mov rax, rsi
        ; mov base, rdx
        ; mov sites, rcx
        ; mov table, r8
        ; mov count, [core + field(layout::REMAINING)]
        ; movzx a, BYTE [core + field(layout::A)]
        ; movzx x, BYTE [core + field(layout::X)]
        ; movzx y, BYTE [core + field(layout::Y)]
        ; mov nz, [core + field(layout::NZ)]
        ; call rax
        ; pop rcx; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp
        ; ret
    );
}

/// Calls the helper at `r11` with the argument in `rax`. The sixth push keeps the stack aligned.
fn call(code: &mut Code) {
    x64!(code
        ; push rdi; push rdx; push rcx; push r8; push r9; push r9
        ; mov rdx, rax
        ; mov rcx, base
        ; call r11
        ; pop r9; pop r9; pop r8; pop rcx; pop rdx; pop rdi
        ; movzx r10d, al
        ; sar rax, 8
        ; mov count, rax
        ; ret
    );
}
