//! A step by an element that normalises the rung (Sims's method for solvable groups): the index is
//! then the least power of the element that lies in the rung.

use crate::chain::Level;
use crate::perm::{Element, Word};
use crate::proof::claim::{Claim, Verdict};

/// Up to this exponent a power is traced letter by letter.
const SHORT_POWER: u64 = 8;

fn conjugates<'a>(rung: &'a Level, step: &Word<'a>) -> impl Iterator<Item = Word<'a>> {
    rung.generators().iter().map(move |generator| {
        let mut word = step.inverse();
        word.push(generator.letter());
        word.append(step);
        word
    })
}

/// Whether the conjugates of the rung's generators keep the base point in its block.
pub(super) fn seems_to_apply<'a>(rung: &'a Level, step: &Word<'a>) -> bool {
    conjugates(rung, step).all(|word| rung.tree().contains(word.image(rung.point())))
}

/// The least power of `step` that takes the base point back into the block, or `cap` if less.
pub(super) fn index(rung: &Level, step: &Word, cap: u64) -> u64 {
    let (mut index, mut point) = (1, step.image(rung.point()));
    while index < cap && !rung.tree().contains(point) {
        (index, point) = (index + 1, step.image(point));
    }
    index
}

pub(super) fn verify(claim: &Claim, rung: &Level, step: &Element) -> Verdict {
    claim.credit("normalising-generators");
    let (block, letter) = (rung.tree(), Word::from(step));
    let index = index(rung, &letter, u64::MAX);
    let long_power = (index > SHORT_POWER).then(|| step.power(index, claim.control));
    let long_power = long_power.transpose()?;
    let power = match &long_power {
        Some(power) => power.into(),
        None => Word::of((0..index).map(|_| step.letter())),
    };
    claim.require(conjugates(rung, &letter).chain([power]).map(|mut word| {
        word.extend(block.path_to_root(word.image(block.root())));
        word
    }))
}
