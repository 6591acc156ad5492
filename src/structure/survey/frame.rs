//! Coordinates that embed a group in a product of wreath products.
//!
//! The first block of each orbit of blocks is numbered at will, and group elements carry that
//! numbering to the others. What the generators then do between blocks are Schreier generators:
//! they generate the action of the first block's stabiliser on it, the local group.

use std::collections::HashSet;

use crate::orbit::Partition;
use crate::perm::{NONE, Recipe, Traced};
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

    fn places_of(&self, point: u32) -> impl Iterator<Item = usize> {
        let range = self.starts[point as usize]..self.starts[point as usize + 1];
        self.places[range].iter().map(|&place| place as usize)
    }

    pub(crate) fn of(&self, point: u32) -> impl Iterator<Item = &'a Perm> {
        self.places_of(point).map(|place| &self.generators[place])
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

impl Step {
    pub(crate) fn within(row: usize, block: u32, local: Perm) -> Self {
        Self {
            row,
            from: block,
            to: block,
            local,
        }
    }
}

/// A block, and some of its points in the order of a sequence.
pub(crate) struct Visit {
    pub(crate) row: usize,
    pub(crate) block: u32,
    pub(crate) coordinates: Vec<u32>,
}

pub(crate) struct Frame {
    /// The slot of each point.
    pub(crate) slots: Vec<u32>,
    /// The point in each slot.
    pub(crate) points: Vec<u32>,
    pub(crate) rows: Vec<Row>,
    /// For each block of each row, the element that carried the numbering there.
    carriers: Vec<Vec<Recipe>>,
}

impl Frame {
    /// The frame, and generators of each row's local group; `None` unless the generators permute
    /// the `blocks`.
    pub(crate) fn new(
        generators: &Traced,
        blocks: &Partition,
        control: &Control,
    ) -> Result<Option<(Self, Vec<Traced>)>> {
        let movers = Movers::new(blocks.degree(), generators, control)?;
        let Some(frame) = Self::lay_out(generators, &movers, blocks) else {
            return Ok(None);
        };
        let mut locals = vec![Traced::default(); frame.rows.len()];
        let mut seen = HashSet::new();
        for (place, generator) in generators.iter().enumerate() {
            control.reserve(8 * generator.memory_bytes())?;
            let Some(steps) = frame.steps(generator) else {
                return Ok(None);
            };
            for step in steps {
                if !step.local.is_identity() && seen.insert((step.row, step.local.clone())) {
                    let recipe = frame.on_first_block(&step, generators.recipe(place));
                    locals[step.row].push(step.local, recipe);
                }
            }
        }
        Ok(Some((frame, locals)))
    }

    fn lay_out(generators: &Traced, movers: &Movers, blocks: &Partition) -> Option<Self> {
        let mut placed = vec![false; blocks.count()];
        let (mut points, mut rows) = (Vec::with_capacity(blocks.degree()), Vec::new());
        let (mut carriers, identity) = (Vec::new(), Recipe::identity());
        for (first, members) in blocks.cells().enumerate() {
            if std::mem::replace(&mut placed[first], true) {
                continue;
            }
            let (start, size) = (points.len(), members.len());
            points.extend(members);
            let (mut block, mut own) = (start, vec![identity.clone()]);
            while block < points.len() {
                for place in movers.places_of(points[block]) {
                    let generator = &generators[place];
                    let class = blocks.number(generator.image(points[block]));
                    if std::mem::replace(&mut placed[class as usize], true) {
                        continue;
                    }
                    let here = own[(block - start) / size].clone();
                    own.push(Recipe::product([here, generators.recipe(place).clone()]));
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
            carriers.push(own);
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
            carriers,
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

    pub(crate) fn block(&self, row: usize, number: u32) -> &[u32] {
        let Row { start, size, .. } = self.rows[row];
        &self.points[(start + number * size) as usize..][..size as usize]
    }

    /// The row and the number of a point's block, and its coordinate there.
    pub(crate) fn locate(&self, point: u32) -> (usize, u32, u32) {
        let row = self.row_of(point);
        let Row { start, size, .. } = self.rows[row];
        let offset = self.slots[point as usize] - start;
        (row, offset / size, offset % size)
    }

    /// The blocks that `points` meet, in the order in which they first do.
    pub(crate) fn visits(&self, points: &[u32]) -> Vec<Visit> {
        let (mut visits, mut by_first_slot) = (Vec::new(), vec![NONE; self.slots.len()]);
        for &point in points {
            let (row, block, coordinate) = self.locate(point);
            let place = &mut by_first_slot[(self.slots[point as usize] - coordinate) as usize];
            if *place == NONE {
                *place = visits.len() as u32;
                visits.push(Visit {
                    row,
                    block,
                    coordinates: Vec::new(),
                });
            }
            visits[*place as usize].coordinates.push(coordinate);
        }
        visits
    }

    /// Adds the moves of one step to `pairs`.
    pub(crate) fn write(&self, step: &Step, pairs: &mut Vec<(u32, u32)>) {
        let (from, to) = (
            self.block(step.row, step.from),
            self.block(step.row, step.to),
        );
        let pair = |(p, q): (u32, u32)| (from[p as usize], to[q as usize]);
        match step.from == step.to {
            true => pairs.extend(step.local.moved().map(pair)),
            false => pairs.extend((0..).zip(step.local.images(from.len())).map(pair)),
        }
    }

    /// The element that does on the row's first block what `recipe`'s does in `step`.
    pub(crate) fn on_first_block(&self, step: &Step, recipe: &Recipe) -> Recipe {
        let (from, to) = (
            self.carrier(step.row, step.from),
            self.carrier(step.row, step.to),
        );
        Recipe::product([from.clone(), recipe.clone(), to.inverse()])
    }

    pub(crate) fn carrier(&self, row: usize, block: u32) -> &Recipe {
        &self.carriers[row][block as usize]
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
        let blocks: usize = self.carriers.iter().map(Vec::len).sum();
        2 * size_of_val(&*self.points)
            + size_of_val(&*self.rows)
            + blocks * size_of::<[Recipe; 5]>()
    }
}
