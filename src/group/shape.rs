//! What a group's structure tells the algorithms above it.

use super::strategy::Solved;
use super::{Group, Query};
use crate::map::Homomorphism;
use crate::structure::{self, Isomorphism};
use crate::{Control, Result};

/// A factor of a subnormal series.
pub(crate) enum Section {
    /// Alt(n) for some n from 3 up.
    Alternating(usize),
    /// Of this prime order.
    Cyclic(usize),
    /// Any other group, with its order proven.
    Other(Box<Group>),
}

/// A faithful action on fewer points, as that of Sym(n) under its action on pairs.
pub(crate) struct SmallerAction {
    /// Each generator keeps its place. Its structure is known.
    pub(crate) group: Group,
    pub(crate) map: Isomorphism,
}

impl Group {
    /// Groups whose composition factors together are this one's, each with how often it counts.
    /// `None` if the group is known by a dense chain.
    pub(crate) fn sections(
        &self,
        query: &Query,
        control: &Control,
    ) -> Result<Option<Vec<(Section, usize)>>> {
        let Solved::Structure(found) = self.solve(query, control)? else {
            return Ok(None);
        };
        let converted = found.sections().into_iter().map(|(section, times)| {
            let group = match section {
                structure::Section::Alternating(n) => return Ok((Section::Alternating(n), times)),
                structure::Section::Cyclic(prime) => return Ok((Section::Cyclic(prime), times)),
                structure::Section::Generated(generators, order) => {
                    let group = Self::new(generators, None)?;
                    group.knowledge.facts().learn_order(order, found.methods());
                    group
                }
                structure::Section::Chain(chain, generators) => {
                    let group = Self::new(generators, Some(chain.degree()))?;
                    group.remember(chain);
                    group.knowledge.facts().structureless = true;
                    group
                }
            };
            Ok((Section::Other(Box::new(group)), times))
        });
        converted.collect::<Result<_>>().map(Some)
    }

    /// `None` unless the group's structure starts with such an action.
    pub(crate) fn smaller_action(
        &self,
        query: &Query,
        control: &Control,
    ) -> Result<Option<SmallerAction>> {
        let Solved::Structure(found) = self.solve(query, control)? else {
            return Ok(None);
        };
        let Some((map, image)) = found.smaller_action() else {
            return Ok(None);
        };
        let mapped = |generator| Ok(map.image(generator, control)?.expect("it is a member"));
        let generators = self.generators.iter().map(mapped).collect::<Result<_>>()?;
        let group = Self::new(generators, None)?;
        group.remember_structure(image);
        Ok(Some(SmallerAction { group, map }))
    }
}
