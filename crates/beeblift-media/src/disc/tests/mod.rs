//! Tests of discs and their images.

mod adfs;
mod forms;
mod hfe;

use proptest::test_runner::{Config, RngSeed};

use super::track::{BYTE, GAP_2_BYTES, ID_BYTES, mark};
use super::*;

const TRACK_BYTES: usize = SECTOR_BYTES * SECTORS_PER_TRACK;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

/// Contents that no other sector has.
fn contents(side: u8, track: u8, sector: u8) -> [u8; SECTOR_BYTES] {
    std::array::from_fn(|byte| [side, track, sector, byte as u8][byte % 4])
}

/// The sectors of a side in order, up to the first that cannot be read.
fn flat(disc: &Disc, side: u8) -> Vec<u8> {
    let places = (0..80).flat_map(|track| (0..10).map(move |sector| (track, sector)));
    places.map_while(|(track, sector)| disc.sector(side, track, sector)).flatten().collect()
}

/// An image in which every byte is one more than the number of its track in the file.
fn numbered(length: usize) -> Vec<u8> {
    (0..length).map(|offset| (offset / TRACK_BYTES + 1) as u8).collect()
}

fn first_data_byte(disc: &Disc, side: u8, cylinder: u8) -> Option<u8> {
    let track = disc.track(side, cylinder)?;
    Some(track.byte(track.marks_from(0).nth(1)?.0 + BYTE))
}

/// Formats a track with its sectors in reverse order, each full of its own number plus `base`.
fn format(disc: &mut Disc, side: u8, cylinder: u8, data_mark: u8, base: u8) {
    let track = disc.track_mut(side, cylinder, Encoding::Fm).unwrap();
    *track = Track::blank(Encoding::Fm);
    let mut writer = track.writer(16 * BYTE);
    for sector in (0..10).rev() {
        writer.field(mark::ID, [cylinder, 0, sector, 1]).gap(GAP_2_BYTES);
        writer.field(data_mark, [base + sector; SECTOR_BYTES]).gap(16);
    }
}

#[test]
fn a_track_has_the_gaps_and_crcs_of_the_data_sheet() {
    let disc = Disc::from_image("a.ssd", &[0xE5; TRACK_BYTES]).unwrap();
    let track = disc.track(0, 0).unwrap();
    let marks: Vec<_> = track.marks_from(0).collect();
    assert_eq!(marks.len(), 20);
    assert_eq!(marks[..3], [(22 * BYTE, mark::ID), (46 * BYTE, mark::DATA), (332 * BYTE, mark::ID)]);
    let bytes = |range: std::ops::Range<usize>| range.map(|position| track.byte(position * BYTE)).collect::<Vec<_>>();
    assert_eq!(bytes(15..30), [0xFF, 0, 0, 0, 0, 0, 0, 0xFE, 0, 0, 0, 1, 0xF1, 0xD3, 0xFF]);
    assert_eq!(bytes(302..306), [0xE5, 0xA4, 0x0C, 0xFF]);
    assert!(marks.chunks(2).all(|pair| track.crc_matches(pair[0].0, ID_BYTES) && track.crc_matches(pair[1].0, 256)));
}

#[test]
fn name_and_size_decide_the_layout() {
    for (name, tracks, side_0, side_1) in [
        ("a.ssd", 80, Some(4), None),
        ("a.ssd", 82, Some(4), None),
        ("v1.2 é.IMG", 40, Some(4), None),
        ("a.SSD", 160, Some(4), Some(84)),
        ("a.dsd", 160, Some(7), Some(8)),
        ("a.Dsd", 20, Some(7), Some(8)),
    ] {
        let image = numbered(tracks * TRACK_BYTES);
        let disc = Disc::from_image(name, &image).unwrap();
        assert_eq!((first_data_byte(&disc, 0, 3), first_data_byte(&disc, 1, 3)), (side_0, side_1), "{name}");
        assert_eq!(disc.to_image().unwrap(), image);
    }
}

#[test]
fn a_short_image_is_a_whole_disc() {
    let disc = Disc::from_image("a.ssd", &numbered(TRACK_BYTES + 1)).unwrap();
    let found = [1, 2, 79, 80, 200].map(|cylinder| first_data_byte(&disc, 0, cylinder));
    assert_eq!(found, [Some(2), Some(0), Some(0), None, None]);
}

#[test]
fn what_is_not_a_disc_is_refused_with_the_cause() {
    assert_eq!(Disc::from_image("ssd", &[0; 512]), Err(DiscError::UnknownFormat));
    assert_eq!(Disc::from_image("a.ssd", &[0; 263]), Err(DiscError::TooShort(263)));
    assert_eq!(Disc::from_image("a.dsd", &numbered(655_360)), Err(DiscError::TooLong(655_360)));
    assert_eq!(Disc::from_image("a.ssd", b"\n<!DOCTYPE html><p>404"), Err(DiscError::WebPage));
    assert_eq!(Disc::from_image("padded.dsd", &vec![0xE5; 1 << 20]).map(|disc| disc.layout()), Ok(Layout::Interleaved));
}

#[test]
fn writes_reach_the_image_but_not_a_clone() {
    let original = Disc::from_image("a.dsd", &numbered(600)).unwrap();
    let mut disc = original.clone();
    format(&mut disc, 1, 2, mark::DATA, 50);
    assert!(disc.is_modified() && !original.is_modified());
    assert_eq!(first_data_byte(&original, 1, 2), Some(0));

    let mut expected = numbered(600);
    expected.resize(5 * TRACK_BYTES, 0);
    expected.extend((50..60).flat_map(|byte| [byte; SECTOR_BYTES]));
    assert_eq!(disc.to_image().unwrap(), expected);
}

#[test]
fn formatting_the_second_side_of_an_ssd_makes_it_side_after_side() {
    let mut disc = Disc::from_image("a.ssd", &numbered(2 * TRACK_BYTES)).unwrap();
    format(&mut disc, 1, 1, mark::DATA, 50);
    let again = Disc::from_image("a.ssd", &disc.to_image().unwrap()).unwrap();
    assert_eq!((first_data_byte(&again, 0, 1), first_data_byte(&again, 1, 1)), (Some(2), Some(50)));
}

#[test]
fn a_track_that_the_image_cannot_hold_is_named() {
    let mut disc = Disc::from_image("a.ssd", &numbered(512)).unwrap();
    format(&mut disc, 0, 7, mark::DELETED_DATA, 0);
    assert_eq!(disc.to_image(), Err(DiscError::Unrepresentable { side: 0, cylinder: 7 }));
}

#[test]
fn reading_a_track_does_not_change_the_disc() {
    let [read, unread] = [(); 2].map(|()| Disc::from_image("a.ssd", &numbered(512)).unwrap());
    assert!(read.track(0, 0).is_some());
    assert_eq!(read, unread);
}
