//! Order, membership and stabiliser chains.

use schreier::{Algorithm, Query, StabiliserChain};

use super::prelude::*;
use crate::server::call::states_something;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "group.order",
            "The number of elements.",
            Lane::Computing,
            &[Takes::Query],
            order,
        ),
        Method::new(
            "group.contains",
            "Whether one permutation, or each of many, lies in the group.",
            Lane::Computing,
            &[Takes::Query],
            contains,
        ),
        Method::new(
            "group.sift",
            "Divides a permutation by transversal elements, as far as the chain allows.",
            Lane::Computing,
            &[Takes::Query, Takes::Format],
            sift,
        ),
        Method::new(
            "group.sgs",
            "A base and strong generating set.",
            Lane::Computing,
            &[Takes::Query, Takes::Format],
            sgs,
        ),
        Method::new(
            "group.change_base",
            "The group's chain, changed to a base that starts with given points.",
            Lane::Computing,
            &[Takes::Query, Takes::Format],
            change_base,
        ),
    ]
}

#[derive(Serialize, JsonSchema)]
struct GroupOrder {
    /// The order.
    order: Decimal,
}

fn order(call: &Call, params: &OneGroup) -> Result<Justified<GroupOrder>> {
    let (query, entry) = (call.query()?, &call.target(params.handle).entry);
    if !states_something(&query) {
        if entry.proven_order().is_none() {
            call.settled(params.handle, &query)?;
        }
        if let Some(known) = entry.proven_order() {
            let (order, methods) = (Decimal(known.decimal.clone()), known.methods.clone());
            return Ok(Justified::proven_by(methods, GroupOrder { order }));
        }
    }
    let found = call.group(params.handle)?.order(&query, &call.control)?;
    let order = call.decimal(&found.value)?;
    Ok(Justified::by(&found.evidence, GroupOrder { order }))
}

#[derive(Deserialize, JsonSchema)]
struct Contains {
    /// The group.
    handle: Handle,
    /// The permutation to test.
    permutation: Option<Permutation>,
    /// Many, in its place.
    permutations: Option<Permutations>,
}

#[derive(Serialize, JsonSchema)]
struct Membership {
    /// The answer for permutation.
    #[serde(skip_serializing_if = "Option::is_none")]
    member: Option<bool>,
    /// The answers for permutations.
    #[serde(skip_serializing_if = "Option::is_none")]
    members: Option<Vec<bool>>,
}

fn contains(call: &Call, params: &Contains) -> Result<Justified<Membership>> {
    let perms = match (params.permutation, params.permutations) {
        (Some(one), None) => vec![call.read(one)?],
        (None, Some(many)) => call.read(many)?.perms,
        _ => {
            return Err(Fault::Invalid(
                "give either permutation or permutations".into(),
            ));
        }
    };
    let query = call.query()?;
    let found = (call.settled(params.handle, &query)?).contains(&perms, &query, &call.control)?;
    let membership = Membership {
        member: params.permutation.map(|_| found.value[0]),
        members: params.permutations.map(|_| found.value),
    };
    Ok(Justified::by(&found.evidence, membership))
}

fn chain(
    call: &Call,
    handle: Handle,
    algorithm: Algorithm,
    prefix: Option<Points>,
    query: &Query,
) -> Result<StabiliserChain> {
    let prefix = call.read(prefix)?.unwrap_or_default();
    let group = match algorithm {
        Algorithm::Auto => call.settled(handle, query)?,
        _ => call.group(handle)?,
    };
    Ok(group.chain(algorithm, &prefix, query, &call.control)?)
}

#[derive(Deserialize, JsonSchema)]
struct Sift {
    /// The group.
    handle: Handle,
    /// The permutation to sift.
    permutation: Permutation,
    /// Points that the base must start with.
    base: Option<Points>,
}

#[derive(Serialize, JsonSchema)]
struct Sifted {
    /// Whether the residue is the identity.
    member: bool,
    /// How many base points were passed.
    level: usize,
    /// What is left.
    residue: Written<Permutation>,
    /// The base of the chain.
    base: Written<Points>,
}

fn sift(call: &Call, params: &Sift) -> Result<Justified<Sifted>> {
    let (perm, query) = (call.read(params.permutation)?, call.query()?);
    let chain = chain(call, params.handle, Algorithm::Auto, params.base, &query)?;
    let found = chain.sift(&perm, &call.control)?;
    let sifted = Sifted {
        member: found.member,
        level: found.level,
        residue: call.write(found.residue),
        base: call.write(chain.base()),
    };
    Ok(Justified::by(chain.evidence(), sifted))
}

choice!(AlgorithmName for Algorithm { Auto, Sims, Random, Bcfs, Fhl, Knuth, Jerrum });

#[derive(Deserialize, JsonSchema)]
struct Sgs {
    /// The group.
    handle: Handle,
    /// The construction; a named one always runs.
    #[serde(default)]
    algorithm: AlgorithmName,
    /// Points that the base must start with.
    base: Option<Points>,
    /// For bcfs: some base has at most this many points.
    base_size_bound: Option<usize>,
    /// Whether to send the strong generators; true by default.
    with_generators: Option<bool>,
}

#[derive(Serialize, JsonSchema)]
struct Chain {
    /// The base.
    base: Written<Points>,
    /// The length of each basic orbit.
    orbit_lengths: Vec<usize>,
    /// Their product.
    order: Decimal,
    /// A strong generating set for the base.
    #[serde(skip_serializing_if = "Option::is_none")]
    strong_generators: Option<Written<Permutations>>,
}

fn sgs(call: &Call, params: &Sgs) -> Result<Justified<Chain>> {
    let (mut query, algorithm) = (call.query()?, params.algorithm.into());
    query.base_size_bound = params.base_size_bound;
    let found = chain(call, params.handle, algorithm, params.base, &query)?;
    let chain = Chain {
        base: call.write(found.base()),
        orbit_lengths: found.orbit_lengths(),
        order: call.decimal(&found.order())?,
        strong_generators: (params.with_generators != Some(false))
            .then(|| call.write(found.strong_generators())),
    };
    Ok(Justified::by(found.evidence(), chain))
}

#[derive(Deserialize, JsonSchema)]
struct ChangeBase {
    /// The group.
    handle: Handle,
    /// Points that the base must start with.
    base: Points,
    /// Whether to send the strong generators; true by default.
    with_generators: Option<bool>,
}

fn change_base(call: &Call, params: &ChangeBase) -> Result<Justified<Chain>> {
    let known_chain = Sgs {
        handle: params.handle,
        algorithm: AlgorithmName::Auto,
        base: Some(params.base),
        base_size_bound: None,
        with_generators: params.with_generators,
    };
    sgs(call, &known_chain)
}
