//! What a normal closure is the closure of.

use super::{Job, commute};
use crate::perm::{Element, random_subproduct};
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
    pub(super) fn random(self, degree: usize, job: &mut Job) -> Result<Element> {
        let control = job.control;
        let mut subproduct = |factors| random_subproduct(degree, factors, &mut job.rng, control);
        match self {
            Self::Elements(seeds) => subproduct(seeds),
            Self::Commutators(left, right) => {
                subproduct(left)?.commutator(&subproduct(right)?, control)
            }
        }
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
