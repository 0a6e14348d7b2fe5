//! What word processors, typesetters and MODE 7 put in place of ASCII.

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

use super::keywords::KEYWORDS;
use super::scan::{NO_BREAK_SPACE, SOFT_HYPHEN, Scan};
use crate::text;

const SUPERSCRIPTS: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];

/// Replaces the characters that mean the same anywhere in a line. Latin-1 is left, as it may stand for tokens.
pub fn simplify(line: &str) -> Vec<char> {
    let mut simple = Vec::new();
    for (index, character) in line.char_indices() {
        match character {
            SOFT_HYPHEN if splits_keyword(&line[..index], &line[index + character.len_utf8()..]) => {}
            ..='\u{FF}' => simple.push(character),
            _ if text::is_invisible(character) => {}
            _ if text::is_odd_space(character) => simple.push(' '),
            '\u{2010}'..='\u{2015}' | '−' | '⁃' | '˗' | '﹘' | '﹣' => simple.push('-'),
            '‘' | '’' | '‚' | '‛' | '′' | 'ʹ' | 'ʼ' => simple.push('\''),
            '↑' | 'ˆ' | '∧' => simple.push('^'),
            '←' => simple.push('['),
            '→' => simple.push(']'),
            '‖' | '∣' | '│' => simple.push('|'),
            '˜' | '∼' => simple.push('~'),
            '∗' | '⁎' | '✱' => simple.push('*'),
            '⁄' | '∕' => simple.push('/'),
            '∶' => simple.push(':'),
            '≤' | '≦' | '⩽' => simple.extend(['<', '=']),
            '≥' | '≧' | '⩾' => simple.extend(['>', '=']),
            '≠' => simple.extend(['<', '>']),
            '₤' | '￡' => simple.push('£'),
            // An ellipsis, the Greek question mark, ligatures, and small, full-width and mathematical forms.
            '…' | '\u{37E}' | 'ﬀ'..='ﬆ' | '﹐'..='﹫' | '！'..='～' | '𝐀'..='𝟿' => {
                decompose_compatible(character, |part| simple.push(part));
            }
            _ => simple.push(character),
        }
    }
    simple
}

fn splits_keyword(before: &str, after: &str) -> bool {
    let splits = |name: &str| (1..name.len()).any(|at| before.ends_with(&name[..at]) && after.starts_with(&name[at..]));
    before.ends_with(|last: char| last.is_ascii_uppercase()) && KEYWORDS.iter().any(|keyword| splits(keyword.name))
}

pub fn is_curly_quote(character: char) -> bool {
    matches!(character, '“' | '”' | '„' | '‟' | '″' | '‶' | 'ʺ' | '〝' | '〞' | '❝' | '❞')
}

/// What BASIC has for a sign of arithmetic at this place in the code.
pub fn operator(line: &Scan, index: usize) -> Option<String> {
    let character = line.characters[index];
    let [previous, _] = line.neighbours(index);
    let fraction = |digits: &str| Some(format!("{}.{digits}", if previous.is_ascii_digit() { "" } else { "0" }));
    let text = match character {
        '×' | '·' | '⋅' | '∙' | '✕' | '⨯' => "*",
        '÷' if prints_hexadecimal(line.before(index)) => "~",
        '÷' => "/",
        '¼' => return fraction("25"),
        '½' => return fraction("5"),
        '¾' => return fraction("75"),
        '´' => "'",
        '¦' => "|",
        'π' => "PI",
        '√' => "SQR",
        // Magazines slash their zeros.
        'Ø' | '∅' => "0",
        _ => {
            let digit = SUPERSCRIPTS.iter().position(|&other| other == character)?;
            let power = if SUPERSCRIPTS.contains(&previous) { "" } else { "^" };
            return Some(format!("{power}{}", char::from_digit(digit as u32, 10).unwrap_or('-')));
        }
    };
    Some(text.to_owned())
}

/// MODE 7 shows `~` as `÷`. It is that where no number comes before it.
fn prints_hexadecimal(before: &[u8]) -> bool {
    let ends_with = |text: &[u8], ends: &[&str]| ends.iter().any(|end| text.ends_with(end.as_bytes()));
    if before.ends_with(b")") {
        let mut depth = 0;
        let opening = before.iter().rposition(|&byte| {
            depth += i32::from(byte == b')') - i32::from(byte == b'(');
            depth == 0
        });
        return opening.is_some_and(|opening| ends_with(&before[..opening], &["TAB", "SPC"]));
    }
    ends_with(before, &["PRINT", "PRIN.", "PRI.", "PR.", "P.", "$", ";", ",", "'", "\""])
}

/// The code that MODE 7 shows as this character, where other modes show ASCII's.
pub fn teletext_code(character: char) -> Option<char> {
    match character {
        '¼' => Some('{'),
        '½' => Some('\\'),
        '¾' => Some('}'),
        '÷' => Some('~'),
        _ => None,
    }
}

/// ASCII that a reader would take for the character, if there is any.
pub fn transliterate(character: char) -> Option<String> {
    let text = match character {
        _ if is_curly_quote(character) => "\"",
        '«' | '»' => "\"",
        '´' => "'",
        '¦' => "|",
        '×' | '✕' => "x",
        '•' | '·' | '●' | '★' => "*",
        '─' | '━' => "-",
        '═' => "=",
        '©' => "(C)",
        '®' => "(R)",
        '€' => "EUR",
        'ß' => "ss",
        'æ' => "ae",
        'Æ' => "AE",
        'œ' => "oe",
        'Œ' => "OE",
        'ø' => "o",
        'Ø' => "O",
        'ł' => "l",
        'Ł' => "L",
        NO_BREAK_SPACE => " ",
        SOFT_HYPHEN => "",
        _ => {
            let mut parts = String::new();
            decompose_compatible(character, |part| parts.extend((!is_combining_mark(part)).then_some(part)));
            let parts = parts.replace('⁄', "/");
            return parts.is_ascii().then_some(parts);
        }
    };
    Some(text.to_owned())
}
