//! Reads the tape chunks of the Unified Emulator Format, version 0.10.

use super::signal::{BASE_HZ, Baud, Framing, HIGH_TICKS, Parity, Signal, TICKS_PER_SECOND, Tone};
use super::{MAX_DATA_BYTES, TapeError};

pub const MAGIC: &[u8] = b"UEF File!\0";
/// The magic, then the minor and major version.
const HEADER_BYTES: usize = MAGIC.len() + 2;

pub const ORIGIN: u16 = 0x0000;
pub const DATA: u16 = 0x0100;
pub const EXPLICIT_BITS: u16 = 0x0102;
pub const FRAMED_DATA: u16 = 0x0104;
pub const CARRIER: u16 = 0x0110;
pub const CARRIER_WITH_DUMMY_BYTE: u16 = 0x0111;
pub const INTEGER_GAP: u16 = 0x0112;
pub const BASE_FREQUENCY: u16 = 0x0113;
pub const SECURITY_CYCLES: u16 = 0x0114;
pub const FLOAT_GAP: u16 = 0x0116;
pub const BAUD_RATE: u16 = 0x0117;
/// Discs, ROMs and snapshots.
const OTHER_MEDIA: std::ops::Range<u16> = 0x0200..0x0500;

const DUMMY_BYTE: u8 = 0xAA;
/// In place of 'W', marks the first or last security cycle as only half a wave.
pub const PULSE: u8 = b'P';
const BASE_HZ_RANGE: std::ops::RangeInclusive<f32> = 100.0..=20_000.0;

struct Chunk<'a> {
    id: u16,
    offset: usize,
    data: &'a [u8],
}

impl Chunk<'_> {
    fn end(&self) -> usize {
        self.offset + size_of::<u16>() + size_of::<u32>() + self.data.len()
    }

    fn fault(&self, fault: &'static str) -> TapeError {
        TapeError::BadChunk { id: self.id, offset: self.offset, fault }
    }

    /// The fixed fields at the start, and what follows them.
    fn fields<const N: usize>(&self) -> Result<([u8; N], &[u8]), TapeError> {
        let (fields, rest) = self.data.split_first_chunk().ok_or_else(|| self.fault("is too short"))?;
        Ok((*fields, rest))
    }

    fn word(&self) -> Result<u16, TapeError> {
        Ok(u16::from_le_bytes(self.fields()?.0))
    }

    fn float(&self) -> Result<f32, TapeError> {
        Ok(f32::from_le_bytes(self.fields()?.0))
    }
}

fn for_each_chunk(file: &[u8], mut visit: impl FnMut(Chunk) -> Result<(), TapeError>) -> Result<(), TapeError> {
    let mut rest = file.get(HEADER_BYTES..).ok_or(TapeError::CutOff("its header"))?;
    while !rest.is_empty() {
        let offset = file.len() - rest.len();
        let Some((&[low, high, a, b, c, d], body)) = rest.split_first_chunk() else {
            // Padding with zeros reads as empty origin chunks, of which the last may be incomplete.
            return if rest.iter().all(|&byte| byte == 0) {
                Ok(())
            } else {
                Err(TapeError::CutOff("a chunk's header"))
            };
        };
        let (id, length) = (u16::from_le_bytes([low, high]), u32::from_le_bytes([a, b, c, d]));
        let Some((data, after)) = body.split_at_checked(length as usize) else {
            return Err(TapeError::ChunkLength { id, offset, length, left: body.len() });
        };
        visit(Chunk { id, offset, data })?;
        rest = after;
    }
    Ok(())
}

/// The offset after the last chunk that is all there. `None` if not even the header is.
pub fn end_of_whole_chunks(file: &[u8]) -> Option<usize> {
    let mut end = HEADER_BYTES;
    // The walk stops at the first that is not.
    let _ = for_each_chunk(file, |chunk| {
        end = chunk.end();
        Ok(())
    });
    (end <= file.len()).then_some(end)
}

/// What earlier chunks have set for later ones.
#[derive(Clone, Copy)]
pub struct Settings {
    pub baud: Baud,
    /// A half wave of the high tone.
    pub high_ticks: u64,
    pub parity_is_swapped: bool,
}

impl Settings {
    const INITIAL: Self = Self { baud: Baud::B1200, high_ticks: HIGH_TICKS, parity_is_swapped: false };

    /// Those in force at the end of a file that [`read`] has accepted, and the offset of that end without padding.
    pub fn at_end(file: &[u8]) -> (Self, usize) {
        let (mut settings, mut end) = (Self::INITIAL, HEADER_BYTES.min(file.len()));
        // The visit can only fail on a file that was refused.
        let _ = for_each_chunk(file, |chunk| {
            end = chunk.end();
            settings.update(&chunk)
        });
        (settings, end)
    }

    fn update(&mut self, chunk: &Chunk) -> Result<(), TapeError> {
        match chunk.id {
            ORIGIN => {
                if let Some(version) = makeuef_version(chunk.data) {
                    self.parity_is_swapped = version < (2, 4);
                }
            }
            BASE_FREQUENCY => {
                let hz = chunk.float()?;
                if !BASE_HZ_RANGE.contains(&hz) {
                    return Err(chunk.fault("sets an impossible frequency"));
                }
                self.high_ticks = (HIGH_TICKS as f64 * f64::from(BASE_HZ) / f64::from(hz)).round() as u64;
            }
            BAUD_RATE => {
                self.baud = match chunk.word()? {
                    300 => Baud::B300,
                    1200 => Baud::B1200,
                    _ => return Err(chunk.fault("sets a baud rate other than 300 or 1200")),
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// From an origin such as "MakeUEF V1.9." or "MakeUEF 0.3b".
fn makeuef_version(origin: &[u8]) -> Option<(u32, u32)> {
    let text = origin.strip_prefix(b"MakeUEF")?.trim_ascii_start();
    let text = text.strip_prefix(b"V").or(text.strip_prefix(b"v")).unwrap_or(text);
    let mut numbers = text.split(|byte| !byte.is_ascii_digit()).map(|digits| str::from_utf8(digits).ok()?.parse().ok());
    Some((numbers.next()??, numbers.next().flatten().unwrap_or(0)))
}

/// Plays a whole unpacked file.
pub fn read(file: &[u8]) -> Result<Signal, TapeError> {
    if let Some(&major @ 1..) = file.get(HEADER_BYTES - 1) {
        return Err(TapeError::Unsupported("major UEF version", major.into()));
    }
    let mut player = Player { signal: Signal::default(), settings: Settings::INITIAL };
    let (mut data_bytes, mut other_media) = (0, false);
    for_each_chunk(file, |chunk| {
        other_media |= OTHER_MEDIA.contains(&chunk.id);
        if matches!(chunk.id, DATA | EXPLICIT_BITS | FRAMED_DATA | SECURITY_CYCLES) {
            data_bytes += chunk.data.len();
        }
        if data_bytes > MAX_DATA_BYTES { Err(TapeError::TooMuchData) } else { Ok(()) }
    })?;
    for_each_chunk(file, |chunk| player.play(&chunk))?;
    if other_media && player.signal.runs.is_empty() { Err(TapeError::NotATape) } else { Ok(player.signal) }
}

struct Player {
    signal: Signal,
    settings: Settings,
}

impl Player {
    fn play(&mut self, chunk: &Chunk) -> Result<(), TapeError> {
        let Settings { baud, high_ticks, .. } = self.settings;
        match chunk.id {
            DATA => {
                chunk.data.iter().try_for_each(|&byte| self.signal.push_byte(byte, Framing::standard(baud), high_ticks))
            }
            EXPLICIT_BITS => self.explicit_bits(chunk),
            FRAMED_DATA => self.framed_data(chunk),
            CARRIER => self.carrier(chunk.word()?),
            CARRIER_WITH_DUMMY_BYTE => {
                let ([a, b, c, d], _) = chunk.fields()?;
                self.carrier(u16::from_le_bytes([a, b]))?;
                self.signal.push_byte(DUMMY_BYTE, Framing::standard(baud), high_ticks)?;
                self.carrier(u16::from_le_bytes([c, d]))
            }
            INTEGER_GAP => self.signal.push(Tone::Silence, 0, u64::from(chunk.word()?) * 2 * high_ticks),
            SECURITY_CYCLES => self.security_cycles(chunk),
            FLOAT_GAP => match f64::from(chunk.float()?) {
                seconds @ 0.0.. => self.signal.push(Tone::Silence, 0, (seconds * TICKS_PER_SECOND as f64) as u64),
                _ => Err(chunk.fault("is a gap of impossible length")),
            },
            // A change of phase (&0115) moves no zero crossing relative to another, so it is passed over too.
            _ => self.settings.update(chunk),
        }
    }

    fn tone(&mut self, tone: (Tone, u32)) -> Result<(), TapeError> {
        self.signal.push_tone(tone, self.settings.high_ticks)
    }

    fn carrier(&mut self, waves: u16) -> Result<(), TapeError> {
        self.tone((Tone::High, u32::from(waves) * 2))
    }

    fn explicit_bits(&mut self, chunk: &Chunk) -> Result<(), TapeError> {
        let ([unused], data) = chunk.fields()?;
        // The count of unused bits includes its own eight. Below that, its writer must have left them out.
        let unused = unused.checked_sub(8).unwrap_or(unused);
        let count = (data.len() * 8).checked_sub(unused.into()).ok_or_else(|| chunk.fault("is too short"))?;
        (0..count).try_for_each(|bit| self.tone(self.settings.baud.bit(data[bit / 8] >> (bit % 8) & 1 != 0)))
    }

    fn framed_data(&mut self, chunk: &Chunk) -> Result<(), TapeError> {
        let ([data_bits, parity, stop_bits], data) = chunk.fields()?;
        if !(1..=8).contains(&data_bits) {
            return Err(chunk.fault("has an impossible number of data bits"));
        }
        let parity = match parity {
            b'N' => Parity::None,
            b'E' => Parity::Even,
            b'O' => Parity::Odd,
            _ => return Err(chunk.fault("has a parity other than N, E or O")),
        };
        let parity = if self.settings.parity_is_swapped { parity.swapped() } else { parity };
        // A negative count asks for one more short wave after the stop bits.
        let stop_bits = stop_bits.cast_signed();
        let framing = Framing { baud: self.settings.baud, data_bits, parity, stop_bits: stop_bits.unsigned_abs() };
        data.iter().try_for_each(|&byte| {
            self.signal.push_byte(byte, framing, self.settings.high_ticks)?;
            self.carrier((stop_bits < 0).into())
        })
    }

    fn security_cycles(&mut self, chunk: &Chunk) -> Result<(), TapeError> {
        let ([a, b, c, first, last], data) = chunk.fields()?;
        let count = u32::from_le_bytes([a, b, c, 0]) as usize;
        let data = data.get(..count.div_ceil(8)).ok_or_else(|| chunk.fault("is too short"))?;
        let spare = data.len() * 8 - count;
        (0..count).try_for_each(|cycle| {
            let mut byte = data[cycle / 8];
            // Spare bits belong at the bottom of the last byte, but MakeUEF leaves them at the top.
            if cycle / 8 + 1 == data.len()
                && byte.trailing_zeros() < spare as u32
                && byte.leading_zeros() >= spare as u32
            {
                byte <<= spare;
            }
            let tone = if byte << (cycle % 8) & 0x80 != 0 { Tone::High } else { Tone::Low };
            let is_pulse = (cycle == 0 && first == PULSE) || (cycle + 1 == count && last == PULSE);
            self.tone((tone, if is_pulse { 1 } else { 2 }))
        })
    }
}
