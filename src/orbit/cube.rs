//! Cube Schreier trees (Babai, Cooperman, Finkelstein and Seress, section 2).
//!
//! The cube `C` of the labels is the set of their subproducts. A new label that takes the root out
//! of its images under `C^-1 C` lies outside that set, so it doubles the cube. Hence a group `G`
//! has room for `log2 |G|` labels, and no point is more than twice that many steps from the root.

use super::Tree;
use crate::perm::{Element, Word};
use crate::{Control, Result};

impl Tree {
    /// The orbit of `root` under `generators`. `labels` is empty, or comes from the cube tree of a
    /// subgroup with the same root.
    pub(crate) fn cube(
        root: u32,
        mut labels: Vec<Element>,
        generators: &[Element],
        control: &Control,
    ) -> Result<Self> {
        let Some(degree) = generators.first().map(Element::degree) else {
            return Ok(Self::trivial(root));
        };
        loop {
            let inverses = labels.iter().rev().map(Element::inverse);
            let mut orbit = CubeOrbit::new(root, degree);
            for factor in inverses.chain(labels.iter().cloned()) {
                control.check()?;
                orbit.append(factor);
            }
            let Some((point, generator)) = orbit.way_out(generators) else {
                return Self::breadth_first(root, labels, control);
            };
            let mut word = orbit.to_root(point).inverse();
            word.push(generator.letter());
            labels.push(word.evaluate(degree, control)?);
        }
    }
}

const OUTSIDE: u32 = u32::MAX;

/// The images of a root under the subproducts of a list of elements, each with its word.
pub(crate) struct CubeOrbit {
    factors: Vec<Element>,
    /// For each point, how many factors it took to reach it.
    reached_after: Vec<u32>,
    points: Vec<u32>,
}

impl CubeOrbit {
    pub(crate) fn new(root: u32, degree: usize) -> Self {
        let mut reached_after = vec![OUTSIDE; degree];
        reached_after[root as usize] = 0;
        Self {
            factors: Vec::new(),
            reached_after,
            points: vec![root],
        }
    }

    pub(crate) fn factors(&self) -> &[Element] {
        &self.factors
    }

    /// The root comes first.
    pub(crate) fn points(&self) -> &[u32] {
        &self.points
    }

    pub(crate) fn contains(&self, point: u32) -> bool {
        self.reached_after[point as usize] != OUTSIDE
    }

    pub(crate) fn append(&mut self, factor: Element) {
        let table = factor.table();
        for at in 0..self.points.len() {
            let image = table[self.points[at] as usize];
            if !self.contains(image) {
                self.reached_after[image as usize] = self.factors.len() as u32 + 1;
                self.points.push(image);
            }
        }
        self.factors.push(factor);
    }

    /// A point that a generator moves out of the set. Late points make labels that reach far.
    pub(crate) fn way_out<'a>(&self, generators: &'a [Element]) -> Option<(u32, &'a Element)> {
        if self.points.len() == self.reached_after.len() {
            return None;
        }
        self.points.iter().rev().find_map(|&point| {
            let leaves = |g: &&Element| !self.contains(g.image(point));
            Some((point, generators.iter().find(leaves)?))
        })
    }

    /// The inverse of a subproduct that takes the root to `point`.
    pub(crate) fn to_root(&self, mut point: u32) -> Word<'_> {
        Word::of(std::iter::from_fn(|| {
            let last = self.reached_after[point as usize].checked_sub(1)?;
            let step = self.factors[last as usize].letter().inverse();
            point = step.image(point);
            Some(step)
        }))
    }
}
