//! Vectors over a prime field, packed by the size of the prime.

mod batch;
mod planes;

use std::ops::Range;

pub(crate) use batch::{Basis, combine};
pub(crate) use planes::{LANES, Planes};

/// The largest prime for which twice an entry fits a narrow lane.
const NARROW_LIMIT: u32 = 1 << 15;

#[derive(Clone)]
pub(crate) enum Vector {
    Sliced(Planes),
    Narrow(Vec<u16>, u16),
    Wide(Vec<u32>, u32),
}

impl Vector {
    pub(crate) fn zero(len: usize, prime: u32) -> Self {
        match prime {
            ..=Planes::LARGEST_PRIME => Self::Sliced(Planes::zero(len, prime)),
            _ if prime < NARROW_LIMIT => Self::Narrow(vec![0; len], prime as u16),
            _ => Self::Wide(vec![0; len], prime),
        }
    }

    /// The size of a vector of `len` entries.
    pub(crate) fn bytes(len: usize, prime: u32) -> usize {
        match prime {
            ..=Planes::LARGEST_PRIME => Planes::bytes(len, prime),
            _ if prime < NARROW_LIMIT => 2 * len,
            _ => 4 * len,
        }
    }

    /// The prime must be one that planes take.
    #[inline]
    pub(crate) fn planes(&self) -> &Planes {
        match self {
            Self::Sliced(planes) => planes,
            _ => unreachable!("the prime is small"),
        }
    }

    #[inline]
    pub(crate) fn get(&self, at: usize) -> u32 {
        match self {
            Self::Sliced(planes) => planes.get(at),
            Self::Narrow(entries, _) => entries[at].into(),
            Self::Wide(entries, _) => entries[at],
        }
    }

    /// Sets an entry that is zero.
    #[inline]
    pub(crate) fn put(&mut self, at: usize, value: u32) {
        match self {
            Self::Sliced(planes) => planes.put(at, value),
            Self::Narrow(entries, _) => entries[at] = value as u16,
            Self::Wide(entries, _) => entries[at] = value,
        }
    }

    /// Adds `scale`, which is not zero, times `len` entries of `other` from `from` on, at `to`.
    pub(crate) fn add(&mut self, to: usize, other: &Self, from: usize, len: usize, scale: u32) {
        match (self, other) {
            (Self::Sliced(sum), Self::Sliced(term)) => sum.add(to, term, from, len, scale),
            (Self::Narrow(sum, prime), Self::Narrow(term, _)) => {
                add_narrow(&mut sum[to..to + len], &term[from..], scale as u16, *prime);
            }
            (Self::Wide(sum, prime), Self::Wide(term, _)) => {
                for (x, &y) in sum[to..to + len].iter_mut().zip(&term[from..]) {
                    let whole = u64::from(*x) + u64::from(scale) * u64::from(y);
                    *x = (whole % u64::from(*prime)) as u32;
                }
            }
            _ => unreachable!("the vectors are over one field"),
        }
    }

    /// Those of `places` that are not zero, each with its entry. Both ends are multiples of [`LANES`].
    pub(super) fn entries(&self, places: Range<usize>) -> impl Iterator<Item = (usize, u32)> {
        let nonzero = places.step_by(LANES).flat_map(move |first| {
            let is_set = |lane: usize| u64::from(self.get(first + lane) != 0) << lane;
            let lanes = match self {
                Self::Sliced(planes) => planes.occupied(first),
                _ => (0..LANES).map(is_set).sum(),
            };
            planes::each_lane(lanes).map(move |lane| first + lane)
        });
        nonzero.map(|at| (at, self.get(at)))
    }

    /// For each of the first `width` entries of `scales` that has a row, adds these `places` of that
    /// multiple of the row. All three bounds are multiples of [`LANES`].
    pub(super) fn add_rows<'a>(
        &mut self,
        scales: &Self,
        width: usize,
        row_at: impl Fn(usize) -> Option<&'a Self>,
        places: Range<usize>,
    ) {
        if let (Self::Sliced(sum), Self::Sliced(scales)) = (&mut *self, scales) {
            let row_at = |at| row_at(at).map(Self::planes);
            return sum.add_rows(scales, width, row_at, places);
        }
        for (at, scale) in scales.entries(0..width) {
            if let Some(row) = row_at(at) {
                self.add(places.start, row, places.start, places.len(), scale);
            }
        }
    }
}

/// Shoup's multiplication: one division for the whole row, so that the loop runs in vector lanes.
fn add_narrow(sum: &mut [u16], term: &[u16], scale: u16, prime: u16) {
    let ratio = ((u32::from(scale) << 16) / u32::from(prime)) as u16;
    let reduced = |below_twice: u16| below_twice.min(below_twice.wrapping_sub(prime));
    for (x, &y) in sum.iter_mut().zip(term) {
        let quotient = ((u32::from(ratio) * u32::from(y)) >> 16) as u16;
        let product = (scale.wrapping_mul(y)).wrapping_sub(quotient.wrapping_mul(prime));
        *x = reduced(x.wrapping_add(reduced(product)));
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng as _;

    use super::*;
    use crate::perm::seeded;

    #[test]
    fn shifted_sums_agree_with_plain_arithmetic() {
        let mut rng = seeded(1);
        for prime in [2, 2, 3, 5, 7, 11, 251, 32_749, 32_771, 4_294_967_291] {
            for _ in 0..200 {
                let size = rng.random_range(1..300);
                let [mut sum, term] = [(); 2].map(|()| {
                    let mut vector = Vector::zero(size, prime);
                    (0..size).for_each(|at| vector.put(at, rng.random_range(0..prime)));
                    vector
                });
                let len = rng.random_range(0..=size);
                let [to, from] = [(); 2].map(|()| rng.random_range(0..=size - len));
                let unit = if rng.random_ratio(1, 4) { LANES } else { 1 };
                let [to, from, len] = [to, from, len].map(|place| place / unit * unit);
                let scale = rng.random_range(1..prime);
                let mut expected: Vec<u64> = (0..size).map(|at| sum.get(at).into()).collect();
                for at in 0..len {
                    expected[to + at] += u64::from(scale) * u64::from(term.get(from + at));
                    expected[to + at] %= u64::from(prime);
                }
                sum.add(to, &term, from, len, scale);
                assert!((0..size).all(|at| u64::from(sum.get(at)) == expected[at]));
            }
        }
    }
}
