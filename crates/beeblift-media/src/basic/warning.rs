//! Lines that were read in one way, but may have been meant in another.

use std::collections::HashMap;
use std::fmt;
use std::mem::discriminant;

/// How much of a line a message quotes.
const EXCERPT_CHARACTERS: usize = 40;
/// More warnings of one kind than this would bury the others.
const MAX_ALIKE: usize = 5;

/// A line of a listing whose meaning is unsure. It is shown as the line's place, its start and the doubt.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    line: usize,
    excerpt: String,
    pub(super) doubt: Doubt,
    /// How many later lines have the same doubt, and no warning of their own.
    more: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Doubt {
    #[error("has no number, and may be the wrapped end of the line before")]
    Unnumbered,
    #[error("does not start as a statement does, and may be the wrapped end of the line before")]
    NotAStatement,
    #[error("has a lower number than the line before, and may be the wrapped end of it")]
    OutOfOrder,
    #[error("may have had line {0} joined to its end")]
    Joined(u16),
    #[error("replaces an earlier line {0}")]
    Replaces(u16),
    #[error("is a number alone, which deletes the earlier line {0}")]
    Deletes(u16),
    #[error("is a number alone, which enters no line")]
    LoneNumber,
    #[error("has a string that is not closed")]
    OpenString,
    #[error("has {0:?}, which is a keyword only in capitals")]
    LowerCase(String),
    #[error("has {0}, which the BBC Micro's BASIC lacks")]
    LaterKeyword(&'static str),
    #[error("has {0:?}, which is read as {1:?}")]
    ReadAsText(char, String),
    #[error("has {0:?}, which is read as code {1}")]
    ReadAsCode(char, u8),
    #[error("has code {0}, which is read as Windows' {1:?} and not as a teletext code")]
    ReadAsWindows(u8, char),
    #[error("has code {0}, which is read as a teletext code and not as Windows' {1:?}")]
    ReadAsTeletext(u8, char),
    #[error("is left out, as it seems to be no part of the program")]
    LeftOut,
    #[error("starts another block of code, which is read as part of the same program")]
    AnotherBlock,
    #[error("is longer than BASIC lets a typed line be")]
    TooLongToType,
}

impl Warning {
    pub(super) fn new(line: usize, text: &str, doubt: Doubt) -> Self {
        Self { line, excerpt: excerpt(text), doubt, more: 0 }
    }

    /// The line of the file, counting from 1.
    pub fn line(&self) -> usize {
        self.line
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "line {} ({:?}) {}", self.line, self.excerpt, self.doubt)?;
        if self.more == 0 { Ok(()) } else { write!(f, "; {} more like it", self.more) }
    }
}

pub(super) fn excerpt(text: &str) -> String {
    text.trim().chars().take(EXCERPT_CHARACTERS).collect()
}

/// Puts warnings in order of line, and keeps the first few of each kind.
pub(super) fn summarise(mut all: Vec<Warning>) -> Vec<Warning> {
    all.sort_by_key(Warning::line);
    let mut kept: Vec<Warning> = Vec::new();
    let mut kinds = HashMap::new();
    for warning in all {
        let (count, last_kept, last_line) = kinds.entry(discriminant(&warning.doubt)).or_insert((0, 0, 0));
        if std::mem::replace(last_line, warning.line) == warning.line {
            continue;
        }
        if *count == MAX_ALIKE {
            kept[*last_kept].more += 1;
        } else {
            (*count, *last_kept) = (*count + 1, kept.len());
            kept.push(warning);
        }
    }
    kept
}
