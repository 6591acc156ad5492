//! Partitions of the points, and how permutations act on their cells.

use std::collections::HashMap;
use std::hash::Hash;

use super::UnionFind;
use crate::perm::{Element, NONE};
use crate::{Control, Perm, Result};

/// Disjoint, numbered cells among the points `0..degree`. A cell's first point is its leader.
/// Unless an orbit search made them, the cells are ascending.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Partition {
    pub(super) numbers: Vec<u32>,
    /// The cells one after another.
    pub(super) points: Vec<u32>,
    pub(super) starts: Vec<u32>,
}

/// Two points of one cell that a generator sends to different cells.
pub(crate) struct Parted {
    pub(crate) generator: usize,
    pub(crate) points: [u32; 2],
}

impl Partition {
    /// Point `p` goes in cell `numbers[p]`, or in none for [`NONE`]. Every number below `count`
    /// must occur.
    pub(crate) fn from_numbers(numbers: Vec<u32>, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        for &number in numbers.iter().filter(|&&number| number != NONE) {
            starts[number as usize + 1] += 1;
        }
        for number in 0..count {
            starts[number + 1] += starts[number];
        }
        let mut free = starts.clone();
        let mut points = vec![0; starts[count] as usize];
        for (point, &number) in (0..).zip(&numbers).filter(|pair| *pair.1 != NONE) {
            points[free[number as usize] as usize] = point;
            free[number as usize] += 1;
        }
        Self {
            numbers,
            points,
            starts,
        }
    }

    /// Points with one name, which is less than `bound` or else [`NONE`], make a cell. The cells
    /// are numbered in the order of their least points.
    pub(crate) fn by_names(bound: usize, names: impl IntoIterator<Item = u32>) -> Self {
        let (mut known, mut count) = (vec![NONE; bound], 0);
        let numbers = names.into_iter().map(|name| {
            let Some(number) = known.get_mut(name as usize) else {
                return NONE;
            };
            *number = count.min(*number);
            count += u32::from(*number == count);
            *number
        });
        Self::from_numbers(numbers.collect(), count as usize)
    }

    /// Like `by_names`, for names of any kind.
    pub(crate) fn by_keys<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Self {
        let mut known = HashMap::new();
        let numbers = keys.into_iter().map(|key| {
            let next = known.len() as u32;
            *known.entry(key).or_insert(next)
        });
        Self::from_numbers(numbers.collect(), known.len())
    }

    pub(crate) fn from_sets(sets: &mut UnionFind, degree: usize) -> Self {
        Self::by_names(degree, (0..degree as u32).map(|point| sets.find(point)))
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

    pub(crate) fn discrete(degree: usize) -> Self {
        Self::from_numbers((0..degree as u32).collect(), degree)
    }

    /// The most that a partition and the disjoint sets behind it take.
    pub(crate) fn bytes(degree: usize) -> usize {
        6 * size_of::<u32>() * degree
    }

    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn degree(&self) -> usize {
        self.numbers.len()
    }

    /// For each point the number of its cell, or [`NONE`].
    pub(crate) fn numbers(&self) -> &[u32] {
        &self.numbers
    }

    pub(crate) fn covers(&self, point: u32) -> bool {
        self.number(point) != NONE
    }

    /// The points of all cells.
    pub(crate) fn points(&self) -> &[u32] {
        &self.points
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

    #[inline]
    pub(crate) fn leader(&self, number: u32) -> u32 {
        self.points[self.starts[number as usize] as usize]
    }

    pub(crate) fn leaders(&self) -> impl Iterator<Item = u32> {
        self.cells().map(|cell| cell[0])
    }

    /// Each point's place in its cell.
    pub(crate) fn ranks(&self) -> Vec<u32> {
        let mut ranks = vec![0; self.degree()];
        for (rank, &point) in self.cells().flat_map(|cell| (0..).zip(cell)) {
            ranks[point as usize] = rank;
        }
        ranks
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
    ) -> Result<Option<Parted>> {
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
                return Ok(Some(Parted { generator, points }));
            }
        }
        Ok(None)
    }

    /// For each cell, whether `element` moves a point of it.
    pub(crate) fn moved_by(&self, element: &Element) -> Vec<bool> {
        let mut moved = vec![false; self.count()];
        for ((point, &image), &number) in (0..).zip(element.table()).zip(&self.numbers) {
            moved[number as usize] |= point != image;
        }
        moved
    }

    /// What `perm`, which must permute the cells, does to their numbers.
    pub(crate) fn induced_perm(&self, perm: &Perm) -> Perm {
        let Some(pairs) = perm.sparse() else {
            let images = self.leaders().map(|leader| self.number(perm.image(leader)));
            return Perm::from_bijection(images.collect::<Vec<_>>().into());
        };
        let numbered = pairs.iter().map(|&(p, q)| (self.number(p), self.number(q)));
        let mut moved: Vec<_> = numbered.filter(|(from, to)| from != to).collect();
        moved.sort_unstable();
        moved.dedup();
        Perm::from_sorted_pairs(moved)
    }

    pub(crate) fn induced_element(&self, element: &Element) -> Element {
        let table = element.table();
        let image = |leader: u32| self.number(table[leader as usize]);
        element.mapped_to(self.leaders().map(image).collect())
    }

    /// Like `induced_perm`, for each generator.
    pub(crate) fn induced(&self, generators: &[Perm], control: &Control) -> Result<Vec<Perm>> {
        let on_cells = |perm: &Perm| {
            control.reserve(2 * perm.memory_bytes())?;
            Ok(self.induced_perm(perm))
        };
        generators.iter().map(on_cells).collect()
    }
}
