//! Blocks of imprimitivity without a stabiliser chain. Every answer is certain.
//!
//! [`Finder`] chooses among the methods; `docs/blocks.md` has their arguments.

mod action;
mod atkinson;
mod beals;
mod deep_sifting;
mod domain;
mod finder;
mod partition;
mod prime_cycle;
mod sampler;
mod search;
mod sieve;
#[cfg(test)]
mod tests;
mod transitivity;

pub(crate) use action::Action;
pub(crate) use atkinson::system_joining;
pub(crate) use domain::{Domain, shown};
pub use finder::BlockAlgorithm;
pub(crate) use finder::{Finder, LongBase};
pub(crate) use partition::Partition;
pub(crate) use search::KnownChain;
