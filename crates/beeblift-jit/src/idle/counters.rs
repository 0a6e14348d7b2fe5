//! Registers and bytes that a waiting loop steps once in each pass, and otherwise leaves alone.
//!
//! Such a counter reaches the rest of the pass only through N and Z. So passes are alike for as long as the flags that
//! are looked at stay the same, and the counter can be advanced by arithmetic.

use beeblift_6502::{Access, Condition, Core, Mode, Opcode, Operation, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    X,
    Y,
    /// In direct memory, where the place is the address.
    Byte(Place),
}

/// The flags of a step's result that the pass depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seen {
    pub zero: bool,
    pub negative: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Counter {
    pub holder: Holder,
    /// 1, -1, or 0 for a register that the pass does not touch.
    pub step: i8,
    pub seen: Seen,
    /// What the step gave in the pass that was watched.
    pub result: u8,
}

impl Counter {
    pub fn value(&self, core: &Core) -> u8 {
        match self.holder {
            Holder::X => core.cpu.x,
            Holder::Y => core.cpu.y,
            Holder::Byte(place) => core.memory.bytes()[place],
        }
    }

    /// How many passes from now on would see the flags that the watched one saw.
    #[inline]
    pub fn passes(&self, core: &Core) -> u64 {
        let next = self.value(core).wrapping_add_signed(self.step);
        // Counting down is counting up in the complement.
        let up = |value: u8| u64::from(if self.step > 0 { value } else { !value });
        let by_sign = match self.seen.negative {
            true if (next ^ self.result) >= 0x80 => 0,
            true => 0x80 - (up(next) & 0x7F),
            false => u64::MAX,
        };
        let by_zero = match self.seen.zero {
            true if self.result == 0 => u64::from(next == 0),
            true => u64::from(if self.step > 0 { next.wrapping_neg() } else { next }),
            false => u64::MAX,
        };
        by_sign.min(by_zero)
    }

    #[inline]
    pub fn advance(&self, core: &mut Core, passes: u64) {
        let value = self.value(core).wrapping_add((passes as u8).wrapping_mul(self.step as u8));
        match self.holder {
            Holder::X => core.cpu.x = value,
            Holder::Y => core.cpu.y = value,
            Holder::Byte(place) => core.memory.poke(place as u16, value),
        }
    }
}

/// Watches a pass for counters.
#[derive(Default)]
pub struct Steps {
    /// Each step that has run. Until an instruction replaces its flags, all of them count as seen.
    pub counters: Vec<Counter>,
    /// What has been seen of the last step's flags, while they last.
    live: Option<Seen>,
    /// The step of the current instruction, if its place in memory is not known yet.
    step_in_memory: i8,
    /// Whether X and Y have had any use but being stepped.
    pub is_used: [bool; 2],
}

/// Beyond this a pass is not looked at for counters.
pub const MAX_STEPS: usize = 8;
const ALL_SEEN: Seen = Seen { zero: true, negative: true };

impl Steps {
    pub fn clear(&mut self) {
        self.counters.clear();
        (self.live, self.step_in_memory, self.is_used) = (None, 0, [false; 2]);
    }

    #[inline(always)]
    pub fn begin(&mut self, opcode: Opcode) {
        use Operation::*;
        if self.live.is_some() {
            self.follow_flags(opcode);
        }
        self.step_in_memory = 0;
        match (opcode.operation, opcode.access()) {
            (Inx, _) => self.add(Holder::X, 1),
            (Dex, _) => self.add(Holder::X, -1),
            (Iny, _) => self.add(Holder::Y, 1),
            (Dey, _) => self.add(Holder::Y, -1),
            (Inc, Access::Modify) => self.step_in_memory = 1,
            (Dec, Access::Modify) => self.step_in_memory = -1,
            _ => {}
        }
        let by_mode = match opcode.mode {
            Mode::ZeroPageX | Mode::AbsoluteX | Mode::IndirectX | Mode::AbsoluteXIndirect => [true, false],
            Mode::ZeroPageY | Mode::AbsoluteY | Mode::IndirectY => [false, true],
            _ => [false; 2],
        };
        let uses_x = matches!(
            opcode.operation,
            Ldx | Stx | Cpx | Tax | Txa | Tsx | Txs | Phx | Plx | Lax | Sax | Sbx | Ane | Lxa | Las | Sha | Shx | Tas
        );
        self.is_used[0] |= by_mode[0] || uses_x;
        self.is_used[1] |= by_mode[1] || matches!(opcode.operation, Ldy | Sty | Cpy | Tay | Tya | Phy | Ply | Shy);
    }

    #[inline(always)]
    pub fn write(&mut self, place: Place) {
        if self.step_in_memory != 0 {
            let step = std::mem::take(&mut self.step_in_memory);
            self.add(Holder::Byte(place), step);
        }
    }

    #[inline(never)]
    fn add(&mut self, holder: Holder, step: i8) {
        if self.counters.len() <= MAX_STEPS {
            self.counters.push(Counter { holder, step, seen: ALL_SEEN, result: 0 });
            self.live = Some(Seen { zero: false, negative: false });
        }
    }

    #[inline(never)]
    fn follow_flags(&mut self, Opcode { operation, mode, .. }: Opcode) {
        use Operation::*;
        let (Some(seen), Some(counter)) = (&mut self.live, self.counters.last_mut()) else { return };
        match (operation.branch(), operation) {
            (Some((Condition::Zero, _)), _) => seen.zero = true,
            (Some((Condition::Negative, _)), _) => seen.negative = true,
            (Some(_), _) | (_, Sta | Stx | Sty | Stz | Jmp | Jsr | Rts | Bra | Nop | Pha | Clc | Sec | Cli | Sei) => {}
            (_, Bit) if mode == Mode::Immediate => self.live = None,
            (_, Lda | Ldx | Ldy | And | Ora | Eor | Bit | Cmp | Cpx | Cpy | Adc | Sbc | Asl | Lsr | Rol | Ror)
            | (_, Inc | Dec | Inx | Iny | Dex | Dey | Tax | Tay | Txa | Tya | Pla) => {
                counter.seen = *seen;
                self.live = None;
            }
            _ => self.live = None,
        }
    }
}
