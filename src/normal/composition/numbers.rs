//! The arithmetic of group orders.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::number::is_prime;
use crate::{Control, Result};

/// Each prime with its exponent, the least prime first.
pub(super) type PrimePowers = Vec<(u32, usize)>;

/// `order` must divide the order of a permutation group, so that its primes are small.
pub(super) fn prime_powers(order: &BigUint, control: &Control) -> Result<PrimePowers> {
    let twos = order.trailing_zeros().expect("an order is positive");
    let mut powers = Vec::from_iter((twos > 0).then_some((2, twos as usize)));
    let mut rest = order >> twos;
    for divisor in (3..=u32::MAX).step_by(2) {
        let square = u64::from(divisor).pow(2);
        if let Some(last) = rest.to_u32().filter(|&rest| u64::from(rest) < square) {
            powers.extend((last > 1).then_some((last, 1)));
            break;
        }
        if divisor % 1024 == 1 {
            control.check()?;
        }
        let mut exponent = 0;
        while remainder(&rest, divisor) == 0 {
            control.check()?;
            rest /= divisor;
            exponent += 1;
        }
        powers.extend((exponent > 0).then_some((divisor, exponent)));
    }
    Ok(powers)
}

/// Allocates nothing, unlike `%`.
fn remainder(number: &BigUint, divisor: u32) -> u64 {
    let step = |rest: u64, digit: u32| (rest << 32 | u64::from(digit)) % u64::from(divisor);
    number.iter_u32_digits().rev().fold(0, step)
}

pub(super) fn divides(divisor: &BigUint, number: &BigUint) -> bool {
    (number % divisor).is_zero()
}

pub(super) fn as_prime(order: &BigUint) -> Option<u32> {
    order.to_u32().filter(|&number| is_prime(number as usize))
}

/// The number of which `number` is the `exponent`-th power.
pub(super) fn exact_root(number: usize, exponent: u32) -> Option<usize> {
    let root = num_integer::Roots::nth_root(&number, exponent);
    (root.pow(exponent) == number).then_some(root)
}

pub(super) fn log2(number: &BigUint) -> f64 {
    let dropped = number.bits().saturating_sub(64);
    let top = (number >> dropped).to_f64().expect("64 bits fit");
    top.log2() + dropped as f64
}

/// The primes of `order`, if every group of that order is solvable. The order of a simple group
/// that is not cyclic has three primes, and is divisible by 12 or by 320.
pub(super) fn solvable_by_order(order: &BigUint, control: &Control) -> Result<Option<PrimePowers>> {
    if remainder(order, 12) != 0 && remainder(order, 320) != 0 {
        return prime_powers(order, control).map(Some);
    }
    let twos = order.trailing_zeros().expect("an order is positive");
    let odd = order >> twos;
    let prime = if remainder(&odd, 3) == 0 { 3 } else { 5 };
    let exponent = (log2(&odd) / f64::from(prime).log2()).round() as u32;
    let two_primes = odd == BigUint::from(prime).pow(exponent);
    Ok(two_primes.then(|| vec![(2, twos as usize), (prime, exponent as usize)]))
}
