//! Elements of a group, groups made from it, and comparisons between groups.

use schreier::TreeKind;

use super::prelude::*;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "group.orbit",
            "The orbit of a point, with transversal elements.",
            Lane::Computing,
            &[Takes::Format],
            orbit,
        ),
        Method::new(
            "group.random",
            "Uniformly random elements.",
            Lane::Computing,
            &[Takes::Query, Takes::Format],
            random,
        ),
        Method::new(
            "group.element",
            "An element with given images of a base, or of any points.",
            Lane::Computing,
            &[Takes::Query, Takes::Format],
            element,
        ),
        Method::new(
            "group.word",
            "A member as a straight-line program in the group's generators.",
            Lane::Computing,
            &[Takes::Query],
            word,
        ),
        Method::new(
            "group.stabiliser",
            "A handle for the subgroup that fixes each of some points.",
            Lane::Computing,
            &[Takes::Query, Takes::Transient],
            stabiliser,
        ),
        Method::new(
            "group.extend",
            "A handle for the group with more generators, which starts from the known chain.",
            Lane::Computing,
            &[Takes::Transient],
            extend,
        ),
        Method::new(
            "group.is_subgroup",
            "Whether the group lies in the other.",
            Lane::Computing,
            &[Takes::Query],
            is_subgroup,
        ),
        Method::new(
            "group.equals",
            "Whether two groups have the same elements.",
            Lane::Computing,
            &[Takes::Query],
            equals,
        ),
    ]
}

choice!(TreeName for TreeKind { Auto, BreadthFirst, Cube, Short });

#[derive(Deserialize, JsonSchema)]
struct OrbitOf {
    /// The group.
    handle: Handle,
    /// The point.
    point: Point,
    /// The kind of Schreier tree.
    #[serde(default)]
    tree: TreeName,
    /// Points to send transversal elements for.
    to: Option<Points>,
    /// Whether to send them all.
    #[serde(default)]
    with_transversal: bool,
}

#[derive(Serialize, JsonSchema)]
struct Orbit {
    /// The orbit, led by the point.
    orbit: Written<Points>,
    /// The depth of the tree.
    depth: usize,
    /// How many labels the tree has.
    label_count: usize,
    /// The elements asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    transversal: Option<Written<Permutations>>,
}

fn orbit(call: &Call, params: &OrbitOf) -> Result<Orbit> {
    let (point, targets) = (call.read(params.point)?, call.read(params.to)?);
    if params.with_transversal && targets.is_some() {
        return Err(Fault::Invalid("give either to or with_transversal".into()));
    }
    let group = call.group(params.handle)?;
    let orbit = group.orbit(point, params.tree.into(), call.seed(), &call.control)?;
    let all = params.with_transversal.then(|| orbit.points());
    let transversal = (targets.as_deref().or(all)).map(|to| orbit.transversal(to, &call.control));
    Ok(Orbit {
        orbit: call.write(orbit.points().to_vec()),
        depth: orbit.depth(),
        label_count: orbit.label_count(),
        transversal: transversal.transpose()?.map(|perms| call.write(perms)),
    })
}

#[derive(Deserialize, JsonSchema)]
struct Random {
    /// The group.
    handle: Handle,
    /// How many; 1 by default.
    count: Option<usize>,
}

#[derive(Serialize, JsonSchema)]
struct Elements {
    /// The elements.
    elements: Written<Permutations>,
}

fn random(call: &Call, params: &Random) -> Result<Justified<Elements>> {
    let query = call.query()?;
    let group = call.settled(params.handle, &query)?;
    let drawn = group.random_elements(params.count.unwrap_or(1), &query, &call.control)?;
    let elements = call.write(drawn.value);
    Ok(Justified::by(&drawn.evidence, Elements { elements }))
}

#[derive(Deserialize, JsonSchema)]
struct Images {
    /// The group.
    handle: Handle,
    /// The points.
    base: Points,
    /// Their images.
    images: Points,
}

#[derive(Serialize, JsonSchema)]
struct Element {
    /// Whether there is such an element.
    exists: bool,
    /// One, if so.
    #[serde(skip_serializing_if = "Option::is_none")]
    element: Option<Written<Permutation>>,
    /// Whether the points are a base.
    is_base: bool,
}

fn element(call: &Call, params: &Images) -> Result<Justified<Element>> {
    let (base, images) = (call.read(params.base)?, call.read(params.images)?);
    let query = call.query()?;
    let group = call.settled(params.handle, &query)?;
    let found = group.element_with_images(&base, &images, &query, &call.control)?;
    let element = Element {
        exists: found.value.element.is_some(),
        element: found.value.element.map(|perm| call.write(perm)),
        is_base: found.value.is_base,
    };
    Ok(Justified::by(&found.evidence, element))
}

#[derive(Deserialize, JsonSchema)]
struct WordFor {
    /// The group.
    handle: Handle,
    /// The permutation.
    permutation: Permutation,
}

#[derive(Serialize, JsonSchema)]
struct Word {
    /// Whether it lies in the group.
    member: bool,
    /// The lines; the last is the member.
    #[serde(skip_serializing_if = "Option::is_none")]
    program: Option<Vec<Vec<i64>>>,
}

fn word(call: &Call, params: &WordFor) -> Result<Justified<Word>> {
    let (perm, query) = (call.read(params.permutation)?, call.query()?);
    let found = (call.group(params.handle)?).program_for(&perm, &query, &call.control)?;
    let word = Word {
        member: found.value.is_some(),
        program: found.value,
    };
    Ok(Justified::by(&found.evidence, word))
}

#[derive(Deserialize, JsonSchema)]
struct Stabiliser {
    /// The group.
    handle: Handle,
    /// The points.
    points: Points,
}

fn stabiliser(call: &Call, params: &Stabiliser) -> Result<Justified<NewHandle>> {
    let (points, query) = (call.read(params.points)?, call.query()?);
    let group = call.settled(params.handle, &query)?;
    let found = group.stabiliser(&points, &query, &call.control)?;
    let subgroup = call.register(found.value, call.target(params.handle).degree)?;
    Ok(Justified::by(&found.evidence, subgroup))
}

#[derive(Deserialize, JsonSchema)]
struct Extend {
    /// The group.
    handle: Handle,
    /// The further generators.
    generators: Permutations,
}

fn extend(call: &Call, params: &Extend) -> Result<NewHandle> {
    let (more, group) = (call.read(params.generators)?, call.group(params.handle)?);
    let larger = group.extended(&more.perms, &call.query()?, &call.control)?;
    call.register(larger, more.degree.max(call.target(params.handle).degree))
}

#[derive(Serialize, JsonSchema)]
struct IsSubgroup {
    /// The answer.
    subgroup: bool,
}

fn is_subgroup(call: &Call, params: &TwoGroups) -> Result<Justified<IsSubgroup>> {
    let (group, other) = (call.group(params.handle)?, call.group(params.other)?);
    let answer = group.is_subgroup_of(&other, &call.query()?, &call.control)?;
    let subgroup = answer.value;
    Ok(Justified::by(&answer.evidence, IsSubgroup { subgroup }))
}

#[derive(Serialize, JsonSchema)]
struct Equals {
    /// The answer.
    equal: bool,
}

fn equals(call: &Call, params: &TwoGroups) -> Result<Justified<Equals>> {
    let (group, other) = (call.group(params.handle)?, call.group(params.other)?);
    let answer = group.equals(&other, &call.query()?, &call.control)?;
    let equal = answer.value;
    Ok(Justified::by(&answer.evidence, Equals { equal }))
}
