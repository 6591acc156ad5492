//! Vectors over GF(2), GF(3), GF(5) and GF(7), with 64 entries to each of their binary digits' words.

use std::array::from_fn;
use std::ops::Range;

/// The entries that are worked on at once.
pub(crate) const LANES: usize = 64;

/// Digit `k` of each of 64 entries is a bit of word `k`.
type Chunk<const K: usize> = [u64; K];

#[derive(Clone)]
pub(crate) struct Planes {
    prime: u32,
    /// Chunks, with a spare one so that any 64 entries can be read from two.
    words: Vec<u64>,
}

/// Calls `kernel` with the prime and the number of its digits as constants.
macro_rules! for_prime {
    ($prime:expr, $kernel:ident($($argument:expr),*)) => {
        match $prime {
            2 => $kernel::<2, 1>($($argument),*),
            3 => $kernel::<3, 2>($($argument),*),
            5 => $kernel::<5, 3>($($argument),*),
            _ => $kernel::<7, 3>($($argument),*),
        }
    };
}

fn digits(prime: u32) -> usize {
    (prime - 1).ilog2() as usize + 1
}

impl Planes {
    pub(crate) const LARGEST_PRIME: u32 = 7;

    pub(crate) fn zero(len: usize, prime: u32) -> Self {
        let words = vec![0; Self::bytes(len, prime) / size_of::<u64>()];
        Self { prime, words }
    }

    pub(crate) fn bytes(len: usize, prime: u32) -> usize {
        (len / LANES + 2) * digits(prime) * size_of::<u64>()
    }

    pub(super) fn prime(&self) -> u32 {
        self.prime
    }

    /// The chunk that holds the place `at`.
    #[inline]
    pub(super) fn chunk(&self, at: usize) -> &[u64] {
        let count = digits(self.prime);
        &self.words[at / LANES * count..][..count]
    }

    #[inline]
    pub(crate) fn get(&self, at: usize) -> u32 {
        entry(self.chunk(at), at % LANES)
    }

    /// Sets an entry that is zero.
    #[inline]
    pub(crate) fn put(&mut self, at: usize, value: u32) {
        let count = digits(self.prime);
        for (digit, word) in (0..).zip(&mut self.words[at / LANES * count..][..count]) {
            *word |= u64::from(value >> digit & 1) << (at % LANES);
        }
    }

    /// Adds `scale`, which is not zero, times `len` entries of `other` from `from` on, at `to`.
    #[inline]
    pub(crate) fn add(&mut self, to: usize, other: &Self, from: usize, len: usize, scale: u32) {
        let (sum, term) = (&mut self.words, &other.words);
        match (to | from | len).is_multiple_of(LANES) {
            true => for_prime!(self.prime, add_aligned(sum, to, term, from, len, scale)),
            false => for_prime!(self.prime, add_shifted(sum, to, term, from, len, scale)),
        }
    }

    /// Adds the start of each of `terms` to these `places`, whose ends are multiples of [`LANES`].
    pub(crate) fn add_all(&mut self, terms: &[&Self], places: Range<usize>) {
        for_prime!(self.prime, add_all(&mut self.words, terms, places));
    }

    /// The lanes that are not zero in the chunk that starts at `first`.
    #[inline]
    pub(crate) fn occupied(&self, first: usize) -> u64 {
        occupied(self.chunk(first))
    }

    /// See [`Vector::add_rows`](super::Vector::add_rows).
    pub(super) fn add_rows<'a>(
        &mut self,
        scales: &Self,
        width: usize,
        row_at: impl Fn(usize) -> Option<&'a Self>,
        places: Range<usize>,
    ) {
        let (sum, row_at) = (&mut self.words, |at| row_at(at).map(|row| &row.words[..]));
        for_prime!(
            self.prime,
            add_rows(sum, &scales.words, width, row_at, places)
        );
    }

    /// From each of `starts` on lie as many runs of `len` entries as the prime says. In each lane,
    /// run `i` takes the entry of run `i + scale * amount`, with the amounts read from `from` on.
    /// All places and `len` are multiples of [`LANES`].
    #[inline]
    pub(crate) fn rotate(
        &mut self,
        starts: &[usize],
        amounts: &Self,
        from: usize,
        len: usize,
        scale: u32,
    ) {
        let (words, amounts) = (&mut self.words, &amounts.words);
        for_prime!(self.prime, rotate(words, starts, amounts, from, len, scale));
    }

    /// Overwrites whole chunks from `to` on with the entries of `other` at `places`.
    pub(crate) fn gather(&mut self, to: usize, other: &Self, places: &[u32]) {
        let count = digits(self.prime);
        let mut bytes = vec![[0; 8]; other.words.len() / count * 8];
        for (eights, chunk) in bytes
            .chunks_exact_mut(8)
            .zip(other.words.chunks_exact(count))
        {
            for (at, eight) in eights.iter_mut().enumerate() {
                let digits = chunk.iter().map(|word| bits_to_bytes(word >> (8 * at)));
                *eight = digits
                    .rfold(0, |values, digit| 2 * values + digit)
                    .to_le_bytes();
            }
        }
        let bytes = bytes.as_flattened();
        let chunks = self.words[to / LANES * count..].chunks_exact_mut(count);
        for (chunk, places) in chunks.zip(places.as_chunks::<LANES>().0) {
            let eights: [u64; 8] = from_fn(|eight| {
                let places = places[8 * eight..][..8].iter();
                places.rfold(0, |values, &at| values << 8 | u64::from(bytes[at as usize]))
            });
            for (digit, word) in chunk.iter_mut().enumerate() {
                *word = (eights.iter()).rfold(0, |w, eight| w << 8 | bytes_to_bits(eight >> digit));
            }
        }
    }
}

const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// The lowest eight bits, each in a byte of its own.
#[inline(always)]
fn bits_to_bytes(bits: u64) -> u64 {
    let apart = ((bits & 0xff) * LOW_BITS) & 0x8040_2010_0804_0201;
    (apart + 0x7f * LOW_BITS) >> 7 & LOW_BITS
}

/// The lowest bit of each byte.
#[inline(always)]
fn bytes_to_bits(bytes: u64) -> u64 {
    (bytes & LOW_BITS).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

#[inline(always)]
pub(super) fn each_lane(mut lanes: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (lanes != 0).then(|| lanes.trailing_zeros() as usize)?;
        lanes &= lanes - 1;
        Some(lane)
    })
}

#[inline(always)]
fn entry(chunk: &[u64], lane: usize) -> u32 {
    let digits = chunk.iter().map(|word| (word >> lane & 1) as u32);
    digits.rfold(0, |value, digit| 2 * value + digit)
}

/// The lanes that are not zero.
#[inline(always)]
fn occupied(chunk: &[u64]) -> u64 {
    chunk.iter().fold(0, |lanes, word| lanes | word)
}

#[inline(always)]
fn either<const K: usize>(lanes: u64, chosen: Chunk<K>, other: Chunk<K>) -> Chunk<K> {
    from_fn(|k| other[k] ^ (chosen[k] ^ other[k]) & lanes)
}

/// The sum as binary numbers, and the lanes in which it overflows.
#[inline(always)]
fn carried<const K: usize>(a: Chunk<K>, b: Chunk<K>) -> (Chunk<K>, u64) {
    let mut carry = 0;
    let sum = from_fn(|k| {
        let digit = a[k] ^ b[k] ^ carry;
        carry = a[k] & b[k] | carry & (a[k] ^ b[k]);
        digit
    });
    (sum, carry)
}

#[inline(always)]
fn plus<const P: usize, const K: usize>(a: Chunk<K>, b: Chunk<K>) -> Chunk<K> {
    match P {
        2 => from_fn(|k| a[k] ^ b[k]),
        3 => {
            let unequal = (a[0] | b[K - 1]) ^ (a[K - 1] | b[0]);
            from_fn(|k| (a[K - 1 - k] | b[K - 1 - k]) ^ unequal)
        }
        _ => {
            let minus_prime = from_fn(|k| ((P.wrapping_neg() >> k & 1) as u64).wrapping_neg());
            let (sum, overflows) = carried(a, b);
            let (reduced, reaches_prime) = carried(sum, minus_prime);
            either(overflows | reaches_prime, reduced, sum)
        }
    }
}

#[inline(always)]
fn times<const P: usize, const K: usize>(x: Chunk<K>, scale: u32) -> Chunk<K> {
    let twice = |x: Chunk<K>| match P {
        5 => {
            let (one, two, four) = (x[0], x[K / 2], x[K - 1]);
            from_fn(|k| [one & two | four, one & !two | four, two & !one][k])
        }
        // The prime is one less than a power of 2, so the digits go round.
        _ => from_fn(|k| x[(k + K - 1) % K]),
    };
    let complement = |x: Chunk<K>| x.map(|word| word ^ occupied(&x));
    match (P, scale) {
        (2, _) | (_, 1) => x,
        (3, _) | (_, 2) => twice(x),
        (_, 4) => twice(twice(x)),
        (5, _) => twice(twice(twice(x))),
        (_, 3) => complement(twice(twice(x))),
        (_, 5) => complement(twice(x)),
        _ => complement(x),
    }
}

#[inline(always)]
fn add_chunks<const P: usize, const K: usize>(sum: &mut [Chunk<K>], term: &[Chunk<K>], scale: u32) {
    for (x, &y) in sum.iter_mut().zip(term) {
        *x = plus::<P, K>(*x, times::<P, K>(y, scale));
    }
}

#[inline]
fn add_aligned<const P: usize, const K: usize>(
    sum: &mut [u64],
    to: usize,
    term: &[u64],
    from: usize,
    len: usize,
    scale: u32,
) {
    let sum = &mut sum.as_chunks_mut().0[to / LANES..][..len / LANES];
    add_chunks::<P, K>(sum, &term.as_chunks().0[from / LANES..], scale);
}

fn add_shifted<const P: usize, const K: usize>(
    sum: &mut [u64],
    to: usize,
    term: &[u64],
    from: usize,
    len: usize,
    scale: u32,
) {
    let (sum, term) = (sum.as_chunks_mut::<K>().0, term.as_chunks::<K>().0);
    let joined = |low: &Chunk<K>, high: &Chunk<K>, shift: usize| -> Chunk<K> {
        let chunk = from_fn(|k| low[k] >> shift | high[k] << 1 << (LANES - 1 - shift));
        times::<P, K>(chunk, scale)
    };
    // Fewer than a chunk's entries, all of which fall into one.
    let add_few = |sum: &mut [Chunk<K>], to: usize, from: usize, len: usize| {
        let chunk = joined(&term[from / LANES], &term[from / LANES + 1], from % LANES);
        let few = chunk.map(|word| (word & ((1 << len) - 1)) << (to % LANES));
        sum[to / LANES] = plus::<P, K>(sum[to / LANES], few);
    };
    let head = len.min(to.wrapping_neg() % LANES);
    add_few(sum, to, from, head);
    let (to, from, len) = (to + head, from + head, len - head);
    let chunks = &mut sum[to / LANES..][..len / LANES];
    let (lows, highs) = (&term[from / LANES..], &term[from / LANES + 1..]);
    for ((chunk, low), high) in chunks.iter_mut().zip(lows).zip(highs) {
        *chunk = plus::<P, K>(*chunk, joined(low, high, from % LANES));
    }
    let done = len / LANES * LANES;
    add_few(sum, to + done, from + done, len % LANES);
}

/// Four terms share each pass over the sum.
#[inline(always)]
fn add_each<'a, const P: usize, const K: usize, T: Copy>(
    sum: &mut [Chunk<K>],
    terms: &[T],
    chunks: impl Fn(T) -> &'a [Chunk<K>],
) {
    let (fours, rest) = terms.as_chunks::<4>();
    for &[a, b, c, d] in fours {
        let cut = |term| &chunks(term)[..sum.len()];
        let (a, b, c, d) = (cut(a), cut(b), cut(c), cut(d));
        for (at, x) in sum.iter_mut().enumerate() {
            let halves = (plus::<P, K>(a[at], b[at]), plus::<P, K>(c[at], d[at]));
            *x = plus::<P, K>(*x, plus::<P, K>(halves.0, halves.1));
        }
    }
    for &term in rest {
        add_chunks::<P, K>(sum, chunks(term), 1);
    }
}

fn add_all<const P: usize, const K: usize>(
    sum: &mut [u64],
    terms: &[&Planes],
    places: Range<usize>,
) {
    let sum = &mut sum.as_chunks_mut().0[places.start / LANES..places.end / LANES];
    add_each::<P, K, _>(sum, terms, |term| term.words.as_chunks().0);
}

/// Rows join a running sum by falling scale, and that is added once for each scale, so that nothing
/// is multiplied.
fn add_rows<'a, const P: usize, const K: usize>(
    sum: &mut [u64],
    scales: &[u64],
    width: usize,
    row_at: impl Fn(usize) -> Option<&'a [u64]>,
    places: Range<usize>,
) {
    let (first, len) = (places.start / LANES, places.len() / LANES);
    let (mut running, mut rows) = (vec![[0; K]; len], Vec::with_capacity(width));
    for scale in (1..P).rev() {
        rows.clear();
        for (number, chunk) in scales.as_chunks::<K>().0[..width / LANES]
            .iter()
            .enumerate()
        {
            let agrees = |k: usize| {
                if scale >> k & 1 == 1 {
                    chunk[k]
                } else {
                    !chunk[k]
                }
            };
            for lane in each_lane((0..K).fold(!0, |lanes, k| lanes & agrees(k))) {
                if let Some(row) = row_at(number * LANES + lane) {
                    rows.push(&row.as_chunks::<K>().0[first..]);
                }
            }
        }
        add_each::<P, K, _>(&mut running, &rows, |row| row);
        add_chunks::<P, K>(&mut sum.as_chunks_mut().0[first..], &running, 1);
    }
}

#[inline]
fn rotate<const P: usize, const K: usize>(
    words: &mut [u64],
    starts: &[usize],
    amounts: &[u64],
    from: usize,
    len: usize,
    scale: u32,
) {
    let (chunks, len) = (words.as_chunks_mut::<K>().0, len / LANES);
    let amounts = &amounts.as_chunks::<K>().0[from / LANES..][..len];
    for start in starts {
        let mut runs = &mut chunks[start / LANES..];
        if P == 2 {
            let (even, odd) = runs.split_at_mut(len);
            for ((a, b), amount) in even.iter_mut().zip(odd).zip(amounts) {
                let change = (a[0] ^ b[0]) & amount[0];
                (a[0], b[0]) = (a[0] ^ change, b[0] ^ change);
            }
            continue;
        }
        let runs: [_; P] = from_fn(|_| runs.split_off_mut(..len).expect("the runs fit"));
        for (at, &amount) in amounts.iter().enumerate() {
            let mut own: [Chunk<K>; P] = from_fn(|run| runs[run][at]);
            for (digit, lanes) in times::<P, K>(amount, scale).into_iter().enumerate() {
                own = from_fn(|run| either(lanes, own[(run + (1 << digit)) % P], own[run]));
            }
            (0..P).for_each(|run| runs[run][at] = own[run]);
        }
    }
}
