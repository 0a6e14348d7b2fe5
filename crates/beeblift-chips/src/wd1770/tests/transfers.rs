//! Reading and writing sectors.

use beeblift_media::disc::Encoding;
use beeblift_media::disc::track::{BYTE, mark};

use super::*;

/// A disc with one byte of track 0 changed, this many bytes after the mark of sector 2's ID.
fn spoilt(offset: usize) -> Host {
    let mut disc = dfs_disc();
    let track = disc.track_mut(0, 0, Encoding::Fm).unwrap();
    let position = track.ids().nth(2).unwrap().0 + offset * BYTE;
    let byte = track.byte(position);
    track.writer(position).bytes([byte ^ 0x10]);
    Host::with(disc, FM)
}

#[test]
fn a_sector_costs_an_event_a_byte_and_few_more() {
    let mut host = Host::new();
    host.seek(7);
    assert_eq!(host.read(0x80, 3), (0, sector(73)));
    let (start, events) = (host.now, host.events);
    assert_eq!(host.read(0x80, 4), (0, sector(74)));
    assert_eq!((host.now - start, host.events - events), (310 * 128, 256 + 5));
}

#[test]
fn a_multiple_read_ends_when_a_sector_is_not_found() {
    let mut host = Host::new();
    assert_eq!(host.read(0x98, 6), (0x10, sectors(6..10)));
    assert_eq!((host.get(2), host.now / REVOLUTION), (10, 6));
}

#[test]
fn the_track_register_side_and_density_must_suit() {
    let mut host = Host::new();
    host.set(1, 1);
    assert_eq!(host.read(0x80, 0), (0x10, vec![]));
    for controls in [MFM, Controls { second_side: true, ..FM }] {
        assert_eq!(Host::with(dfs_disc(), controls).read(0x80, 0), (0x10, vec![]));
    }
}

#[test]
fn crc_errors_tell_the_id_from_the_data() {
    assert_eq!(spoilt(5).read(0x80, 2), (0x18, vec![]));
    assert_eq!(spoilt(5).read(0x80, 3), (0, sector(3)));
    let (status, data) = spoilt(100).read(0x90, 1);
    assert_eq!((status, data.len()), (0x08, 512));
    assert_eq!(spoilt(24).read(0x80, 2), (0x10, vec![]), "the data mark is gone");
}

#[test]
fn an_fm_mark_needs_four_zero_bits_and_data_a_gap_of_14_to_30_bytes() {
    for (before_id, gap, expected) in [(0xF0, 14, 0), (0xF8, 14, 0x10), (0, 13, 0x10), (0, 30, 0), (0, 31, 0x10)] {
        let mut disc = dfs_disc();
        let mut writer = disc.track_mut(0, 0, Encoding::Fm).unwrap().writer(0);
        let id = writer.gap(16).bytes([before_id]).position();
        writer.mark(mark::ID).bytes([0, 0, 99, 1]).end_field(id).gap(gap - 6).field(mark::DATA, sector(0));
        assert_eq!(Host::with(disc, FM).read(0x80, 99).0, expected, "{before_id:02X}, gap of {gap}");
    }
}

#[test]
fn a_read_goes_on_when_bytes_are_lost() {
    let mut host = Host::new();
    host.set(0, 0x88);
    assert_eq!(host.wait(), 0x83);
    assert_eq!([host.status_after(107), host.status_after(1), host.status_after(REVOLUTION)], [0x83, 0x87, 0x86]);
    assert_eq!((host.get(3), host.fdc.interrupt()), (sector(1)[255], false));
}

#[test]
fn writes_reach_the_image() {
    let mut host = Host::new();
    host.seek(2);
    assert_eq!(host.write(0xB0, 8, &sectors(90..92)), (0x10, 512));
    assert_eq!(host.write(0xA4, 0, &sector(99)), (0, 256));
    let expected = [sectors(0..20), sector(99), sectors(21..28), sectors(90..92), sectors(30..400)].concat();
    assert!(host.fdc.disc(0).unwrap().to_image().unwrap() == expected);
}

#[test]
fn a_deleted_mark_is_written_and_reported() {
    let mut host = Host::new();
    assert_eq!(host.write(0xA1, 4, &sector(50)), (0, 256));
    assert_eq!((host.read(0x80, 4), host.read(0x80, 5)), ((0x20, sector(50)), (0, sector(5))));
    assert_eq!(host.read(0x90, 3).0, 0x30, "later sectors do not clear the bit");
    let track = host.fdc.disc(0).unwrap().track(0, 0).unwrap();
    assert_eq!(track.marks_from(0).filter(|&(_, value)| value == mark::DELETED_DATA).count(), 1);
}

#[test]
fn a_write_needs_its_first_byte_and_makes_up_the_rest_with_zeros() {
    let mut host = Host::new();
    host.set(0, 0xA8);
    assert_eq!(host.status_after(REVOLUTION), 0x86);
    assert!(!host.fdc.disc(0).unwrap().is_modified());
    host.set(0, 0xA8);
    assert_eq!(host.status_after(100), 0x81);
    host.wait();
    host.set(3, 0x55);
    assert_eq!(host.status_after(REVOLUTION), 0x84);
    assert_eq!(host.read(0x80, 1), (0, [vec![0x55], vec![0; 255]].concat()));
}

#[test]
fn a_protected_disc_is_not_written() {
    let mut disc = dfs_disc();
    disc.set_write_protected(true);
    let mut host = Host::with(disc, FM);
    assert_eq!([0xA0, 0xF0].map(|command| host.write(command, 0, &[0])), [(0x40, 0); 2]);
    assert_eq!(host.position(0x00), 0x44);
}

#[test]
fn a_write_does_not_run_on_to_another_disc() {
    let mut host = Host::new();
    host.set(0, 0xA8);
    for _ in 0..10 {
        host.wait();
        host.set(3, 0);
    }
    host.fdc.insert(host.now, 0, dfs_disc());
    assert_eq!((host.wait(), host.fdc.disc(0).unwrap().is_modified()), (0x90, false));
}

#[test]
fn read_address_gives_the_next_id_and_puts_its_track_in_the_sector_register() {
    let mut host = Host::new();
    host.seek(9);
    host.read(0x80, 4);
    let (status, id) = host.read(0xC0, 0);
    assert_eq!((status, &id[..4], id.len(), host.get(2)), (0, &[9, 0, 5, 1][..], 6, 9));

    let mut host = spoilt(3);
    host.read(0x80, 1);
    assert_eq!(host.read(0xC0, 0).0, 0x08);
    assert_eq!(Host::with(dfs_disc(), MFM).read(0xC0, 0), (0x10, vec![]));
}
