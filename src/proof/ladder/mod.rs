//! Sims's verification (Seress, *Permutation Group Algorithms*, section 8.2): climb from `H` to `K`
//! one generator at a time, through subgroups that are each shown to have stabiliser `H`.
//!
//! A rung is such a subgroup `N`, held as a level whose tree spans the block `a^N`. Each step adds
//! an element `g` that takes `a` into the shortest orbit of `H` not yet reached, so that the steps
//! are as small as the blocks allow.

#[cfg(test)]
#[path = "../adversarial_tests.rs"]
mod adversarial_tests;
mod cosets;
mod deduction;
mod normalising;
mod point_stabiliser;

use rand::seq::IndexedRandom;

use super::claim::{Claim, Stop, Verdict};
use super::small_stabiliser::Witnesses;
use super::{normal_subgroup, small_stabiliser};
use crate::chain::{Level, sift};
use crate::orbit::{Orbits, Tree};
use crate::perm::{Element, Rng, Word};
use cosets::CosetStep;

/// What preparing one step takes before any check, in products.
pub(super) const STEP_OVERHEAD: f64 = 60.0;
/// Past this many checks of edges in one step, a normal subgroup is worth looking for...
const MANY_EDGE_CHECKS: f64 = 20.0;
/// ...unless another method takes fewer products than this.
const NORMAL_SUBGROUP_COST: f64 = 500.0;
/// How far off the estimate for cosets can be, either way: deduction is hard to foresee.
const ESTIMATE_MARGIN: f64 = 4.0;
/// Equally short orbits compared when a step is chosen.
const STEP_CANDIDATES: usize = 8;
/// From this rank on, a level is likely to take enough steps to repay making them commute.
const MANY_SUBORBITS: usize = 16;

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
        let step = step_to(claim, target, suborbits.len()).evaluate(claim.degree, claim.control)?;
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

/// An element of `K` that takes `a` to `target`. Where `H` fixes many points, steps that also fix
/// its base tend to commute, and a check that gives the identity needs no sifting.
fn step_to<'a>(claim: &Claim<'a>, target: u32, rank: usize) -> Word<'a> {
    let step = claim.level().tree().transversal(target);
    let is_fixed = claim
        .generators_below()
        .iter()
        .all(|h| h.image(target) == target);
    match is_fixed && rank >= MANY_SUBORBITS {
        true => sift(claim.below(), step).residue,
        false => step,
    }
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
    let cosets = CosetStep::new(claim, rung, step, rng)?;
    let is_last = cosets.count() == claim.level().tree().len();
    let larger = if is_last {
        None
    } else {
        Some(joined(claim, rung, step)?)
    };
    let part = claim.about(larger.as_ref().unwrap_or(claim.level()));

    let by_cosets = cosets.cost();
    let witnesses = Witnesses::within((ESTIMATE_MARGIN * by_cosets).min(claim.budget()), &part)?;
    let by_small = witnesses
        .as_ref()
        .map_or(claim.budget(), |witnesses| witnesses.cost);
    let otherwise = by_cosets.min(by_small);
    if cosets.expected_edge_checks() > MANY_EDGE_CHECKS
        && otherwise > NORMAL_SUBGROUP_COST * claim.degree as f64
        && let Some(next) = claim.attempt(otherwise, || {
            normal_subgroup::verify(&part, rung.tree().len(), rng)
        })?
    {
        return Ok(Some(next));
    }
    let by_cosets_within = || {
        if by_cosets > ESTIMATE_MARGIN * by_small {
            return Err(Stop::Declined);
        }
        cosets.verify(rng)?;
        if is_last {
            claim.require_generators(|point| cosets.representative(point).inverse())?;
        }
        Ok(())
    };
    let trial = if by_cosets < by_small {
        by_small
    } else {
        by_small / 4.0
    };
    if claim.attempt(trial, by_cosets_within)?.is_none() {
        small_stabiliser::verify(&part, &witnesses.ok_or(Stop::Declined)?)?;
    }
    Ok(larger.clone())
}
