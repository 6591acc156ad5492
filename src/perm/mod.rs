//! Permutations, words, straight-line programs and the multiplication kernels.
//!
//! [`Perm`] is what callers hand over. The algorithms work on [`Element`]s, dense tables of one
//! common degree, and on [`Word`]s in them, which stay unmultiplied as long as they can.

mod arithmetic;
mod element;
pub(crate) mod kernel;
mod permutation;
pub(crate) mod program;
mod random;
mod word;

pub(crate) use element::{Element, Letter};
pub use permutation::{Perm, PermError};
pub(crate) use random::{ProductReplacement, Rng, seeded};
pub(crate) use word::Word;
