//! Accesses to I/O that are simple enough for a recompiler to do in line.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::Cycle;

/// A byte that is worked out from the state of the devices. `F` is how it names a field.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term<F> {
    /// Always this.
    Constant(u8),
    /// Whatever the field holds at the time.
    Field(F),
    /// The byte that the processor is writing.
    Written,
    /// &FF unless the term is 0.
    Any(Box<Self>),
    /// The bits that are in both.
    And(Box<[Self; 2]>),
    /// The bits that are in either.
    Or(Box<[Self; 2]>),
    /// The bits that differ.
    Xor(Box<[Self; 2]>),
}

impl<F> Term<F> {
    /// &FF unless this is 0.
    pub fn any(self) -> Self {
        Self::Any(Box::new(self))
    }

    /// The same term with its fields named in another way, if they all can be.
    pub fn rename<G>(&self, name: &impl Fn(&F) -> Option<G>) -> Option<Term<G>> {
        let both = |terms: &[Self; 2]| Some(Box::new([terms[0].rename(name)?, terms[1].rename(name)?]));
        Some(match self {
            Self::Constant(byte) => Term::Constant(*byte),
            Self::Field(field) => Term::Field(name(field)?),
            Self::Written => Term::Written,
            Self::Any(term) => term.rename(name)?.any(),
            Self::And(terms) => Term::And(both(terms)?),
            Self::Or(terms) => Term::Or(both(terms)?),
            Self::Xor(terms) => Term::Xor(both(terms)?),
        })
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $variant:ident) => {
        impl<F> $operator for Term<F> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::$variant(Box::new([self, other]))
            }
        }
    };
}

operator!(BitAnd, bitand, And);
operator!(BitOr, bitor, Or);
operator!(BitXor, bitxor, Xor);

impl<F> Not for Term<F> {
    type Output = Self;

    fn not(self) -> Self {
        self ^ Self::Constant(0xFF)
    }
}

/// When an access to a port does nothing but take time, and what a read then gives. See [`crate::Devices::shortcut`].
///
/// Its fields must lie within the value that implements `Devices`, and not behind a pointer. Otherwise it is not used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shortcut<'a> {
    /// Whether the access waits for an even cycle and then takes two. Otherwise it takes one.
    pub is_stretched: bool,
    /// The last cycle of the access must come before each of these times.
    pub before: Vec<&'a Cycle>,
    /// This must be 0.
    pub unless: Term<&'a u8>,
    /// What a read gives.
    pub value: Term<&'a u8>,
}

impl<'a> Shortcut<'a> {
    /// One that takes a cycle, holds at any time and gives this.
    pub fn giving(value: Term<&'a u8>) -> Self {
        Self { is_stretched: false, before: Vec::new(), unless: Term::Constant(0), value }
    }
}
