//! Text from a clipboard, as characters that can be typed.

use super::characters::{self, Encoded};
use super::scan::{Context, split_number};
use super::source::{self, Line};
use super::warning::{Doubt, Warning, summarise};
use super::{Dialect, LARGEST_LISTING, keywords, list, listing, statement, typography};
use crate::text;

/// The room in BASIC's input buffer.
const MAX_TYPED_LINE: usize = 238;

/// Text that is ready to be typed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Paste {
    /// ASCII, with LF for RETURN.
    pub text: String,
    /// How many characters had to be left out.
    pub left_out: usize,
    /// The lines of a listing whose meaning is unsure.
    pub warnings: Vec<Warning>,
}

impl Paste {
    /// BASIC is read as a [`Listing`](super::Listing) is, but keeps its commands and its order. In other text only the
    /// characters that ASCII lacks are changed.
    pub fn new(text: &str) -> Self {
        let text = text::with_line_feeds(text);
        let mut warnings = Vec::new();
        let lines = (text.len() <= LARGEST_LISTING).then(|| source::lines(&text, &mut warnings)).flatten();
        match lines.filter(|lines| statement::is_program(lines) || statement::are_statements(lines)) {
            Some(lines) => Self::of_basic(&text, &lines, warnings),
            None => Self::of_prose(&text),
        }
    }

    fn of_prose(text: &str) -> Self {
        let mut paste = Self::default();
        // Text in Windows-1252 may have been read as Latin-1.
        for character in typography::simplify(&text.chars().map(text::as_windows_1252).collect::<String>()) {
            match character {
                '£' => paste.text.push('`'),
                ..='\x7F' => paste.text.push(character),
                _ => match typography::transliterate(character) {
                    Some(plain) => paste.text += &plain,
                    None => paste.left_out += 1,
                },
            }
        }
        paste
    }

    fn of_basic(text: &str, lines: &[Line], mut warnings: Vec<Warning>) -> Self {
        let mut paste = Self::default();
        let (scans, style) = characters::survey(lines, &mut warnings);
        for (line, scan) in lines.iter().zip(&scans) {
            let encoded = characters::encode(scan, style);
            let left_out = paste.left_out;
            let typed = paste.type_line(&encoded, style.has_tokens);
            if typed.len() > MAX_TYPED_LINE {
                warnings.push(line.warning(Doubt::TooLongToType));
            }
            // A doubtful code is counted if it is left out.
            let doubts = encoded
                .doubts
                .into_iter()
                .filter(|doubt| !matches!(doubt, Doubt::ReadAsCode(..)) || paste.left_out == left_out);
            warnings.extend(doubts.map(|doubt| line.warning(doubt)));
            paste.text += &typed;
            paste.text.push('\n');
        }
        // The last line is left unfinished only if it was.
        if lines.last().is_some_and(|last| !last.text.is_empty() && text.ends_with(&last.text)) {
            paste.text.pop();
        }

        // BASIC itself reports a line that it cannot take.
        let mut doubts = Vec::new();
        let _ = listing::read(lines.to_vec(), Dialect::Basic4, &mut doubts);
        let is_numbered = scans.iter().any(|scan| scan.is_numbered());
        warnings.extend(doubts.into_iter().filter(|warning| match warning.doubt {
            Doubt::LowerCase(_) | Doubt::OpenString => true,
            Doubt::Unnumbered | Doubt::NotAStatement | Doubt::OutOfOrder => is_numbered,
            Doubt::Joined(_) | Doubt::Replaces(_) | Doubt::Deletes(_) => true,
            _ => false,
        }));
        Self { warnings: summarise(warnings), ..paste }
    }

    /// No key gives a token or a control code, so tokens are spelt out and codes in strings become `CHR$`.
    fn type_line(&mut self, line: &Encoded, has_tokens: bool) -> String {
        self.left_out += line.missing.len();
        let Encoded { codes, contexts, .. } = line;
        // A listing may have been copied with BASIC's prompts.
        let indent = codes.iter().take_while(|&&code| matches!(code, b' ' | b'>')).count();
        let start = if codes[..indent].contains(&b'>') { indent } else { 0 };
        let mut typed = Vec::new();
        let mut index = start;
        while let Some(&code) = codes.get(index) {
            let is_code = contexts[index].is_code();
            let length = if is_code && code == b'"' { string_length(line, index) } else { 1 };
            let item = &codes[index..index + length];
            if item.iter().copied().all(is_typable) || is_code && code.is_ascii() && length == 1 {
                typed.extend(item);
            } else if is_code && has_tokens && length == 1 && keywords::find(code).is_some() {
                typed.push(code);
            } else if length > 1 && item.ends_with(b"\"") && !is_in_input(&typed) {
                let is_argument = ["ASC", "LEN", "VAL"].iter().any(|name| spelt(&typed).trim_end().ends_with(name));
                let sum = as_sum(&item[1..length - 1]);
                typed.extend(if is_argument { format!("({sum})") } else { sum }.bytes());
            } else {
                typed.extend(item.iter().filter(|&&code| is_typable(code)));
                self.left_out += item.iter().filter(|&&code| !is_typable(code)).count();
            }
            index += length;
        }
        if typed.is_ascii() || typed.len() > MAX_TYPED_LINE {
            return list::spell_out(&typed);
        }
        let text = split_number(&typed).1;
        let number = &typed[..typed.len() - text.len()];
        number.iter().chain(&list::spell_with_spaces(text)).copied().map(char::from).collect()
    }
}

fn is_typable(code: u8) -> bool {
    matches!(code, b' '..=b'~')
}

/// With its quotation marks, and any doubled ones inside it.
fn string_length(line: &Encoded, start: usize) -> usize {
    let rest = line.codes[start..].iter().zip(&line.contexts[start..]);
    rest.take_while(|&(&code, &context)| code == b'"' && context.is_code() || context == Context::String).count()
}

/// The end of a line so far, with its keywords in full.
fn spelt(typed: &[u8]) -> String {
    list::spell_out(&typed[typed.len().saturating_sub(MAX_TYPED_LINE)..])
}

/// `INPUT` takes no expression for its prompt.
fn is_in_input(typed: &[u8]) -> bool {
    spelt(typed).rsplit(':').next().is_some_and(|statement| statement.contains("INPUT") || statement.contains("I."))
}

/// What lies between a string's quotation marks, as an expression that can be typed.
fn as_sum(inside: &[u8]) -> String {
    let runs = inside.chunk_by(|&a, &b| is_typable(a) && is_typable(b));
    let term = |run: &[u8]| match run {
        [code] if !is_typable(*code) => format!("CHR$({code})"),
        _ => format!("\"{}\"", String::from_utf8_lossy(run)),
    };
    runs.map(term).collect::<Vec<_>>().join("+")
}
