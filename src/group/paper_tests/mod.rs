//! The algorithms of `docs/algorithms.md` against one another, and their stated bounds.

mod constructions;
mod elements;
mod strong_sets;

use crate::perm::seeded;
use crate::testing::{Sample, menagerie};
use crate::{Algorithm, Control, Group, Perm, Query, StabiliserChain};

/// From cycles of points numbered from 1, as the texts write them.
fn perm(cycles: &[&[u32]]) -> Perm {
    let lowered = |cycle: &&[u32]| cycle.iter().map(|point| point - 1).collect();
    Perm::from_cycles(&cycles.iter().map(lowered).collect::<Vec<_>>()).unwrap()
}

fn group(generators: &[Perm]) -> Group {
    Group::new(generators.to_vec(), None).unwrap()
}

/// The collineations of the projective plane of order 2.
fn fano() -> Group {
    group(&[perm(&[&[1, 2, 4, 5, 7, 3, 6]]), perm(&[&[2, 4], &[3, 5]])])
}

fn adjacent_transpositions(n: u32) -> Group {
    group(&(1..n).map(|i| perm(&[&[i, i + 1]])).collect::<Vec<_>>())
}

/// The menagerie up to a degree, each group followed by a random subgroup of a conjugate.
fn samples(max_degree: usize) -> Vec<Sample> {
    let rng = &mut seeded(7);
    let small = menagerie().into_iter().filter(|s| s.degree() <= max_degree);
    let pair = |sample: Sample| {
        let subgroup = sample.shuffled(rng).random_subgroup(2, rng);
        [sample, subgroup]
    };
    small.flat_map(pair).collect()
}

fn chain(group: &Group, algorithm: Algorithm, base: &[u32]) -> StabiliserChain {
    let chain = group.chain(algorithm, base, &Query::default(), &Control::new());
    chain.unwrap()
}

fn is_member(chain: &StabiliserChain, perm: &Perm) -> bool {
    chain.sift(perm, &Control::new()).unwrap().member
}

/// The product that a list of signed numbers stands for.
fn product(factors: &[Perm], word: impl IntoIterator<Item = i64>) -> Perm {
    word.into_iter().fold(Perm::identity(), |product, number| {
        let factor = &factors[number.unsigned_abs() as usize - 1];
        product.then(&if number < 0 {
            factor.inverse()
        } else {
            factor.clone()
        })
    })
}
