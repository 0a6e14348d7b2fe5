//! Files that are not what their names say: what a failed download leaves, or one that was renamed by mistake.

use crate::disc::Layout;

/// How much of a file is examined, once its leading blanks are past.
const SAMPLE: usize = 64;
/// The length of a disc's catalogue.
const CATALOGUE: usize = 512;
const PAGE_STARTS: [&str; 8] = ["<!doctype", "<html", "<head", "<body", "<meta", "<script", "<?xml", "<!--"];
const HFE_SIGNATURES: [&[u8]; 2] = [b"HXCPICFE", b"HXCHFEV3"];
const SIGNATURES: [(&[u8], &str); 16] = [
    (b"\x89PNG\r\n", "a PNG picture"),
    (b"\xFF\xD8\xFF", "a JPEG picture"),
    (b"GIF87a", "a GIF picture"),
    (b"GIF89a", "a GIF picture"),
    (b"II*\0\x08\0\0\0", "a TIFF picture"),
    (b"MM\0*", "a TIFF picture"),
    (b"%PDF-", "a PDF document"),
    (b"\xD0\xCF\x11\xE0\xA1\xB1", "an Office document"),
    (b"Rar!\x1A\x07", "a RAR archive"),
    (b"7z\xBC\xAF\x27\x1C", "a 7-Zip archive"),
    (b"\xFD7zXZ\0", "an xz archive"),
    (b"BZh91AY&SY", "a bzip2 archive"),
    (b"\x7FELF", "a program for the host"),
    (b"MZ\x90\0", "a program for the host"),
    (b"UEF File!\0", "a UEF tape"),
    (b"Compressed Square Wave\x1A", "a CSW tape"),
];

/// What a file that is named as a disc image plainly is instead, such as "a PNG picture".
///
/// An image of sectors has no signature of its own, so any file can be read as one.
pub fn misnamed_disc(name: &str, bytes: &[u8]) -> Option<&'static str> {
    let is_text = || bytes.contains(&b'\n') && bytes.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\t'..=b'\r'));
    if has_usual_catalogue(bytes) || is_web_page(bytes) || is_lfs_pointer(bytes) {
        None
    } else if HFE_SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        (Layout::of(name, bytes.len()) != Some(Layout::Hfe)).then_some("an HFE image, which must be named .hfe")
    } else {
        by_signature(bytes).or_else(|| is_text().then_some("text"))
    }
}

/// A disc's title comes first, and may be anything.
fn has_usual_catalogue(bytes: &[u8]) -> bool {
    let Some(&[slots_end, options, sectors_low]) = bytes.get(0x105..0x108) else { return false };
    // The boot option is all else that the byte holds.
    slots_end.is_multiple_of(8) && matches!(u16::from_be_bytes([options & !0x30, sectors_low]), 400 | 800)
}

pub(crate) fn by_signature(bytes: &[u8]) -> Option<&'static str> {
    let field = |at: usize| bytes.get(at..at + 4).unwrap_or_default();
    match (field(0), field(4), field(8)) {
        (b"RIFF", _, b"WEBP") => Some("a WebP picture"),
        (b"RIFF", _, b"WAVE") => Some("a WAV sound"),
        (_, b"ftyp", _) if bytes[0] == 0 => Some("a picture or a video"),
        ([b'B', b'M', ..], ..) if field(2) == (bytes.len() as u32).to_le_bytes() => Some("a BMP picture"),
        _ => SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|&(_, what)| what),
    }
}

pub(crate) fn is_web_page(bytes: &[u8]) -> bool {
    let start = start_of_text(bytes);
    PAGE_STARTS.iter().any(|tag| start.starts_with(tag.as_bytes()))
}

pub(crate) fn is_lfs_pointer(bytes: &[u8]) -> bool {
    start_of_text(bytes).starts_with(b"version https://git-lfs")
}

/// The first characters in lower case, or none if this is not text.
fn start_of_text(bytes: &[u8]) -> Vec<u8> {
    let (text, width) = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => (rest, 1),
        [0xFF, 0xFE, rest @ ..] | [0xFE, 0xFF, _, rest @ ..] => (rest, 2),
        _ => (bytes, 1),
    };
    let characters = text.iter().step_by(width);
    // A disc's title may look like a tag, but the zeros that follow it in the catalogue are in no text.
    if characters.clone().take(CATALOGUE).any(|&byte| byte == 0) {
        return Vec::new();
    }
    characters.skip_while(|byte| byte.is_ascii_whitespace()).take(SAMPLE).map(u8::to_ascii_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disc_is_not_mistaken_for_what_its_title_says() {
        let mut file = [&b"GIF89a"[..], &[0; 506]].concat();
        assert_eq!(misnamed_disc("a.ssd", &file), Some("a GIF picture"));
        file[0x106..0x108].copy_from_slice(&[0x33, 0x20]);
        assert_eq!(misnamed_disc("a.ssd", &file), None);
        assert_eq!(misnamed_disc("a.ssd", &[0xE5; 512]), None);
        assert_eq!(misnamed_disc("a.ssd", b"Not found\r\n"), Some("text"));
        assert_eq!(["a.hfe", "a.dsd"].map(|name| misnamed_disc(name, b"HXCPICFE").is_some()), [false, true]);
    }
}
