//! Groups too large for a chain in a test, whose orders follow from formulas.

use super::*;

fn factorial(number: u32) -> BigUint {
    (1..=number).product()
}

fn power(base: u32, exponent: u32) -> BigUint {
    BigUint::from(base).pow(exponent)
}

/// Disguises each group, and expects its order, its members, and the method named.
fn expect(method: &str, groups: impl IntoIterator<Item = (Sample, BigUint)>) {
    let (rng, control) = (&mut seeded(1), Control::new());
    for (group, order) in groups {
        let group = disguised(&group, rng);
        let found = recognised(&group, rng).unwrap_or_else(|| panic!("missed {}", group.name));
        assert!(found.order() == order, "wrong order for {}", group.name);
        let methods = found.methods();
        assert!(
            methods.iter().any(|m| m == method),
            "{}: {methods:?}",
            group.name
        );
        let member = random_member(&group.perms(), rng);
        assert_eq!(
            found.contains(&member, &control),
            Ok(true),
            "{}",
            group.name
        );
    }
}

#[test]
fn giants() {
    let giants = [
        (symmetric(1000), factorial(1000)),
        (alternating(3001), factorial(3001) / 2u32),
    ];
    expect("jordan", giants);
}

#[test]
fn no_seed_misses_a_giant_or_its_pairs() {
    let two_cycles = sample("two cycles", &[cycle(0..501), cycle(490..1000)]);
    let groups = [
        (two_cycles, factorial(1000)),
        (symmetric(40).on_points(2, true), factorial(40)),
    ];
    for (group, order) in groups {
        for seed in 0..40 {
            let found = recognised(&group, &mut seeded(seed));
            assert!(found.is_some_and(|found| found.order() == order), "{seed}");
        }
    }
}

#[test]
fn local_groups_with_large_factors() {
    let s5 = symmetric(5);
    let groups = [
        (
            affine_special_linear(4, 2).wreath(&symmetric(30)),
            power(16 * 20_160, 30) * factorial(30),
        ),
        (
            affine_line(211, 2).wreath(&symmetric(12)),
            power(211 * 210, 12) * factorial(12),
        ),
        (
            iterated(&cyclic(2), 4).wreath(&symmetric(60)),
            power(1 << 15, 60) * factorial(60),
        ),
        (
            cyclic(2).wreath(&iterated(&s5, 4)),
            power(2, 625) * power(120, 156),
        ),
    ];
    expect("block-kernel", groups);
}

#[test]
fn a_long_cycle_and_a_transposition_two_apart() {
    let group = sample("(1..1000),(1,3)", &[cycle(0..1000), cycle([0, 2])]);
    let order = factorial(500).pow(2) * 2u32;
    let found = recognised(&group, &mut seeded(1)).unwrap();
    assert_eq!(found.order(), order);
    assert_eq!(found.contains(&cycle([0, 1]), &Control::new()), Ok(false));
    assert_eq!(found.contains(&cycle([1, 7]), &Control::new()), Ok(true));
    expect("block-kernel", [(group, order)]);
}

#[test]
fn subsets_tuples_and_grids() {
    let [s2, s5, s12, s30] = [2, 5, 12, 30].map(symmetric);
    let groups = [
        (symmetric(60).on_points(2, true), factorial(60)),
        (alternating(25).on_points(3, true), factorial(25) / 2u32),
        (s12.on_points(6, true), factorial(12)),
        (symmetric(13).on_points(6, true), factorial(13)),
        (s30.on_points(2, false), factorial(30)),
        (s12.on_points(3, false), factorial(12)),
        (product_action(&s30, &s2), factorial(30).pow(2) * 2u32),
        (product_action(&s5, &s5), power(120, 6)),
        (
            product_action(&alternating(12), &cyclic(3)),
            factorial(12).pow(3) * 3u32 / 8u32,
        ),
        (
            product_action(&s12.on_points(2, true), &s2),
            factorial(12).pow(2) * 2u32,
        ),
        (grid(&s30, &symmetric(40)), factorial(30) * factorial(40)),
        (grid(&grid(&s12, &s12), &s12), factorial(12).pow(3)),
    ];
    expect("set-action", groups);
}

#[test]
fn orbits_that_others_determine() {
    let s40 = symmetric(40);
    let copies = (1..20).fold(s40.clone(), |all, _| all.beside(&s40));
    let parts = symmetric(10).wreath(&symmetric(4));
    let groups = [
        (copies, factorial(40)),
        (s40.beside(&s40.on_points(2, true)), factorial(40)),
        (
            parts.beside(&parts.on_points(2, true)),
            factorial(10).pow(4) * 24u32,
        ),
    ];
    expect("dependent-orbits", groups);
}

#[test]
fn wreath_and_young_groups() {
    let [s3, s4, s5, s20] = [3, 4, 5, 20].map(symmetric);
    let line = || psl(2, 101);
    let top = || BigUint::from(101u32 * 102 * 50);
    let sizes = [40, 39, 39, 20, 7, 7, 7, 6, 5, 5, 4, 4, 3, 3, 2, 2];
    let young = (sizes.map(symmetric).into_iter()).reduce(|all, next| all.times(&next));
    let groups = [
        (s20.wreath(&s20), factorial(20).pow(21)),
        (
            kernel_of(&s20.wreath(&s20), &[1, 1, 0, 0], 2),
            factorial(20).pow(21) / 2u32,
        ),
        (s3.wreath(&symmetric(100)), power(6, 100) * factorial(100)),
        (
            s3.wreath(&psl(2, 1009)),
            power(6, 1010) * (1009u32 * 1010 * 504),
        ),
        (s4.wreath(&line()), power(24, 102) * top()),
        (s5.wreath(&cyclic(64)), power(120, 64) * 64u32),
        (iterated(&s5, 4), power(120, 156)),
        (mathieu11().wreath(&s20), power(7920, 20) * factorial(20)),
        (
            affine_line(13, 2).wreath(&s20),
            power(156, 20) * factorial(20),
        ),
        (
            s20.on_points(2, true).wreath(&s5),
            factorial(20).pow(5) * 120u32,
        ),
        (young.unwrap(), sizes.map(factorial).into_iter().product()),
    ];
    expect("block-kernel", groups);
}

#[test]
fn abelian_kernels() {
    let s100 = symmetric(100);
    let quaternion = [[1, 2, 3, 0, 5, 6, 7, 4], [4, 7, 6, 5, 2, 1, 0, 3]];
    let quaternion = sample(
        "Q8",
        &quaternion.map(|t| Perm::from_images(t.into()).unwrap()),
    );
    let over_s100 = |order: u32, index: u32| power(order, 100) * factorial(100) / index;
    let groups = [
        (
            cyclic(2).wreath(&psl(2, 503)),
            power(2, 504) * (503u32 * 504 * 251),
        ),
        (cyclic(7).wreath(&psl(3, 5)), power(7, 31) * 372_000u32),
        (cyclic(2).wreath(&cyclic(2100)), power(2, 2100) * 2100u32),
        (cyclic(3).wreath(&dihedral(1400)), power(3, 1400) * 2800u32),
        (cyclic(2).wreath(&s100), over_s100(2, 1)),
        (
            kernel_of(&cyclic(2).wreath(&s100), &[1, 0, 0], 2),
            over_s100(2, 2),
        ),
        (
            kernel_of(&cyclic(2).wreath(&s100), &[1, 1, 1], 2),
            over_s100(2, 2),
        ),
        (
            kernel_of(&cyclic(4).wreath(&s100), &[1, 0, 0], 4),
            over_s100(4, 4),
        ),
        (cyclic(6).wreath(&s100), over_s100(6, 1)),
        (grid(&cyclic(2), &cyclic(2)).wreath(&s100), over_s100(4, 1)),
        (dihedral(4).wreath(&s100), over_s100(8, 1)),
        (quaternion.wreath(&s100), over_s100(8, 1)),
    ];
    expect("block-kernel", groups);
}

#[test]
fn one_matrix_for_all_blocks() {
    let [s15, s100] = [15, 100].map(symmetric);
    let over_s100 = |size: u32, free, matrices: u32| power(size, free) * factorial(100) * matrices;
    let groups = [
        (
            under_one_matrix(&units(3, 2), &[1], &s100),
            over_s100(3, 100, 2),
        ),
        (
            under_one_matrix(&units(11, 2), &[1, 10], &s100),
            over_s100(11, 99, 10),
        ),
        (
            under_one_matrix(&units(9, 2), &[1], &s100),
            over_s100(9, 100, 6),
        ),
        (
            under_one_matrix(&affine_special_linear(3, 2), &[1], &s100),
            over_s100(8, 100, 168),
        ),
        (
            under_one_matrix(&units(5, 2), &[1], &s15.on_points(2, true)),
            power(5, 105) * factorial(15) * 4u32,
        ),
    ];
    expect("common-matrix", groups);
    expect(
        "set-action",
        [(grid(&cyclic(60), &s100), factorial(100) * 60u32)],
    );
}

#[test]
fn sums_that_vanish_on_rows_and_columns() {
    let [s20, s24] = [20, 24].map(symmetric);
    // Generators 2 and 4 of the wreath product exchange two rows and two columns.
    let balanced = |prime: u32, swaps: &[usize], codimension: u32| {
        let mut perms = cyclic(prime).wreath(&grid(&s20, &s24)).perms();
        perms[0] = (swaps.iter()).fold(perms[0].clone(), |seed, &by| seed.commutator(&perms[by]));
        let order = power(prime, 480 - codimension) * factorial(20) * factorial(24);
        (sample("a balanced grid", &perms), order)
    };
    expect(
        "set-sums",
        [
            balanced(3, &[2], 24),
            balanced(2, &[2, 4], 43),
            balanced(11, &[4], 20),
        ],
    );
}

#[test]
fn edges_without_their_vertices() {
    let multipartite = |size: u32, parts: u32, ends| {
        let group = on_edges(&symmetric(size), &symmetric(parts), ends);
        (group, factorial(size).pow(parts) * factorial(parts))
    };
    let groups = [
        multipartite(8, 7, 2),
        multipartite(20, 3, 2),
        multipartite(2, 30, 2),
        multipartite(5, 6, 3),
        (
            on_edges(&symmetric(12), &cyclic(7), 2),
            factorial(12).pow(7) * 7u32,
        ),
    ];
    expect("set-action", groups);
}

/// The extended quadratic residue code of length `p + 1`, with PSL(2, p) permuting it.
fn residue_code(p: u32) -> Sample {
    let inverse = |x: u32| (1..p).find(|y| x * y % p == 1).unwrap();
    let flip = |x: u32| match x {
        0 => p,
        _ if x == p => 0,
        _ => p - inverse(x),
    };
    let shift = |x: u32| if x == p { p } else { (x + 1) % p };
    let word: BTreeSet<u32> = (1..p).map(|x| x * x % p).chain([p]).collect();
    let lifted =
        |map: &dyn Fn(u32) -> u32| (0..2 * p + 2).map(|x| 2 * map(x / 2) + x % 2).collect();
    let swaps = (0..2 * p + 2).map(|x| x ^ u32::from(word.contains(&(x / 2))));
    Sample {
        name: format!("the residue code of {p}"),
        tables: vec![lifted(&flip), lifted(&shift), swaps.collect()],
    }
}

#[test]
fn layered_groups() {
    let sylow = iterated(&cyclic(2), 8);
    let groups = [
        (grigorchuk(8), power(2, 5 * 32 + 2)),
        (
            kernel_of(&sylow, &[1, 0, 0, 0, 0, 0, 0, 0], 2),
            power(2, 254),
        ),
        (sylow, power(2, 255)),
        (grigorchuk(10), power(2, 5 * 128 + 2)),
        (gupta_sidki(&[1, 2], 6), power(3, 2 * 81 + 1)),
        (gupta_sidki(&[1, 0, 0, 0], 4), power(5, 125 + 1)),
        (gupta_sidki(&[1, 0, 0, 0, 0, 0], 3), power(7, 49 + 1)),
        (iterated(&cyclic(3), 5), power(3, 121)),
        (iterated(&cyclic(17), 2), power(17, 18)),
        (iterated(&symmetric(4), 4), power(24, 85)),
        (residue_code(103), power(2, 52) * (103u32 * 104 * 51)),
    ];
    expect("solvable-layers", groups);
}
