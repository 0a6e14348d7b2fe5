use beeblift_6502::{Core, Cycle, Devices, NEVER, PortUse};
use proptest::prelude::*;
use proptest::test_runner::{Config as Cases, RngSeed};

use super::Board;
use crate::{Config, Engine, Firmware, Key, Machine, ROM_SIZE};

const ORB: u16 = 0xFE40;
const DDRB: u16 = 0xFE42;
const DDRA: u16 = 0xFE43;
const T1C_L: u16 = 0xFE44;
const T1C_H: u16 = 0xFE45;
const PCR: u16 = 0xFE4C;
const IFR: u16 = 0xFE4D;
const IER: u16 = 0xFE4E;
const SLOW_BUS: u16 = 0xFE4F;
/// Added to an address in the system VIA.
const USER: u16 = 0x20;
const ROM_SELECT: u16 = 0xFE30;

/// The 6845's registers in mode 4, without interlace.
const MODE_4: [u8; 10] = [63, 40, 49, 0x24, 38, 0, 32, 34, 0, 7];

/// `code` at &C000, which is also where interrupts go.
fn firmware(code: &[u8]) -> Firmware {
    let mut os = [0xEA; ROM_SIZE];
    os[..code.len()].copy_from_slice(code);
    os[ROM_SIZE - 6..].copy_from_slice(&[0x00, 0xC0, 0x00, 0xC0, 0x00, 0xC0]);
    Firmware::from_os(&os).unwrap()
}

fn machine(code: &[u8]) -> Machine {
    Machine::new(Config { engine: Engine::Interpreter, ..Config::new(firmware(code)) })
}

/// A board whose bus the test drives in the processor's place.
struct Bench {
    core: Box<Core>,
    board: Board,
}

impl Bench {
    fn new() -> Self {
        let (mut core, mut firmware) = (Core::new(crate::Variant::Nmos), firmware(&[]));
        firmware.set_rom(5, &[5]).unwrap();
        let board = Board::new(&mut core, &Config::new(firmware));
        Self { core, board }
    }

    fn read(&mut self, address: u16) -> u8 {
        self.board.read(&mut self.core, self.board.port(address), address)
    }

    fn write(&mut self, writes: &[(u16, u8)]) {
        for &(address, value) in writes {
            self.board.write(&mut self.core, self.board.port(address), address, value);
        }
    }

    fn start_video(&mut self) {
        for (register, value) in (0..).zip(MODE_4) {
            self.write(&[(0xFE00, register), (0xFE01, value)]);
        }
    }

    fn deadline(&mut self) -> Cycle {
        let now = self.core.now();
        self.board.advance(&mut self.core, now)
    }

    /// Waits for IRQ, and returns its time.
    fn wait_for_irq(&mut self) -> Cycle {
        while !self.core.irq() {
            let deadline = self.deadline();
            self.core.spend(deadline - self.core.now());
            self.deadline();
        }
        self.core.now()
    }

    fn ports(&self, read: &[u16], written: &[u16]) -> PortUse {
        let bits = |addresses: &[u16]| addresses.iter().fold(0, |all, &address| all | 1 << self.board.port(address));
        PortUse { read: bits(read), written: bits(written) }
    }

    fn poll_key(&mut self, key: Key) -> bool {
        self.write(&[(ORB, 3), (DDRB, 0x0F), (DDRA, 0x7F), (SLOW_BUS, key.number())]);
        let down = self.read(SLOW_BUS) & 0x80 != 0;
        self.write(&[(ORB, 11)]);
        down
    }
}

#[test]
fn slow_devices_stretch_a_cycle_to_two_or_three() {
    let slow = [0xFC00, 0xFDFF, 0xFE00, 0xFE08, 0xFE18, 0xFE40, 0xFE7F, 0xFEC0].map(|address| (address, [2, 3]));
    let fast = [0xFE20, 0xFE30, 0xFE80, 0xFEA0, 0xFEE0].map(|address| (address, [1, 1]));
    let mut bench = Bench::new();
    for (address, expected) in slow.into_iter().chain(fast) {
        let cycles = [0, 1].map(|phase| {
            bench.core.spend((bench.core.now() + phase) % 2);
            let start = bench.core.now();
            bench.read(address);
            bench.core.now() - start
        });
        assert_eq!(cycles, expected, "{address:04X}");
    }
}

#[test]
fn power_on_leaves_zero_page_clear_and_the_rest_set() {
    let machine = machine(&[]);
    assert_eq!([0x00FF, 0x0100, 0x7FFF, 0xFE60, IFR].map(|address| machine.peek(address)), [0, 0xFF, 0xFF, 0xFF, 0]);
}

#[test]
fn banks_4_to_7_are_ram_unless_a_rom_is_fitted() {
    let mut bench = Bench::new();
    for bank in 3..=8 {
        bench.write(&[(ROM_SELECT, bank)]);
        bench.core.memory.poke(0x8000, 0x10 + bank);
    }
    let contents = [3, 4, 5, 6, 0xF7, 8].map(|bank| {
        bench.write(&[(ROM_SELECT, bank)]);
        bench.core.memory.peek(0x8000).unwrap()
    });
    assert_eq!(contents, [0x80, 0x14, 5, 0x16, 0x17, 0x80]);
}

#[test]
fn a_key_answers_on_the_slow_bus_and_interrupts_for_as_long_as_it_is_down() {
    let mut bench = Bench::new();
    bench.board.set_key(&mut bench.core, Key::Z, true);
    assert_eq!([Key::Z, Key::X].map(|key| bench.poll_key(key)), [true, false]);
    bench.write(&[(PCR, 4), (IER, 0x81), (IFR, 1)]);
    assert!(bench.core.irq());
    bench.board.set_key(&mut bench.core, Key::Z, false);
    bench.write(&[(IFR, 1)]);
    assert!(!bench.core.irq());
}

#[test]
fn only_what_can_interrupt_sets_a_deadline() {
    let mut bench = Bench::new();
    bench.start_video();
    bench.write(&[(0xFEC0, 0), (USER + T1C_L, 100), (USER + T1C_H, 0)]);
    let started = bench.core.now();
    assert_eq!(bench.deadline(), NEVER);
    bench.write(&[(USER + IER, 0xC0)]);
    assert_eq!(bench.wait_for_irq(), started + 204);
    bench.core.spend(100_000);
    assert_eq!(bench.read(IFR), 0x12, "vsync and the conversion were seen late");
}

#[test]
fn an_instruction_is_interrupted_by_a_time_out_before_its_last_bus_cycle() {
    const NOP: &[u8] = &[0xEA];
    const LDA_ZERO_PAGE: &[u8] = &[0xA5, 0x00];
    const LDA_SLOW: &[u8] = &[0xAD, 0x62, 0xFE];
    // The timer starts at 0 and times out in cycle 2N + 3. The last bus cycle starts at 5, 6, 7 and 8.
    for (first, second, longest) in
        [(NOP, NOP, 0), (LDA_ZERO_PAGE, NOP, 1), (NOP, LDA_SLOW, 1), (LDA_ZERO_PAGE, LDA_SLOW, 2)]
    {
        for count in [longest, longest + 1] {
            // LDA #&C0 : STA IER : LDA #count : STA T1C_L : CLI : LDA #0 : STA T1C_H
            let start = [0xA9, 0xC0, 0x8D, 0x4E, 0xFE, 0xA9, count, 0x8D, 0x44, 0xFE, 0x58, 0xA9, 0, 0x8D, 0x45, 0xFE];
            let mut machine = machine(&[&start, NOP, first, second].concat());
            (0..10).for_each(|_| machine.step());
            assert_eq!(machine.registers().pc == 0xC000, count == longest, "{first:X?} {second:X?} {count}");
        }
    }
}

#[test]
fn a_read_modify_write_takes_the_interrupt_that_its_first_write_acknowledges() {
    // LDA #&C0 : STA IER : LDA #1 : STA T1C_L : CLI : LDA #0 : STA T1C_H : DEC T1C_H
    let code =
        [0xA9, 0xC0, 0x8D, 0x4E, 0xFE, 0xA9, 1, 0x8D, 0x44, 0xFE, 0x58, 0xA9, 0, 0x8D, 0x45, 0xFE, 0xCE, 0x45, 0xFE];
    let mut machine = machine(&code);
    (0..8).for_each(|_| machine.step());
    assert_eq!((machine.registers().pc, machine.peek(IFR)), (0xC000, 0));
}

#[test]
fn vsync_interrupts_once_a_field() {
    let mut bench = Bench::new();
    bench.start_video();
    bench.write(&[(IER, 0x82)]);
    let times = [(); 12].map(|()| {
        bench.write(&[(IFR, 2)]);
        bench.wait_for_irq()
    });
    assert_eq!(times[11] - times[10], 312 * 128);
    bench.write(&[(IFR, 2)]);
    assert_eq!(bench.deadline(), times[11] + 312 * 128, "the other edge sets no deadline");
}

#[test]
fn a_rising_edge_on_cb2_strobes_the_light_pen() {
    let mut bench = Bench::new();
    bench.start_video();
    bench.write(&[(0xFE00, 17), (PCR, 0xC0), (PCR, 0xE0)]);
    let first = bench.read(0xFE01);
    bench.write(&[(PCR, 0xC0)]);
    assert_eq!(bench.read(0xFE01), first);
    bench.write(&[(PCR, 0xE0)]);
    assert_eq!(bench.read(0xFE01), first + 4);
}

#[test]
fn break_resets_the_user_via_but_not_the_system_via() {
    // LDA #&84 : STA IER : STA USER+IER : JAM
    let mut machine = machine(&[0xA9, 0x84, 0x8D, 0x4E, 0xFE, 0x8D, 0x6E, 0xFE, 0x02]);
    machine.run_until(100);
    machine.set_break(true);
    machine.run_until(1000);
    machine.set_break(false);
    assert_eq!((machine.peek(IER), machine.peek(USER + IER)), (0x84, 0x80));
    assert_eq!((machine.registers().pc, machine.is_halted()), (0xC000, false));
}

#[test]
fn a_keyboard_scan_is_steady_but_a_write_to_the_sound_chip_is_not() {
    let mut bench = Bench::new();
    let ports = bench.ports(&[SLOW_BUS], &[ORB, DDRB, DDRA, SLOW_BUS]);
    let [first, second] = [(); 2].map(|()| {
        bench.poll_key(Key::SPACE);
        bench.board.steady_until(&bench.core, ports).unwrap()
    });
    assert_eq!((first, first.until), (second, NEVER));
    bench.write(&[(ORB, 0), (ORB, 8)]);
    bench.poll_key(Key::SPACE);
    assert_ne!(bench.board.steady_until(&bench.core, ports).unwrap().signature, first.signature);
    assert_eq!(bench.board.steady_until(&bench.core, bench.ports(&[], &[0xFE21])), None);
}

fn io_address() -> impl Strategy<Value = u16> {
    prop_oneof![3 => 0xFE40..0xFE50_u16, 2 => 0xFE60..0xFE70_u16, 1 => 0xFE00..0xFE02_u16, 1 => 0xFE00..0xFF00_u16]
}

fn accesses(most: usize) -> impl Strategy<Value = Vec<(u16, Option<u8>)>> {
    let any_access = (io_address(), prop::option::of(prop_oneof![0..16_u8, any::<u8>()]));
    let enable = (prop_oneof![Just(IER), Just(USER + IER)], (0x80..=0xFF_u8).prop_map(Some));
    let acknowledge = (prop_oneof![Just(IFR), Just(USER + IFR)], Just(Some(0x7F)));
    prop::collection::vec(prop_oneof![10 => any_access, 1 => enable, 2 => acknowledge], 1..most)
}

/// A loop that makes the accesses, keeps what it reads, and takes interrupts at its end.
fn program(accesses: &[(u16, Option<u8>)]) -> Vec<u8> {
    // A frame of a few hundred cycles, so that vsync often falls among the accesses.
    let video = [(0, 12), (3, 0x12), (4, 5), (7, 2), (9, 2)]
        .into_iter()
        .flat_map(|(register, value)| [(0xFE00, Some(register)), (0xFE01, Some(value))]);
    let instructions = video.chain(accesses.iter().copied()).flat_map(|(address, value)| {
        let [low, high] = address.to_le_bytes();
        match value {
            Some(value) => vec![0xA9, value, 0x8D, low, high],     // LDA # : STA
            None => vec![0xAD, low, high, 0x9D, 0x00, 0x30, 0xE8], // LDA : STA &3000,X : INX
        }
    });
    // CLI : DEY : BNE to the DEY : JMP &C000
    instructions.chain([0x58, 0x88, 0xD0, 0xFD, 0x4C, 0x00, 0xC0]).collect()
}

proptest! {
    #![proptest_config(Cases { rng_seed: RngSeed::Fixed(32), failure_persistence: None, ..Cases::default() })]

    #[test]
    fn the_state_is_the_same_however_a_run_is_cut_drawn_heard_or_saved(accesses in accesses(40), cut in 1..300_u64) {
        const END: Cycle = 30_000;
        let code = program(&accesses);
        let (mut whole, mut pieces) = (machine(&code), machine(&code));
        whole.run_until(END);
        pieces.run_until(END / 3);
        let mut pieces = pieces.twin();
        pieces.set_drawing(true);
        pieces.listen(Some(8000));
        while pieces.cycles() < END {
            pieces.run_until(END.min(pieces.cycles() + cut));
        }
        prop_assert_eq!(whole.snapshot().differences(&pieces.snapshot()), [""; 0]);
        prop_assert_eq!(whole.state_hash(), pieces.state_hash());
    }

    #[test]
    fn leaving_out_steady_passes_changes_nothing(setup in accesses(20), pass in accesses(4), key_down: bool) {
        let run = |bench: &mut Bench, accesses: &[(u16, Option<u8>)]| -> Vec<u8> {
            let values = accesses.iter().filter_map(|&(address, value)| {
                bench.core.spend(40);
                value.inspect(|&value| bench.write(&[(address, value)])).is_none().then(|| bench.read(address))
            });
            let values = values.collect();
            bench.core.spend(bench.core.now() % 2);
            bench.deadline();
            values
        };
        let [mut running, mut skipping] = [(); 2].map(|()| {
            let mut bench = Bench::new();
            bench.start_video();
            bench.board.set_key(&mut bench.core, Key::Q, key_down);
            for accesses in [&setup, &pass] {
                run(&mut bench, accesses);
            }
            bench
        });
        let used = |write: bool| pass.iter().filter(|step| step.1.is_some() == write).map(|step| step.0).collect::<Vec<_>>();
        let (ports, start) = (skipping.ports(&used(false), &used(true)), skipping.core.now());
        let before = skipping.board.steady_until(&skipping.core, ports);
        let values = run(&mut skipping, &pass);
        let after = skipping.board.steady_until(&skipping.core, ports);
        if let (Some(before), Some(after)) = (before, after) && before.signature == after.signature {
            let (now, period) = (skipping.core.now(), skipping.core.now() - start);
            let passes = before.until.min(skipping.deadline()).min(100_000).saturating_sub(now) / period;
            skipping.core.spend(passes * period);
            for _ in 0..=passes {
                prop_assert_eq!(&run(&mut running, &pass), &values);
            }
            running.board.catch_up(&mut running.core);
            skipping.board.catch_up(&mut skipping.core);
            prop_assert_eq!(running.board.chips, skipping.board.chips);
        }
    }
}

#[test]
fn the_hash_follows_memory_and_chips() {
    let mut machine = machine(&[]);
    let (start, hash) = (machine.snapshot(), machine.state_hash());
    machine.poke(0x7FFF, 0);
    let poked = machine.state_hash();
    machine.set_key(Key::SHIFT, true);
    assert!(hash != poked && poked != machine.state_hash());
    assert_eq!(machine.snapshot().differences(&start), ["RAM", "keyboard"]);
    machine.restore(&start);
    assert_eq!(machine.state_hash(), hash);
}
