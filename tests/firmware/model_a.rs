//! The Model A, whose 16 KiB appear again from &4000.

use beeblift_machine::{Config, Model};

use crate::basic::{self, Basic};
use crate::disc_calls::{Files, blank_disc};
use crate::harness::{Beeb, axy, error, on_each_with};
use crate::images::OPEN;
use crate::osbyte::variable;
use crate::startup::press_break;

/// The page of HIMEM in modes 4 to 7.
const SCREEN_PAGES: [(u8, u8); 4] = [(4, 0x18), (5, 0x18), (6, 0x20), (7, 0x3C)];

fn with_disc_interface(config: &mut Config) {
    config.firmware = config.firmware.clone().for_model(Model::A);
}

/// The machine as it was sold, with only a cassette.
pub fn model_a(config: &mut Config) {
    with_disc_interface(config);
    config.firmware.remove_filing_system();
}

fn check(basic: &mut Basic, cases: &[(&str, &str)]) {
    cases.iter().for_each(|(line, printed)| assert_eq!(basic.enter(line), *printed, "{line}"));
}

#[test]
fn the_size_of_memory_is_found_at_power_on_and_kept_over_break() {
    on_each_with(model_a, |beeb| {
        assert!(beeb.printed().contains(" 16K\n"));
        assert_eq!(variable(beeb, 254), 0x40);
        for key in [None, Some("CTRL")] {
            beeb.write(0x2001, &[7]);
            press_break(beeb, key);
            assert_eq!([variable(beeb, 254), beeb.peek(0x2001)], [0x40, 7]);
            assert_eq!(beeb.printed().contains(" 16K\n"), key.is_some());
        }
    });
}

#[test]
fn clearing_memory_spares_the_first_pages_and_their_mirror() {
    let is_clear = |beeb: &Beeb| (0x0E00..0x3C00).all(|address| address & 0xFF == 0 || beeb.peek(address) == 0);
    on_each_with(model_a, |beeb| {
        assert!(is_clear(beeb));
        beeb.write(0x0E00, &[7; 0x2E00]);
        beeb.write(0x70, &[7]);
        beeb.osbyte(1, 9, 0);
        beeb.osbyte(254, 0x80, 0);
        beeb.osbyte(200, 2, 0);
        press_break(beeb, None);
        assert!(is_clear(beeb));
        assert_eq!([variable(beeb, 254), variable(beeb, 241), beeb.peek(0x70)], [0x40, 9, 7]);
    });
}

#[test]
fn osbyte_133_gives_0_for_the_modes_that_do_not_fit() {
    on_each_with(model_a, |beeb| {
        for (mode, page) in (0..16).zip([0, 0, 0, 0, 0x18, 0x18, 0x20, 0x3C].into_iter().cycle()) {
            let mut expected = axy(133, 0, page);
            expected.carry = page != 0;
            assert_eq!(beeb.osbyte(133, mode, 0), expected, "mode {mode}");
        }
    });
}

#[test]
fn vdu_22_and_the_links_turn_modes_0_to_3_into_4_to_7() {
    for (mode, page) in SCREEN_PAGES {
        let state = |beeb: &mut Beeb| [beeb.osbyte(135, 0, 0).y, beeb.osbyte(132, 0, 0).y, beeb.peek(0x034E)];
        let fit = |config: &mut Config| {
            model_a(config);
            config.links = !(mode - 4) & 7;
        };
        on_each_with(fit, |beeb| {
            assert_eq!(state(beeb), [mode, page, page + 0x40]);
            beeb.vdu(&[22, mode ^ 2, 22, mode - 4]);
            assert_eq!(state(beeb), [mode, page, page + 0x40]);
        });
    }
}

#[test]
fn text_scrolls_round_the_screen_and_leaves_the_memory_below_alone() {
    on_each_with(model_a, |beeb| {
        for (mode, page) in SCREEN_PAGES {
            beeb.vdu(&[22, mode]);
            let program = vec![0xA5; usize::from(page - 0x0E) << 8];
            beeb.write(0x0E00, &program);
            (b'0'..=b'z').for_each(|character| beeb.vdu(&[13, 10, character]));
            beeb.vdu(&[13]);
            for character in (b'c'..=b'z').rev() {
                assert_eq!(beeb.osbyte(135, 0, 0).x, character, "mode {mode}");
                beeb.vdu(&[11]);
            }
            assert!(beeb.read(0x0E00, program.len()) == program, "mode {mode}");
        }
    });
}

#[test]
fn basic_has_modes_4_to_7_and_the_memory_below_them() {
    basic::on_each_with(model_a, |basic| {
        check(basic, &[("PRINT;~PAGE;\" \";~HIMEM", "E00 3C00"), ("DIM A% 12000", "DIM space")]);
        (0..4).for_each(|mode| check(basic, &[(&format!("MODE {mode}"), "Bad MODE")]));
        for (mode, page) in SCREEN_PAGES {
            check(basic, &[(&format!("MODE {mode}:PRINT;~HIMEM"), &format!("{page:X}00"))]);
        }
        let triangle = "MODE 5:GCOL 0,2:MOVE 1279,0:PLOT 85,0,1023:PRINT;POINT(500,500);POINT(800,800);\" \";~?&3FFF";
        check(basic, &[(triangle, "20 F0"), ("MODE 7:DIM A% 3000:MODE 4", "Bad MODE")]);
    });
}

#[test]
fn files_are_saved_moved_and_loaded_within_16_kib() {
    basic::on_each_with(with_disc_interface, |basic| {
        check(basic, &[("PRINT;~PAGE", "1900"), ("MODE 4", "Bad MODE"), ("MODE 6", ""), ("*SAVE Gap 0+100", "")]);
        // The file is twice the size of the buffer that moves it.
        check(basic, &[("*SAVE Font C000+E00", ""), ("*DELETE Gap", "")]);
        assert!(basic.enter("*COMPACT").ends_with("310 free sectors"));
        check(basic, &[("NEW", ""), ("MODE 7", ""), ("*LOAD Font 2000", "")]);
        check(basic, &[("N%=0:FOR I%=0 TO &DFF:N%=N%-(I%?&2000=I%?&C000):NEXT:PRINT;~N%", "E00")]);
    });
}

/// DFS 1.2 goes ahead, and overwrites the operating system's workspace.
#[test]
fn the_open_dfs_will_not_move_files_when_the_screen_leaves_no_buffer() {
    let mut beeb = Beeb::new(&OPEN, with_disc_interface);
    beeb.machine().insert_disc(0, blank_disc(800));
    beeb.save_bytes("Gap", &[1; 300]);
    beeb.save_bytes("File", &[2; 300]);
    beeb.cli("DELETE Gap").unwrap();
    let catalogue = beeb.catalogue(0);
    for (mode, oshwm) in [(4, 0x19), (6, 0x20)] {
        beeb.vdu(&[22, mode]);
        beeb.osbyte(180, oshwm, 0);
        for command in ["COMPACT", "COPY 0 2 *", "BACKUP 0 2"] {
            assert_eq!(beeb.cli(command), error(0xD4, "No memory"), "{command}");
        }
    }
    assert_eq!(beeb.catalogue(0), catalogue);
}
