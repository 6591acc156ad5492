//! Guesses sets that follow anchors in a smaller orbit. `set_action` checks every guess.

use super::set_action::{Family, Signatures, most_members};
use super::survey::{Constituent, Suborbits};
use crate::perm::{ProductReplacement, Rng};
use crate::{Control, Result};

/// Suborbits tried as anchored sets.
const ANCHORED: usize = 8;
/// Smaller orbits are not worth a search for others that depend on them.
const LEAST_ANCHORS: usize = 5;

/// Families anchored in smaller orbits that tell the points of larger ones apart, as vertices do
/// for edges. At most `sources` orbits are tried for anchors.
pub(super) fn anchored_sets(
    orbits: &[Constituent],
    sampler: &mut ProductReplacement,
    sources: usize,
    rng: &mut Rng,
    control: &Control,
) -> Result<Vec<Family>> {
    let large = orbits.iter().filter(|o| o.points.len() >= LEAST_ANCHORS);
    let mut open: Vec<Target> = large.map(|orbit| Target::new(&orbit.points)).collect();
    open.sort_by_key(|target| std::cmp::Reverse(target.points.len()));
    let mut signatures = Signatures::new(sampler.degree());
    let mut marks = vec![false; sampler.degree()];
    let mut families = Vec::new();
    for _ in 0..sources {
        let Some(source) = open.pop().filter(|_| !open.is_empty()) else {
            break;
        };
        let (anchor, count) = (source.points[0], source.points.len());
        let classes = Suborbits::new(sampler, anchor, rng, control)?.classes;
        for target in &mut open {
            let cells = target.points.iter().map(|&p| (p, classes.cell_holding(p)));
            let led = cells.filter(|&(point, cell)| cell[0] == point);
            let mut seeds: Vec<&[u32]> = led.map(|(_, cell)| cell).collect();
            seeds.sort_by_key(|seed| seed.len());
            // The largest is the complement of the others.
            seeds.pop();
            for seed in seeds.into_iter().take(ANCHORED) {
                if target.is_told_apart() || seed.len() * count > most_members(target.points.len())
                {
                    break;
                }
                let slots = sampler.slots();
                let family = Family::orbit(seed, Some(anchor), slots, count, control)?;
                let holds = |f: &Family| {
                    (slots.iter()).all(|slot| f.permuted(slot.table(), &mut marks).is_some())
                };
                if let Some(family) = family.filter(holds) {
                    signatures.add(&family);
                    target.distinct = signatures.distinct(target.points.iter().copied());
                    target.families.push(family);
                }
            }
        }
        let finished = open.extract_if(.., |target| target.is_told_apart());
        families.extend(finished.flat_map(|target| target.families));
    }
    Ok(families)
}

/// An orbit, and how far some families go toward telling its points apart.
struct Target<'a> {
    points: &'a [u32],
    families: Vec<Family>,
    distinct: usize,
}

impl<'a> Target<'a> {
    fn new(points: &'a [u32]) -> Self {
        Self {
            points,
            families: Vec::new(),
            distinct: 1,
        }
    }

    fn is_told_apart(&self) -> bool {
        self.distinct == self.points.len()
    }
}
