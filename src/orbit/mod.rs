//! Orbits, Schreier trees and union-find.

mod cube;
mod equivariant;
mod orbits;
mod partition;
mod search;
mod short;
mod tree;
mod union_find;

pub(crate) use cube::CubeOrbit;
pub(crate) use equivariant::map_orbit;
pub(crate) use orbits::{Orbits, orbit_of};
pub(crate) use partition::Partition;
pub(crate) use tree::Tree;
pub(crate) use union_find::UnionFind;
