//! Variables, arrays, the heap and the pointers in zero page, and what BREAK leaves of them.

use beeblift_machine::CYCLES_PER_SECOND;

use super::{Basic, check, check_programs, on_each};

fn press_break(basic: &mut Basic) -> String {
    for down in [true, false] {
        basic.session.machine_mut().set_break(down);
        basic.session.stop_when(Default::default());
        let later = basic.session.machine().cycles() + CYCLES_PER_SECOND / 2;
        basic.session.run_until(later).unwrap();
    }
    basic.wait()
}

#[test]
fn names_differ_by_suffix_case_and_length() {
    check(&[
        ("A=1:A%=2:A$=\"3\":a=4:AB=5:ABC=6:AB%=7:_=8:`9=9:DIM A(1),A%(1):A(1)=10:A%(1)=11", ""),
        ("PRINT;A;A%;A$;a;AB;ABC;AB%;_;`9;A(1);A%(1)", "1234567891011"),
        ("N=N+1:PRINT;N", "1"),
        ("X", "Mistake"),
        ("PRINT X", "No such variable"),
        ("@=1", "Syntax error"),
        ("A$=1", "Type mismatch"),
        ("A%=\"\"", "Type mismatch"),
        ("A=1 2", "Syntax error"),
        ("CLEAR:PRINT;A%:PRINT A", "2\n\nNo such variable"),
    ]);
}

#[test]
fn indirection_reads_and_writes_bytes_words_and_strings() {
    check(&[
        ("!&900=&44434241:?&904=13:PRINT $&900;?&901", "ABCD66"),
        ("P=&900:P?1=&178:P!4=-1:PRINT;~!P;\" \";P!4;\" \";P?1+1", "44437841 -1 121"),
        ("DIM Q%(1):Q%(1)=P:$P=\"\":PRINT;Q%(1)?0", "13"),
        ("$&70=\"A\"", "$ range"),
        ("NEVER?1=0", "Mistake"),
    ]);
}

#[test]
fn dim_makes_arrays_and_blocks() {
    check(&[
        ("DIM A(2,3,4),B$(1),C% 9,D% -1:PRINT;D%-C%;B$(1);A(2,3,4)", "100"),
        ("FOR I=0 TO 59:A(I DIV 20,I DIV 5 MOD 4,I MOD 5)=I:NEXT:PRINT;A(1,2,A(0,0,3))", "33"),
        ("PRINT A(0,4,0)", "Subscript"),
        ("PRINT A(0,0,-1)", "Subscript"),
        ("PRINT A(0,0)", "Array"),
        ("PRINT A(0,0,0,0)", "Missing )"),
        ("PRINT Z(0)", "Array"),
        ("DIM A(1)", "Bad DIM"),
        ("DIM E(-1)", "Bad DIM"),
        ("DIM F(200,400)", "Bad DIM"),
        ("DIM G$ 3", "Bad DIM"),
        ("DIM H(9000)", "DIM space"),
        ("DIM H% 40000", "DIM space"),
    ]);
}

#[test]
fn the_heap_has_the_documented_format() {
    on_each(|basic| {
        basic.enter("LOMEM=&2000:AB=1:AC%=2:B$=\"HI\":DIM C%(1,0):C%(1,0)=7");
        let ram = basic.session.machine().ram();
        let heap = [
            &b"\x09\x20B\0\x81\0\0\0\0"[..],
            b"\0\0C%\0\x02\0\0\0",
            b"\0\0$\0\x1A\x20\x02\x02HI",
            b"\0\0%(\0\x05\x02\0\x01\0\0\0\0\0\x07\0\0\0",
        ]
        .concat();
        assert_eq!(ram[0x2000..][..heap.len()], heap);
        assert_eq!(ram[0x482..0x488], [0x00, 0x20, 0x12, 0x20, 0x1C, 0x20]);
        assert_eq!(ram[..4], [0x00, 0x20, heap.len() as u8, 0x20]);
    });
}

#[test]
fn strings_keep_their_room_and_grow_in_place_at_the_top_of_the_heap() {
    let used = |statement| format!("{statement}:PRINT;(!2 AND &FFFF)-LOMEM");
    check(&[
        (&used("A$=\"ABC\""), "11"),
        (&used("A$=\"ABCDEFG\""), "15"),
        (&used("A$=\"ABCDEFGH\""), "24"),
        (&used("B$=\"\":A$=\"\":A$=STRING$(16,\"A\")"), "32"),
        (&used("A$=A$+\"B\""), "57"),
        (&used("B$=STRING$(250,\"B\")"), "312"),
        ("PRINT A$", "AAAAAAAAAAAAAAAAB"),
    ]);
}

#[test]
fn the_heap_and_the_stack_cannot_meet() {
    check_programs(&[
        ("ON ERROR PRINT \"TRAPPED\":END\nHIMEM=LOMEM+100\nA$=STRING$(200,\"A\")", "No room at line 30"),
        ("HIMEM=&7C00\nDEF PROCA\nPRINT FNA\nDEF FNA=FNA", "No room at line 40"),
    ]);
}

#[test]
fn pseudo_variables_are_the_pointers_in_zero_page() {
    check(&[
        ("PAGE=&2345:PRINT;~PAGE;~?&18", "230023"),
        ("NEW", ""),
        ("PRINT;~TOP;~LOMEM;~HIMEM", "230223027C00"),
        ("A=1:LOMEM=&3000:HIMEM=&4001:PRINT;~!0;\" \";~!4:PRINT A", "30003000 40014001\n\nNo such variable"),
        ("?&13=&24:CLEAR:?7=&50:PRINT;~LOMEM;~HIMEM", "24025001"),
        ("HIMEM 1", "Mistake"),
    ]);
}

#[test]
fn a_loader_can_move_itself_down() {
    let loader = "IF PAGE=&E00 THEN 50\n*TAPE\nFOR I%=0 TO TOP-PAGE STEP 4:I%!&E00=I%!PAGE:NEXT\nPAGE=&E00:RUN\n\
                  PRINT;~PAGE;\" \";~TOP DIV 256";
    on_each(|basic| {
        assert_eq!(basic.run(loader), "E00 19");
        assert_eq!(basic.enter("END"), "");
        assert_eq!(basic.enter("RUN"), "E00 E");
    });
}

#[test]
fn errors_give_their_number_message_and_line() {
    check_programs(&[
        ("ON ERROR REPORT:PRINT;ERR;\" \";ERL:END\nPRINT EVAL(\"EVAL(\"\"1/0\"\")\")", "Division by zero18 20"),
        ("ON ERROR IF ERL=20 THEN X ELSE PRINT;ERL:END\nX", "10"),
        ("ON ERROR PRINT \"TRAPPED\":END\nSTOP", "STOP at line 20"),
        ("IF A%=0 THEN A%=1:ON ERROR END\nIF A%=1 THEN A%=2:RUN\nX", "Mistake at line 30"),
        ("REM:X\nDATA:X\nDEF:X\nEND 1", "Syntax error at line 40"),
        ("A=1:LIST", "Syntax error at line 10"),
        ("*FX 125\nREPEAT UNTIL FALSE", "Escape at line 20"),
    ]);
}

#[test]
fn old_recovers_the_program_after_break() {
    on_each(|basic| {
        basic.enter("10 PRINT A%\nA%=42:B=1:@%=3:HIMEM=&5000");
        assert!(press_break(basic).ends_with("BASIC\n\n>"));
        assert_eq!(basic.enter("RUN"), "");
        assert_eq!(basic.enter("OLD"), "");
        assert_eq!(basic.enter("RUN"), "        42");
        assert_eq!(basic.enter("PRINT;~HIMEM:PRINT B"), "7C00\n\nNo such variable");
    });
}

#[test]
fn the_header_tells_a_second_processor_where_basic_goes() {
    check(&[("A%=&8001+?&8007:REPEAT A%=A%+1:UNTIL ?A%=0:PRINT;~?&8006;\" \";~A%!1", "60 8000")]);
}

#[test]
fn mode_leaves_himem_alone_on_a_second_processor() {
    // OSBYTE 130 is claimed, to give a second processor's high-order address.
    let listing = "P%=&900:[OPT 2:CMP #130:BNE P%+7:LDX #0:LDY #0:RTS:JMP !&20A AND &FFFF:]\n\
        !&20A=!&20A AND &FFFF0000 OR &900:HIMEM=&2800:PROCm:PRINT;~HIMEM;\" \";?&355:END\n\
        DEF PROCm:MODE 1:ENDPROC";
    check_programs(&[(listing, "2800 1")]);
}
