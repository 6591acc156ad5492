//! The loops in which nearly all time is spent.
//!
//! They are portable and checked. AVX2 gathers, unchecked loads and software prefetch all measured
//! no faster (`docs/performance.md`).

/// Tables of these lengths often lie outside the caches and fit into them.
const WORTH_STREAMING: std::ops::Range<usize> = 40_000..4_000_000;
const POINTS_PER_CACHE_LINE: usize = 16;

/// Replaces each point by its image under `table`.
#[inline]
pub(crate) fn apply(table: &[u32], points: &mut [u32]) {
    if WORTH_STREAMING.contains(&table.len()) && points.len() * 8 >= table.len() {
        stream_into_cache(table);
    }
    // Eight loads before any store, so that their cache misses overlap.
    let (blocks, rest) = points.as_chunks_mut::<8>();
    for block in blocks {
        let mut images = [0; 8];
        for (image, &point) in images.iter_mut().zip(&*block) {
            *image = table[point as usize];
        }
        *block = images;
    }
    for point in rest {
        *point = table[*point as usize];
    }
}

/// Reading a table in order lets the hardware fetch ahead, which it cannot do for random look-ups.
fn stream_into_cache(table: &[u32]) {
    let lines = table.iter().step_by(POINTS_PER_CACHE_LINE);
    std::hint::black_box(lines.fold(0, |sum, entry| sum ^ entry));
}

pub(crate) fn invert(table: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; table.len()];
    for (point, &image) in (0..).zip(table) {
        inverse[image as usize] = point;
    }
    inverse
}
