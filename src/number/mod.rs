//! Integers: small primes, vectors modulo them, and products as long as a factorial.

mod long;
mod primes;
mod vector;

pub(crate) use long::*;
pub(crate) use primes::*;
pub(crate) use vector::Vector;
