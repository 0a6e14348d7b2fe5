//! One revolution of one side of a disc, as the clock and data cells that pass the head.
//!
//! Positions count cells from the index. A field may start at any cell, and its bytes follow every [`BYTE`] cells.

use serde::{Deserialize, Serialize};

use super::cells::{Cells, gather, spread};

/// The address marks of the IBM 3740 format.
pub mod mark {
    /// Follows the index hole, where a formatter was asked for it.
    pub const INDEX: u8 = 0xFC;
    /// Starts an ID field: track, head, sector and size.
    pub const ID: u8 = 0xFE;
    /// Starts a data field.
    pub const DATA: u8 = 0xFB;
    /// Starts a data field that is flagged as deleted.
    pub const DELETED_DATA: u8 = 0xF8;
}

/// The cells of a byte: a clock and a data cell for each bit.
pub const BYTE: usize = 16;
/// The bytes between an ID field's mark and its CRC.
pub const ID_BYTES: usize = 4;
/// The bytes of the CRC that ends every field.
pub const CRC_BYTES: usize = 2;
/// A whole ID field, from its mark to its CRC.
pub const ID_FIELD_BYTES: usize = 1 + ID_BYTES + CRC_BYTES;
/// The filler between an FM ID field and the zeros before its data field.
pub const GAP_2_BYTES: usize = 11;
/// The zeros before each FM mark. MFM has twice as many.
pub const SYNC_BYTES: usize = 6;

/// An FM zero: every clock and no data.
const FM_CLOCKS: u16 = 0xAAAA;
const FM_MARK_CLOCKS: u8 = 0xC7;
const FM_INDEX_CLOCKS: u8 = 0xD7;
/// The cells that all FM marks share: the top five data bits and every clock but the one that the index mark adds.
const FM_MARK_MASK: u16 = 0xFDEA;
const FM_MARK_CELLS: u16 = 0xF56A;
/// &A1 with a clock missing, three of which come before an MFM mark and count in its CRC.
const MFM_SYNC_CELLS: u16 = 0x4489;
const MFM_SYNC: [u8; 3] = [0xA1; 3];
/// &C2 with a clock missing, which comes before an MFM index mark.
const MFM_INDEX_SYNC_CELLS: u16 = 0x5224;

/// How bits are recorded. A controller sees nothing on a track of another encoding than its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Encoding {
    /// Single density.
    Fm,
    /// Double density.
    Mfm,
}

impl Encoding {
    /// The bytes that fit in one revolution at 300 rpm.
    pub const fn track_bytes(self) -> usize {
        match self {
            Self::Fm => 3125,
            Self::Mfm => 6250,
        }
    }

    /// The cells that fit in one revolution at 300 rpm.
    pub const fn track_cells(self) -> usize {
        self.track_bytes() * BYTE
    }

    /// The CRC as it stands when a field's mark is about to be counted.
    pub const fn crc_before_mark(self) -> u16 {
        match self {
            Self::Fm => 0xFFFF,
            // The three sync bytes have been counted.
            Self::Mfm => 0xCDB4,
        }
    }

    /// The bytes of filler between an ID field and the zeros before its data field.
    pub const fn gap_2_bytes(self) -> usize {
        match self {
            Self::Fm => GAP_2_BYTES,
            Self::Mfm => 2 * GAP_2_BYTES,
        }
    }

    /// The bytes that [`TrackWriter::start_field`] records.
    pub const fn field_start_bytes(self) -> usize {
        match self {
            Self::Fm => SYNC_BYTES + 1,
            Self::Mfm => 2 * SYNC_BYTES + MFM_SYNC.len() + 1,
        }
    }

    const fn gap_filler(self) -> u8 {
        match self {
            Self::Fm => 0xFF,
            Self::Mfm => 0x4E,
        }
    }

    /// The cells of `byte`. An MFM clock lies only between two zeros, so it depends on the byte before.
    #[inline]
    fn encode(self, previous: u8, byte: u8) -> u16 {
        match self {
            Self::Fm => FM_CLOCKS | spread(byte),
            Self::Mfm => spread(!(byte | byte >> 1 | previous << 7)) << 1 | spread(byte),
        }
    }
}

/// The cells that pass the head from one index pulse to the next.
///
/// A track is a ring: every position wraps round, so a field may run over the index.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Track {
    encoding: Encoding,
    cells: Cells,
    /// Which cells read differently each time, if any do.
    weak: Option<Cells>,
    /// The positions of the address marks, ascending.
    marks: Vec<usize>,
}

impl Track {
    /// A track of filler with no marks.
    pub fn blank(encoding: Encoding) -> Self {
        Self::with_length(encoding, encoding.track_cells())
    }

    /// A blank track of `length` cells, as recorded by a drive that ran fast or slow.
    pub fn with_length(encoding: Encoding, length: usize) -> Self {
        let filler = encoding.encode(encoding.gap_filler(), encoding.gap_filler());
        Self { encoding, cells: Cells::filled(filler, length.max(BYTE)), weak: None, marks: Vec::new() }
    }

    /// Finds the marks in a recording.
    pub(super) fn from_cells(encoding: Encoding, cells: Cells, weak: Cells) -> Self {
        let mut marks = match encoding {
            // Ordinary data, taken one cell out of step, can look like &FF with a mark's clocks.
            Encoding::Fm => (cells.find(FM_MARK_MASK, FM_MARK_CELLS).into_iter())
                .filter(|&mark| gather(cells.get(mark)) != u8::MAX)
                .collect::<Vec<_>>(),
            Encoding::Mfm => (cells.find(u16::MAX, MFM_SYNC_CELLS).into_iter())
                .filter(|first| [1, 2, 3].map(|n| cells.get(first + n * BYTE) == MFM_SYNC_CELLS) == [true, true, false])
                .map(|first| cells.wrap(first + MFM_SYNC.len() * BYTE))
                .collect(),
        };
        marks.sort_unstable();
        Self { encoding, cells, weak: weak.has_flux().then_some(weak), marks }
    }

    /// The cells, and which of them are weak.
    pub(super) fn cells(&self) -> (&Cells, Option<&Cells>) {
        (&self.cells, self.weak.as_ref())
    }

    /// How the track is recorded.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The cells in one revolution.
    pub fn length(&self) -> usize {
        self.cells.length().max(1)
    }

    /// The track as one pass of the head finds it. `seed` decides its weak bits, and so should differ for each pass.
    #[inline]
    pub fn pass(&self, seed: u64) -> Pass<'_> {
        Pass { track: self, seed }
    }

    /// The byte that starts at `position`, on a fixed [`pass`](Self::pass).
    #[inline]
    pub fn byte(&self, position: usize) -> u8 {
        self.pass(0).byte(position)
    }

    /// [`Pass::crc_matches`] on a fixed [`pass`](Self::pass).
    pub fn crc_matches(&self, mark: usize, length: usize) -> bool {
        self.pass(0).crc_matches(mark, length)
    }

    /// The position and value of each mark in the revolution that starts at `from`. Positions count on past the index.
    pub fn marks_from(&self, from: usize) -> impl Iterator<Item = (usize, u8)> {
        let offset = self.cells.wrap(from);
        let (passed, ahead) = self.marks.split_at(self.marks.partition_point(|&mark| mark < offset));
        let index = from - offset;
        let this_turn = ahead.iter().map(move |mark| index + mark);
        let next_turn = passed.iter().map(move |mark| index + self.length() + mark);
        this_turn.chain(next_turn).map(|position| (position, gather(self.cells.get(position))))
    }

    /// Whether `count` bytes of FM zeros come just before `position`.
    pub fn follows_zeros(&self, position: usize, count: usize) -> bool {
        (1..=count).all(|byte| self.cells.get(position + self.before(byte * BYTE)) == FM_CLOCKS)
    }

    /// Whether the cells at `position` lack a clock in a way that sets the framing of a controller's bytes.
    #[inline]
    pub fn is_sync(&self, position: usize) -> bool {
        let cells = self.cells.get(position);
        match self.encoding {
            Encoding::Fm => cells & FM_MARK_MASK == FM_MARK_CELLS && gather(cells) != u8::MAX,
            Encoding::Mfm => cells == MFM_SYNC_CELLS || cells == MFM_INDEX_SYNC_CELLS,
        }
    }

    /// What to add to a position to go back by `cells`.
    fn before(&self, cells: usize) -> usize {
        self.length() - self.cells.wrap(cells)
    }

    /// The position and contents (track, head, sector, size) of each ID field that has a good CRC.
    pub fn ids(&self) -> impl Iterator<Item = (usize, [u8; ID_BYTES])> {
        let ids = self.marks_from(0).filter(|&(id, value)| value == mark::ID && self.crc_matches(id, ID_BYTES));
        ids.map(|(id, _)| (id, self.contents(id)))
    }

    /// The mark and contents of the data field after the ID at `id`, if it has `N` bytes and a good CRC.
    pub fn data_after<const N: usize>(&self, id: usize) -> Option<(u8, [u8; N])> {
        let (data, value) = self.marks_from(id + ID_FIELD_BYTES * BYTE).next()?;
        let intact = (mark::DELETED_DATA..=mark::DATA).contains(&value) && self.crc_matches(data, N);
        intact.then(|| (value, self.contents(data)))
    }

    fn contents<const N: usize>(&self, mark: usize) -> [u8; N] {
        std::array::from_fn(|byte| self.byte(mark + (1 + byte) * BYTE))
    }

    /// Starts recording at `position`.
    pub fn writer(&mut self, position: usize) -> TrackWriter<'_> {
        TrackWriter { track: self, position }
    }

    /// Whether a value from a file is in range.
    pub(super) fn is_sound(&self) -> bool {
        self.cells.is_sound()
            && self.weak.as_ref().is_none_or(Cells::is_sound)
            && self.marks.is_sorted_by(|first, second| first < second)
            && self.marks.last().is_none_or(|&last| last < self.length())
    }
}

/// A track with its weak bits decided. They are decided afresh for each revolution that a position counts.
#[derive(Clone, Copy, Debug)]
pub struct Pass<'a> {
    track: &'a Track,
    seed: u64,
}

impl Pass<'_> {
    /// The data bits of the byte that starts at `position`.
    #[inline]
    pub fn byte(self, position: usize) -> u8 {
        let cells = self.track.cells.get(position);
        // With no flux to follow, a drive turns up its gain until it reads noise.
        let weak = if cells == 0 { u16::MAX } else { self.track.weak.as_ref().map_or(0, |weak| weak.get(position)) };
        gather(if weak == 0 { cells } else { cells & !weak | self.noise(position) & weak })
    }

    /// Whether the FM byte that starts at `position` has all its clocks. Noise is taken to have them.
    #[inline]
    pub fn has_clocks(self, position: usize) -> bool {
        let cells = self.track.cells.get(position);
        let weak = || self.track.weak.as_ref().map_or(0, |weak| weak.get(position));
        cells & FM_CLOCKS == FM_CLOCKS || cells == 0 || weak() != 0
    }

    #[cold]
    fn noise(self, position: usize) -> u16 {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let mix = |value: u64| (value ^ value >> 32).wrapping_mul(GOLDEN_RATIO);
        (mix(mix(mix(!self.seed) ^ position as u64)) >> 48) as u16
    }

    /// Whether the mark at `mark` and the `length` bytes after it are followed by their CRC.
    pub fn crc_matches(self, mark: usize, length: usize) -> bool {
        self.crc(mark, 1 + length + CRC_BYTES) == 0
    }

    fn crc(self, mark: usize, length: usize) -> u16 {
        (0..length).map(|byte| self.byte(mark + byte * BYTE)).fold(self.track.encoding.crc_before_mark(), crc_step)
    }
}

/// Records on a track, replacing what was there.
#[derive(Debug)]
pub struct TrackWriter<'a> {
    track: &'a mut Track,
    position: usize,
}

impl TrackWriter<'_> {
    /// Where the next byte will go.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Records cells, sixteen at a time, and erases the marks that they touch.
    fn cells(&mut self, words: impl IntoIterator<Item = u16>) -> &mut Self {
        let track = &mut *self.track;
        let (start, length) = (track.cells.wrap(self.position), track.length());
        let mut count = 0;
        for word in words {
            track.cells.set(start + count, word);
            if let Some(weak) = &mut track.weak {
                weak.set(start + count, 0);
            }
            count += BYTE;
        }
        if count != 0 {
            let ahead = |mark: usize| (if mark < start { mark + length } else { mark }) - start;
            track.marks.retain(|&mark| ahead(mark) >= count && ahead(mark) + BYTE <= length);
        }
        self.position += count;
        self
    }

    /// Records ordinary bytes.
    pub fn bytes(&mut self, bytes: impl IntoIterator<Item = u8>) -> &mut Self {
        let encoding = self.track.encoding;
        let mut previous = gather(self.track.cells.get(self.position + self.track.before(BYTE)));
        self.cells(bytes.into_iter().map(|byte| encoding.encode(std::mem::replace(&mut previous, byte), byte)))
    }

    /// Records `count` bytes of filler.
    pub fn gap(&mut self, count: usize) -> &mut Self {
        self.bytes(std::iter::repeat_n(self.track.encoding.gap_filler(), count))
    }

    /// Records a mark: in FM with clock bits missing, and in MFM after three bytes that lack one.
    pub fn mark(&mut self, mark: u8) -> &mut Self {
        let clocks = if mark == mark::INDEX { FM_INDEX_CLOCKS } else { FM_MARK_CLOCKS };
        match self.track.encoding {
            Encoding::Fm => self.cells([spread(clocks) << 1 | spread(mark)]),
            Encoding::Mfm => self.cells(MFM_SYNC.map(|_| MFM_SYNC_CELLS)).bytes([mark]),
        };
        self.list_mark()
    }

    /// Records one MFM sync byte: &C2 if it is for the index mark, and otherwise &A1.
    pub fn sync(&mut self, index: bool) -> &mut Self {
        self.cells([if index { MFM_INDEX_SYNC_CELLS } else { MFM_SYNC_CELLS }])
    }

    /// Records an ordinary byte, which is a mark if it follows three of [`sync`](Self::sync)'s &A1.
    pub fn byte_or_mark(&mut self, byte: u8) -> &mut Self {
        let is_sync = |back| self.track.cells.get(self.position + self.track.before(back * BYTE)) == MFM_SYNC_CELLS;
        let is_mark = self.track.encoding == Encoding::Mfm && (1..=MFM_SYNC.len()).all(is_sync);
        self.bytes([byte]);
        if is_mark { self.list_mark() } else { self }
    }

    /// Lists the byte just recorded as a mark.
    fn list_mark(&mut self) -> &mut Self {
        let position = self.track.cells.wrap(self.position - BYTE);
        let marks = &mut self.track.marks;
        marks.insert(marks.partition_point(|&other| other < position), position);
        self
    }

    /// Records the zeros and the mark that start a field.
    pub fn start_field(&mut self, mark: u8) -> &mut Self {
        let zeros = if self.track.encoding == Encoding::Fm { SYNC_BYTES } else { 2 * SYNC_BYTES };
        self.bytes(std::iter::repeat_n(0, zeros)).mark(mark)
    }

    /// Records the CRC of everything from the mark at `mark` on.
    pub fn end_field(&mut self, mark: usize) -> &mut Self {
        let crc = self.track.pass(0).crc(mark, self.position.saturating_sub(mark) / BYTE);
        self.bytes(crc.to_be_bytes())
    }

    /// Records a whole field.
    pub fn field(&mut self, mark: u8, contents: impl IntoIterator<Item = u8>) -> &mut Self {
        let start = self.start_field(mark).position - BYTE;
        self.bytes(contents).end_field(start)
    }
}

/// CRC-16/CCITT, a byte at a time. A field followed by its CRC gives 0.
#[inline]
pub fn crc_step(crc: u16, byte: u8) -> u16 {
    const POLYNOMIAL: u16 = 0x1021;
    static TABLE: [u16; 256] = {
        let mut table = [0; 256];
        let mut byte = 0;
        while byte < 256 {
            let mut crc = (byte as u16) << 8;
            let mut bit = 0;
            while bit < 8 {
                crc = (crc << 1) ^ if crc & 0x8000 != 0 { POLYNOMIAL } else { 0 };
                bit += 1;
            }
            table[byte] = crc;
            byte += 1;
        }
        table
    };
    (crc << 8) ^ TABLE[usize::from((crc >> 8) as u8 ^ byte)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crc_has_the_standard_check_value() {
        assert_eq!(b"123456789".iter().fold(0xFFFF, |crc, &byte| crc_step(crc, byte)), 0x29B1);
        assert_eq!(MFM_SYNC.into_iter().fold(0xFFFF, crc_step), Encoding::Mfm.crc_before_mark());
    }

    #[test]
    fn a_field_may_run_over_the_index() {
        let mut track = Track::blank(Encoding::Fm);
        track.writer(3116 * BYTE).field(mark::ID, [1, 2, 3, 4]);
        assert_eq!(track.marks_from(0).collect::<Vec<_>>(), [(3122 * BYTE, mark::ID)]);
        assert_eq!(track.marks_from(3123 * BYTE).collect::<Vec<_>>(), [((3122 + 3125) * BYTE, mark::ID)]);
        assert_eq!([track.byte(0), track.byte(BYTE)], [3, 4]);
        assert!(track.crc_matches(3122 * BYTE, ID_BYTES));
        track.writer(BYTE).bytes([5]);
        assert!(!track.crc_matches(3122 * BYTE, ID_BYTES));
    }

    #[test]
    fn recording_erases_only_the_marks_beneath_it() {
        let mut track = Track::blank(Encoding::Fm);
        for position in [3124, 0, 1, 2, 3122] {
            track.writer(position * BYTE).mark(mark::DATA);
        }
        track.writer(3123 * BYTE).bytes([mark::DATA; 4]);
        assert_eq!(track.marks_from(0).map(|(position, _)| position / BYTE).collect::<Vec<_>>(), [2, 3122]);
    }
}
