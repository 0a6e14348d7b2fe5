//! Addressing modes, and loads and stores with the guards that each reach needs.

use beeblift_6502::{Access, Mode, Port, layout};
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::{Cold, Emitter, R11, R12, RAX, RBP, RBX, VALUE, X, Y, field};
use crate::discover::Item;
use crate::host::Exit;
use crate::host::context::{Helper, port_handler};
use crate::region::{Instruction, Reach, UNWATCHED};

/// An address or a place: a constant, plus a host register if there is one.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub index: Option<u8>,
    pub offset: usize,
}

impl Cell {
    fn at(offset: usize) -> Self {
        Self { index: None, offset }
    }

    fn in_register(register: u8) -> Self {
        Self { index: Some(register), offset: 0 }
    }
}

/// An operand that has passed its guards.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Immediate,
    Memory {
        read: Cell,
        write: Cell,
    },
    Port(Port, u16),
    /// The address is in `ebx`.
    AnyPort,
}

/// How to tell whether indexing has carried into the next page.
#[derive(Clone, Copy)]
enum Crossing {
    Never,
    /// This register is at least this.
    From(u8, u8),
    /// `r12d` is the low byte plus the index.
    InSum,
}

impl Emitter<'_> {
    pub(super) fn load(&mut self, register: u8, Cell { index, offset }: Cell) {
        let at = field(layout::BYTES + offset);
        match (index, i8::try_from(at)) {
            (Some(index), _) => x64!(self.code; movzx Rd(register), BYTE [core + Rq(index) + at]),
            (None, Ok(near)) => x64!(self.code; movzx Rd(register), BYTE [BYTE core + near]),
            (None, _) => x64!(self.code; movzx Rd(register), BYTE [core + at]),
        }
    }

    fn store(&mut self, register: u8, Cell { index, offset }: Cell) {
        let at = field(layout::BYTES + offset);
        match (index, i8::try_from(at)) {
            (Some(index), _) => x64!(self.code; mov [core + Rq(index) + at], Rb(register)),
            (None, Ok(near)) => x64!(self.code; mov [BYTE core + near], Rb(register)),
            (None, _) => x64!(self.code; mov [core + at], Rb(register)),
        }
    }

    /// Jumps if the cell's byte in a table of the `Core` has any of these bits.
    fn jump_if_marked(&mut self, array: usize, Cell { index, offset }: Cell, bits: u8, label: DynamicLabel) {
        let at = field(array + offset);
        match index {
            Some(index) => x64!(self.code; test BYTE [core + Rq(index) + at], bits as i8),
            None => x64!(self.code; test BYTE [core + at], bits as i8),
        }
        x64!(self.code; jnz =>label);
    }

    fn total(&mut self, register: u8, Cell { index, offset }: Cell) {
        match index {
            Some(index) if index == register && offset == 0 => {}
            Some(index) => x64!(self.code; lea Rd(register), [Rq(index) + offset as i32]),
            None => x64!(self.code; mov Rd(register), offset as i32),
        }
    }

    /// One byte of the instruction's operand.
    pub(super) fn operand_byte(&mut self, register: u8, instruction: Instruction, index: usize) {
        match instruction.operand[index] {
            Some(byte) => x64!(self.code; mov Rd(register), byte.into()),
            None => self.load(register, Cell::at(self.item.at.place + 1 + index)),
        }
    }

    fn zero_page(&mut self, instruction: Instruction, index: Option<u8>) -> Cell {
        if let (Some(address), None) = (instruction.operand[0], index) {
            return Cell::at(address.into());
        }
        self.operand_byte(RBX, instruction, 0);
        if let Some(index) = index {
            x64!(self.code; add bl, Rb(index));
        }
        Cell::in_register(RBX)
    }

    /// Leaves a pointer's low byte in `r12d` and its high byte in `ebx`.
    fn pointer(&mut self, at: Cell) {
        self.load(R12, at);
        if at.index.is_some() {
            x64!(self.code; inc bl);
            self.load(RBX, at);
        } else {
            self.load(RBX, Cell::at((at.offset + 1) & 0xFF));
        }
    }

    fn address(&mut self, instruction: Instruction) -> (Cell, Crossing) {
        let mode = instruction.opcode.mode;
        let index = match mode {
            Mode::ZeroPageX | Mode::AbsoluteX | Mode::IndirectX => Some(X),
            Mode::ZeroPageY | Mode::AbsoluteY | Mode::IndirectY => Some(Y),
            _ => None,
        };
        match (mode, instruction.word()) {
            (Mode::ZeroPage | Mode::ZeroPageX | Mode::ZeroPageY, _) => {
                return (self.zero_page(instruction, index), Crossing::Never);
            }
            (Mode::IndirectX | Mode::IndirectY | Mode::ZeroPageIndirect, _) => {
                let at = self.zero_page(instruction, index.filter(|_| mode == Mode::IndirectX));
                self.pointer(at);
            }
            (_, Some(address)) => {
                let crossing = index.filter(|_| address as u8 != 0).map(|it| (it, (address as u8).wrapping_neg()));
                let crossing = crossing.map_or(Crossing::Never, |(index, from)| Crossing::From(index, from));
                return (Cell { index, offset: address.into() }, crossing);
            }
            (_, None) => {
                self.operand_byte(R12, instruction, 0);
                self.operand_byte(RBX, instruction, 1);
            }
        }
        let index = index.filter(|_| mode.can_cross_page());
        if let Some(index) = index {
            x64!(self.code; add r12d, Rd(index));
        }
        x64!(self.code; shl ebx, 8; add ebx, r12d);
        (Cell::in_register(RBX), if index.is_some() { Crossing::InSum } else { Crossing::Never })
    }

    /// Sets the host's carry unless the page has been crossed. Says whether it can be.
    fn test_crossing(&mut self, crossing: Crossing) -> bool {
        match crossing {
            Crossing::Never => return false,
            Crossing::From(index, from) => x64!(self.code; cmp Rb(index), from as i8),
            Crossing::InSum => x64!(self.code; cmp r12d, 0x100),
        }
        true
    }

    /// Finds the operand, after every guard that could leave the instruction to the interpreter. Returns it, and the
    /// cycles that are still to be spent.
    pub(super) fn locate(&mut self, instruction: Instruction) -> (Operand, u8) {
        let cycles = instruction.opcode.cycles();
        if instruction.opcode.mode == Mode::Immediate {
            return (Operand::Immediate, cycles);
        }
        let (address, crossing) = self.address(instruction);
        if instruction.trapped_uses != 0 {
            let interpret = self.interpret();
            self.jump_if_marked(layout::DATA_TRAPS, address, instruction.trapped_uses, interpret);
        }
        if instruction.is_io() {
            return (self.locate_port(instruction, address, crossing), 0);
        }
        let (read, write) = self.guard(instruction, address);
        if instruction.opcode.pays_for_crossing() && self.test_crossing(crossing) {
            x64!(self.code; adc count, BYTE -1);
        }
        let read = read.unwrap_or_else(|| self.look_up(instruction, layout::READ_MAP, R12));
        (Operand::Memory { read, write }, cycles)
    }

    /// The place of a jump's pointer that is not fixed. One that straddles two pages is left to the interpreter.
    pub(super) fn locate_pointer(&mut self, instruction: Instruction) -> Cell {
        let (address, _) = self.address(instruction);
        self.interpret_from(address, self.layout.io.start);
        let interpret = self.interpret();
        x64!(self.code; cmp bl, -1; je =>interpret);
        self.look_up(instruction, layout::READ_MAP, R12)
    }

    /// The handlers spend the cycles of the accesses themselves.
    fn locate_port(&mut self, instruction: Instruction, address: Cell, crossing: Crossing) -> Operand {
        let operand = if let Reach::Port(port) = instruction.reach {
            Operand::Port(port, address.offset as u16)
        } else {
            let interpret = self.interpret();
            if self.test_crossing(crossing) {
                x64!(self.code; jae =>interpret);
            }
            self.total(RBX, address);
            x64!(self.code
                ; mov eax, ebx
                ; shr eax, 8
                ; cmp DWORD [core + rax * 4 + field(layout::READ_MAP)], -1
                ; jne =>interpret
            );
            Operand::AnyPort
        };
        x64!(self.code; sub count, BYTE instruction.cycles_before_ports() as i8);
        if instruction.has_dummy_port_read() {
            self.read(VALUE, instruction, operand);
        }
        operand
    }

    /// The places that an address leads to for reading and for writing. If the first is left out, it is still to be
    /// looked up, from the address in `ebx`.
    fn guard(&mut self, instruction: Instruction, address: Cell) -> (Option<Cell>, Cell) {
        match instruction.reach {
            Reach::Fixed(offset) => {
                let place = Cell { offset: address.offset + offset, ..address };
                if instruction.writes() && instruction.span().1 >= UNWATCHED {
                    self.guard_write(place, 0xFF);
                }
                (Some(place), place)
            }
            Reach::Direct if instruction.writes() => {
                self.guard_write(address, 0xFF);
                (Some(address), address)
            }
            Reach::Direct => {
                self.interpret_from(address, self.layout.direct_limit);
                (Some(Cell::in_register(RBX)), address)
            }
            _ => {
                // One test covers I/O, dummy reads that fall in it, and wrapping round.
                self.interpret_from(address, self.layout.io.start);
                let floating = self.layout.floating.clone();
                if instruction.may_float() && !floating.is_empty() {
                    self.look_up(instruction, layout::READ_MAP, R11);
                    let interpret = self.interpret();
                    x64!(self.code; lea eax, [r11 - floating.start as i32]; cmp eax, floating.len() as i32; jb =>interpret);
                    if !instruction.writes() {
                        return (Some(Cell::in_register(R11)), address);
                    }
                }
                if !instruction.writes() {
                    return (None, address);
                }
                let place = self.look_up(instruction, layout::WRITE_MAP, RBP);
                self.guard_write(place, layout::WATCHED_PLACE);
                ((instruction.opcode.access() == Access::Write).then_some(place), place)
            }
        }
    }

    /// Leaves the address in `ebx`, if it is below a limit.
    fn interpret_from(&mut self, address: Cell, limit: u32) {
        let interpret = self.interpret();
        self.total(RBX, address);
        x64!(self.code; cmp ebx, limit as i32; jae =>interpret);
    }

    /// Puts the place of the address in `ebx`, which is not I/O, into a register.
    fn look_up(&mut self, instruction: Instruction, map: usize, register: u8) -> Cell {
        x64!(self.code; mov eax, ebx; shr eax, 8; mov Rd(register), [core + rax * 4 + field(map)]);
        if instruction.reach == Reach::Driven {
            let window = self.layout.driver_window.clone();
            x64!(self.code
                ; lea eax, [rbx - window.start as i32]
                ; cmp eax, window.len() as i32
                ; cmovb Rd(register), [core + field(layout::DRIVER_OFFSET)]
            );
        }
        x64!(self.code; add Rd(register), ebx);
        Cell::in_register(register)
    }

    fn guard_write(&mut self, cell: Cell, mask: u8) {
        let interpret = self.interpret();
        if !self.item.announces {
            return self.jump_if_marked(layout::WATCH, cell, mask, interpret);
        }
        let back = self.code.new_dynamic_label();
        let announce = self.defer(Cold::Announce { item: self.item, cell, mask, interpret, back });
        self.jump_if_marked(layout::WATCH, cell, mask, announce);
        x64!(self.code; =>back);
    }

    /// Tells the devices of each write that an instruction is about to make, at its time, unless it is watched for
    /// another reason too.
    pub(super) fn announce(&mut self, item: Item, cell: Cell, mask: u8, interpret: DynamicLabel, back: DynamicLabel) {
        let Some(Instruction { opcode, .. }) = item.instruction else { return };
        self.jump_if_marked(layout::WATCH, cell, mask & !layout::ANNOUNCED, interpret);
        let writes = if opcode.access() == Access::Modify && !opcode.is_cmos() { 2 } else { 1 };
        x64!(self.code; sub count, BYTE (opcode.cycles() - writes) as i8);
        for _ in 0..writes {
            self.total(RAX, cell);
            self.call(Helper::Announce.offset());
            x64!(self.code; dec count);
        }
        x64!(self.code; add count, BYTE opcode.cycles() as i8; jmp =>back);
    }

    pub(super) fn read(&mut self, register: u8, instruction: Instruction, operand: Operand) {
        match operand {
            Operand::Immediate => return self.operand_byte(register, instruction, 0),
            Operand::Memory { read, .. } => return self.load(register, read),
            Operand::Port(port, address) => {
                x64!(self.code; mov eax, i32::from(address) << 8);
                self.call(port_handler(port, false));
            }
            Operand::AnyPort => {
                x64!(self.code; mov eax, ebx; shl eax, 8);
                self.call(Helper::ReadAnyPort.offset());
            }
        }
        if register != VALUE {
            x64!(self.code; mov Rd(register), r10d);
        }
    }

    /// The register keeps its value.
    pub(super) fn write(&mut self, register: u8, operand: Operand) {
        let handler = match operand {
            Operand::Immediate => return,
            Operand::Memory { write, .. } => return self.store(register, write),
            Operand::Port(port, address) => {
                x64!(self.code; lea eax, [Rq(register) + (i32::from(address) << 8)]);
                port_handler(port, true)
            }
            Operand::AnyPort => {
                x64!(self.code; mov eax, ebx; shl eax, 8; add eax, Rd(register));
                Helper::WriteAnyPort.offset()
            }
        };
        x64!(self.code; mov r12d, Rd(register));
        self.call(handler);
        x64!(self.code; mov r10d, r12d);
    }

    /// After a write to a device: returns to Rust if it paged out the block.
    pub(super) fn check_bank(&mut self) {
        if let Some(bank) = self.decoder.bank {
            let paged_out = self.defer(Cold::Exit(Exit::Resume, self.item.next_pc()));
            let entry = field(layout::READ_MAP + 4 * usize::from(bank.page));
            x64!(self.code; cmp DWORD [core + entry], bank.offset as i32; jne =>paged_out);
        }
    }
}
