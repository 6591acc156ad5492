//! The layers of a solvable normal subgroup: each a vector space, with elements for a basis.
//!
//! Sims's method for solvable groups, with the series fixed beforehand by block systems. A basis
//! gives a lower bound at once, and the `relations` make it exact.

use std::collections::HashSet;

use super::arithmetic::{Arithmetic, Conjugator, Member};
use super::relations::Relation;
use crate::number::{Echelon, Vector};
use crate::perm::{Element, Recipe, Rng, Traced, uniform_below};
use crate::{Control, Result};

pub(super) struct Layer {
    pub(super) prime: u32,
    dimension: usize,
    pub(super) basis: Vec<Member>,
    pub(super) echelon: Echelon,
    /// The basis elements that are not conjugates of earlier ones.
    pub(super) seeds: Vec<usize>,
    /// The conjugations that gave the others.
    pub(super) definitions: HashSet<Relation>,
    /// For each conjugator, how many basis elements it has been applied to.
    pub(super) spun: Vec<usize>,
}

impl Layer {
    fn new((prime, dimension, echelon): (u32, usize, Echelon)) -> Self {
        Self {
            prime,
            dimension,
            basis: Vec::new(),
            echelon,
            seeds: Vec::new(),
            definitions: HashSet::new(),
            spun: Vec::new(),
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.basis.len() == self.dimension
    }
}

pub(super) struct Layers {
    pub(super) layers: Vec<Layer>,
    pub(super) arithmetic: Arithmetic,
    /// Members whose group holds all basis elements, each with the first layer on which it may act.
    pub(super) conjugators: Vec<(Conjugator, usize)>,
}

impl Layers {
    /// `upper` are the group's generators that lie outside the layers.
    pub(super) fn new(arithmetic: Arithmetic, upper: &[Element]) -> Self {
        let conjugators = upper.iter().map(|g| (arithmetic.conjugator(g.clone()), 0));
        let mut layers: Vec<Layer> = arithmetic.spaces().map(Layer::new).collect();
        // Nothing is divided by a forest's last layer, which is the largest, until a word is wanted.
        if let Some(last) = layers[arithmetic.upper.len()..].last_mut() {
            last.echelon = last.echelon.emptied(false);
        }
        Self {
            layers,
            conjugators: conjugators.collect(),
            arithmetic,
        }
    }

    /// The number of basis elements in all layers.
    pub(super) fn length(&self) -> usize {
        self.layers.iter().map(|layer| layer.basis.len()).sum()
    }

    pub(super) fn conjugators(&self) -> Traced {
        let tables = self.conjugators.iter().map(|(by, _)| &by.table);
        tables.map(|by| (by.to_perm(), by.recipe())).collect()
    }

    /// From here on the layers hold every element that there could be.
    pub(super) fn full_from(&self) -> usize {
        let partial = self.layers.iter().rposition(|layer| !layer.is_full());
        partial.map_or(0, |last| last + 1)
    }

    pub(super) fn coordinates(&self, member: &Member, depth: usize) -> Vector {
        let blank = self.layers[depth].echelon.blank();
        self.arithmetic.coordinates(member, depth, blank)
    }

    /// Divides `member` by the basis of each of `depths`. An `Err` holds the first layer that lacks
    /// what is left of it, and that remainder.
    pub(super) fn divide(
        &self,
        mut member: Member,
        depths: std::ops::Range<usize>,
        control: &Control,
    ) -> Result<Result<Member, (usize, Member)>> {
        for depth in depths {
            control.check()?;
            member = self.arithmetic.fitted(member, depth);
            let Layer { basis, echelon, .. } = &self.layers[depth];
            let Some(terms) = echelon.cancel(&self.coordinates(&member, depth)) else {
                return Ok(Err((depth, member)));
            };
            member = (self.arithmetic).multiply(basis, &terms, depth, member, control)?;
        }
        Ok(Ok(member))
    }

    /// For an element of the group that is trivial above layer `from`: the first layer that lacks
    /// what is left of it, and that remainder.
    pub(super) fn sift(
        &self,
        member: Member,
        from: usize,
        control: &Control,
    ) -> Result<Option<(usize, Member)>> {
        let Some(last) = self.full_from().checked_sub(1).filter(|&last| last >= from) else {
            return Ok(None);
        };
        let member = match self.divide(member, from..last, control)? {
            Ok(member) => self.arithmetic.fitted(member, last),
            Err(lacking) => return Ok(Some(lacking)),
        };
        let is_spanned = (self.layers[last].echelon).spans(&self.coordinates(&member, last));
        Ok((!is_spanned).then_some((last, member)))
    }

    /// What is left of any permutation of the degree for the last layer to hold, if it gets there.
    /// With a blank recipe for what is sifted, a remainder's recipe is that of the divisors.
    fn remainder(&self, element: &Element, control: &Control) -> Result<Option<Member>> {
        let (arithmetic, last) = (&self.arithmetic, self.layers.len() - 1);
        let blank = Member::Table(element.made_by(Recipe::identity()));
        let first = arithmetic.upper.len().min(last);
        let Ok(Member::Table(table)) = self.divide(blank, 0..first, control)? else {
            return Ok(None);
        };
        let member = arithmetic.fitted(Member::Table(table.clone()), first);
        if arithmetic.table(&member).table() != table.table() {
            return Ok(None);
        }
        Ok(self.divide(member, first..last, control)?.ok())
    }

    /// Any permutation of the degree may be asked.
    pub(super) fn contains(&self, element: &Element, control: &Control) -> Result<bool> {
        let last = self.layers.len() - 1;
        match self.remainder(element, control)? {
            None => Ok(false),
            // A portrait is exactly its coordinates.
            Some(rest @ Member::Portrait(_)) => {
                Ok((self.layers[last].echelon).spans(&self.coordinates(&rest, last)))
            }
            Some(rest) => {
                let end = self.divide(rest, last..last + 1, control)?;
                Ok(matches!(end, Ok(Member::Table(end)) if end.is_identity()))
            }
        }
    }

    /// Each of `members` as a product of basis elements.
    pub(super) fn spell(&self, members: &[Element], control: &Control) -> Result<Vec<Recipe>> {
        let depth = self.layers.len() - 1;
        let Layer { basis, echelon, .. } = &self.layers[depth];
        let mut tracking = echelon.emptied(true);
        control.reserve(basis.len() * tracking.row_bytes())?;
        let blank = tracking.blank();
        let vector = |member: &Member| self.arithmetic.coordinates(member, depth, blank.clone());
        for member in basis {
            control.check()?;
            tracking.extend(&vector(member));
        }
        let spelt = members.iter().map(|member| {
            let rest = self.remainder(member, control)?.expect("it is a member");
            let terms = tracking.cancel(&vector(&rest)).expect("it is a member");
            let end = (self.arithmetic).multiply(basis, &terms, depth, rest, control)?;
            Ok(end.recipe().inverse())
        });
        spelt.collect()
    }

    /// Exactly uniform.
    pub(super) fn random(&self, rng: &mut Rng, control: &Control) -> Result<Element> {
        let arithmetic = &self.arithmetic;
        let mut member = Member::Portrait(arithmetic.forest.identity());
        for (depth, layer) in self.layers.iter().enumerate().rev() {
            control.check()?;
            if depth < arithmetic.upper.len() {
                member = Member::Table(arithmetic.table(&member));
            }
            let terms = (0..layer.basis.len()).map(|at| (at, uniform_below(layer.prime, rng)));
            let terms: Vec<_> = terms.filter(|&(_, exponent)| exponent != 0).collect();
            member = arithmetic.multiply(&layer.basis, &terms, depth, member, control)?;
        }
        Ok(arithmetic.table(&member))
    }

    /// Takes in a generator that lies in the layers, and says whether it was needed. All that was
    /// absorbed before must lie in the group of the conjugators.
    pub(super) fn add_generator(&mut self, element: Element, control: &Control) -> Result<bool> {
        let Some((depth, residue)) = self.sift(Member::Table(element), 0, control)? else {
            return Ok(false);
        };
        control.reserve(2 * Element::bytes(self.arithmetic.degree()))?;
        let conjugator = self.arithmetic.conjugator(self.arithmetic.table(&residue));
        self.conjugators.push((conjugator, depth + 1));
        self.plant(depth, residue, control)?;
        Ok(true)
    }

    /// Takes in an element of the group that lies in the layers, and says whether it was new.
    pub(super) fn absorb(&mut self, element: Element, control: &Control) -> Result<bool> {
        let Some((depth, residue)) = self.sift(Member::Table(element), 0, control)? else {
            return Ok(false);
        };
        self.plant(depth, residue, control)?;
        Ok(true)
    }

    pub(super) fn plant(&mut self, depth: usize, seed: Member, control: &Control) -> Result<()> {
        let layer = &mut self.layers[depth];
        layer.seeds.push(layer.basis.len());
        self.extend(depth, seed, control)?;
        self.spin(depth, control)
    }

    /// Adds `member` to the basis if it is independent, and says whether it was.
    pub(super) fn extend(
        &mut self,
        depth: usize,
        member: Member,
        control: &Control,
    ) -> Result<bool> {
        let (vector, layer) = (self.coordinates(&member, depth), &mut self.layers[depth]);
        control.reserve(layer.echelon.row_bytes() + self.arithmetic.member_bytes(depth))?;
        let is_new = layer.echelon.extend(&vector);
        layer.basis.extend(is_new.then_some(member));
        Ok(is_new)
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let bytes = |(depth, layer): (usize, &Layer)| {
            let each = layer.echelon.row_bytes() + self.arithmetic.member_bytes(depth);
            layer.basis.len() * each + layer.dimension * size_of::<u32>()
        };
        let conjugators = self.conjugators.len() * 2 * Element::bytes(self.arithmetic.degree());
        let layers: usize = self.layers.iter().enumerate().map(bytes).sum();
        conjugators + layers + self.arithmetic.memory_bytes()
    }
}
