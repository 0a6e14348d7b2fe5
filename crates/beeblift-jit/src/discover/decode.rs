//! Decodes one instruction for a region, and decides how it will reach memory.

use std::ops::Range;

use beeblift_6502::{Access, Core, Devices, Memory, Mode, Opcode, Operation, PORTS, Place, STACK_PAGE, Transfer, Use};

use crate::profile::{Location, Marks, Profile};
use crate::region::{Bank, Instruction, Reach, UNWATCHED};

/// Whether a byte must be read at run time.
pub fn is_patched(profile: &Profile, place: Place) -> bool {
    place < UNWATCHED || profile.has(place, Marks::PATCHED)
}

/// Memory as a region sees it: the fixed pages, and the bank of its entry, whether or not that is paged in now.
pub struct Decoder<'a> {
    pub memory: &'a Memory,
    core: &'a Core,
    devices: &'a dyn Devices,
    pub bank: Option<Bank>,
}

impl<'a> Decoder<'a> {
    pub fn new(core: &'a Core, devices: &'a dyn Devices, entry: Location) -> Self {
        let memory = &core.memory;
        let offset = entry.place - usize::from(entry.pc);
        Self { memory, core, devices, bank: memory.window(entry.pc).map(|page| Bank { page, offset }) }
    }

    pub fn opcode(&self, code: u8) -> Opcode {
        self.core.variant().opcode(code)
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
        let is_plain = !self.memory.is_trap(pc) && !self.memory.floating().contains(&place);
        (self.place(pc.checked_add(2)?)? == place + 2 && is_plain).then_some(place)
    }

    /// The instruction with this opcode, unless it is one that is always left to the interpreter.
    pub fn decode(&self, profile: &Profile, at: Location, code: u8) -> Option<Instruction> {
        use Operation::*;
        let opcode = self.opcode(code);
        if matches!(opcode.operation, Brk | Jam | Arr | Ane | Lxa | Las | Sha | Shx | Shy | Tas) {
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
        let operand = [byte(1), byte(2)];
        let mut instruction =
            Instruction { opcode, operand, reach: Reach::Fixed(0), is_reported: false, trapped_uses: 0 };
        if opcode.mode.is_indirect_jump() {
            instruction.reach = self.pointer_reach(&instruction, at)?;
        } else if opcode.access() != Access::None && opcode.mode != Mode::Immediate {
            instruction.reach = self.reach(&instruction, at, profile)?;
        }
        if let Some(transfer) = Transfer::of(opcode.operation) {
            let to = instruction.word().filter(|_| opcode.mode == Mode::Absolute);
            let is_fenced = matches!(opcode.operation, Jmp | Jsr) && self.core.fence.may_be_breached(at.pc, to);
            instruction.is_reported = is_fenced || self.core.traces(transfer, to);
        }
        if self.memory.has_data_traps() {
            instruction.trapped_uses = self.trapped_uses(&instruction, at)?;
        }
        Some(instruction)
    }

    /// The data traps that the operand could meet. It is `None` if the interpreter must look each time.
    fn trapped_uses(&self, instruction: &Instruction, at: Location) -> Option<u8> {
        let traps = |how: Use, (low, high): (usize, usize)| self.memory.traps_use(how, low..=high);
        let Opcode { operation, mode, .. } = instruction.opcode;
        let (pushed, pulled) = operation.stack_use();
        let stack = (usize::from(STACK_PAGE), usize::from(STACK_PAGE) + 0xFF);
        let (low, high) = instruction.span();
        let pointer = match (mode, instruction.word().map(usize::from)) {
            (Mode::IndirectY | Mode::ZeroPageIndirect, Some(at @ ..0xFF)) => Some((at, at + 1)),
            (Mode::IndirectX | Mode::IndirectY | Mode::ZeroPageIndirect, _) => Some((0, 0xFF)),
            (Mode::Indirect | Mode::AbsoluteXIndirect, _) if low & 0xFF == 0xFF || low != high => {
                Some((low & !0xFF, high + 1))
            }
            (Mode::Indirect | Mode::AbsoluteXIndirect, _) => Some((low, high + 1)),
            _ => None,
        };
        if traps(Use::Execute, (at.pc.into(), at.pc.into()))
            || pushed > 0 && traps(Use::Write, stack)
            || pulled > 0 && traps(Use::Read, stack)
            || pointer.is_some_and(|pointer| traps(Use::Read, pointer))
        {
            return None;
        }
        let uses: &[Use] = match instruction.opcode.access() {
            Access::Read if mode != Mode::Immediate => &[Use::Read],
            Access::Write => &[Use::Write],
            Access::Modify => &[Use::Read, Use::Write],
            _ => &[],
        };
        let bits = uses.iter().filter(|&&how| traps(how, (low, high))).fold(0, |bits, how| bits | how.bit());
        (bits == 0 || low != high).then_some(bits)
    }

    /// Whether an instruction is the driver's, and may reach the window of which that has its own view.
    fn is_driven(&self, instruction: &Instruction, at: Location) -> bool {
        let (low, high) = instruction.span();
        let Range { start, end } = self.memory.driver_window();
        self.memory.is_driver(at.place) && low < end as usize && high >= start as usize
    }

    /// For the pointer of an indirect jump.
    fn pointer_reach(&self, instruction: &Instruction, at: Location) -> Option<Reach> {
        let is_driven = self.is_driven(instruction, at);
        let fixed = instruction.word().filter(|_| !is_driven).and_then(|_| self.fixed_reach(instruction));
        fixed.or((instruction.opcode.mode == Mode::Indirect).then_some(if is_driven {
            Reach::Driven
        } else {
            Reach::Paged
        }))
    }

    fn reach(&self, instruction: &Instruction, at: Location, profile: &Profile) -> Option<Reach> {
        let (low, high) = instruction.span();
        let is_io = |address: usize| u16::try_from(address).is_ok_and(|at| self.memory.place(at).is_none());
        if low == high && is_io(low) {
            let port = self.devices.port(low as u16);
            return (usize::from(port) < PORTS).then_some(Reach::Port(port));
        }
        let has_done_io = profile.has(at.place, Marks::INDEXED_IO) && !profile.has(at.place, Marks::MIXED_IO);
        if is_io(low) || has_done_io && high >= self.memory.direct_limit() as usize && low != high {
            return Some(Reach::AnyPort);
        }
        let near = !profile.has(at.place, Marks::FAR) && low < self.memory.direct_limit() as usize;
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
