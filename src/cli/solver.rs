//! What the commands need to know of one group, wherever it is computed. Points are 0-based.

use std::time::Duration;

use schreier::{BigUint, Perm};

use super::composition::Composition;
use super::failure::Failure;

/// A value that rests on a chain or a structure.
pub(super) struct Finding<T> {
    pub value: T,
    pub proven: bool,
    pub methods: Vec<String>,
}

pub(super) struct Base {
    pub points: Vec<u32>,
    pub orbit_lengths: Vec<usize>,
}

pub(super) enum BlockRequest {
    Minimal,
    Together(Vec<u32>),
    Maximal(Vec<u32>),
    Through(u32),
}

/// `points` is an orbit to act on, in place of all moved points.
pub(super) trait Solver {
    /// Gives up after `patience`, if that comes before the time limit.
    fn order(&mut self, patience: Option<Duration>) -> Result<Finding<BigUint>, Failure>;

    fn contains(&mut self, perms: &[Perm]) -> Result<Finding<Vec<bool>>, Failure>;

    /// Gives up as `order` does.
    fn base(&mut self, patience: Option<Duration>) -> Result<Base, Failure>;

    fn composition(&mut self) -> Result<Composition, Failure>;

    fn is_primitive(&mut self, points: Option<Vec<u32>>) -> Result<bool, Failure>;

    fn blocks(
        &mut self,
        request: BlockRequest,
        points: Option<Vec<u32>>,
    ) -> Result<Vec<Vec<u32>>, Failure>;
}
