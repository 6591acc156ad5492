//! Sparse symmetries, guessed from the first few choices. A guess is tested like any solution.
//!
//! Walking a long base to its end for each generator would cost the square of its length. But once
//! one block has been matched with another, swapping just those two is usually a symmetry.

use std::collections::VecDeque;
use std::ops::Range;

use super::backtrack::Test;
use super::node::Node;
use super::script::Script;
use crate::perm::NONE;
use crate::{Perm, Result};

const KEPT_STRANGERS: usize = 3;

pub(super) struct Guesser {
    /// Scratch, all `NONE` between guesses.
    preimages: Vec<u32>,
    /// The times in this descent that the path has left the cells which its choices made.
    occasions: usize,
    /// The latest guesses that fixed the shape but lay outside the group, for being odd, say.
    /// The product of two may lie inside.
    strangers: VecDeque<Perm>,
}

impl Guesser {
    pub(super) fn new(degree: usize) -> Self {
        Self {
            preimages: vec![NONE; degree],
            occasions: 0,
            strangers: VecDeque::new(),
        }
    }

    pub(super) fn start(&mut self) {
        self.occasions = 0;
    }

    /// A symmetry that keeps the first path before `levels`, and agrees with the current one at
    /// the first of them. The node must stand just below them.
    pub(super) fn guess(
        &mut self,
        script: &Script,
        node: &mut Node,
        levels: Range<usize>,
        fixes: Test,
    ) -> Result<Option<Perm>> {
        let (first, next) = (&script.branches[levels.start], &script.branches[levels.end]);
        if levels.is_empty() || next.birth > levels.start {
            return Ok(None);
        }
        self.occasions += 1;
        if !self.occasions.is_power_of_two() {
            return Ok(None);
        }
        let (groups, control) = (node.groups, node.control);
        let ranks = first.rank..next.rank;
        let images = script.single_cells[ranks.clone()]
            .iter()
            .map(|&cell| node.cells.first(cell));
        let guess = self.closed(script.singles[ranks.clone()].iter().copied().zip(images));
        node.spend(50 + 10 * ranks.len() as u64)?;
        if fixes(&guess)? {
            if super::all_contain(groups, &guess, control)? {
                return Ok(Some(guess));
            }
            let keeping = self
                .strangers
                .iter()
                .filter(|s| s.image(first.point) == first.point);
            let mut repaired = None;
            for product in keeping.flat_map(|s| [s.then(&guess), s.inverse().then(&guess)]) {
                if super::all_contain(groups, &product, control)? {
                    repaired = Some(product);
                    break;
                }
            }
            if self.occasions == 1 {
                self.strangers.truncate(KEPT_STRANGERS - 1);
                self.strangers.push_front(guess);
            }
            if repaired.is_some() {
                return Ok(repaired);
            }
        }
        let own = node.cosets[0].representative()?;
        let solves = fixes(&own)? && super::all_contain(&groups[1..], &own, control)?;
        Ok(solves.then_some(own))
    }

    /// The permutation that extends a one-to-one map by closing each of its paths to a cycle.
    fn closed(&mut self, map: impl Iterator<Item = (u32, u32)>) -> Perm {
        let mut pairs: Vec<_> = map.filter(|(point, image)| point != image).collect();
        pairs.sort_unstable();
        pairs
            .iter()
            .for_each(|&(point, image)| self.preimages[image as usize] = point);
        let is_mapped = |point: u32| pairs.binary_search_by_key(&point, |pair| pair.0).is_ok();
        let ends = pairs
            .iter()
            .map(|pair| pair.1)
            .filter(|&image| !is_mapped(image));
        let before = |&point: &u32| Some(self.preimages[point as usize]).filter(|&p| p != NONE);
        let start = |end| {
            std::iter::successors(Some(end), before)
                .last()
                .unwrap_or(end)
        };
        let closing: Vec<_> = ends.map(|end| (end, start(end))).collect();
        pairs
            .iter()
            .for_each(|&(_, image)| self.preimages[image as usize] = NONE);
        pairs.extend(closing);
        pairs.sort_unstable();
        Perm::from_sorted_pairs(pairs)
    }
}
