//! BBC BASIC programs.
//!
//! In memory and on disc, each line is a carriage return, its number with the high byte first, its length with these
//! four bytes, and its tokens. A carriage return and &FF end the program.

mod keywords;
mod line;
mod list;
#[cfg(test)]
mod tests;
mod text;

use std::collections::BTreeMap;

pub use list::spell_out;

const LINE_START: u8 = 0x0D;
const PROGRAM_END: u8 = 0xFF;
const PROMPT: char = '>';
const HEADER_BYTES: usize = 4;
const MAX_LINE_NUMBER: u16 = 32767;
const MAX_LINE_BYTES: usize = u8::MAX as usize - HEADER_BYTES;
/// A program has under 32 KiB to live in, so no listing comes near this.
const LARGEST_LISTING: usize = 1 << 20;
/// How much of a faulty line an error quotes.
const EXCERPT_CHARACTERS: usize = 40;

/// Which BASIC a listing is typed into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// BASIC II.
    Basic2,
    /// The Master's, which also takes `COLOR` for `COLOUR`.
    Basic4,
}

/// Why a file is not a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BasicError {
    /// A line of a listing cannot be entered.
    #[error("line {line} of the file ({excerpt:?}) cannot be entered: {problem}")]
    Line {
        /// The line of the file, counting from 1.
        line: usize,
        /// How the line starts.
        excerpt: String,
        /// What is wrong with it.
        problem: LineProblem,
    },
    /// The file starts as a tokenised program, but its lines do not lead to an end marker.
    #[error("the tokenised program is damaged or cut short at byte {0}")]
    Damaged(usize),
    /// A download gave a page in place of the listing.
    #[error("this is a web page, not a BASIC program")]
    WebPage,
    /// The file is some other kind of data, or a word processor's document.
    #[error("this is neither plain text nor a program tokenised by Acorn's BASIC")]
    NotText,
    /// The file holds no line.
    #[error("the listing is empty")]
    Empty,
    /// The file is larger than any listing.
    #[error("too long for a listing: the limit is {} MiB", LARGEST_LISTING >> 20)]
    TooLarge,
    /// The file was to be listed, but does not start as a tokenised program does.
    #[error("this is not a tokenised BASIC program")]
    NotTokenised,
}

/// What is wrong with a line of a listing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LineProblem {
    /// Its number, given or implied, is more than BASIC allows.
    #[error("its number is above {MAX_LINE_NUMBER}")]
    NumberTooBig,
    /// It takes this many bytes when tokenised.
    #[error("it takes {0} bytes, and the limit is {MAX_LINE_BYTES}")]
    TooLong(usize),
    /// It holds a character that has no code.
    #[error("the BBC Micro has no character {0:?}")]
    Character(char),
    /// It has no number, and the one after the line before it is taken, or it claims such a line's number.
    #[error("it clashes with another line {0}, as one of the two has no number of its own")]
    NumberTaken(u16),
}

/// Turns a text listing into the program that BASIC II stores. A file that is already tokenised comes back as it is,
/// with any data that follows the program.
///
/// Lines are entered as if typed: they are sorted by number, a repeated number replaces the earlier line, and a number
/// alone deletes it. A line with no number follows the line before it, by 10 if no line has a number and otherwise by 1.
pub fn tokenise(file: &[u8]) -> Result<Vec<u8>, BasicError> {
    tokenise_as(file, Dialect::Basic2)
}

/// [`tokenise`], for either BASIC.
pub fn tokenise_as(file: &[u8], dialect: Dialect) -> Result<Vec<u8>, BasicError> {
    match follow_lines(file) {
        Ok(_) => return Ok(file.to_vec()),
        Err(offset) if starts_as_tokenised(file) => return Err(BasicError::Damaged(offset)),
        Err(_) if file.len() > LARGEST_LISTING => return Err(BasicError::TooLarge),
        Err(_) => {}
    }
    let listing = text::decode(file);
    // No line of BASIC starts with a tag or a brace.
    match listing.trim_start().as_bytes() {
        [] => Err(BasicError::Empty),
        [b'<', b'!' | b'?' | b'a'..=b'z' | b'A'..=b'Z', ..] => Err(BasicError::WebPage),
        text if text.contains(&0) || text.starts_with(b"{\\rtf") => Err(BasicError::NotText),
        _ => tokenise_listing(&listing, dialect),
    }
}

/// Lists a tokenised program as text with no control codes but LF. Any data after the program is left out.
///
/// [`tokenise`] turns the text back into the same program, if it was one that could be typed.
pub fn detokenise(file: &[u8]) -> Result<String, BasicError> {
    let damaged =
        |offset| if starts_as_tokenised(file) { BasicError::Damaged(offset) } else { BasicError::NotTokenised };
    let mut listing = String::new();
    for (number, tokens) in follow_lines(file).map_err(damaged)? {
        listing += &format!("{number:5}");
        listing.extend(list::detokenise(tokens).into_iter().map(text::show));
        listing.push('\n');
    }
    Ok(listing)
}

/// Whether `file` is a tokenised program.
pub fn is_tokenised(file: &[u8]) -> bool {
    follow_lines(file).is_ok()
}

/// Follows the lengths of the lines to the end marker. Gives the number and tokens of each, or the offset at which
/// they lead astray.
fn follow_lines(file: &[u8]) -> Result<Vec<(u16, &[u8])>, usize> {
    let (mut offset, mut lines) = (0, Vec::new());
    loop {
        match file[offset..] {
            [LINE_START, PROGRAM_END, ..] => return Ok(lines),
            // BASIC looks only at the top bit, but in text a pound sign may follow a blank line.
            [LINE_START, 0x80..=PROGRAM_END, ..] if offset != 0 => return Ok(lines),
            [LINE_START, high, low, length, ..] if usize::from(length) >= HEADER_BYTES && offset < LARGEST_LISTING => {
                let end = offset + usize::from(length);
                lines.push((u16::from_be_bytes([high, low]), file.get(offset + HEADER_BYTES..end).ok_or(file.len())?));
                offset = end;
            }
            _ => return Err(offset),
        }
    }
}

/// Text may start with a carriage return too, but then it has no control codes in place of a line's number and length.
fn starts_as_tokenised(file: &[u8]) -> bool {
    let is_control = |byte: &u8| *byte < b' ' && !b"\t\n\x0C\r\x1A".contains(byte);
    match file {
        // UTF-16: no line has a length of 0.
        [LINE_START, 0, _, 0, ..] => false,
        [LINE_START, rest @ ..] => {
            let second_line = rest.get(2).and_then(|&length| file.get(usize::from(length).max(HEADER_BYTES)..));
            rest.iter().take(HEADER_BYTES - 1).any(is_control)
                || matches!(second_line, Some([LINE_START, header @ ..]) if header.iter().take(3).any(is_control))
        }
        _ => false,
    }
}

struct Line {
    tokens: Vec<u8>,
    numbered: bool,
}

fn tokenise_listing(listing: &str, dialect: Dialect) -> Result<Vec<u8>, BasicError> {
    let mut texts: Vec<_> = listing.lines().enumerate().filter(|(_, text)| !text.trim().is_empty()).collect();
    let any_numbered = texts.iter().any(|(_, text)| is_numbered(text));
    drop_commands(&mut texts, any_numbered);
    let step = if any_numbered || texts.len() > usize::from(MAX_LINE_NUMBER / 10) { 1 } else { 10 };
    let mut lines = BTreeMap::new();
    let mut previous = 0;
    for (index, text) in texts {
        previous = enter(&mut lines, text, previous + step, dialect).map_err(|problem| BasicError::Line {
            line: index + 1,
            excerpt: text.trim().chars().take(EXCERPT_CHARACTERS).collect(),
            problem,
        })?;
    }
    let mut program = Vec::new();
    for (number, Line { tokens, .. }) in lines {
        let [high, low] = number.to_be_bytes();
        program.extend([LINE_START, high, low, (HEADER_BYTES + tokens.len()) as u8]);
        program.extend(tokens);
    }
    program.extend([LINE_START, PROGRAM_END]);
    Ok(program)
}

fn is_numbered(text: &str) -> bool {
    text.trim_start().trim_start_matches(PROMPT).trim_start().starts_with(|first: char| first.is_ascii_digit())
}

/// Drops what was said to BASIC's prompt and is no part of the program: the commands that `*SPOOL` records around a
/// listing, and those that a file for `*EXEC` has before and after it.
fn drop_commands(texts: &mut Vec<(usize, &str)>, any_numbered: bool) {
    texts.retain(|(_, text)| is_numbered(text) || !text.trim_start().starts_with(PROMPT));
    let opening = texts.iter().take_while(|(_, text)| matches!(text.trim(), "NEW" | "AUTO" | "LIST" | "L.")).count();
    texts.drain(..opening);
    texts.pop_if(|(_, text)| any_numbered && text.trim() == "RUN");
}

/// Enters one line, as number `implied` if it has none, and returns its number.
fn enter(lines: &mut BTreeMap<u16, Line>, text: &str, implied: u16, dialect: Dialect) -> Result<u16, LineProblem> {
    let text = text::encode(text).map_err(LineProblem::Character)?;
    let text = text.trim_ascii_start();
    let text = text.strip_prefix(&[PROMPT as u8]).unwrap_or(text).trim_ascii_start();
    let (stated, digits) = line::leading_number(text);
    let numbered = digits != 0;
    let number = if numbered { u16::try_from(stated).unwrap_or(u16::MAX) } else { implied };
    if number > MAX_LINE_NUMBER {
        return Err(LineProblem::NumberTooBig);
    }
    let tokens = line::tokenise(&text[digits..], dialect);
    if tokens.len() > MAX_LINE_BYTES {
        return Err(LineProblem::TooLong(tokens.len()));
    }
    let replaced =
        if tokens.is_empty() { lines.remove(&number) } else { lines.insert(number, Line { tokens, numbered }) };
    match replaced {
        Some(other) if !(numbered && other.numbered) => Err(LineProblem::NumberTaken(number)),
        _ => Ok(number),
    }
}
