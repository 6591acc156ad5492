//! The one unit in which the methods' costs are estimated. A wrong estimate costs time, never truth.

/// Look-ups in a permutation's table, as a product makes them: many at once.
pub(super) type Lookups = f64;

/// What so many products of permutations take.
pub(super) fn products(count: f64, degree: usize) -> Lookups {
    count * degree as f64
}
