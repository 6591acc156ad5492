//! Cheap signs of a long base. They only choose what is tried first.

use std::collections::BTreeMap;

use super::cycles::{Cycles, Order};
use crate::Perm;

/// On fewer points any chain is short enough.
const LEAST_DEGREE: usize = 32;
/// A generator is sparse if it moves at most one point in this many.
const SPARSE: usize = 4;
/// Products taken before the first cycle type is read.
const PRODUCTS: usize = 5;
/// In a group of short base, an element's order is rarely this many times its longest cycle.
const IRREGULAR: usize = 8;

/// Whether to look for a structure before starting on a chain. It costs a dozen products or so.
pub(crate) fn worth_trying_first(generators: &[Perm]) -> bool {
    let span = generators.iter().map(Perm::degree).max().unwrap_or(0);
    let moving: Vec<&Perm> = generators.iter().filter(|g| !g.is_identity()).collect();
    if span < LEAST_DEGREE || moving.len() < 2 {
        return false;
    }
    let is_sparse = |generator: &&Perm| generator.moved().nth(span / SPARSE).is_none();
    if moving.iter().any(is_sparse) {
        return true;
    }
    let (is_power, is_binomial) = (is_perfect_power(span), is_binomial(span));
    let mut factors = moving.iter().copied().cycle();
    let mut pair = (moving[moving.len() - 1].clone(), moving[0].clone());
    let samples = if is_power || is_binomial { 4 } else { 2 };
    for step in 1..PRODUCTS + samples {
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
        let least_excess = if is_power || is_binomial {
            2
        } else {
            IRREGULAR
        };
        if excess >= least_excess.into() || (is_power && has_odd_fixed_count(&lengths, span)) {
            return true;
        }
    }
    false
}

/// Tells a product action from an affine or diagonal one, where fixed points make a subgroup.
fn has_odd_fixed_count(lengths: &BTreeMap<usize, usize>, degree: usize) -> bool {
    lengths.keys().any(|&exponent| {
        let fixed = lengths.iter().filter(|(l, _)| exponent.is_multiple_of(**l));
        !degree.is_multiple_of(fixed.map(|(length, count)| length * count).sum())
    })
}

/// Whether `number` is a higher power of some `m` of at least 5.
fn is_perfect_power(number: usize) -> bool {
    (5..=number.isqrt()).any(|root| root.pow(number.ilog(root)) == number)
}

/// Whether `number` counts the `k`-subsets of some set, for some `k` from 2 to half its size.
fn is_binomial(number: usize) -> bool {
    (5..=(2 * number).isqrt() + 1).any(|size| {
        let mut count = size;
        for chosen in 2..=size / 2 {
            count = count * (size + 1 - chosen) / chosen;
            if count >= number {
                break;
            }
        }
        count == number
    })
}
