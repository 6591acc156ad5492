//! Drops the orbits that add nothing to the group, and proves the order on those that are left.

use num_bigint::BigUint;

use super::ProvenChain;
use crate::chain::Chain;
use crate::construct::random::{self, Goal};
use crate::orbit::{Orbits, map_orbit};
use crate::perm::{Domain, Element, NONE, Rng};
use crate::{Control, Result};

/// On fewer points the levels are proven in a few milliseconds.
pub(super) const LEAST_DEGREE: usize = 1000;
/// An action is proven in place of another if it has at most one point in this many.
pub(super) const SMALLER: usize = 3;
/// Comparing an orbit costs as much as the first one is long, so it must not be much shorter.
const LEAST_SHARE: usize = 8;

/// Whole orbits, such that only the identity fixes them and the first basic orbit. Left out are
/// fixed points, images of the first basic orbit, and orbits that a known base does not meet.
pub(super) fn other_points(
    chain: &Chain,
    known_base: Option<&[u32]>,
    control: &Control,
) -> Result<Vec<u32>> {
    let (top, degree, generators) = (chain.levels()[0].tree(), chain.degree(), chain.generators());
    if top.len() == degree {
        return Ok(Vec::new());
    }
    control.reserve(2 * Element::bytes(degree))?;
    let seeds = known_base.map_or_else(|| (0..degree as u32).collect(), <[_]>::to_vec);
    let moves = |point: u32| generators.iter().any(|g| g.image(point) != point);
    let seeds = (seeds.into_iter()).filter(|&point| !top.contains(point) && moves(point));
    let orbits = Orbits::through(degree, generators, seeds);

    let stabiliser = chain.levels().get(1).map_or(&[][..], |l| l.generators());
    let pairs: Vec<_> = generators.iter().map(|g| (g.table(), g.table())).collect();
    let (mut images, mut kept) = (vec![NONE; degree], Vec::new());
    for orbit in orbits.cells() {
        control.check()?;
        let may_be_image =
            top.len().is_multiple_of(orbit.len()) && LEAST_SHARE * orbit.len() >= top.len();
        let is_fixed = |point: &&u32| stabiliser.iter().all(|h| h.image(**point) == **point);
        if let Some(&target) = may_be_image.then(|| orbit.iter().find(is_fixed)).flatten() {
            (top.points().iter()).for_each(|&point| images[point as usize] = NONE);
            let ends = (top.root(), target);
            if map_orbit(&pairs, ends, top.len(), &mut images, control)? {
                continue;
            }
        }
        kept.extend_from_slice(orbit);
    }
    Ok(kept)
}

/// With a base, a later level's group is faithful on its orbits through that base, which may be short.
/// Gives the first level from which they prove the chain complete, and the proof.
pub(super) fn prove_last_levels(
    chain: &Chain,
    base: &[u32],
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<(usize, ProvenChain)>> {
    let (degree, levels) = (chain.degree(), chain.levels());
    if degree < LEAST_DEGREE {
        return Ok(None);
    }
    let mut first = None;
    for (depth, level) in levels.iter().enumerate().skip(1).rev() {
        control.check()?;
        if SMALLER * level.tree().len() > degree {
            break;
        }
        let orbits = Orbits::through(degree, level.generators(), base.iter().copied());
        if SMALLER * orbits.points().len() > degree {
            break;
        }
        first = Some((depth, orbits.points().to_vec()));
    }
    let Some((depth, points)) = first else {
        return Ok(None);
    };
    let proven = prove_on(points, levels[depth].generators(), Some(base), rng, control)?;
    let order: BigUint = chain.orbit_lengths()[depth..].iter().product();
    Ok((proven.order() == order).then_some((depth, proven)))
}

/// The proven chain of the action on `points`, which are whole orbits, renumbered.
pub(super) fn prove_on(
    points: Vec<u32>,
    generators: &[Element],
    known_base: Option<&[u32]>,
    rng: &mut Rng,
    control: &Control,
) -> Result<ProvenChain> {
    let domain = Domain::of(points, control)?;
    control.reserve(generators.len() * Element::bytes(domain.len()))?;
    let local: Vec<Element> = generators.iter().map(|g| restricted(g, &domain)).collect();
    let smaller = random::build(domain.len(), &local, Goal::default(), rng, control)?;
    // A base says nothing here if one of its points lies in an orbit that was dropped as an image.
    let is_moved = |point: &&u32| generators.iter().any(|g| g.image(**point) != **point);
    let base: Option<Vec<u32>> = known_base.and_then(|base| {
        let moved = base.iter().filter(is_moved);
        moved.map(|&point| domain.place(point)).collect()
    });
    super::prove(smaller, base.as_deref(), rng, control)
}

/// `element` must permute the points of `domain`.
pub(super) fn restricted(element: &Element, domain: &Domain) -> Element {
    let image = |place: u32| domain.place(element.image(domain.point(place)));
    let table = (0..domain.len() as u32).map(|place| image(place).expect("whole orbits"));
    Element::from_table(table.collect())
}
