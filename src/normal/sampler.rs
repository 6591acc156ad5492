//! Random elements of a normal closure whose generators are not yet known.
//!
//! This is product replacement in which one factor is first conjugated. Its elements always lie in
//! the closure; how well they are spread decides only how soon they generate it.

use rand::Rng as _;

use super::seeds::Seeds;
use super::{Job, table_bytes};
use crate::{Group, Perm, Result};

const SLOTS: usize = 4;

pub(super) struct ClosureSampler<'a> {
    ambient: &'a Group,
    seeds: Seeds<'a>,
    slots: Vec<Perm>,
    next_slot: usize,
}

impl<'a> ClosureSampler<'a> {
    /// `first` is any element of the closure but the identity.
    pub(super) fn new(
        ambient: &'a Group,
        seeds: Seeds<'a>,
        first: &Perm,
        job: &mut Job,
    ) -> Result<Self> {
        let mut sampler = Self {
            ambient,
            seeds,
            slots: vec![first.clone(); SLOTS],
            next_slot: 0,
        };
        let pool = sampler.conjugators(SLOTS, job)?;
        let mut by = Perm::identity();
        // Each round about doubles the points that a slot moves.
        let rounds = 2 + (ambient.degree() / first.moved().count()).ilog2() as usize;
        for _ in 0..rounds * SLOTS {
            by = by.then(&pool[job.rng.random_range(0..SLOTS)]);
            sampler.stir(&by, job)?;
        }
        Ok(sampler)
    }

    pub(super) fn draw(&mut self, count: usize, job: &mut Job) -> Result<Vec<Perm>> {
        let mut drawn = Vec::with_capacity(count);
        for _ in 0..count {
            let by = self.conjugators(2, job)?;
            self.stir(&by[0], job)?;
            drawn.push(self.stir(&by[1], job)?.clone());
        }
        Ok(drawn)
    }

    fn conjugators(&self, count: usize, job: &mut Job) -> Result<Vec<Perm>> {
        let query = job.probable();
        Ok((self.ambient.random_elements(count, &query, job.control)?).value)
    }

    /// Fresh seeds keep coming in, since a few slots may have a smaller closure than the seeds.
    fn stir(&mut self, by: &Perm, job: &mut Job) -> Result<&Perm> {
        let degree = self.ambient.degree();
        job.control.reserve(4 * table_bytes(degree))?;
        let target = self.next_slot;
        self.next_slot = (target + 1) % SLOTS;
        let other = (target + job.rng.random_range(1..SLOTS)) % SLOTS;
        let factor = self.slots[other].then(&self.seeds.random(degree, job)?);
        self.slots[target] = self.slots[target].then(&factor.conjugate_by(by));
        Ok(&self.slots[target])
    }
}
