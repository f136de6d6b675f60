//! What belongs where in a file, learnt from the scene's own `Deserialize` code so that the two cannot disagree.

use std::iter::once;
use std::sync::LazyLock;

use serde::Deserialize;
use serde::de::value::{Error, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error as _, IntoDeserializer, VariantAccess, Visitor};

use crate::scene::Scene;

/// The fields that have no default.
pub const REQUIRED: [&str; 5] = ["version", "shape", "kind", "source", "path"];
/// The fields whose vectors are colours.
pub const COLORS: [&str; 10] =
    ["absorption", "scattering", "ambient", "background", "diffuse", "emissive", "specular", "f0", "color", "colors"];

/// The kind of a whole file.
pub static SCENE: LazyLock<Kind> = LazyLock::new(|| {
    let mut kind = Kind::Unknown;
    // Each pass goes down one more variant of every enum.
    while !kind.is_known() {
        Scene::deserialize(Probe(&mut kind)).expect("the scene's types use only the kinds listed here");
    }
    kind
});

/// Names with their kinds: a struct's fields or an enum's variants.
pub type Members = [(&'static str, Kind)];

/// A type of value.
#[derive(Debug)]
pub enum Kind {
    /// Not yet explored.
    Unknown,
    /// A variant without parameters.
    Unit,
    /// `true` or `false`.
    Flag,
    /// A whole number up to this.
    Whole(u64),
    /// Any number.
    Number,
    /// A number, a flag or three numbers.
    Parameter,
    /// A string.
    Text,
    /// `None` or a value.
    Optional(Box<Kind>),
    /// Values in square brackets.
    List(Box<Kind>),
    /// Values by name, in braces.
    Table(Box<Kind>),
    /// A vector or a pair, with its type's name.
    Tuple(&'static str, Box<Members>),
    /// Fields, with their type's name; empty for a variant's parameters.
    Record(&'static str, Box<Members>),
    /// One of several variants.
    Choice(&'static str, Box<Members>),
}

impl Kind {
    fn is_known(&self) -> bool {
        match self {
            Self::Unknown => false,
            Self::Optional(inner) | Self::List(inner) | Self::Table(inner) => inner.is_known(),
            Self::Tuple(_, all) | Self::Record(_, all) | Self::Choice(_, all) => all.iter().all(|it| it.1.is_known()),
            _ => true,
        }
    }
}

/// A deserializer that makes values up, and notes what it was asked for.
struct Probe<'a>(&'a mut Kind);

impl<'a> Probe<'a> {
    /// Notes that this is a `kind`, and gives probes for what is inside.
    fn note(self, kind: Kind) -> Vec<Probe<'a>> {
        if matches!(self.0, Kind::Unknown) {
            *self.0 = kind;
        }
        match self.0 {
            Kind::Optional(inner) | Kind::List(inner) | Kind::Table(inner) => vec![Probe(inner)],
            Kind::Tuple(_, all) | Kind::Record(_, all) | Kind::Choice(_, all) => {
                all.iter_mut().map(|member| Probe(&mut member.1)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn sequence<'de, V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_seq(SeqDeserializer::new(self.note(kind).into_iter()))
    }
}

fn unknown(names: &[&'static str]) -> Box<Members> {
    names.iter().map(|name| (*name, Kind::Unknown)).collect()
}

impl IntoDeserializer<'_> for Probe<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

type Names = &'static [&'static str];

macro_rules! leaves {
    ($($method:ident: $kind:expr, $visit:ident($($value:expr)?);)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            self.note($kind);
            visitor.$visit($($value)?)
        }
    )*};
}

macro_rules! unlisted {
    ($($method:ident($($name:ty)?))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $name,)? _: V) -> Result<V::Value, Error> {
            Err(Error::custom("no kind is listed for this type"))
        }
    )*};
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Error;

    leaves! {
        deserialize_unit: Kind::Unit, visit_unit();
        deserialize_bool: Kind::Flag, visit_bool(false);
        deserialize_u32: Kind::Whole(u32::MAX.into()), visit_u32(0);
        deserialize_u64: Kind::Whole(usize::MAX as u64), visit_u64(0);
        deserialize_f32: Kind::Number, visit_f32(0.0);
        deserialize_any: Kind::Parameter, visit_f32(0.0);
        deserialize_string: Kind::Text, visit_str("");
    }

    unlisted! {
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_u8() deserialize_u16()
        deserialize_f64() deserialize_char() deserialize_str() deserialize_bytes() deserialize_byte_buf()
        deserialize_unit_struct(&'static str) deserialize_newtype_struct(&'static str) deserialize_identifier()
        deserialize_ignored_any()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self.note(Kind::Optional(Kind::Unknown.into())).remove(0))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.sequence(Kind::List(Kind::Unknown.into()), visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_map(MapDeserializer::new(once("").zip(self.note(Kind::Table(Kind::Unknown.into())))))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_tuple_struct("", length, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.sequence(Kind::Tuple(name, unknown(&vec![""; length])), visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.sequence(Kind::Record(name, unknown(fields)), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let probes = variants.iter().copied().zip(self.note(Kind::Choice(name, unknown(variants))));
        let (name, probe) = probes.min_by_key(|(_, probe)| probe.0.is_known()).ok_or(Error::custom("no variants"))?;
        visitor.visit_enum(Variant(name, probe))
    }
}

struct Variant<'a>(&'static str, Probe<'a>);

impl<'de, 'a> EnumAccess<'de> for Variant<'a> {
    type Error = Error;
    type Variant = Probe<'a>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Probe<'a>), Error> {
        Ok((seed.deserialize(self.0.into_deserializer())?, self.1))
    }
}

impl<'de> VariantAccess<'de> for Probe<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        <()>::deserialize(self)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, _: S) -> Result<S::Value, Error> {
        Err(Error::custom("a variant's parameters must have names"))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_ignored_any(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_struct("", fields, visitor)
    }
}
