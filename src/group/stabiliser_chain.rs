//! A base and strong generating set, as callers see it.

use std::collections::HashSet;
use std::sync::Arc;

use num_bigint::BigUint;

use super::Evidence;
use crate::chain::Chain;
use crate::chain::sparse::SparseChain;
use crate::construct::random;
use crate::orbit::Tree;
use crate::perm::{Element, Word, seeded};
use crate::proof::ProvenChain;
use crate::structure::Structure;
use crate::{Control, Error, Perm, Result};

/// A stabiliser chain of a [`Group`](crate::Group). Cloning is cheap.
#[derive(Clone)]
pub struct StabiliserChain {
    inner: Inner,
    evidence: Evidence,
    /// The chain's base, and among it any asked points past the degree, which have no level.
    base: Arc<[u32]>,
}

#[derive(Clone)]
enum Inner {
    Proven(Arc<ProvenChain>),
    Unproven(Arc<Chain>),
    /// Complete, as it has the structure's order.
    Sparse(Arc<Structure>, Arc<SparseChain>),
}

enum Form<'a> {
    Dense(&'a Chain),
    Sparse(&'a SparseChain),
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
            base: chain.base().into(),
            inner: Inner::Proven(chain),
        }
    }

    pub(crate) fn unproven(chain: impl Into<Arc<Chain>>) -> Self {
        let chain = chain.into();
        Self {
            evidence: Evidence::unproven(),
            base: chain.base().into(),
            inner: Inner::Unproven(chain),
        }
    }

    /// Records that the proof relies on something the caller stated.
    pub(crate) fn resting_on(mut self, statement: &str) -> Self {
        self.evidence.rests_on.push(statement.into());
        self
    }

    /// A chain of the structure's group whose base starts with `prefix`.
    pub(crate) fn sparse(
        structure: &Arc<Structure>,
        prefix: &[u32],
        seed: u64,
        control: &Control,
    ) -> Result<Self> {
        points_within(prefix, 0)?;
        let chain = structure.chain(prefix, &mut seeded(seed), control)?;
        let asked = prefix.iter().filter_map(|&p| chain.level_of(p)).count();
        let levels = chain.sequence().iter().zip(chain.orbit_lengths());
        let later = levels.skip(asked).filter(|(_, length)| **length > 1);
        Ok(Self {
            base: [prefix, &later.map(|(&p, _)| p).collect::<Vec<_>>()]
                .concat()
                .into(),
            evidence: Evidence::proven_by(structure.methods()),
            inner: Inner::Sparse(Arc::clone(structure), Arc::new(chain)),
        })
    }

    /// Shows a dense chain's base as starting with `prefix`. Its own must start with the points of
    /// `prefix` that lie within the degree.
    pub(crate) fn showing_prefix(mut self, prefix: &[u32]) -> Self {
        let own = self.chain().base();
        let within = prefix
            .iter()
            .filter(|&&p| (p as usize) < self.chain().degree());
        self.base = [prefix, &own[within.count()..]].concat().into();
        self
    }

    fn form(&self) -> Form<'_> {
        match &self.inner {
            Inner::Proven(chain) => Form::Dense(chain),
            Inner::Unproven(chain) => Form::Dense(chain),
            Inner::Sparse(_, chain) => Form::Sparse(chain),
        }
    }

    /// The dense chain, which [`Group::solve_chain`](crate::Group) and the named algorithms give.
    pub(crate) fn chain(&self) -> &Chain {
        match self.form() {
            Form::Dense(chain) => chain,
            Form::Sparse(_) => unreachable!("a dense chain was asked for"),
        }
    }

    /// The dense chain, if there is one that is proven without help from the caller.
    pub(crate) fn certain(&self) -> Option<&Arc<ProvenChain>> {
        match &self.inner {
            Inner::Proven(chain) if self.evidence.rests_on.is_empty() => Some(chain),
            _ => None,
        }
    }

    /// The base points, in order.
    pub fn base(&self) -> Vec<u32> {
        self.base.to_vec()
    }

    /// For each base point, the length of its orbit under the stabiliser of those before it.
    pub fn orbit_lengths(&self) -> Vec<usize> {
        let Form::Sparse(chain) = self.form() else {
            return self.trees().map(|tree| tree.map_or(1, Tree::len)).collect();
        };
        let length = |level: usize| chain.orbit_lengths()[level] as usize;
        let levels = self.base.iter().map(|&point| chain.level_of(point));
        levels.map(|level| level.map_or(1, length)).collect()
    }

    /// For each base point of a dense chain, its tree, unless it lies past the degree.
    fn trees(&self) -> impl Iterator<Item = Option<&Tree>> {
        let mut levels = self.chain().levels().iter().peekable();
        let own = self.base.iter();
        own.map(move |&point| Some(levels.next_if(|level| level.point() == point)?.tree()))
    }

    /// The orbit of the base point at `level` under the stabiliser of those before it, led by that
    /// point. It is empty past the last level.
    ///
    /// ```
    /// # use schreier::{Algorithm, Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let chain = square.chain(Algorithm::Auto, &[0, 1], &Query::default(), &Control::new())?;
    /// assert_eq!(chain.basic_orbit(1), [1, 3]);
    /// let mirror = chain.transversal_element(1, 3, &Control::new())?;
    /// assert_eq!(mirror, Some("(2,4)".parse()?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn basic_orbit(&self, level: usize) -> Vec<u32> {
        let Some(&point) = self.base.get(level) else {
            return Vec::new();
        };
        let orbit = match self.form() {
            Form::Dense(_) => self
                .trees()
                .nth(level)
                .flatten()
                .map(|t| t.points().to_vec()),
            Form::Sparse(chain) => chain.level_of(point).map(|level| chain.orbit(level)),
        };
        orbit.unwrap_or_else(|| vec![point])
    }

    /// An element that fixes the base points before `level` and carries the one there to `point`;
    /// `None` if `point` is not in that basic orbit.
    pub fn transversal_element(
        &self,
        level: usize,
        point: u32,
        control: &Control,
    ) -> Result<Option<Perm>> {
        let Some(&root) = self.base.get(level) else {
            return Ok(None);
        };
        Ok(match self.form() {
            _ if root == point => Some(Perm::identity()),
            Form::Sparse(chain) => chain
                .level_of(root)
                .and_then(|l| chain.transversal(l, point)),
            Form::Dense(chain) => match self.trees().nth(level).flatten() {
                Some(tree) if tree.contains(point) => {
                    let word = tree.transversal(point);
                    Some(word.evaluate(chain.degree(), control)?.to_perm())
                }
                _ => None,
            },
        })
    }

    /// Generators of the stabiliser of the base points before `level`.
    pub(crate) fn level_generators(&self, level: usize) -> Vec<Perm> {
        match self.form() {
            Form::Sparse(chain) => {
                let first = self
                    .base
                    .iter()
                    .skip(level)
                    .find_map(|&p| chain.level_of(p));
                let first = first.unwrap_or(chain.degree());
                chain.generators_from(first).cloned().collect()
            }
            Form::Dense(chain) => {
                let own = chain
                    .levels()
                    .get(self.trees().take(level).flatten().count());
                let generators = own.map_or(&[][..], |level| level.generators());
                generators.iter().map(Element::to_perm).collect()
            }
        }
    }

    /// What the stabiliser of the base points before `level` needs beyond the next one.
    pub(crate) fn generators_new_at(&self, level: usize) -> Vec<Perm> {
        let point = self.base[level];
        match self.form() {
            Form::Sparse(chain) => {
                let own = chain.level_of(point).map_or(0..0, |own| own..own + 1);
                chain.generators_at(own).cloned().collect()
            }
            Form::Dense(_) => {
                let labels = self.trees().nth(level).flatten().filter(|t| t.len() > 1);
                let labels = labels.map_or(&[][..], Tree::labels);
                labels.iter().map(Element::to_perm).collect()
            }
        }
    }

    /// The product of the orbit lengths.
    pub fn order(&self) -> BigUint {
        match &self.inner {
            Inner::Sparse(structure, _) => structure.order(),
            _ => self.chain().order(),
        }
    }

    /// Whether and how the chain is proven.
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// Those that fix the first `i` base points generate that stabiliser, and give its orbit a
    /// shallow breadth-first tree when used with their inverses.
    pub fn strong_generators(&self) -> Vec<Perm> {
        let mut perms: Vec<Perm> = match self.form() {
            Form::Sparse(_) => self.level_generators(0).into_iter().rev().collect(),
            Form::Dense(chain) => {
                (chain.strong_generators().into_iter().map(Element::to_perm)).collect()
            }
        };
        let mut seen = HashSet::new();
        perms.retain(|perm| !perm.is_identity() && seen.insert(perm.clone()));
        perms
    }

    /// The bytes that the chain holds, some of which its group may share.
    pub fn memory_bytes(&self) -> usize {
        match self.form() {
            Form::Dense(chain) => chain.memory_bytes(),
            Form::Sparse(chain) => chain.memory_bytes(),
        }
    }

    /// Divides `perm` by one transversal element a level, for as long as there is one.
    ///
    /// ```
    /// # use schreier::{Algorithm, Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let chain = square.chain(Algorithm::Auto, &[0, 1], &Query::default(), &Control::new())?;
    /// let sifted = chain.sift(&"(2,3)".parse()?, &Control::new())?;
    /// assert_eq!((sifted.member, sifted.level), (false, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sift(&self, perm: &Perm, control: &Control) -> Result<Sifted> {
        let images = self.base.iter().map(|&point| perm.image(point));
        let (divisor, level) = self.carry_back(images, control)?;
        let residue = perm.then(&divisor);
        Ok(Sifted {
            member: residue.is_identity(),
            level,
            residue,
        })
    }

    /// An element that carries `images` to the base points, for as many as there is one, and how
    /// many that is.
    pub(crate) fn carry_back(
        &self,
        images: impl Iterator<Item = u32>,
        control: &Control,
    ) -> Result<(Perm, usize)> {
        let pairs = self.base.iter().copied().zip(images);
        let degree = match self.form() {
            Form::Sparse(chain) => return chain.carry_back(pairs, control),
            Form::Dense(chain) => chain.degree(),
        };
        let (mut divisor, mut passed) = (Word::new(), 0);
        for ((point, image), tree) in pairs.zip(self.trees()) {
            let within = (image as usize) < degree;
            let image = if within { divisor.image(image) } else { image };
            match tree {
                Some(tree) if tree.contains(image) => divisor.extend(tree.path_to_root(image)),
                None if image == point => {}
                _ => break,
            }
            passed += 1;
        }
        Ok((divisor.evaluate(degree, control)?.to_perm(), passed))
    }

    pub(crate) fn contains(&self, perms: &[Perm], control: &Control) -> Result<Vec<bool>> {
        if let Inner::Sparse(structure, _) = &self.inner {
            return perms
                .iter()
                .map(|p| structure.contains(p, control))
                .collect();
        }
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
    ///
    /// ```
    /// # use schreier::{Algorithm, Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let chain = square.chain(Algorithm::Auto, &[], &Query::default(), &Control::new())?;
    /// let changed = chain.change_base(&[3, 1, 2], 0, &Control::new())?;
    /// assert_eq!(changed.orbit_lengths(), [4, 1, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn change_base(&self, prefix: &[u32], seed: u64, control: &Control) -> Result<Self> {
        let rng = &mut seeded(seed);
        let within = || points_within(prefix, self.chain().degree());
        let inner = match &self.inner {
            Inner::Sparse(..) if self.base.starts_with(prefix) => return Ok(self.clone()),
            Inner::Sparse(structure, _) => return Self::sparse(structure, prefix, seed, control),
            same if self.chain().base().starts_with(&within()?) => same.clone(),
            Inner::Proven(chain) => {
                Inner::Proven(chain.change_base(&within()?, rng, control)?.into())
            }
            Inner::Unproven(chain) => {
                Inner::Unproven(random::change_base(chain, &within()?, rng, control)?.into())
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
