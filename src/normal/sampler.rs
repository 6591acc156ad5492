//! Random elements of a normal closure whose generators are not yet known.
//!
//! They always lie in the closure; how well they are spread decides only how soon they generate it.

use super::Job;
use super::seeds::Seeds;
use crate::perm::{Element, ProductReplacement, random_subproduct};
use crate::{Group, Perm, Result};

pub(super) struct ClosureSampler<'a> {
    ambient: &'a Group,
    seeds: Seeds<'a>,
    conjugators: ProductReplacement,
    members: ProductReplacement,
}

impl<'a> ClosureSampler<'a> {
    /// `first` is any element of the closure but the identity.
    pub(super) fn new(
        ambient: &'a Group,
        seeds: Seeds<'a>,
        first: &Perm,
        job: &mut Job,
    ) -> Result<Self> {
        let (degree, control) = (ambient.degree(), job.control);
        let other = seeds.random(degree, job)?;
        let mut members =
            ProductReplacement::unmixed(vec![Element::from_perm(first, degree), other]);
        let mut conjugators =
            ProductReplacement::well_mixed(degree, ambient.generators(), &mut job.rng, control)?;
        members.spread(&mut conjugators, &mut job.rng, control)?;
        Ok(Self {
            ambient,
            seeds,
            conjugators,
            members,
        })
    }

    /// Fresh seeds and generators keep coming in, since a stream's few slots may generate less.
    pub(super) fn draw(&mut self, count: usize, job: &mut Job) -> Result<Vec<Perm>> {
        let (degree, control) = (self.ambient.degree(), job.control);
        let mut drawn = Vec::with_capacity(count);
        for _ in 0..count {
            let seed = self.seeds.random(degree, job)?;
            let rng = &mut job.rng;
            let mover = random_subproduct(degree, self.ambient.generators(), rng, control)?;
            self.conjugators.stir(mover, rng, control)?;
            self.members.stir(seed, rng, control)?;
            let mut step = || (self.members).next_in_closure(&mut self.conjugators, rng, control);
            step()?;
            drawn.push(step()?.to_perm());
        }
        Ok(drawn)
    }
}
