//! Takes in as few of the generators as give the group, since each costs a check of every basis
//! element. The others are shown to lie in the group of those.

use super::layers::Layers;
use super::storeys::{Storey, Storeys};
use crate::Result;
use crate::number::Echelon;
use crate::perm::{Element, ProductReplacement, Traced};
use crate::structure::solver::Solver;

/// Random elements in a row that must add nothing before the layers count as filled.
const PATIENCE: usize = 8;

impl Storeys<'_> {
    /// `inner` are all generators that lie in the layers.
    pub(super) fn take_in(
        &self,
        inner: &Traced,
        kernel: &mut Layers,
        solver: &mut Solver,
    ) -> Result<()> {
        let (degree, control) = (kernel.arithmetic.degree(), solver.control);
        let dense =
            |at: usize| Element::from_perm(&inner[at], degree).made_by(inner.recipe(at).clone());
        // Under a top, random elements do not lie in the layers.
        if !kernel.conjugators().is_empty() {
            let mut all = 0..inner.len();
            return all.try_for_each(|at| kernel.add_generator(dense(at), control).map(drop));
        }
        let mut signs = Signs::new(self);
        let (mut needed, mut others) = (Vec::new(), Vec::new());
        for at in 0..inner.len() {
            control.check()?;
            match signs.are_new(&dense(at)) {
                true => needed.push(at),
                false => others.push(at),
            }
        }
        let mut wanted = needed.len().max(2);
        let (mut pending, mut taken) = (needed.into_iter().chain(others), 0);
        loop {
            let before = taken;
            while taken < wanted
                && let Some(at) = pending.next()
            {
                taken += usize::from(kernel.add_generator(dense(at), control)?);
            }
            if taken == before {
                return Ok(());
            }
            fill(kernel, solver)?;
            wanted = taken + taken.div_ceil(3);
        }
    }
}

/// Random elements fill the layers from few seeds, and the fewer seeds the fewer relations.
fn fill(kernel: &mut Layers, solver: &mut Solver) -> Result<()> {
    let (rng, control) = (&mut *solver.rng, solver.control);
    kernel.spin_all(control)?;
    let degree = kernel.arithmetic.degree();
    let mut sampler = ProductReplacement::tracing(degree, &kernel.conjugators(), rng, control)?;
    let mut idle = 0;
    while idle < PATIENCE {
        let grew = kernel.absorb(sampler.next(rng, control)?, control)?;
        idle = if grew { 0 } else { idle + 1 };
    }
    Ok(())
}

/// The sum of all turns in a storey that only turns is a homomorphism. A generator whose sums do
/// not follow from those of others does not lie in their group.
struct Signs<'a> {
    storeys: Vec<&'a Storey>,
    rank: &'a [u32],
    prime: u32,
    seen: Echelon,
}

impl<'a> Signs<'a> {
    fn new(all: &'a Storeys) -> Self {
        let prime = all.lowest_prime();
        let storeys = all.of_orbit.iter().flatten().map(|storey| &**storey);
        let storeys: Vec<&Storey> = storeys.filter(|s| s.only_turns(prime)).collect();
        Self {
            seen: Echelon::new(storeys.len(), |_| true, prime),
            storeys,
            rank: &all.towers.orbits.rank,
            prime,
        }
    }

    fn are_new(&mut self, generator: &Element) -> bool {
        let mut sums = self.seen.blank();
        for (at, storey) in self.storeys.iter().enumerate() {
            let turns = storey.local_numbers(generator, self.rank).map(u64::from);
            sums.put(at, (turns.sum::<u64>() % u64::from(self.prime)) as u32);
        }
        self.seen.extend(&sums)
    }
}
