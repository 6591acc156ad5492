//! Sims's verification (Seress, *Permutation Group Algorithms*, section 8.2): climb from `H` to `K`
//! one generator at a time, through subgroups that are each shown to have stabiliser `H`.
//!
//! A rung is such a subgroup `N`, held as a level whose tree spans the block `a^N`. Each step adds
//! an element `g` that takes `a` into the shortest orbit of `H` not yet reached, so that the steps
//! are as small as the blocks allow.

#[cfg(test)]
#[path = "../adversarial_tests.rs"]
mod adversarial_tests;
mod atlas;
mod cosets;
mod deduction;
mod normalising;
mod point_stabiliser;
mod witnessed;
#[cfg(test)]
mod witnessed_tests;

use rand::seq::IndexedRandom;

use super::claim::{Claim, Stop, Verdict};
use super::cost::{Lookups, products};
use super::small_stabiliser::Witnesses;
use super::{normal_subgroup, small_stabiliser};
use crate::chain::{Level, sift};
use crate::orbit::{Orbits, Tree};
use crate::perm::{Element, Rng, Word};
use cosets::{CosetStep, NEIGHBOURS};
use witnessed::Witnessed;

/// What preparing one step takes before any check, in products.
pub(super) const STEP_PRODUCTS: f64 = 100.0;
/// Past this many checks of edges in one step, a normal subgroup is worth looking for...
const MANY_EDGE_CHECKS: f64 = 20.0;
/// ...unless another method takes fewer products than this.
const NORMAL_SUBGROUP_PRODUCTS: f64 = 500.0;
/// How far off the estimate for cosets can be, either way: deduction is hard to foresee.
const ESTIMATE_MARGIN: f64 = 4.0;
/// Equally short orbits compared when a step is chosen.
const STEP_CANDIDATES: usize = 8;
/// Steps laid out in place of a dear one.
const OTHER_STEPS: usize = 2;
/// From this rank on, a level is likely to take enough steps to repay making them commute.
const MANY_SUBORBITS: usize = 16;
/// Checks on so few points are too cheap for that.
const SHORT_BASE: usize = 100;

pub(super) fn verify(claim: &Claim, rng: &mut Rng) -> Verdict {
    let tree = claim.level().tree();
    let in_order = (0..claim.degree as u32).filter(|&point| tree.contains(point));
    let suborbits = Orbits::through(claim.degree, claim.generators_below(), in_order);
    let mut by_length: Vec<&[u32]> = suborbits.cells().collect();
    by_length.sort_by_key(|orbit| orbit.len());

    let mut rung = Level::with_tree(
        claim.generators_below().to_vec(),
        Tree::trivial(tree.root()),
    );
    while rung.tree().len() < tree.len() {
        let target = next_target(claim, &rung, &suborbits, &by_length, rng);
        let step = step_to(claim, target, by_length.len()).evaluate(claim.degree, claim.control)?;
        if normalising::seems_to_apply(&rung, &Word::from(&step)) {
            normalising::verify(claim, &rung, &step)?;
            rung = joined(claim, &rung, &step)?;
        } else {
            let Some(next) = climb(claim, &rung, &step, &suborbits, rng)? else {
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
    match is_fixed && rank >= MANY_SUBORBITS && claim.traced() > SHORT_BASE {
        true => sift(claim.below(), step).residue,
        false => step,
    }
}

/// A point of a shortest orbit of `H` outside the block. Of several such orbits, one whose step
/// normalises the rung is best, then one that goes far, then one that is its own pair.
fn next_target(
    claim: &Claim,
    rung: &Level,
    suborbits: &Orbits,
    by_length: &[&[u32]],
    rng: &mut Rng,
) -> u32 {
    let mut outside = (by_length.iter()).filter(|orbit| !rung.tree().contains(orbit[0]));
    let first = outside
        .next()
        .expect("the block is not yet the whole orbit");
    let ties = outside.take_while(|orbit| orbit.len() == first.len());
    let ties: Vec<_> = ties.take(STEP_CANDIDATES.pow(3)).collect();
    let candidates = ties.choose_multiple(rng, STEP_CANDIDATES - 1).copied();
    let best = [first].into_iter().chain(candidates).max_by_key(|orbit| {
        let step = claim.level().tree().transversal(orbit[0]);
        let index =
            normalising::seems_to_apply(rung, &step).then(|| normalising::index(rung, &step, 256));
        (
            index,
            is_own_pair(orbit[0], claim.level().tree(), suborbits),
        )
    });
    point_stabiliser::convenient_point(best.unwrap_or(first), claim.below())
}

/// Whether an element swaps the base point with one in the suborbit of `point`.
fn is_own_pair(point: u32, tree: &Tree, suborbits: &Orbits) -> bool {
    suborbits.number(tree.to_root(point).image(tree.root())) == suborbits.number(point)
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

/// A step by cosets, on witnesses if that is cheaper.
struct Plan<'a> {
    cosets: CosetStep<'a>,
    witnessed: Option<Witnessed>,
    cost: Lookups,
}

impl<'a> Plan<'a> {
    fn new(
        claim: &'a Claim,
        rung: &'a Level,
        step: &Element,
        suborbits: &Orbits,
        rng: &mut Rng,
    ) -> Verdict<Self> {
        let cosets = CosetStep::new(claim, rung, step, suborbits, rng)?;
        let on_all = cosets.cost();
        let witnessed = Witnessed::within(on_all.min(claim.budget()), &cosets, rng)?;
        Ok(Self {
            cost: witnessed.as_ref().map_or(on_all, |on| on.cost(&cosets)),
            cosets,
            witnessed,
        })
    }

    /// The shortest suborbit may be one on which `H` is not faithful. If the step is the level's only
    /// one and is dear for that reason, one into a typical short suborbit may replace it.
    fn improve(&mut self, suborbits: &Orbits, rng: &mut Rng) -> Verdict {
        let (claim, rung) = (self.cosets.claim, self.cosets.rung);
        let tree = claim.level().tree();
        for _ in 0..OTHER_STEPS {
            if rung.tree().len() > 1
                || self.cosets.count() < tree.len()
                || self.witnessed.as_ref().is_none_or(|on| !on.is_padded)
                || self.cost < products(10.0 * STEP_PRODUCTS, claim.degree)
            {
                break;
            }
            let targets = (0..4 * STEP_CANDIDATES).map(|_| tree.random_point(rng));
            let target = targets.filter(|&p| p != tree.root()).min_by_key(|&point| {
                let length = suborbits.cell_holding(point).len();
                length.pow(2) >> u8::from(is_own_pair(point, tree, suborbits))
            });
            let step = tree.transversal(target.unwrap_or(self.cosets.root(NEIGHBOURS)));
            let step = step.evaluate(claim.degree, claim.control)?;
            let other = Self::new(claim, rung, &step, suborbits, rng)?;
            if other.cosets.count() == tree.len() && other.cost < self.cost {
                *self = other;
            }
        }
        Ok(())
    }
}

/// A step that does not normalise the rung, by the cheapest method. Gives a larger rung, or `None`
/// when it has proven the whole claim.
fn climb(
    claim: &Claim,
    rung: &Level,
    step: &Element,
    suborbits: &Orbits,
    rng: &mut Rng,
) -> Verdict<Option<Level>> {
    claim.spend(products(STEP_PRODUCTS, claim.degree))?;
    let mut plan = Plan::new(claim, rung, step, suborbits, rng)?;
    plan.improve(suborbits, rng)?;
    let Plan {
        cosets,
        witnessed,
        cost: by_cosets,
    } = plan;
    let is_last = cosets.count() == claim.level().tree().len();
    let larger = if is_last {
        None
    } else {
        Some(joined(claim, rung, step)?)
    };
    let part = claim.about(larger.as_ref().unwrap_or(claim.level()));

    let witnesses = Witnesses::within((ESTIMATE_MARGIN * by_cosets).min(claim.budget()), &part)?;
    let by_small = witnesses
        .as_ref()
        .map_or(claim.budget(), |witnesses| witnesses.cost);
    let otherwise = by_cosets.min(by_small);
    // The estimate for witnesses is a sure one, and most groups that have them are perfect.
    let margin = witnessed.as_ref().map_or(1.0, |_| ESTIMATE_MARGIN);
    if cosets.expected_edge_checks() > MANY_EDGE_CHECKS
        && otherwise > products(margin * NORMAL_SUBGROUP_PRODUCTS, claim.degree)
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
        match &witnessed {
            Some(witnessed) => witnessed.verify(&cosets, rng)?,
            None => cosets.verify(rng)?,
        }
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
