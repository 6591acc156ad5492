//! Closures and series against lists of elements, and their checks against small subgroups.

use num_bigint::BigUint;

use super::closure::lacking;
use super::seeds::Seeds;
use super::series::has_at_most_two_primes;
use super::{Job, local};
use crate::chain::Chain;
use crate::construct::sims;
use crate::number::prime_powers;
use crate::perm::{Element, seeded};
use crate::testing::{Sample, affine_line, cyclic, dihedral, menagerie, psl, symmetric};
use crate::{Control, Error, Group, Perm, Query};

fn plain_chain(generators: &[Perm], degree: usize) -> Chain {
    let control = &Control::new();
    let elements = Element::inputs(generators, degree, control).unwrap();
    sims::build(degree, &elements, &[], control).unwrap()
}

/// The textbook's normal closure, on deterministic Schreier-Sims.
fn plain_closure(mut pending: Vec<Perm>, under: &[Perm], degree: usize) -> Vec<Perm> {
    let mut generators = Vec::new();
    let mut chain = plain_chain(&[], degree);
    while let Some(perm) = pending.pop() {
        let element = Element::from_perm(&perm, degree);
        if !chain.contains(&element, &Control::new()).unwrap() {
            pending.extend(under.iter().map(|g| perm.conjugate_by(g)));
            generators.push(perm);
            chain = plain_chain(&generators, degree);
        }
    }
    generators
}

fn plain_commutator(left: &[Perm], right: &[Perm], degree: usize) -> Vec<Perm> {
    let row = |a| right.iter().map(move |b| Perm::commutator(a, b));
    let seeds = left.iter().flat_map(row).collect();
    plain_closure(seeds, &[left, right].concat(), degree)
}

fn plain_series(sample: &Sample, central: bool) -> Vec<BigUint> {
    let (mut term, mut orders) = (sample.perms(), vec![sample.order()]);
    loop {
        let left = if central {
            sample.perms()
        } else {
            term.clone()
        };
        term = plain_commutator(&left, &term, sample.degree());
        let order = plain_chain(&term, sample.degree()).order();
        if Some(&order) == orders.last() {
            return orders;
        }
        orders.push(order);
    }
}

fn assert_is(found: &Group, expected: &[Perm], name: &str) {
    let degree = found.degree();
    let order = found.proven_order().expect(name).value;
    let both = [found.generators(), expected].concat();
    for generators in [found.generators(), expected, &both] {
        assert_eq!(plain_chain(generators, degree).order(), order, "{name}");
    }
}

fn samples() -> Vec<Sample> {
    let rng = &mut seeded(1);
    let mut samples = menagerie();
    samples.retain(|sample| sample.degree() <= 64);
    let subgroups: Vec<_> = samples.iter().map(|s| s.random_subgroup(2, rng)).collect();
    samples.extend(subgroups);
    samples.push(
        dihedral(8)
            .times(&cyclic(3).wreath(&cyclic(3)))
            .shuffled(rng),
    );
    samples
}

fn seed(seed: usize) -> Query {
    Query {
        seed: seed as u64,
        ..Query::default()
    }
}

fn group_of(cycles: &[&str]) -> Group {
    Group::new(
        cycles.iter().map(|c| c.parse().unwrap()).collect(),
        Some(12),
    )
    .unwrap()
}

#[test]
fn closures_are_the_textbook_ones() {
    let (rng, control) = (&mut seeded(2), &Control::new());
    for (at, sample) in samples().iter().enumerate() {
        let (group, degree, query) = (sample.group(), sample.degree(), &seed(at));
        let [left, right] = [1, 2].map(|count| sample.random_subgroup(count, rng));
        let closure = group.normal_closure(&left.perms(), query, control).unwrap();
        let expected = plain_closure(left.perms(), &sample.perms(), degree);
        assert_is(&closure.value, &expected, &sample.name);
        assert!(closure.evidence.proven);

        let found = left
            .group()
            .commutator_subgroup(&right.group(), query, control);
        let expected = plain_commutator(&left.perms(), &right.perms(), degree);
        assert_is(&found.unwrap().value, &expected, &sample.name);

        let derived = sample.group().derived_subgroup(query, control).unwrap();
        let expected = plain_commutator(&sample.perms(), &sample.perms(), degree);
        assert_is(&derived.value, &expected, &sample.name);
    }
}

#[test]
fn series_and_properties_are_the_textbook_ones() {
    let control = &Control::new();
    let orders = |series: Vec<Group>| -> Vec<BigUint> {
        let orders = series.iter().map(|term| term.proven_order().unwrap());
        orders.map(|order| order.value).collect()
    };
    for (at, sample) in samples().iter().enumerate() {
        let (query, name) = (&seed(at), &sample.name);
        let [derived, central] = [false, true].map(|central| plain_series(sample, central));
        let found = sample.group().derived_series(query, control).unwrap();
        assert_eq!(orders(found.value), derived, "{name}");
        let found = sample.group().lower_central_series(query, control).unwrap();
        assert_eq!(orders(found.value), central, "{name}");

        let tests = [Group::is_perfect, Group::is_solvable, Group::is_nilpotent];
        let verdicts = tests.map(|test| test(&sample.group(), query, control).unwrap().value);
        let ends_in_one = |orders: &[BigUint]| orders.last() == Some(&1u32.into());
        let expected = [
            derived.len() == 1,
            ends_in_one(&derived),
            ends_in_one(&central),
        ];
        assert_eq!(verdicts, expected, "{name}");
    }
}

#[test]
fn a_candidate_that_is_too_small_is_refused() {
    let control = &Control::new();
    let mut refused = 0;
    for (at, sample) in samples().iter().enumerate() {
        let (generators, degree) = (sample.perms(), sample.degree());
        let derived = plain_commutator(&generators, &generators, degree);
        let whole = plain_chain(&derived, degree);
        let second = plain_commutator(&derived, &derived, degree);
        let third_central = plain_commutator(&generators, &derived, degree);
        let prefixes = (0..=derived.len()).map(|count| derived[..count].to_vec());
        for members in prefixes.chain([second, third_central]) {
            let candidate = Group::new(members.clone(), Some(degree)).unwrap();
            let is_small = plain_chain(&members, degree).order() < whole.order();
            let commutators = Seeds::Commutators(&generators, &generators);
            for seeds in [commutators, Seeds::Elements(&derived)] {
                let job = &mut Job::new(at as u64, control);
                let missing = lacking(&candidate, seeds, &sample.group(), job).unwrap();
                assert_eq!(missing.is_some(), is_small, "{}", sample.name);
                let missing = missing.map(|perm| Element::from_perm(&perm, degree));
                assert!(missing.is_none_or(|g| whole.contains(&g, control).unwrap()));
                refused += usize::from(is_small);
            }
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_candidate_with_all_seeds_must_still_be_normal() {
    // Only the last generator moves the candidate, and only its last generator.
    let ambient = group_of(&["(1,2)", "(3,4)", "(5,6)", "(3,5)(4,6)"]);
    let candidate = group_of(&["(1,2)", "(3,4)"]);
    let (seeds, control) = (Seeds::Elements(candidate.generators()), Control::new());
    let missing = lacking(&candidate, seeds, &ambient, &mut Job::new(0, &control));
    assert_eq!(missing.unwrap().unwrap().to_string(), "(5,6)");
}

#[test]
fn nilpotency_needs_both_of_its_checks() {
    let (query, control) = (&Query::default(), &Control::new());
    let is_nilpotent = |group: Group| group.is_nilpotent(query, control).unwrap().value;
    // The parts are p-groups, but do not commute.
    assert!(!is_nilpotent(affine_line(7, 2).group()));
    // They commute, but the involutions generate Sym(4), whose orbit has length 4.
    assert!(!is_nilpotent(group_of(&["(1,2)(5,6,7)", "(2,3)", "(3,4)"])));
    assert!(is_nilpotent(group_of(&["(1,2)(5,6,7)", "(1,3)(2,4)"])));
}

#[test]
fn burnside_is_used_for_two_primes_and_no_more() {
    for order in 1..2000 {
        let verdict = has_at_most_two_primes(BigUint::from(order).pow(37), 2000);
        assert_eq!(verdict, prime_powers(order).len() <= 2, "{order}");
    }
}

#[test]
fn long_bases_give_few_generators() {
    let (query, control) = (&Query::default(), &Control::new());
    let sample = symmetric(5).wreath(&symmetric(40));
    let group = sample.shuffled(&mut seeded(3)).group();
    let derived = group.derived_subgroup(query, control).unwrap().value;
    let order = |group: &Group| group.order(query, control).unwrap().value;
    assert_eq!(order(&derived) * 4u32, order(&group));

    let seed = ["(1,2,3)".parse().unwrap()];
    let socle = sample
        .group()
        .normal_closure(&seed, query, control)
        .unwrap();
    assert_eq!(order(&socle.value), BigUint::from(60u32).pow(40));
    assert!(derived.generators().len() <= 8 && socle.value.generators().len() <= 16);
}

#[test]
fn local_seeds_with_a_closure_of_high_rank_keep_their_support() {
    let (query, control) = (&Query::default(), &Control::new());
    let power = |base: u32, exponent| BigUint::from(base).pow(exponent);
    for (inner, seed, order) in [
        (cyclic(2), "(1,2)", power(2, 60)),
        (cyclic(2), "(1,2)(3,4)", power(2, 59)),
        // The first conjugates make each block an orbit, and are far too few.
        (symmetric(4), "(1,2,3,4)", power(24, 60)),
    ] {
        let group = inner.wreath(&symmetric(60)).group();
        let closure = group.normal_closure(&[seed.parse().unwrap()], query, control);
        let closure = closure.unwrap().value;
        assert_eq!(closure.proven_order().unwrap().value, order);
        assert!(closure.generators().iter().all(|g| g.moved().count() <= 4));
    }
}

#[test]
fn conjugates_alone_give_the_textbook_closure() {
    let (rng, control) = (&mut seeded(4), &Control::new());
    for sample in samples() {
        let (group, seeds) = (sample.group(), sample.random_subgroup(2, rng).perms());
        let closure = local::close(&seeds, &group, &group, &mut Job::new(0, control)).unwrap();
        closure.order(&Query::default(), control).unwrap();
        let expected = plain_closure(seeds, &sample.perms(), sample.degree());
        assert_is(&closure, &expected, &sample.name);
    }
}

#[test]
fn bad_input_limits_and_cancelling_are_errors() {
    let (group, query) = (psl(2, 31).group(), &Query::default());
    let elements = [Perm::identity(), "(1,2)".parse().unwrap()];
    let error = group.normal_closure(&elements, query, &Control::new());
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("element 2 does not")
    );

    let no_memory = Control::new().with_memory_guard(|_| false);
    let refused = group.derived_series(query, &no_memory);
    assert!(matches!(refused, Err(Error::Limit(_))));
    let cancelled = Control::new();
    cancelled.cancel();
    assert_eq!(group.is_solvable(query, &cancelled), Err(Error::Cancelled));
}
