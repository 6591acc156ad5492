//! From the parameters of a request to a method's serde types, with messages that name the fault.

use std::cell::RefCell;

use serde::de::value::MapDeserializer;
use serde::de::{self, DeserializeOwned, Deserializer, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;
use serde_json::value::RawValue;

use super::envelope::Params;
use super::kinds;
use crate::server::fault::{Fault, Result, excerpt};

/// The parameters that were given a value other than null, each under its name.
pub(in crate::server) struct Arguments<'a> {
    given: Vec<(&'static str, &'a str)>,
    /// The places of the handles that `parse` has met, in the order of their fields.
    handles: RefCell<Vec<usize>>,
}

impl<'a> Arguments<'a> {
    /// `names` are all that `method` takes, in the order of positional parameters.
    pub fn new(method: &str, names: &[&'static str], params: Params<'a>) -> Result<Self> {
        let taken = || match names {
            [] => format!("{method} takes none"),
            _ => format!("{method} takes {}", names.join(", ")),
        };
        let mut given: Vec<(&'static str, &'a str)> = Vec::new();
        match params {
            Params::Named(named) => {
                for (name, value) in named {
                    let Some(&known) = names.iter().find(|&&known| known == name) else {
                        let name = excerpt(&name);
                        let cause = format!("unknown parameter {name:?}: {}", taken());
                        return Err(Fault::Invalid(cause));
                    };
                    if given.iter().any(|&(earlier, _)| earlier == known) {
                        let cause = format!("the parameter {known} is given twice");
                        return Err(Fault::Invalid(cause));
                    }
                    given.push((known, value.get()));
                }
            }
            Params::Positional(values) if values.len() <= names.len() => {
                given.extend((names.iter().copied()).zip(values.into_iter().map(RawValue::get)))
            }
            _ => return Err(Fault::Invalid(format!("too many parameters: {}", taken()))),
        }
        given.retain(|&(_, json)| json != "null");
        let handles = RefCell::default();
        Ok(Self { given, handles })
    }

    /// Fills a struct from the parameters that bear its fields' names.
    pub fn parse<P: DeserializeOwned>(&self) -> Result<P> {
        P::deserialize(self)
    }

    pub fn handles(&self) -> Vec<usize> {
        self.handles.borrow().clone()
    }

    /// The name and the JSON of the parameter at `place`.
    pub fn at(&self, place: usize) -> (&'static str, &'a str) {
        self.given[place]
    }

    pub fn handle_at(&self, place: usize) -> Result<String> {
        serde_json::from_str(self.at(place).1)
            .map_err(|_| Argument(self, place).is_not("a handle (a string)"))
    }
}

/// The names of a struct's fields, in their order.
pub fn field_names<P: DeserializeOwned>() -> &'static [&'static str] {
    struct Probe<'n>(&'n mut &'static [&'static str]);

    impl<'de> Deserializer<'de> for Probe<'_> {
        type Error = Fault;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
            panic!("parameters are a struct with named fields, none of them flattened")
        }

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _: &'static str,
            fields: &'static [&'static str],
            _: V,
        ) -> Result<V::Value> {
            *self.0 = fields;
            Err(Fault::Invalid(String::new()))
        }

        forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }

    let mut names = &[][..];
    let _ = P::deserialize(Probe(&mut names));
    names
}

impl de::Error for Fault {
    fn custom<T: std::fmt::Display>(cause: T) -> Self {
        Self::Invalid(cause.to_string())
    }

    fn missing_field(name: &'static str) -> Self {
        Self::Invalid(format!("the parameter {name} is missing"))
    }
}

impl<'de> Deserializer<'de> for &Arguments<'de> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        unreachable!("field_names has seen that this is a struct")
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_map(MapDeserializer::new(fields.iter().filter_map(|&field| {
            let place = self.given.iter().position(|&(name, _)| name == field)?;
            Some((field, Argument(self, place)))
        })))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

/// The parameter at one place.
#[derive(Clone, Copy)]
struct Argument<'r, 'a>(&'r Arguments<'a>, usize);

impl<'a> Argument<'_, 'a> {
    fn json(self) -> &'a str {
        self.0.at(self.1).1
    }

    fn is_not(self, wanted: &str) -> Fault {
        let (name, json) = self.0.at(self.1);
        // What was meant as a token is not repeated.
        let found = match name {
            "token" => "something else".into(),
            _ => excerpt(json),
        };
        Fault::Invalid(format!("{name}: expected {wanted}, found {found}"))
    }
}

impl<'de> IntoDeserializer<'de, Fault> for Argument<'_, 'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! plain_json {
    ($($wanted:literal: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            (serde_json::Deserializer::from_str(self.json()).$method(visitor))
                .map_err(|_| self.is_not($wanted))
        }
    )*)*};
}

impl<'de> Deserializer<'de> for Argument<'_, 'de> {
    type Error = Fault;

    plain_json! {
        "true or false": deserialize_bool;
        "a whole number that is not negative": deserialize_u32 deserialize_u64;
        "a whole number": deserialize_i32 deserialize_i64;
        "a number": deserialize_f64;
        "a string": deserialize_str deserialize_string;
        "an array of the documented kind": deserialize_seq;
        "another value": deserialize_any;
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if !kinds::NAMES.contains(&name) {
            return visitor.visit_newtype_struct(self);
        } else if name == "Handle" {
            self.0.handles.borrow_mut().push(self.1);
        }
        visitor.visit_newtype_struct(self.1.into_deserializer())
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        words: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match serde_json::from_str::<String>(self.json()) {
            Ok(word) if words.contains(&&*word) => visitor.visit_enum(word.into_deserializer()),
            _ => Err(self.is_not(&format!("one of {}", words.join(", ")))),
        }
    }

    forward_to_deserialize_any! {
        i8 i16 u8 u16 f32 char bytes byte_buf unit unit_struct tuple tuple_struct map struct
        identifier ignored_any
    }
}
