//! Finds keywords that are not in capitals, which BASIC takes for variables.

use std::collections::HashSet;

use super::keywords::{self, LINE_NUMBER};
use super::line::{find_keyword, is_in_name};

struct Name<'a> {
    /// With any `%` or `$`.
    text: &'a [u8],
    /// The name and the rest of its line.
    rest: &'a [u8],
    starts_statement: bool,
    is_given_value: bool,
}

/// For each line's tokens, the first word that seems to be a keyword. Such names as `count` and `time` are common, so
/// one that is given a value anywhere is a variable.
pub fn find(lines: &[Vec<u8>], labels: &HashSet<Vec<u8>>) -> Vec<Option<String>> {
    let names: Vec<_> = lines.iter().map(|tokens| names(tokens)).collect();
    let variables: HashSet<_> =
        names.iter().flatten().filter(|name| name.is_given_value).map(|name| name.text).collect();
    let is_suspect = |name: &&Name| !variables.contains(name.text) && !labels.contains(name.text) && is_keyword(name);
    let word = |name: &Name| String::from_utf8_lossy(name.text).into_owned();
    names.iter().map(|line| line.iter().find(is_suspect).map(word)).collect()
}

/// The labels that a line of assembly language defines.
pub fn labels(code: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let name = |text: &[u8]| text.iter().copied().take_while(|&byte| is_in_name(byte)).collect();
    code.split(|&byte| byte == b'.').skip(1).map(name)
}

fn is_keyword(name: &Name) -> bool {
    let Some((keyword, length)) = find_keyword(&name.rest.to_ascii_uppercase()) else { return false };
    let is_whole = name.text.iter().skip(length).all(u8::is_ascii_digit) && name.rest[length - 1] != b'.';
    let may_run_on = name.starts_statement && keyword.token >= keywords::FIRST_COMMAND && !name.text.ends_with(b"%");
    name.rest[..length].iter().any(u8::is_ascii_lowercase) && (is_whole || may_run_on)
}

/// The names in tokens that have no strings, remarks or assembly language.
fn names(mut rest: &[u8]) -> Vec<Name<'_>> {
    let (mut names, mut starts_statement, mut declares) = (Vec::new(), true, false);
    while let [first, after @ ..] = rest {
        let run = |text: &[u8]| text.iter().take_while(|&&byte| is_in_name(byte)).count();
        let keyword = keywords::find(*first).map_or("", |keyword| keyword.name);
        let length = match first {
            &LINE_NUMBER => 4,
            _ if *first == b'&' || matches!(keyword, "PROC" | "FN") => 1 + run(after),
            _ if is_in_name(*first) && !first.is_ascii_digit() => {
                let length = run(rest) + usize::from(matches!(rest.get(run(rest)), Some(b'%' | b'$')));
                let is_assigned = rest[length..].trim_ascii_start().starts_with(b"=");
                names.push(Name {
                    text: &rest[..length],
                    rest,
                    starts_statement,
                    is_given_value: declares || is_assigned,
                });
                length
            }
            _ => 1,
        };
        let ends_statement = *first == b':' || matches!(keyword, "THEN" | "ELSE");
        declares = !ends_statement && (declares || matches!(keyword, "DEF" | "DIM" | "INPUT" | "LOCAL" | "READ"));
        starts_statement = ends_statement || starts_statement && *first == b' ';
        rest = rest.get(length..).unwrap_or_default();
    }
    names
}
