//! From lines of text to a program.

use std::collections::HashSet;

use super::characters::{self, Encoded};
use super::keywords::FIRST_STATEMENT;
use super::program::Program;
use super::scan::{Context, Scan, split_number};
use super::source::Line;
use super::statement::starts_statement;
use super::warning::{Doubt, Warning, excerpt};
use super::{BasicError, Dialect, LineProblem, line, lower_case, surroundings};

/// The program, and whether its lines have numbers of their own.
pub fn read(lines: Vec<Line>, dialect: Dialect, warnings: &mut Vec<Warning>) -> Result<(Vec<u8>, bool), BasicError> {
    let lines = surroundings::program_lines(lines, warnings);
    let (scans, style) = characters::survey(&lines, warnings);
    let first = scans.first().ok_or(BasicError::Empty)?;
    let numbered = scans.iter().filter(|scan| scan.is_numbered()).count();
    // Owlet's users number only the lines that they jump to.
    let wants_numbers = first.is_numbered() || numbered * 2 >= lines.len();
    let encoded: Vec<_> = scans.iter().map(|scan| characters::encode(scan, style)).collect();

    let mut program = Program::new(lines.len(), numbered != 0);
    let mut doubts = Vec::new();
    for (line, Encoded { codes, missing, .. }) in lines.iter().zip(&encoded) {
        let (number, text) = split_number(codes);
        let entered = match missing.first() {
            Some(&character) => Err(LineProblem::Character(character)),
            // Nothing is left of a line of invisible characters.
            None if number.is_none() && text.is_empty() => Ok(None),
            None => program.enter(number, line::tokenise(text, dialect)),
        };
        let doubt =
            entered.map_err(|problem| BasicError::Line { line: line.place, excerpt: excerpt(&line.text), problem })?;
        doubts.push(doubt.or((number.is_none() && wants_numbers).then_some(Doubt::Unnumbered)));
    }

    let words = lower_case_keywords(&encoded, dialect);
    for (index, (doubt, word)) in doubts.into_iter().zip(words).enumerate() {
        let doubt = doubt.or(word.map(Doubt::LowerCase)).or_else(|| fault(&scans[index], &encoded[index]));
        let doubt = doubt.or_else(|| joined_line(&scans[index], scans.get(index + 1)).map(Doubt::Joined));
        let all = doubt.into_iter().chain(encoded[index].doubts.iter().cloned());
        warnings.extend(all.map(|doubt| lines[index].warning(doubt)));
    }
    Ok((program.into_bytes(), numbered != 0 && wants_numbers))
}

/// What a line would show if it were only part of one.
fn fault(scan: &Scan, encoded: &Encoded) -> Option<Doubt> {
    if !scan.starts_in_assembler && !starts_statement(split_number(&encoded.codes).1) {
        Some(Doubt::NotAStatement)
    } else {
        scan.has_open_string.then_some(Doubt::OpenString)
    }
}

/// The number of a line that a remark or data seem to have swallowed, as text from a PDF may lose its line ends.
fn joined_line(scan: &Scan, next: Option<&Scan>) -> Option<u16> {
    let own = split_number(&scan.outline).0?;
    let next = next.map_or(Some(u16::MAX), |next| split_number(&next.outline).0)?;
    let text = scan.contexts.iter().position(|context| matches!(context, Context::Remark | Context::Data))?;
    // A line that starts the remark was put there on purpose.
    let text = scan.outline[text..].trim_ascii_start();
    (1..text.len()).filter(|&index| text[index - 1] == b' ').find_map(|index| {
        let (number, rest) = split_number(&text[index..]);
        let (keyword, length) = line::find_keyword(rest.trim_ascii_start())?;
        let is_word = !rest.trim_ascii_start().get(length).is_some_and(u8::is_ascii_uppercase);
        number.filter(|&number| own < number && number < next && is_word && keyword.token >= FIRST_STATEMENT)
    })
}

fn lower_case_keywords(lines: &[Encoded], dialect: Dialect) -> Vec<Option<String>> {
    let part = |line: &Encoded, wanted: Context| -> Vec<u8> {
        line.codes
            .iter()
            .zip(&line.contexts)
            .filter(|(_, context)| **context == wanted)
            .map(|(&code, _)| code)
            .collect()
    };
    let mut labels = HashSet::new();
    for line in lines {
        labels.extend(lower_case::labels(&part(line, Context::Assembler)));
    }
    let tokens = |line| line::tokenise(split_number(&part(line, Context::Code)).1, dialect);
    lower_case::find(&lines.iter().map(tokens).collect::<Vec<_>>(), &labels)
}
