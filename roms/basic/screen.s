; The statements that send VDU codes, and the functions that read the screen. All but VDU itself evaluate every argument
; before sending anything, so that an error or an FN never finds the VDU driver waiting for parameters.

.include "basic.inc"

.export statement_mode, statement_cls, statement_clg, statement_colour, statement_gcol, statement_vdu
.export statement_move, statement_draw, statement_plot, function_point, function_pos, function_vpos
.import end_statement, check_end, at_end, accept, expect_comma, expect_bracket
.import integer_expression, comma_integer, return_byte, return_true

VDU_CLS    = 12
VDU_CLG    = 16
VDU_COLOUR = 17
VDU_GCOL   = 18
VDU_MODE   = 22
VDU_PLOT   = 25
PLOT_MOVE  = 4
PLOT_DRAW  = 5

OSBYTE_MODE_START = 133
OSBYTE_CURSOR     = 134
OSWORD_POINT      = 9

.code

.proc   statement_mode
        jsr integer_expression
        jsr check_end
        lda #OSBYTE_HIGH_ORDER_ADDRESS
        jsr OSBYTE
        inx
        bne select              ; a second processor's memory holds no screen
        lda stack               ; anything on the stack would be left behind by HIMEM
        cmp himem
        bne bad
        lda stack + 1
        cmp himem + 1
        bne bad
        lda #OSBYTE_MODE_START
        ldx integer
        jsr OSBYTE
        cpx heap_top
        tya
        sbc heap_top + 1
        bcc bad
        cpx top
        tya
        sbc top + 1
        bcc bad
        stx himem
        sty himem + 1
        stx stack
        sty stack + 1
select: lda #0
        sta print_count
        lda #VDU_MODE
        bne send_with_byte
bad:    raise 25, "Bad MODE"
.endproc

.proc   statement_cls
        jsr check_end
        lda #0
        sta print_count
        lda #VDU_CLS
        bne send_last
.endproc

.proc   statement_clg
        jsr check_end
        lda #VDU_CLG
        bne send_last
.endproc

.proc   statement_colour
        jsr integer_expression
        jsr check_end
        lda #VDU_COLOUR
        bne send_with_byte
.endproc

.proc   statement_gcol
        jsr integer_expression
        lda integer
        pha
        jsr comma_integer
        jsr check_end
        lda #VDU_GCOL
        jsr OSWRCH
        pla
        .assert * = send_with_byte, error
.endproc

; These end a statement by sending A and the low byte of `integer`, or A alone.
send_with_byte:
        jsr OSWRCH
        lda integer
send_last:
        jsr OSWRCH
        jmp end_statement

statement_move:
        lda #PLOT_MOVE
        bne plot
statement_draw:
        lda #PLOT_DRAW
        bne plot
statement_plot:
        jsr integer_expression
        jsr expect_comma
        lda integer
plot:   pha
        jsr coordinates
        jsr check_end
        lda #VDU_PLOT
        jsr OSWRCH
        pla
        jsr OSWRCH
        lda late_scratch
        jsr OSWRCH
        lda late_scratch + 1
        jsr OSWRCH
        lda integer
        jsr OSWRCH
        lda integer + 1
        jmp send_last

; Evaluates X,Y.
; Exit:  late_scratch + 0,1 = X, and `integer` = Y.
.proc   coordinates
        jsr integer_expression
        lda integer
        pha
        lda integer + 1
        pha
        jsr comma_integer
        pla
        sta late_scratch + 1
        pla
        sta late_scratch
        rts
.endproc

.proc   statement_vdu
        jsr at_end
        bne :+
        jmp end_statement
:       jsr integer_expression
        lda integer
        jsr OSWRCH
        lda #','
        jsr accept
        beq statement_vdu
        lda #';'
        jsr accept
        bne statement_vdu
        lda integer + 1
        jsr OSWRCH
        jmp statement_vdu
.endproc

.proc   function_point
        jsr coordinates
        jsr expect_bracket
        ldx #1
:       lda integer,x
        sta integer + 2,x
        lda late_scratch,x
        sta integer,x
        dex
        bpl :-
        lda #OSWORD_POINT
        ldx #<integer
        ldy #>integer
        jsr OSWORD
        lda integer + 4         ; the first byte of `real`, which is free
        bmi :+                  ; off the screen
        jmp return_byte
:       jmp return_true
.endproc

.proc   function_pos
        lda #OSBYTE_CURSOR
        jsr OSBYTE
        txa
        jmp return_byte
.endproc

.proc   function_vpos
        lda #OSBYTE_CURSOR
        jsr OSBYTE
        tya
        jmp return_byte
.endproc
