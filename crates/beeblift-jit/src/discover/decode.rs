//! Decodes one instruction for a region, and decides how it will reach memory.

use std::ops::Range;

use beeblift_6502::{Access, Core, Devices, Memory, Mode, Operation, Place, Variant};

use crate::profile::{Location, Profile, mark};
use crate::region::{Bank, Instruction, Reach, UNWATCHED};

/// Whether a byte must be read at run time.
pub fn is_patched(profile: &Profile, place: Place) -> bool {
    place < UNWATCHED || profile.has(place, mark::PATCHED)
}

/// Memory as a region sees it: the fixed pages, and the bank of its entry, whether or not that is paged in now.
pub struct Decoder<'a> {
    pub memory: &'a Memory,
    variant: Variant,
    devices: &'a dyn Devices,
    pub bank: Option<Bank>,
}

impl<'a> Decoder<'a> {
    pub fn new(core: &'a Core, devices: &'a dyn Devices, entry: Location) -> Self {
        let memory = &core.memory;
        let offset = entry.place - usize::from(entry.pc);
        Self {
            memory,
            variant: core.variant(),
            devices,
            bank: memory.window(entry.pc).map(|page| Bank { page, offset }),
        }
    }

    /// The place of an address, if it is the same whenever the region runs.
    pub fn place(&self, address: u16) -> Option<Place> {
        match self.memory.window(address) {
            Some(page) => self.bank.filter(|bank| bank.page == page).map(|bank| usize::from(address) + bank.offset),
            None => self.memory.home(address),
        }
    }

    /// The place of an instruction that has no trap, and whose fetches, dummy ones too, stay in one piece of memory.
    pub fn code_place(&self, pc: u16) -> Option<Place> {
        let place = self.place(pc)?;
        (self.place(pc.checked_add(2)?)? == place + 2 && !self.memory.is_trap(pc)).then_some(place)
    }

    /// The instruction with this opcode, unless it is one that is always left to the interpreter.
    pub fn decode(&self, profile: &Profile, at: Location, code: u8) -> Option<Instruction> {
        use Operation::*;
        let opcode = self.variant.opcode(code);
        if matches!(opcode.operation, Brk | Jam | Sed | Arr | Ane | Lxa | Las | Sha | Shx | Shy | Tas) {
            return None;
        }
        // In the stack page, JSR can overwrite its own operand before it fetches it.
        if opcode.operation == Jsr && at.place < UNWATCHED {
            return None;
        }
        let byte = |index: u16| {
            let place = at.place + usize::from(index);
            if index >= opcode.mode.length() {
                Some(0)
            } else {
                (!is_patched(profile, place)).then(|| self.memory.bytes()[place])
            }
        };
        let mut instruction = Instruction { opcode, operand: [byte(1), byte(2)], reach: Reach::Fixed(0) };
        if opcode.mode.is_indirect_jump() {
            instruction.word().filter(|_| !self.is_driven(&instruction, at))?;
            instruction.reach = self.fixed_reach(&instruction)?;
        } else if opcode.access() != Access::None && opcode.mode != Mode::Immediate {
            instruction.reach = self.reach(&instruction, at, profile.has(at.place, mark::FAR))?;
        }
        Some(instruction)
    }

    /// Whether an instruction is the driver's, and may reach the window of which that has its own view.
    fn is_driven(&self, instruction: &Instruction, at: Location) -> bool {
        let (low, high) = instruction.span();
        let Range { start, end } = self.memory.driver_window();
        self.memory.is_driver(at.place) && low < end as usize && high >= start as usize
    }

    fn reach(&self, instruction: &Instruction, at: Location, far: bool) -> Option<Reach> {
        let (low, high) = instruction.span();
        let is_io = |address: usize| u16::try_from(address).is_ok_and(|at| self.memory.place(at).is_none());
        if is_io(low) && is_io(high) {
            return (low == high).then(|| Reach::Port(self.devices.port(low as u16)));
        }
        let near = !far && low < self.memory.direct_limit() as usize;
        if self.is_driven(instruction, at) {
            let has_own_view_above = self.memory.driver_window().start >= self.memory.direct_limit();
            return Some(if near && has_own_view_above { Reach::Direct } else { Reach::Driven });
        }
        Some(self.fixed_reach(instruction).unwrap_or(if near { Reach::Direct } else { Reach::Paged }))
    }

    fn fixed_reach(&self, instruction: &Instruction) -> Option<Reach> {
        let (low, high) = instruction.span();
        if high < self.memory.direct_limit() as usize {
            return Some(Reach::Fixed(0));
        }
        let offset_of = |address: usize| Some(self.place(u16::try_from(address).ok()?)? - address);
        let offset = offset_of(high)?;
        let uniform = (low..high).step_by(0x100).all(|address| offset_of(address) == Some(offset));
        (uniform && !instruction.writes()).then_some(Reach::Fixed(offset))
    }
}
