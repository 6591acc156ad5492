//! Alternating and symmetric groups in their natural action.

mod star;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Footprint, Node, Piece, Section, Sections, Structure};
use crate::chain::sparse::Draft;
use crate::number::factorial;
use crate::perm::{Recipe, Rng, Traced, uniform_below};
use crate::{Control, Perm, Result};
use star::Star;

pub(super) struct Giant {
    /// Members, among them an odd one if there is any.
    members: Piece,
    /// With the members, these generate a group in which the giant is normal.
    conjugators: Traced,
    alternating: bool,
    method: &'static str,
}

impl Giant {
    /// The group of `piece`, which `method` has shown to contain the alternating group.
    pub(super) fn of(piece: Piece, method: &'static str, control: &Control) -> Result<Structure> {
        Self::closure(piece, Traced::default(), method, control)
    }

    /// The same for the group of the conjugates of `members`.
    pub(super) fn closure(
        members: Piece,
        conjugators: Traced,
        method: &'static str,
        control: &Control,
    ) -> Result<Structure> {
        let degree = members.degree;
        let alternating = members.generators.iter().all(|member| member.sign() > 0);
        let order = factorial(degree, control)? >> u32::from(alternating);
        let giant = Self {
            members,
            conjugators,
            alternating,
            method,
        };
        Ok(Structure::new(degree, order, giant))
    }
}

impl Footprint for Giant {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        methods.insert(self.method.into());
    }

    fn memory_bytes(&self) -> usize {
        size_of::<Self>() + self.members.memory_bytes()
    }

    fn cost(&self) -> usize {
        10 * self.members.degree
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        let degree = self.members.degree;
        sections.extend((!self.alternating).then_some((Section::Cyclic(2), times)));
        sections.extend((degree > 2).then_some((Section::Alternating(degree), times)));
    }
}

impl Node for Giant {
    fn contains(&self, perm: &Perm, _: &Control) -> Result<bool> {
        Ok(perm.degree() <= self.members.degree && (!self.alternating || perm.sign() > 0))
    }

    fn random(&self, rng: &mut Rng, control: &Control) -> Result<Perm> {
        control.reserve(size_of::<u32>() * self.members.degree)?;
        let mut images: Vec<u32> = (0..self.members.degree as u32).collect();
        let mut odd = false;
        for last in 1..images.len() {
            let other = uniform_below(last as u32 + 1, rng) as usize;
            images.swap(other, last);
            odd ^= other != last;
        }
        if odd && self.alternating {
            images.swap(0, 1);
        }
        Ok(Perm::from_bijection(Arc::new(images)))
    }

    fn spell(&self, members: &[Perm], rng: &mut Rng, control: &Control) -> Result<Vec<Recipe>> {
        let star = Star::new(&self.members, &self.conjugators, rng, control)?;
        let spelt = members.iter().map(|member| {
            control.check()?;
            Ok(star.spell(member))
        });
        spelt.collect()
    }

    /// For each point, one short cycle through the last points of the sequence.
    fn propose(&self, draft: &mut Draft, _: &mut Rng, control: &Control) -> Result<()> {
        let mut points = draft.sequence().to_vec();
        let centre = points.split_off(points.len() - 1 - usize::from(self.alternating));
        let (first, last) = (centre[0], centre[centre.len() - 1]);
        for point in points.into_iter().rev() {
            let mut pairs = vec![(point, first), (last, point)];
            pairs.extend((first != last).then_some((first, last)));
            draft.add(Perm::from_pairs(pairs), control)?;
        }
        Ok(())
    }
}
