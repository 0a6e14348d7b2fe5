//! Turning the tokens of one line back into text.

use super::Dialect;
use super::keywords::{self, Keyword, LINE_NUMBER, Then};
use super::line::{find_keyword, is_in_name, tokenise};

/// A stretch of a line.
enum Piece<'a> {
    Keyword(&'static Keyword),
    LineNumber(u16),
    Text(&'a [u8]),
}

/// What follows a line's number, in the BBC Micro's characters.
///
/// Packers remove spaces that BASIC needs to find the keywords, so such a line gets them back.
pub fn detokenise(tokens: &[u8]) -> Vec<u8> {
    let pieces = split(tokens);
    let as_listed = join(&pieces, false);
    if !tokens.is_empty() && tokenise(&as_listed, Dialect::Basic2) == tokens && !as_listed[0].is_ascii_digit() {
        return as_listed;
    }
    let mut spaced = join(&pieces, true);
    // A digit would join the line's number, and a number alone would delete the line.
    if spaced.first().is_none_or(u8::is_ascii_digit) {
        spaced.insert(0, b' ');
    }
    spaced
}

/// Text with each token replaced by its keyword, as BASIC prints an error's message.
pub fn spell_out(text: &[u8]) -> String {
    let spell = |&byte: &u8| {
        keywords::find(byte).map_or_else(|| char::from(byte).to_string(), |keyword| keyword.name.to_owned())
    };
    text.iter().map(spell).collect()
}

/// A line with its tokens spelt out, and the spaces that BASIC needs to find them again.
pub fn spell_with_spaces(tokens: &[u8]) -> Vec<u8> {
    join(&split(tokens), true)
}

/// The stretches of a line, and whether each is code and not a string, a remark or the like.
pub fn stretches(mut tokens: &[u8]) -> Vec<(&[u8], bool)> {
    let pieces = split(tokens);
    let mut is_text = false;
    let stretch = |piece| {
        let length = match piece {
            Piece::Keyword(_) => 1,
            Piece::LineNumber(_) => 4,
            Piece::Text(text) => text.len(),
        };
        let bytes;
        (bytes, tokens) = tokens.split_at(length);
        let is_code = length == 1 && !is_text;
        is_text |= matches!(piece, Piece::Keyword(Keyword { then: Then::Text, .. }));
        (bytes, is_code)
    };
    pieces.into_iter().map(stretch).collect()
}

fn split(mut rest: &[u8]) -> Vec<Piece<'_>> {
    let (mut pieces, mut starts_statement, mut only_text) = (Vec::new(), true, false);
    while let [first, after @ ..] = rest {
        let text = |length: usize| (Piece::Text(&rest[..length.min(rest.len())]), length.min(rest.len()));
        let (piece, length) = match (*first, after) {
            _ if only_text => text(rest.len()),
            (b'*', _) if starts_statement => text(rest.len()),
            (b'"', _) => text(2 + after.iter().take_while(|&&byte| byte != b'"').count()),
            (LINE_NUMBER, &[top_bits, low, high, ..]) => {
                let top_bits = top_bits ^ 0x54;
                let bytes = [top_bits << 2 & 0xC0 | low & 0x3F, top_bits << 4 & 0xC0 | high & 0x3F];
                (Piece::LineNumber(u16::from_le_bytes(bytes)), 4)
            }
            _ => keywords::find(*first).map_or(text(1), |keyword| (Piece::Keyword(keyword), 1)),
        };
        match piece {
            Piece::Keyword(Keyword { then: Then::Text, .. }) => only_text = true,
            Piece::Keyword(Keyword { then: Then::Statement | Then::StatementOrLineNumber, .. }) | Piece::Text(b":") => {
                starts_statement = true;
            }
            Piece::Keyword(Keyword { name: "REPEAT", .. }) | Piece::Text(b" ") => {}
            _ => starts_statement = false,
        }
        pieces.push(piece);
        rest = &rest[length..];
    }
    pieces
}

/// Works from the end, as whether a keyword will be recognised depends on what follows it.
fn join(pieces: &[Piece], spaced: bool) -> Vec<u8> {
    let mut line = Vec::new();
    for (index, piece) in pieces.iter().enumerate().rev() {
        match piece {
            Piece::Text(text) => line = [text, &line[..]].concat(),
            Piece::LineNumber(number) => line = [number.to_string().as_bytes(), &line].concat(),
            Piece::Keyword(keyword) => {
                let name = keyword.name.as_bytes();
                line = [name, &line].concat();
                if spaced && find_keyword(&line).is_none_or(|(found, _)| found.token != keyword.token) {
                    line.insert(name.len(), b' ');
                }
                if spaced && matches!(pieces[..index], [.., Piece::Text(&[last])] if is_in_name(last)) {
                    line.insert(0, b' ');
                }
            }
        }
    }
    line
}
