//! Integers: small primes, vectors modulo them, and products as long as a factorial.

mod decimal;
mod long;
mod primes;
mod vector;

pub use decimal::{from_decimal, to_decimal};
pub(crate) use long::{factorial, product};
pub(crate) use primes::*;
pub(crate) use vector::Vector;
