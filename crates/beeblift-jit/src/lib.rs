//! A cycle-exact 6502 recompiler on Cranelift.
//!
//! [`Jit::run`] does what [`beeblift_6502::interpret`] does, faster. Code passes through the modules in this order:
//!
//! 1. `profile` watches the interpreter and finds what is hot;
//! 2. `discover` gathers the instructions around it into a `region`;
//! 3. `analyse` finds where flags are live and where the countdown must be checked;
//! 4. `emit` writes Cranelift IR, which `compiler` turns into host code on another thread;
//! 5. `cache` installs it through `host`, and drops it when the program changes.
//!
//! `translator` drives those steps. `run` moves between the tiers, as far as `governor` finds that it pays, and `idle`
//! skips loops that only wait.

mod analyse;
mod compiler;
mod discover;
mod emit;
mod governor;
#[expect(unsafe_code, reason = "maps and calls generated code")]
mod host;
mod idle;
mod options;
mod profile;
mod region;
mod registry;
mod run;
mod translator;

pub use options::{Compiling, Options, Statistics};
pub use run::Jit;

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
