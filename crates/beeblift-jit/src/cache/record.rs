//! A region as the cache holds it.

use std::sync::atomic::{AtomicBool, Ordering};

use beeblift_6502::Place;
use bytemuck::{Pod, Zeroable};
use twox_hash::XxHash3_64;

use super::files::build_id;
use crate::source::Source;

/// An address in the low 16 bits, and above them a hash of the code there and of its surroundings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Key(u64);

impl Key {
    pub fn new(pc: u16, hash: u64) -> Self {
        Self(hash << 16 | u64::from(pc))
    }

    pub fn pc(self) -> u16 {
        self.0 as u16
    }
}

/// On disk, this is followed by the sources, the code and a checksum of all three that is seeded with the build.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    key: Key,
    environment: u64,
    place: u32,
    sources: u32,
}

pub struct CachedRegion {
    pub key: Key,
    environment: u64,
    place: Place,
    pub sources: Vec<Source>,
    pub code: Vec<u8>,
    /// It has turned out to be poor.
    is_withdrawn: AtomicBool,
}

impl CachedRegion {
    pub fn new(key: Key, environment: u64, place: Place, sources: Vec<Source>, code: Vec<u8>) -> Self {
        Self { key, environment, place, sources, code, is_withdrawn: AtomicBool::new(false) }
    }

    pub fn is_for(&self, environment: u64, place: Place) -> bool {
        (self.environment, self.place) == (environment, place)
    }

    pub fn withdraw(&self) {
        self.is_withdrawn.store(true, Ordering::Relaxed);
    }

    pub fn is_withdrawn(&self) -> bool {
        self.is_withdrawn.load(Ordering::Relaxed)
    }

    /// Its bytes on disk.
    pub fn size(&self) -> usize {
        size_of::<Header>() + size_of_val(&self.sources[..]) + self.code.len() + size_of::<u64>()
    }

    pub fn encode(&self, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        let (place, sources) = (self.place as u32, self.sources.len() as u32);
        bytes.extend(bytemuck::bytes_of(&Header { key: self.key, environment: self.environment, place, sources }));
        bytes.extend(bytemuck::cast_slice(&self.sources));
        bytes.extend(&self.code);
        bytes.extend(checksum(&bytes[start..]));
    }

    /// `None` unless this build wrote exactly these bytes for this key.
    pub fn decode(key: Key, bytes: &[u8]) -> Option<Self> {
        let (body, _) = bytes.split_last_chunk().filter(|&(body, sum)| checksum(body) == *sum)?;
        let (header, rest) = body.split_at_checked(size_of::<Header>())?;
        let header: Header = bytemuck::pod_read_unaligned(header);
        let (sources, code) = rest.split_at_checked(header.sources as usize * size_of::<Source>())?;
        let sources = bytemuck::pod_collect_to_vec(sources);
        (header.key == key).then(|| Self::new(key, header.environment, header.place as Place, sources, code.to_vec()))
    }
}

fn checksum(bytes: &[u8]) -> [u8; 8] {
    XxHash3_64::oneshot_with_seed(build_id().unwrap_or_default(), bytes).to_le_bytes()
}
