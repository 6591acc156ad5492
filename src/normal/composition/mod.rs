//! Composition factors and series. `docs/composition.md` has the argument.
//!
//! [`reduction`] takes one step down from a group. [`factors`] and [`series`] both follow it; the
//! first needs only orders where the second needs elements.

mod coordinates;
mod elements;
pub(crate) mod factors;
mod lie;
mod numbers;
mod primitive;
mod reduction;
pub(crate) mod series;
mod simple;
mod socle;
#[cfg(test)]
mod tests;
mod translations;
mod twins;
