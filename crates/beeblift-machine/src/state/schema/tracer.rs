//! Finds every name and type that a value can be read from, by answering its `Deserialize` with made-up data.
//!
//! Each pass follows one route down to one node and ends there, so no check of the data can hide what comes later.

use std::cell::Cell;

use serde::de::value::Error;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Error as _, IntoDeserializer, Visitor};

use crate::Model;
use crate::state::reader::BY_MODEL;

type Names = &'static [&'static str];

enum Node {
    Leaf(&'static str),
    Optional,
    List,
    Map,
    Tuple(usize),
    Struct(Names),
    Enum(Names),
    ByModel,
}

/// A line for each number, flag and bare variant in a `T`, with the path to it.
///
/// `.name` is a field, `::name` a variant, `?` may be null, `[]` is a list, `[;8]` an array, `[0]` part of a tuple,
/// `{key}` and `{value}` are a map's, and `<name>` is for that model alone.
pub fn trace<T: DeserializeOwned>() -> Vec<String> {
    lines::<T>(&[]).iter().map(|line| line.trim_start_matches('.').to_owned()).collect()
}

fn lines<T: DeserializeOwned>(route: &[usize]) -> Vec<String> {
    let found = Cell::new(None);
    let error = T::deserialize(Tracer { route: Some(route), found: &found }).err();
    let child = |index: usize| lines::<T>(&[route, &[index]].concat());
    let under = |step: String, index: usize| child(index).into_iter().map(move |line| format!("{step}{line}"));
    let each = |steps: Vec<String>| steps.into_iter().zip(0..).flat_map(|(step, index)| under(step, index)).collect();
    match found.take().unwrap_or_else(|| panic!("route {route:?} is blocked: {error:?}")) {
        Node::Leaf(name) => vec![format!(" = {name}")],
        Node::Optional => each(vec!["?".to_owned()]),
        Node::List => each(vec!["[]".to_owned()]),
        Node::Map => each(vec!["{key}".to_owned(), "{value}".to_owned()]),
        Node::Tuple(length) if (1..length).all(|index| child(index) == child(0)) => each(vec![format!("[;{length}]")]),
        Node::Tuple(length) => each((0..length).map(|index| format!("[{index}]")).collect()),
        Node::Struct(names) => each(names.iter().map(|name| format!(".{name}")).collect()),
        Node::Enum(names) => each(names.iter().map(|name| format!("::{name}")).collect()),
        // Each form goes under the first model that has it.
        Node::ByModel => (0..Model::ALL.len())
            .filter(|&index| (0..index).all(|earlier| child(earlier) != child(index)))
            .flat_map(|index| under(format!("<{}>", Model::ALL[index].name()), index))
            .collect(),
    }
}

#[derive(Clone, Copy)]
struct Tracer<'a> {
    /// Which child to take at each step. With none, it makes up the simplest value, to get past part of a tuple.
    route: Option<&'a [usize]>,
    found: &'a Cell<Option<Node>>,
}

impl Tracer<'_> {
    /// Ends the pass here, or else says which child is next.
    fn step(self, node: Node) -> Result<(Option<usize>, Self), Error> {
        match self.route {
            None => Ok((None, self)),
            Some([index, rest @ ..]) => Ok((Some(*index), Self { route: Some(rest), ..self })),
            Some([]) => {
                self.found.set(Some(node));
                Err(Error::custom("found"))
            }
        }
    }

    /// For the children up to `index`, or for `count` of them if it is making up a value.
    fn children(self, index: Option<usize>, count: usize) -> std::vec::IntoIter<Self> {
        let mut children = vec![Self { route: None, ..self }; index.unwrap_or(count)];
        children.extend(index.map(|_| self));
        children.into_iter()
    }
}

impl<'de> IntoDeserializer<'de> for Tracer<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! leaves {
    ($($method:ident $name:literal $visit:ident($($value:expr)?);)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            self.step(Node::Leaf($name))?;
            visitor.$visit($($value)?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Tracer<'_> {
    type Error = Error;

    serde::forward_to_deserialize_any! { char unit_struct identifier ignored_any }

    leaves! {
        deserialize_bool "bool" visit_bool(false);
        deserialize_u8 "u8" visit_u8(0);
        deserialize_u16 "u16" visit_u8(0);
        deserialize_u32 "u32" visit_u8(0);
        deserialize_u64 "u64" visit_u8(0);
        deserialize_i8 "i8" visit_u8(0);
        deserialize_i16 "i16" visit_u8(0);
        deserialize_i32 "i32" visit_u8(0);
        deserialize_i64 "i64" visit_u8(0);
        deserialize_f32 "f32" visit_u8(0);
        deserialize_f64 "f64" visit_u8(0);
        deserialize_str "text" visit_str("");
        deserialize_string "text" visit_str("");
        deserialize_bytes "bytes" visit_bytes(&[]);
        deserialize_byte_buf "bytes" visit_bytes(&[]);
        deserialize_unit "()" visit_unit();
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(Error::custom("a state can hold only what says its own type, so nothing untagged or flattened"))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.step(Node::Optional)? {
            (Some(_), inner) => visitor.visit_some(inner),
            (None, _) => visitor.visit_none(),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let (index, inner) = self.step(Node::List)?;
        visitor.visit_seq(de::value::SeqDeserializer::new(inner.children(index, 0)))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        let (index, inner) = self.step(Node::Tuple(length))?;
        visitor.visit_seq(de::value::SeqDeserializer::new(inner.children(index, length)))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &str, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let (index, inner) = self.step(Node::Map)?;
        let entry = inner.children(index, 0).next().map(|key| (key, inner));
        visitor.visit_map(de::value::MapDeserializer::new(entry.into_iter()))
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, fields: Names, visitor: V) -> Result<V::Value, Error> {
        let (index, inner) = self.step(Node::Struct(fields))?;
        let fields = index.map_or(fields, |index| &fields[index..=index]);
        visitor.visit_map(de::value::MapDeserializer::new(fields.iter().map(|&name| (name, inner))))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &str, visitor: V) -> Result<V::Value, Error> {
        if name != BY_MODEL {
            return visitor.visit_newtype_struct(self);
        }
        let (index, inner) = self.step(Node::ByModel)?;
        visitor.visit_enum(Variant(Model::ALL[index.unwrap_or(0)].name(), inner))
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, variants: Names, visitor: V) -> Result<V::Value, Error> {
        let (index, inner) = self.step(Node::Enum(variants))?;
        visitor.visit_enum(Variant(variants[index.unwrap_or(0)], inner))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

struct Variant<'a>(&'static str, Tracer<'a>);

impl<'de, 'a> de::EnumAccess<'de> for Variant<'a> {
    type Error = Error;
    type Variant = Tracer<'a>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Tracer<'a>), Error> {
        seed.deserialize(self.0.into_deserializer()).map(|name| (name, self.1))
    }
}

impl<'de> de::VariantAccess<'de> for Tracer<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        de::Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        de::Deserializer::deserialize_tuple(self, length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        de::Deserializer::deserialize_struct(self, "", fields, visitor)
    }
}
