//! Cheap signs of a long base. They only choose what is tried first: a group that shows none still
//! gets its structure sought, once its chain has grown long.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use crate::Perm;
use crate::chain::Chain;
use crate::number::is_prime;
use crate::perm::{Cycles, Order};

/// On fewer points any chain is short enough.
const LEAST_DEGREE: usize = 32;
/// On more points, reading cycle types would be a real share of a short chain's cost.
const MOST_CYCLE_DEGREE: usize = 1 << 15;
/// On fewer points the proof of a chain that is not long takes a few milliseconds.
const LEAST_PROOF_DEGREE: usize = 4096;
/// An element is sparse if it moves at most one point in this many.
const SPARSE: usize = 4;
/// Generators whose commutators are looked at, and the points that stand for all.
const COMPARED: usize = 4;
const PROBES: usize = 128;
/// Products taken before the first cycle type is read, and the types read.
const PRODUCTS: usize = 5;
const SAMPLES: usize = 3;
/// More types are read, up to this many, once one has so many cycle lengths.
const MOST_SAMPLES: usize = 12;
const VARIED: usize = 7;
/// In a group of short base, an element's order is rarely this many times its longest cycle.
const IRREGULAR: usize = 8;

/// Whether to look for a structure before starting on a chain.
pub(crate) fn worth_trying_first(generators: &[Perm]) -> bool {
    let span = generators.iter().map(Perm::degree).max().unwrap_or(0);
    let moving: Vec<&Perm> = generators.iter().filter(|g| !g.is_identity()).collect();
    if span < LEAST_DEGREE {
        return false;
    }
    let is_sparse = |generator: &&Perm| generator.moved().nth(span / SPARSE).is_none();
    let compared = &moving[..moving.len().min(COMPARED)];
    let mut pairs = (1..compared.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    (moving.len() == 1 && span >= LEAST_PROOF_DEGREE)
        || moving.iter().any(is_sparse)
        || pairs.any(|(a, b)| nearly_commute(compared[a], compared[b], span))
        || (span <= MOST_CYCLE_DEGREE && has_irregular_cycles(&moving, span))
}

/// Whether no base can be short in a group of this proven order.
pub(crate) fn forces_long_base(order: &BigUint, degree: usize) -> bool {
    let bits_a_level = u64::from(degree.max(1).ilog2()) + 1;
    order.bits() > bits_a_level * (bits_a_level + 2)
}

/// Whether the commutator is sparse and not the identity. Generators that are short words in a long
/// cycle and a short one have regular cycle types, and show only this.
fn nearly_commute(a: &Perm, b: &Perm, span: usize) -> bool {
    let differs = |&point: &u32| b.image(a.image(point)) != a.image(b.image(point));
    // Steps of the golden ratio fall in line with no regular numbering of the points.
    let spread = |probe: u32| (u64::from(probe.wrapping_mul(0x9e37_79b9)) * span as u64) >> 32;
    let probes = (0..PROBES as u32).map(|probe| spread(probe) as u32);
    let moved = probes.filter(|&point| a.image(point) != point || b.image(point) != point);
    match moved.clone().filter(differs).count() {
        0 => (0..span as u32).any(|point| differs(&point)),
        differing => differing * SPARSE <= moved.count(),
    }
}

/// Reads the cycle types of a few products.
fn has_irregular_cycles(generators: &[&Perm], span: usize) -> bool {
    let mut factors = generators.iter().copied().cycle();
    let last = generators[generators.len() - 1];
    let mut pair = (last.clone(), generators[0].clone());
    let mut most_lengths = 0;
    for step in 1..PRODUCTS + MOST_SAMPLES {
        let mut product = pair.0.then(&pair.1);
        if step % 2 == 0 {
            product = product.then(factors.nth(1).expect("it goes round"));
        }
        pair = (pair.1, product);
        if step < PRODUCTS {
            continue;
        }
        let lengths = Cycles::of(&pair.1.images(span)).lengths();
        let longest = lengths.keys().copied().max().unwrap_or(1);
        let excess = Order::of(lengths.keys().copied()).value() / longest;
        if excess >= IRREGULAR.into() {
            return true;
        }
        most_lengths = lengths.len().max(most_lengths);
        if step + 1 >= PRODUCTS + SAMPLES && most_lengths < VARIED {
            break;
        }
    }
    false
}

/// Whether a chain that is short, but slow to prove, looks like that of symmetric groups on subsets
/// or tuples: its order is large, and divisible by every prime up to its largest.
pub(crate) fn worth_trying_before_proof(chain: &Chain) -> bool {
    let degree = chain.degree();
    if degree < LEAST_PROOF_DEGREE || chain.order() < BigUint::from(degree).pow(3) {
        return false;
    }
    let primes: BTreeSet<usize> = Order::of(chain.orbit_lengths()).0.into_keys().collect();
    let all = (2..).filter(|&number| is_prime(number));
    primes.len() > 2 && all.take(primes.len()).eq(primes)
}
