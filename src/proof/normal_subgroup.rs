//! For Frobenius and Borel levels: a transitive subgroup `U` that `H` normalises.
//!
//! `UH` is then a group with stabiliser `U_a H`. The candidate is the derived subgroup of `K`,
//! found at random and proven by itself, which is easier since its stabiliser is smaller.

use super::claim::{Claim, Stop, Verdict};
use super::levels;
use crate::chain::{Chain, Level, random_word};
use crate::construct::random::{self, Goal};
use crate::perm::{Element, Rng, Word};

/// Commutators that must sift before the subgroup is taken to hold them all.
const QUIET_COMMUTATORS: usize = 8;

/// `nesting` is how many more times the proof of `U` may use this method.
pub(super) fn verify(claim: &Claim, nesting: u32, rng: &mut Rng) -> Verdict {
    claim.credit("normal-subgroup");
    let guess = derived_subgroup(claim, rng)?;
    let subgroup = levels::prove(guess, claim.known_base, nesting, rng, claim.control)?;
    subgroup
        .methods
        .iter()
        .for_each(|method| claim.credit(method));

    let mut conjugates = Vec::new();
    for outer in claim.generators_below().iter().map(Element::letter) {
        for inner in subgroup.generators() {
            let sifted = subgroup.sift(Word::of([outer.inverse(), inner.letter(), outer]));
            conjugates.push(sifted.residue);
        }
    }
    if claim.are_identities(&conjugates)?.contains(&false) {
        return Err(Stop::Declined);
    }
    let stabiliser = subgroup.levels().get(1).map_or(&[][..], Level::generators);
    claim.require(stabiliser.iter().map(Word::from))?;
    claim.require_generators(|point| subgroup.levels()[0].tree().to_root(point))
}

/// A chain, from the base point on, for what is likely the derived subgroup of `K`. Declines
/// unless that is transitive and looks proper.
fn derived_subgroup(claim: &Claim, rng: &mut Rng) -> Verdict<Chain> {
    let whole = Chain::from_levels(claim.degree, claim.levels.to_vec());
    let base = whole.base();
    let goal = Goal {
        prefix: &base[..1],
        ..Goal::default()
    };
    let mut generators = Vec::new();
    loop {
        let chain = random::build(claim.degree, &generators, goal, rng, claim.control)?;
        if chain.order() >= whole.order() {
            return Err(Stop::Declined);
        }
        let outside = (0..QUIET_COMMUTATORS).map(|_| random_commutator(claim, rng));
        let outside = outside.filter(|word| {
            let residue = chain.sift(word.clone()).residue;
            residue.first_moved_among(&base).is_some()
        });
        let outside: Vec<Word> = outside.take(generators.len().max(2)).collect();
        if outside.is_empty() {
            let transitive = chain.levels()[0].tree().len() == claim.level().tree().len();
            return if transitive {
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
        let mut word = random_word(&claim.levels[..1], rng);
        word.append(&Word::random_subproduct(claim.level().generators(), rng));
        word
    });
    let mut commutator = left.inverse();
    for factor in [&right.inverse(), &left, &right] {
        commutator.append(factor);
    }
    commutator
}
