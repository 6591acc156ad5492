//! Guesses the sets from the action on the blocks, and compares dimensions.

use super::{Incidence, SetSums};
use crate::Result;
use crate::perm::{Element, ProductReplacement};
use crate::structure::block_kernel::Module;
use crate::structure::set_action::{Family, own_sets};
use crate::structure::solver::Solver;
use crate::structure::survey::{Constituent, Layout, Suborbits};
use crate::structure::{Found, Piece};

/// `coarser` holds the points of ever larger blocks, whose images are tried as sets too.
pub(crate) fn by_set_sums(
    module: Module,
    coarser: &[Vec<u32>],
    piece: &Piece,
    sampler: &ProductReplacement,
    solver: &mut Solver,
) -> Result<Option<Found>> {
    let (rng, control, count) = (&mut *solver.rng, solver.control, module.blocks.len());
    // The sets are at least as many as the codimension, so a large one saves no points.
    if 2 * module.codimension > count || module.is_linked() {
        return Ok(None);
    }
    let layout = Layout::new(module.blocks.concat(), module.prime, piece.degree);
    let mut sampler = sampler.map(|element| {
        let images = module
            .blocks
            .iter()
            .map(|b| layout.over(element.image(b[0])));
        Element::from_table(images.collect())
    });
    let suborbits = Suborbits::new(&mut sampler, 0, rng, control)?;
    let top = Constituent {
        points: (0..layout.count).collect(),
        sampler,
        suborbits,
    };
    let vanishes = |family: &Family| {
        let incidence = Incidence::new(std::slice::from_ref(family), &layout);
        let sums = |values: &[u32]| incidence.sums((0..).zip(values.iter().copied()));
        module.vectors().flat_map(sums).all(|sum| sum == 0)
    };
    let mut guesses = own_sets(&top, true, rng, control)?;
    guesses.retain(vanishes);
    for points in coarser {
        let (set, slots) = (layout.visited(points), top.sampler.slots());
        let family = Family::orbit(&set, None, slots, count / set.len(), control)?;
        // The later ones are unions of these sets.
        if let Some(family) = family.filter(vanishes) {
            guesses.push(family);
            break;
        }
    }
    if guesses.iter().map(Family::count).sum::<usize>() < module.codimension {
        return Ok(None);
    }
    let (mut families, mut rank) = (Vec::new(), 0);
    for family in guesses {
        families.push(family);
        let incidence = Incidence::new(&families, &layout);
        let spares = incidence.spares(0..layout.count, control)?;
        if spares.blocks.len() == module.codimension {
            let sums = SetSums {
                layout,
                families,
                incidence,
                spares,
                module,
            };
            return Found::reduced(sums, piece.clone(), control);
        } else if std::mem::replace(&mut rank, spares.blocks.len()) == rank {
            families.pop();
        }
    }
    Ok(None)
}
