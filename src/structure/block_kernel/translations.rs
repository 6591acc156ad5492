//! Kernels that only translate inside blocks of prime size.
//!
//! Such a kernel is a module, and no commutator isolates a block. Linear algebra shows instead that
//! the kernel holds every vector, or all that have some sums zero. Random elements only ever give a
//! subspace of the kernel, so the conclusion cannot be wrong.

use super::fibre::centralises;
use super::module::Module;
use super::span::Span;
use crate::number::is_prime;
use crate::orbit::Partition;
use crate::perm::{Cycles, Element, ProductReplacement, Recipe};
use crate::structure::Piece;
use crate::structure::solver::Solver;
use crate::structure::survey::Frame;
use crate::{Control, Perm, Result};

/// Random vectors in a row that must tell nothing new before a search ends.
const PATIENCE: usize = 20;
/// Elements compared for the fewest cycles.
const TURNS: usize = 24;

/// An orbit of blocks on which the group is that of a cyclic group's wreath product.
pub(crate) struct Translations {
    prime: usize,
    /// The blocks one after another, each along the cycle that adds 1.
    points: Vec<u32>,
    /// The place of each of those points in its block.
    place: Vec<u32>,
}

impl Translations {
    /// `blocks` are single points outside the orbit of `point`.
    pub(crate) fn new(
        piece: &Piece,
        blocks: &Partition,
        point: u32,
        control: &Control,
    ) -> Result<Option<Self>> {
        let prime = blocks.cell_holding(point).len();
        if !is_prime(prime) {
            return Ok(None);
        }
        let Some((frame, locals)) = Frame::new(&piece.generators, blocks, control)? else {
            return Ok(None);
        };
        let row = frame.row_of(point);
        let Some(step) = locals[row].first() else {
            return Ok(None);
        };
        let cycle = step.cycles().remove(0);
        if cycle.len() < prime || !centralises(step, &locals[row]) {
            return Ok(None);
        }
        let blocks = frame.blocks(row);
        let points = blocks.flat_map(|block| cycle.iter().map(|&at| block[at as usize]));
        let points: Vec<u32> = points.collect();
        let mut place = vec![0; piece.degree];
        for (at, &point) in points.iter().enumerate() {
            place[point as usize] = (at % prime) as u32;
        }
        Ok(Some(Self {
            prime,
            points,
            place,
        }))
    }

    fn blocks(&self) -> impl Iterator<Item = &[u32]> {
        self.points.chunks(self.prime)
    }

    /// How far an element of the kernel turns each block.
    fn vector(&self, element: &Element) -> Vec<u32> {
        let table = element.table();
        let turn = |block: &[u32]| {
            let image = table[block[0] as usize];
            let turn = self.place[image as usize];
            assert!(block[turn as usize] == image, "the kernel fixes each block");
            turn
        };
        self.blocks().map(turn).collect()
    }

    /// `kernel` samples elements that fix the blocks, and all points outside them. Gives the part
    /// of it that they span, unless that would take more than about `most_work` nanoseconds.
    pub(crate) fn module(
        &self,
        piece: &Piece,
        most_work: f64,
        sampler: &mut ProductReplacement,
        kernel: &mut ProductReplacement,
        solver: &mut Solver,
    ) -> Result<Option<Module>> {
        let linked = self.linked_blocks(kernel, sampler, solver)?;
        if linked.count() == 1 {
            return Ok(None);
        }
        let cost = |cycles: &Cycles| Span::cost(linked.count(), cycles.count(), self.prime as u32);
        let turn = self.fewest_cycles(&linked, piece, sampler, solver)?;
        let Some(turn) = turn.filter(|(_, cycles)| cost(cycles) <= most_work) else {
            return Ok(None);
        };
        let mut span = Span::new(turn.1.clone(), self.prime as u32, solver.control)?;
        let (mut sums_vanish, mut idle, mut spanning) = (true, 0, Vec::new());
        while span.codimension() > usize::from(sums_vanish) && idle < PATIENCE {
            let element = kernel.next_in_closure(sampler, solver.rng, solver.control)?;
            let vector = self.vector(&element);
            let values: Vec<u32> = (linked.leaders().map(|b| vector[b as usize])).collect();
            let spread = linked
                .numbers()
                .iter()
                .map(|&class| &values[class as usize]);
            if !spread.eq(&vector) {
                return Ok(None);
            }
            let sum: usize = values.iter().map(|&value| value as usize).sum();
            sums_vanish &= sum.is_multiple_of(self.prime);
            let before = span.codimension();
            span.insert(&values, drop, solver.control)?;
            idle = if span.codimension() < before {
                spanning.push((element.recipe(), values));
                0
            } else {
                idle + 1
            };
        }
        let block =
            |number: u32| self.points[number as usize * self.prime..][..self.prime].to_vec();
        let first: Vec<Vec<u32>> = linked.cell(0).iter().copied().map(block).collect();
        Ok(Some(Module {
            prime: self.prime as u32,
            codimension: span.codimension(),
            sums_vanish,
            unit: Perm::from_cycles(&first).expect("blocks are disjoint"),
            blocks: linked.leaders().map(block).collect(),
            turn,
            spanning,
        }))
    }

    /// The classes of blocks that the kernel seems always to turn alike.
    fn linked_blocks(
        &self,
        kernel: &mut ProductReplacement,
        sampler: &mut ProductReplacement,
        solver: &mut Solver,
    ) -> Result<Partition> {
        let count = self.points.len() / self.prime;
        let mut linked = Partition::one_cell(count);
        let mut idle = 0;
        while idle < PATIENCE && linked.count() < count {
            let vector =
                self.vector(&kernel.next_in_closure(sampler, solver.rng, solver.control)?);
            let pairs = linked.numbers().iter().zip(vector);
            let finer = match self.prime {
                2 => Partition::by_names(2 * count, pairs.map(|(class, bit)| 2 * class + bit)),
                _ => Partition::by_keys(pairs),
            };
            idle = if finer.count() > linked.count() {
                0
            } else {
                idle + 1
            };
            linked = finer;
        }
        Ok(linked)
    }

    /// An element and its cycles on the `linked` classes; `None` if the group does not
    /// permute the classes.
    fn fewest_cycles(
        &self,
        linked: &Partition,
        piece: &Piece,
        sampler: &mut ProductReplacement,
        solver: &mut Solver,
    ) -> Result<Option<(Recipe, Cycles)>> {
        let mut names: Vec<u32> = (linked.count() as u32..).take(piece.degree).collect();
        for (at, &point) in self.points.iter().enumerate() {
            names[point as usize] = linked.numbers()[at / self.prime];
        }
        if linked.count() < linked.degree() {
            let classes = Partition::by_names(linked.count() + piece.degree, names.clone());
            if Frame::new(&piece.generators, &classes, solver.control)?.is_none() {
                return Ok(None);
            }
        }
        let mut turns = Vec::new();
        for _ in 0..TURNS {
            let element = sampler.next(solver.rng, solver.control)?;
            let points = (linked.leaders()).map(|b| self.points[b as usize * self.prime]);
            let table: Vec<u32> = points.map(|p| names[element.image(p) as usize]).collect();
            turns.push((element.recipe(), Cycles::of(&table)));
            turns.sort_by_key(|(_, cycles)| cycles.count());
            turns.truncate(1);
        }
        Ok(turns.pop())
    }
}
