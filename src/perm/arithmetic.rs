//! Products, powers, conjugates, order and sign. Each costs about what its operands store, so a
//! sparse permutation pays for its moved points and never for its degree.

use std::collections::BTreeMap;
use std::ops::{Mul, MulAssign};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::Perm;

/// A conjugate is made as a table unless that is this many times as long as the operand's.
const TABLE_GROWTH: usize = 8;

impl Perm {
    /// The power for any integer, also a negative one or a [`BigUint`], in one pass over the cycles.
    ///
    /// ```
    /// # use schreier::Perm;
    /// let g: Perm = "(1,2,3)(4,5)".parse().unwrap();
    /// assert_eq!(g.pow(2).to_string(), "(1,3,2)");
    /// assert_eq!(g.pow(-1), g.inverse());
    /// assert!(g.pow(g.order()).is_identity());
    /// ```
    pub fn pow(&self, exponent: impl Into<BigInt>) -> Self {
        let exponent = exponent.into();
        let mut shifts = BTreeMap::new();
        let mut images = vec![0; self.slot_count()];
        self.for_each_cycle_of_slots(|cycle| {
            let shift = *shifts.entry(cycle.len()).or_insert_with(|| {
                let shift = exponent.mod_floor(&cycle.len().into());
                usize::try_from(shift).expect("less than a length")
            });
            let shifted = cycle[shift..].iter().chain(&cycle[..shift]);
            for (&slot, &image) in cycle.iter().zip(shifted) {
                images[slot as usize] = image;
            }
        });
        let Some(pairs) = self.sparse() else {
            return Self::from_bijection(Arc::new(images));
        };
        let pairs = (pairs.iter().zip(images)).map(|(pair, to)| (pair.0, pairs[to as usize].0));
        Self::from_sorted_pairs(pairs.filter(|(point, image)| point != image).collect())
    }

    /// The least positive exponent whose power is the identity.
    ///
    /// ```
    /// # use schreier::Perm;
    /// let g: Perm = "(1,2,3,4)(5,6,7,8,9,10)".parse().unwrap();
    /// assert_eq!(g.order(), 12u32.into());
    /// ```
    pub fn order(&self) -> BigUint {
        let lengths = self.cycle_type().into_keys();
        lengths.fold(1u32.into(), |order: BigUint, length| {
            let rest = usize::try_from(&order % length).expect("less than a length");
            order * (length / rest.gcd(&length))
        })
    }

    /// 1 for an even permutation, and -1 for an odd one.
    ///
    /// ```
    /// # use schreier::Perm;
    /// assert_eq!("(1,2,3)".parse::<Perm>().unwrap().sign(), 1);
    /// assert_eq!("(1,2,3)(4,5)".parse::<Perm>().unwrap().sign(), -1);
    /// ```
    pub fn sign(&self) -> i32 {
        let mut transpositions = 0;
        self.for_each_cycle_of_slots(|cycle| transpositions += cycle.len() - 1);
        if transpositions.is_even() { 1 } else { -1 }
    }

    /// How many cycles there are of each length from 2 up.
    ///
    /// ```
    /// # use schreier::Perm;
    /// let g: Perm = "(1,2)(3,4)(6,7,8)".parse().unwrap();
    /// assert_eq!(g.cycle_type(), [(2, 2), (3, 1)].into());
    /// ```
    pub fn cycle_type(&self) -> BTreeMap<usize, usize> {
        let mut counts = BTreeMap::new();
        self.for_each_cycle_of_slots(|cycle| {
            if cycle.len() > 1 {
                *counts.entry(cycle.len()).or_insert(0) += 1;
            }
        });
        counts
    }

    /// `by⁻¹ * self * by`, which GAP writes `self ^ by`: the same cycles, on the points' images.
    ///
    /// ```
    /// # use schreier::Perm;
    /// let [g, by] = ["(1,2,3)", "(3,7)"].map(|text| text.parse::<Perm>().unwrap());
    /// assert_eq!(g.conjugate_by(&by).to_string(), "(1,2,7)");
    /// ```
    pub fn conjugate_by(&self, by: &Self) -> Self {
        if let Some(table) = self.dense()
            && by.degree() / TABLE_GROWTH <= table.len()
        {
            let renamed = by.shared_images(table.len().max(by.degree()));
            let mut images: Vec<u32> = (0..renamed.len()).map(|point| point as u32).collect();
            for (&point, &image) in renamed.iter().zip(table) {
                images[point as usize] = renamed[image as usize];
            }
            return Self::from_bijection(Arc::new(images));
        }
        let renamed = self.moved().map(|(p, q)| (by.image(p), by.image(q)));
        let mut pairs: Vec<_> = renamed.collect();
        pairs.sort_unstable();
        Self::from_sorted_pairs(pairs)
    }

    /// `self⁻¹ * other⁻¹ * self * other`, which GAP writes `Comm(self, other)`.
    ///
    /// ```
    /// # use schreier::Perm;
    /// let [g, h] = ["(1,2)", "(2,3)"].map(|text| text.parse::<Perm>().unwrap());
    /// assert_eq!(g.commutator(&h).to_string(), "(1,2,3)");
    /// ```
    pub fn commutator(&self, other: &Self) -> Self {
        // The commutator moves at most twice the points of the smaller, so only that is inverted.
        match self.memory_bytes() <= other.memory_bytes() {
            true => self.inverse().then(&self.conjugate_by(other)),
            false => other.inverse().conjugate_by(self).then(other),
        }
    }

    /// A slot is a point of a dense permutation, and a place among the pairs of a sparse one.
    fn slot_count(&self) -> usize {
        self.sparse().map_or(self.degree(), <[_]>::len)
    }

    /// Visits cycles of one slot too.
    fn for_each_cycle_of_slots(&self, mut visit: impl FnMut(&[u32])) {
        let pairs = self.sparse().unwrap_or_default();
        let slot_of = |point| pairs.partition_point(|pair| pair.0 < point) as u32;
        let on_slots: Vec<u32> = pairs.iter().map(|pair| slot_of(pair.1)).collect();
        let table = self.dense().unwrap_or(&on_slots);
        let (mut seen, mut cycle) = (vec![false; table.len()], Vec::new());
        for mut slot in 0..table.len() {
            cycle.clear();
            while !std::mem::replace(&mut seen[slot], true) {
                cycle.push(slot as u32);
                slot = table[slot] as usize;
            }
            if !cycle.is_empty() {
                visit(&cycle);
            }
        }
    }
}

/// The product, as [`Perm::then`]: the left factor acts first, as in GAP.
///
/// ```
/// # use schreier::Perm;
/// let [g, h] = ["(1,2)", "(2,3)"].map(|text| text.parse::<Perm>().unwrap());
/// assert_eq!((&g * &h).to_string(), "(1,3,2)");
/// assert_eq!([g.clone(), h.clone()].iter().product::<Perm>(), g * h);
/// ```
impl Mul<&Perm> for &Perm {
    type Output = Perm;
    fn mul(self, next: &Perm) -> Perm {
        self.then(next)
    }
}

impl Mul<Perm> for &Perm {
    type Output = Perm;
    fn mul(self, next: Perm) -> Perm {
        self.then(&next)
    }
}

impl Mul<&Perm> for Perm {
    type Output = Perm;
    fn mul(self, next: &Perm) -> Perm {
        self.then(next)
    }
}

impl Mul for Perm {
    type Output = Perm;
    fn mul(self, next: Perm) -> Perm {
        self.then(&next)
    }
}

impl MulAssign<&Perm> for Perm {
    fn mul_assign(&mut self, next: &Perm) {
        *self = self.then(next);
    }
}

impl MulAssign for Perm {
    fn mul_assign(&mut self, next: Perm) {
        *self *= &next;
    }
}

impl<'a> std::iter::Product<&'a Perm> for Perm {
    fn product<I: Iterator<Item = &'a Perm>>(factors: I) -> Self {
        factors.fold(Self::identity(), Mul::mul)
    }
}

impl std::iter::Product for Perm {
    fn product<I: Iterator<Item = Perm>>(factors: I) -> Self {
        factors.fold(Self::identity(), Mul::mul)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng as _;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::perm::{Rng, seeded};

    /// Shuffles a few points, which are neighbours or lie far apart.
    fn random(rng: &mut Rng) -> Perm {
        let stride = [1, 1, 3, 50, 200_000_000][rng.random_range(0..5)];
        let points: Vec<u32> = (0..rng.random_range(0..14)).map(|i| i * stride).collect();
        let mut images = points.clone();
        images.shuffle(rng);
        let pairs = points.into_iter().zip(images);
        Perm::from_sorted_pairs(pairs.filter(|(p, q)| p != q).collect())
    }

    #[test]
    fn arithmetic_agrees_with_plain_products() {
        let mut rng = seeded(2);
        for _ in 0..400 {
            let (a, b) = (random(&mut rng), random(&mut rng));
            assert_eq!(a.conjugate_by(&b), b.inverse() * &a * &b);
            assert_eq!(a.commutator(&b), a.inverse() * b.inverse() * &a * &b);
            assert_eq!(a.conjugate_by(&b).cycle_type(), a.cycle_type());

            let (mut power, mut exponent) = (a.clone(), 1u32);
            while !power.is_identity() {
                assert_eq!(a.pow(exponent), power);
                assert_eq!(a.pow(-i64::from(exponent)), power.inverse());
                power *= &a;
                exponent += 1;
            }
            assert_eq!(a.order(), exponent.into());
            assert_eq!(a.pow((a.order() << 200u32) + 1u32), a);
            assert!(a.pow(0).is_identity());

            let images: Vec<u32> = a.moved().map(|pair| pair.1).collect();
            let smaller_after = |i: usize| images[i..].iter().filter(|&&q| q < images[i]).count();
            let inversions: usize = (0..images.len()).map(smaller_after).sum();
            assert_eq!(a.sign(), if inversions.is_even() { 1 } else { -1 });
        }
    }
}
