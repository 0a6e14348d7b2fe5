//! Waiting loops and counted delays, which are skipped and must not show it.

use beeblift_6502::{Stop, Use};
use beeblift_jit::Optimisations;

use crate::rig::{ORIGIN, Pair, Settings, forced};

/// Loops that wait for the handler to change &F0, or for the status port.
const WAITS: [&str; 11] = [
    "LDY &F0; wait: JSR look; STA &72; BEQ wait; JMP done; look: LDA &71; CPY &F0; RTS",
    "LDX &F0; wait: LDA &71; BMI other; BIT &72; BVS wait; other: TXA; SEC; SBC &F0; BEQ wait",
    "LDY &F0; LDA #&FF; wait: AND #&0F; TAX; LDA &40F8,X; CPY &F0; BEQ wait",
    "LDA &F0; wait: CMP &F0; BEQ wait",
    "LDA &F0; wait: CLI; SEI; CMP &F0; BEQ wait; CLI",
    "LDA #1; wait: BIT &FE00; BEQ wait; high: BIT &FE00; BNE high",
    "LDY &F0; wait: JSR look; BEQ wait; JMP done; look: PHP; STY &71; LDX #3; tick: DEX; BNE tick; PLP; CPY &F0; RTS",
    "LDY &F0; wait: LDA #5; STA &FE06; LDA #0; STA &FE06; CPY &F0; BEQ wait",
    "wait: JMP wait",
    ".pc02; wait: BRA wait",
    ".pc02; LDA &F0; wait: STZ &71; CMP &F0; BNE done; BRA wait",
];

const DELAYS: [&str; 7] = [
    "LDX #200; wait: DEX; BNE wait",
    "LDY #3; outer: LDX #0; wait: NOP; INX; NOP; BNE wait; DEY; BNE outer",
    "LDY #120; wait: DEY; BPL wait; up: INY; BMI up; more: INY; BPL more",
    ".pc02; LDA #200; wait: NOP1; DEC A; BNE wait",
    "LDX #250; wait: DEX; BMI wait",
    "LDA #150; STA &71; wait: DEC &71; BNE wait",
    "LDX #100; LDA &70; JMP test; wait: DEX; test: BNE wait; LDX #99; again: DEX; BNE again",
];

fn program(wait: &str) -> String {
    format!("CLI; start:; {wait}; done: INC &70; STA &FE07; JMP start")
}

/// The timer's period grows by a cycle each round, so an interrupt lands on every cycle of a pass.
fn run_with_drifting_interrupts(settings: Settings, source: &str) -> Pair {
    let mut pair = Pair::with_program(settings, source);
    for round in 0..150 {
        pair.on_both(|core, chips| (chips.period, chips.next_irq) = (0, core.now() + 1500 + round));
        pair.run(2000);
    }
    pair
}

#[test]
fn waits_and_delays_are_skipped_wherever_the_interrupt_lands() {
    for (wait, without) in
        WAITS.iter().chain(&DELAYS).flat_map(|it| [(it, Optimisations::empty()), (it, Optimisations::BASELINE)])
    {
        let pair = run_with_drifting_interrupts(forced(3).without(without), &program(wait));
        assert_eq!(pair.peek(0xF0), 150, "{wait}");
        assert!(pair.statistics().skipped_cycles > 100_000, "{wait}: {:?}", pair.statistics());
    }
}

#[test]
fn waits_that_count_their_passes_are_skipped_and_keep_the_count() {
    for count in [
        "INC &71",
        "INX",
        "DEC &4000; DEX",
        "INC &71; BNE same; INC &72; same:",
        "DEX; BPL same; INC &72; same:",
        "DEC &71; PHP; PLA; STA &72",
        "INX; BIT &FE06",
        ".pc02; INC &71; BMI same; NOP; same:",
    ] {
        let source = program(&format!("LDY &F0; wait: {count}; CPY &F0; BEQ wait"));
        let pair = run_with_drifting_interrupts(forced(3), &source);
        assert!(pair.statistics().skipped_cycles > 100_000, "{count}: {:?}", pair.statistics());
        let pair = run_with_drifting_interrupts(forced(3).without(Optimisations::COUNTING_LOOPS), &source);
        assert!(pair.statistics().skipped_cycles < 20_000, "{count}: {:?}", pair.statistics());
    }
}

#[test]
fn loops_that_change_something_are_not_skipped() {
    for change in [
        "INC &71; LDA &71; STA &72; LDA #0",
        "INX; LDA &4000,X",
        "INX; CPX #9",
        "LDA &71; EOR #1; STA &71; LDA &72; ADC &71; STA &72; LDA #0",
        "TXA; EOR #1; TAX; STX &FE07",
        "TXA; ADC #0; TAX; LDA #0",
        "LDA &FE07; LDA #0",
        "STA &FE07",
        "INC &FE06; LDA #0",
    ] {
        let pair =
            run_with_drifting_interrupts(forced(3), &program(&format!("LDY &F0; wait: {change}; CPY &F0; BEQ wait")));
        assert!(pair.statistics().skipped_cycles < 20_000, "{change}: {:?}", pair.statistics());
    }
}

#[test]
fn a_trap_on_any_instruction_of_a_skipped_loop_stops_every_pass() {
    for offset in [0, 3, 5] {
        let mut pair = Pair::with_program(forced(3), "JMP wait; wait: BIT &FE06; LDA &70; JMP wait");
        pair.run(50_000);
        assert!(pair.statistics().skipped_cycles > 0);
        pair.on_both(|core, _| core.memory.set_trap(ORIGIN + 3 + offset, true));
        assert_eq!([(); 4].map(|()| pair.run(5_000)), [Stop::Trap(ORIGIN + 3 + offset); 4]);
    }
}

#[test]
fn skipping_can_be_turned_off() {
    for wait in [WAITS[0], DELAYS[0]] {
        let pair = run_with_drifting_interrupts(forced(3).not_skipping(), &program(wait));
        assert_eq!(pair.statistics().skipped_cycles, 0);
    }
}

#[test]
fn a_long_pass_that_touches_a_port_is_proved_once_and_skipped_after_each_interrupt() {
    let pass = format!("LDA #5; STA &FE06; {} LDA &FE06", "PHP; LDA &71; PLP;".repeat(150));
    let mut pair = Pair::with_program(forced(3), &format!("CLI; wait: {pass}; JMP wait"));
    pair.on_both(|core, chips| (chips.period, chips.next_irq) = (20_001, core.now() + 20_001));
    pair.on_both(|_, chips| chips.has_phases = false);
    pair.run(400_000);
    let before = pair.statistics();
    pair.run(1_000_000);
    let after = pair.statistics();
    assert!(after.skipped_cycles - before.skipped_cycles > 500_000, "{after:?}");
}

#[test]
fn a_data_trap_at_the_head_of_a_skipped_loop_stops_every_pass() {
    let mut pair = Pair::with_program(forced(3), "JMP wait; wait: LDA &70; BIT &FE06; JMP wait");
    pair.run(50_000);
    pair.on_both(|core, _| core.memory.set_data_traps(&[(0x70..=0x70, Use::Read)]));
    assert_eq!([(); 4].map(|()| pair.run(5_000)), [Stop::Trap(ORIGIN + 3); 4]);
}
