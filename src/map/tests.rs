//! Homomorphisms against deterministic Schreier-Sims, and their checks against too little.

use num_bigint::BigUint;

use super::by_images::{breaks_a_power_relation, compare_orders};
use super::graph::{Graph, Targets, side_by_side};
use crate::normal::Job;
use crate::perm::seeded;
use crate::testing::{Sample, cyclic, menagerie, psl, symmetric};
use crate::{Algorithm, Control, Error, Group, GroupMap, Perm, Query};

fn plain_order(group: &Group) -> BigUint {
    let fresh = Group::new(group.generators().to_vec(), None).unwrap();
    let chain = fresh.chain(Algorithm::Sims, &[], &Query::default(), &Control::new());
    chain.unwrap().order()
}

fn samples() -> Vec<Sample> {
    let mut samples = menagerie();
    samples.retain(|sample| sample.degree() <= 64);
    samples
}

fn group_of(cycles: &[&str]) -> Group {
    Group::new(cycles.iter().map(|c| c.parse().unwrap()).collect(), None).unwrap()
}

fn assert_is_homomorphism(map: &GroupMap, name: &str) {
    let (query, control) = (&Query::default(), &Control::new());
    let image_of = |perm: &Perm| map.image_of(perm, control).expect(name);
    let (source, image) = (map.source(), map.image());
    let images: Vec<Perm> = source.generators().iter().map(image_of).collect();
    assert_eq!(images, image.generators(), "{name}");

    let random = source.random_elements(4, query, control).unwrap().value;
    for pair in random.chunks(2) {
        let product = image_of(&pair[0].then(&pair[1]));
        assert_eq!(
            product,
            image_of(&pair[0]).then(&image_of(&pair[1])),
            "{name}"
        );
        let back = map.preimage_of(&product, control).unwrap().expect(name);
        assert_eq!(image_of(&back), product, "{name}");
    }

    let kernel = map.kernel(control).unwrap().value;
    assert!(
        kernel
            .generators()
            .iter()
            .all(|g| image_of(g).is_identity())
    );
    let orders = [&kernel, image].map(|group| group.proven_order().unwrap().value);
    assert_eq!(orders, [&kernel, image].map(plain_order), "{name}");
    assert_eq!(&orders[0] * &orders[1], plain_order(source), "{name}");

    for outside in ["(1,2)", "(1,2,3)", "(1,5000)"].map(|text| text.parse::<Perm>().unwrap()) {
        let member = image.contains(std::slice::from_ref(&outside), query, control);
        let back = map.preimage_of(&outside, control).unwrap();
        assert_eq!(back.is_some(), member.unwrap().value[0], "{name}");
    }
}

#[test]
fn actions_on_orbits_and_blocks_are_homomorphisms() {
    let (query, control, rng) = (&Query::default(), &Control::new(), &mut seeded(1));
    for sample in samples() {
        let group = sample.random_subgroup(2, rng).group();
        let mut points = group.orbits(Some(&[0, 70]), control).unwrap().concat();
        points.reverse();
        let map = group.map_to_points(&points, query, control).unwrap();
        assert_is_homomorphism(&map, &sample.name);

        let group = sample.shuffled(rng).group();
        let on_orbit = crate::BlockQuery {
            points: group.orbits(Some(&[0]), control).unwrap().pop(),
            ..Default::default()
        };
        let blocks = group.minimal_block_system(&on_orbit, control).unwrap();
        let map = group.map_to_blocks(&blocks, query, control).unwrap();
        assert_is_homomorphism(&map, &sample.name);
    }
}

#[test]
fn the_subgroup_is_the_stabiliser_of_the_first_coset() {
    let (query, control, rng) = (&Query::default(), &Control::new(), &mut seeded(2));
    let mut tested = 0;
    for (sample, count) in samples().iter().flat_map(|s| [1, 2, 2].map(|k| (s, k))) {
        let (group, subgroup) = (sample.group(), sample.random_subgroup(count, rng).group());
        let index = plain_order(&group) / plain_order(&subgroup);
        if index > 300u32.into() {
            continue;
        }
        let map = group.map_to_cosets(&subgroup, query, control).unwrap();
        let orbit = &map.image().orbits(Some(&[0]), control).unwrap()[0];
        assert_eq!(BigUint::from(orbit.len()), index, "{}", sample.name);
        let fixes = |g| map.image_of(g, control).unwrap().image(0) == 0;
        assert!(subgroup.generators().iter().all(fixes), "{}", sample.name);
        assert_is_homomorphism(&map, &sample.name);
        tested += 1;
    }
    assert!(tested > 30);
}

#[test]
fn many_cosets_are_named_on_short_orbits() {
    let (query, control) = (&Query::default(), &Control::new());
    for (sample, points, index) in [
        (psl(2, 127), &[5, 9][..], 128 * 127),
        (psl(2, 2003), &[77], 2004),
        (symmetric(40), &[39, 7, 20], 40 * 39 * 38),
    ] {
        let group = sample.group();
        let subgroup = group.stabiliser(points, query, control).unwrap().value;
        let map = group.map_to_cosets(&subgroup, query, control).unwrap();
        assert_eq!(map.image().orbits(None, control).unwrap()[0].len(), index);
    }
}

#[test]
fn images_give_a_homomorphism_exactly_when_the_graph_is_no_larger() {
    let (query, control, rng) = (&Query::default(), &Control::new(), &mut seeded(3));
    let mut counts = [0, 0];
    for sample in samples().iter().filter(|sample| sample.degree() <= 32) {
        let count = sample.tables.len();
        let by = Perm::from_cycles(&[(0..40).collect()]).unwrap();
        let conjugates = sample.perms().iter().map(|g| g.conjugate_by(&by)).collect();
        let targets = [&cyclic(2), &cyclic(3), &symmetric(3), sample];
        let random = targets.map(|target| target.random_subgroup(count, rng).perms());
        for images in random.into_iter().chain([conjugates]) {
            let image = Group::new(images.clone(), None).unwrap();
            let graph = side_by_side(&sample.group(), &image, control).unwrap();
            let holds = plain_order(&graph) == sample.order();
            counts[usize::from(holds)] += 1;

            // Each of the two tests alone, since the first mostly hides the second.
            let job = &mut Job::new(0, control);
            let split = sample.degree() as u32;
            assert!(!(breaks_a_power_relation(&graph, split, job).unwrap() && holds));
            assert_eq!(
                compare_orders(&sample.group(), &graph, job).unwrap().0,
                holds
            );

            let map = sample
                .group()
                .map_by_images(&images, query, control)
                .unwrap();
            assert_eq!((map.value.is_some(), map.evidence.proven), (holds, true));
            (map.value.iter()).for_each(|map| assert_is_homomorphism(map, &sample.name));
        }
    }
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

#[test]
fn a_map_that_keeps_all_element_orders_may_still_be_none() {
    // Both groups have exponent 3, but only the first is abelian.
    let source = group_of(&["(1,2,3)", "(4,5,6)"]);
    let image = group_of(&["(1,4,7)(2,5,8)(3,6,9)", "(4,5,6)(7,9,8)"]);
    let (query, control) = (&Query::default(), &Control::new());
    let map = source.map_by_images(image.generators(), query, control);
    assert!(map.unwrap().value.is_none());
    let back = image.map_by_images(source.generators(), query, control);
    assert_is_homomorphism(&back.unwrap().value.unwrap(), "onto the abelian quotient");
}

#[test]
fn a_guess_that_is_no_base_of_the_image_is_lengthened() {
    let (query, control) = (&Query::default(), &Control::new());
    let source = symmetric(3).wreath(&symmetric(5)).group();
    let blocks: Vec<Vec<u32>> = (0..5).map(|b| (3 * b..3 * b + 3).collect()).collect();
    let image = source.action_on_blocks(&blocks, control).unwrap();
    let graph = side_by_side(&source, &image, control).unwrap();
    let graph = Graph::new(graph, Targets::After(15));
    for guess in [vec![], vec![17], vec![19, 15, 16]] {
        let job = &mut Job::new(0, control);
        let kernel = graph.fixing_targets(guess.clone(), job).unwrap();
        assert_eq!(kernel.order(query, control).unwrap().value, 7776u32.into());
        let chain = graph.chain_through_targets(guess, job).unwrap();
        assert_eq!(chain.orbit_lengths()[..4], [5, 4, 3, 2]);
    }
}

#[test]
fn bad_input_is_named() {
    let (query, control) = (&Query::default(), &Control::new());
    let (group, swap) = (
        group_of(&["(1,2,3)", "(2,3,4)"]),
        group_of(&["()", "(1,2)"]),
    );
    let message = |error: Option<Error>| error.unwrap().to_string();
    let few = group.map_by_images(&[Perm::identity()], query, control);
    assert!(message(few.err()).contains("2 generators need as many images, not 1"));
    let stranger = group.map_to_cosets(&swap, query, control);
    assert!(message(stranger.err()).contains("generator 2 does not lie in the group"));
    let map = group.map_to_points(&[0, 1, 2, 3], query, control).unwrap();
    let outside = map.image_of(&swap.generators()[1], control);
    assert!(message(outside.err()).contains("does not lie in the homomorphism's source"));
    let huge = (symmetric(20).group()).map_to_cosets(&swap, query, control);
    assert!(message(huge.err()).contains("at least 2^60 cosets"));
}
