//! Transpositions and 3-cycles generate a giant on each class that their conjugates connect.

use super::survey::Movers;
use crate::blocks::atkinson;
use crate::orbit::{Partition, UnionFind};
use crate::{Control, Perm, Result};

/// Whether `perm` is a transposition or a 3-cycle, given that it is not the identity.
pub(super) fn is_short_cycle(perm: &Perm) -> bool {
    perm.moved().nth(3).is_none()
}

/// The finest partition that `generators` permute and that has each seed's support in one class.
pub(super) fn blocks_holding(
    seeds: &[Perm],
    generators: &[Perm],
    degree: usize,
    control: &Control,
) -> Result<Partition> {
    let movers = Movers::new(degree, generators, control)?;
    let mut sets = UnionFind::new(degree);
    let mut joined = Vec::new();
    for seed in seeds {
        let neighbours = seed.moved().zip(seed.moved().skip(1));
        let neighbours = neighbours.map(|((a, _), (b, _))| (a, b));
        joined.extend(neighbours.filter(|&(a, b)| sets.union(a, b).is_some()));
    }
    let images = |a: u32, b: u32| {
        let moving = (movers.of(a)).chain(movers.of(b).filter(move |g| g.image(a) == a));
        moving.map(move |generator| (generator.image(a), generator.image(b)))
    };
    atkinson::close(images, &mut sets, joined, degree, control)?;
    Ok(Partition::from_sets(&mut sets, degree))
}
