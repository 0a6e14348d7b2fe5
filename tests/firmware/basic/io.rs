//! Printing, input, files, the screen, sound, and calls to machine code.

use super::{check, check_programs};

/// Claims OSWORD 7 and 8 with a routine at &900 that copies the block to &A00 and the call's number to &A0E.
const SOUND_SPY: &str = "\
    FOR I%=0 TO 26:READ I%?&900:NEXT:!&91B=!&20C:!&20C=!&20C AND &FFFF0000 OR &900\n\
    DATA &C9,7,&F0,4,&C9,8,&D0,18,&8D,14,10,&86,&70,&84,&71,&A0,13,&B1,&70,&99,0,10,&88,&10,&F8,&60,&4C\n";

#[test]
fn print_pads_numbers_until_a_semicolon() {
    check(&[
        ("PRINT 1,2;3,4'5;6'7", "         1         23                  4\n         56\n7"),
        ("PRINT;1 2'3 4,5", "12\n34                 5"),
        ("PRINT 1;:PRINT 2", "         1         2"),
        ("PRINT\"A\";,:PRINT\"B\"", "A         \nB"),
        ("PRINT\"0123456789\",1", "0123456789         1"),
        ("@%=0:PRINT 1,2,\"A\",3", "12A3"),
        ("@%=3:PRINT 12345,2,\"A\",3", "12345   2A    3"),
        ("PRINT 1)", "  1\nNo such variable"),
    ]);
}

#[test]
fn a_tilde_lasts_until_a_comma_or_semicolon() {
    check(&[
        ("PRINT~10,11;~15 16\"A\"17;18", "         A        11F10A1118"),
        ("PRINT~10'11", "         A\n         B"),
        ("PRINT~-1;~1.5", "  FFFFFFFF1"),
    ]);
}

#[test]
fn a_function_that_prints_leaves_the_callers_format() {
    check_programs(&[("PRINT~1 FNa 17\nEND\nDEF FNa:PRINT;\"x\";:=16", "         1x        10        11")]);
}

#[test]
fn tab_spc_and_count() {
    check(&[
        ("PRINT\"ABCDEF\"TAB(3)\"X\"TAB(4)\"Y\"TAB(261)\"Z\"", "ABCDEF\n   XYZ"),
        ("PRINT SPC-255\"A\"SPC 0\"B\"SPC1+1", " AB          1"),
        ("PRINT\"AB\"TAB(30,20);:A=POS:B=VPOS:PRINT;COUNT,A,B", "AB2               30        20"),
        ("PRINT\"AB\";:VDU 67:PRINT;COUNT", "ABC2"),
        ("PRINT TAB(1,2,3)", "Missing )"),
        ("PRINT TAB(1", "Missing ,"),
    ]);
}

#[test]
fn width_breaks_lines() {
    check(&[
        ("WIDTH 5:PRINT\"ABCDEFGHIJKL\";COUNT:WIDTH 0", "ABCDE\nFGHIJ\nKL2"),
        ("WIDTH 5:PRINT\"A\"TAB(7)\"B\":WIDTH 0", "A    \n  B"),
    ]);
}

#[test]
fn input_asks_unless_a_prompt_comes_just_before() {
    check(&[
        ("INPUT A,B:PRINT;A+B\n1\n2", "?1\n?2\n3"),
        ("INPUT\"X\"A B:PRINT;A+B\n1,2", "X1,2\n3"),
        ("INPUT\"X\",A;B\"Y\"C:PRINT;A;B;C\n1,2,3\n4", "X?1,2,3\nY4\n124"),
        ("INPUT TAB(2)A'B SPC3,C:PRINT;A;B;C\n1,2\n3,4\n5", "  1,2\n\n3,4\n   ?5\n135"),
        ("INPUT\"AB\"A%:PRINT;COUNT;A%\n-3.7x", "AB-3.7x\n0-3"),
        ("INPUT 1", "Syntax error"),
    ]);
}

#[test]
fn input_splits_at_commas_unless_it_takes_a_line() {
    check(&[
        ("INPUT A$,B$,C$:PRINT A$\"|\"B$\"|\"C$\n  a b ,\"c,\"\"d\" e, f", "?  a b ,\"c,\"\"d\" e, f\na b |c,\"d|f"),
        ("INPUT A$,B$:PRINT A$\"|\"B$\"|\"\na,", "?a,\na||"),
        ("INPUT LINE A$,B$:PRINT A$\"|\"B$\"|\"\n a,\"b\n c ", "? a,\"b\n? c \n a,\"b| c |"),
        ("INPUT ?&70,$&900,A,B:PRINT;?&70;$&900;A;B\n5,hi,6,7", "?5,hi,6,7\n5hi67"),
    ]);
    check_programs(&[("REM\n*FX138,0,34\n*FX138,0,13\nINPUT A$", "?\"\n\nMissing \" at line 40")]);
}

#[test]
fn values_are_filed_as_a_type_and_their_bytes_last_first() {
    check(&[
        ("F=OPENOUT\"A\":PRINT#F,&12345678,-1.5,PI,\"ABC\",\"\",0.0:PRINT;PTR#F;EXT#F;EOF#F:CLOSE#F", "3030-1"),
        (
            "F=OPENIN\"A\":REPEAT PRINT;~BGET#F\" \";:UNTIL EOF#F",
            "40 12 34 56 78 FF 0 0 0 C0 81 FF A2 DA F 49 82 0 3 43 42 41 0 0 FF 0 0 0 0 0 ",
        ),
        ("PTR#F=0:INPUT#F,A,B%,C,A$,B$:PRINT;A;B%;A$;C;B$;EOF#F", "305419896-1ABC3.141592650"),
        ("PTR#F=0:INPUT#F,A$", "Type mismatch"),
        ("PTR#F=17:INPUT#F,A", "Type mismatch"),
        ("INPUT#F,1", "Syntax error"),
        ("PRINT#F;1", "Syntax error"),
    ]);
}

#[test]
fn files_are_updated_a_byte_at_a_time() {
    check(&[
        ("PRINT;OPENIN\"A\";OPENUP\"A\"", "00"),
        ("F=OPENOUT\"A\":BPUT#F,1:BPUT#F,258:CLOSE#0", ""),
        ("F=OPENUP\"A\":BPUT#F,7:PTR#F=0:PRINT;BGET#F;BGET#F;EXT #F+1", "723"),
        ("BPUT#F,\"A\"", "Type mismatch"),
        ("BPUT#F+0,1", "Missing ,"),
        ("PTR#F 1", "Mistake"),
        ("CLOSE F", "Missing #"),
        ("PRINT;ERR", "45"),
    ]);
}

#[test]
fn mode_moves_himem_if_nothing_is_in_the_way() {
    check(&[
        ("MODE 4:PRINT;~HIMEM", "5800"),
        ("HIMEM=&5000:PRINT\"AB\";:MODE 7:PRINT;COUNT;~HIMEM", "AB07C00"),
        ("DIM A 20000:MODE 0", "Bad MODE"),
        ("PRINT;ERR", "25"),
    ]);
    check_programs(&[("PROCa\nDEF PROCa:MODE 7", "Bad MODE at line 20")]);
}

#[test]
fn graphics_statements_draw_what_point_reads() {
    check(&[
        ("MODE 2:GCOL 0,130:CLG:PRINT;POINT(600,600);POINT(-1,0)", "2-1"),
        ("GCOL 0,5:MOVE 0,300:DRAW 900,300:PRINT;POINT(800,300);POINT(1000,300)", "52"),
        ("GCOL 3,1:PLOT 69,800,300:PRINT;POINT(800,300)", "4"),
        ("COLOUR 134:PRINT\"A\";:CLS:PRINT;COUNT;POINT(800,300)", "A06"),
        ("MOVE 1", "Missing ,"),
        ("DRAW 1,2,3", "Syntax error"),
        ("PRINT POINT(1,2", "Missing )"),
    ]);
}

#[test]
fn vdu_sends_bytes_and_words() {
    check(&[("VDU 65,&4342;68 69,", "ABCDE"), ("VDU", ""), ("VDU 65,,66", "A\nNo such variable")]);
}

#[test]
fn sound_and_envelope_pass_their_blocks() {
    let show = |count: u8| format!("PRINT;?&A0E\":\";:FOR I%=1 TO {count}:PRINT;I%?&9FF\" \";:NEXT");
    check_programs(&[(&format!("{SOUND_SPY}SOUND &111,-15,3,4\n{}", show(8)), "7:17 1 241 255 3 0 4 0 ")]);
    check_programs(&[(
        &format!("{SOUND_SPY}ENVELOPE 1,2,3,4,5,6,7,8,9,10,11,-1,13,270\n{}", show(14)),
        "8:1 2 3 4 5 6 7 8 9 10 11 255 13 14 ",
    )]);
    let nested = "SOUND 1,2,FNe,&403\n{}\nEND\nDEF FNe:ENVELOPE 9,9,9,9,9,9,9,9,9,9,9,9,9,9:=5";
    check_programs(&[(&format!("{SOUND_SPY}{}", nested.replace("{}", &show(8))), "7:1 0 2 0 5 0 3 4 ")]);
    check(&[("SOUND 1,2,3", "Missing ,"), ("SOUND 1,2,3,4,5", "Syntax error"), ("ENVELOPE 1", "Missing ,")]);
}

#[test]
fn time_adval_and_the_keyboard() {
    check(&[
        ("TIME=1000:A=INKEY 50:PRINT;A\" \";(TIME+5)DIV 10", "-1 105"),
        ("TIME 3", "Mistake"),
        ("PRINT;ADVAL-5;INKEY-99;LEN INKEY$0", "1500"),
        ("FOR I=65 TO 68:OSCLI\"FX138,0,\"+STR$I:NEXT:PRINT;GET;GET$;INKEY 0;INKEY$(0)", "65B67D"),
        ("OSCLI 1", "Type mismatch"),
    ]);
}

#[test]
fn escape_belongs_to_the_line_that_was_waiting() {
    check_programs(&[
        ("A%=125:A=USR&FFF4+GET\nPRINT", "Escape at line 10"),
        ("A%=125:IF 1 A=USR&FFF4+INKEY 99 ELSE\nPRINT", "Escape at line 10"),
        ("A%=125:IF USR&FFF4 THEN 20\nPRINT", "Escape at line 10"),
    ]);
}

#[test]
fn usr_passes_and_returns_the_registers() {
    check(&[
        ("?&900=&60:A%=&101:X%=2:Y%=3:C%=1:PRINT;~USR&900", "31030201"),
        ("C%=2:Y%=0:PRINT;~USR&900", "32000201"),
        ("Y%=128:PRINT;~USR&900", "B0800201"),
        ("!&900=&60F8:PRINT;~USR&900;9+9", "B880020118"),
    ]);
}

#[test]
fn call_describes_its_parameters_in_page_six() {
    // The routine copies the block to &A00, since printing uses the same page.
    check(&[
        ("!&900=&B91FA0:!&903=&990600:!&906=&880A00:!&909=&60F710", ""),
        ("A=1:A$=\"X\":CALL&900,A%,?&70,!&71,$&B00,A,A$", ""),
        ("FOR I%=0 TO 12:PRINT;~I%?&A00\" \";:NEXT", "6 4 4 4 70 0 0 71 0 4 0 B 80 "),
        ("PRINT;~?(!&A0D AND&FFFF),~?&A0F", "81                 5"),
        ("B%=!&A10 AND&FFFF:PRINT CHR$?(!B%AND&FFFF);B%?3;~?&A12", "X181"),
        ("CALL&900:PRINT;?&A00", "0"),
        ("CALL&900,ZZ", "No such variable"),
        ("CALL&900 1", "Syntax error"),
    ]);
}
