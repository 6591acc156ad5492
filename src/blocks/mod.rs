//! Blocks of imprimitivity without a stabiliser chain. Every answer is certain.
//!
//! [`Finder`] chooses among the methods; `docs/blocks.md` has their arguments.

mod action;
pub(crate) mod atkinson;
mod beals;
mod deep_sifting;
mod finder;
mod prime_cycle;
mod sampler;
mod search;
mod sieve;
#[cfg(test)]
mod tests;
mod transitivity;

pub(crate) use action::Action;
pub(crate) use atkinson::system_joining;
pub use finder::BlockAlgorithm;
pub(crate) use finder::{Finder, LongBase};
pub(crate) use search::KnownChain;
