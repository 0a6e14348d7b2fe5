//! What it costs to bring a device up to date, after a short gap and a long one.

use std::hint::black_box;

use beeblift_6502::{Core, Cycle, Devices};
use beeblift_machine::{Board, Config, Firmware, Machine};
use criterion::{BenchmarkId, Criterion};

const FRAME: Cycle = 40_000;
const SYSTEM_VIA_TIMER: u16 = 0xFE44;
const SYSTEM_VIA_FLAGS: u16 = 0xFE4D;
const FDC_STATUS: u16 = 0xFE80;

fn firmware() -> Firmware {
    Firmware::from_os(beeblift_roms::DEMO).expect("the image has the right size")
}

/// A board whose video and timers the built-in game has set going.
fn board() -> (Box<Core>, Board) {
    let mut core: Box<Core> = Core::new(beeblift_6502::Variant::Nmos);
    let mut board: Board = Board::new(&mut core, &beeblift_machine::Config::new(firmware()));
    beeblift_6502::interpret(&mut core, &mut board, 100 * FRAME);
    (core, board)
}

fn catch_up(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("read after a gap");
    for (name, address) in
        [("VIA timer", SYSTEM_VIA_TIMER), ("VIA flags", SYSTEM_VIA_FLAGS), ("8271 status", FDC_STATUS)]
    {
        for gap in [10, FRAME] {
            let (mut core, mut board): (Box<Core>, Board) = board();
            group.bench_function(BenchmarkId::new(name, gap), |bencher| {
                bencher.iter(|| {
                    core.spend(gap);
                    board.read(&mut core, board.port(address), black_box(address))
                });
            });
        }
    }
}

fn frames(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("a frame of the game");
    for (name, drawing) in [("unseen", false), ("drawn", true)] {
        let mut machine: Machine = Machine::new(Config::new(firmware()));
        machine.set_drawing(drawing);
        group.bench_function(name, |bencher| bencher.iter(|| machine.run_until(machine.cycles() + FRAME)));
    }
}

fn main() {
    let mut criterion: Criterion = Criterion::default().configure_from_args();
    catch_up(&mut criterion);
    frames(&mut criterion);
    criterion.final_summary();
}
