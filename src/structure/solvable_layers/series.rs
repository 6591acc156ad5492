//! A normal series with elementary abelian factors, for a solvable group small enough to list.

use std::collections::HashMap;

use crate::number::least_prime_factor;
use crate::perm::ProductReplacement;
use crate::structure::solver::Solver;
use crate::{Control, Perm, Result};

const MOST_ELEMENTS: usize = 1 << 20;
/// No primitive solvable group small enough to list has a longer derived series.
const DERIVED_LENGTH: usize = 8;

/// One factor. An element's coordinates in it are digits of its number, from the place `stride`.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub(super) prime: u32,
    pub(super) dimension: usize,
    pub(super) stride: u32,
}

pub(super) struct Series {
    /// From the whole group down.
    pub(super) sections: Vec<Section>,
    pub(super) elements: Listed,
}

/// A group, each element known by its images of a base and numbered as it was found.
#[derive(Clone)]
pub(super) struct Listed {
    degree: u64,
    pub(super) base: Vec<u32>,
    generators: Vec<Perm>,
    keys: Vec<u64>,
    numbers: HashMap<u64, u32>,
}

impl Series {
    /// `None` if the group is not solvable or too large.
    pub(super) fn of(
        degree: usize,
        generators: &[Perm],
        solver: &mut Solver,
    ) -> Result<Option<Self>> {
        let control = solver.control;
        if generators.is_empty() || has_deep_commutator(degree, generators, solver)? {
            return Ok(None);
        }
        let Some(chain) = solver.short_chain(degree, generators)? else {
            return Ok(None);
        };
        let keys_fit = (degree as u64).checked_pow(chain.base().len() as u32);
        let order = usize::try_from(chain.order()).unwrap_or(usize::MAX);
        if order > MOST_ELEMENTS || keys_fit.is_none() {
            return Ok(None);
        }
        control.reserve(order * size_of::<[u64; 12]>())?;
        let trivial = Listed::trivial(degree, chain.base());
        let mut upper = trivial.clone();
        for generator in generators {
            upper.adjoin(generator, control)?;
        }
        let whole = upper.generators.clone();
        let mut terms = Vec::new();
        while upper.keys.len() > 1 {
            let mut lower = trivial.clone();
            let pairs = upper.generators.iter().flat_map(|a| {
                let commutator = |b: &Perm| a.commutator(b);
                upper.generators.iter().map(commutator).collect::<Vec<_>>()
            });
            lower.adjoin_conjugates(pairs.collect(), &whole, control)?;
            if lower.keys.len() == upper.keys.len() {
                return Ok(None);
            }
            let prime = least_prime_factor(upper.keys.len() / lower.keys.len());
            for generator in &upper.generators {
                lower.adjoin(&generator.pow(prime), control)?;
            }
            terms.push((
                prime as u32,
                std::mem::replace(&mut upper, lower).generators,
            ));
        }
        let (mut elements, mut sections) = (trivial, Vec::new());
        for (prime, generators) in terms.into_iter().rev() {
            control.check()?;
            sections.insert(0, elements.extend_by_section(prime, &generators));
        }
        Ok(Some(Self { sections, elements }))
    }

    pub(super) fn memory_bytes(&self) -> usize {
        self.elements.keys.len() * size_of::<[u64; 4]>()
    }
}

/// Spares a large insolvable group its chain.
fn has_deep_commutator(degree: usize, generators: &[Perm], solver: &mut Solver) -> Result<bool> {
    let (rng, control) = (&mut *solver.rng, solver.control);
    if degree < 5 || generators.len() == 1 {
        return Ok(false);
    }
    let mut group = ProductReplacement::well_mixed(degree, generators, rng, control)?;
    let mut element = group.next(rng, control)?;
    for _ in 0..DERIVED_LENGTH {
        let other = element.conjugate(&group.next(rng, control)?, control)?;
        element = element.commutator(&other, control)?;
    }
    Ok(!element.is_identity())
}

impl Listed {
    fn trivial(degree: usize, base: Vec<u32>) -> Self {
        let mut trivial = Self {
            degree: degree as u64,
            base,
            generators: Vec::new(),
            keys: Vec::new(),
            numbers: HashMap::new(),
        };
        trivial.insert(trivial.key(trivial.base.iter().copied()));
        trivial
    }

    fn key(&self, images: impl DoubleEndedIterator<Item = u32>) -> u64 {
        images.rfold(0, |key, image| key * self.degree + u64::from(image))
    }

    /// The number of the element with these images of the base.
    pub(super) fn number(&self, images: impl DoubleEndedIterator<Item = u32>) -> Option<u32> {
        self.numbers.get(&self.key(images)).copied()
    }

    /// `perm` must lie in the group whose base this is.
    fn holds(&self, perm: &Perm) -> bool {
        let images = self.base.iter().map(|&point| perm.image(point));
        self.number(images).is_some()
    }

    fn insert(&mut self, key: u64) {
        let next = self.keys.len() as u32;
        if *self.numbers.entry(key).or_insert(next) == next {
            self.keys.push(key);
        }
    }

    /// The key of the product of an element and `perm`.
    fn times(&self, number: usize, perm: &Perm) -> u64 {
        let places = (0..self.base.len() as u32).map(|place| self.degree.pow(place));
        let images = places.map(|place| (self.keys[number] / place % self.degree) as u32);
        self.key(images.map(|point| perm.image(point)))
    }

    /// Says whether the group grew.
    fn adjoin(&mut self, generator: &Perm, control: &Control) -> Result<bool> {
        if self.holds(generator) {
            return Ok(false);
        }
        control.check()?;
        self.generators.push(generator.clone());
        let mut done = 0;
        while done < self.keys.len() {
            for which in 0..self.generators.len() {
                self.insert(self.times(done, &self.generators[which]));
            }
            done += 1;
        }
        Ok(true)
    }

    fn adjoin_conjugates(
        &mut self,
        mut pending: Vec<Perm>,
        by: &[Perm],
        control: &Control,
    ) -> Result<()> {
        while let Some(next) = pending.pop() {
            if self.adjoin(&next, control)? {
                pending.extend(by.iter().map(|g| next.conjugate_by(g)));
            }
        }
        Ok(())
    }

    /// Lists the group of `generators`, which is elementary abelian modulo this normal subgroup,
    /// so that `h g^e` has the number of `h` plus `e` times the count before `g`.
    fn extend_by_section(&mut self, prime: u32, generators: &[Perm]) -> Section {
        let mut section = Section {
            prime,
            dimension: 0,
            stride: self.keys.len() as u32,
        };
        for generator in generators {
            if !self.holds(generator) {
                for number in 0..self.keys.len() * (prime as usize - 1) {
                    self.insert(self.times(number, generator));
                }
                section.dimension += 1;
            }
        }
        section
    }
}
