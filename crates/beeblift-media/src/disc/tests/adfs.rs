//! ADFS images, in the sizes and orders in which they are found.

use proptest::prelude::*;

use super::*;
use crate::dfs::{DfsError, Image};

const TRACK: usize = 16 * SECTOR_BYTES;
const SIDE: usize = 80 * TRACK;

/// A disc's sectors as ADFS numbers them, no two alike, with a chain of directories from the root.
fn volume(tracks: u8, directories: &[usize]) -> Vec<u8> {
    let sectors = (0..tracks).flat_map(|track| (0..16).map(move |sector| contents(track / 80, track % 80, sector)));
    let mut bytes: Vec<u8> = sectors.flatten().collect();
    bytes[0xFC..0x100].copy_from_slice(&(16 * u32::from(tracks)).to_le_bytes());
    let starts = [&[2], directories].concat();
    for (index, start) in starts.iter().enumerate() {
        let directory = &mut bytes[start * SECTOR_BYTES..][..0x500];
        directory.fill(0);
        directory[1..5].copy_from_slice(b"Hugo");
        directory[0x4FB..0x4FF].copy_from_slice(b"Hugo");
        if let Some(child) = starts.get(index + 1) {
            directory[5..9].copy_from_slice(b"DIR\x8D");
            directory[27..30].copy_from_slice(&child.to_le_bytes()[..3]);
        }
    }
    bytes
}

fn interleave(volume: &[u8]) -> Vec<u8> {
    let mut volume = volume.to_vec();
    volume.resize(2 * SIDE, 0);
    (0..160).flat_map(|slot| &volume[slot % 2 * SIDE + slot / 2 * TRACK..][..TRACK]).copied().collect()
}

/// The sectors as ADFS numbers them, up to the first that cannot be read.
fn read(disc: &Disc) -> Vec<u8> {
    let places = (0..160).flat_map(|track| (0..16).map(move |sector| (track, sector)));
    places.map_while(|(track, sector)| disc.sector(track / 80, track % 80, sector)).flatten().collect()
}

#[track_caller]
fn assert_holds(name: &str, file: &[u8], layout: Layout, expected: &[u8]) {
    let disc = Disc::from_image(name, file).unwrap();
    assert_eq!((disc.layout(), disc.is_adfs()), (layout, true));
    assert!(read(&disc).starts_with(expected) && disc.to_image().unwrap() == file);
}

/// Formats a track and fills it with `bytes`.
fn record(disc: &mut Disc, side: u8, cylinder: u8, bytes: &[u8]) {
    let track = disc.track_mut(side, cylinder, Encoding::Mfm).unwrap();
    *track = Track::blank(Encoding::Mfm);
    let mut writer = track.writer(50 * BYTE);
    for (sector, contents) in (0..16).zip(bytes.chunks(SECTOR_BYTES)) {
        writer.field(mark::ID, [cylinder, side, sector, 1]).gap(22).field(mark::DATA, contents.iter().copied()).gap(30);
    }
}

#[test]
fn each_size_is_read_under_any_name() {
    let [small, medium, large] = [40, 80, 160].map(|tracks| volume(tracks, &[]));
    for name in ["a.adf", "A.ADL", "a.adm", "a.ads", "a.img", "a.dsd"] {
        assert_holds(name, &small, Layout::AdfsSingleSided, &small);
        assert_holds(name, &medium, Layout::AdfsSingleSided, &medium);
        assert_holds(name, &interleave(&large), Layout::AdfsInterleaved, &large);
    }
}

#[test]
fn directories_show_the_order_of_the_tracks() {
    for directories in [&[7, 30][..], &[14], &[1300]] {
        let large = volume(160, directories);
        assert_holds("a.adl", &large, Layout::AdfsSideAfterSide, &large);
        assert_holds("a.adf", &interleave(&large), Layout::AdfsInterleaved, &large);
    }
    let medium = volume(80, &[40]);
    assert_holds("a.adl", &interleave(&medium)[..9 * TRACK], Layout::AdfsInterleaved, &medium[..5 * TRACK]);
}

#[test]
fn one_side_may_be_padded_or_interleaved_with_nothing() {
    let medium = volume(80, &[]);
    assert_holds("a.adf", &[medium.clone(), vec![0x5A; SIDE]].concat(), Layout::AdfsSideAfterSide, &medium);
    assert_holds("a.adl", &interleave(&medium), Layout::AdfsInterleaved, &medium);
}

#[test]
fn a_short_image_is_a_whole_disc() {
    let large = volume(160, &[]);
    let disc = Disc::from_image("a.adf", &interleave(&large)[..2 * TRACK + 9]).unwrap();
    let mut expected = [&large[..TRACK + 9], &vec![0; SIDE - TRACK - 9], &large[SIDE..][..TRACK]].concat();
    expected.resize(2 * SIDE, 0);
    assert!(read(&disc) == expected);
    assert_eq!(Disc::from_image("a.adl", &large[..0x6FF]), Err(DiscError::TooShort(0x6FF)));
    assert_eq!(Disc::from_image("archimedes.adf", &vec![0; 800 << 10]), Err(DiscError::TooLong(800 << 10)));
}

#[test]
fn an_adfs_disc_is_known_by_its_contents() {
    let medium = volume(80, &[]);
    let hfe = Disc::from_image("a.adm", &medium).unwrap().to_hfe();
    assert_holds("a.hfe", &hfe, Layout::Hfe, &medium);
    assert!(!Disc::from_image("blank.adl", &vec![0; 2 * SIDE]).unwrap().is_adfs());
    assert!(!Disc::from_image("a.ssd", &medium[..0x300]).unwrap().is_adfs());
    assert_eq!(Image::new("a.adm", &medium).unwrap().side(0), Err(DfsError::Adfs));
}

#[test]
fn a_disc_that_is_reformatted_to_another_size_is_read_back() {
    let large = volume(160, &[]);
    let mut disc = Disc::from_image("a.adf", &volume(40, &[])).unwrap();
    (0..160).zip(large.chunks(TRACK)).for_each(|(track, bytes)| record(&mut disc, track / 80, track % 80, bytes));
    assert!(disc.to_image().unwrap() == interleave(&large));
}

#[test]
fn an_image_that_would_be_misread_is_not_written() {
    let mut disc = Disc::from_image("a.adl", &interleave(&volume(40, &[]))).unwrap();
    record(&mut disc, 1, 3, &numbered(TRACK));
    assert_eq!(disc.to_image(), Err(DiscError::OrderHidden));
}

#[test]
fn the_other_density_does_not_fit_a_sector_image() {
    let mut disc = Disc::from_image("a.adf", &volume(40, &[])).unwrap();
    format(&mut disc, 0, 3, mark::DATA, 0);
    assert_eq!(disc.to_image(), Err(DiscError::Unrepresentable { side: 0, cylinder: 3 }));
    let mut disc = Disc::from_image("a.ssd", &numbered(512)).unwrap();
    record(&mut disc, 0, 4, &[0; 10 * SECTOR_BYTES]);
    assert_eq!(disc.to_image(), Err(DiscError::Unrepresentable { side: 0, cylinder: 4 }));
}

proptest! {
    #![proptest_config(seeded(48))]

    /// The write may erase the directory that showed the order, or the root itself.
    #[test]
    fn a_write_to_any_image_is_read_back(
        tracks in prop::sample::select(vec![40, 80, 160]),
        interleaved: bool,
        length in prop_oneof![Just(2 * SIDE), 0x700..2 * SIDE],
        damage in prop::collection::vec((0xFC..0x240_usize, any::<u8>()), 0..3),
        side in 0..2_u8,
        cylinder in prop_oneof![0..3_u8, 0..80_u8],
    ) {
        let volume = volume(tracks, &[20]);
        let mut file = if interleaved { interleave(&volume) } else { volume };
        file.truncate(length);
        damage.into_iter().for_each(|(offset, byte)| file[offset] = byte);
        let mut disc = Disc::from_image("a.adf", &file).unwrap();
        record(&mut disc, side, cylinder, &numbered(TRACK));
        let saved = disc.to_image();
        prop_assume!(saved != Err(DiscError::OrderHidden));
        let again = Disc::from_image("a.adf", &saved.unwrap()).unwrap();
        for (side, track) in (0..80).flat_map(|track| [(0, track), (1, track)]) {
            let [written, found] = [&disc, &again].map(|disc| disc.sector(side, track, 15).unwrap_or([0; SECTOR_BYTES]));
            prop_assert_eq!(written, found, "side {} track {}", side, track);
        }
    }
}
