//! The span of some vectors and all their images under one permutation of the coordinates.
//!
//! Along each cycle of the permutation a vector is a polynomial modulo `x^length - 1`, and the
//! permutation is multiplication by `x`. Euclid's algorithm keeps a triangular basis over the
//! polynomials, of one row a cycle where plain elimination has one a coordinate.

use crate::number::{Vector, negated_inverse, times_modulo};
use crate::perm::Cycles;
use crate::{Control, Result};

/// A cycle's polynomial has `length + 1` places from `start`, so that `x^length - 1` fits.
struct Column {
    start: usize,
    length: usize,
    /// Zero in the earlier columns, and of this degree in this one.
    row: Vector,
    degree: usize,
}

/// What elimination does to the vector that is being inserted.
pub(super) enum Operation {
    /// It gains `scale` times a row that the permutation has turned `shift` times.
    Add {
        row: usize,
        shift: usize,
        scale: u32,
    },
    /// It trades places with a row.
    Swap { row: usize },
}

pub(super) struct Span {
    prime: u32,
    cycles: Cycles,
    columns: Vec<Column>,
    places: usize,
}

impl Span {
    pub(super) fn new(cycles: Cycles, prime: u32, control: &Control) -> Result<Self> {
        let places = cycles.iter().map(|cycle| cycle.len() + 1).sum();
        control.reserve(cycles.count() * Vector::bytes(places, prime))?;
        let (mut columns, mut start) = (Vec::new(), 0);
        for length in cycles.iter().map(<[u32]>::len) {
            let mut row = Vector::zero(places, prime);
            row.put(start, prime - 1);
            row.put(start + length, 1);
            columns.push(Column {
                start,
                length,
                row,
                degree: length,
            });
            start += length + 1;
        }
        Ok(Self {
            prime,
            cycles,
            columns,
            places,
        })
    }

    /// About the nanoseconds that it takes to fill the space.
    pub(super) fn cost(coordinates: usize, cycles: usize, prime: u32) -> f64 {
        let row_operation = Vector::bytes(coordinates, prime) / 16 + 5 * cycles;
        (cycles + 4) as f64 * coordinates as f64 * row_operation as f64
    }

    pub(super) fn codimension(&self) -> usize {
        self.columns.iter().map(|column| column.degree).sum()
    }

    pub(super) fn insert(
        &mut self,
        values: &[u32],
        mut follow: impl FnMut(Operation),
        control: &Control,
    ) -> Result<()> {
        let mut vector = Vector::zero(self.places, self.prime);
        for (cycle, column) in self.cycles.iter().zip(&self.columns) {
            for (at, &coordinate) in (column.start..).zip(cycle) {
                vector.put(at, values[coordinate as usize]);
            }
        }
        let mut rest = &mut self.columns[..];
        while let Some((column, later)) = rest.split_first_mut() {
            column.clear(&mut vector, later, self.prime, &mut follow, control)?;
            rest = later;
        }
        Ok(())
    }
}

impl Column {
    /// Leaves the greatest common divisor in the row, and zero in `vector`.
    fn clear(
        &mut self,
        vector: &mut Vector,
        later: &[Self],
        prime: u32,
        follow: &mut impl FnMut(Operation),
        control: &Control,
    ) -> Result<()> {
        // Rows are numbered from the last.
        let number = later.len();
        let unit = |own: &Self| negated_inverse(own.row.get(own.start + own.degree), prime);
        let mut cancels = unit(self);
        let mut bound = self.length;
        while let Some(mut degree) = (0..bound).rfind(|at| vector.get(self.start + at) != 0) {
            if degree % 64 == 0 {
                control.check()?;
            }
            if degree < self.degree {
                std::mem::swap(vector, &mut self.row);
                std::mem::swap(&mut degree, &mut self.degree);
                cancels = unit(self);
                follow(Operation::Swap { row: number });
            }
            let scale = times_modulo(vector.get(self.start + degree), cancels, prime);
            let (row, shift) = (&self.row, degree - self.degree);
            follow(Operation::Add {
                row: number,
                shift,
                scale,
            });
            vector.add(self.start + shift, row, self.start, self.degree + 1, scale);
            for &Self { start, length, .. } in later {
                let turn = shift % length;
                vector.add(start + turn, row, start, length - turn, scale);
                vector.add(start, row, start + length - turn, turn, scale);
            }
            bound = degree;
        }
        Ok(())
    }
}
