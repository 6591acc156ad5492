//! From the quotient back to the blocks: preimages, bases and strong generators.

use std::collections::hash_map::{Entry, HashMap};

use rand::seq::IndexedRandom;

use super::{Known, Quotient};
use crate::chain::sparse::Draft;
use crate::perm::{Recipe, Rng};
use crate::structure::Lifting;
use crate::structure::survey::{Step, Visit};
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

    /// Strong generators of each block's share of the kernel.
    fn propose_kernel(
        &self,
        visits: &[Visit],
        spare: u32,
        draft: &mut Draft,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<()> {
        let mut by_sequence: HashMap<(usize, &[u32]), Vec<Perm>> = HashMap::new();
        for &Visit {
            row,
            block,
            ref coordinates,
        } in visits
        {
            let (normal, key) = (&self.fibres[row].normal, (row, &coordinates[..]));
            let is_multiplied = self.multiplied == Some(row);
            if normal.degree == 0 || (is_multiplied && block == spare) {
                continue;
            }
            let locals = match by_sequence.entry(key) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(normal.strong_generators(coordinates, rng, control)?)
                }
            };
            for local in locals {
                let mut member = local.renamed(self.frame.block(row, block));
                if is_multiplied {
                    member *= local.inverse().renamed(self.frame.block(row, spare));
                }
                draft.add(member, control)?;
            }
        }
        Ok(())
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
        self.propose_kernel(&visits, spare, draft, rng, control)?;
        // A preimage that keeps its first block in place may belong to a later point of it.
        let mut keeping = Vec::new();
        for image in strong {
            let lift = self.lift(image, spare);
            let first = draft.first_moved(&lift).expect("its image moves a point");
            let [from, to] = [first, lift.image(first)].map(|point| self.frame.locate(point));
            match from.1 == to.1 {
                true => keeping.push(((from.0, from.1), lift)),
                false => draft.add(lift, control)?,
            }
        }
        for on_one_block in keeping.chunk_by(|a, b| a.0 == b.0) {
            for (_, lift) in on_one_block {
                draft.absorb(lift, control)?;
            }
            let ((row, _), mut product) = on_one_block[0].clone();
            let mut idle = 0;
            while idle < PATIENCE && !self.fibres[row].has_prime_factor_group() {
                product *= &on_one_block.choose(rng).expect("a run is not empty").1;
                idle = if draft.absorb(&product, control)? {
                    0
                } else {
                    idle + 1
                };
            }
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
