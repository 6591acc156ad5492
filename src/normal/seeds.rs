//! What a normal closure is the closure of.

use std::sync::Arc;

use rand::Rng as _;

use super::{Job, commute, table_bytes};
use crate::{Group, Perm, Result};

#[derive(Clone, Copy)]
pub(crate) enum Seeds<'a> {
    Elements(&'a [Perm]),
    /// The commutator of each of the first with each of the second.
    Commutators(&'a [Perm], &'a [Perm]),
}

impl Seeds<'_> {
    /// A seed other than the identity, if there is one.
    pub(super) fn first_moving(self, job: &Job) -> Result<Option<Perm>> {
        let (left, right) = match self {
            Self::Elements(seeds) => return Ok(seeds.iter().find(|s| !s.is_identity()).cloned()),
            Self::Commutators(left, right) => (left, right),
        };
        for a in left {
            job.control.check()?;
            if let Some(b) = right.iter().find(|b| !commute(a, b)) {
                return Ok(Some(a.commutator(b)));
            }
        }
        Ok(None)
    }

    /// An element of the closure. It escapes any given smaller normal subgroup with probability at
    /// least a quarter.
    pub(super) fn random(self, degree: usize, job: &mut Job) -> Result<Perm> {
        Ok(match self {
            Self::Elements(seeds) => subproduct(seeds, degree, job)?,
            Self::Commutators(left, right) => {
                subproduct(left, degree, job)?.commutator(&subproduct(right, degree, job)?)
            }
        })
    }

    /// A seed that is not seen to lie in `normal`, which all factors of commutators must normalise.
    pub(super) fn first_outside(self, normal: &Group, job: &mut Job) -> Result<Option<Perm>> {
        let (left, right) = match self {
            Self::Elements(seeds) => return job.first_outside(normal, seeds.iter().cloned()),
            Self::Commutators(left, right) => (left, right),
        };
        let same = std::ptr::eq(left, right);
        // A commutator lies in a normal subgroup if either of its entries does.
        let left = outside(left, normal, job)?;
        let right = match same {
            true => left.clone(),
            false => outside(right, normal, job)?,
        };
        for (place, a) in left.iter().enumerate() {
            let total = left.len() as u64;
            job.control.report("commutators", place as u64, total);
            let partners = if same { &right[..place] } else { &right };
            let partners = partners.iter().filter(|b| !commute(a, b));
            if let Some(missing) = job.first_outside(normal, partners.map(|b| a.commutator(b)))? {
                return Ok(Some(missing));
            }
        }
        Ok(None)
    }
}

fn outside<'a>(perms: &'a [Perm], group: &Group, job: &mut Job) -> Result<Vec<&'a Perm>> {
    let members = group.contains(perms, &job.probable(), job.control)?.value;
    let pairs = perms.iter().zip(members);
    Ok(pairs.filter(|pair| !pair.1).map(|pair| pair.0).collect())
}

/// Each factor with probability one half. A sparse one costs only the points that it moves.
pub(crate) fn subproduct(factors: &[Perm], degree: usize, job: &mut Job) -> Result<Perm> {
    job.control.reserve(3 * table_bytes(degree))?;
    let mut table: Vec<u32> = (0..degree as u32).collect();
    let mut changes = Vec::new();
    for factor in factors.iter().filter(|_| job.rng.random()) {
        job.control.check()?;
        changes.extend(factor.moved().map(|(p, q)| (p, table[q as usize])));
        for (point, image) in changes.drain(..) {
            table[point as usize] = image;
        }
    }
    Ok(Perm::from_bijection(Arc::new(table)))
}
