//! Cassette tapes, as a signal, and the UEF and CSW files that hold them.
//!
//! A tape is not bytes, since the settings of the 6850 that listens decide the framing.

mod blocks;
mod csw;
mod damage;
mod pulses;
mod signal;
#[cfg(test)]
mod tests;
mod transcribe;
mod uef;
mod uef_writer;

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use blocks::{Block, FileHeader};
pub use damage::Damage;
pub use signal::{Baud, Framing, Parity, Run, Tone};
use signal::{HIGH_TICKS, Signal, TICKS_PER_CYCLE, TICKS_PER_SECOND};
use uef_writer::Piece;

use crate::inflate::{self, InflateError, Inflater};

/// The clock in which runs are timed.
pub const CYCLES_PER_SECOND: u32 = 2_000_000;
/// The largest tape image, packed or unpacked.
pub const MAX_IMAGE_BYTES: usize = 32 << 20;
/// The most that the data chunks of a UEF may hold. A cassette of 90 minutes has room for 650 KB.
pub const MAX_DATA_BYTES: usize = 2 << 20;
/// The most pulses in a CSW. A game has under two million, and 45 minutes of carrier has thirteen.
pub const MAX_PULSES: usize = 16_000_000;
/// The most changes of tone on a tape. A game has a few hundred thousand.
pub const MAX_RUNS: usize = 4_000_000;
/// The longest playing time.
pub const MAX_HOURS: u64 = 12;

/// Why a file is not a tape.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TapeError {
    /// The file does not start as the format in its name does, nor as the other.
    #[error("not a tape image: it does not start with a {0} header")]
    UnknownFormat(&'static str),
    /// A download gave a page in place of the image.
    #[error("this is a web page, not a tape image")]
    WebPage,
    /// The file ends in the middle of the part named.
    #[error("the tape image is cut off in {0}")]
    CutOff(&'static str),
    /// A UEF chunk is longer than the rest of the file.
    #[error("chunk &{id:04X} at byte {offset} claims {length} bytes but {left} are left: it is cut off or damaged")]
    ChunkLength {
        /// The kind of chunk.
        id: u16,
        /// Where it starts in the unpacked file.
        offset: usize,
        /// The length that it states.
        length: u32,
        /// The bytes after its header.
        left: usize,
    },
    /// A UEF chunk makes no sense.
    #[error("chunk &{id:04X} at byte {offset} {fault}")]
    BadChunk {
        /// The kind of chunk.
        id: u16,
        /// Where it starts in the unpacked file.
        offset: usize,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// The UEF holds a disc, a ROM or a snapshot.
    #[error("this UEF holds no tape, but a disc, a ROM or a saved state")]
    NotATape,
    /// A field of the header, named, has a value that cannot be used.
    #[error("the tape image has an unsupported {0}: {1}")]
    Unsupported(&'static str, u32),
    /// Gzip or Z-RLE data could not be unpacked.
    #[error(transparent)]
    Inflate(#[from] InflateError),
    /// The file passes [`MAX_IMAGE_BYTES`].
    #[error("the tape image is larger than the limit of {} MiB", MAX_IMAGE_BYTES >> 20)]
    TooLarge,
    /// The file passes [`MAX_DATA_BYTES`].
    #[error("the tape holds more than the limit of {} MiB of data", MAX_DATA_BYTES >> 20)]
    TooMuchData,
    /// The file passes [`MAX_PULSES`].
    #[error("the tape has more than the limit of {MAX_PULSES} pulses")]
    TooManyPulses,
    /// The tape passes [`MAX_RUNS`].
    #[error("the tape has more than the limit of {MAX_RUNS} changes of tone")]
    TooManyRuns,
    /// The tape passes [`MAX_HOURS`].
    #[error("the tape plays for longer than the limit of {MAX_HOURS} hours")]
    TooLong,
}

/// A cassette. Clones share everything until one of them is recorded on.
///
/// Recording adds to the end, and gives the same tape however a carrier or a gap is cut into calls.
/// A tape that has reached [`MAX_RUNS`] or [`MAX_HOURS`] has run out: recording returns false and changes nothing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tape {
    signal: Arc<Signal>,
    /// The unpacked UEF that the tape came from. One from a CSW has none until it is recorded on.
    original: Option<Arc<Vec<u8>>>,
    recorded: Arc<Vec<Piece>>,
    revision: u64,
    #[serde(skip)]
    identity: crate::Identity,
}

/// The file without any gzip, and whether that is cut off.
fn unpack(bytes: &[u8]) -> Result<(Cow<'_, [u8]>, bool), TapeError> {
    if bytes.len() > MAX_IMAGE_BYTES {
        return Err(TapeError::TooLarge);
    }
    if !inflate::is_gzip(bytes) {
        return Ok((Cow::Borrowed(bytes), false));
    }
    let (file, is_cut) = Inflater::new(MAX_IMAGE_BYTES).gzip(bytes)?;
    Ok((Cow::Owned(file), is_cut))
}

pub(crate) fn is_uef(bytes: &[u8]) -> bool {
    bytes.starts_with(uef::MAGIC)
}

impl Tape {
    /// Reads a UEF or CSW file, gzipped or not. Its header decides which; `name` only words the error.
    pub fn from_image(name: &str, bytes: &[u8]) -> Result<Self, TapeError> {
        match unpack(bytes)? {
            (_, true) => Err(InflateError::CutOff.into()),
            (bytes, false) => Self::from_unpacked(name, bytes),
        }
    }

    /// As [`Self::from_image`], but a UEF that is cut off or ends in junk gives its whole chunks, if they hold a signal.
    pub fn salvage(name: &str, bytes: &[u8]) -> Result<(Self, Option<Damage>), TapeError> {
        let (file, is_cut) = unpack(bytes)?;
        let damage = Damage::of(&file, is_cut);
        if let Some(damage) = damage
            && let Ok(tape) = Self::from_unpacked(name, Cow::Borrowed(&file[..damage.offset()]))
            && !tape.runs().is_empty()
        {
            return Ok((tape, Some(damage)));
        }
        if is_cut { Err(InflateError::CutOff.into()) } else { Ok((Self::from_unpacked(name, file)?, None)) }
    }

    fn from_unpacked(name: &str, bytes: Cow<[u8]>) -> Result<Self, TapeError> {
        if is_uef(&bytes) {
            Ok(Self::new(uef::read(&bytes)?, Some(bytes.into_owned())))
        } else if bytes.starts_with(csw::MAGIC) {
            Ok(Self::new(csw::read(&bytes)?, None))
        } else if crate::sniff::is_web_page(&bytes) {
            Err(TapeError::WebPage)
        } else if uef::MAGIC.starts_with(&bytes) || csw::MAGIC.starts_with(&bytes) {
            Err(TapeError::CutOff("its header"))
        } else {
            Err(TapeError::UnknownFormat(if name.to_ascii_lowercase().ends_with(".csw") { "CSW" } else { "UEF" }))
        }
    }

    /// A tape with nothing on it.
    pub fn blank() -> Self {
        Self::new(Signal::default(), None)
    }

    fn new(signal: Signal, original: Option<Vec<u8>>) -> Self {
        Self {
            signal: Arc::new(signal),
            original: original.map(Arc::new),
            recorded: Arc::default(),
            revision: 0,
            identity: crate::Identity::default(),
        }
    }

    /// An uncompressed UEF file: every chunk that the tape came with, then what has been recorded since.
    /// A CSW keeps each of its half waves, at the standard speed.
    pub fn to_uef(&self) -> Vec<u8> {
        match &self.original {
            Some(original) => uef_writer::append(original, &self.recorded),
            None => uef_writer::create(&transcribe::pieces(self.runs())),
        }
    }

    /// The signal from start to end.
    #[inline]
    pub fn runs(&self) -> &[Run] {
        &self.signal.runs
    }

    /// The playing time in cycles of 2 MHz: the sum over all runs.
    pub fn cycles(&self) -> u64 {
        self.signal.cycles()
    }

    /// Whether anything has been recorded since the image was read.
    pub fn is_modified(&self) -> bool {
        self.revision != 0
    }

    /// A number that grows with every recording, to tell whether a saved copy is still current.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The cassette filing system's blocks whose headers are sound, at either speed, in order.
    pub fn blocks(&self) -> Vec<Block> {
        blocks::read(self.runs())
    }

    /// The first file that starts on the tape.
    pub fn first_file(&self) -> Option<FileHeader> {
        self.blocks().into_iter().find(|block| block.number == 0).map(|block| block.file)
    }

    /// Records `waves` whole waves of 2400 Hz. There are 2400 to the second.
    pub fn record_carrier(&mut self, waves: u32) -> bool {
        let half_waves = waves.saturating_mul(2);
        self.record(Piece::Carrier(waves), u64::from(half_waves) * HIGH_TICKS, |signal| {
            signal.push_tone((Tone::High, half_waves), HIGH_TICKS)
        })
    }

    /// Records silence for `cycles` of 2 MHz.
    pub fn record_gap(&mut self, cycles: u64) -> bool {
        let ticks = cycles.saturating_mul(TICKS_PER_CYCLE);
        self.record(Piece::Gap(cycles), ticks, |signal| signal.push(Tone::Silence, 0, ticks))
    }

    /// Records one framed byte. Counts of bits outside their ranges are taken as the nearest inside.
    pub fn record_byte(&mut self, byte: u8, mut framing: Framing) -> bool {
        framing.data_bits = framing.data_bits.clamp(1, 8);
        framing.stop_bits = framing.stop_bits.min(i8::MAX as u8);
        let bits = 1 + framing.data_bits + u8::from(framing.parity != Parity::None) + framing.stop_bits;
        let ticks = u64::from(bits) * TICKS_PER_SECOND / u64::from(framing.baud.bits_per_second());
        self.record(Piece::Bytes(framing, vec![byte]), ticks, |signal| signal.push_byte(byte, framing, HIGH_TICKS))
    }

    fn record(&mut self, piece: Piece, ticks: u64, play: impl FnOnce(&mut Signal) -> Result<(), TapeError>) -> bool {
        /// More than a byte or the longest gap can add.
        const SPARE_RUNS: usize = 64;
        if ticks == 0 {
            return true;
        }
        if !self.signal.has_room(SPARE_RUNS, ticks) {
            return false;
        }
        if self.original.is_none() {
            self.original = Some(Arc::new(self.to_uef()));
        }
        // Counting time and not calls keeps equal recordings equal.
        self.revision += ticks;
        piece.add_to(Arc::make_mut(&mut self.recorded));
        play(Arc::make_mut(&mut self.signal)).is_ok()
    }

    /// What it shares with its clones, and with no other.
    pub fn identity(&self) -> crate::Identity {
        self.identity
    }

    /// Whether a tape that was deserialised is safe to use.
    pub fn is_sound(&self) -> bool {
        self.signal.is_sound()
            && self.revision <= MAX_HOURS * 3600 * TICKS_PER_SECOND
            && self
                .original
                .as_ref()
                .is_none_or(|file| file.starts_with(uef::MAGIC) && file.len() >= uef::MAGIC.len() + 2)
            && !self.recorded.iter().any(|piece| matches!(piece, Piece::Pulses(..)))
    }
}
