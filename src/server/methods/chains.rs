//! Order, membership and stabiliser chains.

use schreier::{Algorithm, StabiliserChain};

use super::fields::{
    EVIDENCE, FORMAT, Field, HANDLE, Kind, PERMUTATIONS, POINTS, QUERY, always, maybe,
};
use super::{Lane, Method};
use crate::server::call::{Call, required, states_something};
use crate::server::fault::{Fault, Result};
use crate::server::wire::reply::Reply;

const ALGORITHM_NAMES: Kind =
    Kind::Choice(&["auto", "sims", "random", "bcfs", "fhl", "knuth", "jerrum"]);
const ALGORITHMS: &[Algorithm] = &[
    Algorithm::Auto,
    Algorithm::Sims,
    Algorithm::Random,
    Algorithm::Bcfs,
    Algorithm::Fhl,
    Algorithm::Knuth,
    Algorithm::Jerrum,
];

const WITH_GENERATORS: &[Field] = &[maybe(
    "with_generators",
    Kind::Flag,
    "Whether to send the strong generators; true by default.",
)];

const CHAIN: &[Field] = &[
    always("base", POINTS, "The base."),
    always(
        "orbit_lengths",
        Kind::List(&Kind::Count),
        "The length of each basic orbit.",
    ),
    always("order", Kind::Decimal, "Their product."),
    maybe(
        "strong_generators",
        PERMUTATIONS,
        "A strong generating set for the base.",
    ),
];

pub(super) const METHODS: &[Method] = &[
    Method {
        name: "group.order",
        summary: "The number of elements.",
        params: &[HANDLE, QUERY],
        result: &[&[always("order", Kind::Decimal, "The order.")], EVIDENCE],
        lane: Lane::Computing,
        run: order,
    },
    Method {
        name: "group.contains",
        summary: "Whether one permutation, or each of many, lies in the group.",
        params: &[
            HANDLE,
            &[
                maybe("permutation", Kind::Permutation, "The permutation to test."),
                maybe("permutations", PERMUTATIONS, "Many, in its place."),
            ],
            QUERY,
        ],
        result: &[
            &[
                maybe("member", Kind::Flag, "The answer for permutation."),
                maybe(
                    "members",
                    Kind::List(&Kind::Flag),
                    "The answers for permutations.",
                ),
            ],
            EVIDENCE,
        ],
        lane: Lane::Computing,
        run: contains,
    },
    Method {
        name: "group.sift",
        summary: "Divides a permutation by transversal elements, as far as the chain allows.",
        params: &[
            HANDLE,
            &[
                always("permutation", Kind::Permutation, "The permutation to sift."),
                maybe("base", POINTS, "Points that the base must start with."),
            ],
            QUERY,
            FORMAT,
        ],
        result: &[
            &[
                always("member", Kind::Flag, "Whether the residue is the identity."),
                always("level", Kind::Count, "How many base points were passed."),
                always("residue", Kind::Permutation, "What is left."),
                always("base", POINTS, "The base of the chain."),
            ],
            EVIDENCE,
        ],
        lane: Lane::Computing,
        run: sift,
    },
    Method {
        name: "group.sgs",
        summary: "A base and strong generating set.",
        params: &[
            HANDLE,
            &[
                maybe(
                    "algorithm",
                    ALGORITHM_NAMES,
                    "The construction; a named one always runs.",
                ),
                maybe("base", POINTS, "Points that the base must start with."),
                maybe(
                    "base_size_bound",
                    Kind::Count,
                    "For bcfs: some base has at most this many points.",
                ),
            ],
            WITH_GENERATORS,
            QUERY,
            FORMAT,
        ],
        result: &[CHAIN, EVIDENCE],
        lane: Lane::Computing,
        run: sgs,
    },
    Method {
        name: "group.change_base",
        summary: "The group's chain, changed to a base that starts with given points.",
        params: &[
            HANDLE,
            &[always(
                "base",
                POINTS,
                "Points that the base must start with.",
            )],
            WITH_GENERATORS,
            QUERY,
            FORMAT,
        ],
        result: &[CHAIN, EVIDENCE],
        lane: Lane::Computing,
        run: sgs,
    },
];

fn order(call: &Call) -> Result<Reply> {
    let (query, entry) = (call.query()?, &call.handle("handle")?.entry);
    if !states_something(&query) {
        if entry.proven_order().is_none() {
            call.settled("handle", &query)?;
        }
        if let Some(order) = entry.proven_order() {
            return Ok(call
                .reply()?
                .with("order", &order.decimal)
                .with("proven", true)
                .with("methods", &order.methods));
        }
    }
    let order = call.group()?.order(&query, &call.control)?;
    Ok(call
        .reply()?
        .with("order", order.value.to_string())
        .evidence(&order.evidence))
}

fn contains(call: &Call) -> Result<Reply> {
    let (perms, is_single) = match (
        call.permutation("permutation")?,
        call.permutations("permutations")?,
    ) {
        (Some(perm), None) => (vec![perm], true),
        (None, Some((perms, _))) => (perms, false),
        _ => {
            return Err(Fault::Invalid(
                "give either permutation or permutations".into(),
            ));
        }
    };
    let query = call.query()?;
    let members = call
        .settled("handle", &query)?
        .contains(&perms, &query, &call.control)?;
    let reply = match is_single {
        true => call.reply()?.with("member", members.value[0]),
        false => call.reply()?.with("members", &members.value),
    };
    Ok(reply.evidence(&members.evidence))
}

fn chain(call: &Call) -> Result<StabiliserChain> {
    let (query, algorithm) = (call.query()?, call.choice("algorithm", ALGORITHMS)?);
    let prefix = call.points("base")?.unwrap_or_default();
    let group = match algorithm {
        Algorithm::Auto => call.settled("handle", &query)?,
        _ => call.group()?,
    };
    Ok(group.chain(algorithm, &prefix, &query, &call.control)?)
}

fn sift(call: &Call) -> Result<Reply> {
    let (reply, perm) = (
        call.reply()?,
        required("permutation", call.permutation("permutation")?)?,
    );
    let chain = chain(call)?;
    let sifted = chain.sift(&perm, &call.control)?;
    Ok(reply
        .with("member", sifted.member)
        .with("level", sifted.level)
        .permutation("residue", sifted.residue)
        .points("base", chain.base())
        .evidence(chain.evidence()))
}

fn sgs(call: &Call) -> Result<Reply> {
    let (reply, with_generators) = (call.reply()?, call.get("with_generators")?);
    let chain = chain(call)?;
    let reply = reply
        .points("base", chain.base())
        .with("orbit_lengths", chain.orbit_lengths())
        .with("order", chain.order().to_string())
        .evidence(chain.evidence());
    Ok(match with_generators {
        Some(false) => reply,
        _ => reply.permutations("strong_generators", chain.strong_generators()),
    })
}
