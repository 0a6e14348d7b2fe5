//! Writing to our own executable pages through the kernel, as a debugger does.
//!
//! Making a page writable and then executable again interrupts every core that is running one of our threads, twice.
//! With a machine on each core, that takes longer than compiling.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::{Mutex, PoisonError};

/// With the process that opened it: after a fork, the file would still lead to the parent's memory.
static MEMORY: Mutex<Option<(u32, File)>> = Mutex::new(None);

/// Fails where the system forbids it.
///
/// # Safety
///
/// The addresses must be the caller's to write, and nothing may be using them.
pub unsafe fn write(address: usize, bytes: &[u8]) -> io::Result<()> {
    let mut memory = MEMORY.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    let (_, file) = match &mut *memory {
        Some(opened) if opened.0 == process => opened,
        other => other.insert((process, File::options().write(true).open("/proc/self/mem")?)),
    };
    file.write_all_at(bytes, address as u64)
}
