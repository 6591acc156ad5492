//! Elements of a group, groups made from it, and comparisons between groups.

use std::sync::Arc;

use schreier::{Group, TreeKind};

use super::fields::{
    EVIDENCE, FORMAT, Field, HANDLE, Kind, NEW_HANDLE, PERMUTATIONS, POINTS, QUERY, always, maybe,
};
use super::{Lane, Method};
use crate::server::call::{Call, required};
use crate::server::fault::{Fault, Result};
use crate::server::wire::reply::Reply;

const TREE_NAMES: Kind = Kind::Choice(&["auto", "breadth_first", "cube", "short"]);
const TREES: &[TreeKind] = &[
    TreeKind::Auto,
    TreeKind::BreadthFirst,
    TreeKind::Cube,
    TreeKind::Short,
];

pub(super) const SIGNED_LISTS: Kind = Kind::List(&Kind::List(&Kind::Integer));
const OTHER: &[Field] = &[always("other", Kind::Handle, "The other group.")];

pub(super) const METHODS: &[Method] = &[
    Method {
        name: "group.orbit",
        summary: "The orbit of a point, with transversal elements.",
        params: &[
            HANDLE,
            &[
                always("point", Kind::Point, "The point."),
                maybe("tree", TREE_NAMES, "The kind of Schreier tree."),
                maybe("to", POINTS, "Points to send transversal elements for."),
                maybe("with_transversal", Kind::Flag, "Whether to send them all."),
            ],
            FORMAT,
        ],
        result: &[&[
            always("orbit", POINTS, "The orbit, led by the point."),
            always("depth", Kind::Count, "The depth of the tree."),
            always("label_count", Kind::Count, "How many labels the tree has."),
            maybe("transversal", PERMUTATIONS, "The elements asked for."),
        ]],
        lane: Lane::Computing,
        run: orbit,
    },
    Method {
        name: "group.random",
        summary: "Uniformly random elements.",
        params: &[
            HANDLE,
            &[maybe("count", Kind::Count, "How many; 1 by default.")],
            QUERY,
            FORMAT,
        ],
        result: &[
            &[always("elements", PERMUTATIONS, "The elements.")],
            EVIDENCE,
        ],
        lane: Lane::Computing,
        run: random,
    },
    Method {
        name: "group.element",
        summary: "An element with given images of a base, or of any points.",
        params: &[
            HANDLE,
            &[
                always("base", POINTS, "The points."),
                always("images", POINTS, "Their images."),
            ],
            QUERY,
            FORMAT,
        ],
        result: &[
            &[
                always("exists", Kind::Flag, "Whether there is such an element."),
                maybe("element", Kind::Permutation, "One, if so."),
                always("is_base", Kind::Flag, "Whether the points are a base."),
            ],
            EVIDENCE,
        ],
        lane: Lane::Computing,
        run: element,
    },
    Method {
        name: "group.word",
        summary: "A member as a straight-line program in the group's generators.",
        params: &[
            HANDLE,
            &[always("permutation", Kind::Permutation, "The permutation.")],
            QUERY,
        ],
        result: &[
            &[
                always("member", Kind::Flag, "Whether it lies in the group."),
                maybe(
                    "program",
                    SIGNED_LISTS,
                    "The lines; the last is the member.",
                ),
            ],
            EVIDENCE,
        ],
        lane: Lane::Computing,
        run: word,
    },
    Method {
        name: "group.stabiliser",
        summary: "A handle for the subgroup that fixes each of some points.",
        params: &[HANDLE, &[always("points", POINTS, "The points.")], QUERY],
        result: &[NEW_HANDLE, EVIDENCE],
        lane: Lane::Computing,
        run: stabiliser,
    },
    Method {
        name: "group.extend",
        summary: "A handle for the group with more generators, which starts from the known chain.",
        params: &[
            HANDLE,
            &[always(
                "generators",
                PERMUTATIONS,
                "The further generators.",
            )],
        ],
        result: &[NEW_HANDLE],
        lane: Lane::Computing,
        run: extend,
    },
    Method {
        name: "group.is_subgroup",
        summary: "Whether the group lies in the other.",
        params: &[HANDLE, OTHER, QUERY],
        result: &[&[always("subgroup", Kind::Flag, "The answer.")], EVIDENCE],
        lane: Lane::Computing,
        run: is_subgroup,
    },
    Method {
        name: "group.equals",
        summary: "Whether two groups have the same elements.",
        params: &[HANDLE, OTHER, QUERY],
        result: &[&[always("equal", Kind::Flag, "The answer.")], EVIDENCE],
        lane: Lane::Computing,
        run: equals,
    },
];

fn orbit(call: &Call) -> Result<Reply> {
    let (point, kind) = (call.point("point")?, call.choice("tree", TREES)?);
    let (targets, all) = (
        call.points("to")?,
        call.get("with_transversal")? == Some(true),
    );
    if all && targets.is_some() {
        return Err(Fault::Invalid("give either to or with_transversal".into()));
    }
    let (reply, seed) = (call.reply()?, call.query()?.seed);
    let orbit = (call.group()?).orbit(required("point", point)?, kind, seed, &call.control)?;
    let reply = reply
        .points("orbit", orbit.points().to_vec())
        .with("depth", orbit.depth())
        .with("label_count", orbit.label_count());
    Ok(match targets.as_deref().or(all.then(|| orbit.points())) {
        Some(to) => reply.permutations("transversal", orbit.transversal(to, &call.control)?),
        None => reply,
    })
}

fn random(call: &Call) -> Result<Reply> {
    let (reply, query, count) = (call.reply()?, call.query()?, call.get("count")?);
    let group = call.settled("handle", &query)?;
    let drawn = group.random_elements(count.unwrap_or(1), &query, &call.control)?;
    Ok(reply
        .permutations("elements", drawn.value)
        .evidence(&drawn.evidence))
}

fn element(call: &Call) -> Result<Reply> {
    let (mut reply, query) = (call.reply()?, call.query()?);
    let base = required("base", call.points("base")?)?;
    let images = required("images", call.points("images")?)?;
    let group = call.settled("handle", &query)?;
    let found = group.element_with_images(&base, &images, &query, &call.control)?;
    reply = reply.with("exists", found.value.element.is_some());
    if let Some(element) = found.value.element {
        reply = reply.permutation("element", element);
    }
    Ok(reply
        .with("is_base", found.value.is_base)
        .evidence(&found.evidence))
}

fn word(call: &Call) -> Result<Reply> {
    let perm = required("permutation", call.permutation("permutation")?)?;
    let found = (call.group()?).program_for(&perm, &call.query()?, &call.control)?;
    let mut reply = call.reply()?.with("member", found.value.is_some());
    if let Some(program) = found.value {
        reply = reply.with("program", program);
    }
    Ok(reply.evidence(&found.evidence))
}

fn stabiliser(call: &Call) -> Result<Reply> {
    let (points, query) = (required("points", call.points("points")?)?, call.query()?);
    let group = call.settled("handle", &query)?;
    let found = group.stabiliser(&points, &query, &call.control)?;
    let reply = call.register(found.value, call.handle("handle")?.degree)?;
    Ok(reply.evidence(&found.evidence))
}

fn extend(call: &Call) -> Result<Reply> {
    let (more, written) = required("generators", call.permutations("generators")?)?;
    let larger = (call.group()?).extended(&more, &call.query()?, &call.control)?;
    call.register(larger, written.max(call.handle("handle")?.degree))
}

fn other(call: &Call) -> Result<Arc<Group>> {
    call.daemon.registry.group(&call.handle("other")?.entry)
}

fn is_subgroup(call: &Call) -> Result<Reply> {
    let (group, other) = (call.group()?, other(call)?);
    let answer = group.is_subgroup_of(&other, &call.query()?, &call.control)?;
    let reply = call.reply()?.with("subgroup", answer.value);
    Ok(reply.evidence(&answer.evidence))
}

fn equals(call: &Call) -> Result<Reply> {
    let (group, other) = (call.group()?, other(call)?);
    let answer = group.equals(&other, &call.query()?, &call.control)?;
    let reply = call.reply()?.with("equal", answer.value);
    Ok(reply.evidence(&answer.evidence))
}
