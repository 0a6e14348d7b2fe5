//! Executable memory of a fixed size, with the context before it. No page is ever writable and executable at once.

use std::fs::File;
use std::io::Write as _;

use region::{Allocation, Protection};

use super::context::Context;
use crate::JitError;

/// Functions start on a multiple of this, which suits hosts that fetch code in blocks.
const ALIGNMENT: usize = 32;
/// Enough for the stubs and the largest region, and small enough for 32-bit offsets.
const CAP_LIMITS: (usize, usize) = (64 << 10, 1 << 30);

/// A function's machine code, which runs at any address.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    /// With the address, its name in `perf`.
    pub kind: &'static str,
    pub pc: u16,
    pub bytes: &'a [u8],
}

pub struct CodeMemory {
    _reserved: Allocation,
    /// The address of the first function, and the room from there on.
    start: usize,
    cap: usize,
    used: usize,
    /// Whether to try `own_memory`.
    writes_directly: bool,
    perf_map: Option<File>,
}

// SAFETY: the raw pointer in the allocation leads to memory that this value alone owns, and nothing about that memory
// is tied to a thread.
unsafe impl Send for CodeMemory {}

fn refused(error: impl ToString) -> JitError {
    JitError::Memory(error.to_string())
}

impl CodeMemory {
    pub fn new(cap: usize) -> Result<Self, JitError> {
        let cap = cap.clamp(CAP_LIMITS.0, CAP_LIMITS.1);
        let before = size_of::<Context>().next_multiple_of(region::page::size());
        let mut reserved = region::alloc(before + cap, Protection::READ_WRITE).map_err(refused)?;
        let start = reserved.as_mut_ptr::<u8>().expose_provenance() + before;
        // SAFETY: the pages are ours, and nothing uses them yet. This finds out early whether the host allows code.
        unsafe { region::protect(start as *const u8, cap, Protection::READ_EXECUTE) }.map_err(refused)?;
        Ok(Self { _reserved: reserved, start, cap, used: 0, writes_directly: true, perf_map: open_perf_map() })
    }

    #[inline(always)]
    pub fn start(&self) -> usize {
        self.start
    }

    #[inline(always)]
    pub fn context(&self) -> &Context {
        // SAFETY: it lies in our allocation, aligned, in pages that started as zeros and stay writable. Compiled code
        // changes it only under `Host::enter`, which borrows all this mutably.
        unsafe { &*((self.start - size_of::<Context>()) as *const Context) }
    }

    #[inline(always)]
    pub fn context_mut(&mut self) -> &mut Context {
        // SAFETY: as above, and `self` is borrowed mutably.
        unsafe { &mut *((self.start - size_of::<Context>()) as *mut Context) }
    }

    /// Forgets all code from this offset on.
    pub fn truncate(&mut self, offset: usize) {
        // A host that is itself emulated hears of replaced code only by a change of protection.
        self.writes_directly &= self.used <= offset;
        self.used = self.used.min(offset);
    }

    pub fn used(&self) -> usize {
        self.used
    }

    pub fn has_room(&self, batch: &[Code<'_>]) -> bool {
        self.used + batch.iter().map(|code| code.bytes.len() + ALIGNMENT).sum::<usize>() <= self.cap
    }

    /// Packs functions end to end and makes them executable. Returns their offsets.
    pub fn add(&mut self, batch: &[Code<'_>]) -> Result<Vec<u32>, JitError> {
        let first = self.used.next_multiple_of(ALIGNMENT);
        let mut offsets = Vec::with_capacity(batch.len());
        let mut bytes = Vec::with_capacity(batch.iter().map(|code| code.bytes.len() + ALIGNMENT).sum());
        for code in batch {
            bytes.resize(bytes.len().next_multiple_of(ALIGNMENT), 0);
            offsets.push((first + bytes.len()) as u32);
            bytes.extend_from_slice(code.bytes);
        }
        if bytes.is_empty() {
            return Ok(offsets);
        }
        self.write(first, &bytes)?;
        self.used = first + bytes.len();
        if let Some(map) = &mut self.perf_map {
            for (Code { kind, pc, bytes }, &offset) in batch.iter().zip(&offsets) {
                let line = format!("{:x} {:x} {kind}:{pc:04X}\n", self.start + offset as usize, bytes.len());
                let _ = map.write_all(line.as_bytes());
            }
        }
        Ok(offsets)
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> Result<(), JitError> {
        if offset + bytes.len() > self.cap {
            return Err(refused("code memory is full"));
        }
        let address = self.start + offset;
        #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
        if self.writes_directly {
            // SAFETY: the range is inside our allocation, beyond all code that is in use.
            self.writes_directly = unsafe { super::own_memory::write(address, bytes) }.is_ok();
            if self.writes_directly {
                return Ok(());
            }
        }
        let pages = address as *mut u8;
        // SAFETY: the range is inside our allocation. No compiled code is running: it runs only under `Host::enter`,
        // which borrows all this.
        unsafe {
            region::protect(pages, bytes.len(), Protection::READ_WRITE).map_err(refused)?;
            pages.copy_from(bytes.as_ptr(), bytes.len());
            clean_data_cache(address..address + bytes.len());
            icache::clear_cache(pages.cast(), bytes.len()).map_err(refused)?;
            region::protect(pages, bytes.len(), Protection::READ_EXECUTE).map_err(refused)?;
        }
        icache::pipeline_flush_mt().map_err(refused)
    }
}

/// `perf` sets this variable, and reads the names of generated functions from this file.
fn open_perf_map() -> Option<File> {
    std::env::var_os("PERF_BUILDID_DIR")?;
    File::options().create(true).append(true).open(format!("/tmp/perf-{}.map", std::process::id())).ok()
}

/// Writes new code out as far as instruction fetches look. Linux does so only when a page first becomes executable,
/// and `icache` only invalidates the instruction cache.
///
/// # Safety
///
/// The addresses must be mapped.
#[cfg(all(target_arch = "aarch64", not(windows)))]
unsafe fn clean_data_cache(addresses: std::ops::Range<usize>) {
    /// The architecture's shortest line. Reading the real length traps on some systems.
    const LINE: usize = 16;
    for line in (addresses.start & !(LINE - 1)..addresses.end).step_by(LINE) {
        // SAFETY: cleaning a mapped line changes nothing that a program can see.
        unsafe { std::arch::asm!("dc cvau, {}", in(reg) line, options(nostack, preserves_flags)) };
    }
    // SAFETY: a barrier has no operands.
    unsafe { std::arch::asm!("dsb ish", options(nostack, preserves_flags)) };
}

/// Elsewhere the hardware or `icache` sees to it.
#[cfg(not(all(target_arch = "aarch64", not(windows))))]
unsafe fn clean_data_cache(_: std::ops::Range<usize>) {}
