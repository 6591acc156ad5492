//! The deterministic Schreier-Sims algorithm (Sims 1970). Its chain is always complete.

use crate::chain::{Chain, Level, sift};
use crate::perm::{Element, Word};
use crate::{Control, Result};

/// Schreier generators are sifted this many at a time, so that all cores have work.
const BATCH: usize = 64;

/// The chain of the group of `generators`, with a base that starts with `prefix`.
pub(crate) fn build(
    degree: usize,
    generators: &[Element],
    prefix: &[u32],
    control: &Control,
) -> Result<Chain> {
    let mut chain = Chain::from_strong_generators(degree, prefix, generators, control)?;
    let mut unfinished = chain.levels().len();
    while let Some(level) = unfinished.checked_sub(1) {
        control.report(
            "schreier-sims",
            (chain.levels().len() - unfinished) as u64,
            0,
        );
        unfinished = match unsifted_schreier_generator(&chain, level, control)? {
            Some(residue) => chain.add_generator(level + 1, residue, control)? + 1,
            None => level,
        };
    }
    Ok(chain)
}

/// The Schreier generators of a level, as words. Those along tree edges are left out.
pub(crate) fn schreier_generators(level: &Level) -> impl Iterator<Item = Word<'_>> {
    let tree = level.tree();
    let edges = tree.points().iter().flat_map(move |&point| {
        level.generators().iter().map(move |generator| {
            let mut word = tree.transversal(point);
            word.push(generator.letter());
            word.extend(tree.path_to_root(generator.image(point)));
            word
        })
    });
    edges.filter(|word| word.len() > 0)
}

/// The residue of the first Schreier generator of `level` that does not sift through those below.
fn unsifted_schreier_generator(
    chain: &Chain,
    level: usize,
    control: &Control,
) -> Result<Option<Element>> {
    let below = &chain.levels()[level + 1..];
    let mut words = schreier_generators(&chain.levels()[level]).peekable();
    let mut batch = 1;
    while words.peek().is_some() {
        let residues = words
            .by_ref()
            .take(batch)
            .map(|word| sift(below, word).residue);
        let residues: Vec<Word> = residues.collect();
        let trivial = Word::are_identities(&residues, chain.degree(), control)?;
        if let Some(at) = trivial.iter().position(|&is| !is) {
            return residues[at].evaluate(chain.degree(), control).map(Some);
        }
        control.check()?;
        batch = BATCH.min(2 * batch);
    }
    Ok(None)
}
