//! Limits on what a file can ask for, so that a small one cannot take much time or memory.
//!
//! A file may go past any of them if it is itself long in proportion. The writer pads one that has to be, so there is
//! nothing that a session can hold and not load again.

use beeblift_media::disc::LONGEST_IMAGE;
use beeblift_media::tape::{MAX_IMAGE_BYTES, MAX_RUNS};

use super::StateError;

/// Room for the largest tape, or two of the largest discs. It limits both the CBOR and what is made of it.
const MAX_BYTES: usize = 128 << 20;
/// Past that, what each byte of the file pays for.
const MAX_EXPANSION: usize = 4;
const MAX_DISCS: usize = 1024;
/// A disc has tables of its tracks, which take far more memory than the few bytes that can describe it.
const FILE_BYTES_PER_DISC: usize = 32 << 10;
/// Those of an HFE image are large enough to count as well.
pub const HFE_TABLE_BYTES: usize = 64 << 10;

/// The most elements in a list, by the name of its field.
fn max_length(field: &str) -> usize {
    match field {
        // Typed text, the RS423 port's input, a listing, and what has been recorded on a tape.
        "queue" | "program" | "Bytes" => 4 << 20,
        // Presses and movements.
        "changes" | "held" => 100_000,
        // A disc's image, and a track.
        "bytes" => LONGEST_IMAGE,
        "words" | "marks" => 1 << 18,
        // A tape's image, and its signal.
        "original" => MAX_IMAGE_BYTES,
        "runs" => MAX_RUNS,
        // What has been added to a medium, and a replay's input, have only the limit on memory.
        "recorded" | "inputs" => usize::MAX,
        // Nothing else is larger than a processor's memory.
        _ => 1 << 16,
    }
}

/// What a file has asked for so far.
pub struct Budget {
    file_length: usize,
    needed_length: usize,
    memory: usize,
    discs: usize,
}

impl Budget {
    pub fn new(file_length: usize) -> Self {
        Self { file_length, needed_length: 0, memory: 0, discs: 0 }
    }

    /// The length of the shortest file that may ask for it all.
    pub fn needed_length(&self) -> usize {
        self.needed_length
    }

    /// Pays for a list, before any of it is read.
    pub fn charge_list(&mut self, field: &str, length: usize, element_size: usize) -> Result<(), StateError> {
        let (bytes, limit) = (length.saturating_mul(element_size.max(1)), max_length(field));
        if length > limit {
            self.require(bytes, || format!("it holds a list of {length} entries where the limit is {limit}"))?;
        }
        self.charge(bytes)
    }

    pub fn charge(&mut self, bytes: usize) -> Result<(), StateError> {
        self.memory = self.memory.saturating_add(bytes);
        self.require_room(self.memory, || format!("it would take more than {} MiB of memory", MAX_BYTES >> 20))
    }

    pub fn charge_disc(&mut self) -> Result<(), StateError> {
        self.discs += 1;
        let length = if self.discs > MAX_DISCS { self.discs.saturating_mul(FILE_BYTES_PER_DISC) } else { 0 };
        self.require(length, || format!("it holds more than {MAX_DISCS} discs"))
    }

    /// Pays for all the CBOR up to `offset`.
    pub fn charge_unpacked(&mut self, offset: usize) -> Result<(), StateError> {
        self.require_room(offset, || format!("it unpacks to more than {} MiB", MAX_BYTES >> 20))
    }

    fn require_room(&mut self, bytes: usize, excess: impl FnOnce() -> String) -> Result<(), StateError> {
        self.require(if bytes > MAX_BYTES { bytes.div_ceil(MAX_EXPANSION) } else { 0 }, excess)
    }

    fn require(&mut self, file_length: usize, excess: impl FnOnce() -> String) -> Result<(), StateError> {
        if file_length > self.file_length {
            return Err(StateError::Damaged(format!("the contents are too large: {}", excess())));
        }
        self.needed_length = self.needed_length.max(file_length);
        Ok(())
    }
}
