//! Testing and reducing strong generating sets, labelled branchings and presentations.

use schreier::{Group, Representatives};

use super::prelude::*;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "sgs.test",
            "Whether points are a base, and generators a strong generating set for it.",
            Lane::Computing,
            &[Takes::Format],
            test,
        ),
        Method::new(
            "sgs.reduce",
            "A small subset of the generators with the same basic orbits.",
            Lane::Computing,
            &[],
            reduce,
        ),
        Method::new(
            "group.branching",
            "A complete labelled branching.",
            Lane::Computing,
            &[Takes::Format],
            branching,
        ),
        Method::new(
            "group.presentation",
            "A presentation on a reduced strong generating set.",
            Lane::Computing,
            &[Takes::Format],
            presentation,
        ),
    ]
}

choice!(StorageName for Representatives { Auto, SchreierVectors, Hybrid, Branching });

#[derive(Deserialize, JsonSchema)]
struct Test {
    /// The generators.
    generators: Permutations,
    /// The base.
    base: Points,
    /// How the test stores them.
    #[serde(default)]
    representatives: StorageName,
}

#[derive(Serialize, JsonSchema)]
struct Strength {
    /// The answer.
    strong: bool,
    /// An element that does not sift.
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Written<Permutation>>,
    /// How many base points it fixes.
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<usize>,
}

fn test(call: &Call, params: &Test) -> Result<Justified<Strength>> {
    let (generators, base) = (call.read(params.generators)?, call.read(params.base)?);
    let group = Group::new(generators.perms, None)?;
    let storage = params.representatives.into();
    let answer = group.test_strong(&base, storage, call.seed(), &call.control)?;
    let strength = Strength {
        strong: answer.value.is_none(),
        level: answer.value.as_ref().map(|failure| failure.level),
        witness: (answer.value).map(|failure| call.write_on(generators.degree, failure.witness)),
    };
    Ok(Justified::by(&answer.evidence, strength))
}

#[derive(Deserialize, JsonSchema)]
struct Reduce {
    /// The generators.
    generators: Permutations,
    /// Points that the base must start with.
    base: Option<Points>,
}

#[derive(Serialize, JsonSchema)]
struct Reduced {
    /// The places of those kept, from 1.
    kept: Vec<usize>,
    /// The base.
    base: Written<Points>,
    /// The length of each basic orbit.
    orbit_lengths: Vec<usize>,
}

fn reduce(call: &Call, params: &Reduce) -> Result<Reduced> {
    let group = Group::new(call.read(params.generators)?.perms, None)?;
    let prefix = call.read(params.base)?.unwrap_or_default();
    let reduced = group.reduce_generators(&prefix, &call.control)?;
    Ok(Reduced {
        kept: reduced.kept.iter().map(|place| place + 1).collect(),
        base: call.write(reduced.base),
        orbit_lengths: reduced.orbit_lengths,
    })
}

#[derive(Deserialize, JsonSchema)]
struct BranchingOf {
    /// The group.
    handle: Handle,
    /// Points that the base must start with.
    base: Option<Points>,
    /// Whether to send the labels.
    #[serde(default)]
    with_labels: bool,
}

#[derive(Serialize, JsonSchema)]
struct Branching {
    /// The base.
    base: Written<Points>,
    /// Each a base point and a child.
    edges: Written<PointLists>,
    /// The label of each edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    labels: Option<Written<Permutations>>,
}

fn branching(call: &Call, params: &BranchingOf) -> Result<Justified<Branching>> {
    let (query, prefix) = (call.query()?, call.read(params.base)?.unwrap_or_default());
    let group = call.settled(params.handle, &query)?;
    let found = group.branching(&prefix, params.with_labels, &query, &call.control)?;
    let edges = found.value.edges.iter().map(|&(from, to)| vec![from, to]);
    let branching = Branching {
        base: call.write(found.value.base),
        edges: call.write(edges.collect::<Vec<_>>()),
        labels: params.with_labels.then(|| call.write(found.value.labels)),
    };
    Ok(Justified::by(&found.evidence, branching))
}

#[derive(Serialize, JsonSchema)]
struct Presentation {
    /// The generators.
    generators: Written<Permutations>,
    /// Words in the generators.
    relators: Vec<Vec<i32>>,
}

fn presentation(call: &Call, params: &OneGroup) -> Result<Justified<Presentation>> {
    let query = call.query()?;
    let found = (call.settled(params.handle, &query)?).presentation(&query, &call.control)?;
    let presentation = Presentation {
        generators: call.write(found.value.generators),
        relators: found.value.relators,
    };
    Ok(Justified::by(&found.evidence, presentation))
}
