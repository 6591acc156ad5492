//! Random elements and their orders, from which normal subgroups and witnesses are proposed.

use num_integer::Integer;
use rand::Rng as _;
use rand::seq::IndexedRandom;

use super::numbers::prime_powers;
use crate::normal::Job;
use crate::perm::{Element, ProductReplacement, Word};
use crate::{Group, Result};

/// Cycles that are measured for an order.
const CYCLES: usize = 3;

/// `group` must not be trivial.
pub(super) fn stream(group: &Group, job: &mut Job) -> Result<ProductReplacement> {
    ProductReplacement::new(&group.elements(job.control)?, &mut job.rng, job.control)
}

/// Always a divisor of the order, and in a primitive group of short base mostly the order itself.
pub(super) fn likely_order(element: &Element, job: &mut Job) -> u64 {
    let table = element.table();
    (0..CYCLES).fold(1, |order: u64, _| {
        let start = job.rng.random_range(0..table.len() as u32);
        let (mut point, mut length) = (table[start as usize], 1u64);
        while point != start {
            (point, length) = (table[point as usize], length + 1);
        }
        (order / order.gcd(&length))
            .checked_mul(length)
            .unwrap_or(order)
    })
}

/// A power that is likely to have prime order, the prime being chosen at random.
pub(super) fn power_of_prime_order(element: &Element, job: &mut Job) -> Result<Element> {
    let order = likely_order(element, job);
    let primes = prime_powers(&order.into(), job.control)?;
    let prime = primes.choose(&mut job.rng).map_or(1, |&(prime, _)| prime);
    element.power(order / u64::from(prime), job.control)
}

pub(super) fn conjugate<'a>(word: &Word<'a>, by: &'a Element) -> Word<'a> {
    let mut conjugate = Word::of([by.letter().inverse()]);
    conjugate.append(word);
    conjugate.push(by.letter());
    conjugate
}

pub(super) fn commutator<'a>(a: &Word<'a>, b: &Word<'a>) -> Word<'a> {
    let mut commutator = a.inverse();
    for factor in [&b.inverse(), a, b] {
        commutator.append(factor);
    }
    commutator
}
