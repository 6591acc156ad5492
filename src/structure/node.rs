//! What each kind of node in a structure offers. All else is written once, above this.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::Preimage;
use crate::chain::sparse::Draft;
use crate::perm::{Recipe, Rng, Traced};
use crate::proof::ProvenChain;
use crate::{Control, Perm, Result};

/// A group that moves each of the points `0..degree`. No generator is the identity.
#[derive(Clone)]
pub(crate) struct Piece {
    pub(super) degree: usize,
    pub(super) generators: Traced,
}

impl Piece {
    pub(super) fn memory_bytes(&self) -> usize {
        self.generators.iter().map(Perm::memory_bytes).sum()
    }
}

/// A factor of a subnormal series.
pub(crate) enum Section {
    /// Alt(n) for some n from 3 up.
    Alternating(usize),
    /// Of this prime order.
    Cyclic(usize),
    /// A group of short base, by its chain and the generators that made it.
    Chain(ProvenChain, Vec<Perm>),
    /// The group of these generators, of this order.
    Generated(Vec<Perm>, BigUint),
}

/// Each with how often it occurs.
pub(crate) type Sections = Vec<(Section, usize)>;

/// What a node or a reduction keeps and costs.
pub(super) trait Footprint: Send + Sync {
    fn name_methods(&self, methods: &mut BTreeSet<String>);
    fn memory_bytes(&self) -> usize;

    /// About the nanoseconds spent on one permutation. Most methods read what they keep once.
    fn cost(&self) -> usize {
        self.memory_bytes()
    }

    /// Adds the sections of the group, or of a reduction's kernel, `times` over.
    fn list_sections(&self, _times: usize, _sections: &mut Sections) {}
}

pub(super) trait Node: Footprint {
    /// Any permutation may be asked, whatever points it moves.
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool>;

    /// Exactly uniform.
    fn random(&self, rng: &mut Rng, control: &Control) -> Result<Perm>;

    fn spell(&self, members: &[Perm], rng: &mut Rng, control: &Control) -> Result<Vec<Recipe>>;

    /// Points that should follow `prefix` in a base. They may repeat, and need not be all.
    fn preferred_points(&self, _prefix: &[u32]) -> Vec<u32> {
        Vec::new()
    }

    /// Puts members into `draft` that are about strong for its sequence, the deepest first. Random
    /// members make up for whatever they lack, so this bears on time only.
    fn propose(&self, _draft: &mut Draft, _rng: &mut Rng, _control: &Control) -> Result<()> {
        Ok(())
    }

    fn as_preimage(&self) -> Option<&Preimage> {
        None
    }
}
