//! Schreier's lemma: the Schreier generators generate the stabiliser, so sift them all.

use super::claim::{Claim, Verdict};
use super::cost::Lookups;
use crate::construct::sims::schreier_generators;

pub(super) fn cost(claim: &Claim) -> Lookups {
    let (level, tree) = (claim.level(), claim.level().tree());
    (tree.len() * level.generators().len()) as f64 * claim.check_cost(2 * tree.depth() + 1)
}

pub(super) fn verify(claim: &Claim) -> Verdict {
    claim.credit("schreier-generators");
    if claim.level().tree().len() == 1 {
        return claim.require(claim.new_generators().map(Into::into));
    }
    claim.require(schreier_generators(claim.level()))
}
