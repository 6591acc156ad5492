//! Cycle types, and powers with exponents too large to square toward.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::number::{is_prime, prime_powers};
use crate::perm::Element;

/// All cycles of an element, fixed points included.
#[derive(Clone)]
pub(crate) struct Cycles {
    points: Vec<u32>,
    ends: Vec<u32>,
}

/// An order, as the exponent of each of its primes.
pub(crate) struct Order(pub(crate) BTreeMap<usize, u32>);

impl Order {
    /// The least common multiple of `lengths`.
    pub(crate) fn of(lengths: impl IntoIterator<Item = usize>) -> Self {
        let mut exponents = BTreeMap::new();
        for (prime, exponent) in lengths.into_iter().flat_map(prime_powers) {
            let greatest = exponents.entry(prime).or_insert(0);
            *greatest = exponent.max(*greatest);
        }
        Self(exponents)
    }

    pub(crate) fn value(&self) -> BigUint {
        let powers = self.0.iter();
        powers.map(|(prime, &times)| prime.pow(times)).product()
    }
}

impl Cycles {
    pub(crate) fn of(table: &[u32]) -> Self {
        let mut seen = vec![false; table.len()];
        let (mut points, mut ends) = (Vec::with_capacity(table.len()), Vec::new());
        for start in 0..table.len() {
            if seen[start] {
                continue;
            }
            let mut point = start;
            while !std::mem::replace(&mut seen[point], true) {
                points.push(point as u32);
                point = table[point] as usize;
            }
            ends.push(points.len() as u32);
        }
        Self { points, ends }
    }

    pub(crate) fn count(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        (starts.zip(&self.ends)).map(|(&start, &end)| &self.points[start as usize..end as usize])
    }

    /// How many cycles have each length.
    pub(crate) fn lengths(&self) -> BTreeMap<usize, usize> {
        let mut counts = BTreeMap::new();
        for cycle in self.iter() {
            *counts.entry(cycle.len()).or_insert(0) += 1;
        }
        counts
    }

    /// The primes that are the length of one cycle and divide that of no other, so that this cycle
    /// alone is a power of the element.
    pub(crate) fn lone_primes(&self) -> Vec<usize> {
        let lengths = self.lengths();
        let stands_alone = |prime| {
            let multiples = lengths.iter().filter(|(l, _)| l.is_multiple_of(prime));
            multiples.map(|(_, count)| count).sum::<usize>() == 1
        };
        let primes = lengths.keys().copied().filter(|&length| is_prime(length));
        primes.filter(|&prime| stands_alone(prime)).collect()
    }

    pub(crate) fn order(&self) -> Order {
        Order::of(self.lengths().into_keys())
    }

    /// A power of `element`, whose cycles these are.
    pub(crate) fn power_of(&self, element: &Element, exponent: &BigUint) -> Element {
        self.power(exponent)
            .made_by(element.recipe().power(exponent))
    }

    pub(crate) fn power(&self, exponent: &BigUint) -> Element {
        let mut shifts = BTreeMap::new();
        let mut table = vec![0; self.points.len()];
        for cycle in self.iter() {
            let shift = *shifts.entry(cycle.len()).or_insert_with(|| {
                usize::try_from(exponent % cycle.len()).expect("less than a length")
            });
            let images = cycle[shift..].iter().chain(&cycle[..shift]);
            for (&point, &image) in cycle.iter().zip(images) {
                table[point as usize] = image;
            }
        }
        Element::from_table(table)
    }
}
