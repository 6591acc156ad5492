//! Primes, inverses and long products.

use num_bigint::BigUint;

use crate::{Control, Result, parallel};

/// `number` must be at least 2.
pub(super) fn least_prime_factor(number: usize) -> usize {
    let mut divisors = (2..).take_while(|divisor| divisor * divisor <= number);
    divisors
        .find(|&divisor| number.is_multiple_of(divisor))
        .unwrap_or(number)
}

pub(super) fn is_prime(number: usize) -> bool {
    number > 1 && least_prime_factor(number) == number
}

/// Each prime that divides `number`, with its exponent.
pub(super) fn prime_powers(mut number: usize) -> Vec<(usize, u32)> {
    let mut powers = Vec::new();
    while number > 1 {
        let (prime, mut exponent) = (least_prime_factor(number), 0);
        while number.is_multiple_of(prime) {
            (number, exponent) = (number / prime, exponent + 1);
        }
        powers.push((prime, exponent));
    }
    powers
}

pub(super) fn times_modulo(a: u32, b: u32, prime: u32) -> u32 {
    (u64::from(a) * u64::from(b) % u64::from(prime)) as u32
}

/// The `x` with `x * unit = -1` modulo `prime`, by Fermat's little theorem.
pub(super) fn negated_inverse(unit: u32, prime: u32) -> u32 {
    let (mut inverse, mut square, mut exponent) = (1, unit, prime - 2);
    while exponent > 0 {
        if exponent % 2 == 1 {
            inverse = times_modulo(inverse, square, prime);
        }
        (square, exponent) = (times_modulo(square, square, prime), exponent / 2);
    }
    prime - inverse
}

/// Multiplies neighbours in rounds, so that the long multiplications have balanced factors.
pub(super) fn product(mut factors: Vec<BigUint>, control: &Control) -> Result<BigUint> {
    let bits = factors.iter().map(BigUint::bits).sum::<u64>() as usize;
    while factors.len() > 1 {
        control.reserve(bits / 4)?;
        let shares = factors.chunks(2 * factors.len().div_ceil(16));
        let halved = parallel::map(shares, bits, |share| {
            let pairs = share.chunks(2);
            pairs
                .map(|pair| control.check().map(|()| pair.iter().product()))
                .collect::<Result<Vec<BigUint>>>()
        });
        factors = (halved.into_iter().collect::<Result<Vec<_>>>()?)
            .into_iter()
            .flatten()
            .collect();
    }
    Ok(factors.pop().unwrap_or_else(|| 1u32.into()))
}

pub(super) fn factorial(number: usize, control: &Control) -> Result<BigUint> {
    const RUN: usize = 64;
    let runs = (1..=number).step_by(RUN).map(|first| {
        let run = first..=number.min(first + RUN - 1);
        run.map(|factor| factor >> factor.trailing_zeros())
            .product()
    });
    let twos = number - number.count_ones() as usize;
    Ok(product(runs.collect(), control)? << twos)
}
