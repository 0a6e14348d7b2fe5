//! Random programs that use every opcode, rewrite themselves, take interrupts, touch I/O and switch banks
//! and shadow RAM, on both processors.

use beeblift_6502::{Access, CpuState, Fence, Mode, Operation, Use, Variant};
use beeblift_jit::{Compiling, Optimisations};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::rig::{Dice, OVER_DRIVER, Pair, Ram, SHADOW, Settings, bank_place, compiling, forced};

/// Where the pieces of a program go: zero page, the stack, across a page, up to the edge of RAM, two banks, ROM,
/// and what can be paged over two of those. Where RAM repeats, the last runs through the mirror.
fn homes() -> [(u16, usize); 11] {
    let own = |address: u16| (address, usize::from(address));
    [
        own(0x2000),
        own(0x30D0),
        own(0x0080),
        own(0x0120),
        own(0x7FC0),
        (0x8000, bank_place(0)),
        (0x8000, bank_place(2)),
        own(0xC000),
        (0x30D0, SHADOW + 0xD0),
        (0xC000, OVER_DRIVER),
        own(0x6000),
    ]
}

/// Like the Model B, the Model A, the B+ and the Master.
const MACHINES: [(Variant, Ram); 4] = [
    (Variant::Nmos, Ram::Plain),
    (Variant::Nmos, Ram::Mirrored),
    (Variant::Nmos, Ram::ShadowedForDriver),
    (Variant::Cmos, Ram::Shadowed),
];

fn data_address(dice: &mut Dice, wildness: usize) -> u16 {
    match dice.below(wildness) {
        0 => dice.pick(&homes()).0 + dice.below(64) as u16,
        1 => 0xFE00 + dice.below(8) as u16,
        2 => dice.pick(&[0x7FF0, 0xBFF0, 0xFBF0, 0xFEF0, 0xFFF0, 0x00F0, 0x01F0, 0x9000, 0xD000, 0x2FF0, 0xDFF0]),
        _ => 0x4000 + u16::from(dice.byte()),
    }
}

/// Instructions whose branches and jumps mostly land on one another.
fn piece(dice: &mut Dice, variant: Variant, origin: u16, wildness: usize) -> Vec<u8> {
    use Operation::*;
    let codes: Vec<u8> = std::iter::repeat_with(|| {
        loop {
            let code = if dice.below(5) == 0 { 0x10 + 0x20 * dice.below(8) } else { dice.below(256) } as u8;
            let opcode = variant.opcode(code);
            // A quarter of the 65C12's opcodes are the same NOP.
            let disruptive =
                matches!(opcode.operation, Jam | Brk | Rti | Sed | Txs | Tas | Nop1) || opcode.mode.is_indirect_jump();
            if !disruptive || dice.below(wildness) == 0 {
                break code;
            }
        }
    })
    .take(24)
    .collect();
    let starts: Vec<u16> = (codes.iter())
        .scan(origin, |next, &code| Some(std::mem::replace(next, *next + variant.opcode(code).mode.length())))
        .collect();
    let mut bytes = Vec::new();
    for (&code, &start) in codes.iter().zip(&starts) {
        let opcode = variant.opcode(code);
        let operand = match (opcode.mode, opcode.access()) {
            (Mode::Relative, _) => dice.pick(&starts).wrapping_sub(start + 2),
            (Mode::Absolute, Access::None) => dice.pick(&homes()).0,
            (Mode::IndirectY | Mode::IndirectX | Mode::ZeroPageIndirect, _) => 0x40 + 2 * dice.below(16) as u16,
            (Mode::Absolute, Access::Write) if dice.below(3) == 0 => 0xFE07,
            (Mode::ZeroPage, _) if dice.below(wildness) > 0 => dice.below(8) as u16,
            _ if opcode.mode.length() == 3 => data_address(dice, wildness),
            _ => dice.byte().into(),
        };
        bytes.extend(&[code, operand as u8, (operand >> 8) as u8][..usize::from(opcode.mode.length())]);
    }
    let next = if dice.below(2) == 0 { origin } else { dice.pick(&homes()).0 };
    bytes.extend(if dice.below(3) == 0 { vec![0x60] } else { vec![0x4C, next as u8, (next >> 8) as u8] });
    bytes
}

fn run_random_program(seed: u64, (variant, ram): (Variant, Ram), settings: Settings) -> Pair {
    let mut dice = Dice(seed);
    let wildness = dice.pick(&[4, 10, 40]);
    let pieces = homes().map(|(origin, place)| (place, piece(&mut dice, variant, origin, wildness)));
    let skips = settings.options.skip_waiting;
    let mut pair = Pair::new(variant, ram, settings);
    // The rig cannot tell a skipped transfer or write from a missing one.
    let (is_traced, is_fenced) = (!skips && dice.below(3) == 0, dice.below(3) == 0);
    let uses = [Use::Read, Use::Write, Use::Execute];
    let traps = [0x41, 0x4001, 0x4080, 0xFE02, 0x2010].map(|address| (address..=address + 1, dice.pick(&uses)));
    let traps = &traps[..dice.pick(&[0, 0, 0, 3, 5])];
    pair.on_both(|core, _| {
        core.trace_transfers(is_traced.then_some(&[0x2000, 0xC000]));
        core.memory.set_data_traps(traps);
        if is_fenced {
            core.fence = Fence::new(0x8000..0xE000, [0x8000]);
        }
    });
    for _ in 0..60 {
        // A random program soon wrecks itself, so it is put back and started somewhere new.
        for (place, bytes) in &pieces {
            pair.load(*place, bytes);
        }
        let pointers: Vec<u8> = (0..16).flat_map(|_| data_address(&mut dice, wildness).to_le_bytes()).collect();
        pair.load(0x40, &pointers);
        pair.control_access(dice.below(8) as u8);
        let (pc, [a, x, y, s, p]) = (dice.pick(&homes()).0, std::array::from_fn(|_| dice.byte()));
        let (period, nmi, announce) =
            (dice.pick(&[97, 211, 701]), dice.below(3000) as u64, !skips && dice.below(4) == 0);
        let p = if dice.below(8) == 0 { p } else { p & !beeblift_6502::flag::D };
        pair.on_both(|core, chips| {
            let registers = beeblift_6502::Registers { pc, a, x, y, s, p };
            core.fence = core.fence.unbreached();
            core.restore(&CpuState { registers, halted: false, ..core.state() });
            core.memory.announce_writes(0x4000..0x4100, announce);
            (chips.period, chips.next_irq, chips.next_nmi) = (period, core.now() + period, core.now() + nmi);
        });
        for _ in 0..2 {
            pair.run(1 + dice.below(600) as u64);
        }
    }
    pair
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(14, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(std::env::var("PROPTEST_RNG_SEED").map_or(6502, |seed| seed.parse().unwrap())),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_engines_agree(seed: u64, skip_waiting: bool, arrivals in prop::sample::select(vec![1, 3, 12]), off: [u32; 3]) {
        let rarely_off = Optimisations::from_bits_truncate(off[0] & off[1] & off[2]);
        let mut settings = forced(arrivals).without(rarely_off - Optimisations::BASELINE - Optimisations::REGIONS);
        settings.options.skip_waiting = skip_waiting;
        for machine in MACHINES {
            for settings in settings.clone().in_each_tier() {
                let pair = run_random_program(seed, machine, settings);
                prop_assert!(pair.statistics().compiled_cycles > 0);
            }
        }
    }
}

#[test]
fn flushing_at_a_tiny_cap_changes_nothing() {
    // A host with no baseline tier makes less code, and needs more programs to fill the cap.
    let flushing = (0..40).filter(|&seed| {
        let mut settings = forced(1).not_skipping();
        settings.options.code_cap = 0;
        run_random_program(seed, MACHINES[0], settings).statistics().flushes > 0
    });
    assert_eq!(flushing.take(2).count(), 2);
}

#[test]
fn compiling_in_the_background_changes_nothing() {
    let source = "LDA #50; STA &FE02; CLI; loop: INX; STX patch+1; patch: ADC #0; STA &4000,X; JMP loop";
    let mut pair = Pair::with_program(compiling(Compiling::InBackground), source);
    // Every run is compared, however many it takes for the code to arrive.
    let arrived = (0..100_000).any(|_| {
        pair.run(20_000);
        pair.statistics().code_bytes > 0
    });
    assert!(arrived);
    pair.run(200_000);
}
