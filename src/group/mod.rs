//! The library's face: a group picks its methods and keeps what it learns.

mod algorithms;
mod blocks;
mod composition;
mod elements;
mod knowledge;
mod maps;
mod normal;
mod orbits;
#[cfg(test)]
mod paper_tests;
mod presentation;
mod query;
mod search;
mod shape;
mod stabiliser_chain;
mod strategy;
mod strong_sets;
mod subgroups;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use num_bigint::BigUint;

use crate::construct::random::{self, Goal};
use crate::perm::{Element, seeded};
use crate::proof::ProvenChain;
use crate::{Control, Error, Perm, Result};
use knowledge::{Facts, Knowledge};
use stabiliser_chain::points_within;
use strategy::{Solved, check_statements, random_goal};

pub use composition::{CompositionFactor, CompositionSeries, CompositionStep};
pub use maps::GroupMap;
pub(crate) use normal::crediting;
pub use query::{Algorithm, Answer, Certainty, Evidence, Query};
pub use search::Sets;
pub(crate) use shape::{Section, SmallerAction};
pub use stabiliser_chain::{Sifted, StabiliserChain};
pub use {blocks::*, elements::*, orbits::*, presentation::*, strong_sets::*};

/// Points are `u32`, and the largest value marks "no point".
const MAX_DEGREE: usize = u32::MAX as usize - 1;

/// A permutation group given by generators. Threads can share it, and then share its work.
pub struct Group {
    generators: Vec<Perm>,
    degree: usize,
    knowledge: Knowledge,
}

impl Group {
    /// The group on the points `0..degree`, by default up to the largest moved one.
    ///
    /// ```
    /// # use schreier::Group;
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// assert_eq!(square.degree(), 4);
    /// assert!(Group::new(square.generators().to_vec(), Some(3)).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(generators: Vec<Perm>, degree: Option<usize>) -> Result<Self> {
        let needed = generators.iter().map(Perm::degree).max().unwrap_or(0);
        let degree = degree.unwrap_or(needed);
        if let Some(place) = generators.iter().position(|g| g.degree() > degree) {
            return Err(Error::Invalid(format!(
                "generator {} moves point {}, past the degree {degree}",
                place + 1,
                generators[place].degree()
            )));
        }
        if degree > MAX_DEGREE {
            return Err(Error::Limit(format!(
                "the degree can be at most {MAX_DEGREE}"
            )));
        }
        Ok(Self {
            generators,
            degree,
            knowledge: Knowledge::default(),
        })
    }

    /// A group whose `order` the caller has proven, by `methods`.
    pub(crate) fn with_proven_order(
        generators: Vec<Perm>,
        degree: usize,
        order: BigUint,
        methods: Vec<String>,
    ) -> Result<Self> {
        let group = Self::new(generators, Some(degree))?;
        group.knowledge.facts().learn_order(order, methods);
        Ok(group)
    }

    /// The number of points.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The generators as they were given.
    pub fn generators(&self) -> &[Perm] {
        &self.generators
    }

    /// The generators other than the identity, as tables.
    pub(crate) fn elements(&self, control: &Control) -> Result<Vec<Element>> {
        Element::inputs(&self.generators, self.degree, control)
    }

    /// The number of elements.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// let s5 = Group::new(vec!["(1,2,3,4,5)".parse()?, "(1,2)".parse()?], None)?;
    /// let order = s5.order(&Query::default(), &Control::new())?;
    /// assert_eq!(order.value, 120u32.into());
    /// assert!(order.evidence.proven);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn order(&self, query: &Query, control: &Control) -> Result<Answer<BigUint>> {
        if let Some(known) = self.proven_order().filter(|_| query.stated_base.is_none()) {
            query.check_order(&known.value, true)?;
            return Ok(known);
        }
        let (value, evidence) = match self.solve(query, control)? {
            Solved::Chain(chain) => (chain.order(), chain.evidence().clone()),
            Solved::Structure(found) => (found.order(), Evidence::proven_by(found.methods())),
        };
        Ok(Answer { value, evidence })
    }

    /// For each permutation, whether it lies in the group.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let perms = ["(1,3)".parse()?, "(1,2)".parse()?];
    /// let members = square.contains(&perms, &Query::default(), &Control::new())?;
    /// assert_eq!(members.value, [true, false]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn contains(
        &self,
        perms: &[Perm],
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Vec<bool>>> {
        let (value, evidence) = match self.solve(query, control)? {
            Solved::Chain(chain) => (chain.contains(perms, control)?, chain.evidence().clone()),
            Solved::Structure(found) => {
                let members = perms.iter().map(|perm| found.contains(perm, control));
                (
                    members.collect::<Result<_>>()?,
                    Evidence::proven_by(found.methods()),
                )
            }
        };
        Ok(Answer { value, evidence })
    }

    /// A stabiliser chain whose base starts with `prefix`, which may hold fixed points.
    /// Every algorithm but [`Algorithm::Auto`] runs afresh.
    ///
    /// ```
    /// # use schreier::{Algorithm, Control, Group, Query};
    /// let s5 = Group::new(vec!["(1,2,3,4,5)".parse()?, "(1,2)".parse()?], None)?;
    /// let chain = s5.chain(Algorithm::Auto, &[4, 2], &Query::default(), &Control::new())?;
    /// assert_eq!(chain.base()[..2], [4, 2]);
    /// assert_eq!(chain.orbit_lengths(), [5, 4, 3, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn chain(
        &self,
        algorithm: Algorithm,
        prefix: &[u32],
        query: &Query,
        control: &Control,
    ) -> Result<StabiliserChain> {
        let within = &points_within(prefix, self.degree)?;
        let chain = match algorithm {
            Algorithm::Auto => {
                return match self.solve(query, control)? {
                    Solved::Chain(chain) => chain.change_base(prefix, query.seed, control),
                    Solved::Structure(found) => {
                        self.sparse_chain(&found, prefix, query.seed, control)
                    }
                };
            }
            Algorithm::Sims => {
                let generators = self.elements(control)?;
                self.remember(ProvenChain::by_schreier_sims(
                    self.degree,
                    &generators,
                    within,
                    control,
                )?)
            }
            Algorithm::Random => {
                let rng = &mut seeded(query.seed);
                let known = self.proven_order();
                let goal = Goal {
                    prefix: within,
                    order: known.as_ref().map(|order| &order.value),
                    ..random_goal(query)
                };
                let chain =
                    random::build(self.degree, &self.elements(control)?, goal, rng, control)?;
                self.conclude(Arc::new(chain), query, rng, control)?
            }
            named => self.chain_from_paper(named, within, query, control)?,
        };
        check_statements(&chain, query, control)?;
        Ok(chain.showing_prefix(prefix))
    }

    /// The order, if it has been proven. Computes nothing.
    pub fn proven_order(&self) -> Option<Answer<BigUint>> {
        let order = self.knowledge.facts().order.clone();
        order.map(Arc::unwrap_or_clone)
    }

    /// Takes back an order that `proven_order` gave for these same generators. It is trusted
    /// outright, so this is for the daemon's checksummed store and no part of the stable interface.
    #[doc(hidden)]
    pub fn restore_order(&self, order: BigUint, methods: Vec<String>) {
        self.knowledge.facts().learn_order(order, methods);
    }

    /// The bytes that [`Group::forget_chains`] would free, roughly.
    pub fn memory_bytes(&self) -> usize {
        let facts = self.knowledge.facts().clone();
        facts.proven.map_or(0, |chain| chain.memory_bytes())
            + facts.probable.map_or(0, |(chain, _)| chain.memory_bytes())
            + facts.sparse.map_or(0, |chain| chain.memory_bytes())
            + facts.structure.map_or(0, |found| found.memory_bytes())
    }

    /// Frees all but the generators and the proven order, from which a chain is later rebuilt
    /// without a new proof.
    pub fn forget_chains(&self) {
        let mut facts = self.knowledge.facts();
        *facts = Facts {
            order: facts.order.take(),
            base: facts.base.take(),
            structureless: facts.structureless,
            ..Facts::default()
        };
    }
}

impl std::fmt::Debug for Group {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Group")
            .field("degree", &self.degree)
            .field("generators", &self.generators.len())
            .finish_non_exhaustive()
    }
}
