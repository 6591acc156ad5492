//! From the quotient back to the blocks: preimages, bases and strong generators.

use std::collections::hash_map::{Entry, HashMap};

use rand::seq::IndexedRandom;

use super::{Known, Quotient};
use crate::chain::sparse::Draft;
use crate::perm::{Recipe, Rng};
use crate::structure::Lifting;
use crate::structure::survey::Step;
use crate::{Control, Perm, Result};

/// Products in a row that must add nothing to a block's levels.
const PATIENCE: usize = 5;

impl Quotient {
    /// The row and the block whose fibre holds a point of the image; `None` past the fibres.
    fn block_over(&self, point: u32) -> Option<(usize, u32)> {
        let row = self.starts.partition_point(|&start| start <= point) - 1;
        Some((
            row,
            (point - self.starts[row]) / self.fibres.get(row)?.width(),
        ))
    }

    fn first_over(&self, row: usize, block: u32) -> u32 {
        self.starts[row] + block * self.fibres[row].width()
    }

    /// A preimage that moves only the blocks that `image` needs, and where the coordinates are
    /// multiplied, the block `spare` to put their product right.
    pub(super) fn lift(&self, image: &Perm, spare: u32) -> Perm {
        let moved = image.moved().map_while(|(point, _)| self.block_over(point));
        let mut blocks: Vec<(usize, u32)> = moved.collect();
        blocks.dedup();
        let (mut pairs, mut product) = (Vec::new(), Perm::identity());
        for (row, from) in blocks {
            let (fibre, first) = (&self.fibres[row], self.first_over(row, from));
            let to = (image.image(first) - self.starts[row]) / fibre.width();
            let offset = self.first_over(row, to);
            let action = (first..first + fibre.width()).map(|point| image.image(point) - offset);
            let local = fibre.representative(action.collect());
            if self.multiplied == Some(row) {
                product *= &local;
            }
            let step = Step {
                row,
                from,
                to,
                local,
            };
            self.frame.write(&step, &mut pairs);
        }
        let lift = Perm::from_pairs(pairs);
        let Some(row) = self.multiplied else {
            return lift;
        };
        let end = self.starts[self.fibres.len()];
        let wanted = image.moved().filter(|&(point, _)| point >= end);
        let wanted = Perm::from_sorted_pairs(wanted.map(|(p, q)| (p - end, q - end)).collect());
        lift * (product.inverse() * wanted).renamed(self.frame.block(row, spare))
    }

    /// Proposes `lifts`, whose first moved points lie in one block of `row`.
    fn propose_lifts(
        &self,
        row: usize,
        lifts: Vec<Perm>,
        draft: &mut Draft,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<()> {
        let block_of = |point: u32| self.frame.locate(point).1;
        let keeps_block = |lift: &Perm| {
            let first = draft.first_moved(lift);
            first.is_some_and(|point| block_of(point) == block_of(lift.image(point)))
        };
        // What keeps the block in place may belong to a later point of it, and so may a product.
        let (keeping, leaving): (Vec<Perm>, Vec<Perm>) = lifts.into_iter().partition(keeps_block);
        for lift in &keeping {
            draft.absorb(lift, control)?;
        }
        if let Some(first) = keeping.first()
            && !self.fibres[row].has_prime_factor_group()
        {
            let (mut product, mut idle) = (first.clone(), 0);
            while idle < PATIENCE {
                product *= keeping.choose(rng).expect("there is one");
                let is_new = draft.absorb(&product, control)?;
                idle = if is_new { 0 } else { idle + 1 };
            }
        }
        leaving
            .into_iter()
            .try_for_each(|lift| draft.add(lift, control))
    }
}

impl Lifting for Quotient {
    fn image_points(&self, points: &[u32]) -> Vec<u32> {
        let mut image_points = Vec::new();
        for visit in self.frame.visits(points) {
            let first = self.first_over(visit.row, visit.block);
            let own = self.fibres[visit.row].points_for(visit.coordinates);
            image_points.extend(own.into_iter().map(|point| first + point));
        }
        image_points
    }

    /// Block after block, so that a level's group fixes all earlier blocks pointwise.
    fn source_points(&self, sequence: &[u32]) -> Vec<u32> {
        let (mut points, mut seen) = (Vec::new(), vec![false; self.frame.points.len()]);
        let locals: Vec<Vec<u32>> = self
            .fibres
            .iter()
            .map(|f| f.normal.sequence(&[0]))
            .collect();
        let all = sequence
            .iter()
            .copied()
            .chain(0..self.starts[self.fibres.len()]);
        for (row, number) in all.filter_map(|point| self.block_over(point)) {
            let block = self.frame.block(row, number);
            if !std::mem::replace(&mut seen[block[0] as usize], true) {
                points.extend(locals[row].iter().map(|&at| block[at as usize]));
                points.extend(&block[locals[row].len()..]);
            }
        }
        points
    }

    fn propose(
        &self,
        strong: &[Perm],
        draft: &mut Draft,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<()> {
        let visits = self.frame.visits(draft.sequence());
        let last = visits.iter().rfind(|v| Some(v.row) == self.multiplied);
        let spare = last.map_or(0, |visit| visit.block);
        let mut lifts: HashMap<(usize, u32), Vec<Perm>> = HashMap::new();
        for image in strong {
            let lift = self.lift(image, spare);
            let first = draft.first_moved(&lift).expect("its image moves a point");
            let (row, block, _) = self.frame.locate(first);
            lifts.entry((row, block)).or_default().push(lift);
        }
        let mut by_sequence: HashMap<(usize, &[u32]), Vec<Perm>> = HashMap::new();
        for visit in visits.iter().rev() {
            let (row, block, sequence) = (visit.row, visit.block, &visit.coordinates[..]);
            let (normal, is_multiplied) = (&self.fibres[row].normal, self.multiplied == Some(row));
            let locals = match by_sequence.entry((row, sequence)) {
                _ if normal.degree == 0 || (is_multiplied && block == spare) => &[][..],
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(normal.strong_generators(sequence, rng, control)?),
            };
            for local in locals {
                let mut member = local.renamed(self.frame.block(row, block));
                if is_multiplied {
                    member *= local.inverse().renamed(self.frame.block(row, spare));
                }
                draft.add(member, control)?;
            }
            let own = lifts.remove(&(row, block)).unwrap_or_default();
            self.propose_lifts(row, own, draft, rng, control)?;
        }
        Ok(())
    }

    fn spell_kernel(
        &self,
        members: &[Perm],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Vec<Recipe>> {
        if let Known::Module(module) = &self.known {
            return module.spell(members, control);
        }
        let mut shares = vec![(Vec::new(), Vec::new()); self.fibres.len()];
        for (place, member) in members.iter().enumerate() {
            for step in self.frame.steps(member).expect("it fixes the blocks") {
                shares[step.row].0.push((place, step.from));
                shares[step.row].1.push(step.local);
            }
        }
        let mut words = vec![Vec::new(); members.len()];
        for (row, (places, locals)) in shares.into_iter().enumerate() {
            let spelt = self.fibres[row].normal.spell(&locals, rng, control)?;
            for ((place, block), word) in places.into_iter().zip(spelt) {
                words[place].push(word.conjugate(self.frame.carrier(row, block)));
            }
        }
        Ok(words.into_iter().map(Recipe::product).collect())
    }
}
