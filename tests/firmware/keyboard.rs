//! The keyboard: its codes, locks, repeat, rollover and scans.

use std::env;

use beeblift_machine::Key;

use crate::harness::{Beeb, CENTISECOND, OSBYTE, Regs, axy};
use crate::images::OPEN;
use crate::input::{drain, fx, on_each, records, spy};
use crate::random_vdu::Random;

const LAST_KEY: u16 = 0xEC;
const ESCAPE_FLAG: u16 = 0xFF;
const KEYV: u16 = 0x228;
const CLOCK_SWITCH: u16 = 0x283;
const SYSTEM_VIA: u16 = 0xFE40;

/// Runs to the middle of the next centisecond, far from the interrupt that reads the keys.
fn tick(beeb: &mut Beeb) {
    let before = beeb.peek(CLOCK_SWITCH);
    while beeb.peek(CLOCK_SWITCH) == before {
        beeb.run(CENTISECOND / 10);
    }
    beeb.run(CENTISECOND / 3);
}

/// Holds keys together for some ticks, and lets the release be noticed.
fn hold(beeb: &mut Beeb, keys: &[&str], ticks: usize) {
    tick(beeb);
    for (down, ticks) in [(true, ticks), (false, 3)] {
        keys.iter().for_each(|key| beeb.key(key, down));
        (0..ticks).for_each(|_| tick(beeb));
    }
}

fn codes(beeb: &mut Beeb, modifiers: &[&str], keys: &str) -> Vec<u8> {
    let mut codes = Vec::new();
    for key in keys.split(' ') {
        hold(beeb, &[modifiers, &[key]].concat(), 3);
        codes.extend(drain(beeb, 0));
    }
    codes
}

#[test]
fn keys_give_their_codes_with_shift_and_ctrl() {
    const KEYS: &str = "Q 1 0 - ^ _ [ @ ; / SPACE RETURN DELETE TAB F0 F9 COPY LEFT RIGHT DOWN UP";
    on_each(|beeb| {
        fx(beeb, 202, 0x30);
        assert_eq!(codes(beeb, &[], KEYS), b"q10-^_[@;/ \r\x7F\t\x80\x89\x8B\x8C\x8D\x8E\x8F");
        assert_eq!(codes(beeb, &["SHIFT"], KEYS), b"Q!0=~`{@+? \r\x7F\t\x90\x99\x9B\x9C\x9D\x9E\x9F");
        assert_eq!(codes(beeb, &["CTRL"], KEYS), b"\x1110-\x1E\x1F\0;/ \r\x7F\t\xA0\xA9\xAB\xAC\xAD\xAE\xAF");
        assert_eq!(fx(beeb, 126, 0).x, 0xFF, "CTRL-[ is Escape");
        assert_eq!(codes(beeb, &["SHIFT", "CTRL"], "Q 1 _ F1"), b"\x11!\x1F\xB1");
    });
}

#[test]
fn osbyte_172_finds_the_table_of_key_codes() {
    // Only on the open firmware, since the table is in the ROM and Acorn's is used as a black box.
    let beeb = &mut Beeb::new(&OPEN, |_| ());
    let Regs { x, y, .. } = beeb.osbyte(172, 0, 0xFF);
    let table = u16::from_le_bytes([x, y]);
    fx(beeb, 15, 1);
    fx(beeb, 202, 0x30);
    for key in ["Q", "E", "D", "A", "S", "Z", "F9"] {
        let number = key.parse::<Key>().unwrap().number();
        assert_eq!(codes(beeb, &[], key), [beeb.peek(table + u16::from(number))], "{key}");
    }
}

#[test]
fn locks_release_each_other_and_light_their_lamps() {
    on_each(|beeb| {
        for (keys, lamps, plain, shifted) in [
            (&["CAPS"][..], (false, false), b"a1", b"A!"),
            (&["SHIFT_LOCK"], (false, true), b"A!", b"A!"),
            (&["CAPS"], (true, false), b"A1", b"A!"),
            (&["SHIFT", "CAPS"], (true, false), b"A1", b"a!"),
        ] {
            hold(beeb, keys, 70);
            let lit = beeb.machine().lamps();
            assert_eq!((lit.caps_lock, lit.shift_lock), lamps, "{keys:?}");
            assert_eq!(codes(beeb, &[], "A 1"), plain, "{keys:?}");
            assert_eq!(codes(beeb, &["SHIFT"], "A 1"), shifted, "{keys:?}");
        }
    });
}

#[test]
fn osbyte_11_and_12_set_the_repeat() {
    on_each(|beeb| {
        let typed = |beeb: &mut Beeb, ticks| {
            hold(beeb, &["A"], ticks);
            drain(beeb, 0).len()
        };
        assert_eq!([1, 2, 51, 52, 59, 60].map(|ticks| typed(beeb, ticks)), [0, 1, 1, 2, 2, 3]);
        assert_eq!((fx(beeb, 11, 10).x, fx(beeb, 12, 2).x), (50, 8));
        assert_eq!(typed(beeb, 20), 6);
        fx(beeb, 11, 0);
        assert_eq!(typed(beeb, 300), 1);
        assert_eq!(fx(beeb, 12, 0).x, 2);
        assert_eq!(beeb.read(0x254, 2), [50, 8]);
    });
}

#[test]
fn two_keys_roll_over_in_ec_and_ed_as_osbyte_120_writes_them() {
    on_each(|beeb| {
        for (key, down, held) in [
            ("A", true, [0xC1, 0]),
            ("S", true, [0xD1, 0xC1]),
            ("D", true, [0xD1, 0xC1]),
            ("A", false, [0xB2, 0xD1]),
            ("D", false, [0, 0xD1]),
            ("S", false, [0, 0]),
        ] {
            beeb.key(key, down);
            beeb.run(5 * CENTISECOND);
            assert_eq!(beeb.read(LAST_KEY, 2), held, "{key} {down}");
        }
        assert_eq!(drain(beeb, 0), b"ASD");
        beeb.osbyte(120, 0xC1, 0xD1);
        assert_eq!(beeb.read(LAST_KEY, 2), [0xD1, 0xC1]);
    });
}

#[test]
fn osbyte_129_tests_any_key_and_names_the_system() {
    on_each(|beeb| {
        let down = Regs { carry: true, ..axy(129, 0xFF, 0xFF) };
        assert_eq!(beeb.osbyte(129, 0, 0xFF), down);
        fx(beeb, 201, 1);
        for &key in Key::MAIN.iter() {
            assert_eq!(beeb.osbyte(129, !key.number(), 0xFF), axy(129, 0, 0), "{key}");
            beeb.machine().set_key(key, true);
            assert_eq!(beeb.osbyte(129, !key.number(), 0xFF), down, "{key}");
            beeb.machine().set_key(key, false);
        }
    });
}

#[test]
fn osbyte_121_and_122_scan_from_the_right_and_leave_port_a_to_the_keyboard() {
    on_each(|beeb| {
        beeb.key("SHIFT", true);
        assert_eq!((fx(beeb, 122, 0).x, fx(beeb, 121, 0).x, fx(beeb, 121, 0x80).x), (0xFF, 0xFF, 0x80));
        ["3", "F", "V"].iter().for_each(|key| beeb.key(key, true));
        assert_eq!(fx(beeb, 122, 0x70).x, 0x43);
        assert_eq!([0x43, 0x44, 0x64, 0x91, 0x92].map(|x| fx(beeb, 121, x).x), [0x43, 0x63, 0xFF, 0x91, 0x12]);
        // The last write to the latch lets the keyboard scan itself.
        assert_eq!((beeb.peek(SYSTEM_VIA) & 0x0F, beeb.peek(SYSTEM_VIA + 3)), (0x0B, 0x7F));
    });
}

#[test]
fn osbyte_118_sets_the_lamps_and_reports_ctrl_in_carry_and_x_but_not_shift_in_n() {
    on_each(|beeb| {
        fx(beeb, 202, 0x10);
        assert!(!beeb.machine().lamps().shift_lock);
        for (key, ctrl) in [("SHIFT", false), ("CTRL", true)] {
            beeb.key(key, true);
            let result = fx(beeb, 118, 0);
            assert_eq!((result.carry, result.x >= 0x80), (ctrl, ctrl));
            assert_eq!(beeb.machine().registers().p & 0x80, 0, "N");
            beeb.key(key, false);
        }
        let lamps = beeb.machine().lamps();
        assert!(lamps.shift_lock && !lamps.caps_lock);
    });
}

#[test]
fn keyv_sees_scans_presses_and_the_ticks_while_a_key_is_down() {
    on_each(|beeb| {
        spy(beeb, KEYV);
        let flags = |beeb: &mut Beeb| records(beeb).iter().map(|call| (call.overflow, call.carry)).collect::<Vec<_>>();
        beeb.run(10 * CENTISECOND);
        for call in [axy(118, 0, 0), axy(121, 0, 0), axy(129, 0xBE, 0xFF)] {
            beeb.call(OSBYTE, call).unwrap();
        }
        assert_eq!(flags(beeb), [(false, false), (false, true), (false, true)]);
        hold(beeb, &["A"], 2);
        assert_eq!(flags(beeb), [(true, false), (true, true), (true, true), (true, true), (true, true)]);
    });
}

#[test]
fn the_escape_key_follows_osbyte_200_201_220_and_229() {
    on_each(|beeb| {
        let press = |beeb: &mut Beeb, key| {
            hold(beeb, &[key], 55);
            let result = (beeb.peek(ESCAPE_FLAG) >= 0x80, drain(beeb, 0));
            fx(beeb, 124, 0);
            result
        };
        assert_eq!(press(beeb, "ESCAPE"), (true, vec![]));
        for (variable, typed) in [(200, vec![]), (201, vec![]), (229, vec![27, 27])] {
            fx(beeb, variable, 1);
            assert_eq!(press(beeb, "ESCAPE"), (false, typed), "{variable}");
            fx(beeb, variable, 0);
        }
        fx(beeb, 220, b'A');
        assert_eq!(press(beeb, "A"), (true, vec![]));
        assert_eq!(press(beeb, "ESCAPE"), (false, vec![27, 27]));
    });
}

#[test]
fn osbyte_219_chooses_the_code_of_tab() {
    on_each(|beeb| {
        fx(beeb, 219, 0x81);
        assert_eq!([&[][..], &["SHIFT"], &["CTRL"]].map(|held| codes(beeb, held, "TAB")), [[0x81], [0x91], [0xA1]]);
    });
}

/// The driver's variables after each tick of random presses and releases, and what they typed.
fn random_typing(beeb: &mut Beeb, seed: u64) -> Vec<Vec<u8>> {
    let mut random = Random(seed);
    let mut held: Vec<Key> = Vec::new();
    let mut trace = Vec::new();
    for (call, value) in [(229, 1), (11, 7), (12, 3), (202, random.within(0..=255))] {
        fx(beeb, call, value);
    }
    for _ in 0..300 {
        tick(beeb);
        let variables = [0xEC, 0xED, 0xE7, 0x2CA, 0x25A, 0x242, SYSTEM_VIA + 14].map(|address| beeb.peek(address));
        trace.push([&variables[..], &drain(beeb, 0)].concat());
        let choice = random.below(12) as usize;
        if choice < held.len() {
            beeb.machine().set_key(held.swap_remove(choice), false);
        } else if choice >= 10 {
            let pool = if random.below(3) == 0 { 2 } else { Key::MAIN.len() };
            let key = Key::MAIN[random.below(pool as u32) as usize];
            beeb.machine().set_key(key, true);
            held.push(key);
        }
    }
    held.iter().for_each(|&key| beeb.machine().set_key(key, false));
    hold(beeb, &[], 0);
    trace
}

#[test]
fn random_presses_type_the_same_on_both() {
    const RECORDED_CASES: u64 = 6;
    let cases = env::var("PROPTEST_CASES").map_or(RECORDED_CASES, |cases| cases.parse().unwrap());
    let first = std::cell::OnceCell::new();
    on_each(|beeb| {
        hold(beeb, &["A"], 3);
        let traces: Vec<_> = (0..cases.max(RECORDED_CASES)).map(|seed| random_typing(beeb, seed)).collect();
        for (seed, (ours, theirs)) in traces.iter().zip(first.get_or_init(|| traces.clone())).enumerate() {
            for (step, (ours, theirs)) in ours.windows(5).zip(theirs.windows(5)).enumerate() {
                assert!(ours == theirs, "seed {seed}, from step {step}:\n{ours:02X?}\n{theirs:02X?}");
            }
        }
        let recorded = traces[..RECORDED_CASES as usize].iter().flatten().flatten();
        let digest = recorded.fold(0u32, |digest, &byte| digest.wrapping_mul(31).wrapping_add(byte.into()));
        assert_eq!(digest, 2_778_115_226);
    });
}
