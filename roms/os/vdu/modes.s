; Screen modes, and the 6845.

.include "workspace.inc"
.include "vdu.inc"
.include "via.inc"
.include "video.inc"

.export vdu_reset, vdu_22, vdu_23, show_cursor, hide_cursor, write_cursor_shape, osbyte_132, osbyte_133
.import mode_ula_control, mode_character_bytes, mode_last_colour, mode_last_pixel, mode_map
.import pixel_masks, rows_of_640, rows_of_40, write_ula_control, osbyte_20, define_character, vdu_extension
.import vdu_12, vdu_20, vdu_26, clear_status

CRTC_VSYNC      = 7
CRTC_INTERLACE  = 8
CRTC_CURSOR     = 10
CRTC_MODE_REGISTERS = 12
LATCH_SIZE_0    = 4             ; two bits that say how far the hardware wraps the screen
LATCH_SIZE_1    = 5
FIRST_SMALL_MODE = 4            ; the modes from here up fit in a 16K machine

.rodata

; By screen_map.
crtc_settings:
        .byte 127, 80, 98, $28, 38, 0, 32, 34, $01,  7, $67,  8
        .byte 127, 80, 98, $28, 30, 2, 25, 27, $01,  9, $67,  9
        .byte  63, 40, 49, $24, 38, 0, 32, 34, $01,  7, $67,  8
        .byte  63, 40, 49, $24, 30, 2, 25, 27, $01,  9, $67,  9
        .byte  63, 40, 51, $24, 30, 2, 25, 27, $93, 18, $72, 19
map_pages:
        .byte $50, $40, $28, $20, $04
map_size_0:
        .byte LATCH_SIZE_0, LATCH_SIZE_0, LATCH_SIZE_0 | LATCH_HIGH, LATCH_SIZE_0 | LATCH_HIGH, LATCH_SIZE_0
map_size_1:
        .byte LATCH_SIZE_1 | LATCH_HIGH, LATCH_SIZE_1, LATCH_SIZE_1 | LATCH_HIGH, LATCH_SIZE_1
        .byte LATCH_SIZE_0      ; teletext leaves this bit as it was

.code

; Entry: A = mode.
.proc   vdu_reset
        pha
        lda #0
        sta vdu_status
        ldx #VDU_VARIABLES_SIZE
clear:  sta VDU_VARIABLES - 1,x
        dex
        bne clear
        jsr osbyte_20
        lda #DELETE             ; a block in teletext
        sta teletext_cursor
        pla
.endproc

; Entry: A = mode.
.proc   vdu_22
        jsr fit_mode
        lda #<~(VDU_PAGED | VDU_AT_GRAPHICS)
        jsr clear_status
        lda #0
        ldy #text_y + 2 - VDU_VARIABLES
clear:  sta VDU_VARIABLES - 1,y
        dey
        bne clear
        stx screen_mode
        lda mode_last_colour,x
        sta last_colour
        lda mode_character_bytes,x
        sta character_bytes
        ldy mode_last_pixel,x
        sty last_pixel
        bne masks
        ldy #7
masks:  lda pixel_masks - 1,y
        sta left_pixel
right:  sta right_pixel
        lsr
        bcc right

        ldy mode_map,x
        sty screen_map
        lda map_size_0,y
        sta SYSTEM_VIA + VIA_ORB
        lda map_size_1,y
        sta SYSTEM_VIA + VIA_ORB
        lda map_pages,y
        sta screen_pages
        jsr first_page
        sta screen_page
        lda mode_ula_control,x
        jsr write_ula_control

        lda #>rows_of_640
        .assert >rows_of_640 = >rows_of_40, lderror, "the row tables must share a page"
        sta row_table + 1
        lda #<rows_of_40
        ldx #<40
        ldy screen_map
        cpy #4
        beq rows
        lda #<rows_of_640
        ldx #<640
        cpy #2
        bcc rows
        ldx #<320
rows:   sta row_table
        stx row_bytes
        txa                     ; 640, 320 and 40 all have the low byte's top two bits as their high byte
        asl
        rol
        rol
        and #3
        sta row_bytes + 1

        iny
        sty vdu_temp
        tya
        asl
        adc vdu_temp
        asl
        asl
        tay                     ; the end of this map's settings
        ldx #CRTC_MODE_REGISTERS - 1
crtc:   lda crtc_settings - 1,y
        jsr adjust_crtc
        dey
        dex
        bpl crtc

        jsr vdu_20
        jsr vdu_26
        jmp vdu_12
.endproc

; Exit: X and Y = the low and high bytes of the start of screen memory, now or in mode X; or 0, with C clear, if that
;       mode does not fit.
osbyte_132:
        ldx screen_mode
.proc   osbyte_133
        txa
        and #7
        tax
        ldy mode_map,x
        jsr first_page
        bit ram_size
        bmi found
        and #PAGES_16K - 1
        cpx #FIRST_SMALL_MODE
        bcs found
        lda #0
found:  tay
        ldx #0
        rts
.endproc

; The screen ends at &8000 even with 16K, where it is a mirror of the top of memory: the hardware wraps it only there.
; Entry: Y = screen map.
; Exit:  A = its first page; C set.
.proc   first_page
        lda #PAGES_32K
        sec
        sbc map_pages,y
        rts
.endproc

; Entry: A = a mode's number.
; Exit:  X = the mode that it selects. A 16K machine has only 4 to 7.
.proc   fit_mode
        and #7
        bit ram_size
        bmi fits
        ora #FIRST_SMALL_MODE
fits:   tax
        rts
.endproc

.proc   vdu_23
        ldx vdu_queue + 1
        lda vdu_queue
        beq register
        cmp #' '
        bcc not_character
        jmp define_character
not_character:
        cmp #1
        beq cursor
        jmp vdu_extension       ; with C set
cursor: lda vdu_status
        and #VDU_AT_GRAPHICS
        bne return
        txa
        bne show_cursor
.endproc

; These three preserve Y.
hide_cursor:
        lda #CRTC_CURSOR_OFF
        bne write_cursor_shape
show_cursor:
        lda cursor_shape
write_cursor_shape:
        ldx #CRTC_CURSOR
        bne write_crtc

register:
        lda vdu_queue + 2

; Writes a register of the 6845, allowing for *TV.
; Entry: X = register, A = value.
; Exit:  X and Y preserved.
adjust_crtc:
        cpx #CRTC_VSYNC
        bne @interlace
        adc tv_shift            ; and C: a line lower
@interlace:
        cpx #CRTC_INTERLACE
        bne @cursor
        cmp #$80                ; teletext needs its interlace
        bcs @cursor
        eor tv_interlace
@cursor:
        cpx #CRTC_CURSOR
        bne write_crtc
        sta cursor_shape
write_crtc:
        stx CRTC_ADDRESS
        sta CRTC_DATA
return: rts
