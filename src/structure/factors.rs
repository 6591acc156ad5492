//! Direct products of groups with disjoint supports.

use std::collections::{BTreeSet, HashSet};

use super::{Evidence, Membership, NONE, Piece, Structure};
use crate::number;
use crate::orbit::UnionFind;
use crate::{Control, Perm, Result};

/// The moved points cut into invariant parts, each numbered from 0 again.
pub(super) struct Split {
    /// `NONE` for a fixed point.
    pub(super) part: Vec<u32>,
    pub(super) rank: Vec<u32>,
    pub(super) sizes: Vec<u32>,
}

impl Split {
    /// The finest split in which each generator moves points of one part only.
    pub(super) fn by_supports(generators: &[Perm], control: &Control) -> Result<Self> {
        Self::joining(generators, |first, _| first, control)
    }

    pub(super) fn by_orbits(generators: &[Perm], control: &Control) -> Result<Self> {
        Self::joining(generators, |_, image| image, control)
    }

    /// Joins each moved point to the `partner` of its generator's first point and its own image.
    fn joining(
        generators: &[Perm],
        partner: impl Fn(u32, u32) -> u32,
        control: &Control,
    ) -> Result<Self> {
        let degree = generators.iter().map(Perm::degree).max().unwrap_or(0);
        control.reserve(4 * size_of::<u32>() * degree)?;
        let mut sets = UnionFind::new(degree);
        let mut apart = degree;
        for generator in generators {
            control.check()?;
            let Some((first, _)) = generator.moved().next().filter(|_| apart > 1) else {
                continue;
            };
            for (point, image) in generator.moved() {
                apart -= usize::from(sets.union(point, partner(first, image)).is_some());
            }
        }
        let (mut part, mut rank, mut sizes) = (vec![NONE; degree], vec![0; degree], Vec::new());
        for point in 0..degree {
            let root = sets.find(point as u32) as usize;
            if sets.size_of_set(root as u32) == 1 {
                continue;
            }
            if part[root] == NONE {
                part[root] = sizes.len() as u32;
                sizes.push(0);
            }
            part[point] = part[root];
            rank[point] = sizes[part[point] as usize];
            sizes[part[point] as usize] += 1;
        }
        Ok(Self { part, rank, sizes })
    }

    /// Whether there is one part, and it keeps its numbers.
    pub(super) fn is_whole(&self) -> bool {
        self.sizes == [self.part.len() as u32]
    }

    /// What `perm` does to each part that it moves; `None` unless it keeps to the parts.
    fn restrict(&self, perm: &Perm) -> Option<Vec<(usize, Perm)>> {
        if perm.degree() > self.part.len() {
            return None;
        }
        if self.is_whole() {
            return Some(vec![(0, perm.clone())]);
        }
        let mut moves = Vec::new();
        for (point, image) in perm.moved() {
            let (point, image) = (point as usize, image as usize);
            let part = self.part[point];
            if part == NONE || part != self.part[image] {
                return None;
            }
            moves.push((part as usize, (self.rank[point], self.rank[image])));
        }
        moves.sort_by_key(|&(part, _)| part);
        let restrictions = moves.chunk_by(|a, b| a.0 == b.0).map(|run| {
            let pairs = run.iter().map(|&(_, pair)| pair).collect();
            (run[0].0, Perm::from_sorted_pairs(pairs))
        });
        Some(restrictions.collect())
    }

    /// The action on each part, of the generators that made this split.
    pub(super) fn pieces(&self, generators: &[Perm], control: &Control) -> Result<Vec<Piece>> {
        let empty = |&size: &u32| Piece {
            degree: size as usize,
            generators: Vec::new(),
        };
        let mut pieces: Vec<Piece> = self.sizes.iter().map(empty).collect();
        let mut seen = HashSet::new();
        for generator in generators.iter().filter(|g| !g.is_identity()) {
            control.reserve(generator.memory_bytes())?;
            for (part, perm) in self.restrict(generator).expect("the parts are invariant") {
                if seen.insert((part, perm.clone())) {
                    pieces[part].generators.push(perm);
                }
            }
        }
        Ok(pieces)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        size_of::<u32>() * (2 * self.part.len() + self.sizes.len())
    }
}

pub(super) struct Factors {
    split: Split,
    factors: Vec<Structure>,
}

impl Factors {
    /// The direct product of a group on each part.
    pub(super) fn product(
        split: Split,
        mut factors: Vec<Structure>,
        control: &Control,
    ) -> Result<Structure> {
        if split.is_whole() {
            return Ok(factors.remove(0));
        }
        let order = number::product(factors.iter().map(Structure::order).collect(), control)?;
        Ok(Structure::new(order, Self { split, factors }))
    }
}

impl Evidence for Factors {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        if self.factors.len() > 1 {
            methods.insert("direct-factors".into());
        }
        for factor in &self.factors {
            factor.test.name_methods(methods);
        }
    }

    fn memory_bytes(&self) -> usize {
        let factors: usize = self.factors.iter().map(Structure::memory_bytes).sum();
        self.split.memory_bytes() + factors
    }

    fn cost(&self) -> usize {
        let factors = self.factors.iter().map(|factor| factor.cost);
        factors.fold(self.split.memory_bytes(), usize::saturating_add)
    }
}

impl Membership for Factors {
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        let Some(restrictions) = self.split.restrict(perm) else {
            return Ok(false);
        };
        for (part, restriction) in restrictions {
            if !self.factors[part].contains(&restriction, control)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
