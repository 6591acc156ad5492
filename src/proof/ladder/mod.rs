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

use super::claim::{Claim, Stop, Verdict};
use crate::chain::Level;
use crate::orbit::{Orbits, Tree};
use crate::perm::Rng;
use cosets::Cosets;

/// What preparing one step takes before any check, in products.
pub(super) const STEP_OVERHEAD: f64 = 60.0;

/// Declines a step that is expected to pass the claim's budget, or `max_edge_checks`.
pub(super) fn verify(claim: &Claim, max_edge_checks: f64, rng: &mut Rng) -> Verdict {
    let (degree, control, tree) = (claim.degree, claim.control, claim.level().tree());
    let suborbits = Orbits::through(
        degree,
        claim.generators_below(),
        tree.points().iter().copied(),
    );
    let mut suborbits: Vec<&[u32]> = suborbits.iter().collect();
    suborbits.sort_by_key(|orbit| orbit.len());

    let mut rung = Level::with_tree(
        claim.generators_below().to_vec(),
        Tree::trivial(tree.root()),
    );
    for suborbit in suborbits {
        if rung.tree().contains(suborbit[0]) {
            continue;
        }
        let target = point_stabiliser::convenient_point(suborbit, claim.below());
        let step = tree.transversal(target).evaluate(degree, control)?;
        let mut generators = rung.generators().to_vec();
        generators.push(step.clone());
        if normalising::seems_to_apply(&rung, &step) {
            normalising::verify(claim, &rung, &step)?;
        } else {
            claim.spend(STEP_OVERHEAD * degree as f64)?;
            let cosets = Cosets::new(claim, &rung, &step, &generators, rng)?;
            if cosets.expected_edge_checks() > max_edge_checks || cosets.cost() > claim.budget() {
                return Err(Stop::Declined);
            }
            cosets.verify(rng)?;
            if cosets.count() == tree.len() {
                return claim.require_generators(|point| cosets.representative(point).inverse());
            }
        }
        let mut labels = rung.tree().labels().to_vec();
        labels.push(step);
        let block = Tree::shallow_from(tree.root(), labels, &generators, control)?;
        rung = Level::with_tree(generators, block);
    }
    claim.require_generators(|point| rung.tree().to_root(point))
}
