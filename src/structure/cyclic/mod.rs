//! Groups with one generator, whose order is the least common multiple of its cycle lengths.

use std::collections::{BTreeMap, BTreeSet};

use super::{Footprint, Membership, Structure};
use crate::number::prime_powers;
use crate::perm::{Cycles, Element};
use crate::{Control, Perm, Result};

pub(super) struct Cyclic {
    degree: usize,
    cycles: Cycles,
}

impl Cyclic {
    pub(super) fn of(generator: &Perm, control: &Control) -> Result<Structure> {
        let degree = generator.degree();
        control.reserve(2 * Element::bytes(degree))?;
        let cycles = Cycles::of(&generator.images(degree));
        Ok(Structure::new(
            cycles.order().value(),
            Self { degree, cycles },
        ))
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
}

/// Whether one exponent leaves each remainder: they must agree modulo every prime power.
fn are_compatible(remainders: BTreeMap<usize, usize>) -> bool {
    let mut known = BTreeMap::new();
    remainders.into_iter().all(|(modulus, remainder)| {
        let powers = prime_powers(modulus).into_iter();
        let mut powers = powers.flat_map(|(prime, most)| (1..=most).map(move |e| prime.pow(e)));
        powers.all(|power| *known.entry(power).or_insert(remainder % power) == remainder % power)
    })
}

impl Footprint for Cyclic {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert("cyclic".into());
    }

    fn memory_bytes(&self) -> usize {
        size_of::<u32>() * (self.degree + self.cycles.count())
    }
}

impl Membership for Cyclic {
    fn contains(&self, perm: &Perm, _: &Control) -> Result<bool> {
        if perm.degree() > self.degree {
            return Ok(false);
        }
        let turns = self.turns(&perm.images(self.degree));
        Ok(turns.is_some_and(are_compatible))
    }
}
