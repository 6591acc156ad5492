//! `Augment` (Cooperman and Finkelstein): every basic orbit of a set of generators in one pass,
//! and a subset with the same orbits.
//!
//! Two basic orbits are disjoint or nested, so together they form a forest, the branching: a
//! point's parent is the last base point, other than itself, whose basic orbit holds it.

use crate::orbit::UnionFind;
use crate::{Control, Result};

/// The shape of a labelled branching, and the generators that it needs.
pub(crate) struct Augmented {
    base: Vec<u32>,
    /// Places in the given list, each with the level of the first base point that it moves.
    /// The last levels come first.
    kept: Vec<(usize, usize)>,
    /// For each point, the level of its parent.
    parents: Vec<Option<u32>>,
    orbit_lengths: Vec<usize>,
}

impl Augmented {
    /// Generators that fix all of `base` are left out. If the rest are strong, each one kept at
    /// least doubles the group, and each always joins two orbits.
    pub(crate) fn new(
        degree: usize,
        base: &[u32],
        generators: &[&[u32]],
        control: &Control,
    ) -> Result<Self> {
        let mut by_level = vec![Vec::new(); base.len()];
        for (place, images) in generators.iter().enumerate() {
            if let Some(level) = base.iter().position(|&b| images[b as usize] != b) {
                by_level[level].push(place);
            }
        }
        let mut orbits = UnionFind::new(degree);
        let mut parents = vec![None; degree];
        let mut orbit_lengths = vec![1; base.len()];
        let mut kept = Vec::new();
        for (level, places) in by_level.iter().enumerate().rev() {
            if places.is_empty() {
                continue;
            }
            let root = base[level];
            // Those that enlarge the basic orbit go first: in a strong set they are all it takes.
            for must_enlarge in [true, false] {
                for &place in places {
                    let images = generators[place];
                    if must_enlarge && orbits.find(root) == orbits.find(images[root as usize]) {
                        continue;
                    }
                    control.check()?;
                    let pairs = (0..).zip(images);
                    let joins =
                        pairs.filter(|&(point, &image)| orbits.union(point, image).is_some());
                    if joins.count() > 0 {
                        kept.push((place, level));
                    }
                }
            }
            orbit_lengths[level] = orbits.size_of_set(root);
            let orbit = orbits.find(root);
            for (point, parent) in (0..).zip(&mut parents) {
                if parent.is_none() && point != root && orbits.find(point) == orbit {
                    *parent = Some(level as u32);
                }
            }
        }
        Ok(Self {
            base: base.to_vec(),
            kept,
            parents,
            orbit_lengths,
        })
    }

    pub(crate) fn base(&self) -> &[u32] {
        &self.base
    }

    pub(crate) fn degree(&self) -> usize {
        self.parents.len()
    }

    /// The reduced set: places in the given list, each with its level, the last levels first.
    pub(crate) fn kept(&self) -> &[(usize, usize)] {
        &self.kept
    }

    pub(crate) fn orbit_lengths(&self) -> &[usize] {
        &self.orbit_lengths
    }

    /// The levels whose base point has children.
    pub(crate) fn interior_levels(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.base.len()).filter(|&level| self.orbit_lengths[level] > 1)
    }

    /// The level of the point's parent.
    pub(crate) fn parent(&self, point: u32) -> Option<usize> {
        self.parents[point as usize].map(|level| level as usize)
    }

    /// The child of the level's base point on the path down to `point`, if there is such a path.
    pub(crate) fn child_toward(&self, level: usize, mut point: u32) -> Option<u32> {
        loop {
            match self.parent(point).filter(|&parent| parent >= level)? {
                parent if parent == level => return Some(point),
                parent => point = self.base[parent],
            }
        }
    }
}
