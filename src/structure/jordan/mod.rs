//! Jordan's theorem (1873): a primitive group of degree `n` with a cycle of prime length at most
//! `n - 3` contains Alt(n). The search for the cycle is random; a yes cannot be wrong.

use crate::perm::{Cycles, ProductReplacement, Rng};
use crate::{Control, Result};

/// From degree 8 on, over a third of a giant's elements have such a cycle as a power.
const TRIES: usize = 40;

/// Whether some sampled element has a power that is a cycle as in Jordan's theorem.
pub(super) fn has_jordan_cycle(
    sampler: &mut ProductReplacement,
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
