//! A kernel of translations, with the elements that were seen to span it.

use super::span::{Operation, Span};
use crate::perm::{Cycles, Recipe};
use crate::{Control, Perm, Result};

pub(crate) struct Module {
    pub(super) prime: u32,
    pub(super) sums_vanish: bool,
    /// For each coordinate, the points of a block along the cycle that adds 1.
    pub(super) blocks: Vec<Vec<u32>>,
    /// An element of the group, and its cycles on the coordinates.
    pub(super) turn: (Recipe, Cycles),
    /// Elements of the kernel, and their vectors. With their images under the turn they span it.
    pub(super) spanning: Vec<(Recipe, Vec<u32>)>,
}

impl Module {
    /// Runs the elimination again, with a word kept for each row.
    pub(super) fn spell(&self, members: &[Perm], control: &Control) -> Result<Vec<Recipe>> {
        let (turn, cycles) = &self.turn;
        let mut span = Span::new(cycles.clone(), self.prime, control)?;
        let mut rows = vec![Recipe::identity(); cycles.count()];
        let mut turns = vec![Recipe::identity()];
        let mut reduced = |mut word: Recipe, values: &[u32]| -> Result<Recipe> {
            control.reserve(4 * values.len() * size_of::<[Recipe; 8]>())?;
            let follow = |operation| match operation {
                Operation::Swap { row } => std::mem::swap(&mut word, &mut rows[row]),
                Operation::Add { row, shift, scale } => {
                    while turns.len() <= shift {
                        turns.push(Recipe::product([
                            turns[turns.len() - 1].clone(),
                            turn.clone(),
                        ]));
                    }
                    let (term, by) = (rows[row].power(&scale.into()), turns[shift].clone());
                    word = Recipe::product([word.clone(), by.inverse(), term, by]);
                }
            };
            span.insert(values, follow, control)?;
            Ok(word)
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
