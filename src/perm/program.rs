//! Straight-line programs: how an element arose from a group's generators.

use std::collections::HashMap;
use std::sync::Arc;

use num_bigint::BigUint;

use super::Word;

/// How an element was made. It outlives the tables of the factors.
pub(super) enum Origin {
    Input(usize),
    Product(Vec<Recipe>),
    Unknown,
}

impl Origin {
    pub(super) fn of(word: &Word) -> Self {
        Self::Product(word.letters().iter().map(|l| l.recipe()).collect())
    }
}

impl Drop for Origin {
    /// Iterative, since origins can nest deeper than the stack.
    fn drop(&mut self) {
        let Self::Product(factors) = self else { return };
        let mut pending = std::mem::take(factors);
        while let Some(factor) = pending.pop() {
            if let Some(Self::Product(inner)) = &mut Arc::into_inner(factor.origin) {
                pending.append(inner);
            }
        }
    }
}

/// An element as a word in the generators, with no table. Cloning is cheap.
#[derive(Clone)]
pub(crate) struct Recipe {
    origin: Arc<Origin>,
    inverted: bool,
}

impl From<Origin> for Recipe {
    fn from(origin: Origin) -> Self {
        let (origin, inverted) = (Arc::new(origin), false);
        Self { origin, inverted }
    }
}

impl Recipe {
    /// The generator at this place.
    pub(crate) fn input(place: usize) -> Self {
        Origin::Input(place).into()
    }

    /// No program can be made of a word that holds this.
    pub(crate) fn unknown() -> Self {
        Origin::Unknown.into()
    }

    pub(crate) fn identity() -> Self {
        Self::product([])
    }

    pub(crate) fn of(word: &Word) -> Self {
        Origin::of(word).into()
    }

    pub(crate) fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        Origin::Product(factors.into_iter().collect()).into()
    }

    pub(crate) fn inverse(&self) -> Self {
        self.inverted_if(true)
    }

    pub(crate) fn inverted_if(&self, inverts: bool) -> Self {
        let (origin, inverted) = (Arc::clone(&self.origin), self.inverted != inverts);
        Self { origin, inverted }
    }

    pub(crate) fn conjugate(&self, by: &Self) -> Self {
        Self::product([by.inverse(), self.clone(), by.clone()])
    }

    pub(crate) fn power(&self, exponent: &BigUint) -> Self {
        let Some(top_bit) = exponent.bits().checked_sub(1) else {
            return Self::identity();
        };
        (0..top_bit).rev().fold(self.clone(), |power, bit| {
            let odd = exponent.bit(bit).then(|| self.clone());
            Self::product([power.clone(), power].into_iter().chain(odd))
        })
    }
}

/// An earlier slot, and whether it is inverted.
pub(crate) type Factor = (usize, bool);

/// Lines that each fill the next slot with a product, after the slots of the inputs.
pub(crate) struct Listing {
    pub(crate) lines: Vec<Vec<Factor>>,
    /// Where each recipe that was asked for ends up.
    pub(crate) results: Vec<Factor>,
}

impl Listing {
    /// In a group's `count` generators. `None` if a letter does not derive from them.
    pub(crate) fn from_generators(goals: &[Recipe], count: usize) -> Option<Self> {
        Self::new(goals, HashMap::new(), count, true)
    }

    /// In some elements on the way, from which every goal must derive.
    pub(crate) fn from_recipes(goals: &[Recipe], inputs: &[Recipe]) -> Option<Self> {
        let slots = inputs.iter().enumerate();
        let slots = slots.map(|(slot, input)| (Arc::as_ptr(&input.origin), (slot, input.inverted)));
        Self::new(goals, slots.collect(), inputs.len(), false)
    }

    fn new(
        goals: &[Recipe],
        mut slots: HashMap<*const Origin, Factor>,
        inputs: usize,
        generators_are_inputs: bool,
    ) -> Option<Self> {
        let find = |slots: &HashMap<_, Factor>, recipe: &Recipe| {
            let (slot, inverted) = *slots.get(&Arc::as_ptr(&recipe.origin))?;
            Some((slot, inverted != recipe.inverted))
        };
        let mut lines = Vec::new();
        let mut pending: Vec<&Recipe> = goals.iter().rev().collect();
        while let Some(&recipe) = pending.last() {
            if find(&slots, recipe).is_some() {
                pending.pop();
                continue;
            }
            let slot = match &*recipe.origin {
                Origin::Input(place) if generators_are_inputs => *place,
                Origin::Input(_) | Origin::Unknown => return None,
                Origin::Product(factors) => {
                    let Some(line) = factors.iter().map(|f| find(&slots, f)).collect() else {
                        pending.extend(factors.iter().rev());
                        continue;
                    };
                    lines.push(line);
                    inputs + lines.len() - 1
                }
            };
            slots.insert(Arc::as_ptr(&recipe.origin), (slot, false));
        }
        let results = goals.iter().map(|goal| find(&slots, goal));
        let results = results.collect::<Option<_>>()?;
        Some(Self { lines, results })
    }
}
