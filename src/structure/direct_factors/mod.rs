//! Direct products of groups with disjoint supports.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::preimage::Descent;
use super::survey::Split;
use super::{Footprint, Node, Piece, Sections, Structure};
use crate::chain::sparse::Draft;
use crate::perm::{Domain, Recipe, Rng, Traced};
use crate::{Control, Perm, Result, number};

pub(super) struct Factors {
    split: Split,
    factors: Vec<Structure>,
}

impl Factors {
    /// The direct product of a group on each part.
    pub(super) fn product(
        split: Split,
        mut factors: Vec<Structure>,
        control: &Control,
    ) -> Result<Structure> {
        if split.is_whole() {
            return Ok(factors.remove(0));
        }
        let degree = split.parts.degree();
        if factors.len() == 1 {
            let moved = Arc::new(Domain::of(split.parts.cell(0).to_vec(), control)?);
            // A faithful map needs no generators of its own.
            let generators = Traced::default();
            let descent = Descent::new(moved, Piece { degree, generators }, control)?;
            return Ok(descent.expect("nothing is checked").over(factors.remove(0)));
        }
        let order = number::product(factors.iter().map(Structure::order).collect(), control)?;
        Ok(Structure::new(degree, order, Self { split, factors }))
    }
}

impl Footprint for Factors {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        if self.factors.len() > 1 {
            methods.insert("direct-factors".into());
        }
        for factor in &self.factors {
            factor.node.name_methods(methods);
        }
    }

    fn memory_bytes(&self) -> usize {
        let factors: usize = self.factors.iter().map(Structure::memory_bytes).sum();
        self.split.memory_bytes() + factors
    }

    fn cost(&self) -> usize {
        let factors = self.factors.iter().map(|factor| factor.cost);
        factors.fold(self.split.memory_bytes(), usize::saturating_add)
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        for factor in &self.factors {
            factor.node.list_sections(times, sections);
        }
    }
}

impl Node for Factors {
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        let Some(restrictions) = self.split.restrict(perm) else {
            return Ok(false);
        };
        for (part, restriction) in restrictions {
            if !self.factors[part].contains(&restriction, control)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn random(&self, rng: &mut Rng, control: &Control) -> Result<Perm> {
        let mut pairs = Vec::new();
        for (factor, points) in self.factors.iter().zip(self.split.parts.cells()) {
            let own = factor.random(rng, control)?;
            pairs.extend((own.moved()).map(|(p, q)| (points[p as usize], points[q as usize])));
        }
        Ok(Perm::from_pairs(pairs))
    }

    fn spell(&self, members: &[Perm], rng: &mut Rng, control: &Control) -> Result<Vec<Recipe>> {
        let mut shares = vec![(Vec::new(), Vec::new()); self.factors.len()];
        for (place, member) in members.iter().enumerate() {
            for (part, restriction) in self.split.restrict(member).expect("it is a member") {
                shares[part].0.push(place);
                shares[part].1.push(restriction);
            }
        }
        let mut words = vec![Vec::new(); members.len()];
        for (factor, (places, restrictions)) in self.factors.iter().zip(shares) {
            let spelt = factor.spell(&restrictions, rng, control)?;
            (places.into_iter().zip(spelt)).for_each(|(place, word)| words[place].push(word));
        }
        Ok(words.into_iter().map(Recipe::product).collect())
    }

    fn preferred_points(&self, prefix: &[u32]) -> Vec<u32> {
        let parts = self.factors.iter().zip(self.split.parts.cells());
        let own = parts.zip(self.split.distribute(prefix));
        let sequences = own.flat_map(|((factor, points), prefix)| {
            let sequence = factor.sequence(&prefix).into_iter();
            sequence.map(|place| points[place as usize])
        });
        sequences.collect()
    }

    fn propose(&self, draft: &mut Draft, rng: &mut Rng, control: &Control) -> Result<()> {
        let parts = self.factors.iter().zip(self.split.parts.cells());
        for ((factor, points), sequence) in parts.zip(self.split.distribute(draft.sequence())) {
            for generator in factor.strong_generators(&sequence, rng, control)? {
                draft.add(generator.renamed(points), control)?;
            }
        }
        Ok(())
    }
}
