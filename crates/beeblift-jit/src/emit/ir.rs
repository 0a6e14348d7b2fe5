//! A thin layer over Cranelift's builder that folds constants. Every value is 64 bits wide.
//!
//! Cranelift's optimiser is off, as it costs more than it gains here, so what is written is what runs.

use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I16, I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;

/// A number that is known now or at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Val {
    Known(i64),
    Run(Value),
}

use Val::{Known, Run};

impl From<i64> for Val {
    fn from(number: i64) -> Self {
        Known(number)
    }
}

/// A comparison that has not been emitted yet, so that it can become a branch or a value.
#[derive(Clone, Copy, Debug)]
pub enum Test {
    Compare(IntCC, Val, Val),
    /// Whether any of these bits being set is as given.
    Bits(Val, i64, bool),
}

impl Test {
    pub fn is(self, wanted: bool) -> Self {
        use cranelift_codegen::ir::condcodes::CondCode;
        match self {
            _ if wanted => self,
            Self::Compare(code, left, right) => Self::Compare(code.complement(), left, right),
            Self::Bits(value, mask, set) => Self::Bits(value, mask, !set),
        }
    }

    pub fn known(self) -> Option<bool> {
        match self {
            Self::Compare(code, Known(left), Known(right)) => Some(match code {
                IntCC::Equal => left == right,
                IntCC::NotEqual => left != right,
                IntCC::UnsignedLessThan => (left as u64) < right as u64,
                IntCC::UnsignedGreaterThanOrEqual => left as u64 >= right as u64,
                IntCC::SignedLessThan => left < right,
                IntCC::SignedLessThanOrEqual | IntCC::UnsignedLessThanOrEqual => left <= right,
                IntCC::SignedGreaterThan | IntCC::UnsignedGreaterThan => left > right,
                IntCC::SignedGreaterThanOrEqual => left >= right,
            }),
            Self::Bits(Known(value), mask, set) => Some((value & mask != 0) == set),
            _ => None,
        }
    }
}

/// How many bytes a load or store moves. Loads extend with zeros, except `Signed32`.
#[derive(Clone, Copy, Debug)]
pub enum Width {
    Byte,
    /// A 6502 word, which is little-endian on any host.
    Word,
    Native16,
    Signed32,
    Native64,
}

/// A host address: `base + index + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Pointer {
    pub base: Val,
    pub index: Val,
    pub offset: i64,
}

/// Compiled code holds an address this far into the `Core`, since displacements are shortest from -128 to 127.
pub const CORE_BIAS: i64 = 128;

impl Pointer {
    /// A field of the `Core`, or an element of one of its arrays.
    pub fn in_core(core: Val, offset: usize, index: impl Into<Val>) -> Self {
        Self { base: core, index: index.into(), offset: offset as i64 - CORE_BIAS }
    }
}

/// How a value was made, where the next operation may be able to start from there instead.
#[derive(Clone, Copy, Default)]
enum Origin {
    #[default]
    Other,
    Plus(Value, i64),
    Left(Value, i64),
    Right(Value, i64),
    LowByte(Value),
}

#[derive(Clone, Copy, Default)]
struct Knowledge {
    origin: Origin,
    /// It lies between 0 and this.
    limit: Option<i64>,
}

pub struct Ir<'a> {
    pub builder: FunctionBuilder<'a>,
    knowledge: SecondaryMap<Value, Knowledge>,
}

impl<'a> Ir<'a> {
    pub fn new(builder: FunctionBuilder<'a>) -> Self {
        Self { builder, knowledge: SecondaryMap::new() }
    }

    /// Declares that a value lies between 0 and `limit`.
    pub fn limit(&mut self, value: Val, limit: i64) {
        if let Run(value) = value {
            self.knowledge[value].limit = Some(limit);
        }
    }

    fn limit_of(&self, value: Val) -> Option<i64> {
        match value {
            Known(number) => (number >= 0).then_some(number),
            Run(value) => self.knowledge[value].limit,
        }
    }

    pub fn is_byte(&self, value: Val) -> bool {
        self.limit_of(value).is_some_and(|limit| limit <= 0xFF)
    }

    fn origin(&self, value: Val) -> Origin {
        if let Run(value) = value { self.knowledge[value].origin } else { Origin::Other }
    }

    fn made(&mut self, value: Value, origin: Origin, limit: Option<i64>) -> Val {
        self.knowledge[value] = Knowledge { origin, limit };
        Run(value)
    }

    /// The limit of a result that has no higher bit than its operands have.
    fn widest(&self, left: Val, right: Val) -> Option<i64> {
        Some(((self.limit_of(left)? | self.limit_of(right)?) as u64 + 1).next_power_of_two() as i64 - 1)
    }

    pub fn value(&mut self, value: Val) -> Value {
        match value {
            Known(number) => self.builder.ins().iconst(I64, number),
            Run(value) => value,
        }
    }

    fn values(&mut self, left: Val, right: Val) -> (Value, Value) {
        (self.value(left), self.value(right))
    }

    pub fn add(&mut self, left: Val, right: impl Into<Val>) -> Val {
        let right: Val = right.into();
        let limit = self.limit_of(left).zip(self.limit_of(right)).map(|(left, right)| left + right);
        match (left, right) {
            (Known(left), Known(right)) => Known(left + right),
            (Known(0), other) | (other, Known(0)) => other,
            (Known(step), Run(value)) | (Run(value), Known(step)) => {
                let (base, step) = match self.origin(Run(value)) {
                    Origin::Plus(base, earlier) => (base, earlier + step),
                    _ => (value, step),
                };
                let sum = self.builder.ins().iadd_imm_s(base, step);
                self.made(sum, Origin::Plus(base, step), limit)
            }
            (Run(left), Run(right)) => {
                let sum = self.builder.ins().iadd(left, right);
                self.made(sum, Origin::Other, limit)
            }
        }
    }

    pub fn sub(&mut self, left: Val, right: impl Into<Val>) -> Val {
        match right.into() {
            Known(right) => self.add(left, -right),
            right => {
                let (left, right) = self.values(left, right);
                Run(self.builder.ins().isub(left, right))
            }
        }
    }

    pub fn mul(&mut self, left: Val, right: i64) -> Val {
        match left {
            Known(left) => Known(left * right),
            _ if right == 0 => Known(0),
            _ if right == 1 => left,
            Run(left) => Run(self.builder.ins().imul_imm_s(left, right)),
        }
    }

    /// For numbers that fit in 32 bits, which divide faster. `divisor` is not zero.
    pub fn remainder(&mut self, value: Val, divisor: Val) -> Val {
        let [value, divisor] = [value, divisor].map(|wide| {
            let wide = self.value(wide);
            self.builder.ins().ireduce(I32, wide)
        });
        let remainder = self.builder.ins().urem(value, divisor);
        Run(self.builder.ins().uextend(I64, remainder))
    }

    pub fn and(&mut self, left: Val, right: impl Into<Val>) -> Val {
        let right: Val = right.into();
        let limit = self.limit_of(left).into_iter().chain(self.limit_of(right)).min();
        match (left, right) {
            (Known(left), Known(right)) => Known(left & right),
            (Known(0), _) | (_, Known(0)) => Known(0),
            (_, Known(mask)) if self.widest(left, left).is_some_and(|bits| bits & !mask == 0) => left,
            // A move that extends leaves its source alone, which AND does not on two-operand hosts.
            (Run(value), Known(0xFF)) => {
                let narrow = self.builder.ins().ireduce(I8, value);
                let wide = self.builder.ins().uextend(I64, narrow);
                self.made(wide, Origin::LowByte(value), limit)
            }
            _ => {
                let (left, right) = self.values(left, right);
                let bits = self.builder.ins().band(left, right);
                self.made(bits, Origin::Other, limit)
            }
        }
    }

    pub fn or(&mut self, left: Val, right: impl Into<Val>) -> Val {
        self.combine(left, right.into(), false)
    }

    pub fn xor(&mut self, left: Val, right: impl Into<Val>) -> Val {
        self.combine(left, right.into(), true)
    }

    fn combine(&mut self, left: Val, right: Val, exclusive: bool) -> Val {
        match (left, right) {
            (Known(left), Known(right)) => Known(if exclusive { left ^ right } else { left | right }),
            (Known(0), other) | (other, Known(0)) => other,
            _ => {
                let (first, second) = self.values(left, right);
                let ins = self.builder.ins();
                let bits = if exclusive { ins.bxor(first, second) } else { ins.bor(first, second) };
                self.made(bits, Origin::Other, self.widest(left, right))
            }
        }
    }

    pub fn shift_left(&mut self, value: Val, bits: i64) -> Val {
        let limit = self.limit_of(value).map(|limit| limit << bits);
        let (base, bits) = match (value, self.origin(value)) {
            (Known(value), _) => return Known(value << bits),
            (_, Origin::Left(base, earlier)) if earlier < 16 => (base, earlier + bits),
            (Run(value), _) => (value, bits),
        };
        let ins = self.builder.ins();
        let shifted = if bits == 1 { ins.iadd(base, base) } else { ins.ishl_imm_u(base, bits) };
        self.made(shifted, Origin::Left(base, bits), limit)
    }

    pub fn shift_right(&mut self, value: Val, bits: i64) -> Val {
        let limit = self.limit_of(value).map(|limit| limit >> bits);
        let (base, bits) = match (value, self.origin(value)) {
            (Known(value), _) => return Known(value >> bits),
            _ if limit == Some(0) => return Known(0),
            _ if bits == 0 => return value,
            (_, Origin::Right(base, earlier)) if earlier < 16 => (base, earlier + bits),
            (Run(value), _) => (value, bits),
        };
        let shifted = self.builder.ins().sshr_imm_u(base, bits);
        self.made(shifted, Origin::Right(base, bits), limit)
    }

    /// A byte shifted left by one, in its low eight bits. A run of these becomes one shift.
    pub fn double_byte(&mut self, byte: Val) -> Val {
        match self.origin(byte) {
            Origin::LowByte(wide) if matches!(self.origin(Run(wide)), Origin::Left(_, ..8)) => {
                self.shift_left(Run(wide), 1)
            }
            _ => self.shift_left(byte, 1),
        }
    }

    /// `(value + step) & 0xFF`, for a value that is a byte already.
    pub fn add_bytes(&mut self, value: Val, step: impl Into<Val>) -> Val {
        let step: Val = step.into();
        let sum = self.add(value, step);
        if step == Known(0) || value == Known(0) { sum } else { self.and(sum, 0xFF) }
    }

    pub fn word(&mut self, low: Val, high: Val) -> Val {
        let high = self.shift_left(high, 8);
        self.or(high, low)
    }

    /// 1 in a byte if the test passes, otherwise 0.
    fn condition(&mut self, test: Test) -> Value {
        match test {
            Test::Compare(code, left, right) => {
                let (left, right) = self.values(left, right);
                self.builder.ins().icmp(code, left, right)
            }
            Test::Bits(value, mask @ ..=0xFF, set) => {
                // Tests of a byte have shorter encodings.
                let wide = self.value(value);
                let byte = self.builder.ins().ireduce(I8, wide);
                let bits = if mask == 0xFF { byte } else { self.builder.ins().band_imm_u(byte, mask) };
                self.builder.ins().icmp_imm_u(if set { IntCC::NotEqual } else { IntCC::Equal }, bits, 0)
            }
            Test::Bits(value, mask, set) => {
                let (value, mask) = self.values(value, Known(mask));
                let bits = self.builder.ins().band(value, mask);
                self.builder.ins().icmp_imm_u(if set { IntCC::NotEqual } else { IntCC::Equal }, bits, 0)
            }
        }
    }

    /// 1 if the test passes, otherwise 0.
    pub fn truth(&mut self, test: Test) -> Val {
        match (test.known(), test) {
            (Some(passed), _) => Known(i64::from(passed)),
            (_, Test::Bits(value, mask, set)) if mask.count_ones() == 1 => {
                let shifted = self.shift_right(value, i64::from(mask.trailing_zeros()));
                let bit = self.and(shifted, 1);
                self.xor(bit, i64::from(!set))
            }
            _ => {
                let value = self.condition(test);
                let value = self.builder.ins().uextend(I64, value);
                self.made(value, Origin::Other, Some(1))
            }
        }
    }

    pub fn select(&mut self, test: Test, passed: Val, failed: Val) -> Val {
        if let Some(known) = test.known().or((passed == failed).then_some(true)) {
            return if known { passed } else { failed };
        }
        if let (Known(1), Known(0)) | (Known(0), Known(1)) = (passed, failed) {
            return self.truth(test.is(passed == Known(1)));
        }
        let limit = self.widest(passed, failed);
        let (passed, failed) = self.values(passed, failed);
        let condition = self.condition(test);
        let chosen = self.builder.ins().select(condition, passed, failed);
        self.made(chosen, Origin::Other, limit)
    }

    /// Cranelift lays out the second block of a branch straight after it, so that is the one to be `passed`.
    pub fn branch(&mut self, test: Test, passed: Block, failed: Block) {
        let condition = self.condition(test.is(false));
        self.builder.ins().brif(condition, failed, &[], passed, &[]);
    }

    pub fn jump(&mut self, to: Block, arguments: &[Val]) {
        let arguments: Vec<BlockArg> = arguments.iter().map(|&value| self.value(value).into()).collect();
        self.builder.ins().jump(to, &arguments);
    }

    /// The address of code memory, from which the context is reached.
    pub fn code_memory(&mut self) -> Val {
        Run(self.builder.ins().get_pinned_reg(I64))
    }

    pub fn block(&mut self, rare: bool) -> Block {
        let block = self.builder.create_block();
        if rare {
            self.builder.set_cold_block(block);
        }
        block
    }

    pub fn parameter(&mut self, block: Block) -> Val {
        Run(self.builder.append_block_param(block, I64))
    }

    fn resolve(&mut self, Pointer { base, index, offset }: Pointer) -> (Value, i32) {
        let (base, offset) = match index {
            Known(index) => (base, offset + index),
            Run(_) => (self.add(base, index), offset),
        };
        (self.value(base), offset as i32)
    }

    pub fn load(&mut self, width: Width, pointer: Pointer) -> Val {
        let (base, offset) = self.resolve(pointer);
        let flags = flags(width);
        let ins = self.builder.ins();
        let (value, limit) = match width {
            Width::Byte => (ins.uload8(I64, flags, base, offset), Some(0xFF)),
            Width::Word | Width::Native16 => (ins.uload16(I64, flags, base, offset), Some(0xFFFF)),
            Width::Signed32 => (ins.sload32(flags, base, offset), None),
            Width::Native64 => (ins.load(I64, flags, base, offset), None),
        };
        self.made(value, Origin::Other, limit)
    }

    pub fn store(&mut self, width: Width, pointer: Pointer, value: Val) {
        let (base, offset) = self.resolve(pointer);
        let flags = flags(width);
        // A constant of the right width goes straight to memory.
        if let (Known(number), Width::Byte | Width::Word | Width::Native16) = (value, width) {
            let (kind, mask) = if let Width::Byte = width { (I8, 0xFF) } else { (I16, 0xFFFF) };
            let value = self.builder.ins().iconst(kind, number & mask);
            self.builder.ins().store(flags, value, base, offset);
            return;
        }
        let value = self.value(value);
        match width {
            Width::Byte => self.builder.ins().istore8(flags, value, base, offset),
            Width::Word | Width::Native16 => self.builder.ins().istore16(flags, value, base, offset),
            Width::Signed32 => self.builder.ins().istore32(flags, value, base, offset),
            Width::Native64 => self.builder.ins().store(flags, value, base, offset),
        };
    }
}

fn flags(width: Width) -> MemFlagsData {
    let flags = MemFlagsData::new().with_notrap();
    if let Width::Word = width { flags.with_endianness(cranelift_codegen::ir::Endianness::Little) } else { flags }
}
