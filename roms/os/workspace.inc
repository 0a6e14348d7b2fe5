; The operating system's RAM, apart from the VDU driver's. Programs read and write these addresses directly, so none
; may move. A number in brackets is the OSBYTE that reaches the variable.

.ifndef WORKSPACE_INC
WORKSPACE_INC = 1

.include "os.inc"

; Zero page. &EF-&F4, &F6-&F7 and &FC-&FF are in os.inc.
tape_status             = $E2
tape_options            = $E3
string_flags            = $E4   ; GSINIT and GSREAD
string_character        = $E5
os_scratch              = $E6   ; foreground only: decimal numbers, OSCLI, INKEY's mode
key_repeat_countdown    = $E7
line_pointer            = $E8   ; 2: OSWORD 0's buffer
rs423_timeout           = $EA   ; 1 while the cassette has the 6850; negative for a while after RS423 sends
tape_critical           = $EB   ; bit 7
last_key                = $EC   ; internal key number + &80, or 0
first_key               = $ED
bus_page                = $EE   ; left for a copy of the 1 MHz bus's paging register
rom_fs_bank             = $F5
irq_pointer             = $FA   ; 2: scratch, only while interrupts are disabled

; The variables.
FIRST_VARIABLE = 166
variables               = $0236
variable_base           = $0236 ; [166] 2
extended_vectors_address = $0238 ; [168] 2
rom_types_address       = $023A ; [170] 2
key_table_address       = $023C ; [172] 2
vdu_variables_address   = $023E ; [174] 2
vsync_counter           = $0240 ; [176] counts down
input_source            = $0241 ; [177]
keyboard_semaphore      = $0242 ; [178] 0 while keyboard interrupts are ignored
primary_oshwm           = $0243 ; [179]
oshwm                   = $0244 ; [180]
rs423_mode              = $0245 ; [181]
font_explosion          = $0246 ; [182]
tape_or_rom             = $0247 ; [183] 0 cassette, 2 ROM
ula_control_copy        = $0248 ; [184]
ula_palette_copy        = $0249 ; [185]
rom_at_error            = $024A ; [186]
basic_rom               = $024B ; [187] &FF if none
adc_channel             = $024C ; [188]
adc_channel_count       = $024D ; [189]
adc_precision           = $024E ; [190]
rs423_free              = $024F ; [191] bit 7
acia_control_copy       = $0250 ; [192]
flash_counter           = $0251 ; [193]
flash_mark              = $0252 ; [194]
flash_space             = $0253 ; [195]
key_repeat_delay        = $0254 ; [196]
key_repeat_period       = $0255 ; [197]
exec_handle             = $0256 ; [198]
spool_handle            = $0257 ; [199]
escape_break_effect     = $0258 ; [200] bit 0: no Escape; bit 1: BREAK clears memory
keyboard_disabled       = $0259 ; [201]
keyboard_status         = $025A ; [202]
rs423_handshake         = $025B ; [203]
rs423_ignore            = $025C ; [204]
tape_or_rs423           = $025D ; [205]
net_calls               = $025E ; [206] bit 7: OSBYTE and OSWORD go to NETV
net_read                = $025F ; [207]
net_write               = $0260 ; [208]
speech_command          = $0261 ; [209]
sound_suppressed        = $0262 ; [210]
bell_channel            = $0263 ; [211]
bell_volume             = $0264 ; [212]
bell_pitch              = $0265 ; [213]
bell_duration           = $0266 ; [214]
startup_flags           = $0267 ; [215] bit 7: print the banner; bit 0: a !BOOT error with no language is ignored
soft_key_length         = $0268 ; [216]
paged_lines             = $0269 ; [217]
vdu_queue_count         = $026A ; [218] negated
tab_character           = $026B ; [219]
escape_character        = $026C ; [220]
code_bases              = $026D ; [221] 4: for &C0, &D0, &E0 and &F0
function_key_bases      = $0271 ; [225] 4: plain, SHIFT, CTRL, both
escape_is_ascii         = $0275 ; [229]
escape_effects          = $0276 ; [230]
user_via_mask           = $0277 ; [231]
acia_mask               = $0278 ; [232]
system_via_mask         = $0279 ; [233]
tube_present            = $027A ; [234]
speech_present          = $027B ; [235]
output_streams          = $027C ; [236]
cursor_key_mode         = $027D ; [237]
user_flag               = $0281 ; [241]
serial_ula_copy         = $0282 ; [242]
clock_switch            = $0283 ; [243] 5 or 10
soft_keys_unsound       = $0284 ; [244] non-zero: the next reset clears them
printer_type            = $0285 ; [245]
printer_ignore          = $0286 ; [246]
break_intercept         = $0287 ; [247] 3: a JMP
language_rom            = $028C ; [252]
last_reset              = $028D ; [253] a RESET_ value
ram_size                = $028E ; [254] one of these, of which only bit 7 is tested:
PAGES_16K = $40
PAGES_32K = $80
startup_options         = $028F ; [255]

; The rest of page 2.
tv_shift                = $0290
tv_interlace            = $0291
clocks                  = $0292 ; 2 x 5, high byte first; the valid one ends at clocks - 1 + clock_switch
interval_timer          = $029C ; 5, high byte first
rom_types               = $02A1 ; 16
inkey_countdown         = $02B1 ; 2, low byte first: the kernel counts it down to 0
line_limit              = $02B3 ; OSWORD 0
line_lowest             = $02B4
line_highest            = $02B5
adc_low                 = $02B6 ; 4
adc_high                = $02BA ; 4
adc_last_channel        = $02BE
event_enables           = $02BF ; 10
soft_key_pointer        = $02C9
key_repeat_next         = $02CA ; the count that key_repeat_countdown takes next
rollover_workspace      = $02CB ; 3
sound_semaphore         = $02CE
buffer_idle             = $02CF ; 9: bit 7
buffer_out              = $02D8 ; 9: index of the next byte to be removed
buffer_in               = $02E1 ; 9: index of the next byte to be inserted
tape_block_size         = $02EA ; 2: of the open input file
tape_block_flag         = $02EC
tape_last_character     = $02ED
file_block              = $02EE ; 18: OSFILE block of *LOAD and *SAVE

vdu_variables           = $0300
soft_keys               = $0B00

.endif
