//! Finds the discs, tapes and listings in a file that may be a zip or a gzip, or one inside another.
//!
//! Nothing here touches the file system, and a member's name is never used as a path.

mod names;
#[cfg(test)]
mod tests;
mod zip_file;

use crate::inflate::{self, InflateError, Inflater};
use crate::sniff::is_web_page;
use crate::{Kind, basic, tape};

/// The largest file that is looked at, archive or not.
pub const MAX_FILE_BYTES: usize = 32 << 20;
/// The most that is unpacked from one file, archives inside it included.
pub const MAX_UNPACKED_BYTES: usize = 64 << 20;
/// The most entries in all the zips of one file, media or not.
pub const MAX_MEMBERS: usize = 4096;
/// The most layers of zip and gzip around a member. A gzipped UEF in a zip has two.
pub const MAX_DEPTH: usize = 4;
/// How many names an error lists.
const NAMES_SHOWN: usize = 8;

/// A disc, tape or listing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// The path inside the archive, such as `inner.zip/Disc 1.ssd`, for messages and choosing.
    /// That of a disc or a tape ends in the extension of its format. Control codes are shown as `?`.
    pub name: String,
    /// What the name says that it is, or else the contents.
    pub kind: Kind,
    /// The contents, unpacked. A UEF whose gzip is cut off is left packed, for [`tape::Tape::salvage`].
    pub bytes: Vec<u8>,
}

/// Why no media could be had from a file. The caller adds the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ArchiveError {
    /// Neither the name nor the first bytes are known.
    #[error(
        "not a disc (.ssd, .dsd, .img, .adf, .adl, .adm, .ads, .hfe), a tape (.uef, .csw), \
         a listing (.bas, .bbc, or any text that is mostly BASIC), or a zip or gzip of those"
    )]
    UnknownKind,
    /// A download gave a page in place of the archive.
    #[error("this is a web page, not a disc, tape or archive")]
    WebPage,
    /// The name promises an archive of the format given, but the contents are something else.
    #[error("not a {0} file, despite its name")]
    NotAnArchive(&'static str),
    /// A zip starts but does not end.
    #[error("the zip is cut off: the list of members at its end is missing")]
    CutOff,
    /// A zip's headers make no sense.
    #[error("the zip is damaged ({0})")]
    Damaged(String),
    /// A member needs a password.
    #[error("it is encrypted: unpack it with its password first")]
    Encrypted,
    /// A member is neither stored nor deflated.
    #[error("it is compressed by {0}, and only stored and deflated members can be read: unpack it first")]
    Method(String),
    /// Compressed data could not be unpacked.
    #[error(transparent)]
    Inflate(InflateError),
    /// The archive holds only the files named.
    #[error("the archive holds no disc, tape or listing: {}", holdings(.0))]
    NoMedia(Vec<String>),
    /// The file passes [`MAX_FILE_BYTES`].
    #[error("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    FileTooLarge,
    /// The contents pass [`MAX_UNPACKED_BYTES`].
    #[error("the archive unpacks to more than the limit of {} MiB", MAX_UNPACKED_BYTES >> 20)]
    UnpackedTooLarge,
    /// The entries pass [`MAX_MEMBERS`].
    #[error("the archive has more than the limit of {MAX_MEMBERS} members")]
    TooManyMembers,
    /// The nesting passes [`MAX_DEPTH`].
    #[error("archives are nested deeper than the limit of {MAX_DEPTH}")]
    TooDeep,
    /// The fault lies in a member of a zip.
    #[error("{name}: {cause}")]
    InMember {
        /// The member's path inside the archive.
        name: String,
        /// What is wrong with it.
        cause: Box<ArchiveError>,
    },
}

impl From<InflateError> for ArchiveError {
    fn from(error: InflateError) -> Self {
        match error {
            InflateError::TooLarge(_) => Self::UnpackedTooLarge,
            other => Self::Inflate(other),
        }
    }
}

impl ArchiveError {
    /// Names the member, unless one inside it is already named.
    fn in_member(self, name: &str) -> Self {
        match self {
            Self::InMember { .. } => self,
            cause => Self::InMember { name: name.into(), cause: cause.into() },
        }
    }
}

fn holdings(names: &[String]) -> String {
    match names.len() {
        0 => "it is empty".into(),
        1..=NAMES_SHOWN => format!("only {}", names.join(", ")),
        count => format!("only {} and {} more", names[..NAMES_SHOWN].join(", "), count - NAMES_SHOWN),
    }
}

/// Whether the bytes are a zip or a gzip whatever their name, so that a member cannot be written back over them.
pub fn is_packed(bytes: &[u8]) -> bool {
    inflate::is_gzip(bytes) || zip_file::is_zip(bytes)
}

/// The media in a file, at least one, in natural order of name. A plain file is its own one member.
///
/// A listing under another name is known by its contents, but in an archive only if there are no other media.
pub fn unpack(name: &str, bytes: Vec<u8>) -> Result<Vec<Member>, ArchiveError> {
    let packed = is_packed(&bytes).then(|| bytes.clone());
    let Search { mut members, mut others, .. } = Search::of(name, bytes, &[], packed.is_none())?;
    if let Some(bytes) = packed.filter(|_| members.is_empty()) {
        // A fault in a file that may not even be a listing is not worth reporting.
        members = Search::of(name, bytes, &[], true).map(|search| search.members).unwrap_or_default();
    }
    if members.is_empty() {
        others.sort_by_cached_key(|name| names::natural_key(name));
        return Err(ArchiveError::NoMedia(others));
    }
    members.sort_by_cached_key(|member| names::natural_key(&member.name));
    Ok(members)
}

/// What an archive holds besides media.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extras {
    /// Each one's name, as [`Member::name`] gives it, and contents, in natural order of name.
    pub files: Vec<(String, Vec<u8>)>,
    /// Whether it holds media too.
    pub has_media: bool,
}

/// The files in an archive that have one of these extensions, and the contents of any gzip that is not of media.
pub fn unpack_extras(name: &str, bytes: Vec<u8>, extensions: &'static [&'static str]) -> Result<Extras, ArchiveError> {
    let Search { mut extras, members, .. } = Search::of(name, bytes, extensions, false)?;
    extras.sort_by_cached_key(|(name, _)| names::natural_key(name));
    Ok(Extras { files: extras, has_media: !members.is_empty() })
}

/// What has been found, and what is left of the limits, which all layers share.
struct Search {
    members: Vec<Member>,
    extensions: &'static [&'static str],
    /// Whether files with unknown names are examined for BASIC.
    sniffs: bool,
    extras: Vec<(String, Vec<u8>)>,
    others: Vec<String>,
    inflater: Inflater,
    entries_left: usize,
}

impl Search {
    fn of(name: &str, bytes: Vec<u8>, extensions: &'static [&'static str], sniffs: bool) -> Result<Self, ArchiveError> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(ArchiveError::FileTooLarge);
        }
        let mut search = Self {
            members: Vec::new(),
            extensions,
            sniffs,
            extras: Vec::new(),
            others: Vec::new(),
            inflater: Inflater::new(MAX_UNPACKED_BYTES),
            entries_left: MAX_MEMBERS,
        };
        search.visit(names::harmless(name), bytes, 0)?;
        Ok(search)
    }

    fn is_extra(&self, name: &str) -> bool {
        self.extensions.iter().any(|extension| names::has_extension(name, extension))
    }

    /// Looks at a file that lies inside `depth` layers.
    fn visit(&mut self, name: String, bytes: Vec<u8>, depth: usize) -> Result<(), ArchiveError> {
        // A self-extracting zip starts with a program, so the name counts too.
        let is_zip = zip_file::is_zip(&bytes) || names::has_extension(&name, "zip");
        if (is_zip || inflate::is_gzip(&bytes)) && depth == MAX_DEPTH {
            return Err(ArchiveError::TooDeep);
        }
        if inflate::is_gzip(&bytes) {
            let (inner, is_cut) = self.inflater.gzip(&bytes)?;
            let outer = if depth == 0 { names::split(&name).1 } else { &name };
            let name = names::inside_gzip(outer, inflate::gzip_name(&bytes).as_deref());
            if is_cut {
                if Kind::of(&name) != Some(Kind::Tape) || !tape::is_uef(&inner) {
                    return Err(InflateError::CutOff.into());
                }
                self.members.push(Member { name, kind: Kind::Tape, bytes });
                return Ok(());
            }
            drop(bytes);
            self.visit(name, inner, depth + 1)
        } else if is_zip {
            let folder = if depth == 0 { String::new() } else { name + "/" };
            self.visit_zip(&folder, &bytes, depth + 1)
        } else if let Some(kind) = Kind::of(&name) {
            self.members.push(Member { name, kind, bytes });
            Ok(())
        } else if let Some(stem) = names::without_gz(&name).filter(|stem| Kind::of(stem).is_some()) {
            // Browsers unpack a gzip as they download it, and keep its name. The format's reader checks the rest.
            self.visit(stem.into(), bytes, depth)
        } else if self.sniffs && basic::is_program(&bytes) {
            self.members.push(Member { name, kind: Kind::Listing, bytes });
            Ok(())
        } else if depth > 0 {
            self.others.push(name.clone());
            self.extras.push((name, bytes));
            Ok(())
        } else if is_web_page(&bytes) {
            Err(ArchiveError::WebPage)
        } else if names::has_extension(&name, "gz") {
            Err(ArchiveError::NotAnArchive("gzip"))
        } else {
            Err(ArchiveError::UnknownKind)
        }
    }
}
