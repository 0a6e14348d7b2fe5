//! The circuit board: which chip is at which address, and the wires between them.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `paging` | RAM, ROM, sideways banks and shadow RAM |
//! | `ports` | Address decoding |
//! | `bus` | One I/O cycle, with its stretching |
//! | `registers` | What it does at each port |
//! | `events` | What happens by itself, and the interrupt lines |
//! | `slow_bus` | What hangs on the system VIA's ports |
//! | `clock` | The Master's clock and CMOS RAM |
//! | `disc_controller` | The 8271, or the 1770 and its latch |
//! | `printer` | The parallel printer on the user VIA |
//! | `serial` | The 6850, the serial ULA, the RS423 line and the cassette deck |
//! | `shortcuts` | Accesses that compiled code does without a call |
//! | `steady` | Promises about waiting loops |

mod bus;
mod clock;
mod disc_controller;
mod events;
pub(crate) mod paging;
mod ports;
mod printer;
mod registers;
mod serial;
mod shortcuts;
mod slow_bus;
mod steady;
#[cfg(test)]
mod tests;

use beeblift_6502::{Core, Cycle, NEVER, Transfer};
use beeblift_chips::upd7002::Upd7002;
use beeblift_chips::via6522::Via;
use serde::{Deserialize, Serialize};

use crate::keyboard::{Key, Keyboard};
use crate::second_processor::SecondProcessor;
use crate::sound::{Sound, Speaker};
use crate::video::{Beam, Screen, Video};
use crate::{CallEvent, Config, JitTuning, Model};
use clock::Clock;
pub(crate) use disc_controller::DiscController;
use events::Schedule;
use paging::Sockets;
use ports::Decoder;
use printer::{Paper, Printer};
use serial::Serial;
pub(crate) use slow_bus::Latch;

/// The state of every chip. Once caught up to a given cycle, it is the same however it got there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Chips {
    pub system_via: Via,
    pub user_via: Via,
    pub latch: Latch,
    pub keyboard: Keyboard,
    pub break_held: bool,
    pub rom_select: u8,
    pub video: Video,
    pub sound: Sound,
    pub adc: Upd7002,
    pub printer: Printer,
    pub serial: Serial,
    #[serde(deserialize_with = "crate::state::read_disc_controller")]
    pub fdc: DiscController,
    /// A Master's ACCCON. A B+ has only its bits D and E, which move as one.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub access_control: u8,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clock: Option<Clock>,
}

fn is_zero(byte: &u8) -> bool {
    *byte == 0
}

impl Chips {
    /// Whether these are the chips that a model has.
    pub fn suit(&self, model: Model) -> bool {
        let access_control = match model {
            Model::Master => 0xFF,
            Model::BPlus => paging::acccon::D | paging::acccon::E,
            _ => 0,
        };
        self.fdc.suits(model)
            && self.clock.is_some() == (model == Model::Master)
            && self.access_control & !access_control == 0
    }
}

/// Everything on the processor's bus but memory.
pub struct Board {
    pub(crate) chips: Chips,
    pub(crate) screen: Screen,
    pub(crate) speaker: Speaker,
    pub(crate) paper: Paper,
    /// What has been sent to the RS423 port and not yet taken by the host.
    pub(crate) serial_output: Vec<u8>,
    pub(crate) second_processor: Option<Box<SecondProcessor>>,
    /// How often the video chips have been written, and the sound chip. They are no part of the state.
    pub(crate) video_writes: u64,
    pub(crate) sound_writes: u64,
    pub(crate) call_events: Vec<CallEvent>,
    model: Model,
    decoder: Decoder,
    sockets: Sockets,
    schedule: Schedule,
    /// A copy of what the clock puts on the slow data bus.
    clock_output: u8,
    /// The end of the last access that released IRQ. It matters only within one instruction.
    irq_released_at: Cycle,
    /// Counts effects of the system VIA that outlast being undone, such as a byte sent to the sound chip.
    lasting_effects: u64,
}

/// What the video circuit needs in order to draw.
#[inline(always)]
fn beam<'a>(core: &'a Core, screen: &'a mut Screen) -> Beam<'a> {
    Beam { ram: core.memory.bytes(), screen }
}

impl Board {
    /// Lays out a new processor's memory and powers both on.
    pub fn new(core: &mut Core, config: &Config) -> Self {
        Self::tuned(core, config, &JitTuning::default())
    }

    pub(crate) fn tuned(core: &mut Core, config: &Config, tuning: &JitTuning) -> Self {
        let (firmware, model) = (&config.firmware, config.firmware.model());
        let chips = Chips {
            system_via: Via::new(),
            user_via: Via::new(),
            latch: Latch::POWER_ON,
            keyboard: Keyboard::new(if model == Model::Master { 0 } else { config.links }),
            break_held: false,
            rom_select: 0,
            video: Video::new(),
            sound: Sound::new(),
            adc: Upd7002::new(),
            printer: Printer::READY,
            serial: Serial::new(),
            fdc: DiscController::new(model),
            access_control: 0,
            clock: (model == Model::Master).then(|| Clock::new(config.battery)),
        };
        let sockets = Sockets::fit(firmware, &mut core.memory);
        let (screen, speaker, schedule) = (Screen::new(), Speaker::new(), Schedule::default());
        let mut board = Self {
            chips,
            screen,
            speaker,
            paper: Paper::default(),
            serial_output: Vec::new(),
            second_processor: firmware
                .second_processor()
                .map(|rom| Box::new(SecondProcessor::new(rom, config, tuning))),
            video_writes: 0,
            sound_writes: 0,
            call_events: Vec::new(),
            model,
            decoder: Decoder::new(firmware),
            sockets,
            clock_output: clock::SILENT,
            schedule,
            irq_released_at: NEVER,
            lasting_effects: 0,
        };
        board.page_as_latched(&mut core.memory);
        let chips = &mut board.chips;
        chips.video.set_screen_wrap(0, chips.latch.screen_wrap(), beam(core, &mut board.screen));
        chips.system_via.set_ca1(chips.video.vsync());
        board.scan_keyboard();
        // Only power-on resets the system VIA, which is how the operating system tells it from BREAK.
        board.chips.system_via.reset(0);
        core.reset();
        board.catch_up(core);
        board
    }

    /// Brings every chip up to the present, between instructions.
    pub fn catch_up(&mut self, core: &mut Core) {
        let now = core.now();
        self.follow_inputs(core, now);
        self.chips.video.catch_up(now, beam(core, &mut self.screen));
        self.chips.system_via.catch_up(now);
        self.chips.user_via.catch_up(now);
        self.chips.printer.catch_up(now, &mut self.chips.user_via);
        self.chips.fdc.catch_up(now);
        self.chips.serial.catch_up(now, &mut self.serial_output);
        self.chips.clock.iter_mut().for_each(|clock| clock.chip.catch_up(now));
        self.second_processor.iter_mut().for_each(|processor| processor.catch_up(now));
        self.reschedule(core);
    }

    /// Presses or releases a key. The board must be caught up.
    pub fn set_key(&mut self, core: &mut Core, key: Key, down: bool) {
        self.chips.keyboard.set(key, down && (self.model == Model::Master || !key.is_on_keypad()));
        self.scan_keyboard();
        self.reschedule(core);
    }

    /// Presses or releases BREAK, which holds the processors, the user VIA and the disc controller in reset.
    pub fn set_break(&mut self, core: &mut Core, down: bool) {
        if std::mem::replace(&mut self.chips.break_held, down) == down {
            return;
        }
        tracing::debug!(down, cycle = core.now(), "BREAK");
        self.second_processor.iter_mut().for_each(|processor| processor.set_host_reset(core.now(), down));
        if down {
            core.halt();
            self.chips.user_via.reset(core.now());
            // A VIA in reset would miss the acknowledge.
            self.chips.printer = Printer::READY;
            self.chips.fdc.reset(core.now(), self.model);
            if self.model == Model::Master {
                self.write_ram_and_rom_select(&mut core.memory, 0);
                self.write_access_control(core, core.now(), 0);
            }
        } else {
            core.reset();
            core.report_transfer(self, Transfer::Reset, core.cpu.pc, core.cpu.pc);
        }
        self.catch_up(core);
    }

    /// Takes on a saved state. The processor must already have been given its own.
    pub(crate) fn restore(&mut self, core: &mut Core, chips: &Chips) {
        self.chips.clone_from(chips);
        self.irq_released_at = NEVER;
        self.clock_output = chips.clock.as_ref().map_or(clock::SILENT, Clock::output);
        self.page_as_latched(&mut core.memory);
        self.speaker.listen(core.now(), self.speaker.sample_rate(), &chips.sound);
        self.reschedule(core);
    }

    /// Starts or stops making pixels. The board must be caught up.
    pub fn set_drawing(&mut self, core: &mut Core, drawing: bool) {
        if self.screen.is_drawing() != drawing {
            self.screen.set_drawing(drawing);
            core.memory.announce_writes(self.screen.wiring().places(), drawing);
        }
    }
}
