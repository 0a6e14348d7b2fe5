use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const SECOND: Cycle = CYCLES_PER_SECOND;
const DAY: Cycle = 86_400 * SECOND;
/// Monday 28 February 2000, 23:59:58.
const LEAP_EVE: i64 = 951_782_398;

fn clock() -> Mc146818 {
    Mc146818::new(std::array::from_fn(|at| at as u8), LEAP_EVE)
}

fn get(clock: &mut Mc146818, now: Cycle, address: u8) -> u8 {
    clock.select(address);
    clock.read(now)
}

fn set(clock: &mut Mc146818, now: Cycle, bytes: &[(u8, u8)]) {
    for &(address, value) in bytes {
        clock.select(address);
        clock.write(now, value);
    }
}

/// Year, month, date, weekday, hours, minutes and seconds.
fn shown(clock: &mut Mc146818, now: Cycle) -> [u8; 7] {
    [9, 8, 7, 6, 4, 2, 0].map(|address| get(clock, now, address))
}

#[test]
fn it_counts_in_bcd_through_a_leap_day() {
    let mut clock = clock();
    assert_eq!(shown(&mut clock, SECOND - 1), [0x00, 0x02, 0x28, 2, 0x23, 0x59, 0x58]);
    assert_eq!(shown(&mut clock, 2 * SECOND), [0x00, 0x02, 0x29, 3, 0, 0, 0]);
    assert_eq!(shown(&mut clock, 2 * SECOND + 366 * DAY), [0x01, 0x03, 0x01, 5, 0, 0, 0]);
}

#[test]
fn it_counts_in_binary_and_twelve_hours() {
    let mut clock = clock();
    set(&mut clock, 0, &[(11, 0x04), (0, 59), (2, 59), (4, 0x80 | 11), (6, 7), (7, 31), (8, 12), (9, 99)]);
    assert_eq!(shown(&mut clock, SECOND), [0, 1, 1, 1, 12, 0, 0]);
    assert_eq!(clock.time(SECOND), 946_684_800);
    let hours = [1, 12, 13].map(|hours| get(&mut clock, SECOND + hours * 3600 * SECOND, 4));
    assert_eq!(hours, [1, 0x80 | 12, 0x80 | 1]);
}

#[test]
fn set_and_a_held_divider_stop_it() {
    let mut clock = clock();
    set(&mut clock, 0, &[(11, 0x92), (0, 0x90)]);
    assert_eq!([0, 10, 11, 12].map(|address| get(&mut clock, 5 * SECOND - 1, address)), [0x10, 0x20, 0x82, 0]);
    set(&mut clock, 5 * SECOND, &[(10, 0x70), (11, 0x02)]);
    set(&mut clock, 9 * SECOND, &[(10, 0x20)]);
    let update_end = 9 * SECOND + SECOND / 2 + 3968;
    assert_eq!([update_end - 1, update_end].map(|now| get(&mut clock, now, 0)), [0x10, 0x11]);
}

#[test]
fn an_update_is_announced_and_flagged() {
    let mut clock = clock();
    let times = [SECOND - 4457, SECOND - 4456, SECOND - 1, SECOND];
    assert_eq!(times.map(|now| get(&mut clock, now, 10)), [0x20, 0xA0, 0xA0, 0x20]);
    assert_eq!([12, 12, 13].map(|address| get(&mut clock, SECOND, address)), [0x10, 0, 0x80]);
}

#[test]
fn the_alarm_and_the_periodic_flag_request_interrupts_if_enabled() {
    let mut clock = clock();
    set(&mut clock, 0, &[(11, 0x22), (1, 0x05), (3, 0xC0), (5, 0xFF)]);
    assert_eq!([6, 7, 66, 67].map(|seconds| get(&mut clock, seconds * SECOND, 12)), [0x10, 0xB0, 0x10, 0xB0]);
    set(&mut clock, 67 * SECOND, &[(10, 0x2A)]);
    let polls = (1..=2000).map(|poll| get(&mut clock, 67 * SECOND + poll * 1000, 12));
    assert_eq!(polls.filter(|flags| flags & 0xC0 == 0x40).count(), 64);
}

#[test]
fn daylight_saving_skips_an_hour_and_repeats_one() {
    let mut clock = clock();
    set(&mut clock, 0, &[(11, 0x03), (0, 0x59), (4, 1), (6, 1), (7, 0x24), (8, 4)]);
    assert_eq!(get(&mut clock, SECOND, 4), 3);
    set(&mut clock, SECOND, &[(0, 0x59), (2, 0x59), (4, 1), (7, 0x25), (8, 0x10)]);
    assert_eq!([2, 3601, 3602].map(|seconds| get(&mut clock, seconds * SECOND, 4)), [1, 1, 2]);
}

#[test]
fn the_ram_follows_the_registers() {
    let mut clock = clock();
    set(&mut clock, 0, &[(14, 0xAA), (0x7F, 0xBB), (13, 0)]);
    assert_eq!([15, 63, 13].map(|address| get(&mut clock, 0, address)), [1, 0xBB, 0x80]);
    assert_eq!([clock.ram()[0], clock.ram()[49]], [0xAA, 0xBB]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 64, ..Default::default() })]

    #[test]
    fn it_keeps_the_time_that_it_was_given(start in 0..3_000_000_000_i64, seconds in 0..100_000_000_u64) {
        let clock = Mc146818::new([0; RAM_SIZE], start);
        prop_assert_eq!(clock.time(seconds * SECOND), start + seconds as i64);
    }

    #[test]
    fn any_writes_give_the_same_state_however_it_is_caught_up(
        steps in prop::collection::vec((0..14_u8, prop_oneof![0..0x30_u8, any::<u8>()], prop_oneof![8 => 0..3 * SECOND, 1 => 0..3 * DAY]), 1..20),
    ) {
        let (mut lazy, mut eager, mut now) = (clock(), clock(), 0);
        for (address, value, wait) in steps {
            (1..=7).for_each(|piece| eager.catch_up(now + wait * piece / 7));
            now += wait;
            set(&mut lazy, now, &[(address, value)]);
            set(&mut eager, now, &[(address, value)]);
            prop_assert_eq!(&lazy, &eager);
            prop_assert!(lazy.is_sound(now) && lazy.time(now) >= 0);
        }
    }
}
