//! Tests of tokenising and listing.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

mod forms;
mod paste;

/// The number and tokens of each line of a listing.
fn lines(listing: impl AsRef<[u8]>) -> Vec<(u16, Vec<u8>)> {
    let program = tokenise(listing.as_ref()).unwrap();
    let (mut rest, mut lines) = (&program[..], Vec::new());
    while let [LINE_START, high, low, length, ..] = *rest {
        lines.push((u16::from_be_bytes([high, low]), rest[HEADER_BYTES..length.into()].to_vec()));
        rest = &rest[length.into()..];
    }
    assert_eq!(rest, [LINE_START, PROGRAM_END]);
    lines
}

fn numbers(listing: &str) -> Vec<u16> {
    lines(listing).into_iter().map(|(number, _)| number).collect()
}

#[track_caller]
fn assert_tokens(text: &str, expected: &[u8]) {
    assert_eq!(lines(format!("1{text}")), [(1, expected.to_vec())], "{text}");
}

#[test]
fn a_program_is_laid_out_as_in_memory() {
    let program = tokenise(b"10 PRINT \"HI\"\n300GOTO10\n").unwrap();
    assert_eq!(program, b"\r\x00\x0A\x0B \xF1 \"HI\"\r\x01\x2C\x09\xE5\x8D\x54\x4A\x40\r\xFF");
}

#[test]
fn strings_remarks_data_and_commands_are_left_alone() {
    assert_tokens("PRINT\"TO\"\"OR\"OR\"AND", b"\xF1\"TO\"\"OR\"\x84\"AND");
    assert_tokens("REM PRINT:END", b"\xF4 PRINT:END");
    assert_tokens("DATA TO,OR", b"\xDC TO,OR");
    assert_tokens("A=2*PI:*LOAD PRINT", b"A=2*\xAF:*LOAD PRINT");
    assert_tokens("IFA THEN*RUN END", b"\xE7A \x8C*RUN END");
    assert_tokens("A=&DEFOR&ff", b"A=&DEF\x84&ff");
}

#[test]
fn names_may_hold_keywords() {
    assert_tokens("TIMER=COUNTS+xTO", b"TIMER=COUNTS+xTO");
    assert_tokens("TOTAL=TOP", b"\xB8TAL=\xB8P");
    assert_tokens("PROCEND(FNTO)", b"\xF2END(\xA4TO)");
}

#[test]
fn pseudo_variables_have_two_tokens() {
    assert_tokens("TIME=TIME:IFA THENPAGE=HIMEM", b"\xD1=\x91:\xE7A \x8C\xD0=\x93");
}

#[test]
fn only_line_numbers_are_encoded() {
    assert_tokens("ONA GOTO1,32767ELSE2", b"\xEEA \xE5\x8DTA@,\x8D`\x7F\x7F\x8B\x8DTB@");
    assert_tokens("GOTO(1):RESTOREA+1", b"\xE5(1):\xF7A+1");
}

#[test]
fn abbreviations_are_those_of_the_user_guide() {
    assert_tokens(
        "P.A.AD.C.E.:F.G.GOS.I.L.N.R.:S.T.U.V.",
        b"\xF1\x80\x96\xFB\xE1:\xE3\xE5\xE4\xE8\xC9\xED\xF8:\x88\xB7\xFD\xEF",
    );
    assert_tokens("MO.MOV.REP.REPO.:GE.INK.LE.ERR.OP.", b"\xEB\xEC\xF5\xF6:\xBE\xBF\xC0\x85\x8E");
}

#[test]
fn line_numbers_are_optional() {
    assert_eq!(numbers("CLS\n\n  END\n"), [10, 20]);
    assert_eq!(numbers("CLS\n 100 CLG\nCLS\n110 END"), [1, 100, 101, 110]);
    assert_eq!(numbers(&"CLS\n".repeat(4000)).last(), Some(&4000));
}

#[test]
fn lines_are_entered_as_if_typed() {
    assert_eq!(lines("30END\n10CLS\n20CLS\n10CLG\n20\n"), [(10, vec![0xDA]), (30, vec![0xE0])]);
}

/// `text` with every line end, in every encoding, with every ending.
fn every_form(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for line_end in ["\n", "\r\n", "\r", "\n\r", "\r\r\n"] {
        for ending in ["", "\n", "\n\x1A", "\x1A\n", "\n\x1A\x1A\0\0"] {
            let text = format!("{text}{ending}").replace('\n', line_end);
            files.push(text.chars().map(|character| u8::try_from(character).unwrap()).collect());
            for text in [format!("\u{FEFF}{text}"), text] {
                files.extend([u16::to_le_bytes, u16::to_be_bytes].map(|to| text.encode_utf16().flat_map(to).collect()));
                files.push(text.into_bytes());
            }
        }
    }
    files
}

#[test]
fn every_form_of_text_gives_the_same_program() {
    for text in [
        "10£=1\n20PRINT\"£\"",
        "\n  10£=1\n \t\n\t20P.\"`\"",
        "£=1\n\n\u{A0}  PRINT\"£\"",
        "\n£=1\nPRI.\"£\"",
        ">LIST\n   10£=1\n   20PRINT\"£\"\n>*SPOOL",
        "NEW\n>10£=1\n20PRINT\"£\"\nRUN",
    ] {
        for file in every_form(text) {
            assert_eq!(tokenise(&file).as_deref(), Ok(&b"\r\0\n\x07`=1\r\0\x14\x08\xF1\"`\"\r\xFF"[..]), "{file:?}");
        }
    }
}

#[test]
fn every_form_of_text_counts_its_lines_alike() {
    for file in every_form("\n10 CLS\n\n\n40000 END") {
        assert!(matches!(tokenise(&file), Err(BasicError::Line { line: 5, .. })), "{file:?}");
    }
}

#[test]
fn what_is_not_a_listing_is_refused_with_the_cause() {
    for page in ["\n<!DOCTYPE html>\n<p>10 PRINT", "<html lang=en>", "<?xml version"] {
        assert!(every_form(page).iter().all(|file| tokenise(file) == Err(BasicError::WebPage)));
    }
    assert_eq!(tokenise(b"PK\x03\x04\x14\0\0\0\x08\0abc"), Err(BasicError::NotText));
    assert_eq!(tokenise(br"{\rtf1 10 PRINT}"), Err(BasicError::NotText));
    assert_eq!(tokenise(b" \r\n"), Err(BasicError::Empty));
    assert_eq!(tokenise(&vec![b'A'; LARGEST_LISTING + 1]), Err(BasicError::TooLarge));
    assert_eq!(detokenise(b"10 PRINT"), Err(BasicError::NotTokenised));
}

#[test]
fn a_tokenised_file_cut_anywhere_is_damaged() {
    for listing in ["10 PRINT 1\n20 END", "30000 PRINT 1\n30010 END"] {
        let program = tokenise(listing.as_bytes()).unwrap();
        for length in HEADER_BYTES..program.len() {
            assert!(matches!(tokenise(&program[..length]), Err(BasicError::Damaged(_))), "{listing} {length}");
        }
    }
}

#[test]
fn a_program_is_listed_with_its_codes_made_visible() {
    let program = b"\r\0\n\x12 \xF1\"\x81\x1B`\x7F\":\xE5\x8DTJA\r\x7F\xFF\x09\xD1=\x91:\xCE\r\xFFdata";
    assert_eq!(detokenise(program).unwrap(), "   10 PRINT\"Ɓ␛£␡\":GOTO266\n32767TIME=TIME:ǎ\n");
}

#[test]
fn a_packed_line_is_listed_with_the_spaces_that_it_needs() {
    assert_eq!(list::detokenise(b"\xE7A\x80\xB9\x8CB=&F\x83E%"), b"IFA ANDTRUE THENB=&F MOD E%");
    assert_eq!(list::detokenise(b""), b" ");
}

#[test]
fn a_line_that_cannot_be_entered_is_named() {
    let message = |listing: &str| tokenise(listing.as_bytes()).unwrap_err().to_string();
    assert_eq!(
        message("10 CLS\r\n\r\n40000 END"),
        "line 3 of the file (\"40000 END\") cannot be entered: its number is above 32767"
    );
    assert!(message("PRINT \"☃\"").ends_with("no character '☃'"));
    assert!(message(&format!("REM{}", "x".repeat(251))).ends_with("it takes 252 bytes, and the limit is 251"));
    assert!(message("1CLS\nCLG\n2END").contains("line 3 of the file (\"2END\") cannot be entered: it clashes"));
}

#[test]
fn a_tokenised_file_is_kept_with_what_follows_it() {
    let mut file = tokenise(b"10 END\n20 END").unwrap();
    assert_eq!(tokenise(&file[..9]), Err(BasicError::Damaged(6)));
    file.extend(b"\xA9\x00\x60");
    assert_eq!(tokenise(&file), Ok(file));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_file_gives_a_program_or_an_error(
        file in prop_oneof![
            any::<Vec<u8>>(),
            "([0-9]{0,5}(GOTO|REM|PROC|P\\.|TIME|[ -~]){0,20}[\r\n]){0,9}".prop_map(String::into_bytes),
        ]
    ) {
        if let Ok(program) = tokenise(&file) {
            prop_assert!(is_tokenised(&program));
        }
    }

    #[test]
    fn a_typed_program_comes_back_from_its_listing(
        texts in proptest::collection::vec(proptest::collection::vec(prop_oneof![
            proptest::sample::select(keywords::KEYWORDS.iter().map(|keyword| keyword.name.to_owned()).collect::<Vec<_>>()),
            "[ :*,&(=$%£A-Fa-z]|[1-9][0-9]{0,4}|\"[ !#-~\u{180}-\u{1FF}\u{2400}-\u{241F}]{0,4}\"",
        ], 0..12), 1..8)
    ) {
        let listing: String = texts.iter().zip(1..).map(|(text, number)| format!("{number} {}\n", text.concat())).collect();
        let program = tokenise(listing.as_bytes()).unwrap();
        prop_assert_eq!(tokenise(detokenise(&program).unwrap().as_bytes()), Ok(program));
    }

    #[test]
    fn any_tokens_are_listed_as_one_printable_line(tokens in proptest::collection::vec(any::<u8>(), 0..=MAX_LINE_BYTES)) {
        let program = [&[LINE_START, 0, 1, (HEADER_BYTES + tokens.len()) as u8], &tokens[..], b"\r\xFF"].concat();
        let listing = detokenise(&program).unwrap();
        prop_assert_eq!(listing.matches(char::is_control).collect::<String>(), "\n");
        prop_assert!(detokenise(&program[..program.len() - 1]).is_err());
    }
}

#[test]
fn only_basic_4_takes_the_american_spelling() {
    let tokens = |dialect| tokenise_as(b"1COLOR1", dialect).unwrap()[HEADER_BYTES..].to_vec();
    assert_eq!([Dialect::Basic2, Dialect::Basic4].map(tokens), [&b"COLOR1\r\xFF"[..], b"\xFB1\r\xFF"]);
}
