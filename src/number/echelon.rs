//! The span of some independent vectors, and how they combine to any vector in it.

use std::ops::Range;

use super::{Basis, LANES, Planes, Vector, combine, negated_inverse};

/// In `starting`: a place that is no pivot, and one at which every vector is zero.
const FREE: u32 = u32::MAX;
const UNUSED: u32 = FREE - 1;

/// A reduced echelon form, so that a vector's own entries say which rows it takes.
pub(crate) struct Echelon {
    prime: u32,
    /// A multiple of `LANES`.
    width: usize,
    /// Each is -1 at its pivot and 0 at the others, and is followed by how it combines the vectors
    /// that were put in. Places before `open` are out of date, and never read.
    rows: Vec<Vector>,
    /// For each place, the number of the row that has its pivot there.
    starting: Vec<u32>,
    /// A multiple of `LANES` before which no place is free, so a nearly full span is quick to test.
    open: usize,
    /// If not, the rows lack their combinations.
    tracks: bool,
}

impl Echelon {
    /// For vectors that are zero at each place below `width` that is not `used`.
    pub(crate) fn new(width: usize, used: impl Fn(usize) -> bool, prime: u32) -> Self {
        let places = 0..width.next_multiple_of(LANES);
        let starting = places.map(|at| if at < width && used(at) { FREE } else { UNUSED });
        Self {
            prime,
            width: starting.len(),
            rows: Vec::new(),
            starting: starting.collect(),
            open: 0,
            tracks: true,
        }
    }

    /// An empty span in the same space. Unless it `tracks`, it is quicker to extend, but cannot
    /// say what cancels a vector.
    pub(crate) fn emptied(&self, tracks: bool) -> Self {
        let empty = Self::new(self.width, |at| self.starting[at] != UNUSED, self.prime);
        Self { tracks, ..empty }
    }

    fn len(&self) -> usize {
        self.width << usize::from(self.tracks)
    }

    pub(crate) fn rank(&self) -> usize {
        self.rows.len()
    }

    /// The zero vector. The other methods take only this, with some of its coordinates set.
    pub(crate) fn blank(&self) -> Vector {
        Vector::zero(self.len(), self.prime)
    }

    pub(crate) fn row_bytes(&self) -> usize {
        Vector::bytes(self.len(), self.prime)
    }

    /// Where the rows' combinations lie, with room for one more.
    pub(crate) fn tail(&self) -> Range<usize> {
        self.width..(self.width + (self.rank() + 1).next_multiple_of(LANES)).min(self.len())
    }

    /// Adds to these `places` of `sum` the rows that clear the pivots of `vector`.
    fn clear(&self, vector: &Vector, sum: &mut Vector, places: Range<usize>) {
        if !places.is_empty() {
            let row_at = |at: usize| self.rows.get(self.starting[at] as usize);
            sum.add_rows(vector, self.width, row_at, places);
        }
    }

    /// What is left of `vector` up to the place `end`, and its first place that is not zero.
    fn reduced(&self, vector: &Vector, end: usize) -> (Vector, Option<usize>) {
        let mut rest = self.blank();
        rest.add(self.open, vector, self.open, self.width - self.open, 1);
        self.clear(vector, &mut rest, self.open..end);
        let first = rest.entries(self.open..self.width).next();
        (rest, first.map(|(at, _)| at))
    }

    pub(crate) fn spans(&self, vector: &Vector) -> bool {
        self.reduced(vector, self.width).1.is_none()
    }

    /// The numbers of vectors that were put in, each with a factor, whose sum cancels `vector`.
    pub(crate) fn cancel(&self, vector: &Vector) -> Option<Vec<(usize, u32)>> {
        assert!(self.tracks, "the combinations are kept");
        let (rest, None) = self.reduced(vector, self.tail().end) else {
            return None;
        };
        let mut terms = Vec::with_capacity(self.rank());
        (rest.entries(self.tail())).for_each(|(at, factor)| terms.push((at - self.width, factor)));
        Some(terms)
    }

    /// For many vectors over a prime that planes take: whether each is spanned. If they are
    /// `tracked`, the [`tail`](Self::tail) of each then holds the factors that cancel it.
    pub(crate) fn reduce_all(&self, vectors: &[Vector], tracked: bool) -> Vec<(Planes, bool)> {
        let end = if tracked { self.tail().end } else { self.width };
        let (open, len) = (self.open, end - self.open);
        let vectors: Vec<&Planes> = vectors.iter().map(Vector::planes).collect();
        let mut rests: Vec<Planes> = vectors.iter().map(|&vector| vector.clone()).collect();
        let add = |number: usize, sums: &[&Planes]| rests[number].add_all(sums, open..end);
        combine(&Rows { echelon: self, len }, &vectors, 0..self.width, add);
        let judged = rests.into_iter().map(|rest| {
            let is_spanned = (open..self.width)
                .step_by(LANES)
                .all(|at| rest.occupied(at) == 0);
            (rest, is_spanned)
        });
        judged.collect()
    }

    /// Puts `vector` in if it is independent, and says whether it was.
    pub(crate) fn extend(&mut self, vector: &Vector) -> bool {
        let (mut rest, Some(pivot)) = self.reduced(vector, self.width) else {
            return false;
        };
        self.clear(vector, &mut rest, self.tail());
        if self.tracks {
            rest.put(self.width + self.rank(), 1);
        }
        let (from, len) = (self.open, self.tail().end - self.open);
        let (mut new, scale) = (self.blank(), negated_inverse(rest.get(pivot), self.prime));
        new.add(from, &rest, from, len, scale);
        for row in &mut self.rows {
            match row.get(pivot) {
                0 => {}
                entry => row.add(from, &new, from, len, entry),
            }
        }
        self.starting[pivot] = self.rank() as u32;
        self.rows.push(new);
        let closed = self.starting[from..].chunks(LANES);
        self.open += LANES * closed.take_while(|places| !places.contains(&FREE)).count();
        true
    }
}

/// By its pivot, `len` places of each row from the first that is open.
struct Rows<'a> {
    echelon: &'a Echelon,
    len: usize,
}

impl Basis for Rows<'_> {
    fn identity(&self) -> Planes {
        Planes::zero(self.len, self.echelon.prime)
    }

    fn has(&self, place: usize) -> bool {
        self.echelon.starting[place] < UNUSED
    }

    fn multiply(&self, place: usize, sum: &mut Planes) {
        let Echelon {
            rows,
            starting,
            open,
            ..
        } = self.echelon;
        sum.add(
            0,
            rows[starting[place] as usize].planes(),
            *open,
            self.len,
            1,
        );
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng as _;

    use super::*;
    use crate::perm::seeded;

    #[test]
    fn what_is_spanned_is_cancelled_and_the_rest_is_not() {
        let mut rng = seeded(1);
        for prime in [2, 3, 5, 7, 11, 65_537] {
            // The last coordinate is minus the sum of the others, and one place is unused.
            let (width, used) = (140, |at: usize| at != 7);
            let (mut echelon, mut basis) = (Echelon::new(width, used, prime), Vec::new());
            for _ in 0..200 {
                let (mut vector, mut sum) = (echelon.blank(), 0);
                for at in (0..width - 1).filter(|&at| used(at)) {
                    vector.put(at, rng.random_range(0..prime));
                    sum = (sum + vector.get(at)) % prime;
                }
                let mut outside = vector.clone();
                vector.put(width - 1, (prime - sum) % prime);
                outside.put(width - 1, (prime - sum + 1) % prime);
                assert!(!echelon.spans(&outside) && echelon.cancel(&outside).is_none());
                let was_spanned = echelon.spans(&vector);
                assert_eq!(echelon.extend(&vector), !was_spanned);
                basis.extend((!was_spanned).then(|| vector.clone()));
                for (number, factor) in echelon.cancel(&vector).unwrap() {
                    vector.add(0, &basis[number], 0, width, factor);
                }
                assert!((0..width).all(|at| vector.get(at) == 0));
            }
            assert_eq!(echelon.rank(), width - 2);
            if prime > Planes::LARGEST_PRIME {
                continue;
            }
            let unit = |at: usize| {
                let mut vector = echelon.blank();
                vector.put(at, 1);
                vector
            };
            let mut vectors: Vec<Vector> = (8..width).map(unit).collect();
            for vector in &mut vectors[1..] {
                vector.add(0, &unit(8), 0, width, prime - 1);
                vector.add(0, &basis[rng.random_range(0..basis.len())], 0, width, 1);
            }
            for (vector, (rest, is_spanned)) in
                vectors.iter().zip(echelon.reduce_all(&vectors, true))
            {
                let factors = echelon.tail().map(|at| rest.get(at)).enumerate();
                let factors = factors.filter(|&(_, factor)| factor != 0).collect();
                assert_eq!(is_spanned.then_some(factors), echelon.cancel(vector));
            }
        }
    }
}
