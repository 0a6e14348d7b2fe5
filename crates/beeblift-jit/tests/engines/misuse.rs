//! What safe callers can do wrong. None of it may reach outside the `Core`, or abort the process.

use std::panic::{AssertUnwindSafe, catch_unwind};

use beeblift_6502::{Core, Cycle, Devices, Mapping, NEVER, Port, Variant};
use beeblift_jit::Jit;

use crate::rig::{Settings, assemble, forced};

/// Its port is the low byte of the address, and it panics at the hundredth write.
#[derive(Default)]
struct Fragile {
    writes: u32,
    last_port: Port,
}

impl Devices for Fragile {
    fn port(&self, address: u16) -> Port {
        address as Port
    }

    fn read(&mut self, core: &mut Core, port: Port, _: u16) -> u8 {
        core.spend(1);
        self.last_port = port;
        0
    }

    fn write(&mut self, core: &mut Core, _: Port, _: u16, _: u8) {
        core.spend(1);
        self.writes += 1;
        assert!(self.writes != 100, "the hundredth write");
    }

    fn advance(&mut self, _: &mut Core, _: Cycle) -> Cycle {
        NEVER
    }
}

fn machine(Settings { options, tuning }: Settings, source: &str) -> (Box<Core>, Fragile, Jit<Fragile>) {
    let mut core = Core::new(Variant::Nmos);
    core.memory.map(0xFE..=0xFE, Mapping::Io);
    core.memory.load(0x2000, &assemble(0x2000, source));
    core.cpu.pc = 0x2000;
    (core, Fragile::default(), Jit::tuned(options, tuning).unwrap())
}

#[test]
fn a_panic_in_a_port_handler_unwinds_to_the_caller() {
    for settings in forced(3).in_each_tier() {
        let (mut core, mut devices, mut jit) = machine(settings, "loop: STA &FE01; JMP loop");
        let payload = catch_unwind(AssertUnwindSafe(|| jit.run(&mut core, &mut devices, 10_000))).unwrap_err();
        assert_eq!((payload.downcast_ref(), devices.writes), (Some(&"the hundredth write"), 100));
        assert!(jit.statistics().io_calls > 50);
    }
}

#[test]
fn a_port_above_63_is_left_to_the_interpreter() {
    for settings in forced(3).in_each_tier() {
        let (mut core, mut devices, mut jit) = machine(settings, "loop: NOP; LDA &FEC8; JMP loop");
        jit.run(&mut core, &mut devices, 50_000);
        assert_eq!((devices.last_port, jit.statistics().io_calls, jit.statistics().skipped_cycles), (200, 0, 0));
    }
}

#[test]
fn zero_page_and_the_stack_cannot_be_mapped_away() {
    for settings in forced(3).in_each_tier() {
        let (mut core, mut devices, mut jit) = machine(settings, "loop: INC &70; JMP (&72)");
        core.memory.load(0, &assemble(0, "JMP &2000"));
        core.memory.map(0..=0, Mapping::Io);
        core.memory.map_window(0..=3, Mapping::Io);
        jit.run(&mut core, &mut devices, 1300);
        assert_eq!([0x70, 0x1FF, 0x200].map(|address| core.memory.peek(address)), [Some(100), Some(0), None]);
    }
}
