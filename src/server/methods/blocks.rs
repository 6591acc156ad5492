//! Orbits, primitivity, blocks, and the actions on them.

use schreier::{BlockAlgorithm, BlockQuery};

use super::fields::{
    FORMAT, Field, HANDLE, Kind, NEW_HANDLE, POINT_LISTS, POINTS, TEXTS, always, maybe,
};
use super::{Lane, Method};
use crate::server::call::Call;
use crate::server::fault::{Fault, Result};
use crate::server::wire::reply::Reply;

const ALGORITHM_NAMES: Kind = Kind::Choice(&[
    "auto",
    "atkinson",
    "deep_sifting",
    "deep_sifting_subquadratic",
]);
const ALGORITHMS: &[BlockAlgorithm] = &[
    BlockAlgorithm::Auto,
    BlockAlgorithm::Atkinson,
    BlockAlgorithm::DeepSifting,
    BlockAlgorithm::DeepSiftingSubquadratic,
];

const ACTION: &[Field] = &[
    maybe(
        "points",
        POINTS,
        "The points acted on; by default the moved points.",
    ),
    maybe("algorithm", ALGORITHM_NAMES, "How to look for blocks."),
];

const CERTAIN: &[Field] = &[always("proven", Kind::Flag, "Always true.")];

pub(super) const METHODS: &[Method] = &[
    Method {
        name: "group.orbits",
        summary: "The orbits of the moved points, or of given ones.",
        params: &[
            HANDLE,
            &[maybe("points", POINTS, "Points whose orbits are wanted.")],
        ],
        result: &[&[always(
            "orbits",
            POINT_LISTS,
            "Each ascending, in the order of their least points.",
        )]],
        lane: Lane::Computing,
        run: orbits,
    },
    Method {
        name: "group.is_primitive",
        summary: "Whether the action is transitive and has only trivial blocks.",
        params: &[HANDLE, ACTION, FORMAT],
        result: &[
            &[
                always("primitive", Kind::Flag, "The answer."),
                always(
                    "transitive",
                    Kind::Flag,
                    "Whether there is at most one orbit.",
                ),
                always("methods", TEXTS, "How it was settled."),
                maybe(
                    "block",
                    POINTS,
                    "A nontrivial block of a transitive, imprimitive action.",
                ),
                maybe(
                    "certificate",
                    Kind::Object,
                    "The long partial base that deep sifting found.",
                ),
            ],
            CERTAIN,
        ],
        lane: Lane::Computing,
        run: is_primitive,
    },
    Method {
        name: "group.blocks",
        summary: "A system of blocks of a transitive action.",
        params: &[
            HANDLE,
            &[
                maybe("seed", POINTS, "Points that must lie in one block."),
                maybe(
                    "kind",
                    Kind::Choice(&["minimal", "maximal"]),
                    "Whether blocks are as small or as large as can be.",
                ),
            ],
            ACTION,
        ],
        result: &[
            &[always(
                "blocks",
                POINT_LISTS,
                "The blocks; a single one if no other system will do.",
            )],
            CERTAIN,
        ],
        lane: Lane::Computing,
        run: blocks,
    },
    Method {
        name: "group.minimal_blocks",
        summary: "All minimal nontrivial blocks through one point.",
        params: &[
            HANDLE,
            &[maybe(
                "point",
                Kind::Point,
                "By default the least point acted on.",
            )],
            ACTION,
        ],
        result: &[
            &[always(
                "blocks",
                POINT_LISTS,
                "The blocks; all points as one if the action is primitive.",
            )],
            CERTAIN,
        ],
        lane: Lane::Computing,
        run: minimal_blocks,
    },
    Method {
        name: "group.action",
        summary: "The action on orbits or on blocks, as a new group whose point i is the i-th given.",
        params: &[
            HANDLE,
            &[
                maybe("points", POINTS, "An orbit, or a union of orbits."),
                maybe(
                    "blocks",
                    POINT_LISTS,
                    "Disjoint sets that the group permutes.",
                ),
            ],
        ],
        result: &[NEW_HANDLE],
        lane: Lane::Computing,
        run: action,
    },
];

fn block_query(call: &Call) -> Result<BlockQuery> {
    let mut query = BlockQuery::default();
    query.points = call.points("points")?;
    query.algorithm = call.choice("algorithm", ALGORITHMS)?;
    query.seed = call.query()?.seed;
    Ok(query)
}

fn orbits(call: &Call) -> Result<Reply> {
    let orbits = call
        .group()?
        .orbits(call.points("points")?.as_deref(), &call.control)?;
    Ok(call.reply()?.point_lists("orbits", orbits))
}

fn is_primitive(call: &Call) -> Result<Reply> {
    let reply = call.reply()?;
    let verdict = call
        .group()?
        .is_primitive(&block_query(call)?, &call.control)?;
    let mut reply = reply
        .with("primitive", verdict.primitive)
        .with("transitive", verdict.transitive)
        .with("proven", true)
        .with("methods", verdict.methods);
    if let Some(block) = verdict.block {
        reply = reply.points("block", block);
    }
    if let Some(partial) = verdict.certificate {
        let certificate = (call.reply()?)
            .with("limit", partial.limit)
            .points("base", partial.base)
            .permutations("elements", partial.elements)
            .with("large", partial.large);
        reply = reply.object("certificate", certificate);
    }
    Ok(reply)
}

fn blocks(call: &Call) -> Result<Reply> {
    let (group, query, control) = (call.group()?, block_query(call)?, &call.control);
    let seed = call.points("seed")?.unwrap_or_default();
    let blocks = match call.choice("kind", &[false, true])? {
        true => group.maximal_block_system(&seed, &query, control),
        false if seed.is_empty() => group.minimal_block_system(&query, control),
        false => group.block_system(&seed, &query, control),
    };
    Ok(call
        .reply()?
        .point_lists("blocks", blocks?)
        .with("proven", true))
}

fn minimal_blocks(call: &Call) -> Result<Reply> {
    let blocks =
        call.group()?
            .minimal_blocks(call.point("point")?, &block_query(call)?, &call.control)?;
    Ok(call
        .reply()?
        .point_lists("blocks", blocks)
        .with("proven", true))
}

fn action(call: &Call) -> Result<Reply> {
    let image = match (call.points("points")?, call.point_lists("blocks")?) {
        (Some(points), None) => call.group()?.action_on_points(&points, &call.control)?,
        (None, Some(blocks)) => call.group()?.action_on_blocks(&blocks, &call.control)?,
        _ => return Err(Fault::Invalid("give either points or blocks".into())),
    };
    call.register(image, 0)
}
