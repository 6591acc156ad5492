//! Normal closures and series. `docs/closures.md` has the arguments.
//!
//! Everything here asks a [`Group`] only for membership, orders and random elements, so it holds
//! for long and short bases alike.

pub(crate) mod closure;
pub(crate) mod composition;
mod local;
pub(crate) mod nilpotent;
mod sampler;
pub(crate) mod seeds;
pub(crate) mod series;
#[cfg(test)]
mod tests;

use rand::Rng as _;

use crate::perm::{Rng, seeded};
use crate::{Certainty, Control, Group, Perm, Query, Result};

/// What a chain that goes on to be proven is tested to, so that a proof can start from it.
const PROPOSAL_BITS: u32 = 10;
/// Permutations held at once while a long list is tested.
const BATCH: usize = 16;

/// The randomness and the control of one request.
pub(crate) struct Job<'a> {
    pub(crate) rng: Rng,
    pub(crate) control: &'a Control,
}

impl<'a> Job<'a> {
    pub(crate) fn new(seed: u64, control: &'a Control) -> Self {
        let rng = seeded(seed);
        Self { rng, control }
    }

    /// Asks for a proof.
    pub(crate) fn proven(&mut self) -> Query {
        Query {
            seed: self.rng.random(),
            ..Query::default()
        }
    }

    /// Asks for no proof. An order is then a lower bound, and a "member" is certain.
    pub(crate) fn probable(&mut self) -> Query {
        Query {
            certainty: Certainty::Probable,
            error_bits: PROPOSAL_BITS,
            ..self.proven()
        }
    }

    /// The first of `perms` that is not seen to lie in `group`. `None` is certain.
    pub(crate) fn first_outside(
        &mut self,
        group: &Group,
        perms: impl IntoIterator<Item = Perm>,
    ) -> Result<Option<Perm>> {
        let mut perms = perms.into_iter();
        // A wrong candidate mostly fails at once.
        let mut size = 2;
        loop {
            self.control.reserve(size * table_bytes(group.degree()))?;
            let batch: Vec<Perm> = perms.by_ref().take(size).collect();
            if batch.is_empty() {
                return Ok(None);
            }
            let members = group.contains(&batch, &self.probable(), self.control)?;
            if let Some(place) = members.value.iter().position(|&member| !member) {
                return Ok(batch.into_iter().nth(place));
            }
            size = BATCH;
        }
    }
}

pub(crate) fn table_bytes(degree: usize) -> usize {
    degree * size_of::<u32>()
}

pub(crate) fn is_trivial(group: &Group) -> bool {
    group.generators().iter().all(Perm::is_identity)
}

/// Whether `a` and `b` commute. If they do on the points that `a` moves, `b` permutes those, and
/// they do on all.
pub(crate) fn commute(a: &Perm, b: &Perm) -> bool {
    let (a, b) = match a.memory_bytes() <= b.memory_bytes() {
        true => (a, b),
        false => (b, a),
    };
    a.moved().all(|(p, q)| b.image(q) == a.image(b.image(p)))
}
