//! From generators to a chain, one file an algorithm.

pub(crate) mod bcfs;
pub(crate) mod fhl;
pub(crate) mod jerrum;
pub(crate) mod knuth;
mod long_base;
pub(crate) mod random;
mod residues;
pub(crate) mod sims;
pub(crate) mod table;
