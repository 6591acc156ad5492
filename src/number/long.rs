//! Long products, which can be stopped and shared among cores.
//!
//! The work is dashu's, which multiplies by Fourier transforms where num-bigint ends at Toom-3.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use num_bigint::BigUint;

use crate::{Control, Error, Result, parallel};

/// Up to this length num-bigint is as quick, and takes a millisecond or so.
pub(super) const SHORT_BITS: u64 = 1 << 15;
/// One multiplication or division of this length takes a small part of a second.
const UNBROKEN_BITS: usize = 1 << 22;
const PATIENCE: Duration = Duration::from_millis(20);

pub(crate) fn product(factors: Vec<BigUint>, control: &Control) -> Result<BigUint> {
    if factors.iter().map(BigUint::bits).sum::<u64>() <= SHORT_BITS {
        return Ok(factors.into_iter().product());
    }
    let factors = factors.into_iter().map(|factor| to_fast(&factor));
    Ok(from_fast(&balanced_product(factors.collect(), control)?))
}

pub(crate) fn factorial(number: usize, control: &Control) -> Result<BigUint> {
    const RUN: usize = 64;
    let runs = (1..=number).step_by(RUN).map(|first| {
        control.check()?;
        let run = first..=number.min(first + RUN - 1);
        Ok(run.fold(UBig::ONE, |all, one| all * (one >> one.trailing_zeros())))
    });
    let twos = number - number.count_ones() as usize;
    let odd = balanced_product(runs.collect::<Result<_>>()?, control)?;
    Ok(from_fast(&(odd << twos)))
}

/// Multiplies neighbours in rounds, so that the long multiplications have balanced factors.
fn balanced_product(mut factors: Vec<UBig>, control: &Control) -> Result<UBig> {
    let bits = factors.iter().map(UBig::bit_len).sum();
    while factors.len() > 1 {
        control.reserve(working_bytes(bits))?;
        let share = 2 * factors.len().div_ceil(16);
        let halved = parallel::map(factors.chunks_mut(share), bits, |share| {
            let pairs = share.chunks_mut(2).map(|pair| match pair {
                [a, b] => times(std::mem::take(a), std::mem::take(b), control),
                _ => Ok(std::mem::take(&mut pair[0])),
            });
            pairs.collect::<Result<Vec<_>>>()
        });
        let halved = halved.into_iter().collect::<Result<Vec<_>>>()?;
        factors = halved.into_iter().flatten().collect();
    }
    Ok(factors.pop().unwrap_or(UBig::ONE))
}

/// What an operation on a number of this length allocates: the result, and the transforms.
pub(super) fn working_bytes(bits: usize) -> usize {
    bits / 8 * 6
}

pub(super) fn times(a: UBig, b: UBig, control: &Control) -> Result<UBig> {
    stoppable(a.bit_len() + b.bit_len(), control, move || a * b)
}

/// Runs one operation on `bits` bits. A long one cannot be stopped, so it gets a thread of its own,
/// which a stopped caller leaves to finish.
pub(super) fn stoppable<T: Send + 'static>(
    bits: usize,
    control: &Control,
    operation: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    control.check()?;
    if bits <= UNBROKEN_BITS {
        return Ok(operation());
    }
    let (done, outcome) = mpsc::channel();
    (std::thread::Builder::new().spawn(move || drop(done.send(operation()))))
        .map_err(|error| Error::Limit(format!("no thread can be started: {error}")))?;
    loop {
        match outcome.recv_timeout(PATIENCE) {
            Ok(value) => return Ok(value),
            Err(RecvTimeoutError::Timeout) => control.check()?,
            Err(RecvTimeoutError::Disconnected) => panic!("a long operation panicked"),
        }
    }
}

pub(super) fn to_fast(number: &BigUint) -> UBig {
    UBig::from_le_bytes(&number.to_bytes_le())
}

pub(super) fn from_fast(number: &UBig) -> BigUint {
    BigUint::from_bytes_le(&number.to_le_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factorials_and_products_agree_with_plain_multiplication() {
        for number in [0, 1, 2, 64, 65, 129, 5000, 20_001] {
            let factors: Vec<BigUint> = (1..=number).map(BigUint::from).collect();
            let plain: BigUint = factors.iter().product();
            assert!(factorial(number, &Control::new()).unwrap() == plain);
            assert!(product(factors, &Control::new()).unwrap() == plain);
        }
    }

    #[test]
    fn a_stopped_caller_does_not_wait_for_a_long_operation() {
        let control = Control::new();
        assert_eq!(stoppable(usize::MAX, &control, || 7), Ok(7));
        let ((_held, never), canceller) = (mpsc::channel::<()>(), control.clone());
        let endless = move || {
            canceller.cancel();
            never.recv()
        };
        let outcome = stoppable(usize::MAX, &control, endless);
        assert_eq!(outcome, Err(Error::Cancelled));
    }
}
