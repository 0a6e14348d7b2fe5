//! The examples at the end of each command's `--help`, and shell completions.

use anyhow::Result;
use clap::{Command, CommandFactory};
use clap_complete::Shell;

use crate::args::Cli;
use crate::{Status, outputs};

/// Command lines with what they do. Each is shown under every command that it begins with.
const EXAMPLES: &[(&str, &str)] = &[
    ("demo", "Play the built-in game"),
    ("demo --headless --seconds 5 --screenshot demo.png", "Take its picture with no window"),
    ("bench", "Time both engines on the built-in workloads"),
    ("bench elite.ssd --seconds 60 --json", "Time a disc, and give the results as JSON"),
    ("verify demo --seconds 10", "Check the JIT against the interpreter on the built-in game"),
    ("verify elite.ssd --seconds 60 --press SPACE@12", "The same on a disc, with a key pressed"),
    ("verify twinhead.ssd --tube", "The same with a 6502 second processor"),
    ("batch discs --html report.html", "Try every image in a folder, and make a page of screenshots"),
    ("batch games.zip --seconds 60 --json results.jsonl", "Give each image in an archive a minute"),
    ("batch discs --firmware open --jobs 2", "See which need Acorn's ROMs, two at a time"),
    ("batch discs --model master", "See which run on a Master 128"),
    ("disc list game.ssd", "Show the catalogue"),
    ("disc list game.ssd --json", "The same, as JSON"),
    ("disc extract game.ssd", "Copy its files into the folder game"),
    ("disc create game.ssd build --title GAME", "Make a disc from the files in the folder build"),
    ("disc add game.ssd code.bin --load 1900", "Add machine code that loads and runs at &1900"),
    ("roms list", "Show which of Acorn's ROMs have been found"),
    ("roms import roms.zip", "Keep those in an archive for later runs"),
    ("completions bash > ~/.local/share/bash-completion/completions/beeblift", "Install for bash"),
    ("completions zsh > ~/.zfunc/_beeblift", "Install for zsh, with ~/.zfunc in fpath"),
    ("completions fish > ~/.config/fish/completions/beeblift.fish", "Install for fish"),
];

/// The whole command line, with examples under each command.
pub fn command() -> Command {
    Cli::command().mut_subcommands(|command| with_examples(command, ""))
}

fn with_examples(command: Command, parents: &str) -> Command {
    let words = format!("{parents}{} ", command.get_name());
    let own = EXAMPLES.iter().filter(|(line, _)| format!("{line} ").starts_with(&words));
    let text: String = own.map(|(line, purpose)| format!("\n  beeblift {line}\n      {purpose}")).collect();
    command.after_help(format!("Examples:{text}")).mut_subcommands(|command| with_examples(command, &words))
}

/// Writes a shell's completion script to standard output.
pub fn completions(shell: Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "beeblift", &mut script);
    outputs::print(script)?;
    Ok(Status::Done)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_is_accepted() {
        for (line, _) in EXAMPLES {
            let words = line.split(' ').take_while(|&word| word != ">");
            command().try_get_matches_from(["beeblift"].into_iter().chain(words)).expect(line);
        }
    }
}
