//! Groups without a dense chain. `docs/structure.md` has each method's proof.
//!
//! Most methods are reductions: a homomorphism whose whole kernel is known to lie in the group,
//! and which leaves a smaller group to solve. Random elements only suggest what to try. Whatever
//! they suggest is checked on the generators, so no answer here can be wrong; bad luck only sends
//! a group to the general chain.

mod block_kernel;
mod common_matrix;
mod cyclic;
mod dependent_orbits;
mod direct_factors;
mod giant;
mod jordan;
mod leaf;
mod node;
mod preimage;
mod retry;
mod set_action;
mod set_sums;
mod short_cycles;
mod signs;
mod solvable_layers;
mod solver;
mod stabiliser;
mod strategy;
mod survey;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::chain::sparse::{Draft, SparseChain};
use crate::perm::{Recipe, Rng, Traced};
use crate::{Control, Perm, Result};
use node::{Footprint, Node, Piece};
use preimage::{Found, Lifting, Preimage};

pub(crate) use node::{Section, Sections};
pub(crate) use preimage::Isomorphism;
pub(crate) use retry::{Outcome, chain_unless_found};
pub(crate) use signs::{forces_long_base, worth_trying_before_proof, worth_trying_first};

/// About the nanoseconds that a test of membership takes, however small the group.
const CALL_COST: usize = 300;

/// A group with its proven order: a tree of homomorphisms with known kernels.
pub(crate) struct Structure {
    /// No later point is moved.
    degree: usize,
    order: BigUint,
    /// About the nanoseconds that a test of membership takes.
    cost: usize,
    node: Box<dyn Node>,
}

/// The group of `generators`, or `None` if no method applies and it needs the general chain.
pub(crate) fn recognise(
    generators: &[Perm],
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Structure>> {
    solver::Solver::new(rng, control).recognise(&Traced::inputs(generators))
}

impl Structure {
    fn new(degree: usize, order: BigUint, node: impl Node + 'static) -> Self {
        Self {
            degree,
            order,
            cost: node.cost().saturating_add(CALL_COST),
            node: Box::new(node),
        }
    }

    pub(crate) fn order(&self) -> BigUint {
        self.order.clone()
    }

    pub(crate) fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        Ok(perm.is_identity() || self.node.contains(perm, control)?)
    }

    /// Exactly uniform.
    pub(crate) fn random(&self, rng: &mut Rng, control: &Control) -> Result<Perm> {
        control.check()?;
        self.node.random(rng, control)
    }

    /// Each of `members` as a word in the generators. One that a method cannot spell is unknown.
    pub(crate) fn spell(
        &self,
        members: &[Perm],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Vec<Recipe>> {
        match members.iter().all(Perm::is_identity) {
            true => Ok(vec![Recipe::identity(); members.len()]),
            false => self.node.spell(members, rng, control),
        }
    }

    /// A complete chain whose levels start with the points of `prefix` that lie within its degree.
    pub(crate) fn chain(
        &self,
        prefix: &[u32],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<SparseChain> {
        control.reserve(self.degree.saturating_mul(size_of::<[u32; 4]>()))?;
        let mut draft = Draft::along(self.sequence(prefix), control)?;
        self.node.propose(&mut draft, rng, control)?;
        draft.complete(&self.order, || self.random(rng, control), control)
    }

    /// All points: `prefix`, then the others in an order that keeps the generators sparse.
    fn sequence(&self, prefix: &[u32]) -> Vec<u32> {
        let mut seen = vec![false; self.degree];
        let mut is_new = |&point: &u32| {
            (seen.get_mut(point as usize)).is_some_and(|seen| !std::mem::replace(seen, true))
        };
        let mut sequence: Vec<u32> = prefix.iter().copied().filter(&mut is_new).collect();
        if sequence.len() < self.degree {
            let later = self.node.preferred_points(&sequence).into_iter();
            sequence.extend(later.chain(0..self.degree as u32).filter(is_new));
        }
        sequence
    }

    /// Generators that are strong for a base that starts with `prefix`, the deepest first.
    fn strong_generators(
        &self,
        prefix: &[u32],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Vec<Perm>> {
        let chain = self.chain(prefix, rng, control)?;
        Ok(chain.generators_from(0).cloned().collect())
    }

    /// Groups whose composition factors together are this group's, each with its multiplicity.
    pub(crate) fn sections(&self) -> Sections {
        let mut sections = Vec::new();
        self.node.list_sections(1, &mut sections);
        sections
    }

    /// The faithful action at the top of the tree, if the group was traded for one.
    pub(crate) fn smaller_action(&self) -> Option<(Isomorphism, Arc<Self>)> {
        Isomorphism::below(self)
    }

    pub(crate) fn methods(&self) -> Vec<String> {
        let mut methods = BTreeSet::new();
        self.node.name_methods(&mut methods);
        methods.into_iter().collect()
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        let order = self.order.bits().div_ceil(8) as usize;
        size_of::<Self>() + order + self.node.memory_bytes()
    }
}
