//! Between the characters of today's text and the BBC Micro's codes.

use super::keywords::{self, EVAL, FIRST_STATEMENT, TO};
use super::line::is_in_name;
use super::scan::{Context, NO_BREAK_SPACE, SOFT_HYPHEN, Scan, scan_all, split_number};
use super::source::Line;
use super::typography;
use super::warning::{Doubt, Warning};
use crate::text::as_windows_1252;

/// The BBC Micro has the pound sign where ASCII has the grave accent.
const POUND: u8 = 0x60;
const DELETE: u8 = 0x7F;
/// Unicode has a visible picture for each of the codes 0 to 31, from here on.
const CONTROL_PICTURES: u32 = 0x2400;
const DELETE_PICTURE: char = '\u{2421}';
/// Added to the codes 128 to 255, this gives letters. Unchanged, the teletext codes would control a terminal.
const HIGH_CODES: u32 = 0x100;

/// What a listing as a whole shows its characters beyond ASCII to be.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Keywords are written as their tokens, as Owlet shrinks them. Every such character is then a code.
    pub has_tokens: bool,
    /// There are control codes, so those in strings and remarks are graphics or data and not words.
    has_controls: bool,
}

/// Scans a listing. Codes 128 to 159 are first made Windows' punctuation, if they seem to be that.
pub fn survey(lines: &[Line], warnings: &mut Vec<Warning>) -> (Vec<Scan>, Style) {
    let mut scans = scan_all(lines.iter().map(|line| line.text.as_str()));
    let has_tokens = scans.iter().any(has_token);
    if !has_tokens && is_from_windows(lines, &scans, warnings) {
        // The florin is also how a code is shown.
        let meant = |character| if character == '\u{83}' { 'f' } else { as_windows_1252(character) };
        let texts: Vec<String> = lines.iter().map(|line| line.text.chars().map(meant).collect()).collect();
        scans = scan_all(texts.iter().map(String::as_str));
    }
    let is_control_at = |line: &Scan, index: usize| match line.characters[index] {
        '\u{80}'..='\u{9F}' | '\u{180}'..='\u{19F}' => true,
        character => is_owlet_control(character) && !is_in_word(line, index),
    };
    let has_controls = scans.iter().any(|line| (0..line.characters.len()).any(|index| is_control_at(line, index)));
    (scans, Style { has_tokens, has_controls: has_controls || has_tokens })
}

fn has_token(line: &Scan) -> bool {
    let start = line.outline.len() - line.statements().len();
    (start..line.characters.len()).filter(|&index| line.contexts[index] == Context::Code).any(|index| {
        let token = line.outline[index];
        match line.characters[index] {
            '\u{180}'..='\u{19F}' => keywords::find(token).is_some(),
            // This may be a slashed zero.
            'Ø' => false,
            '\u{A1}'..='\u{FF}' => token == TO || token >= FIRST_STATEMENT && line.starts_statement(index),
            _ => false,
        }
    })
}

/// Whether codes 128 to 159 are Windows-1252 and not teletext's colours. Where that is a guess, each line is named.
fn is_from_windows(lines: &[Line], scans: &[Scan], warnings: &mut Vec<Warning>) -> bool {
    let is_punctuation = |character| matches!(character, '\u{80}' | '\u{85}' | '\u{91}'..='\u{97}' | '\u{99}');
    let (mut is_teletext, mut reads_as_prose, mut doubtful) = (false, false, Vec::new());
    for (line, scan) in lines.iter().zip(scans) {
        for (index, &character) in scan.characters.iter().enumerate() {
            let [previous, next] = scan.neighbours(index);
            let context = scan.contexts[index];
            match character {
                ..'\u{80}' | '\u{A0}'.. => {}
                _ if context.is_code() && as_windows_1252(character) != character => return true,
                // Names in remarks have all sorts of letters.
                _ if context == Context::Remark && previous.is_alphabetic() && next.is_alphabetic() => {
                    reads_as_prose = true;
                }
                _ if !is_punctuation(character) => is_teletext = true,
                _ => {
                    reads_as_prose |= match character {
                        '\u{85}' => previous.is_alphanumeric() && !next.is_alphanumeric(),
                        '\u{92}' | '\u{94}' | '\u{99}' => previous.is_ascii_alphanumeric() || ".,!?".contains(previous),
                        '\u{95}' => next == ' ',
                        '\u{96}' | '\u{97}' => {
                            previous == ' ' && next == ' ' || previous.is_ascii_alphanumeric() || next.is_ascii_digit()
                        }
                        _ => character == '\u{80}',
                    };
                    doubtful.extend((context != Context::Remark).then_some((line, character)));
                }
            }
        }
    }
    if !is_teletext {
        let doubt = if reads_as_prose { Doubt::ReadAsWindows } else { Doubt::ReadAsTeletext };
        let warn = |(line, code): (&Line, char)| line.warning(doubt(code as u8, as_windows_1252(code)));
        doubtful.dedup_by_key(|(line, _)| line.place);
        warnings.extend(doubtful.into_iter().map(warn));
    }
    reads_as_prose && !is_teletext
}

/// Owlet shows the control codes as the letters 256 places on.
fn is_owlet_control(character: char) -> bool {
    matches!(character, '\u{100}'..='\u{11F}' | '\u{17F}')
}

/// Whether such a letter may be just that, as in a Polish or Czech word.
fn is_in_word(line: &Scan, index: usize) -> bool {
    let neighbours = line.neighbours(index);
    neighbours.iter().any(char::is_ascii_alphabetic) && !neighbours.into_iter().any(is_owlet_control)
}

/// A line in the BBC Micro's codes.
#[derive(Default)]
pub struct Encoded {
    pub codes: Vec<u8>,
    /// One for each code.
    pub contexts: Vec<Context>,
    pub doubts: Vec<Doubt>,
    /// The characters that have no code, and were left out.
    pub missing: Vec<char>,
}

enum Reading {
    Code(u8),
    Text(String),
    DoubtfulCode(u8),
    DoubtfulText(String),
    Missing,
}

pub fn encode(line: &Scan, style: Style) -> Encoded {
    let mut encoded = Encoded::default();
    for (index, &character) in line.characters.iter().enumerate() {
        match read(line, index, style) {
            Reading::Code(code) => encoded.codes.push(code),
            Reading::Text(text) => encoded.codes.extend(text.bytes()),
            Reading::DoubtfulCode(code) => {
                encoded.codes.push(code);
                encoded.doubts.push(Doubt::ReadAsCode(character, code));
            }
            Reading::DoubtfulText(text) => {
                encoded.codes.extend(text.bytes());
                encoded.doubts.push(Doubt::ReadAsText(character, text));
            }
            Reading::Missing => encoded.missing.push(character),
        }
        encoded.contexts.resize(encoded.codes.len(), line.contexts[index]);
    }
    encoded.doubts.truncate(1);
    encoded
}

fn read(line: &Scan, index: usize, style: Style) -> Reading {
    let (character, context) = (line.characters[index], line.contexts[index]);
    let low_byte = character as u8;
    match character {
        '\t' => Reading::Code(b' '),
        // A page break comes before the first line of a page.
        '\x0B' | '\x0C' if context.is_code() => Reading::Code(b' '),
        ..' ' | '\x7F' if context.is_code() => Reading::DoubtfulCode(low_byte),
        ..='\x7F' | '\u{180}'..='\u{1FF}' | '\u{2400}'..='\u{241F}' => Reading::Code(low_byte),
        DELETE_PICTURE => Reading::Code(DELETE),
        NO_BREAK_SPACE if style.has_tokens && (!context.is_code() || takes_function(line, index)) => {
            Reading::Code(EVAL)
        }
        NO_BREAK_SPACE => Reading::Code(b' '),
        ..='\u{17F}' if style.has_tokens => Reading::Code(low_byte),
        '£' => Reading::Code(POUND),
        _ if is_owlet_control(character) && style.has_controls => Reading::Code(low_byte),
        _ => match context {
            Context::Code | Context::Assembler => read_in_code(line, index),
            _ if character <= '\u{FF}' && style.has_controls => Reading::Code(low_byte),
            Context::String | Context::Data => read_in_string(line, index),
            Context::Remark => {
                let text = typography::teletext_code(character).map(String::from);
                Reading::Text(text.or_else(|| typography::transliterate(character)).unwrap_or_else(|| "?".to_owned()))
            }
        },
    }
}

/// Whether a function could stand here: not at the start of a statement or after a value, and before an argument.
fn takes_function(line: &Scan, index: usize) -> bool {
    let before = split_number(line.before(index)).1;
    let [previous, next] = line.neighbours(index);
    let follows_value = before.last().is_none_or(|&last| b":)%\"".contains(&last) || last.is_ascii_digit());
    let has_argument = !next.is_ascii() && next != NO_BREAK_SPACE || is_in_name(next as u8) || "\"($".contains(next);
    !follows_value && has_argument && !next.is_ascii_digit() && previous != NO_BREAK_SPACE
}

fn read_in_code(line: &Scan, index: usize) -> Reading {
    let character = line.characters[index];
    match typography::operator(line, index) {
        Some(text) => Reading::Text(text),
        None if character == SOFT_HYPHEN => read_soft_hyphen(line, index),
        None if character <= '\u{FF}' || is_owlet_control(character) => Reading::DoubtfulCode(character as u8),
        None => Reading::Missing,
    }
}

/// Some PDFs give this for a minus sign.
fn read_soft_hyphen(line: &Scan, index: usize) -> Reading {
    let [previous, next] = line.neighbours(index);
    let is_in_word = previous.is_ascii_alphabetic() && next.is_ascii_alphabetic();
    let mut rest = line.characters[index + 1..].iter().take(2).skip_while(|&&character| character == ' ');
    let has_operand = rest.next().is_some_and(|&first| first.is_ascii_alphanumeric() || "(&.".contains(first));
    if is_in_word && line.contexts[index].is_code() {
        Reading::DoubtfulText(String::new())
    } else if is_in_word || !has_operand || line.starts_statement(index) {
        Reading::Text(String::new())
    } else {
        Reading::DoubtfulText("-".to_owned())
    }
}

fn read_in_string(line: &Scan, index: usize) -> Reading {
    let character = line.characters[index];
    let is_graphic = |character| matches!(character, '\u{A1}'..='\u{FF}') && character != '£';
    let neighbours = line.neighbours(index);
    let is_in_picture = neighbours.into_iter().any(is_graphic) && !neighbours.iter().any(char::is_ascii_alphabetic);
    match (character, typography::teletext_code(character)) {
        _ if is_graphic(character) && is_in_picture => Reading::Code(character as u8),
        _ if typography::is_curly_quote(character) => Reading::Text("\"\"".to_owned()),
        (SOFT_HYPHEN, _) => read_soft_hyphen(line, index),
        (_, Some(code)) => Reading::DoubtfulText(code.into()),
        // A program may have defined the character that has this code.
        _ if is_graphic(character) && !"×´¦".contains(character) || is_owlet_control(character) => {
            Reading::DoubtfulCode(character as u8)
        }
        _ => typography::transliterate(character).map_or(Reading::Missing, Reading::DoubtfulText),
    }
}

/// A printable character that is read back as this code.
pub fn show(code: u8) -> char {
    let shifted = |offset| char::from_u32(offset + u32::from(code)).unwrap_or(char::REPLACEMENT_CHARACTER);
    match code {
        POUND => '£',
        DELETE => DELETE_PICTURE,
        0..0x20 => shifted(CONTROL_PICTURES),
        0x80.. => shifted(HIGH_CODES),
        _ => char::from(code),
    }
}
