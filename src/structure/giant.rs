//! Alternating and symmetric groups in their natural action.
//!
//! Jordan's theorem (1873): a primitive group of degree `n` with a cycle of prime length at most
//! `n - 3` contains Alt(n). The search for the cycle is random; a yes cannot be wrong.

use std::collections::BTreeSet;

use super::arithmetic::{factorial, is_prime};
use super::cycles::Cycles;
use super::sampler::Sampler;
use super::{Evidence, Membership, Structure};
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
        let lengths = Cycles::of(sampler.next(rng, control)?.table()).lengths();
        let stands_alone = |prime| {
            let multiples = lengths.iter().filter(|(l, _)| l.is_multiple_of(prime));
            multiples.map(|(_, count)| count).sum::<usize>() == 1
        };
        let fits = |&l: &usize| l + 3 <= sampler.degree() && is_prime(l) && stands_alone(l);
        if lengths.keys().any(fits) {
            return Ok(true);
        }
    }
    Ok(false)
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
}

impl Membership for Giant {
    fn contains(&self, perm: &Perm, _: &Control) -> Result<bool> {
        Ok(perm.degree() <= self.degree && (!self.alternating || is_even(perm)))
    }
}
