//! For linear and symplectic groups on the points of a projective or affine space, or on vectors:
//! coordinates in which every generator is a semilinear map. They give a base and a bound.
//!
//! Only `coordinates::Coordinates::checked`, `bound`, and the arithmetic under them carry the proof.
//! The other files guess, from a chain that may be incomplete, and a wrong guess is refused.

mod bound;
mod coordinates;
mod field;
mod incidence;
mod line;
mod projective;
mod space;
#[cfg(test)]
mod tests;
mod vectors;

use std::sync::Arc;

use num_bigint::BigUint;

use super::overgroup::Overgroup;
use crate::chain::Chain;
use crate::perm::Rng;
use crate::{Control, Result};
use coordinates::Coordinates;
use field::{Field, prime_power};
use space::{Kind, Space};

/// Scalars must be added without overflow.
const MOST_POINTS: usize = 1 << 30;

/// A group of semilinear maps that contains the chain's group as it acts on the first basic orbit.
pub(super) fn overgroup(
    chain: &Chain,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Overgroup>> {
    Ok(coordinates(chain, rng, control)?.map(|found| Overgroup {
        method: "coordinates",
        order: bound::order_bound(&found.space, &found.maps, found.form.as_ref()),
        base: found.base(),
    }))
}

fn coordinates(chain: &Chain, rng: &mut Rng, control: &Control) -> Result<Option<Coordinates>> {
    let (levels, lengths, order) = (chain.levels(), chain.orbit_lengths(), chain.order());
    let Some(&length) = lengths.first().filter(|&&n| (3..MOST_POINTS).contains(&n)) else {
        return Ok(None);
    };
    // The symplectic group is the smallest that is looked for.
    let is_plausible = |size: u32, dimension: u32| {
        let least = BigUint::from(size).pow(dimension * (dimension + 1) / 2) / 4u32;
        let most = BigUint::from(size).pow(dimension * (dimension + 1));
        (least..most).contains(&order) && (&order % size.pow(dimension - 1)) == BigUint::ZERO
    };
    for dimension in 2..=length.ilog2() + 1 {
        let Some(size) = field_size(length, dimension) else {
            continue;
        };
        if is_plausible(size, dimension) && (dimension > 2 || lengths[1] == length - 1) {
            let space = Space {
                field: Arc::new(Field::new(size, control)?),
                dimension: dimension as usize,
                kind: Kind::Projective,
            };
            if let Some(found) = projective::coordinates(levels, &space, rng, control)? {
                return Ok(Some(found));
            }
        }
    }
    // Such a group is at least as large as SL(2,q) on its vectors.
    if order.pow(2) < BigUint::from(length).pow(3) {
        return Ok(None);
    }
    if lengths[1] == length - 1
        && let Some(found) = vectors::on_affine_space(levels, rng, control)?
    {
        return Ok(Some(found));
    }
    match (length + 1).is_power_of_two() && lengths[1] == length - 1 {
        true => Ok(None),
        false => vectors::on_vectors(levels, rng, control),
    }
}

/// The size of the field over which vectors of this dimension span so many projective points.
fn field_size(points: usize, dimension: u32) -> Option<u32> {
    let estimate = (points as f64).powf(1.0 / f64::from(dimension - 1)) as u64;
    let count = |size: u64| (0..dimension).fold(0u64, |sum, _| sum.saturating_mul(size) + 1);
    let size =
        (estimate.saturating_sub(1)..=estimate).find(|&size| count(size) == points as u64)?;
    prime_power(size as u32).map(|_| size as u32)
}
