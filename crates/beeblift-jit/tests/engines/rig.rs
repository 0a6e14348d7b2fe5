//! A machine with 32 KiB of RAM, four banks, an empty socket, a ROM and a few devices that notice every access. It may have a 65C12,
//! shadow RAM or a mirror.

use beeblift_6502::{
    BANKED_PLACES, Core, Cycle, Devices, Driver, Mapping, NEVER, Port, PortUse, Shortcut, Steady, Stop, Term, Transfer,
    Variant, interpret,
};
use beeblift_jit::{Compiling, Jit, Optimisations, Options, Statistics, TierStatistics, Tuning};

/// Assembles statements that `;` separates, with `&` for hexadecimal as on the BBC Micro.
pub fn assemble(origin: u16, source: &str) -> Vec<u8> {
    beeblift_6502::assemble(origin, &source.to_lowercase().replace(';', "\n").replace('&', "$")).unwrap()
}

/// &FE00: reads bit 7 set while the timer interrupts, and bit 0 set in every other 1024 cycles.
const STATUS: Port = 0;
/// &FE01: any access ends the interrupt.
const ACKNOWLEDGE: Port = 1;
/// &FE02: starts the timer with a period of 8 times the value, or stops it.
const TIMER: Port = 2;
/// &FE03: pages in a bank. Banks 0 and 1 are RAM, 2 and 3 ROM, and from &C0 up there is none.
const BANK: Port = 3;
/// &FE04: a write interrupts at once.
const RAISE: Port = 4;
/// &FE05: an NMI comes this many cycles after a write.
const NMI: Port = 5;
/// &FE06: reads back what was written.
const LATCH: Port = 6;
/// &FE07: bit 0 shows shadow RAM to the driver, bit 1 to all other code, and bit 2 puts RAM in the driver's place.
const ACCESS_CONTROL: Port = 7;

pub const SHADOW: usize = BANKED_PLACES.start + 0x1_0000;
pub const OVER_DRIVER: usize = SHADOW + 0x5000;
const EMPTY_SOCKET: usize = SHADOW + 0x8000;

/// What the upper part of RAM is like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ram {
    Plain,
    /// From &4000 it repeats.
    Mirrored,
    /// From &3000 it has a shadow, which only code at &C000 to &DFFF can see.
    ShadowedForDriver,
    /// All code can see that, and RAM can cover the driver.
    Shadowed,
}

fn control_access(core: &mut Core, ram: Ram, value: u8) {
    let place = |bit: u8| if value & bit != 0 { SHADOW } else { 0x3000 };
    if ram == Ram::Shadowed {
        core.memory.switch(0x30..=0x7F, Mapping::Ram(place(2)));
        core.memory.switch(0xC0..=0xDF, if value & 4 != 0 { Mapping::Ram(OVER_DRIVER) } else { Mapping::Rom(0xC000) });
    }
    if matches!(ram, Ram::Shadowed | Ram::ShadowedForDriver) {
        core.memory.show_driver(place(1));
    }
}

pub const ORIGIN: u16 = 0x2000;
const HANDLER: u16 = 0xF000;
pub const WINDOW: std::ops::RangeInclusive<u8> = 0x80..=0xBF;

pub fn bank_place(bank: u8) -> usize {
    BANKED_PLACES.start + usize::from(bank & 3) * 0x4000
}

#[derive(Clone, Debug, PartialEq)]
pub struct Chips {
    pub next_irq: Cycle,
    pub period: Cycle,
    pub next_nmi: Cycle,
    /// Whether the status port's bit 0 limits how long the ports are vouched for.
    pub has_phases: bool,
    irq: bool,
    latch: u8,
    ram: Ram,
    /// The last values written to `BANK` and `ACCESS_CONTROL`.
    paging: [u8; 2],
    /// A digest of the time, address and value of each access, of each announced write and of each transfer.
    history: u64,
}

impl Chips {
    fn note(&mut self, facts: [u64; 3]) {
        self.history = facts.iter().fold(self.history, |digest, fact| (digest ^ fact).wrapping_mul(0x100_0000_01B3));
    }

    /// Even ports are on a bus of half the speed.
    fn access(&mut self, core: &mut Core, port: Port, address: u16, value: Option<u8>) {
        let cycles = if port.is_multiple_of(2) { 2 + core.now() % 2 } else { 1 };
        self.advance(core, core.now());
        core.sample_interrupts(core.now() + cycles);
        core.spend(cycles);
        if !matches!((port, value), (STATUS, None) | (LATCH, _)) {
            self.note([core.now(), address.into(), value.map_or(256, u64::from)]);
        }
        if port == ACKNOWLEDGE {
            self.irq = false;
            core.set_irq(false);
        }
    }
}

impl Devices for Chips {
    fn port(&self, address: u16) -> Port {
        address as u8 & 7
    }

    fn read(&mut self, core: &mut Core, port: Port, address: u16) -> u8 {
        let phase = (core.now() / 1024 % 2) as u8;
        self.access(core, port, address, None);
        match port {
            STATUS => u8::from(self.irq) << 7 | phase,
            LATCH => self.latch,
            _ => (core.now() * 37) as u8,
        }
    }

    fn write(&mut self, core: &mut Core, port: Port, address: u16, value: u8) {
        self.access(core, port, address, Some(value));
        if let BANK | ACCESS_CONTROL = port {
            self.paging[usize::from(port != BANK)] = value;
        }
        match port {
            TIMER => {
                self.period = 8 * Cycle::from(value);
                self.next_irq = if value == 0 { NEVER } else { core.now() + self.period };
            }
            BANK if value >= 0xC0 => core.memory.switch(WINDOW, Mapping::Rom(EMPTY_SOCKET)),
            BANK if value & 2 == 0 => core.memory.switch(WINDOW, Mapping::Ram(bank_place(value))),
            BANK => core.memory.switch(WINDOW, Mapping::Rom(bank_place(value))),
            RAISE => {
                self.irq = true;
                core.set_irq(true);
            }
            NMI => self.next_nmi = core.now() + Cycle::from(value),
            LATCH => self.latch = value,
            ACCESS_CONTROL => control_access(core, self.ram, value),
            _ => {}
        }
        core.schedule(self.next_irq.min(self.next_nmi));
    }

    fn advance(&mut self, core: &mut Core, to: Cycle) -> Cycle {
        while self.next_irq <= to {
            self.next_irq = if self.period == 0 { NEVER } else { self.next_irq + self.period };
            self.irq = true;
            core.set_irq(true);
        }
        if self.next_nmi <= to {
            self.next_nmi = NEVER;
            core.set_nmi(true);
            core.set_nmi(false);
        }
        self.next_irq.min(self.next_nmi)
    }

    fn shortcut(&self, port: Port, write: bool) -> Option<Shortcut<'_>> {
        let mut shortcut = Shortcut::giving(Term::Field(&self.latch));
        shortcut.is_stretched = true;
        shortcut.before = vec![&self.next_irq, &self.next_nmi];
        shortcut.unless = if write { Term::Written ^ Term::Field(&self.latch) } else { Term::Constant(0) };
        (port == LATCH).then_some(shortcut)
    }

    fn before_write_to(&mut self, core: &Core, place: usize) {
        self.note([core.now(), place as u64, 0]);
    }

    fn transferred(&mut self, core: &Core, transfer: Transfer, to: u16) {
        if transfer != Transfer::Halt {
            self.note([core.now(), u64::from(to) << 8 | u64::from(core.cpu.s), transfer as u64]);
        }
    }

    fn port_state(&mut self, ports: PortUse) -> Option<[u64; 6]> {
        let [bank, access] = self.paging.map(u64::from);
        (ports.read & 1 << STATUS == 0).then_some([self.latch.into(), bank, access, 0, 0, 0])
    }

    fn steady_until(&mut self, core: &Core, ports: PortUse) -> Option<Steady> {
        let harmless = ports.read & !(1 << STATUS | 1 << LATCH) == 0 && ports.written & !(1 << LATCH) == 0;
        let until = if self.has_phases { (core.now() / 1024 + 1) * 1024 } else { NEVER };
        harmless.then_some(Steady { until, signature: [self.latch.into(), self.irq.into(), 0, 0] })
    }
}

/// One machine for each engine.
pub struct Pair {
    pub interpreted: (Box<Core>, Chips),
    compiled: (Box<Core>, Chips),
    jit: Jit<Chips>,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub options: Options,
    pub tuning: Tuning,
}

impl Settings {
    pub fn without(mut self, optimisations: Optimisations) -> Self {
        self.tuning.optimisations -= optimisations;
        self
    }

    pub fn not_skipping(mut self) -> Self {
        self.options.skip_waiting = false;
        self
    }

    /// With both tiers, and with each alone.
    pub fn in_each_tier(self) -> Vec<Self> {
        let has_baseline = cfg!(all(target_arch = "x86_64", unix));
        let alone = [Optimisations::BASELINE, Optimisations::REGIONS].into_iter().filter(|_| has_baseline);
        alone.map(|other| self.clone().without(other)).chain([self.clone()]).collect()
    }
}

pub fn compiling(compiling: Compiling) -> Settings {
    Settings { options: Options { compiling, ..Options::default() }, tuning: Tuning::default() }
}

pub fn forced(arrivals: u32) -> Settings {
    compiling(Compiling::Forced { arrivals })
}

impl Pair {
    /// With a handler that counts interrupts at &F0, and folds the flags and the address that it found into &F1.
    pub fn new(variant: Variant, ram: Ram, Settings { options, tuning }: Settings) -> Self {
        let machine = || {
            let mut core = Core::new(variant);
            core.memory.map_window(WINDOW, Mapping::Ram(bank_place(0)));
            core.memory.map(0xC0..=0xFF, Mapping::Rom(0xC000));
            core.memory.map(0xFC..=0xFE, Mapping::Io);
            core.memory.set_floating(EMPTY_SOCKET..EMPTY_SOCKET + 0x4000, 0x8000);
            core.memory.declare_rom(bank_place(2)..bank_place(3) + 0x4000);
            if ram == Ram::Mirrored {
                core.memory.map(0x40..=0x7F, Mapping::Mirror(0));
            } else if ram == Ram::Shadowed {
                core.memory.map_window(0x30..=0x7F, Mapping::Ram(0x3000));
                core.memory.map_window(0xC0..=0xDF, Mapping::Rom(0xC000));
            }
            if matches!(ram, Ram::Shadowed | Ram::ShadowedForDriver) {
                let code = [(0xC000..0xE000, 0xC000), Default::default()];
                core.memory.set_driver(Driver { window: 0x3000..0x8000, code });
            }
            control_access(&mut core, ram, 0);
            let handler = "PHA; TXA; PHA; TSX; LDA &F1; ASL; ADC &0103,X; EOR &0104,X; STA &F1
                INC &F0; BIT &FE01; PLA; TAX; PLA; RTI";
            core.memory.load(HANDLER.into(), &assemble(HANDLER, handler));
            core.memory.load(0xFFFA, [HANDLER, ORIGIN, HANDLER].map(u16::to_le_bytes).as_flattened());
            core.reset();
            (
                core,
                Chips {
                    next_irq: NEVER,
                    period: 0,
                    next_nmi: NEVER,
                    has_phases: true,
                    irq: false,
                    latch: 0,
                    ram,
                    paging: [0; 2],
                    history: 0,
                },
            )
        };
        Self { interpreted: machine(), compiled: machine(), jit: Jit::tuned(options, tuning).unwrap() }
    }

    /// It has a 65C12 if the program has `.pc02`.
    pub fn with_program(settings: Settings, source: &str) -> Self {
        let variant = if source.contains(".pc02") { Variant::Cmos } else { Variant::Nmos };
        let mut pair = Self::new(variant, Ram::Plain, settings);
        pair.load(ORIGIN.into(), &assemble(ORIGIN, source));
        pair
    }

    pub fn on_both(&mut self, change: impl Fn(&mut Core, &mut Chips)) {
        change(&mut self.interpreted.0, &mut self.interpreted.1);
        change(&mut self.compiled.0, &mut self.compiled.1);
    }

    pub fn control_access(&mut self, value: u8) {
        self.on_both(|core, chips| {
            chips.paging[1] = value;
            control_access(core, chips.ram, value);
        });
    }

    pub fn load(&mut self, place: usize, bytes: &[u8]) {
        self.on_both(|core, _| core.memory.load(place, bytes));
    }

    /// Runs both engines for this long, and fails unless they end in the same state.
    #[track_caller]
    pub fn run(&mut self, cycles: Cycle) -> Stop {
        let ((left, left_chips), (right, right_chips)) = (&mut self.interpreted, &mut self.compiled);
        let until = left.now() + cycles;
        let stop = interpret(left, left_chips, until);
        assert_eq!(stop, self.jit.run(right, right_chips, until));
        assert_eq!(left.state(), right.state());
        assert_eq!(left_chips, right_chips);
        assert_eq!(left.fence.breach(), right.fence.breach());
        for places in [0..0x8000, bank_place(0)..OVER_DRIVER + 0x2000] {
            let (left, right) = (left.memory.bytes(), right.memory.bytes());
            if left[places.clone()] != right[places.clone()] {
                panic!("memory differs at {:04X?}", places.clone().find(|&place| left[place] != right[place]));
            }
        }
        stop
    }

    pub fn peek(&self, address: u16) -> u8 {
        self.compiled.0.memory.peek(address).unwrap()
    }

    pub fn tiers(&self) -> TierStatistics {
        self.jit.tier_statistics()
    }

    pub fn statistics(&self) -> Statistics {
        self.jit.statistics()
    }
}

/// Numbers from a seed.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Half of the bytes are ones at which flags change.
    pub fn byte(&mut self) -> u8 {
        if self.below(2) == 0 {
            self.pick(&[0, 1, 2, 0x40, 0x7F, 0x80, 0x81, 0xFE, 0xFF])
        } else {
            self.below(256) as u8
        }
    }
}
