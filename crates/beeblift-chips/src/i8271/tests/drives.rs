//! Seeking, the motor, readiness, and programs that misbehave.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::drive::REVOLUTION;

const READY_0: u8 = 0x04;

impl Host {
    fn motor_on_at(&mut self, time: Cycle) -> bool {
        self.fdc.catch_up(time);
        self.fdc.motor_on(0)
    }
}

#[test]
fn a_seek_takes_the_specified_times() {
    let mut host = Host::new();
    assert_eq!(host.seek(10), 0);
    assert_eq!(host.now / MILLISECOND, 10 * 24 + 20);
    let start = host.now;
    assert_eq!(host.seek(7), 0);
    assert_eq!((host.now - start) / MILLISECOND, 3 * 24 + 20);
    assert_eq!((host.special(0x12), host.drive_status() & 0x02), (7, 0));
}

#[test]
fn loading_the_head_takes_the_place_of_settling() {
    for (times, milliseconds) in [(0xC8, 64), (0xC1, 8)] {
        let mut host = Host::new();
        host.set_special(0x0F, times);
        host.set_special(0x23, DRIVE_0);
        host.seek(2);
        assert_eq!(host.now / MILLISECOND, 2 * 24 + milliseconds);
    }
}

#[test]
fn a_seek_sets_the_direction_and_low_current_outputs() {
    let mut host = Host::new();
    let outputs = [43, 44, 50, 45, 0].map(|track| {
        host.seek(track);
        host.special(0x23)
    });
    assert_eq!(outputs, [0x4C, 0x5C, 0x5C, 0x58, 0x48]);
}

#[test]
fn track_255_wraps_round_to_0() {
    let mut host = Host::new();
    assert_eq!((host.seek(254), host.special(0x12)), (0, 254));
    assert_eq!((host.seek(255), host.special(0x12), host.drive_status() & 0x02), (0, 0, 0x02));
    host.start(0x35, &[0x10, 3, 5, 0]);
    assert_eq!((host.seek(255), host.special(0x12)), (0, 0));
}

#[test]
fn a_seek_to_track_0_goes_by_the_sensor() {
    let mut host = Host::new();
    host.seek(10);
    host.set_special(0x12, 2);
    assert_eq!((host.seek(0), host.drive_status() & 0x02), (0, 0x02));
    host.select = 0;
    assert_eq!(host.seek(0), 0x14);
}

#[test]
fn two_more_tracks_are_tried_when_the_ids_name_the_wrong_one() {
    let mut host = Host::new();
    host.set_special(0x12, 2);
    assert_eq!(host.read(0x13, &[5, 0, 0x21]), (0, sector(50)));
    assert_eq!(host.special(0x12), 7);
    host.set_special(0x12, 8);
    assert_eq!(host.read(0x13, &[8, 0, 0x21]), (0x18, vec![]));
    assert_eq!(host.special(0x12), 10);
}

#[test]
fn bad_tracks_are_stepped_over() {
    let mut host = Host::new();
    host.start(0x35, &[0x10, 3, 5, 0]);
    let physical = [2, 3, 4].map(|track| host.read(0x1B, &[track, 0, 1]).1[0]);
    assert_eq!(physical, [2, 4, 6]);
}

#[test]
fn each_drive_has_two_sides_and_its_own_head() {
    let mut host = Host::new();
    host.fdc.insert(0, 1, Disc::from_image("two.dsd", &sectors(0..100)).unwrap());
    host.seek(9);
    host.select = DRIVE_1;
    host.spin_up();
    assert_eq!(host.read(0x13, &[1, 0, 0x21]), (0, sector(20)));
    assert!(host.fdc.motor_on(1) && !host.fdc.motor_on(0));
    host.set_special(0x23, DRIVE_1 | 0x28);
    assert_eq!(host.read(0x13, &[1, 0, 0x21]), (0, sector(30)));
    host.select = DRIVE_0;
    host.set_special(0x23, DRIVE_0 | 0x28);
    host.drive_status();
    assert_eq!(host.read(0x13, &[9, 0, 0x21]), (0x18, vec![]));
    assert_eq!((host.special(0x12), host.special(0x1A)), (9, 1));
}

#[test]
fn ready_drops_when_the_idle_head_unloads() {
    let mut host = Host::new();
    host.seek(0);
    host.now = 12 * REVOLUTION;
    assert!(host.motor_on_at(host.now - 1) && !host.motor_on_at(host.now));
    assert_eq!(host.drive_status() & READY_0, 0);

    host.start(0x35, &[0x0D, 12, 10, 0xF8]);
    host.seek(0);
    assert!(host.motor_on_at(host.now + 1000 * REVOLUTION));
}

#[test]
fn the_index_count_starts_again_at_each_command_with_a_result() {
    let commands: [(u8, &[u8], Cycle); 3] = [(0x2C, &[], 17), (0x3D, &[0x12], 17), (0x3A, &[0x23, 0x68], 12)];
    for (opcode, parameters, revolutions) in commands {
        let mut host = Host::new();
        host.now = 5 * REVOLUTION + 1;
        host.start(opcode, parameters);
        assert!(host.motor_on_at(revolutions * REVOLUTION - 1) && !host.motor_on_at(revolutions * REVOLUTION));
    }
}

#[test]
fn a_head_that_the_program_loads_unloads_only_if_a_count_was_waiting() {
    for reads_status in [false, true] {
        let mut host = Host::new();
        host.now = 20 * REVOLUTION;
        if reads_status {
            host.drive_status();
        }
        host.set_special(0x23, DRIVE_0 | 0x08);
        assert_eq!(host.motor_on_at(32 * REVOLUTION), !reads_status);
    }
}

#[test]
fn an_index_count_of_0_unloads_at_once_but_not_before_specify() {
    for (times, stays_loaded) in [([12, 10, 0x08], false), ([0; 3], true)] {
        let mut host = Host::new();
        host.start(0x35, &[0x0D, times[0], times[1], times[2]]);
        host.drive_status();
        assert_eq!(host.motor_on_at(host.now), stays_loaded);
    }
}

#[test]
fn the_sensors_show_only_while_the_motor_runs() {
    let mut disc = Disc::from_image("test.ssd", &sectors(0..10)).unwrap();
    disc.set_write_protected(true);
    let mut host = Host::with(disc);
    assert_eq!([host.drive_status(), host.special(0x22)], [0x9F; 2]);
    host.now = REVOLUTION / 2;
    assert_eq!(host.drive_status(), 0x8F);
    host.now = 20 * REVOLUTION;
    assert_eq!([host.drive_status(), host.special(0x22)], [0x81; 2]);

    host.select = DRIVE_1;
    host.spin_up();
    host.now += REVOLUTION / 2;
    assert_eq!(host.drive_status(), 0x93, "an empty drive shows its index all the time");
}

#[test]
fn not_ready_is_latched_until_the_status_is_read() {
    let mut host = Host::new();
    host.now = 20 * REVOLUTION;
    assert_eq!(host.read(0x13, &[0, 0, 0x21]), (0x10, vec![]));
    assert_eq!(host.special(0x22) & READY_0, READY_0);
    assert_eq!([host.drive_status() & READY_0, host.drive_status() & READY_0], [0, READY_0]);
    assert_eq!(host.read(0x13, &[0, 0, 0x21]), (0, sector(0)));
}

#[test]
fn ejecting_ends_a_transfer() {
    let mut host = Host::new();
    host.start(0x13, &[0, 0, 0x21]);
    host.wait();
    assert!(host.fdc.eject(host.now, 0).is_some());
    assert_eq!((host.wait(), host.fdc.read(host.now, 1)), (0x18, 0x10));
    assert_eq!(host.read(0x13, &[0, 0, 0x21]), (0x10, vec![]));
}

#[test]
fn the_reset_register_stops_everything() {
    let mut host = Host::new();
    host.start(0x13, &[0, 0, 0x21]);
    host.wait();
    host.fdc.write(host.now, 2, 1);
    host.fdc.write(host.now, 2, 0);
    assert_eq!((host.fdc.read(host.now, 0), host.fdc.next_event(), host.fdc.motor_on(0)), (0, NEVER, false));
    assert_eq!((host.special(0x17), host.special(0x0D)), (0xC0, 12));
}

/// A command with parameters that are mostly small, a register to access afterwards, and a number of events to run.
fn misuse() -> impl Strategy<Value = (u8, [u8; 5], u8, u16)> {
    let opcode = prop_oneof![4 => 0x40..0x80_u8, 1 => any::<u8>()];
    let parameter = prop_oneof![0..3_u8, 0x10..0x24_u8, any::<u8>()];
    (opcode, prop::array::uniform5(parameter), 0..8_u8, 0..600_u16)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_misuse_gives_the_same_state_however_it_is_caught_up(steps in prop::collection::vec(misuse(), 1..20)) {
        let mut lazy = Host::new().fdc;
        let mut eager = lazy.clone();
        let mut now = 0;
        for (opcode, parameters, register, events) in steps {
            for fdc in [&mut lazy, &mut eager] {
                // Reading the drive's status lets a command get past "not ready".
                fdc.write(now, 0, opcode & 0xC0 | 0x2C);
                fdc.write(now, 0, opcode);
                parameters.iter().for_each(|&parameter| fdc.write(now, 1, parameter));
            }
            for _ in 0..events {
                let next = eager.next_event().min(now + REVOLUTION / 16);
                prop_assert!(next > now);
                let status = eager.read(now, 0);
                prop_assert_eq!(eager.read(next - 1, 0), status);
                now = next;
                if eager.read(now, 0) & 0x04 != 0 {
                    eager.write(now, 4, opcode);
                    lazy.write(now, 4, opcode);
                }
            }
            prop_assert_eq!(lazy.read(now, register), eager.read(now, register));
            prop_assert_eq!(&lazy, &eager);
        }
    }
}
