//! What every method is handed: randomness, a budget, and a way to solve smaller groups.

use super::Structure;
use super::signs::worth_trying_before_proof;
use crate::chain::Chain;
use crate::construct::random::{self, Goal};
use crate::perm::{Element, Rng, Traced};
use crate::proof::{self, ProvenChain};
use crate::{Control, Perm, Result};

pub(super) struct Solver<'a> {
    pub(super) rng: &'a mut Rng,
    pub(super) control: &'a Control,
    pub(super) depth: usize,
    /// The whole strategy, through which a method solves the smaller groups that it meets.
    pub(super) strategy: fn(&mut Solver, &Traced) -> Result<Structure>,
    /// Estimated nanoseconds left for normal closures and their cosets. These nest and may come to
    /// nothing, so that without a bound they can take far longer than the chain they would spare.
    pub(super) budget: usize,
    /// If not, a large group that no method reduces is an [`Error::Limit`](crate::Error::Limit).
    pub(super) builds_long_chains: bool,
}

impl Solver<'_> {
    pub(super) fn solve(&mut self, generators: &Traced) -> Result<Structure> {
        (self.strategy)(self, generators)
    }

    /// Where that would take a long chain, gives [`Error::Limit`](crate::Error::Limit).
    pub(super) fn solve_without_long_chains(&mut self, generators: &Traced) -> Result<Structure> {
        let outer = (self.builds_long_chains, self.depth);
        self.builds_long_chains = false;
        let solved = self.solve(generators);
        (self.builds_long_chains, self.depth) = outer;
        solved
    }

    /// Takes `cost` off the budget, and says whether any is left.
    pub(super) fn spend(&mut self, cost: usize) -> bool {
        self.budget = self.budget.saturating_sub(cost);
        self.budget > 0
    }

    /// The general chain, unless its base turns out long or its order suggests a structure.
    pub(super) fn short_chain(
        &mut self,
        degree: usize,
        generators: &[Perm],
    ) -> Result<Option<ProvenChain>> {
        let (rng, control) = (&mut *self.rng, self.control);
        let generators = Element::inputs(generators, degree, control)?;
        let (goal, is_long) = (Goal::default(), Chain::has_long_base);
        let chain = random::build_unless(degree, &generators, goal, is_long, rng, control)?;
        let chain = chain.filter(|chain| !worth_trying_before_proof(chain));
        (chain.map(|chain| proof::prove(chain, None, rng, control))).transpose()
    }
}
