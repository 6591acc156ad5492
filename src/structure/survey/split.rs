//! The moved points cut into invariant parts, each numbered from 0 again.

use std::collections::HashSet;

use crate::orbit::{Partition, UnionFind};
use crate::perm::{NONE, Traced};
use crate::structure::Piece;
use crate::{Control, Perm, Result};

pub(crate) struct Split {
    /// Fixed points lie in no part.
    pub(crate) parts: Partition,
    pub(crate) rank: Vec<u32>,
}

impl Split {
    /// The finest split in which each generator moves points of one part only.
    pub(crate) fn by_supports(generators: &[Perm], control: &Control) -> Result<Self> {
        Self::joining(generators, |first, _| first, control)
    }

    pub(crate) fn by_orbits(generators: &[Perm], control: &Control) -> Result<Self> {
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
        let names = (0..degree as u32).map(|point| match sets.size_of_set(point) {
            1 => NONE,
            _ => sets.find(point),
        });
        let parts = Partition::by_names(degree, names);
        let rank = parts.ranks();
        Ok(Self { parts, rank })
    }

    /// Whether there is one part, and it keeps its numbers.
    pub(crate) fn is_whole(&self) -> bool {
        self.parts.count() == 1 && self.parts.points().len() == self.parts.degree()
    }

    /// What `perm` does to each part that it moves; `None` unless it keeps to the parts.
    pub(crate) fn restrict(&self, perm: &Perm) -> Option<Vec<(usize, Perm)>> {
        if perm.degree() > self.parts.degree() {
            return None;
        }
        if self.is_whole() {
            return Some(vec![(0, perm.clone())]);
        }
        let mut moves = Vec::new();
        for (point, image) in perm.moved() {
            let (point, image) = (point as usize, image as usize);
            let part = self.parts.numbers()[point];
            if part == NONE || part != self.parts.numbers()[image] {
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

    /// What `perm`, which keeps to the parts, does to each.
    pub(crate) fn restrict_to_all(&self, perm: &Perm) -> Vec<Perm> {
        let mut all = vec![Perm::identity(); self.parts.count()];
        for (part, restriction) in self.restrict(perm).expect("the parts are invariant") {
            all[part] = restriction;
        }
        all
    }

    /// For each part, those of `points` that lie in it, by their new numbers.
    pub(crate) fn distribute(&self, points: &[u32]) -> Vec<Vec<u32>> {
        let mut own = vec![Vec::new(); self.parts.count()];
        for &point in points.iter().filter(|&&point| self.parts.covers(point)) {
            own[self.parts.number(point) as usize].push(self.rank[point as usize]);
        }
        own
    }

    /// The action on each part, of the generators that made this split.
    pub(crate) fn pieces(&self, generators: &Traced, control: &Control) -> Result<Vec<Piece>> {
        let empty = |part: &[u32]| Piece {
            degree: part.len(),
            generators: Traced::default(),
        };
        let mut pieces: Vec<Piece> = self.parts.cells().map(empty).collect();
        let mut seen = HashSet::new();
        for (generator, recipe) in generators.pairs().filter(|(g, _)| !g.is_identity()) {
            control.reserve(generator.memory_bytes())?;
            for (part, perm) in self.restrict(&generator).expect("the parts are invariant") {
                if seen.insert((part, perm.clone())) {
                    pieces[part].generators.push(perm, recipe.clone());
                }
            }
        }
        Ok(pieces)
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        size_of::<u32>() * (3 * self.parts.degree() + self.parts.count())
    }
}
