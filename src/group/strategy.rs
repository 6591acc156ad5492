//! Picks the method: what is known, a structure, or a random chain and its proof.

use std::sync::Arc;

use super::{Certainty, Group, Query, StabiliserChain};
use crate::chain::Chain;
use crate::construct::random::{self, Goal};
use crate::perm::{Rng, seeded};
use crate::proof::{self, Bound, ProvenChain};
use crate::structure::{self, Outcome, Structure};
use crate::{Control, Error, Result};

/// Something that answers order and membership.
pub(crate) enum Solved {
    Chain(StabiliserChain),
    Structure(Arc<Structure>),
}

impl Group {
    /// Settles the group as surely as `query` asks, and holds the result to its statements.
    pub(crate) fn solve(&self, query: &Query, control: &Control) -> Result<Solved> {
        let solved = self.solve_unchecked(query, false, control)?;
        match (&solved, &query.stated_base) {
            (Solved::Chain(chain), _) => check_statements(chain, query, control)?,
            (Solved::Structure(structure), None) => query.check_order(&structure.order(), true)?,
            (Solved::Structure(structure), Some(base)) => {
                let chain = self.sparse_chain(structure, base, query.seed, control)?;
                check_statements(&chain, query, control)?;
            }
        }
        Ok(solved)
    }

    /// A chain of this group's `structure` whose base starts with `prefix`.
    pub(super) fn sparse_chain(
        &self,
        structure: &Arc<Structure>,
        prefix: &[u32],
        seed: u64,
        control: &Control,
    ) -> Result<StabiliserChain> {
        let kept = self.knowledge.facts().sparse.clone();
        if let Some(kept) = kept {
            return kept.change_base(prefix, seed, control);
        }
        let chain = StabiliserChain::sparse(structure, prefix, seed, control)?;
        if prefix.is_empty() {
            self.knowledge.facts().sparse = Some(chain.clone());
        }
        Ok(chain)
    }

    /// Like `solve`, where nothing but a dense chain will do.
    pub(crate) fn solve_chain(&self, query: &Query, control: &Control) -> Result<StabiliserChain> {
        let Solved::Chain(chain) = self.solve_unchecked(query, true, control)? else {
            unreachable!("a chain was asked for");
        };
        check_statements(&chain, query, control)?;
        Ok(chain)
    }

    fn solve_unchecked(
        &self,
        query: &Query,
        needs_chain: bool,
        control: &Control,
    ) -> Result<Solved> {
        if let Some(known) = self.recall(query, needs_chain) {
            return Ok(known);
        }
        let _turn = self.knowledge.turn(query, control)?;
        let rng = &mut seeded(query.seed);
        loop {
            if let Some(known) = self.recall(query, needs_chain) {
                return Ok(known);
            }
            let may_spare_the_proof = |chain: &Arc<Chain>| {
                query.needs_full_proof()
                    && self.knowledge.facts().awaits_structure_search()
                    && structure::worth_trying_before_proof(chain)
            };
            let candidate = self.candidate(query, needs_chain, rng, control)?;
            if let Some(candidate) = candidate.filter(|chain| !may_spare_the_proof(chain)) {
                return self
                    .conclude(candidate, query, rng, control)
                    .map(Solved::Chain);
            }
            if self.knowledge.facts().structure.is_none() {
                self.look_for_structure(rng, control)?;
            }
        }
    }

    fn recall(&self, query: &Query, needs_chain: bool) -> Option<Solved> {
        let facts = self.knowledge.facts().clone();
        if let Some(structure) = facts.structure.filter(|_| !needs_chain) {
            return Some(Solved::Structure(structure));
        }
        if let Some(chain) = facts.proven {
            return Some(Solved::Chain(StabiliserChain::proven(chain)));
        }
        let (chain, bits) = facts.probable?;
        let states_order = query.stated_order.is_some() || query.stated_order_bound.is_some();
        let enough = query.certainty == Certainty::Probable && bits >= query.error_bits;
        (enough && !states_order).then(|| Solved::Chain(StabiliserChain::unproven(chain)))
    }

    /// A random chain, or `None` if the base is long and a structure has not been looked for, or
    /// has turned up after all.
    fn candidate(
        &self,
        query: &Query,
        needs_chain: bool,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Arc<Chain>>> {
        let facts = self.knowledge.facts().clone();
        let mut goal = random_goal(query);
        goal.order = facts.order.as_ref().map(|order| &order.value);
        let tested = |(_, bits): &(_, u32)| *bits >= goal.error_bits && goal.order.is_none();
        if let Some((chain, _)) = facts.probable.filter(tested) {
            return Ok(Some(chain));
        }
        let untried = !facts.structureless && facts.structure.is_none();
        let is_long = |order| structure::forces_long_base(order, self.degree);
        let suits_structure = || {
            facts.smaller.is_some()
                || goal.order.is_some_and(is_long)
                || structure::worth_trying_first(&self.generators)
        };
        if untried && suits_structure() {
            return Ok(None);
        }
        let generators = self.elements(control)?;
        let built = if facts.structureless && !needs_chain {
            let search = |rng: &mut Rng| structure::recognise(&self.generators, rng, control);
            match structure::chain_unless_found(
                self.degree,
                &generators,
                goal,
                search,
                rng,
                control,
            )? {
                Outcome::Chain(chain) => Some(chain),
                Outcome::Found(found) => {
                    self.remember_structure(Arc::new(found));
                    None
                }
            }
        } else {
            let gives_up = |chain: &Chain| untried && chain.has_long_base();
            random::build_unless(self.degree, &generators, goal, gives_up, rng, control)?
        };
        let chain = built.map(Arc::new);
        if let Some(chain) = &chain {
            self.knowledge.facts().probable = Some((Arc::clone(chain), goal.error_bits));
        }
        Ok(chain)
    }

    fn look_for_structure(&self, rng: &mut Rng, control: &Control) -> Result<()> {
        let smaller = self.knowledge.facts().smaller.clone();
        let found = match smaller {
            Some(smaller) => Some(smaller.subgroup(&self.generators, rng, control)?),
            None => structure::recognise(&self.generators, rng, control)?,
        };
        let Some(found) = found else {
            self.knowledge.facts().structureless = true;
            return Ok(());
        };
        self.remember_structure(Arc::new(found));
        Ok(())
    }

    /// `found` must be this group's, in these generators.
    pub(super) fn remember_structure(&self, found: Arc<Structure>) {
        let (order, methods) = (found.order(), found.methods());
        let mut facts = self.knowledge.facts();
        facts.learn_order(order, methods);
        facts.structure = Some(found);
        facts.structureless = false;
        facts.probable = None;
    }

    /// Makes a possibly incomplete chain of this group as sure as `query` asks, by the cheapest
    /// means: a proven or stated order, else a proof. A result that rests on no statement is kept.
    pub(crate) fn conclude(
        &self,
        candidate: Arc<Chain>,
        query: &Query,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<StabiliserChain> {
        let order = candidate.order();
        query.check_order(&order, false)?;
        let known = self.proven_order();
        let bounds = match &known {
            Some(known) => vec![Bound::Proven(&known.value, &known.evidence.methods)],
            None => query.stated_bounds().collect(),
        };
        let mut reached = bounds.into_iter();
        if let Some(proven) = reached.find_map(|bound| ProvenChain::reaching(&candidate, bound)) {
            return Ok(self.remember(proven));
        }
        // Falling short of a stated order is an error only once the shortfall is proven.
        if query.certainty == Certainty::Probable && query.stated_order.is_none() {
            return Ok(StabiliserChain::unproven(candidate));
        }
        let stated_base = query
            .stated_base
            .as_deref()
            .filter(|_| query.stated_order.is_none());
        let inherited = self.knowledge.facts().base.clone();
        let chain = Chain::clone(&candidate);
        Ok(self.remember(match (inherited, stated_base) {
            (None, Some(base)) => proof::prove_on_stated_base(chain, base, rng, control)?,
            (inherited, _) => proof::prove(chain, inherited.as_deref(), rng, control)?,
        }))
    }

    /// Keeps a chain of this group, unless one is known or it rests on a statement, and gives it
    /// back for a reply.
    pub(crate) fn remember(&self, chain: ProvenChain) -> StabiliserChain {
        if chain.rests_on().is_some() {
            return StabiliserChain::proven(chain);
        }
        let (order, chain) = (chain.order(), Arc::new(chain));
        let mut facts = self.knowledge.facts();
        facts.learn_order(order, chain.methods());
        facts.proven.get_or_insert_with(|| Arc::clone(&chain));
        facts.probable = None;
        StabiliserChain::proven(chain)
    }
}

/// How hard to test a random chain. Statements are tested as hard as probable answers are.
pub(super) fn random_goal<'a>(query: &Query) -> Goal<'a> {
    let mut goal = Goal::default();
    if !query.needs_full_proof() {
        goal.error_bits = query.error_bits;
    }
    goal
}

/// Fails if `chain` contradicts something that `query` states.
pub(crate) fn check_statements(
    chain: &StabiliserChain,
    query: &Query,
    control: &Control,
) -> Result<()> {
    if query.stated_order.is_some() || query.stated_order_bound.is_some() {
        query.check_order(&chain.order(), chain.evidence().proven)?;
    }
    let Some(base) = &query.stated_base else {
        return Ok(());
    };
    let rebased = chain.change_base(base, query.seed, control)?;
    let later = rebased.base().into_iter().zip(rebased.orbit_lengths());
    match later.skip(base.len()).find(|&(_, length)| length > 1) {
        None => Ok(()),
        Some((point, _)) => Err(Error::Invalid(format!(
            "the stated base is false: an element fixes all of it and moves point {}",
            point + 1
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::symmetric;

    #[test]
    fn a_structure_that_was_missed_is_found_as_the_chain_grows() {
        let group = symmetric(12).wreath(&symmetric(12)).group();
        group.knowledge.facts().structureless = true;
        let order = group.order(&Query::default(), &Control::new()).unwrap();
        assert!(order.evidence.methods.contains(&"block-kernel".into()));
        assert_eq!(
            order.value,
            num_bigint::BigUint::from(479_001_600u32).pow(13)
        );
    }
}
