//! Nilpotency, from the prime-power parts of the generators.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::seeds::Seeds;
use super::{Job, commute};
use crate::number::prime_powers;
use crate::{Group, Perm, Result};

/// A group is nilpotent exactly when its generators' parts for different primes commute, and those
/// for each prime p generate a p-group.
pub(crate) fn is_nilpotent(group: &Group, job: &mut Job) -> Result<bool> {
    let generators = group.generators();
    let commutators = Seeds::Commutators(generators, generators);
    if commutators.first_moving(job)?.is_none() {
        return Ok(true);
    }
    let mut parts: BTreeMap<usize, Vec<Perm>> = BTreeMap::new();
    for generator in generators {
        let cycles = generator.cycles();
        let lengths: BTreeSet<usize> = cycles.iter().map(Vec::len).collect();
        let powers = lengths.into_iter().flat_map(prime_powers);
        let primes: BTreeSet<usize> = powers.map(|(prime, _)| prime).collect();
        for prime in primes {
            job.control.reserve(3 * generator.memory_bytes())?;
            let part = prime_part(&cycles, prime);
            let others = parts.iter().filter(|(other, _)| **other != prime);
            if !others.flat_map(|pair| pair.1).all(|g| commute(g, &part)) {
                return Ok(false);
            }
            parts.entry(prime).or_default().push(part);
        }
    }
    if let (1, Some(&prime)) = (parts.len(), parts.keys().next()) {
        return is_prime_power_group(group, prime, job);
    }
    for (prime, members) in parts {
        if !is_prime_power_group(&group.subgroup(members)?, prime, job)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn is_prime_power_group(group: &Group, prime: usize, job: &mut Job) -> Result<bool> {
    let orbits = group.orbits(None, job.control)?;
    let mut powers = orbits.iter().flat_map(|orbit| prime_powers(orbit.len()));
    if powers.any(|(other, _)| other != prime) {
        return Ok(false);
    }
    let order = group.order(&job.proven(), job.control)?.value;
    // The order's bits bound the exponent from both sides.
    let least = ((order.bits() - 1) as f64 / (prime as f64).log2()) as u32;
    let power = BigUint::from(prime).pow(least);
    Ok(order == power || order == power * prime)
}

/// The power of a permutation that has its whole order at `prime`, and none at any other.
fn prime_part(cycles: &[Vec<u32>], prime: usize) -> Perm {
    let mut pairs = Vec::new();
    for cycle in cycles.iter().filter(|cycle| cycle.len() % prime == 0) {
        let mut rest = cycle.len();
        while rest % prime == 0 {
            rest /= prime;
        }
        let power = cycle.len() / rest;
        let mut shifts = (0..cycle.len()).step_by(rest);
        let shift = shifts.find(|shift| shift % power == 1);
        let images = cycle.iter().cycle().skip(shift.expect("they are coprime"));
        pairs.extend(cycle.iter().copied().zip(images.copied()));
    }
    pairs.sort_unstable();
    Perm::from_sorted_pairs(pairs)
}
