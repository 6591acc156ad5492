//! Seeded randomness, and random elements from generators alone.
//!
//! Product replacement is by Celler, Leedham-Green, Murray, Niemeyer and O'Brien. Its elements
//! always lie in the group, but nothing guarantees that they are uniform.

use rand::{Rng as _, SeedableRng};

use super::{Element, Word};
use crate::{Control, Result};

/// A named algorithm, so that a seed means the same on every platform.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

const LEAST_SLOTS: usize = 6;
const WARM_UP_STEPS_PER_SLOT: usize = 5;

/// A stream of random elements at two products each.
pub(crate) struct ProductReplacement {
    slots: Vec<Element>,
    accumulator: Element,
}

impl ProductReplacement {
    /// `generators` must not be empty.
    pub(crate) fn new(generators: &[Element], rng: &mut Rng, control: &Control) -> Result<Self> {
        let count = generators.len().max(LEAST_SLOTS);
        let mut stream = Self {
            slots: generators.iter().cycle().take(count).cloned().collect(),
            accumulator: generators[0].clone(),
        };
        for _ in 0..WARM_UP_STEPS_PER_SLOT * count {
            stream.stir(rng, control)?;
        }
        // So that the first element already depends on every generator.
        let subproduct = Word::random_subproduct(&stream.slots, rng);
        stream.accumulator = subproduct.evaluate(generators[0].degree(), control)?;
        Ok(stream)
    }

    /// Multiplies one slot by another, and says which it changed.
    fn stir(&mut self, rng: &mut Rng, control: &Control) -> Result<usize> {
        let count = self.slots.len();
        let target = rng.random_range(0..count);
        let other = (target + rng.random_range(1..count)) % count;
        let (left, right) = if rng.random() {
            (target, other)
        } else {
            (other, target)
        };
        self.slots[target] = self.slots[left].then(&self.slots[right], control)?;
        Ok(target)
    }

    pub(crate) fn next(&mut self, rng: &mut Rng, control: &Control) -> Result<Element> {
        let changed = self.stir(rng, control)?;
        self.accumulator = self.accumulator.then(&self.slots[changed], control)?;
        Ok(self.accumulator.clone())
    }
}

impl<'a> Word<'a> {
    /// Each element in turn with probability one half. It lies outside any given proper subgroup
    /// of the group they generate at least half the time.
    pub(crate) fn random_subproduct(elements: &'a [Element], rng: &mut Rng) -> Self {
        let chosen = elements.iter().filter(|_| rng.random());
        Self::of(chosen.map(Element::letter))
    }

    /// `length` factors, each any of `elements`; the empty word if there are none.
    pub(crate) fn random_walk(elements: &'a [Element], length: usize, rng: &mut Rng) -> Self {
        use rand::seq::IndexedRandom;
        let factors = (0..length).filter_map(|_| elements.choose(rng));
        Self::of(factors.map(Element::letter))
    }
}
