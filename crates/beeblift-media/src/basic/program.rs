//! A program that lines are entered into, as at BASIC's prompt.

use std::collections::BTreeMap;

use super::warning::Doubt;
use super::{HEADER_BYTES, LINE_START, LineProblem, MAX_LINE_BYTES, MAX_LINE_NUMBER, PROGRAM_END};

struct Line {
    tokens: Vec<u8>,
    is_numbered: bool,
}

pub struct Program {
    lines: BTreeMap<u16, Line>,
    previous: u16,
    /// How far a line with no number is from the one before.
    step: u16,
}

impl Program {
    /// An empty one, for `count` lines.
    pub fn new(count: usize, any_numbered: bool) -> Self {
        let step = if any_numbered || count > usize::from(MAX_LINE_NUMBER / 10) { 1 } else { 10 };
        Self { lines: BTreeMap::new(), previous: 0, step }
    }

    /// Enters a line, or deletes one if there are no tokens. Says if the number may not have been meant as one.
    pub fn enter(&mut self, stated: Option<u16>, tokens: Vec<u8>) -> Result<Option<Doubt>, LineProblem> {
        let number = stated.unwrap_or(self.previous + self.step);
        if number > MAX_LINE_NUMBER {
            return Err(LineProblem::NumberTooBig);
        }
        if tokens.len() > MAX_LINE_BYTES {
            return Err(LineProblem::TooLong(tokens.len()));
        }
        let is_numbered = stated.is_some();
        let deletes = tokens.is_empty();
        let previous = std::mem::replace(&mut self.previous, number);
        let replaced =
            if deletes { self.lines.remove(&number) } else { self.lines.insert(number, Line { tokens, is_numbered }) };
        Ok(match replaced {
            Some(other) if !(is_numbered && other.is_numbered) => return Err(LineProblem::NumberTaken(number)),
            Some(_) if deletes => Some(Doubt::Deletes(number)),
            Some(_) => Some(Doubt::Replaces(number)),
            None if deletes => Some(Doubt::LoneNumber),
            None => (number < previous).then_some(Doubt::OutOfOrder),
        })
    }

    /// The program as it lies in memory.
    pub fn into_bytes(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (number, Line { tokens, .. }) in self.lines {
            let [high, low] = number.to_be_bytes();
            bytes.extend([LINE_START, high, low, (HEADER_BYTES + tokens.len()) as u8]);
            bytes.extend(tokens);
        }
        bytes.extend([LINE_START, PROGRAM_END]);
        bytes
    }
}
