//! Kinds of problem on which a plain backtrack does not end, with answers from theory.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::*;
use crate::{Error, Sets};

fn factorial(n: u32) -> BigUint {
    (1..=n).product()
}

fn cycles(cycles: impl IntoIterator<Item = Vec<u32>>) -> Perm {
    Perm::from_cycles(&cycles.into_iter().collect::<Vec<_>>()).unwrap()
}

fn random_element(group: &Group, rng: &mut Rng) -> Perm {
    let letters = (0..3000).map(|_| group.generators().choose(rng).unwrap());
    letters.fold(Perm::identity(), |word, letter| word.then(letter))
}

/// The claimed order, which the generators are checked to give.
fn checked_order(found: &Group) -> BigUint {
    let afresh = Group::new(found.generators().to_vec(), None).unwrap();
    let order = afresh
        .order(&Query::default(), &Control::new())
        .unwrap()
        .value;
    assert_eq!(order, found.proven_order().unwrap().value);
    order
}

fn are_conjugate(group: &Group, x: &Perm, y: &Perm) -> bool {
    let (query, control) = (&Query::default(), &Control::new());
    let [from, to] = [x, y].map(std::slice::from_ref);
    let found = group
        .conjugating_element(from, to, query, control)
        .unwrap()
        .value;
    found.is_some_and(|by| {
        assert_eq!(x.conjugate_by(&by), *y);
        assert!(group.contains(&[by], query, control).unwrap().value[0]);
        true
    })
}

#[test]
fn a_set_in_a_wreath_product_has_a_stabiliser_with_few_generators() {
    let group = symmetric(5).wreath(&symmetric(30)).group();
    let set = (0..20).flat_map(|block| 5 * block..5 * block + 1 + block % 2);
    let found = group.set_stabiliser(
        &Sets::One(set.collect()),
        &Query::default(),
        &Control::new(),
    );
    let found = found.unwrap().value;
    let expected = BigUint::from(24u32 * 12 * 120).pow(10) * factorial(10).pow(3);
    assert_eq!(checked_order(&found), expected);
    assert!(
        found.generators().len() <= 20,
        "{}",
        found.generators().len()
    );
}

#[test]
fn classes_that_refinement_cannot_tell_apart_are_counted() {
    // PSL(2,7) has two classes of 7-cycles. The blocks have 10 of each, or 11 and 9.
    let inner = testing::psl(2, 7);
    let seven = all_elements(&inner.group())
        .into_iter()
        .find(|g| g.order() == 7u32.into());
    let seven = seven.unwrap();
    let group = inner.wreath(&symmetric(20)).group();
    let mixed = |inverted: u32| {
        let images = (0..20).flat_map(|block| {
            let own = seven.pow(if block < inverted { -1 } else { 1 }).images(8);
            own.into_iter().map(move |point| 8 * block + point)
        });
        Perm::from_images(images.collect()).unwrap()
    };
    let by = random_element(&group, &mut seeded(1));
    assert!(are_conjugate(
        &group,
        &mixed(10),
        &mixed(10).conjugate_by(&by)
    ));
    assert!(!are_conjugate(
        &group,
        &mixed(10),
        &mixed(11).conjugate_by(&by)
    ));
}

#[test]
fn parities_that_tie_many_orbits_do_not_multiply() {
    // Copies of Sym(8) in pairs, i and i + 12, of equal parity. The element is flexible on the
    // first of each pair, and on the second has a centraliser with no odd element.
    let run = |orbit: u32, points: std::ops::Range<u32>| points.map(|p| 8 * orbit + p).collect();
    let mut generators = Vec::new();
    for orbit in 0..24 {
        generators.extend([cycles([run(orbit, 0..3)]), cycles([run(orbit, 1..8)])]);
    }
    generators.extend((0..12).map(|orbit| cycles([run(orbit, 0..2), run(orbit + 12, 0..2)])));
    let group = Group::new(generators, None).unwrap();
    let element = |flexible: u32| {
        let cut = move |orbit| if orbit < flexible { 4 } else { 3 };
        cycles((0..24).flat_map(|o| [run(o, 0..cut(o)), run(o, cut(o)..8)]))
    };
    let (x, by) = (element(12), random_element(&group, &mut seeded(2)));
    assert!(are_conjugate(&group, &x, &x.conjugate_by(&by)));
    let found = group.centraliser(&[x], &Query::default(), &Control::new());
    assert_eq!(
        checked_order(&found.unwrap().value),
        BigUint::from(16u32 * 15).pow(12)
    );

    let x = element(11);
    let near = x.conjugate_by(&cycles([run(23, 0..2)])).conjugate_by(&by);
    assert!(!are_conjugate(&group, &x, &near));
}

#[test]
fn a_graph_is_found_among_the_pairs() {
    let n = 29;
    let on_pairs = |g: &Perm| {
        let number = |a: u32, b: u32| a.max(b) * (a.max(b) - 1) / 2 + a.min(b);
        let images = (0..n).flat_map(|a| (0..a).map(move |b| number(g.image(a), g.image(b))));
        Perm::from_images(images.collect()).unwrap()
    };
    let group = Group::new(symmetric(n).perms().iter().map(on_pairs).collect(), None).unwrap();
    let differences = (0..n).flat_map(|a| (0..a).map(move |b| a - b));
    let is_square = |d: u32| (1..n).any(|x| x * x % n == d);
    let edges = (0..)
        .zip(differences)
        .filter(|&(_, d)| is_square(d))
        .map(|edge| edge.0);
    let (query, control) = (&Query::default(), &Control::new());
    let paley = group.set_stabiliser(&Sets::One(edges.collect()), query, control);
    assert_eq!(
        checked_order(&paley.unwrap().value),
        (n * (n - 1) / 2).into()
    );

    let swaps = on_pairs(&cycles((0..6).map(|i| vec![2 * i, 2 * i + 1])));
    let found = group.centraliser(&[swaps], query, control).unwrap().value;
    assert_eq!(
        found.proven_order().unwrap().value,
        64u32 * factorial(6) * factorial(n - 12)
    );
}

#[test]
fn a_hard_search_reports_progress_and_can_be_stopped() {
    let group = testing::psl(5, 7).group();
    let rng = &mut seeded(3);
    let set = (0..group.degree() as u32)
        .filter(|_| rng.random())
        .collect();
    let (stopper, seen) = (Control::new(), Arc::new(AtomicU64::new(0)));
    let (to_cancel, nodes) = (stopper.clone(), Arc::clone(&seen));
    let control = stopper.with_progress(move |progress| {
        if progress.stage == "backtrack" && progress.done > 1000 {
            nodes.store(progress.done, Ordering::Relaxed);
            to_cancel.cancel();
        }
    });
    let stopped = group.set_stabiliser(&Sets::One(set), &Query::default(), &control);
    assert_eq!(stopped.unwrap_err(), Error::Cancelled);
    assert!(seen.load(Ordering::Relaxed) > 1000);
    let point = group.set_stabiliser(&Sets::One(vec![0]), &Query::default(), &Control::new());
    let whole = group.proven_order().unwrap().value;
    assert_eq!(checked_order(&point.unwrap().value) * group.degree(), whole);
}
