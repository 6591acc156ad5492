//! A step by an element that normalises the rung (Sims's method for solvable groups): the index is
//! then the least power of the element that lies in the rung.

use crate::chain::Level;
use crate::perm::{Element, Word};
use crate::proof::claim::{Claim, Verdict};

/// Up to this exponent a power is traced letter by letter.
const SHORT_POWER: u64 = 8;

fn conjugates<'a>(rung: &'a Level, step: &'a Element) -> impl Iterator<Item = Word<'a>> {
    let generators = rung.generators().iter();
    generators.map(|g| Word::of([step.letter().inverse(), g.letter(), step.letter()]))
}

/// Whether the conjugates of the rung's generators keep the base point in its block.
pub(super) fn seems_to_apply(rung: &Level, step: &Element) -> bool {
    conjugates(rung, step).all(|word| rung.tree().contains(word.image(rung.point())))
}

pub(super) fn verify(claim: &Claim, rung: &Level, step: &Element) -> Verdict {
    claim.credit("normalising-generators");
    let (block, table) = (rung.tree(), step.table());
    let (mut index, mut point) = (1, table[block.root() as usize]);
    while !block.contains(point) {
        (index, point) = (index + 1, table[point as usize]);
    }
    let long_power = (index > SHORT_POWER).then(|| step.power(index, claim.control));
    let long_power = long_power.transpose()?;
    let power = match &long_power {
        Some(power) => power.into(),
        None => Word::of((0..index).map(|_| step.letter())),
    };
    claim.require(conjugates(rung, step).chain([power]).map(|mut word| {
        word.extend(block.path_to_root(word.image(block.root())));
        word
    }))
}
