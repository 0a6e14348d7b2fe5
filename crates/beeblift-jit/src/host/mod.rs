//! The boundary with generated code: where it lives, how Rust enters it, and how it calls devices.
//!
//! Generated code is sound because of what `emit` and `baseline` guarantee. It touches only the `Core` that it is given,
//! the [`context`], the sites, and fields of the devices that `shortcuts` has
//! found within them. Every index is an address of at most 0x100FE, or an address of at most 0x10000 plus an
//! offset from the page map or for the driver, which `Memory` keeps in range; or a stack pointer plus a few bytes.
//! Nothing that it loads from the `Core` is trusted to be narrower than its type.

mod code_memory;
pub mod context;
mod helpers;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod own_memory;
mod zeroed;

use std::marker::PhantomData;

use beeblift_6502::{Core, Devices, PLACES, Place};
pub use code_memory::Code;
use code_memory::CodeMemory;
use context::Stub;
pub use helpers::transfer_argument;
pub use zeroed::Zeroed;

use crate::JitError;
use crate::emit::CORE_BIAS;
use crate::profile::Site;

/// Why compiled code returned. If an instruction has ended the countdown, the reason is that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The countdown is nearly over, or the bank has changed.
    Resume,
    /// No code starts at the program counter.
    Miss,
    /// The next instruction needs the interpreter.
    Interpret,
    /// Baseline code has used up [`Site::budget`] at the program counter.
    Hot,
    /// The countdown ended in a branch that polls early.
    EarlyPoll,
}

impl Exit {
    /// The value that compiled code returns.
    pub fn code(self, pc: u16) -> i64 {
        (self as i64) << 16 | i64::from(pc)
    }
}

/// A way into compiled code. It is valid until the next [`Host::flush`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    offset: u32,
}

impl Entry {
    /// The instruction so many bytes further into the same function.
    #[cfg(baseline)]
    pub fn plus(self, bytes: u32) -> Self {
        Self { offset: self.offset + bytes }
    }

    #[inline(always)]
    fn at(offset: u32) -> Option<Self> {
        (offset != 0).then_some(Self { offset })
    }
}

/// Which table baseline code jumps through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    Best,
    /// Regions cannot run in decimal mode, or close to the end of the countdown.
    BaselineOnly,
}

/// Compiled code for one kind of [`Devices`].
pub struct Host<D> {
    memory: CodeMemory,
    end_of_stubs: usize,
    devices: PhantomData<fn(&mut D)>,
}

impl<D: Devices> Host<D> {
    /// `stubs` are in the order of [`Stub`], up to [`Stub::Enter`] at least.
    pub fn new(code_cap: usize, stubs: &[Vec<u8>]) -> Result<Self, JitError> {
        assert!(stubs.len() > Stub::Enter as usize);
        let mut memory = CodeMemory::new(code_cap)?;
        let batch: Vec<Code<'_>> = (0..).zip(stubs).map(|(pc, bytes)| Code { kind: "stub", pc, bytes }).collect();
        let offsets = memory.add(&batch)?;
        let start = memory.start();
        let context = memory.context_mut();
        helpers::link::<D>(context);
        for (address, offset) in context.stubs.iter_mut().zip(offsets) {
            *address = start + offset as usize;
        }
        Ok(Self { end_of_stubs: memory.used(), memory, devices: PhantomData })
    }

    /// Frees all but the stubs. The caller has unlinked it.
    pub fn flush(&mut self) {
        self.memory.truncate(self.end_of_stubs);
    }

    pub fn has_room(&self, batch: &[Code<'_>]) -> bool {
        self.memory.has_room(batch)
    }

    pub fn add(&mut self, batch: &[Code<'_>]) -> Result<Vec<Entry>, JitError> {
        Ok(self.memory.add(batch)?.into_iter().map(|offset| Entry { offset }).collect())
    }

    /// Makes jumps to this place go to compiled code, or return to Rust.
    #[inline]
    pub fn link(&mut self, table: Table, place: Place, entry: Option<Entry>) {
        let context = self.memory.context_mut();
        let table = if table == Table::Best { &mut context.entries } else { &mut context.baseline };
        table[place] = entry.map_or(0, |entry| entry.offset);
    }

    #[inline(always)]
    pub fn linked(&self, table: Table, place: Place) -> Option<Entry> {
        let context = self.memory.context();
        Entry::at(if table == Table::Best { context.entries[place] } else { context.baseline[place] })
    }

    pub fn io_calls(&self) -> u64 {
        self.memory.context().io_calls
    }

    pub fn skipped_cycles(&self) -> u64 {
        self.memory.context().skipped_cycles
    }

    /// Runs compiled code until it returns, with the registers back in `core`.
    #[inline(always)]
    pub fn enter(
        &mut self,
        (entry, table): (Entry, Table),
        core: &mut Core,
        devices: &mut D,
        sites: &mut [Site; PLACES],
    ) -> Exit {
        let start = self.memory.start();
        let context = self.memory.context_mut();
        context.devices = std::ptr::from_mut(devices).expose_provenance();
        let biased = std::ptr::from_mut(core).expose_provenance() + CORE_BIAS as usize;
        let table = if table == Table::Best { context.entries.as_ptr() } else { context.baseline.as_ptr() }.addr();
        // SAFETY: `new` has put the stubs in place, and both makers of stubs give this one this signature.
        let enter: unsafe extern "C" fn(usize, usize, usize, usize, usize) -> u64 =
            unsafe { std::mem::transmute(context.stubs[Stub::Enter as usize]) };
        // SAFETY: the registry drops its entries before a flush, so this is a way into code in executable memory.
        // What that may touch is set out at the top of this file, and all of it is borrowed for the call.
        let code = unsafe {
            enter(biased, start + entry.offset as usize, start, sites.as_mut_ptr().expose_provenance(), table)
        };
        if self.memory.context().has_panicked != 0 {
            self.memory.context_mut().has_panicked = 0;
            helpers::resume_panic();
        }
        core.cpu.pc = code as u16;
        match code >> 16 {
            0 => Exit::Resume,
            1 => Exit::Miss,
            2 => Exit::Interpret,
            3 => Exit::Hot,
            _ => Exit::EarlyPoll,
        }
    }
}
