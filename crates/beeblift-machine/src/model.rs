//! The members of the family.

use std::fmt;

use beeblift_6502::Variant;
use beeblift_media::basic::Dialect;
use serde::{Deserialize, Serialize};

/// Which BBC Micro.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Model {
    /// The Model A: a Model B with 16 KiB of RAM and no sideways RAM.
    #[serde(rename = "a")]
    A,
    /// The Model B, with the 8271 disc controller.
    #[default]
    #[serde(rename = "b")]
    B,
    /// The Model B, with the 1770 disc controller.
    #[serde(rename = "b-1770")]
    B1770,
    /// The B+, with shadow and paged RAM.
    #[serde(rename = "b-plus")]
    BPlus,
    /// The Master 128.
    #[serde(rename = "master")]
    Master,
}

impl Model {
    /// Every model, oldest first.
    pub const ALL: &[Self] = &[Self::A, Self::B, Self::B1770, Self::BPlus, Self::Master];

    /// Its name in flags and files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::A => "a",
            Self::B => "b",
            Self::B1770 => "b-1770",
            Self::BPlus => "b-plus",
            Self::Master => "master",
        }
    }

    /// Whether its disc controller is the 1770, which can use double density.
    pub const fn has_1770(self) -> bool {
        !matches!(self, Self::A | Self::B)
    }

    /// Whether it has a second 32 KiB of RAM, which can hold the screen.
    pub const fn has_shadow_ram(self) -> bool {
        matches!(self, Self::BPlus | Self::Master)
    }

    /// The BASIC that it came with.
    pub const fn basic(self) -> Dialect {
        if matches!(self, Self::Master) { Dialect::Basic4 } else { Dialect::Basic2 }
    }

    /// Its processor.
    pub const fn processor(self) -> Variant {
        if matches!(self, Self::Master) { Variant::Cmos } else { Variant::Nmos }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::A => "Model A",
            Self::B => "Model B",
            Self::B1770 => "Model B with 1770",
            Self::BPlus => "B+",
            Self::Master => "Master 128",
        })
    }
}
