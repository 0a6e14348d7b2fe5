//! Random programs that set the real chips going and then poll them, on every model and under both engines.
//!
//! The recompiler's own tests cover instructions. These cover what the board promises it: deadlines, and which waiting
//! loops may be skipped.

use beeblift_6502::assemble;
use beeblift_machine::{Compiling, Config, Engine, Firmware, JitOptions, Key, Machine, Model};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// A short frame, so that vsync comes often, and both VIAs' ports as the operating system sets them.
const START: &str = "
    reset:  ldx #9
    crtc:   stx $FE00
            lda frame,x
            sta $FE01
            dex
            bpl crtc
            txs
            lda #$0F
            sta $FE42
            lda #$7F
            sta $FE43
            cli
    main:";

/// The handler keeps the timers' values, so an interrupt on the wrong cycle shows in memory.
const END: &str = "
            inc $71
            jmp main
    irq:    pha
            inc $70
            lda $FE44
            eor $FE68
            adc $72
            sta $72
            lda #$7F
            sta $FE4D
            sta $FE6D
            pla
    nmi:    rti
    frame:  .byte 63, 40, 49, $24, 9, 0, 4, 6, 0, 3
            .org $FFFA
            .word nmi, reset, irq";

/// A second processor that answers each byte in register 2 after a while, and echoes register 3.
const PARASITE: &str = ".pc02
    wait:   bit $FEFA
            bpl wait
            ldx $FEFB
    work:   inc $70,x
            dex
            bne work
            stx $FEFB
            bra wait
    nmi:    lda $FEFD
            sta $FEFD
            rti
            .org $FFFA
            .word nmi, wait, nmi";

fn register() -> impl Strategy<Value = u16> {
    prop_oneof![
        5 => 0xFE40..0xFE50_u16,
        3 => 0xFE60..0xFE70_u16,
        2 => select(vec![0xFE4D, 0xFE6D, 0xFE4E, 0xFE6E, 0xFE45, 0xFE65, 0xFE69, 0xFE4F, 0xFE40]),
        1 => select(vec![0xFE01, 0xFE08, 0xFE09, 0xFE20, 0xFE21, 0xFE30, 0xFE80, 0xFE81, 0xFEC0, 0xFEC1, 0xFC00]),
        1 => select(vec![0xFE18, 0xFE24, 0xFE28, 0xFE2B, 0xFE34, 0xFE84, 0xFE87, 0xFEE0, 0xFEE2, 0xFEE3, 0xFEE5, 0x3000]),
    ]
}

fn access() -> impl Strategy<Value = String> {
    let value = prop_oneof![any::<u8>(), 0..16_u8, select(vec![0x82, 0xC0, 0xA0, 0x90, 0x40])];
    (register(), value, 0..4).prop_map(|(address, value, kind)| match kind {
        0 => format!("lda {address}\n"),
        _ => format!("lda #{value}\n sta {address}\n"),
    })
}

/// Some accesses, then a loop of accesses that ends when a register shows certain bits or an interrupt comes.
fn stage() -> impl Strategy<Value = String> {
    let accesses = |count| prop::collection::vec(access(), count).prop_map(|lines| lines.concat());
    let count = select(vec!["", "", "inx", "inc $73", "dec $74\n bne same@\n inc $75\n same@:"]);
    (accesses(0..8), accesses(0..3), count, register(), 0..8, select(vec!["beq", "bne"])).prop_map(|(before, during, count, polled, bit, branch)| {
        format!("{before} ldy $70\n wait@:\n {during} {count}\n cpy $70\n bne done@\n lda {polled}\n and #{}\n {branch} wait@\n done@:\n", 1 << bit)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(128, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(std::env::var("PROPTEST_RNG_SEED").map_or(6522, |seed| seed.parse().unwrap())),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_engines_agree(stages in prop::collection::vec(stage(), 1..5), slices in prop::collection::vec(1..40_000_u64, 12),
        model in select(Model::ALL.to_vec()), has_tube: bool) {
        let body: String = stages.iter().enumerate().map(|(index, stage)| stage.replace('@', &index.to_string())).collect();
        let os = assemble(0xC000, &format!("{START}\n{body}{END}")).unwrap();
        let mut firmware = Firmware::from_os(&os).unwrap().for_model(model);
        if has_tube {
            firmware.attach_second_processor(&assemble(0xF800, PARASITE).unwrap()).unwrap();
        }
        let jit = JitOptions { compiling: Compiling::Forced { arrivals: 3 }, ..JitOptions::default() };
        let mut machines =
            [Engine::Jit, Engine::Interpreter].map(|engine| Machine::new(Config { engine, jit, ..Config::new(firmware.clone()) }));
        for slice in slices {
            let states = machines.each_mut().map(|machine| {
                machine.set_key("SPACE".parse::<Key>().unwrap(), slice % 4 == 0);
                machine.run_until(machine.cycles() + slice);
                (machine.cycles(), machine.registers(), machine.state_hash())
            });
            prop_assert_eq!(states[0], states[1]);
        }
        let statistics = machines[0].jit_statistics().unwrap();
        prop_assert!(statistics.compiles > 0 && statistics.compiled_cycles > 0, "{statistics:?}");
    }
}
