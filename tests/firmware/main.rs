//! The conformance suite. Each case runs on the open firmware, and on Acorn's too if `BEEBLIFT_ROM_DIR` is set.

mod basic;
mod commands;
mod disc;
mod disc_calls;
mod disc_random;
mod graphics;
mod harness;
mod images;
mod input;
mod interrupts;
mod keyboard;
mod model_a;
mod osbyte;
mod random_vdu;
mod sound;
mod startup;
mod tape;
mod vdu;
