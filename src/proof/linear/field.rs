//! Finite fields, by Zech's logarithms.

use std::hint::select_unpredictable;

use crate::number::prime_powers;
use crate::{Control, Result};

/// 0 is zero, and `1 + k` is the `k`-th power of a fixed primitive element. So 1 is one.
pub(super) type Scalar = u32;

/// Only over small fields can a vector be long.
const SMALL: u32 = 32;

pub(super) struct Field {
    pub(super) characteristic: u32,
    /// Over the prime field.
    pub(super) degree: u32,
    pub(super) size: u32,
    /// For each element, its sum with one.
    successors: Vec<Scalar>,
    /// The table of all sums, if the field is small.
    sums: Vec<u8>,
}

/// The prime and the exponent, if `number` is a prime power.
pub(super) fn prime_power(number: u32) -> Option<(u32, u32)> {
    match prime_powers(number as usize)[..] {
        [(prime, exponent)] => Some((prime as u32, exponent)),
        _ => None,
    }
}

impl Field {
    /// `size` must be a prime power below 2^31.
    pub(super) fn new(size: u32, control: &Control) -> Result<Self> {
        let (characteristic, degree) = prime_power(size).expect("a field's size");
        control.reserve(3 * size_of::<u32>() * size as usize)?;
        let mut rings = (1..size).map(|rule| Residues::new(characteristic, degree, rule));
        let ring = rings.find(|ring| ring.x_has_order(size - 1));
        let ring = ring.expect("every finite field has a primitive element");
        // Polynomials are numbered by their coefficients, the constant one last.
        let (mut numbers, mut scalars) = (vec![0; size as usize], vec![0; size as usize]);
        let mut power = ring.one();
        for scalar in 1..size {
            let number = (power.iter().rev()).fold(0, |sum, &c| sum * ring.prime + c) as u32;
            (numbers[scalar as usize], scalars[number as usize]) = (number, scalar);
            ring.times_x(&mut power);
        }
        control.check()?;
        for number in &mut numbers {
            let carries = (*number + 1).is_multiple_of(characteristic);
            *number = scalars[(*number + 1 - u32::from(carries) * characteristic) as usize];
        }
        let mut field = Self {
            characteristic,
            degree,
            size,
            successors: numbers,
            sums: Vec::new(),
        };
        if size <= SMALL {
            let sums = (0..size * size).map(|pair| field.add(pair / size, pair % size) as u8);
            field.sums = sums.collect();
        }
        Ok(field)
    }

    /// An element that generates the multiplicative group.
    pub(super) fn primitive(&self) -> Scalar {
        2.min(self.size - 1)
    }

    #[inline]
    pub(super) fn mul(&self, x: Scalar, y: Scalar) -> Scalar {
        let sum = (x + y).wrapping_sub(1);
        let product = select_unpredictable(sum >= self.size, sum.wrapping_sub(self.size - 1), sum);
        select_unpredictable((x == 0) | (y == 0), 0, product)
    }

    /// Zero for zero.
    #[inline]
    pub(super) fn inverse(&self, x: Scalar) -> Scalar {
        select_unpredictable(x <= 1, x, self.size + 1 - x)
    }

    #[inline]
    pub(super) fn div(&self, x: Scalar, y: Scalar) -> Scalar {
        self.mul(x, self.inverse(y))
    }

    #[inline]
    pub(super) fn add(&self, x: Scalar, y: Scalar) -> Scalar {
        if !self.sums.is_empty() {
            return self.sums[(x * self.size + y) as usize].into();
        }
        let sum = self.mul(x, self.successors[self.div(y, x) as usize]);
        select_unpredictable(x == 0, y, sum)
    }

    pub(super) fn neg(&self, x: Scalar) -> Scalar {
        match self.characteristic {
            2 => x,
            _ => self.mul(x, 1 + self.size / 2),
        }
    }

    pub(super) fn sub(&self, x: Scalar, y: Scalar) -> Scalar {
        self.add(x, self.neg(y))
    }

    /// The Frobenius automorphism, applied `times` times, which must be less than the degree.
    #[inline]
    pub(super) fn twist(&self, x: Scalar, times: u32) -> Scalar {
        if x == 0 || times == 0 {
            return x;
        }
        let exponent = u64::from(x - 1) * u64::from(self.characteristic.pow(times));
        1 + (exponent % u64::from(self.size - 1)) as u32
    }

    /// The sum of so many ones.
    pub(super) fn integer(&self, count: u32) -> Scalar {
        let bits = (0..u32::BITS - count.leading_zeros()).rev();
        bits.fold(0, |sum, bit| self.add(self.add(sum, sum), count >> bit & 1))
    }

    /// The value at `x` of a polynomial, given from its constant term up.
    pub(super) fn evaluate(&self, coefficients: &[Scalar], x: Scalar) -> Scalar {
        (coefficients.iter().rev()).fold(0, |sum, &c| self.add(self.mul(sum, x), c))
    }
}

/// The digits of `number`, from the last.
pub(super) fn digits(number: u32, radix: u32, count: usize) -> impl Iterator<Item = u32> {
    let quotients = std::iter::successors(Some(number), move |rest| Some(rest / radix));
    quotients.take(count).map(move |rest| rest % radix)
}

/// Polynomials over a prime field, modulo one of them. If `x` has as many powers as there are
/// nonzero residues, they form a field.
struct Residues {
    prime: u64,
    /// The residue of the first power of `x` that needs reducing.
    rule: Vec<u64>,
}

impl Residues {
    fn new(prime: u32, degree: u32, rule: u32) -> Self {
        Self {
            prime: prime.into(),
            rule: digits(rule, prime, degree as usize)
                .map(u64::from)
                .collect(),
        }
    }

    fn one(&self) -> Vec<u64> {
        (0..self.rule.len()).map(|i| u64::from(i == 0)).collect()
    }

    fn times_x(&self, residue: &mut [u64]) {
        let (top, mut lower) = (residue[residue.len() - 1], 0);
        for (coefficient, rule) in residue.iter_mut().zip(&self.rule) {
            lower = std::mem::replace(coefficient, (lower + top * rule) % self.prime);
        }
    }

    fn power_of_x(&self, exponent: u32) -> Vec<u64> {
        (0..u32::BITS).rev().fold(self.one(), |half, bit| {
            let mut power = vec![0; half.len()];
            for factor in half.iter().rev() {
                self.times_x(&mut power);
                for (sum, term) in power.iter_mut().zip(&half) {
                    *sum = (*sum + factor * term) % self.prime;
                }
            }
            if exponent >> bit & 1 == 1 {
                self.times_x(&mut power);
            }
            power
        })
    }

    fn x_has_order(&self, order: u32) -> bool {
        let is_period = |exponent| self.power_of_x(exponent) == self.one();
        let mut primes = prime_powers(order as usize).into_iter();
        is_period(order) && !primes.any(|(prime, _)| is_period(order / prime as u32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axioms_hold() {
        for size in (2..=64).filter(|&size| prime_power(size).is_some()) {
            let f = Field::new(size, &Control::new()).unwrap();
            assert_eq!(f.characteristic.pow(f.degree), size);
            assert_eq!(f.integer(f.characteristic), 0);
            for (x, y) in (0..size).flat_map(|x| (0..size).map(move |y| (x, y))) {
                assert_eq!((f.add(x, y), f.add(f.sub(x, y), y)), (f.add(y, x), x));
                assert!(y == 0 || f.mul(f.div(x, y), y) == x);
                let twist = |x| f.twist(x, f.degree - 1);
                assert_eq!(twist(f.add(x, y)), f.add(twist(x), twist(y)));
                for z in 0..size {
                    assert_eq!(f.add(f.add(x, y), z), f.add(x, f.add(y, z)));
                    assert_eq!(f.mul(f.add(x, y), z), f.add(f.mul(x, z), f.mul(y, z)));
                }
            }
        }
    }
}
