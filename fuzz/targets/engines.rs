//! Any program, on any model, under both engines. They must agree at every stop.

#![no_main]

use beeblift_machine::{
    Compiling, Config, Engine, Firmware, JitOptions, JitTuning, Machine, Model, Optimisations, ROM_SIZE,
};

const ORIGIN: u16 = 0x2000;
const MAX_PROGRAM_BYTES: usize = 0x200;
const SLICES: u64 = 8;

/// At &C000: starts the user VIA's timer 1 with the period at &70, enables its interrupt and enters the program.
const START: [u8; 24] = [
    0xA9, 0x40, 0x8D, 0x6B, 0xFE, // LDA #&40 : STA ACR
    0xA9, 0xC0, 0x8D, 0x6E, 0xFE, // LDA #&C0 : STA IER
    0xA5, 0x70, 0x8D, 0x64, 0xFE, // LDA &70 : STA T1C-L
    0xA9, 0x01, 0x8D, 0x65, 0xFE, // LDA #1 : STA T1C-H
    0x58, 0x4C, 0x00, 0x20, // CLI : JMP &2000
];
/// At &C100: counts interrupts, and keeps the timer so that one on the wrong cycle shows. BRK comes here too.
const HANDLER: [u8; 12] = [0x48, 0xE6, 0x71, 0xAD, 0x64, 0xFE, 0x65, 0x72, 0x85, 0x72, 0x68, 0x40];
const JMP_ORIGIN: [u8; 3] = [0x4C, 0x00, 0x20];

fn operating_system() -> Firmware {
    let mut rom: Vec<u8> = JMP_ORIGIN.into_iter().cycle().take(ROM_SIZE).collect();
    rom[..START.len()].copy_from_slice(&START);
    rom[0x100..][..HANDLER.len()].copy_from_slice(&HANDLER);
    rom[ROM_SIZE - 6..].copy_from_slice(&[0x00, 0xC1, 0x00, 0xC0, 0x00, 0xC1]);
    Firmware::from_os(&rom).expect("the image has the right size")
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [model, arrivals, off_low, off_high, period, program @ ..] = bytes else { return };
    let program = &program[..program.len().min(MAX_PROGRAM_BYTES)];
    let firmware = operating_system().for_model(Model::ALL[usize::from(*model) % Model::ALL.len()]);
    let jit =
        JitOptions { compiling: Compiling::Forced { arrivals: u32::from(arrivals % 16) }, ..JitOptions::default() };
    let mut tuning = JitTuning::default();
    tuning.optimisations -= Optimisations::from_bits_truncate(u16::from_le_bytes([*off_low, *off_high]).into());

    let mut machines = [Engine::Jit, Engine::Interpreter].map(|engine| {
        let mut machine = Machine::tuned(Config { engine, jit, ..Config::new(firmware.clone()) }, tuning.clone());
        // The program's own bytes make pointers too.
        let zero_page = (0..).zip(program.iter().rev().take(0x100));
        for (address, &byte) in (ORIGIN..).zip(program.iter().chain(&JMP_ORIGIN)).chain(zero_page) {
            machine.poke(address, byte);
        }
        machine.poke(0x70, *period);
        machine
    });
    for slice in 1..=SLICES {
        let [compiled, interpreted] = machines.each_mut().map(|machine| {
            machine.run_until(slice * slice * 401);
            machine.snapshot()
        });
        assert!(compiled == interpreted, "the engines differ in {:?}", compiled.differences(&interpreted));
    }
});
