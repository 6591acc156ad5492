//! Vector, affine and projective spaces, their semilinear maps, and the permutations of these.

use std::sync::Arc;

use super::field::{Field, Scalar, digits};
use crate::{Control, Result};

pub(super) type Vector = Vec<Scalar>;
/// By rows. It acts on row vectors from the right.
pub(super) type Matrix = Vec<Vector>;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Kind {
    /// The subspaces of dimension one.
    Projective,
    /// The nonzero vectors.
    Vectors,
    /// All vectors.
    Affine,
}

#[derive(Clone)]
pub(super) struct Space {
    pub(super) field: Arc<Field>,
    /// Of the vectors, and at least 2.
    pub(super) dimension: usize,
    pub(super) kind: Kind,
}

/// Twists a vector's entries, multiplies it by a matrix and adds a shift.
#[derive(Clone)]
pub(super) struct Map {
    pub(super) twist: u32,
    pub(super) matrix: Matrix,
    pub(super) shift: Vector,
}

impl Space {
    /// How many points it has. They are numbered from 0.
    pub(super) fn len(&self) -> usize {
        let size = self.field.size as usize;
        let vectors = size.pow(self.dimension as u32);
        match self.kind {
            Kind::Projective => (vectors - 1) / (size - 1),
            Kind::Vectors => vectors - 1,
            Kind::Affine => vectors,
        }
    }

    pub(super) fn zero(&self) -> Vector {
        vec![0; self.dimension]
    }

    /// The `i`-th vector of the standard basis.
    pub(super) fn unit(&self, i: usize) -> Vector {
        (0..self.dimension).map(|j| Scalar::from(i == j)).collect()
    }

    pub(super) fn scaled(&self, vector: &[Scalar], factor: Scalar) -> Vector {
        vector.iter().map(|&x| self.field.mul(x, factor)).collect()
    }

    /// `vector` plus `factor` times `other`.
    pub(super) fn plus(&self, vector: &[Scalar], factor: Scalar, other: &[Scalar]) -> Vector {
        let (field, pairs) = (&self.field, vector.iter().zip(other));
        (pairs.map(|(&x, &y)| field.add(x, field.mul(factor, y)))).collect()
    }

    /// The factor that turns `vector` into `multiple`, if both are nonzero and there is one.
    pub(super) fn ratio(&self, multiple: &[Scalar], vector: &[Scalar]) -> Option<Scalar> {
        let lead = vector.iter().position(|&x| x != 0)?;
        let factor = self.field.div(multiple[lead], vector[lead]);
        (factor != 0 && self.scaled(vector, factor) == multiple).then_some(factor)
    }

    /// The number of the point of `vector`, which only in an affine space may be zero. Projective
    /// points go by the place of their last nonzero entry, which is scaled to one.
    #[inline]
    pub(super) fn number(&self, vector: &[Scalar]) -> u32 {
        let (field, size) = (&*self.field, self.field.size);
        if self.kind != Kind::Projective {
            let number = vector.iter().rev().fold(0, |sum, &x| sum * size + x);
            return number - u32::from(self.kind == Kind::Vectors);
        }
        let last = vector.iter().rposition(|&x| x != 0).expect("not zero");
        let (factor, before) = (field.inverse(vector[last]), vector[..last].iter().rev());
        before.fold(0, |sum, &x| sum * size + field.mul(x, factor) + 1)
    }

    pub(super) fn vector(&self, mut number: u32) -> Vector {
        let size = self.field.size;
        if self.kind != Kind::Projective {
            let number = number + u32::from(self.kind == Kind::Vectors);
            return digits(number, size, self.dimension).collect();
        }
        let mut vector = Vec::with_capacity(self.dimension);
        while let Some(rest) = number.checked_sub(1) {
            vector.push(rest % size);
            number = rest / size;
        }
        vector.push(1);
        vector.resize(self.dimension, 0);
        vector
    }

    pub(super) fn apply(&self, map: &Map, vector: &[Scalar]) -> Vector {
        let terms = vector.iter().zip(&map.matrix);
        terms.fold(map.shift.clone(), |sum, (&x, row)| {
            self.plus(&sum, self.field.twist(x, map.twist), row)
        })
    }

    pub(super) fn determinant(&self, matrix: &[Vector]) -> Scalar {
        let (field, mut rows, mut determinant) = (&self.field, matrix.to_vec(), 1);
        for column in 0..self.dimension {
            let Some(found) = (column..self.dimension).find(|&row| rows[row][column] != 0) else {
                return 0;
            };
            if found != column {
                rows.swap(found, column);
                determinant = field.neg(determinant);
            }
            let pivot = rows[column].clone();
            determinant = field.mul(determinant, pivot[column]);
            for row in &mut rows[column + 1..] {
                let factor = field.neg(field.div(row[column], pivot[column]));
                *row = self.plus(row, factor, &pivot);
            }
        }
        determinant
    }

    /// The permutation of the points' numbers. `None` unless `map` is one of this space's own.
    pub(super) fn permutation(&self, map: &Map, control: &Control) -> Result<Option<Vec<u32>>> {
        let shifts = map.shift != self.zero();
        if self.determinant(&map.matrix) == 0 || shifts && self.kind != Kind::Affine {
            return Ok(None);
        }
        control.reserve(size_of::<u32>() * self.len())?;
        let mut images = Vec::with_capacity(self.len());
        let mut sums = vec![0; self.dimension * self.dimension];
        if self.kind == Kind::Affine {
            images.push(self.number(&map.shift));
        }
        let leads = match self.kind {
            Kind::Projective => 1..2,
            Kind::Vectors | Kind::Affine => 1..self.field.size,
        };
        for (last, row) in map.matrix.iter().enumerate() {
            for lead in leads.clone() {
                control.check()?;
                let start = self.plus(&map.shift, self.field.twist(lead, map.twist), row);
                self.push_images(map, last, &start, &mut sums, &mut images);
            }
        }
        Ok(Some(images))
    }

    /// The numbers of `start` plus each combination of the first `rows` rows, in order.
    fn push_images(
        &self,
        map: &Map,
        rows: usize,
        start: &[Scalar],
        sums: &mut [Scalar],
        images: &mut Vec<u32>,
    ) {
        let Some(row) = rows.checked_sub(1) else {
            return images.push(self.number(start));
        };
        let (field, (sum, deeper)) = (&*self.field, sums.split_at_mut(self.dimension));
        self.push_images(map, row, start, deeper, images);
        for entry in 1..field.size {
            let factor = field.twist(entry, map.twist);
            for ((sum, &x), &y) in sum.iter_mut().zip(start).zip(&map.matrix[row]) {
                *sum = field.add(x, field.mul(factor, y));
            }
            match row {
                0 => images.push(self.number(sum)),
                _ => self.push_images(map, row, sum, deeper, images),
            }
        }
    }
}
