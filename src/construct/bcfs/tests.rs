//! The tests on which the error bound rests, shown chains that are incomplete.

use std::sync::{Arc, Mutex};

use super::*;
use crate::orbit::Tree;
use crate::perm::{Word, seeded};
use crate::testing::{Sample, cyclic, dihedral, menagerie, psl, symmetric};

/// The first level alone, for groups in which it is not enough.
fn first_level_only<'a>(sample: &Sample, control: &'a Control) -> Growing<'a> {
    Growing::new(sample.degree(), &sample.elements(), &[0], control).unwrap()
}

/// What each report of the final test has as done and as total, and the chain that passed.
fn final_reports(sample: &Sample, base_size: Option<usize>, bits: u32) -> (Vec<(u64, u64)>, Chain) {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&reports);
    let control = &Control::new().with_progress(move |progress| {
        if progress.stage == "error bound" {
            log.lock().unwrap().push((progress.done, progress.total));
        }
    });
    let (degree, rng) = (sample.degree(), &mut seeded(3));
    let chain = monte_carlo(
        degree,
        &sample.elements(),
        &[],
        base_size,
        bits,
        rng,
        control,
    );
    (reports.lock().unwrap().clone(), chain.unwrap())
}

#[test]
fn the_test_on_all_points_errs_no_more_often_than_its_bound() {
    let (control, rng) = (&Control::new(), &mut seeded(1));
    let hidden_transposition = cyclic(64).times(&cyclic(2));
    let tiny_support = cyclic(2).wreath(&cyclic(64));
    for sample in [hidden_transposition, tiny_support, dihedral(99), psl(2, 31)] {
        let chain = first_level_only(&sample, control);
        let mut test = |bits| final_test(&chain, None, bits, rng, control).unwrap();
        let passes = (0..200).filter(|_| test(2.0).is_none()).count();
        assert!(passes <= 50, "{} passed {passes} times", sample.name);
        assert!(test(30.0).is_some());
    }
}

#[test]
fn sampled_trials_succeed_as_often_as_the_analysis_says() {
    let (control, rng) = (&Control::new(), &mut seeded(2));
    for sample in [cyclic(500).times(&cyclic(2)), dihedral(999), psl(2, 101)] {
        let chain = first_level_only(&sample, control);
        let all = Orbits::new(sample.degree(), &sample.elements());
        let sampler = Sampler {
            orbits: &all.iter().collect::<Vec<_>>(),
            base_size: 3,
        };
        let (levels, degree) = (chain.levels(), sample.degree());
        let count = trials::for_error(levels, 1.0);
        // These groups show their gaps far sooner than the worst case, for which the count must do.
        let depth = levels[0].tree().depth() as f64;
        let misses = |count: usize| {
            let chance = (1.0 - (-1f64).exp()) / (64.0 * depth);
            (-chance * count as f64).exp()
        };
        assert!(depth > 1.0 && misses(count) <= 0.5 && misses(count - 1) > 0.5);
        let mut trial =
            || trials::random_schreier_generators(levels, count, &sampler, degree, rng, control);
        let found = (0..40).filter(|_| trial().unwrap().is_some()).count();
        assert!(found >= 20, "{}: {found} of 40", sample.name);
    }
}

#[test]
fn trials_grow_with_the_error_bits() {
    assert_eq!(trials::whole_count(31.0), 183 + 53);
    let control = &Control::new();
    let chain = first_level_only(&cyclic(3), control);
    assert_eq!(trials::per_round(chain.levels()), 64);
    assert_eq!(trials::for_error(chain.levels(), 10.0), 702);
}

#[test]
fn a_sample_notices_an_element_that_moves_its_share_of_an_orbit() {
    let (orbit, rng) = (Vec::from_iter(0..6000), &mut seeded(6));
    for base_size in [2, 3, 10] {
        let sampler = Sampler {
            orbits: &[&orbit],
            base_size,
        };
        let moves = |&point: &u32| (point as usize).is_multiple_of(base_size);
        let noticed = (0..1000)
            .filter(|_| sampler.draw(rng).iter().any(moves))
            .count();
        assert!(
            noticed >= 632,
            "{noticed} of 1000 with a base of {base_size}"
        );
    }
}

#[test]
fn a_bound_on_the_base_size_spares_the_test_on_all_points() {
    // That test counts its trials, and the other the three levels.
    let (reports, chain) = final_reports(&psl(2, 20011), Some(3), 2);
    assert_eq!(reports, [(0, 3), (1, 3), (2, 3)]);
    assert_eq!(chain.orbit_lengths(), [20012, 20011, 10005]);
}

#[test]
fn the_first_test_on_all_points_gets_half_of_the_error_bound() {
    // For 31 bits, (8/9)^183 and (2/3)^53 are the first powers below 2^-31.
    let (reports, chain) = final_reports(&psl(2, 31), None, 30);
    assert!(reports.iter().all(|&(_, total)| total == 183 + 53));
    assert!(reports.last().is_some_and(|&(done, _)| done >= 228));
    assert_eq!(chain.orbit_lengths(), [32, 31, 15]);
}

#[test]
fn a_short_tree_gives_up_after_21_draws_for_each_bit() {
    let mut draws = 0;
    let identity = || {
        draws += 1;
        Word::new()
    };
    let tree = Tree::short(0, 64, 64, identity, &Control::new()).unwrap();
    assert!(tree.is_none());
    assert_eq!(draws, 21 * 6);
}

#[test]
fn doubling_finds_elements_of_tiny_support() {
    let (sample, control) = (cyclic(2).wreath(&cyclic(40)), &Control::new());
    let chain = monte_carlo(
        80,
        &sample.elements(),
        &[],
        None,
        30,
        &mut seeded(4),
        control,
    );
    assert_eq!(chain.unwrap().order(), (40u64 << 40).into());
}

#[test]
fn trees_keep_their_bounds() {
    let control = &Control::new();
    let small = menagerie().into_iter().filter(|s| s.degree() <= 128);
    for sample in small.chain([symmetric(24)]) {
        let (degree, rng) = (sample.degree(), &mut seeded(5));
        let chain = monte_carlo(degree, &sample.elements(), &[], None, 20, rng, control).unwrap();
        assert_eq!(chain.order(), sample.order(), "{}", sample.name);
        for (depth, level) in chain.levels().iter().enumerate() {
            let (tree, order) = (level.tree(), chain.below(depth).order());
            assert!((tree.depth() as u64) < 2 * order.bits());
            assert!(tree.labels().len() as f64 <= 21.0 * (tree.len() as f64).log2());
        }
    }
}

#[test]
fn a_known_base_finds_what_few_schreier_generators_show() {
    // Only paths that wind around the long cycle show the short one.
    let (sample, control) = (cyclic(5000).beside(&cyclic(3)), &Control::new());
    let chain = with_base(5003, &sample.elements(), &[], &[0, 5000], control).unwrap();
    assert_eq!(chain.orbit_lengths(), [5000, 3]);
}
