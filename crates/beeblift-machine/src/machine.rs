//! A whole BBC Micro: processor, board and engine.

mod probing;
mod revisiting;
mod screen_text;
mod second_processor;
mod serial;
mod stray_jumps;
mod tape;
mod tracing;

use std::ops::RangeInclusive;

use beeblift_6502::{Core, Cycle, Instruction, Registers, Stop, Use, step};
use beeblift_media::disc::Disc;

pub use self::tracing::CallEvent;
use crate::board::Board;
use crate::board::paging::{SHADOW_RAM, UPPER_RAM, main_ram, romsel};
use crate::debug::probe::Probe;
use crate::engine::{Engine, Runner};
use crate::video::Frame;
use crate::{Battery, Firmware, JitOptions, JitStatistics, JitTierStatistics, JitTuning, Key, Model, Snapshot};

/// How a machine is fitted out.
#[derive(Clone, Debug)]
pub struct Config {
    /// Its ROMs.
    pub firmware: Firmware,
    /// What runs its code.
    pub engine: Engine,
    /// Settings for [`Engine::Jit`].
    pub jit: JitOptions,
    /// The keyboard's start-up links: a bit is set for each link that is made, and so is clear in OSBYTE 255.
    /// A Master has none.
    pub links: u8,
    /// What a Master's CMOS RAM and clock hold at power-on.
    pub battery: Battery,
}

impl Config {
    /// The firmware's model as sold, with no links made, under the default engine.
    pub fn new(firmware: Firmware) -> Self {
        Self { firmware, engine: Engine::default(), jit: JitOptions::default(), links: 0, battery: Battery::default() }
    }
}

/// The lamps on the keyboard and the drives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lamps {
    /// CAPS LOCK.
    pub caps_lock: bool,
    /// SHIFT LOCK.
    pub shift_lock: bool,
    /// The cassette motor.
    pub cassette_motor: bool,
    /// The motor of each disc drive.
    pub drives: [bool; 2],
}

/// A BBC Micro. Between calls it stands at an instruction boundary, with every chip up to date.
pub struct Machine {
    config: Config,
    tuning: JitTuning,
    core: Box<Core>,
    board: Box<Board>,
    runner: Runner<Board>,
    /// While there is one, it runs the instructions that may matter to it.
    pub(crate) probe: Option<Box<Probe>>,
    /// Those that the core has, which stay from one run under a probe to the next.
    data_traps: Vec<(RangeInclusive<u16>, Use)>,
}

impl Machine {
    /// Switches a machine on.
    pub fn new(config: Config) -> Self {
        Self::tuned(config, JitTuning::default())
    }

    /// The same, with a cache of compiled code or without some of the JIT's optimisations.
    pub fn tuned(config: Config, tuning: JitTuning) -> Self {
        let mut core = Core::new(config.firmware.model().processor());
        let board = Box::new(Board::tuned(&mut core, &config, &tuning));
        let runner = Runner::new(config.engine, config.jit, &tuning);
        Self { runner, probe: None, data_traps: Vec::new(), config, tuning, core, board }
    }

    /// A second machine in the same state, with no traps, neither drawing nor heard.
    pub fn twin(&self) -> Self {
        let mut twin = Self::tuned(self.config.clone(), self.tuning.clone());
        twin.restore(&self.snapshot());
        twin
    }

    /// How it is fitted out.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// What it was given by [`Self::tuned`].
    pub fn jit_tuning(&self) -> &JitTuning {
        &self.tuning
    }

    /// Which model it is.
    pub fn model(&self) -> Model {
        self.config.firmware.model()
    }

    /// What a Master's CMOS RAM and clock hold now.
    pub fn battery(&self) -> Option<Battery> {
        Some(self.board.chips.clock.as_ref()?.battery(self.core.now()))
    }

    /// What the recompiler has done, if it is in use.
    pub fn jit_statistics(&self) -> Option<JitStatistics> {
        self.runner.statistics()
    }

    /// What its baseline tier and its cache have done.
    pub fn jit_tier_statistics(&self) -> Option<JitTierStatistics> {
        self.runner.tier_statistics()
    }

    /// Says at which cycle the machine will probably stop for good, so that the JIT compiles nothing too late to repay
    /// it. It is only a hint. A session gives it for [`crate::session::Until::cycle`].
    pub fn expect_end(&mut self, cycle: Cycle) {
        self.runner.expect_end(cycle);
    }

    /// The 2 MHz cycles since power-on.
    pub fn cycles(&self) -> Cycle {
        self.core.now()
    }

    /// Runs to the first instruction boundary at or after `cycle`, or until an address with a trap is about to run.
    /// The next run goes on through that trap.
    pub fn run_until(&mut self, cycle: Cycle) -> Stop {
        let mut probe = self.probe.take();
        let stop = match &mut probe {
            Some(probe) => self.run_probed(probe, cycle),
            None => {
                self.set_data_traps(Vec::new());
                self.runner.run_until(&mut self.core, &mut self.board, cycle)
            }
        };
        self.probe = probe;
        self.board.catch_up(&mut self.core);
        stop
    }

    /// Runs one instruction, and enters any interrupt that follows it.
    pub fn step(&mut self) {
        step(&mut self.core, &mut *self.board);
        self.board.catch_up(&mut self.core);
    }

    /// Makes runs stop before the instruction at this address, in any bank, or no longer.
    pub fn set_trap(&mut self, address: u16, trapped: bool) {
        self.core.memory.set_trap(address, trapped);
    }

    /// The processor's registers.
    pub fn registers(&self) -> Registers {
        self.core.cpu.registers()
    }

    /// Sets the processor's registers.
    pub fn set_registers(&mut self, registers: Registers) {
        self.core.cpu.set_registers(registers);
    }

    /// Whether the processor has met a jamming opcode or is held by BREAK.
    pub fn is_halted(&self) -> bool {
        self.core.is_halted()
    }

    /// What the processor would read, with no side effects, even in I/O.
    pub fn peek(&self, address: u16) -> u8 {
        self.core.memory.peek(address).unwrap_or_else(|| self.board.peek(&self.core, address))
    }

    /// Two bytes as [`Self::peek`] gives them, the low one first.
    pub fn peek_word(&self, address: u16) -> u16 {
        u16::from_le_bytes([self.peek(address), self.peek(address.wrapping_add(1))])
    }

    /// The instruction at an address, read as by [`Self::peek`].
    pub fn instruction(&self, address: u16) -> Instruction {
        Instruction::decode(self.core.variant(), address, |address| self.peek(address))
    }

    /// Writes to RAM as it is paged now. ROM and I/O are left alone.
    pub fn poke(&mut self, address: u16, value: u8) {
        self.core.memory.poke(address, value);
    }

    /// Main RAM: 32 KiB, or 16 on a Model A.
    pub fn ram(&self) -> &[u8] {
        &self.core.memory.bytes()[main_ram(self.model())]
    }

    /// The 20 KiB of shadow RAM of a B+ or a Master, which stand in for &3000 to &7FFF.
    pub fn shadow_ram(&self) -> Option<&[u8]> {
        self.model().has_shadow_ram().then(|| &self.core.memory.bytes()[SHADOW_RAM..UPPER_RAM.end])
    }

    /// The sideways bank that is paged in.
    pub fn bank(&self) -> u8 {
        self.board.chips.rom_select & romsel::BANK
    }

    /// Presses or releases a key.
    pub fn set_key(&mut self, key: Key, down: bool) {
        self.board.set_key(&mut self.core, key, down);
    }

    /// Presses or releases BREAK. The processor stands still while it is down, and starts afresh when it comes up.
    pub fn set_break(&mut self, down: bool) {
        self.board.set_break(&mut self.core, down);
    }

    /// Sets analogue channel 0 to 3, as a fraction of full scale in 65,536ths. Each starts at half scale.
    pub fn set_analogue(&mut self, channel: u8, level: u16) {
        self.board.chips.adc.set_input(self.core.now(), channel, level);
    }

    /// Presses or releases the fire button of joystick 0 or 1.
    pub fn set_fire(&mut self, joystick: u8, down: bool) {
        self.board.set_fire(self.core.now(), joystick, down);
    }

    /// Starts or stops keeping what the parallel printer prints. It makes no difference to the state.
    pub fn collect_printed(&mut self, collect: bool) {
        self.board.paper.is_collected = collect;
    }

    /// The bytes printed since the last call.
    pub fn take_printed(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.board.paper.bytes)
    }

    /// Puts a disc in drive 0 or 1, and returns the one that was there.
    pub fn insert_disc(&mut self, drive: usize, disc: Disc) -> Option<Disc> {
        let ejected = self.board.chips.fdc.insert(self.core.now(), drive, disc);
        self.board.catch_up(&mut self.core);
        ejected
    }

    /// Takes the disc out of a drive.
    pub fn eject_disc(&mut self, drive: usize) -> Option<Disc> {
        let disc = self.board.chips.fdc.eject(self.core.now(), drive);
        self.board.catch_up(&mut self.core);
        disc
    }

    /// The disc in a drive, with whatever has been written to it.
    pub fn disc(&self, drive: usize) -> Option<&Disc> {
        self.board.chips.fdc.disc(drive)
    }

    /// Whether the controller is carrying out a command on a turning disc.
    pub fn is_using_disc(&self) -> bool {
        let fdc = &self.board.chips.fdc;
        fdc.is_busy() && (0..2).any(|drive| fdc.motor_on(drive) && fdc.disc(drive).is_some())
    }

    /// Starts or stops making pixels. It is off at first, and makes no difference to the state.
    pub fn set_drawing(&mut self, drawing: bool) {
        self.board.set_drawing(&mut self.core, drawing);
    }

    /// How many frames have been drawn.
    pub fn frames_completed(&self) -> u64 {
        self.board.screen.frames_completed()
    }

    /// The last whole frame that was drawn.
    pub fn last_frame(&self) -> Option<&Frame> {
        self.board.screen.last_frame()
    }

    /// Starts making this many samples a second, or stops. It makes no difference to the state.
    pub fn listen(&mut self, sample_rate: Option<u32>) {
        self.board.speaker.listen(self.core.now(), sample_rate, &self.board.chips.sound);
    }

    /// The mono samples made since the last call.
    pub fn take_samples(&mut self) -> Vec<f32> {
        self.board.speaker.take_samples(self.core.now())
    }

    /// A count that grows with each write to the 6845 or the video ULA. It is no part of the state.
    pub fn video_writes(&self) -> u64 {
        self.board.video_writes
    }

    /// A count that grows whenever the sound chip may have been written. It is no part of the state.
    pub fn sound_writes(&self) -> u64 {
        self.board.sound_writes
    }

    /// Which lamps are lit.
    pub fn lamps(&self) -> Lamps {
        let chips = &self.board.chips;
        Lamps {
            caps_lock: chips.latch.caps_lock_lamp(),
            shift_lock: chips.latch.shift_lock_lamp(),
            cassette_motor: chips.serial.ula.motor_on(),
            drives: [0, 1].map(|drive| chips.fdc.motor_on(drive)),
        }
    }

    /// Copies the state, discs included.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::take(self.model(), &self.core, &self.board)
    }

    /// Returns to a state of this machine, or of one with the same firmware.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        snapshot.put_back(&mut self.core, &mut self.board);
    }

    /// A hash of the processors, RAM, chips and media, but not of the ROMs or the model: see [`Snapshot::hash`].
    pub fn state_hash(&self) -> u64 {
        self.snapshot().hash()
    }
}
