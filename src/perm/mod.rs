//! Permutations, words, straight-line programs and the multiplication kernels.
//!
//! [`Perm`] is what callers hand over. The algorithms work on [`Element`]s, dense tables of one
//! common degree, and on [`Word`]s in them, which stay unmultiplied as long as they can.

mod arithmetic;
mod cycles;
mod domain;
mod element;
pub(crate) mod kernel;
mod permutation;
pub(crate) mod program;
mod random;
mod traced;
mod word;

pub(crate) use cycles::{Cycles, Order};
pub(crate) use domain::{Domain, shown};
pub(crate) use element::{Element, Letter};
pub use permutation::{Perm, PermError};
pub(crate) use program::Recipe;
pub(crate) use random::{
    ProductReplacement, Rng, product_of, random_subproduct, seeded, uniform_below,
};
pub(crate) use traced::Traced;
pub(crate) use word::Word;

/// Marks an empty place in a table of points or cells.
pub(crate) const NONE: u32 = u32::MAX;
