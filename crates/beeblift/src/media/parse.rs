//! From the bytes of a file to a disc, a tape or a program, with a word on whatever was unsure.

use anyhow::{Result, bail};
use beeblift_media::basic::{BasicError, Dialect, Listing, Paste};
use beeblift_media::disc::Disc;
use beeblift_media::misnamed_disc;
use beeblift_media::tape::{Tape, TapeError};

use crate::tell;

/// Refuses a file that is named as a disc but is plainly something else.
pub fn check_disc(file_name: &str, bytes: &[u8]) -> Result<()> {
    match misnamed_disc(file_name, bytes) {
        Some(what) => bail!("not the disc image that its name says, but {what}"),
        None => Ok(()),
    }
}

pub fn disc(file_name: &str, bytes: &[u8]) -> Result<Disc> {
    check_disc(file_name, bytes)?;
    Ok(Disc::from_image(file_name, bytes)?)
}

/// `label` is what warnings call the file.
pub fn tape(label: &str, file_name: &str, bytes: &[u8]) -> Result<Tape, TapeError> {
    let (tape, damage) = Tape::salvage(file_name, bytes)?;
    if let Some(damage) = damage {
        tell(format_args!("{label}: {damage}"));
    }
    Ok(tape)
}

/// Whether a tape that was written back would lack part of its file.
pub fn is_partly_read(file_name: &str, bytes: &[u8]) -> bool {
    matches!(Tape::salvage(file_name, bytes), Ok((_, Some(damage))) if !damage.is_padding())
}

/// `label` is what warnings call the file.
pub fn program(label: &str, bytes: &[u8], dialect: Dialect) -> Result<Vec<u8>, BasicError> {
    Listing::read(bytes, dialect).map(|listing| warn_of(label, listing))
}

/// Tells of a listing's warnings, and gives its program.
pub fn warn_of(label: &str, listing: Listing) -> Vec<u8> {
    for warning in &listing.warnings {
        tell(format_args!("{label}: {warning}"));
    }
    listing.program
}

/// Input for the keyboard. A line that is not ASCII is read as it would be if it were pasted.
pub fn keystrokes(bytes: &[u8]) -> String {
    let convert = |line: &[u8]| match str::from_utf8(line) {
        Ok(text) if text.is_ascii() => text.to_owned(),
        Ok(text) => Paste::new(text).text,
        Err(_) => Paste::new(&line.iter().copied().map(char::from).collect::<String>()).text,
    };
    bytes.split_inclusive(|byte| matches!(byte, b'\r' | b'\n')).map(convert).collect()
}
