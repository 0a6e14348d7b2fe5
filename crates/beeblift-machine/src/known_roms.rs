//! Acorn's ROM images, known by their hashes, and which of them each model has.

use sha2::{Digest, Sha256};

use crate::{Firmware, Model, ROM_SIZE};

const BASIC_BANK: u8 = 15;
const DFS_BANK: u8 = 14;
const ADFS_BANK: u8 = 13;
/// The Master's one chip fills the banks from here up.
const FIRST_MOS_BANK: u8 = 9;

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

macro_rules! known_roms {
    ($($(#[$doc:meta])* $rom:ident = $name:literal, $file_name:literal, $kib:literal KiB, $sha256:literal;)*) => {
        impl KnownRom {
            $($(#[$doc])*
            pub const $rom: Self = Self { name: $name, file_name: $file_name, size: $kib * 1024, sha256: $sha256 };)*

            /// Every known image.
            pub const ALL: &[Self] = &[$(Self::$rom),*];
        }
    };
}

known_roms! {
    /// The operating system of the Models A and B.
    OS_1_20 = "OS 1.20", "os-1.20.rom", 16 KiB,
        "2d9fea69017864f6962704481829f95fee08446c8c3a13826d5d4e44000ac9de";
    /// The language of every model but the Master.
    BASIC_2 = "BASIC II", "basic-2.rom", 16 KiB,
        "45bd55dc0f6f0f8f1fe9e2481de7def206565eec8f600ba3068b849ca4132079";
    /// The disc filing system for the 8271, with the host's side of the Tube.
    DFS_1_20 = "DFS 1.20", "dfs-1.20.rom", 16 KiB,
        "e745e34895225a6650b712c1dd0656cb0b0b15f072a8ae6d9ea8d1ac257eb3d6";
    /// The earlier disc filing system for the 8271, which cannot host a second processor.
    DFS_0_90 = "DFS 0.90", "dfs-0.90.rom", 8 KiB,
        "ea8230cf0e93bd874df81d12f797a2cbd5038dca6b3cdd05d4193673086f9a6c";
    /// The disc filing system for the 1770.
    DFS_2_26 = "DFS 2.26", "dfs-2.26.rom", 16 KiB,
        "83d97c7170b35c26597896a2c0c202d65c98671207250255620a8003d2784e1d";
    /// The Advanced Disc Filing System, for a Model B with the 1770 and for the B+.
    ADFS_1_30 = "ADFS 1.30", "adfs-1.30.rom", 16 KiB,
        "4f785bb4572bde31a93f12687dec501c9005b6a0decc6ac943c657447095a563";
    /// The B+'s operating system.
    OS_2_00 = "B+ OS 2.00", "os-2.00.rom", 16 KiB,
        "def65d763ff8178053b065a26e665208e408dbce5ba0d6367e216a482affe885";
    /// The ROM of the 6502 second processor.
    TUBE_6502 = "6502 Tube", "6502-tube.rom", 2 KiB,
        "e67d1afdd4ed545a6c544cbdf50d3d32dbffdd94d97f3b822d2fa08a5e6b0aed";
    /// All of the Master's chip: the operating system, and then banks 9 to 15.
    MOS_3_20 = "MOS 3.20", "mos-3.20.rom", 128 KiB,
        "1e9670195c766f720fd6c96b0524ae91d71807f11506f41076960733bc036ea8";
    /// The Master's operating system.
    MOS_3_20_OS = "MOS 3.20 OS", "mos-3.20-os.rom", 16 KiB,
        "3ddd234beca13cef755cb7be9dbefe66511b2aec1a30f906ac8b82fdb864bb17";
    /// Another dump of it, which differs only in the pages that lie behind the I/O area.
    MOS_3_20_OS_ALT = "MOS 3.20 OS (alt)", "mos-3.20-os-alt.rom", 16 KiB,
        "02077b5fbb68354c1a3a9c8e769a9f1a7f6928c094b6c7674b14c815755575e4";
    /// The Master's bank 9.
    MOS_3_20_DFS = "MOS 3.20 DFS", "mos-3.20-dfs.rom", 16 KiB,
        "dea28edbd297244384c694879b5c36f830da122b141028236c03544361e1d5e7";
    /// The Master's bank 10.
    MOS_3_20_VIEWSHEET = "MOS 3.20 ViewSheet", "mos-3.20-viewsheet.rom", 16 KiB,
        "b7888b41ee7fabb1c9c3aed8887213c622059782388a1f2b0487f757419c9826";
    /// The Master's bank 11.
    MOS_3_20_EDIT = "MOS 3.20 Edit", "mos-3.20-edit.rom", 16 KiB,
        "7029860f8c8cfe420846b3ec94fed8ab5d61be14b03ef5f33183544978779e23";
    /// The Master's bank 12.
    MOS_3_20_BASIC = "MOS 3.20 BASIC IV", "mos-3.20-basic.rom", 16 KiB,
        "a5f86f4c0b7c1dc7037dcfdc35379d2bd8c71e9e5d5a99e319e30520f7a0e2c3";
    /// The Master's bank 13.
    MOS_3_20_ADFS = "MOS 3.20 ADFS", "mos-3.20-adfs.rom", 16 KiB,
        "da7a9afbda51d3b6d3dc04f7717d14ad0ec711ec2df6b71eac21d167158e293d";
    /// The Master's bank 14.
    MOS_3_20_VIEW = "MOS 3.20 View", "mos-3.20-view.rom", 16 KiB,
        "840e374170d720695decb44c760429c9c8b40309dec3d9b402c68b3cd81285dc";
    /// The Master's bank 15, which also holds the rest of the operating system.
    MOS_3_20_TERMINAL = "MOS 3.20 Terminal", "mos-3.20-terminal.rom", 16 KiB,
        "eaec7a6ca15d69a675918e27359f776bac94aeadc192cf554e2a60affc61af01";
    /// Another dump of it, which differs in one byte: `TIME$` gives its century as 19, and not as 20.
    MOS_3_20_TERMINAL_ALT = "MOS 3.20 Terminal (alt)", "mos-3.20-terminal-alt.rom", 16 KiB,
        "2eafc00b0c0a9911153130cdc8390a9cc67813df9b86b49d5c50cb11806b5e92";
}

const MOS_3_20_PARTS: [KnownRom; 8] = [
    KnownRom::MOS_3_20_OS,
    KnownRom::MOS_3_20_DFS,
    KnownRom::MOS_3_20_VIEWSHEET,
    KnownRom::MOS_3_20_EDIT,
    KnownRom::MOS_3_20_BASIC,
    KnownRom::MOS_3_20_ADFS,
    KnownRom::MOS_3_20_VIEW,
    KnownRom::MOS_3_20_TERMINAL,
];

impl KnownRom {
    /// What [`Firmware::model_b`] takes.
    pub const MODEL_B: [Self; 3] = [Self::OS_1_20, Self::BASIC_2, Self::DFS_1_20];

    /// Which known ROM this is, if any.
    pub fn identify(image: &[u8]) -> Option<Self> {
        Self::find(Self::ALL, image)
    }

    /// The 16 KiB images that this one is made of, in order, if it is larger than a socket.
    pub fn parts(self) -> &'static [Self] {
        if self == Self::MOS_3_20 { &MOS_3_20_PARTS } else { &[] }
    }

    /// What serves if this one is missing.
    fn stand_in(self, extras: Extras) -> Option<Self> {
        match self {
            Self::DFS_1_20 if !extras.second_processor => Some(Self::DFS_0_90),
            Self::MOS_3_20_OS => Some(Self::MOS_3_20_OS_ALT),
            Self::MOS_3_20_TERMINAL => Some(Self::MOS_3_20_TERMINAL_ALT),
            _ => None,
        }
    }

    fn find(known: &[Self], image: &[u8]) -> Option<Self> {
        if known.iter().all(|rom| rom.size != image.len()) {
            return None;
        }
        let hash: String = Sha256::digest(image).iter().map(|byte| format!("{byte:02x}")).collect();
        known.iter().copied().find(|rom| rom.sha256 == hash)
    }
}

/// What a machine has beyond its model's usual ROMs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extras {
    /// ADFS, which raises PAGE. A Master always has it, and a machine with the 8271 cannot.
    pub adfs: bool,
    /// The 6502 second processor.
    pub second_processor: bool,
}

#[derive(Clone, Copy)]
enum Socket {
    Os,
    Bank(u8),
    SecondProcessor,
}

/// What goes where, the operating system first.
fn sockets(model: Model, extras: Extras) -> Vec<(Socket, KnownRom)> {
    let mut sockets = if model == Model::Master {
        [Socket::Os].into_iter().chain((FIRST_MOS_BANK..u8::MAX).map(Socket::Bank)).zip(MOS_3_20_PARTS).collect()
    } else {
        let os = if model == Model::BPlus { KnownRom::OS_2_00 } else { KnownRom::OS_1_20 };
        let dfs = if model.has_1770() { KnownRom::DFS_2_26 } else { KnownRom::DFS_1_20 };
        vec![(Socket::Os, os), (Socket::Bank(BASIC_BANK), KnownRom::BASIC_2), (Socket::Bank(DFS_BANK), dfs)]
    };
    if extras.adfs && matches!(model, Model::B1770 | Model::BPlus) {
        sockets.push((Socket::Bank(ADFS_BANK), KnownRom::ADFS_1_30));
    }
    if extras.second_processor {
        sockets.push((Socket::SecondProcessor, KnownRom::TUBE_6502));
    }
    sockets
}

impl Firmware {
    /// A model with Acorn's ROMs, each of which `find` is asked for. The error lists those that it did not give.
    ///
    /// A Master takes [`KnownRom::MOS_3_20`] whole or as its [parts](KnownRom::parts). Every model is given a disc filing
    /// system, which [`Self::remove_filing_system`] takes out.
    pub fn acorn(
        model: Model,
        extras: Extras,
        mut find: impl FnMut(&KnownRom) -> Option<Vec<u8>>,
    ) -> Result<Self, Vec<KnownRom>> {
        let mut find = |rom: KnownRom| find(&rom).filter(|image| image.len() == rom.size);
        let whole = (model == Model::Master).then(|| find(KnownRom::MOS_3_20)).flatten();
        let mut parts = whole.iter().flat_map(|whole| whole.chunks(ROM_SIZE)).map(<[u8]>::to_vec);

        let mut firmware = Self::open();
        let mut missing = Vec::new();
        for (socket, rom) in sockets(model, extras) {
            let image = parts.next().or_else(|| find(rom)).or_else(|| find(rom.stand_in(extras)?));
            let fitted = image.and_then(|image| match socket {
                Socket::Os => Self::from_os(&image).map(|bare| firmware = bare).ok(),
                Socket::Bank(bank) => firmware.set_rom(bank, &image).ok(),
                Socket::SecondProcessor => firmware.attach_second_processor(&image).ok(),
            });
            missing.extend(fitted.is_none().then_some(rom));
        }
        if missing.starts_with(&MOS_3_20_PARTS) {
            missing.splice(..MOS_3_20_PARTS.len(), [KnownRom::MOS_3_20]);
        }
        if missing.is_empty() { Ok(firmware.for_model(model)) } else { Err(missing) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL_EXTRAS: Extras = Extras { adfs: true, second_processor: true };

    /// Each image is filled with its place in the list, and the whole MOS with those of its parts.
    fn image(rom: &KnownRom) -> Vec<u8> {
        match rom.parts() {
            [] => vec![KnownRom::ALL.iter().position(|known| known == rom).unwrap() as u8; rom.size],
            parts => parts.iter().flat_map(image).collect(),
        }
    }

    fn acorn(model: Model, extras: Extras, has: impl Fn(&KnownRom) -> bool) -> Result<Firmware, Vec<KnownRom>> {
        Firmware::acorn(model, extras, |rom| has(rom).then(|| image(rom)))
    }

    fn fitted(firmware: &Firmware) -> String {
        let name = |image: &[u8]| KnownRom::ALL[usize::from(image[0])].name.replace("MOS 3.20 ", "");
        let banks = (0..16).filter_map(|bank| Some(format!("{bank} {}", name(firmware.rom(bank)?))));
        let names = [name(firmware.os())].into_iter().chain(banks).chain(firmware.second_processor().map(name));
        names.collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn images_are_identified_by_sha256() {
        let sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        let known = [KnownRom { name: "abc", file_name: "abc.rom", size: 3, sha256 }];
        assert_eq!([b"abc", b"abd"].map(|image| KnownRom::find(&known, image)), [Some(known[0]), None]);
    }

    #[test]
    fn each_model_has_its_own_roms() {
        let master = "OS, 9 DFS, 10 ViewSheet, 11 Edit, 12 BASIC IV, 13 ADFS, 14 View, 15 Terminal, 6502 Tube";
        for (model, extras, expected) in [
            (Model::B, ALL_EXTRAS, "OS 1.20, 14 DFS 1.20, 15 BASIC II, 6502 Tube"),
            (Model::B1770, Extras::default(), "OS 1.20, 14 DFS 2.26, 15 BASIC II"),
            (Model::BPlus, ALL_EXTRAS, "B+ OS 2.00, 13 ADFS 1.30, 14 DFS 2.26, 15 BASIC II, 6502 Tube"),
            (Model::Master, ALL_EXTRAS, master),
        ] {
            let firmware = acorn(model, extras, |_| true).unwrap();
            assert_eq!((firmware.model(), fitted(&firmware).as_str()), (model, expected));
        }
    }

    #[test]
    fn the_mos_is_the_same_whole_or_in_parts_and_is_missed_by_its_shortest_name() {
        let master = |has: &dyn Fn(&KnownRom) -> bool| acorn(Model::Master, Extras::default(), has);
        assert_eq!(master(&|rom| rom.size == ROM_SIZE).unwrap(), master(&|rom| rom.size > ROM_SIZE).unwrap());
        assert_eq!(master(&|_| false), Err(vec![KnownRom::MOS_3_20]));
        let lacks_edit = |rom: &KnownRom| rom.size == ROM_SIZE && *rom != KnownRom::MOS_3_20_EDIT;
        assert_eq!(master(&lacks_edit), Err(vec![KnownRom::MOS_3_20_EDIT]));
    }

    #[test]
    fn the_earlier_dfs_serves_except_with_a_second_processor() {
        let has = |rom: &KnownRom| *rom != KnownRom::DFS_1_20;
        assert_eq!(fitted(&acorn(Model::B, Extras::default(), has).unwrap()), "OS 1.20, 14 DFS 0.90, 15 BASIC II");
        assert_eq!(acorn(Model::B, ALL_EXTRAS, has), Err(vec![KnownRom::DFS_1_20]));
    }
}
