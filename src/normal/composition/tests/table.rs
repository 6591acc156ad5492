//! The list of simple groups, and the range of degrees that the argument covers.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::super::numbers::{divides, log2, prime_powers, solvable_by_order};
use super::super::primitive::{Perfect, may_be_perfect, perfect_type};
use super::super::simple::{SPORADIC, Simple};
use super::super::socle::{factors_of_socles, lie_groups, possible_socles, possible_space};
use crate::Control;
use crate::number::{factorial, is_prime};

/// The groups of at most `bits`, cyclic ones aside, with a characteristic below `primes`.
fn simple_groups(bits: usize, primes: u32) -> Vec<(Simple, BigUint)> {
    let primes = (2..primes).filter(|&number| is_prime(number as usize));
    let lie =
        primes.flat_map(|prime| lie_groups(prime, bits / prime.ilog2() as usize).map(Simple::Lie));
    let all = (5..bits)
        .map(Simple::Alternating)
        .chain(SPORADIC.iter().map(Simple::Sporadic))
        .chain(lie);
    let small = all.filter(|simple| simple.bits() <= bits as f64);
    small
        .map(|simple| (simple, simple.order(&Control::new()).unwrap()))
        .collect()
}

#[test]
fn each_family_has_its_known_orders_and_outer_automorphisms() {
    let groups = simple_groups(250, 6);
    for (name, order, outer) in [
        ("A6", "360", 4),
        ("PSL(2,8)", "504", 3),
        ("PSL(2,25)", "7800", 4),
        ("PSL(3,4)", "20160", 12),
        ("PSL(4,5)", "7254000000", 8),
        ("PSU(3,8)", "5515776", 18),
        ("PSU(4,3)", "3265920", 8),
        ("PSU(6,2)", "9196830720", 6),
        ("PSp(4,4)", "979200", 4),
        ("PSp(6,2)", "1451520", 1),
        ("O(7,3)", "4585351680", 2),
        ("O+(8,2)", "174182400", 6),
        ("O+(8,3)", "4952179814400", 24),
        ("O-(8,3)", "10151968619520", 4),
        ("O-(10,2)", "25015379558400", 2),
        ("G2(3)", "4245696", 2),
        ("G2(4)", "251596800", 2),
        ("F4(2)", "3311126603366400", 2),
        ("E6(2)", "214841575522005575270400", 2),
        ("2E6(2)", "76532479683774853939200", 6),
        ("E7(2)", "7997476042075799759100487262680802918400", 1),
        (
            "E8(2)",
            "337804753143634806261388190614085595079991692242467651576160959909068800000",
            1,
        ),
        ("3D4(2)", "211341312", 3),
        ("Sz(8)", "29120", 3),
        ("2G2(27)", "10073444472", 3),
        ("2F4(8)", "264905352699586176614400", 3),
    ] {
        let (simple, own) = groups
            .iter()
            .find(|(simple, _)| simple.to_string() == name)
            .unwrap();
        assert_eq!(
            (own.to_string(), simple.outer()),
            (order.into(), outer),
            "{name}"
        );
    }
}

#[test]
fn no_small_group_is_missing_or_listed_twice() {
    let groups = simple_groups(30, 1300);
    let below = |bound: u32| {
        groups
            .iter()
            .filter(|(_, order)| *order < bound.into())
            .count()
    };
    assert_eq!(
        [below(1_000_000), below(10_000_000), below(1_000_000_000)],
        [56, 97, 277]
    );
}

#[test]
fn an_order_finds_its_groups_and_only_twins_share_one() {
    let control = Control::new();
    let mut by_order: BTreeMap<BigUint, Vec<Simple>> = BTreeMap::new();
    for (simple, order) in simple_groups(48, 30) {
        assert!((log2(&order) - simple.bits()).abs() < 1e-6, "{simple}");
        assert!(
            solvable_by_order(&order, &control).unwrap().is_none(),
            "{simple}"
        );
        by_order.entry(order).or_default().push(simple);
    }
    let mut twins = Vec::new();
    for (order, groups) in by_order {
        let primes = prime_powers(&order, &control).unwrap();
        let near = factors_of_socles(&order, &primes, 1, &control)
            .unwrap()
            .into_iter();
        let found: Vec<Simple> = near
            .filter(|(_, own)| *own == order)
            .map(|pair| pair.0)
            .collect();
        assert_eq!(found, groups);
        if groups.len() > 1 {
            twins.extend(groups.iter().map(Simple::to_string));
        }
    }
    assert_eq!(
        twins,
        ["A8", "PSL(3,4)", "PSp(6,3)", "O(7,3)", "PSp(6,5)", "O(7,5)"]
    );
}

fn type_if_perfect(order: &BigUint, degree: usize) -> Perfect {
    let control = Control::new();
    let mut socles = possible_socles(order, degree, &control).unwrap();
    socles.retain(may_be_perfect);
    let space = possible_space(order, degree, &control).unwrap();
    match (space, socles.len()) {
        (None, 0) => Perfect::Simple,
        _ => perfect_type(space, &socles),
    }
}

const COVERED: usize = 60usize.pow(4);

/// Below 60^4 a refusal needs an order that fits two types which are not affine. One of them is
/// then diagonal, or one is simple and the other a product action.
#[test]
fn no_order_is_refused_below_the_limit() {
    for (simple, order) in simple_groups(24, 330) {
        let degree = usize::try_from(&order).unwrap();
        assert_eq!(
            type_if_perfect(&order.pow(2), degree),
            Perfect::Diagonal,
            "{simple}"
        );
    }
    let control = Control::new();
    let shapes = (5..11).flat_map(|places| (5usize..27).map(move |letters| (letters, places)));
    let shapes: Vec<_> = shapes
        .filter(|&(letters, places)| letters.pow(places) < COVERED)
        .collect();
    // 26!^5 5! has 450 bits, and no other of these wreath products more.
    let groups = simple_groups(450, 24);
    for (letters, places) in shapes {
        let wreath = factorial(letters, &control).unwrap().pow(places)
            * factorial(places as usize, &control).unwrap();
        for (simple, order) in groups.iter().filter(|(_, order)| divides(order, &wreath)) {
            assert_ne!(
                type_if_perfect(order, letters.pow(places)),
                Perfect::Unknown,
                "{simple}"
            );
        }
    }
}

#[test]
fn the_first_larger_diagonal_group_is_refused() {
    assert_eq!(
        type_if_perfect(&BigUint::from(60u32).pow(6), COVERED),
        Perfect::Unknown
    );
}
