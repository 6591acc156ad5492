//! The stabiliser of the source, built from the first path's last branch upward.

use std::cmp::Reverse;

use rand::seq::SliceRandom;

use super::backtrack::{Outcome, SMALL_CELL, Search};
use crate::orbit::UnionFind;
use crate::{BigUint, Perm, Result};

pub(super) struct Symmetries {
    /// Each with a branch: it fixes the points of those before, and moves that one's. Deepest first.
    pub(super) generators: Vec<(usize, Perm)>,
    /// The orbits of all generators.
    pub(super) orbits: UnionFind,
    /// For each branch, the known length of its point's orbit.
    pub(super) lengths: Vec<usize>,
    /// The order of the part that fixes every branch point.
    pub(super) rest: BigUint,
    /// The branches from here on have been searched.
    settled: usize,
    /// At the root of each orbit, the branch at which one of its points last failed.
    failed_at: Vec<usize>,
}

impl Symmetries {
    /// From the group that fixes every branch point.
    pub(super) fn new(
        branches: usize,
        degree: usize,
        generators: Vec<Perm>,
        rest: BigUint,
    ) -> Self {
        let mut symmetries = Self {
            generators: Vec::new(),
            orbits: UnionFind::new(degree),
            lengths: vec![1; branches],
            rest,
            settled: branches,
            failed_at: vec![usize::MAX; degree],
        };
        for generator in generators {
            symmetries.add(branches, generator);
        }
        symmetries
    }

    fn add(&mut self, level: usize, generator: Perm) {
        for (point, image) in generator.moved() {
            if let Some((stays, goes)) = self.orbits.union(point, image) {
                let failed_at = self.failed_at[goes as usize].min(self.failed_at[stays as usize]);
                self.failed_at[stays as usize] = failed_at;
            }
        }
        self.generators.push((level, generator));
    }
}

/// The points of a cell that are still to be tried.
enum Children {
    /// Those among the first path's singles from this place on, and then all.
    Coming(usize),
    Listed(Vec<u32>),
}

impl Search<'_> {
    /// Finds the whole stabiliser of the source.
    pub(super) fn stabilise(&mut self) -> Result<Outcome<()>> {
        while self.symmetries.settled > 0 {
            if let Outcome::GaveUp = self.settle_next()? {
                return Ok(Outcome::GaveUp);
            }
        }
        Ok(Outcome::Done(()))
    }

    /// Finds what symmetries it can that fix `path`, wasting about twice `allowance` at most.
    /// False unless its first path goes through those points and then branches on `point`.
    pub(super) fn reflect(&mut self, path: &[u32], point: u32, allowance: u64) -> Result<bool> {
        let open = &self.script.branches[..self.symmetries.settled];
        let Some(level) = open.iter().rposition(|branch| branch.point == point) else {
            return Ok(false);
        };
        for end in [level + 1, level] {
            self.allowance = self.waste + allowance;
            while self.symmetries.settled > end {
                self.settle_next()?;
            }
        }
        // Whatever is alone at this node is fixed by every symmetry found so far.
        Ok(path.iter().all(|&point| self.node.cells.is_alone(point)))
    }

    fn settle_next(&mut self) -> Result<Outcome<()>> {
        self.symmetries.settled -= 1;
        let level = self.symmetries.settled;
        let outcome = self.settle(level)?;
        let point = self.script.branches[level].point;
        self.symmetries.lengths[level] = self.symmetries.orbits.size_of_set(point);
        Ok(outcome)
    }

    /// Tries one point of each known orbit in the branch's cell.
    fn settle(&mut self, level: usize) -> Result<Outcome<()>> {
        let branch = &self.script.branches[level];
        let (point, cell, cell_len, before) =
            (branch.point, branch.cell, branch.cell_len, branch.before);
        self.node.retreat(before);
        let mut children = Children::Coming(self.script.branches[level].rank);
        while self.symmetries.orbits.size_of_set(point) < cell_len {
            let Some(child) = self.next_of(&mut children, cell)? else {
                break;
            };
            let root = self.symmetries.orbits.find(child);
            let has_failed = self.symmetries.failed_at[root as usize] == level;
            if has_failed || root == self.symmetries.orbits.find(point) {
                continue;
            }
            let outcome = self.descend(level, Some(child))?;
            self.node.retreat(before);
            match outcome {
                Outcome::Done(Some(symmetry)) => {
                    self.setting.control.reserve(symmetry.memory_bytes())?;
                    let keeps_path = || self.script.branches[..level].iter();
                    debug_assert!(keeps_path().all(|b| symmetry.image(b.point) == b.point));
                    assert_eq!(symmetry.image(point), child, "a solution leaves its branch");
                    self.symmetries.add(level, symmetry);
                }
                Outcome::Done(None) if self.waste <= self.allowance => {
                    self.symmetries.failed_at[root as usize] = level;
                }
                _ => return Ok(Outcome::GaveUp),
            }
        }
        Ok(Outcome::Done(()))
    }

    /// With a long base the next like point on the first path goes first. The generators then swap
    /// neighbours, and a large cell need seldom be listed. With a short base any point is as good.
    fn next_of(&mut self, children: &mut Children, cell: u32) -> Result<Option<u32>> {
        let cells = &self.node.cells;
        if let Children::Coming(place) = children {
            let is_long = self.setting.groups[0].short_chain.is_none();
            let mut coming = self.script.singles[*place..].iter();
            if is_long
                && cells.len(cell) > SMALL_CELL
                && let Some(skipped) = coming.position(|&p| cells.holding(p) == cell)
            {
                *place += skipped + 1;
                return Ok(Some(self.script.singles[*place - 1]));
            }
            let mut members = cells.members(cell).to_vec();
            match is_long {
                true => members.sort_unstable_by_key(|&point| Reverse(self.ranks[point as usize])),
                false => members.shuffle(&mut self.rng),
            }
            self.node.spend(members.len() as u64)?;
            *children = Children::Listed(members);
        }
        Ok(match children {
            Children::Listed(members) => members.pop(),
            Children::Coming(_) => unreachable!("they were just listed"),
        })
    }
}
