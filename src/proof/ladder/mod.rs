//! Sims's verification (Seress, *Permutation Group Algorithms*, section 8.2): climb from `H` to `K`
//! one generator at a time, through subgroups that are each shown to have stabiliser `H`.
//!
//! A rung is such a subgroup `N`, held as a level whose tree spans the block `a^N`. Each step adds
//! an element `g` that takes `a` into the shortest orbit of `H` not yet reached, so that the steps
//! are as small as the blocks allow.

mod cosets;
mod deduction;
mod normalising;
mod point_stabiliser;

use rand::seq::IndexedRandom;

use super::claim::{Claim, Stop, Verdict};
use super::{normal_subgroup, small_stabiliser};
use crate::chain::Level;
use crate::orbit::{Orbits, Tree};
use crate::perm::{Element, Rng, Word};
use cosets::Cosets;

/// What preparing one step takes before any check, in products.
pub(super) const STEP_OVERHEAD: f64 = 60.0;
/// Past this many checks of edges in one step, a normal subgroup is worth looking for...
const MANY_EDGE_CHECKS: f64 = 20.0;
/// ...unless another method takes fewer products than this.
const NORMAL_SUBGROUP_COST: f64 = 500.0;
/// Equally short orbits compared when a step is chosen.
const STEP_CANDIDATES: usize = 8;

pub(super) fn verify(claim: &Claim, rng: &mut Rng) -> Verdict {
    let tree = claim.level().tree();
    let suborbits = Orbits::through(
        claim.degree,
        claim.generators_below(),
        tree.points().iter().copied(),
    );
    let mut suborbits: Vec<&[u32]> = suborbits.iter().collect();
    suborbits.sort_by_key(|orbit| orbit.len());

    let mut rung = Level::with_tree(
        claim.generators_below().to_vec(),
        Tree::trivial(tree.root()),
    );
    while rung.tree().len() < tree.len() {
        let target = next_target(claim, &rung, &suborbits, rng);
        let step = tree
            .transversal(target)
            .evaluate(claim.degree, claim.control)?;
        if normalising::seems_to_apply(&rung, &Word::from(&step)) {
            normalising::verify(claim, &rung, &step)?;
            rung = joined(claim, &rung, &step)?;
        } else {
            let Some(next) = climb(claim, &rung, &step, rng)? else {
                return Ok(());
            };
            rung = next;
        }
    }
    claim.require_generators(|point| rung.tree().to_root(point))
}

/// A point of a shortest orbit of `H` outside the block. Of several such orbits, one whose step
/// normalises the rung is best, and then one that goes far.
fn next_target(claim: &Claim, rung: &Level, suborbits: &[&[u32]], rng: &mut Rng) -> u32 {
    let mut outside = suborbits
        .iter()
        .filter(|orbit| !rung.tree().contains(orbit[0]));
    let first = outside
        .next()
        .expect("the block is not yet the whole orbit");
    let ties: Vec<_> = outside
        .take_while(|orbit| orbit.len() == first.len())
        .collect();
    let candidates = ties
        .choose_multiple(rng, STEP_CANDIDATES - 1)
        .copied()
        .chain([first]);
    let best = candidates.max_by_key(|orbit| {
        let step = claim.level().tree().transversal(orbit[0]);
        normalising::seems_to_apply(rung, &step).then(|| normalising::index(rung, &step, 256))
    });
    point_stabiliser::convenient_point(best.unwrap_or(first), claim.below())
}

fn joined(claim: &Claim, rung: &Level, step: &Element) -> Verdict<Level> {
    let with_step = |elements: &[Element]| [elements, std::slice::from_ref(step)].concat();
    let (generators, labels) = (
        with_step(rung.generators()),
        with_step(rung.tree().labels()),
    );
    let block = Tree::shallow_from(rung.point(), labels, &generators, claim.control)?;
    Ok(Level::with_tree(generators, block))
}

/// A step that does not normalise the rung, by the cheapest method. Gives a larger rung, or `None`
/// when it has proven the whole claim.
fn climb(claim: &Claim, rung: &Level, step: &Element, rng: &mut Rng) -> Verdict<Option<Level>> {
    claim.spend(STEP_OVERHEAD * claim.degree as f64)?;
    let cosets = Cosets::new(claim, rung, step, rng)?;
    let is_last = cosets.count() == claim.level().tree().len();
    let larger = if is_last {
        None
    } else {
        Some(joined(claim, rung, step)?)
    };
    let part = claim.about(larger.as_ref().unwrap_or(claim.level()));

    let (by_cosets, by_small) = (cosets.cost(), small_stabiliser::cost(&part));
    let otherwise = by_cosets.min(by_small).min(claim.budget());
    if cosets.expected_edge_checks() > MANY_EDGE_CHECKS
        && otherwise > NORMAL_SUBGROUP_COST * claim.degree as f64
        && let Some(next) = claim.attempt(otherwise, || {
            normal_subgroup::verify(&part, rung.tree().len(), rng)
        })?
    {
        return Ok(Some(next));
    }
    if by_small < by_cosets
        && claim
            .attempt(by_cosets, || small_stabiliser::verify(&part))?
            .is_some()
    {
        return Ok(larger.clone());
    }
    if by_cosets > claim.budget() {
        return Err(Stop::Declined);
    }
    cosets.verify(rng)?;
    if is_last {
        claim.require_generators(|point| cosets.representative(point).inverse())?;
    }
    Ok(larger.clone())
}
