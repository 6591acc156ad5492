//! A normal closure: proposed from random conjugates, and proven by membership tests.

use super::sampler::ClosureSampler;
use super::seeds::Seeds;
use super::{Job, local};
use crate::{Group, Perm, Result};

/// Random candidates that must fail before local seeds are closed by their conjugates.
const RANDOM_TRIES: usize = 2;

/// A normal closure, with generators that are certain. Its order has not been proven.
pub(crate) enum Closed {
    /// The whole of the group that was known to hold it.
    Ceiling,
    /// Most likely a proper subgroup, but only its proof can tell.
    Below(Box<Group>),
}

/// The least subgroup that holds `seeds` and is normal in `ambient`. It must be known to lie in
/// `ceiling`, a subgroup of `ambient`.
pub(crate) fn close(
    seeds: Seeds,
    ambient: &Group,
    ceiling: &Group,
    job: &mut Job,
) -> Result<Closed> {
    let Some(first) = seeds.first_moving(job)? else {
        return Ok(Closed::Below(ceiling.trivial_subgroup().into()));
    };
    let mut sampler = ClosureSampler::new(ambient, seeds, &first, job)?;
    let mut generators = sampler.draw(2, job)?;
    generators.extend(sampler.draw(spare_generators(&generators, job)?, job)?);
    let mut tries = 0;
    loop {
        generators.retain(|generator| !generator.is_identity());
        (job.control).report("normal closure", generators.len() as u64, 0);
        let candidate = ceiling.subgroup(generators.clone())?;
        let whole = ceiling.generators().iter().cloned();
        if job.first_outside(&candidate, whole)?.is_none() {
            return Ok(Closed::Ceiling);
        }
        let Some(missing) = lacking(&candidate, seeds, ambient, job)? else {
            return Ok(Closed::Below(candidate.into()));
        };
        tries += 1;
        if let Seeds::Elements(seeds) = seeds
            && tries == RANDOM_TRIES
            && local::are_local(seeds, ambient.degree())
        {
            return Ok(Closed::Below(
                local::close(seeds, ambient, ceiling, job)?.into(),
            ));
        }
        generators.extend(sampler.draw(generators.len(), job)?);
        generators.push(missing);
    }
}

/// `None` only if `candidate` is normal in `ambient` and holds `seeds`. Otherwise a conjugate of one
/// of its generators, or a seed, that it seems to lack.
pub(super) fn lacking(
    candidate: &Group,
    seeds: Seeds,
    ambient: &Group,
    job: &mut Job,
) -> Result<Option<Perm>> {
    let total = candidate.generators().len() as u64;
    for (done, inner) in (0..).zip(candidate.generators()) {
        job.control.report("normality", done, total);
        if let Some(missing) = job.first_outside(candidate, local::conjugates(inner, ambient))? {
            return Ok(Some(missing));
        }
    }
    seeds.first_outside(candidate, job)
}

/// How many random elements to take beside the first two. A product of k small groups needs about
/// log k, and a subgroup of it that falls just short is slower to solve than the product.
fn spare_generators(first: &[Perm], job: &Job) -> Result<usize> {
    let orbits = Group::new(first.to_vec(), None)?.orbits(None, job.control)?;
    Ok(1 + orbits.len().max(1).ilog(3) as usize)
}
