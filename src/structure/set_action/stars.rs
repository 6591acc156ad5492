//! Guesses the stars of a graph whose edges are the points: the sets of edges at one vertex.
//!
//! Elements that fix two edges at a vertex fix the vertex, so some of their orbits lie in its star.
//! Any element that maps much of such a set into itself seems to fix the vertex too, and the images
//! under those fill the star. The same goes for the edges of a hypergraph.

use rand::seq::IndexedRandom;

use super::{Family, most_members};
use crate::orbit::Tree;
use crate::perm::{Element, ProductReplacement, Rng, Word};
use crate::structure::survey::{Constituent, Suborbits};
use crate::{Control, Result};

/// Suborbits tried as the edges that meet the root.
const NEIGHBOURHOODS: usize = 4;
/// Such a suborbit has at least this many points, and at most one in this many of all.
const NEIGHBOURS: usize = 4;
/// Elements that stand for the root's stabiliser, and the tries for each.
const STABILISING: usize = 6;
const OVERDRAWN: usize = 4;
/// Images in a row that must add nothing to a set.
const PATIENCE: usize = 16;
/// An image is taken if one in this many of its points is in the set already.
const OVERLAP: usize = 4;

/// A family, of at most half as many sets as `orbit` has points, that tells its points apart.
pub(super) fn stars(
    orbit: &Constituent,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Family>> {
    let (Suborbits { tree, classes }, degree) = (&orbit.suborbits, orbit.points.len());
    let leaders = orbit.suborbits.leaders_by_size().into_iter();
    let suborbits = leaders.map(|leader| classes.cell_holding(leader));
    let suborbits = suborbits.filter(|s| (NEIGHBOURS..=degree / NEIGHBOURS).contains(&s.len()));
    let mut guesses = Vec::new();
    for neighbours in suborbits.take(NEIGHBOURHOODS) {
        if let Some(part) = largest_part(neighbours, tree, rng, control)? {
            guesses.extend(filled(part, tree, rng, control)?);
        }
    }
    guesses.sort_by_key(Vec::len);
    for star in guesses.iter().rev() {
        let most = (degree / 2).min(most_members(degree) / star.len());
        let family = Family::orbit(star, None, orbit.sampler.slots(), most, control)?;
        if let Some(family) = family.filter(|family| family.tells_apart(degree)) {
            return Ok(Some(family));
        }
    }
    Ok(None)
}

fn fixing_root<'a>(tree: &'a Tree, rng: &mut Rng) -> Word<'a> {
    let mut word = tree.transversal(tree.random_point(rng));
    word.append(&tree.transversal(tree.random_point(rng)));
    word.extend(tree.path_to_root(word.image(tree.root())));
    word
}

/// The largest orbit on `neighbours`, which are ascending, of elements that fix the first of them
/// and the root.
/// `neighbours` may be only part of a suborbit, so elements that leave it are passed over.
fn largest_part(
    neighbours: &[u32],
    tree: &Tree,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Vec<u32>>> {
    let restricted = |_| {
        let mut images = neighbours.to_vec();
        fixing_root(tree, rng).apply(&mut images);
        let place = |image| neighbours.binary_search(image).ok().map(|at| at as u32);
        let table: Option<Vec<u32>> = images.iter().map(place).collect();
        table.map(Element::from_table)
    };
    let elements = (0..OVERDRAWN * STABILISING).filter_map(restricted);
    let elements: Vec<Element> = elements.take(STABILISING).collect();
    if elements.is_empty() {
        return Ok(None);
    }
    let mut stabiliser = ProductReplacement::unmixed(elements);
    let parts = Suborbits::new(&mut stabiliser, 0, rng, control)?.classes;
    let largest = parts.cells().max_by_key(|part| part.len());
    Ok(largest.map(|part| part.iter().map(|&at| neighbours[at as usize]).collect()))
}

/// `set` with the images that overlap it much; `None` if that gives most points, or a block.
fn filled(
    mut set: Vec<u32>,
    tree: &Tree,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Vec<u32>>> {
    let mut is_inside = vec![false; tree.len()];
    set.iter().for_each(|&p| is_inside[p as usize] = true);
    let (mut idle, mut is_block) = (0, true);
    while idle < PATIENCE {
        control.check()?;
        let [from, to] = [(); 2].map(|()| *set.choose(rng).expect("a part is not empty"));
        let mut word = tree.to_root(from);
        word.append(&fixing_root(tree, rng));
        word.append(&tree.transversal(to));
        let mut new = set.clone();
        word.apply(&mut new);
        new.retain(|&point| !is_inside[point as usize]);
        let shared = set.len() - new.len();
        if shared < 2 || shared * OVERLAP < set.len() {
            is_block = false;
            new.clear();
        }
        idle = if new.is_empty() { idle + 1 } else { 0 };
        new.iter().for_each(|&p| is_inside[p as usize] = true);
        set.append(&mut new);
        if 2 * set.len() > tree.len() {
            return Ok(None);
        }
    }
    Ok((!is_block).then_some(set))
}
