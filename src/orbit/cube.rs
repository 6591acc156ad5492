//! Cube Schreier trees (Babai, Cooperman, Finkelstein and Seress, section 2).
//!
//! The cube `C` of the labels is the set of their subproducts. A new label that takes the root out
//! of its images under `C^-1 C` lies outside that set, so it doubles the cube. Hence a group `G`
//! has room for `log2 |G|` labels, and no point is more than twice that many steps from the root.

use super::Tree;
use crate::perm::{Element, Letter, Word};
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
            let inverses = labels.iter().rev().map(|label| label.letter().inverse());
            let steps: Vec<Letter> = inverses.chain(labels.iter().map(Element::letter)).collect();
            let mut reach = Reach::new(root, degree);
            for step in &steps {
                control.check()?;
                reach.spread(step.table());
            }
            let Some((point, generator)) = reach.way_out(generators) else {
                return Self::breadth_first(root, labels, control);
            };
            let mut word = reach.path_to(point, &steps);
            word.push(generator.letter());
            let label = word.evaluate(degree, control)?;
            labels.push(label);
        }
    }
}

/// The images of a root under the subproducts of a sequence of steps: a monotone tree.
pub(super) struct Reach {
    /// For each point, how many steps had been taken when it was reached.
    reached_at: Vec<u32>,
    points: Vec<u32>,
    steps: u32,
}

const UNREACHED: u32 = u32::MAX;

impl Reach {
    pub(super) fn new(root: u32, degree: usize) -> Self {
        let mut reached_at = vec![UNREACHED; degree];
        reached_at[root as usize] = 0;
        Self {
            reached_at,
            points: vec![root],
            steps: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.points.len()
    }

    /// Takes one more step, and says whether it reached a new point.
    pub(super) fn spread(&mut self, table: &[u32]) -> bool {
        self.steps += 1;
        let known = self.points.len();
        for at in 0..known {
            let image = table[self.points[at] as usize];
            if self.reached_at[image as usize] == UNREACHED {
                self.reached_at[image as usize] = self.steps;
                self.points.push(image);
            }
        }
        self.points.len() > known
    }

    /// A point that a generator moves out of reach. Late points make labels that reach far.
    fn way_out<'a>(&self, generators: &'a [Element]) -> Option<(u32, &'a Element)> {
        if self.points.len() == self.reached_at.len() {
            return None;
        }
        self.points.iter().rev().find_map(|&point| {
            let leaves = |g: &&Element| self.reached_at[g.image(point) as usize] == UNREACHED;
            Some((point, generators.iter().find(leaves)?))
        })
    }

    fn path_to<'a>(&self, mut point: u32, steps: &[Letter<'a>]) -> Word<'a> {
        let mut back = Word::new();
        while let Some(step) = self.reached_at[point as usize].checked_sub(1) {
            let undo = steps[step as usize].inverse();
            back.push(undo);
            point = undo.image(point);
        }
        back.inverse()
    }
}
