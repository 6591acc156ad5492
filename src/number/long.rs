//! Long products, which can be stopped and shared among cores.

use num_bigint::BigUint;

use crate::{Control, Result, parallel};

/// Factors of this length multiply in a small part of a second.
const UNBROKEN_BITS: u64 = 1 << 21;

/// Multiplies neighbours in rounds, so that the long multiplications have balanced factors.
pub(crate) fn product(mut factors: Vec<BigUint>, control: &Control) -> Result<BigUint> {
    let bits = factors.iter().map(BigUint::bits).sum::<u64>() as usize;
    while factors.len() > 1 {
        control.reserve(bits / 4)?;
        let shares = factors.chunks(2 * factors.len().div_ceil(16));
        let halved = parallel::map(shares, bits, |share| {
            let pairs = share.chunks(2);
            pairs
                .map(|pair| match pair {
                    [a, b] => times(a, b, control),
                    _ => Ok(pair[0].clone()),
                })
                .collect::<Result<Vec<BigUint>>>()
        });
        factors = (halved.into_iter().collect::<Result<Vec<_>>>()?)
            .into_iter()
            .flatten()
            .collect();
    }
    Ok(factors.pop().unwrap_or_else(|| 1u32.into()))
}

/// Cuts a long multiplication up as Karatsuba does, so that it can be stopped and shared.
fn times(a: &BigUint, b: &BigUint, control: &Control) -> Result<BigUint> {
    control.check()?;
    let half = a.bits().max(b.bits()) / 128 * 64;
    if a.bits().min(b.bits()) < UNBROKEN_BITS {
        return Ok(a * b);
    }
    let [(a_high, a_low), (b_high, b_low)] = [a, b].map(|whole| {
        let high = whole >> half;
        let low = whole - (&high << half);
        (high, low)
    });
    let sums = (&a_high + &a_low, &b_high + &b_low);
    let pairs = [(a_high, b_high), sums, (a_low, b_low)];
    let parts = parallel::map(pairs, usize::MAX, |(a, b)| times(&a, &b, control));
    let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
    let middle = &parts[1] - &parts[0] - &parts[2];
    Ok((((&parts[0] << half) + middle) << half) + &parts[2])
}

pub(crate) fn factorial(number: usize, control: &Control) -> Result<BigUint> {
    const RUN: usize = 64;
    let runs = (1..=number).step_by(RUN).map(|first| {
        let run = first..=number.min(first + RUN - 1);
        run.map(|factor| factor >> factor.trailing_zeros())
            .product()
    });
    let twos = number - number.count_ones() as usize;
    Ok(product(runs.collect(), control)? << twos)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_multiplication_is_cut_up_correctly() {
        let ones = |bits: u64| (BigUint::from(1u32) << bits) - 1u32;
        let (a, b) = (
            ones(UNBROKEN_BITS + 99) / 7u32,
            ones(UNBROKEN_BITS + 700) / 11u32,
        );
        assert!(times(&a, &b, &Control::new()) == Ok(a * b));
    }
}
