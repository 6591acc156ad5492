//! Every method against a plain quadratic search.

mod plain;
mod samples;

use std::collections::BTreeSet;

use rand::Rng as _;

use super::beals::{self, Outcome};
use super::deep_sifting::DeepSifter;
use super::*;
use crate::orbit::Partition;
use crate::perm::{ProductReplacement, seeded};
use crate::testing::{self, Sample, cyclic, dihedral, psl, symmetric};
use crate::{BlockQuery, Control, Error, Group, Perm, Query};
use plain::{plain_minimal_blocks, plain_system};
use samples::{adjacent_swaps, from_perms, swap, transitive_samples};

const ALGORITHMS: [BlockAlgorithm; 4] = [
    BlockAlgorithm::Auto,
    BlockAlgorithm::Atkinson,
    BlockAlgorithm::DeepSifting,
    BlockAlgorithm::DeepSiftingSubquadratic,
];

fn action_of(sample: &Sample) -> Action {
    let action = Action::new(sample.degree(), sample.perms(), &Control::new());
    action.unwrap().unwrap()
}

fn query(algorithm: BlockAlgorithm, seed: u64) -> BlockQuery {
    BlockQuery {
        algorithm,
        seed,
        ..BlockQuery::default()
    }
}

fn cells(system: &Partition) -> Vec<Vec<u32>> {
    system.cells().map(<[u32]>::to_vec).collect()
}

fn assert_maximal(sample: &Sample, system: &[Vec<u32>]) {
    assert_eq!(system, plain_system(sample, &system[0]), "{}", sample.name);
    for other in &system[1..] {
        let seed = [&system[0][..], &other[..1]].concat();
        assert_eq!(plain_system(sample, &seed).len(), 1, "{}", sample.name);
    }
}

#[test]
fn every_algorithm_agrees_with_the_plain_search() {
    let control = &Control::new();
    let rng = &mut seeded(2);
    for sample in transitive_samples() {
        let (name, degree) = (&sample.name, sample.degree());
        let minimal = plain_minimal_blocks(&sample, 0);
        let primitive = minimal[0].len() == degree;
        let point = rng.random_range(0..degree as u32);
        let through_point = plain_minimal_blocks(&sample, point);
        for algorithm in ALGORITHMS {
            let (group, query) = (sample.group(), &query(algorithm, rng.random()));
            let answer = group.is_primitive(query, control).unwrap();
            assert_eq!(answer.primitive, primitive, "{name} {algorithm:?}");
            assert_eq!(answer.block.is_none(), primitive);
            if let Some(block) = answer.block {
                assert!((2..degree).contains(&block.len()));
                assert!(plain_system(&sample, &block).contains(&block), "{name}");
            }

            let system = group.minimal_block_system(query, control).unwrap();
            assert!(minimal.contains(&system[0]), "{name} {algorithm:?}");
            assert_eq!(system, plain_system(&sample, &system[0]));

            let system = group.maximal_block_system(&[], query, control).unwrap();
            assert_eq!(system.len() == 1, primitive, "{name} {algorithm:?}");
            assert_maximal(&sample, &system);

            let blocks = group.minimal_blocks(Some(point), query, control).unwrap();
            assert_eq!(blocks, through_point, "{name} {algorithm:?}");
        }
    }
}

#[test]
fn seeded_systems_agree_with_the_plain_search() {
    let (control, query) = (&Control::new(), &BlockQuery::default());
    let rng = &mut seeded(3);
    for sample in transitive_samples() {
        let group = sample.group();
        for size in [0, 1, 2, 2, 2, 3] {
            let points = 0..sample.degree() as u32;
            let seed: Vec<u32> = (0..size)
                .map(|_| rng.random_range(points.clone()))
                .collect();
            let finest = plain_system(&sample, &seed);
            assert_eq!(group.block_system(&seed, query, control).unwrap(), finest);
            if (2..sample.degree()).contains(&finest.len()) {
                let coarse = group.maximal_block_system(&seed, query, control).unwrap();
                let holds_seed = |block: &Vec<u32>| seed.iter().all(|p| block.contains(p));
                assert!(coarse.len() > 1 && coarse.iter().any(holds_seed));
                assert_maximal(&sample, &coarse);
            }
        }
    }
}

#[test]
fn a_known_chain_changes_no_answer() {
    let (control, query) = (&Control::new(), &BlockQuery::default());
    let mut helped = 0;
    for sample in testing::menagerie() {
        let group = sample.group();
        let Ok(expected) = group.minimal_blocks(None, query, control) else {
            continue;
        };
        let sims = crate::Algorithm::Sims;
        group.chain(sims, &[], &Query::default(), control).unwrap();
        assert_eq!(
            group.minimal_blocks(None, query, control).unwrap(),
            expected
        );
        let system = group.minimal_block_system(query, control).unwrap();
        assert!(system.is_empty() || expected.contains(&system[0]));
        let methods = group.is_primitive(query, control).unwrap().methods;
        helped += usize::from(methods.contains(&"known-chain".into()));
    }
    assert!(helped > 10);
}

/// Low limits and no patience drive small groups down the paths meant for large ones.
#[test]
fn every_outcome_of_deep_sifting_ends_in_the_right_answer() {
    let mut paths = BTreeSet::new();
    for sample in transitive_samples() {
        let minimal = plain_minimal_blocks(&sample, 0);
        let finder = Finder {
            action: &action_of(&sample),
            algorithm: BlockAlgorithm::Auto,
            known: None,
            seed: 4,
            control: &Control::new(),
        };
        let limited = [1, 2, 3, 5].map(|limit| finder.sift_then_search(limit));
        for verdict in limited
            .into_iter()
            .chain([finder.search_then_sift(finder.search().unwrap(), 0)])
        {
            let verdict = verdict.unwrap();
            paths.insert((verdict.methods, verdict.system.is_some()));
            assert_eq!(
                verdict.system.is_none(),
                minimal[0].len() == sample.degree()
            );
            if let Some(system) = verdict.system {
                assert_eq!(cells(&system), plain_system(&sample, system.cell(0)));
                let refined = finder.refine(system).unwrap();
                assert!(minimal.contains(&cells(&refined)[0]), "{}", sample.name);
            }
            if let Some(long) = verdict.long_base {
                assert_eq!(long.witnesses.len(), long.limit + 1);
                for (level, (point, element)) in long.witnesses.iter().enumerate() {
                    let fixes = |(earlier, _): &(u32, _)| element.image(*earlier) == *earlier;
                    assert!(long.witnesses[..level].iter().all(fixes));
                    assert_ne!(element.image(*point), *point);
                }
            }
        }
    }
    // Either verdict from the test itself and after the third outcome, and a block by Lemma 4.1.
    assert_eq!(paths.len(), 5, "{paths:?}");
}

#[test]
fn a_base_longer_than_any_on_the_blocks_yields_a_block() {
    let control = &Control::new();
    // No nonredundant base of PSL(2, 31) on 32 points has more than 3 points.
    let sample = adjacent_swaps(40).wreath(&psl(2, 31));
    let action = action_of(&sample);
    let Outcome::LongBase(base) = beals::schonert_seress(&action, 3, control).unwrap() else {
        panic!("the base should pass the limit");
    };
    let system = beals::system_from_long_base(&action, &base, control).unwrap();
    assert_eq!(system.unwrap().count(), 32);
}

#[test]
fn a_sifted_element_lies_in_the_deep_cube() {
    let (control, rng) = (&Control::new(), &mut seeded(5));
    for sample in [psl(3, 7), dihedral(200), symmetric(30)] {
        let mut stream = ProductReplacement::new(&sample.elements(), rng, control).unwrap();
        let mut sifter = DeepSifter::new(0, sample.degree(), usize::MAX);
        for _ in 0..60 {
            let element = stream.next(rng, control).unwrap();
            sifter.sift(element.clone(), control).unwrap();
            let orbit = sifter.deep_orbit(control).unwrap();
            assert_eq!(orbit.to_root(element.image(0)).image(element.image(0)), 0);
        }
        // The cubes are nondegenerate, so they fit in the stabiliser.
        let bits = (sample.order() / sample.degree()).bits();
        assert!((sifter.stabiliser().count() as u64) < bits);
    }
}

#[test]
fn the_limits_are_those_of_the_theorems() {
    assert_eq!(beals::logarithmic_limit(1 << 20), 100);
    assert_eq!(beals::cube_root_limit(1_000_001), 450);
    assert_eq!(beals::cube_root_limit(64), 30);
}

#[test]
fn the_named_algorithm_hands_over_its_certificate() {
    // Fixed points in front, so that the certificate must be renumbered.
    let swaps = (11..210).map(|point| swap(point - 1, point));
    let sample = from_perms("shifted", 210, swaps);
    let query = &query(BlockAlgorithm::DeepSifting, 0);
    let answer = sample.group().is_primitive(query, &Control::new()).unwrap();
    assert!(answer.primitive);
    assert_eq!(
        answer.methods,
        ["deep-sifting", "partial-base", "suborbits"]
    );
    let certificate = answer.certificate.unwrap();
    assert!(certificate.large);
    assert_eq!((certificate.limit, certificate.base.len()), (38, 39));
    for (level, element) in certificate.elements.iter().enumerate() {
        let moved = certificate.base.iter().position(|&p| element.image(p) != p);
        assert_eq!(moved, Some(level));
        assert!(element.moved().all(|(point, _)| point >= 10));
    }
}

#[test]
fn transitivity_agrees_with_the_orbits() {
    let (control, rng) = (&Control::new(), &mut seeded(6));
    let mut samples = testing::menagerie();
    samples.extend([dihedral(5000), dihedral(5000).beside(&cyclic(1))]);
    for kind in samples {
        for count in [1, 2, 20] {
            let sample = kind.random_subgroup(count, rng);
            let orbits = crate::orbit::Orbits::new(sample.degree(), &sample.elements());
            let action = Action::new(sample.degree(), sample.perms(), control).unwrap();
            assert_eq!(action.is_some(), orbits.count() == 1, "{}", sample.name);
        }
    }
}

#[test]
fn sparse_generators_never_become_tables() {
    let (size, degree) = (100, 20_000);
    let inner = (0..degree)
        .filter(|p| p % size != 0)
        .map(|p| swap(p - 1, p));
    let outer = (1..degree / size).map(|block| {
        let pairs = (block * size..(block + 1) * size).map(|p| vec![p - size, p]);
        Perm::from_cycles(&pairs.collect::<Vec<_>>()).unwrap()
    });
    let mut generators: Vec<Perm> = inner.chain(outer).collect();
    let control = &Control::new().with_memory_guard(|bytes| bytes < 4 << 20);
    let blocks = |generators: &[Perm]| {
        let group = Group::new(generators.to_vec(), None).unwrap();
        let system = group.minimal_block_system(&BlockQuery::default(), control);
        system.unwrap().len()
    };
    assert_eq!(blocks(&generators), 200);
    generators.push(swap(5, 777));
    assert_eq!(blocks(&generators), 1);
}

#[test]
fn points_choose_the_action() {
    let control = &Control::new();
    let far = 4_000_000_000;
    let square = Perm::from_cycles(&[vec![2, 4, 6, far], vec![7, 8, 9]]).unwrap();
    let group = Group::new(vec![Perm::identity(), square], None).unwrap();
    let on = |points: &[u32]| BlockQuery {
        points: Some(points.to_vec()),
        ..BlockQuery::default()
    };
    let primitive = |query: &BlockQuery| group.is_primitive(query, control).unwrap().primitive;
    assert!(primitive(&on(&[9, 7, 8])) && primitive(&on(&[0])) && primitive(&on(&[])));
    assert!(!primitive(&on(&[0, 1])) && !primitive(&BlockQuery::default()));
    let system = group.minimal_block_system(&on(&[far, 2, 4, 6]), control);
    assert_eq!(system.unwrap(), [[2, 6], [4, far]]);
    assert_eq!(
        group.minimal_blocks(None, &on(&[3]), control).unwrap(),
        [[3]]
    );

    let orbits = |through| group.orbits(through, control).unwrap();
    assert_eq!(orbits(None), [vec![2, 4, 6, far], vec![7, 8, 9]]);
    assert_eq!(orbits(Some(&[9, 3, 8])), [vec![3], vec![7, 8, 9]]);

    let message = |query| match group.block_system(&[7, 2], &query, control) {
        Err(Error::Invalid(message)) => message,
        other => panic!("{other:?}"),
    };
    assert!(message(BlockQuery::default()).contains("2 orbits: points 3 and 8"));
    assert!(message(on(&[7, 8])).contains("generator 2 maps 9 to 10"));
    assert!(message(on(&[7, 8, 9, 8])).contains("point 9 is listed twice"));
    assert!(message(on(&[7, 8, 9])).contains("point 3 is not among"));
}

#[test]
fn the_trivial_group_is_primitive_and_has_no_blocks() {
    let control = &Control::new();
    let group = Group::new(vec![Perm::identity()], Some(5)).unwrap();
    for query in &ALGORITHMS.map(|algorithm| query(algorithm, 0)) {
        assert!(group.is_primitive(query, control).unwrap().primitive);
        let systems = [
            group.minimal_block_system(query, control),
            group.maximal_block_system(&[], query, control),
            group.block_system(&[], query, control),
            group.minimal_blocks(None, query, control),
        ];
        assert!(systems.iter().all(|system| *system == Ok(Vec::new())));
    }
}

#[test]
fn actions_follow_the_order_of_their_points_and_blocks() {
    let control = &Control::new();
    let group = dihedral(6).beside(&cyclic(3)).group();
    let tables = |group: Group| -> Vec<Vec<u32>> {
        let generators = group.generators().iter();
        generators.map(|g| g.images(group.degree())).collect()
    };
    let on_orbit = group.action_on_points(&[8, 7, 6], control).unwrap();
    assert_eq!(tables(on_orbit), [[2, 0, 1], [0, 1, 2]]);
    let blocks = [vec![4, 1], vec![0, 3], vec![2, 5], vec![6, 7, 8]];
    let on_blocks = group.action_on_blocks(&blocks, control).unwrap();
    assert_eq!(tables(on_blocks), [[2, 1, 0, 3], [1, 0, 2, 3]]);

    let message = |blocks: &[Vec<u32>]| {
        let error = group.action_on_blocks(blocks, control).unwrap_err();
        error.to_string()
    };
    assert!(message(&[vec![6, 7], vec![8]]).contains("generator 1 sends points 7 and 8"));
    assert!(message(&[vec![6, 7, 8], vec![]]).contains("block 2 is empty"));
    assert!(message(&[vec![6, 7, 8], vec![7]]).contains("point 8 is listed twice"));
}

#[test]
fn every_algorithm_can_be_cancelled() {
    for algorithm in ALGORITHMS {
        let handle = Control::new();
        let control = handle.clone().with_progress(move |_| handle.cancel());
        let answer = (psl(3, 7).group()).is_primitive(&query(algorithm, 0), &control);
        assert_eq!(answer, Err(Error::Cancelled));
    }
}
