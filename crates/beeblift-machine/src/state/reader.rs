//! Reads the CBOR of a file, strictly.
//!
//! A general reader passes over names that it does not know, and allocates before anyone can ask how much. This one
//! refuses such a name, pays for each list from its stated length, and takes only the forms that the writer makes.

use std::fmt;
use std::io::{BufRead, BufReader, Read, Take};

use ciborium_ll::{Decoder, Header, simple};
use serde::de::{self, DeserializeOwned, DeserializeSeed, IntoDeserializer, Visitor};

use super::budget::{Budget, HFE_TABLE_BYTES};
use super::version::{self, Version};
use super::{StateError, damaged, printable};
use crate::Model;

/// The name of a newtype whose form depends on the model. It is given as an enum, with the model as its variant.
pub const BY_MODEL: &str = "by model";
/// What a list or a structure is taken to cost, beyond its elements, since it may be an allocation of its own.
const OVERHEAD: usize = 64;
/// Longer than any name, or any hash in hex.
const MAX_TEXT: usize = 256;

// First bytes in CBOR: of a number with that many bytes to follow, of null, and of a map with one entry.
const ONE_BYTE: u8 = 0x18;
const TWO_BYTES: u8 = 0x19;
const NULL: u8 = 0xF6;
const MAP_OF_ONE: u8 = 0xA1;

type Names = &'static [&'static str];

/// What a file must be in order to hold some contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Needs {
    pub version: u16,
    pub file_length: usize,
}

pub fn read<T: DeserializeOwned>(
    cbor: &mut dyn Read,
    file_length: usize,
    versions: &'static [Version],
) -> Result<(T, Needs), StateError> {
    let mut reader = Reader {
        input: BufReader::new(Read::take(cbor, u64::MAX)),
        path: Vec::new(),
        text: Vec::new(),
        model: Model::default().name(),
        budget: Budget::new(file_length),
        versions,
        version: version::FIRST,
    };
    match T::deserialize(&mut reader) {
        Ok(contents) => Ok((contents, Needs { version: reader.version, file_length: reader.budget.needed_length() })),
        Err(Error(error)) => Err(match *error {
            StateError::Damaged(cause) if !reader.path.is_empty() => {
                StateError::Damaged(format!("{cause} (at {})", reader.path.join(".")))
            }
            error => error,
        }),
    }
}

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct Error(Box<StateError>);

impl From<StateError> for Error {
    fn from(error: StateError) -> Self {
        Self(Box::new(error))
    }
}

impl de::Error for Error {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        damaged(printable(&cause.to_string())).into()
    }
}

#[cold]
fn malformed() -> Error {
    damaged("its contents are not well formed").into()
}

struct Reader<R: Read> {
    /// The limit serves only to count.
    input: BufReader<Take<R>>,
    /// The fields and variants that lead to the value being read. An error leaves it as it was.
    path: Vec<&'static str>,
    text: Vec<u8>,
    /// The file gives it before the machine.
    model: &'static str,
    budget: Budget,
    versions: &'static [Version],
    /// The highest that any name has needed.
    version: u16,
}

impl<R: Read> Reader<R> {
    fn header(&mut self) -> Result<Header, Error> {
        Decoder::from(&mut self.input).pull().map_err(|_| malformed())
    }

    /// Passes the next byte if it is this one.
    fn skip_if(&mut self, byte: u8) -> Result<bool, Error> {
        let is_next = self.input.fill_buf().map_err(|_| malformed())?.first() == Some(&byte);
        self.input.consume(is_next.into());
        Ok(is_next)
    }

    /// Tapes and tracks are lists of millions of small numbers, which are worth taking straight from the buffer.
    #[inline(always)]
    fn unsigned(&mut self) -> Result<u64, Error> {
        let (number, length) = match *self.input.buffer() {
            [number @ ..ONE_BYTE, ..] => (number.into(), 1),
            [ONE_BYTE, number, ..] => (number.into(), 2),
            [TWO_BYTES, high, low, ..] => (u16::from_be_bytes([high, low]).into(), 3),
            _ => return if let Header::Positive(number) = self.header()? { Ok(number) } else { Err(malformed()) },
        };
        self.input.consume(length);
        Ok(number)
    }

    fn offset(&self) -> usize {
        let taken = u64::MAX - self.input.get_ref().limit();
        usize::try_from(taken).unwrap_or(usize::MAX) - self.input.buffer().len()
    }

    fn text(&mut self) -> Result<&[u8], Error> {
        let Header::Text(Some(length @ ..=MAX_TEXT)) = self.header()? else { return Err(malformed()) };
        self.text.resize(length, 0);
        self.input.read_exact(&mut self.text).map_err(|_| malformed())?;
        Ok(&self.text)
    }

    /// Reads one of `names`, and adds it to the path.
    fn enter(&mut self, names: Names) -> Result<&'static str, Error> {
        let text = self.text()?;
        let Some(&name) = names.iter().find(|name| name.as_bytes() == text) else { return Err(self.unknown()) };
        self.path.push(name);
        self.version = self.version.max(version::of_name(self.versions, &self.path));
        match self.path[..] {
            ["model", model] => self.model = model,
            [.., "image"] => self.budget.charge_disc()?,
            [.., "image", "Hfe"] => self.budget.charge(HFE_TABLE_BYTES)?,
            _ => {}
        }
        Ok(name)
    }

    #[cold]
    fn unknown(&self) -> Error {
        let name = printable(&String::from_utf8_lossy(&self.text));
        let kind = match self.path[..] {
            ["model"] => "model",
            [.., "chips"] => "chip",
            _ => "field or value",
        };
        StateError::Damaged(format!("it has a {kind} that this beeblift does not know: `{name}`")).into()
    }

    fn charge_list(&mut self, length: usize, element_size: usize) -> Result<(), Error> {
        Ok(self.budget.charge_list(self.path.last().unwrap_or(&""), length, element_size)?)
    }

    /// Has `visit` read all `length` entries of a list or a map.
    fn entries<T>(
        &mut self,
        length: usize,
        kind: Entries,
        visit: impl FnOnce(&mut Access<R>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut access = Access { reader: self, left: length, kind };
        let value = visit(&mut access)?;
        if access.left != 0 {
            return Err(malformed());
        }
        self.budget.charge_unpacked(self.offset())?;
        Ok(value)
    }
}

macro_rules! unsigned {
    ($($method:ident)*) => {$(
        #[inline(always)]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.visit_u64(self.unsigned()?)
        }
    )*};
}

impl<'de, R: Read> de::Deserializer<'de> for &mut Reader<R> {
    type Error = Error;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 f32 f64 char unit unit_struct identifier ignored_any
    }

    unsigned! { deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 }

    /// Only what takes no memory can be read without knowing its type.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.header()? {
            Header::Positive(number) => visitor.visit_u64(number),
            Header::Negative(number) => visitor.visit_i64(!i64::try_from(number).map_err(|_| malformed())?),
            Header::Float(number) => visitor.visit_f64(number),
            Header::Simple(simple::FALSE) => visitor.visit_bool(false),
            Header::Simple(simple::TRUE) => visitor.visit_bool(true),
            Header::Simple(simple::NULL) => visitor.visit_unit(),
            _ => Err(malformed()),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.skip_if(NULL)? { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.budget.charge(MAX_TEXT)?;
        visitor.visit_str(str::from_utf8(self.text()?).map_err(|_| malformed())?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_byte_buf(visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Header::Bytes(Some(length)) = self.header()? else { return Err(malformed()) };
        self.charge_list(length, 1)?;
        let mut bytes = vec![0; length];
        self.input.read_exact(&mut bytes).map_err(|_| malformed())?;
        visitor.visit_byte_buf(bytes)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Header::Array(Some(length)) = self.header()? else { return Err(malformed()) };
        self.budget.charge(OVERHEAD)?;
        self.entries(length, Entries::Unpaid, |access| visitor.visit_seq(access))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        if self.header()? != Header::Array(Some(length)) {
            return Err(malformed());
        }
        self.entries(length, Entries::Paid, |access| visitor.visit_seq(access))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &str, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Header::Map(Some(length)) = self.header()? else { return Err(malformed()) };
        self.charge_list(length, OVERHEAD)?;
        self.entries(length, Entries::Paid, |access| visitor.visit_map(access))
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, fields: Names, visitor: V) -> Result<V::Value, Error> {
        let Header::Map(Some(length)) = self.header()? else { return Err(malformed()) };
        self.budget.charge(OVERHEAD + size_of::<V::Value>())?;
        self.entries(length, Entries::Fields(fields), |access| visitor.visit_map(access))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &str, visitor: V) -> Result<V::Value, Error> {
        match name {
            BY_MODEL => visitor.visit_enum(Variant { name: self.model, has_value: true, reader: self }),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, variants: Names, visitor: V) -> Result<V::Value, Error> {
        let has_value = self.skip_if(MAP_OF_ONE)?;
        let name = self.enter(variants)?;
        let value = visitor.visit_enum(Variant { name, has_value, reader: self })?;
        self.path.pop();
        Ok(value)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
enum Entries {
    /// Those of a list. The size of each is not known until the first is asked for.
    Unpaid,
    Paid,
    Fields(Names),
}

struct Access<'a, R: Read> {
    reader: &'a mut Reader<R>,
    left: usize,
    kind: Entries,
}

impl<'de, R: Read> de::SeqAccess<'de> for Access<'_, R> {
    type Error = Error;

    #[inline(always)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        if let Entries::Unpaid = self.kind {
            self.reader.charge_list(self.left, size_of::<S::Value>())?;
            self.kind = Entries::Paid;
        }
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        seed.deserialize(&mut *self.reader).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

impl<'de, R: Read> de::MapAccess<'de> for Access<'_, R> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        match self.kind {
            Entries::Fields(names) => seed.deserialize(self.reader.enter(names)?.into_deserializer()).map(Some),
            _ => seed.deserialize(&mut *self.reader).map(Some),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let value = seed.deserialize(&mut *self.reader)?;
        if let Entries::Fields(_) = self.kind {
            self.reader.path.pop();
        }
        Ok(value)
    }
}

struct Variant<'a, R: Read> {
    reader: &'a mut Reader<R>,
    name: &'static str,
    has_value: bool,
}

impl<'a, R: Read> Variant<'a, R> {
    fn value(self) -> Result<&'a mut Reader<R>, Error> {
        if self.has_value { Ok(self.reader) } else { Err(malformed()) }
    }
}

impl<'de, R: Read> de::EnumAccess<'de> for Variant<'_, R> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        seed.deserialize(self.name.into_deserializer()).map(|name| (name, self))
    }
}

impl<'de, R: Read> de::VariantAccess<'de> for Variant<'_, R> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        if self.has_value { Err(malformed()) } else { Ok(()) }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self.value()?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        de::Deserializer::deserialize_tuple(self.value()?, length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        de::Deserializer::deserialize_struct(self.value()?, "", fields, visitor)
    }
}
