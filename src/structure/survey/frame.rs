//! Coordinates that embed a group in a product of wreath products.
//!
//! The first block of each orbit of blocks is numbered at will, and group elements carry that
//! numbering to the others. What the generators then do between blocks are Schreier generators:
//! they generate the action of the first block's stabiliser on it, the local group.

use std::collections::HashSet;

use crate::orbit::Partition;
use crate::perm::NONE;
use crate::{Control, Perm, Result};

/// For each point, the generators that move it.
pub(crate) struct Movers<'a> {
    generators: &'a [Perm],
    starts: Vec<usize>,
    places: Vec<u32>,
}

impl<'a> Movers<'a> {
    pub(crate) fn new(degree: usize, generators: &'a [Perm], control: &Control) -> Result<Self> {
        let input: usize = generators.iter().map(Perm::memory_bytes).sum();
        control.reserve(input + size_of::<usize>() * degree)?;
        let mut starts = vec![0; degree + 1];
        for (point, _) in generators.iter().flat_map(Perm::moved) {
            starts[point as usize] += 1;
        }
        for point in 0..degree {
            starts[point + 1] += starts[point];
        }
        let mut places = vec![0; starts[degree]];
        for (place, generator) in (0..).zip(generators) {
            for (point, _) in generator.moved() {
                starts[point as usize] -= 1;
                places[starts[point as usize]] = place;
            }
        }
        Ok(Self {
            generators,
            starts,
            places,
        })
    }

    pub(crate) fn of(&self, point: u32) -> impl Iterator<Item = &'a Perm> {
        let range = self.starts[point as usize]..self.starts[point as usize + 1];
        (self.places[range].iter()).map(|&place| &self.generators[place as usize])
    }
}

/// An orbit of `count` blocks of `size` points, in consecutive slots from `start`.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) start: u32,
    pub(crate) size: u32,
    pub(crate) count: u32,
}

/// What a permutation does to one block.
pub(crate) struct Step {
    pub(crate) row: usize,
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) local: Perm,
}

pub(crate) struct Frame {
    /// The slot of each point.
    pub(crate) slots: Vec<u32>,
    /// The point in each slot.
    pub(crate) points: Vec<u32>,
    pub(crate) rows: Vec<Row>,
}

impl Frame {
    /// The frame, and generators of each row's local group; `None` unless the generators permute
    /// the `blocks`.
    pub(crate) fn new(
        generators: &[Perm],
        blocks: &Partition,
        control: &Control,
    ) -> Result<Option<(Self, Vec<Vec<Perm>>)>> {
        let movers = Movers::new(blocks.degree(), generators, control)?;
        let Some(frame) = Self::lay_out(&movers, blocks) else {
            return Ok(None);
        };
        let mut locals = vec![Vec::new(); frame.rows.len()];
        let mut seen = HashSet::new();
        for generator in generators {
            control.reserve(8 * generator.memory_bytes())?;
            let Some(steps) = frame.steps(generator) else {
                return Ok(None);
            };
            for Step { row, local, .. } in steps {
                if !local.is_identity() && seen.insert((row, local.clone())) {
                    locals[row].push(local);
                }
            }
        }
        Ok(Some((frame, locals)))
    }

    fn lay_out(movers: &Movers, blocks: &Partition) -> Option<Self> {
        let mut placed = vec![false; blocks.count()];
        let (mut points, mut rows) = (Vec::with_capacity(blocks.degree()), Vec::new());
        for (first, members) in blocks.cells().enumerate() {
            if std::mem::replace(&mut placed[first], true) {
                continue;
            }
            let (start, size) = (points.len(), members.len());
            points.extend(members);
            let mut block = start;
            while block < points.len() {
                for generator in movers.of(points[block]) {
                    let class = blocks.number(generator.image(points[block]));
                    if std::mem::replace(&mut placed[class as usize], true) {
                        continue;
                    }
                    for slot in block..block + size {
                        let image = generator.image(points[slot]);
                        if blocks.number(image) != class || blocks.cell(class).len() != size {
                            return None;
                        }
                        points.push(image);
                    }
                }
                block += size;
            }
            rows.push(Row {
                start: start as u32,
                size: size as u32,
                count: ((points.len() - start) / size) as u32,
            });
        }
        let mut slots = vec![NONE; points.len()];
        for (slot, &point) in (0..).zip(&points) {
            slots[point as usize] = slot;
        }
        Some(Self {
            slots,
            points,
            rows,
        })
    }

    pub(crate) fn row_of(&self, point: u32) -> usize {
        self.row_of_slot(self.slots[point as usize])
    }

    fn row_of_slot(&self, slot: u32) -> usize {
        self.rows.partition_point(|row| row.start <= slot) - 1
    }

    /// The blocks of a row, each with its points in the order of their coordinates.
    pub(crate) fn blocks(&self, row: usize) -> impl Iterator<Item = &[u32]> {
        let Row { start, size, count } = self.rows[row];
        let blocks = self.points[start as usize..].chunks(size as usize);
        blocks.take(count as usize)
    }

    /// A step for each block in which `perm` moves a point, in the order of the slots; `None`
    /// unless it permutes the blocks of each row.
    pub(crate) fn steps(&self, perm: &Perm) -> Option<Vec<Step>> {
        if perm.degree() > self.slots.len() {
            return None;
        }
        let slot = |point: u32| self.slots[point as usize];
        let mut moves: Vec<(u32, u32)> = perm.moved().map(|(p, q)| (slot(p), slot(q))).collect();
        moves.sort_unstable_by_key(|&(from, _)| from);
        let (mut steps, mut rest) = (Vec::new(), &moves[..]);
        let identity = Perm::identity();
        while let Some(&(first, image)) = rest.first() {
            let row = self.row_of_slot(first);
            let Row { start, size, count } = self.rows[row];
            let (from, to) = ((first - start) / size, image.checked_sub(start)? / size);
            let (source, target) = (start + from * size, start + to * size);
            let moved = rest.iter().take_while(|m| m.0 < source + size).count();
            let own;
            (own, rest) = rest.split_at(moved);
            let lands = own.iter().all(|m| (target..target + size).contains(&m.1));
            if !lands || to >= count || (from != to && moved < size as usize) {
                return None;
            }
            let pairs = own.iter().map(|&(p, q)| (p - source, q - target));
            let pairs: Vec<_> = pairs.filter(|(p, q)| p != q).collect();
            let local = match pairs.is_empty() {
                true => identity.clone(),
                false => Perm::from_sorted_pairs(pairs),
            };
            steps.push(Step {
                row,
                from,
                to,
                local,
            });
        }
        Some(steps)
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        2 * size_of_val(&*self.points) + size_of_val(&*self.rows)
    }
}
