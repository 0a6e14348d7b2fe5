//! The emulator's thread: runs the session in slices, by the host's clock.

mod debugging;
mod errands;
mod rewinding;
#[cfg(test)]
mod tests;

use std::sync::mpsc::TryRecvError;
use std::thread;
use std::time::{Duration, Instant};

use beeblift_machine::session::{Session, SessionError};
use beeblift_machine::{CYCLES_PER_SECOND, Cycle};

use self::debugging::Debugging;
pub(crate) use self::debugging::{DebugRequest, DebugView};
use self::rewinding::Rewinding;
use crate::audio::{Feed, SAMPLE_RATE};
use crate::camera::Camera;
use crate::hurry::Hurry;
use crate::keyboard::{ButtonQueue, PromptWatch};
use crate::link::{Command, Dashboard, EmulatorEnd, Notice};
use crate::speed::{Pacer, Speedometer};
use crate::{Host, Options, Speed};

/// The time between paced slices. A fraction of a frame, so that keys go in and frames come out promptly.
const TICK: Duration = Duration::from_millis(4);
const PAUSED_TICK: Duration = Duration::from_millis(20);
/// Long enough that the work between slices is as nothing, and short enough for keys to be felt at once.
const LONGEST_SLICE: Cycle = CYCLES_PER_SECOND / 2;
/// How much of a game can go by at maximum speed once it has loaded.
const HURRIED_SLICE: Cycle = CYCLES_PER_SECOND / 10;
/// Up to this multiple of real speed every frame is drawn and sound is played.
const FASTEST_FOLLOWED: f64 = 4.0;
const SLOWEST_HEARD: f64 = 0.25;
/// At maximum speed a lamp can change far more often than the window should be drawn.
const DASHBOARD_INTERVAL: Duration = Duration::from_millis(40);

/// What a slice leaves the thread to do.
#[derive(Debug, PartialEq)]
pub(crate) enum Next {
    Run,
    RestUntil(Instant),
    Stop,
}

pub(crate) struct Emulator<'a> {
    session: &'a mut Session,
    host: &'a mut dyn Host,
    link: EmulatorEnd,
    speed: Speed,
    debugging: Debugging,
    hurry: Hurry,
    is_hurrying: bool,
    is_paused: bool,
    rewinding: Option<Rewinding>,
    pacer: Pacer,
    speedometer: Speedometer,
    buttons: ButtonQueue,
    prompt: PromptWatch,
    camera: Camera,
    feed: Option<Feed>,
    is_recording: bool,
    /// Whether samples go to the feed.
    is_heard: bool,
    sample_rate: Option<u32>,
    gain: f32,
    dashboard: Dashboard,
    next_dashboard: Instant,
}

impl<'a> Emulator<'a> {
    pub fn new(
        session: &'a mut Session,
        host: &'a mut dyn Host,
        options: &Options,
        link: EmulatorEnd,
        feed: Option<Feed>,
    ) -> Self {
        session.keep_past();
        let (now, cycles) = (Instant::now(), session.machine().cycles());
        let mut emulator = Self {
            camera: Camera::new(now, session.machine()),
            session,
            host,
            link,
            speed: options.speed,
            debugging: Debugging::new(options.symbols.clone()),
            hurry: Hurry::new(options.fast_loading),
            is_hurrying: false,
            is_paused: false,
            rewinding: None,
            pacer: Pacer::new(now, cycles),
            speedometer: Speedometer::new(now, cycles),
            buttons: ButtonQueue::default(),
            prompt: PromptWatch::default(),
            feed,
            is_recording: options.record_sound,
            is_heard: false,
            sample_rate: None,
            gain: 1.0,
            dashboard: Dashboard::default(),
            next_dashboard: now,
        };
        emulator.change_pace(now);
        emulator.report_inventory();
        emulator
    }

    pub fn run(mut self) -> Result<(), SessionError> {
        loop {
            match self.turn(Instant::now())? {
                Next::Run => {}
                // Windows times a sleep finely, but a wait on a channel only to 16 ms.
                Next::RestUntil(time) => thread::sleep(time.saturating_duration_since(Instant::now())),
                Next::Stop => return Ok(()),
            }
        }
    }

    /// Runs a slice, and gives the host and the window what it has made.
    pub fn turn(&mut self, now: Instant) -> Result<Next, SessionError> {
        let next = self.slice(now)?;
        let recorded = self.pass_on_sound();
        let flow = self.host.after_slice(self.session, &recorded);
        self.host.take_notices().into_iter().for_each(|text| self.tell(Notice::plain(text)));
        self.host.take_errors().into_iter().for_each(|text| self.tell(Notice::error(text)));
        let dashboard = Dashboard {
            lamps: self.session.machine().lamps(),
            is_at_prompt: self.prompt.look(self.session.machine()),
            is_rewinding: self.rewinding.is_some(),
            is_recording: self.session.is_recording(),
            is_replaying: self.session.is_replaying(),
        };
        if dashboard != self.dashboard && now >= self.next_dashboard {
            if dashboard.is_replaying != self.dashboard.is_replaying {
                self.report_inventory();
            }
            (self.dashboard, self.next_dashboard) = (dashboard, now + DASHBOARD_INTERVAL);
            self.link.report(|news| news.dashboard = Some(dashboard));
        }
        Ok(if flow.is_break() { Next::Stop } else { next })
    }

    fn slice(&mut self, now: Instant) -> Result<Next, SessionError> {
        loop {
            match self.link.receive() {
                Ok(command) => self.obey(now, command),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => return Ok(Next::Stop),
            }
        }
        self.tend_debugger(now);
        if let Some(next) = self.rewind(now) {
            return Ok(next);
        }
        if self.is_paused {
            return Ok(Next::RestUntil(now + PAUSED_TICK));
        }
        if self.search_past(now) {
            return Ok(Next::Run);
        }
        let cycles = self.session.machine().cycles();
        while let Some((button, down)) = self.buttons.take_due(cycles) {
            self.session.set_button(button, down);
            self.hurry.set_button(button, down);
        }
        if self.is_hurrying != (self.speed != Speed::Max && self.hurry.is_called_for(self.session.machine())) {
            self.is_hurrying = !self.is_hurrying;
            self.change_pace(now);
        }
        let longest = if self.is_hurrying { HURRIED_SLICE } else { LONGEST_SLICE };
        let due = self.due(now, cycles);
        let next_look = self.camera.aim(now, self.session.machine_mut());
        let end = due.min(cycles + longest).min(next_look).min(self.buttons.next_due());
        let reason = self.run_session(now, end)?;
        self.report(now);
        Ok(match reason {
            Some(_) => Next::Stop,
            None if end == due => Next::RestUntil(now + TICK),
            None => Next::Run,
        })
    }

    fn obey(&mut self, now: Instant, command: Command) {
        match command {
            Command::SetButton(button, down) if self.is_paused => return self.buttons.replace(button, down),
            Command::SetButton(button, down) => return self.buttons.push(button, down),
            Command::SetAnalogue(channel, level) => return self.session.set_analogue(channel, level),
            Command::RewindTape => return self.rewind_tape(),
            Command::SetFastLoading(wanted) => return self.hurry.wanted = wanted,
            Command::Rewind(true) => return self.start_rewinding(now),
            Command::Rewind(false) => return self.stop_rewinding(now),
            Command::JumpBack(cycles) => return self.jump_back(now, cycles),
            Command::SetGain(gain) => return self.gain = gain,
            Command::Paste(text) => return self.paste(&text),
            Command::ReadScreen => {
                let text = self.session.machine().screen_text();
                return self.link.report(|news| news.screen_text = Some(text));
            }
            Command::Ask(request) => return self.ask_host(now, request),
            Command::Debug(request) => return self.debug(now, request),
            Command::Run(errand) => return self.run_errand(now, errand),
            Command::SetSpeed(speed) => self.speed = speed,
            Command::Pause(paused) => self.is_paused = paused,
        }
        self.change_pace(now);
    }

    fn present_speed(&self) -> Speed {
        if self.is_hurrying { Speed::Max } else { self.speed }
    }

    /// Starts timing afresh, and has the machine draw and sound no more than suits its speed.
    fn change_pace(&mut self, now: Instant) {
        let (speed, machine) = (self.present_speed(), self.session.machine_mut());
        self.pacer = Pacer::new(now, machine.cycles());
        self.speedometer = Speedometer::new(now, machine.cycles());
        let multiple = match speed {
            Speed::Times(multiple) => multiple,
            Speed::Max => f64::INFINITY,
        };
        self.camera.take_every_frame(multiple <= FASTEST_FOLLOWED);

        // Fewer samples to the emulated second make a faster machine sound higher, as a tape would.
        let playable = (self.feed.is_some() && (SLOWEST_HEARD..=FASTEST_FOLLOWED).contains(&multiple))
            .then(|| (f64::from(SAMPLE_RATE) / multiple).round() as u32);
        let sample_rate = if self.is_recording { Some(SAMPLE_RATE) } else { playable };
        self.is_heard = playable.is_some() && playable == sample_rate;
        if sample_rate != self.sample_rate {
            self.sample_rate = sample_rate;
            machine.listen(sample_rate);
        }
        if let Some(feed) = &mut self.feed {
            feed.resume();
        }
    }

    /// The cycle that the machine should have reached by `now`.
    fn due(&mut self, now: Instant, cycles: Cycle) -> Cycle {
        let Speed::Times(multiple) = self.present_speed() else { return Cycle::MAX };
        let trim = self.feed.as_ref().filter(|_| self.is_heard).map_or(1.0, Feed::trim);
        self.pacer.due(now, cycles, multiple * trim)
    }

    fn report(&mut self, now: Instant) {
        let machine = self.session.machine();
        if let Some(picture) = self.camera.look(now, machine) {
            self.link.report(|news| news.picture = Some(picture));
        }
        if let Some(speed) = self.speedometer.read(now, machine.cycles()) {
            self.link.report(|news| news.speed = Some(speed));
        }
    }

    /// Plays the latest samples if they are heard, and returns them if they are recorded.
    fn pass_on_sound(&mut self) -> Vec<f32> {
        let samples = self.session.machine_mut().take_samples();
        if let Some(feed) = self.feed.as_mut().filter(|_| self.is_heard && !samples.is_empty()) {
            feed.send(&samples.iter().map(|sample| sample * self.gain).collect::<Vec<_>>());
        }
        if self.is_recording { samples } else { Vec::new() }
    }
}
