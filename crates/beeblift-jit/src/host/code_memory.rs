//! Executable memory of a fixed size. No page is ever writable and executable at once.

use std::io;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_jit::{BranchProtection, JITBuilder, JITMemoryKind, JITMemoryProvider, JITModule};
use cranelift_module::{FuncId, Linkage, Module, ModuleError, ModuleResult};
use region::{Allocation, Protection};

use crate::JitError;

/// Functions start on a multiple of this, which suits hosts that fetch code in blocks.
const ALIGNMENT: usize = 32;
/// Enough for the stubs and the largest region, and small enough for 32-bit offsets.
const CAP_LIMITS: (usize, usize) = (64 << 10, 1 << 30);

/// A function's machine code, which runs at any address.
#[derive(Clone, Debug)]
pub struct Code {
    /// Shown by `perf`.
    pub name: String,
    pub bytes: Vec<u8>,
}

pub struct CodeMemory {
    module: JITModule,
    isa: OwnedTargetIsa,
    reserved: Allocation,
    used: usize,
    functions: usize,
}

// SAFETY: the raw pointers in the allocation and the module lead to memory that this value alone owns, and nothing
// about that memory is tied to a thread.
unsafe impl Send for CodeMemory {}

impl CodeMemory {
    pub fn new(isa: OwnedTargetIsa, cap: usize) -> Result<Self, JitError> {
        let refused = |error: region::Error| JitError::Memory(error.to_string());
        let reserved = region::alloc(cap.clamp(CAP_LIMITS.0, CAP_LIMITS.1), Protection::READ_WRITE).map_err(refused)?;
        // SAFETY: the page is ours, and nothing uses it yet. This finds out early whether the host allows code.
        unsafe { region::protect(reserved.as_ptr::<u8>(), 1, Protection::READ_EXECUTE) }.map_err(refused)?;
        Ok(Self { module: module(&isa, &reserved), isa, reserved, used: 0, functions: 0 })
    }

    #[inline(always)]
    pub fn start(&self) -> usize {
        self.reserved.as_ptr::<u8>().expose_provenance()
    }

    /// Forgets all code. The next function goes at the start.
    pub fn clear(&mut self) {
        (self.module, self.used) = (module(&self.isa, &self.reserved), 0);
    }

    pub fn has_room(&self, batch: &[Code]) -> bool {
        self.used + batch.iter().map(|code| code.bytes.len() + ALIGNMENT).sum::<usize>() <= self.reserved.len()
    }

    /// Makes functions executable, with two system calls for all, and returns their offsets.
    pub fn add(&mut self, batch: &[Code]) -> Result<Vec<u32>, JitError> {
        let refused = |error: ModuleError| JitError::Memory(error.to_string());
        let mut ids: Vec<FuncId> = Vec::new();
        for code in batch {
            self.functions += 1;
            let name = format!("{}#{}", code.name, self.functions);
            // The module only needs a signature to link calls, and there are none.
            let id = self
                .module
                .declare_function(&name, Linkage::Local, &Signature::new(CallConv::Tail))
                .map_err(refused)?;
            self.module.define_function_bytes(id, ALIGNMENT as u64, &code.bytes, &[]).map_err(refused)?;
            ids.push(id);
        }
        self.module.finalize_definitions().map_err(refused)?;
        let offsets: Vec<usize> =
            ids.iter().map(|&id| self.module.get_finalized_function(id).addr() - self.start()).collect();
        self.used =
            offsets.iter().zip(batch).map(|(offset, code)| offset + code.bytes.len()).fold(self.used, usize::max);
        Ok(offsets.into_iter().map(|offset| offset as u32).collect())
    }
}

fn module(isa: &OwnedTargetIsa, reserved: &Allocation) -> JITModule {
    let start = reserved.as_ptr::<u8>().expose_provenance();
    let mut builder = JITBuilder::with_isa(isa.clone(), cranelift_module::default_libcall_names());
    builder.memory_provider(Box::new(Packer { next: start, end: start + reserved.len(), writable: None }));
    JITModule::new(builder)
}

/// Packs functions end to end, by making the last page writable again. Cranelift's own providers start a new page
/// for each batch, which spreads hot code thinly and puts every entry in the same cache sets.
struct Packer {
    next: usize,
    end: usize,
    /// The addresses that have been made writable since the last `finalize`.
    writable: Option<(usize, usize)>,
}

impl JITMemoryProvider for Packer {
    fn allocate(&mut self, size: usize, align: u64, _kind: JITMemoryKind) -> io::Result<*mut u8> {
        let start = self.next.next_multiple_of(align as usize);
        if start + size > self.end {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.next = start + size;
        if self.writable.is_none_or(|(_, end)| end < self.next) {
            // SAFETY: the range is inside our allocation. No compiled code is running: it runs only under
            // `Host::enter`, which borrows all this.
            unsafe { region::protect(start as *const u8, size, Protection::READ_WRITE) }.map_err(io::Error::other)?;
            let first = self.writable.map_or(start, |(first, _)| first);
            self.writable = Some((first, self.next.next_multiple_of(region::page::size())));
        }
        Ok(start as *mut u8)
    }

    /// The `CodeMemory` frees it.
    unsafe fn free_memory(&mut self) {}

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        let Some((first, _)) = self.writable.take() else { return Ok(()) };
        let failed = |error: String| ModuleError::Allocation { err: io::Error::other(error) };
        let start = first as *const u8;
        let size = self.next - first;
        // SAFETY: the range is inside our allocation, and holds whole functions that nothing writes to any more.
        unsafe {
            icache::clear_cache(start.cast(), size).map_err(|error| failed(error.to_string()))?;
            region::protect(start, size, Protection::READ_EXECUTE).map_err(|error| failed(error.to_string()))?;
        }
        icache::pipeline_flush_mt().map_err(|error| failed(error.to_string()))
    }
}
