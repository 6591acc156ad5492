//! The loops in which nearly all time is spent.

/// Replaces each point by its image under `table`.
pub(crate) fn apply(table: &[u32], points: &mut [u32]) {
    for point in points {
        *point = table[*point as usize];
    }
}

pub(crate) fn invert(table: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; table.len()];
    for (point, &image) in (0..).zip(table) {
        inverse[image as usize] = point;
    }
    inverse
}
