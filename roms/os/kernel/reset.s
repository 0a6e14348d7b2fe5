; Power-on and BREAK.

.include "workspace.inc"
.include "via.inc"

.import default_vectors, find_roms, service_call, start_language, print_inline, print_message, start_conversion
.import scan_key, key_table, input_reset, vdu_reset, sound_reset, tape_reset, tape_select
.export reset, brkv_default

OPCODE_RTI = $40
OPCODE_JMP = $4C

KEY_SHIFT      = 0
KEY_CTRL       = 1
KEY_FIRST_LINK = 2              ; bit 7 of the start-up options; bit 0 is key 9
OPTION_MODE    = %00000111
OPTION_NO_BOOT = %00001000      ; SHIFT reverses it

CLEAR_ON_BREAK   = %00000010    ; in escape_break_effect
FIRST_CLEAR_PAGE = $04
FIRST_FREE_PAGE  = $0E

TUBE_STATUS = $FEE0
TUBE_SET_Q  = %10000001         ; sets a control flag that reads back in bit 0

CENTISECOND    = 10000 - 2      ; timer 1 takes two counts to reload
ACR_T2_PULSES  = %00100000      ; timer 2 counts the speech processor's ready signal
PCR_CA2_HIGH   = %00001110      ; the printer's strobe at rest
SYSTEM_SOURCES = IFR_T1 | IFR_T2 | IFR_ADC | IFR_VSYNC | IFR_KEYBOARD

.rodata

; Variables 166 to 251. A soft reset stops at 238 and a hard one at 247.
default_variables:
        .addr variables - FIRST_VARIABLE, EXTENDED_VECTORS, rom_types, key_table, vdu_variables
        .byte 0, 0, $FF, 0, 0, 1, 0, 0                  ; 176: vsync counter to tape or ROM
        .byte 0, 0, 0, $FF, 4, 4, 0, $FF                ; 184: ULA copies to RS423 free
        .byte $56, 25, 25, 25, 50, 8, 0, 0              ; 192: 6850 copy to spool handle
        .byte 0, 0, $20, 9, 0, 0, 0, 0                  ; 200: Escape and BREAK to net read
        .byte 0, $50, 0, 3, $90, 100, 6, $81            ; 208: net write to start-up flags
        .byte 0, 0, 0, 9, 27, 1, $D0, $E0, $F0          ; 216: soft key length to code bases
        .byte 1, $80, $90, 0, 0, 0, $FF, $FF, $FF       ; 225: function key bases to masks
        .byte 0, 0, 0, 0                                ; 234: Tube to cursor keys
SOFT_DEFAULTS = * - default_variables
        .byte 0, 0, 0, 0, $64, 5, $FF, 1, 10            ; 238: to the printer's ignored character
HARD_DEFAULTS = * - default_variables
        .byte 0, 0, 0, 0, 0                             ; 247: BREAK intercept, and two spare
ALL_DEFAULTS = * - default_variables
        .assert variables + HARD_DEFAULTS = break_intercept, error
        .assert variables + ALL_DEFAULTS = language_rom, error

; Indexed by last_reset.
default_counts:
        .byte SOFT_DEFAULTS, ALL_DEFAULTS, HARD_DEFAULTS
first_cleared:
        .byte <interval_timer, <tv_shift, <tv_shift

boot_command:
        .byte "/!BOOT", 13

.code

; Entry: from the 6502's reset vector. BREAK does not reset the system VIA, so its interrupt enables tell BREAK from
;        power-on.
; Exit:  to the language.
.proc   reset
        lda #OPCODE_RTI
        sta NMI_ROUTINE
        sei
        cld
        ldx #$FF
        txs
        stx USER_VIA + VIA_DDRA
        lda #LATCH_PINS
        sta SYSTEM_VIA + VIA_DDRB
latch:  sta SYSTEM_VIA + VIA_ORB        ; every bit high: sound and speech idle, lamps off
        sec
        sbc #1
        cmp #LATCH_HIGH
        bcs latch

        ldy #RESET_POWER_ON
        lda SYSTEM_VIA + VIA_IER
        asl
        beq kind
        ldx #KEY_CTRL
        jsr scan_key
        asl
        lda #RESET_SOFT
        bcc :+
        lda #RESET_HARD
:       tay
kind:   sty last_reset
        dey
        beq clear
        lda escape_break_effect
        and #$FF - 1                    ; any other value with bit 1 set is taken for stray data
        cmp #CLEAR_ON_BREAK
        bne kept
clear:  jsr clear_memory
kept:   jsr set_defaults
        lda last_reset
        beq :+
        jsr read_links
:       jsr start_vias
        jsr input_reset
        jsr sound_reset
        jsr tape_reset
        lda startup_options
        and #OPTION_MODE
        jsr vdu_reset
        jsr find_roms                   ; only now, so that the drivers' resets offer no services
        ldx adc_channel_count
        jsr start_conversion
        jsr tape_select

        clc
        jsr call_intercept
        jsr find_tube
        ldy #FIRST_FREE_PAGE
        ldx #SERVICE_ABSOLUTE_WORKSPACE
        jsr service_call
        ldx #SERVICE_PRIVATE_WORKSPACE
        jsr service_call
        sty primary_oshwm
        sty oshwm
        ldx #SERVICE_TUBE_READY
        ldy tube_present
        jsr service_call                ; the Tube's code claims this if it has printed a banner
        and startup_flags
        bpl :+
        jsr print_banner
:       sec
        jsr call_intercept

        ldx #KEY_SHIFT
        jsr scan_key
        asl
        lda startup_options
        bcc :+
        eor #OPTION_NO_BOOT
:       and #OPTION_NO_BOOT
        tay
        ldx #SERVICE_BOOT
        jsr service_call
        beq language
        tya
        bne use_tape

        lda #141                        ; no filing system took over, so look for !BOOT in the ROMs
        jsr OSBYTE
        jsr invert_boot_option
        ldx #<boot_command
        ldy #>boot_command
        jsr OSCLI
        jsr invert_boot_option
language:
        jmp start_language
.endproc

; Reports an error that comes before any language has claimed BRKV. Bit 0 of startup_flags chooses between stopping
; and going on to the language.
; Exit:  never.
.proc   brkv_default
        jsr print_message
        lda startup_flags
        lsr
stop:   bcs stop
        jsr OSNEWL
        jsr OSNEWL
.endproc
use_tape:
        jsr tape_select
        jmp start_language

.proc   invert_boot_option
        lda startup_flags
        eor #1
        sta startup_flags
        rts
.endproc

; Zeroes memory from page 4 up, and finds its size. The first byte of each page is left, which keeps the NMI routine.
; Exit:  A, X and Y undefined.
.proc   clear_memory
        ldx #PAGES_32K
        lda #0
        sta irq_pointer
        stx irq_pointer + $4000 + 1     ; with 16K, the second half is the first again
        sta irq_pointer + 1
        ldy irq_pointer + $4000 + 1
        bne :+
        ldx #PAGES_16K
:       stx ram_size
        dex
page:   stx irq_pointer + 1
        ldy #$FF
byte:   sta (irq_pointer),y
        dey
        bne byte
        dex
        cpx #FIRST_CLEAR_PAGE
        bcs page
        stx soft_keys_unsound           ; their page has gone too
        rts
.endproc

; Gives the vectors, the variables and the rest of the workspace the values that this kind of reset calls for.
; Exit:  A, X and Y undefined.
.proc   set_defaults
        ldx #2 * VECTOR_COUNT
vector: lda default_vectors - 1,x
        sta USERV - 1,x
        dex
        bne vector

        ldy last_reset
        ldx default_counts,y
variable:
        lda default_variables - 1,x
        sta variables - 1,x
        dex
        bne variable

        ldx first_cleared,y
page_2: cpx #<sound_semaphore           ; zero below it, and &FF from there up
        lda #0
        bcc :+
        lda #$FF
:       sta USERV,x
        inx
        bne page_2

        txa
        ldx #$100 - tape_status
zero:   sta tape_status - 1,x
        dex
        bne zero
        rts
.endproc

; Reads the keyboard's links into startup_options. A link that is made gives 0.
; Exit:  A, X and Y undefined.
.proc   read_links
        lda #1                          ; reaches the carry after eight links
        sta startup_options
        lda #KEY_FIRST_LINK
        sta os_scratch
link:   ldx os_scratch
        inc os_scratch
        jsr scan_key
        eor #$80
        asl
        rol startup_options
        bcc link
        rts
.endproc

; Starts the 100 Hz timer, and enables only the interrupts that the operating system uses.
; Exit:  A undefined.
.proc   start_vias
        lda #IFR_ALL
        sta SYSTEM_VIA + VIA_IER
        sta SYSTEM_VIA + VIA_IFR
        sta USER_VIA + VIA_IER
        sta USER_VIA + VIA_IFR
        lda #IER_SET | SYSTEM_SOURCES
        sta SYSTEM_VIA + VIA_IER
        lda #PCR_CA2_RISING
        sta SYSTEM_VIA + VIA_PCR
        lda #ACR_T1_CONTINUOUS | ACR_T2_PULSES
        sta SYSTEM_VIA + VIA_ACR
        lda #PCR_CA2_HIGH
        sta USER_VIA + VIA_PCR
        lda #<CENTISECOND
        sta SYSTEM_VIA + VIA_T1L_L
        lda #>CENTISECOND
        sta SYSTEM_VIA + VIA_T1C_H
        rts
.endproc

; Sets tube_present if there is a Tube and a ROM has the code to drive it.
; Exit:  A, X and Y undefined.
.proc   find_tube
        lda #TUBE_SET_Q
        sta TUBE_STATUS
        lda TUBE_STATUS
        lsr
        bcc done
        ldx #SERVICE_TUBE_START
        jsr service_call
        bne done
        dec tube_present
done:   rts
.endproc

; Runs the BREAK intercept, if one is set.
; Entry: C clear before the banner and set after it.
; Exit:  A, X and Y undefined.
.proc   call_intercept
        lda break_intercept
        eor #OPCODE_JMP
        bne find_tube::done
        jmp break_intercept
.endproc

; Prints the machine's name. After any but a soft reset, adds the size of memory and beeps.
; Exit:  A undefined.
.proc   print_banner
        jsr print_inline
        .byte 13, "beeblift ", 0
        lda last_reset
        beq done
        bit ram_size
        bmi large
        jsr print_inline
        .byte "16K", 7, 0
        jmp done
large:  jsr print_inline
        .byte "32K", 7, 0
done:   jsr OSNEWL
        jmp OSNEWL
.endproc
