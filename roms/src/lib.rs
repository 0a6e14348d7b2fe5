//! The ROM images built into beeblift.
//!
//! They are assembled from the ca65 sources beside this crate and committed, so building the
//! emulator needs no assembler.

/// The open operating system, for the Model A and the Model B.
pub static OS: &[u8; 16384] = include_bytes!("../images/os.rom");

/// The open BASIC, a language ROM compatible with BASIC II.
pub static BASIC: &[u8; 16384] = include_bytes!("../images/basic.rom");

/// The open disc filing system, a sideways ROM for the 8271.
pub static DFS: &[u8; 16384] = include_bytes!("../images/dfs.rom");

/// Bee Lift, an arcade game for the Model B's operating-system socket. It needs no other ROM.
pub static DEMO: &[u8; 16384] = include_bytes!("../images/demo.rom");

/// The routines and variables that [`DEMO`]'s source files export, as a VICE label file.
pub static DEMO_LABELS: &str = include_str!("../images/demo.labels");

/// Finds the address of `name` in the text of a VICE label file.
pub fn address_of(labels: &str, name: &str) -> Option<u16> {
    labels.lines().find_map(|line| {
        let (address, label) = line.strip_prefix("al ")?.split_once(" .")?;
        u16::from_str_radix(address, 16).ok().filter(|_| label == name)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_demo_vectors_lead_to_its_labelled_handlers() {
        let word = |at: usize| u16::from_le_bytes([DEMO[at - 0xC000], DEMO[at + 1 - 0xC000]]);
        assert_eq!(address_of(DEMO_LABELS, "reset"), Some(word(0xFFFC)));
        assert_eq!(address_of(DEMO_LABELS, "irq"), Some(word(0xFFFE)));
        assert_eq!(address_of(DEMO_LABELS, "rese"), None);
    }
}
