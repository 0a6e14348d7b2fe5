//! A cycle-exact 6502 recompiler on Cranelift.
//!
//! [`Jit::run`] does what [`beeblift_6502::interpret`] does, faster. Code passes through the modules in this order:
//!
//! 1. `profile` watches the interpreter and finds what is warm;
//! 2. on x86-64, `baseline` turns that into host code from templates, which goes on to find what is hot;
//! 3. `discover` gathers the instructions around hot code into a `region`;
//! 4. `analyse` finds where flags are live and where the countdown must be checked;
//! 5. `emit` writes Cranelift IR, which `compiler` turns into host code, on another thread if a core is free;
//! 6. `registry` installs code through `host`, and drops it when the program changes;
//! 7. `cache` keeps regions for other machines and later processes.
//!
//! `translator` drives those steps, as far as `policy` finds that they pay. `run` moves between the tiers, unless
//! `governor` finds the interpreter quicker, and `idle` skips loops that only wait.

mod analyse;
#[cfg(baseline)]
#[expect(clippy::useless_conversion, reason = "dynasm converts every register that is chosen at run time")]
mod baseline;
mod cache;
mod compiler;
mod discover;
mod emit;
mod governor;
#[expect(unsafe_code, reason = "maps and calls generated code")]
mod host;
mod idle;
mod options;
mod policy;
mod profile;
mod region;
mod registry;
mod run;
mod shortcuts;
mod source;
mod translator;
mod tuning;

pub use cache::CodeCache;
pub use options::{Compiling, Options, Statistics, TierStatistics};
pub use run::Jit;
pub use tuning::{Optimisations, Tuning};

/// Why this host cannot run compiled code.
#[derive(Debug, thiserror::Error)]
pub enum JitError {
    /// Cranelift has no back end for it, or failed.
    #[error("Cranelift cannot compile for this computer: {0}")]
    Compiler(String),
    /// The operating system refused to map or protect memory.
    #[error("the host refuses executable memory: {0}")]
    Memory(String),
}
