//! What a user of the recompiler can set, and what it reports.

use serde::Serialize;

/// When code is compiled. No choice changes what the emulated machine does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compiling {
    /// Hot code, on another thread, while the machine carries on. On a host with one core this is the next.
    InBackground,
    /// Very hot code, on the calling thread. For many machines at once, when no core is free to compile on.
    InForeground,
    /// On the calling thread, as soon as code has been reached this many times. For tests and benchmarks.
    Forced {
        /// With 1, nothing is known about the code yet, and both sides of every branch are compiled.
        arrivals: u32,
    },
}

impl Compiling {
    pub(crate) fn is_forced(self) -> bool {
        matches!(self, Self::Forced { .. })
    }
}

/// Settings of the recompiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// When code is compiled.
    pub compiling: Compiling,
    /// Whether waiting loops and counted delays are advanced by whole passes instead of being run.
    pub skip_waiting: bool,
    /// The most bytes of host code to hold. When it is reached, all code is dropped and compiled again as needed.
    pub code_cap: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { compiling: Compiling::InBackground, skip_waiting: true, code_cap: 16 << 20 }
    }
}

/// Where the cycles went, and what the recompiler did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Statistics {
    /// Cycles run in compiled code.
    pub compiled_cycles: u64,
    /// Cycles run by the interpreter.
    pub interpreted_cycles: u64,
    /// Cycles of waiting loops and counted delays that were not run at all.
    pub skipped_cycles: u64,
    /// Regions compiled.
    pub compiles: u64,
    /// 6502 instructions in those regions.
    pub compiled_instructions: u64,
    /// Bytes of host code made for them.
    pub code_bytes: u64,
    /// Host time that compiling took, in microseconds.
    pub compile_microseconds: u64,
    /// Regions dropped because their code changed, a trap was set or a waiting loop was found in them.
    pub invalidations: u64,
    /// Times that [`Options::code_cap`] was reached.
    pub flushes: u64,
    /// Returns from compiled code.
    pub exits: u64,
    /// Those of the exits that left one instruction to the interpreter.
    pub side_exits: u64,
    /// Calls from compiled code to an I/O register.
    pub io_calls: u64,
}

/// What the baseline tier and the cache did, beside [`Statistics`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TierStatistics {
    /// Blocks compiled from templates.
    pub baseline_blocks: u64,
    /// 6502 instructions in those blocks.
    pub baseline_instructions: u64,
    /// Regions that came from the cache.
    pub cached_regions: u64,
}
