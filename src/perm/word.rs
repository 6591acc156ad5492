//! Words: products that are traced on a few points until a whole table is needed.

use std::ops::Range;
use std::sync::Arc;

use super::program::Origin;
use super::{Element, Letter, kernel};
use crate::{Control, Result, parallel};

/// A product of elements of one degree, read from the left. Adjacent inverses cancel.
#[derive(Clone, Default)]
pub(crate) struct Word<'a>(Vec<Letter<'a>>);

impl<'a> Word<'a> {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    pub(crate) fn of(letters: impl IntoIterator<Item = Letter<'a>>) -> Self {
        let mut word = Self::new();
        word.extend(letters);
        word
    }

    pub(crate) fn letters(&self) -> &[Letter<'a>] {
        &self.0
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, letter: Letter<'a>) {
        let undone = letter.inverse().key();
        if self.0.last().is_some_and(|last| last.key() == undone) {
            self.0.pop();
        } else {
            self.0.push(letter);
        }
    }

    pub(crate) fn append(&mut self, other: &Word<'a>) {
        self.extend(other.0.iter().copied());
    }

    pub(crate) fn inverse(&self) -> Self {
        Self(self.0.iter().rev().map(|letter| letter.inverse()).collect())
    }

    pub(crate) fn commutator(&self, other: &Self) -> Self {
        let mut word = self.inverse();
        for factor in [&other.inverse(), self, other] {
            word.append(factor);
        }
        word
    }

    pub(crate) fn image(&self, point: u32) -> u32 {
        self.0.iter().fold(point, |at, letter| letter.image(at))
    }

    /// Replaces each point by its image. Tracing points together hides the cache misses.
    pub(crate) fn apply(&self, points: &mut [u32]) {
        for letter in &self.0 {
            kernel::apply(letter.table(), points);
        }
    }

    /// The first of `points` that the word moves.
    pub(crate) fn first_moved_among(&self, points: &[u32]) -> Option<u32> {
        let mut images = points.to_vec();
        self.apply(&mut images);
        let mut pairs = points.iter().zip(images);
        pairs.find(|(point, image)| *point != image).map(|p| *p.0)
    }

    /// Multiplies the word out.
    pub(crate) fn evaluate(&self, degree: usize, control: &Control) -> Result<Element> {
        let mut one = Self::evaluate_all(std::slice::from_ref(self), degree, control)?;
        Ok(one.remove(0))
    }

    /// Multiplies the words out, on all cores.
    pub(crate) fn evaluate_all(
        words: &[Self],
        degree: usize,
        control: &Control,
    ) -> Result<Vec<Element>> {
        control.reserve(words.len() * Element::bytes(degree))?;
        let blank = |_| control.check().map(|()| vec![0; degree]);
        let mut tables = words.iter().map(blank).collect::<Result<Vec<_>>>()?;
        let share = share_length(words.len(), degree);
        let shares = words.iter().zip(&mut tables).flat_map(|(word, table)| {
            let parts = table.chunks_mut(share).enumerate();
            parts.map(move |(part, images)| (word, part * share, images))
        });
        let traced = parallel::map(shares, work(words, degree), |(word, start, images)| {
            trace_range(&word.0, start, images, control)
        });
        traced.into_iter().collect::<Result<()>>()?;
        let made = words.iter().zip(tables);
        Ok(made
            .map(|(word, table)| Element::new(Arc::new(table), Origin::of(word)))
            .collect())
    }

    /// Whether the word fixes every point.
    pub(crate) fn is_identity(&self, degree: usize, control: &Control) -> Result<bool> {
        Ok(Self::are_identities(std::slice::from_ref(self), degree, control)?[0])
    }

    /// For each word, whether it fixes every point; on all cores.
    pub(crate) fn are_identities(
        words: &[Self],
        degree: usize,
        control: &Control,
    ) -> Result<Vec<bool>> {
        let share = share_length(words.len(), degree);
        let shares = (0..words.len()).flat_map(|which| {
            let starts = (0..degree).step_by(share);
            starts.map(move |start| (which, start..degree.min(start + share)))
        });
        let checked = parallel::map(shares, work(words, degree), |(which, range)| {
            Ok((which, words[which].fixes_range(range, control)?))
        });
        let mut verdicts = vec![true; words.len()];
        for result in checked {
            let (which, fixes) = result?;
            verdicts[which] &= fixes;
        }
        Ok(verdicts)
    }

    fn fixes_range(&self, range: Range<usize>, control: &Control) -> Result<bool> {
        let mut images = vec![0; range.len()];
        match self.0.split_last() {
            None => Ok(true),
            // Comparing with the last letter's inverse saves a pass.
            Some((last, rest)) if last.inverse().is_ready() => {
                trace_range(rest, range.start, &mut images, control)?;
                Ok(images == last.inverse().table()[range])
            }
            Some(_) => {
                trace_range(&self.0, range.start, &mut images, control)?;
                Ok(images.iter().zip(range).all(|(&q, p)| q as usize == p))
            }
        }
    }
}

impl<'a> Extend<Letter<'a>> for Word<'a> {
    fn extend<I: IntoIterator<Item = Letter<'a>>>(&mut self, letters: I) {
        for letter in letters {
            self.push(letter);
        }
    }
}

impl<'a> From<&'a Element> for Word<'a> {
    fn from(element: &'a Element) -> Self {
        Self(vec![element.letter()])
    }
}

fn work(words: &[Word], degree: usize) -> usize {
    words.iter().map(Word::len).sum::<usize>() * degree
}

/// How many points one task traces. Cores share a word's points only where there are too few
/// words to go round, since each core must then load every table.
fn share_length(words: usize, degree: usize) -> usize {
    let cores = parallel::cores();
    let parts = if words >= 2 * cores { 1 } else { cores };
    degree.div_ceil(parts).max(4096)
}

/// Fills `images` with the images of the points from `start` on.
fn trace_range(
    letters: &[Letter],
    start: usize,
    images: &mut [u32],
    control: &Control,
) -> Result<()> {
    control.check()?;
    let Some((first, rest)) = letters.split_first() else {
        for (image, point) in images.iter_mut().zip(start as u32..) {
            *image = point;
        }
        return Ok(());
    };
    images.copy_from_slice(&first.table()[start..start + images.len()]);
    let letters_between_checks = (1 << 20) / images.len().max(1) + 1;
    for (done, letter) in (1..).zip(rest) {
        kernel::apply(letter.table(), images);
        if done % letters_between_checks == 0 {
            control.check()?;
        }
    }
    Ok(())
}
