//! Orbits, Schreier trees and union-find.

mod cube;
mod partition;
mod search;
mod short;
mod tree;
mod union_find;

#[allow(unused_imports)]
pub(crate) use cube::CubeOrbit;
pub(crate) use partition::{Orbits, orbit_of};
pub(crate) use tree::Tree;
pub(crate) use union_find::UnionFind;
