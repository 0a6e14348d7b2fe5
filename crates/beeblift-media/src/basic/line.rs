//! Tokenising the text of one line, as BASIC does when the line is typed.

use super::keywords::{ASSIGNED_TO, DATA, KEYWORDS, Keyword, LINE_NUMBER, REM, Then};
use super::{Dialect, MAX_LINE_NUMBER};

/// Tokenises what follows a line's number.
pub fn tokenise(text: &[u8], dialect: Dialect) -> Vec<u8> {
    let mut line = Tokeniser::new(text, dialect);
    while let Some(&first) = line.rest.first() {
        line.item(first);
    }
    line.tokens
}

/// Where the text that runs to the end of a line starts, and what starts it: `REM`, `DATA` or the `*` of a command.
pub fn text_start(text: &[u8]) -> Option<(usize, u8)> {
    let mut line = Tokeniser::new(text, Dialect::Basic2);
    while let Some(&first) = line.rest.first() {
        let offset = text.len() - line.rest.len();
        match (first, line.next_keyword()) {
            (b'*' | DATA | REM, _) if line.starts_statement => return Some((offset + 1, first)),
            (_, Some((keyword, length))) if keyword.then == Then::Text => {
                return Some((offset + length, keyword.token));
            }
            // A prompt before the line.
            (b'>', _) if line.starts_statement => line.copy(1),
            _ => line.item(first),
        }
    }
    None
}

/// The value of the digits that start `text`, which saturates, and how many there are.
pub fn leading_number(text: &[u8]) -> (u32, usize) {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold((0, 0), |(value, count), digit| {
        (value.saturating_mul(10).saturating_add(u32::from(digit - b'0')), count + 1)
    })
}

struct Tokeniser<'a> {
    dialect: Dialect,
    rest: &'a [u8],
    tokens: Vec<u8>,
    starts_statement: bool,
    expects_line_number: bool,
}

impl<'a> Tokeniser<'a> {
    fn new(text: &'a [u8], dialect: Dialect) -> Self {
        // BASIC tokenises the line's own number first, and so takes a number straight after it as a line number too.
        Self { dialect, rest: text, tokens: Vec::new(), starts_statement: true, expects_line_number: true }
    }

    fn item(&mut self, first: u8) {
        match first {
            b' ' | b',' => self.copy(1),
            b'"' => self.copy(2 + self.rest[1..].iter().take_while(|&&byte| byte != b'"').count()),
            b'&' => {
                self.copy(1);
                self.copy_while(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F'));
            }
            b':' => {
                self.copy(1);
                self.expect(true, false);
            }
            b'*' if self.starts_statement => self.copy(self.rest.len()),
            b'0'..=b'9' if self.expects_line_number && leading_number(self.rest).0 <= MAX_LINE_NUMBER.into() => {
                self.line_number();
            }
            _ => match self.next_keyword() {
                Some((keyword, length)) => self.keyword(keyword, length),
                None => {
                    match first {
                        b'0'..=b'9' | b'.' => self.copy_while(|byte| matches!(byte, b'0'..=b'9' | b'.')),
                        _ if is_in_name(first) => self.copy_while(is_in_name),
                        _ => self.copy(1),
                    }
                    self.expect(false, false);
                }
            },
        }
    }

    fn next_keyword(&self) -> Option<(&'static Keyword, usize)> {
        const AMERICAN: &[u8] = b"COLOR";
        if self.dialect == Dialect::Basic4 && self.rest.starts_with(AMERICAN) {
            return find_keyword(b"COLOUR").map(|(keyword, _)| (keyword, AMERICAN.len()));
        }
        find_keyword(self.rest)
    }

    fn keyword(&mut self, keyword: &Keyword, length: usize) {
        let assigned_to = keyword.then == Then::PseudoVariable && self.starts_statement;
        self.tokens.push(keyword.token + if assigned_to { ASSIGNED_TO } else { 0 });
        self.rest = &self.rest[length..];
        match keyword.then {
            Then::Unchanged => {}
            Then::Arguments | Then::PseudoVariable => self.expect(false, false),
            Then::LineNumbers => self.expect(false, true),
            Then::LineRange => self.expects_line_number = true,
            Then::Statement => self.expect(true, false),
            Then::StatementOrLineNumber => self.expect(true, true),
            Then::FunctionName => self.copy_while(is_in_name),
            Then::ProcedureName => {
                self.copy_while(is_in_name);
                self.expect(false, false);
            }
            Then::Text => self.copy(self.rest.len()),
        }
    }

    /// The number is spread over three bytes from &40 to &7F, so that none looks like a token or a line's end.
    fn line_number(&mut self) {
        let (number, digits) = leading_number(self.rest);
        let [low, high, ..] = number.to_le_bytes();
        let top_bits = ((low & 0xC0) >> 2 | (high & 0xC0) >> 4) ^ 0x54;
        self.tokens.extend([LINE_NUMBER, top_bits, low & 0x3F | 0x40, high & 0x3F | 0x40]);
        self.rest = &self.rest[digits..];
    }

    fn expect(&mut self, statement: bool, line_number: bool) {
        (self.starts_statement, self.expects_line_number) = (statement, line_number);
    }

    fn copy(&mut self, count: usize) {
        let (copied, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.tokens.extend(copied);
        self.rest = rest;
    }

    fn copy_while(&mut self, wanted: impl Fn(u8) -> bool) {
        self.copy(self.rest.iter().take_while(|&&byte| wanted(byte)).count());
    }
}

/// `` ` `` is the pound sign, which names may hold.
pub fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'`')
}

/// The keyword that starts `text`, in full or cut short by a full stop, and how much of the text it takes.
pub fn find_keyword(text: &[u8]) -> Option<(&'static Keyword, usize)> {
    text.first().filter(|first| first.is_ascii_uppercase())?;
    let (keyword, length) = KEYWORDS.iter().find_map(|keyword| {
        let common = keyword.name.bytes().zip(text).take_while(|(a, b)| a == *b).count();
        if common == keyword.name.len() {
            Some((keyword, common))
        } else {
            (common > 0 && text.get(common) == Some(&b'.')).then_some((keyword, common + 1))
        }
    })?;
    let starts_a_name = keyword.whole_word_only && text.get(length).copied().is_some_and(is_in_name);
    (!starts_a_name).then_some((keyword, length))
}
