//! BBC BASIC programs.
//!
//! In memory and on disc, each line is a carriage return, its number with the high byte first, its length with these
//! four bytes, and its tokens. A carriage return and &FF end the program.

mod characters;
mod html;
mod keywords;
mod line;
mod list;
mod listing;
mod lower_case;
mod paste;
mod program;
mod russell;
mod scan;
mod source;
mod statement;
mod surroundings;
#[cfg(test)]
mod tests;
mod typography;
mod warning;

pub use list::spell_out;
pub use paste::Paste;
pub use warning::Warning;

use crate::{sniff, text};

const LINE_START: u8 = 0x0D;
const PROGRAM_END: u8 = 0xFF;
const HEADER_BYTES: usize = 4;
const MAX_LINE_NUMBER: u16 = 32767;
const MAX_LINE_BYTES: usize = u8::MAX as usize - HEADER_BYTES;
/// A program has under 32 KiB to live in, so no listing comes near this.
const LARGEST_LISTING: usize = 1 << 20;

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
    #[error("this is neither plain text nor a tokenised BBC BASIC program")]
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

/// A program, and what was unsure in the file that it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// The bytes that BASIC stores.
    pub program: Vec<u8>,
    /// In order of line. Where many lines have the same doubt, the first few stand for all.
    pub warnings: Vec<Warning>,
    /// Whether the file was text whose lines have numbers. Other text may have been meant for `*EXEC`.
    pub is_numbered_text: bool,
}

impl Listing {
    /// Reads text, or a program in Acorn's or Russell's tokenised form. Acorn's comes back as it is, with any data that
    /// follows the program.
    ///
    /// Lines are entered as if typed: they are sorted by number, a repeated number replaces the earlier line, and a
    /// number alone deletes it. A line with no number follows the line before it, by 10 if no line has a number and
    /// otherwise by 1.
    pub fn read(file: &[u8], dialect: Dialect) -> Result<Self, BasicError> {
        let mut warnings = Vec::new();
        // A line of 13 bytes in Russell's form starts as Acorn's does.
        let (program, is_numbered_text) = match (russell::follow_lines(file), follow_lines(file)) {
            (Ok(lines), _) => (russell::convert(&lines, &mut warnings)?, false),
            (_, Ok(_)) => (file.to_vec(), false),
            (_, Err(offset)) if starts_as_tokenised(file) => return Err(BasicError::Damaged(offset)),
            (Err(offset), _) if russell::starts_as_tokenised(file) => return Err(BasicError::Damaged(offset)),
            _ => listing::read(lines_of_text(file, &mut warnings)?, dialect, &mut warnings)?,
        };
        Ok(Self { program, warnings: warning::summarise(warnings), is_numbered_text })
    }
}

/// The program that BASIC II stores for a file, as [`Listing::read`] gives it.
pub fn tokenise(file: &[u8]) -> Result<Vec<u8>, BasicError> {
    tokenise_as(file, Dialect::Basic2)
}

/// [`tokenise`], for either BASIC.
pub fn tokenise_as(file: &[u8], dialect: Dialect) -> Result<Vec<u8>, BasicError> {
    Listing::read(file, dialect).map(|listing| listing.program)
}

/// Whether a file whose name says nothing holds a program: a tokenised one, or text that is mostly BASIC.
pub fn is_program(file: &[u8]) -> bool {
    let is_text = || lines_of_text(file, &mut Vec::new()).is_ok_and(|lines| statement::is_program(&lines));
    follow_lines(file).is_ok_and(|lines| !lines.is_empty()) || russell::follow_lines(file).is_ok() || is_text()
}

fn lines_of_text(file: &[u8], warnings: &mut Vec<Warning>) -> Result<Vec<source::Line>, BasicError> {
    if file.len() > LARGEST_LISTING {
        return Err(BasicError::TooLarge);
    }
    let text = text::decode(file);
    if text.contains('\0') || text.trim_start().starts_with("{\\rtf") || sniff::by_signature(file).is_some() {
        return Err(BasicError::NotText);
    }
    source::lines(&text, warnings).ok_or(BasicError::WebPage)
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
        listing.extend(list::detokenise(tokens).into_iter().map(characters::show));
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
