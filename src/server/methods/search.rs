//! Stabilisers of sets, centralisers, conjugacy and intersections.

use schreier::{Answer, Control, Group, Perm, Query, Sets};

use super::closures::{MAKES_GROUP, Made};
use super::prelude::*;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "group.set_stabiliser",
            "A handle for the subgroup that keeps some sets of points.",
            Lane::Computing,
            MAKES_GROUP,
            set_stabiliser,
        ),
        Method::new(
            "group.element_mapping_sets",
            "An element that carries some sets of points to others.",
            Lane::Computing,
            &[Takes::Format],
            element_mapping_sets,
        ),
        Method::new(
            "group.centraliser",
            "A handle for the subgroup that commutes with some permutations.",
            Lane::Computing,
            MAKES_GROUP,
            centraliser,
        ),
        Method::new(
            "group.centre",
            "A handle for the centre.",
            Lane::Computing,
            MAKES_GROUP,
            centre,
        ),
        Method::new(
            "group.conjugating_element",
            "An element that conjugates some permutations to others.",
            Lane::Computing,
            &[Takes::Format],
            conjugating_element,
        ),
        Method::new(
            "group.intersection",
            "A handle for the intersection of two groups.",
            Lane::Computing,
            MAKES_GROUP,
            intersection,
        ),
    ]
}

#[derive(Serialize, JsonSchema)]
struct FoundSubgroup {
    #[serde(flatten)]
    subgroup: Made,
    /// The order of the group that was searched.
    group_order: Decimal,
}

#[derive(Serialize, JsonSchema)]
struct FoundElement {
    /// Whether there is such an element.
    exists: bool,
    /// One, if so.
    #[serde(skip_serializing_if = "Option::is_none")]
    element: Option<Written<Permutation>>,
    /// The order of the group that was searched.
    group_order: Decimal,
}

/// What `search` finds in the group, and the group's order.
fn searched<T>(
    call: &Call,
    handle: Handle,
    search: impl FnOnce(&Group, &Query, &Control) -> schreier::Result<Answer<T>>,
) -> Result<(Answer<T>, Decimal)> {
    let (query, control) = (call.query()?, &call.control);
    let group = call.settled(handle, &query)?;
    let found = search(&group, &query, control)?;
    Ok((found, call.decimal(&group.order(&query, control)?.value)?))
}

fn subgroup(
    call: &Call,
    handle: Handle,
    listed: bool,
    search: impl FnOnce(&Group, &Query, &Control) -> schreier::Result<Answer<Group>>,
) -> Result<Justified<FoundSubgroup>> {
    let (found, group_order) = searched(call, handle, search)?;
    let fields = FoundSubgroup {
        subgroup: Made::of(call, found.value, call.target(handle).degree, listed)?,
        group_order,
    };
    Ok(Justified::by(&found.evidence, fields))
}

fn element(
    call: &Call,
    handle: Handle,
    search: impl FnOnce(&Group, &Query, &Control) -> schreier::Result<Answer<Option<Perm>>>,
) -> Result<Justified<FoundElement>> {
    let (found, group_order) = searched(call, handle, search)?;
    let degree = call.target(handle).degree;
    let fields = FoundElement {
        exists: found.value.is_some(),
        element: found.value.map(|element| call.write_on(degree, element)),
        group_order,
    };
    Ok(Justified::by(&found.evidence, fields))
}

fn read_sets(call: &Call, sets: PointLists, unordered: bool) -> Result<Sets> {
    let kind = if unordered {
        Sets::Unordered
    } else {
        Sets::Tuple
    };
    Ok(kind(call.read(sets)?))
}

#[derive(Deserialize, JsonSchema)]
struct SetsToKeep {
    /// The group.
    handle: Handle,
    /// One set of points, or several.
    sets: PointLists,
    /// Whether the sets may change places.
    #[serde(default)]
    unordered: bool,
    /// Whether to send the generators.
    #[serde(default)]
    with_generators: bool,
}

fn set_stabiliser(call: &Call, params: &SetsToKeep) -> Result<Justified<FoundSubgroup>> {
    let sets = read_sets(call, params.sets, params.unordered)?;
    subgroup(
        call,
        params.handle,
        params.with_generators,
        |group, query, control| group.set_stabiliser(&sets, query, control),
    )
}

#[derive(Deserialize, JsonSchema)]
struct SetsToMap {
    /// The group.
    handle: Handle,
    /// One set of points, or several.
    sets: PointLists,
    /// Their images.
    images: PointLists,
    /// Whether any set may go to any of the images.
    #[serde(default)]
    unordered: bool,
}

fn element_mapping_sets(call: &Call, params: &SetsToMap) -> Result<Justified<FoundElement>> {
    let from = read_sets(call, params.sets, params.unordered)?;
    let to = read_sets(call, params.images, params.unordered)?;
    element(call, params.handle, |group, query, control| {
        group.element_mapping_sets(&from, &to, query, control)
    })
}

#[derive(Deserialize, JsonSchema)]
struct CentraliserOf {
    /// The group.
    handle: Handle,
    /// The permutations, members or not.
    elements: Permutations,
    /// Whether to send the generators.
    #[serde(default)]
    with_generators: bool,
}

fn centraliser(call: &Call, params: &CentraliserOf) -> Result<Justified<FoundSubgroup>> {
    let elements = call.read(params.elements)?.perms;
    subgroup(
        call,
        params.handle,
        params.with_generators,
        |group, query, control| group.centraliser(&elements, query, control),
    )
}

#[derive(Deserialize, JsonSchema)]
struct CentreOf {
    /// The group.
    handle: Handle,
    /// Whether to send the generators.
    #[serde(default)]
    with_generators: bool,
}

fn centre(call: &Call, params: &CentreOf) -> Result<Justified<FoundSubgroup>> {
    subgroup(call, params.handle, params.with_generators, Group::centre)
}

#[derive(Deserialize, JsonSchema)]
struct Conjugates {
    /// The group.
    handle: Handle,
    /// The permutations, members or not.
    elements: Permutations,
    /// Their conjugates, in the same order.
    images: Permutations,
}

fn conjugating_element(call: &Call, params: &Conjugates) -> Result<Justified<FoundElement>> {
    let (from, to) = (call.read(params.elements)?, call.read(params.images)?);
    element(call, params.handle, |group, query, control| {
        group.conjugating_element(&from.perms, &to.perms, query, control)
    })
}

#[derive(Deserialize, JsonSchema)]
struct IntersectionOf {
    /// The group.
    handle: Handle,
    /// The other group.
    other: Handle,
    /// Whether to send the generators.
    #[serde(default)]
    with_generators: bool,
}

fn intersection(call: &Call, params: &IntersectionOf) -> Result<Justified<FoundSubgroup>> {
    let other = call.settled(params.other, &call.query()?)?;
    subgroup(
        call,
        params.handle,
        params.with_generators,
        |group, query, control| group.intersection(&other, query, control),
    )
}
