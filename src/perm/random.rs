//! Seeded randomness, and random elements from generators alone.
//!
//! Product replacement is by Celler, Leedham-Green, Murray, Niemeyer and O'Brien. Here each
//! step uses the latest product, so that words lengthen several times faster, which groups of large
//! diameter need. The elements always lie in the group, but nothing guarantees that they are uniform.

use rand::distr::{Distribution, Uniform};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng as _, SeedableRng};

use super::{Element, Perm, Recipe, Traced, Word};
use crate::{Control, Result};

/// A named algorithm, so that a seed means the same on every platform.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// Exactly uniform, which `random_range` is not quite.
pub(crate) fn uniform_below(bound: u32, rng: &mut Rng) -> u32 {
    let range = Uniform::new(0, bound).expect("the bound is positive");
    range.sample(rng)
}

const LEAST_SLOTS: usize = 6;
const WARM_UP_STEPS_PER_SLOT: usize = 5;

/// A stream of random elements at one product each.
///
/// The slots generate one group throughout, though with many generators perhaps a subgroup.
#[derive(Clone)]
pub(crate) struct ProductReplacement {
    slots: Vec<Element>,
    latest: usize,
}

impl ProductReplacement {
    /// After a short warm-up. `generators` must not be empty.
    pub(crate) fn new(generators: &[Element], rng: &mut Rng, control: &Control) -> Result<Self> {
        let mut stream = Self::unmixed(generators.to_vec());
        for _ in 0..WARM_UP_STEPS_PER_SLOT * stream.slots.len() {
            stream.next(rng, control)?;
        }
        Ok(stream)
    }

    /// `generators` must not be empty. Many sparse ones are never all made dense.
    pub(crate) fn well_mixed(
        degree: usize,
        generators: &[Perm],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        Self::tracing(degree, &Traced::inputs(generators), rng, control)
    }

    /// Like `well_mixed`, with elements whose recipes go on from those of `generators`.
    pub(crate) fn tracing(
        degree: usize,
        generators: &Traced,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let most = degree.ilog2() as usize + 8;
        let subproduct = |_| {
            let places = random_half(generators.len(), rng);
            let factors = places.iter().map(|&place| &generators[place]).collect();
            let recipes = places.iter().rev().map(|&p| generators.recipe(p).clone());
            Ok(product_of(degree, factors, control)?.made_by(Recipe::product(recipes)))
        };
        let elements = match generators.len() <= most {
            true => generators.elements(degree, control)?,
            false => (0..most).map(subproduct).collect::<Result<_>>()?,
        };
        let mut stream = Self::unmixed(elements);
        stream.mix(rng, control)?;
        Ok(stream)
    }

    pub(crate) fn unmixed(elements: Vec<Element>) -> Self {
        let count = elements.len().max(LEAST_SLOTS);
        let slots = elements.into_iter().cycle().take(count).collect();
        Self { slots, latest: 0 }
    }

    /// The steps that lengthen the slots' words by a factor of about `size` squared.
    fn steps_for(&self, size: usize) -> usize {
        10 + size.ilog2() as usize * (8 + self.slots.len()) / 4
    }

    pub(crate) fn mix(&mut self, rng: &mut Rng, control: &Control) -> Result<()> {
        for _ in 0..self.steps_for(self.degree()) {
            self.next(rng, control)?;
        }
        Ok(())
    }

    pub(crate) fn degree(&self) -> usize {
        self.slots[0].degree()
    }

    pub(crate) fn slots(&self) -> &[Element] {
        &self.slots
    }

    /// Whether neighbouring slots commute.
    pub(crate) fn seems_abelian(&self) -> bool {
        let mut pairs = self.slots.windows(2);
        pairs.all(|pair| pair[0].commutes_with(&pair[1]))
    }

    pub(crate) fn next(&mut self, rng: &mut Rng, control: &Control) -> Result<Element> {
        self.stir(self.slots[self.latest].clone(), rng, control)
    }

    /// Multiplies a slot by `factor`, which may enlarge the group, and gives the product.
    pub(crate) fn stir(
        &mut self,
        factor: Element,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Element> {
        let count = self.slots.len();
        self.latest = (self.latest + rng.random_range(1..count)) % count;
        let slot = &mut self.slots[self.latest];
        *slot = match rng.random() {
            true => slot.then(&factor, control)?,
            false => factor.then(slot, control)?,
        };
        Ok(slot.clone())
    }

    /// The stream of the image under a homomorphism.
    pub(crate) fn map(&self, image: impl FnMut(&Element) -> Element) -> Self {
        Self::unmixed(self.slots.iter().map(image).collect())
    }

    /// Grows the group toward its normal closure in `ambient`'s.
    pub(crate) fn spread(
        &mut self,
        ambient: &mut Self,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<()> {
        for _ in 0..self.steps_for(self.degree()) {
            self.next_in_closure(ambient, rng, control)?;
        }
        Ok(())
    }

    /// Like `next`, for the normal closure, which may need more generators than there are slots.
    pub(crate) fn next_in_closure(
        &mut self,
        ambient: &mut Self,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Element> {
        let by = ambient.next(rng, control)?;
        let factor = self.slots[self.latest].conjugate(&by, control)?;
        self.stir(factor, rng, control)
    }
}

/// Half of the generators in a random order. It lies outside any given proper subgroup at least
/// half the time.
pub(crate) fn random_subproduct(
    degree: usize,
    generators: &[Perm],
    rng: &mut Rng,
    control: &Control,
) -> Result<Element> {
    let places = random_half(generators.len(), rng).into_iter();
    product_of(degree, places.map(|p| &generators[p]).collect(), control)
}

fn random_half(count: usize, rng: &mut Rng) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).filter(|_| rng.random()).collect();
    places.shuffle(rng);
    places
}

/// The product from the right, in which a sparse factor costs only the points it moves.
pub(crate) fn product_of(degree: usize, factors: Vec<&Perm>, control: &Control) -> Result<Element> {
    control.reserve(Element::bytes(degree))?;
    let mut table: Vec<u32> = (0..degree as u32).collect();
    let mut images = Vec::new();
    for factor in factors {
        control.check()?;
        images.clear();
        if let Some(dense) = factor.dense() {
            images.extend(dense.iter().map(|&image| table[image as usize]));
            table[..dense.len()].copy_from_slice(&images);
        } else {
            images.extend(factor.moved().map(|(_, image)| table[image as usize]));
            for ((point, _), &image) in factor.moved().zip(&images) {
                table[point as usize] = image;
            }
        }
    }
    Ok(Element::from_table(table))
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
        let factors = (0..length).filter_map(|_| elements.choose(rng));
        Self::of(factors.map(Element::letter))
    }
}
