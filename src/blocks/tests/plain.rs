//! The plain quadratic search, which shares no code with the methods that it checks.

use std::collections::BTreeSet;

use crate::testing::Sample;

/// Atkinson's algorithm with plain relabelling: the finest system that joins `points`.
pub(super) fn plain_system(sample: &Sample, points: &[u32]) -> Vec<Vec<u32>> {
    let mut labels: Vec<usize> = (0..sample.degree()).collect();
    let mut cells: Vec<Vec<u32>> = (0..sample.degree() as u32).map(|p| vec![p]).collect();
    let mut pairs: Vec<(u32, u32)> = points.iter().map(|&point| (points[0], point)).collect();
    while let Some((a, b)) = pairs.pop() {
        let mut two = [labels[a as usize], labels[b as usize]];
        two.sort_by_key(|&label| cells[label].len());
        if two[0] != two[1] {
            for point in std::mem::take(&mut cells[two[0]]) {
                labels[point as usize] = two[1];
                cells[two[1]].push(point);
            }
            pairs.extend((sample.tables.iter()).map(|t| (t[a as usize], t[b as usize])));
        }
    }
    cells.retain(|cell| !cell.is_empty());
    cells.iter_mut().for_each(|cell| cell.sort_unstable());
    cells.sort();
    cells
}

/// The minimal nontrivial blocks through `point`, which may be the whole set.
pub(super) fn plain_minimal_blocks(sample: &Sample, point: u32) -> Vec<Vec<u32>> {
    let others = (0..sample.degree() as u32).filter(|&other| other != point);
    let systems = others.map(|other| plain_system(sample, &[point, other]));
    let blocks: BTreeSet<Vec<u32>> = systems
        .filter_map(|system| system.into_iter().find(|block| block.contains(&point)))
        .collect();
    let inside = |small: &Vec<u32>, large: &Vec<u32>| {
        small.len() < large.len() && small.iter().all(|p| large.binary_search(p).is_ok())
    };
    let minimal = |block: &&Vec<u32>| !blocks.iter().any(|other| inside(other, block));
    blocks.iter().filter(minimal).cloned().collect()
}
