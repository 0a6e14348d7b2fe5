//! Gzip, zlib and bare deflate streams, unpacked within limits on memory and time.
//!
//! Empty blocks cost time but give no output, so blocks are counted too. zlib-rs can stop after each; flate2 cannot.

use flate2::bufread::GzDecoder;
use zlib_rs::{Inflate, InflateFlush, Status};

const GZIP_MAGIC: [u8; 3] = [0x1F, 0x8B, 0x08];
const WINDOW_BITS: u8 = 15;
/// Added to the window's size, asks for a gzip header in place of zlib's.
const GZIP_HEADER: u8 = 16;
const BUFFER_BYTES: usize = 64 << 10;

/// The most deflate blocks in one file, where the header and trailer of a gzip member count as one each.
/// A real block holds tens of kilobytes, but some tools write a gzip member for each chunk of a UEF.
pub const MAX_DEFLATE_BLOCKS: usize = 100_000;

/// Why compressed data could not be unpacked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InflateError {
    /// The stream has no end.
    #[error("the compressed data is cut off")]
    CutOff,
    /// The stream is invalid or fails its checksum.
    #[error("the compressed data is damaged ({0})")]
    Damaged(&'static str),
    /// More comes out than the number of bytes given.
    #[error("it unpacks to more than the limit of {} MiB", .0 >> 20)]
    TooLarge(usize),
    /// The file passes [`MAX_DEFLATE_BLOCKS`].
    #[error("the compressed data has more than the limit of {MAX_DEFLATE_BLOCKS} blocks")]
    TooManyBlocks,
}

pub(crate) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&GZIP_MAGIC)
}

/// The name of the original file, if the first member of a gzip has one.
pub(crate) fn gzip_name(bytes: &[u8]) -> Option<Vec<u8>> {
    GzDecoder::new(bytes).header()?.filename().map(<[u8]>::to_vec)
}

/// Unpacks the streams of one file, which share its limits. No size in a header is believed.
pub(crate) struct Inflater {
    limit: usize,
    bytes_left: usize,
    blocks_left: usize,
    buffer: Vec<u8>,
}

impl Inflater {
    pub fn new(limit: usize) -> Self {
        Self { limit, bytes_left: limit, blocks_left: MAX_DEFLATE_BLOCKS, buffer: vec![0; BUFFER_BYTES] }
    }

    /// Counts unpacked bytes against the limit.
    pub fn spend(&mut self, bytes: usize) -> Result<(), InflateError> {
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or(InflateError::TooLarge(self.limit))?;
        Ok(())
    }

    /// Joins the members. Padding after the last is ignored, as gzip itself does.
    ///
    /// Also says whether the data is cut off, in which case all that comes before the cut is given.
    pub fn gzip(&mut self, mut bytes: &[u8]) -> Result<(Vec<u8>, bool), InflateError> {
        let mut out = Vec::new();
        while is_gzip(bytes) {
            bytes = match self.stream(Inflate::new(true, GZIP_HEADER + WINDOW_BITS), bytes, &mut out) {
                Err(InflateError::CutOff) => return Ok((out, true)),
                rest => rest?,
            };
        }
        Ok((out, false))
    }

    pub fn zlib(&mut self, bytes: &[u8]) -> Result<Vec<u8>, InflateError> {
        let mut out = Vec::new();
        self.stream(Inflate::new(true, WINDOW_BITS), bytes, &mut out).map(|_| out)
    }

    pub fn deflate(&mut self, bytes: &[u8]) -> Result<Vec<u8>, InflateError> {
        let mut out = Vec::new();
        self.stream(Inflate::new(false, WINDOW_BITS), bytes, &mut out).map(|_| out)
    }

    /// Appends one stream to `out`, and returns what follows it.
    fn stream<'a>(
        &mut self,
        mut stream: Inflate,
        bytes: &'a [u8],
        out: &mut Vec<u8>,
    ) -> Result<&'a [u8], InflateError> {
        loop {
            let (read, written) = (stream.total_in() as usize, stream.total_out());
            let status = stream.decompress(&bytes[read..], &mut self.buffer, InflateFlush::Block);
            let status =
                status.map_err(|error| InflateError::Damaged(stream.error_message().unwrap_or(error.as_str())))?;
            let count = (stream.total_out() - written) as usize;
            self.spend(count)?;
            out.extend_from_slice(&self.buffer[..count]);
            if count < BUFFER_BYTES {
                self.blocks_left = self.blocks_left.checked_sub(1).ok_or(InflateError::TooManyBlocks)?;
            }
            match status {
                Status::StreamEnd => return Ok(&bytes[stream.total_in() as usize..]),
                Status::BufError if read == bytes.len() => return Err(InflateError::CutOff),
                Status::Ok | Status::BufError => {}
            }
        }
    }
}
