; The stored program: finding, entering and deleting lines; NEW, OLD, LOAD, SAVE and CHAIN.

.include "basic.inc"
.include "keywords.inc"

.import tokenise, read_line_number, clear_variables, check_end, prompt, run_program, string_expression
.import end_statement, print_char, print_newline, error_escape
.export read_line, read_into_page, enter_typed_line, tokenise_typed_line, store_line, delete_lines
.export new_program, adopt_program, find_top, find_line, first_line, next_line, print_message
.export statement_new, statement_old, statement_load, statement_save, statement_chain
.export FAILED_AT:zeropage

CR = 13
END_MARKER     = $FF            ; in place of a line number's high byte
LONGEST_INPUT  = 238
SAVED_EXEC     = $8023          ; by which menus and other tools know a BASIC program
OSFILE_SAVE    = 0
OSFILE_LOAD    = $FF

line     = scratch
source   = scratch + 2
length   = scratch + 4          ; of a line being stored, with its header

file_block = scratch
file_load  = file_block + 2
file_exec  = file_block + 6
file_start = file_block + 10
file_end   = file_block + 14

.rodata

input_block:
        .word line_buffer
        .byte LONGEST_INPUT, ' ', $FF

messages:
BAD_PROGRAM = <(* - messages)
        .byte "Bad program", 0
FAILED_AT = <(* - messages)
        .byte "Failed at ", 0

.code

; Reads a line into `line_buffer`, or raises Escape.
; Entry: A = the prompt.
.proc   read_line
        jsr print_char
        ldy #>line_buffer
.endproc

; Reads a line to the start of page Y, or raises Escape.
; Exit:  Y = its length.
.proc   read_into_page
        ldx #4
:       lda input_block,x       ; the block must be in RAM, as another ROM may handle the call
        sta scratch,x
        dex
        bpl :-
        sty scratch + 1
        lda #0
        ldx #<scratch
        tay
        jsr OSWORD
        bcc :+
        jmp error_escape
:       lda #0
        sta print_count
        rts
.endproc

; Entry: X = A for `tokenise`.
; Exit:  `line_buffer` is tokenised, and the text pointer is at its start.
.proc   tokenise_typed_line
        lda #<line_buffer
        sta line
        sta text
        sta text_offset
        .assert <line_buffer = 0, error
        lda #>line_buffer
        sta line + 1
        sta text + 1
        txa
        jmp tokenise
.endproc

; Exit:  C set if the line in `line_buffer` had a number, and is now in the program. Otherwise it is tokenised, with
;        the text pointer at it.
.proc   enter_typed_line
        ldx #STATEMENT | NUMBERS
        jsr tokenise_typed_line
        jsr read_line_number
        bcc done
        jsr store_line
        sec
done:   rts
.endproc

; Replaces, adds or, given no text, deletes a line.
; Entry: `integer`+0,1 = its number; `text_offset` = where its text starts in `line_buffer`.
; Exit:  `integer` kept.
.proc   store_line
        jsr find_top            ; PAGE may have changed, or *LOAD brought another program
        jsr find_line
        bcs measure
        jsr line_to_source
        jsr next_line
        jsr close_gap
measure:
        ldx text_offset
        ldy #LINE_HEADER
:       lda line_buffer,x
        cmp #CR
        beq :+
        inx
        iny
        bne :-
        beq no_room
:       cpy #LINE_HEADER
        beq done
        sty length
        jsr find_line
        lda top
        sta source
        clc
        adc length
        tax
        lda top + 1
        sta source + 1
        adc #0
        tay
        cpy himem + 1
        bne :+
        cpx himem
        beq fits
:       bcs no_room
fits:   stx top
        sty top + 1

        ldx #0
        ldy length
open:   lda source              ; everything from the line's place to TOP goes up
        bne :+
        dec source + 1
:       dec source
        lda (source,x)
        sta (source),y
        lda source
        cmp line
        bne open
        lda source + 1
        cmp line + 1
        bne open

        ldy #1
        lda integer + 1
        sta (line),y
        iny
        lda integer
        sta (line),y
        iny
        lda length
        ldx text_offset
:       sta (line),y
        lda line_buffer,x
        inx
        iny
        cpy length
        bne :-
done:   jmp clear_variables

no_room:
        jsr clear_variables
        raise 0, {TOKEN_LINE, " space"}
.endproc

.proc   line_to_source
        lda line
        sta source
        lda line + 1
        sta source + 1
        rts
.endproc

; Deletes a range of lines, and the variables.
; Entry: `integer`+0,1 = the first's number, `late_scratch`+0,1 = the last's. The first goes even if it is the greater.
.proc   delete_lines
        jsr find_top
        jsr find_line
        jsr line_to_source
        bcs test
skip:   jsr next_line
test:   ldy #2
        lda late_scratch
        cmp (line),y
        dey
        lda late_scratch + 1
        sbc (line),y
        bcs skip
        jsr close_gap
        jmp clear_variables
.endproc

; Moves the program from `line` onwards down to `source`, and lowers TOP to suit.
.proc   close_gap
        ldy #0
next:   lda (line),y
        sta (source),y
        inc source
        bne :+
        inc source + 1
:       inc line
        bne :+
        inc line + 1
:       lda line
        cmp top
        lda line + 1
        sbc top + 1
        bcc next
        lda source
        sta top
        lda source + 1
        sta top + 1
        rts
.endproc

; Entry: `integer`+0,1 = a line number.
; Exit:  C set if there is no such line; `scratch`+0,1 points at its CR, or the next line's.
.proc   find_line
        lda #0
        sta line
        lda page_high
        sta line + 1
try:    ldy #1
        lda (line),y
        cmp integer + 1
        bcs near
next:   ldy #3
        lda (line),y
        adc line
        sta line
        bcc try
        inc line + 1
        bcs try
near:   bne done
        cmp #$80
        bcs done
        iny
        lda (line),y
        cmp integer
        bcc next
        bne done
        clc
done:   rts
.endproc

; Points `scratch`+0,1 at the first line, or moves it on to the next.
; Exit:  N set at the end of the program; A = the high byte of the line's number; Y = 1; X kept.
first_line:
        lda page_high
        sta line + 1
        lda #0
        beq set_line
next_line:
        ldy #3
        lda (line),y
        clc
        adc line
        bcc set_line
        inc line + 1
set_line:
        sta line
        ldy #1
        lda (line),y
        rts

; Sets TOP by following the lines. If they are damaged, says so and goes to the prompt: ON ERROR cannot trap it.
.proc   find_top
        jsr first_line
check:  tax
        dey
        lda (line),y
        cmp #CR
        bne bad
        txa
        bmi found
        ldy #3
        lda (line),y
        beq bad
        jsr next_line
        jmp check
found:  lda line
        adc #2 - 1              ; C is set
        sta top
        lda line + 1
        adc #0
        sta top + 1
        rts
bad:    jsr print_newline
        ldx #BAD_PROGRAM
        jsr print_message
        jsr print_newline
        jmp prompt
.endproc

; Entry: X = the message's offset.
.proc   print_message
next:   lda messages,x
        beq done
        jsr print_char
        inx
        bne next
done:   rts
.endproc

; Leaves an empty program at PAGE, with no variables and tracing off.
.proc   new_program
        jsr first_line
        lda #END_MARKER
        sta (line),y
        dey
        sty trace_flag
        lda #CR
        sta (line),y
.endproc

; Takes up whatever program is at PAGE: finds its end, and clears the variables.
adopt_program:
        jsr find_top
        jmp clear_variables

.proc   statement_new
        jsr check_end
        jsr new_program
        jmp prompt
.endproc

; NEW overwrote the high byte of the first line's number, which is taken to have been 0.
.proc   statement_old
        jsr check_end
        jsr first_line
        lda #0
        sta (line),y
        jsr adopt_program
        jmp prompt
.endproc

.proc   statement_load
        jsr load_program
        jmp prompt
.endproc

.proc   statement_chain
        jsr load_program
        jmp run_program
.endproc

.proc   load_program
        jsr read_file_name
        lda #0                  ; the address given, not the file's own
        sta file_exec
        lda #OSFILE_LOAD
        jsr call_osfile
        jmp adopt_program
.endproc

.proc   statement_save
        jsr find_top
        jsr read_file_name
        lda #<SAVED_EXEC
        sta file_exec
        lda #>SAVED_EXEC
        sta file_exec + 1
        lda top
        sta file_end
        lda top + 1
        sta file_end + 1
        lda #OSFILE_SAVE
        jsr call_osfile
        jmp end_statement
.endproc

; Reads a statement's file name.
; Exit:  `file_block` has the name, and PAGE for each of its addresses.
.proc   read_file_name
        jsr string_expression
        jsr check_end
        ldx string_length
        lda #CR
        sta string_buffer,x
        lda #OSBYTE_HIGH_ORDER_ADDRESS
        jsr OSBYTE
        stx file_block
        ldx #file_end - file_load
:       lda #0
        sta file_load,x
        lda page_high
        sta file_load + 1,x
        lda file_block
        sta file_load + 2,x
        sty file_load + 3,x
        dex
        dex
        dex
        dex
        bpl :-
        lda #<string_buffer
        sta file_block
        lda #>string_buffer
        sta file_block + 1
        rts
.endproc

.proc   call_osfile
        ldx #<file_block
        ldy #>file_block
        jmp OSFILE
.endproc
