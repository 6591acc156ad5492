//! The search against brute force, in each of its ways of working.

mod large;

use std::collections::HashSet;

use rand::Rng as _;
use rand::seq::{IndexedRandom, SliceRandom};

use super::*;
use crate::perm::{Rng, seeded};
use crate::testing::{self, Sample, cyclic, dihedral, symmetric};

/// Short and long bases; patient, and so impatient that mirrors and restarts come at once.
fn ways(seed: u64, control: &Control) -> [Options<'_>; 4] {
    [(32, 1.0), (0, 1.0), (32, 1e-6), (0, 1e-6)].map(|(short_base, patience)| Options {
        seed,
        short_base,
        patience,
        control,
    })
}

fn all_elements(group: &Group) -> Vec<Perm> {
    let mut elements = vec![Perm::identity()];
    let mut seen: HashSet<Perm> = elements.iter().cloned().collect();
    let mut done = 0;
    while let Some(element) = elements.get(done).cloned() {
        let products = group.generators().iter().map(|g| element.then(g));
        elements.extend(products.filter(|product| seen.insert(product.clone())));
        done += 1;
    }
    elements
}

fn small_groups(rng: &mut Rng) -> Vec<Sample> {
    let mut samples = vec![
        cyclic(1),
        cyclic(12),
        dihedral(12),
        symmetric(6),
        symmetric(6).on_points(2, true),
        symmetric(5).on_points(2, false),
        testing::psl(2, 11),
        testing::psl(3, 2).beside(&testing::psl(3, 2)),
        testing::affine_special_linear(3, 2),
        testing::affine_line(16, 3),
        symmetric(3).on_itself(true),
        symmetric(3).wreath(&symmetric(3)),
        cyclic(2).wreath(&symmetric(5)),
        cyclic(3).wreath(&dihedral(4)),
        cyclic(2).wreath(&cyclic(2)).wreath(&symmetric(3)),
        symmetric(4).times(&symmetric(3)).times(&dihedral(5)),
        symmetric(4).beside(&symmetric(5)),
    ];
    let subgroups: Vec<_> = samples.iter().map(|s| s.random_subgroup(3, rng)).collect();
    samples.extend(subgroups);
    samples.iter().map(|sample| sample.shuffled(rng)).collect()
}

/// Some points, now and then past the degree.
fn random_set(degree: usize, rng: &mut Rng) -> Vec<u32> {
    let end = degree as u32 + u32::from(rng.random_ratio(1, 8));
    let share = rng.random_range(0.0..1.0);
    (0..end).filter(|_| rng.random_bool(share)).collect()
}

fn random_swap(degree: usize, rng: &mut Rng) -> Perm {
    let mut images: Vec<u32> = (0..=degree as u32).collect();
    images.swap(rng.random_range(0..degree), rng.random_range(0..=degree));
    Perm::from_images(images).unwrap()
}

fn assert_subgroup(found: Subgroup, group: &Group, expected: &[&Perm], name: &str) {
    let (generators, order) = match found {
        Subgroup::Whole => (group.generators().to_vec(), expected.len().into()),
        Subgroup::Part { generators, order } => (generators, order),
    };
    assert_eq!(order, expected.len().into(), "{name}");
    let elements = all_elements(&Group::new(generators, None).unwrap());
    let expected: HashSet<&Perm> = expected.iter().copied().collect();
    assert!(
        elements.iter().collect::<HashSet<_>>() == expected,
        "{name}"
    );
}

/// Checks stabilisers and transporters of what `make` gives. `image` acts on it and gives a normal
/// form, independently of the shape's own tests.
fn compare<T: PartialEq + std::fmt::Debug, S: Shape>(
    make: impl Fn(&[Perm], usize, &mut Rng) -> T,
    image: impl Fn(&T, &Perm) -> T,
    shape: impl Fn(&T) -> S,
) {
    let (rng, control) = (&mut seeded(15), &Control::new());
    let mut verdicts = [0; 2];
    for sample in small_groups(rng) {
        let (group, degree) = (sample.group(), sample.degree());
        let elements = all_elements(&group);
        for seed in 0..6 {
            let from = image(&make(&elements, degree, rng), &Perm::identity());
            let name = format!("{} {from:?}", sample.name);
            let orbit: Vec<T> = elements.iter().map(|g| image(&from, g)).collect();
            let fixing = elements.iter().zip(&orbit).filter(|(_, to)| **to == from);
            let fixing: Vec<&Perm> = fixing.map(|(g, _)| g).collect();
            let hit = orbit.choose(rng).unwrap();
            let near = image(hit, &random_swap(degree, rng));
            for options in &ways(seed, control) {
                let found = stabiliser(&group, &shape(&from), options).unwrap();
                assert_subgroup(found, &group, &fixing, &name);
                for to in [hit, &near] {
                    let found = transporter(&group, &shape(&from), &shape(to), options).unwrap();
                    assert_eq!(found.is_some(), orbit.contains(to), "{name} to {to:?}");
                    verdicts[usize::from(found.is_some())] += 1;
                    assert!(found.is_none_or(|g| elements.contains(&g) && image(&from, &g) == *to));
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}

fn sets_image(sets: &[Vec<u32>], by: &Perm) -> Vec<Vec<u32>> {
    let mut images: Vec<Vec<u32>> = sets.to_vec();
    for set in &mut images {
        set.iter_mut().for_each(|point| *point = by.image(*point));
        set.sort_unstable();
    }
    images
}

#[test]
fn tuples_of_sets_agree_with_brute_force() {
    compare(
        |_, degree, rng| {
            (0..rng.random_range(1..3))
                .map(|_| random_set(degree, rng))
                .collect()
        },
        |sets: &Vec<Vec<u32>>, by| sets_image(sets, by),
        |sets| TupleOfSets::new(sets, &Control::new()).unwrap(),
    );
}

#[test]
fn sets_of_sets_agree_with_brute_force() {
    compare(
        |elements, degree, rng| {
            // The images of a small set under one element, so that some symmetry is left.
            let mut set = random_set(degree, rng);
            set.shuffle(rng);
            set.truncate(3);
            let by = elements.choose(rng).unwrap();
            let images = (0..6).flat_map(|power| sets_image(&[set.clone()], &by.pow(power)));
            images.collect()
        },
        |sets: &Vec<Vec<u32>>, by| {
            let mut images = sets_image(sets, by);
            images.sort();
            images.dedup();
            images
        },
        |sets| SetOfSets::new(sets, &Control::new()).unwrap(),
    );
}

#[test]
fn centralisers_and_conjugacy_agree_with_brute_force() {
    compare(
        |elements, degree, rng| {
            let one = |rng: &mut Rng| {
                let member = elements.choose(rng).unwrap().pow(rng.random_range(1..4));
                match rng.random_ratio(1, 5) {
                    true => member.then(&random_swap(degree, rng)),
                    false => member,
                }
            };
            (0..1 + rng.random_range(0..4) / 3)
                .map(|_| one(rng))
                .collect()
        },
        |perms: &Vec<Perm>, by| {
            perms
                .iter()
                .map(|x| by.inverse().then(x).then(by))
                .collect()
        },
        |perms| Permutations(perms.clone()),
    );
}

#[test]
fn centres_and_intersections_agree_with_brute_force() {
    let (rng, control) = (&mut seeded(16), &Control::new());
    let samples = small_groups(rng);
    for (seed, sample) in (0..).zip(&samples) {
        let group = sample.group();
        let elements = all_elements(&group);
        let is_central = |z: &&Perm| group.generators().iter().all(|g| g.then(z) == z.then(g));
        let central: Vec<&Perm> = elements.iter().filter(is_central).collect();
        let mut others = vec![samples.choose(rng).unwrap().group()];
        for _ in 0..3 {
            let swap = random_swap(sample.degree(), rng);
            let conjugates = group.generators().iter().map(|g| g.conjugate_by(&swap));
            others.push(Group::new(conjugates.collect(), None).unwrap());
        }
        let mut ways = ways(seed, control).to_vec();
        // A short base beside a long one.
        ways.extend([2, 3, 4].map(|short_base| Options {
            short_base,
            ..ways[0]
        }));
        for options in &ways {
            assert_subgroup(
                centre(&group, options).unwrap(),
                &group,
                &central,
                &sample.name,
            );
        }
        for other in others {
            let theirs: HashSet<Perm> = all_elements(&other).into_iter().collect();
            let common: Vec<&Perm> = elements.iter().filter(|g| theirs.contains(g)).collect();
            for options in &ways {
                let found = intersection(&group, &other, options).unwrap();
                assert_subgroup(found, &group, &common, &sample.name);
            }
        }
    }
}
