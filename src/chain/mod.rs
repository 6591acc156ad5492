//! The stabiliser chain: sifting, random elements and base change.
//!
//! Level `i` stands for the group `K_i` that its own generators generate. Every chain keeps these
//! invariants, on which both the lower bound and the proofs rest:
//!
//! - `K_i` fixes the base points before the `i`-th, and contains `K_(i+1)`;
//! - the tree of level `i` has labels in `K_i` and covers the whole orbit of the base point.
//!
//! The chain is complete when each `K_(i+1)` is the whole stabiliser in `K_i`, the group after the
//! last level being trivial. Only `proof` can say that it is.

pub(crate) mod augment;
mod base_change;
pub(crate) mod branching;
mod sift;
pub(crate) mod sparse;

use std::collections::HashSet;

use num_bigint::BigUint;

use crate::orbit::{Orbits, Tree};
use crate::perm::{Element, Rng, Word};
use crate::{Control, Result};

pub(crate) use sift::{Sift, random_word, sift};

#[derive(Clone)]
pub(crate) struct Level {
    generators: Vec<Element>,
    tree: Tree,
}

impl Level {
    pub(crate) fn new(point: u32, generators: Vec<Element>, control: &Control) -> Result<Self> {
        let tree = Tree::shallow(point, &generators, control)?;
        Ok(Self { generators, tree })
    }

    /// `tree` must have its labels in the group of `generators`, and cover its root's orbit.
    pub(crate) fn with_tree(generators: Vec<Element>, tree: Tree) -> Self {
        Self { generators, tree }
    }

    pub(crate) fn point(&self) -> u32 {
        self.tree.root()
    }

    /// These alone generate the level's group.
    pub(crate) fn generators(&self) -> &[Element] {
        &self.generators
    }

    pub(crate) fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The orbits of the level's group, but for the basic orbit and fixed points.
    pub(crate) fn other_orbits(&self, degree: usize) -> Orbits {
        if self.tree.len() == degree {
            return Orbits::new(0, &[]);
        }
        let outside = (0..degree as u32).filter(|&point| !self.tree.contains(point));
        let moved =
            outside.filter(|&point| self.generators.iter().any(|g| g.image(point) != point));
        Orbits::through(degree, &self.generators, moved)
    }

    fn add_generator(&mut self, generator: &Element, control: &Control) -> Result<()> {
        self.generators.push(generator.clone());
        if !self.tree.is_closed_under(generator) {
            let mut labels = self.tree.labels().to_vec();
            labels.push(generator.clone());
            self.tree = Tree::shallow_from(self.point(), labels, &self.generators, control)?;
        }
        Ok(())
    }
}

/// A chain that may be incomplete. Its order never exceeds that of its first level's group.
#[derive(Clone)]
pub(crate) struct Chain {
    degree: usize,
    levels: Vec<Level>,
}

impl Chain {
    /// The levels must keep the invariants of this module.
    pub(crate) fn from_levels(degree: usize, levels: Vec<Level>) -> Self {
        Self { degree, levels }
    }

    /// The chain in which each level has those of `generators` that fix the base points before it.
    /// The base is lengthened until every generator moves a point of it.
    pub(crate) fn from_strong_generators(
        degree: usize,
        base: &[u32],
        generators: &[Element],
        control: &Control,
    ) -> Result<Self> {
        let mut left: Vec<Element> = generators.to_vec();
        left.retain(|generator| !generator.is_identity());
        let mut levels = Vec::new();
        let mut asked = base.iter().copied();
        while let Some(point) = asked.next().or_else(|| left.first()?.first_moved()) {
            levels.push(Level::new(point, left.clone(), control)?);
            left.retain(|generator| generator.image(point) == point);
        }
        Ok(Self { degree, levels })
    }

    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    pub(crate) fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The generators of the first level: those of the whole group.
    pub(crate) fn generators(&self) -> &[Element] {
        self.levels.first().map_or(&[], Level::generators)
    }

    pub(crate) fn base(&self) -> Vec<u32> {
        self.levels.iter().map(Level::point).collect()
    }

    pub(crate) fn orbit_lengths(&self) -> Vec<usize> {
        self.levels.iter().map(|level| level.tree.len()).collect()
    }

    /// The product of the orbit lengths.
    pub(crate) fn order(&self) -> BigUint {
        self.levels.iter().map(|level| level.tree.len()).product()
    }

    /// Whether a structure is a better bet than finishing this chain.
    /// Primitive groups that are not built from symmetric groups have bases of about log2 n points,
    /// and only the Mathieu groups among them are 4-transitive.
    pub(crate) fn has_long_base(&self) -> bool {
        let lengths = self.orbit_lengths();
        let shrinks_by_one = |run: &[usize]| run.windows(2).all(|two| two[0] == two[1] + 1);
        lengths.len() > self.degree().max(1).ilog2() as usize + 3
            || lengths
                .windows(4)
                .any(|run| run[3] > 21 && shrinks_by_one(run))
    }

    /// Every level's generators and tree labels, each once, so that a receiver's breadth-first
    /// trees are as shallow as ours.
    pub(crate) fn strong_generators(&self) -> Vec<&Element> {
        let mut seen = HashSet::new();
        let all = self.levels.iter();
        let all = all.flat_map(|level| level.generators.iter().chain(level.tree.labels()));
        all.filter(|element| seen.insert(element.storage_id()))
            .collect()
    }

    pub(crate) fn sift<'a>(&'a self, word: Word<'a>) -> Sift<'a> {
        sift(&self.levels, word)
    }

    /// Whether `element` sifts to the identity. A yes is certain even if the chain is incomplete.
    pub(crate) fn contains(&self, element: &Element, control: &Control) -> Result<bool> {
        Ok(self.contains_all(std::slice::from_ref(element), control)?[0])
    }

    /// Uniform in the group if the chain is complete.
    pub(crate) fn random_word(&self, rng: &mut Rng) -> Word<'_> {
        random_word(&self.levels, rng)
    }

    /// The chain of the stabiliser of the first `depth` base points.
    pub(crate) fn below(&self, depth: usize) -> Self {
        Self::from_levels(self.degree, self.levels[depth..].to_vec())
    }

    pub(crate) fn push_level(&mut self, level: Level) {
        self.levels.push(level);
    }

    /// `tree` must span the same orbit from the same root, with labels in the level's group.
    pub(crate) fn replace_tree(&mut self, level: usize, tree: Tree) {
        self.levels[level].tree = tree;
    }

    /// Adds a generator to level `from` and on down to the first level whose point it moves, which
    /// is returned; a new level if it fixes the base. It must not be the identity, must fix the
    /// earlier base points, and must lie in the group of level `from - 1`, if there is one.
    /// After an error the chain is of no further use.
    pub(crate) fn add_generator(
        &mut self,
        from: usize,
        generator: Element,
        control: &Control,
    ) -> Result<usize> {
        for (depth, level) in self.levels.iter_mut().enumerate().skip(from) {
            level.add_generator(&generator, control)?;
            if generator.image(level.point()) != level.point() {
                return Ok(depth);
            }
        }
        let point = generator.first_moved().expect("not the identity");
        self.levels
            .push(Level::new(point, vec![generator], control)?);
        Ok(self.levels.len() - 1)
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        let trees: usize = self.levels.iter().map(|l| l.tree.memory_bytes()).sum();
        trees + self.strong_generators().len() * Element::bytes(self.degree)
    }
}
