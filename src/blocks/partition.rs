//! Partitions of the points, and how permutations act on their cells.

use std::sync::Arc;

use crate::orbit::UnionFind;
use crate::{Control, Perm, Result};

/// A partition of `0..degree` into numbered cells, each ascending.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Partition {
    numbers: Vec<u32>,
    /// The cells one after another.
    points: Vec<u32>,
    starts: Vec<u32>,
}

/// Two points of one cell that a generator sends to different cells.
pub(crate) struct Split {
    pub(crate) generator: usize,
    pub(crate) points: [u32; 2],
}

impl Partition {
    /// Point `p` goes in cell `numbers[p]`. Every number below `count` must occur.
    pub(crate) fn from_numbers(numbers: Vec<u32>, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        for &number in &numbers {
            starts[number as usize + 1] += 1;
        }
        for number in 0..count {
            starts[number + 1] += starts[number];
        }
        let mut free = starts.clone();
        let mut points = vec![0; numbers.len()];
        for (point, &number) in (0..).zip(&numbers) {
            points[free[number as usize] as usize] = point;
            free[number as usize] += 1;
        }
        Self {
            numbers,
            points,
            starts,
        }
    }

    /// The sets as cells, numbered in the order of their least points.
    pub(crate) fn from_sets(sets: &mut UnionFind, degree: usize) -> Self {
        let mut numbers = vec![u32::MAX; degree];
        let mut count = 0;
        for point in 0..degree {
            let root = sets.find(point as u32) as usize;
            if numbers[root] == u32::MAX {
                numbers[root] = count;
                count += 1;
            }
            numbers[point] = numbers[root];
        }
        Self::from_numbers(numbers, count as usize)
    }

    /// The orbits of `generators`, in time that follows the points they move.
    pub(crate) fn orbits(degree: usize, generators: &[Perm], control: &Control) -> Result<Self> {
        control.reserve(Self::bytes(degree))?;
        let mut sets = UnionFind::new(degree);
        for generator in generators {
            control.check()?;
            generator.moved().for_each(|(point, image)| {
                sets.union(point, image);
            });
        }
        Ok(Self::from_sets(&mut sets, degree))
    }

    pub(crate) fn one_cell(degree: usize) -> Self {
        Self::from_numbers(vec![0; degree], degree.min(1))
    }

    /// The most that a partition and the disjoint sets behind it take.
    pub(crate) fn bytes(degree: usize) -> usize {
        6 * size_of::<u32>() * degree
    }

    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn number(&self, point: u32) -> u32 {
        self.numbers[point as usize]
    }

    #[inline]
    pub(crate) fn cell(&self, number: u32) -> &[u32] {
        let number = number as usize;
        &self.points[self.starts[number] as usize..self.starts[number + 1] as usize]
    }

    pub(crate) fn cell_holding(&self, point: u32) -> &[u32] {
        self.cell(self.number(point))
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.count() as u32).map(|number| self.cell(number))
    }

    /// Joins the cells whose numbers share a cell of `of_cells`.
    pub(crate) fn coarsened(&self, of_cells: &Self) -> Self {
        let numbers = self.numbers.iter().map(|&number| of_cells.number(number));
        Self::from_numbers(numbers.collect(), of_cells.count())
    }

    /// Finds nothing exactly when every generator permutes the cells.
    ///
    /// Each moved point is compared with the next point of its cell, round the cell. A run of moved
    /// points ends at a fixed one, so fixed points need no visit.
    pub(crate) fn first_split(
        &self,
        generators: &[Perm],
        control: &Control,
    ) -> Result<Option<Split>> {
        let mut next = vec![0; self.numbers.len()];
        for cell in self.cells() {
            for (&point, &successor) in cell.iter().zip(cell.iter().cycle().skip(1)) {
                next[point as usize] = successor;
            }
        }
        for (generator, perm) in generators.iter().enumerate() {
            control.check()?;
            let parted = |&(point, image): &(u32, u32)| {
                self.number(image) != self.number(perm.image(next[point as usize]))
            };
            if let Some((point, _)) = perm.moved().find(parted) {
                let points = [point, next[point as usize]];
                return Ok(Some(Split { generator, points }));
            }
        }
        Ok(None)
    }

    /// What `generators`, which must permute the cells, do to the cells' numbers.
    pub(crate) fn induced(&self, generators: &[Perm], control: &Control) -> Result<Vec<Perm>> {
        let on_cells = |perm: &Perm| {
            control.reserve(2 * perm.memory_bytes())?;
            let Some(pairs) = perm.sparse() else {
                let images = self.cells().map(|cell| self.number(perm.image(cell[0])));
                return Ok(Perm::from_bijection(Arc::new(images.collect())));
            };
            let numbered = pairs.iter().map(|&(p, q)| (self.number(p), self.number(q)));
            let mut moved: Vec<_> = numbered.filter(|(from, to)| from != to).collect();
            moved.sort_unstable();
            moved.dedup();
            Ok(Perm::from_sorted_pairs(moved))
        };
        generators.iter().map(on_cells).collect()
    }
}
