//! The figures for timers are those that Chris Evans measured on real machines.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::flag;
use super::register::*;
use super::{Via, phi2};
use crate::{Cycle, NEVER};

/// The cycle of an access in the given 1 MHz period.
fn at(tick: u64) -> Cycle {
    phi2(2 * tick)
}

/// A chip whose timer 1 was started with `count` in period 10, and so times out in period `count + 12`.
fn timer1(acr: u8, count: u8) -> Via {
    let mut via = Via::new();
    via.write(at(0), ACR, acr);
    via.write(at(1), T1C_L, count);
    via.write(at(10), T1C_H, 0);
    via
}

fn timer2(acr: u8, count: u8) -> Via {
    let mut via = Via::new();
    via.write(at(0), ACR, acr);
    via.write(at(1), T2C_L, count);
    via.write(at(10), T2C_H, 0);
    via
}

#[test]
fn timer1_reloads_even_in_one_shot_mode_but_times_out_once() {
    let mut via = timer1(0, 4);
    assert_eq!([14, 15, 16, 17, 18, 19].map(|tick| via.peek(at(tick), T1C_L)), [1, 0, 255, 4, 3, 2]);
    assert_eq!([15, 16].map(|tick| via.read(at(tick), IFR)), [0, flag::T1]);
    via.read(at(17), T1C_L);
    via.write(at(18), ACR, 0x40);
    assert_eq!(via.read(at(1000), IFR), 0);
}

#[test]
fn only_an_enabled_timer_sets_a_deadline() {
    let mut via = timer1(0x40, 4);
    assert_eq!(via.next_interrupt(), NEVER);
    via.write(at(11), IER, flag::IRQ | flag::T1);
    assert_eq!(via.next_interrupt(), at(16));
    via.catch_up(at(16) - 1);
    assert!(!via.interrupt());
    via.catch_up(at(16));
    assert!(via.interrupt());
    assert_eq!(via.next_interrupt(), at(22));
}

#[test]
fn a_flag_cannot_be_cleared_in_the_cycle_that_sets_it() {
    for (tick, expected) in [(15, flag::T1), (16, 0)] {
        let mut via = timer1(0, 3);
        via.write(at(tick), IFR, 0x7F);
        assert_eq!(via.read(at(20), IFR), expected);
    }
}

#[test]
fn a_latch_written_as_the_counter_underflows_is_reloaded() {
    for (tick, expected) in [(14, 254), (15, 1)] {
        let mut via = timer1(0, 2);
        via.write(at(tick), T1L_L, 0xFF);
        assert_eq!(via.read(at(16), T1C_L), expected);
    }
}

#[test]
fn one_shot_mode_wins_when_acr_is_written_at_the_time_out() {
    for (old, new, tick, again) in
        [(0, 0x40, 17, true), (0, 0x40, 18, false), (0x40, 0, 18, false), (0x40, 0, 19, true), (0x40, 0xC0, 18, true)]
    {
        let mut via = timer1(old, 6);
        via.write(at(tick), ACR, new);
        via.read(at(21), T1C_L);
        assert_eq!(via.read(at(29), IFR) != 0, again, "{old:02X} to {new:02X} at {tick}");
    }
}

#[test]
fn pb7_follows_timer1_whatever_ddrb_says() {
    let mut via = timer1(0xC0, 4);
    assert_eq!([15, 16, 21, 22, 6016, 6022].map(|tick| via.read(at(tick), ORB)), [127, 255, 255, 127, 255, 127]);
}

#[test]
fn timer2_counts_on_through_zero() {
    let mut via = timer2(0, 4);
    assert_eq!([14, 15, 16, 17].map(|tick| via.peek(at(tick), T2C_L)), [1, 0, 255, 254]);
    assert_eq!([15, 16].map(|tick| via.read(at(tick), IFR)), [0, flag::T2]);
    via.read(at(17), T2C_L);
    assert_eq!(via.read(at(200_000), IFR), 0);
}

#[test]
fn timer2_stops_and_starts_one_period_late() {
    let mut via = timer2(0, 255);
    via.write(at(14), ACR, 0x20);
    assert_eq!(via.read(at(17), T2C_L), 251);
    via.write(at(30), ACR, 0);
    assert_eq!(via.read(at(33), T2C_L), 249);
}

#[test]
fn timer2_counts_falling_edges_of_pb6_and_times_out_past_zero() {
    let mut via = timer2(0x20, 2);
    let flags = [20, 30, 40].map(|tick| {
        via.set_port_b(at(tick), 0xBF);
        via.set_port_b(at(tick + 1), 0xFF);
        via.read(at(tick + 2), IFR)
    });
    assert_eq!(flags, [0, 0, flag::T2]);
}

#[test]
fn a_byte_shifts_out_under_phi2() {
    let mut via = Via::new();
    via.write(at(0), ACR, 0x18);
    via.write(at(1), IER, flag::IRQ | flag::SR);
    via.write(at(10), SR, 0xA6);
    assert_eq!(via.next_interrupt(), at(27));
    let byte = (0..8).fold(0, |byte, bit| byte << 1 | u8::from(via.cb2(at(12 + 2 * bit))));
    assert_eq!((byte, via.interrupt()), (0xA6, false));
    assert_eq!([IFR, SR, IFR].map(|register| via.read(at(27), register)), [flag::IRQ | flag::SR, 0xA6, 0]);
}

#[test]
fn timer2_paces_the_shift_register() {
    let mut via = timer2(0x14, 3);
    via.write(at(11), SR, 0x80);
    assert_eq!(via.next_flag(flag::SR), at(10 + 16 * 5));
    assert_eq!([89, 90].map(|tick| via.read(at(tick), IFR) & flag::SR), [0, flag::SR]);

    let mut free = timer2(0x10, 3);
    free.write(at(11), SR, 0x80);
    assert_eq!([8014, 8015, 8024, 8025].map(|tick| free.cb2(at(tick))), [false, true, true, false]);
    assert_eq!(free.flags() & flag::SR, 0);
}

#[test]
fn a_byte_shifts_in_under_cb1() {
    let mut via = Via::new();
    via.write(at(0), ACR, 0x0C);
    via.read(at(1), SR);
    for bit in (0..8).rev() {
        assert_eq!(via.flags() & flag::SR, 0);
        via.set_cb1(false);
        via.set_cb2(at(2), 0x3D >> bit & 1 != 0);
        via.set_cb1(true);
    }
    assert_eq!((via.flags() & flag::SR, via.read(at(3), SR)), (flag::SR, 0x3D));
}

/// One low pulse on CB1.
fn pulse_cb1(via: &mut Via) {
    via.set_cb1(false);
    via.set_cb1(true);
}

#[test]
fn a_disabled_shift_register_takes_cb2_at_each_rise_of_cb1_and_sets_no_flag() {
    let mut via = Via::new();
    via.write(at(0), SR, 0);
    via.set_cb1(false);
    assert_eq!(via.read(at(1), SR), 0);
    via.set_cb1(true);
    for bit in [false, true, true, false, false, true, true] {
        via.set_cb2(at(2), bit);
        pulse_cb1(&mut via);
    }
    assert_eq!((via.flags() & flag::SR, via.read(at(3), SR)), (0, 0xB3));

    // CB2 as an output, low and then high.
    for pcr in [0xC0, 0xE0] {
        via.write(at(4), PCR, pcr);
        pulse_cb1(&mut via);
    }
    assert_eq!(via.read(at(5), SR), 0xCD);
}

#[test]
fn under_cb1_every_eighth_bit_sets_the_flag() {
    // A bit comes in at a rise and goes out at a fall.
    for (acr, expected) in [(0x0C, [15, 31]), (0x1C, [14, 30])] {
        let mut via = Via::new();
        via.write(at(0), ACR, acr);
        via.write(at(1), SR, 0);
        let flagged = (0..40).filter(|&edge| {
            via.write(at(2 + edge), IFR, flag::SR);
            via.set_cb1(edge % 2 == 1);
            via.flags() & flag::SR != 0
        });
        assert_eq!(flagged.collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_byte_shifts_in_under_phi2() {
    let mut via = Via::new();
    via.write(at(0), ACR, 0x08);
    via.write(at(10), SR, 0);
    assert_eq!(via.next_flag(flag::SR), at(29));
    assert_eq!([14, 15, 28, 29].map(|tick| via.peek(at(tick), SR)), [0, 1, 0x7F, 0xFF]);
    assert_eq!([28, 29].map(|tick| via.read(at(tick), IFR)), [0, flag::SR]);
}

#[test]
fn port_a_latches_until_it_is_read() {
    let mut via = Via::new();
    via.write(at(0), ACR, 0x01);
    via.set_port_a(0x12);
    via.set_ca1(false);
    via.set_port_a(0x34);
    assert_eq!([ORA_NO_HANDSHAKE, ORA, ORA].map(|register| via.read(at(1), register)), [0x12, 0x12, 0x34]);
}

#[test]
fn ca2_handshakes_and_pulses() {
    let mut via = Via::new();
    via.write(at(0), PCR, 0x08);
    via.write(at(1), ORA, 0);
    assert!(!via.ca2(at(100)));
    via.set_ca1(false);
    assert!(via.ca2(at(100)));
    via.write(at(101), PCR, 0x0A);
    via.write(at(102), ORA, 0);
    assert_eq!([103, 104].map(|tick| via.ca2(at(tick))), [false, true]);
}

#[test]
fn an_independent_flag_survives_a_port_access() {
    for (pcr, expected) in [(0x00, 0), (0x02, flag::CA2)] {
        let mut via = Via::new();
        via.write(at(0), PCR, pcr);
        via.set_ca2(false);
        via.read(at(1), ORA);
        assert_eq!(via.flags(), expected);
    }
}

fn writes() -> impl Strategy<Value = Vec<(u64, u8, u8)>> {
    prop::collection::vec((1..40_u64, 0..16_u8, prop_oneof![0..4_u8, any::<u8>()]), 1..40)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(6522), failure_persistence: None, cases: 2000, ..Config::default() })]

    #[test]
    fn catching_up_every_cycle_changes_nothing_and_finds_no_unannounced_interrupt(writes in writes()) {
        let (mut lazy, mut eager, mut tick) = (Via::new(), Via::new(), 0);
        for (gap, register, value) in writes {
            let (announced, asserted) = (eager.next_interrupt(), eager.interrupt());
            for now in at(tick) + 1..=at(tick + gap) {
                eager.catch_up(now);
                prop_assert_eq!(eager.interrupt(), asserted || now >= announced);
            }
            tick += gap;
            lazy.write(at(tick), register, value);
            eager.write(at(tick), register, value);
        }
        lazy.catch_up(at(tick));
        prop_assert_eq!(lazy, eager);
    }

    #[test]
    fn passes_of_a_steady_loop_can_be_left_out(
        writes in writes(),
        pass in prop::collection::vec((0..16_u8, any::<Option<u8>>()), 1..3),
    ) {
        let (mut via, mut tick) = (Via::new(), 0);
        for (gap, register, value) in writes {
            tick += gap;
            via.write(at(tick), register, value);
        }
        let used = |write: bool| pass.iter().filter(|step| step.1.is_some() == write).fold(0, |all, step| all | 1 << step.0);
        let run_pass = |via: &mut Via, tick: &mut u64| -> Vec<u8> {
            let access = |&(register, value): &(u8, Option<u8>)| {
                *tick += 3;
                value.inspect(|&value| via.write(at(*tick), register, value)).unwrap_or_else(|| via.read(at(*tick), register))
            };
            pass.iter().map(access).collect()
        };
        run_pass(&mut via, &mut tick);
        let until = via.steady_until(at(tick) + 1, used(false), used(true)).unwrap_or(0).min(at(tick + 600));
        let signature = via.signature();
        let values = run_pass(&mut via, &mut tick);
        via.catch_up(at(tick) + 1);
        if via.signature() == signature {
            let mut skipped = via.clone();
            while at(tick + 3 * pass.len() as u64) < until {
                prop_assert_eq!(&run_pass(&mut via, &mut tick), &values);
            }
            via.catch_up(at(tick) + 1);
            skipped.catch_up(at(tick) + 1);
            prop_assert_eq!(via, skipped);
        }
    }
}

#[test]
fn polled_registers_are_steady_until_they_change() {
    let mut via = timer1(0, 200);
    let until = [IFR, T1C_H, T1C_L, DDRA].map(|register| via.steady_until(at(20), 1 << register, 0));
    assert_eq!(until, [Some(at(212)), Some(at(212) - 1), None, Some(NEVER)]);
}
