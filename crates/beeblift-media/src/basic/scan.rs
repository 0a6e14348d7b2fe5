//! Which parts of a line of host text are code, strings and remarks. What a character means depends on that.

use super::keywords::{DATA, REM};
use super::{line, typography};

pub const NO_BREAK_SPACE: char = '\u{A0}';
pub const SOFT_HYPHEN: char = '\u{AD}';
/// Stands for a character that is no part of BASIC's syntax.
const OTHER: u8 = 0x7F;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    Code,
    Assembler,
    /// Between quotation marks.
    String,
    /// What follows `DATA` or the `*` of a command.
    Data,
    /// What follows `REM`, or the assembler's `\`.
    Remark,
}

impl Context {
    pub fn is_code(self) -> bool {
        matches!(self, Self::Code | Self::Assembler)
    }
}

/// A line, in which the characters that have one plain reading have been given it.
pub struct Scan {
    pub characters: Vec<char>,
    /// One for each character.
    pub contexts: Vec<Context>,
    /// A byte for each character, near enough to find numbers and keywords.
    pub outline: Vec<u8>,
    pub starts_in_assembler: bool,
    pub has_open_string: bool,
}

/// Scans lines in order, since assembly language runs on from one to the next.
pub fn scan_all<'a>(lines: impl IntoIterator<Item = &'a str>) -> Vec<Scan> {
    let mut in_assembler = false;
    lines.into_iter().map(|line| scan(line, &mut in_assembler)).collect()
}

fn scan(text: &str, in_assembler: &mut bool) -> Scan {
    let mut characters = typography::simplify(text);
    straighten_quotes(&mut characters);
    let outline: Vec<u8> = characters.iter().copied().map(outline_of).collect();
    let text_start = line::text_start(&outline);
    let starts_in_assembler = *in_assembler;
    let (mut in_string, mut in_comment) = (false, false);
    let mut contexts = Vec::new();
    for (index, &character) in characters.iter().enumerate() {
        let rest_of_line = text_start.filter(|&(start, _)| index >= start).map(|(_, token)| token);
        in_comment &= character != ':';
        contexts.push(if in_comment || rest_of_line == Some(REM) {
            Context::Remark
        } else if in_string && character != '"' {
            Context::String
        } else {
            match character {
                '"' => in_string = !in_string,
                _ if rest_of_line.is_some() => {}
                '[' | ']' => *in_assembler = character == '[',
                // MODE 7 shows a backslash as a half.
                '\\' | '½' => in_comment = *in_assembler,
                _ => {}
            }
            match rest_of_line {
                Some(_) => Context::Data,
                None if in_comment => Context::Remark,
                None if *in_assembler => Context::Assembler,
                None => Context::Code,
            }
        });
    }
    let has_open_string = in_string && !matches!(text_start, Some((_, DATA | b'*')));
    Scan { characters, contexts, outline, starts_in_assembler, has_open_string }
}

impl Scan {
    /// Whether the line starts with a number, after any prompt.
    pub fn is_numbered(&self) -> bool {
        split_number(&self.outline).0.is_some()
    }

    /// The outline of what follows the line's number.
    pub fn statements(&self) -> &[u8] {
        split_number(&self.outline).1
    }

    /// The outline of the line before this character, without the spaces at its end.
    pub fn before(&self, index: usize) -> &[u8] {
        // No line that can be entered has more spaces than this.
        self.outline[index.saturating_sub(super::MAX_LINE_BYTES)..index].trim_ascii_end()
    }

    /// Whether this character comes straight after the line's number or a colon.
    pub fn starts_statement(&self, index: usize) -> bool {
        matches!(split_number(self.before(index)).1, [] | [.., b':'])
    }

    /// The characters on either side of this one. Beyond the line they are spaces.
    pub fn neighbours(&self, index: usize) -> [char; 2] {
        [index.wrapping_sub(1), index + 1].map(|index| self.characters.get(index).copied().unwrap_or(' '))
    }
}

/// The number of a line, which saturates, and what follows it. Indentation and prompts before the line are dropped.
pub fn split_number(line: &[u8]) -> (Option<u16>, &[u8]) {
    let line = &line[line.iter().take_while(|&&byte| byte == b'>' || byte.is_ascii_whitespace()).count()..];
    let (number, digits) = line::leading_number(line);
    ((digits != 0).then(|| u16::try_from(number).unwrap_or(u16::MAX)), &line[digits..])
}

fn outline_of(character: char) -> u8 {
    match character {
        '\t' | NO_BREAK_SPACE => b' ',
        '£' => b'`',
        '\u{180}'..='\u{1FF}' => character as u8,
        _ => u8::try_from(character).unwrap_or(OTHER),
    }
}

/// Makes curly quotation marks straight, except within a string that has straight ones at both ends.
fn straighten_quotes(characters: &mut [char]) {
    let mut straight_left = characters.iter().filter(|&&character| character == '"').count();
    let mut opened_by = None;
    for character in characters {
        if *character == '"' {
            straight_left -= 1;
        } else if !typography::is_curly_quote(*character) || opened_by == Some('"') && straight_left % 2 == 1 {
            continue;
        }
        opened_by = if opened_by.is_none() { Some(*character) } else { None };
        *character = '"';
    }
}
