//! Each shortcut against the deterministic chain on small groups, and against formulas on large.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicIsize, Ordering};

use num_bigint::BigUint;
use rand::Rng as _;
use rand::seq::IndexedRandom;

use super::{
    Outcome, Section, Structure, chain_unless_found, recognise, worth_trying_before_proof,
    worth_trying_first,
};
use crate::chain::sparse::Draft;
use crate::construct::{random, sims};
use crate::perm::{Element, Rng, seeded};
use crate::testing::{
    Sample, action, affine_line, affine_special_linear, cyclic, dihedral, mathieu11, menagerie,
    psl, special_linear, symmetric,
};
use crate::{Algorithm, Control, Error, Perm, Query};

mod large;
mod near_misses;
mod operations;

fn cycle(points: impl IntoIterator<Item = u32>) -> Perm {
    Perm::from_cycles(&[points.into_iter().collect()]).unwrap()
}

fn sample(name: &str, perms: &[Perm]) -> Sample {
    let degree = perms.iter().map(Perm::degree).max().unwrap();
    Sample {
        name: name.into(),
        tables: perms.iter().map(|perm| perm.images(degree)).collect(),
    }
}

fn alternating(n: u32) -> Sample {
    sample(&format!("A{n}"), &[cycle(1 - n % 2..n), cycle(0..3)])
}

/// The wreath product with `top`, acting on tuples.
fn product_action(inner: &Sample, top: &Sample) -> Sample {
    let name = format!("{} wr {} on tuples", inner.name, top.name);
    let count = inner.tables.len();
    let start = vec![0; top.degree()];
    action(name, start, count + top.tables.len(), |which, tuple| {
        let Some(outer) = which.checked_sub(count) else {
            return [&[inner.tables[which][tuple[0] as usize]], &tuple[1..]].concat();
        };
        let places = top.tables[outer].iter();
        places.map(|&place| tuple[place as usize]).collect()
    })
}

/// The direct product on pairs of points.
fn grid(rows: &Sample, columns: &Sample) -> Sample {
    let both = rows.times(columns);
    let name = format!("{} by {}", rows.name, columns.name);
    let start = [0, rows.degree() as u32];
    action(name, start, both.tables.len(), |which, cell| {
        cell.map(|point| both.tables[which][point as usize])
    })
}

pub(super) fn iterated(factor: &Sample, times: usize) -> Sample {
    (1..times).fold(factor.clone(), |group, _| group.wreath(factor))
}

pub(super) fn grigorchuk(levels: u32) -> Sample {
    let mut tables = vec![vec![0]; 4];
    for level in 0..levels {
        let half = 1 << level;
        let pair = |left: &[u32], right: &[u32]| -> Vec<u32> {
            let shifted = right.iter().map(|point| point + half);
            left.iter().copied().chain(shifted).collect()
        };
        let [a, b, c, d] = &tables[..] else { panic!() };
        let identity: Vec<u32> = (0..half).collect();
        let swap = (0..2 * half).map(|point| point ^ half).collect();
        tables = vec![swap, pair(a, c), pair(a, d), pair(&identity, b)];
    }
    let name = format!("Grigorchuk({levels})");
    Sample { name, tables }
}

/// The Grigorchuk-Gupta-Sidki group with this vector, over the prime that is its length plus 1.
pub(super) fn gupta_sidki(vector: &[u32], levels: u32) -> Sample {
    let prime = vector.len() as u32 + 1;
    let (mut turn, mut spine) = (vec![0], vec![0]);
    for level in 0..levels {
        let size = prime.pow(level);
        let powers = vector.iter().map(|&exponent| {
            (0..size).map(move |point| (point + exponent * (size / prime)) % size)
        });
        let subtrees = powers.flatten().chain(spine);
        spine = (0..)
            .zip(subtrees)
            .map(|(p, q)| p / size * size + q)
            .collect();
        turn = (0..size * prime)
            .map(|p| (p + size) % (size * prime))
            .collect();
    }
    let (name, tables) = (format!("GGS{vector:?}({levels})"), vec![turn, spine]);
    Sample { name, tables }
}

/// A subgroup of the wreath product. The last generator of `affine` is a translation, which acts on
/// the first blocks as often as `word` says; each of the others acts on all blocks at once.
fn under_one_matrix(affine: &Sample, word: &[u32], top: &Sample) -> Sample {
    let (size, mut group) = (affine.degree() as u32, affine.wreath(top));
    for (which, local) in affine.perms().iter().enumerate() {
        let exponent = |block: u32| match which + 1 == affine.tables.len() {
            true => word.get(block as usize).copied().unwrap_or(0),
            false => 1,
        };
        let image = |p: u32| p / size * size + local.pow(exponent(p / size)).image(p % size);
        group.tables[which] = (0..group.degree() as u32).map(image).collect();
    }
    group.name = format!("{} by {word:?} under {}", affine.name, top.name);
    group
}

/// Like `affine_line`, with the translation last.
fn units(modulus: u32, multiplier: u32) -> Sample {
    let mut group = affine_line(modulus, multiplier);
    group.tables.reverse();
    group
}

/// The wreath product on the sets that have `count` points in as many blocks.
fn on_edges(part: &Sample, top: &Sample, count: u32) -> Sample {
    let whole = part.wreath(top);
    let start: BTreeSet<u32> = (0..count).map(|at| at * part.degree() as u32).collect();
    let name = format!("{} on edges", whole.name);
    action(name, start, whole.tables.len(), |which, edge| {
        (edge.iter().map(|&end| whole.tables[which][end as usize])).collect()
    })
}

/// Schreier generators of the stabiliser of a point in another action of the same generators,
/// or of a homomorphism's kernel where that action is regular.
fn stabiliser_in(group: &Sample, other: &[Vec<u32>]) -> Sample {
    let mut transversal = vec![(0, Perm::identity())];
    let (mut generators, mut done) = (Vec::new(), 0);
    while let Some((point, from_root)) = transversal.get(done).cloned() {
        for (generator, table) in group.perms().iter().zip(other) {
            let (image, product) = (table[point as usize], from_root.then(generator));
            match transversal.iter().find(|(known, _)| *known == image) {
                Some((_, known)) => generators.push(product.then(&known.inverse())),
                None => transversal.push((image, product)),
            }
        }
        done += 1;
    }
    sample(&format!("a subgroup of {}", group.name), &generators)
}

/// The kernel of the homomorphism that sends the generators to `values` modulo `modulus`.
fn kernel_of(group: &Sample, values: &[u32], modulus: u32) -> Sample {
    let shift = |value| (0..modulus).map(|x| (x + value) % modulus).collect();
    stabiliser_in(group, &values.iter().map(shift).collect::<Vec<_>>())
}

/// The same group, conjugated, with generators mixed until none has a small support.
pub(super) fn disguised(group: &Sample, rng: &mut Rng) -> Sample {
    (0..3).fold(group.clone(), |group, _| group.shuffled(rng))
}

fn random_member(generators: &[Perm], rng: &mut Rng) -> Perm {
    let factors = (0..rng.random_range(20..40)).map(|_| generators.choose(rng).unwrap());
    factors.fold(Perm::identity(), |product, factor| product.then(factor))
}

fn recognised(group: &Sample, rng: &mut Rng) -> Option<Structure> {
    recognise(&group.perms(), rng, &Control::new()).unwrap()
}

#[test]
fn sparse_generators_stay_sparse() {
    let degree = 30_000;
    let swaps = (1..degree).filter(|point| point % 10_000 != 0);
    let mut generators: Vec<Perm> = swaps.map(|point| cycle([point - 1, point])).collect();
    let halves: Vec<_> = (0..10_000).map(|p| vec![p, p + 10_000]).collect();
    generators.push(Perm::from_cycles(&halves).unwrap());
    let control = Control::new().with_memory_guard(|bytes| bytes < 4 << 20);
    let found = recognise(&generators, &mut seeded(1), &control);
    let found = found.unwrap().unwrap();
    let factorial: BigUint = (1..=10_000u32).product();
    assert_eq!(found.order(), factorial.pow(3) * 2u32);
    assert!(found.memory_bytes() < 4 << 20);
    let holds = |points: [u32; 2]| found.contains(&cycle(points), &control).unwrap();
    assert!(holds([3, 9_999]) && holds([20_000, 29_999]));
    assert!(!holds([3, 10_000]) && !holds([3, 20_000]) && !holds([3, u32::MAX]));
}

#[test]
fn far_points_cost_nothing() {
    let far = |perm: &Perm| {
        let spread = |cycle: &Vec<u32>| cycle.iter().map(|point| point * 400_000_000).collect();
        Perm::from_cycles(&perm.cycles().iter().map(spread).collect::<Vec<_>>()).unwrap()
    };
    let control = Control::new().with_memory_guard(|bytes| bytes < 1 << 20);
    for group in [cyclic(2), symmetric(9), mathieu11()] {
        let generators: Vec<Perm> = group.perms().iter().map(far).collect();
        assert!(worth_trying_first(&generators));
        let found = recognise(&generators, &mut seeded(1), &control);
        let found = found.unwrap().unwrap();
        assert_eq!(found.order(), group.order());
        assert_eq!(found.contains(&generators[0], &control), Ok(true));
        assert_eq!(found.contains(&cycle([0, 1]), &control), Ok(false));
    }
}

#[test]
fn a_dense_chain_past_the_memory_limit_is_refused() {
    let left = AtomicIsize::new(1 << 26);
    let guard = move |bytes| left.fetch_sub(bytes as isize, Ordering::Relaxed) > 0;
    let control = Control::new().with_memory_guard(guard);
    let refused = symmetric(3000)
        .group()
        .branching(&[], false, &Query::default(), &control);
    assert!(matches!(refused, Err(Error::Limit(_))));
}

#[test]
fn orders_tell_product_actions_from_other_short_bases() {
    let suggests = |group: Sample| {
        let (rng, control) = (&mut seeded(1), Control::new());
        let goal = random::Goal::default();
        let chain = random::build(group.degree(), &group.elements(), goal, rng, &control);
        worth_trying_before_proof(&chain.unwrap())
    };
    assert!(suggests(product_action(&symmetric(6), &symmetric(5))));
    assert!(!suggests(affine_special_linear(4, 11)));
}

#[test]
fn a_search_obeys_its_control() {
    let rng = &mut seeded(1);
    let generators = disguised(&grigorchuk(8), rng).perms();
    let switch = Control::new();
    let cancelled = switch.clone().with_progress(move |progress| {
        if progress.stage == "solvable layers" {
            switch.cancel();
        }
    });
    let stopped = recognise(&generators, rng, &cancelled);
    assert!(matches!(stopped, Err(Error::Cancelled)));
    let tight = Control::new().with_memory_guard(|bytes| bytes < 1000);
    let refused = recognise(&generators, rng, &tight);
    assert!(matches!(refused, Err(Error::Limit(_))));
}

#[test]
fn a_chain_is_searched_again_each_time_that_it_doubles() {
    let (group, control) = (cyclic(2).wreath(&cyclic(100)), Control::new());
    let outcome = |lucky: usize| {
        let (mut calls, goal) = (0, random::Goal::default());
        let search = |_: &mut Rng| {
            calls += 1;
            Ok((calls == lucky).then_some(calls))
        };
        chain_unless_found(
            200,
            &group.elements(),
            goal,
            search,
            &mut seeded(1),
            &control,
        )
        .unwrap()
    };
    assert!(matches!(outcome(2), Outcome::Found(2)));
    let order = BigUint::from(100u32) << 100;
    assert!(matches!(outcome(3), Outcome::Chain(chain) if chain.order() == order));
}

#[test]
fn signs_tell_long_bases_from_short() {
    let rng = &mut seeded(1);
    let mut shown = |group: &Sample| {
        let disguises = (0..10).map(|_| disguised(group, rng).perms());
        disguises.filter(|perms| worth_trying_first(perms)).count()
    };
    for short in [
        psl(2, 101),
        psl(3, 7),
        dihedral(1001),
        affine_special_linear(4, 5),
        psl(2, 17).on_points(2, true),
        psl(3, 5).beside(&cyclic(2)),
    ] {
        assert_eq!(shown(&short), 0, "{}", short.name);
    }
    for long in [
        symmetric(1000),
        symmetric(60).on_points(2, true),
        symmetric(30).wreath(&symmetric(30)),
    ] {
        assert!(shown(&long) >= 8, "{}", long.name);
    }
}
