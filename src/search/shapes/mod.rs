//! The things that permutations act on. Each problem is a [`Shape`].

mod permutations;
mod set_of_sets;
mod tuple_of_sets;

use super::drawing::Sketch;
use crate::{Control, Perm, Result};

pub(crate) use permutations::Permutations;
pub(crate) use set_of_sets::SetOfSets;
pub(crate) use tuple_of_sets::TupleOfSets;

/// The drawing only prunes; the two tests decide, and must be exact.
pub(crate) trait Shape {
    fn draw(&self, sketch: &mut Sketch, control: &Control) -> Result<()>;

    fn is_carried(&self, by: &Perm, onto: &Self, control: &Control) -> Result<bool>;

    /// Should cost about what `by` moves, as a long base has many sparse generators.
    fn is_fixed(&self, by: &Perm, control: &Control) -> Result<bool>;

    /// The permutations, if the shape is a list of them. An isomorphism then carries it along.
    fn permutations(&self) -> Option<&[Perm]> {
        None
    }
}

/// What every permutation fixes. Its stabiliser in two groups is their intersection.
pub(super) struct Nothing;

impl Shape for Nothing {
    fn draw(&self, _: &mut Sketch, _: &Control) -> Result<()> {
        Ok(())
    }

    fn is_carried(&self, _: &Perm, _: &Self, _: &Control) -> Result<bool> {
        Ok(true)
    }

    fn is_fixed(&self, _: &Perm, _: &Control) -> Result<bool> {
        Ok(true)
    }
}

fn as_set(points: &[u32]) -> Vec<u32> {
    let mut set = points.to_vec();
    set.sort_unstable();
    set.dedup();
    set
}

fn image_of(set: &[u32], by: &Perm) -> Vec<u32> {
    let mut image: Vec<u32> = set.iter().map(|&point| by.image(point)).collect();
    image.sort_unstable();
    image
}

/// Each point of each set with that set's place, ascending.
fn incidences(sets: &[Vec<u32>], control: &Control) -> Result<Vec<(u32, u32)>> {
    control.reserve(8 * sets.iter().map(Vec::len).sum::<usize>())?;
    let placed = (0..).zip(sets);
    let mut pairs: Vec<_> = placed
        .flat_map(|(place, set)| set.iter().map(move |&point| (point, place)))
        .collect();
    pairs.sort_unstable();
    Ok(pairs)
}

/// The places of the sets that hold `point`, ascending.
fn holders(incidences: &[(u32, u32)], point: u32) -> impl Iterator<Item = u32> {
    let rest = &incidences[incidences.partition_point(|pair| pair.0 < point)..];
    let own = rest.iter().take_while(move |pair| pair.0 == point);
    own.map(|pair| pair.1)
}
