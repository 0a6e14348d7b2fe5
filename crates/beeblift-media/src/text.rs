//! Text files, however an editor or a transfer has left them.

const CTRL_Z: char = '\u{1A}';
const BYTE_ORDER_MARK: char = '\u{FEFF}';
/// What Windows-1252 has at 128 to 159, where Latin-1 has control codes.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// Decodes UTF-8, UTF-16, UTF-32 or, failing those, Latin-1. Every line ends in LF, and byte-order marks and a final
/// Ctrl-Z are dropped.
pub fn decode(file: &[u8]) -> String {
    let mut text = decode_wide(file).unwrap_or_else(|| decode_narrow(file));
    // Old editors end a file with Ctrl-Z, and old transfers pad it.
    let body = text.trim_end_matches([CTRL_Z, '\0', '\r', '\n', ' ']).len();
    text.truncate(text[body..].find([CTRL_Z, '\0']).map_or(text.len(), |end| body + end));
    // Files that were joined have a byte-order mark each.
    with_line_feeds(&text.replace(BYTE_ORDER_MARK, ""))
}

/// Makes every line end in LF. `*SPOOL` ends lines with LF CR.
pub fn with_line_feeds(text: &str) -> String {
    let ends = ["\r\r\n", "\r\n", "\n\r", "\r", "\u{2028}", "\u{2029}"];
    ends.iter().fold(text.to_owned(), |text, end| text.replace(end, "\n"))
}

/// The text, if it is in UTF-16 or UTF-32.
pub(crate) fn decode_wide(file: &[u8]) -> Option<String> {
    match file {
        [0xFF, 0xFE, 0, 0, ..] => Some(utf32(file, u32::from_le_bytes)),
        [0, 0, 0xFE, 0xFF, ..] => Some(utf32(file, u32::from_be_bytes)),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, _, 0, ..] => Some(utf16(file, u16::from_le_bytes)),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, 0, ..] => Some(utf16(file, u16::from_be_bytes)),
        _ => None,
    }
}

fn utf16(file: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = file.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(file: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    file.as_chunks().0.iter().map(|&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn decode_narrow(file: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(file) {
        return text.to_owned();
    }
    // Two editors may have left a mixture. Other valid sequences arise by chance in teletext graphics.
    let is_typical = |character| matches!(character, '\u{2010}'..='\u{2026}' | '£' | '\u{A0}' | BYTE_ORDER_MARK);
    if !file.utf8_chunks().any(|chunk| chunk.valid().contains(is_typical)) {
        return latin_1(file).collect();
    }
    file.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(latin_1(chunk.invalid()))).collect()
}

fn latin_1(bytes: &[u8]) -> impl Iterator<Item = char> {
    bytes.iter().copied().map(char::from)
}

/// What Windows means by a character that was read as Latin-1.
pub(crate) fn as_windows_1252(character: char) -> char {
    (character as usize).checked_sub(0x80).and_then(|index| WINDOWS_1252.get(index)).map_or(character, |&meant| meant)
}

/// Undoes the reading of UTF-8 as Windows-1252, which turns `£` into `Â£`. `None` if the text has not suffered that.
pub(crate) fn repair_mojibake(text: &str) -> Option<String> {
    if !["Â", "â€", "â\u{80}", "ï»¿"].iter().any(|sign| text.contains(sign)) {
        return None;
    }
    let byte = |character| match WINDOWS_1252.iter().position(|&other| other == character) {
        Some(index) => Some(0x80 + index as u8),
        None => u8::try_from(character).ok(),
    };
    String::from_utf8(text.chars().map(byte).collect::<Option<_>>()?).ok()
}

/// Whether a character takes no room: zero-width spaces, joiners, marks of direction and variation selectors.
pub(crate) fn is_invisible(character: char) -> bool {
    matches!(character,
        '\u{34F}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}'
        | '\u{FE00}'..='\u{FE0F}' | BYTE_ORDER_MARK | '\u{FFF9}'..='\u{FFFC}' | '\u{E0000}'..='\u{E01EF}')
}

/// Whether a character is a space of another width, or one that does not break.
pub(crate) fn is_odd_space(character: char) -> bool {
    character >= '\u{A0}' && character.is_whitespace() || character == '\u{2800}'
}
