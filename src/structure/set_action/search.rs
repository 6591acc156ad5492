//! Guesses sets that tell the points of an orbit apart. `set_action` checks every guess.
//!
//! The natural action behind an action on subsets or tuples is found from distances in the Johnson
//! or Hamming graph, after Babai, Luks and Seress, "Fast management of permutation groups I".

use super::Family;
use super::stars::stars;
use crate::orbit::Partition;
use crate::perm::{NONE, Rng};
use crate::structure::survey::{Constituent, Suborbits};
use crate::{Control, Result};

/// The least degree at which sets save points: Sym(5) on pairs.
const LEAST_DEGREE: usize = 10;
/// Suborbits tried as the neighbours in a graph, and as seeds of blocks.
const GRAPHS: usize = 3;
const BLOCK_SYSTEMS: usize = 40;
/// The most sets of one family that may hold a point, on top of the logarithm of the degree.
const SPARE_INCIDENCES: usize = 8;
/// Points that fill one cell in this many of a grid count as filling it, as distinct tuples do.
const GRID_SLACK: usize = 4;

pub(crate) fn most_members(degree: usize) -> usize {
    degree * (degree.ilog2() as usize + SPARE_INCIDENCES)
}

/// Families, with fewer sets in all than `orbit` has points, that tell its points apart.
/// Only `loosely` do they include systems that cross inside larger blocks, for which a kernel
/// serves better.
pub(crate) fn own_sets(
    orbit: &Constituent,
    loosely: bool,
    rng: &mut Rng,
    control: &Control,
) -> Result<Vec<Family>> {
    let degree = orbit.points.len();
    // In an action of high rank the stabilisers are small, and so is the base.
    let rank = orbit.suborbits.classes.count();
    if degree < LEAST_DEGREE || rank == 2 || rank * rank > 4 * degree {
        return Ok(Vec::new());
    }
    let seeds = orbit.suborbits.leaders_by_size();
    let (mut families, primitive) = crossing_blocks(orbit, &seeds, loosely, control)?;
    // On half-size subsets, or over two letters, opposite points make blocks.
    let nearly_primitive = primitive
        || orbit
            .suborbits
            .classes
            .cells()
            .skip(1)
            .any(|cell| cell.len() == 1);
    for &neighbour in seeds.iter().take(GRAPHS) {
        if families.is_empty() && nearly_primitive {
            families.extend(coordinate_sets(orbit, neighbour, control)?);
        }
    }
    if families.is_empty() {
        families.extend(stars(orbit, rng, control)?);
    }
    let renamed = families.into_iter().map(|f| f.renamed(&orbit.points));
    Ok(renamed.collect())
}

/// Block systems whose blocks meet in single points, like the rows and columns of a grid; and
/// whether there seem to be no blocks at all.
fn crossing_blocks(
    orbit: &Constituent,
    seeds: &[u32],
    loosely: bool,
    control: &Control,
) -> Result<(Vec<Family>, bool)> {
    let degree = orbit.points.len();
    let mut systems: Vec<Partition> = Vec::new();
    for (tried, &seed) in seeds.iter().take(BLOCK_SYSTEMS).enumerate() {
        if tried == GRAPHS && systems.is_empty() {
            break;
        }
        let suborbits = &orbit.suborbits;
        let blocks = suborbits.blocks_through(seed, degree / 2, &orbit.sampler, control)?;
        systems
            .extend(blocks.filter(|new| systems.iter().all(|old| old.numbers() != new.numbers())));
    }
    systems.sort_by_key(Partition::count);
    let cross = |systems: &[&Partition]| {
        let with_root = |point: usize| systems.iter().all(|system| system.numbers()[point] == 0);
        !(1..degree).any(with_root)
    };
    // Those with the most blocks are dropped first.
    let mut chosen: Vec<&Partition> = systems.iter().collect();
    for at in (0..chosen.len()).rev() {
        let dropped = chosen.remove(at);
        if !cross(&chosen) {
            chosen.insert(at, dropped);
        }
    }
    let mut families = Vec::new();
    let counts = chosen.iter().map(|system| system.count());
    let fills_grid = counts.clone().fold(1, usize::saturating_mul) <= GRID_SLACK * degree;
    if cross(&chosen) && counts.sum::<usize>() < degree && (loosely || fills_grid) {
        for system in chosen {
            let (block, slots) = (system.cell(0), orbit.sampler.slots());
            families.extend(Family::orbit(block, None, slots, system.count(), control)?);
        }
    }
    Ok((families, systems.is_empty()))
}

/// In a Johnson or Hamming graph, the sets of points that have a given letter in a given place.
///
/// The root's neighbours that lack one letter of the root make a largest clique, and a point has
/// that letter exactly when it is nearer to the root than to one of them.
fn coordinate_sets(orbit: &Constituent, first: u32, control: &Control) -> Result<Option<Family>> {
    let degree = orbit.points.len();
    let (neighbours, from_root) = distances(&orbit.suborbits, first, control)?;
    if from_root.contains(&NONE) {
        return Ok(None);
    }
    let from = |point: u32| -> Result<Vec<u32>> {
        let to_root = (orbit.suborbits.tree.to_root(point)).evaluate(degree, control)?;
        let images = to_root.table().iter();
        Ok(images.map(|&image| from_root[image as usize]).collect())
    };
    let mut from_next = from(first)?;
    let mut clique = neighbours;
    clique.retain(|&point| from_next[point as usize] == 1);
    if let Some(&second) = clique.first() {
        let from_second = from(second)?;
        let (near, far): (Vec<u32>, _) = clique.iter().partition(|&&p| from_second[p as usize] < 2);
        clique = std::cmp::max_by_key(near, far, Vec::len);
    }
    let mut has_letter = vec![false; degree];
    for _ in 0..degree.ilog2() {
        let mut grew = false;
        for ((has, near), far) in has_letter.iter_mut().zip(&from_root).zip(&from_next) {
            grew |= near < far && !*has;
            *has |= near < far;
        }
        let Some(next) = clique.pop().filter(|_| grew) else {
            break;
        };
        from_next = from(next)?;
    }
    let seed = (0..).zip(has_letter).filter(|&(_, has)| has);
    let seed: Vec<u32> = seed.map(|(point, _)| point).collect();
    let most = (degree - 1).min(most_members(degree) / seed.len());
    let family = Family::orbit(&seed, None, orbit.sampler.slots(), most, control)?;
    Ok(family.filter(|family| family.tells_apart(degree)))
}

/// The suborbit of `neighbour`, and each point's distance from the root in the graph it defines.
fn distances(
    Suborbits { tree, classes }: &Suborbits,
    neighbour: u32,
    control: &Control,
) -> Result<(Vec<u32>, Vec<u32>)> {
    let class = |point: u32| classes.number(point) as usize;
    let all = 0..classes.degree() as u32;
    let neighbours: Vec<u32> = all
        .clone()
        .filter(|&p| class(p) == class(neighbour))
        .collect();
    let mut distance = vec![NONE; classes.count()];
    distance[class(tree.root())] = 0;
    let (mut reached, mut done) = (vec![tree.root()], 0);
    while done < reached.len() && reached.len() < classes.count() {
        control.check()?;
        let mut around = neighbours.clone();
        tree.transversal(reached[done]).apply(&mut around);
        for point in around {
            if distance[class(point)] == NONE {
                distance[class(point)] = distance[class(reached[done])] + 1;
                reached.push(point);
            }
        }
        done += 1;
    }
    Ok((neighbours, all.map(|p| distance[class(p)]).collect()))
}
