//! The finest block system that joins given points, and the quadratic search built on it.
//!
//! Atkinson, "An algorithm for finding the blocks of a permutation group" (1975), with the
//! disjoint sets of Atkinson, Hassan and Thorne. No answer can be wrong.

use super::Action;
use crate::orbit::{Partition, UnionFind};
use crate::perm::Element;
use crate::{Control, Result};

const PAIRS_BETWEEN_CHECKS: usize = 1 << 14;

/// The finest system with `points` in one block; `None` if that block would be everything.
pub(crate) fn system_joining(
    action: &Action,
    points: &[u32],
    control: &Control,
) -> Result<Option<Partition>> {
    small_system_joining(action, points, action.largest_proper_block(), control)
}

/// The same, but `None` as soon as the blocks are seen to have more than `largest` points.
pub(super) fn small_system_joining(
    action: &Action,
    points: &[u32],
    largest: usize,
    control: &Control,
) -> Result<Option<Partition>> {
    control.reserve(Partition::bytes(action.degree()))?;
    let mut sets = UnionFind::new(action.degree());
    let mut pairs: Vec<(u32, u32)> = (points.windows(2))
        .filter_map(|two| sets.union(two[0], two[1]))
        .collect();
    // The core is transitive, so each further pass at least halves the number of blocks.
    while close_under_tables(action.core(), &mut sets, pairs, largest, control)? {
        let system = Partition::from_sets(&mut sets, action.degree());
        let split = match action.core_generates() {
            true => None,
            false => system.first_split(action.generators(), control)?,
        };
        let Some(split) = split else {
            return Ok(Some(system));
        };
        let [a, b] = (split.points).map(|point| action.generators()[split.generator].image(point));
        pairs = Vec::from_iter(sets.union(a, b));
    }
    Ok(None)
}

/// Joins the images of the joined `pairs`, and theirs in turn, until the sets are permuted.
/// `images` gives those of one pair under each generator. Gives up, with `false`, at a set of more
/// than `largest` points.
pub(crate) fn close<I: Iterator<Item = (u32, u32)>>(
    images: impl Fn(u32, u32) -> I,
    sets: &mut UnionFind,
    mut pairs: Vec<(u32, u32)>,
    largest: usize,
    control: &Control,
) -> Result<bool> {
    let mut done = 0;
    while let Some(&(a, b)) = pairs.get(done) {
        if done % PAIRS_BETWEEN_CHECKS == 0 {
            control.check()?;
        }
        if sets.size_of_set(a) > largest {
            return Ok(false);
        }
        images(a, b).for_each(|(a, b)| pairs.extend(sets.union(a, b)));
        done += 1;
    }
    Ok(true)
}

pub(crate) fn close_under_tables(
    generators: &[Element],
    sets: &mut UnionFind,
    pairs: Vec<(u32, u32)>,
    largest: usize,
    control: &Control,
) -> Result<bool> {
    let tables: Vec<&[u32]> = generators.iter().map(Element::table).collect();
    let images = |a: u32, b: u32| tables.iter().map(move |t| (t[a as usize], t[b as usize]));
    close(images, sets, pairs, largest, control)
}

/// A minimal system, or `None` for a primitive group, from one closure for each point.
pub(super) fn minimal_system(action: &Action, control: &Control) -> Result<Option<Partition>> {
    let mut finest: Option<Partition> = None;
    for point in 1..action.degree() as u32 {
        control.report("blocks", point.into(), action.degree() as u64);
        if (finest.as_ref()).is_none_or(|system| system.number(point) == system.number(0)) {
            finest = system_joining(action, &[0, point], control)?.or(finest);
        }
    }
    Ok(finest)
}

/// The smallest block through `root` and each other point in turn, where it is proper.
pub(super) fn blocks_through(
    action: &Action,
    root: u32,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    let mut blocks = std::collections::BTreeSet::new();
    for point in (0..action.degree() as u32).filter(|&point| point != root) {
        control.report("blocks", point.into(), action.degree() as u64);
        let system = system_joining(action, &[root, point], control)?;
        blocks.extend(system.map(|system| system.cell_holding(root).to_vec()));
    }
    Ok(blocks.into_iter().collect())
}
