//! A limit on the memory that reading a file can take.
//!
//! One byte of CBOR can stand for an element of any size, so a limit on the file is not enough. This sits between the
//! format and the types, where the size of each element is known, and so covers every field, present or future.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};

/// Room for the largest tape, or two of the largest discs.
const MOST_BYTES: usize = 128 << 20;
/// What a list or a structure is taken to cost, beyond its elements, since it may be an allocation of its own.
const OVERHEAD: usize = 64;

/// A value that was read within the limit.
pub struct Budgeted<T>(pub T);

impl<'de, T: de::Deserialize<'de>> de::Deserialize<'de> for Budgeted<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(Meter { left: &Cell::new(MOST_BYTES), is_list: false }.on(deserializer)).map(Self)
    }
}

#[derive(Clone, Copy)]
struct Meter<'a> {
    left: &'a Cell<usize>,
    /// The elements of a tuple or an array are part of something that is already paid for; those of a list are not.
    is_list: bool,
}

impl<'a> Meter<'a> {
    fn on<T>(self, inner: T) -> Metered<'a, T> {
        Metered(inner, Self { is_list: false, ..self })
    }

    fn charge<E: de::Error>(self, bytes: usize) -> Result<(), E> {
        let too_much = || E::custom(format_args!("it would take more than {} MiB of memory", MOST_BYTES >> 20));
        self.left.set(self.left.get().checked_sub(bytes).ok_or_else(too_much)?);
        Ok(())
    }
}

/// Any of serde's go-betweens, passing the meter on to those that it makes.
struct Metered<'a, T>(T, Meter<'a>);

macro_rules! forward_requests {
    ($($method:ident($($name:ident: $kind:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($name: $kind,)* visitor: V) -> Result<V::Value, Self::Error> {
            self.0.$method($($name,)* self.1.on(visitor))
        }
    )*};
}

/// For what takes no memory of its own.
macro_rules! forward_unmetered {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
            self.0.$method(visitor)
        }
    )*};
}

type Names = &'static [&'static str];

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Metered<'_, D> {
    type Error = D::Error;

    forward_unmetered! {
        deserialize_bool deserialize_char deserialize_f32 deserialize_f64 deserialize_unit
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_identifier deserialize_ignored_any
    }

    forward_requests! {
        deserialize_any() deserialize_option() deserialize_map() deserialize_str() deserialize_string()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(length: usize)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: Names)
        deserialize_enum(name: &'static str, variants: Names)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.1.charge(OVERHEAD)?;
        self.0.deserialize_seq(Metered(visitor, Meter { is_list: true, ..self.1 }))
    }

    // Bytes may come as a list of numbers.
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_bytes(Metered(visitor, Meter { is_list: true, ..self.1 }))
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_byte_buf(Metered(visitor, Meter { is_list: true, ..self.1 }))
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}

macro_rules! forward_values {
    ($($method:ident($value:ident: $kind:ty) costs $bytes:expr;)*) => {$(
        fn $method<E: de::Error>(self, $value: $kind) -> Result<Self::Value, E> {
            self.1.charge($bytes)?;
            self.0.$method($value)
        }
    )*};
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Metered<'_, V> {
    type Value = V::Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.expecting(formatter)
    }

    forward_values! {
        visit_bool(flag: bool) costs 0;
        visit_i64(number: i64) costs 0;
        visit_u64(number: u64) costs 0;
        visit_f64(number: f64) costs 0;
        visit_str(text: &str) costs text.len();
        visit_string(text: String) costs text.len();
        visit_bytes(bytes: &[u8]) costs bytes.len();
        visit_byte_buf(bytes: Vec<u8>) costs bytes.len();
    }

    fn visit_none<E: de::Error>(self) -> Result<V::Value, E> {
        self.0.visit_none()
    }

    fn visit_unit<E: de::Error>(self) -> Result<V::Value, E> {
        self.0.visit_unit()
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<V::Value, D::Error> {
        self.0.visit_some(self.1.on(inner))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<V::Value, D::Error> {
        self.0.visit_newtype_struct(self.1.on(inner))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, elements: A) -> Result<V::Value, A::Error> {
        self.0.visit_seq(Metered(elements, self.1))
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<V::Value, A::Error> {
        self.1.charge(OVERHEAD + size_of::<V::Value>())?;
        self.0.visit_map(self.1.on(entries))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, variant: A) -> Result<V::Value, A::Error> {
        self.0.visit_enum(self.1.on(variant))
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Metered<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(self.1.on(deserializer))
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Metered<'_, A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, A::Error> {
        if self.1.is_list {
            self.1.charge(size_of::<S::Value>())?;
        }
        self.0.next_element_seed(self.1.on(seed))
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Metered<'_, A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, A::Error> {
        self.0.next_key_seed(self.1.on(seed))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.0.next_value_seed(self.1.on(seed))
    }
}

impl<'a, 'de, A: EnumAccess<'de>> EnumAccess<'de> for Metered<'a, A> {
    type Error = A::Error;
    type Variant = Metered<'a, A::Variant>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self::Variant), A::Error> {
        self.0.variant_seed(seed).map(|(name, contents)| (name, self.1.on(contents)))
    }
}

impl<'de, A: VariantAccess<'de>> VariantAccess<'de> for Metered<'_, A> {
    type Error = A::Error;

    forward_requests! { tuple_variant(length: usize) struct_variant(fields: Names) }

    fn unit_variant(self) -> Result<(), A::Error> {
        self.0.unit_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, A::Error> {
        self.0.newtype_variant_seed(self.1.on(seed))
    }
}
