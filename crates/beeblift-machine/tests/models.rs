//! What sets the models apart, as small programs in the operating system's socket see it.

use beeblift_6502::assemble;
use beeblift_machine::debug::Debugger;
use beeblift_machine::session::Session;
use beeblift_machine::state::Saved;
use beeblift_machine::{Battery, Config, Disc, Engine, Firmware, Key, Machine, Model};

/// Runs `main`, which starts at &E000. It can `jsr driver`, which is at &C000. `;` separates statements.
fn firmware(model: Model, main: &str, driver: &str) -> Firmware {
    let source = format!(
        ".pc02; driver:; {driver}; rts; .org $E000; main: ldx #$FF; txs; {main}; done: jmp done
         irq: inc $7F; lda #0; sta $FE34; rti; .org $FC00; .byte $5A; .org $FFFA; .word irq, main, irq"
    );
    let mut firmware = Firmware::from_os(&assemble(0xC000, &source.replace(';', "\n")).unwrap()).unwrap();
    firmware.set_rom(3, &[0x33; 0x4000]).unwrap();
    firmware.for_model(model)
}

fn run(model: Model, main: &str, driver: &str) -> Machine {
    let mut machine =
        Machine::new(Config { engine: Engine::Interpreter, ..Config::new(firmware(model, main, driver)) });
    machine.run_until(5_000);
    machine
}

/// What a program has left from &70 on.
fn results<const COUNT: usize>(machine: &Machine) -> [u8; COUNT] {
    std::array::from_fn(|index| machine.peek(0x70 + index as u16))
}

#[test]
fn a_model_a_has_16_kib_twice_over_and_no_sideways_ram() {
    let machine = run(Model::A, "lda #4; sta $FE30; sta $7123; sta $8000", "");
    assert_eq!((machine.ram().len(), machine.peek(0x3123), machine.peek(0x8000)), (0x4000, 4, 0x80));
}

#[test]
fn the_driver_and_other_code_each_have_a_bit_for_shadow_ram() {
    // Main RAM starts full of &FF, and shadow RAM clear.
    let seen = |model, latch: u8| {
        results(&run(model, &format!("lda #{latch}; sta $FE34; lda $3000; sta $70; jsr driver"), "lda $7FFF; sta $71"))
    };
    assert_eq!([0, 2, 4, 6].map(|latch| seen(Model::Master, latch)), [[0xFF, 0xFF], [0xFF, 0], [0, 0xFF], [0, 0]]);
    assert_eq!([0x7F, 0x80].map(|latch| seen(Model::BPlus, latch)), [[0xFF, 0xFF], [0xFF, 0]]);
    assert_eq!(seen(Model::B1770, 0x86), [0xFF, 0xFF]);
}

#[test]
fn code_in_paged_ram_is_a_driver_only_at_a000_on_a_b_plus() {
    // LDA &3000 : RTS
    let call = |page: &str| {
        let pokes = [0xAD, 0, 0x30, 0x60].iter().zip(0..).map(|(byte, at)| format!("lda #{byte}; sta ${page}0{at}"));
        format!("{}; jsr ${page}00", pokes.collect::<Vec<_>>().join(";"))
    };
    let plus = format!("lda #$80; sta $FE30; sta $FE34; {}; sta $70; {}; sta $71", call("A0"), call("90"));
    assert_eq!(results(&run(Model::BPlus, &plus, "")), [0, 0xFF]);
    assert_eq!(results(&run(Model::Master, &format!("lda #$0A; sta $FE34; {}; sta $70", call("C0")), "")), [0xFF]);
}

#[test]
fn ram_covers_4_kib_of_a_bank_on_a_master_and_12_on_a_b_plus() {
    for (model, end) in [(Model::Master, 0x9000), (Model::BPlus, 0xB000)] {
        let machine = run(model, "lda #$83; sta $FE30; sta $8000", "");
        assert_eq!(([0x8000, end - 1, end].map(|at| machine.peek(at)), machine.bank()), ([0x83, 0, 0x33], 3));
    }
}

#[test]
fn acccon_reads_back_interrupts_and_uncovers_the_rom() {
    let machine =
        run(Model::Master, "lda #$19; sta $FE34; lda $FE34; sta $70; lda #$40; tsb $FE34; lda $FC00; sta $71", "");
    assert_eq!(results(&machine), [0x19, 0x5A]);
    assert_eq!(run(Model::Master, "cli; lda #$80; sta $FE34", "").peek(0x7F), 1);
}

#[test]
fn the_screen_shows_shadow_ram_when_told_to() {
    let teletext = "lda #2; sta $FE20; ldx #1; stx $FE00; stx $FE01; ldy #6; sty $FE00; stx $FE01
        ldy #12; sty $FE00; lda #$28; sta $FE01; lda #77; sta $7C00";
    for (model, write, show) in [(Model::Master, 2, 1), (Model::BPlus, 0x80, 0x80)] {
        let text = |latch| {
            let main = format!("{teletext}; lda #{write}; sta $FE34; jsr driver; lda #{latch}; sta $FE34");
            run(model, &main, "lda #83; sta $7C00").screen_text()
        };
        assert_eq!([0, show].map(text), ["M", "S"]);
    }
}

/// The sequences of the Advanced Master Reference Manual. X is the chip's address.
const CLOCK: &str =
    "select: lda #$CF; sta $FE42; lda #2; sta $FE40; lda #$82; sta $FE40; lda #$FF; sta $FE43; stx $FE4F
    lda #$C2; sta $FE40; lda #$42; sta $FE40; rts
    read: jsr select; lda #$49; sta $FE40; stz $FE43; lda #$4A; sta $FE40; ldy $FE4F; bra end
    write: jsr select; lda #$41; sta $FE40; lda #$4A; sta $FE40; sty $FE4F
    end: lda #$42; sta $FE40; lda #2; sta $FE40";

#[test]
fn the_clock_is_read_and_written_through_the_system_via() {
    let main = "lda #$CF; sta $FE42; lda #11; sta $FE40
        ldx #4; jsr read; sty $70; ldx #19; jsr read; sty $71; ldx #44; ldy #$A5; jsr write";
    let machine = run(Model::Master, main, CLOCK);
    let mut expected = Battery::default();
    expected.ram[30] = 0xA5;
    assert_eq!((results(&machine), machine.battery()), ([0x12, 0xC9], Some(expected)));
    assert_eq!(run(Model::B, "", "").battery(), None);
}

#[test]
fn each_model_has_its_1770_at_its_own_address() {
    for (model, latch, running, sector) in [
        (Model::B1770, "$FE80", 0x21, "$FE86"),
        (Model::BPlus, "$FE80", 0x21, "$FE86"),
        (Model::Master, "$FE24", 5, "$FE2A"),
    ] {
        let main =
            format!("lda #{running}; sta {latch}; lda #9; sta {sector}; lda {sector}; sta $70; stx {sector} - 2");
        let machine = run(model, &main, "");
        assert_eq!((results(&machine), machine.lamps().drives), ([9], [true, false]), "{model}");
    }
}

#[test]
fn only_a_master_has_a_keypad() {
    for (model, found) in [(Model::Master, 0x80), (Model::B, 0)] {
        let scan = format!(
            "lda #$7F; sta $FE43; lda #{}; sta $FE4F; scan: lda $FE4F; sta $70; jmp scan",
            Key::KEYPAD_5.number()
        );
        let mut machine = run(model, &scan, "");
        machine.set_key(Key::KEYPAD_5, true);
        machine.run_until(6_000);
        assert_eq!(machine.peek(0x70) & 0x80, found);
    }
}

#[test]
fn d_is_held_for_a_dfs_disc_only_where_adfs_could_be_current() {
    let scan = format!("lda #$7F; sta $FE43; lda #{}; sta $FE4F; scan: lda $FE4F; sta $70; jmp scan", Key::D.number());
    for (has_adfs, found) in [(true, 0x80), (false, 0)] {
        let mut firmware = firmware(Model::BPlus, &scan, "");
        if has_adfs {
            firmware.set_rom(13, &[0]).unwrap();
        }
        let mut session = Session::new(Machine::new(Config::new(firmware)));
        session.insert_disc(0, Disc::from_image("a.ssd", &[0; 512]).unwrap());
        session.boot_disc();
        session.run_until(1_000).unwrap();
        assert_eq!(session.machine().peek(0x70) & 0x80, found);
    }
}

fn busy_session(model: Model, has_tube: bool) -> Session {
    let main =
        "loop: inx; txa; and #$87; sta $FE34; sta $FE30; inc $4000,x; inc $8000; jsr driver; sta $FEE3; jmp loop";
    let mut firmware =
        firmware(model, &main.replace("and #$87", if model == Model::Master { "and #7" } else { "" }), "inc $5000,x");
    if has_tube {
        let rom = ".pc02\nloop: lda $FEFB\ninc $2000,x\ntax\nbra loop\n.org $FFFA\n.word loop, loop, loop";
        firmware.attach_second_processor(&assemble(0xF800, rom).unwrap()).unwrap();
    }
    Session::new(Machine::new(Config::new(firmware)))
}

#[test]
fn every_model_is_saved_loaded_into_another_and_rewound() {
    for (model, has_tube) in Model::ALL.iter().flat_map(|&model| [(model, false), (model, true)]) {
        let (mut session, mut other) = (busy_session(model, has_tube), busy_session(Model::B, false));
        session.keep_past();
        session.run_until(30_000).unwrap();
        let (saved_at, hash) = (session.machine().cycles(), session.machine().state_hash());
        other.load_state(&session.save_state()).unwrap();
        for session in [&mut session, &mut other] {
            session.run_until(60_000).unwrap();
        }
        assert_eq!((other.machine().model(), other.machine().snapshot()), (model, session.machine().snapshot()));
        session.rewind_to(saved_at);
        assert_eq!(session.machine().state_hash(), hash, "{model}");
    }
}

#[test]
fn a_kept_state_of_a_master_with_a_second_processor_opens_and_runs_on() {
    let mut fresh = busy_session(Model::Master, true);
    let mut kept = busy_session(Model::B, false);
    kept.resume(&Saved::read(include_bytes!("samples/master-v1.state"), |_| None).unwrap());
    for session in [&mut fresh, &mut kept] {
        session.run_until(60_000).unwrap();
    }
    assert_eq!(kept.machine().snapshot(), fresh.machine().snapshot());
}

#[test]
fn the_debugger_shows_the_65c12_the_paging_and_the_second_processor() {
    let mut session = busy_session(Model::Master, true);
    let mut debugger = Debugger::attach(&mut session, Default::default());
    let mut answer = |command| debugger.command(&mut session, command).unwrap();
    assert_eq!(answer("tube d F807 1"), "   F807  80 F7     BRA &F800\n");
    assert_eq!(answer("chips paging"), "paging   ROMSEL=00 ACCCON=00\n");
    answer("poke 2000 DA");
    assert_eq!(answer("d 2000 1"), "   2000  DA        PHX\n");
    let error = debugger.command(&mut busy_session(Model::B, false), "tube").unwrap_err();
    assert_eq!(error.to_string(), "this machine has no second processor");
}
