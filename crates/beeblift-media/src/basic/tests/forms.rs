//! Listings as forums, PDFs, Windows, Owlet and other BASICs leave them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::basic::{BasicError, Dialect, Listing, Paste, detokenise, is_program, is_tokenised, tokenise};

/// Checks that `file` is the program that `plain` is, and gives its warnings.
#[track_caller]
fn warnings(file: impl AsRef<[u8]>, plain: &str) -> Vec<String> {
    let listing = Listing::read(file.as_ref(), Dialect::Basic2).unwrap();
    let expected = tokenise(plain.as_bytes()).unwrap();
    assert!(listing.program == expected, "{plain}\nis not\n{}", detokenise(&listing.program).unwrap());
    listing.warnings.iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_sure(file: impl AsRef<[u8]>, plain: &str) {
    assert_eq!(warnings(file, plain), [""; 0]);
}

#[track_caller]
fn assert_unsure(file: impl AsRef<[u8]>, plain: &str, line: usize, doubt: &str) {
    let all = warnings(file, plain);
    assert!(
        matches!(&all[..], [only] if only.starts_with(&format!("line {line} (")) && only.contains(doubt)),
        "{all:?}"
    );
}

#[test]
fn typeset_code_is_read_as_ascii() {
    for (typeset, plain) in [
        ("PRINT “A”’„B“;″C\"", "PRINT \"A\"'\"B\";\"C\""),
        ("PRINT \"A”:PRINT “”", "PRINT \"A\":PRINT \"\""),
        ("PRINT \"a “b” c’s…\"", "PRINT \"a \"\"b\"\" c's...\""),
        ("A=5–3—2−1‑0", "A=5-3-2-1-0"),
        ("DATA –1,“a”", "DATA -1,\"a\""),
        ("PRI\u{AD}NT\u{200B} \u{202A}A\u{2060}B\u{FEFF};\"hy\u{AD}phen\"", "PRINT AB;\"hyphen\""),
        ("FOR\u{A0}I=1\u{2009}TO\u{3000}2", "FOR I=1 TO 2"),
        ("PROCﬁll(ﬂag)：ＥＮＤ", "PROCfill(flag):END"),
        ("A=2↑3×4÷(5)÷π·√X²+10⁻¹²", "A=2^3*4/(5)/PI*SQRX^2+10^-12"),
        ("A=½+2¼*¾+1ØØ", "A=0.5+2.25*0.75+100"),
        ("PRINT ÷A;÷B TAB(F(1))÷C,STR$÷D,PAGE÷2", "PRINT ~A;~B TAB(F(1))~C,STR$~D,PAGE/2"),
        ("IF A≤1 OR A≥2 OR A≠3 £=1", "IF A<=1 OR A>=2 OR A<>3 `=1"),
        ("←LDA #1½ café ☃:RTS:→", "[LDA #1\\ cafe ?:RTS:]"),
        ("*FX 4‚1", "*FX 4'1"),
        ("REM © Łukasz Dvořák’s “café” – 日本 🦉 €5", "REM (C) Lukasz Dvorak's \"cafe\" - ?? ? EUR5"),
        ("REM Dziękuję", "REM Dziekuje"),
        ("IF A&lt;&amp;FF PRINT &quot;&#163;&quot;", "IF A<&FF PRINT \"`\""),
    ] {
        assert_sure(format!("\u{200B}\u{A0}10 {typeset}"), &format!("10 {plain}"));
    }
    assert_sure("10 PRINT â€œÂ£5â€\u{9D}", "10 PRINT \"`5\"");
    for end in ["\u{2028}", "\u{2029}", "\x0B", "\n\x0C", "\u{85}", "<br>", "<br />\n", "\n\u{200B}\n"] {
        assert_sure(format!("10 CLS{end}20 END"), "10 CLS\n20 END");
    }
    assert_sure("\u{FEFF}10 END".chars().flat_map(|one| u32::from(one).to_le_bytes()).collect::<Vec<_>>(), "10 END");
}

#[test]
fn a_character_that_may_mean_two_things_is_named() {
    assert_unsure("1CLS\n2A=5\u{AD}3", "1CLS\n2A=5-3", 2, "read as \"-\"");
    assert_unsure("1PRINT \"1½p\"", "1PRINT \"1\\p\"", 1, "'½'");
    assert_unsure("1PRINT \"2×3\"", "1PRINT \"2x3\"", 1, "'×'");
    assert_unsure("1PRINT \"café\"", "1PRINT \"cafǩ\"", 1, "code 233");
    assert_unsure("1PRINT \"Erdős\"", "1PRINT \"Erdos\"", 1, "'ő'");
    assert_unsure("1PRINT \"ČHello\"", "1PRINT \"␌Hello\"", 1, "code 12");
}

#[test]
fn windows_1252_is_told_from_teletext() {
    assert_sure(b"1PRINT \x93it\x92s \xA35\x94;5\x963\r\n2REM Ko\x9Aice", "1PRINT \"it's `5\";5-3\n2REM Kosice");
    assert_sure(b"1PRINT 5\x963;\xE2\x80\x9Ca\xE2\x80\x9D", "1PRINT 5-3;\"a\"");
    assert_sure(b"1PRINT \"\x81a\x92s\xFF\xAD\xD7\"\n\r2REM\x83\xE9", "1PRINT \"ƁaƒsǿƭǗ\"\n2REMƃǩ");
    assert_sure("1PRINT CHR$145\"ÿ½×ÿ\"", "1PRINT CHR$145\"ǿƽǗǿ\"");
    assert_unsure(b"1PRINT \"it\x92s\"", "1PRINT \"it's\"", 1, "read as Windows'");
    assert_unsure(b"1PRINT \"\x85HELLO\"", "1PRINT \"ƅHELLO\"", 1, "read as a teletext code");
}

#[test]
fn owlets_codes_and_tokens_are_read() {
    assert_sure("A$=\"đāſƁ\"\nREMĀÿ", "A$=\"␑␁␡Ɓ\"\nREM␀ǿ");
    let tokens = |text: &str| tokenise(text.as_bytes()).unwrap()[4..].strip_suffix(b"\r\xFF").unwrap().to_vec();
    assert_eq!(tokens("\u{A0}ñ\u{A0}\"\u{A0}£\",½65,£:÷"), b"\xF1\xA0\"\xA0\xA3\",\xBD65,\xA3:\xF7");
    assert_eq!(tokens("A=\u{A0}A$Ɓ2"), b"A=\xA0A$\x812");
    assert_eq!(tokens("1\u{A0}ëA:\u{A0}ñ1\u{A0};2\u{A0}"), b" \xEBA: \xF11 ;2 ");
    assert_eq!(tokens("PRINT\u{A0}\"1\""), b"\xF1 \"1\"");
    assert_sure("MODE 2\nREPEAT\n100 CLS\nGOTO 100", "1MODE 2\n2REPEAT\n100 CLS\n101GOTO 100");
}

#[test]
fn wrappers_are_removed() {
    let (first, second) = ("10 IF a<b OR c>d PRINT \"[code]\"", "20 PRINT \"&\"");
    for form in [
        "[code]\n@1\n@2\n[/code]\n",
        "Try this: [CODE=bbc]@1\n@2[/CODE] and say what you think.\nBye",
        "[quote=\"a\"]Hello[/quote]\n[code]@1\n@2",
        "@1\n@2\n[/code]",
        "# A demo\n\n```basic\n@1\n@2\n```\n\nIt prints:\n\n```\nHELLO\n```\n",
        "~~~\n    @1\n    @2\n~~~",
        "```@1\n@2```",
        "[code][b]@1[/b]\n[color=#FF0000]@2[/color][/code]",
        "`@1`\n`@2`",
        "> ```\n> @1\n>\n> @2\n> ```",
        "Code: Select all\n\n@1\n@2",
        "#!/usr/bin/env beeblift\n@1\n@2",
        "*BASIC\nNEW\n@1\n@2\nSAVE \"X\"\nrun",
        "<pre><code class=\"basic\">@1\n@2\n</code></pre>",
        "<!DOCTYPE html>\n<title>Hi</title>\n<pre class=\"a\"><span class=\"n\">@1</span><br>@2</pre>\n<pre>Bye</pre>",
        "<p>@1</p>\n<p>@2</p>",
    ] {
        let file = form.replace("@1", first).replace("@2", second);
        assert_sure(&file, &format!("{first}\n{second}"));
        assert!(is_program(file.as_bytes()), "{file}");
    }
    assert_sure("> CLS\n> END", "CLS\nEND");
    let literal = "   10 PRINT \"&lt;<br>[code]\"\n   20 REM <pre>&amp;```\n";
    assert_eq!(detokenise(&tokenise(literal.as_bytes()).unwrap()).unwrap(), literal.replace('`', "£"));
    assert_eq!(tokenise(b"<html><pre>Cannot GET /a.bas</pre>"), Err(BasicError::WebPage));
    assert_eq!(tokenise(b"[code][/code]"), Err(BasicError::Empty));
    assert_eq!(tokenise(b"%PDF-1.4\n1 0 obj"), Err(BasicError::NotText));
}

#[test]
fn what_is_left_out_is_named() {
    assert_unsure("My game\n10 CLS", "10 CLS", 1, "left out");
    assert_unsure("10 IF A\n>B END", "10 IF A", 2, "left out");
    assert_unsure("10 CLS\n\nHope it helps", "10 CLS", 3, "left out");
    assert_unsure(">LIST\n10 PRINT 42\n>RUN\n   42\n>", "10 PRINT 42", 4, "left out");
    assert_unsure("```\n10 CLS\n```\n20 END", "10 CLS", 4, "left out");
    assert_unsure("[code]10 CLS[/code]and[code]\n20 END[/code]", "10 CLS\n20 END", 2, "another block");
}

#[test]
fn a_line_that_may_not_be_what_it_seems_is_named() {
    for (text, line, doubt) in [
        ("10 REM a long\nremark\n20 END", 2, "has no number"),
        ("10 CLS\n20 IF A THEN\nPRINT", 3, "has no number"),
        ("10 DATA 1,2,\n3,4\n20 END", 2, "lower number"),
        ("10 DATA 1,2,\n15,4\n20 END", 2, "does not start as a statement"),
        ("IF A=1\nOR B=2 END", 2, "does not start as a statement"),
        ("PRINT \"A\nEND", 1, "not closed"),
        ("10 CLS\n20 GOTO\n10", 3, "deletes the earlier line 10"),
        ("10 REM title 20 CLS\n30 END", 1, "line 20 joined"),
        ("10 CLS\n20", 2, "enters no line"),
        ("10 CLS\n10 END", 2, "replaces"),
        ("10 print \"a\"", 1, "\"print\""),
        ("10 Mode7", 1, "\"Mode7\""),
        ("10 p.1", 1, "capitals"),
        ("10 FOR I=1 to 5", 1, "\"to\""),
        ("10 PRINT chr$(65)", 1, "\"chr$\""),
    ] {
        assert_unsure(text, text, line, doubt);
    }
    let many = "print 1\n".repeat(9);
    let all = warnings(&many, &many);
    assert!(all.len() == 5 && all[4].ends_with("; 4 more like it"), "{all:?}");
}

#[test]
fn names_that_look_like_keywords_are_not_suspected() {
    let text = "10 count=1:INPUT time:DIM len(3),mode% 9:printer$=\"print\":REM print\n\
                20 PRINT count,time,len(1),FNend(&ff),end:GOTO 97\n30 DEF FNend(pos)=pos\n\
                40 [OPT 2\n50 .end lda #1:and #2 \\ or not\n60 ]:mode%?1=2:*print \"\n70 DATA to,\"";
    assert_sure(text, text);
}

#[test]
fn russells_form_is_converted() {
    let file = b"\x09\x0A\0\xF1\"HI\"\r\x05\x14\0\xE0\r\0\xFF\xFF";
    assert_sure(file, "10PRINT\"HI\"\n20END");
    assert!(is_program(file) && !is_tokenised(file));
    assert_eq!(tokenise(&file[..12]), Err(BasicError::Damaged(9)));
    assert_sure(b"\r\xFF\0\xF4\xC7345678\x01\r\x04\0\0\r\0\xFF\xFF\x1A", "255REMǇ345678␁\n256 ");
    assert_unsure(b"\x05\0\0\xDB\r\x07\0\0\xC7 A\r\0\xFF\xFF", "CLS\nWHILE A", 2, "has WHILE");
}

#[test]
fn notes_are_not_taken_for_a_program() {
    for text in
        ["", "1984", "Z = left\nX = right", "* one\n* two", "1. Load it\n2. Run it", "To start, type\nRUN\nand wait"]
    {
        assert!(!is_program(text.as_bytes()), "{text}");
    }
    for text in ["10 print 1", "MODE 7\nA=1", "Snake\n10 CLS", "P%=0\n[\nLDA #1\nRTS\n]\nCALL 0"] {
        assert!(is_program(text.as_bytes()), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_mixture_gives_a_program_or_an_error(
        text in "(\\[/?code\\]|</?pre>|<br>|```|&lt;|REM|PRINT|to|10|[\n\"“”>:\\[\\] a.½÷²ñô\u{A0}\u{AD}\u{85}\u{92}đƁ\x0B]|\\PC){0,24}"
    ) {
        if let Ok(listing) = Listing::read(text.as_bytes(), Dialect::Basic2) {
            prop_assert!(is_tokenised(&listing.program));
            prop_assert!(listing.warnings.iter().all(|warning| !warning.to_string().contains(char::is_control)));
        }
        prop_assert!(Paste::new(&text).text.is_ascii());
    }
}
