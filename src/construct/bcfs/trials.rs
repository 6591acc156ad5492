//! The ways to look for an element that a chain lacks, and how many trials each needs.
//!
//! All work on words, and multiply one out only once it is known to be missing or must be compared
//! with the identity on all points.

use std::collections::HashSet;
use std::f64::consts::{E, LN_2};

use rand::Rng as _;
use rand::seq::SliceRandom;

use super::Sampler;
use crate::chain::{Level, random_word, sift};
use crate::perm::{Element, Rng, Word};
use crate::{Control, Result, parallel};

/// Proposition 3.5: a trial finds a missing element once in this many times the trees' depths.
const TRIALS_PER_DEPTH: usize = 64;
/// Words are compared with the identity this many at a time, so that all cores have work.
const BATCH: usize = 8;
const POINTS_PER_TASK: usize = 1024;

/// An element that does not sift.
pub(super) struct Missing {
    pub(super) element: Element,
    /// The first level whose group it is to join. It lies in the group of the level before.
    pub(super) level: usize,
    /// A point that it moves, if it fixes the base.
    pub(super) new_base_point: Option<u32>,
}

impl Missing {
    /// For an element that was found among the levels from `first` on.
    pub(super) fn below(self, first: usize) -> Self {
        let level = self.level + first;
        Self { level, ..self }
    }
}

/// The trials that find a missing element, if there is one, with constant probability.
pub(super) fn per_round(levels: &[Level]) -> usize {
    let depths: usize = levels.iter().map(|level| level.tree().depth()).sum();
    TRIALS_PER_DEPTH * depths.max(1)
}

/// The trials that miss with probability at most 2 to the minus `bits`, given that the sampled
/// points overlook an element no more than once in `e` times.
pub(super) fn for_error(levels: &[Level], bits: f64) -> usize {
    (per_round(levels) as f64 * bits * LN_2 / (1.0 - 1.0 / E)).ceil() as usize
}

/// Sifts a word of the first level's group, and looks for a moved point in the base and `sample`.
fn unsifted(
    levels: &[Level],
    word: Word,
    sample: &[u32],
    degree: usize,
    control: &Control,
) -> Result<Option<Missing>> {
    let sifted = sift(levels, word);
    let passed = sifted.passed == levels.len();
    let new_base_point = passed.then(|| sifted.residue.first_moved_among(sample));
    if new_base_point == Some(None) {
        return Ok(None);
    }
    Ok(Some(Missing {
        element: sifted.residue.evaluate(degree, control)?,
        level: 1,
        new_base_point: new_base_point.flatten(),
    }))
}

/// Tries all Schreier generators of the first level.
pub(super) fn every_schreier_generator(
    levels: &[Level],
    sample: &[u32],
    degree: usize,
    control: &Control,
) -> Result<Option<Missing>> {
    let (tree, generators) = (levels[0].tree(), levels[0].generators());
    let first_missing = |points: &[u32]| {
        for &point in points {
            control.check()?;
            let transversal = tree.transversal(point);
            for generator in generators {
                let mut word = transversal.clone();
                word.push(generator.letter());
                if let Some(missing) = unsifted(levels, word, sample, degree, control)? {
                    return Ok(Some(missing));
                }
            }
        }
        Ok(None)
    };
    // What is missing usually shows at once, so only the later points are shared among the cores.
    let (first, later) = tree.points().split_at(tree.len().min(POINTS_PER_TASK));
    if let Some(missing) = first_missing(first)? {
        return Ok(Some(missing));
    }
    for stretch in later.chunks(8 * POINTS_PER_TASK * parallel::cores()) {
        let found = parallel::map(stretch.chunks(POINTS_PER_TASK), usize::MAX, first_missing);
        if let Some(outcome) = found.into_iter().find_map(Result::transpose) {
            return outcome.map(Some);
        }
    }
    Ok(None)
}

/// Tries `count` random Schreier generators of the first level, each on points of its own.
pub(super) fn random_schreier_generators(
    levels: &[Level],
    count: usize,
    sampler: &Sampler,
    degree: usize,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Missing>> {
    let labels = levels.iter().flat_map(|level| level.tree().labels());
    let mut letters: Vec<&Element> = levels[0].generators().iter().chain(labels).collect();
    let mut seen = HashSet::new();
    letters.retain(|element| seen.insert(element.storage_id()));
    let tree = levels[0].tree();
    for _ in 0..count {
        control.check()?;
        let mut word = tree.transversal(tree.random_point(rng));
        word.append(&random_subword(&mut letters, rng));
        if let Some(missing) = unsifted(levels, word, &sampler.draw(rng), degree, control)? {
            return Ok(Some(missing));
        }
    }
    Ok(None)
}

/// Lemma 3.4: a random subproduct, in random order, of all elements or else of at most half.
fn random_subword<'a>(elements: &mut [&'a Element], rng: &mut Rng) -> Word<'a> {
    let length = if elements.is_empty() || rng.random() {
        elements.len()
    } else {
        rng.random_range(0..elements.len()) / 2
    };
    let (chosen, _) = elements.partial_shuffle(rng, length);
    let kept = chosen.iter().filter(|_| rng.random());
    Word::of(kept.map(|element| element.letter()))
}

/// The trials that all fail, at `chance` each, with probability at most 2 to the minus `bits`.
fn repeats(chance: f64, bits: f64) -> usize {
    (bits / -(1.0 - chance).log2()).ceil() as usize
}

/// For an incomplete chain, a product of two random elements of it fails to sift once in 9 times,
/// or else one such element times a random subproduct of the generators does once in 3.
fn whole_counts(bits: f64) -> (usize, usize) {
    (repeats(1.0 / 9.0, bits), repeats(1.0 / 3.0, bits))
}

pub(super) fn whole_count(bits: f64) -> usize {
    let (products, subproducts) = whole_counts(bits);
    products + subproducts
}

/// The Monte Carlo strong generating test, which assumes nothing about the base.
pub(super) fn on_all_points(
    levels: &[Level],
    bits: f64,
    degree: usize,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Missing>> {
    let (total, (_, subproducts)) = (whole_count(bits), whole_counts(bits));
    for first in (0..total).step_by(BATCH) {
        control.report("error bound", first as u64, total as u64);
        let residues = (first..total.min(first + BATCH)).map(|trial| {
            let mut word = random_word(levels, rng).inverse();
            word.append(&match trial < subproducts {
                true => Word::random_subproduct(levels[0].generators(), rng),
                false => random_word(levels, rng).inverse(),
            });
            sift(levels, word).residue
        });
        let residues: Vec<Word> = residues.collect();
        control.check()?;
        let trivial = Word::are_identities(&residues, degree, control)?;
        if let Some(at) = trivial.iter().position(|&is| !is) {
            let element = residues[at].evaluate(degree, control)?;
            let fixes_base = levels.iter().all(|l| element.image(l.point()) == l.point());
            return Ok(Some(Missing {
                new_base_point: element.first_moved().filter(|_| fixes_base),
                element,
                level: 1,
            }));
        }
    }
    Ok(None)
}
