//! The strong generating test of Cooperman and Finkelstein: if every generator and every basic
//! generator is a product of representatives, so is every element. `docs/algorithms.md` has the
//! argument.

use crate::chain::branching::Branching;
use crate::perm::{Element, Word};
use crate::{Control, Result};

/// Words are checked this many at a time, so that all cores have work.
const BATCH: usize = 64;

/// An element of the group, not the identity, that fixes the whole base or else moves the first
/// base point that it moves out of its basic orbit.
pub(crate) type Witness = Element;

/// `None` exactly if `generators`, from which `branching` was made, are strong for its base.
pub(crate) fn test(
    branching: &Branching,
    generators: &[Element],
    control: &Control,
) -> Result<Option<Witness>> {
    let given = generators.iter().map(Word::from);
    first_unfactored(
        branching,
        given.chain(branching.basic_generators()),
        control,
    )
}

/// What is left of one of `words` that is no product of representatives.
pub(crate) fn first_unfactored<'a>(
    branching: &'a Branching,
    words: impl IntoIterator<Item = Word<'a>>,
    control: &Control,
) -> Result<Option<Witness>> {
    let shape = branching.shape();
    let witness = |residue: &Word| residue.evaluate(shape.degree(), control).map(Some);
    let mut words = words.into_iter().peekable();
    let mut done = 0;
    while words.peek().is_some() {
        let mut residues = Vec::new();
        for word in words.by_ref().take(BATCH) {
            control.check()?;
            match branching.factor(word) {
                Ok(residue) => residues.push(residue),
                Err(stuck) => return witness(&stuck),
            }
        }
        let trivial = Word::are_identities(&residues, shape.degree(), control)?;
        if let Some(at) = trivial.iter().position(|&is| !is) {
            return witness(&residues[at]);
        }
        done += residues.len() as u64;
        control.report("basic generators", done, 0);
    }
    Ok(None)
}
