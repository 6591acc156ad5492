//! Homomorphisms between permutation groups. `docs/closures.md` has the arguments.

pub(crate) mod by_images;
pub(crate) mod cosets;
pub(crate) mod graph;
mod homomorphism;
#[cfg(test)]
mod tests;

pub(crate) use homomorphism::Homomorphism;
