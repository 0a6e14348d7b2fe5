; *BACKUP, *COMPACT and *COPY, which use all the memory from OSHWM to the screen as their buffer.

.include "dfs.inc"

.export command_backup, command_compact, command_copy

NEITHER = 0
SOURCE  = 1
TARGET  = 2

is_creating = argument          ; bit 7: *COPY has yet to make the new file's entry

.code

.proc   command_backup
        jsr parse_two_drives
        jsr announce
        jsr ask_unless_enabled
        bne done
        jsr use_source
        jsr read_catalogue
        jsr get_disc_size
        sta remaining + 1
        stx remaining
        jsr use_target
        jsr read_catalogue
        jsr get_disc_size
        cpx remaining
        sbc remaining + 1
        bcc too_small
        lda #0
        sta source_start
        sta source_start + 1
        sta target_start
        sta target_start + 1
        jsr move_sectors
        jmp forget_catalogue
too_small:
        jmp disc_full
done:   rts
.endproc

; Exit:  X and A = the low and high bytes of the number of sectors.
.proc   get_disc_size
        ldx disc_size
        lda disc_size_high
        and #START_BITS
        rts
.endproc

; Moves each file down to the end of the one before, recording each move as it is made.
.proc   command_compact
        jsr parse_optional_drive
        print "Compacting :"
        lda drive
        sta source_drive
        sta target_drive
        jsr print_digit
        jsr new_line
        lda #0
        tay
        jsr disc_find           ; an open file would be moved from under its channel
        jsr prepare
        lda #0
        sta swapping
        jsr use_source
        jsr need_catalogue
        lda #FIRST_DATA_SECTOR
        sta target_start
        lda #0
        sta target_start + 1
        lda last_entry
        and #<-ENTRY_SIZE
        tay
        beq free
next:   sty entry
        jsr report_file
        jsr take_source_file
        lda target_start
        cmp source_start
        lda target_start + 1
        sbc source_start + 1
        bcs in_place
        lda target_start
        sta file_start,y
        lda file_high_bits,y
        and #<~START_BITS
        ora target_start + 1
        sta file_high_bits,y
        jsr move_sectors
        jsr write_catalogue
        jmp show
in_place:
        lda source_start
        clc
        adc remaining
        sta target_start
        lda source_start + 1
        adc remaining + 1
        sta target_start + 1
show:   ldy entry
        jsr print_info
        jsr previous_entry
        bne next
free:   copy16 target_start, start
        jsr get_gap_end
        lda gap + 1
        jsr print_digit
        lda gap
        jsr print_hex
        print " free sectors", CR
        rts
.endproc

.proc   command_copy
        jsr parse_two_drives
        jsr need_argument_pattern
        ldx #ENTRY_SIZE - 1
keep:   lda name,x
        sta pattern,x
        dex
        bpl keep
        jsr announce
        jsr use_source
        jsr need_file
next:   sty handle
        jsr print_info
        ldx #0
remember:
        lda file_name,y
        sta name,x
        iny
        inx
        cpx #ENTRY_SIZE
        bne remember
        ldy handle
        ldx #0
details:
        lda file_load,y
        sta copied_details,x
        iny
        inx
        cpx #ENTRY_SIZE
        bne details
        ldy handle
        jsr take_source_file
        dec is_creating
        jsr move_sectors
        jsr use_source
        jsr need_catalogue
        ldx #ENTRY_SIZE - 1
restore:
        lda pattern,x
        sta name,x
        dex
        bpl restore
        stx wild
        lda handle
        sta entry
        jsr find_next
        bcs next
        rts
.endproc

; Makes the entry for *COPY's new file. The lock comes with the directory.
; Exit:  target_start.
.proc   create_copy
        lda #0
        sta wild
        sta is_creating
        copy16 copied_details, address
        copy16 copied_details + file_execution - file_load, execution
        copy16 copied_details + file_length - file_load, length
        lda copied_details + file_high_bits - file_load
        sta high_bits
        and #LENGTH_BITS
        lsr
        lsr
        lsr
        lsr
        sta length + 2
        jsr create_file
        jsr report_file
        copy16 start, target_start
        jmp write_catalogue
.endproc

; Exit:  source_start and remaining describe file Y. Keeps Y.
.proc   take_source_file
        jsr get_start
        copy16 start, source_start
        jsr get_sectors
        copy16 sectors, remaining
        rts
.endproc

.proc   parse_two_drives
        jsr parse_drive
        sta source_drive
        jsr parse_drive
        sta target_drive
        rts
.endproc

.proc   announce
        print "Copying from :"
        lda source_drive
        jsr print_digit
        print " to :"
        lda target_drive
        jsr print_digit
        jsr new_line
        ldx #0
        lda source_drive
        cmp target_drive
        bne apart
        dex
apart:  stx swapping
.endproc                        ; falls through

; Finds the buffer.
.proc   prepare
        lda #READ_OSHWM
        jsr OSBYTE
        sty buffer_page
        lda #READ_HIMEM
        jsr OSBYTE
        tya
        sec
        sbc buffer_page
        bcc no_memory           ; a 16K machine's modes 4 and 5 begin below OSHWM
        beq no_memory
        sta buffer_pages
        lda #NEITHER
        sta inserted
        sta is_creating
        rts
no_memory:
        fail $D4, "No memory"
.endproc

; Select one disc or the other, asking for it if they share a drive.
.proc   use_source
        lda source_drive
        ldx #SOURCE
        bne use_disc
.endproc

.proc   use_target
        lda target_drive
        ldx #TARGET
.endproc                        ; falls through

.proc   use_disc
        sta drive
        bit swapping
        bpl done
        cpx inserted
        beq done
        stx inserted
        print "Insert "
        cpx #SOURCE
        bne other
        print "source"
        jmp ask
other:  print "destination"
ask:    print " disk and hit a key"
        jsr read_key
        jsr new_line
        jmp forget_catalogue
done:   rts
.endproc

; Copies `remaining` sectors from source_start to target_start, a bufferful at a time, and moves both on.
.proc   move_sectors
next:   lda buffer_pages
        ldx remaining + 1
        bne sized
        cmp remaining
        bcc sized
        lda remaining
sized:  sta chunk
        jsr use_source
        ldx #0
        jsr take_chunk
        jsr read_sectors
        jsr use_target
        bit is_creating
        bpl write
        jsr create_copy
write:  ldx #target_start - source_start
        jsr take_chunk
        jsr write_sectors
        lda remaining
        sec
        sbc chunk
        sta remaining
        bcs counted
        dec remaining + 1
counted:
        ora remaining + 1
        bne next
        rts

take_chunk:
        lda source_start,x
        sta start
        clc
        adc chunk
        sta source_start,x
        lda source_start + 1,x
        sta start + 1
        adc #0
        sta source_start + 1,x
        lda buffer_page
        sta address + 1
        lda chunk
        sta length + 1
        lda #0
        sta address
        sta length
        sta length + 2
        rts
.endproc
