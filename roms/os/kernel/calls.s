; OSBYTE and OSWORD: dispatch, the variables, and the calls that belong to no driver.
;
; A handler is entered with interrupts disabled, C set, V clear and the caller's registers in call_a, call_x and call_y.
; It returns X, Y and C, and may corrupt A or enable interrupts.
;   osbyte_N: A, X and Y are the caller's, except that Y is 0 for calls below 117.
;   osword_N: call_block points at the parameters, Y is 0 and A is their first byte.

.include "workspace.inc"
.include "video.inc"

.import service_call, call_fscv, call_userv, call_netv
.import osbyte_2, osbyte_3, osbyte_4, osbyte_5, osbyte_6, osbyte_7, osbyte_8, osbyte_9, osbyte_10
.import osbyte_11, osbyte_12, osbyte_13, osbyte_14, osbyte_15, osbyte_16, osbyte_17, osbyte_18, osbyte_19
.import osbyte_20, osbyte_21, osbyte_117, osbyte_118, osbyte_119, osbyte_120, osbyte_121, osbyte_122, osbyte_123
.import osbyte_124, osbyte_125, osbyte_126, osbyte_128, osbyte_129, osbyte_132, osbyte_133, osbyte_134, osbyte_135
.import osbyte_137, osbyte_138, osbyte_140, osbyte_141, osbyte_142, osbyte_143, osbyte_145, osbyte_152, osbyte_153
.import osbyte_156, osbyte_158, osbyte_159, osbyte_160
.import osword_0, osword_7, osword_8, osword_9, osword_10, osword_11, osword_12, osword_13
.export bytev_default, wordv_default, unknown_osword, write_ula_control, write_ula_palette

LOW_OSBYTES       = 22          ; 0 to 21
FIRST_HIGH_OSBYTE = 117
HIGH_OSBYTES      = 44          ; 117 to 160
OSWORDS           = 14
FIRST_USER_OSWORD = $E0
USER_FLAG_OSBYTE  = 241
CLOCK_SIZE        = 5

; Places in the table of handlers.
VARIABLE_SLOT     = LOW_OSBYTES + HIGH_OSBYTES
FIRST_OSWORD_SLOT = VARIABLE_SLOT + 1

.rodata

handlers:
        .addr osbyte_0, osbyte_1, osbyte_2, osbyte_3, osbyte_4, osbyte_5, osbyte_6, osbyte_7
        .addr osbyte_8, osbyte_9, osbyte_10, osbyte_11, osbyte_12, osbyte_13, osbyte_14, osbyte_15
        .addr osbyte_16, osbyte_17, osbyte_18, osbyte_19, osbyte_20, osbyte_21
        .addr osbyte_117, osbyte_118, osbyte_119, osbyte_120, osbyte_121, osbyte_122, osbyte_123, osbyte_124
        .addr osbyte_125, osbyte_126, osbyte_127, osbyte_128, osbyte_129, osbyte_130, osbyte_131, osbyte_132
        .addr osbyte_133, osbyte_134, osbyte_135, osbyte_136, osbyte_137, osbyte_138, osbyte_139, osbyte_140
        .addr osbyte_141, osbyte_142, osbyte_143, osbyte_144, osbyte_145, osbyte_146, osbyte_147, osbyte_148
        .addr osbyte_149, osbyte_150, osbyte_151, osbyte_152, osbyte_153, osbyte_154, osbyte_155, osbyte_156
        .addr osbyte_157, osbyte_158, osbyte_159, osbyte_160
        .addr update_variable
        .assert * - handlers = 2 * FIRST_OSWORD_SLOT, error
        .addr osword_0, osword_1, osword_2, osword_3, osword_4, osword_5, osword_6
        .addr osword_7, osword_8, osword_9, osword_10, osword_11, osword_12, osword_13
        .addr user_osword

.code

; OSWORD.
; Entry: A = the call; X (low) and Y = the address of its parameters.
; Exit:  as OSBYTE.
.proc   wordv_default
        pha
        php
        sei
        sta call_a
        stx call_x
        sty call_y
        ldx #SERVICE_OSWORD
        cmp #OSWORDS
        bcc ours
        cmp #FIRST_USER_OSWORD
        bcc unknown_call
        lda #OSWORDS - 1        ; and the carry makes one more
ours:   adc #FIRST_OSWORD_SLOT
        bne dispatch
.endproc

; Lets an OSWORD handler disown its call.
; Entry: by JMP, with the stack as the handler found it.
.proc   unknown_osword
        pla
        pla
        ldx #SERVICE_OSWORD
        ldy call_y
.endproc

; Offers a call to the paged ROMs.
; Entry: X = the service; Y = its parameter; the caller's flags and A on the stack.
; Exit:  to the caller, with V set if no ROM knew it.
.proc   unknown_call
        jsr service_call
        bne refused
        ldx call_x
        sec
        jmp call_return
refused:
        plp
        pla
        bit all_set
        rts
.endproc

; OSBYTE.
; Entry: A = the call; X and Y = its parameters.
; Exit:  X, Y and C = its results; V set if it is unknown; A and the interrupt state preserved.
.proc   bytev_default
        pha
        php
        sei
        sta call_a
        stx call_x
        sty call_y
        ldx #SERVICE_OSBYTE
        cmp #FIRST_HIGH_OSBYTE
        bcs high
        ldy #0
        cmp #LOW_OSBYTES
        bcs unknown_call
        sty call_y
        bcc dispatch
high:   sbc #FIRST_HIGH_OSBYTE - LOW_OSBYTES
        cmp #VARIABLE_SLOT
        bcc dispatch
        cmp #FIRST_VARIABLE - (FIRST_HIGH_OSBYTE - LOW_OSBYTES)
        bcc unknown_call
        lda #VARIABLE_SLOT
.endproc

; Runs a handler.
; Entry: A = its place in the table; X = the call's service number, which is also NETV's reason; the caller's flags
;        and A on the stack.
; Exit:  to the caller.
.proc   dispatch
        bit net_calls
        bmi vet
local:  asl
        tay
        lda handlers,y
        sta irq_pointer
        lda handlers + 1,y
        sta irq_pointer + 1
        cpy #2 * FIRST_OSWORD_SLOT
        ldx call_x
        ldy call_y
        lda call_a
        bcc run
        ldy #0
        lda (call_block),y
run:    sec
        clv
        jsr handler
done:   ror                     ; the handler's carry replaces the caller's
        plp
        rol
        pla
        clv
        rts

vet:    pha
        txa
        clv
        jsr call_netv
        pla
        bvc local
        bvs done

handler:
        jmp (irq_pointer)
.endproc
call_return = dispatch::done

; Gives the operating system's version, as an error if X is 0.
.proc   osbyte_0
        txa
        bne type
        raise 247, "OS 1.20"
type:   ldx #1
        rts
.endproc

.proc   osbyte_1
        lda #USER_FLAG_OSBYTE
.endproc

; OSBYTE 166 to 255: variable = (variable AND Y) EOR X.
; Exit:  X = its old value; Y = the next variable.
.proc   update_variable
        tay
        lda variables - FIRST_VARIABLE,y
        tax
        and call_y
        eor call_x
        sta variables - FIRST_VARIABLE,y
        lda variables - FIRST_VARIABLE + 1,y
        tay
        rts
.endproc

.proc   osbyte_127
        lda #FSC_EOF
        jmp call_fscv
.endproc

.proc   osbyte_139
        lda #FSC_OPT
        jmp call_fscv
.endproc

; The high-order address of this processor's memory.
.proc   osbyte_130
        ldx #$FF
        ldy #$FF
        rts
.endproc
all_set = osbyte_130 + 1

.proc   osbyte_131
        ldx #0
        ldy oshwm
        rts
.endproc

; *CODE.
.proc   osbyte_136
        lda #0
        jmp call_userv
.endproc

.proc   user_osword
        lda call_a
        ldy call_y
        jmp call_userv
.endproc

; *TV, which takes effect at the next change of mode.
; Exit:  X and Y = the former shift and interlace.
.proc   osbyte_144
        lda tv_shift
        stx tv_shift
        tax
        tya
        and #1
        ldy tv_interlace
        sta tv_interlace
        rts
.endproc

; OSBYTE 146 to 151 read Y from, or write it to, offset X in a page of I/O.
.macro  io_calls read, write, page
read:   ldy page,x
        rts
write:  tya
        sta page,x
        rts
.endmacro
        io_calls osbyte_146, osbyte_147, FRED
        io_calls osbyte_148, osbyte_149, JIM
        io_calls osbyte_150, osbyte_151, SHEILA

; Writes the video ULA's control register and its copy, and restarts the flashing.
; Entry: A = the value.
; Exit:  X, Y and the flags preserved.
osbyte_154:
        txa
.proc   write_ula_control
        php
        sei
        sta ula_control_copy
        sta ULA_CONTROL
        lda flash_space
        sta flash_counter
        plp
        rts
.endproc

; Writes the palette and its copy.
; Entry: A = logical colour << 4 | physical colour.
; Exit:  X, Y and C preserved.
osbyte_155:
        txa
.proc   write_ula_palette
        eor #PALETTE_INVERT
        sta ula_palette_copy
        sta ULA_PALETTE
        rts
.endproc

; Writes X to the file whose handle is Y.
.proc   osbyte_157
        txa
        jmp OSBPUT
.endproc

; Read the clock and the interval timer. They are kept high byte first, and given low byte first.
osword_3:
        ldx #interval_timer + CLOCK_SIZE - clocks
        bne read_clock
osword_1:
        ldx clock_switch
.proc   read_clock
byte:   lda clocks - 1,x
        sta (call_block),y
        dex
        iny
        cpy #CLOCK_SIZE
        bne byte
        rts
.endproc

; Write them.
osword_4:
        ldx #interval_timer + CLOCK_SIZE - clocks
        bne write_clock
osword_2:
        ldx #CLOCK_SIZE
        stx clock_switch
.proc   write_clock
byte:   lda (call_block),y
        sta clocks - 1,x
        dex
        iny
        cpy #CLOCK_SIZE
        bne byte
        rts
.endproc

; Read and write a byte of this processor's memory: the block holds a four-byte address, then the byte.
.proc   osword_5
        jsr point_at_memory
        lda (irq_pointer - 1,x)
        sta (call_block),y
        rts
.endproc

.proc   osword_6
        jsr point_at_memory
        lda (call_block),y
        sta (irq_pointer - 1,x)
        rts
.endproc

; Entry: as an OSWORD handler.
; Exit:  irq_pointer = the block's address; X = 1 and Y = the offset of its byte, which is how OS 1.20 leaves them.
.proc   point_at_memory
        sta irq_pointer
        iny
        lda (call_block),y
        sta irq_pointer + 1
        ldx #1
        ldy #4
        rts
.endproc
