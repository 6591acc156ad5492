//! Subgroups that a careless shortcut would take for the whole group, against the general chain.

use super::*;

/// Compares order and membership, on elements of `around` and on members a little disturbed.
/// Gives the methods used.
fn compare(group: &Sample, around: &[Perm], rng: &mut Rng) -> Vec<String> {
    let Some(found) = recognised(group, rng) else {
        return Vec::new();
    };
    let (control, degree) = (Control::new(), group.degree().max(around[0].degree()));
    let degree = around.iter().map(Perm::degree).fold(degree, usize::max) + 1;
    let generators = Element::inputs(&group.perms(), degree, &control).unwrap();
    let chain = sims::build(degree, &generators, &[], &control).unwrap();
    assert_eq!(found.order(), chain.order(), "{group:?}");
    for trial in 0..24 {
        let mut point = || rng.random_range(0..degree as u32);
        let points = BTreeSet::from([point(), point(), point()]);
        let disturbance = match trial % 4 {
            0 => Perm::identity(),
            1 => cycle(points.into_iter().take(2 + trial / 4 % 2)),
            2 => around.choose(rng).unwrap().clone(),
            _ => random_member(around, rng),
        };
        let perm = random_member(&group.perms(), rng).then(&disturbance);
        let expected = chain.contains(&Element::from_perm(&perm, degree), &control);
        assert_eq!(
            found.contains(&perm, &control),
            expected,
            "{perm:?} {group:?}"
        );
    }
    let methods = found.methods();
    operations::exercise(found, group, rng);
    methods
}

/// Compares each group and some of its subgroups, and expects all of `methods` to have been used.
fn compare_subgroups(groups: &[Sample], methods: &[&str]) {
    let seeds = std::env::var("STRUCTURE_SEEDS").map_or(1, |count| count.parse().unwrap());
    let mut used = BTreeSet::new();
    for seed in 0..seeds {
        let rng = &mut seeded(seed);
        for plain in groups {
            used.extend(compare(plain, &plain.perms(), rng));
            let group = disguised(plain, rng);
            let around = group.perms();
            used.extend(compare(&group, &around, rng));
            for count in [1, 2, 2, 3] {
                used.extend(compare(&group.random_subgroup(count, rng), &around, rng));
                let subgroup = plain.random_subgroup(count, rng);
                used.extend(compare(&subgroup, &plain.perms(), rng));
            }
            for modulus in [2, 2, 3, 4] {
                let values: Vec<u32> = around
                    .iter()
                    .map(|_| rng.random_range(0..modulus))
                    .collect();
                used.extend(compare(&kernel_of(&group, &values, modulus), &around, rng));
            }
        }
    }
    for method in methods {
        assert!(used.contains(*method), "{method} is not among {used:?}");
    }
}

#[test]
fn giants_and_other_primitive_groups() {
    let mut groups = vec![
        mathieu11(),
        psl(2, 7),
        psl(2, 13),
        psl(4, 2),
        affine_line(13, 2),
    ];
    groups.extend((2..14).map(symmetric));
    groups.extend((3..14).map(alternating));
    groups.push(affine_special_linear(3, 2));
    groups.push(sample("(1..12),(1,3)", &[cycle(0..12), cycle([0, 2])]));
    groups.push(sample("(1..12),(1,4,7)", &[cycle(0..12), cycle([0, 3, 6])]));
    compare_subgroups(&groups, &["jordan", "short-cycles"]);
}

#[test]
fn direct_subdirect_and_diagonal_products() {
    let [s5, s6, s7] = [5, 6, 7].map(symmetric);
    // The same generators under an outer automorphism of Sym(6).
    let twisted = Perm::from_cycles(&[vec![0, 1, 2], vec![3, 4]]).unwrap();
    let swaps = Perm::from_cycles(&[vec![0, 3], vec![1, 4], vec![2, 5]]).unwrap();
    let groups = [
        s5.times(&s6).times(&s7).times(&cyclic(4)),
        s5.beside(&s6).beside(&s7),
        s7.beside(&s7).beside(&s7).times(&s5),
        s6.beside(&sample("twisted S6", &[twisted, swaps])),
        s7.beside(&s7.on_points(2, true))
            .beside(&s7.on_points(2, false)),
        s7.beside(&cyclic(14)).beside(&dihedral(7)),
        s5.beside(&s5).times(&s6.beside(&s6)).times(&psl(2, 7)),
        special_linear(2, 5).times(&special_linear(2, 3)).times(&s5),
        (0..8).fold(symmetric(4), |all, i| all.times(&symmetric(2 + i % 4))),
    ];
    compare_subgroups(
        &groups,
        &["direct-factors", "dependent-orbits", "block-kernel"],
    );
}

#[test]
fn cyclic_and_abelian_groups() {
    let beside = |lengths: &[u32]| {
        let cycles = lengths.iter().map(|&length| cyclic(length));
        cycles.reduce(|all, next| all.beside(&next)).unwrap()
    };
    let rng = &mut seeded(1);
    for lengths in [&[2, 4][..], &[6, 4, 9], &[6, 10, 15], &[3, 3, 12, 8, 18]] {
        // Turning the cycles one by one gives non-members that fail only a congruence.
        let turns = beside(lengths).perms()[0].cycles().into_iter().map(cycle);
        let turns: Vec<Perm> = turns.collect();
        for _ in 0..10 {
            assert_eq!(compare(&beside(lengths), &turns, rng), ["cyclic"]);
        }
    }
    let cycles = [4, 6, 8, 9, 12, 12, 15].map(cyclic).into_iter();
    let product = cycles.reduce(|all, next| all.times(&next)).unwrap();
    compare_subgroups(&[product], &["cyclic", "solvable-layers"]);
}

#[test]
fn regular_seeds_leave_a_complement() {
    for (bottom, top) in [(affine_special_linear(3, 2), 3), (affine_line(29, 2), 2)] {
        let rng = &mut seeded(1);
        let whole = bottom.wreath(&symmetric(top));
        let around = whole.perms();
        // Beside random members, a translation has the least support and becomes the seed.
        let is_translation = |g: &&Perm| g.moved().count() == bottom.degree();
        let seed = around.iter().find(is_translation).unwrap();
        for count in [1, 2, 2, 3, 4] {
            let members = (0..count).map(|_| random_member(&around, rng));
            let mut generators: Vec<Perm> = members.collect();
            generators.push(seed.clone());
            assert!(!compare(&sample("affine", &generators), &around, rng).is_empty());
        }
    }
}

#[test]
fn actions_on_subsets_and_tuples() {
    let [s3, s5, s6] = [3, 5, 6].map(symmetric);
    let groups = [
        symmetric(9).on_points(2, true),
        alternating(9).on_points(3, true),
        symmetric(8).on_points(4, true),
        symmetric(7).on_points(2, false),
        mathieu11().on_points(2, true),
        psl(2, 11).on_points(2, true),
        product_action(&s6, &cyclic(2)),
        product_action(&s5, &s3),
        product_action(&psl(2, 5), &cyclic(3)),
        product_action(&s5.on_points(2, true), &cyclic(2)),
        grid(&s5, &symmetric(7)),
        grid(&cyclic(2), &symmetric(9)),
    ];
    compare_subgroups(&groups, &["set-action"]);
}

#[test]
fn wreath_products_with_nonabelian_bottoms() {
    let [s3, s4, s5] = [3, 4, 5].map(symmetric);
    let groups = [
        s5.wreath(&s5),
        alternating(6).wreath(&cyclic(4)),
        s3.wreath(&symmetric(7)),
        s4.wreath(&psl(2, 5)),
        psl(3, 2).wreath(&s4),
        affine_line(5, 2).wreath(&s5),
        affine_special_linear(3, 2).wreath(&s3),
        s5.wreath(&cyclic(2)).wreath(&s3),
        s5.on_points(2, true).wreath(&s3),
        s5.beside(&s5).wreath(&s3),
        grid(&cyclic(2), &s5).wreath(&s3),
    ];
    compare_subgroups(&groups, &["block-kernel"]);
}

#[test]
fn wreath_products_with_abelian_bottoms() {
    let four = grid(&cyclic(2), &cyclic(2));
    let groups = [
        cyclic(2).wreath(&symmetric(12)),
        cyclic(2).wreath(&psl(2, 17)),
        cyclic(2).wreath(&psl(4, 2)),
        cyclic(3).wreath(&mathieu11()),
        cyclic(3).wreath(&psl(3, 3)),
        cyclic(4).wreath(&symmetric(8)),
        cyclic(6).wreath(&psl(2, 7)),
        cyclic(5).wreath(&alternating(8)),
        four.wreath(&psl(2, 7)),
        dihedral(4).wreath(&symmetric(8)),
        iterated(&cyclic(2), 3).wreath(&symmetric(9)),
        cyclic(2).wreath(&symmetric(5)).wreath(&cyclic(3)),
        (cyclic(2).wreath(&symmetric(8))).beside(&cyclic(3).wreath(&symmetric(8))),
    ];
    compare_subgroups(&groups, &["block-kernel", "solvable-layers"]);
}

#[test]
fn translations_under_one_matrix() {
    let [s8, a9] = [symmetric(8), alternating(9)];
    let (plane, space) = (affine_special_linear(2, 2), affine_special_linear(3, 2));
    let groups = [
        under_one_matrix(&units(3, 2), &[1], &s8),
        under_one_matrix(&units(3, 2), &[1, 2], &a9),
        under_one_matrix(&units(5, 2), &[1, 4], &psl(2, 7)),
        under_one_matrix(&units(4, 3), &[1], &s8),
        under_one_matrix(&plane, &[1], &a9),
        under_one_matrix(&space, &[1, 1], &s8),
    ];
    compare_subgroups(&groups, &["common-matrix"]);
}

#[test]
fn too_few_translations_or_too_many_matrices() {
    let (rng, s8) = (&mut seeded(1), symmetric(8));
    let (plane, halves) = (
        affine_special_linear(2, 2),
        symmetric(4).wreath(&symmetric(2)),
    );
    for (affine, word, top, is_reduced) in [
        (&units(5, 2), &[1, 4][..], &s8, true),
        (&plane, &[1], &s8, true),
        // The sum vanishes on each half; a code; one vector for all blocks; only even amounts.
        (&units(5, 2), &[1, 4], &halves, false),
        (&plane, &[1, 1, 1, 1], &affine_special_linear(3, 2), false),
        (&plane, &[1; 8], &s8, false),
        (&units(8, 3), &[2], &s8, false),
    ] {
        let (group, around) = (
            under_one_matrix(affine, word, top),
            affine.wreath(top).perms(),
        );
        for count in [2, 3, 6] {
            let mut mixed = group.perms();
            mixed.extend((0..count).map(|_| random_member(&group.perms(), rng)));
            let few = &mixed[mixed.len() - count..];
            let methods = compare(&sample(&group.name, few), &around, rng);
            assert!(!is_reduced || count < 6 || methods.contains(&"common-matrix".into()));
            // Random elements may well miss a generator with a matrix on one block alone.
            mixed.push(around[0].clone());
            compare(&sample(&group.name, &mixed), &around, rng);
        }
    }
}

#[test]
fn translations_with_sums_that_vanish() {
    let [s4, s5, s6] = [4, 5, 6].map(symmetric);
    let (cells, pairs) = (grid(&s5, &s6), symmetric(8).on_points(2, true));
    let (rng, mut reduced) = (&mut seeded(1), 0);
    for (prime, top) in [(2, &cells), (3, &cells), (2, &pairs), (5, &s5.wreath(&s4))] {
        let around = cyclic(prime).wreath(top).perms();
        // Each commutator with an element of small support makes more sums vanish.
        let (mut seed, moves) = (around[0].clone(), &around[1..]);
        for by in [1, 3, 0] {
            seed = seed.commutator(&moves[by % moves.len()]);
            let group = sample("sums", &[moves, &[seed.clone()]].concat());
            let group = group.random_subgroup(6, rng);
            for subgroup in [group.random_subgroup(2, rng), group] {
                let methods = compare(&subgroup, &around, rng);
                reduced += usize::from(methods.contains(&"set-sums".into()));
            }
        }
    }
    assert!(reduced >= 4, "{reduced}");
}

#[test]
fn wreath_products_on_edges_alone() {
    let groups = [
        on_edges(&symmetric(3), &symmetric(5), 2),
        on_edges(&symmetric(2), &symmetric(9), 2),
        on_edges(&symmetric(5), &symmetric(3), 2),
    ];
    compare_subgroups(&groups, &["set-action"]);
}

#[test]
fn groups_of_prime_power_order() {
    let groups = [
        gupta_sidki(&[1, 2], 4),
        gupta_sidki(&[1, 2, 3, 4], 2).beside(&gupta_sidki(&[1, 0, 0, 4], 2)),
        gupta_sidki(&[1, 0, 3, 0, 0, 3], 2),
        grigorchuk(5).beside(&grigorchuk(1)).beside(&dihedral(8)),
        grigorchuk(4).beside(&gupta_sidki(&[1, 0], 3)),
    ];
    compare_subgroups(&groups, &["solvable-layers"]);
}

#[test]
fn solvable_groups() {
    let groups = [
        iterated(&cyclic(2), 5),
        iterated(&cyclic(3), 3),
        iterated(&symmetric(3), 3),
        symmetric(4).wreath(&symmetric(4)).wreath(&cyclic(2)),
        grigorchuk(6),
        affine_line(7, 3).wreath(&affine_line(5, 2)),
        affine_special_linear(2, 3).wreath(&cyclic(4)),
        cyclic(8)
            .times(&cyclic(4))
            .times(&cyclic(9))
            .times(&dihedral(8)),
        special_linear(2, 3).wreath(&symmetric(3)),
    ];
    compare_subgroups(&groups, &["solvable-layers"]);
}

#[test]
fn subgroups_of_nested_products() {
    let [c2, c3, s3, s5] = [cyclic(2), cyclic(3), symmetric(3), symmetric(5)];
    let groups = [
        s3.times(&s5).wreath(&c2).times(&c3).wreath(&s3),
        c3.wreath(&s5).times(&c2.wreath(&s5)).wreath(&c2),
        grid(&s3, &c2).wreath(&s5).times(&s5.wreath(&c3)),
    ];
    compare_subgroups(&groups, &["block-kernel"]);
}

#[test]
fn groups_of_short_base() {
    let rng = &mut seeded(1);
    let groups = menagerie().into_iter().map(|group| disguised(&group, rng));
    let groups: Vec<Sample> = groups.collect();
    let recognised = groups.iter().map(|g| compare(g, &g.perms(), rng));
    assert!(recognised.filter(|methods| !methods.is_empty()).count() >= 10);
}
