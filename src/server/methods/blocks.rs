//! Orbits, primitivity, blocks, and the actions on them.

use schreier::{BlockAlgorithm, BlockQuery};

use super::prelude::*;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "group.orbits",
            "The orbits of the moved points, or of given ones.",
            Lane::Computing,
            &[],
            orbits,
        ),
        Method::new(
            "group.is_primitive",
            "Whether the action is transitive and has only trivial blocks.",
            Lane::Computing,
            &[Takes::Format],
            is_primitive,
        ),
        Method::new(
            "group.blocks",
            "A system of blocks of a transitive action.",
            Lane::Computing,
            &[],
            blocks,
        ),
        Method::new(
            "group.minimal_blocks",
            "All minimal nontrivial blocks through one point.",
            Lane::Computing,
            &[],
            minimal_blocks,
        ),
        Method::new(
            "group.action",
            "The action on orbits or on blocks, as a new group whose point i is the i-th given.",
            Lane::Computing,
            &[Takes::Transient],
            action,
        ),
    ]
}

#[derive(Deserialize, JsonSchema)]
struct OrbitsOf {
    /// The group.
    handle: Handle,
    /// Points whose orbits are wanted.
    points: Option<Points>,
}

#[derive(Serialize, JsonSchema)]
struct Orbits {
    /// Each ascending, in the order of their least points.
    orbits: Written<PointLists>,
}

fn orbits(call: &Call, params: &OrbitsOf) -> Result<Orbits> {
    let (group, points) = (call.group(params.handle)?, call.read(params.points)?);
    let orbits = call.write(group.orbits(points.as_deref(), &call.control)?);
    Ok(Orbits { orbits })
}

choice!(AlgorithmName for BlockAlgorithm { Auto, Atkinson, DeepSifting, DeepSiftingSubquadratic });

fn block_query(
    call: &Call,
    points: Option<Points>,
    algorithm: AlgorithmName,
) -> Result<BlockQuery> {
    let mut query = BlockQuery::default();
    query.points = call.read(points)?;
    query.algorithm = algorithm.into();
    query.seed = call.seed();
    Ok(query)
}

#[derive(Deserialize, JsonSchema)]
struct IsPrimitive {
    /// The group.
    handle: Handle,
    /// The points acted on; by default the moved points.
    points: Option<Points>,
    /// How to look for blocks.
    #[serde(default)]
    algorithm: AlgorithmName,
}

#[derive(Serialize, JsonSchema)]
struct Primitivity {
    /// The answer.
    primitive: bool,
    /// Whether there is at most one orbit.
    transitive: bool,
    /// Always true.
    proven: bool,
    /// How it was settled.
    methods: Vec<String>,
    /// A nontrivial block of a transitive, imprimitive action.
    #[serde(skip_serializing_if = "Option::is_none")]
    block: Option<Written<Points>>,
    /// The long partial base that deep sifting found.
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<Certificate>,
}

#[derive(Serialize, JsonSchema)]
struct Certificate {
    limit: usize,
    base: Written<Points>,
    elements: Written<Permutations>,
    large: bool,
}

fn is_primitive(call: &Call, params: &IsPrimitive) -> Result<Primitivity> {
    let query = block_query(call, params.points, params.algorithm)?;
    let verdict = (call.group(params.handle)?).is_primitive(&query, &call.control)?;
    Ok(Primitivity {
        primitive: verdict.primitive,
        transitive: verdict.transitive,
        proven: true,
        methods: verdict.methods,
        block: verdict.block.map(|block| call.write(block)),
        certificate: verdict.certificate.map(|partial| Certificate {
            limit: partial.limit,
            base: call.write(partial.base),
            elements: call.write(partial.elements),
            large: partial.large,
        }),
    })
}

#[derive(Clone, Copy, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum BlockSize {
    #[default]
    Minimal,
    Maximal,
}

#[derive(Deserialize, JsonSchema)]
struct BlockSystem {
    /// The group.
    handle: Handle,
    /// Points that must lie in one block.
    seed: Option<Points>,
    /// Whether blocks are as small or as large as can be.
    #[serde(default)]
    kind: BlockSize,
    /// The points acted on; by default the moved points.
    points: Option<Points>,
    /// How to look for blocks.
    #[serde(default)]
    algorithm: AlgorithmName,
}

#[derive(Serialize, JsonSchema)]
struct Blocks {
    /// The blocks; all points as one if no others will do.
    blocks: Written<PointLists>,
    /// Always true.
    proven: bool,
}

fn blocks(call: &Call, params: &BlockSystem) -> Result<Blocks> {
    let (group, control) = (call.group(params.handle)?, &call.control);
    let query = block_query(call, params.points, params.algorithm)?;
    let seed = call.read(params.seed)?.unwrap_or_default();
    let blocks = match params.kind {
        BlockSize::Maximal => group.maximal_block_system(&seed, &query, control),
        BlockSize::Minimal if seed.is_empty() => group.minimal_block_system(&query, control),
        BlockSize::Minimal => group.block_system(&seed, &query, control),
    };
    Ok(Blocks {
        blocks: call.write(blocks?),
        proven: true,
    })
}

#[derive(Deserialize, JsonSchema)]
struct BlocksThrough {
    /// The group.
    handle: Handle,
    /// By default the least point acted on.
    point: Option<Point>,
    /// The points acted on; by default the moved points.
    points: Option<Points>,
    /// How to look for blocks.
    #[serde(default)]
    algorithm: AlgorithmName,
}

fn minimal_blocks(call: &Call, params: &BlocksThrough) -> Result<Blocks> {
    let (group, point) = (call.group(params.handle)?, call.read(params.point)?);
    let query = block_query(call, params.points, params.algorithm)?;
    Ok(Blocks {
        blocks: call.write(group.minimal_blocks(point, &query, &call.control)?),
        proven: true,
    })
}

#[derive(Deserialize, JsonSchema)]
struct Action {
    /// The group.
    handle: Handle,
    /// An orbit, or a union of orbits.
    points: Option<Points>,
    /// Disjoint sets that the group permutes.
    blocks: Option<PointLists>,
}

fn action(call: &Call, params: &Action) -> Result<NewHandle> {
    let group = call.group(params.handle)?;
    let image = match (params.points, params.blocks) {
        (Some(points), None) => group.action_on_points(&call.read(points)?, &call.control)?,
        (None, Some(blocks)) => group.action_on_blocks(&call.read(blocks)?, &call.control)?,
        _ => return Err(Fault::Invalid("give either points or blocks".into())),
    };
    call.register(image, 0)
}
