//! A cycle-exact BBC Micro as a library, with no window and no host clock.
//!
//! The same media and input give the same state at every cycle, on any host and under either [`Engine`], so a test
//! that passes once always passes. Time is a count of 2 MHz cycles from power-on: see [`CYCLES_PER_SECOND`].
//!
//! A [`Machine`] is the hardware. A [`Session`](session::Session) owns one and gives it a script: what starts it, what
//! is typed and pressed, and when it stops. Nothing happens until one of them is told to run.
//!
//! | To | Use |
//! | --- | --- |
//! | Choose ROMs | [`Firmware::open`], which is built in, or [`Firmware::acorn`] for any [`Model`] |
//! | Read and make media | [`Disc::from_image`], [`Tape::from_image`], and [`media`] for archives, DFS and BASIC |
//! | Start them | [`boot_disc`](session::Session::boot_disc), [`boot_tape`](session::Session::boot_tape), [`load_listing`](session::Session::load_listing) |
//! | Give input | [`type_text`](session::Session::type_text), [`tap`](session::Session::tap), [`press`](session::Session::press) |
//! | Wait | [`wait_for_text`](session::Session::wait_for_text), [`wait_until`](session::Session::wait_until), or [`stop_when`](session::Session::stop_when) to stop on an exact instruction |
//! | Read memory | [`Machine::peek`], [`Machine::ram`], [`Machine::registers`] |
//! | Read the screen | [`Machine::screen_text`], [`screenshot`](session::Session::screenshot), [`take_transcript`](session::Session::take_transcript) |
//! | Listen | [`Machine::listen`], [`Machine::take_samples`] |
//! | Go back, or compare | [`Machine::snapshot`], [`Machine::restore`], [`Machine::state_hash`] |
//!
//! # Example
//!
//! `cargo run -p beeblift-machine --example game_test` runs this:
//!
#![doc = concat!("```\n", include_str!("../examples/game_test.rs"), "```")]

mod battery;
mod board;
pub mod debug;
mod engine;
mod firmware;
mod keyboard;
mod known_roms;
pub mod lockstep;
mod machine;
mod model;
mod second_processor;
pub mod session;
mod snapshot;
pub mod sound;
pub mod state;
pub mod video;

pub use battery::Battery;
pub use beeblift_6502::{Registers, Stop, Transfer, Variant};
pub use beeblift_chips::{CYCLES_PER_SECOND, Cycle, NEVER};
pub use beeblift_jit::{
    CodeCache, Compiling, Optimisations, Options as JitOptions, Statistics as JitStatistics,
    TierStatistics as JitTierStatistics, Tuning as JitTuning,
};
pub use beeblift_media::disc::{Disc, DiscError};
pub use beeblift_media::tape::Tape;
pub use beeblift_media::{self as media};
pub use board::Board;
pub use engine::Engine;
pub use firmware::{BANKS, Firmware, FirmwareError, ROM_SIZE, TUBE_ROM_SIZE};
pub use keyboard::{Key, UnknownKey};
pub use known_roms::{Extras, KnownRom};
pub use machine::{CallEvent, Config, Lamps, Machine};
pub use model::Model;
pub use snapshot::Snapshot;
pub use video::Frame;
