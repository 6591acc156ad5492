//! A kernel of translations, with the elements that were seen to span it.

use std::collections::HashMap;

use super::span::{Operation, Span};
use crate::perm::{Cycles, Recipe};
use crate::{Control, Perm, Result};

pub(crate) struct Module {
    pub(crate) prime: u32,
    pub(crate) codimension: usize,
    /// Whether every vector has sum zero.
    pub(super) sums_vanish: bool,
    /// Adds 1 to the first coordinate, in all blocks that share it. It need not be a member.
    pub(super) unit: Perm,
    /// For each coordinate, the points of a block along the cycle that adds 1.
    pub(crate) blocks: Vec<Vec<u32>>,
    /// An element of the group, and its cycles on the coordinates.
    pub(super) turn: (Recipe, Cycles),
    /// Elements of the kernel, and their vectors. With their images under the turn they span it.
    pub(super) spanning: Vec<(Recipe, Vec<u32>)>,
}

impl Module {
    /// Whether it holds every vector, or every vector of sum zero.
    pub(crate) fn is_nearly_full(&self) -> bool {
        self.codimension == usize::from(self.sums_vanish)
    }

    /// Whether several blocks share each coordinate.
    pub(crate) fn is_linked(&self) -> bool {
        self.unit.moved().count() > self.prime as usize
    }

    pub(crate) fn vectors(&self) -> impl Iterator<Item = &[u32]> {
        self.spanning.iter().map(|(_, values)| &values[..])
    }

    /// Runs the elimination again, with a word kept for each row.
    pub(crate) fn spell(&self, members: &[Perm], control: &Control) -> Result<Vec<Recipe>> {
        let (turn, cycles) = &self.turn;
        let mut span = Span::new(cycles.clone(), self.prime, control)?;
        // A word goes with how often it is still to be turned. Each step then needs only a small
        // power of the turn, and few of those stay in use.
        let mut rows = vec![(Recipe::identity(), 0); cycles.count()];
        let mut powers = HashMap::new();
        let mut turned = |times: isize| {
            let size = times.unsigned_abs();
            let power: &Recipe = powers
                .entry(size)
                .or_insert_with(|| turn.power(&size.into()));
            power.inverted_if(times < 0)
        };
        let mut reduced = |word: Recipe, values: &[u32]| -> Result<Recipe> {
            control.reserve(4 * values.len() * size_of::<[Recipe; 8]>())?;
            let mut own = (word, 0);
            let follow = |operation| match operation {
                Operation::Swap { row } => std::mem::swap(&mut own, &mut rows[row]),
                Operation::Add { row, shift, scale } => {
                    let (term, due) = (rows[row].0.power(&scale.into()), rows[row].1);
                    let due = due + shift as isize;
                    let by = turned(own.1 - due);
                    own = (
                        Recipe::product([by.inverse(), own.0.clone(), by, term]),
                        due,
                    );
                }
            };
            span.insert(values, follow, control)?;
            Ok(own.0.conjugate(&turned(own.1)))
        };
        for (recipe, values) in &self.spanning {
            reduced(recipe.clone(), values)?;
        }
        let spelt = members.iter().map(|member| {
            let turn = |block: &Vec<u32>| {
                let image = member.image(block[0]);
                let place = block.iter().position(|&point| point == image);
                place.expect("the kernel fixes each block") as u32
            };
            let values: Vec<u32> = self.blocks.iter().map(turn).collect();
            Ok(reduced(Recipe::identity(), &values)?.inverse())
        });
        spelt.collect()
    }
}
