//! Every opcode by itself, on many inputs.

use beeblift_6502::{Mode, Operation, Registers, Variant, flag};

use crate::rig::{Dice, Pair, Ram, Settings, forced};

#[test]
fn every_opcode_gives_the_interpreters_registers_flags_and_cycles() {
    forced(1).not_skipping().in_each_tier().into_iter().take(2).for_each(run_every_opcode);
}

fn run_every_opcode(settings: Settings) {
    let has_baseline = !settings.tuning.optimisations.contains(beeblift_jit::Optimisations::REGIONS);
    let mut dice = Dice(1);
    for (variant, code) in
        [Variant::Nmos, Variant::Cmos].into_iter().flat_map(|it| (0..=255).map(move |code| (it, code)))
    {
        let opcode = variant.opcode(code);
        if opcode.operation == Operation::Jam || opcode.operation == Operation::Sed && !has_baseline {
            continue;
        }
        let mut pair = Pair::new(variant, Ram::Plain, settings.clone());
        for round in 0..3 {
            // Each round has its own address, so that its operand is compiled as a constant.
            let origin = 0x20F0 + 0x203 * round;
            let page = [0x40, 0xD0, 0x90][usize::from(round)];
            let operand =
                [if opcode.mode == Mode::Relative { [4, 0x7F, 0xF0][usize::from(round)] } else { dice.byte() }, page];
            // Wherever it leads, branches on N and Z keep the processor busy without changing the flags.
            let spin = [0x30, 0xFE, 0x10, 0xFE];
            let mut program = vec![0x4C, (origin + 3) as u8, ((origin + 3) >> 8) as u8, code];
            program.extend(&operand[..usize::from(opcode.mode.length()) - 1]);
            let after = usize::from(origin) + program.len();
            program.extend(spin);
            pair.load(origin.into(), &program);
            if opcode.mode == Mode::Relative {
                pair.load(after.wrapping_add_signed(isize::from(operand[0] as i8)), &spin);
            }
            for _ in 0..12 {
                let [a, x, y, s, p] = std::array::from_fn(|_| dice.byte());
                let low: Vec<u8> = (0..0x200).map(|_| dice.byte()).collect();
                pair.load(0, &low);
                for place in [0x4000, 0xD000, crate::rig::bank_place(0) + 0x1000] {
                    pair.load(place, &low);
                }
                pair.on_both(|core, _| {
                    core.cpu.set_registers(Registers {
                        pc: origin,
                        a,
                        x,
                        y,
                        s,
                        p: if has_baseline { p } else { p & !flag::D },
                    });
                    core.restore(&beeblift_6502::CpuState { halted: false, ..core.state() });
                });
                pair.run(100);
            }
        }
        assert!(pair.statistics().compiled_cycles > 0, "{opcode:?}");
    }
}
