//! The finite simple groups, each under one name.

use std::fmt;

use num_bigint::BigUint;

use super::lie::Lie;
use crate::number::factorial;
use crate::{Control, Result};

/// Two values are equal exactly when their groups are isomorphic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Simple {
    Cyclic(u32),
    /// Of degree at least 5.
    Alternating(usize),
    Lie(Lie),
    Sporadic(&'static Sporadic),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Sporadic {
    name: &'static str,
    order: &'static str,
    outer: u32,
}

const fn sporadic(name: &'static str, order: &'static str, outer: u32) -> Sporadic {
    Sporadic { name, order, outer }
}

/// The 26 sporadic groups, and the Tits group.
pub(super) static SPORADIC: [Sporadic; 27] = [
    sporadic("M11", "7920", 1),
    sporadic("M12", "95040", 2),
    sporadic("J1", "175560", 1),
    sporadic("M22", "443520", 2),
    sporadic("J2", "604800", 2),
    sporadic("M23", "10200960", 1),
    sporadic("2F4(2)'", "17971200", 2),
    sporadic("HS", "44352000", 2),
    sporadic("J3", "50232960", 2),
    sporadic("M24", "244823040", 1),
    sporadic("McL", "898128000", 2),
    sporadic("He", "4030387200", 2),
    sporadic("Ru", "145926144000", 1),
    sporadic("Suz", "448345497600", 2),
    sporadic("ON", "460815505920", 2),
    sporadic("Co3", "495766656000", 1),
    sporadic("Co2", "42305421312000", 1),
    sporadic("Fi22", "64561751654400", 2),
    sporadic("HN", "273030912000000", 2),
    sporadic("Ly", "51765179004000000", 1),
    sporadic("Th", "90745943887872000", 1),
    sporadic("Fi23", "4089470473293004800", 1),
    sporadic("Co1", "4157776806543360000", 1),
    sporadic("J4", "86775571046077562880", 1),
    sporadic("Fi24'", "1255205709190661721292800", 2),
    sporadic("B", "4154781481226426191177580544000000", 1),
    sporadic(
        "M",
        "808017424794512875886459904961710757005754368000000000",
        1,
    ),
];

impl Simple {
    pub(crate) fn order(self, control: &Control) -> Result<BigUint> {
        Ok(match self {
            Self::Cyclic(prime) => prime.into(),
            Self::Alternating(degree) => factorial(degree, control)? >> 1u32,
            Self::Lie(lie) => lie.order(),
            Self::Sporadic(sporadic) => sporadic.order.parse().expect("digits"),
        })
    }

    /// The logarithm of the order, without multiplying it out.
    pub(super) fn bits(self) -> f64 {
        match self {
            Self::Cyclic(prime) => f64::from(prime).log2(),
            Self::Alternating(degree) => (3..=degree).map(|factor| (factor as f64).log2()).sum(),
            Self::Lie(lie) => lie.bits(),
            Self::Sporadic(sporadic) => sporadic.order.parse::<f64>().expect("digits").log2(),
        }
    }

    /// The order of the outer automorphism group.
    pub(super) fn outer(self) -> u32 {
        match self {
            Self::Cyclic(prime) => prime - 1,
            Self::Alternating(6) => 4,
            Self::Alternating(_) => 2,
            Self::Lie(lie) => lie.outer(),
            Self::Sporadic(sporadic) => sporadic.outer,
        }
    }
}

impl fmt::Display for Simple {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cyclic(prime) => write!(f, "C{prime}"),
            Self::Alternating(degree) => write!(f, "A{degree}"),
            Self::Lie(lie) => lie.fmt(f),
            Self::Sporadic(sporadic) => f.write_str(sporadic.name),
        }
    }
}
