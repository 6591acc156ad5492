//! From a chain to a proven chain. `docs/proofs.md` has each method's argument.

pub(crate) mod basic_generators;
mod centraliser;
mod claim;
pub(crate) mod closure;
mod cost;
mod faithful;
mod holomorph;
mod ladder;
mod levels;
mod linear;
mod normal_subgroup;
mod overgroup;
#[cfg(test)]
mod overgroup_tests;
mod planner;
mod regular_normal;
mod schreier_generators;
mod small_stabiliser;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::Deref;

use num_bigint::BigUint;

use crate::chain::Chain;
use crate::construct::random::{self, Goal};
use crate::construct::sims;
use crate::perm::{Element, Rng};
use crate::{Control, Result};
use overgroup::Finding;

/// How deep proofs of derived subgroups may nest.
const MAX_NESTING: u32 = 4;

/// A chain that is certainly complete, unless it names a caller's statement that it rests on.
/// Only this module and its children can make one.
#[derive(Clone)]
pub(crate) struct ProvenChain {
    chain: Chain,
    methods: BTreeSet<String>,
    rests_on: Option<&'static str>,
}

/// An upper bound on a group's order, with the reason to believe it.
#[derive(Clone, Copy)]
pub(crate) enum Bound<'a> {
    /// By these methods.
    Proven(&'a BigUint, &'a [String]),
    /// In the parameter of this name.
    Stated(&'a BigUint, &'static str),
}

impl Deref for ProvenChain {
    type Target = Chain;

    fn deref(&self) -> &Chain {
        &self.chain
    }
}

impl ProvenChain {
    fn by(method: &str, chain: Chain) -> Self {
        Self::by_all(BTreeSet::from([method.into()]), chain)
    }

    fn by_all(methods: BTreeSet<String>, chain: Chain) -> Self {
        Self {
            chain,
            methods,
            rests_on: None,
        }
    }

    /// The proven chain of the group of `generators`, by the fastest way known.
    pub(crate) fn of(
        degree: usize,
        generators: &[Element],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let chain = random::build(degree, generators, Goal::default(), rng, control)?;
        prove(chain, None, rng, control)
    }

    /// By the deterministic Schreier-Sims algorithm, which sifts every Schreier generator.
    pub(crate) fn by_schreier_sims(
        degree: usize,
        generators: &[Element],
        prefix: &[u32],
        control: &Control,
    ) -> Result<Self> {
        let chain = sims::build(degree, generators, prefix, control)?;
        Ok(Self::by("schreier-generators", chain))
    }

    /// A chain that reaches an upper bound on its group's order is complete.
    pub(crate) fn reaching(chain: &Chain, bound: Bound) -> Option<Self> {
        let (Bound::Proven(order, _) | Bound::Stated(order, _)) = bound;
        let proven = (chain.order() == *order).then(|| Self::by("known-order", chain.clone()))?;
        Some(match bound {
            Bound::Proven(_, methods) => proven.crediting(methods.iter().cloned()),
            Bound::Stated(_, name) => proven.resting_on(name),
        })
    }

    /// Passes the proof on to another chain of the same group and order.
    pub(crate) fn with_copy(&self, copy: Chain) -> Self {
        assert_eq!(copy.order(), self.order(), "a copy has another order");
        self.related(copy).crediting(["known-order".into()])
    }

    /// The chain of a group whose `order` is proven, with a base that starts with `prefix`.
    pub(crate) fn with_order(
        degree: usize,
        generators: &[Element],
        prefix: &[u32],
        order: &BigUint,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        let goal = Goal {
            prefix,
            order: Some(order),
            ..Goal::default()
        };
        let chain = random::build(degree, generators, goal, rng, control)?;
        assert_eq!(chain.order(), *order, "a chain passed a proven order");
        Ok(Self::by("known-order", chain))
    }

    pub(crate) fn change_base(
        &self,
        prefix: &[u32],
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Self> {
        Ok(self.related(random::change_base(self, prefix, rng, control)?))
    }

    /// The chain of the stabiliser of the first `depth` base points.
    pub(crate) fn below(&self, depth: usize) -> Self {
        self.related(self.chain.below(depth))
    }

    /// Adds the methods that proved the order on which this chain's proof rests.
    pub(crate) fn crediting(mut self, methods: impl IntoIterator<Item = String>) -> Self {
        self.methods.extend(methods);
        self
    }

    fn related(&self, chain: Chain) -> Self {
        Self {
            chain,
            methods: self.methods.clone(),
            rests_on: self.rests_on,
        }
    }

    fn resting_on(mut self, statement: &'static str) -> Self {
        self.rests_on = Some(statement);
        self
    }

    /// The parameter whose value the proof takes for granted. Such a chain must not be kept.
    pub(crate) fn rests_on(&self) -> Option<&'static str> {
        self.rests_on
    }

    pub(crate) fn methods(&self) -> Vec<String> {
        self.methods.iter().cloned().collect()
    }
}

/// Like `prove`, taking a caller's word that `base` is a base of the group.
pub(crate) fn prove_on_stated_base(
    chain: Chain,
    base: &[u32],
    rng: &mut Rng,
    control: &Control,
) -> Result<ProvenChain> {
    Ok(prove(chain, Some(base), rng, control)?.resting_on("base"))
}

/// Proves `chain`, adding to it whatever it lacks. A `known_base` must be a proven base of the
/// group, as that of an overgroup is.
pub(crate) fn prove(
    mut chain: Chain,
    known_base: Option<&[u32]>,
    rng: &mut Rng,
    control: &Control,
) -> Result<ProvenChain> {
    let within = |base: &[u32]| -> Vec<u32> {
        let points = base.iter().copied();
        points
            .filter(|&point| (point as usize) < chain.degree())
            .collect()
    };
    let mut base = known_base.map(within);
    let mut credits = Vec::from_iter(known_base.map(|_| "known-base".to_string()));
    match overgroup::examine(&chain, base.as_deref(), rng, control)? {
        // Only a false statement of a base can make the order too small.
        Finding::Order(order, methods) if order >= chain.order() => {
            let goal = Goal {
                order: Some(&order),
                ..Goal::default()
            };
            let whole = random::resume(chain, goal, |_| false, rng, control)?;
            chain = whole.expect("nothing makes it give up");
            if chain.order() == order {
                planner::widen_for_members(&mut chain, rng, control)?;
                let methods = methods.into_iter().chain(credits).collect();
                return Ok(ProvenChain::by_all(methods, chain));
            }
        }
        Finding::Base(found, method)
            if found.len() < base.as_ref().map_or(usize::MAX, Vec::len) =>
        {
            base = Some(found);
            credits.push(method.into());
        }
        _ => {}
    }
    if base.is_none() {
        planner::widen_for_checks(&mut chain, rng, control)?;
    }
    let proven = levels::prove(chain, base.as_deref(), MAX_NESTING, rng, control)?;
    Ok(proven.crediting(credits))
}
