//! Reading, writing, formatting and scanning.

use beeblift_media::disc::Encoding;
use beeblift_media::disc::track::BYTE;

use super::*;
use crate::drive::REVOLUTION;

fn with_damage_at(position: usize) -> Host {
    let mut disc = Disc::from_image("test.ssd", &sectors(0..10)).unwrap();
    disc.track_mut(0, 0, Encoding::Fm).unwrap().writer(position * BYTE).bytes([0x55]);
    Host::with(disc)
}

#[test]
fn a_whole_track_is_read_with_one_event_a_byte() {
    let mut host = Host::new();
    host.seek(3);
    host.events = 0;
    assert_eq!(host.read(0x13, &[3, 0, 0x2A]), (0, sectors(30..40)));
    assert_eq!(host.events, 1 + 10 * (256 + 2));
}

#[test]
fn bytes_come_every_64_microseconds_where_the_sector_lies() {
    let mut host = Host::new();
    let mut times = Vec::new();
    host.run(0x13, &[0, 5, 0x21], |fdc, now| {
        fdc.read(now, 4);
        times.push(now - 20);
    });
    assert_eq!(times[0], (48 + 5 * 310) * 128);
    assert!(times.windows(2).all(|pair| pair[1] - pair[0] == 128));
}

#[test]
fn a_missed_byte_ends_the_command_with_a_new_interrupt() {
    for opcode in [0x13, 0x0B] {
        let mut host = Host::new();
        host.start(opcode, &[0, 0, 0x21]);
        assert_eq!(host.wait(), 0x8C);
        host.next_event();
        assert!(!host.fdc.interrupt());
        assert_eq!((host.wait(), host.fdc.read(host.now, 1)), (0x18, 0x0A));
    }
}

#[test]
fn in_dma_mode_only_the_result_interrupts() {
    let mut host = Host::new();
    host.set_special(0x17, 0xC0);
    assert_eq!(host.read(0x13, &[0, 0, 0x21]), (0x0A, vec![]));
}

#[test]
fn a_missing_sector_is_given_up_at_the_third_index_pulse() {
    let mut host = Host::new();
    assert_eq!(host.read(0x13, &[0, 10, 0x21]), (0x18, vec![]));
    assert_eq!((host.now, host.events), (3 * REVOLUTION + 20, 2));
    assert_eq!(host.read(0x13, &[0, 9, 0x22]), (0x18, sector(9)));
    assert_eq!(host.special(0x06), 10);
}

#[test]
fn damage_gives_crc_errors() {
    let mut host = with_damage_at(310 + 100);
    assert_eq!(host.read(0x1F, &[0, 0, 0x2A]), (0x0E, vec![]));
    assert_eq!(host.special(0x06), 1);
    assert_eq!(host.read(0x1F, &[0, 2, 0x28]), (0, vec![]));

    let mut host = with_damage_at(310 + 24);
    assert_eq!(host.read(0x13, &[0, 1, 0x21]), (0x0C, vec![]));
    assert_eq!(host.read(0x1B, &[0, 0, 3]), (0x0C, vec![0, 0, 0, 1, 0, 0x55, 1, 1]));

    assert_eq!(with_damage_at(46).read(0x13, &[0, 0, 0x21]), (0x08, vec![]));
}

#[test]
fn the_command_decides_how_much_is_read() {
    let mut host = Host::new();
    assert_eq!(host.read(0x12, &[0, 1]), (0x0E, sector(1)[..128].to_vec()));
    let (result, data) = host.read(0x13, &[0, 1, 0x41]);
    assert_eq!((result, data.len(), &data[..256]), (0x0E, 512, &sector(1)[..]));
    assert_eq!(data[278..289], [0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 2, 1], "the ID's mark lacks clocks, and is dropped");
}

#[test]
fn a_transfer_is_cut_short_at_the_third_index_pulse() {
    for opcode in [0x13, 0x1F, 0x0B] {
        for (size, expected) in [(0xA1, if opcode == 0x0B { 0 } else { 0x0E }), (0xC1, 0x18), (0xE1, 0x18)] {
            let mut host = Host::new();
            assert_eq!(host.write(opcode, &[0, 9, size], &[0]).0, expected, "{opcode:02X} {size:02X}");
            assert_eq!((host.now / MILLISECOND).min(600) == 600, expected == 0x18);
            assert!(host.now < 601 * MILLISECOND);
        }
    }
}

#[test]
fn a_count_of_0_borrows_from_the_size_after_one_sector() {
    assert_eq!(Host::new().read(0x13, &[0, 0, 0x20]), (0x0E, sectors(0..2)[..384].to_vec()));
    assert_eq!(Host::new().read(0x1B, &[0, 0, 0]).1.len(), 32 * 4);
}

#[test]
fn ids_are_read_from_where_the_head_is_if_the_second_parameter_is_not_0() {
    let mut host = Host::new();
    host.read(0x1F, &[0, 3, 0x21]);
    assert_eq!(host.read(0x1B, &[0, 1, 2]), (0, vec![0, 0, 4, 1, 0, 0, 5, 1]));
}

#[test]
fn a_format_has_no_time_limit_and_a_gap_3_of_0_is_256_bytes() {
    let mut host = Host::new();
    assert_eq!(host.write(0x23, &[0, 16, 0xE1, 0, 16], &[0]), (0, 4));
    assert_eq!(host.write(0x23, &[0, 0, 0x22, 0, 16], &[0, 0, 0, 1, 0, 0, 1, 1]), (0, 8));
    let ids = host.fdc.disc(0).unwrap().track(0, 0).unwrap().ids().map(|(position, _)| position / BYTE);
    assert_eq!(ids.collect::<Vec<_>>(), [22, 22 + 289 + 256]);
}

#[test]
fn a_scan_fails_without_dma() {
    assert_eq!(Host::new().write(0x00, &[0, 0, 0x21, 1, 4], &[1]), (0x0A, 0));
}

impl Host {
    /// Runs a scan as a DMA controller would, giving `key` over and over. Returns the result and the bytes taken.
    fn scan(&mut self, opcode: u8, parameters: &[u8], key: &[u8]) -> (u8, usize) {
        let mut taken = 0;
        self.start(opcode, parameters);
        while !self.fdc.interrupt() {
            if self.fdc.data_requested {
                self.fdc.write(self.now, 4, key[taken % key.len()]);
                taken += 1;
            }
            self.next_event();
        }
        (self.fdc.read(self.now, 1), taken)
    }
}

#[test]
fn written_sectors_reach_the_image() {
    let mut host = Host::new();
    assert_eq!(host.write(0x0B, &[2, 8, 0x22], &sectors(1..3)), (0, 512));
    assert_eq!(host.read(0x13, &[2, 7, 0x23]), (0, [sector(27), sectors(1..3)].concat()));
    let image = host.fdc.disc(0).unwrap().to_image().unwrap();
    assert_eq!(image, [sectors(0..28), sectors(1..3), sectors(30..400)].concat());
}

#[test]
fn deleted_data_is_flagged_and_read_only_on_request() {
    let mut host = Host::new();
    assert_eq!(host.write(0x0F, &[0, 1, 0x21], &sector(50)), (0, 256));
    assert_eq!(host.read(0x13, &[0, 0, 0x23]), (0x20, [sector(0), sector(2)].concat()));
    assert_eq!(host.read(0x17, &[0, 1, 0x22]), (0x20, [sector(50), sector(2)].concat()));
    assert_eq!(host.read(0x1F, &[0, 1, 0x21]), (0x20, vec![]));
    assert_eq!(host.read(0x17, &[0, 2, 0x21]), (0, sector(2)));
}

#[test]
fn a_protected_disc_is_not_written() {
    let mut disc = Disc::from_image("test.ssd", &sectors(0..10)).unwrap();
    disc.set_write_protected(true);
    let mut host = Host::with(disc);
    assert_eq!(host.write(0x0B, &[0, 0, 0x21], &[1]), (0x12, 0));
    assert_eq!(host.write(0x23, &[0, 21, 0x2A, 0, 16], &[1]), (0x12, 0));
    assert_eq!(host.drive_status() & 0x08, 0x08);
    assert!(!host.fdc.disc(0).unwrap().is_modified());
}

#[test]
fn the_standard_format_gives_the_track_that_an_image_does() {
    let mut host = Host::new();
    let ids: Vec<u8> = (0..10).flat_map(|sector| [0, 0, sector, 1]).collect();
    assert_eq!(host.write(0x23, &[0, 21, 0x2A, 0, 16], &ids), (0, 40));
    assert_eq!(host.now, 2 * REVOLUTION + 20);
    let fresh = Disc::from_image("fresh.ssd", &[0xE5; 2560]).unwrap();
    assert_eq!(host.fdc.disc(0).unwrap().track(0, 0), fresh.track(0, 0));
}

#[test]
fn any_ids_can_be_formatted_and_read_back_from_the_index() {
    let mut host = Host::new();
    let ids: Vec<u8> = (0..18).flat_map(|n| [99, n, 200 - n, 7]).collect();
    assert_eq!(host.write(0x23, &[4, 8, 18, 10, 16], &ids), (0, 72));
    host.now += 123_456;
    assert_eq!(host.read(0x1B, &[4, 0, 19]), (0, [&ids[..], &ids[..4]].concat()));
    host.set_special(0x12, 99);
    assert_eq!(host.write(0x0A, &[99, 190], &[0x42]), (0, 128));
    assert_eq!(host.read(0x13, &[99, 189, 2]), (0, [[0xE5; 128], [0x42; 128]].concat()));
}

#[test]
fn a_scan_stops_at_the_first_field_that_meets_the_key() {
    let mut host = Host::new();
    let mut data = [9; 256];
    data[40..44].copy_from_slice(&[1, 2, 3, 4]);
    host.write(0x0B, &[0, 0, 0x25], &[9]);
    host.write(0x0B, &[0, 4, 0x21], &data);

    assert_eq!(host.scan(0x00, &[0, 0, 0x23, 2, 4], &[1, 0xFF, 3, 4]), (0x02, 2 * 256 + 44));
    let [sector, blocks, bytes] = [0x06, 0x14, 0x13].map(|register| usize::from(host.special(register)));
    assert_eq!((sector, 256 - (blocks * 128 + bytes)), (4, 44));

    assert_eq!(host.scan(0x00, &[0, 4, 0x21, 0x01, 4], &[2, 2, 3, 4]), (0, 256));
    assert_eq!(host.scan(0x00, &[0, 4, 0x21, 0x81, 4], &[2, 2, 3, 4]), (0x04, 44));
    assert_eq!(host.scan(0x00, &[0, 4, 0x21, 0x41, 4], &[2, 2, 3, 4]), (0x04, 4));

    host.write(0x0F, &[0, 4, 0x21], &data);
    assert_eq!(host.scan(0x00, &[0, 4, 0x21, 1, 4], &[1, 2, 3, 4]), (0x20, 0));
    assert_eq!(host.scan(0x04, &[0, 4, 0x21, 1, 4], &[1, 2, 3, 4]), (0x22, 44));
}
