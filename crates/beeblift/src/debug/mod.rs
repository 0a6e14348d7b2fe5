//! The flags for looking into a program.

pub mod prompt;

use std::path::PathBuf;

use anyhow::{Context, Result};
use beeblift_machine::debug::Symbols;
use clap::Args;

use crate::media;
use crate::printable::Shown;

#[derive(Args)]
#[command(next_help_heading = "Debugging")]
pub struct DebugArgs {
    /// Start stopped in the debugger, with no window, and take its commands from standard input
    #[arg(long)]
    pub debug: bool,
    /// Name addresses from the output of BeebAsm's -d, or from a VICE label file; repeatable
    #[arg(long, value_name = "FILE")]
    pub symbols: Vec<PathBuf>,
}

impl DebugArgs {
    /// The labels of every `--symbols` file.
    pub fn load_symbols(&self) -> Result<Symbols> {
        let mut symbols = Symbols::default();
        for path in &self.symbols {
            let parsed = Symbols::parse(&beeblift_media::text::decode(&media::read(path)?));
            symbols.extend(parsed.with_context(|| path.shown())?);
        }
        Ok(symbols)
    }
}
