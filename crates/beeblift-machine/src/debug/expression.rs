//! The expressions in commands and conditions.

use beeblift_6502::flag;

use super::{CommandError, Symbols};
use crate::Machine;

/// Bounds the recursion of parsing and evaluating.
const MOST_TERMS: usize = 100;

/// The flags of the status register, by name.
pub(super) const FLAGS: [(&str, u8); 6] = [
    ("carry", flag::C),
    ("zero", flag::Z),
    ("interrupt", flag::I),
    ("decimal", flag::D),
    ("overflow", flag::V),
    ("negative", flag::N),
];

type Operator = fn(i64, i64) -> i64;
type Variable = fn(&Machine) -> i64;

/// With the precedence of each, as in Rust. One that begins another comes after it.
const OPERATORS: [(&str, u8, Operator); 18] = [
    ("||", 1, |a, b| (a != 0 || b != 0).into()),
    ("&&", 2, |a, b| (a != 0 && b != 0).into()),
    ("<<", 7, |a, b| a.wrapping_shl(b as u32)),
    (">>", 7, |a, b| a.wrapping_shr(b as u32)),
    ("==", 3, |a, b| (a == b).into()),
    ("!=", 3, |a, b| (a != b).into()),
    ("<>", 3, |a, b| (a != b).into()),
    ("<=", 3, |a, b| (a <= b).into()),
    (">=", 3, |a, b| (a >= b).into()),
    ("=", 3, |a, b| (a == b).into()),
    ("<", 3, |a, b| (a < b).into()),
    (">", 3, |a, b| (a > b).into()),
    ("|", 4, |a, b| a | b),
    ("^", 5, |a, b| a ^ b),
    ("&", 6, |a, b| a & b),
    ("+", 8, i64::wrapping_add),
    ("-", 8, i64::wrapping_sub),
    ("*", 9, i64::wrapping_mul),
];
const TIGHTEST: u8 = 10;

const VARIABLES: [(&str, Variable); 11] = [
    ("a", |machine| machine.registers().a.into()),
    ("x", |machine| machine.registers().x.into()),
    ("y", |machine| machine.registers().y.into()),
    ("s", |machine| machine.registers().s.into()),
    ("p", |machine| machine.registers().p.into()),
    ("pc", |machine| machine.registers().pc.into()),
    ("bank", |machine| machine.bank().into()),
    ("cycles", |machine| machine.cycles() as i64),
    ("row", |machine| machine.chips().video.crtc().position().row.into()),
    ("raster", |machine| machine.chips().video.crtc().position().raster.into()),
    ("column", |machine| machine.chips().video.crtc().position().column.into()),
];

/// A parsed expression. Evaluating it has no effect on the machine.
#[derive(Clone, Debug)]
pub(crate) enum Expression {
    Number(i64),
    Variable(Variable),
    Flag(u8),
    /// The byte that a watchpoint saw.
    Value,
    Byte(Box<Self>),
    Word(Box<Self>),
    Not(Box<Self>),
    Binary(Operator, Box<Self>, Box<Self>),
}

impl Expression {
    pub fn parse(text: &str, symbols: &Symbols) -> Result<Self, CommandError> {
        let mut parser = Parser { rest: text, symbols, terms: 0 };
        let expression = parser.binary(0)?;
        match parser.rest.trim() {
            "" => Ok(expression),
            rest => Err(CommandError(format!("expected an operator at `{rest}`"))),
        }
    }

    pub fn evaluate(&self, machine: &Machine, value: u8) -> i64 {
        let evaluate = |inner: &Self| inner.evaluate(machine, value);
        match self {
            Self::Number(number) => *number,
            Self::Variable(read) => read(machine),
            Self::Flag(bit) => (machine.registers().p & bit != 0).into(),
            Self::Value => value.into(),
            Self::Byte(address) => machine.peek(evaluate(address) as u16).into(),
            Self::Word(address) => machine.peek_word(evaluate(address) as u16).into(),
            Self::Not(inner) => (evaluate(inner) == 0).into(),
            Self::Binary(operator, left, right) => operator(evaluate(left), evaluate(right)),
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    symbols: &'a Symbols,
    terms: usize,
}

impl<'a> Parser<'a> {
    fn take(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn binary(&mut self, above: u8) -> Result<Expression, CommandError> {
        let mut left = self.term()?;
        while let Some(&(token, precedence, operator)) =
            OPERATORS.iter().find(|(token, ..)| self.rest.trim_start().starts_with(token))
            && precedence > above
        {
            self.take(token);
            left = Expression::Binary(operator, left.into(), self.binary(precedence)?.into());
        }
        Ok(left)
    }

    fn term(&mut self) -> Result<Expression, CommandError> {
        self.terms += 1;
        if self.terms > MOST_TERMS {
            Err(CommandError(format!("an expression may have at most {MOST_TERMS} terms")))
        } else if self.take("(") {
            self.bracketed()
        } else if self.take("word(") {
            Ok(Expression::Word(self.bracketed()?.into()))
        } else if self.take("?") {
            Ok(Expression::Byte(self.binary(TIGHTEST)?.into()))
        } else if self.take("!") {
            Ok(Expression::Not(self.binary(TIGHTEST)?.into()))
        } else if let Some((_, radix)) =
            [("&", 16), ("$", 16), ("0x", 16), ("0n", 10), ("%", 2)].into_iter().find(|(prefix, _)| self.take(prefix))
        {
            let digits = self.word();
            let number = i64::from_str_radix(digits, radix).map(Expression::Number);
            number.map_err(|_| CommandError(format!("`{digits}` is not a number in base {radix}")))
        } else {
            self.name()
        }
    }

    fn bracketed(&mut self) -> Result<Expression, CommandError> {
        let inner = self.binary(0)?;
        if self.take(")") { Ok(inner) } else { Err(CommandError("a `)` is missing".into())) }
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let is_part = |character: char| character.is_ascii_alphanumeric() || "_.@%".contains(character);
        let word;
        (word, self.rest) = text.split_at(text.find(|character| !is_part(character)).unwrap_or(text.len()));
        word
    }

    fn name(&mut self) -> Result<Expression, CommandError> {
        let word = self.word();
        let is = |name: &str| name.eq_ignore_ascii_case(word);
        if word.is_empty() {
            let place = if self.rest.is_empty() { "the end".into() } else { format!("`{}`", self.rest) };
            Err(CommandError(format!("expected a number, register or label at {place}")))
        } else if let Some(&(_, read)) = VARIABLES.iter().find(|(name, _)| is(name)) {
            Ok(Expression::Variable(read))
        } else if let Some(&(_, bit)) = FLAGS.iter().find(|(name, _)| is(name)) {
            Ok(Expression::Flag(bit))
        } else if is("value") {
            Ok(Expression::Value)
        } else if let addresses @ [_, _, ..] = &self.symbols.addresses_of(word)[..] {
            let count = addresses.len();
            Err(CommandError(format!("`{word}` labels {count} addresses; `symbols {word}` lists them")))
        } else {
            let number = self.symbols.address_of(word).map(i64::from).or_else(|| i64::from_str_radix(word, 16).ok());
            let unknown = || CommandError(format!("`{word}` is not a hexadecimal number, a register or a known label"));
            number.map(Expression::Number).ok_or_else(unknown)
        }
    }
}
