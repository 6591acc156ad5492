//! Vectors over a prime field, packed by the size of the prime.

/// The largest prime for which twice an entry fits a narrow lane.
const NARROW_LIMIT: u32 = 1 << 15;

#[derive(Clone)]
pub(crate) enum Vector {
    /// With a spare word, so that any 64 bits can be read from two.
    Bits(Vec<u64>),
    Narrow(Vec<u16>, u16),
    Wide(Vec<u32>, u32),
}

impl Vector {
    pub(crate) fn zero(len: usize, prime: u32) -> Self {
        match prime {
            2 => Self::Bits(vec![0; len / 64 + 2]),
            ..NARROW_LIMIT => Self::Narrow(vec![0; len], prime as u16),
            _ => Self::Wide(vec![0; len], prime),
        }
    }

    /// The size of a vector of `len` entries.
    pub(crate) fn bytes(len: usize, prime: u32) -> usize {
        match prime {
            2 => len / 8 + 16,
            ..NARROW_LIMIT => 2 * len,
            _ => 4 * len,
        }
    }

    #[inline]
    pub(crate) fn get(&self, at: usize) -> u32 {
        match self {
            Self::Bits(words) => (words[at / 64] >> (at % 64) & 1) as u32,
            Self::Narrow(entries, _) => entries[at].into(),
            Self::Wide(entries, _) => entries[at],
        }
    }

    /// Sets an entry that is zero.
    #[inline]
    pub(crate) fn put(&mut self, at: usize, value: u32) {
        match self {
            Self::Bits(words) => words[at / 64] |= u64::from(value) << (at % 64),
            Self::Narrow(entries, _) => entries[at] = value as u16,
            Self::Wide(entries, _) => entries[at] = value,
        }
    }

    /// Adds `scale`, which is not zero, times `len` entries of `other` from `from` on, at `to`.
    pub(crate) fn add(&mut self, to: usize, other: &Self, from: usize, len: usize, scale: u32) {
        match (self, other) {
            (Self::Bits(sum), Self::Bits(term)) => add_bits(sum, to, term, from, len),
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
}

fn add_bits(sum: &mut [u64], to: usize, term: &[u64], from: usize, len: usize) {
    let joined = |low: u64, high: u64, shift: usize| low >> shift | high << 1 << (63 - shift);
    // Fewer than 64 bits.
    let few = |from: usize, len: usize| {
        joined(term[from / 64], term[from / 64 + 1], from % 64) & ((1 << len) - 1)
    };
    let head = len.min(to.wrapping_neg() % 64);
    sum[to / 64] ^= few(from, head) << (to % 64);
    let (to, from, len) = (to + head, from + head, len - head);
    let words = &mut sum[to / 64..][..len / 64];
    let (lows, highs) = (&term[from / 64..], &term[from / 64 + 1..]);
    for ((word, &low), &high) in words.iter_mut().zip(lows).zip(highs) {
        *word ^= joined(low, high, from % 64);
    }
    sum[to / 64 + len / 64] ^= few(from + len / 64 * 64, len % 64);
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
        for prime in [2, 2, 2, 3, 251, 32_749, 32_771, 4_294_967_291] {
            for _ in 0..200 {
                let size = rng.random_range(1..300);
                let [mut sum, term] = [(); 2].map(|()| {
                    let mut vector = Vector::zero(size, prime);
                    (0..size).for_each(|at| vector.put(at, rng.random_range(0..prime)));
                    vector
                });
                let len = rng.random_range(0..=size);
                let [to, from] = [(); 2].map(|()| rng.random_range(0..=size - len));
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
