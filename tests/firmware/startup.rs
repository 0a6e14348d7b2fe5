//! Resets, and paged ROMs.

use beeblift_6502::assemble;
use beeblift_machine::Config;

use crate::harness::{Beeb, CENTISECOND, OSBYTE, OSWORD, Regs, axy, on_each, on_each_with};
use crate::osbyte::{USERV, variable};

const OSRDRM: u16 = 0xFFB9;
const SPY_BANK: u8 = 3;
const CLAIMED_SERVICE: u16 = 0x71;
const LOG_SIZE: u16 = 0x0500;

/// Logs each service's A and Y. It claims the one named at &71, giving &11 in &F0 and &33 in Y. It is also a language,
/// which stores A and &FD at &72 and leaves by an error, and has a routine at &8080 for an extended vector.
const SPY: &str = "
            jmp language
            jmp service
            .byte $C2, 12, 1, 115, 112, 121, 0, 40, 67, 41, 0
    language:
            sta $72
            lda $FD
            sta $73
            lda #15
            sta $028C
            brk
            .byte 1, 0
    service:
            ldx $0500
            sta $0501,x
            pha
            tya
            sta $0502,x
            inx
            inx
            stx $0500
            pla
            ldx $F4
            cmp $71
            bne pass
            lda #$11
            sta $F0
            ldy #$33
            lda #0
    pass:   rts
            .org $8080
            adc $F4
            inx
            iny
            sec
            rts";

fn fit_spy(config: &mut Config, bank: u8) {
    let mut image = assemble(0x8000, SPY).unwrap();
    image.resize(0x4000, 0);
    config.firmware.set_rom(bank, &image).unwrap();
}

fn with_spy(case: impl Fn(&mut Beeb)) {
    on_each_with(
        |config| fit_spy(config, SPY_BANK),
        |beeb| {
            beeb.write(CLAIMED_SERVICE, &[0]);
            beeb.write(LOG_SIZE, &[0]);
            case(beeb);
        },
    );
}

/// The reason and parameter of each service offered since this was last called.
fn services(beeb: &mut Beeb) -> Vec<(u8, u8)> {
    let log = beeb.read(LOG_SIZE + 1, beeb.peek(LOG_SIZE).into());
    beeb.write(LOG_SIZE, &[0]);
    log.chunks(2).map(|entry| (entry[0], entry[1])).collect()
}

pub fn press_break(beeb: &mut Beeb, with: Option<&str>) {
    with.inspect(|key| beeb.key(key, true));
    beeb.key("BREAK", true);
    beeb.run(CENTISECOND);
    beeb.key("BREAK", false);
    beeb.run(100 * CENTISECOND);
    with.inspect(|key| beeb.key(key, false));
    beeb.wait().unwrap();
}

#[test]
fn osbyte_253_tells_the_resets_apart_and_each_keeps_its_own_variables() {
    on_each(|beeb| {
        assert_eq!(variable(beeb, 253), 1);
        assert!(beeb.printed().contains(" 32K\n"));
        for (key, kind, kept) in [(None, 0, [0, 7, 7, 7]), (Some("CTRL"), 2, [0, 0, 7, 0])] {
            let addresses = [0x027D, 0x0281, 0x028A, 0x0290];
            addresses.iter().for_each(|&address| beeb.write(address, &[7]));
            beeb.write(0x2001, &[7]);
            beeb.write(USERV, &[0, 6]);
            beeb.osword(2, &[0, 0, 0, 0, 7]);
            press_break(beeb, key);
            assert_eq!(variable(beeb, 253), kind);
            assert_eq!(addresses.map(|address| beeb.peek(address)), kept);
            assert_eq!(beeb.osword(1, &[0; 5])[4], kept[1]);
            assert_eq!((beeb.peek(0x2001), beeb.word(USERV)), (7, beeb.word(beeb.word(0xFFB7))));
            assert_eq!(beeb.printed().contains("32K"), kind == 2);
        }
    });
}

#[test]
fn osbyte_200_makes_break_clear_memory() {
    on_each(|beeb| {
        beeb.write(0x2001, &[7]);
        beeb.osbyte(200, 2, 0);
        press_break(beeb, None);
        assert_eq!([beeb.peek(0x2001), variable(beeb, 253), variable(beeb, 254)], [0, 0, 128]);
    });
}

#[test]
fn osbyte_247_intercepts_break_twice_and_215_hides_the_banner() {
    on_each(|beeb| {
        beeb.load(0x0600, "rol $70\n lda #1\n sta $0267\n rts");
        beeb.write(0x70, &[1]);
        for (number, byte) in [(247, 0x4C), (248, 0), (249, 6)] {
            beeb.osbyte(number, byte, 0);
        }
        beeb.printed();
        press_break(beeb, Some("CTRL"));
        assert_eq!(beeb.peek(0x70), 0b101);
        assert!(!beeb.printed().contains("32K"));
    });
}

#[test]
fn osbyte_255_holds_the_links_which_choose_the_mode() {
    on_each_with(
        |config| config.links = 0b0100_0011,
        |beeb| {
            assert_eq!([variable(beeb, 255), beeb.osbyte(135, 0, 0).y], [0b1011_1100, 4]);
            beeb.osbyte(255, 0xF9, 0);
            press_break(beeb, None);
            assert_eq!(beeb.osbyte(135, 0, 0).y, 1);
            press_break(beeb, Some("CTRL"));
            assert_eq!(beeb.osbyte(135, 0, 0).y, 4);
        },
    );
}

#[test]
fn reset_leaves_the_vias_as_programs_expect_and_finds_no_tube_or_speech() {
    on_each(|beeb| {
        let registers = [0x42, 0x46, 0x47, 0x4B, 0x4C, 0x62, 0x63, 0x6B, 0x6C, 0x6E];
        assert_eq!(registers.map(|offset| beeb.osbyte(150, offset, 0).y), [15, 14, 39, 96, 4, 0, 255, 0, 14, 128]);
        assert_eq!(beeb.osbyte(150, 0x4E, 0).y, 0xF3);
        assert_eq!([variable(beeb, 234), variable(beeb, 235)], [0, 0]);
    });
}

#[test]
fn reset_offers_workspace_and_tries_the_rom_filing_system_when_no_other_boots() {
    on_each_with(
        |config| fit_spy(config, 14),
        |beeb| {
            let mut offered = |key| {
                beeb.write(CLAIMED_SERVICE, &[0]);
                beeb.write(LOG_SIZE, &[0]);
                beeb.printed();
                press_break(beeb, key);
                let mut services = services(beeb);
                services.retain(|&(reason, _)| ![6, 15, 16].contains(&reason));
                (services, beeb.printed().split_once("\n\n").unwrap().1.to_owned())
            };
            let start = [(1, 14), (2, 14), (254, 0)];
            assert_eq!(offered(None), ([&start[..], &[(3, 8)]].concat(), "Test\n\n".into()));
            let (services, printed) = offered(Some("SHIFT"));
            assert_eq!((&services[..3], services[3], services[4].0), (&start[..], (3, 0), 13));
            assert_eq!(printed, "Searching\nFile not found\n\nTest\n\n");
        },
    );
}

#[test]
fn osbyte_170_lists_each_rom_once() {
    on_each_with(
        |config| [3, 7].into_iter().for_each(|bank| fit_spy(config, bank)),
        |beeb| assert_eq!(beeb.read(0x02A1, 16), [0, 0, 0, 0, 0, 0, 0, 0xC2, 0, 0, 0, 0, 0, 0, 0x82, 0xC2]),
    );
}

#[test]
fn osbyte_142_enters_a_language() {
    with_spy(|beeb| {
        beeb.printed();
        beeb.call(OSBYTE, axy(142, SPY_BANK, 0)).unwrap_err();
        assert_eq!((beeb.printed().as_str(), beeb.read(0x72, 2)), ("spy\n\n", vec![1, 12]));
        assert_eq!(variable(beeb, 186), SPY_BANK);

        beeb.osbyte(187, SPY_BANK, 0);
        beeb.write(0x72, &[0]);
        beeb.cli("B.").unwrap_err();
        assert_eq!(beeb.peek(0x72), 1);
    });
}

#[test]
fn osbyte_143_offers_a_service() {
    with_spy(|beeb| {
        let result = beeb.osbyte(143, 0x30, 7);
        assert_eq!((result.x, result.y, services(beeb)), (255, 7, vec![(0x30, 7)]));
        beeb.write(CLAIMED_SERVICE, &[0x30]);
        let result = beeb.osbyte(143, 0x30, 7);
        assert_eq!((result.x, result.y, beeb.machine().bank()), (0, 0x33, 15));
    });
}

#[test]
fn paged_roms_can_claim_unknown_calls_commands_and_interrupts() {
    with_spy(|beeb| {
        for (entry, service) in [(OSBYTE, 7), (OSWORD, 8)] {
            beeb.write(CLAIMED_SERVICE, &[service]);
            let result = beeb.call(entry, axy(100, 1, 2)).unwrap();
            assert_eq!((result.a, result.x, result.y, result.overflow), (100, 0x11, 0x33, false));
            assert_eq!(beeb.read(0xEF, 3), [100, 0x11, 2]);
        }
        services(beeb);
        beeb.write(CLAIMED_SERVICE, &[4]);
        beeb.cli(" *SPY").unwrap();
        beeb.cli("HELP SPY").unwrap();
        assert_eq!(services(beeb), [(4, 2), (9, 5)]);

        beeb.load(0x0600, "lda $FE64\n lda $FC\n rti");
        beeb.write(0x0206, &[0, 6]);
        for (offset, value) in [(0x6E, 0xC0), (0x65, 1)] {
            beeb.osbyte(151, offset, value);
        }
        beeb.run(CENTISECOND);
        beeb.cli("FX0").unwrap_err();
        assert_eq!(services(beeb).iter().map(|service| service.0).collect::<Vec<_>>(), [5, 6]);
    });
}

#[test]
fn osrdrm_reads_another_bank() {
    with_spy(|beeb| {
        beeb.write(0xF6, &[9, 0x80]);
        assert_eq!(beeb.call(OSRDRM, axy(0, 0, SPY_BANK)).unwrap().a, b's');
        assert_eq!((beeb.machine().bank(), beeb.peek(0xF4)), (15, 15));
    });
}

#[test]
fn extended_vectors_pass_registers_both_ways() {
    with_spy(|beeb| {
        for vector in [0, 16, 26] {
            beeb.write(0x0D9F + 3 * vector, &[0x80, 0x80, SPY_BANK]);
            let result = beeb.call(0xFF00 + 3 * vector, Regs { carry: true, ..axy(10, 20, 30) });
            assert_eq!(result, Ok(Regs { carry: true, ..axy(11 + SPY_BANK, 21, 31) }));
            assert_eq!((beeb.peek(0xF4), beeb.machine().registers().s), (15, 255));
        }
    });
}

#[test]
fn the_default_vectors_are_where_loaders_expect_them() {
    on_each(|beeb| assert_eq!((beeb.word(0xFFB7), beeb.word(0xD940)), (0xD940, beeb.word(USERV))));
}
