//! Known factors, and series that are checked by orders and membership alone.

mod checks;
mod samples;
mod table;

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::perm::seeded;
use crate::testing::{self, Sample, cyclic, psl, symmetric};
use crate::{BlockQuery, CompositionSeries, Control, Error, Group, Perm, Query};
use samples::*;

fn seeded_query(seed: u64) -> Query {
    Query {
        seed,
        ..Query::default()
    }
}

/// With no order taken on trust.
fn fresh(generators: Vec<Perm>) -> (Group, BigUint) {
    let group = Group::new(generators, None).unwrap();
    let order = group.order(&Query::default(), &Control::new()).unwrap();
    (group, order.value)
}

fn check_series(group: &Group, series: &CompositionSeries) {
    let (query, control) = (Query::default(), Control::new());
    let (mut below, mut below_order) = fresh(Vec::new());
    for (depth, step) in series.steps().iter().enumerate().rev() {
        let term = series.term(depth, &control).unwrap();
        let (term_anew, order) = fresh(term.generators().to_vec());
        assert_eq!(order, &below_order * &step.order);
        assert_eq!(order, term.order(&query, &control).unwrap().value);
        let conjugates = step
            .generators
            .iter()
            .flat_map(|g| below.generators().iter().map(|n| n.conjugate_by(g)));
        let members = below
            .contains(&conjugates.collect::<Vec<_>>(), &query, &control)
            .unwrap();
        assert!(
            !members.value.contains(&false),
            "term {} is not normal",
            depth + 1
        );
        if step.images.is_empty() {
            assert_eq!(step.name, format!("C{}", step.order));
            assert_eq!(step.generators.len(), 1);
        } else {
            let (factor, factor_order) = fresh(step.images.clone());
            assert_eq!(factor_order, step.order);
            assert!(
                factor
                    .is_primitive(&BlockQuery::default(), &control)
                    .unwrap()
                    .primitive
            );
            let mut images = step.images.clone();
            images.resize(term.generators().len(), Perm::identity());
            assert!(
                term_anew
                    .map_by_images(&images, &query, &control)
                    .unwrap()
                    .value
                    .is_some()
            );
        }
        (below, below_order) = (term_anew, order);
    }
    assert!(group.equals(&below, &query, &control).unwrap().value);
}

/// The factors as the command prints them, once the series and the test of simplicity agree.
fn factors_of(sample: &Sample, seed: u64) -> String {
    let (query, control) = (seeded_query(seed), Control::new());
    let group = sample.shuffled(&mut seeded(seed)).group();
    let factors = group.composition_factors(&query, &control).unwrap();
    assert!(factors.evidence.proven);
    let series = group.composition_series(&query, &control).unwrap().value;
    check_series(&group, &series);
    let mut counted = BTreeMap::new();
    for step in series.steps() {
        *counted.entry((&step.name, &step.order)).or_insert(0) += 1;
    }
    let listed = factors.value.iter().map(|f| ((&f.name, &f.order), f.count));
    assert_eq!(counted, listed.collect(), "{}", sample.name);
    let simple = group.is_simple(&query, &control).unwrap().value;
    assert_eq!(simple, series.steps().len() == 1, "{}", sample.name);
    let shown: Vec<String> = factors.value.iter().map(ToString::to_string).collect();
    shown.join(", ")
}

fn expect(cases: &[(Sample, &str)]) {
    for (seed, (sample, expected)) in (0..).zip(cases) {
        assert_eq!(factors_of(sample, seed), *expected, "{}", sample.name);
    }
}

#[test]
fn every_kind_of_group_has_a_series_with_its_factors() {
    for (seed, sample) in (0..).zip(testing::menagerie()) {
        factors_of(&sample, seed);
    }
}

#[test]
fn random_subgroups_have_a_series_with_their_factors() {
    let rng = &mut seeded(5);
    let overgroups = [
        symmetric(5).wreath(&symmetric(3)),
        symmetric(3).wreath(&symmetric(5)),
        testing::affine_special_linear(3, 2).times(&psl(2, 7)),
        product_action(&symmetric(5), &symmetric(3)),
    ];
    for seed in 0..24 {
        factors_of(&overgroups[seed as usize % 4].random_subgroup(2, rng), seed);
    }
}

#[test]
fn orbits_and_blocks_lead_to_the_factors() {
    expect(&[
        (cyclic(1), ""),
        (cyclic(12).times(&cyclic(18)).on_itself(false), "C3^3, C2^3"),
        (cyclic(360), "C5, C3^2, C2^3"),
        (symmetric(5).wreath(&symmetric(6)), "A6, A5^6, C2^7"),
        (cyclic(2).wreath(&psl(2, 11)), "PSL(2,11), C2^12"),
        (psl(2, 13).beside(&psl(2, 13)), "PSL(2,13)"),
        (psl(2, 13).times(&psl(2, 13)), "PSL(2,13)^2"),
        (testing::special_linear(2, 5), "A5, C2"),
        (psl(3, 2).on_itself(false), "PSL(2,7)"),
    ]);
}

#[test]
fn a_structure_gives_the_factors_that_the_series_has() {
    expect(&[
        (symmetric(4).wreath(&symmetric(12)), "A12, C3^12, C2^37"),
        (psl(2, 7).wreath(&alternating(9)), "A9, PSL(2,7)^9"),
        (
            testing::special_linear(2, 5).wreath(&cyclic(8)),
            "A5^8, C2^11",
        ),
        (cyclic(3).wreath(&psl(2, 19)), "PSL(2,19), C3^20"),
        (
            symmetric(3).wreath(&symmetric(3)).wreath(&cyclic(4)),
            "C3^16, C2^18",
        ),
    ]);
}

#[test]
fn each_primitive_type_is_split() {
    let a5 = alternating(5);
    expect(&[
        (symmetric(30), "A30, C2"),
        (symmetric(12).on_points(2, true), "A12, C2"),
        (testing::mathieu11(), "M11"),
        (psl(2, 31), "PSL(2,31)"),
        (testing::affine_line(101, 2), "C101, C5^2, C2^2"),
        (
            testing::affine_special_linear(2, 11),
            "PSL(2,11), C11^2, C2",
        ),
        (testing::affine_special_linear(5, 2), "PSL(5,2), C2^5"),
        (a5.on_itself(true), "A5^2"),
        (product_action(&symmetric(6), &cyclic(2)), "A6^2, C2^3"),
        (product_action(&a5, &a5), "A5^6"),
        (product_action(&psl(2, 5), &symmetric(3)), "A5^3, C3, C2"),
        // The factor is not 2-transitive, so no suborbit gives a Hamming graph.
        (
            product_action(&a5.on_points(2, true), &cyclic(3)),
            "A5^3, C3",
        ),
    ]);
}

#[test]
fn the_order_of_a_simple_group_does_not_make_a_group_simple() {
    expect(&[
        (semilinear_line_of_eight(), "C7, C3, C2^3"),
        (psl(2, 7), "PSL(2,7)"),
        (cyclic(60), "C5, C3, C2^2"),
        (alternating(5).times(&cyclic(6)), "A5, C3, C2"),
        (alternating(7).times(&cyclic(8)), "A7, C2^3"),
        (
            product_action(&semilinear_line_of_eight(), &cyclic(2)),
            "C7^2, C3^2, C2^7",
        ),
        (product_action(&psl(2, 7), &cyclic(2)), "PSL(2,7)^2, C2"),
    ]);
}

#[test]
fn simple_groups_of_one_order_are_told_apart() {
    assert_eq!(hyperovals().degree(), 56);
    expect(&[
        (psl(4, 2), "A8"),
        (alternating(8).on_points(3, true), "A8"),
        (symmetric(8).on_points(3, true), "A8, C2"),
        (alternating(8).on_points(2, true), "A8"),
        (hyperovals(), "PSL(3,4)"),
        (
            projective_plane_of_four().times(&alternating(8)),
            "A8, PSL(3,4)",
        ),
        (symplectic(3), "PSp(6,3)"),
        (orthogonal(3), "O(7,3)"),
        (orthogonal(4), "O(9,3)"),
        (symplectic(2), "PSp(4,3)"),
    ]);
}

#[test]
fn a_primitive_series_starts_with_its_abelian_quotient_by_rising_primes() {
    let names = |sample: Sample| {
        let series = sample
            .group()
            .composition_series(&Query::default(), &Control::new());
        let steps = series.unwrap().value.steps().to_vec();
        steps
            .into_iter()
            .map(|step| step.name)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(names(testing::affine_line(211, 2)), "C2 C3 C5 C7 C211");
    assert_eq!(
        names(product_action(&symmetric(5), &cyclic(3))),
        "C2 C3 C2 A5 C2 A5 A5"
    );
}

#[test]
fn far_apart_points_cost_nothing() {
    let perms = ["(1,2000000000,3000000000)", "(1,5,7,2000000000,3000000000)"];
    let group = Group::new(perms.map(|text| text.parse().unwrap()).into(), None).unwrap();
    let control = Control::new().with_memory_guard(|bytes| bytes < 1 << 24);
    let series = group
        .composition_series(&Query::default(), &control)
        .unwrap()
        .value;
    assert_eq!(
        series
            .steps()
            .iter()
            .map(|step| &step.name)
            .collect::<Vec<_>>(),
        ["A5"]
    );
}

#[test]
fn a_cancelled_walk_stops() {
    let (group, control) = (symmetric(5).wreath(&symmetric(5)).group(), Control::new());
    let flag = control.clone();
    let control = control.with_progress(move |progress| {
        if progress.stage == "composition" {
            flag.cancel();
        }
    });
    let series = group.composition_series(&Query::default(), &control);
    assert_eq!(series.err(), Some(Error::Cancelled));
}
