//! Telling BASIC from other text.

use super::Dialect;
use super::keywords::{ELSE, FIRST_COMMAND};
use super::line::{self, is_in_name};
use super::scan::{Scan, scan_all};
use super::source::Line;

/// This many numbered statements make a program, among much other text.
const ENOUGH_NUMBERED: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Keyword,
    /// An assignment or a `*` command, which lists of keys and bullet points also look like.
    Other,
}

/// Whether what follows a line's number starts as a statement can.
pub fn starts_statement(text: &[u8]) -> bool {
    start(text).is_some()
}

fn start(text: &[u8]) -> Option<Start> {
    let text = &text[text.iter().take_while(|&&byte| matches!(byte, b' ' | b':')).count()..];
    let tokens = line::tokenise(text, Dialect::Basic4);
    let name = tokens.iter().take_while(|&&byte| is_in_name(byte) || b"@%$".contains(&byte)).count();
    let is_other = match tokens[..] {
        [ELSE | FIRST_COMMAND..=0xFF, ..] => return Some(Start::Keyword),
        [b'=', b'=', ..] | [b'0'..=b'9', ..] => false,
        [] | [b'*' | b'[' | b']' | b'=', ..] => true,
        [b'?' | b'!' | b'$', ..] => tokens.contains(&b'='),
        _ => match tokens[name..].trim_ascii_start() {
            [b'=' | b'(' | b'?' | b'!', ..] => name != 0 && tokens.contains(&b'='),
            _ => false,
        },
    };
    is_other.then_some(Start::Other)
}

/// Whether enough of the lines are BASIC for the text to be a program, and not notes that mention some.
pub fn is_program(lines: &[Line]) -> bool {
    let scans = scan_all(lines.iter().filter(|line| !line.is_blank()).map(|line| line.text.as_str()));
    let (mut numbered, mut statements, mut has_keyword) = (0, 0, false);
    for scan in &scans {
        let start = start_of_line(scan);
        numbered += usize::from(start.is_some() && scan.is_numbered() && !scan.statements().trim_ascii().is_empty());
        statements += usize::from(start.is_some());
        has_keyword |= start == Some(Start::Keyword);
    }
    match numbered {
        0 => has_keyword && statements * 4 >= scans.len() * 3,
        ENOUGH_NUMBERED.. => statements * 4 >= scans.len(),
        _ => statements * 2 >= scans.len(),
    }
}

/// Whether every line could be typed at BASIC's prompt.
pub fn are_statements(lines: &[Line]) -> bool {
    scan_all(lines.iter().map(|line| line.text.as_str())).iter().all(|line| start_of_line(line).is_some())
}

fn start_of_line(line: &Scan) -> Option<Start> {
    let in_capitals = || line.is_numbered().then(|| start(&line.statements().to_ascii_uppercase())).flatten();
    if line.starts_in_assembler { Some(Start::Other) } else { start(line.statements()).or_else(in_capitals) }
}
