//! The constructions that run only when asked for by name.

use std::sync::Arc;

use num_bigint::BigUint;

use super::stabiliser_chain::points_within;
use super::strategy::random_goal;
use super::{Algorithm, Certainty, Group, Query, StabiliserChain};
use crate::chain::Chain;
use crate::construct::random::{self, Goal};
use crate::construct::{bcfs, fhl, jerrum, knuth};
use crate::perm::seeded;
use crate::proof::ProvenChain;
use crate::proof::closure::Closure;
use crate::{Control, Error, Result};

impl Group {
    /// `prefix` has no repeated point and none past the degree.
    pub(super) fn chain_from_paper(
        &self,
        algorithm: Algorithm,
        prefix: &[u32],
        query: &Query,
        control: &Control,
    ) -> Result<StabiliserChain> {
        let (closure, footprint) = match (algorithm, &query.stated_base) {
            (Algorithm::Fhl, _) => (Closure::Fhl, &fhl::FOOTPRINT),
            (Algorithm::Knuth, _) => (Closure::Knuth, &knuth::FOOTPRINT),
            (Algorithm::Jerrum, _) => (Closure::Jerrum, &jerrum::FOOTPRINT),
            (Algorithm::Bcfs, Some(base)) => {
                return self.bcfs_with_base(prefix, base, query, control);
            }
            (Algorithm::Bcfs, None) => return self.bcfs_monte_carlo(prefix, query, control),
            _ => unreachable!("{algorithm:?} has its own path"),
        };
        let generators = self.elements(control)?;
        // A long base takes long to forecast, and its order often comes at once from its structure.
        let is_moved = |&point: &u32| generators.iter().any(|g| g.image(point) != point);
        let points = (0..self.degree as u32).filter(is_moved).count();
        if footprint.may_not_fit(points, control) {
            let rough = Query {
                certainty: Certainty::Probable,
                error_bits: 1,
                ..Query::default()
            };
            footprint.check_order(&self.order(&rough, control)?.value, points, control)?;
        }
        let chain = ProvenChain::by_closure(closure, self.degree, &generators, prefix, control)?;
        Ok(self.remember(chain))
    }

    fn bcfs_with_base(
        &self,
        prefix: &[u32],
        base: &[u32],
        query: &Query,
        control: &Control,
    ) -> Result<StabiliserChain> {
        let (base, generators) = (points_within(base, self.degree)?, self.elements(control)?);
        // The construction never looks past the base, so a random chain has to expose a false one.
        let goal = Goal {
            prefix: &base,
            ..random_goal(query)
        };
        let goes_on = |chain: &Chain| chain.levels().len() > base.len();
        let rng = &mut seeded(query.seed);
        let guess = random::build_unless(self.degree, &generators, goal, goes_on, rng, control)?;
        if guess.as_ref().is_none_or(goes_on) {
            return Err(Error::Invalid(
                "the stated base is false: an element other than the identity fixes all of it"
                    .into(),
            ));
        }
        let chain = ProvenChain::by_known_base(self.degree, &generators, prefix, &base, control)?;
        Ok(StabiliserChain::proven(chain))
    }

    fn bcfs_monte_carlo(
        &self,
        prefix: &[u32],
        query: &Query,
        control: &Control,
    ) -> Result<StabiliserChain> {
        let states_order = query.stated_order.is_some() || query.stated_order_bound.is_some();
        let will_be_proven = query.certainty == Certainty::Proven && !states_order;
        let bits = if will_be_proven { 0 } else { query.error_bits };
        let (generators, rng) = (self.elements(control)?, &mut seeded(query.seed));
        let bound = query.base_size_bound;
        let chain = bcfs::monte_carlo(self.degree, &generators, prefix, bound, bits, rng, control)?;
        let found = self.conclude(Arc::new(chain), query, rng, control)?;
        let Some(bound) = bound else {
            return Ok(found);
        };
        let images = |size: usize| BigUint::from(self.degree).pow(size as u32);
        if bound < found.base().len() && found.order() > images(bound) {
            return Err(Error::Invalid(format!(
                "the base size bound is false: the group is too large for a base of {bound} points"
            )));
        }
        Ok(match found.evidence().proven {
            true => found,
            false => found.resting_on("base_size_bound"),
        })
    }
}
