//! An upper bound on the order of a group of semilinear maps. It is the order itself if the group
//! contains the special linear or the symplectic group, and in an affine space the translations.

use num_bigint::BigUint;
use num_integer::Integer;

use super::field::Scalar;
use super::space::{Kind, Map, Matrix, Space, Vector};

/// `maps` must be invertible. `form` is a guess, and is checked.
pub(super) fn order_bound(space: &Space, maps: &[Map], form: Option<&Matrix>) -> BigUint {
    let (size, dimension) = (BigUint::from(space.field.size), space.dimension as u32);
    let less_one = |exponent: u32| size.pow(exponent) - 1u32;
    // A character, the order of its kernel, and the power to which it raises a scalar matrix.
    let (values, kernel, weight) = match form.and_then(|form| multipliers(space, maps, form)) {
        Some(multipliers) => {
            let torus: BigUint = (2..=dimension).step_by(2).map(less_one).product();
            (multipliers, size.pow(dimension * dimension / 4) * torus, 2)
        }
        None => {
            let determinants = maps.iter().map(|map| space.determinant(&map.matrix));
            let torus: BigUint = (2..=dimension).map(less_one).product();
            let unipotent = size.pow(dimension * (dimension - 1) / 2);
            (determinants.collect(), unipotent * torus, dimension)
        }
    };
    let units = space.field.size - 1;
    match space.kind {
        Kind::Projective => {
            let centre = weight.gcd(&units);
            kernel / centre * outer_order(space, maps, &values, centre)
        }
        Kind::Vectors => kernel * outer_order(space, maps, &values, units),
        Kind::Affine => size.pow(dimension) * kernel * outer_order(space, maps, &values, units),
    }
}

/// The order of the group of pairs: a map's twist, and the logarithm of its value modulo `modulus`.
fn outer_order(space: &Space, maps: &[Map], values: &[Scalar], modulus: u32) -> usize {
    let field = &space.field;
    let mut seen = vec![false; (modulus * field.degree) as usize];
    seen[0] = true;
    let (mut pairs, mut done) = (vec![(0, 1)], 0);
    while let Some(&(twist, value)) = pairs.get(done) {
        for (map, &factor) in maps.iter().zip(values) {
            let twist = (twist + map.twist) % field.degree;
            let value = field.mul(field.twist(value, map.twist), factor);
            let place = twist * modulus + (value - 1) % modulus;
            if !std::mem::replace(&mut seen[place as usize], true) {
                pairs.push((twist, value));
            }
        }
        done += 1;
    }
    pairs.len()
}

/// For each map, the factor by which it multiplies the twisted `form`. `None` unless there are such
/// factors, and the form is alternating and nondegenerate.
fn multipliers(space: &Space, maps: &[Map], form: &Matrix) -> Option<Vec<Scalar>> {
    let (field, places) = (&space.field, 0..space.dimension);
    let is_skew = |i: usize| places.clone().all(|j| form[i][j] == field.neg(form[j][i]));
    if !places.clone().all(|i| form[i][i] == 0 && is_skew(i)) || space.determinant(form) == 0 {
        return None;
    }
    let dot = |left: &Vector, right: &Vector| {
        (left.iter().zip(right)).fold(0, |sum, (&x, &y)| field.add(sum, field.mul(x, y)))
    };
    let multiplier = |map: &Map| {
        let mut carried = Vec::new();
        for right in &map.matrix {
            let column: Vector = form.iter().map(|row| dot(row, right)).collect();
            carried.extend(map.matrix.iter().map(|left| field.neg(dot(left, &column))));
        }
        let twisted = form.iter().flatten().map(|&x| field.twist(x, map.twist));
        space.ratio(&carried, &twisted.collect::<Vector>())
    };
    maps.iter().map(multiplier).collect()
}
