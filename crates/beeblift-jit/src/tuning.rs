//! Settings beyond [`crate::Options`]: a switch for each optimisation, and the cache.

use crate::CodeCache;

bitflags::bitflags! {
    /// The recompiler's optimisations. None changes what the emulated machine does, so if the engines ever disagree,
    /// turning them off one by one shows which is at fault.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Optimisations: u32 {
        /// Compile warm code from templates. Only x86-64 hosts other than Windows can.
        const BASELINE = 1 << 0;
        /// Compile hot code with Cranelift. Those from here to `DELAYS` apply to such code.
        const REGIONS = 1 << 1;
        /// Copy small subroutines into their callers.
        const INLINING = 1 << 2;
        /// Test a computed jump for its usual target.
        const JUMP_PREDICTION = 1 << 3;
        /// Turn short branches into selects.
        const IF_CONVERSION = 1 << 4;
        /// Keep a loop's variables in host registers.
        const REGISTER_PROMOTION = 1 << 5;
        /// Skip loops that never read what they write.
        const SPINS = 1 << 6;
        /// Skip counted delays.
        const DELAYS = 1 << 7;
        /// Skip any loop that the interpreter shows to be idle. The next two apply to such loops.
        const IDLE_LOOPS = 1 << 8;
        /// Use the proof of such a loop again after an interrupt.
        const KEPT_PROOFS = 1 << 9;
        /// Allow such a loop to count its passes.
        const COUNTING_LOOPS = 1 << 10;
        /// Have regions do the simplest accesses to I/O without a call.
        const INLINE_PORTS = 1 << 11;
    }
}

impl Optimisations {
    /// Those that [`crate::Options::skip_waiting`] governs.
    pub const SKIPPING: Self = Self::SPINS.union(Self::DELAYS).union(Self::IDLE_LOOPS);
}

/// Further settings of the recompiler.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tuning {
    /// All of them, by default.
    pub optimisations: Optimisations,
    /// Where to find code that was compiled before, and to leave what is compiled now. By default there is none.
    pub cache: Option<CodeCache>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { optimisations: Optimisations::all(), cache: None }
    }
}
