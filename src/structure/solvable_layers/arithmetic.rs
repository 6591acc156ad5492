//! How the layers hold their elements: the upper ones as tables, those of a forest as portraits.

use std::sync::Arc;

use super::forest::{Forest, Portrait, Relabelling};
use super::series::Section;
use super::storeys::Storey;
use crate::number::{Basis, Echelon, Planes, Vector, combine};
use crate::perm::{Element, Recipe, Word};
use crate::{Control, Result};

/// A layer has a copy of each section for each block of its storey.
pub(super) type Strips = Vec<(Arc<Storey>, Section)>;

#[derive(Clone)]
pub(super) enum Member {
    Table(Element),
    Portrait(Portrait),
}

pub(super) struct Conjugator {
    pub(super) table: Element,
    relabelling: Relabelling,
}

pub(super) struct Arithmetic {
    /// The layers above the forest. Each of its levels is one more.
    pub(super) upper: Vec<Strips>,
    pub(super) forest: Forest,
    /// Each point's rank in its orbit.
    pub(super) rank: Vec<u32>,
}

impl Member {
    pub(super) fn recipe(&self) -> Recipe {
        match self {
            Self::Table(table) => table.recipe(),
            Self::Portrait(portrait) => portrait.recipe.clone().unwrap_or_else(Recipe::unknown),
        }
    }

    fn as_table(&self) -> &Element {
        match self {
            Self::Table(table) => table,
            Self::Portrait(_) => unreachable!("a layer above the forest holds tables"),
        }
    }

    fn as_portrait(&self) -> &Portrait {
        match self {
            Self::Portrait(portrait) => portrait,
            Self::Table(_) => unreachable!("a layer of the forest holds portraits"),
        }
    }
}

impl Arithmetic {
    pub(super) fn degree(&self) -> usize {
        self.rank.len()
    }

    /// For each layer: its prime, its greatest dimension, and an empty span of its coordinates.
    pub(super) fn spaces(&self) -> impl Iterator<Item = (u32, usize, Echelon)> {
        let upper = self.upper.iter().map(|strips| {
            let copies = strips
                .iter()
                .map(|(s, section)| s.blocks() * section.dimension);
            let (prime, dimension) = (strips[0].1.prime, copies.sum());
            (prime, dimension, Echelon::new(dimension, |_| true, prime))
        });
        let (forest, prime) = (&self.forest, self.forest.prime);
        upper.chain(forest.levels.iter().map(move |level| {
            let span = Echelon::new(level.stride, |at| forest.is_vertex(at), prime);
            (prime, level.vertices, span)
        }))
    }

    /// The forest's level that is this layer.
    pub(super) fn level(&self, depth: usize) -> Option<usize> {
        depth.checked_sub(self.upper.len())
    }

    /// In the form that this layer takes. `member` is trivial above it.
    pub(super) fn fitted(&self, member: Member, depth: usize) -> Member {
        match (member, self.level(depth)) {
            (Member::Table(table), Some(_)) => Member::Portrait(self.forest.portrait(&table)),
            (member, _) => member,
        }
    }

    pub(super) fn table(&self, member: &Member) -> Element {
        match member {
            Member::Table(table) => table.clone(),
            Member::Portrait(portrait) => self.forest.table(portrait),
        }
    }

    pub(super) fn member_bytes(&self, depth: usize) -> usize {
        match self.level(depth) {
            Some(_) => self.forest.portrait_bytes() + size_of::<[Recipe; 8]>(),
            None => size_of_val(&*self.rank),
        }
    }

    /// Fills `blank` with the coordinates of an element that is trivial on the layers above. For a
    /// permutation outside the group they mean nothing.
    pub(super) fn coordinates(&self, member: &Member, depth: usize, mut blank: Vector) -> Vector {
        if let (Some(level), Vector::Sliced(planes)) = (self.level(depth), &mut blank) {
            let level = &self.forest.levels[level];
            planes.add(
                0,
                &member.as_portrait().labels,
                level.start,
                level.stride,
                1,
            );
            return blank;
        }
        let mut at = 0;
        for (storey, section) in &self.upper[depth] {
            for number in storey.local_numbers(member.as_table(), &self.rank) {
                let mut digits = number / section.stride;
                for _ in 0..section.dimension {
                    blank.put(at, digits % section.prime);
                    (digits, at) = (digits / section.prime, at + 1);
                }
            }
        }
        blank
    }

    /// An element with the coordinates that `terms` combine from `basis`, and then `member`.
    pub(super) fn multiply(
        &self,
        basis: &[Member],
        terms: &[(usize, u32)],
        depth: usize,
        member: Member,
        control: &Control,
    ) -> Result<Member> {
        let (mut portrait, prime) = match member {
            Member::Portrait(portrait) => (portrait, self.forest.prime as i32),
            Member::Table(table) => {
                return multiply_tables(basis, terms, table, control).map(Member::Table);
            }
        };
        let level = depth - self.upper.len();
        let signed = |c: i32| if 2 * c > prime { c - prime } else { c };
        let factors = terms.iter().map(|&(at, c)| (&basis[at], signed(c as i32)));
        for (factor, exponent) in factors.clone() {
            let factor = &factor.as_portrait().labels;
            (self.forest).multiply(factor, exponent, level, &mut portrait.labels);
        }
        portrait.recipe = portrait.recipe.map(|own| {
            let recipes = factors.rev().flat_map(|(factor, exponent)| {
                let recipe = factor.recipe().inverted_if(exponent < 0);
                std::iter::repeat_n(recipe, exponent.unsigned_abs() as usize)
            });
            Recipe::product(recipes.chain([own]))
        });
        Ok(Member::Portrait(portrait))
    }

    /// Like `multiply`, for many portraits, each with its exponents of `basis` from the place
    /// `from` on. Their recipes are lost.
    pub(super) fn multiply_all(
        &self,
        basis: &[Member],
        exponents: &[&Planes],
        from: usize,
        depth: usize,
        members: &mut [Member],
    ) {
        let (forest, level) = (&self.forest, depth - self.upper.len());
        let portraits = Portraits {
            forest,
            level,
            basis,
            from,
        };
        combine(
            &portraits,
            exponents,
            from..from + basis.len(),
            |number, factors| {
                if let Member::Portrait(Portrait { labels, recipe }) = &mut members[number] {
                    (factors.iter()).for_each(|factor| forest.multiply(factor, 1, level, labels));
                    *recipe = None;
                }
            },
        );
    }

    pub(super) fn commutator(
        &self,
        a: &Member,
        b: &Member,
        depth: usize,
        control: &Control,
    ) -> Result<Member> {
        let Some(level) = self.level(depth) else {
            return (a.as_table().commutator(b.as_table(), control)).map(Member::Table);
        };
        let mut labels = b.as_portrait().labels.clone();
        for (factor, exponent) in [(a, 1), (b, -1), (a, -1)] {
            (self.forest).multiply(&factor.as_portrait().labels, exponent, level, &mut labels);
        }
        let (a, b) = (a.recipe(), b.recipe());
        let recipe = Some(Recipe::product([a.inverse(), b.inverse(), a, b]));
        Ok(Member::Portrait(Portrait { labels, recipe }))
    }

    pub(super) fn power(
        &self,
        member: &Member,
        exponent: u32,
        depth: usize,
        control: &Control,
    ) -> Result<Member> {
        let Some(level) = self.level(depth) else {
            return (member.as_table().power(exponent.into(), control)).map(Member::Table);
        };
        let (factor, mut power) = (&member.as_portrait().labels, self.forest.identity());
        (self.forest).multiply(factor, exponent as i32, level, &mut power.labels);
        power.recipe = Some(member.recipe().power(&exponent.into()));
        Ok(Member::Portrait(power))
    }

    pub(super) fn conjugator(&self, table: Element) -> Conjugator {
        let relabelling = self.forest.relabelling(&table);
        Conjugator { table, relabelling }
    }

    pub(super) fn conjugate(
        &self,
        member: &Member,
        by: &Conjugator,
        depth: usize,
        control: &Control,
    ) -> Result<Member> {
        let Some(level) = self.level(depth) else {
            return (member.as_table().conjugate(&by.table, control)).map(Member::Table);
        };
        let labels = &member.as_portrait().labels;
        Ok(Member::Portrait(Portrait {
            labels: self.forest.conjugate(labels, &by.relabelling, level),
            recipe: Some(member.recipe().conjugate(&by.table.recipe())),
        }))
    }

    pub(super) fn memory_bytes(&self) -> usize {
        let storeys = self
            .upper
            .iter()
            .flatten()
            .map(|(storey, _)| storey.memory_bytes() / storey.series.sections.len());
        storeys.sum::<usize>() + self.forest.memory_bytes() + size_of_val(&*self.rank)
    }
}

/// The basis of one of the forest's levels, at the places from `from` on.
struct Portraits<'a> {
    forest: &'a Forest,
    level: usize,
    basis: &'a [Member],
    from: usize,
}

impl Basis for Portraits<'_> {
    fn identity(&self) -> Planes {
        self.forest.identity().labels
    }

    fn has(&self, _: usize) -> bool {
        true
    }

    fn multiply(&self, place: usize, product: &mut Planes) {
        let factor = &self.basis[place - self.from].as_portrait().labels;
        self.forest.multiply(factor, 1, self.level, product);
    }
}

/// The factors commute in their layer, so their powers can share the squarings.
fn multiply_tables(
    basis: &[Member],
    terms: &[(usize, u32)],
    element: Element,
    control: &Control,
) -> Result<Element> {
    let Some(greatest) = terms.iter().map(|&(_, exponent)| exponent).max() else {
        return Ok(element);
    };
    let mut product: Option<Element> = None;
    for bit in (0..=greatest.ilog2()).rev() {
        let square = product.iter().chain(&product).map(Element::letter);
        let odd = terms
            .iter()
            .filter(|(_, exponent)| exponent >> bit & 1 == 1);
        let odd = odd.map(|&(at, _)| basis[at].as_table().letter());
        let word = Word::of(
            square
                .chain(odd)
                .chain((bit == 0).then(|| element.letter())),
        );
        product = Some(word.evaluate(element.degree(), control)?);
    }
    Ok(product.expect("an exponent has a bit"))
}
