//! Puts a program into BASIC's memory, as `LOAD` would.

use super::SessionError;
use super::history::{History, Input};
use crate::Machine;

// BASIC's pointers in zero page.
const LOMEM: u16 = 0x00;
const VARTOP: u16 = 0x02;
const HIMEM: u16 = 0x06;
const TOP: u16 = 0x12;
const PAGE_HIGH_BYTE: u16 = 0x18;

/// Loads a tokenised program while BASIC waits at its prompt.
pub fn load(program: &[u8], machine: &mut Machine, history: &mut History) -> Result<(), SessionError> {
    let peek = |address: u16| machine.peek_language(address);
    let poke = if machine.is_language_on_second_processor() { Input::PokeSecondProcessor } else { Input::Poke };
    let page = u16::from_le_bytes([0, peek(PAGE_HIGH_BYTE)]);
    let himem = u16::from_le_bytes([peek(HIMEM), peek(HIMEM + 1)]);
    let room = himem.saturating_sub(page);
    let size = u16::try_from(program.len()).ok().filter(|&size| size <= room);
    let top = page + size.ok_or(SessionError::ListingTooLarge { size: program.len(), room: room.into() })?;

    for (address, &byte) in (page..top).zip(program) {
        history.apply(machine, poke(address, byte));
    }
    let [low, high] = top.to_le_bytes();
    for pointer in [TOP, LOMEM, VARTOP] {
        history.apply(machine, poke(pointer, low));
        history.apply(machine, poke(pointer + 1, high));
    }
    Ok(())
}
