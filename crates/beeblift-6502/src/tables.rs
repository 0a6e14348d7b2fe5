//! The opcode tables, which drive both engines and the disassembler.

use crate::Mode::{
    Absolute as Abs, AbsoluteX as Abx, AbsoluteXIndirect as Iax, AbsoluteY as Aby, Accumulator as Acc,
    Immediate as Imm, Implied as Imp, Indirect as Ind, IndirectX as Izx, IndirectY as Izy, Relative as Rel,
    ZeroPage as Zpg, ZeroPageIndirect as Izp, ZeroPageX as Zpx, ZeroPageY as Zpy,
};
use crate::Operation::*;
use crate::{Opcode, Variant};

macro_rules! table {
    ($variant:ident: $($operation:ident $mode:ident,)*) => {
        [$(Opcode { operation: $operation, mode: $mode, variant: Variant::$variant },)*]
    };
}

/// All 256 opcodes of the NMOS 6502.
#[rustfmt::skip]
pub const NMOS: [Opcode; 256] = table![Nmos:
    /* 00 */ Brk Imp, Ora Izx, Jam Imp, Slo Izx, Nop Zpg, Ora Zpg, Asl Zpg, Slo Zpg,
    /* 08 */ Php Imp, Ora Imm, Asl Acc, Anc Imm, Nop Abs, Ora Abs, Asl Abs, Slo Abs,
    /* 10 */ Bpl Rel, Ora Izy, Jam Imp, Slo Izy, Nop Zpx, Ora Zpx, Asl Zpx, Slo Zpx,
    /* 18 */ Clc Imp, Ora Aby, Nop Imp, Slo Aby, Nop Abx, Ora Abx, Asl Abx, Slo Abx,
    /* 20 */ Jsr Abs, And Izx, Jam Imp, Rla Izx, Bit Zpg, And Zpg, Rol Zpg, Rla Zpg,
    /* 28 */ Plp Imp, And Imm, Rol Acc, Anc Imm, Bit Abs, And Abs, Rol Abs, Rla Abs,
    /* 30 */ Bmi Rel, And Izy, Jam Imp, Rla Izy, Nop Zpx, And Zpx, Rol Zpx, Rla Zpx,
    /* 38 */ Sec Imp, And Aby, Nop Imp, Rla Aby, Nop Abx, And Abx, Rol Abx, Rla Abx,
    /* 40 */ Rti Imp, Eor Izx, Jam Imp, Sre Izx, Nop Zpg, Eor Zpg, Lsr Zpg, Sre Zpg,
    /* 48 */ Pha Imp, Eor Imm, Lsr Acc, Alr Imm, Jmp Abs, Eor Abs, Lsr Abs, Sre Abs,
    /* 50 */ Bvc Rel, Eor Izy, Jam Imp, Sre Izy, Nop Zpx, Eor Zpx, Lsr Zpx, Sre Zpx,
    /* 58 */ Cli Imp, Eor Aby, Nop Imp, Sre Aby, Nop Abx, Eor Abx, Lsr Abx, Sre Abx,
    /* 60 */ Rts Imp, Adc Izx, Jam Imp, Rra Izx, Nop Zpg, Adc Zpg, Ror Zpg, Rra Zpg,
    /* 68 */ Pla Imp, Adc Imm, Ror Acc, Arr Imm, Jmp Ind, Adc Abs, Ror Abs, Rra Abs,
    /* 70 */ Bvs Rel, Adc Izy, Jam Imp, Rra Izy, Nop Zpx, Adc Zpx, Ror Zpx, Rra Zpx,
    /* 78 */ Sei Imp, Adc Aby, Nop Imp, Rra Aby, Nop Abx, Adc Abx, Ror Abx, Rra Abx,
    /* 80 */ Nop Imm, Sta Izx, Nop Imm, Sax Izx, Sty Zpg, Sta Zpg, Stx Zpg, Sax Zpg,
    /* 88 */ Dey Imp, Nop Imm, Txa Imp, Ane Imm, Sty Abs, Sta Abs, Stx Abs, Sax Abs,
    /* 90 */ Bcc Rel, Sta Izy, Jam Imp, Sha Izy, Sty Zpx, Sta Zpx, Stx Zpy, Sax Zpy,
    /* 98 */ Tya Imp, Sta Aby, Txs Imp, Tas Aby, Shy Abx, Sta Abx, Shx Aby, Sha Aby,
    /* A0 */ Ldy Imm, Lda Izx, Ldx Imm, Lax Izx, Ldy Zpg, Lda Zpg, Ldx Zpg, Lax Zpg,
    /* A8 */ Tay Imp, Lda Imm, Tax Imp, Lxa Imm, Ldy Abs, Lda Abs, Ldx Abs, Lax Abs,
    /* B0 */ Bcs Rel, Lda Izy, Jam Imp, Lax Izy, Ldy Zpx, Lda Zpx, Ldx Zpy, Lax Zpy,
    /* B8 */ Clv Imp, Lda Aby, Tsx Imp, Las Aby, Ldy Abx, Lda Abx, Ldx Aby, Lax Aby,
    /* C0 */ Cpy Imm, Cmp Izx, Nop Imm, Dcp Izx, Cpy Zpg, Cmp Zpg, Dec Zpg, Dcp Zpg,
    /* C8 */ Iny Imp, Cmp Imm, Dex Imp, Sbx Imm, Cpy Abs, Cmp Abs, Dec Abs, Dcp Abs,
    /* D0 */ Bne Rel, Cmp Izy, Jam Imp, Dcp Izy, Nop Zpx, Cmp Zpx, Dec Zpx, Dcp Zpx,
    /* D8 */ Cld Imp, Cmp Aby, Nop Imp, Dcp Aby, Nop Abx, Cmp Abx, Dec Abx, Dcp Abx,
    /* E0 */ Cpx Imm, Sbc Izx, Nop Imm, Isc Izx, Cpx Zpg, Sbc Zpg, Inc Zpg, Isc Zpg,
    /* E8 */ Inx Imp, Sbc Imm, Nop Imp, Sbc Imm, Cpx Abs, Sbc Abs, Inc Abs, Isc Abs,
    /* F0 */ Beq Rel, Sbc Izy, Jam Imp, Isc Izy, Nop Zpx, Sbc Zpx, Inc Zpx, Isc Zpx,
    /* F8 */ Sed Imp, Sbc Aby, Nop Imp, Isc Aby, Nop Abx, Sbc Abx, Inc Abx, Isc Abx,
];

/// All 256 opcodes of the 65C12, which is a 65C02 without the instructions on single bits.
#[rustfmt::skip]
pub const CMOS: [Opcode; 256] = table![Cmos:
    /* 00 */ Brk Imp, Ora Izx, Nop Imm, Nop1 Imp, Tsb Zpg, Ora Zpg, Asl Zpg, Nop1 Imp,
    /* 08 */ Php Imp, Ora Imm, Asl Acc, Nop1 Imp, Tsb Abs, Ora Abs, Asl Abs, Nop1 Imp,
    /* 10 */ Bpl Rel, Ora Izy, Ora Izp, Nop1 Imp, Trb Zpg, Ora Zpx, Asl Zpx, Nop1 Imp,
    /* 18 */ Clc Imp, Ora Aby, Inc Acc, Nop1 Imp, Trb Abs, Ora Abx, Asl Abx, Nop1 Imp,
    /* 20 */ Jsr Abs, And Izx, Nop Imm, Nop1 Imp, Bit Zpg, And Zpg, Rol Zpg, Nop1 Imp,
    /* 28 */ Plp Imp, And Imm, Rol Acc, Nop1 Imp, Bit Abs, And Abs, Rol Abs, Nop1 Imp,
    /* 30 */ Bmi Rel, And Izy, And Izp, Nop1 Imp, Bit Zpx, And Zpx, Rol Zpx, Nop1 Imp,
    /* 38 */ Sec Imp, And Aby, Dec Acc, Nop1 Imp, Bit Abx, And Abx, Rol Abx, Nop1 Imp,
    /* 40 */ Rti Imp, Eor Izx, Nop Imm, Nop1 Imp, Nop Zpg, Eor Zpg, Lsr Zpg, Nop1 Imp,
    /* 48 */ Pha Imp, Eor Imm, Lsr Acc, Nop1 Imp, Jmp Abs, Eor Abs, Lsr Abs, Nop1 Imp,
    /* 50 */ Bvc Rel, Eor Izy, Eor Izp, Nop1 Imp, Nop Zpx, Eor Zpx, Lsr Zpx, Nop1 Imp,
    /* 58 */ Cli Imp, Eor Aby, Phy Imp, Nop1 Imp, Nop8 Abs, Eor Abx, Lsr Abx, Nop1 Imp,
    /* 60 */ Rts Imp, Adc Izx, Nop Imm, Nop1 Imp, Stz Zpg, Adc Zpg, Ror Zpg, Nop1 Imp,
    /* 68 */ Pla Imp, Adc Imm, Ror Acc, Nop1 Imp, Jmp Ind, Adc Abs, Ror Abs, Nop1 Imp,
    /* 70 */ Bvs Rel, Adc Izy, Adc Izp, Nop1 Imp, Stz Zpx, Adc Zpx, Ror Zpx, Nop1 Imp,
    /* 78 */ Sei Imp, Adc Aby, Ply Imp, Nop1 Imp, Jmp Iax, Adc Abx, Ror Abx, Nop1 Imp,
    /* 80 */ Bra Rel, Sta Izx, Nop Imm, Nop1 Imp, Sty Zpg, Sta Zpg, Stx Zpg, Nop1 Imp,
    /* 88 */ Dey Imp, Bit Imm, Txa Imp, Nop1 Imp, Sty Abs, Sta Abs, Stx Abs, Nop1 Imp,
    /* 90 */ Bcc Rel, Sta Izy, Sta Izp, Nop1 Imp, Sty Zpx, Sta Zpx, Stx Zpy, Nop1 Imp,
    /* 98 */ Tya Imp, Sta Aby, Txs Imp, Nop1 Imp, Stz Abs, Sta Abx, Stz Abx, Nop1 Imp,
    /* A0 */ Ldy Imm, Lda Izx, Ldx Imm, Nop1 Imp, Ldy Zpg, Lda Zpg, Ldx Zpg, Nop1 Imp,
    /* A8 */ Tay Imp, Lda Imm, Tax Imp, Nop1 Imp, Ldy Abs, Lda Abs, Ldx Abs, Nop1 Imp,
    /* B0 */ Bcs Rel, Lda Izy, Lda Izp, Nop1 Imp, Ldy Zpx, Lda Zpx, Ldx Zpy, Nop1 Imp,
    /* B8 */ Clv Imp, Lda Aby, Tsx Imp, Nop1 Imp, Ldy Abx, Lda Abx, Ldx Aby, Nop1 Imp,
    /* C0 */ Cpy Imm, Cmp Izx, Nop Imm, Nop1 Imp, Cpy Zpg, Cmp Zpg, Dec Zpg, Nop1 Imp,
    /* C8 */ Iny Imp, Cmp Imm, Dex Imp, Nop1 Imp, Cpy Abs, Cmp Abs, Dec Abs, Nop1 Imp,
    /* D0 */ Bne Rel, Cmp Izy, Cmp Izp, Nop1 Imp, Nop Zpx, Cmp Zpx, Dec Zpx, Nop1 Imp,
    /* D8 */ Cld Imp, Cmp Aby, Phx Imp, Nop1 Imp, Nop Abs, Cmp Abx, Dec Abx, Nop1 Imp,
    /* E0 */ Cpx Imm, Sbc Izx, Nop Imm, Nop1 Imp, Cpx Zpg, Sbc Zpg, Inc Zpg, Nop1 Imp,
    /* E8 */ Inx Imp, Sbc Imm, Nop Imp, Nop1 Imp, Cpx Abs, Sbc Abs, Inc Abs, Nop1 Imp,
    /* F0 */ Beq Rel, Sbc Izy, Sbc Izp, Nop1 Imp, Nop Zpx, Sbc Zpx, Inc Zpx, Nop1 Imp,
    /* F8 */ Sed Imp, Sbc Aby, Plx Imp, Nop1 Imp, Nop Abs, Sbc Abx, Inc Abx, Nop1 Imp,
];
