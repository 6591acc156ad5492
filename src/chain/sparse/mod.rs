//! A stabiliser chain that stores its strong generators and nothing else.
//!
//! All points stand in one sequence, and a generator's level is the first point that it moves. No
//! tree is kept: a transversal element is found when it is needed, by a search from both ends. So a
//! giant's levels cost one short cycle each, and any chain takes what its generators take.
//!
//! The generators must be members. Then the orbit lengths multiply to a lower bound, and the chain
//! is complete exactly when that reaches the group's order, which [`Draft::complete`] checks.

mod draft;
mod paths;
mod product;

use std::sync::{Mutex, PoisonError};

use crate::perm::Element;
use crate::{Control, Perm, Result};
use paths::{Marks, Step};
use product::Product;

pub(crate) use draft::Draft;

struct Generator {
    perm: Perm,
    /// The rank of the first point that it moves.
    level: u32,
    /// Kept, in place of entries among the moves, by one that moves much of the degree.
    table: Option<Element>,
}

/// What a generator does at one point.
#[derive(Clone)]
struct Move {
    generator: u32,
    level: u32,
    /// The image and the preimage.
    neighbours: [u32; 2],
}

/// Tables of the degree, which a use leaves as it found them.
struct Scratch {
    product: Product,
    marks: Marks,
}

/// Levels are counted along the whole sequence, so most may have an orbit of one point.
pub(crate) struct SparseChain {
    sequence: Vec<u32>,
    /// Each point's place in the sequence.
    ranks: Vec<u32>,
    /// In a complete chain, by level.
    generators: Vec<Generator>,
    /// The generators that have tables, the deepest first.
    wide: Vec<u32>,
    /// For each point, what the other generators do there, the deepest first.
    moves: Vec<Vec<Move>>,
    move_count: usize,
    /// By level. In a draft, only whether it is 1 can be relied on.
    lengths: Vec<u32>,
    spare: Mutex<Vec<Scratch>>,
}

impl SparseChain {
    pub(crate) fn degree(&self) -> usize {
        self.sequence.len()
    }

    /// All points, in the order of the levels.
    pub(crate) fn sequence(&self) -> &[u32] {
        &self.sequence
    }

    /// `None` past the degree.
    pub(crate) fn level_of(&self, point: u32) -> Option<usize> {
        self.ranks.get(point as usize).map(|&rank| rank as usize)
    }

    /// For each level, the length of its basic orbit.
    pub(crate) fn orbit_lengths(&self) -> &[u32] {
        &self.lengths
    }

    /// The generators whose first moved point lies at one of `levels`, the deepest first.
    pub(crate) fn generators_at(
        &self,
        levels: std::ops::Range<usize>,
    ) -> impl ExactSizeIterator<Item = &Perm> {
        let first_of = |level| (self.generators).partition_point(|g| (g.level as usize) < level);
        let own = &self.generators[first_of(levels.start)..first_of(levels.end)];
        own.iter().rev().map(|generator| &generator.perm)
    }

    /// Generators of the stabiliser of the points before `level`, the deepest first.
    pub(crate) fn generators_from(&self, level: usize) -> impl ExactSizeIterator<Item = &Perm> {
        self.generators_at(level..self.degree().max(level))
    }

    /// The basic orbit, led by the level's point.
    pub(crate) fn orbit(&self, level: usize) -> Vec<u32> {
        self.with_scratch(|scratch| scratch.marks.orbit(self, level))
    }

    /// An element of the level that carries its point to `target`.
    pub(crate) fn transversal(&self, level: usize, target: u32) -> Option<Perm> {
        self.with_scratch(|Scratch { product, marks }| {
            let path = marks.path(self, level, target)?;
            let back = path.iter().rev().map(Step::inverse);
            back.for_each(|step| product.multiply(self, step));
            Some(product.take(self))
        })
    }

    /// An element that carries each image back to its point, for as many of the `pairs` as there is
    /// one, and how many that is. The points must follow the sequence and skip no orbit.
    pub(crate) fn carry_back(
        &self,
        pairs: impl Iterator<Item = (u32, u32)>,
        control: &Control,
    ) -> Result<(Perm, usize)> {
        self.with_scratch(|Scratch { product, marks }| {
            let (mut passed, mut outcome) = (0, Ok(()));
            for (point, image) in pairs {
                let image = product.image(image);
                if image != point {
                    outcome = control.check();
                    let level = self.level_of(point).filter(|_| outcome.is_ok());
                    let Some(path) = level.and_then(|level| marks.path(self, level, image)) else {
                        break;
                    };
                    path.into_iter().for_each(|s| product.multiply(self, s));
                }
                passed += 1;
            }
            let element = product.take(self);
            outcome.map(|()| (element, passed))
        })
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        let own = self.generators.iter().map(|g| g.perm.memory_bytes());
        own.sum::<usize>()
            + size_of_val(&*self.generators)
            + self.move_count * 2 * size_of::<Move>()
            + self.wide.len() * Element::bytes(self.degree())
            + Self::bytes_of_points(self.degree())
    }

    /// The tables by point, with one scratch.
    fn bytes_of_points(degree: usize) -> usize {
        degree.saturating_mul(16 * size_of::<u32>())
    }

    fn take_scratch(&self) -> Scratch {
        let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        spare.pop().unwrap_or_else(|| Scratch {
            product: Product::identity(self.degree()),
            marks: Marks::new(self.degree()),
        })
    }

    fn return_scratch(&self, scratch: Scratch) {
        let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        spare.push(scratch);
    }

    fn with_scratch<T>(&self, job: impl FnOnce(&mut Scratch) -> T) -> T {
        let mut scratch = self.take_scratch();
        let result = job(&mut scratch);
        self.return_scratch(scratch);
        result
    }

    /// What the generators of the level's group do at `point`, unless they have tables.
    fn moves_at(&self, level: usize, point: u32) -> &[Move] {
        let moves = &self.moves[point as usize];
        &moves[..moves.partition_point(|entry| entry.level as usize >= level)]
    }

    /// Visits the points that one step of the level's generators leads to from `point`.
    fn for_each_neighbour(&self, level: usize, point: u32, mut visit: impl FnMut(u32, Step)) {
        for entry in self.moves_at(level, point) {
            visit(entry.neighbours[0], Step::new(entry.generator, false));
            visit(entry.neighbours[1], Step::new(entry.generator, true));
        }
        for &place in &self.wide {
            let generator = &self.generators[place as usize];
            let Some(table) =
                (generator.table.as_ref()).filter(|_| generator.level >= level as u32)
            else {
                break;
            };
            visit(table.image(point), Step::new(place, false));
            visit(
                table.letter().inverse().image(point),
                Step::new(place, true),
            );
        }
    }
}
