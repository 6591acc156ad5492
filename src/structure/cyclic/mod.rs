//! Groups with one generator, whose order is the least common multiple of its cycle lengths.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::{Footprint, Node, Section, Sections, Structure};
use crate::number::prime_powers;
use crate::perm::{Cycles, Element, Recipe, Rng, Traced, uniform_below};
use crate::{Control, Perm, Result};

pub(super) struct Cyclic {
    degree: usize,
    cycles: Cycles,
    recipe: Recipe,
}

/// An exponent, by its remainder modulo a power of each prime: the power, then the remainder.
type Remainders = BTreeMap<usize, (usize, usize)>;

impl Cyclic {
    /// `generators` holds one.
    pub(super) fn of(generators: &Traced, control: &Control) -> Result<Structure> {
        let (degree, recipe) = (generators[0].degree(), generators.recipe(0).clone());
        control.reserve(2 * Element::bytes(degree))?;
        let cycles = Cycles::of(&generators[0].images(degree));
        let order = cycles.order().value();
        let cyclic = Self {
            degree,
            cycles,
            recipe,
        };
        Ok(Structure::new(degree, order, cyclic))
    }

    /// For each cycle length, how far `table` turns all such cycles, if it does.
    fn turns(&self, table: &[u32]) -> Option<BTreeMap<usize, usize>> {
        let mut turns = BTreeMap::new();
        for cycle in self.cycles.iter() {
            let turn = cycle.iter().position(|&p| p == table[cycle[0] as usize])?;
            let images = cycle.iter().map(|&point| &table[point as usize]);
            let is_turn = images.eq(cycle[turn..].iter().chain(&cycle[..turn]));
            if !is_turn || *turns.entry(cycle.len()).or_insert(turn) != turn {
                return None;
            }
        }
        Some(turns)
    }

    /// `None` unless `perm` is a power: its turns must agree modulo every prime power.
    fn logarithm(&self, perm: &Perm) -> Option<Remainders> {
        if perm.degree() > self.degree {
            return None;
        }
        let mut known = Remainders::new();
        for (length, turn) in self.turns(&perm.images(self.degree))? {
            for (prime, exponent) in prime_powers(length) {
                let power = prime.pow(exponent);
                let old = known.entry(prime).or_insert((1, 0));
                let shared = power.min(old.0);
                if turn % shared != old.1 % shared {
                    return None;
                }
                *old = (*old).max((power, turn % power));
            }
        }
        Some(known)
    }
}

/// By the Chinese remainder theorem.
fn exponent_with(remainders: impl IntoIterator<Item = (usize, usize)>) -> BigUint {
    let (mut exponent, mut modulus) = (BigUint::ZERO, BigUint::from(1u32));
    for (power, remainder) in remainders {
        let inverse = (&modulus % power).modinv(&power.into());
        let gap = power + remainder - &exponent % power;
        exponent += gap * inverse.expect("the primes differ") % power * &modulus;
        modulus *= power;
    }
    exponent
}

impl Footprint for Cyclic {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert("cyclic".into());
    }

    fn memory_bytes(&self) -> usize {
        size_of::<u32>() * (self.degree + self.cycles.count())
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        let primes = self.cycles.order().0.into_iter();
        sections.extend(primes.map(|(p, count)| (Section::Cyclic(p), times * count as usize)));
    }
}

impl Node for Cyclic {
    fn contains(&self, perm: &Perm, _: &Control) -> Result<bool> {
        Ok(self.logarithm(perm).is_some())
    }

    fn random(&self, rng: &mut Rng, _: &Control) -> Result<Perm> {
        let powers = (self.cycles.order().0.into_iter()).map(|(prime, count)| prime.pow(count));
        let drawn = powers.map(|power| (power, uniform_below(power as u32, rng) as usize));
        Ok(self.cycles.power(&exponent_with(drawn)).to_perm())
    }

    fn spell(&self, members: &[Perm], _: &mut Rng, _: &Control) -> Result<Vec<Recipe>> {
        let logarithms = (members.iter()).map(|g| self.logarithm(g).expect("it is a member"));
        let exponents = logarithms.map(|known| exponent_with(known.into_values()));
        Ok(exponents.map(|e| self.recipe.power(&e)).collect())
    }
}
