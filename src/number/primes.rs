//! Primes of the size of a degree, and arithmetic modulo them.

/// 1 for 0 and 1.
pub(crate) fn least_prime_factor(number: usize) -> usize {
    let mut divisors = (2..).take_while(|divisor| divisor * divisor <= number);
    divisors
        .find(|&divisor| number.is_multiple_of(divisor))
        .unwrap_or(number.max(1))
}

pub(crate) fn is_prime(number: usize) -> bool {
    number > 1 && least_prime_factor(number) == number
}

/// Each prime that divides `number`, with its exponent.
pub(crate) fn prime_powers(mut number: usize) -> Vec<(usize, u32)> {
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

pub(crate) fn times_modulo(a: u32, b: u32, prime: u32) -> u32 {
    (u64::from(a) * u64::from(b) % u64::from(prime)) as u32
}

/// The `x` with `x * unit = -1` modulo `prime`, by Fermat's little theorem.
pub(crate) fn negated_inverse(unit: u32, prime: u32) -> u32 {
    let (mut inverse, mut square, mut exponent) = (1, unit, prime - 2);
    while exponent > 0 {
        if exponent % 2 == 1 {
            inverse = times_modulo(inverse, square, prime);
        }
        (square, exponent) = (times_modulo(square, square, prime), exponent / 2);
    }
    prime - inverse
}
