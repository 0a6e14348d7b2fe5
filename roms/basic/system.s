; Sound, the clock, the keyboard, the analogue port, commands, and calls to machine code.

.include "basic.inc"

.export statement_sound, statement_envelope, statement_time, statement_oscli, statement_call, end_string
.export function_time, function_adval, function_get, function_get_s, function_inkey, function_inkey_s, function_usr
.import end_statement, check_end, accept, expect_equals, error_no_such_variable, peek_char, locate
.import integer_expression, integer_factor, comma_integer, string_expression, return_byte, return_word, return_true

CR               = 13
OSBYTE_ADVAL     = 128
OSBYTE_INKEY     = 129
OSWORD_TIME      = 1
OSWORD_SET_TIME  = 2
OSWORD_SOUND     = 7
OSWORD_ENVELOPE  = 8
SOUND_WORDS      = 4
ENVELOPE_BYTES   = 14
STACK_WORDS      = %10000000

parameter_count  = string_buffer        ; CALL's block: then an address and a TARGET_ kind for each parameter

.define resident(letter) resident_integers + 4 * (letter - '@')

.code

.proc   statement_sound
        jsr integer_expression
        ldx #STACK_WORDS | SOUND_WORDS
        bne stack_arguments
.endproc

.proc   statement_envelope
        jsr integer_expression
        ldx #ENVELOPE_BYTES
        .assert * = stack_arguments, error
.endproc

; Evaluates the rest of SOUND's or ENVELOPE's arguments, and makes the call. They wait on the 6502 stack, under the count
; of those still to come, since an FN among them may use any other workspace.
; Entry: `integer` = the first; X = how many there are, with STACK_WORDS for SOUND's.
.proc   stack_arguments
        lda integer
        pha
        dex
        bpl count
        lda integer + 1
        pha
count:  txa
        asl a                   ; STACK_WORDS goes to C
        beq last
        txa
        pha
        jsr comma_integer
        pla
        tax
        bne stack_arguments
last:   ldx #2 * SOUND_WORDS
        ldy #OSWORD_SOUND
        bcs call_with_stacked
        ldx #ENVELOPE_BYTES
        ldy #OSWORD_ENVELOPE
        .assert * = call_with_stacked, error
.endproc

; Ends a statement with OSWORD Y, whose block is the top X bytes of the 6502 stack.
.proc   call_with_stacked
        pla
        sta scratch - 1,x
        dex
        bne call_with_stacked
        tya
        pha
        jsr check_end
        pla
        ldx #<scratch
        ldy #>scratch
        jsr OSWORD
        jmp end_statement
.endproc

.proc   statement_time
        jsr expect_equals
        jsr integer_expression
        jsr check_end
        lda #0
        sta integer + 4
        lda #OSWORD_SET_TIME
        jsr clock
        jmp end_statement
.endproc

; The clock's fifth byte falls on the first of `real`, which is free.
function_time:
        lda #OSWORD_TIME
clock:  ldx #<integer
        ldy #>integer
        jsr OSWORD
        lda #TYPE_INTEGER
        rts

.proc   function_adval
        jsr integer_factor
        lda #OSBYTE_ADVAL
        jsr osbyte_with_integer
        txa
        jmp return_word
.endproc

.proc   function_get
        jsr OSRDCH
        jmp return_byte
.endproc

.proc   function_inkey
        jsr inkey
        bne :+
        txa
        jmp return_byte
:       jmp return_true
.endproc

.proc   function_inkey_s
        jsr inkey
        beq :+
        ldx #0
        beq return_string
:       txa
        jmp return_character
.endproc

function_get_s:
        jsr OSRDCH
return_character:
        sta string_buffer
        ldx #1
return_string:
        stx string_length
        lda #TYPE_STRING
        rts

; Evaluates INKEY's argument and asks the operating system.
; Exit:  Z set if X is a character.
inkey:  jsr integer_factor
        lda #OSBYTE_INKEY
osbyte_with_integer:
        ldx integer
        ldy integer + 1
        jsr OSBYTE
        cpy #0
        rts

; Ends the string in the buffer with CR, for the operating system.
; Exit:  X and Y = its address.
.proc   end_string
        ldx string_length
        lda #CR
        sta string_buffer,x
        ldx #<string_buffer
        ldy #>string_buffer
        rts
.endproc

.proc   statement_oscli
        jsr string_expression
        jsr check_end
        jsr end_string
        jsr OSCLI
        jmp end_statement
.endproc

.proc   statement_call
        jsr integer_expression
        lda integer
        pha
        lda integer + 1
        pha
        lda #0
        sta parameter_count
next:   pha                     ; the offset of the block's last byte
        lda #','
        jsr accept
        bne call
        jsr peek_char
        jsr locate
        bcc :+
        jmp error_no_such_variable
:       inc parameter_count
        pla
        tay
        ldx #0
:       iny
        lda integer,x
        sta parameter_count,y
        inx
        cpx #3
        bne :-
        tya
        jmp next

call:   jsr check_end
        pla
        pla
        sta integer + 1
        pla
        sta integer
        jsr enter_code
        cld
        jmp end_statement
.endproc

.proc   function_usr
        jsr integer_factor
        jsr enter_code
        php
        cld
        sta integer
        stx integer + 1
        sty integer + 2
        pla
        sta integer + 3
        lda #TYPE_INTEGER
        rts
.endproc

; Jumps to the address in `integer` with the registers from A%, X% and Y%, C from bit 0 of C%, and N and Z from Y.
.proc   enter_code
        clv
        lda resident 'C'
        lsr a
        lda resident 'A'
        ldx resident 'X'
        ldy resident 'Y'
        jmp (integer)
.endproc
