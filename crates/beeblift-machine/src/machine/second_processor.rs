//! Looking into the second processor.

use beeblift_6502::Registers;
use beeblift_chips::tube_ula::TubeUla;

use super::Machine;

/// Not zero while the language runs on a second processor. OSBYTE 234 reads it.
const TUBE_PRESENT: u16 = 0x027A;

impl Machine {
    /// The second processor's registers, if there is one.
    pub fn second_processor_registers(&self) -> Option<Registers> {
        Some(self.board.second_processor.as_ref()?.registers())
    }

    /// The second processor's 64 KiB of RAM, if there is one.
    pub fn second_processor_ram(&self) -> Option<&[u8]> {
        Some(self.board.second_processor.as_ref()?.ram())
    }

    /// Whether the operating system has put the language on a second processor.
    pub fn is_language_on_second_processor(&self) -> bool {
        self.board.second_processor.is_some() && self.peek(TUBE_PRESENT) != 0
    }

    /// [`Self::peek`], on the processor that the language runs on.
    pub fn peek_language(&self, address: u16) -> u8 {
        let ram = self.second_processor_ram().filter(|_| self.is_language_on_second_processor());
        ram.map_or_else(|| self.peek(address), |ram| ram[usize::from(address)])
    }

    /// Writes to the second processor's RAM, if there is one.
    pub fn poke_second_processor(&mut self, address: u16, value: u8) {
        self.board.second_processor.iter_mut().for_each(|processor| processor.poke(address, value));
    }

    pub(crate) fn tube(&self) -> Option<&TubeUla> {
        Some(self.board.second_processor.as_ref()?.ula())
    }
}
