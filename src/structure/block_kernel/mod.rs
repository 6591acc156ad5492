//! Factors out the normal closure of elements of small support.
//!
//! The supports of the seeds' conjugates fall into blocks, and the closure is the direct product of
//! one group for each block. In the quotient a block shrinks to the few points on which the local
//! group acts modulo that group. Random conjugates only save steps: normality is checked.

mod complement;
mod cosets;
mod fibre;
mod isolate;
mod lifting;
mod module;
mod overlap;
mod span;
mod translations;

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use num_bigint::BigUint;

use super::giant::Giant;
use super::short_cycles::{blocks_holding, is_short_cycle};
use super::solver::Solver;
use super::survey::{Frame, Step};
use super::{Footprint, Found, Piece, Sections};
use crate::map::Homomorphism;
use crate::perm::{Recipe, Rng, Traced};
use crate::{Control, Perm, Result, number};
use fibre::Fibre;

pub(super) use isolate::{Isolated, isolate};
pub(super) use module::Module;
pub(super) use overlap::overlaps;
pub(super) use translations::Translations;

/// How much of the seeds' normal closure is known to lie in the group.
#[derive(Clone)]
pub(super) enum Known {
    /// The seeds are members.
    Members,
    /// There is one seed, and this module is its closure, or the part of that whose coordinates
    /// have product 1.
    Module(Arc<Module>),
}

impl Known {
    fn is_all(&self) -> bool {
        !matches!(self, Self::Module(module) if module.sums_vanish)
    }
}

pub(super) struct Quotient {
    frame: Frame,
    fibres: Vec<Fibre>,
    /// Where each row starts in the image; then where the product of the coordinates acts.
    starts: Vec<u32>,
    /// The row whose coordinates the image multiplies together.
    multiplied: Option<usize>,
    kernel_order: BigUint,
    known: Known,
}

impl Quotient {
    /// Reduces `piece` by the closure of `seeds`, or of those among them that leave a small
    /// quotient of their local group. `seeds` must not be empty or hold the identity.
    pub(super) fn by(
        seeds: &Traced,
        known: &Known,
        piece: &Piece,
        solver: &mut Solver,
    ) -> Result<Option<Found>> {
        let (degree, control) = (piece.degree, solver.control);
        let members: HashSet<&Perm> = seeds.iter().filter(|_| known.is_all()).collect();
        let others = piece.generators.filtered(|g| !members.contains(g));
        let blocks = blocks_holding(seeds, &others, degree, control)?;
        if blocks.count() == 1 {
            if known.is_all() && seeds.iter().all(is_short_cycle) {
                let generators = seeds.pairs().chain(others.pairs()).collect();
                let giant = Giant::of(Piece { degree, generators }, "short-cycles", control)?;
                return Ok(Some(Found::Solved(giant)));
            }
            return Ok(None);
        }
        let (frame, locals) = Frame::new(&others, &blocks, control)?.expect("they are blocks");
        let step_of = |seed| frame.steps(seed).expect("it moves one block").remove(0);
        let steps: Vec<Step> = seeds.iter().map(step_of).collect();
        let mut local_seeds = vec![Traced::default(); frame.rows.len()];
        for (place, step) in steps.iter().enumerate() {
            let recipe = frame.on_first_block(step, seeds.recipe(place));
            local_seeds[step.row].push(step.local.clone(), recipe);
        }
        let mut fibres = Vec::new();
        for ((row, seeds), locals) in frame.rows.iter().zip(&local_seeds).zip(&locals) {
            fibres.push(Fibre::new(*row, seeds, locals, solver)?);
        }
        let kept = seeds.pairs().zip(&steps);
        let kept = kept.filter(|(_, step)| fibres[step.row].is_some());
        let kept: Traced = kept.map(|(seed, _)| seed).collect();
        if kept.is_empty() {
            return Ok(None);
        } else if kept.len() < seeds.len() {
            return Self::by(&kept, known, piece, solver);
        }
        let fibres: Vec<Fibre> = fibres.into_iter().flatten().collect();
        let multiplied = (!known.is_all()).then_some(steps[0].row);
        if multiplied.is_some_and(|row| !fibres[row].is_abelian(&local_seeds[row], &locals[row])) {
            return Ok(None);
        }
        match Self::assemble(frame, fibres, multiplied, known, control)? {
            Some(quotient) => {
                let generators = others;
                Found::reduced(quotient, Piece { degree, generators }, control)
            }
            None => Ok(None),
        }
    }

    /// Reduces `piece` by a module that is nearly full.
    pub(super) fn by_module(
        module: Module,
        piece: &Piece,
        solver: &mut Solver,
    ) -> Result<Option<Found>> {
        let seeds = [(module.unit.clone(), Recipe::unknown())]
            .into_iter()
            .collect();
        Self::by(&seeds, &Known::Module(Arc::new(module)), piece, solver)
    }

    /// `None` if the image would have more points than can be numbered.
    fn assemble(
        frame: Frame,
        fibres: Vec<Fibre>,
        multiplied: Option<usize>,
        known: &Known,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (mut starts, mut degree) = (vec![0], 0);
        let mut orders = Vec::new();
        for (at, (row, fibre)) in frame.rows.iter().zip(&fibres).enumerate() {
            degree += row.count as usize * fibre.width() as usize;
            starts.push(degree as u32);
            let free = row.count - u32::from(multiplied == Some(at));
            orders.push(fibre.normal.order.pow(free));
        }
        if u32::try_from(degree + frame.points.len()).is_err() {
            return Ok(None);
        }
        control.reserve(degree * size_of::<[u32; 4]>())?;
        Ok(Some(Self {
            frame,
            fibres,
            starts,
            multiplied,
            known: known.clone(),
            kernel_order: number::product(orders, control)?,
        }))
    }
}

impl Homomorphism for Quotient {
    fn image(&self, perm: &Perm, control: &Control) -> Result<Option<Perm>> {
        let Some(steps) = self.frame.steps(perm) else {
            return Ok(None);
        };
        let mut pairs = Vec::new();
        let mut product = Perm::identity();
        for step in steps {
            let fibre = &self.fibres[step.row];
            let Some(action) = fibre.action(&step.local, control)? else {
                return Ok(None);
            };
            let first_of = |block: u32| self.starts[step.row] + block * fibre.width();
            let images = action.iter().map(|image| first_of(step.to) + image);
            pairs.extend((first_of(step.from)..).zip(images).filter(|(p, q)| p != q));
            if self.multiplied == Some(step.row) && !step.local.is_identity() {
                product = product.then(&step.local);
            }
        }
        let end = self.starts[self.fibres.len()];
        pairs.extend(product.moved().map(|(p, q)| (end + p, end + q)));
        Ok(Some(Perm::from_sorted_pairs(pairs)))
    }

    fn preimage(&self, image: &Perm) -> Perm {
        self.lift(image, 0)
    }

    fn kernel_order(&self) -> BigUint {
        self.kernel_order.clone()
    }

    fn random_in_kernel(&self, rng: &mut Rng, control: &Control) -> Result<Perm> {
        let mut pairs = Vec::new();
        for (row, fibre) in self.fibres.iter().enumerate() {
            let is_multiplied = self.multiplied == Some(row);
            let mut product = Perm::identity();
            for block in (0..self.frame.rows[row].count).rev() {
                let local = match is_multiplied && block == 0 {
                    true => product.inverse(),
                    false => fibre.normal.random(rng, control)?,
                };
                if is_multiplied {
                    product *= &local;
                }
                self.frame
                    .write(&Step::within(row, block, local), &mut pairs);
            }
        }
        Ok(Perm::from_pairs(pairs))
    }
}

impl Footprint for Quotient {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert("block-kernel".into());
        for fibre in &self.fibres {
            fibre.normal.node.name_methods(methods);
        }
    }

    fn memory_bytes(&self) -> usize {
        let fibres = self.fibres.iter().map(Fibre::memory_bytes);
        let order = self.kernel_order.bits().div_ceil(8) as usize;
        self.frame.memory_bytes() + order + fibres.sum::<usize>()
    }

    fn cost(&self) -> usize {
        let rows = self.frame.rows.iter().zip(&self.fibres);
        let rows = rows.map(|(row, fibre)| fibre.cost().saturating_mul(row.count as usize));
        rows.fold(
            self.frame.points.len() * size_of::<[u32; 2]>(),
            usize::saturating_add,
        )
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        for (at, (row, fibre)) in self.frame.rows.iter().zip(&self.fibres).enumerate() {
            let free = row.count as usize - usize::from(self.multiplied == Some(at));
            fibre.normal.node.list_sections(times * free, sections);
        }
    }
}
