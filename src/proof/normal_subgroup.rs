//! For Frobenius and Borel groups: a subgroup `U` that `H` normalises, with `U_a` inside `H`.
//!
//! `UH` is then a group with stabiliser `H`. The candidate is the derived subgroup of `K`, found at
//! random and proven by itself, which is easier since its stabiliser is smaller.

use num_bigint::BigUint;

use super::claim::{Claim, Stop, Verdict};
use super::levels;
use crate::chain::{Chain, Level, random_word};
use crate::construct::random::{self, Goal};
use crate::perm::{Element, Rng, Word};

/// Commutators that must sift before the subgroup is taken to hold them all.
const QUIET_COMMUTATORS: usize = 8;

/// Proves the claim for `UH`, and gives that group. Declines unless `a^U` is longer than `beyond`.
pub(super) fn verify(claim: &Claim, beyond: usize, rng: &mut Rng) -> Verdict<Level> {
    claim.credit("normal-subgroup");
    let nesting = claim.nesting.checked_sub(1).ok_or(Stop::Declined)?;
    let guess = derived_subgroup(claim, beyond, rng)?;
    let subgroup = levels::prove(guess, claim.known_base, nesting, rng, claim.control)?;
    subgroup
        .methods
        .iter()
        .for_each(|method| claim.credit(method));

    let mut conjugates = Vec::new();
    for outer in claim.generators_below().iter().map(Element::letter) {
        for inner in subgroup.generators() {
            let sifted = subgroup.sift(Word::of([outer.inverse(), inner.letter(), outer]));
            if sifted.passed < subgroup.levels().len() {
                return Err(Stop::Declined);
            }
            conjugates.push(sifted.residue);
        }
    }
    if claim.are_identities(&conjugates)?.contains(&false) {
        return Err(Stop::Declined);
    }
    let stabiliser = subgroup.levels().get(1).map_or(&[][..], Level::generators);
    claim.require(stabiliser.iter().map(Word::from))?;
    let generators = [claim.generators_below(), subgroup.generators()].concat();
    Ok(Level::with_tree(
        generators,
        subgroup.levels()[0].tree().clone(),
    ))
}

/// A chain, from `a` on, for what is likely the derived subgroup of `K`, if that looks proper.
fn derived_subgroup(claim: &Claim, beyond: usize, rng: &mut Rng) -> Verdict<Chain> {
    let lengths = claim.below().iter().map(|level| level.tree().len());
    let order: BigUint = lengths.chain([claim.level().tree().len()]).product();
    let base = claim.base();
    let goal = Goal {
        prefix: &base[..1],
        ..Goal::default()
    };
    let mut generators = Vec::new();
    loop {
        let chain = random::build(claim.degree, &generators, goal, rng, claim.control)?;
        if chain.order() >= order {
            return Err(Stop::Declined);
        }
        let outside = (0..QUIET_COMMUTATORS).map(|_| random_commutator(claim, rng));
        let outside = outside.filter(|word| {
            let residue = chain.sift(word.clone()).residue;
            residue.first_moved_among(&base).is_some()
        });
        let outside: Vec<Word> = outside.take(generators.len().max(2)).collect();
        if outside.is_empty() {
            let reaches = chain.levels()[0].tree().len() > beyond;
            return if reaches {
                Ok(chain)
            } else {
                Err(Stop::Declined)
            };
        }
        generators.extend(Word::evaluate_all(&outside, claim.degree, claim.control)?);
    }
}

fn random_commutator<'a>(claim: &Claim<'a>, rng: &mut Rng) -> Word<'a> {
    let [left, right] = [(); 2].map(|()| {
        let mut word = random_word(std::slice::from_ref(claim.level()), rng);
        word.append(&Word::random_subproduct(claim.level().generators(), rng));
        word
    });
    left.commutator(&right)
}
