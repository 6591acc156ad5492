//! The parameters that many methods share. The comments on fields go into the OpenRPC document.

use schemars::JsonSchema;
use schreier::Certainty;
use serde::Deserialize;

use super::kinds::{Order, Points};
use super::permutation::Format;

/// Declares a parameter whose words are the variants of one of the library's enums, in snake case.
/// The first is the default.
macro_rules! choice {
    ($name:ident for $library:ident { $first:ident $(, $variant:ident)* $(,)? }) => {
        #[derive(Clone, Copy, Default, serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum $name {
            #[default]
            $first,
            $($variant),*
        }

        impl From<$name> for $library {
            fn from(word: $name) -> Self {
                match word {
                    $name::$first => Self::$first,
                    $($name::$variant => Self::$variant),*
                }
            }
        }
    };
}
pub(in crate::server) use choice;

choice!(CertaintyName for Certainty { Proven, Probable });

#[derive(Deserialize, JsonSchema)]
pub struct QueryOptions {
    /// How sure the answer must be.
    #[serde(default)]
    pub certainty: CertaintyName,
    /// The chance of error allowed to a probable answer.
    pub error_bound: Option<f64>,
    /// The group's order, stated by the caller.
    pub order: Option<Order>,
    /// An upper bound on the order, stated by the caller.
    pub order_bound: Option<Order>,
    /// A base of the group, stated by the caller.
    pub known_base: Option<Points>,
}

#[derive(Deserialize, JsonSchema)]
pub struct FormatOption {
    /// How the reply writes permutations.
    #[serde(default)]
    pub format: Format,
}

#[derive(Deserialize, JsonSchema)]
pub struct ControlOptions {
    /// Seeds all randomness.
    #[serde(default)]
    pub random_seed: u64,
    /// Seconds after which the request fails.
    pub time_limit: Option<f64>,
    /// Whether to send request.progress notifications.
    #[serde(default)]
    pub progress: bool,
}

#[derive(Deserialize, JsonSchema)]
pub struct TransientOption {
    /// Whether each new handle ends with this connection, and is never stored.
    #[serde(default)]
    pub transient: bool,
}
