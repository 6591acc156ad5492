//! Testing and reducing strong generating sets, labelled branchings and presentations.

use schreier::{Group, Representatives};

use super::elements::SIGNED_LISTS;
use super::fields::{
    EVIDENCE, FORMAT, Field, HANDLE, Kind, PERMUTATIONS, POINT_LISTS, POINTS, always, maybe,
};
use super::{Lane, Method};
use crate::server::call::{Call, required};
use crate::server::fault::Result;
use crate::server::wire::reply::Reply;

const STORAGE_NAMES: Kind = Kind::Choice(&["auto", "schreier_vectors", "hybrid", "branching"]);
const STORAGES: &[Representatives] = &[
    Representatives::Auto,
    Representatives::SchreierVectors,
    Representatives::Hybrid,
    Representatives::Branching,
];

const COUNTS: Kind = Kind::List(&Kind::Count);
const GENERATORS: &[Field] = &[always("generators", PERMUTATIONS, "The generators.")];
const BASE: &[Field] = &[always("base", POINTS, "The base.")];
const PREFIX: &[Field] = &[maybe(
    "base",
    POINTS,
    "Points that the base must start with.",
)];

pub(super) const METHODS: &[Method] = &[
    Method {
        name: "sgs.test",
        summary: "Whether points are a base, and generators a strong generating set for it.",
        params: &[
            GENERATORS,
            BASE,
            &[maybe(
                "representatives",
                STORAGE_NAMES,
                "How the test stores them.",
            )],
            FORMAT,
        ],
        result: &[
            &[
                always("strong", Kind::Flag, "The answer."),
                maybe(
                    "witness",
                    Kind::Permutation,
                    "An element that does not sift.",
                ),
                maybe("level", Kind::Count, "How many base points it fixes."),
            ],
            EVIDENCE,
        ],
        lane: Lane::Computing,
        run: test,
    },
    Method {
        name: "sgs.reduce",
        summary: "A small subset of the generators with the same basic orbits.",
        params: &[GENERATORS, PREFIX],
        result: &[
            &[always("kept", COUNTS, "The places of those kept, from 1.")],
            BASE,
            &[always(
                "orbit_lengths",
                COUNTS,
                "The length of each basic orbit.",
            )],
        ],
        lane: Lane::Computing,
        run: reduce,
    },
    Method {
        name: "group.branching",
        summary: "A complete labelled branching.",
        params: &[
            HANDLE,
            PREFIX,
            &[maybe(
                "with_labels",
                Kind::Flag,
                "Whether to send the labels.",
            )],
            FORMAT,
        ],
        result: &[
            BASE,
            &[
                always("edges", POINT_LISTS, "Each a base point and a child."),
                maybe("labels", PERMUTATIONS, "The label of each edge."),
            ],
            EVIDENCE,
        ],
        lane: Lane::Computing,
        run: branching,
    },
    Method {
        name: "group.presentation",
        summary: "A presentation on a reduced strong generating set.",
        params: &[HANDLE, FORMAT],
        result: &[
            GENERATORS,
            &[always("relators", SIGNED_LISTS, "Words in the generators.")],
            EVIDENCE,
        ],
        lane: Lane::Computing,
        run: presentation,
    },
];

/// The group of the parameter `generators`, which gets no handle, and a reply on its points.
fn given_group(call: &Call) -> Result<(Group, Reply)> {
    let (generators, written) = required("generators", call.permutations("generators")?)?;
    Ok((
        Group::new(generators, None)?,
        call.reply()?.on_degree(written),
    ))
}

fn test(call: &Call) -> Result<Reply> {
    let (group, mut reply) = given_group(call)?;
    let base = required("base", call.points("base")?)?;
    let (storage, seed) = (
        call.choice("representatives", STORAGES)?,
        call.query()?.seed,
    );
    let answer = group.test_strong(&base, storage, seed, &call.control)?;
    reply = reply.with("strong", answer.value.is_none());
    if let Some(failure) = answer.value {
        reply = reply
            .permutation("witness", failure.witness)
            .with("level", failure.level);
    }
    Ok(reply.evidence(&answer.evidence))
}

fn reduce(call: &Call) -> Result<Reply> {
    let (group, reply) = given_group(call)?;
    let prefix = call.points("base")?.unwrap_or_default();
    let reduced = group.reduce_generators(&prefix, &call.control)?;
    let kept: Vec<usize> = reduced.kept.iter().map(|place| place + 1).collect();
    Ok(reply
        .with("kept", kept)
        .points("base", reduced.base)
        .with("orbit_lengths", reduced.orbit_lengths))
}

fn branching(call: &Call) -> Result<Reply> {
    let (reply, query) = (call.reply()?, call.query()?);
    let prefix = call.points("base")?.unwrap_or_default();
    let with_labels = call.get("with_labels")? == Some(true);
    let group = call.settled("handle", &query)?;
    let found = group.branching(&prefix, with_labels, &query, &call.control)?;
    let edges = found.value.edges.iter().map(|&(from, to)| vec![from, to]);
    let mut reply = reply
        .points("base", found.value.base)
        .point_lists("edges", edges.collect());
    if with_labels {
        reply = reply.permutations("labels", found.value.labels);
    }
    Ok(reply.evidence(&found.evidence))
}

fn presentation(call: &Call) -> Result<Reply> {
    let (reply, query) = (call.reply()?, call.query()?);
    let group = call.settled("handle", &query)?;
    let found = group.presentation(&query, &call.control)?;
    Ok(reply
        .permutations("generators", found.value.generators)
        .with("relators", found.value.relators)
        .evidence(&found.evidence))
}
