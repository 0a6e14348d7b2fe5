//! Traps on the data that instructions use, from which a debugger makes watchpoints.

use std::ops::RangeInclusive;

use bytemuck::Zeroable;

use super::{Memory, care};
use crate::Use;

/// Indexing can carry past &FFFF.
const ADDRESSES: usize = 0x1_0100;

#[derive(Zeroable)]
#[repr(C)]
pub(crate) struct DataTraps {
    /// The [`Use::bit`]s that are trapped at each address.
    pub(crate) uses: [u8; ADDRESSES],
    /// The same for whole pages.
    pages: [u8; ADDRESSES >> 8],
    any: bool,
}

impl Memory {
    /// Makes runs stop before any instruction that would use these addresses in these ways, as they do at a trap on
    /// the instruction itself. It replaces the data traps that there were. The pushes that enter an interrupt are
    /// not trapped.
    pub fn set_data_traps(&mut self, traps: &[(RangeInclusive<u16>, Use)]) {
        let table = &mut self.data_traps;
        table.uses.fill(0);
        table.pages.fill(0);
        table.any = !traps.is_empty();
        for (addresses, how) in traps {
            let wrapped = |address: usize| [address, address + 0x1_0000].into_iter().filter(|&it| it < ADDRESSES);
            for address in addresses.clone().map(usize::from).flat_map(wrapped) {
                table.uses[address] |= how.bit();
                table.pages[address >> 8] |= how.bit();
            }
        }
        for care in &mut self.care {
            *care = *care & !care::DATA_TRAP | if table.any { care::DATA_TRAP } else { 0 };
        }
        self.note_new_instrumentation();
    }

    /// Whether there are any data traps.
    #[inline(always)]
    pub fn has_data_traps(&self) -> bool {
        self.data_traps.any
    }

    /// Whether this use of any of these addresses is trapped. Those past &FFFF wrap round.
    pub fn traps_use(&self, how: Use, addresses: RangeInclusive<usize>) -> bool {
        let DataTraps { uses, pages, any } = &self.data_traps;
        let (first, last) = addresses.into_inner();
        let last = last.min(ADDRESSES - 1);
        let is_trapped = |bits: &u8| bits & how.bit() != 0;
        let in_page = |page: usize| uses[first.max(page << 8)..=last.min(page << 8 | 0xFF)].iter().any(is_trapped);
        *any && (first >> 8..=last >> 8).any(|page| is_trapped(&pages[page]) && in_page(page))
    }
}
