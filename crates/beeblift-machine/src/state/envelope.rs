//! What both files are wrapped in: a line that names the kind, a version, a checksum, and then CBOR in a zlib stream.

use std::fmt;
use std::io::{BufReader, Read, Write};

use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use super::budget::Budgeted;
use super::{StateError, damaged, printable};

pub const VERSION: u16 = 1;
const CHECKSUM_BYTES: usize = 32;
/// Room for the largest tape, or two of the largest discs.
const MOST_UNPACKED_BYTES: u64 = 128 << 20;
const DEEPEST_NESTING: usize = 32;

/// Which of the two files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One moment.
    State,
    /// One moment, and the input that followed.
    Replay,
}

impl Kind {
    /// What a file is, by its first 16 bytes.
    pub fn of(file: &[u8]) -> Option<Self> {
        [Self::State, Self::Replay].into_iter().find(|kind| file.starts_with(kind.magic()))
    }

    fn magic(self) -> &'static [u8] {
        match self {
            Self::State => b"beeblift state\n",
            Self::Replay => b"beeblift replay\n",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::State => "saved state",
            Self::Replay => "replay",
        })
    }
}

pub fn seal(kind: Kind, contents: &impl Serialize) -> Vec<u8> {
    let mut cbor = Vec::new();
    ciborium::into_writer(contents, &mut cbor).expect("the state is plain data, and memory takes any write");
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let packed = encoder.write_all(&cbor).and_then(|()| encoder.finish()).expect("memory takes any write");
    [kind.magic(), &VERSION.to_le_bytes(), &Sha256::digest(&packed), &packed].concat()
}

pub fn open<T: DeserializeOwned>(file: &[u8]) -> Result<T, StateError> {
    let kind = Kind::of(file).ok_or(StateError::NotA(Kind::State))?;
    let cut_off = || damaged("it is cut off in its header");
    let (version, rest) = file[kind.magic().len()..].split_first_chunk().ok_or_else(cut_off)?;
    match u16::from_le_bytes(*version) {
        0 => return Err(damaged("it has no version")),
        VERSION => {}
        newer => return Err(StateError::Newer(newer)),
    }
    let (checksum, packed) = rest.split_first_chunk::<CHECKSUM_BYTES>().ok_or_else(cut_off)?;
    if Sha256::digest(packed)[..] != checksum[..] {
        return Err(damaged("its checksum does not match, so it has been cut off or altered"));
    }
    let mut cbor = BufReader::new(ZlibDecoder::new(packed)).take(MOST_UNPACKED_BYTES);
    match ciborium::de::from_reader_with_recursion_limit(&mut cbor, DEEPEST_NESTING) {
        Ok(Budgeted(contents)) => Ok(contents),
        Err(ciborium::de::Error::Semantic(_, cause)) => Err(damaged(printable(&cause))),
        Err(_) if cbor.limit() == 0 => {
            Err(damaged(format_args!("it unpacks to more than {} MiB", MOST_UNPACKED_BYTES >> 20)))
        }
        Err(_) => Err(damaged("its contents are not well formed")),
    }
}
