//! The stabiliser of the source, built from the first path's last branch upward.

use rand::seq::SliceRandom;

use super::backtrack::{Outcome, Search};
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
        // The first child often settles the branch, and then a large cell need not be listed.
        let mut children = vec![self.earliest_in_cell(level, point)];
        let mut is_listed = false;
        while self.symmetries.orbits.size_of_set(point) < cell_len {
            if children.is_empty() && !std::mem::replace(&mut is_listed, true) {
                children = self.node.cells.members(cell).to_vec();
                children.shuffle(&mut self.rng);
                self.node.spend(cell_len as u64)?;
            }
            let Some(child) = children.pop() else { break };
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
}
