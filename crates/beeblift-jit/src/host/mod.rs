//! The boundary with generated code: where it lives, how Rust enters it, and how it calls devices.
//!
//! Generated code is sound because of what `emit` guarantees. It touches only the `Core` that it is given, the table
//! of entries and [`Shared`]. Every index is an address of at most 0x100FE, or an address of at most 0xFFFF plus an
//! offset from the page map or for the driver, which `Memory` keeps in range; or a stack pointer plus a few bytes.

mod code_memory;
mod ports;

use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::offset_of;

use beeblift_6502::{Core, Devices, PLACES, PORTS, Place};
pub use code_memory::Code;
use code_memory::CodeMemory;
use cranelift_codegen::isa::OwnedTargetIsa;
pub use ports::PortHandler;

use crate::emit::CORE_BIAS;
use crate::{JitError, Options};

/// Why compiled code returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The countdown is nearly over, or the bank has changed.
    Resume,
    /// No region starts at the program counter.
    Miss,
    /// The next instruction needs the interpreter.
    Interpret,
}

impl Exit {
    /// The value that compiled code returns.
    pub fn code(self, pc: u16) -> i64 {
        (self as i64) << 16 | i64::from(pc)
    }
}

/// What compiled code and port handlers share with Rust, apart from the `Core`.
#[derive(Default)]
#[repr(C)]
struct Shared {
    /// The address of the devices, while compiled code runs.
    devices: Cell<usize>,
    io_calls: Cell<u64>,
    skipped_cycles: Cell<u64>,
}

/// The offset of the tally of cycles that compiled code has left out.
pub const SKIPPED_CYCLES: usize = offset_of!(Shared, skipped_cycles);

/// The host addresses that are built into compiled code.
#[derive(Clone)]
pub struct Links {
    /// The start of code memory, where the miss stub is.
    pub code: i64,
    /// `[u32; PLACES]`: for each place, the offset in code memory of the region that starts there, or 0.
    pub entries: i64,
    pub shared: i64,
    /// A [`PortHandler`] for each port.
    pub readers: [i64; PORTS],
    pub writers: [i64; PORTS],
    pub skip_waiting: bool,
}

/// A compiled region. It is valid until the next [`Host::flush`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    offset: u32,
}

/// Compiled code for one kind of [`Devices`].
pub struct Host<D> {
    memory: CodeMemory,
    /// These two are vectors because a `Box` would claim to be the only way to its contents.
    entries: Vec<u32>,
    shared: Vec<Shared>,
    /// The miss stub and the trampoline, which every flush puts back.
    stubs: Vec<Code>,
    trampoline: usize,
    devices: PhantomData<fn(&mut D)>,
}

impl<D: Devices> Host<D> {
    pub fn new(isa: OwnedTargetIsa, options: Options) -> Result<(Self, Links), JitError> {
        let memory = CodeMemory::new(isa, options.code_cap)?;
        let (entries, shared) = (vec![0; PLACES], vec![Shared::default()]);
        let address = |handler: PortHandler| handler as usize as i64;
        let links = Links {
            code: memory.start() as i64,
            entries: entries.as_ptr().expose_provenance() as i64,
            shared: shared.as_ptr().expose_provenance() as i64,
            readers: ports::readers::<D>().map(address),
            writers: ports::writers::<D>().map(address),
            skip_waiting: options.skip_waiting,
        };
        Ok((Self { memory, entries, shared, stubs: Vec::new(), trampoline: 0, devices: PhantomData }, links))
    }

    /// Takes the two stubs. No region can be added before this.
    pub fn set_stubs(&mut self, miss: Code, trampoline: Code) -> Result<(), JitError> {
        self.stubs = vec![miss, trampoline];
        self.flush()
    }

    /// Frees all regions. The caller has unlinked them.
    pub fn flush(&mut self) -> Result<(), JitError> {
        self.memory.clear();
        let offsets = self.memory.add(&self.stubs)?;
        self.trampoline = self.memory.start() + offsets[1] as usize;
        Ok(())
    }

    pub fn has_room(&self, regions: &[Code]) -> bool {
        self.memory.has_room(regions)
    }

    pub fn add(&mut self, regions: &[Code]) -> Result<Vec<Entry>, JitError> {
        Ok(self.memory.add(regions)?.into_iter().map(|offset| Entry { offset }).collect())
    }

    /// Makes jumps to this place go to a region, or return to Rust.
    pub fn link(&mut self, place: Place, entry: Option<Entry>) {
        self.entries[place] = entry.map_or(0, |entry| entry.offset);
    }

    #[inline(always)]
    pub fn linked(&self, place: Place) -> Option<Entry> {
        Some(Entry { offset: self.entries[place] }).filter(|entry| entry.offset != 0)
    }

    pub fn io_calls(&self) -> u64 {
        self.shared[0].io_calls.get()
    }

    pub fn skipped_cycles(&self) -> u64 {
        self.shared[0].skipped_cycles.get()
    }

    /// Runs compiled code until it returns, with the registers back in `core`.
    #[inline(always)]
    pub fn enter(&mut self, entry: Entry, core: &mut Core, devices: &mut D) -> Exit {
        self.shared[0].devices.set(std::ptr::from_mut(devices).expose_provenance());
        let biased = std::ptr::from_mut(core).expose_provenance() + CORE_BIAS as usize;
        // SAFETY: an `Entry` exists only once the stubs are in place, and `stubs::trampoline` has this signature.
        let trampoline: unsafe extern "C" fn(usize, usize) -> u64 = unsafe { std::mem::transmute(self.trampoline) };
        // SAFETY: the cache drops its entries before a flush, so this is the start of a region in executable memory.
        // What a region may touch is set out at the top of this file, and all of it is borrowed for the call.
        let code = unsafe { trampoline(biased, self.memory.start() + entry.offset as usize) };
        core.cpu.pc = code as u16;
        match code >> 16 {
            0 => Exit::Resume,
            1 => Exit::Miss,
            _ => Exit::Interpret,
        }
    }
}
