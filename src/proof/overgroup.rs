//! Shortens or spares the proof of the levels, by what can be checked on the generators alone.

use num_bigint::BigUint;

use super::faithful::{self, LEAST_DEGREE, SMALLER};
use super::{ProvenChain, holomorph, linear, regular_normal};
use crate::chain::Chain;
use crate::perm::Rng;
use crate::{Control, Result};

/// A group that certainly contains the action on the first basic orbit.
pub(super) struct Overgroup {
    pub(super) method: &'static str,
    pub(super) order: BigUint,
    pub(super) base: Vec<u32>,
}

/// What the generators show.
pub(super) enum Finding {
    /// The group's order, and the methods that proved it.
    Order(BigUint, Vec<String>),
    /// A base, and the method that proved it.
    Base(Vec<u32>, &'static str),
    Nothing,
}

impl Finding {
    /// A `method` that leaves a `smaller` group to be proven.
    fn by(method: &str, order: BigUint, smaller: &ProvenChain) -> Self {
        let methods = smaller.methods.iter().filter(|&used| used != "known-base");
        Self::Order(order, methods.cloned().chain([method.into()]).collect())
    }
}

pub(super) fn examine(
    chain: &Chain,
    known_base: Option<&[u32]>,
    rng: &mut Rng,
    control: &Control,
) -> Result<Finding> {
    if chain.degree() < LEAST_DEGREE || chain.generators().is_empty() {
        return Ok(Finding::Nothing);
    }
    let (top, degree) = (chain.levels()[0].tree(), chain.degree());
    let others = faithful::other_points(chain, known_base, control)?;
    if SMALLER * (top.len() + others.len()) <= degree {
        let points = [top.points(), &others].concat();
        let smaller = faithful::prove_on(points, chain.generators(), known_base, rng, control)?;
        return Ok(Finding::by("faithful-orbits", smaller.order(), &smaller));
    }
    if top.len() == degree
        && let Some((bound, automorphisms)) = regular_normal::order_bound(chain, rng, control)?
        && bound == chain.order()
    {
        return Ok(Finding::by(
            "regular-normal-subgroup",
            bound,
            &automorphisms,
        ));
    }
    if top.len() < others.len() {
        return Ok(Finding::Nothing);
    }
    let found = match holomorph::overgroup(chain, rng, control)? {
        None => linear::overgroup(chain, rng, control)?,
        found => found,
    };
    Ok(match found {
        Some(group) if others.is_empty() && group.order == chain.order() => {
            let dropped = (top.len() < degree).then(|| "faithful-orbits".into());
            let methods = dropped.into_iter().chain([group.method.into()]);
            Finding::Order(group.order, methods.collect())
        }
        Some(group) => Finding::Base([group.base, others].concat(), group.method),
        None => Finding::Nothing,
    })
}
