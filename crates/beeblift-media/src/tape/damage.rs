//! The end of a UEF that a transfer has padded or cut.

use std::fmt;

use super::{is_uef, uef};

/// What follows the last whole chunk of a UEF. It is shown as a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Damage {
    /// Where it starts in the unpacked file.
    offset: usize,
    length: usize,
    is_padding: bool,
}

impl Damage {
    /// `is_cut` is set if the gzip around the file has no end.
    pub(super) fn of(file: &[u8], is_cut: bool) -> Option<Self> {
        let offset = is_uef(file).then(|| uef::end_of_whole_chunks(file))??;
        let rest = &file[offset..];
        let is_padding = !is_cut && rest.iter().all(|byte| b"\0\x1A\xE5\xFF\r\n ".contains(byte));
        (is_cut || rest.iter().any(|&byte| byte != 0)).then_some(Self { offset, length: rest.len(), is_padding })
    }

    pub(super) fn offset(&self) -> usize {
        self.offset
    }

    /// Whether it is only filler, so that nothing is lost if the tape is written back without it.
    pub fn is_padding(&self) -> bool {
        self.is_padding
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { offset, length, .. } = self;
        match (self.is_padding, length) {
            (true, _) => write!(f, "the UEF ends in padding, from byte {offset}, which is ignored"),
            (_, 0) => write!(f, "the UEF is cut off at byte {offset}; the chunks before that are played"),
            _ => write!(
                f,
                "the UEF is cut off or ends in junk: the chunks before byte {offset} are played, and {length} more \
                 bytes are ignored"
            ),
        }
    }
}
