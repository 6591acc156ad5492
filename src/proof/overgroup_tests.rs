//! The methods that look at the generators alone, on groups that suit them, on groups that nearly
//! do, and on chains that hide the difference. The judge is the proof of the levels.

use super::*;
use crate::Perm;
use crate::chain::Level;
use crate::perm::seeded;
use crate::testing::{Sample, action, affine_line, cyclic, dihedral, mathieu11, psl, symmetric};

fn judged(sample: &Sample, rng: &mut Rng) -> ProvenChain {
    let (generators, control) = (sample.elements(), &Control::new());
    let goal = Goal {
        prefix: &[0],
        ..Goal::default()
    };
    let chain = random::build(sample.degree(), &generators, goal, rng, control);
    levels::prove(chain.unwrap(), None, 2, rng, control).unwrap()
}

/// Proves the whole chain, which must use `method`, and each of its first parts.
fn assert_proven_by(method: &str, sample: &Sample, rng: &mut Rng) {
    let (truth, name) = (judged(sample, rng), &sample.name);
    for kept in 1..=truth.levels().len() {
        let chain = Chain::from_levels(truth.degree(), truth.levels()[..kept].to_vec());
        let proven = prove(chain, None, rng, &Control::new()).unwrap();
        assert_eq!(proven.order(), truth.order(), "{name}, {kept} levels");
        let is_whole = kept == truth.levels().len();
        assert!(!is_whole || proven.methods.contains(method), "{name}");
    }
}

/// The generators of `larger` over the trees and lower levels of `smaller`.
fn disguised(larger: &Sample, smaller: &Sample, rng: &mut Rng) -> Chain {
    let mut levels = judged(smaller, rng).levels().to_vec();
    let generators = [smaller.elements(), larger.elements()].concat();
    levels[0] = Level::with_tree(generators, levels[0].tree().clone());
    Chain::from_levels(smaller.degree(), levels)
}

fn with_generator(sample: &Sample, table: Vec<u32>) -> Sample {
    let mut larger = sample.clone();
    larger.tables.push(table);
    larger
}

fn with_swap(sample: &Sample, [first, second]: [usize; 2]) -> Sample {
    let mut table = sample.tables[0].clone();
    table.swap(first, second);
    with_generator(sample, table)
}

fn copies(sample: &Sample, count: usize) -> Sample {
    (1..count).fold(sample.clone(), |all, _| all.beside(sample))
}

#[test]
fn maps_of_residues_are_counted() {
    let rng = &mut seeded(1);
    let two_multipliers = with_generator(
        &affine_line(1001, 2),
        affine_line(1001, 1000).tables.remove(1),
    );
    for sample in [
        dihedral(1001),
        dihedral(1024),
        affine_line(1009, 11),
        affine_line(1009, 4),
        affine_line(1215, 2),
        two_multipliers,
    ] {
        assert_proven_by("holomorph", &sample, rng);
    }
}

#[test]
fn a_generator_outside_the_holomorph_is_seen() {
    let (rng, control, sample) = (&mut seeded(2), &Control::new(), dihedral(101));
    for swap in [[0, 1], [2, 3], [50, 100], [99, 100]] {
        let chain = disguised(&with_swap(&sample, swap), &sample, rng);
        assert!(
            holomorph::overgroup(&chain, rng, control)
                .unwrap()
                .is_none()
        );
    }
    let chain = disguised(&affine_line(101, 2), &sample, rng);
    let found = holomorph::overgroup(&chain, rng, control).unwrap().unwrap();
    assert_eq!(found.order, (101u32 * 100).into());
}

#[test]
fn orbits_that_are_images_of_the_first_are_dropped() {
    let rng = &mut seeded(3);
    let pairs = mathieu11().on_points(2, false);
    let with_quotient = copies(&pairs, 10).beside(&mathieu11().on_points(2, true));
    for sample in [copies(&psl(3, 5), 40), with_quotient] {
        assert_proven_by("faithful-orbits", &sample, rng);
    }
}

/// The last orbit has the length of the others, and the chain's stabiliser fixes a point of it.
#[test]
fn an_orbit_that_only_looks_like_the_first_is_kept() {
    let (rng, control) = (&mut seeded(4), &Control::new());
    let sample = copies(&psl(2, 31), 40);
    let mut last_only: Vec<u32> = (0..sample.degree() as u32).collect();
    for (image, moved) in last_only[39 * 32..].iter_mut().zip(&psl(2, 31).tables[0]) {
        *image = 39 * 32 + moved;
    }
    let chain = disguised(&with_generator(&sample, last_only), &sample, rng);
    assert_eq!(
        faithful::other_points(&chain, None, control).unwrap().len(),
        32
    );
    let order = psl(2, 31).order();
    assert_eq!(
        prove(chain, None, rng, control).unwrap().order(),
        &order * &order
    );
}

#[test]
fn a_known_base_moves_the_last_levels_to_short_orbits() {
    let (rng, control) = (&mut seeded(5), &Control::new());
    for sample in [
        psl(2, 47).on_points(2, true),
        symmetric(7).on_points(4, false),
    ] {
        let sample = sample.times(&cyclic(2)).times(&cyclic(200));
        let truth = judged(&sample, rng);
        for kept in 1..=truth.levels().len() {
            let chain = Chain::from_levels(truth.degree(), truth.levels()[..kept].to_vec());
            let proven = prove(chain, Some(&truth.base()), rng, control).unwrap();
            assert_eq!(proven.order(), truth.order(), "{kept} levels");
            assert!(kept < truth.levels().len() || proven.methods.contains("faithful-orbits"));
        }
        // The last level is missing from a group that its generators above do generate.
        let levels = &truth.levels()[..truth.levels().len() - 1];
        let short = Chain::from_levels(truth.degree(), levels.to_vec());
        let shown = faithful::prove_last_levels(&short, &truth.base(), rng, control).unwrap();
        if let Some((first, _)) = shown {
            let group = ProvenChain::of(truth.degree(), levels[first].generators(), rng, control);
            assert_eq!(group.unwrap().order(), short.below(first).order());
        }
    }
}

#[test]
fn a_group_of_diagonal_type_is_bounded_by_its_automorphisms() {
    let (rng, control) = (&mut seeded(6), &Control::new());
    let simple = psl(2, 13);
    let sample = simple.on_itself(true);
    let truth = judged(&sample, rng);
    let bounds = (0..10).filter_map(|_| regular_normal::order_bound(&truth, rng, control).unwrap());
    let bounds: Vec<BigUint> = bounds.map(|(bound, _)| bound).collect();
    assert!(bounds.len() >= 7 && bounds.iter().all(|bound| *bound == truth.order()));

    // Inversion swaps the two regular subgroups, and a transposition normalises neither.
    let elements = crate::orbit::Tree::shallow(0, &sample.elements()[..2], control).unwrap();
    let inverses = (0..sample.degree() as u32).map(|point| elements.to_root(point).image(0));
    let swapping = with_generator(&sample, inverses.collect());
    for larger in [&swapping, &with_swap(&sample, [500, 1000])] {
        let chain = disguised(larger, &sample, rng);
        assert!((0..5).all(|_| {
            regular_normal::order_bound(&chain, rng, control)
                .unwrap()
                .is_none()
        }));
    }
    let chain = disguised(&swapping, &sample, rng);
    assert_eq!(
        prove(chain, None, rng, control).unwrap().order(),
        truth.order() * 2u32
    );
}

/// The chain shows the inner automorphisms only.
#[test]
fn an_outer_automorphism_raises_the_bound() {
    let (rng, control) = (&mut seeded(7), &Control::new());
    let cycle = |points: &[u32]| Perm::from_cycles(&[points.to_vec()]).unwrap();
    let (even, odd) = ([cycle(&[0, 1, 2]), cycle(&[0, 1, 2, 3, 4])], cycle(&[0, 1]));
    let larger = action(
        "A5^2.2".into(),
        Perm::identity(),
        5,
        |which, x| match which {
            0 | 1 => x.then(&even[which]),
            2 | 3 => even[which - 2].then(x),
            _ => x.conjugate_by(&odd),
        },
    );
    let mut smaller = larger.clone();
    smaller.tables.pop();
    let chain = disguised(&larger, &smaller, rng);
    let bound = (0..10).find_map(|_| regular_normal::order_bound(&chain, rng, control).unwrap());
    assert_eq!(bound.unwrap().0, chain.order() * 2u32);
}
