//! Text that is safe to send to a terminal. A file's name may hold any character, and is often not the user's choice.

use std::fmt::{Display, Write};
use std::path::Path;

/// Control codes, and the marks that reorder the text around them.
pub fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The text with `?` for each control code.
pub fn line(text: impl Display) -> String {
    text.to_string().replace(is_control, "?")
}

/// The same, but for its newlines.
pub fn lines(text: impl Display) -> String {
    text.to_string().replace(|character| character != '\n' && is_control(character), "?")
}

/// Compact JSON with the same value. JSON itself escapes only the codes below 32.
pub fn json(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_control(character) {
            let _ = write!(escaped, "\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// For messages, in place of [`Path::display`].
pub trait Shown {
    fn shown(&self) -> String;
}

impl Shown for Path {
    fn shown(&self) -> String {
        line(self.display())
    }
}
