//! The tests on which the error bound rests, shown chains that are incomplete.

use super::*;
use crate::perm::seeded;
use crate::testing::{Sample, cyclic, dihedral, menagerie, psl, symmetric};

/// The first level alone, for groups in which it is not enough.
fn first_level_only<'a>(sample: &Sample, control: &'a Control) -> Growing<'a> {
    Growing::new(sample.degree(), &sample.elements(), &[0], control).unwrap()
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
fn a_bound_on_the_base_size_spares_the_test_on_all_points() {
    // That test counts its trials, and the other the three levels.
    let counts_levels = |progress: crate::Progress| {
        assert!(progress.stage != "error bound" || progress.total == 3);
    };
    let control = &Control::new().with_progress(counts_levels);
    let sample = psl(2, 20011);
    let (degree, rng) = (sample.degree(), &mut seeded(3));
    let chain = monte_carlo(degree, &sample.elements(), &[], Some(3), 2, rng, control).unwrap();
    assert_eq!(chain.orbit_lengths(), [20012, 20011, 10005]);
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
