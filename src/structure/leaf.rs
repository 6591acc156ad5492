//! A group that no method reduces, known by a proven chain.

use std::collections::BTreeSet;

use super::{Footprint, Node, Piece, Section, Sections, Structure};
use crate::perm::{Element, Recipe, Rng};
use crate::proof::ProvenChain;
use crate::{Control, Perm, Result};

pub(super) struct Leaf {
    piece: Piece,
    chain: ProvenChain,
}

impl Leaf {
    pub(super) fn structure(piece: Piece, chain: ProvenChain) -> Structure {
        Structure::new(piece.degree, chain.order(), Self { piece, chain })
    }
}

impl Footprint for Leaf {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.extend(self.chain.methods());
    }

    fn memory_bytes(&self) -> usize {
        self.chain.memory_bytes()
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        let generators = self.piece.generators.to_vec();
        sections.push((Section::Chain(self.chain.clone(), generators), times));
    }
}

impl Node for Leaf {
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        if perm.degree() > self.piece.degree {
            return Ok(false);
        }
        (self.chain).contains(&Element::from_perm(perm, self.piece.degree), control)
    }

    fn random(&self, rng: &mut Rng, control: &Control) -> Result<Perm> {
        let word = self.chain.random_word(rng);
        Ok(word.evaluate(self.piece.degree, control)?.to_perm())
    }

    /// Through a new chain, whose elements are words in the piece's generators.
    fn spell(&self, members: &[Perm], rng: &mut Rng, control: &Control) -> Result<Vec<Recipe>> {
        let (degree, order) = (self.piece.degree, self.chain.order());
        let generators = self.piece.generators.elements(degree, control)?;
        let chain = ProvenChain::with_order(degree, &generators, &[], &order, rng, control)?;
        let spelt = members.iter().map(|member| {
            control.check()?;
            let blank = Element::from_perm(member, degree).made_by(Recipe::identity());
            Ok(Recipe::of(&chain.sift((&blank).into()).residue).inverse())
        });
        spelt.collect()
    }

    fn preferred_points(&self, _: &[u32]) -> Vec<u32> {
        self.chain.base()
    }
}
