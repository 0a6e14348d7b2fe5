//! BBC Micro disc, tape, archive and BASIC file formats.

pub mod archive;
pub mod basic;
pub mod dfs;
pub mod disc;
mod identity;
mod inflate;
mod kind;
mod sniff;
pub mod tape;
pub mod text;

pub use identity::Identity;
pub use inflate::{InflateError, MAX_DEFLATE_BLOCKS};
pub use kind::Kind;
pub use sniff::misnamed_disc;
