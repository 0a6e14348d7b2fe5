//! Text from a clipboard.

use crate::basic::Paste;

#[test]
fn a_paste_becomes_what_can_be_typed() {
    for (pasted, typed) in [
        ("10 PRINT “£”;2×3\r\nRUN\r\n\r\nyes\r", "10 PRINT \"`\";2*3\nRUN\n\nyes\n"),
        ("A=6÷2", "A=6/2"),
        ("Try:\n```\nNEW\n>10 CLS\n```", "NEW\n10 CLS\n"),
        ("PRINT \"Ɓa\"\"đ\";LEN\"ā\"\n", "PRINT CHR$(129)+\"a\"\"\"+CHR$(17);LEN(CHR$(1))\n"),
        ("1çAƀ¹ñ\u{A0}\"1\"\n", "1IFA ANDTRUE PRINTEVAL\"1\"\n"),
        ("Dear Zoë,\n\t> it’s £5 – “cheap”", "Dear Zoe,\n\t> it's `5 - \"cheap\""),
        ("Y", "Y"),
        ("\n", "\n"),
        ("", ""),
    ] {
        assert_eq!(Paste::new(pasted), Paste { text: typed.to_owned(), ..Paste::default() });
    }
}

#[test]
fn a_paste_says_what_it_could_not_do() {
    let paste = Paste::new("INPUT \"Ɓa☃\",A");
    assert_eq!((paste.text.as_str(), paste.left_out), ("INPUT \"a\",A", 2));
    let paste = Paste::new(&format!("10 print\n20 REM a\nlong one\n30 REM{}\n10\n", "x".repeat(240)));
    assert_eq!(paste.warnings.iter().map(|warning| warning.line()).collect::<Vec<_>>(), [1, 3, 4, 5]);
}
