//! The kinds of parameter that are read late: they can be long, and reading them takes memory and
//! the daemon's limits. A value here is only a parameter's place, which `Call::read` follows.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;

/// A parameter's place among those that the request gave.
pub trait Placed: Copy {
    fn place(self) -> usize;
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident: $schema:tt)*) => {
        pub(super) const NAMES: &[&str] = &[$(stringify!($name)),*];
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Deserialize)]
            pub struct $name(usize);

            impl Placed for $name {
                fn place(self) -> usize {
                    self.0
                }
            }

            impl JsonSchema for $name {
                fn schema_name() -> Cow<'static, str> {
                    stringify!($name).into()
                }

                fn json_schema(_: &mut SchemaGenerator) -> Schema {
                    json_schema!($schema)
                }
            }
        )*
    };
}

kinds! {
    /// Looked up when the request is admitted, so that a later release cannot overtake it.
    Handle: {"type": "string"}
    Point: {"type": "integer", "minimum": 1}
    Points: {"type": "array", "items": schema::<Point>()}
    PointLists: {"type": "array", "items": schema::<Points>()}
    Permutation: {"oneOf": [
        schema::<Points>(),
        {"type": "string"},
        {
            "type": "object",
            "required": ["planes"],
            "properties": {"planes": {"type": "array", "items": {"type": "string"}}},
        },
    ]}
    Permutations: {"type": "array", "items": schema::<Permutation>()}
    /// A positive whole number of any length.
    Order: {"type": "string", "pattern": "^[0-9]+$"}
    RequestId: {"type": ["string", "number"]}
}

fn schema<T: JsonSchema>() -> Schema {
    T::json_schema(&mut SchemaGenerator::default())
}
