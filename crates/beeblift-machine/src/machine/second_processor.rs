//! Looking into the second processor.

use beeblift_6502::Registers;
use beeblift_chips::tube_ula::TubeUla;

use super::Machine;

impl Machine {
    /// The second processor's registers, if there is one.
    pub fn second_processor_registers(&self) -> Option<Registers> {
        Some(self.board.second_processor.as_ref()?.registers())
    }

    /// The second processor's 64 KiB of RAM, if there is one.
    pub fn second_processor_ram(&self) -> Option<&[u8]> {
        Some(self.board.second_processor.as_ref()?.ram())
    }

    /// Writes to the second processor's RAM, if there is one.
    pub fn poke_second_processor(&mut self, address: u16, value: u8) {
        self.board.second_processor.iter_mut().for_each(|processor| processor.poke(address, value));
    }

    pub(crate) fn tube(&self) -> Option<&TubeUla> {
        Some(self.board.second_processor.as_ref()?.ula())
    }
}
