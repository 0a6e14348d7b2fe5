use beeblift_6502::assemble;

use crate::{Compiling, Config, Engine, Firmware, JitOptions, Machine};

/// Sends each byte that arrives in register 2 back, plus one, after working for a time that depends on it. Register 4
/// interrupts it, and is summed at &10.
const PARASITE: &str = ".pc02
    start:  cli
    wait:   bit $FEFA
            bpl wait
            lda $FEFB
            tay
    work:   ldx #37
    inner:  inc $2000,x
            dex
            bne inner
            dey
            bne work
            inc a
            sta $FEFB
            bra wait
    irq:    pha
            lda $FEFF
            clc
            adc $10
            sta $10
            pla
            rti
            .org $FFFA
            .word irq, start, irq";

/// Keeps that byte going round, and logs the timer as each comes back. The timer's interrupt writes register 4.
const HOST: &str = "
    start:  lda #$84
            sta $FEE0
            lda #$40
            sta $FE6B
            lda #$C0
            sta $FE6E
            lda #$10
            sta $FE64
            sta $FE65
            cli
            lda #1
    send:   sta $FEE3
    wait:   bit $FEE0
            bmi wait
            bit $FEE2
            bpl wait
            ldx $FEE3
            stx $70
            lda $FE48
            sta $3000,x
            txa
            jmp send
    irq:    pha
            bit $FE64
            lda #3
            sta $FEE7
            inc $71
            pla
            rti
            .org $FFFA
            .word irq, start, irq";

fn machine(engine: Engine) -> Machine {
    let mut firmware = Firmware::from_os(&assemble(0xC000, HOST).unwrap()).unwrap();
    firmware.attach_second_processor(&assemble(0xF800, PARASITE).unwrap()).unwrap();
    let jit = JitOptions { compiling: Compiling::Forced { arrivals: 3 }, ..JitOptions::default() };
    Machine::new(Config { engine, jit, ..Config::new(firmware) })
}

#[test]
fn it_works_at_three_cycles_to_the_hosts_two_and_takes_interrupts() {
    let mut machine = machine(Engine::Interpreter);
    machine.run_until(200_000);
    // Byte n takes 450 n cycles, and 34 × 35 / 2 × 450 is within the 300,000 less what the interrupts take.
    assert_eq!(machine.peek(0x70), 36);
    assert_eq!((machine.peek(0x71), machine.second_processor_ram().unwrap()[0x10]), (24, 3 * 24));
}

#[test]
fn running_ahead_of_a_waiting_host_changes_nothing() {
    let [mut interpreted, mut compiled] = [Engine::Interpreter, Engine::Jit].map(machine);
    for step in 1..300 {
        // One is stopped more often, which must not show either.
        interpreted.run_until(step * 7_001 - 3_000);
        for machine in [&mut interpreted, &mut compiled] {
            machine.run_until(step * 7_001);
        }
        assert_eq!(interpreted.snapshot(), compiled.snapshot());
    }
    assert!(compiled.jit_statistics().unwrap().skipped_cycles > 1_500_000);
}

#[test]
fn a_snapshot_holds_both_processors_and_break_restarts_both() {
    let mut machine = machine(Engine::Jit);
    machine.run_until(50_000);
    let mut twin = machine.twin();
    for machine in [&mut machine, &mut twin] {
        machine.run_until(90_000);
        machine.set_break(true);
        machine.run_until(95_000);
        machine.set_break(false);
        machine.run_until(96_400);
        assert_eq!(machine.peek(0x70), 3);
    }
    assert_eq!(machine.snapshot(), twin.snapshot());
}
