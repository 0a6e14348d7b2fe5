//! What both files are wrapped in: a line that names the kind, a version, a checksum, and then CBOR in a zlib stream.
//! Zeros may follow the stream: see [`super::budget`].

use std::fmt;
use std::io::Write;

use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use super::reader::{self, Needs};
use super::version::{FIRST, Version};
use super::{StateError, damaged};

const CHECKSUM_BYTES: usize = 32;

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

/// The file has the lowest of `versions` that can hold the contents.
pub fn seal<T: Serialize + DeserializeOwned>(kind: Kind, contents: &T, versions: &'static [Version]) -> Vec<u8> {
    let mut cbor = Vec::new();
    ciborium::into_writer(contents, &mut cbor).expect("the state is plain data, and memory takes any write");
    // The reader itself is asked what it will need, so that the two cannot disagree.
    let needs = reader::read::<T>(&mut &cbor[..], usize::MAX, versions).map(|(_, needs)| needs);
    debug_assert!(needs.is_ok(), "{needs:?}");
    let Needs { version, file_length } = needs.unwrap_or(Needs { version: FIRST, file_length: 0 });

    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let mut packed = encoder.write_all(&cbor).and_then(|()| encoder.finish()).expect("memory takes any write");
    packed.resize(packed.len().max(file_length), 0);
    [kind.magic(), &version.to_le_bytes(), &Sha256::digest(&packed), &packed].concat()
}

/// The contents as they were written, and their version.
pub fn open<T: DeserializeOwned>(file: &[u8], versions: &'static [Version]) -> Result<(T, u16), StateError> {
    let kind = Kind::of(file).ok_or(StateError::NotA(Kind::State))?;
    let cut_off = || damaged("it is cut off in its header");
    let (version, rest) = file[kind.magic().len()..].split_first_chunk().ok_or_else(cut_off)?;
    let version = u16::from_le_bytes(*version);
    if usize::from(version.checked_sub(FIRST).ok_or_else(|| damaged("it has no version"))?) > versions.len() {
        return Err(StateError::Newer(version));
    }
    let (checksum, packed) = rest.split_first_chunk::<CHECKSUM_BYTES>().ok_or_else(cut_off)?;
    if Sha256::digest(packed)[..] != checksum[..] {
        return Err(damaged("its checksum does not match, so it has been cut off or altered"));
    }
    let (contents, _) = reader::read(&mut ZlibDecoder::new(packed), packed.len(), versions)?;
    Ok((contents, version))
}
