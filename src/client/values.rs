//! Handles, orders and permutations as they go on the wire.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{BigUint, Control, Error, Perm, from_decimal, to_decimal};

/// Stands for a group in the daemon. Whoever knows it can use and release it.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Handle(pub String);

/// A whole number, which goes as a decimal string.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Order(pub BigUint);

/// A permutation in one of the protocol's forms.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Permutation {
    /// The images of 1, 2, 3, ...
    Images(Vec<u32>),
    /// Such as `(1,2,3)(4,5)`.
    Cycles(String),
    /// The compact form.
    Packed {
        /// Base-64 digits of the images minus 1, a string for each place, the least first.
        planes: Vec<String>,
    },
}

impl From<&str> for Permutation {
    fn from(cycles: &str) -> Self {
        Self::Cycles(cycles.into())
    }
}

impl From<&Perm> for Permutation {
    fn from(perm: &Perm) -> Self {
        Self::Cycles(perm.to_string())
    }
}

impl TryFrom<&Permutation> for Perm {
    type Error = Error;

    fn try_from(written: &Permutation) -> Result<Self, Error> {
        let images = match written {
            Permutation::Cycles(text) => return text.parse().map_err(invalid),
            Permutation::Images(images) => images.iter().map(|own| own.checked_sub(1)).collect(),
            Permutation::Packed { planes } => unpack(planes),
        };
        Self::from_images(images.ok_or_else(|| invalid("an image is no point"))?).map_err(invalid)
    }
}

fn invalid(cause: impl ToString) -> Error {
    Error::Invalid(cause.to_string())
}

fn unpack(planes: &[String]) -> Option<Vec<u32>> {
    let digit = |character: u8| match character {
        b'A'..=b'Z' => Some(character - b'A'),
        b'a'..=b'z' => Some(character - b'a' + 26),
        b'0'..=b'9' => Some(character - b'0' + 52),
        b'+' => Some(62),
        b'/' => Some(63),
        _ => None,
    };
    let image = |point: usize| {
        planes.iter().rev().try_fold(0u32, |high, plane| {
            Some(high.checked_mul(64)? + u32::from(digit(*plane.as_bytes().get(point)?)?))
        })
    };
    (0..planes.iter().map(String::len).max()?)
        .map(image)
        .collect()
}

impl Serialize for Order {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(&to_decimal(&self.0, &Control::new()).map_err(serde::ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Order {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        let number = from_decimal(&String::deserialize(json)?, &Control::new());
        number.map(Self).map_err(D::Error::custom)
    }
}
