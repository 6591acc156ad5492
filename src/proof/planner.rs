//! Chooses the method for each level, and how much tree to buy for the checks to come.
//!
//! All costs are estimates in table look-ups. A wrong one costs time, never truth.

use rand::Rng as _;

use super::claim::{Claim, Verdict};
use super::{ladder, normal_subgroup, schreier_generators, small_stabiliser};
use crate::chain::Chain;
use crate::perm::{Element, Rng, seeded};
use crate::{Control, Error, Result, parallel};

/// Past this many checks in one step, a normal subgroup is worth looking for.
const MANY_EDGE_CHECKS: f64 = 20.0;
/// What finding and proving a normal subgroup takes, in products.
const NORMAL_SUBGROUP_COST: f64 = 500.0;
/// A ladder allocates about as much as this many look-ups take, whatever the degree.
const LADDER_FIXED_COST: f64 = 30_000.0;
/// The checks that a level above typically sends through a tree.
const CHECKS_PER_LEVEL: f64 = 20.0;
/// All trees' labels together stop growing at this size.
const LABEL_BYTES: usize = 1 << 30;

pub(super) fn verify(claim: &Claim, nesting: u32, rng: &mut Rng) -> Verdict {
    let product = claim.degree as f64;
    let exhaustive = schreier_generators::cost(claim);
    let mut fallback = exhaustive.min(small_stabiliser::cost(claim));
    let least_ladder = 4.0 * ladder::STEP_OVERHEAD * product + LADDER_FIXED_COST;
    let small = |budget| claim.attempt(budget, || small_stabiliser::verify(claim));
    if claim.level().tree().len() == 1 || exhaustive <= fallback.min(least_ladder) {
        return schreier_generators::verify(claim);
    }
    if fallback <= least_ladder {
        if small(exhaustive.min(4.0 * least_ladder))? {
            return Ok(());
        }
        fallback = exhaustive;
    }
    if let Some(nesting) = nesting
        .checked_sub(1)
        .filter(|_| fallback > NORMAL_SUBGROUP_COST * product)
        && (claim.attempt(fallback, || ladder::verify(claim, MANY_EDGE_CHECKS, rng))?
            || claim.attempt(f64::INFINITY, || {
                normal_subgroup::verify(claim, nesting, rng)
            })?)
    {
        return Ok(());
    }
    if claim.attempt(fallback, || ladder::verify(claim, f64::INFINITY, rng))? {
        return Ok(());
    }
    if fallback < exhaustive
        && (small(exhaustive)?
            || claim.attempt(exhaustive, || ladder::verify(claim, f64::INFINITY, rng))?)
    {
        return Ok(());
    }
    schreier_generators::verify(claim)
}

/// Gives the trees more labels where the checks to come repay them.
pub(super) fn widen_trees(chain: &mut Chain, rng: &mut Rng, control: &Control) -> Result<()> {
    let wanted =
        (0..chain.levels().len()).map(|level| (level, labels_to_add(chain, level), rng.random()));
    let wanted: Vec<(usize, usize, u64)> = wanted.filter(|&(_, count, _)| count > 0).collect();
    let work = wanted.len() * ladder::STEP_OVERHEAD as usize * chain.degree();
    let trees = parallel::map(wanted, work, |(level, count, seed)| {
        let tree = chain.levels()[level].tree();
        (
            level,
            tree.with_more_labels(count, &mut seeded(seed), control),
        )
    });
    for (level, tree) in trees {
        match tree {
            // A deeper tree is only slower.
            Err(Error::Limit(_)) => {}
            tree => chain.replace_tree(level, tree?),
        }
    }
    Ok(())
}

/// A label costs about one path's worth of products, and shortens every check of the levels above.
/// A few membership tests are counted in.
fn labels_to_add(chain: &Chain, level: usize) -> usize {
    let tree = chain.levels()[level].tree();
    let checks = CHECKS_PER_LEVEL * level as f64 + 20.0;
    let depth = |labels: usize| (tree.len() as f64).ln() / (2.0 * labels as f64 - 1.0).ln();
    let affordable = LABEL_BYTES / (chain.levels().len() * Element::bytes(chain.degree()));
    let pays = |&labels: &usize| checks * (depth(labels) - depth(labels + 1)) > depth(labels) + 8.0;
    let most = if tree.depth() > 1 {
        affordable.min(16)
    } else {
        0
    };
    (3..most).take_while(pays).count()
}
