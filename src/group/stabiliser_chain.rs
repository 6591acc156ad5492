//! A base and strong generating set, as callers see it.

use std::collections::HashSet;
use std::sync::Arc;

use num_bigint::BigUint;

use super::Evidence;
use crate::chain::Chain;
use crate::construct::random;
use crate::perm::{Element, Word, seeded};
use crate::proof::ProvenChain;
use crate::{Control, Error, Perm, Result};

/// A stabiliser chain of a [`Group`](crate::Group). Cloning is cheap.
#[derive(Clone)]
pub struct StabiliserChain {
    inner: Inner,
    evidence: Evidence,
    /// The chain's base, and among it any asked points past the degree, which have no level.
    base: Vec<u32>,
}

#[derive(Clone)]
enum Inner {
    Proven(Arc<ProvenChain>),
    Unproven(Arc<Chain>),
}

/// The outcome of [`StabiliserChain::sift`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sifted {
    /// Whether the residue is the identity.
    pub member: bool,
    /// How many base points were passed: the whole base, or the place of the one whose image lies
    /// outside its basic orbit.
    pub level: usize,
    /// The permutation times the inverse transversal elements of the levels passed.
    pub residue: Perm,
}

impl StabiliserChain {
    pub(crate) fn proven(chain: impl Into<Arc<ProvenChain>>) -> Self {
        let chain = chain.into();
        let mut evidence = Evidence::proven_by(chain.methods());
        evidence.rests_on.extend(chain.rests_on().map(String::from));
        Self {
            evidence,
            base: chain.base(),
            inner: Inner::Proven(chain),
        }
    }

    pub(crate) fn unproven(chain: impl Into<Arc<Chain>>) -> Self {
        let chain = chain.into();
        Self {
            evidence: Evidence::unproven(),
            base: chain.base(),
            inner: Inner::Unproven(chain),
        }
    }

    /// Records that the proof relies on something the caller stated.
    pub(crate) fn resting_on(mut self, statement: &str) -> Self {
        self.evidence.rests_on.push(statement.into());
        self
    }

    /// Shows the base as starting with `prefix`. The chain's own must start with the points of
    /// `prefix` that lie within the degree.
    pub(crate) fn showing_prefix(mut self, prefix: &[u32]) -> Self {
        let own = self.chain().base();
        let within = prefix
            .iter()
            .filter(|&&p| (p as usize) < self.chain().degree());
        self.base = [prefix, &own[within.count()..]].concat();
        self
    }

    pub(crate) fn chain(&self) -> &Chain {
        match &self.inner {
            Inner::Proven(chain) => chain,
            Inner::Unproven(chain) => chain,
        }
    }

    /// The chain, if it is proven without help from the caller.
    pub(crate) fn certain(&self) -> Option<&Arc<ProvenChain>> {
        match &self.inner {
            Inner::Proven(chain) if self.evidence.rests_on.is_empty() => Some(chain),
            _ => None,
        }
    }

    /// The base points, in order.
    pub fn base(&self) -> Vec<u32> {
        self.base.clone()
    }

    /// For each base point, the length of its orbit under the stabiliser of those before it.
    pub fn orbit_lengths(&self) -> Vec<usize> {
        self.trees()
            .map(|(_, tree)| tree.map_or(1, |tree| tree.len()))
            .collect()
    }

    fn trees(&self) -> impl Iterator<Item = (u32, Option<&crate::orbit::Tree>)> {
        let mut levels = self.chain().levels().iter().peekable();
        self.base.iter().map(move |&point| {
            let level = levels.next_if(|level| level.point() == point);
            (point, level.map(|level| level.tree()))
        })
    }

    /// The orbit of the base point at `level` under the stabiliser of those before it, led by that
    /// point. It is empty past the last level.
    pub fn basic_orbit(&self, level: usize) -> Vec<u32> {
        match self.trees().nth(level) {
            Some((_, Some(tree))) => tree.points().to_vec(),
            Some((point, None)) => vec![point],
            None => Vec::new(),
        }
    }

    /// An element that fixes the base points before `level` and carries the one there to `point`;
    /// `None` if `point` is not in that basic orbit.
    pub fn transversal_element(
        &self,
        level: usize,
        point: u32,
        control: &Control,
    ) -> Result<Option<Perm>> {
        Ok(match self.trees().nth(level) {
            Some((_, Some(tree))) if tree.contains(point) => {
                let word = tree.transversal(point);
                Some(word.evaluate(self.chain().degree(), control)?.to_perm())
            }
            Some((root, None)) if root == point => Some(Perm::identity()),
            _ => None,
        })
    }

    /// Generators of the stabiliser of the base points before `level`.
    pub(crate) fn level_generators(&self, level: usize) -> Vec<Perm> {
        let passed = self.trees().take(level).filter(|(_, tree)| tree.is_some());
        let own = self.chain().levels().get(passed.count());
        let generators = own.map_or(&[][..], |level| level.generators());
        generators.iter().map(Element::to_perm).collect()
    }

    /// The product of the orbit lengths.
    pub fn order(&self) -> BigUint {
        self.chain().order()
    }

    /// Whether and how the chain is proven.
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// Those that fix the first `i` base points generate that stabiliser, and give its orbit a
    /// shallow breadth-first tree when used with their inverses.
    pub fn strong_generators(&self) -> Vec<Perm> {
        let perms = self
            .chain()
            .strong_generators()
            .into_iter()
            .map(Element::to_perm);
        let mut seen = HashSet::new();
        perms
            .filter(|perm| !perm.is_identity() && seen.insert(perm.clone()))
            .collect()
    }

    /// The bytes that the chain holds, some of which its group may share.
    pub fn memory_bytes(&self) -> usize {
        self.chain().memory_bytes()
    }

    /// Divides `perm` by one transversal element a level, for as long as there is one.
    pub fn sift(&self, perm: &Perm, control: &Control) -> Result<Sifted> {
        let degree = self.chain().degree();
        let mut divisor = Word::new();
        let mut level = 0;
        for (point, tree) in self.trees() {
            let image = perm.image(point);
            let within = (image as usize) < degree;
            let image = if within { divisor.image(image) } else { image };
            match tree {
                Some(tree) if tree.contains(image) => divisor.extend(tree.path_to_root(image)),
                None if image == point => {}
                _ => break,
            }
            level += 1;
        }
        let residue = perm.then(&divisor.evaluate(degree, control)?.to_perm());
        Ok(Sifted {
            member: residue.is_identity(),
            level,
            residue,
        })
    }

    pub(crate) fn contains(&self, perms: &[Perm], control: &Control) -> Result<Vec<bool>> {
        let chain = self.chain();
        let fits = |perm: &Perm| perm.degree() <= chain.degree();
        let mut members = Vec::with_capacity(perms.len());
        // In batches, since sparse permutations are spelt out here.
        for batch in perms.chunks(4 * crate::parallel::cores()) {
            control.reserve(batch.len() * Element::bytes(chain.degree()))?;
            let fitting = batch.iter().filter(|perm| fits(perm));
            let elements: Vec<_> = fitting
                .map(|p| Element::from_perm(p, chain.degree()))
                .collect();
            let mut verdicts = chain.contains_all(&elements, control)?.into_iter();
            members.extend(
                batch
                    .iter()
                    .map(|perm| fits(perm) && verdicts.next() == Some(true)),
            );
        }
        Ok(members)
    }

    /// A chain of the same group whose base starts with `prefix`, which may hold fixed points.
    /// No new proof is needed.
    pub fn change_base(&self, prefix: &[u32], seed: u64, control: &Control) -> Result<Self> {
        let within = points_within(prefix, self.chain().degree())?;
        let rng = &mut seeded(seed);
        let inner = match &self.inner {
            same if self.chain().base().starts_with(&within) => same.clone(),
            Inner::Proven(chain) => Inner::Proven(chain.change_base(&within, rng, control)?.into()),
            Inner::Unproven(chain) => {
                Inner::Unproven(random::change_base(chain, &within, rng, control)?.into())
            }
        };
        let changed = Self {
            inner,
            ..self.clone()
        };
        Ok(changed.showing_prefix(prefix))
    }
}

/// The points of a base prefix that lie within the degree. A repeated point is an error.
pub(crate) fn points_within(prefix: &[u32], degree: usize) -> Result<Vec<u32>> {
    let mut seen = HashSet::new();
    if let Some(&twice) = prefix.iter().find(|&&point| !seen.insert(point)) {
        let point = u64::from(twice) + 1;
        return Err(Error::Invalid(format!(
            "point {point} occurs twice in the base"
        )));
    }
    Ok(prefix
        .iter()
        .copied()
        .filter(|&point| (point as usize) < degree)
        .collect())
}

impl std::fmt::Debug for StabiliserChain {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("StabiliserChain")
            .field("base", &self.base)
            .field("orbit_lengths", &self.orbit_lengths())
            .field("evidence", &self.evidence)
            .finish()
    }
}
