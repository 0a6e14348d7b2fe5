//! The two engines on plain memory. An element is one 6502 cycle, so Melem/s reads as MHz.

use beeblift_6502::{Core, Cycle, NoDevices, assemble, interpret};
use beeblift_jit::{Compiling, Jit, Options};
use criterion::{BatchSize, Criterion, Throughput};

const ORIGIN: u16 = 0x2000;
const RUN: Cycle = 1_000_000;
/// Time for one pass of each loop, and so for its code to be compiled.
const WARM_UP: Cycle = 200;

/// Draws a masked sprite through a pointer, a row at a time.
const SPRITE: &str = "
    start:  ldy #15
    column: lda ($70),y
            and $4000,y
            ora $4010,y
            sta ($70),y
            dey
            bpl column
            clc
            lda $70
            adc #16
            sta $70
            lda $71
            adc #0
            and #$0F
            ora #$50
            sta $71
            jmp start";

fn core() -> Box<Core> {
    let mut core: Box<Core> = Core::new(beeblift_6502::Variant::Nmos);
    core.memory.load(ORIGIN.into(), &assemble(ORIGIN, SPRITE).expect("the source is fixed"));
    core.memory.load(0x70, &[0x00, 0x50]);
    core.cpu.pc = ORIGIN;
    core
}

fn jit() -> Jit<NoDevices> {
    let options: Options =
        Options { compiling: Compiling::Forced { arrivals: 1 }, skip_waiting: false, ..Options::default() };
    Jit::new(options).expect("this host runs compiled code")
}

fn run(jit: &mut Jit<NoDevices>, core: &mut Core, cycles: Cycle) {
    jit.run(core, &mut NoDevices, core.now() + cycles);
}

fn throughput(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sprite loop");
    group.throughput(Throughput::Elements(RUN));
    let (mut core, mut jit): (Box<Core>, Jit<NoDevices>) = (core(), jit());
    group.bench_function("interpreter", |bencher| {
        bencher.iter(|| {
            let until: Cycle = core.now() + RUN;
            interpret(&mut core, &mut NoDevices, until)
        });
    });
    group.bench_function("compiled", |bencher| bencher.iter(|| run(&mut jit, &mut core, RUN)));
}

fn latency(criterion: &mut Criterion) {
    criterion.bench_function("compile 17 instructions", |bencher| {
        bencher.iter_batched_ref(|| (jit(), core()), |(jit, core)| run(jit, core, WARM_UP), BatchSize::PerIteration);
    });
    criterion.bench_function("invalidate a region", |bencher| {
        let compiled = || -> (Jit<NoDevices>, Box<Core>) {
            let (mut jit, mut core): (Jit<NoDevices>, Box<Core>) = (jit(), core());
            run(&mut jit, &mut core, WARM_UP);
            core.cpu.pc = ORIGIN + 2;
            (jit, core)
        };
        // The store is noticed on the way into the region. The run ends before the code is hot enough to compile again.
        let patch = |(jit, core): &mut (Jit<NoDevices>, Box<Core>)| {
            core.memory.poke(ORIGIN + 5, 0x20);
            run(jit, core, 90);
            assert_eq!(jit.statistics().invalidations, 1);
        };
        bencher.iter_batched_ref(compiled, patch, BatchSize::PerIteration);
    });
}

fn main() {
    let mut criterion: Criterion = Criterion::default().configure_from_args();
    throughput(&mut criterion);
    latency(&mut criterion);
    criterion.final_summary();
}
