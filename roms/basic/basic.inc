; BASIC's workspace. Programs peek and poke much of it, so the addresses are the documented ones.

.include "os.inc"
.include "tokens.inc"

lomem          = $00
heap_top       = $02
stack          = $04            ; BASIC's own, which grows down from HIMEM
himem          = $06
error_line     = $08
text_offset    = $0A
text           = $0B
seed           = $0D            ; five bytes
top            = $12
field_width    = $14
radix_flag     = $15            ; bit 7: print in hexadecimal
error_handler  = $16
page_high      = $18
spare          = $19            ; three bytes that survive a call of anything but an expression
data_pointer   = $1C
print_count    = $1E
list_options   = $1F
trace_flag     = $20
trace_limit    = $21
print_width    = $23            ; WIDTH - 1
repeat_depth   = $24
gosub_depth    = $25
for_depth      = $26            ; 15 for each loop
value_type     = $27
assembler_opt  = $28
opcode         = $29
integer        = $2A            ; four bytes, the lowest first
real           = $2E            ; eight bytes:
real_sign_bit  = $2E            ;   bit 7
real_overflow  = $2F            ;   the exponent's high byte, within a calculation
real_exponent  = $30            ;   0 for zero; 128 for 0.5 to 1
real_mantissa  = $31            ;   four bytes, the highest first
real_rounding  = $35
string_length  = $36
scratch        = $37            ; to $4A. Real arithmetic leaves the first four alone.
operand        = $4B            ; points at a packed real
late_scratch   = $4D            ; three bytes that real arithmetic leaves alone

resident_integers = $0400       ; @% to Z%
real_temporaries  = $046C       ; four packed reals
variable_lists    = $0400       ; plus twice the first character of the name
procedure_list    = $04F6
function_list     = $04F8
loop_stacks       = $0500
string_buffer     = $0600       ; and CALL's parameter block
line_buffer       = $0700

TYPE_STRING  = $00
TYPE_INTEGER = $40
TYPE_REAL    = $FF

; Kinds of place to store a value, as CALL's parameter block gives them.
TARGET_BYTE         = $00
TARGET_INTEGER      = $04
TARGET_REAL         = $05
TARGET_FIXED_STRING = $80       ; at an address, ending with CR
TARGET_STRING       = $81       ; a variable: address, room and length

OSBYTE_HIGH_ORDER_ADDRESS = 130 ; gives &FFFF unless this is a second processor

REAL_SIZE   = 5
LINE_HEADER = 4                 ; CR, the number's high and low bytes, and the length
