//! The names of files.

use std::fmt;

use super::DfsError;

/// The longest name, without its directory.
pub const NAME_BYTES: usize = 7;
const ROOT: u8 = b'$';
/// What DFS takes as punctuation in a command.
const RESERVED: &[u8] = b".:\"#*";

/// A directory and a name. They may hold any bytes, since catalogues do.
///
/// DFS ignores bit 7 of each, so it counts for nothing in finding or showing a file. It is kept, as some filing systems
/// store flags there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    /// Seven bits: the eighth is the lock.
    pub(super) directory: u8,
    pub(super) padded: [u8; NAME_BYTES],
}

impl Name {
    /// The file that SHIFT-BREAK starts.
    pub const BOOT: Self = Self { directory: ROOT, padded: *b"!BOOT  " };

    /// Reads `NAME` or `D.NAME`. A leading drive, as in `:0.$.NAME`, is dropped.
    pub fn parse(text: &[u8]) -> Result<Self, DfsError> {
        let (directory, stem) = split(text);
        let mut padded = [b' '; NAME_BYTES];
        match padded.get_mut(..stem.len()) {
            Some(start) if directory.is_ascii() && !text.is_empty() => start.copy_from_slice(stem),
            _ => return Err(DfsError::BadName(printable(&text[..text.len().min(40)]))),
        }
        Ok(Self { directory, padded })
    }

    /// The nearest name to `text` that can be typed: cut to length, with `_` for what DFS does not allow.
    pub fn nearest(text: &str) -> Self {
        let bytes: Vec<u8> = text.chars().map(|character| u8::try_from(character).unwrap_or(b'_')).collect();
        let (directory, stem) = split(&bytes);
        let allowed = |byte| if is_typable(byte) { byte } else { b'_' };
        let mut padded = *b"_      ";
        padded.iter_mut().zip(stem).for_each(|(stored, &byte)| *stored = allowed(byte));
        Self { directory: allowed(directory), padded }
    }

    /// The name as DFS sees it, without bit 7.
    pub fn seven_bit(&self) -> Self {
        Self { directory: self.directory, padded: self.padded.map(|byte| byte & 0x7F) }
    }

    /// The directory, unless it is `$`.
    pub fn directory(&self) -> Option<u8> {
        (self.directory != ROOT).then_some(self.directory)
    }

    /// The name without its directory or padding.
    pub fn stem(&self) -> &[u8] {
        &self.padded[..self.padded.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)]
    }

    /// The directory, a full stop and the name.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&[self.directory, b'.'], self.stem()].concat()
    }

    /// Whether DFS would take the two for the same file. It ignores letter case.
    pub fn is(&self, other: &Self) -> bool {
        self.directory.eq_ignore_ascii_case(&other.directory)
            && self.seven_bit().padded.eq_ignore_ascii_case(&other.seven_bit().padded)
    }

    /// Whether a command can name the file.
    pub fn is_typable(&self) -> bool {
        // DFS finds a name with a full stop inside, so long as it cannot be taken for a directory's.
        let name = self.seven_bit();
        let stem = name.stem();
        is_typable(self.directory) && !stem.is_empty() && stem.iter().all(|&byte| is_typable(byte) || byte == b'.')
    }

    /// Whether the name fits `pattern`, in which `*` is any characters and `#` or `?` is one.
    /// A pattern with no directory looks in all of them.
    pub fn matches(&self, pattern: &[u8]) -> bool {
        let fits_name = |name: &Self| {
            fits(pattern, &name.to_bytes()) || (pattern.get(1) != Some(&b'.') && fits(pattern, name.stem()))
        };
        fits_name(&self.seven_bit()) || fits_name(self)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A teletext code is better known by its own number.
        let padded = self.padded.map(|byte| if matches!(byte, 0xA0..=0xFE) { byte & 0x7F } else { byte });
        f.pad(&printable(&Self { padded, ..*self }.to_bytes()))
    }
}

/// Text that is safe on a terminal: anything but printable ASCII is shown as `\x1B` is.
pub fn printable(bytes: &[u8]) -> String {
    let shown = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\x{byte:02X}"),
    };
    bytes.iter().map(shown).collect()
}

fn split(text: &[u8]) -> (u8, &[u8]) {
    let text = if let [b':', b'0'..=b'3', b'.', rest @ ..] = text { rest } else { text };
    if let [directory, b'.', stem @ ..] = text { (*directory, stem) } else { (ROOT, text) }
}

fn is_typable(byte: u8) -> bool {
    byte.is_ascii_graphic() && !RESERVED.contains(&byte)
}

fn fits(pattern: &[u8], text: &[u8]) -> bool {
    // Bit n is set if the pattern so far can account for exactly n bytes of the text.
    let mut reached = 1u32;
    for wanted in pattern {
        reached = match wanted {
            b'*' => reached | reached.wrapping_neg(),
            _ => (text.iter().enumerate())
                .filter(|(_, byte)| matches!(wanted, b'#' | b'?') || wanted.eq_ignore_ascii_case(byte))
                .fold(0, |next, (index, _)| next | (reached & 1 << index) << 1),
        };
    }
    reached >> text.len() & 1 != 0
}
