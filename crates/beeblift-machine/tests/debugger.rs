//! The debugger, driven by its commands.

use beeblift_6502::assemble;
use beeblift_machine::debug::{Debugger, Symbols};
use beeblift_machine::session::Session;
use beeblift_machine::{CYCLES_PER_SECOND, Config, Engine, Firmware, Machine};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Counts in &70 and fills page &20, for ever. `ticking` first starts a timer interrupt that counts in &71.
const PROGRAM: &str = "
    start:  ldx #$FF
            txs
    loop:   jsr count
            sta $2000,x
            inx
            jmp loop
    count:  pha
            pla
            jsr inner
            lda $70
            rts
    inner:  inc $70
            rts
    .org $C020
    ticking: lda #$40
            sta $FE6B
            lda #$C0
            sta $FE6E
            lda #41
            sta $FE64
            lda #0
            sta $FE65
            cli
            jmp start
    .org $C040
    irq:    inc $71
            bit $FE64
            rti
    .org $C050
            .byte 2
    .org $FFFA
            .word irq, start, irq";

/// Calls that take over a million cycles, and calls that do not return in the usual way.
const CALLS: &str = "
    start:  ldx #$FF
            txs
            jsr long
            jsr long
            jsr inline
            .byte 1, 2, 3, 0
            nop
            jsr leaver
            nop
    idle:   jmp idle
    .org $C020
    long:   pha
            lda #4
    again:  dex
            bne again
            dey
            bne again
            sec
            sbc #1
            bne again
            pla
    short:  rts
    .org $C040
    inline: pla
            sta $70
            pla
            sta $71
    byte:   inc $70
            lda ($70),y
            beq end
            jsr short
            jmp byte
    end:    inc $70
            jmp ($70)
    .org $C060
    leaver: jsr long
            pla
            pla
            jmp idle
    .org $FFFA
            .word start, start, start";

struct Bench {
    session: Session,
    debugger: Debugger,
}

impl Bench {
    fn on(firmware: Firmware, engine: Engine) -> Self {
        let mut session = Session::new(Machine::new(Config { engine, ..Config::new(firmware) }));
        let symbols = Symbols::parse("al C003 .loop\nal C00D .count\nal C015 .inner\nal 70 .total").unwrap();
        Self { debugger: Debugger::attach(&mut session, symbols), session }
    }

    fn new() -> Self {
        Self::with(PROGRAM)
    }

    fn with(program: &str) -> Self {
        Self::on(Firmware::from_os(&assemble(0xC000, program).unwrap()).unwrap(), Engine::Jit)
    }

    /// The cycles that the JIT has run in any tier, which leaves out those that were stepped.
    fn engine_cycles(&self) -> u64 {
        let statistics = self.session.machine().jit_statistics();
        statistics.map_or(0, |counts| counts.compiled_cycles + counts.skipped_cycles + counts.interpreted_cycles)
    }

    /// All that some commands say.
    #[track_caller]
    fn run(&mut self, lines: &str) -> String {
        let mut text = String::new();
        for line in lines.split(';') {
            text += &self.debugger.command(&mut self.session, line).unwrap_or_else(|error| format!("{error}\n"));
            let limit = self.session.machine().cycles() + 8 * CYCLES_PER_SECOND;
            self.debugger.run_until(&mut self.session, limit).unwrap();
            assert!(!self.debugger.is_running(), "{line}");
            text += &self.debugger.take_report();
        }
        text
    }

    #[track_caller]
    fn says(&mut self, lines: &str, expected: &str) {
        let text = self.run(lines);
        assert!(text.contains(expected), "{text}");
    }

    fn pc_after(&mut self, lines: &str) -> u16 {
        self.run(lines);
        self.session.machine().registers().pc
    }
}

#[test]
fn steps_go_into_over_and_out_of_subroutines() {
    let mut bench = Bench::new();
    assert_eq!(
        bench.run("s 2"),
        "PC=C003 A=00 X=FF Y=00 S=FF P=N----I-- bank=0 cycles=11\n.loop\n > C003  20 0D C0  JSR count\n"
    );
    assert_eq!(bench.pc_after("n"), 0xC006);
    assert_eq!(bench.pc_after("n 3;s 2"), 0xC00E);
    assert_eq!(bench.pc_after("out"), 0xC006, "neither the pull nor the inner call ends it");
    assert_eq!(bench.pc_after("until inner"), 0xC015);
}

#[test]
fn next_passes_over_interrupts() {
    let mut bench = Bench::new();
    bench.run("set pc C020;until loop");
    for _ in 0..50 {
        assert_eq!(["n"; 4].map(|next| bench.pc_after(next)), [0xC006, 0xC009, 0xC00A, 0xC003]);
    }
    assert!(bench.session.machine().peek(0x71) > 20);
    bench.says("watch 1F8 8 if pc == C040;c", "an interrupt wrote");
}

#[test]
fn next_and_out_leave_long_calls_to_the_engine_and_stop_where_stepping_does() {
    for (before, line, pc) in [("s 2", "n", 0xC006), ("s 2", "n 2", 0xC009), ("s 5", "out", 0xC006)] {
        let (mut fast, mut stepped) = (Bench::with(CALLS), Bench::with(CALLS));
        fast.run(before);
        stepped.run(&format!("{before};watch 3000"));
        assert_eq!(fast.run(line), stepped.run(line));
        assert_eq!(fast.session.machine().registers().pc, pc);
        assert_eq!(fast.session.machine().state_hash(), stepped.session.machine().state_hash());
        assert_eq!(stepped.engine_cycles(), 0);
        assert!(fast.engine_cycles() > 1_000_000 || fast.session.machine().jit_statistics().is_none());
    }
}

#[test]
fn next_follows_routines_that_pull_their_return_address() {
    let mut bench = Bench::with(CALLS);
    assert_eq!(bench.pc_after("until C009;n"), 0xC010, "neither its own call nor its loop ends it");
    bench.says("n 2", "this stop may be late\nPC=C015");
}

#[test]
fn a_search_goes_in_slices_and_can_be_cancelled() {
    let mut bench = Bench::new();
    bench.run("advance 5000000");
    let (now, hash) = (bench.session.machine().cycles(), bench.session.machine().state_hash());
    bench.debugger.command(&mut bench.session, "who 3000").unwrap();
    bench.debugger.run_until(&mut bench.session, now + 1_100_000).unwrap();
    assert!(bench.debugger.is_searching());
    bench.debugger.interrupt(bench.session.machine());
    let report = bench.debugger.take_report();
    let since = report.strip_prefix("The search is cancelled. No instruction has written to &3000 since cycle ");
    assert!(since.unwrap().trim().parse::<u64>().unwrap().abs_diff(now - 40_000) < 8, "{report}");
    assert!(!bench.debugger.is_running());
    assert_eq!(bench.session.machine().state_hash(), hash);

    bench.says("b C050;reverse", "No breakpoint or watchpoint has been met since cycle 7");
    bench.says("b C000;reverse", "Breakpoint 2 at &C000\nPC=C000 A=00 X=00");
}

#[test]
fn reverse_finds_by_traps_what_it_finds_by_stepping() {
    let after = |lines: &str| {
        let mut bench = Bench::new();
        bench.run(&format!("set pc C020;advance 4500000;b inner if x == 7 && cycles < 0n3900000;{lines}"));
        ["reverse"; 2].map(|line| bench.run(line))
    };
    let trapped = after("");
    assert!(trapped[0].starts_with("Breakpoint 1") && trapped[0] != trapped[1], "{trapped:?}");
    assert_eq!(trapped, after("watch 3000"));
}

#[test]
fn a_label_with_two_addresses_is_refused() {
    let mut bench = Bench::new();
    bench.debugger = Debugger::attach(&mut bench.session, Symbols::parse("al C003 .add\nal C00D .add").unwrap());
    bench.says("b add", "`add` labels 2 addresses");
    bench.says("symbols add", "C003  add\nC00D  add\n");
}

#[test]
fn points_stop_when_their_conditions_hold() {
    let mut bench = Bench::new();
    bench.says("b inner if ?total == 0n200 && !decimal;c", "Breakpoint 1 at &C015 (inner)\nPC=C015 A=C8 X=C7");
    bench.says(
        "del 1;w 2010 16 if value = 13;c",
        "Watchpoint 2: STA &2000,X at &C006 (loop+3) wrote &13 to &2011\nPC=C009",
    );
    bench.says("del all;rwatch total;c", "INC total at &C015 (inner) read &13 from &0070 (total)");
    bench.says("c", "LDA total at &C012 (count+5) read &14");
    bench.says("del 3;set pc=C050;c", "The processor has jammed");
}

#[test]
fn advance_runs_for_so_many_cycles() {
    let mut bench = Bench::new();
    bench.run("b C050");
    bench.says("advance 3000000", "PC=");
    assert!(bench.session.machine().cycles().abs_diff(3_000_007) < 8);
}

#[test]
fn going_back_returns_to_the_same_states() {
    let mut bench = Bench::new();
    bench.run("set pc C020;advance 3999950;poke 3000 1 2");
    let hash_after = |bench: &mut Bench, line| (bench.run(line), bench.session.machine().state_hash());
    let states: Vec<_> = (0..30).map(|_| hash_after(&mut bench, "s")).collect();
    assert_eq!(hash_after(&mut bench, "back"), states[28]);
    assert_eq!(hash_after(&mut bench, "back 27"), states[1]);
    assert_eq!(hash_after(&mut bench, "s 28"), states[29]);
    bench.says("who FE6B", "STA &FE6B at &C022 (inner+D) wrote &40 to &FE6B at cycle 9,");
    bench.says("who 3000", "No instruction has written to &3000 since cycle 7");
    bench.says("poke 70 ?70+1;who 70", "It now holds");
    bench.run("b inner");
    let hits = ["c", "c"].map(|line| hash_after(&mut bench, line));
    assert_eq!(hash_after(&mut bench, "reverse"), hits[0]);
    Bench::new().says("s;back 2", "no further back\nPC=C000");
}

#[test]
fn debugging_changes_nothing() {
    let start = |engine| {
        let mut bench = Bench::on(Firmware::open(), engine);
        bench.session.type_text("FOR I=1 TO 20:PRINT I*I:NEXT\n");
        bench
    };
    let mut debugged = start(Engine::Jit);
    debugged.run("b FFF1 if a==0;c;s 500;n 50;out;chips;m FE00 256;del all;awatch FE40 16;c;c;c;who 1FF;del all");
    debugged.run("awatch 0 512 if 0;advance 200000;del all;b FFEE if 0;advance 1500000");
    let mut plain = start(Engine::Interpreter).session;
    plain.run_until(debugged.session.machine().cycles()).unwrap();
    assert_eq!(plain.machine().state_hash(), debugged.session.machine().state_hash());
    debugged.says("screen", "400");
    debugged.says("chips crtc", "R0=3F R1=28");
}

#[test]
fn mistakes_are_explained_and_change_nothing() {
    let mut bench = Bench::new();
    bench.says("poke 7FFF 41 42", "&8000 is not RAM");
    bench.says("poke 7FFE 41;m 7FFE 2", "7FFE  41 FF ");
    bench.says("set a 100", "not a byte");
    bench.says("b nowhere", "`nowhere` is not a hexadecimal number");
    bench.says("until", "usage: u, until ADDRESS");
    bench.says("w FFFF 2", "beyond FFFF");
    bench.says("frob", "no command `frob`");
    bench.says("bl", "No breakpoints");
    bench.says("p 1 + 2*3 << 1 | word(FFFC) & &F000", "&C00E (49166)");
    bench.says(&format!("p {}", "(".repeat(100_000)), "at most 100 terms");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 24, ..Default::default() })]

    #[test]
    fn sums_evaluate_as_in_rust_and_damage_is_survived(a: u16, b: u16, c: u8, noise in "[-+*&|()?!<>=a-fx0-9 é%$]{0,30}") {
        let mut bench = Bench::new();
        let mut value = |text: &str| bench.debugger.command(&mut bench.session, &format!("print {text}"));
        let text = format!("&{a:X} - 0n{b} * %{c:b} - 1");
        let sum = i64::from(a) - i64::from(b) * i64::from(c) - 1;
        prop_assert_eq!(value(&text), Ok(format!("&{sum:X} ({sum})\n")));
        for end in (0..=noise.len()).filter(|&end| noise.is_char_boundary(end)) {
            let unclosed = noise[..end].matches('(').count() != noise[..end].matches(')').count();
            let outcome = value(&(text.clone() + &noise[..end]));
            prop_assert!(outcome.is_err() || !unclosed);
        }
    }

    #[test]
    fn any_commands_give_whole_lines(lines in prop::collection::vec(
        "(s|n|bs|rc|who|b|w|rwatch|del|set|set pc|d|m|poke|p|chips|r)( (1|0|FFFF|FE40|a|if|all|é|-1|70|[0-9]{2})){0,3}", 20,
    )) {
        let mut bench = Bench::new();
        for line in lines {
            let answer = bench.debugger.command(&mut bench.session, &line).unwrap_or_default();
            prop_assert!(answer.is_empty() || answer.ends_with('\n'));
            let limit = bench.session.machine().cycles() + 500;
            bench.debugger.run_until(&mut bench.session, limit).unwrap();
        }
    }
}
