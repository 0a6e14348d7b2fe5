//! Finds the lines of a listing in a forum post, a Markdown page or HTML.

use super::scan::{Scan, scan_all};
use super::warning::{Doubt, Warning};
use super::{html, statement};
use crate::text;

/// The tags around a block of code, in order of preference.
const TAGS: [(&str, char); 8] = [
    ("[code", ']'),
    ("<pre", '>'),
    ("<textarea", '>'),
    ("<code", '>'),
    ("[pre", ']'),
    ("[tt", ']'),
    ("<tt", '>'),
    ("[quote", ']'),
];

/// The tags with which forums style text.
const STYLES: [&str; 6] = ["b", "color", "font", "i", "size", "u"];

/// A line of text, without its end.
#[derive(Clone, Debug)]
pub struct Line {
    /// In the file, counting from 1.
    pub place: usize,
    pub text: String,
}

impl Line {
    pub fn warning(&self, doubt: Doubt) -> Warning {
        Warning::new(self.place, &self.text, doubt)
    }

    pub fn is_blank(&self) -> bool {
        self.text.chars().all(|character| {
            character == ' '
                || "\t\x0B\x0C".contains(character)
                || text::is_odd_space(character)
                || text::is_invisible(character)
        })
    }

    fn with(&self, text: &str) -> Self {
        Self { place: self.place, text: text.to_owned() }
    }
}

/// The lines of text that ends its lines in LF, without what is wrapped around them. `None` for a web page that holds
/// no listing.
pub fn lines(text: &str, warnings: &mut Vec<Warning>) -> Option<Vec<Line>> {
    let repaired = text::repair_mojibake(text);
    let text = repaired.as_deref().unwrap_or(text);
    let mut lines: Vec<Line> = (1..).zip(text.lines()).flat_map(|(place, text)| split_at_breaks(place, text)).collect();
    // No line of BASIC starts with a tag.
    let starts_with_tag = matches!(text.trim_start().as_bytes(), [b'<', b'!' | b'?' | b'a'..=b'z' | b'A'..=b'Z', ..]);
    unquote(&mut lines);

    let tagged = || TAGS.iter().find_map(|&(tag, end)| Some((tagged_blocks(&lines, tag, end)?, end == '>')));
    let (mut blocks, is_html) = match fenced_blocks(&lines).map(|blocks| (blocks, false)).or_else(tagged) {
        Some(found) => found,
        None if crate::sniff::is_web_page(text.as_bytes()) => return None,
        None => (Blocks { inside: vec![lines], outside: Vec::new() }, starts_with_tag),
    };
    for block in &mut blocks.inside {
        if is_html || html::has_markup(block) {
            *block = html::to_text(block);
        }
        strip_code_spans(block);
        strip_forum_styles(block);
    }
    if blocks.inside.iter().any(|block| statement::is_program(block)) {
        // The others hold the program's output, or commands for a shell.
        let (programs, others): (Vec<_>, Vec<_>) =
            blocks.inside.into_iter().partition(|block| statement::is_program(block));
        blocks.inside = programs;
        blocks.outside.extend(others.into_iter().flatten());
    } else if starts_with_tag {
        return None;
    }
    let starts = blocks.inside.iter().filter_map(|block| block.iter().find(|line| !line.is_blank()));
    warnings.extend(starts.skip(1).map(|line| line.warning(Doubt::AnotherBlock)));
    let scans = scan_all(blocks.outside.iter().map(|line| line.text.as_str()));
    for (line, scan) in blocks.outside.iter().zip(scans) {
        if scan.is_numbered() && statement::starts_statement(scan.statements()) {
            warnings.push(line.warning(Doubt::LeftOut));
        }
    }
    Some(blocks.inside.concat())
}

/// Word processors break lines with VT, FF or NEL. In a string or a remark those are the BBC Micro's own codes.
fn split_at_breaks(place: usize, text: &str) -> Vec<Line> {
    let (mut lines, mut start, mut in_string, mut in_remark) = (Vec::new(), 0, false, false);
    for (index, character) in text.char_indices() {
        let end = index + character.len_utf8();
        in_string ^= character == '"';
        in_remark |= text[index..].starts_with("REM") && !in_string;
        let is_break = character == '\x0B' || matches!(character, '\x0C' | '\u{85}') && !in_remark;
        if is_break && !in_string && text[end..].starts_with(|next: char| next.is_ascii_digit()) {
            lines.push(Line { place, text: text[start..index].to_owned() });
            (start, in_remark) = (end, false);
        }
    }
    lines.push(Line { place, text: text[start..].to_owned() });
    lines
}

/// Removes the `> ` with which mail and Markdown quote a whole text.
fn unquote(lines: &mut [Line]) {
    let is_quoted = |line: &Line| line.is_blank() || line.text.trim_end() == ">" || line.text.starts_with("> ");
    if lines.iter().all(is_quoted) {
        lines.iter_mut().for_each(|line| line.text = line.text.trim_start_matches(['>', ' ']).to_owned());
    }
}

/// Removes Markdown's backticks, if every line lies between them.
fn strip_code_spans(lines: &mut [Line]) {
    let is_span = |text: &str| text.len() > 2 && text.starts_with('`') && text.ends_with('`');
    if lines.iter().all(|line| line.is_blank() || is_span(line.text.trim())) {
        lines.iter_mut().for_each(|line| line.text = line.text.trim().trim_matches('`').to_owned());
    }
}

/// Removes `[b]` and its like, if one is closed in the code, where `[/` could not be assembly language.
fn strip_forum_styles(lines: &mut [Line]) {
    let closes_style = |line: &Scan, index: usize| {
        line.contexts[index].is_code()
            && line.outline[index..].starts_with(b"[/")
            && style_tag(&line.outline[index..]).is_some()
    };
    let is_styled = lines.iter().any(|line| line.text.contains("[/"))
        && scan_all(lines.iter().map(|line| line.text.as_str()))
            .iter()
            .any(|line| (0..line.outline.len()).any(|index| closes_style(line, index)));
    for line in lines.iter_mut().filter(|_| is_styled) {
        let (mut rest, mut text) = (line.text.as_str(), String::new());
        while let Some(first) = rest.chars().next() {
            let tag = style_tag(rest.as_bytes());
            text.extend(tag.is_none().then_some(first));
            rest = &rest[tag.unwrap_or(first.len_utf8())..];
        }
        line.text = text;
    }
}

/// The length of the tag that starts `text`.
fn style_tag(text: &[u8]) -> Option<usize> {
    const MAX_BYTES: usize = 40;
    let inside = text.strip_prefix(b"[")?;
    let inside = &inside[..inside.iter().take(MAX_BYTES).position(|&byte| byte == b']')?];
    let name = inside.strip_prefix(b"/").unwrap_or(inside).split(|&byte| byte == b'=').next()?;
    STYLES.iter().any(|style| name.eq_ignore_ascii_case(style.as_bytes())).then_some(inside.len() + 2)
}

#[derive(Default)]
struct Blocks {
    inside: Vec<Vec<Line>>,
    outside: Vec<Line>,
}

impl Blocks {
    fn push(&mut self, is_inside: bool, line: Line) {
        self.inside.last_mut().filter(|_| is_inside).unwrap_or(&mut self.outside).push(line);
    }

    /// `None` if there are none. If all are empty, the marks were strays, and the listing is what lies around them.
    fn finish(self, has_marks: bool) -> Option<Self> {
        let is_empty = self.inside.iter().flatten().all(Line::is_blank);
        has_marks.then(|| if is_empty { Self { inside: vec![self.outside], outside: Vec::new() } } else { self })
    }
}

/// What lies between Markdown's fences.
fn fenced_blocks(lines: &[Line]) -> Option<Blocks> {
    let (mut blocks, mut is_inside) = (Blocks::default(), false);
    for line in lines {
        let text = line.text.trim();
        let fence = ['`', '~'].into_iter().find(|&mark| text.chars().take_while(|&other| other == mark).count() >= 3);
        let mut code = &line.text[..];
        if let Some(mark) = fence {
            is_inside = !is_inside;
            blocks.inside.extend(is_inside.then(Vec::new));
            // In chat the code may start on the fence's line, in place of the name of its language.
            code = text.trim_start_matches(mark);
            let starts_code =
                code.trim_start().starts_with(|first: char| first.is_ascii_digit()) || code.ends_with("```");
            if !is_inside || !starts_code {
                continue;
            }
        }
        let last = code.trim_end().strip_suffix("```").filter(|_| is_inside);
        blocks.push(is_inside, line.with(last.unwrap_or(code)));
        is_inside &= last.is_none();
    }
    let has_fences = !blocks.inside.is_empty();
    blocks.finish(has_fences)
}

/// What lies between `[code]` and `[/code]`, or another pair, in any letter case. The last need not be closed.
fn tagged_blocks(lines: &[Line], opening: &str, end: char) -> Option<Blocks> {
    let closing = format!("{}/{}{end}", &opening[..1], &opening[1..]);
    let (mut blocks, mut is_inside, mut has_tags) = (Blocks::default(), false, false);
    for line in lines {
        let lower_case = line.text.to_ascii_lowercase();
        let mut start = 0;
        loop {
            let rest = &lower_case[start..];
            let is_stray = start == 0 && rest.trim() == closing;
            let found = match is_inside || is_stray {
                true => find_closing(rest, &closing),
                false => {
                    find_opening(rest, opening, end).filter(|&(at, _)| !is_in_program(&line.text[start..start + at]))
                }
            };
            let text = &line.text[start..start + found.map_or(rest.len(), |(at, _)| at)];
            if !text.trim().is_empty() || start == 0 && found.is_none() {
                blocks.push(is_inside, line.with(text));
            }
            let Some((_, after)) = found else { break };
            (start, has_tags, is_inside) = (start + after, true, !is_inside && !is_stray);
            blocks.inside.extend(is_inside.then(Vec::new));
        }
    }
    blocks.finish(has_tags)
}

/// Where a tag starts and ends.
fn find_opening(text: &str, opening: &str, end: char) -> Option<(usize, usize)> {
    let start = text.find(opening)?;
    let rest = &text[start + opening.len()..];
    let attributes = &rest[..rest.find(end)?];
    let is_tag = attributes.is_empty() || attributes.starts_with(['=', ' ']) && attributes.contains('=');
    is_tag.then_some((start, start + opening.len() + attributes.len() + 1))
}

/// Whether a tag after this text would be in a line of the program, and so no tag.
fn is_in_program(before: &str) -> bool {
    let before = before.trim_start();
    before.starts_with(|first: char| first.is_ascii_digit())
        || before.matches('"').count() % 2 == 1
        || ["REM", "IF", "DATA"].iter().any(|keyword| before.starts_with(keyword))
}

/// Where a tag starts and ends, unless it is in a string.
fn find_closing(text: &str, closing: &str) -> Option<(usize, usize)> {
    let start = text.find(closing)?;
    let end = start + closing.len();
    let is_quoted = text[..start].matches('"').count() % 2 == 1 && text[end..].contains('"');
    (!is_quoted).then_some((start, end))
}
