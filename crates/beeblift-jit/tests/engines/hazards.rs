//! The places where recompilers are known to go wrong.

use beeblift_6502::{Fence, Stop, Use};
use beeblift_jit::Optimisations;

use crate::rig::{ORIGIN, Pair, assemble, bank_place, forced};

/// Compares the engines on a program, compiled in each tier, both before and after the interpreter has seen it run.
#[track_caller]
fn agree_after(prepare: impl Fn(&mut Pair), source: &str) -> Pair {
    let all = [1, 5].into_iter().flat_map(|arrivals| forced(arrivals).not_skipping().in_each_tier());
    let pairs = all.map(|settings| {
        let mut pair = Pair::with_program(settings, source);
        prepare(&mut pair);
        for slice in 0..60 {
            pair.run(500 + slice);
        }
        assert!(pair.statistics().compiled_cycles > 1000, "{:?}", pair.statistics());
        pair
    });
    pairs.collect::<Vec<Pair>>().pop().unwrap()
}

#[track_caller]
fn agree(source: &str) -> Pair {
    agree_after(|_| {}, source)
}

/// Repeats a body 100 times and then spins.
fn hundred_times(body: &str) -> String {
    format!("LDX #&FF; TXS; LDA #100; STA &80; again: {body}; DEC &80; BNE again; done: JMP done")
}

#[test]
fn an_interrupt_raised_by_a_write_comes_after_the_next_instruction() {
    let pair = agree(&hundred_times("CLI; STA &FE04; LDA &F0; STA &70; LDA &F0; STA &71"));
    assert_eq!([pair.peek(0x70), pair.peek(0x71)], [99, 100]);
}

#[test]
fn an_interrupt_unmasked_by_cli_comes_after_the_next_instruction() {
    let pair = agree(&hundred_times("SEI; STA &FE04; NOP; CLI; LDA &F0; STA &70; LDA &F0; STA &71"));
    assert_eq!([pair.peek(0x70), pair.peek(0x71)], [99, 100]);
}

#[test]
fn an_interrupt_unmasked_by_plp_comes_after_the_next_instruction() {
    let pair = agree(&hundred_times("CLI; PHP; SEI; STA &FE04; NOP; PLP; LDA &F0; STA &70; LDA &F0; STA &71"));
    assert_eq!([pair.peek(0x70), pair.peek(0x71)], [99, 100]);
}

#[test]
fn cli_then_sei_lets_one_interrupt_in() {
    assert_eq!(agree(&hundred_times("SEI; STA &FE04; CLI; SEI; NOP")).peek(0xF0), 100);
}

#[test]
fn cycles_are_right_across_a_split_and_a_recompile() {
    let mut pair = agree(&format!(
        "LDA #131; STA &FE02; CLI; loop: LDA #1; {} STA &FE07; JMP loop",
        "ADC &40F0,X; INX;".repeat(200)
    ));
    pair.load(usize::from(ORIGIN) + 7, &[2]);
    for slice in 0..50 {
        pair.run(1000 + slice);
    }
    assert!(pair.statistics().invalidations > 0);
}

#[test]
fn flags_stay_live_around_plp_bit_and_sec() {
    let pair = agree(&hundred_times(
        "LDA #&C3; PHA; LDA #1; CLC; PLP; PHP; PLA; STA &70
         LDA #&C0; STA &72; CLV; LDA #&3F; SEC; BIT &72; PHP; PLA; STA &71
         LDA #&7F; CLC; ADC #1; SEC; BNE over; over: PHP; PLA; STA &73",
    ));
    assert_eq!([pair.peek(0x70), pair.peek(0x71), pair.peek(0x73)], [0xF3, 0xF3, 0xF1]);
}

#[test]
fn a_block_patches_its_own_first_opcode() {
    let pair = agree(&format!("LDY #7; {}", hundred_times("INY; STY &70; LDA again; EOR #&40; STA again")));
    assert_eq!(pair.peek(0x70), 7, "INY and DEY take turns");
}

#[test]
fn a_block_patches_its_next_opcode_through_a_pointer() {
    let body = "LDY #0; LDA (&72),Y; EOR #&22; STA (&72),Y; next: INX; STX &70";
    let pair = agree(&format!("LDA #<next; STA &72; LDA #>next; STA &73; {}", hundred_times(body)));
    assert_eq!(pair.peek(0x70), 0xFF, "DEX and INX take turns");
}

#[test]
fn a_patched_operand_comes_to_point_at_io() {
    let body = "LDA &80; CMP #20; BNE same; LDA #&FE; STA store+2; same: LDA &80; store: STA &4006";
    let pair = agree(&hundred_times(&format!("{body}; LDA &FE06; STA &70")));
    assert_eq!([pair.peek(0x4006), pair.peek(0x70)], [21, 1]);
}

#[test]
fn a_patched_branch_and_jump_go_where_they_now_point() {
    let body = "LDA &80; AND #2; STA hop+1; CLC; hop: BCC one; one: INC &70
        LDA &80; AND #1; ASL; ADC #<two; STA leap+1; leap: JMP two; two: INC &71";
    let pair = agree(&hundred_times(body));
    assert_eq!([pair.peek(0x70), pair.peek(0x71)], [50, 50]);
}

#[test]
fn patched_code_is_not_compiled_again_and_again() {
    let pair = agree("loop: INX; TXA; LDY #1; STA load,Y; load: LDA #0; STA &70; JMP loop");
    assert!(pair.statistics().invalidations <= 2 && pair.statistics().side_exits < 20, "{:?}", pair.statistics());
}

#[test]
fn the_stack_wraps_in_jsr_and_rts() {
    let source = "loop: LDA &80; AND #3; TAX; DEX; TXS; JSR sub; INC &80; JMP loop; sub: INC &70; RTS";
    let pair = agree(source);
    assert!(pair.peek(0x70).wrapping_sub(pair.peek(0x80)) <= 1);
    assert_eq!(pair.peek(0x01FF), 0x20);
}

#[test]
fn a_subroutine_that_changes_its_return_address_is_followed() {
    let pair = agree(&(hundred_times("JSR skip; .byte &02; INC &70") + "; skip: TSX; INC &0101,X; RTS"));
    assert_eq!(pair.peek(0x70), 100);
}

#[test]
fn a_pointer_wraps_at_ff_and_its_target_at_ffff() {
    let body = "LDA #&F0; STA &FF; LDA #&FF; STA &00; LDY #&80; LDA &80; STA (&FF),Y; LDA #0; LDA (&FF),Y; STA &71";
    let pair = agree(&hundred_times(body));
    assert_eq!([pair.peek(0x70), pair.peek(0x71)], [1, 1]);
}

#[test]
fn stores_reach_sideways_ram_and_the_code_in_it_but_not_rom() {
    let routine = |pair: &mut Pair| {
        [0, 2].iter().for_each(|&bank| pair.load(bank_place(bank), &assemble(0x8000, "LDA #&55; RTS")));
    };
    let call = |bank| format!("LDA #{bank}; STA &FE03; LDA &80; STA &8001; JSR &8000; STA &7{bank}");
    let pair = agree_after(routine, &hundred_times(&format!("{}; {}", call(0), call(2))));
    assert_eq!([pair.peek(0x70), pair.peek(0x72)], [1, 0x55]);
}

#[test]
fn a_bank_pages_itself_out() {
    let banks = |pair: &mut Pair| {
        pair.load(bank_place(0), &assemble(0x8000, "LDA #3; STA &FE03; INC &70; RTS"));
        pair.load(bank_place(3), &assemble(0x8000, "LDA #0; STA &FE03; INC &71; RTS"));
    };
    let pair = agree_after(banks, &hundred_times("LDA #0; STA &FE03; JSR &8000"));
    assert_eq!([pair.peek(0x70), pair.peek(0x71)], [0, 100]);
}

#[test]
fn code_in_zero_page_sees_its_own_stores() {
    let routine = |pair: &mut Pair| pair.load(0x10, &assemble(0x10, "INC &13; LDA #0; STA &70; RTS"));
    assert_eq!(agree_after(routine, &hundred_times("JSR &0010")).peek(0x70), 100);
}

#[test]
fn decimal_mode_survives_a_call() {
    let pair =
        agree(&(hundred_times("SED; JSR add; CLD; JSR add; DEC &70") + "; add: LDA &70; CLC; ADC #1; STA &70; RTS"));
    assert_eq!(pair.peek(0x70), 0x00, "a hundred in decimal");
}

#[test]
fn a_trap_set_in_compiled_code_stops_it_each_time() {
    let mut pair = agree("loop: INX; INY; JMP loop");
    pair.on_both(|core, _| core.memory.set_trap(ORIGIN + 1, true));
    for _ in 0..20 {
        assert_eq!(pair.run(1000), Stop::Trap(ORIGIN + 1));
    }
}

#[test]
fn code_that_keeps_exiting_is_left_to_the_interpreter() {
    let mut pair = Pair::with_program(forced(5), "loop: INX; .byte &6B, 1; JMP loop");
    pair.run(4_000_000);
    assert!((1000..100_000).contains(&pair.statistics().side_exits), "{:?}", pair.statistics());
}

#[test]
fn an_operand_that_an_earlier_program_patched_becomes_a_direct_call_to_its_port() {
    let mut pair = agree("loop: INX; STA &4000; STX loop+2; JMP loop");
    pair.load(ORIGIN.into(), &assemble(ORIGIN, "loop: INX; STX &FE07; NOP; NOP; NOP; JMP loop"));
    pair.run(100_000);
    assert!(pair.statistics().io_calls > 4000, "{:?}", pair.statistics());
}

#[test]
fn computed_jumps_that_leave_their_usual_targets_are_followed() {
    let choose = "LDA #>one; STA &73; LDA &80; CMP #30; LDA #<one; BCS usual; LDA #<two; usual: STA &72";
    for jump in ["JMP (&72)", "TAX; DEX; LDA &73; PHA; TXA; PHA; RTS"] {
        let pair = agree(&hundred_times(&format!("{choose}; {jump}; one: INC &70; two: INC &71")));
        assert_eq!([pair.peek(0x70), pair.peek(0x71)], [71, 100]);
    }
}

#[test]
fn io_through_an_index_or_a_pointer_stays_compiled() {
    let setup = "LDA #0; STA &70; STA &72; LDA #&FE; STA &71; STA &73; LDX #2; LDY #6";
    for access in [
        "STA &FE04,X",
        "INC &FE04,X",
        "LDA &FE00,Y",
        "STA (&70),Y",
        "LDA (&70,X)",
        ".pc02; INC &FE04,X",
        ".pc02; STA (&70),Y",
    ] {
        let pair = agree(&format!("{setup}; loop: {access}; INC &80; JMP loop"));
        assert!(
            pair.statistics().side_exits < 20 && pair.statistics().io_calls > 1000,
            "{access}: {:?}",
            pair.statistics()
        );
    }
}

#[test]
fn an_index_that_carries_into_an_empty_socket_finds_the_byte_before_it_on_the_bus() {
    let body = "LDA #&FF; STA &FE03; LDA #&5A; STA &7F10; LDX #&20
        LDA &9234; STA &70; LDA &90F0,X; STA &71; LDA &7FF0,X; STA &72";
    for (processor, after_ram) in [("", 0x5A), (".pc02", 0x7F)] {
        let pair = agree(&format!("{processor}; {}", hundred_times(body)));
        assert_eq!([0x70, 0x71, 0x72].map(|address| pair.peek(address)), [0x92, 0x90, after_ram]);
    }
}

#[test]
fn the_fence_sees_a_computed_jump_that_strays_only_after_it_has_been_compiled() {
    let gates = |pair: &mut Pair| {
        pair.load(0xD000, &[0x60, 0x60]);
        pair.on_both(|core, _| core.fence = Fence::new(0xC000..0xE000, [0xD000]));
    };
    let choose = "LDA #&D0; STA &73; LDA &80; CMP #2; LDA #0; ROL; EOR #1; STA &72";
    for call in ["JSR indirect", "STA patch+1; patch: JSR &D000"] {
        let pair = agree_after(gates, &(hundred_times(&format!("{choose}; {call}")) + "; indirect: JMP (&72)"));
        assert_eq!(pair.interpreted.0.fence.breach(), Some(0xD001));
    }
}

#[test]
fn a_data_trap_stops_compiled_code_only_at_its_address() {
    for settings in forced(3).not_skipping().in_each_tier() {
        let mut pair = Pair::with_program(settings, "LDA #&40; STA &71; loop: INY; STA (&70),Y; LDA &4000,Y; JMP loop");
        pair.on_both(|core, _| core.memory.set_data_traps(&[(0x40C8..=0x40C8, Use::Write)]));
        for _ in 0..5 {
            assert_eq!((pair.run(10_000), pair.interpreted.0.cpu.y), (Stop::Trap(ORIGIN + 5), 0xC8));
        }
        assert!(pair.statistics().interpreted_cycles < 1000, "{:?}", pair.statistics());
    }
}

#[cfg(all(target_arch = "x86_64", unix))]
#[test]
fn decimal_sums_announced_writes_and_interrupts_need_no_interpreter() {
    let work = "SED; LDA &70; ADC #1; STA &70; CLD; INX; STA &4000,X; INC &4001";
    let mut pair =
        Pair::with_program(forced(3).not_skipping(), &format!("LDA #37; STA &FE02; CLI; loop: {work}; JMP loop"));
    pair.on_both(|core, _| core.memory.announce_writes(0x4000..0x4100, true));
    pair.run(100_000);
    let before = pair.statistics();
    pair.run(100_000);
    // Entering an interrupt takes 7 cycles, and they come every 296.
    assert!(pair.statistics().interpreted_cycles - before.interpreted_cycles < 3000, "{:?}", pair.statistics());
}

#[test]
fn a_carry_above_one_cannot_take_an_index_out_of_range() {
    let mut pair = Pair::with_program(
        forced(1).without(Optimisations::BASELINE),
        "JMP loop; loop: LDA #0; ROR; TAX; LDA &4000,X; STA &70; done: JMP done",
    );
    pair.load(0x4080, &[7]);
    pair.on_both(|core, _| core.cpu.carry = 0xFF);
    pair.run(200);
    assert_eq!(pair.peek(0x70), 7);
}

#[test]
fn a_shortcut_spares_the_call_until_its_conditions_fail() {
    let body = "loop: INX; TXA; AND #&F0; STA &FE06; LDA &FE06; STA &4000,X; JMP loop";
    let calls = [Optimisations::empty(), Optimisations::INLINE_PORTS].map(|off| {
        let settings = forced(3).without(Optimisations::BASELINE | off);
        let mut pair = Pair::with_program(settings, &format!("LDA #251; STA &FE02; CLI; {body}"));
        pair.run(100_000);
        assert_eq!(pair.peek(0x4037), 0x30);
        pair.statistics().io_calls
    });
    assert!(calls[0] * 10 < calls[1], "{calls:?}");
}

#[test]
fn a_jump_through_a_pointer_that_is_patched_or_paged_stays_compiled() {
    let table = |pair: &mut Pair| pair.load(bank_place(0), &[0x00, 0x21, 0x02, 0x21]);
    for (choose, count) in [("LDA &80; AND #2; STA next+1", 50), ("NOP", 100)] {
        let body = format!("{choose}; next: JMP (&8000); back:");
        let source = hundred_times(&body) + "; .org &2100; INC &70; INC &71; JMP back";
        let pair = agree_after(table, &source);
        assert_eq!([pair.peek(0x70), pair.peek(0x71)], [count, 100]);
        assert!(pair.statistics().side_exits < 10, "{:?}", pair.statistics());
    }
}

#[test]
fn a_jsr_in_the_stack_page_fetches_its_low_byte_before_it_overwrites_it() {
    // The push puts &01 over the high byte and &F2 over the low one.
    let routine = |pair: &mut Pair| pair.load(0x0140, &assemble(0x0140, "INC &70; JMP &2100"));
    let body = "LDA #&20; STA &01F0; LDA #&40; STA &01F1; STA &01F2; LDX #&F2; TXS; JMP &01F0; back:";
    let pair = agree_after(routine, &(hundred_times(body) + "; .org &2100; JMP back"));
    assert_eq!(pair.peek(0x70), 100);
}

#[test]
fn a_block_that_runs_from_a_bank_into_the_rom_is_dropped_when_that_changes() {
    let code = |pair: &mut Pair| {
        pair.load(bank_place(0) + 0x3FFD, &assemble(0xBFFD, "INC &4000"));
        pair.load(0xC000, &assemble(0xC000, "LDA #1; STA &70; JMP &BFFD"));
    };
    let mut pair = agree_after(code, "JMP &BFFD");
    pair.load(0xC001, &[2]);
    pair.run(1000);
    assert_eq!(pair.peek(0x70), 2);
}
