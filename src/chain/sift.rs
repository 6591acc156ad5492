//! Sifting as a word: only base points are traced, and the residue stays unmultiplied.

use super::{Chain, Level};
use crate::perm::{Element, Rng, Word};
use crate::{Control, Result};

/// What is left of a word after some levels.
pub(crate) struct Sift<'a> {
    /// The word, then inverse transversal elements. It fixes the base points that it passed.
    pub(crate) residue: Word<'a>,
    /// How many levels it passed.
    pub(crate) passed: usize,
}

pub(crate) fn sift<'a>(levels: &'a [Level], mut residue: Word<'a>) -> Sift<'a> {
    let mut images: Vec<u32> = levels.iter().map(Level::point).collect();
    residue.apply(&mut images);
    for (passed, level) in levels.iter().enumerate() {
        if !level.tree.contains(images[passed]) {
            return Sift { residue, passed };
        }
        for step in level.tree.path_to_root(images[passed]) {
            crate::perm::kernel::apply(step.table(), &mut images[passed + 1..]);
            residue.push(step);
        }
    }
    let passed = levels.len();
    Sift { residue, passed }
}

/// A product of one uniformly chosen transversal element a level, inverted.
pub(crate) fn random_word<'a>(levels: &'a [Level], rng: &mut Rng) -> Word<'a> {
    let trees = levels.iter().map(Level::tree);
    Word::of(trees.flat_map(|tree| tree.path_to_root(tree.random_point(rng))))
}

impl Chain {
    /// For each element, whether it sifts to the identity.
    pub(crate) fn contains_all(
        &self,
        elements: &[Element],
        control: &Control,
    ) -> Result<Vec<bool>> {
        let mut members = vec![false; elements.len()];
        let (mut places, mut residues) = (Vec::new(), Vec::new());
        for (place, element) in elements.iter().enumerate() {
            control.check()?;
            let sifted = self.sift(element.into());
            if sifted.passed == self.levels.len() {
                places.push(place);
                residues.push(sifted.residue);
            }
        }
        let trivial = Word::are_identities(&residues, self.degree, control)?;
        for (place, member) in places.into_iter().zip(trivial) {
            members[place] = member;
        }
        Ok(members)
    }
}
