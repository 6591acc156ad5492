//! Solvable groups, and groups with a solvable kernel on some block system.
//!
//! Nested block systems put the group inside an iterated wreath product. Where the local groups
//! are solvable their series cut the kernel into `layers`; above that stands a `top` chain.

mod arithmetic;
mod forest;
mod generators;
mod layers;
mod relations;
mod series;
mod storeys;
#[cfg(test)]
mod tests;
mod top;

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::solver::Solver;
use super::{Footprint, Node, Piece, Section, Sections, Structure};
use crate::chain::sparse::Draft;
use crate::perm::{Element, ProductReplacement, Recipe, Rng};
use crate::{Control, Perm, Result, number};
use layers::Layers;
use top::Top;

pub(super) use storeys::Storeys;

/// In the units of `Top::cost`: a top that is worth completing over any kernel.
pub(super) const SLIGHT_TOP_WORK: f64 = 1e8;
/// Random elements that show how long the kernel under a larger top is.
const KERNEL_SAMPLES: usize = 12;
/// A top with more blocks, over layers that hold little, is left to the general chain at once.
const MOST_TOP_BLOCKS: usize = 1 << 15;

impl Storeys<'_> {
    /// `None` if there are no layers, or the top takes over `most_work` or more than a chain would.
    pub(super) fn solve(
        &self,
        piece: &Piece,
        most_work: f64,
        sampler: &mut ProductReplacement,
        solver: &mut Solver,
    ) -> Result<Option<Structure>> {
        let control = solver.control;
        let blocks = self.towers.cut(|orbit| self.of_orbit[orbit].len());
        let too_tall = blocks.count() > MOST_TOP_BLOCKS && !self.reach_the_top();
        if blocks.count() == piece.degree || too_tall {
            return Ok(None);
        }
        let is_inner = |generator: &Perm| blocks.induced_perm(generator).is_identity();
        let inner = piece.generators.filtered(is_inner);
        let upper = piece.generators.filtered(|generator| !is_inner(generator));
        let upper = upper.elements(piece.degree, control)?;
        let mut top = Top::guess(blocks, &upper, solver.rng, control)?;
        if top.cost() > most_work {
            return Ok(None);
        }
        let mut kernel = Layers::new(self.arithmetic(), &upper);
        self.take_in(&inner, &mut kernel, solver)?;
        if top.cost() > SLIGHT_TOP_WORK {
            for _ in 0..KERNEL_SAMPLES {
                if let Some(residue) = top.residue(&sampler.next(solver.rng, control)?, control)? {
                    kernel.absorb(residue, control)?;
                }
            }
            // A chain has better proofs for the top, and pays about this for the kernel.
            if top.cost() > (kernel.length() as f64).powi(3) * piece.degree as f64 {
                return Ok(None);
            }
        }
        top.complete(&mut kernel, control)?;
        kernel.close(control)?;
        let layers = kernel.layers.iter();
        let orders = layers.map(|layer| BigUint::from(layer.prime).pow(layer.basis.len() as u32));
        let order = number::product(orders.chain([top.chain.order()]).collect(), control)?;
        let layered = Layered {
            degree: piece.degree,
            top,
            kernel,
        };
        Ok(Some(Structure::new(piece.degree, order, layered)))
    }
}

struct Layered {
    degree: usize,
    top: Top,
    kernel: Layers,
}

impl Footprint for Layered {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert("solvable-layers".into());
        if !self.top.chain.levels().is_empty() {
            methods.insert("schreier-generators".into());
        }
    }

    fn memory_bytes(&self) -> usize {
        self.top.memory_bytes() + self.kernel.memory_bytes()
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        if !self.top.chain.levels().is_empty() {
            let (generators, order) = (self.top.on_blocks(), self.top.chain.order());
            sections.push((Section::Generated(generators, order), times));
        }
        let layers = self.kernel.layers.iter().filter(|l| !l.basis.is_empty());
        sections.extend(layers.map(|l| (Section::Cyclic(l.prime as usize), times * l.basis.len())));
    }
}

impl Node for Layered {
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        if perm.degree() > self.degree {
            return Ok(false);
        }
        match (self.top).residue(&Element::from_perm(perm, self.degree), control)? {
            Some(residue) => self.kernel.contains(&residue, control),
            None => Ok(false),
        }
    }

    fn random(&self, rng: &mut Rng, control: &Control) -> Result<Perm> {
        let above = self.top.random(rng, control)?;
        let inner = self.kernel.random(rng, control)?;
        Ok(inner.then(&above, control)?.to_perm())
    }

    /// With a blank recipe for what is sifted, a residue's recipe is that of the divisors alone.
    fn spell(&self, members: &[Perm], _: &mut Rng, control: &Control) -> Result<Vec<Recipe>> {
        let mut inner = Vec::new();
        for member in members {
            let blank = Element::from_perm(member, self.degree).made_by(Recipe::identity());
            inner.push(self.top.residue(&blank, control)?.expect("it is a member"));
        }
        let words = self.kernel.spell(&inner, control)?.into_iter().zip(&inner);
        Ok(
            (words.map(|(word, inner)| Recipe::product([word, inner.recipe().inverse()])))
                .collect(),
        )
    }

    /// From the last layer up, each basis element normalises those before it, with prime index.
    fn propose(&self, draft: &mut Draft, _: &mut Rng, control: &Control) -> Result<()> {
        for member in self.kernel.layers.iter().rev().flat_map(|l| &l.basis) {
            draft.absorb(&self.kernel.arithmetic.table(member).to_perm(), control)?;
        }
        Ok(())
    }
}
