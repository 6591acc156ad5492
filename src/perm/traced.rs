//! Lists of permutations that remember how they arose from a group's generators.

use std::ops::Deref;

use super::program::Listing;
use super::{Element, Perm, Recipe, product_of};
use crate::{Control, Result};

#[derive(Clone, Default)]
pub(crate) struct Traced {
    perms: Vec<Perm>,
    recipes: Vec<Recipe>,
}

impl Traced {
    /// A group's own generators.
    pub(crate) fn inputs(generators: &[Perm]) -> Self {
        let recipes = (0..).map(Recipe::input);
        generators.iter().cloned().zip(recipes).collect()
    }

    pub(crate) fn push(&mut self, perm: Perm, recipe: Recipe) {
        self.perms.push(perm);
        self.recipes.push(recipe);
    }

    pub(crate) fn push_element(&mut self, element: &Element) {
        self.push(element.to_perm(), element.recipe());
    }

    pub(crate) fn recipe(&self, place: usize) -> &Recipe {
        &self.recipes[place]
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Perm, Recipe)> {
        self.perms.iter().cloned().zip(self.recipes.iter().cloned())
    }

    pub(crate) fn filtered(&self, mut keeps: impl FnMut(&Perm) -> bool) -> Self {
        self.pairs().filter(|(perm, _)| keeps(perm)).collect()
    }

    pub(crate) fn elements(&self, degree: usize, control: &Control) -> Result<Vec<Element>> {
        control.reserve(self.len().saturating_mul(Element::bytes(degree)))?;
        let dense = |(perm, recipe)| Element::from_perm(&perm, degree).made_by(recipe);
        Ok(self.pairs().map(dense).collect())
    }

    /// Multiplies out words in these permutations; `None` if a goal is no such word.
    pub(crate) fn evaluate(
        &self,
        goals: &[Recipe],
        degree: usize,
        control: &Control,
    ) -> Result<Option<Vec<Perm>>> {
        let Some(Listing { lines, results }) = Listing::from_recipes(goals, &self.recipes) else {
            return Ok(None);
        };
        let mut uses = vec![0usize; self.len() + lines.len()];
        for &(slot, _) in lines.iter().flatten().chain(&results) {
            uses[slot] += 1;
        }
        // A slot holds its permutation and perhaps the inverse, until its last use.
        let mut slots: Vec<[Option<Perm>; 2]> = Vec::with_capacity(uses.len());
        slots.extend(self.perms.iter().map(|perm| [Some(perm.clone()), None]));
        let mut fetch = |slots: &mut [[Option<Perm>; 2]], (slot, inverted): (usize, bool)| {
            let [forward, backward] = &mut slots[slot];
            let forward = forward.as_ref().expect("it is still in use");
            let perm = match inverted {
                true => backward.get_or_insert_with(|| forward.inverse()).clone(),
                false => forward.clone(),
            };
            uses[slot] -= 1;
            if uses[slot] == 0 {
                slots[slot] = [None, None];
            }
            perm
        };
        for line in lines {
            let factors: Vec<Perm> = line.into_iter().map(|f| fetch(&mut slots, f)).collect();
            let product = product_of(degree, factors.iter().rev().collect(), control)?;
            slots.push([Some(product.to_perm()), None]);
        }
        let made = results.into_iter().map(|result| fetch(&mut slots, result));
        Ok(Some(made.collect()))
    }
}

impl Deref for Traced {
    type Target = [Perm];

    fn deref(&self) -> &[Perm] {
        &self.perms
    }
}

impl Extend<(Perm, Recipe)> for Traced {
    fn extend<I: IntoIterator<Item = (Perm, Recipe)>>(&mut self, pairs: I) {
        (pairs.into_iter()).for_each(|(perm, recipe)| self.push(perm, recipe));
    }
}

impl FromIterator<(Perm, Recipe)> for Traced {
    fn from_iter<I: IntoIterator<Item = (Perm, Recipe)>>(pairs: I) -> Self {
        let (perms, recipes) = pairs.into_iter().unzip();
        Self { perms, recipes }
    }
}
