//! The BBC Micro's chips, each brought up to date only when it is touched.

pub mod cassette;
pub mod crtc6845;
pub mod drive;
pub mod i8271;
pub mod mc146818;
pub mod mc6850;
pub mod saa5050;
pub mod serial_ula;
pub mod sn76489;
pub mod tube_ula;
pub mod upd7002;
pub mod via6522;
pub mod video_ula;
pub mod wd1770;

/// A count of 2 MHz cycles since power-on.
pub type Cycle = u64;

/// The time of an event that will not happen.
pub const NEVER: Cycle = Cycle::MAX;

/// The rate at which [`Cycle`]s pass.
pub const CYCLES_PER_SECOND: Cycle = 2_000_000;

/// Whether an event in a state from a file is not scheduled, or is due within a few seconds of `now`.
pub fn is_coming(event: Cycle, now: Cycle) -> bool {
    event == NEVER || event.checked_sub(now).is_some_and(|wait| wait <= 10 * CYCLES_PER_SECOND)
}
