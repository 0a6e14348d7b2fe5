//! OSBYTE and OSWORD calls that belong to no driver, and the variables.

use crate::harness::{Beeb, CENTISECOND, OSBYTE, OSWORD, Regs, axy, error, on_each};

pub const USERV: u16 = 0x0200;
pub const FSCV: u16 = 0x021E;
const BPUTV: u16 = 0x0218;
const NETV: u16 = 0x0224;

/// Points a vector at a routine that notes A, X and Y and returns. Only one vector can be watched at a time.
pub fn watch(beeb: &mut Beeb, vector: u16) {
    let routine = "sta $70\n stx $71\n sty $72\n inc $73\n clv\n rts";
    beeb.load(0x0600, routine);
    beeb.write(0x70, &[0; 4]);
    beeb.write(vector, &[0, 6]);
}

/// The registers of the latest call that [`watch`] saw, and the number of calls.
pub fn seen(beeb: &Beeb) -> ([u8; 3], u8) {
    ([0x70, 0x71, 0x72].map(|address| beeb.peek(address)), beeb.peek(0x73))
}

pub fn variable(beeb: &mut Beeb, number: u8) -> u8 {
    beeb.osbyte(number, 0, 255).x
}

fn xy(registers: Regs) -> u16 {
    u16::from_le_bytes([registers.x, registers.y])
}

#[test]
fn osbyte_0_gives_the_version_or_raises_it() {
    on_each(|beeb| {
        assert_eq!(beeb.osbyte(0, 9, 0).x, 1);
        assert_eq!(beeb.cli("FX0"), error(247, "OS 1.20"));
    });
}

#[test]
fn osbyte_1_and_241_share_the_user_flag() {
    on_each(|beeb| {
        assert_eq!(beeb.osbyte(1, 7, 0).x, 0);
        assert_eq!(beeb.osbyte(1, 8, 255).x, 7, "Y is taken as 0");
        assert_eq!(variable(beeb, 241), 8);
    });
}

#[test]
fn osbyte_16_17_and_128_sample_the_analogue_channels() {
    on_each(|beeb| {
        let set = |beeb: &mut Beeb, base: u16| {
            (0..4).for_each(|channel| beeb.machine().set_analogue(channel, base + u16::from(channel) * 0x1000));
            beeb.run(6 * CENTISECOND);
            [1, 2, 3, 4].map(|channel| xy(beeb.osbyte(128, channel, 0)) & 0xFFC0)
        };
        assert_eq!(set(beeb, 0x1240), [0x1240, 0x2240, 0x3240, 0x4240]);
        assert_eq!(beeb.osbyte(16, 2, 0).x, 4);
        assert_eq!(set(beeb, 0x5000), [0x5000, 0x6000, 0x3240, 0x4240]);
        assert_eq!(beeb.osbyte(16, 0, 0).x, 2);
        beeb.run(3 * CENTISECOND);
        assert_eq!(beeb.osbyte(128, 0, 0).y, 1, "the round is finished");
        assert_eq!(set(beeb, 0x9000), [0x5000, 0x6000, 0x3240, 0x4240]);
        assert_eq!(beeb.osbyte(128, 0, 0).y, 0, "nothing has been converted");

        beeb.osbyte(17, 1, 0);
        assert_eq!(set(beeb, 0x9000), [0x9000, 0x6000, 0x3240, 0x4240]);
        assert_eq!([beeb.osbyte(128, 0, 0).y, beeb.osbyte(128, 0, 0).y], [1, 0]);
        assert_eq!(beeb.osbyte(17, 9, 0).x, 4);
        beeb.osbyte(16, 9, 0);
        assert_eq!(variable(beeb, 189), 4);
    });
}

#[test]
fn osbyte_190_chooses_faster_conversions() {
    on_each(|beeb| {
        for (bits, is_done) in [(0, false), (8, true), (12, false)] {
            beeb.osbyte(190, bits, 0);
            beeb.osbyte(17, 3, 0);
            beeb.run(CENTISECOND * 6 / 10);
            assert_eq!(beeb.osbyte(128, 0, 0).y == 3, is_done, "{bits} bits");
        }
    });
}

#[test]
fn osbyte_128_reads_the_fire_buttons() {
    on_each(|beeb| {
        assert_eq!(beeb.osbyte(128, 0, 0).x, 0);
        beeb.machine().set_fire(1, true);
        assert_eq!(beeb.osbyte(128, 0, 0).x, 2);
        beeb.machine().set_fire(0, true);
        assert_eq!(beeb.osbyte(128, 0, 0).x, 3);
    });
}

#[test]
fn osbyte_19_waits_for_the_frame_that_176_counts() {
    on_each(|beeb| {
        beeb.osbyte(19, 0, 0);
        let (start, count) = (beeb.now(), variable(beeb, 176));
        (0..10).for_each(|_| _ = beeb.osbyte(19, 0, 0));
        assert!((beeb.now() - start).abs_diff(20 * CENTISECOND) < 1000);
        assert_eq!(variable(beeb, 176), count.wrapping_sub(10));
    });
}

#[test]
fn osbyte_114_and_other_unknown_calls_set_overflow() {
    on_each(|beeb| {
        for call in [22, 114, 116, 161, 165] {
            let result = beeb.osbyte(call, 1, 0);
            assert_eq!((result.a, result.x, result.overflow), (call, 255, true));
        }
        assert_eq!(beeb.cli("FX114"), error(254, "Bad command"));
        assert!(beeb.call(OSWORD, axy(14, 0, 7)).unwrap().overflow);
        assert!(!beeb.call(OSBYTE, Regs { overflow: true, ..axy(130, 0, 0) }).unwrap().overflow);
    });
}

#[test]
fn osbyte_127_and_139_go_to_fscv() {
    on_each(|beeb| {
        watch(beeb, FSCV);
        beeb.osbyte(127, 17, 0);
        assert_eq!(seen(beeb), ([1, 17, 0], 1));
        beeb.osbyte(139, 4, 3);
        assert_eq!(seen(beeb), ([0, 4, 3], 2));
    });
}

#[test]
fn osbyte_130_to_133_give_the_high_order_address_oshwm_and_the_screens_start() {
    on_each(|beeb| {
        let exit = |a, x, y| Regs { carry: true, ..axy(a, x, y) };
        assert_eq!(beeb.osbyte(130, 0xA5, 0x5A), exit(130, 0xFF, 0xFF));
        assert_eq!(beeb.osbyte(131, 0xA5, 0x5A), exit(131, 0, 0x19));
        for (mode, page) in (0..16).zip([0x30, 0x30, 0x30, 0x40, 0x58, 0x58, 0x60, 0x7C].into_iter().cycle()) {
            assert_eq!(beeb.osbyte(133, mode, 0x5A), exit(133, 0, page));
            beeb.vdu(&[22, mode]);
            assert_eq!(beeb.osbyte(132, 0xA5, 0x5A), exit(132, 0, page));
        }
        assert_eq!(beeb.osbyte(180, 0x20, 0).x, 0x19);
        assert_eq!(xy(beeb.osbyte(131, 0, 0)), 0x2000);
    });
}

#[test]
fn osbyte_136_and_high_oswords_go_to_userv() {
    on_each(|beeb| {
        assert_eq!(beeb.call(OSBYTE, axy(136, 0, 0)), error(254, "Bad command"));
        watch(beeb, USERV);
        beeb.osbyte(136, 5, 6);
        assert_eq!(seen(beeb), ([0, 5, 6], 1));
        for call in [0xDF, 0xE0, 0xFF] {
            beeb.call(OSWORD, axy(call, 3, 7)).unwrap();
        }
        assert_eq!(seen(beeb), ([0xFF, 3, 7], 3));
    });
}

#[test]
fn osbyte_144_keeps_the_shift_and_interlace() {
    on_each(|beeb| {
        assert_eq!(xy(beeb.osbyte(144, 254, 3)), 0);
        assert_eq!(beeb.read(0x0290, 2), [254, 1]);
        assert_eq!(xy(beeb.osbyte(144, 0, 0)), 0x01FE);
    });
}

#[test]
fn osbyte_146_to_151_reach_fred_jim_and_sheila() {
    on_each(|beeb| {
        const USER_DDRB: u8 = 0x62;
        beeb.osbyte(151, USER_DDRB, 0x5A);
        for (write, page) in [(147, 0xFC00), (149, 0xFD00)] {
            beeb.osbyte(write, USER_DDRB, 0x11);
            beeb.load(0x0600, &format!("ldy {}\n rts", page + u16::from(USER_DDRB)));
            let idle_bus = beeb.call(0x0600, Regs::default()).unwrap().y;
            assert_eq!(beeb.osbyte(write - 1, USER_DDRB, 0x22).y, idle_bus);
        }
        assert_eq!((beeb.peek(0xFE62), beeb.osbyte(150, USER_DDRB, 0).y), (0x5A, 0x5A));
    });
}

#[test]
fn osbyte_154_and_155_keep_copies_of_the_video_ula() {
    on_each(|beeb| {
        beeb.osbyte(19, 0, 0);
        beeb.write(0x0252, &[40, 90]);
        assert_eq!(xy(beeb.osbyte(154, 0x9C, 7)), 0x079C);
        assert_eq!(xy(beeb.osbyte(155, 0x31, 7)), 0x0731);
        assert_eq!([184, 185, 193].map(|number| variable(beeb, number)), [0x9C, 0x36, 90]);
    });
}

#[test]
fn osbyte_157_goes_to_bputv() {
    on_each(|beeb| {
        watch(beeb, BPUTV);
        beeb.osbyte(157, 65, 17);
        assert_eq!(seen(beeb), ([65, 65, 17], 1));
    });
}

#[test]
fn osbyte_166_to_175_give_the_addresses_of_tables() {
    on_each(|beeb| {
        let addresses = [166, 168, 170, 174].map(|number| xy(beeb.osbyte(number, 0, 255)));
        assert_eq!(addresses, [0x0190, 0x0D9F, 0x02A1, 0x0300]);
        const KEY_Q: u16 = 0x10;
        let keys = xy(beeb.osbyte(172, 0, 255));
        assert_eq!(beeb.peek(keys + KEY_Q), b'q');
    });
}

#[test]
fn osbyte_166_to_255_mask_and_return_a_variable_in_x() {
    on_each(|beeb| {
        beeb.write(0x028A, &[0b1100, 77]);
        let result = beeb.osbyte(250, 0b0101, 0b0110);
        assert_eq!((result.a, result.x, result.y, beeb.peek(0x028A)), (250, 0b1100, 77, 0b0001));
    });
}

#[test]
fn osbyte_177_to_255_start_with_the_usual_values() {
    on_each(|beeb| {
        #[rustfmt::skip]
        let non_zero = [
            (178, 255), (179, 25), (180, 25), (181, 1), (187, 255), (189, 4), (191, 255), (192, 0x56), (194, 25),
            (195, 25), (196, 50), (197, 8), (202, 32), (203, 9), (209, 0x50), (211, 3), (212, 0x90), (213, 100),
            (214, 6), (215, 0x81), (219, 9), (220, 27), (221, 1), (222, 0xD0), (223, 0xE0), (224, 0xF0), (225, 1),
            (226, 0x80), (227, 0x90), (231, 255), (232, 255), (233, 255), (242, 100), (245, 1), (246, 10), (252, 15),
            (253, 1), (254, 128), (255, 255),
        ];
        let always_changing = [178, 184, 188, 193, 243];
        beeb.run(CENTISECOND);
        for number in (177..=255).filter(|number| !always_changing.contains(number)) {
            let expected = non_zero.iter().find(|entry| entry.0 == number).map_or(0, |entry| entry.1);
            assert_eq!(variable(beeb, number), expected, "variable {number}");
        }
    });
}

#[test]
fn osbyte_206_lets_netv_vet_calls() {
    on_each(|beeb| {
        // Refuses OSBYTE 1 by setting V.
        beeb.load(0x0600, "sta $70\n clv\n ldx $EF\n dex\n bne allow\n bit allow\n allow: rts");
        beeb.write(NETV, &[0, 6]);
        beeb.osbyte(206, 128, 0);
        beeb.osbyte(1, 9, 0);
        assert_eq!((beeb.peek(0x70), beeb.peek(0x0281)), (7, 0));
        beeb.osword(6, &[0x81, 2, 0, 0, 5]);
        assert_eq!((beeb.peek(0x70), beeb.peek(0x0281)), (8, 5));
    });
}

#[test]
fn osword_1_to_4_set_and_read_clocks_that_count_centiseconds() {
    on_each(|beeb| {
        let read =
            |beeb: &mut Beeb, call| beeb.osword(call, &[0; 5]).iter().rfold(0, |sum, &b| sum << 8 | u64::from(b));
        for wait in [100, 101] {
            beeb.osword(2, &[0xF0, 0xFF, 0xFF, 0xFF, 1]);
            beeb.osword(4, &[0xF0, 0xFF, 0xFF, 0xFF, 2]);
            beeb.run(wait * CENTISECOND);
            assert!(read(beeb, 1).abs_diff(0x01_FFFF_FFF0 + wait) <= 1);
            assert!(read(beeb, 3).abs_diff(0x02_FFFF_FFF0 + wait) <= 1);
        }
    });
}

#[test]
fn osword_5_and_6_read_and_write_memory_whatever_the_high_order_address() {
    on_each(|beeb| {
        for (high, byte) in [(0xFF, 99), (0, 0), (0x12, 200)] {
            let exit = |a| Regs { carry: true, ..axy(a, 1, 4) };
            let block = vec![0x34, 0x22, high, high, byte, 0xEE];
            assert_eq!(beeb.call_with_block(OSWORD, 6, &block), Ok((exit(6), block.clone())));
            assert_eq!(beeb.read(0x2233, 3), [0, byte, 0]);
            assert_eq!(beeb.call_with_block(OSWORD, 5, &[0x34, 0x22, high, high, 1, 0xEE]), Ok((exit(5), block)));
        }
    });
}

#[test]
fn osword_5_and_6_reach_the_current_rom_and_the_hardware() {
    on_each(|beeb| {
        assert_eq!(beeb.osword(5, &[0x06, 0x80, 0x0E, 0xFF, 0])[4], 0xC2);
        beeb.osword(6, &[0x62, 0xFE, 0xFF, 0xFF, 0x5A]);
        assert_eq!([beeb.osbyte(150, 0x62, 0).y, beeb.osword(5, &[0x62, 0xFE, 0xFF, 0xFF, 0])[4]], [0x5A; 2]);
    });
}
