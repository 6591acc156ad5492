//! Renumbers the moved points of sparse generators, at a cost that does not follow the degree.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::{Evidence, Found, Reduction};
use crate::{Control, Perm, Result};

/// With more points than this for each move, tables of the degree would dwarf the input.
const POINTS_PER_MOVE: usize = 4;

/// The moved points, ascending.
pub(super) struct Support(Vec<u32>);

impl Support {
    /// `None` if the generators are large enough to pay for tables of their degree.
    pub(super) fn reduce(generators: &[Perm], control: &Control) -> Result<Option<Found>> {
        let degree = generators.iter().map(Perm::degree).max().unwrap_or(0);
        let moved = || generators.iter().flat_map(Perm::moved);
        if degree == 0 || moved().nth(degree / POINTS_PER_MOVE).is_some() {
            return Ok(None);
        }
        control.reserve(generators.iter().map(Perm::memory_bytes).sum())?;
        let mut points: Vec<u32> = moved().map(|(point, _)| point).collect();
        points.sort_unstable();
        points.dedup();
        Found::reduced(Self(points), generators, control)
    }
}

impl Reduction for Support {
    fn image(&self, perm: &Perm, _: &Control) -> Result<Option<Perm>> {
        let rank = |point: u32| Some(self.0.binary_search(&point).ok()? as u32);
        let pairs = perm.moved().map(|(p, q)| Some((rank(p)?, rank(q)?)));
        Ok(pairs.collect::<Option<_>>().map(Perm::from_sorted_pairs))
    }

    fn kernel_order(&self) -> BigUint {
        1u32.into()
    }
}

impl Evidence for Support {
    fn name_methods(&self, _: &mut BTreeSet<String>) {}

    fn memory_bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}
