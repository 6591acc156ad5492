//! The random words with which a chain is guessed and tested, and what is left of them after a sift.

use rand::Rng as _;
use rand::seq::IndexedRandom;

use crate::chain::{Chain, Level, random_word, sift};
use crate::perm::{Element, Rng, Word};
use crate::{Control, Result};

/// A random Schreier generator of the level.
pub(super) fn random_stabilising_word<'a>(level: &'a Level, rng: &mut Rng) -> Word<'a> {
    let tree = level.tree();
    let mut word = tree.transversal(tree.random_point(rng));
    word.extend(tree.labels().choose(rng).map(Element::letter));
    let few = level.generators().choose_multiple(rng, 6);
    let few: Vec<&Element> = few.collect();
    word.extend(
        few.into_iter()
            .filter(|_| rng.random())
            .map(Element::letter),
    );
    word.extend(tree.path_to_root(word.image(tree.root())));
    word
}

/// Sifts a random word of the first level's group. If it is seen not to sift, gives its residue
/// and the number of levels passed.
pub(super) fn unsifted<'a>(
    levels: &'a [Level],
    probes: &[u32],
    rng: &mut Rng,
) -> Option<(Word<'a>, usize)> {
    let generators = levels.first()?.generators();
    let mut word = Word::new();
    for _ in 0..2 {
        word.append(&random_word(levels, rng).inverse());
        word.append(&Word::random_subproduct(generators, rng));
    }
    word.append(&random_word(&levels[..1], rng));
    residue_of(word, levels, probes)
}

/// Like `unsifted`, for a Schreier generator of the first level.
pub(super) fn unsifted_nearby<'a>(
    levels: &'a [Level],
    probes: &[u32],
    rng: &mut Rng,
) -> Option<(Word<'a>, usize)> {
    residue_of(random_stabilising_word(&levels[0], rng), levels, probes)
}

fn residue_of<'a>(
    word: Word<'a>,
    levels: &'a [Level],
    probes: &[u32],
) -> Option<(Word<'a>, usize)> {
    let sifted = sift(levels, word);
    let fails = sifted.passed < levels.len() || sifted.residue.first_moved_among(probes).is_some();
    fails.then_some((sifted.residue, sifted.passed))
}

/// Like `unsifted`, for a word that holds every generator, with its residue traced on all points.
pub(super) fn unsifted_anywhere<'a>(
    chain: &'a Chain,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<(Word<'a>, usize)>> {
    let first_two = &chain.levels()[..chain.levels().len().min(2)];
    let mut word = random_word(first_two, rng).inverse();
    word.extend(chain.generators().iter().map(Element::letter));
    word.append(&random_word(&first_two[..first_two.len().min(1)], rng));
    let sifted = chain.sift(word);
    let sifts = sifted.residue.is_identity(chain.degree(), control)?;
    Ok((!sifts).then_some((sifted.residue, sifted.passed)))
}
