//! Alternating and symmetric groups in their natural action.
//!
//! Jordan's theorem (1873): a primitive group of degree `n` with a cycle of prime length at most
//! `n - 3` contains Alt(n). The search for the cycle is random; a yes cannot be wrong.

use std::collections::BTreeSet;

use super::cycles::Cycles;
use super::sampler::Sampler;
use super::{Evidence, Membership, Structure};
use crate::number::factorial;
use crate::perm::Rng;
use crate::{Control, Perm, Result};

/// From degree 8 on, over a third of a giant's elements have such a cycle as a power.
const TRIES: usize = 40;

pub(super) struct Giant {
    degree: usize,
    alternating: bool,
    method: &'static str,
}

impl Giant {
    /// The group of `generators`, which `method` has shown to contain Alt(`degree`).
    pub(super) fn of(
        degree: usize,
        generators: &[Perm],
        method: &'static str,
        control: &Control,
    ) -> Result<Structure> {
        let alternating = generators.iter().all(is_even);
        let order = factorial(degree, control)? >> u32::from(alternating);
        let giant = Self {
            degree,
            alternating,
            method,
        };
        Ok(Structure::new(order, giant))
    }
}

/// Whether some sampled element has a power that is a cycle as in Jordan's theorem.
pub(super) fn has_jordan_cycle(
    sampler: &mut Sampler,
    rng: &mut Rng,
    control: &Control,
) -> Result<bool> {
    for _ in 0..TRIES {
        let primes = Cycles::of(sampler.next(rng, control)?.table()).lone_primes();
        if primes.iter().any(|prime| prime + 3 <= sampler.degree()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether `perm` is a transposition or a 3-cycle, given that it is not the identity.
pub(super) fn is_short_cycle(perm: &Perm) -> bool {
    perm.moved().nth(3).is_none()
}

fn is_even(perm: &Perm) -> bool {
    let cycles = perm.cycles();
    let transpositions: usize = cycles.iter().map(|cycle| cycle.len() - 1).sum();
    transpositions.is_multiple_of(2)
}

impl Evidence for Giant {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert(self.method.into());
    }

    fn memory_bytes(&self) -> usize {
        size_of::<Self>()
    }

    fn cost(&self) -> usize {
        10 * self.degree
    }
}

impl Membership for Giant {
    fn contains(&self, perm: &Perm, _: &Control) -> Result<bool> {
        Ok(perm.degree() <= self.degree && (!self.alternating || is_even(perm)))
    }
}
