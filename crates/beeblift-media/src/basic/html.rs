//! The tags and character references that web pages put within a listing.

use super::scan::scan_all;
use super::source::Line;

const INLINE_TAGS: [&str; 12] = ["a", "b", "code", "em", "font", "i", "pre", "span", "strong", "tt", "u", "wbr"];
const BREAKING_TAGS: [&str; 5] = ["blockquote", "br", "div", "li", "p"];
const ENTITIES: [(&str, char); 27] = [
    ("amp", '&'),
    ("apos", '\''),
    ("copy", '©'),
    ("divide", '÷'),
    ("frac12", '½'),
    ("frac14", '¼'),
    ("frac34", '¾'),
    ("ge", '≥'),
    ("gt", '>'),
    ("hellip", '…'),
    ("larr", '←'),
    ("ldquo", '“'),
    ("le", '≤'),
    ("lsquo", '‘'),
    ("lt", '<'),
    ("mdash", '—'),
    ("minus", '−'),
    ("nbsp", ' '),
    ("ndash", '–'),
    ("ne", '≠'),
    ("pound", '£'),
    ("quot", '"'),
    ("rarr", '→'),
    ("rdquo", '”'),
    ("rsquo", '’'),
    ("times", '×'),
    ("uarr", '↑'),
];
/// Bounds the search for the end of a tag or a reference.
const MAX_TAG_BYTES: usize = 512;
const MAX_ENTITY_BYTES: usize = 10;

/// Whether a reference or a `<br>` stands in the code, where BASIC could make nothing of it.
pub fn has_markup(lines: &[Line]) -> bool {
    scan_all(lines.iter().map(|line| line.text.as_str())).iter().any(|line| {
        (0..line.outline.len()).filter(|&index| line.contexts[index].is_code()).any(|index| {
            let rest = &line.outline[index..];
            entity(rest).is_some() || tag(rest).is_some_and(|(name, _)| name == "br")
        })
    })
}

/// The lines that a browser would show.
pub fn to_text(lines: &[Line]) -> Vec<Line> {
    let mut shown = Vec::new();
    for line in lines {
        let (mut rest, mut text) = (line.text.as_str(), String::new());
        while let Some(first) = rest.chars().next() {
            let length = if let Some((name, length)) = tag(rest.as_bytes()) {
                if BREAKING_TAGS.contains(&name) && !text.is_empty() {
                    shown.push(Line { place: line.place, text: std::mem::take(&mut text) });
                }
                length
            } else {
                let (character, length) = entity(rest.as_bytes()).unwrap_or((first, first.len_utf8()));
                text.push(character);
                length
            };
            rest = &rest[length..];
        }
        if !text.is_empty() || line.text.is_empty() {
            shown.push(Line { place: line.place, text });
        }
    }
    shown
}

/// The name and length of the tag that starts `text`. Pages leave comparisons unescaped, so few forms are taken.
fn tag(text: &[u8]) -> Option<(&'static str, usize)> {
    let inside = text.strip_prefix(b"<")?;
    let inside = &inside[..inside.iter().take(MAX_TAG_BYTES).position(|&byte| byte == b'>')?];
    let body = inside.strip_prefix(b"/").unwrap_or(inside);
    let (name, attributes) = body.split_at(body.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
    let name = INLINE_TAGS.iter().chain(&BREAKING_TAGS).find(|known| name.eq_ignore_ascii_case(known.as_bytes()))?;
    let attributes = attributes.trim_ascii();
    let key = attributes.iter().take_while(|&&byte| byte.is_ascii_lowercase() || byte == b'-').count();
    let is_tag = matches!(attributes, [] | b"/") || key > 1 && attributes.get(key) == Some(&b'=');
    is_tag.then_some((name, inside.len() + 2))
}

/// The character and length of the reference that starts `text`.
fn entity(text: &[u8]) -> Option<(char, usize)> {
    let name = text.strip_prefix(b"&")?;
    let name = str::from_utf8(&name[..name.iter().take(MAX_ENTITY_BYTES).position(|&byte| byte == b';')?]).ok()?;
    let character = match name.strip_prefix('#') {
        Some(number) => {
            let code = number.strip_prefix(['x', 'X']).map_or(number.parse(), |hex| u32::from_str_radix(hex, 16));
            char::from_u32(code.ok()?).filter(|&character| character >= ' ' || character == '\t')?
        }
        None => ENTITIES.iter().find(|(known, _)| *known == name)?.1,
    };
    Some((character, name.len() + 2))
}
