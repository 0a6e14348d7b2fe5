//! Programs saved by Richard Russell's BBC BASICs, for the Z80, DOS, Windows and SDL.
//!
//! Each line is its length, its number with the low byte first, its tokens and a carriage return. A length of 0 ends the
//! program. The tokens are Acorn's, apart from those of later keywords.

use super::program::Program;
use super::warning::{Doubt, Warning, excerpt};
use super::{BasicError, HEADER_BYTES, LARGEST_LISTING, LINE_START, characters, list};

/// From token 1 on. Token 13 is the end of a line.
const LOW_KEYWORDS: [&str; 16] = [
    "CIRCLE",
    "ELLIPSE",
    "FILL",
    "MOUSE",
    "ORIGIN",
    "QUIT",
    "RECTANGLE",
    "SWAP",
    "SYS",
    "TINT",
    "WAIT",
    "INSTALL",
    "",
    "PRIVATE",
    "BY",
    "EXIT",
];
/// From token &C6 on, where Acorn has the commands that a program cannot use.
const HIGH_KEYWORDS: [&str; 9] = ["SUM", "WHILE", "CASE", "WHEN", "OF", "ENDCASE", "OTHERWISE", "ENDIF", "ENDWHILE"];

/// The number and tokens of each line, or the offset at which their lengths lead astray.
pub fn follow_lines(file: &[u8]) -> Result<Vec<(u16, &[u8])>, usize> {
    let (mut offset, mut lines) = (0, Vec::new());
    loop {
        let rest = &file[offset..];
        if matches!(rest, [0, 0 | 0xFF, 0xFF, ..]) && offset != 0 {
            return Ok(lines);
        }
        match rest.first().and_then(|&length| rest.get(..length.into())) {
            Some([_, low, high, tokens @ .., LINE_START]) if offset < LARGEST_LISTING => {
                lines.push((u16::from_le_bytes([*low, *high]), tokens));
                offset += HEADER_BYTES + tokens.len();
            }
            _ => return Err(offset),
        }
    }
}

/// Whether the first line is whole, and has a number that is not text.
pub fn starts_as_tokenised(file: &[u8]) -> bool {
    matches!(file, [_, _, 0..8, 1..=0xFF, ..]) && follow_lines(file) != Err(0)
}

/// The same program in Acorn's form.
pub fn convert(lines: &[(u16, &[u8])], warnings: &mut Vec<Warning>) -> Result<Vec<u8>, BasicError> {
    // A line needs no number there, and then has 0.
    let mut program = Program::new(lines.len(), lines.iter().any(|&(number, _)| number != 0));
    for (place, &(number, tokens)) in (1..).zip(lines) {
        let (tokens, later) = spell_later_keywords(tokens);
        let text = || list::detokenise(&tokens).into_iter().map(characters::show).collect::<String>();
        // An empty line may be the target of a jump.
        let stored = if tokens.is_empty() { vec![b' '] } else { tokens.clone() };
        let entered = program.enter((number != 0).then_some(number), stored);
        let doubt = entered.map_err(|problem| BasicError::Line { line: place, excerpt: excerpt(&text()), problem })?;
        let doubts = doubt.into_iter().chain(later.map(Doubt::LaterKeyword));
        warnings.extend(doubts.map(|doubt| Warning::new(place, &text(), doubt)));
    }
    Ok(program.into_bytes())
}

/// Puts the names of later keywords in place of their tokens, and gives the first of them.
fn spell_later_keywords(tokens: &[u8]) -> (Vec<u8>, Option<&'static str>) {
    let (mut spelt, mut first) = (Vec::new(), None);
    for (bytes, is_code) in list::stretches(tokens) {
        let name = match *bytes {
            [token @ 0x01..=0x10] if is_code => Some(LOW_KEYWORDS[usize::from(token - 0x01)]),
            [token @ 0xC6..=0xCE] if is_code => Some(HIGH_KEYWORDS[usize::from(token - 0xC6)]),
            _ => None,
        };
        spelt.extend(name.map_or(bytes, str::as_bytes));
        first = first.or(name);
    }
    (spelt, first)
}
