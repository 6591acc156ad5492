//! The Schönert-Seress primitivity test on deep sifting, and the block search that follows it.
//!
//! Beals, "Finding blocks of imprimitivity when there is a small-base action on blocks" (2025),
//! sections 3 and 4. It is deterministic. No answer can be wrong, but it may give none.

use super::Action;
use super::atkinson::system_joining;
use super::deep_sifting::DeepSifter;
use super::sieve::Sieve;
use crate::orbit::Orbits;
use crate::orbit::{CubeOrbit, Partition};
use crate::perm::{Element, Word};
use crate::{Control, Perm, Result};

const ROOT: u32 = 0;

/// Theorem 1.2: only a large primitive group has a nonredundant base longer than 5 log n.
pub(super) fn logarithmic_limit(degree: usize) -> usize {
    (5.0 * (degree as f64).log2()) as usize
}

/// Theorem 4.2: (9/2) n^(1/3). Its argument also needs the other limit, the larger at small degree.
pub(super) fn cube_root_limit(degree: usize) -> usize {
    logarithmic_limit(degree).max((4.5 * (degree as f64).cbrt()) as usize)
}

/// The three outcomes of Lemma 3.1.
pub(super) enum Outcome {
    Primitive,
    /// A minimal system.
    Imprimitive(Partition),
    /// `limit + 1` points, each with an element that moves it and fixes those before it.
    LongBase(Vec<(u32, Element)>),
}

/// Lemma 3.1. The degree must be at least 2, and `limit` at least 1.
pub(super) fn schonert_seress(action: &Action, limit: usize, control: &Control) -> Result<Outcome> {
    let degree = action.degree();
    let mut sifter = DeepSifter::new(ROOT, degree, limit);
    let way_out = |orbit: &CubeOrbit| {
        let leaves = |&(from, to): &(u32, u32)| orbit.contains(from) && !orbit.contains(to);
        action.generators().iter().find_map(|generator| {
            let (point, _) = generator.moved().find(leaves)?;
            Some((point, Element::from_perm(generator, degree)))
        })
    };
    let Some(transversal) = sifter.transversal(way_out, control)? else {
        return Ok(Outcome::LongBase(sifter.certificate()));
    };
    while !sifter.is_past_limit() {
        control.reserve(2 * Partition::bytes(degree))?;
        let stabiliser: Vec<Element> = sifter.stabiliser().cloned().collect();
        let orbits = Orbits::new(degree, &stabiliser);
        let suborbits = Partition::from_numbers(orbits.numbers().to_vec(), orbits.count());
        let mut sieve = Sieve::new(action, ROOT, suborbits);
        let Some(candidate) = sieve.next(|point| transversal.to_root(point), control)? else {
            return Ok(Outcome::Primitive);
        };
        match test_block(action, &candidate.points, &transversal, control)? {
            Tested::Block(system) => return Ok(Outcome::Imprimitive(system)),
            Tested::Overlap(point, element) => {
                let mover = transversal.to_root(candidate.head).inverse();
                let mover = mover.evaluate(degree, control)?;
                enlarge_stabiliser(&mut sifter, mover, point, &element, control)?;
            }
        }
    }
    Ok(Outcome::LongBase(sifter.certificate()))
}

/// Lemma 4.1: finds a system if the group has one on which no nonredundant base is as long as this.
pub(super) fn system_from_long_base(
    action: &Action,
    certificate: &[(u32, Element)],
    control: &Control,
) -> Result<Option<Partition>> {
    // The deepest elements are the likeliest to fix every block.
    for (point, element) in certificate.iter().rev() {
        let system = system_joining(action, &[*point, element.image(*point)], control)?;
        if system.is_some() {
            return Ok(system);
        }
    }
    Ok(None)
}

enum Tested {
    Block(Partition),
    /// The element keeps this point in the candidate, but not every point.
    Overlap(u32, Element),
}

/// Tiles the domain with images of `candidate`, and checks that the generators permute the tiles.
fn test_block(
    action: &Action,
    candidate: &[u32],
    transversal: &CubeOrbit,
    control: &Control,
) -> Result<Tested> {
    let degree = action.degree();
    let overlap = |point: u32, from: u32, middle: Word, to: u32| {
        let element = transversal.round_trip(from, &middle, to);
        Ok(Tested::Overlap(point, element.evaluate(degree, control)?))
    };
    let mut numbers = vec![u32::MAX; degree];
    // Where each tile has the image of the root.
    let mut anchors = Vec::new();
    for anchor in 0..degree as u32 {
        if numbers[anchor as usize] != u32::MAX {
            continue;
        }
        control.check()?;
        let mut tile = candidate.to_vec();
        transversal.to_root(anchor).inverse().apply(&mut tile);
        for (&point, image) in candidate.iter().zip(tile) {
            let before = std::mem::replace(&mut numbers[image as usize], anchors.len() as u32);
            if before != u32::MAX {
                return overlap(point, anchor, Word::new(), anchors[before as usize]);
            }
        }
        anchors.push(anchor);
    }
    let tiles = Partition::from_numbers(numbers, anchors.len());
    let Some(split) = tiles.first_split(action.generators(), control)? else {
        return Ok(Tested::Block(tiles));
    };
    let generator: &Perm = &action.generators()[split.generator];
    let point = split.points[0];
    let [from, to] = [point, generator.image(point)].map(|p| anchors[tiles.number(p) as usize]);
    let generator = Element::from_perm(generator, degree);
    let in_candidate = transversal.to_root(from).image(point);
    overlap(in_candidate, from, Word::from(&generator), to)
}

/// The candidate is the root's orbit under K = <H, `mover`>. Elements of K turn `overlapping` into
/// one that fixes the root and still spoils the candidate, so that it is new to H.
fn enlarge_stabiliser(
    sifter: &mut DeepSifter,
    mover: Element,
    point: u32,
    overlapping: &Element,
    control: &Control,
) -> Result<()> {
    let image = overlapping.image(point);
    let generators: Vec<Element> = sifter.stabiliser().chain([&mover]).cloned().collect();
    sifter.replace_first_level(mover);
    let way_out = |orbit: &CubeOrbit| {
        if orbit.contains(point) && orbit.contains(image) {
            return None;
        }
        generators.iter().find_map(|generator| {
            let mut points = orbit.points().iter();
            let point = points.find(|&&point| !orbit.contains(generator.image(point)))?;
            Some((*point, generator.clone()))
        })
    };
    if let Some(within) = sifter.transversal(way_out, control)? {
        let word = within.round_trip(point, &Word::from(overlapping), image);
        sifter.sift(word.evaluate(overlapping.degree(), control)?, control)?;
    }
    Ok(())
}
