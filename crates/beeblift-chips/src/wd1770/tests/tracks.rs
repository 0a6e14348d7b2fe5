//! Formatting and reading whole tracks.

use beeblift_media::disc::Encoding;
use beeblift_media::disc::track::{BYTE, mark};

use super::*;

/// What Write Track takes for sectors of track 0, each a number and a size code.
fn format(controls: Controls, sectors: impl IntoIterator<Item = (u8, u8)>) -> Vec<u8> {
    let (filler, scale, syncs) = if controls.double_density { (0x4E, 2, 3) } else { (0xFF, 1, 0) };
    let gap = |length: usize| vec![filler; length * scale];
    let field = |contents: Vec<u8>| [vec![0; 6 * scale], vec![0xF5; syncs], contents, vec![0xF7]].concat();
    let sectors = sectors.into_iter().flat_map(|(number, size)| {
        let data = [vec![mark::DATA], vec![0xE5; 128 << (size & 3)]].concat();
        [field(vec![mark::ID, 0, 0, number, size]), gap(11), field(data), gap(16)].concat()
    });
    gap(20).into_iter().chain(sectors).collect()
}

#[test]
fn a_track_is_formatted_in_one_revolution_in_either_density() {
    for (controls, count, bytes) in [(FM, 10, 3125), (MFM, 16, 6250)] {
        let mut host = Host::with(dfs_disc(), controls);
        let (status, taken) = host.write(0xF8, 0, &format(controls, (0..count).map(|number| (number, 1))));
        assert_eq!((status, taken), (0, bytes - 2 * usize::from(count)));
        assert_eq!(host.now / MILLISECOND, 400);
        assert_eq!(host.write(0xA0, 3, &sector(7)), (0, 256));

        // What was recorded is found again from its cells alone.
        let disc = Disc::from_image("a.hfe", &host.fdc.disc(0).unwrap().to_hfe()).unwrap();
        for mut host in [host, Host::with(disc, controls)] {
            let expected = [vec![0xE5; 3 * 256], sector(7), vec![0xE5; (usize::from(count) - 4) * 256]].concat();
            assert!(host.read(0x90, 0) == (0x10, expected));
        }
    }
}

#[test]
fn the_id_gives_the_size_of_a_sector() {
    let mut host = Host::with(dfs_disc(), MFM);
    host.write(0xF8, 0, &format(MFM, [(1, 0), (200, 2), (3, 0x43)]));
    for (number, size) in [(1, 128), (200, 512), (3, 1024)] {
        assert_eq!(host.write(0xA0, number, &[number]), (0, size));
        assert_eq!(host.read(0x80, number), (0, vec![number; size]));
    }
}

#[test]
fn the_sync_codes_record_their_bytes_in_fm_too() {
    let mut host = Host::new();
    host.write(0xF8, 0, &[0xF5, 0xF6, 0xFF]);
    assert_eq!(host.read(0xE8, 0).1[..3], [0xA1, 0xC2, 0xFF]);
}

#[test]
fn formatting_needs_a_first_byte_at_once() {
    let mut host = Host::new();
    host.set(0, 0xF8);
    assert_eq!([host.wait(), host.status_after(3 * 128)], [0x83, 0x86]);
    assert!(!host.fdc.disc(0).unwrap().is_modified());
}

#[test]
fn read_track_gives_gaps_marks_and_crcs() {
    let mut host = Host::new();
    let (status, track) = host.read(0xE8, 0);
    assert_eq!((status, track.len()), (0, 3125));
    assert_eq!(track[15..27], [0xFF, 0, 0, 0, 0, 0, 0, mark::ID, 0, 0, 0, 1]);
    assert_eq!(track[47..303], sector(0));
}

#[test]
fn read_track_takes_its_framing_from_each_mark() {
    for (controls, encoding) in [(FM, Encoding::Fm), (MFM, Encoding::Mfm)] {
        let mut disc = dfs_disc();
        let track = disc.track_mut(0, 0, encoding).unwrap();
        track.writer(100 * BYTE + 5).field(mark::DATA, *b"first");
        track.writer(200 * BYTE + 2).field(mark::DATA, *b"again");
        let (_, bytes) = Host::with(disc, controls).read(0xE8, 0);
        assert!([b"\xFBfirst", b"\xFBagain"].iter().all(|text| bytes.windows(6).any(|window| window == *text)));
    }
}
