//! Walks the members of a zip.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use flate2::Crc;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::{ArchiveError, Search, names};
use crate::sniff::is_web_page;

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
const DIRECTORY_END: &[u8] = b"PK\x05\x06";
/// A sound zip is read about once, and each header costs a buffer's worth at most.
const READ_PASSES: usize = 3;
const READ_SLACK_PER_ENTRY: usize = 8 << 10;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(LOCAL_HEADER) || bytes.starts_with(DIRECTORY_END)
}

/// How many entries and ends of a directory there could be, whatever the headers claim.
fn count_signatures(bytes: &[u8]) -> (usize, usize) {
    let (mut entries, mut ends, mut window) = (0, 0, 0u32);
    for &byte in bytes {
        window = window << 8 | u32::from(byte);
        if window >> 16 == u32::from(u16::from_be_bytes(*b"PK")) {
            entries += usize::from(window.to_be_bytes() == DIRECTORY_ENTRY);
            ends += usize::from(window.to_be_bytes() == DIRECTORY_END);
        }
    }
    (entries, ends)
}

/// Stops a zip whose headers point at the same bytes again and again.
struct Rationed<'a> {
    file: Cursor<&'a [u8]>,
    left: usize,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let left = self.left.checked_sub(count);
        self.left = left.unwrap_or(0);
        left.map(|_| count).ok_or_else(|| io::Error::other("its parts overlap"))
    }
}

impl Seek for Rationed<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

fn damaged(error: ZipError) -> ArchiveError {
    ArchiveError::Damaged(names::harmless(&error.to_string()))
}

fn method_name(method: CompressionMethod) -> String {
    let names = [
        (CompressionMethod::SHRINK, "Shrink"),
        (CompressionMethod::IMPLODE, "Implode"),
        (CompressionMethod::DEFLATE64, "Deflate64"),
        (CompressionMethod::BZIP2, "bzip2"),
        (CompressionMethod::LZMA, "LZMA"),
        (CompressionMethod::ZSTD, "Zstandard"),
        (CompressionMethod::XZ, "XZ"),
        (CompressionMethod::PPMD, "PPMd"),
    ];
    names.iter().find(|(known, _)| *known == method).map_or("a rare method", |(_, name)| name).into()
}

impl Search {
    /// Visits each wanted member. `folder` goes before their names, and `depth` counts this zip.
    pub(super) fn visit_zip(&mut self, folder: &str, bytes: &[u8], depth: usize) -> Result<(), ArchiveError> {
        // The whole directory is held in memory, so it is measured before it is read.
        let (entries, ends) = count_signatures(bytes);
        if entries > super::MAX_MEMBERS {
            return Err(ArchiveError::TooManyMembers);
        }
        if ends == 0 {
            return Err(match bytes {
                _ if is_web_page(bytes) => ArchiveError::WebPage,
                _ if is_zip(bytes) || LOCAL_HEADER.starts_with(bytes) => ArchiveError::CutOff,
                _ => ArchiveError::NotAnArchive("zip"),
            });
        }
        let left = bytes.len() * READ_PASSES + (entries + 1) * READ_SLACK_PER_ENTRY;
        let mut zip = ZipArchive::new(Rationed { file: Cursor::new(bytes), left }).map_err(damaged)?;
        // With the real end cut off, the end of a zip stored inside would pass for it.
        if zip.offset() != 0 && bytes.starts_with(LOCAL_HEADER) {
            return Err(ArchiveError::CutOff);
        }
        self.entries_left = self.entries_left.checked_sub(zip.len()).ok_or(ArchiveError::TooManyMembers)?;
        for index in 0..zip.len() {
            let entry = zip.by_index_data(index).map_err(damaged)?;
            // Many tools write UTF-8 without the flag that says so. Anything else is code page 437.
            let path = match str::from_utf8(entry.name_raw()) {
                Ok(path) => path.to_owned(),
                Err(_) => entry.name().map_or_else(|_| String::from_utf8_lossy(entry.name_raw()).into(), Into::into),
            };
            if names::is_clutter(&path) {
                continue;
            }
            let name = folder.to_owned() + &names::harmless(&path.replace('\\', "/"));
            if !(names::is_wanted(&name) || self.is_extra(&name) || self.sniffs && names::may_be_listing(&name)) {
                self.others.push(name);
                continue;
            }
            let contents = match entry.compression() {
                _ if entry.encrypted() => Err(ArchiveError::Encrypted),
                CompressionMethod::Stored | CompressionMethod::Deflated => self.extract(&mut zip, index),
                other => Err(ArchiveError::Method(method_name(other))),
            };
            contents
                .and_then(|bytes| self.visit(name.clone(), bytes, depth))
                .map_err(|error| error.in_member(&name))?;
        }
        Ok(())
    }

    fn extract(&mut self, zip: &mut ZipArchive<Rationed>, index: usize) -> Result<Vec<u8>, ArchiveError> {
        let mut member = zip.by_index_raw(index).map_err(damaged)?;
        let mut bytes = Vec::new();
        member.read_to_end(&mut bytes).map_err(|error| damaged(error.into()))?;
        if member.compression() == CompressionMethod::Deflated && !bytes.is_empty() {
            bytes = self.inflater.deflate(&bytes)?;
        } else {
            self.inflater.spend(bytes.len())?;
        }
        let mut crc = Crc::new();
        crc.update(&bytes);
        if crc.sum() != member.crc32() {
            return Err(ArchiveError::Damaged("the member fails its checksum".into()));
        }
        bytes.shrink_to_fit();
        Ok(bytes)
    }
}
