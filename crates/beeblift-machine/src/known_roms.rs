//! Acorn's ROM images, known by their hashes.

use sha2::{Digest, Sha256};

use crate::ROM_SIZE;

/// One of Acorn's ROM images. They are in copyright, so users bring their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KnownRom {
    /// What people call it.
    pub name: &'static str,
    /// A name for a copy of it.
    pub file_name: &'static str,
    /// Its length in bytes. Only files of this length are worth hashing.
    pub size: usize,
    /// Its SHA-256, in lower-case hexadecimal.
    pub sha256: &'static str,
}

impl KnownRom {
    /// The Model B's operating system.
    pub const OS_1_20: Self = Self {
        name: "OS 1.20",
        file_name: "os-1.20.rom",
        size: ROM_SIZE,
        sha256: "2d9fea69017864f6962704481829f95fee08446c8c3a13826d5d4e44000ac9de",
    };
    /// The language.
    pub const BASIC_2: Self = Self {
        name: "BASIC II",
        file_name: "basic-2.rom",
        size: ROM_SIZE,
        sha256: "45bd55dc0f6f0f8f1fe9e2481de7def206565eec8f600ba3068b849ca4132079",
    };
    /// The disc filing system for the 8271.
    pub const DFS_1_20: Self = Self {
        name: "DFS 1.20",
        file_name: "dfs-1.20.rom",
        size: ROM_SIZE,
        sha256: "e745e34895225a6650b712c1dd0656cb0b0b15f072a8ae6d9ea8d1ac257eb3d6",
    };
    /// The earlier disc filing system for the 8271.
    pub const DFS_0_90: Self = Self {
        name: "DFS 0.90",
        file_name: "dfs-0.90.rom",
        size: ROM_SIZE / 2,
        sha256: "ea8230cf0e93bd874df81d12f797a2cbd5038dca6b3cdd05d4193673086f9a6c",
    };

    /// Every known image.
    pub const ALL: &[Self] = &[Self::OS_1_20, Self::BASIC_2, Self::DFS_1_20, Self::DFS_0_90];
    /// What [`Firmware::model_b`](crate::Firmware::model_b) takes.
    pub const MODEL_B: [Self; 3] = [Self::OS_1_20, Self::BASIC_2, Self::DFS_1_20];

    /// Which known ROM this is, if any.
    pub fn identify(image: &[u8]) -> Option<Self> {
        Self::find(Self::ALL, image)
    }

    fn find(known: &[Self], image: &[u8]) -> Option<Self> {
        if known.iter().all(|rom| rom.size != image.len()) {
            return None;
        }
        let hash: String = Sha256::digest(image).iter().map(|byte| format!("{byte:02x}")).collect();
        known.iter().copied().find(|rom| rom.sha256 == hash)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn images_are_identified_by_sha256() {
        let sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        let known = [KnownRom { name: "abc", file_name: "abc.rom", size: 3, sha256 }];
        assert_eq!([b"abc", b"abd"].map(|image| KnownRom::find(&known, image)), [Some(known[0]), None]);
    }
}
