//! What sort of media a file is.

/// The sorts of media that a file can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `.ssd`, `.dsd`, `.img`, `.adf`, `.adl`, `.adm`, `.ads` or `.hfe`.
    Disc,
    /// `.uef` or `.csw`.
    Tape,
    /// `.bas` or `.bbc`.
    Listing,
}

impl Kind {
    /// Goes by the extension, in any letter case.
    pub fn of(name: &str) -> Option<Self> {
        match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "ssd" | "dsd" | "img" | "adf" | "adl" | "adm" | "ads" | "hfe" => Some(Self::Disc),
            "uef" | "csw" => Some(Self::Tape),
            "bas" | "bbc" => Some(Self::Listing),
            _ => None,
        }
    }
}
