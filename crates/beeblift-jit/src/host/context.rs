//! What compiled code reaches apart from the `Core`. It lies just before code memory, whose address stays in a
//! register, so no code holds an address of the host and any of it can be used by another process.

use std::mem::offset_of;

use beeblift_6502::{PLACES, PORTS};

/// All of it is valid as zeros.
#[repr(C)]
pub struct Context {
    /// For each place, the offset in code memory of the best code that starts there. At offset 0 is the miss stub.
    pub entries: [u32; PLACES],
    /// The same for baseline code alone.
    pub baseline: [u32; PLACES],
    /// The addresses of the functions in `helpers`.
    pub readers: [usize; PORTS],
    pub writers: [usize; PORTS],
    pub helpers: [usize; Helper::COUNT],
    /// The address of the devices, while compiled code runs.
    pub devices: usize,
    pub has_panicked: usize,
    pub io_calls: u64,
    pub skipped_cycles: u64,
    /// Their addresses. They come last, to be in reach of short displacements.
    pub stubs: [usize; Stub::COUNT],
}

/// A function in Rust that compiled code calls. See `helpers` for what each takes.
#[derive(Clone, Copy)]
pub enum Helper {
    ReadAnyPort,
    WriteAnyPort,
    Transfer,
    Announce,
    Decimal,
}

impl Helper {
    pub const COUNT: usize = 5;

    pub const fn offset(self) -> i32 {
        from_code(offset_of!(Context, helpers) + 8 * self as usize)
    }
}

/// A piece of generated code that all the rest shares. A region reaches the first four with its registers in its
/// arguments and the program counter stored.
#[derive(Clone, Copy)]
pub enum Stub {
    /// Returns [`super::Exit::Miss`].
    #[expect(dead_code, reason = "it is reached as offset 0")]
    Miss,
    /// Carries on in baseline code, which can stop after any instruction, or else returns [`super::Exit::Resume`].
    Resume,
    /// Has baseline code run the next instruction, or else returns [`super::Exit::Interpret`].
    Deoptimise,
    /// Returns that at once.
    Interpret,
    /// What Rust calls.
    Enter,
    /// For baseline code: stores the registers and returns.
    #[cfg_attr(not(baseline), expect(dead_code))]
    Return,
    /// For baseline code: calls a helper.
    #[cfg_attr(not(baseline), expect(dead_code))]
    Call,
}

impl Stub {
    pub const COUNT: usize = 7;

    pub const fn offset(self) -> i32 {
        from_code(offset_of!(Context, stubs) + 8 * self as usize)
    }
}

const fn from_code(offset: usize) -> i32 {
    offset as i32 - size_of::<Context>() as i32
}

/// Offsets from the start of code memory.
pub const ENTRIES: i32 = from_code(offset_of!(Context, entries));
#[cfg(baseline)]
pub const BASELINE: i32 = from_code(offset_of!(Context, baseline));
pub const DEVICES: i32 = from_code(offset_of!(Context, devices));
pub const SKIPPED_CYCLES: i32 = from_code(offset_of!(Context, skipped_cycles));

/// The offset of the handler for a port, which is below [`PORTS`].
pub fn port_handler(port: u8, write: bool) -> i32 {
    let table = if write { offset_of!(Context, writers) } else { offset_of!(Context, readers) };
    from_code(table + 8 * (usize::from(port) % PORTS))
}
