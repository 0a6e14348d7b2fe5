//! The tricks of protected discs, each read from an HFE file.

use beeblift_media::disc::Encoding;
use beeblift_media::disc::track::{BYTE, GAP_2_BYTES, Track, TrackWriter, crc_step, mark};

use super::*;

const READ: u8 = 0x13;
const READ_DELETED_TOO: u8 = 0x17;
const READ_IDS: u8 = 0x1B;
const WRITE: u8 = 0x0B;
const CURRENT_TRACK: u8 = 0x12;

/// An HFE file whose track 1 is `length` cells long and holds what `record` puts there.
fn hfe(length: usize, record: impl FnOnce(&mut Track)) -> Vec<u8> {
    let mut disc = Disc::from_image("test.ssd", &sectors(0..10)).unwrap();
    let track = disc.track_mut(0, 1, Encoding::Fm).unwrap();
    *track = Track::with_length(Encoding::Fm, length);
    record(track);
    disc.to_hfe()
}

fn host(file: &[u8]) -> Host {
    Host::with(Disc::from_image("test.hfe", file).unwrap())
}

fn with_track(record: impl FnOnce(&mut Track)) -> Host {
    host(&hfe(Encoding::Fm.track_cells(), record))
}

fn put(writer: &mut TrackWriter, id: [u8; 4], data_mark: u8, data: Vec<u8>) {
    writer.field(mark::ID, id).gap(GAP_2_BYTES).field(data_mark, data).gap(10);
}

#[test]
fn odd_ids_sizes_and_deleted_data() {
    let mut host = with_track(|track| {
        let mut writer = track.writer(16 * BYTE);
        put(&mut writer, [0xC8, 9, 0xF0, 3], mark::DELETED_DATA, sectors(0..4));
        put(&mut writer, [0xC8, 9, 0x80, 7], mark::DATA, vec![5; 128]);
    });
    assert_eq!(host.read(READ_IDS, &[1, 0, 2]), (0, vec![0xC8, 9, 0xF0, 3, 0xC8, 9, 0x80, 7]));
    host.set_special(CURRENT_TRACK, 0xC8);
    assert_eq!(host.read(READ_DELETED_TOO, &[0xC8, 0xF0, 0x61]), (0x20, sectors(0..4)));
    assert_eq!(host.read(READ, &[0xC8, 0xF0, 0x61]), (0x20, vec![]));
    assert_eq!(host.read(READ, &[0xC8, 0x80, 0x01]), (0, vec![5; 128]));
}

#[test]
fn an_unformatted_track_has_no_ids() {
    assert_eq!(with_track(|_| {}).read(READ_IDS, &[1, 0, 1]), (0x18, vec![]));
}

#[test]
fn reading_on_into_a_sector_that_is_off_the_grid_keeps_the_first_framing() {
    // The mark is dropped, for it lacks clocks. Two cells late, each byte is shifted by a bit.
    for (slip, expected) in [(0, [1, 0, 1, 1]), (2, [0, 0x80, 0, 0x80])] {
        let mut host = with_track(|track| {
            let mut writer = track.writer(16 * BYTE);
            put(&mut writer, [1, 0, 0, 1], mark::DATA, sector(0));
            let next = writer.position() + slip;
            put(&mut track.writer(next), [1, 0, 1, 1], mark::DATA, sector(1));
        });
        let (result, data) = host.read(READ, &[1, 0, 0x41]);
        assert_eq!((result, &data[..256], &data[256 + 2 + 10 + 6..][..4]), (0x0E, &sector(0)[..], &expected[..]));
        assert_eq!(host.read(READ, &[1, 0, 0x22]), (0, sectors(0..2)));
    }
}

#[test]
fn bytes_that_lack_clocks_count_for_neither_length_nor_crc() {
    let mut host = with_track(|track| {
        let crc = [mark::DATA].into_iter().chain([5; 128]).fold(0xFFFF, crc_step);
        let mut writer = track.writer(16 * BYTE);
        writer.field(mark::ID, [1, 0, 0, 0]).gap(GAP_2_BYTES).start_field(mark::DATA);
        writer.bytes([5; 100]).mark(mark::ID).bytes([5; 28]).bytes(crc.to_be_bytes());
    });
    assert_eq!(host.read(READ, &[1, 0, 1]), (0, vec![5; 128]));
    assert_eq!(host.read(0x1F, &[1, 0, 1]), (0, vec![]));
}

#[test]
fn an_id_is_missed_within_six_bytes_of_the_last() {
    for (gap, second, result) in [(4, 1, 0), (3, 0, 0x18)] {
        let mut host = with_track(|track| {
            let mut writer = track.writer(16 * BYTE);
            let id = writer.field(mark::ID, [1, 0, 0, 1]).gap(gap).bytes([0, 0]).position();
            writer.mark(mark::ID).bytes([1, 0, 1, 1]).end_field(id).gap(GAP_2_BYTES).field(mark::DATA, sector(0));
        });
        assert_eq!(host.read(READ, &[1, 1, 0x21]).0, result);
        assert_eq!(host.read(READ_IDS, &[1, 0, 2]), (0, vec![1, 0, 0, 1, 1, 0, second, 1]));
    }
}

#[test]
fn a_mark_needs_two_zeros_before_it_and_data_needs_a_gap() {
    for (zeros, gap, expected) in [(2, 8, 0), (1, 8, 0x18), (2, 7, 0x08)] {
        let mut host = with_track(|track| {
            let mut writer = track.writer(16 * BYTE);
            let id = writer.bytes(vec![0; zeros]).position();
            writer.mark(mark::ID).bytes([1, 0, 0, 1]).end_field(id).gap(gap).field(mark::DATA, sector(0));
        });
        assert_eq!(host.read(READ, &[1, 0, 0x21]).0, expected, "{zeros} zeros, gap of {gap}");
    }
}

#[test]
fn weak_bits_differ_on_each_read_but_not_on_each_run() {
    let mut file = hfe(50_000, |track| put(&mut track.writer(16 * BYTE), [1, 0, 0, 1], mark::DATA, sector(0)));
    // Takes the flux out of bytes 17 to 24 of the sector, which start the second block of cylinder 1.
    let cylinder = 512 * usize::from(u16::from_le_bytes([file[516], file[517]]));
    file[cylinder + 512..][..32].fill(0);
    let run = || {
        let mut host = host(&file);
        [(); 2].map(|()| host.read(READ, &[1, 0, 0x21]))
    };
    let [(first_result, first), (second_result, second)] = run();
    assert_eq!((first_result, second_result), (0x0E, 0x0E));
    assert_eq!((&first[..17], &first[25..]), (&sector(0)[..17], &sector(0)[25..]));
    assert_ne!(first, second);
    assert_eq!(run(), [(0x0E, first), (0x0E, second)]);
}

#[test]
fn a_sector_over_the_index_of_a_long_or_short_track_is_read_and_written() {
    for length in [48_003, 52_005] {
        let record = |track: &mut Track| put(&mut track.writer(length - 999), [1, 0, 0, 1], mark::DATA, sector(0));
        let mut first = host(&hfe(length, record));
        assert_eq!(first.read(READ, &[1, 0, 0x21]), (0, sector(0)));
        assert_eq!(first.write(WRITE, &[1, 0, 0x21], &sector(7)), (0, 256));
        let mut second = host(&first.fdc.disc(0).unwrap().to_image().unwrap());
        assert_eq!(second.read(READ, &[1, 0, 0x21]), (0, sector(7)));
    }
}
