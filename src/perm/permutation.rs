//! The checked permutation that crosses the library's boundary.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::kernel;

/// A permutation is kept as a list of pairs when it moves at most one point in this many.
const SPARSE_RATIO: usize = 8;

/// Why a list of images or cycles is no permutation. Fields are 0-based; messages are 1-based.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PermError {
    /// An image lies past the end of the list.
    #[error("point {} has image {}, but the list has only {len} entries",
        one_based(.point), one_based(.image))]
    ImageOutOfRange {
        /// The point whose image it is.
        point: u32,
        /// The image.
        image: u32,
        /// The length of the list.
        len: usize,
    },
    /// Two points have one image.
    #[error("not a bijection: points {} and {} both have image {}",
        one_based(.first), one_based(.second), one_based(.image))]
    RepeatedImage {
        /// The shared image.
        image: u32,
        /// The first point that maps to it.
        first: u32,
        /// The second point that maps to it.
        second: u32,
    },
    /// A point stands twice in the cycles.
    #[error("point {} occurs twice in the cycles", one_based(.point))]
    RepeatedPoint {
        /// The point.
        point: u32,
    },
}

fn one_based(point: &u32) -> u64 {
    u64::from(*point) + 1
}

/// A bijection of the points 0, 1, 2, ... that moves finitely many. It acts on the right.
///
/// Cloning is cheap, and two values are equal when they move every point alike.
#[derive(Clone, PartialEq, Eq)]
pub struct Perm(Form);

/// Each permutation has exactly one form, so that equality is that of the forms.
#[derive(Clone, PartialEq, Eq)]
enum Form {
    /// Images up to the largest moved point.
    Dense(Arc<Vec<u32>>),
    /// The moved points, ascending, with their images.
    Sparse(Arc<[(u32, u32)]>),
}

impl Perm {
    /// The permutation that moves nothing.
    pub fn identity() -> Self {
        Self::from_sorted_pairs(Vec::new())
    }

    /// The permutation that maps `i` to `images[i]` and fixes all later points.
    ///
    /// ```
    /// # use schreier::Perm;
    /// assert_eq!(Perm::from_images(vec![1, 2, 0])?.image(2), 0);
    /// assert!(Perm::from_images(vec![1, 1]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_images(images: Vec<u32>) -> Result<Self, PermError> {
        let mut hit = vec![false; images.len()];
        for &image in &images {
            if let Some(slot) = hit.get_mut(image as usize) {
                *slot = true;
            }
        }
        if hit.iter().fold(true, |all, &one| all & one) {
            return Ok(Self::from_bijection(Arc::new(images)));
        }
        Err(first_defect(&images))
    }

    /// The product of disjoint cycles. Its cost does not depend on how large the points are.
    ///
    /// ```
    /// # use schreier::Perm;
    /// let far = Perm::from_cycles(&[vec![0, 4_000_000_000]])?;
    /// assert_eq!(far.cycles(), [[0, 4_000_000_000]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_cycles(cycles: &[Vec<u32>]) -> Result<Self, PermError> {
        let mut pairs: Vec<(u32, u32)> = cycles
            .iter()
            .flat_map(|cycle| {
                let successors = cycle.iter().cycle().skip(1);
                cycle.iter().copied().zip(successors.copied())
            })
            .collect();
        pairs.sort_unstable();
        if let Some(twice) = pairs.windows(2).find(|two| two[0].0 == two[1].0) {
            return Err(PermError::RepeatedPoint { point: twice[0].0 });
        }
        pairs.retain(|(point, image)| point != image);
        Ok(Self::from_sorted_pairs(pairs))
    }

    /// `table` must be a bijection of `0..table.len()`.
    pub(crate) fn from_bijection(mut table: Arc<Vec<u32>>) -> Self {
        let moves = |(point, &image): (usize, &u32)| point as u32 != image;
        let degree = table.iter().enumerate().rposition(moves);
        let degree = degree.map_or(0, |last| last + 1);
        let moved = table.iter().enumerate().filter(|&pair| moves(pair)).count();
        if moved * SPARSE_RATIO <= degree {
            let pairs = (0..).zip(table.iter().copied());
            return Self(Form::Sparse(pairs.filter(|(p, q)| p != q).collect()));
        }
        if degree < table.len() {
            Arc::make_mut(&mut table).truncate(degree);
        }
        Self(Form::Dense(table))
    }

    /// `pairs` must be the moved points of a bijection, ascending, with their images.
    pub(crate) fn from_sorted_pairs(pairs: Vec<(u32, u32)>) -> Self {
        let sparse = Self(Form::Sparse(pairs.into()));
        let degree = sparse.degree();
        if sparse.moved().count() * SPARSE_RATIO <= degree {
            return sparse;
        }
        Self(Form::Dense(Arc::new(sparse.images(degree))))
    }

    /// Like `from_sorted_pairs`, in any order.
    pub(crate) fn from_pairs(mut pairs: Vec<(u32, u32)>) -> Self {
        let degree = pairs.iter().map(|pair| pair.0 as usize + 1).max();
        let degree = degree.unwrap_or(0);
        if pairs.len() * SPARSE_RATIO <= degree {
            pairs.sort_unstable();
            return Self(Form::Sparse(pairs.into()));
        }
        let mut table: Vec<u32> = (0..degree as u32).collect();
        for (point, image) in pairs {
            table[point as usize] = image;
        }
        Self(Form::Dense(Arc::new(table)))
    }

    /// The same permutation of `names[0]`, `names[1]`, ... in place of 0, 1, ...
    pub(crate) fn renamed(&self, names: &[u32]) -> Self {
        let name = |point: u32| names[point as usize];
        Self::from_pairs(self.moved().map(|(p, q)| (name(p), name(q))).collect())
    }

    /// One more than the largest moved point; 0 for the identity.
    pub fn degree(&self) -> usize {
        match &self.0 {
            Form::Dense(table) => table.len(),
            Form::Sparse(pairs) => pairs.last().map_or(0, |&(point, _)| point as usize + 1),
        }
    }

    /// Whether no point is moved.
    pub fn is_identity(&self) -> bool {
        self.degree() == 0
    }

    /// Where `point` goes.
    pub fn image(&self, point: u32) -> u32 {
        match &self.0 {
            Form::Dense(table) => table.get(point as usize).copied().unwrap_or(point),
            Form::Sparse(pairs) => pairs
                .binary_search_by_key(&point, |pair| pair.0)
                .map_or(point, |at| pairs[at].1),
        }
    }

    /// The images of the first `degree` points, or of more if later points are moved.
    pub fn images(&self, degree: usize) -> Vec<u32> {
        let degree = degree.max(self.degree());
        let mut images = Vec::with_capacity(degree);
        images.extend_from_slice(self.dense().unwrap_or_default());
        images.extend((images.len()..degree).map(|point| point as u32));
        for &(point, image) in self.sparse().unwrap_or_default() {
            images[point as usize] = image;
        }
        images
    }

    /// The moved points, ascending, each with its image.
    pub fn moved(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        let dense = (0..).zip(self.dense().unwrap_or_default().iter().copied());
        let sparse = self.sparse().unwrap_or_default().iter().copied();
        dense.filter(|(point, image)| point != image).chain(sparse)
    }

    /// The cycles of two or more points, each from its least point, in the order of those.
    pub fn cycles(&self) -> Vec<Vec<u32>> {
        let slot = |point: u32| match self.sparse() {
            Some(pairs) => pairs.partition_point(|pair| pair.0 < point),
            None => point as usize,
        };
        let mut seen = vec![false; self.sparse().map_or(self.degree(), <[_]>::len)];
        let mut cycles = Vec::new();
        for (mut point, _) in self.moved() {
            let mut cycle = Vec::new();
            while !std::mem::replace(&mut seen[slot(point)], true) {
                cycle.push(point);
                point = self.image(point);
            }
            if !cycle.is_empty() {
                cycles.push(cycle);
            }
        }
        cycles
    }

    /// The permutation that undoes this one.
    pub fn inverse(&self) -> Self {
        match &self.0 {
            Form::Dense(table) => Self(Form::Dense(Arc::new(kernel::invert(table)))),
            Form::Sparse(pairs) => {
                let mut swapped: Vec<_> = pairs.iter().map(|&(p, q)| (q, p)).collect();
                swapped.sort_unstable();
                Self(Form::Sparse(swapped.into()))
            }
        }
    }

    /// The product: first `self`, then `next`.
    pub fn then(&self, next: &Self) -> Self {
        let longest = self.degree().max(next.degree());
        let spans = |perm: &Self| perm.dense().is_some() && longest / SPARSE_RATIO <= perm.degree();
        if spans(self) || spans(next) || (self.dense().is_some() && next.dense().is_some()) {
            let mut table = self.images(next.degree());
            let second = next.shared_images(longest);
            kernel::apply(&second, &mut table);
            return Self::from_bijection(Arc::new(table));
        }
        let mut pairs: Vec<(u32, u32)> = (self.moved().chain(next.moved()))
            .map(|(point, _)| (point, next.image(self.image(point))))
            .filter(|(point, image)| point != image)
            .collect();
        pairs.sort_unstable();
        pairs.dedup();
        Self::from_sorted_pairs(pairs)
    }

    /// The bytes that this permutation holds.
    pub fn memory_bytes(&self) -> usize {
        size_of_val(self.dense().unwrap_or_default())
            + size_of_val(self.sparse().unwrap_or_default())
    }

    /// The images up to the largest moved point, if they are stored.
    pub(crate) fn dense(&self) -> Option<&[u32]> {
        match &self.0 {
            Form::Dense(table) => Some(table),
            Form::Sparse(_) => None,
        }
    }

    /// The moved points with their images, if only those are stored.
    pub(crate) fn sparse(&self) -> Option<&[(u32, u32)]> {
        match &self.0 {
            Form::Dense(_) => None,
            Form::Sparse(pairs) => Some(pairs),
        }
    }

    /// Like `images`, without a copy where the stored table has that length.
    pub(super) fn shared_images(&self, degree: usize) -> Arc<Vec<u32>> {
        match &self.0 {
            Form::Dense(table) if table.len() == degree => Arc::clone(table),
            _ => Arc::new(self.images(degree)),
        }
    }
}

fn first_defect(images: &[u32]) -> PermError {
    let mut preimages = vec![None; images.len()];
    for (point, &image) in (0..).zip(images) {
        let len = images.len();
        let Some(slot) = preimages.get_mut(image as usize) else {
            return PermError::ImageOutOfRange { point, image, len };
        };
        if let Some(first) = slot.replace(point) {
            let second = point;
            return PermError::RepeatedImage {
                image,
                first,
                second,
            };
        }
    }
    unreachable!("a list that misses a point repeats or oversteps another")
}

impl Hash for Perm {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.dense(), self.sparse()).hash(state);
    }
}

impl std::fmt::Debug for Perm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Perm").field(&self.cycles()).finish()
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::perm::seeded;

    #[test]
    fn defects_name_their_points() {
        let message = |images: Vec<u32>| Perm::from_images(images).unwrap_err().to_string();
        assert!(message(vec![1, 2, 1]).contains("points 1 and 3 both have image 2"));
        assert!(message(vec![0, 5]).contains("point 2 has image 6"));
        let twice = Perm::from_cycles(&[vec![0, 1], vec![1]]);
        assert_eq!(twice, Err(PermError::RepeatedPoint { point: 1 }));
    }

    #[test]
    fn a_huge_point_stays_sparse() {
        let swap = Perm::from_cycles(&[vec![0, u32::MAX]]).unwrap();
        assert_eq!(swap.memory_bytes(), 16);
        assert_eq!(swap.cycles(), [[0, u32::MAX]]);
        assert!(swap.then(&swap.inverse()).is_identity());
    }

    #[test]
    fn dense_and_sparse_forms_obey_the_group_laws() {
        let mut rng = seeded(1);
        let mut random = || {
            let mut images: Vec<u32> = (0..rng.random_range(1..60)).collect();
            if rng.random() {
                images.shuffle(&mut rng);
            }
            let last = images.len() - 1;
            images.swap(rng.random_range(0..=last), last);
            Perm::from_images(images).unwrap()
        };
        for _ in 0..300 {
            let (a, b) = (random(), random());
            let product = a.then(&b);
            assert!((0..70).all(|p| product.image(p) == b.image(a.image(p))));
            assert_eq!(product.then(&b.inverse()), a);
            assert_eq!(Perm::from_cycles(&a.cycles()).unwrap(), a);
            assert_eq!(Perm::from_images(a.images(80)).unwrap(), a);
        }
    }
}
