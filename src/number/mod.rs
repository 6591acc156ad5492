//! Integers: small primes, and products as long as a factorial.

mod long;
mod primes;

pub(crate) use long::*;
pub(crate) use primes::*;
