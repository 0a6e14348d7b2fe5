//! Whether a program booted, hung or crashed, by the rules in `docs/batch.md`.

use std::ops::Range;

use beeblift_6502::{Access, Instruction};
use beeblift_machine::{CYCLES_PER_SECOND, Cycle, Key, Machine, Registers, Stop};
use beeblift_media::basic;
use serde::{Serialize, Serializer};

/// The language's workspace, the program and the screen. The rest changes even in a hung machine, on interrupts.
const PROGRAM_MEMORY: [Range<usize>; 2] = [0x0400..0x0800, 0x0E00..0x8000];
/// The same on a second processor, below its own operating system.
const SECOND_PROGRAM_MEMORY: Range<usize> = 0x0400..0xF800;
/// Points at the number of the last error, which its message follows.
const ERROR_POINTER: u16 = 0xFD;
/// BASIC prints this without raising an error.
const BAD_PROGRAM: &str = "Bad program";
/// An error report, even wrapped in a narrow mode, lies within this many lines of the end of the text.
const REPORT_LINES: usize = 4;
/// An error that has been printed or raised this often is taken to repeat for ever.
const REPEATS: usize = 3;
/// How the reason begins for a program that ended with no error.
pub const ENDED: &str = "it ended at BASIC's prompt";
const BRK: u8 = 0x00;
const IRQ_VECTOR: u16 = 0xFFFE;
/// What an interrupt pushes. The routine may pull some of it to look at, but is over only when all has gone.
const INTERRUPT_BYTES: u8 = 3;
/// The CRTC and the video ULA.
const VIDEO_CHIPS: [Range<u16>; 2] = [0xFE00..0xFE08, 0xFE20..0xFE24];
const FRAME: Cycle = CYCLES_PER_SECOND / 50;
const STEPS_WATCHED: usize = 5000;

/// The time between two looks at the machine, and for which a key is held. It is no multiple of a frame.
const GLANCE: Cycle = CYCLES_PER_SECOND / 9;
/// Ten seconds, which outlasts the pause on a title page.
const GLANCES: usize = 90;
/// Two seconds, in glances.
const LONG_HOLD: usize = 18;
const SAMPLE_RATE: u32 = 8000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Booted,
    Hung,
    Crashed,
    NoBoot,
    NeedsAcorn,
    Bad,
}

impl Verdict {
    pub const ALL: [Self; 6] = [Self::Booted, Self::Hung, Self::Crashed, Self::NoBoot, Self::NeedsAcorn, Self::Bad];

    /// The value of the JSON field `status`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Booted => "booted",
            Self::Hung => "hung",
            Self::Crashed => "crashed",
            Self::NoBoot => "no-boot",
            Self::NeedsAcorn => "needs-acorn-roms",
            Self::Bad => "bad-file",
        }
    }

    pub fn rule(self) -> &'static str {
        match self {
            Self::Booted => {
                "It changes memory, plays sound, drives the display, answers a key, waits for a line, or ended without an error."
            }
            Self::Hung => "It changed neither memory nor sound in ten more seconds, and answered no key.",
            Self::Crashed => "The processor jammed, or the program stopped with an error or keeps raising one.",
            Self::NoBoot => "The disc has no boot option or no !BOOT file, so SHIFT-BREAK starts nothing.",
            Self::NeedsAcorn => "It jumped into the middle of the open operating system.",
            Self::Bad => "The file cannot be read as a disc, a tape or a listing.",
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// Judges a machine whose time is up, running it on where that is needed.
///
/// `has_read_line` says that it has waited for a line of input. `no_start` is the verdict of the disc's catalogue,
/// which holds only if nothing runs: a protected disc may boot from a catalogue that makes no sense.
pub fn judge(machine: &mut Machine, has_read_line: bool, no_start: Option<(Verdict, String)>) -> (Verdict, String) {
    let said = |verdict, reason: &str| (verdict, reason.to_owned());
    if let Some(address) = machine.stray_jump() {
        return (Verdict::NeedsAcorn, format!("it jumped to &{address:04X}, inside the operating system"));
    }
    let (screen, error) = (machine.screen_text(), last_error(machine));
    let report = [error.as_deref(), Some(BAD_PROGRAM)].into_iter().flatten().find(|error| ends_with(&screen, error));
    let stopped = report.map(|error| (Verdict::Crashed, format!("it stopped with the error \"{error}\"")));

    if has_read_line && screen.lines().last() == Some(">") {
        return no_start.or(stopped).unwrap_or_else(|| (Verdict::Booted, ending(&screen)));
    }
    if let Some(error) = report.filter(|&error| screen.matches(error).count() >= REPEATS) {
        return (Verdict::Crashed, format!("it keeps raising the error \"{error}\""));
    }
    if !machine.is_halted()
        && let Some(sign) = sign_of_life(machine)
    {
        return said(Verdict::Booted, sign);
    }
    let pc = machine.registers().pc;
    if machine.is_halted() {
        (Verdict::Crashed, format!("the processor jammed near &{pc:04X}"))
    } else if let Some(found) = no_start.or(stopped) {
        found
    } else if keeps_breaking(machine) {
        said(Verdict::Crashed, "it keeps running into BRK")
    } else if machine.lamps().cassette_motor {
        said(Verdict::Hung, "it waits for more from the tape")
    } else {
        (Verdict::Hung, format!("it loops near &{pc:04X} and answers no key"))
    }
}

/// A program's last words often say why it gave up. A line that starts with the prompt is a command, and not those.
fn ending(screen: &str) -> String {
    match screen.lines().rev().skip(1).map(str::trim).find(|line| !line.is_empty()) {
        Some(line) if !line.starts_with('>') => format!("{ENDED}, below the words \"{line}\""),
        _ => ENDED.to_owned(),
    }
}

/// The message of the last BRK, if it looks like one.
fn last_error(machine: &Machine) -> Option<String> {
    let start = u16::from_le_bytes([ERROR_POINTER, ERROR_POINTER + 1].map(|address| machine.peek_language(address)));
    let bytes = (1..=255).map(|offset| machine.peek_language(start.wrapping_add(offset))).take_while(|&byte| byte != 0);
    let message = basic::spell_out(&bytes.collect::<Vec<u8>>());
    let is_text = message.chars().all(|character| matches!(character, ' '..='~'));
    (is_text && message.trim().len() >= 3).then(|| message.trim().to_owned())
}

/// Whether `message` is in the last few lines, wherever they break it.
fn ends_with(screen: &str, message: &str) -> bool {
    let lines: Vec<&str> = screen.lines().filter(|line| !line.is_empty()).collect();
    let tail = lines[lines.len().saturating_sub(REPORT_LINES)..].concat();
    tail.replace(' ', "").contains(&message.replace(' ', ""))
}

/// Watches the machine, first left alone and then with each key pressed in turn.
fn sign_of_life(machine: &mut Machine) -> Option<&'static str> {
    let look = |machine: &Machine| {
        let ram = machine.ram();
        let [low, high] = PROGRAM_MEMORY.map(|range| &ram[range.start..range.end.min(ram.len())]);
        let second = machine.second_processor_ram().map(|ram| &ram[SECOND_PROGRAM_MEMORY]);
        [low, high, machine.shadow_ram().unwrap_or_default(), second.unwrap_or_default()].concat()
    };
    let before = look(machine);
    let changes = |machine: &mut Machine| {
        machine.run_until(machine.cycles() + GLANCE);
        machine.is_loading_tape() || look(machine) != before
    };

    let start = machine.snapshot();
    let sound_writes = machine.sound_writes();
    if (0..GLANCES).any(|_| changes(machine)) {
        return Some("it is running");
    }
    // Listening costs more than running, so it is done only if there may be something to hear.
    if machine.sound_writes() != sound_writes {
        machine.restore(&start);
        if plays_music(machine) {
            return Some("it is playing sound");
        }
    }
    if drives_display(machine) {
        return Some("it is driving the display");
    }

    // The usual keys are held for longer, since a loop in BASIC may look only now and then. ESCAPE is left out: it
    // would get an answer from a BASIC program that has hung.
    let usual = [Key::SPACE, Key::RETURN].map(|key| (key, LONG_HOLD));
    let all = Key::MAIN.iter().filter(|&&key| key != Key::ESCAPE).map(|&key| (key, 1));
    let has_answered = usual.into_iter().chain(all).any(|(key, glances)| {
        [true, false].into_iter().any(|down| {
            machine.set_key(key, down);
            (0..glances).any(|_| changes(machine))
        })
    });
    has_answered.then_some("it waits for a key")
}

/// Whether the loudness goes on changing, as that of a stuck note or a last beep does not.
fn plays_music(machine: &mut Machine) -> bool {
    const AUDIBLE: f32 = 1.0;
    const STEP: f32 = 1.25;
    machine.listen(Some(SAMPLE_RATE));
    let listen = |_| {
        machine.run_until(machine.cycles() + GLANCE);
        machine.take_samples().iter().map(|sample| sample.abs()).sum::<f32>()
    };
    let levels: Vec<f32> = (0..GLANCES).map(listen).collect();
    machine.listen(None);
    levels.windows(2).filter(|pair| pair[1] > pair[0] * STEP + AUDIBLE).count() >= REPEATS
}

/// Whether the main program keeps writing to the video chips, as a raster effect or a cycling palette does with no change
/// in memory. Interrupt routines do not count, since they carry on in a machine that has hung.
fn drives_display(machine: &mut Machine) -> bool {
    // The watch may begin inside such a routine.
    let counts_from = machine.cycles() + FRAME;
    // Stepping is slow, and most programs make no such writes at all.
    let start = machine.snapshot();
    let before = machine.video_writes();
    while machine.run_until(counts_from + 2 * GLANCE) != Stop::Time {}
    if machine.video_writes() - before < REPEATS as u64 {
        return false;
    }
    machine.restore(&start);

    let (mut writes, mut stack_in_interrupt) = (0, None);
    while writes < REPEATS && machine.cycles() < counts_from + 2 * GLANCE && !machine.is_halted() {
        let Registers { pc, s, .. } = machine.registers();
        stack_in_interrupt.take_if(|at_entry| s.saturating_sub(*at_entry) >= INTERRUPT_BYTES);
        if pc == machine.peek_word(IRQ_VECTOR) {
            stack_in_interrupt.get_or_insert(s);
        }
        let Instruction { opcode, operand, .. } = machine.instruction(pc);
        let is_write = opcode.access() == Access::Write && VIDEO_CHIPS.iter().any(|chip| chip.contains(&operand));
        writes += usize::from(is_write && stack_in_interrupt.is_none() && machine.cycles() >= counts_from);
        machine.step();
    }
    writes == REPEATS
}

fn keeps_breaking(machine: &mut Machine) -> bool {
    let is_at_brk = |_: &usize| {
        machine.step();
        machine.peek(machine.registers().pc) == BRK
    };
    (0..STEPS_WATCHED).filter(is_at_brk).count() >= REPEATS
}
