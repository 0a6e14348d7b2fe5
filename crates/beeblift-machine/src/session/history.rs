//! The recent past of a run, as snapshots and the input that followed them. It can be played again exactly.

use beeblift_media::disc::Disc;
use beeblift_media::tape::Tape;
use serde::{Deserialize, Serialize};

use super::Button;
use super::timeline::Timeline;
use crate::{CYCLES_PER_SECOND, Cycle, Frame, Machine, NEVER, Registers, Snapshot, Stop};

const CHECKPOINT_INTERVAL: Cycle = 4 * CYCLES_PER_SECOND;
/// How long before the end drawing starts: several frames, even of a slow display.
pub const DRAWING_TIME: Cycle = CYCLES_PER_SECOND / 4;

/// Something done to the machine from outside.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Input {
    Button(Button, bool),
    Analogue(u8, u16),
    Poke(u16, u8),
    ConnectSerial(bool),
    HoldSerial(bool),
    Serial(u8),
    RewindTape,
    Disc(u8, Option<Box<Disc>>),
    Tape(Option<Box<Tape>>),
    Registers(Registers),
    PokeSecondProcessor(u16, u8),
}

impl Input {
    /// The same input by its usual number. The machine wraps those of joysticks and channels round.
    pub fn normalised(self) -> Self {
        match self {
            Self::Button(button, down) => Self::Button(button.normalised(), down),
            Self::Analogue(channel, level) => Self::Analogue(channel % 4, level),
            other => other,
        }
    }

    /// Whether input from a file is safe to give.
    pub fn is_sound(&self) -> bool {
        match *self {
            Self::Disc(drive, ref disc) => drive < 2 && disc.as_deref().is_none_or(Disc::is_sound),
            Self::Tape(ref tape) => tape.as_deref().is_none_or(Tape::is_sound),
            _ => true,
        }
    }

    fn apply(&self, machine: &mut Machine) {
        match *self {
            Self::Button(Button::Key(key), down) => machine.set_key(key, down),
            Self::Button(Button::Break, down) => machine.set_break(down),
            Self::Button(Button::Fire(joystick), down) => machine.set_fire(joystick, down),
            Self::Analogue(channel, level) => machine.set_analogue(channel, level),
            Self::Poke(address, value) => machine.poke(address, value),
            Self::PokeSecondProcessor(address, value) => machine.poke_second_processor(address, value),
            Self::ConnectSerial(connected) => machine.connect_serial(connected),
            Self::HoldSerial(held) => machine.hold_serial(held),
            Self::Serial(byte) => machine.send_serial(&[byte]),
            Self::RewindTape => machine.rewind_tape(),
            Self::Disc(drive, Some(ref disc)) => drop(machine.insert_disc(drive.into(), Disc::clone(disc))),
            Self::Disc(drive, None) => drop(machine.eject_disc(drive.into())),
            Self::Tape(Some(ref tape)) => drop(machine.insert_tape(Tape::clone(tape))),
            Self::Tape(None) => drop(machine.eject_tape()),
            Self::Registers(registers) => machine.set_registers(registers),
        }
    }
}

/// A state, and all input since.
pub struct Recording {
    pub start: Snapshot,
    pub began: Cycle,
    pub inputs: Vec<(Cycle, Input)>,
}

impl Recording {
    pub fn begin(machine: &Machine) -> Self {
        Self { start: machine.snapshot(), began: machine.cycles(), inputs: Vec::new() }
    }

    /// Forgets what came after `cycle`.
    pub fn truncate(&mut self, cycle: Cycle) {
        self.inputs.truncate(self.inputs.partition_point(|&(at, _)| at <= cycle));
    }

    /// Takes `machine` back to the start.
    fn rewind<'a>(&'a self, machine: &'a mut Machine) -> Replay<'a> {
        machine.restore(&self.start);
        // What is played again has been printed once already.
        machine.collect_printed(false);
        Replay { machine, inputs: &self.inputs }
    }
}

/// A recording being played.
pub struct Replay<'a> {
    pub machine: &'a mut Machine,
    inputs: &'a [(Cycle, Input)],
}

impl<'a> Replay<'a> {
    /// For a machine that is in the state in which the inputs begin.
    pub fn new(machine: &'a mut Machine, inputs: &'a [(Cycle, Input)]) -> Self {
        Self { machine, inputs }
    }

    /// Plays on to the first instruction boundary at or after `cycle`, through any traps.
    pub fn run_until(&mut self, cycle: Cycle) {
        loop {
            let now = self.machine.cycles();
            let (due, later) = self.inputs.split_at(self.inputs.partition_point(|&(at, _)| at <= now));
            due.iter().for_each(|(_, input)| input.apply(self.machine));
            self.inputs = later;
            if now >= cycle {
                return;
            }
            let end = later.first().map_or(cycle, |&(at, _)| at.min(cycle));
            self.machine.without_serial_output(|machine| machine.run_until(end));
        }
    }
}

/// A second machine, somewhere in a session's past, that is given the same input again as it goes forward.
pub struct Revisit {
    machine: Machine,
    inputs: Vec<(Cycle, Input)>,
    /// How many of them it has had.
    given: usize,
}

impl Revisit {
    pub(super) fn new(machine: Machine, inputs: Vec<(Cycle, Input)>) -> Self {
        let mut revisit = Self { machine, inputs, given: 0 };
        revisit.give_due();
        revisit
    }

    /// The machine. It has had all input up to and including its present cycle.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The machine, for traps and drawing.
    pub fn machine_mut(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// Goes on as [`Machine::run_until`] does, and so stops at traps.
    pub fn run_until(&mut self, cycle: Cycle) -> Stop {
        loop {
            let next = self.inputs.get(self.given).map_or(NEVER, |&(at, _)| at);
            let stop = self.machine.run_until(next.min(cycle));
            self.give_due();
            if matches!(stop, Stop::Trap(_)) || self.machine.cycles() >= cycle {
                return stop;
            }
        }
    }

    /// Goes on as [`Machine::step`] does.
    pub fn step(&mut self) {
        self.machine.step();
        self.give_due();
    }

    fn give_due(&mut self) {
        while let Some((_, input)) = self.inputs.get(self.given).filter(|&&(at, _)| at <= self.machine.cycles()) {
            input.apply(&mut self.machine);
            self.given += 1;
        }
    }
}

/// All of a session's input passes through here. Nothing is kept until that is asked for.
#[derive(Default)]
pub struct History {
    /// Two, since the latest may have begun too recently to hold a whole frame.
    earlier: Option<Recording>,
    latest: Option<Recording>,
    /// One that began where the session's owner chose.
    marked: Option<Recording>,
    /// The one that becomes a replay file.
    pub recorded: Option<Recording>,
    pub timeline: Option<Timeline>,
}

impl History {
    pub fn keep(&mut self, machine: &Machine) {
        self.latest.get_or_insert_with(|| Recording::begin(machine));
    }

    pub fn mark(&mut self, machine: &Machine) {
        self.marked = Some(Recording::begin(machine));
    }

    pub fn rewind_to_mark<'a>(&'a self, machine: &'a mut Machine) -> Option<Replay<'a>> {
        Some(self.marked.as_ref()?.rewind(machine))
    }

    /// Follows a machine that has gone back along its own past.
    pub fn went_back(&mut self, machine: &Machine) {
        let now = machine.cycles();
        self.timeline.iter_mut().for_each(|timeline| timeline.truncate(now));
        self.earlier.take_if(|earlier| earlier.began > now);
        if self.earlier.is_some() && self.latest.as_ref().is_some_and(|latest| latest.began > now) {
            self.latest = self.earlier.take();
        }
        for recording in self.recordings() {
            if recording.began > now { *recording = Recording::begin(machine) } else { recording.truncate(now) }
        }
    }

    /// Follows a machine that has been given an unrelated state.
    pub fn begin_again(&mut self, machine: &Machine) {
        self.earlier = None;
        self.recordings().for_each(|recording| *recording = Recording::begin(machine));
        self.timeline.iter_mut().for_each(|timeline| *timeline = Timeline::begin(machine));
    }

    fn recordings(&mut self) -> impl Iterator<Item = &mut Recording> {
        [&mut self.earlier, &mut self.latest, &mut self.marked, &mut self.recorded].into_iter().flatten()
    }

    /// Takes any snapshots whose time has come, and says when to call again.
    pub fn checkpoint_if_due(&mut self, machine: &Machine) -> Cycle {
        let due = self.timeline.as_mut().map_or(NEVER, |timeline| timeline.checkpoint_if_due(machine));
        due.min(self.renew_latest_if_due(machine))
    }

    fn renew_latest_if_due(&mut self, machine: &Machine) -> Cycle {
        let Some(latest) = &self.latest else { return NEVER };
        let due = latest.began.saturating_add(CHECKPOINT_INTERVAL);
        if machine.cycles() < due {
            return due;
        }
        self.earlier = self.latest.replace(Recording::begin(machine));
        machine.cycles().saturating_add(CHECKPOINT_INTERVAL)
    }

    pub fn apply(&mut self, machine: &mut Machine, input: Input) {
        let input = input.normalised();
        self.note(machine, &input);
        input.apply(machine);
    }

    /// Records input that the caller is about to give.
    pub fn note(&mut self, machine: &Machine, input: &Input) {
        self.recordings().for_each(|recording| recording.inputs.push((machine.cycles(), input.clone())));
        self.timeline.iter_mut().for_each(|timeline| timeline.note(machine.cycles(), input.clone()));
    }

    pub fn poke(&mut self, machine: &mut Machine, address: u16, value: u8) {
        self.apply(machine, Input::Poke(address, value));
    }

    /// Plays the end of the run again on a second machine, this time drawing.
    pub fn draw_last_frame(&self, machine: &Machine) -> Option<Frame> {
        let end = machine.cycles();
        let start = end.saturating_sub(DRAWING_TIME);
        let latest = self.latest.as_ref()?;
        let recording = self.earlier.as_ref().filter(|_| latest.began > start).unwrap_or(latest);

        let mut twin = machine.twin();
        let mut replay = recording.rewind(&mut twin);
        replay.run_until(start);
        replay.machine.set_drawing(true);
        replay.run_until(end);
        twin.last_frame().cloned()
    }
}
