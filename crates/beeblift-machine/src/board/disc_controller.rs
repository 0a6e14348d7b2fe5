//! Either disc controller, and the latch that drives the 1770's other inputs.

use std::fmt;

use beeblift_6502::Cycle;
use beeblift_chips::i8271::I8271;
use beeblift_chips::wd1770::{Controls, Wd1770};
use beeblift_media::disc::Disc;
use serde::{Deserialize, Serialize};

use crate::Model;

/// Where a model has each line of its drive control latch. The drives are bits 0 and 1 on all.
struct ControlBits {
    second_side: u8,
    single_density: u8,
    not_reset: u8,
}

const MODEL_B_BITS: ControlBits = ControlBits { second_side: 0x04, single_density: 0x08, not_reset: 0x20 };
const MASTER_BITS: ControlBits = ControlBits { second_side: 0x10, single_density: 0x20, not_reset: 0x04 };

/// The disc controller, with the drives. Its interrupt is wired to NMI.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "its disc controller is neither an 8271 nor a 1770")]
pub(crate) enum DiscController {
    I8271(I8271),
    Wd1770(Wd1770),
}

macro_rules! on_either {
    ($controller:expr, $chip:ident => $action:expr) => {
        match $controller {
            DiscController::I8271($chip) => $action,
            DiscController::Wd1770($chip) => $action,
        }
    };
}

impl DiscController {
    pub fn new(model: Model) -> Self {
        let mut controller = if model.has_1770() { Self::Wd1770(Wd1770::new()) } else { Self::I8271(I8271::new()) };
        controller.write_control(0, model, 0);
        controller
    }

    pub fn suits(&self, model: Model) -> bool {
        matches!(self, Self::Wd1770(_)) == model.has_1770()
    }

    /// The reset line reaches the 1770 by clearing its latch.
    pub fn reset(&mut self, now: Cycle, model: Model) {
        match self {
            Self::I8271(chip) => chip.reset(now),
            Self::Wd1770(_) => self.write_control(now, model, 0),
        }
    }

    pub fn write_control(&mut self, now: Cycle, model: Model, value: u8) {
        let Self::Wd1770(chip) = self else { return };
        let bits = if model == Model::Master { MASTER_BITS } else { MODEL_B_BITS };
        let controls = Controls {
            drives: [value & 1 != 0, value & 2 != 0],
            second_side: value & bits.second_side != 0,
            double_density: value & bits.single_density == 0,
            reset: value & bits.not_reset == 0,
        };
        chip.set_controls(now, controls);
    }

    #[inline(always)]
    pub fn read(&mut self, now: Cycle, register: u8) -> u8 {
        on_either!(self, chip => chip.read(now, register))
    }

    pub fn peek(&self, now: Cycle, register: u8) -> u8 {
        match self {
            Self::I8271(chip) => chip.peek(register),
            Self::Wd1770(chip) => chip.peek(now, register),
        }
    }

    #[inline(always)]
    pub fn write(&mut self, now: Cycle, register: u8, value: u8) {
        on_either!(self, chip => chip.write(now, register, value))
    }

    /// Until when reading the status gives the same value and changes nothing.
    pub fn status_steady_until(&self, now: Cycle) -> Option<Cycle> {
        match self {
            Self::I8271(chip) => Some(chip.next_event()),
            Self::Wd1770(chip) => chip.status_steady_until(now),
        }
    }

    #[inline]
    pub fn catch_up(&mut self, now: Cycle) {
        on_either!(self, chip => chip.catch_up(now))
    }

    #[inline(always)]
    pub fn next_event(&self) -> Cycle {
        on_either!(self, chip => chip.next_event())
    }

    #[inline(always)]
    pub fn interrupt(&self) -> bool {
        on_either!(self, chip => chip.interrupt())
    }

    pub fn is_busy(&self) -> bool {
        on_either!(self, chip => chip.is_busy())
    }

    pub fn insert(&mut self, now: Cycle, drive: usize, disc: Disc) -> Option<Disc> {
        on_either!(self, chip => chip.insert(now, drive, disc))
    }

    pub fn eject(&mut self, now: Cycle, drive: usize) -> Option<Disc> {
        on_either!(self, chip => chip.eject(now, drive))
    }

    pub fn disc(&self, drive: usize) -> Option<&Disc> {
        on_either!(self, chip => chip.disc(drive))
    }

    pub fn motor_on(&self, drive: usize) -> bool {
        on_either!(self, chip => chip.motor_on(drive))
    }

    pub fn is_sound(&self, now: Cycle) -> bool {
        on_either!(self, chip => chip.is_sound(now))
    }
}

impl fmt::Display for DiscController {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        on_either!(self, chip => chip.fmt(formatter))
    }
}
