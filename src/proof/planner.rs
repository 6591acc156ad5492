//! Chooses the method for each level, and how much tree to buy for the checks to come.

use rand::Rng as _;

use super::claim::{Claim, Verdict};
use super::cost::{Lookups, products};
use super::small_stabiliser::Witnesses;
use super::{ladder, schreier_generators, small_stabiliser};
use crate::chain::Chain;
use crate::perm::{Element, Rng, seeded};
use crate::{Control, Error, Result, parallel};

/// A ladder allocates about as much as this many look-ups take, whatever the degree.
const LADDER_FIXED_COST: Lookups = 30_000.0;
/// The checks that a level above typically sends through a tree.
const CHECKS_PER_LEVEL: f64 = 8.0;
/// The membership tests that are expected to follow.
const MEMBERSHIP_TESTS: f64 = 20.0;
/// Trees with this many points in all are widened in about a tenth of a second.
const QUICKLY_WIDENED: usize = 1 << 21;
/// All trees' labels together stop growing at this size.
const LABEL_BYTES: usize = 768 << 20;

pub(super) fn verify(claim: &Claim, rng: &mut Rng) -> Verdict {
    let exhaustive = schreier_generators::cost(claim);
    let least_ladder = products(4.0 * ladder::STEP_PRODUCTS, claim.degree) + LADDER_FIXED_COST;
    if claim.level().tree().len() > 1 {
        if let Some(witnesses) = Witnesses::within(exhaustive.min(least_ladder), claim)? {
            return small_stabiliser::verify(claim, &witnesses);
        }
        if exhaustive > least_ladder
            && claim
                .attempt(exhaustive, || ladder::verify(claim, rng))?
                .is_some()
        {
            return Ok(());
        }
    }
    schreier_generators::verify(claim)
}

/// Gives the trees more labels where the checks to come repay them.
pub(super) fn widen_for_checks(chain: &mut Chain, rng: &mut Rng, control: &Control) -> Result<()> {
    widen_trees(chain, CHECKS_PER_LEVEL, rng, control)
}

/// The same where only membership tests are to come, unless the order would have to wait for it.
pub(super) fn widen_for_members(chain: &mut Chain, rng: &mut Rng, control: &Control) -> Result<()> {
    match chain.degree() * chain.levels().len() <= QUICKLY_WIDENED {
        true => widen_trees(chain, 0.0, rng, control),
        false => Ok(()),
    }
}

fn widen_trees(chain: &mut Chain, per_level: f64, rng: &mut Rng, control: &Control) -> Result<()> {
    let count = |level| labels_to_add(chain, level, per_level * level as f64 + MEMBERSHIP_TESTS);
    let wanted = (0..chain.levels().len()).map(|level| (level, count(level), rng.random()));
    let wanted: Vec<(usize, usize, u64)> = wanted.filter(|&(_, count, _)| count > 0).collect();
    let work = wanted.len() * ladder::STEP_PRODUCTS as usize * chain.degree();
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
fn labels_to_add(chain: &Chain, level: usize, checks: f64) -> usize {
    let tree = chain.levels()[level].tree();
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
