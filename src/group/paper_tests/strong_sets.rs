use rand::Rng as _;
use rand::seq::SliceRandom;

use super::*;
use crate::testing::{psl, symmetric};
use crate::{BigUint, NotStrong, Representatives};

const STORAGES: [Representatives; 3] = [
    Representatives::SchreierVectors,
    Representatives::Hybrid,
    Representatives::Branching,
];

fn fixing(generators: &[Perm], points: &[u32]) -> Group {
    let fixes = |g: &&Perm| points.iter().all(|&point| g.image(point) == point);
    group(&generators.iter().filter(fixes).cloned().collect::<Vec<_>>())
}

fn orbit(group: &Group, point: u32) -> Vec<u32> {
    let orbit = group.orbit(point, Default::default(), 0, &Control::new());
    orbit.unwrap().points().to_vec()
}

/// Runs the test, and checks its verdict against the order and its witness against its promise.
fn is_strong(generators: &[Perm], base: &[u32], storages: &[Representatives]) -> bool {
    let whole = group(generators);
    let reference = chain(&whole, Algorithm::Auto, &[]);
    let basic_orbit = |level: usize| orbit(&fixing(generators, &base[..level]), base[level]);
    let accounted: BigUint = (0..base.len())
        .map(|level| basic_orbit(level).len())
        .product();
    let strong = accounted == reference.order();
    for &storage in storages {
        let answer = whole
            .test_strong(base, storage, 0, &Control::new())
            .unwrap();
        assert_eq!(
            answer.value.is_none(),
            strong,
            "{generators:?} {base:?} {storage:?}"
        );
        if let Some(NotStrong { witness, level }) = answer.value {
            assert!(is_member(&reference, &witness) && !witness.is_identity());
            assert!(base[..level].iter().all(|&b| witness.image(b) == b));
            assert!(
                level == base.len() || !basic_orbit(level).contains(&witness.image(base[level]))
            );
        }
    }
    strong
}

#[test]
fn a_transposition_and_a_four_cycle_are_not_strong() {
    let mut generators = vec![perm(&[&[1, 2]]), perm(&[&[1, 2, 3, 4]])];
    assert!(!is_strong(&generators, &[0, 1, 2], &STORAGES));
    generators.extend([perm(&[&[2, 3]]), perm(&[&[3, 4]])]);
    assert!(is_strong(&generators, &[0, 99, 1, 2], &STORAGES));
    assert!(!is_strong(&generators, &[0, 1], &STORAGES));
    assert!(!is_strong(&generators, &[], &STORAGES));
    assert!(is_strong(&[], &[], &STORAGES));
}

#[test]
fn the_test_agrees_with_the_order_on_sets_with_generators_missing() {
    let rng = &mut seeded(1);
    let mut verdicts = [0; 2];
    for sample in samples(130) {
        let full = chain(&sample.group(), Algorithm::Sims, &[]);
        assert!(is_strong(
            &full.strong_generators(),
            &full.base(),
            &STORAGES
        ));
        for _ in 0..4 {
            let mut generators = full.strong_generators();
            generators.retain(|_| rng.random_ratio(2, 3));
            verdicts[usize::from(is_strong(&generators, &full.base(), &STORAGES))] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

/// Short cycles on few points give every shape of branching, and sets that fail by one relation.
#[test]
fn the_test_agrees_with_the_order_on_small_random_sets() {
    let rng = &mut seeded(2);
    let mut verdicts = [0; 2];
    for _ in 0..3000 {
        let mut points: Vec<u32> = (0..rng.random_range(4..8)).collect();
        let base = points.clone();
        let generators = (0..rng.random_range(1..6)).map(|_| {
            points.shuffle(rng);
            let cycles = points[..rng.random_range(2..=4)].chunks(rng.random_range(2..=4));
            Perm::from_cycles(&cycles.map(<[u32]>::to_vec).collect::<Vec<_>>()).unwrap()
        });
        verdicts[usize::from(is_strong(&generators.collect::<Vec<_>>(), &base, &STORAGES))] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}

#[test]
fn at_large_degree_the_order_decides() {
    let full = chain(&psl(2, 5003).group(), Algorithm::Auto, &[]);
    let (mut generators, base) = (full.strong_generators(), full.base());
    assert!(is_strong(&generators, &base, &[Representatives::Auto]));
    generators.retain(|g| base[..2].iter().any(|&b| g.image(b) != b));
    assert!(!is_strong(&generators, &base, &[Representatives::Auto]));
}

#[test]
fn augment_leaves_a_strong_set_within_its_bounds() {
    let control = &Control::new();
    for sample in samples(130) {
        let full = chain(&sample.group(), Algorithm::Random, &[]);
        let mut generators = full.strong_generators();
        generators.insert(0, Perm::identity());
        let reduced = group(&generators)
            .reduce_generators(&full.base(), control)
            .unwrap();
        assert_eq!(reduced.orbit_lengths, full.orbit_lengths());
        assert!(reduced.kept.len() < sample.degree());
        assert!((reduced.kept.len() as u64) < full.order().bits());
        let kept: Vec<Perm> = reduced
            .kept
            .iter()
            .map(|&at| generators[at].clone())
            .collect();
        assert!(is_strong(&kept, &full.base(), &[Representatives::Hybrid]));
        assert_eq!(
            chain(&group(&kept), Algorithm::Auto, &[]).order(),
            full.order()
        );
    }
    let lengthened = adjacent_transpositions(4)
        .reduce_generators(&[9], control)
        .unwrap();
    assert_eq!(lengthened.base, [9, 0, 1, 2]);
    assert_eq!(lengthened.orbit_lengths, [1, 4, 3, 2]);
}

#[test]
fn a_branching_is_complete_and_its_labels_follow_its_edges() {
    let (query, control) = (&Query::default(), &Control::new());
    let plane = fano()
        .branching(&[0, 1, 3], false, query, control)
        .unwrap()
        .value;
    assert_eq!(
        plane.edges,
        [(0, 1), (1, 2), (1, 3), (3, 4), (3, 5), (3, 6)]
    );
    for sample in samples(60) {
        let group = sample.group();
        let found = group.branching(&[2], true, query, control).unwrap().value;
        for (&(parent, child), label) in found.edges.iter().zip(&found.labels) {
            let mut earlier = found.base.iter().take_while(|&&b| b != parent);
            assert!(earlier.all(|&b| label.image(b) == b) && label.image(parent) == child);
        }
        assert!(is_strong(
            &found.labels,
            &found.base,
            &[Representatives::Hybrid]
        ));
        assert!(
            group
                .equals(&super::group(&found.labels), query, control)
                .unwrap()
                .value
        );
    }
}

#[test]
fn presentations_hold_and_keep_the_bounds_of_corollary_4_5() {
    for sample in samples(130)
        .into_iter()
        .chain([symmetric(2), symmetric(12)])
    {
        let (group, n) = (sample.group(), sample.degree());
        let found = group
            .presentation(&Query::default(), &Control::new())
            .unwrap()
            .value;
        let count = found.generators.len();
        assert!(count < n && (count as u64) < sample.order().bits());
        assert!(found.relators.len() <= (n - 1) * count, "{}", sample.name);
        for relator in &found.relators {
            let word = relator.iter().map(|&number| number.into());
            assert!(product(&found.generators, word).is_identity());
        }
    }
}
