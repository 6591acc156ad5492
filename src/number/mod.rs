//! Integers: small primes, vectors modulo them, and products as long as a factorial.

mod decimal;
mod echelon;
mod long;
mod primes;
mod vector;

pub use decimal::{from_decimal, to_decimal};
pub(crate) use echelon::Echelon;
pub(crate) use long::{factorial, product};
pub(crate) use primes::*;
pub(crate) use vector::{Basis, LANES, Planes, Vector, combine};

use crate::{BigUint, Control, Result};

/// The product of a chain's orbit lengths, of which there may be millions.
pub(crate) fn product_of_lengths(
    lengths: impl IntoIterator<Item = u32>,
    control: &Control,
) -> Result<BigUint> {
    const RUN: usize = 64;
    let lengths: Vec<u32> = lengths.into_iter().filter(|&length| length > 1).collect();
    let mut runs: Vec<BigUint> = lengths.chunks(RUN).map(|r| r.iter().product()).collect();
    match runs.len() {
        1 => Ok(runs.remove(0)),
        _ => product(runs, control),
    }
}
