//! Primitive groups that only these tests need.

use std::collections::BTreeSet;

use rand::Rng as _;

use crate::perm::seeded;
use crate::testing::{Sample, action};

pub(super) fn alternating(n: u32) -> Sample {
    action(format!("A{n}"), 0, n as usize - 2, |which, &point| {
        let first = which as u32;
        match (first..first + 3).contains(&point) {
            true => first + (point - first + 1) % 3,
            false => point,
        }
    })
}

/// The wreath product on tuples.
pub(super) fn product_action(inner: &Sample, top: &Sample) -> Sample {
    let name = format!("{} wr {} on tuples", inner.name, top.name);
    let generators = inner.tables.len() + top.tables.len();
    action(
        name,
        vec![0u32; top.degree()],
        generators,
        |which, tuple| match which.checked_sub(inner.tables.len()) {
            None => [&[inner.tables[which][tuple[0] as usize]], &tuple[1..]].concat(),
            Some(which) => top.tables[which]
                .iter()
                .map(|&place| tuple[place as usize])
                .collect(),
        },
    )
}

/// The product of two polynomials over GF(2), given by their bits, modulo a third.
fn binary_product(a: u32, b: u32, modulus: u32) -> u32 {
    let degree = modulus.ilog2();
    (0..degree).rev().fold(0, |sum, bit| {
        let doubled = sum << 1;
        doubled ^ ((doubled >> degree) * modulus) ^ ((b >> bit & 1) * a)
    })
}

/// Solvable, with the degree and the order of PSL(2,7), and like it 2-transitive.
pub(super) fn semilinear_line_of_eight() -> Sample {
    action("AGammaL(1,8)".into(), 0, 3, |which, &x| match which {
        0 => x ^ 1,
        1 => binary_product(x, 2, 0b1011),
        _ => binary_product(x, x, 0b1011),
    })
}

/// A generator of PSL(3,4), applied to a projective point.
fn collineation(which: usize, &[x, y, z]: &[u32; 3]) -> [u32; 3] {
    let times = |a, b| binary_product(a, b, 0b111);
    let image = match which {
        0 => [y, z, x],
        scalar => [x ^ times(y, scalar as u32), y, z],
    };
    let leading = image.into_iter().find(|&entry| entry != 0).unwrap();
    image.map(|entry| times(entry, times(leading, leading)))
}

/// PSL(3,4) on 21 points.
pub(super) fn projective_plane_of_four() -> Sample {
    action("PSL(3,4)".into(), [1, 0, 0], 3, collineation)
}

/// PSL(3,4) on 56 points.
pub(super) fn hyperovals() -> Sample {
    let first = BTreeSet::from([
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
        [1, 1, 1],
        [1, 2, 3],
        [1, 3, 2],
    ]);
    action("PSL(3,4) on hyperovals".into(), first, 3, |which, oval| {
        oval.iter()
            .map(|point| collineation(which, point))
            .collect()
    })
}

/// The action on lines over GF(3) of maps `v + c a`, where `scalar` gives c from v and a.
fn on_lines(
    name: String,
    start: Vec<u32>,
    words: &[Vec<Vec<u32>>],
    scalar: impl Fn(&[u32], &[u32]) -> u32,
) -> Sample {
    action(name, start, words.len(), |which, vector| {
        let image = words[which].iter().fold(vector.clone(), |v, a| {
            let c = scalar(&v, a);
            v.iter().zip(a).map(|(x, y)| (x + c * y) % 3).collect()
        });
        let leading = *image.iter().find(|&&entry| entry != 0).unwrap();
        image.iter().map(|entry| entry * leading % 3).collect()
    })
}

/// Three words of twelve random vectors that are `allowed`.
fn words(dimension: usize, allowed: impl Fn(&[u32]) -> bool) -> Vec<Vec<Vec<u32>>> {
    let mut rng = seeded(1);
    let vectors = std::iter::repeat_with(|| {
        (0..dimension)
            .map(|_| rng.random_range(0..3))
            .collect::<Vec<u32>>()
    });
    let vectors: Vec<_> = vectors.filter(|vector| allowed(vector)).take(36).collect();
    vectors.chunks(12).map(<[_]>::to_vec).collect()
}

/// PSp(2m,3) on the projective points, from products of transvections.
pub(super) fn symplectic(m: usize) -> Sample {
    let form = |v: &[u32], a: &[u32]| (0..m).map(|i| v[i] * a[m + i] + 2 * v[m + i] * a[i]).sum();
    let start = (0..2 * m).map(|i| u32::from(i == 0)).collect();
    on_lines(
        format!("PSp({},3)", 2 * m),
        start,
        &words(2 * m, |_| true),
        form,
    )
}

/// O(2m+1,3) on the singular points, from even products of reflections in vectors of norm 1.
pub(super) fn orthogonal(m: usize) -> Sample {
    let form = |v: &[u32], a: &[u32]| v.iter().zip(a).map(|(x, y)| x * y).sum::<u32>() % 3;
    let start = (0..2 * m + 1).map(|i| u32::from(i < 3)).collect();
    on_lines(
        format!("O({},3)", 2 * m + 1),
        start,
        &words(2 * m + 1, |a| form(a, a) == 1),
        form,
    )
}
