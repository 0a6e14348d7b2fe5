//! Drops the lines around a listing that are no part of the program.

use super::scan::{Scan, scan_all};
use super::source::Line;
use super::statement::starts_statement;
use super::warning::{Doubt, Warning};

const PROMPT: &[u8] = b">";

struct Candidate {
    line: Line,
    scan: Scan,
    follows_gap: bool,
}

impl Candidate {
    /// In capitals, without any prompt.
    fn command(&self) -> String {
        String::from_utf8_lossy(self.scan.statements()).trim().to_ascii_uppercase()
    }

    fn has_prompt(&self) -> bool {
        self.scan.outline.trim_ascii_start().starts_with(PROMPT)
    }

    /// What a file for `*EXEC` has before a program, and what a forum or a script has above one.
    fn is_opening(&self, any_numbered: bool) -> bool {
        let command = self.command();
        let word = command.trim_end_matches(|last: char| last.is_ascii_digit() || ", ".contains(last));
        let is_heading = matches!(word, "CODE:" | "CODE: SELECT ALL" | "SELECT ALL") || word.starts_with("#!");
        let is_command = matches!(word, "NEW" | "AUTO" | "LIST" | "L." | "LISTO") || any_numbered && word == "*BASIC";
        !self.scan.is_numbered() && (is_heading || is_command)
    }

    fn is_closing(&self) -> bool {
        let command = self.command();
        let saves = command.strip_prefix("SAVE").is_some_and(|name| name.trim_start().starts_with('"'));
        !self.scan.is_numbered() && (saves || matches!(&command[..], "RUN" | "LIST" | "L." | "*SPOOL"))
    }

    fn is_prose(&self) -> bool {
        !self.scan.is_numbered() && !self.scan.starts_in_assembler && !starts_statement(self.scan.statements())
    }
}

/// The lines of the program, without blank ones, commands to BASIC's prompt, or prose before and after numbered lines.
pub fn program_lines(lines: Vec<Line>, warnings: &mut Vec<Warning>) -> Vec<Line> {
    let scans = scan_all(lines.iter().map(|line| line.text.as_str()));
    let any_numbered = scans.iter().any(Scan::is_numbered);
    let (mut kept, mut follows_gap, mut is_output) = (Vec::<Candidate>::new(), false, false);
    for (line, scan) in lines.into_iter().zip(scans) {
        let candidate = Candidate { line, scan, follows_gap };
        follows_gap = candidate.line.is_blank();
        if follows_gap {
            continue;
        }
        if candidate.has_prompt() && !candidate.scan.is_numbered() {
            is_output = candidate.command() == "RUN" && !kept.is_empty();
            if candidate.is_prose() && !kept.is_empty() {
                warnings.push(candidate.line.warning(Doubt::LeftOut));
            }
        } else if is_output && !candidate.has_prompt() {
            warnings.push(candidate.line.warning(Doubt::LeftOut));
        } else {
            is_output = false;
            kept.push(candidate);
        }
    }

    let is_around = |candidate: &&Candidate| candidate.is_opening(any_numbered) || any_numbered && candidate.is_prose();
    let start = kept.iter().take_while(is_around).count();
    let mut end = kept.len();
    if any_numbered {
        // With no gap before it, text may be the wrapped end of the last line.
        let tail = kept[start..].iter().rev().take_while(|last| last.is_closing() || last.is_prose()).count();
        end = (end - tail..end).find(|&index| kept[index].is_closing() || kept[index].follows_gap).unwrap_or(end);
    }
    let dropped = kept[..start].iter().chain(&kept[end..]);
    let prose = dropped.filter(|candidate| !candidate.is_opening(any_numbered) && !candidate.is_closing());
    warnings.extend(prose.map(|candidate| candidate.line.warning(Doubt::LeftOut)));
    kept.drain(start..end).map(|candidate| candidate.line).collect()
}
