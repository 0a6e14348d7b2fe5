//! Addressing modes, and loads and stores with the guards that each reach needs.

use std::ops::Range;

use beeblift_6502::{Access, Mode, PLACES, Place, Port, layout};
use cranelift_codegen::ir::condcodes::IntCC;

use super::Emitter;
use super::ir::Val::{Known, Run};
use super::ir::{Test, Val, Width};
use crate::region::{Instruction, Reach, UNWATCHED};

/// `index + offset`, kept apart so that the constant goes into the host's addressing mode.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    pub index: Val,
    pub offset: usize,
}

/// An operand that has passed its guards.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Immediate(Val),
    Memory {
        read: Sum,
        write: Sum,
    },
    /// With its address. The port is `None` if that decides it.
    Port(Option<Port>, Val),
}

impl Emitter<'_> {
    pub(super) fn load_byte(&mut self, place: Place) -> Val {
        let value = self.state.recall(place).unwrap_or_else(|| self.load_field(Width::Byte, layout::BYTES + place));
        self.state.remember(place, value);
        value
    }

    pub(super) fn load_at(&mut self, Sum { index, offset }: Sum) -> Val {
        match index {
            Known(index) => self.load_byte(offset + index as usize),
            Run(_) => self.ir.load(Width::Byte, self.field(layout::BYTES + offset, index)),
        }
    }

    /// One byte of the instruction's operand.
    pub(super) fn operand_byte(&mut self, instruction: Instruction, index: usize) -> Val {
        let place = self.region.nodes[self.id].place + 1 + index;
        instruction.operand[index].map_or_else(|| self.load_byte(place), |byte| Known(i64::from(byte)))
    }

    /// Pointers are read a byte at a time, as they are written: a wider load would wait for both stores to finish.
    fn pointer(&mut self, at: Val) -> (Val, Val) {
        let second = self.ir.add_bytes(at, 1);
        (self.load_at(Sum { index: at, offset: 0 }), self.load_at(Sum { index: second, offset: 0 }))
    }

    /// The low byte, high byte and index of an address.
    fn address(&mut self, instruction: Instruction) -> [Val; 3] {
        let first = self.operand_byte(instruction, 0);
        let x = self.state.x;
        let y = self.state.y;
        let ((low, high), index) = match instruction.opcode.mode {
            Mode::ZeroPageX => ((self.ir.add_bytes(first, x), Known(0)), Known(0)),
            Mode::ZeroPageY => ((self.ir.add_bytes(first, y), Known(0)), Known(0)),
            Mode::AbsoluteX => ((first, self.operand_byte(instruction, 1)), x),
            Mode::AbsoluteY => ((first, self.operand_byte(instruction, 1)), y),
            Mode::IndirectX => {
                let at = self.ir.add_bytes(first, x);
                (self.pointer(at), Known(0))
            }
            Mode::IndirectY => (self.pointer(first), y),
            Mode::ZeroPageIndirect => (self.pointer(first), Known(0)),
            _ => ((first, self.operand_byte(instruction, 1)), Known(0)),
        };
        [low, high, index]
    }

    fn total(&mut self, sum: Sum) -> Val {
        self.ir.add(sum.index, sum.offset as i64)
    }

    /// Finds the operand and spends the instruction's cycles, after every guard that could leave it to the interpreter.
    pub(super) fn locate(&mut self, instruction: Instruction) -> Operand {
        let cycles = i64::from(instruction.opcode.cycles());
        if instruction.opcode.mode == Mode::Immediate {
            self.state.spent += cycles;
            return Operand::Immediate(self.operand_byte(instruction, 0));
        }
        let parts @ [low, high, index] = self.address(instruction);
        let low = match low {
            Known(low) => Sum { index, offset: low as usize },
            Run(_) => Sum { index: self.ir.add(low, index), offset: 0 },
        };
        let address = match (self.ir.shift_left(high, 8), self.state.indirect) {
            (Known(page), _) => Sum { offset: low.offset + page as usize, ..low },
            (_, Some((known, index))) if known == parts => Sum { index, ..low },
            (page, _) => {
                let index = self.ir.add(page, low.index);
                self.state.indirect = Some((parts, index));
                Sum { index, ..low }
            }
        };
        if instruction.trapped_uses != 0 {
            let traps = self.ir.load(Width::Byte, self.field(layout::DATA_TRAPS + address.offset, address.index));
            self.interpret_if(Test::Bits(traps, instruction.trapped_uses.into(), true));
        }
        if instruction.is_io() {
            return self.locate_port(instruction, address, low);
        }
        let (read, write) = self.guard(instruction, address);
        self.state.spent += cycles;
        if instruction.opcode.pays_for_crossing() {
            let low = self.total(low);
            match self.ir.shift_right(low, 8) {
                Known(crossed) => self.state.spent += crossed,
                crossed => self.state.count = self.ir.sub(self.state.count, crossed),
            }
        }
        Operand::Memory { read, write }
    }

    /// The place of a jump's pointer that is not fixed. One that straddles two pages is left to the interpreter.
    pub(super) fn locate_pointer(&mut self, instruction: Instruction) -> Sum {
        let [low, high, _] = self.address(instruction);
        self.interpret_if(Test::Compare(IntCC::Equal, low, Known(0xFF)));
        let address = Sum { index: self.ir.word(low, high), offset: 0 };
        self.guard(instruction, address).0
    }

    /// The handlers spend the cycles of the accesses themselves. `low` is the low byte plus the index.
    fn locate_port(&mut self, instruction: Instruction, address: Sum, low: Sum) -> Operand {
        let address = self.total(address);
        let port = if let Reach::Port(port) = instruction.reach { Some(port) } else { None };
        if port.is_none() {
            let low = self.total(low);
            self.interpret_if(Test::Compare(IntCC::SignedGreaterThan, low, Known(0xFF)));
            let page = self.ir.shift_right(address, 8);
            let offset = self.map_offset(layout::READ_MAP, page);
            self.interpret_if(Test::Compare(IntCC::NotEqual, offset, Known(-1)));
        }
        self.state.spent += i64::from(instruction.cycles_before_ports());
        if instruction.has_dummy_port_read() {
            self.access_port(port, address, None);
        }
        Operand::Port(port, address)
    }

    /// The places that an address leads to for reading and for writing.
    fn guard(&mut self, instruction: Instruction, address: Sum) -> (Sum, Sum) {
        let writes = instruction.writes();
        match instruction.reach {
            Reach::Fixed(offset) => {
                let place = Sum { offset: address.offset + offset, ..address };
                if writes && instruction.span().1 >= UNWATCHED {
                    self.guard_write(place, 0xFF);
                }
                (place, place)
            }
            Reach::Direct if writes => {
                self.guard_write(address, 0xFF);
                (address, address)
            }
            Reach::Direct => {
                let limit = Known(i64::from(self.region.layout.direct_limit) - address.offset as i64);
                self.interpret_if(Test::Compare(IntCC::SignedGreaterThanOrEqual, address.index, limit));
                (address, address)
            }
            Reach::Paged | Reach::Driven | Reach::Port(_) | Reach::AnyPort => {
                let total = self.total(address);
                // One test covers I/O, dummy reads that fall in it, and wrapping round.
                self.interpret_if(Test::Compare(
                    IntCC::SignedGreaterThanOrEqual,
                    total,
                    Known(self.region.layout.io.start.into()),
                ));
                let place = self.look_up(instruction, total, if writes { layout::WRITE_MAP } else { layout::READ_MAP });
                if writes {
                    self.guard_write(place, layout::WATCHED_PLACE);
                }
                let is_modify = instruction.opcode.access() == Access::Modify;
                let read = if is_modify { self.look_up(instruction, total, layout::READ_MAP) } else { place };
                let floating = self.region.layout.floating.clone();
                if instruction.may_float() && !floating.is_empty() {
                    let within = self.ir.add(read.index, read.offset as i64 - floating.start as i64);
                    self.interpret_if(Test::Compare(IntCC::UnsignedLessThan, within, Known(floating.len() as i64)));
                }
                (read, place)
            }
        }
    }

    /// The place of an address that is not I/O.
    fn look_up(&mut self, instruction: Instruction, address: Val, map: usize) -> Sum {
        let page = self.ir.shift_right(address, 8);
        let mut offset = self.map_offset(map, page);
        if instruction.reach == Reach::Driven {
            let Range { start, end } = self.region.layout.driver_window;
            let within = self.ir.sub(address, i64::from(start));
            let own = self.load_field(Width::Signed32, layout::DRIVER_OFFSET);
            let is_within = Test::Compare(IntCC::UnsignedLessThan, within, Known(i64::from(end - start)));
            offset = self.ir.select(is_within, own, offset);
        }
        match address {
            Known(address) => Sum { index: offset, offset: address as usize },
            Run(_) => Sum { index: self.ir.add(address, offset), offset: 0 },
        }
    }

    fn guard_write(&mut self, place: Sum, watches: u8) {
        let watch = self.ir.load(Width::Byte, self.field(layout::WATCH + place.offset, place.index));
        self.interpret_if(Test::Bits(watch, i64::from(watches), true));
    }

    pub(super) fn read(&mut self, operand: Operand) -> Val {
        match operand {
            Operand::Immediate(value) => value,
            Operand::Memory { read, .. } => self.load_at(read),
            Operand::Port(port, address) => self.access_port(port, address, None),
        }
    }

    pub(super) fn write(&mut self, instruction: Instruction, operand: Operand, value: Val) {
        match operand {
            Operand::Immediate(_) => {}
            Operand::Memory { write: Sum { index, offset }, .. } => {
                self.store_if_followed(Width::Byte, self.field(layout::BYTES + offset, index), value);
                match (index, instruction.reach) {
                    (Known(index), _) => self.state.remember(offset + index as usize, value),
                    (_, Reach::Fixed(_)) => self.state.forget(instruction.span().0, instruction.span().1),
                    _ => self.state.forget(0, PLACES),
                }
            }
            Operand::Port(port, address) => _ = self.access_port(port, address, Some(value)),
        }
    }
}
