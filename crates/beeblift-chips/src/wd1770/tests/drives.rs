//! The motor, the head, the status register and the interrupts.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

#[test]
fn busy_shows_a_little_after_the_command() {
    for (controls, delay) in [(FM, 48), (MFM, 24)] {
        let mut host = Host::with(dfs_disc(), controls);
        host.set(0, 0x80);
        assert!(host.fdc.is_busy());
        assert_eq!([host.status_after(delay - 1), host.status_after(1)], [0, 1]);
        host.set(0, 0x00);
        assert_eq!(host.status_after(1000), 0x81, "Restore is ignored while busy, or track 0 would show");
    }
}

#[test]
fn the_motor_spins_up_for_six_pulses_and_idles_for_nine() {
    let mut host = Host::new();
    host.set(0, 0x00);
    assert_eq!((host.wait(), host.now / REVOLUTION, host.events), (0xA6, 6, 4));
    let off = host.fdc.next_event();
    assert_eq!(off / REVOLUTION, 15);
    assert_eq!([off - 1, off].map(|now| host.fdc.read(now, 0)), [0xA4, 0x20], "the sensors go with the motor");
    assert_eq!((host.fdc.motor_on(0), host.fdc.next_event()), (false, NEVER));

    host.now = off;
    assert_eq!(host.run(0x08, |_| ()) & 0x24, 0x04, "there was no spin-up this time");
    assert!(host.now - off < MILLISECOND && host.fdc.motor_on(0) && !host.fdc.motor_on(1));
}

#[test]
fn pulses_are_counted_only_while_a_disc_turns() {
    let mut host = Host::new();
    host.set(0, 0x00);
    host.fdc.set_controls(5 * REVOLUTION / 2, Controls { drives: [false, true], ..FM });
    assert_eq!(
        (host.status_after(100 * REVOLUTION + 9000), host.fdc.next_event()),
        (0x87, NEVER),
        "an empty drive shows its index"
    );
    host.fdc.insert(host.now, 1, dfs_disc());
    host.wait();
    assert_eq!(host.now / REVOLUTION, 104);
}

#[test]
fn steps_take_the_time_that_the_command_gives() {
    let mut host = Host::new();
    for (rate, milliseconds) in [6, 12, 20, 30].into_iter().enumerate() {
        let start = host.now;
        host.set(3, 10 * (rate as u8 + 1));
        assert_eq!(host.position(0x18 | rate as u8), 0);
        assert_eq!((host.now - start) / MILLISECOND, 10 * milliseconds);
    }
    let start = host.now;
    assert_eq!((host.position(0x00), host.get(1), (host.now - start) / MILLISECOND), (4, 0, 240));
}

#[test]
fn single_steps_update_the_track_register_if_asked() {
    let mut host = Host::new();
    let results = [0x50, 0x30, 0x40, 0x70, 0x20, 0x30, 0x60].map(|command| {
        host.position(command);
        (host.get(1), host.fdc.drives[0].cylinder())
    });
    assert_eq!(results, [(1, 1), (2, 2), (2, 3), (1, 2), (1, 1), (0, 0), (0, 0)]);
}

#[test]
fn verify_looks_for_the_track_register_after_settling() {
    let mut host = Host::new();
    host.set(3, 5);
    assert_eq!(host.position(0x1C), 0);
    assert!((60..85).contains(&(host.now / MILLISECOND)));
    assert_eq!((host.position(0x44), host.now / REVOLUTION), (0x10, 6));
}

#[test]
fn restore_gives_up_without_a_drive() {
    let mut host = Host::with(dfs_disc(), Controls::default());
    assert_eq!((host.position(0x08), host.now / MILLISECOND), (0, 255 * 6));
    assert_eq!(host.position(0x0C), 0x10, "a seek error, if verifying");
}

#[test]
fn force_interrupt_obeys_its_conditions() {
    let mut host = Host::new();
    host.set(0, 0x88);
    assert_eq!(host.wait(), 0x83);
    host.set(0, 0xD0);
    assert_eq!(host.status_after(1000), 0x82, "only busy changes");
    host.get(3);
    assert!(!host.fdc.interrupt());

    host.set(0, 0xD8);
    assert_eq!((host.status_after(REVOLUTION / 2), host.fdc.interrupt()), (0x84, true));
    host.set(0, 0xD0);
    assert!(host.fdc.interrupt());
    host.get(0);
    assert!(!host.fdc.interrupt());

    host.set(0, 0xD4);
    for pulse in 1..=3 {
        assert_eq!((host.wait(), host.now / REVOLUTION), (0x86, pulse));
    }
}

/// The counts are those that Tom Seddon recorded on a Master, whose handler read the status.
#[test]
fn each_immediate_interrupt_gives_two_nmis_and_a_chip_in_reset_one_in_all() {
    let mut host = Host::with(dfs_disc(), MFM);
    let mut nmis = 0;
    let counts = [true, true, false, false].map(|reset| {
        host.fdc.set_controls(host.now, Controls { reset, ..MFM });
        let mut was_high = host.fdc.interrupt();
        host.set(0, 0xD8);
        for _ in 0..500 {
            let is_high = host.fdc.interrupt();
            nmis += u8::from(is_high && !was_high);
            was_high = is_high;
            host.status_after(1);
        }
        nmis
    });
    assert_eq!(counts, [1, 1, 3, 5]);
}

#[test]
fn intrq_falls_at_a_status_read_or_a_command() {
    let mut host = Host::new();
    for read in [true, false] {
        host.set(0, 0x08);
        host.now += MILLISECOND;
        host.get(3);
        assert_eq!((host.fdc.interrupt(), host.fdc.status_steady_until(host.now)), (true, None));
        if read {
            _ = host.get(0)
        } else {
            host.set(0, 0x08)
        }
        assert!(!host.fdc.interrupt());
    }
}

#[test]
fn reset_ends_the_command_and_stops_the_motor() {
    let mut host = Host::new();
    host.seek(3);
    host.set(2, 7);
    host.set(0, 0x80);
    host.wait();
    host.fdc.set_controls(host.now, Controls { reset: true, ..FM });
    host.set(0, 0x80);
    assert_eq!((host.fdc.interrupt(), host.fdc.next_event()), (false, NEVER));
    assert_eq!([0, 1, 2].map(|register| host.get(register)), [0, 3, 1]);
}

#[derive(Clone, Debug)]
enum Misuse {
    Write(u8, u8),
    Read(u8),
    Controls(u8),
    ChangeDisc(bool),
    /// Answers the next data request, without which a write goes no further.
    Serve(u8),
}

fn misuse() -> impl Strategy<Value = (Misuse, Cycle)> {
    let action = prop_oneof![
        6 => any::<u8>().prop_map(|command| Misuse::Write(0, command)),
        2 => Just(Misuse::Write(0, 0xD0)),
        4 => (1..4_u8, prop_oneof![0..2_u8, any::<u8>()]).prop_map(|(register, value)| Misuse::Write(register, value)),
        6 => any::<u8>().prop_map(Misuse::Serve),
        2 => (0..4_u8).prop_map(Misuse::Read),
        2 => prop_oneof![Just(1), any::<u8>()].prop_map(Misuse::Controls),
        1 => any::<bool>().prop_map(Misuse::ChangeDisc),
    ];
    (action, prop_oneof![Just(0), 0..600_u64, 0..REVOLUTION, 0..8 * REVOLUTION])
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1770), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_misuse_gives_the_same_state_however_it_is_caught_up(steps in prop::collection::vec(misuse(), 1..40)) {
        let mut lazy = Host::new().fdc;
        let (mut eager, mut now) = (lazy.clone(), 0);
        for (action, wait) in steps {
            while matches!(action, Misuse::Serve(_)) && eager.is_busy() && !eager.drq && eager.next_event() != NEVER {
                now = eager.next_event();
                eager.catch_up(now);
            }
            for fdc in [&mut lazy, &mut eager] {
                match action {
                    Misuse::Write(register, value) => fdc.write(now, register, value),
                    Misuse::Serve(value) => fdc.write(now, 3, value),
                    Misuse::Read(register) => _ = fdc.read(now, register),
                    Misuse::Controls(bits) => {
                        let [first, second, second_side, double_density] = [1, 2, 4, 8].map(|bit| bits & bit != 0);
                        let reset = bits >= 0xF0;
                        fdc.set_controls(now, Controls { drives: [first, second], second_side, double_density, reset });
                    }
                    Misuse::ChangeDisc(true) => _ = fdc.insert(now, 0, dfs_disc()),
                    Misuse::ChangeDisc(false) => _ = fdc.eject(now, 0),
                }
            }
            let end = now + wait;
            while now < end {
                let (status, steady) = (eager.peek(now, 0), eager.status_steady_until(now));
                let next = steady.unwrap_or(eager.next_event()).min(end);
                prop_assert!(next > now);
                eager.catch_up(next - 1);
                prop_assert!(steady.is_none() || eager.peek(next - 1, 0) == status);
                now = next;
                eager.catch_up(now);
            }
            lazy.catch_up(now);
            eager.catch_up(now);
            prop_assert_eq!(&lazy, &eager);
            prop_assert!(lazy.is_sound(now) && lazy.next_event() > now);
        }
    }
}
