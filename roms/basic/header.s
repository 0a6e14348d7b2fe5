; The ROM header, and what BASIC does when it is entered.

.include "basic.inc"

.import handle_error, new_program, prompt

LANGUAGE_ONLY  = $60            ; the operating system knows BASIC by its lack of a service entry
VERSION        = 1              ; BASIC II's
VERSION_DIGIT  = $8015          ; where programs look for a 2, to tell BASIC II from BASIC I
DEFAULT_FORMAT = $090A
FIRST_SEED     = $575241

OSBYTE_READ_OSHWM = $83
OSBYTE_READ_HIMEM = $84

.segment "HEADER"

        cmp #1                  ; any other A is not a request to start
        beq start
        rts
        nop
        .assert * = ROM_TYPE, lderror
        .byte LANGUAGE_ONLY, <copyright, VERSION, "BASIC"
copyright:
        .byte 0, "(C)   "
        .assert * = VERSION_DIGIT, lderror
        .byte "2026 beeblift", 10, 13, 0
        .dword ROM_LANGUAGE_ENTRY       ; where a second processor puts its copy, which bit 5 of the type promises

; Leaves the program's text for OLD, and A% to Z% and the random seed as they were.
.proc   start
        lda #OSBYTE_READ_HIMEM
        jsr OSBYTE
        stx himem
        sty himem+1
        lda #OSBYTE_READ_OSHWM
        jsr OSBYTE
        sty page_high
        lda #<DEFAULT_FORMAT
        sta resident_integers
        lda #>DEFAULT_FORMAT
        sta resident_integers+1
        ldx #0
        stx resident_integers+2
        stx resident_integers+3
        stx list_options
        stx trace_flag
        dex
        stx print_width

        lda seed+4              ; a shift register of 33 zeros would never change
        and #1
        ora seed+3
        ora seed+2
        ora seed+1
        ora seed
        bne seeded
        lda #<FIRST_SEED
        sta seed
        lda #>FIRST_SEED
        sta seed+1
        lda #^FIRST_SEED
        sta seed+2
seeded: lda #<handle_error
        sta BRKV
        lda #>handle_error
        sta BRKV+1
        cli
        jsr new_program
        jmp prompt
.endproc
