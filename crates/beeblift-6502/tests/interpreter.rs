//! The interpreter against the data sheet: cycles, bus accesses, arithmetic and the moment at which interrupts are seen.

use beeblift_6502::{
    Core, Cycle, Devices, Driver, Mapping, NEVER, NMOS, NoDevices, Operation, Port, Registers, Stop, Variant, assemble,
    flag, interpret, step,
};

const ORIGIN: u16 = 0x2000;
const IRQ_HANDLER: u16 = 0x3000;
const NMI_HANDLER: u16 = 0x3100;

/// A processor at cycle 0 at the start of a program, whose statements `;` separates. Pages &FC to &FE are I/O.
/// It is a 65C12 if the program starts with `.pc02`.
fn core(source: &str) -> Box<Core> {
    let mut core = Core::new(if source.starts_with(".pc02") { Variant::Cmos } else { Variant::Nmos });
    core.memory.map(0xFC..=0xFE, Mapping::Io);
    core.memory.load(ORIGIN.into(), &assemble(ORIGIN, &source.replace(';', "\n")).unwrap());
    core.memory.load(0xFFFA, [NMI_HANDLER, ORIGIN, IRQ_HANDLER].map(u16::to_le_bytes).as_flattened());
    core.cpu.set_registers(Registers { pc: ORIGIN, s: 0xFF, ..Registers::default() });
    core
}

/// Logs each access as its cycle, address and any value written, and raises each line at a given cycle.
struct Logger {
    log: Vec<(Cycle, u16, Option<u8>)>,
    irq_at: Cycle,
    nmi_at: Cycle,
}

const QUIET: Logger = Logger { log: Vec::new(), irq_at: NEVER, nmi_at: NEVER };

impl Devices for Logger {
    fn port(&self, _address: u16) -> Port {
        0
    }

    fn read(&mut self, core: &mut Core, _port: Port, address: u16) -> u8 {
        self.log.push((core.now(), address, None));
        core.spend(1);
        0x41
    }

    fn write(&mut self, core: &mut Core, _port: Port, address: u16, value: u8) {
        self.log.push((core.now(), address, Some(value)));
        core.spend(1);
    }

    fn advance(&mut self, core: &mut Core, to: Cycle) -> Cycle {
        core.set_irq(self.irq_at <= to);
        core.set_nmi(self.nmi_at <= to);
        [self.irq_at, self.nmi_at].into_iter().filter(|&at| at > to).min().unwrap_or(NEVER)
    }
}

/// The registers once a program has run to its end.
fn result(source: &str) -> Registers {
    let mut core = core(&format!("{source}; done: jmp done"));
    interpret(&mut core, &mut NoDevices, 200);
    core.cpu.registers()
}

#[test]
fn every_opcode_takes_its_documented_cycles() {
    const CYCLES: &str = "7608335532224466 2508446624274477 6608335542224466 2508446624274477 \
                          6608335532223466 2508446624274477 6608335542225466 2508446624274477 \
                          2626333322224444 2606444425255555 2626333322224444 2505444424244444 \
                          2628335522224466 2508446624274477 2628335522224466 2508446624274477";
    for (code, cycles) in (0..=255_u8).zip(CYCLES.chars().filter_map(|digit| digit.to_digit(10))) {
        let opcode = NMOS[usize::from(code)];
        if opcode.operation == Operation::Jam {
            assert_eq!(cycles, 0);
            continue;
        }
        let mut core = core(&format!(".byte {code}, $10, $40"));
        if let Some((_, taken_when)) = opcode.operation.branch() {
            core.cpu.set_status(if taken_when { 0x00 } else { 0xFF });
        }
        step(&mut core, &mut NoDevices);
        assert_eq!((core.now(), opcode.cycles()), (cycles.into(), cycles as u8), "{code:02X}");
    }
}

#[test]
fn every_cmos_opcode_takes_its_documented_cycles() {
    const CYCLES: &str = "7621535132216461 2551546124216461 6621335142214461 2551446124214461 \
                          6621335132213461 2551446124318461 6621335142216461 2551446124416461 \
                          3621333122214441 2651444125214551 2621333122214441 2551444124214441 \
                          2621335122214461 2551446124314471 2621335122214461 2551446124414471";
    for (code, cycles) in (0..=255_u8).zip(CYCLES.chars().filter_map(|digit| digit.to_digit(10))) {
        let opcode = Variant::Cmos.opcode(code);
        let mut core = core(&format!(".pc02; .byte {code}, $10, $40"));
        if let Some((_, taken_when)) = opcode.operation.branch() {
            core.cpu.set_status(if taken_when { 0x00 } else { 0xFF });
        }
        step(&mut core, &mut NoDevices);
        let tabled = opcode.cycles() + u8::from(opcode.operation == Operation::Bra);
        assert_eq!((core.now(), tabled), (cycles.into(), cycles as u8), "{code:02X}");
    }
}

/// The accesses to I/O that an instruction makes, with X and Y at &20 and &FCF0 in the pointer at &70.
fn accesses(instruction: &str) -> Vec<(Cycle, u16, Option<u8>)> {
    let (mut core, mut logger) = (core(&format!("{instruction}; done: jmp done")), QUIET);
    (core.cpu.x, core.cpu.y) = (0x20, 0x20);
    core.memory.load(0x70, &[0xF0, 0xFC]);
    interpret(&mut core, &mut logger, 20);
    logger.log
}

#[test]
fn the_65c12_never_reads_the_wrong_page_or_writes_twice() {
    assert_eq!(accesses(".pc02; lda $FCF0,x"), [(4, 0xFD10, None)]);
    assert_eq!(accesses(".pc02; sta $FC10,y"), [(3, 0xFC30, None), (4, 0xFC30, Some(0))]);
    assert_eq!(accesses(".pc02; stz $FCF0,x"), [(4, 0xFD10, Some(0))]);
    assert_eq!(accesses(".pc02; sta ($70),y"), [(5, 0xFD10, Some(0))]);
    assert_eq!(accesses(".pc02; lda ($70)"), [(4, 0xFCF0, None)]);
    assert_eq!(accesses(".pc02; inc $FC00"), [(3, 0xFC00, None), (4, 0xFC00, None), (5, 0xFC00, Some(0x42))]);
    assert_eq!(accesses(".pc02; asl $FCF0,x"), [(4, 0xFD10, None), (5, 0xFD10, None), (6, 0xFD10, Some(0x82))]);
}

#[test]
fn indexing_and_modifying_make_dummy_accesses() {
    assert_eq!(accesses("lda $FC10,x"), [(3, 0xFC30, None)]);
    assert_eq!(accesses("lda $FCF0,x"), [(3, 0xFC10, None), (4, 0xFD10, None)]);
    assert_eq!(accesses("lda $FEF0,y"), [(3, 0xFE10, None)]);
    assert_eq!(accesses("sta $FC10,y"), [(3, 0xFC30, None), (4, 0xFC30, Some(0))]);
    assert_eq!(accesses("lda ($70),y"), [(4, 0xFC10, None), (5, 0xFD10, None)]);
    assert_eq!(accesses("inc $FC00"), [(3, 0xFC00, None), (4, 0xFC00, Some(0x41)), (5, 0xFC00, Some(0x42))]);
}

#[test]
fn a_taken_branch_costs_a_cycle_and_another_across_a_page() {
    for (displacement, cycles) in [(0x10, 3), (0xF0, 4)] {
        let mut core = core(&format!(".byte $D0, {displacement}"));
        step(&mut core, &mut NoDevices);
        assert_eq!(core.now(), cycles);
    }
}

#[test]
fn an_indirect_jump_carries_into_the_next_page_only_on_the_65c12() {
    for (source, target) in [("jmp ($40FF)", 0x1234), (".pc02; jmp ($40FF)", 0x5634), (".pc02; jmp ($40FD,x)", 0x5634)]
    {
        let mut core = core(source);
        core.cpu.x = 2;
        core.memory.load(0x4000, &[0x12]);
        core.memory.load(0x40FF, &[0x34, 0x56]);
        step(&mut core, &mut NoDevices);
        assert_eq!(core.cpu.pc, target, "{source}");
    }
}

#[test]
fn arithmetic_sets_the_flags_in_both_modes() {
    use flag::{C, D, N, V, Z};
    for (source, a, flags) in [
        ("lda #$7F; adc #1", 0x80, N | V),
        ("lda #$80; adc #$80", 0x00, V | Z | C),
        ("sec; lda #$80; sbc #1", 0x7F, V | C),
        ("lda #0; sbc #0", 0xFF, N),
        ("sed; lda #$58; adc #$46", 0x04, D | N | V | C),
        ("sed; lda #$99; adc #$01", 0x00, D | N | C),
        ("sed; lda #$0F; adc #$0F", 0x14, D),
        ("sed; sec; lda #$00; sbc #$01", 0x99, D | N),
        ("sed; sec; lda #$20; sbc #$0F", 0x1B, D | C),
        ("lda #$C0; sta $70; lda #1; bit $70", 0x01, N | V | Z),
        ("lda #$FF; anc #$81", 0x81, N | C),
        ("sec; lda #$FF; arr #$80", 0xC0, N | V | C),
        ("lda #$81; sta $70; lda #1; slo $70", 0x03, C),
        (".pc02; sed; lda #$99; adc #$01", 0x00, D | Z | C),
        (".pc02; sed; sec; lda #$20; sbc #$0F", 0x0B, D | C),
        (".pc02; sed; lda #$00; sbc #$00", 0x99, D | N),
        (".pc02; lda #$81; bit #$40", 0x81, N | Z),
        (".pc02; lda #$0F; sta $70; lda #$11; tsb $70; lda #3; trb $70; lda $70; inc a", 0x1D, 0),
        (".pc02; ldx #$80; phx; ply; bra over; iny; over: tya", 0x80, N),
    ] {
        let registers = result(source);
        assert_eq!((registers.a, registers.p), (a, flags | flag::UNUSED), "{source}");
    }
}

/// The return address that the first interrupt pushes, from the start of the program, and its handler.
fn first_interrupt(source: &str, mut logger: Logger) -> (u16, u16) {
    let mut core = core(source);
    core.memory.set_trap(IRQ_HANDLER, true);
    core.memory.set_trap(NMI_HANDLER, true);
    let Stop::Trap(handler) = interpret(&mut core, &mut logger, 100) else { panic!("no interrupt in {source}") };
    (u16::from_le_bytes([0x1FE, 0x1FF].map(|at| core.memory.bytes()[at])) - ORIGIN, handler)
}

#[test]
fn an_interrupt_in_an_instructions_last_cycle_waits_for_the_next() {
    let after = |source, irq_at| first_interrupt(source, Logger { irq_at, ..QUIET }).0;
    assert_eq!([1, 2, 3, 4].map(|at| after("nop; nop; nop; nop", at)), [1, 2, 2, 3]);
    // A taken branch within a page does not poll in its extra cycle.
    assert_eq!([1, 2].map(|at| after("bne next; next: nop; nop", at)), [2, 3]);
    assert_eq!([2, 3].map(|at| after(".pc02; bne next; next: nop; nop", at)), [2, 3]);
    assert_eq!(after(".pc02; nop1; nop1; nop; nop", 0), 3);
}

#[test]
fn changes_to_the_mask_act_an_instruction_late() {
    let after = |source, irq_at| first_interrupt(source, Logger { irq_at, ..QUIET }).0;
    assert_eq!(after("sei; nop", 1), 1);
    assert_eq!(after("sei; nop; cli; nop; nop", 2), 4);
    assert_eq!(after("php; sei; nop; plp; nop; nop", 5), 5);
}

#[test]
fn an_nmi_ignores_the_mask_and_takes_over_an_early_brk() {
    assert_eq!(first_interrupt("sei; nop; nop", Logger { nmi_at: 3, ..QUIET }), (2, NMI_HANDLER));
    assert_eq!(first_interrupt("brk", Logger { nmi_at: 2, ..QUIET }), (2, NMI_HANDLER));
    assert_eq!(first_interrupt("brk", Logger { nmi_at: 6, ..QUIET }), (2, IRQ_HANDLER));
}

#[test]
fn a_jam_stops_the_processor_but_not_time() {
    let mut core = core("jam; inx");
    interpret(&mut core, &mut Logger { nmi_at: 50, ..QUIET }, 1000);
    assert_eq!((core.now(), core.is_halted(), core.cpu.x, core.cpu.s), (1000, true, 0, 0xFF));
}

#[test]
fn the_65c12_finishes_brk_before_an_nmi_and_leaves_decimal_mode() {
    assert_eq!(first_interrupt(".pc02; brk", Logger { nmi_at: 2, ..QUIET }), (2, IRQ_HANDLER));
    let mut core = core(".pc02; sed; adc #1; brk");
    (0..3).for_each(|_| step(&mut core, &mut NoDevices));
    assert_eq!((core.now(), core.cpu.decimal, core.memory.bytes()[0x1FD] & flag::D), (2 + 3 + 7, 0, flag::D));
}

#[test]
fn a_driver_has_its_own_view_of_its_window() {
    const SHADOW: usize = 0x2_0000;
    let mut core = core("inc $4000; jsr $C000; inc $4000; done: jmp done");
    core.memory.load(0xC000, &assemble(0xC000, "lda #7\nsta $4000\nldx $4001\nsta $2FFF\nrts").unwrap());
    core.memory.load(SHADOW + 0x1001, &[9]);
    core.memory.map_window(0x30..=0x7F, Mapping::Ram(0x3000));
    core.memory.set_driver(Driver { window: 0x3000..0x8000, code: [(0xC000..0xE000, 0xC000), Default::default()] });
    core.memory.show_driver(SHADOW);
    interpret(&mut core, &mut NoDevices, 100);
    assert_eq!(([0x4000, SHADOW + 0x1000, 0x2FFF].map(|place| core.memory.bytes()[place]), core.cpu.x), ([2, 7, 7], 9));
}

#[test]
fn a_mirror_leads_to_the_same_bytes_and_code() {
    let mut core = core("inc $4070; jmp high + $4000; high: inc $70; done: bne done");
    core.memory.map(0x40..=0x7F, Mapping::Mirror(0));
    interpret(&mut core, &mut NoDevices, 100);
    assert_eq!((core.memory.bytes()[0x70], core.cpu.pc, core.memory.home(0x6008)), (2, 0x6008, None));
}
