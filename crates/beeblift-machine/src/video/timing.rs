//! The 6845 on the machine's clock, moved only when something needs its counters.

use beeblift_chips::crtc6845::{Crtc6845, Display, Reach, Rhythm};
use beeblift_chips::{Cycle, NEVER};
use serde::{Deserialize, Serialize};

/// VSYNC edges that must pass without a timing write before it is worth measuring the rhythm.
const EDGES_BEFORE_RHYTHM: u8 = 8;

/// The whole state of [`Timing`], with nothing left to do lazily: what is compared and saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Settled {
    crtc: Crtc6845,
    now: Cycle,
    fast_clock: bool,
}

/// A [`Rhythm`] placed in time.
#[derive(Clone, Copy)]
struct Steady {
    rhythm: Rhythm,
    next_frame: Cycle,
}

/// The 6845 and its VSYNC. In the steady state the chip is left behind, and an edge costs one addition.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Untrusted", into = "Settled")]
pub(super) struct Timing {
    now: Cycle,
    next_edge: Cycle,
    vsync: bool,
    /// A character lasts `1 << shift` cycles. At 1 MHz, characters begin on even cycles.
    shift: u8,
    quiet_edges: u8,
    steady: Option<Steady>,
    /// The registers are those of `now`; the counters are those of `crtc_time`.
    crtc: Crtc6845,
    crtc_time: Cycle,
}

impl Timing {
    #[inline]
    pub fn now(&self) -> Cycle {
        self.now
    }

    #[inline]
    pub fn vsync(&self) -> bool {
        self.vsync
    }

    #[inline]
    pub fn next_edge(&self) -> Cycle {
        self.next_edge
    }

    #[inline]
    pub fn earliest_second_edge(&self) -> Cycle {
        self.next_edge + self.steady.as_ref().map_or(0, |steady| steady.rhythm.next_gap() << self.shift)
    }

    #[inline]
    pub fn catch_up(&mut self, now: Cycle) {
        self.now = self.now.max(now);
        if now < self.next_edge {
            return;
        }
        if let Some(Steady { rhythm, .. }) = &mut self.steady {
            let period = rhythm.period() << self.shift;
            if now - self.next_edge >= period {
                self.next_edge += (now - self.next_edge) / period * period;
            }
            while self.next_edge <= now {
                self.next_edge += rhythm.pass_edge() << self.shift;
                self.vsync = !self.vsync;
            }
        } else {
            self.pass_unsteady_edge();
        }
    }

    fn pass_unsteady_edge(&mut self) {
        self.settle();
        self.predict();
        self.quiet_edges = (self.quiet_edges + 1) % EDGES_BEFORE_RHYTHM;
        if self.quiet_edges == 0 {
            self.steady = Rhythm::of(&self.crtc).map(|(rhythm, lead)| Steady { rhythm, next_frame: self.after(lead) });
        }
    }

    #[inline]
    pub fn select(&mut self, index: u8) {
        self.crtc.select(index);
    }

    #[inline]
    pub fn read(&self) -> u8 {
        self.crtc.read()
    }

    #[inline]
    pub fn write(&mut self, value: u8) {
        let reach = self.crtc.reach(value);
        match reach {
            Reach::Picture => {}
            Reach::NextFrame if self.steady.is_some() => self.move_to_frame_start(),
            _ => self.settle(),
        }
        self.crtc.write(value);
        if reach == Reach::Timing {
            self.retime();
        }
    }

    #[inline]
    pub fn set_fast_clock(&mut self, fast: bool) {
        if self.shift != u8::from(!fast) {
            self.settle();
            self.shift = u8::from(!fast);
            self.retime();
        }
    }

    /// The chip, unless its counters have been left behind.
    #[inline]
    pub fn crtc_if_settled(&self) -> Option<&Crtc6845> {
        (self.crtc_time == self.now).then_some(&self.crtc)
    }

    /// How many characters end between now and `cycle`.
    #[inline]
    pub fn characters_until(&self, cycle: Cycle) -> u64 {
        (cycle >> self.shift).saturating_sub(self.now >> self.shift)
    }

    pub fn display(&self) -> Display {
        self.crtc.display()
    }

    pub fn strobe_light_pen(&mut self) {
        self.settle();
        self.crtc.strobe_light_pen();
    }

    /// Catches up to `now`, with `drive` moving the chip by the given number of characters.
    #[inline]
    pub fn catch_up_with(&mut self, now: Cycle, drive: impl FnOnce(&mut Crtc6845, u64)) {
        if self.crtc_time != self.now {
            self.settle();
        }
        drive(&mut self.crtc, (now >> self.shift) - (self.now >> self.shift));
        self.crtc_time = now;
        self.catch_up(now);
    }

    /// Brings the counters up to `now`.
    fn settle(&mut self) {
        self.move_to_frame_start();
        self.crtc.advance((self.now >> self.shift) - (self.crtc_time >> self.shift));
        self.crtc_time = self.now;
    }

    /// In the steady state, brings the counters at least as far as the start of the present frame.
    fn move_to_frame_start(&mut self) {
        let Some(Steady { rhythm, next_frame }) = &mut self.steady else { return };
        let period = rhythm.period() << self.shift;
        if self.now.saturating_sub(*next_frame) >= period {
            let periods = (self.now - *next_frame) / period;
            rhythm.skip_periods(periods);
            *next_frame += periods * period;
        }
        while *next_frame <= self.now {
            let behind = self.crtc_time < *next_frame;
            self.crtc_time = self.crtc_time.max(*next_frame);
            *next_frame += rhythm.start_frame(behind.then_some(&mut self.crtc)) << self.shift;
        }
    }

    fn retime(&mut self) {
        self.steady = None;
        self.quiet_edges = 0;
        self.predict();
    }

    /// Finds the next edge from settled counters.
    fn predict(&mut self) {
        self.vsync = self.crtc.vsync();
        self.next_edge = self.crtc.until_vsync_edge().map_or(NEVER, |characters| self.after(characters));
    }

    /// The cycle at which so many more characters have begun.
    pub fn after(&self, characters: u64) -> Cycle {
        ((self.now >> self.shift) + characters) << self.shift
    }

    pub fn crtc(&self) -> Crtc6845 {
        self.settled().crtc
    }

    fn settled(&self) -> Settled {
        self.clone().into()
    }
}

impl From<Timing> for Settled {
    fn from(mut timing: Timing) -> Self {
        timing.settle();
        Self { crtc: timing.crtc, now: timing.now, fast_clock: timing.shift == 0 }
    }
}

impl From<Settled> for Timing {
    fn from(Settled { crtc, now, fast_clock }: Settled) -> Self {
        let shift = u8::from(!fast_clock);
        let mut timing =
            Self { now, next_edge: NEVER, vsync: false, shift, quiet_edges: 0, steady: None, crtc, crtc_time: now };
        timing.predict();
        timing
    }
}

/// A [`Settled`] from a file. It is checked first, since the search for its next edge might never end.
#[derive(Deserialize)]
#[serde(transparent)]
struct Untrusted(Settled);

impl TryFrom<Untrusted> for Timing {
    type Error = &'static str;

    fn try_from(Untrusted(settled): Untrusted) -> Result<Self, Self::Error> {
        let is_sound = settled.crtc.is_sound() && settled.now <= crate::snapshot::LATEST_CYCLE;
        is_sound.then(|| settled.into()).ok_or("the state of the 6845 is impossible")
    }
}

impl Default for Timing {
    fn default() -> Self {
        Settled::default().into()
    }
}

impl PartialEq for Timing {
    fn eq(&self, other: &Self) -> bool {
        self.settled() == other.settled()
    }
}

impl Eq for Timing {}

impl std::fmt::Debug for Timing {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.settled().fmt(formatter)
    }
}
