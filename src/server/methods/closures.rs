//! Normal closures, commutator subgroups, their series, and the properties that these decide.

use schreier::{Answer, Control, Group, Query};

use super::prelude::*;

pub(super) const MAKES_GROUP: &[Takes] = &[Takes::Format, Takes::Transient];

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "group.normal_closure",
            "A handle for the least normal subgroup that holds some members.",
            Lane::Computing,
            MAKES_GROUP,
            normal_closure,
        ),
        Method::new(
            "group.derived_subgroup",
            "A handle for the derived subgroup.",
            Lane::Computing,
            MAKES_GROUP,
            derived_subgroup,
        ),
        Method::new(
            "group.commutator_subgroup",
            "A handle for the commutator subgroup of two groups.",
            Lane::Computing,
            MAKES_GROUP,
            commutator_subgroup,
        ),
        Method::new(
            "group.series",
            "Handles for the terms of the derived or the lower central series.",
            Lane::Computing,
            MAKES_GROUP,
            series,
        ),
        Method::new(
            "group.is_perfect",
            "Whether the group is its own derived subgroup.",
            Lane::Computing,
            &[],
            |call, params| {
                decide(call, params, Group::is_perfect, |perfect| Perfect {
                    perfect,
                })
            },
        ),
        Method::new(
            "group.is_solvable",
            "Whether the group is solvable.",
            Lane::Computing,
            &[],
            |call, params| {
                decide(call, params, Group::is_solvable, |solvable| Solvable {
                    solvable,
                })
            },
        ),
        Method::new(
            "group.is_nilpotent",
            "Whether the group is nilpotent.",
            Lane::Computing,
            &[],
            |call, params| {
                decide(call, params, Group::is_nilpotent, |nilpotent| Nilpotent {
                    nilpotent,
                })
            },
        ),
    ]
}

/// A group that a request has made.
#[derive(Serialize, JsonSchema)]
pub(super) struct Made {
    #[serde(flatten)]
    handle: NewHandle,
    /// Its order, if that has been proven.
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<Decimal>,
    /// Its generators, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    generators: Option<Written<Permutations>>,
}

impl Made {
    pub(super) fn of(call: &Call, group: Group, degree: usize, listed: bool) -> Result<Self> {
        let order = group.proven_order().map(|order| call.decimal(&order.value));
        let degree = degree.max(group.degree());
        Ok(Self {
            order: order.transpose()?,
            generators: listed.then(|| call.write_on(degree, group.generators().to_vec())),
            handle: call.register(group, degree)?,
        })
    }

    pub(super) fn handle(&self) -> &str {
        &self.handle.handle
    }
}

fn made(call: &Call, found: Answer<Group>, degree: usize, listed: bool) -> Result<Justified<Made>> {
    let group = Made::of(call, found.value, degree, listed)?;
    Ok(Justified::by(&found.evidence, group))
}

#[derive(Deserialize, JsonSchema)]
struct ClosureOf {
    /// The group.
    handle: Handle,
    /// Members of it.
    elements: Permutations,
    /// Whether to send the generators.
    #[serde(default)]
    with_generators: bool,
}

fn normal_closure(call: &Call, params: &ClosureOf) -> Result<Justified<Made>> {
    let (elements, group) = (call.read(params.elements)?, call.group(params.handle)?);
    let found = group.normal_closure(&elements.perms, &call.query()?, &call.control)?;
    let degree = call.target(params.handle).degree;
    made(call, found, degree, params.with_generators)
}

#[derive(Deserialize, JsonSchema)]
struct DerivedOf {
    /// The group.
    handle: Handle,
    /// Whether to send the generators.
    #[serde(default)]
    with_generators: bool,
}

fn derived_subgroup(call: &Call, params: &DerivedOf) -> Result<Justified<Made>> {
    let found = (call.group(params.handle)?).derived_subgroup(&call.query()?, &call.control)?;
    let degree = call.target(params.handle).degree;
    made(call, found, degree, params.with_generators)
}

#[derive(Deserialize, JsonSchema)]
struct CommutatorOf {
    /// The group.
    handle: Handle,
    /// The other group.
    other: Handle,
    /// Whether to send the generators.
    #[serde(default)]
    with_generators: bool,
}

fn commutator_subgroup(call: &Call, params: &CommutatorOf) -> Result<Justified<Made>> {
    let (group, other) = (call.group(params.handle)?, call.group(params.other)?);
    let found = group.commutator_subgroup(&other, &call.query()?, &call.control)?;
    let [ours, theirs] = [params.handle, params.other].map(|handle| call.target(handle).degree);
    made(call, found, ours.max(theirs), params.with_generators)
}

#[derive(Clone, Copy, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum SeriesKind {
    #[default]
    Derived,
    LowerCentral,
}

#[derive(Deserialize, JsonSchema)]
struct SeriesOf {
    /// The group.
    handle: Handle,
    /// Which series.
    #[serde(default)]
    kind: SeriesKind,
    /// Whether to send the generators of each term.
    #[serde(default)]
    with_generators: bool,
}

#[derive(Serialize, JsonSchema)]
struct Series {
    /// The group's order.
    order: Decimal,
    /// The terms after the group itself, each smaller than the last.
    terms: Vec<Made>,
}

fn series(call: &Call, params: &SeriesOf) -> Result<Justified<Series>> {
    let (query, control) = (call.query()?, &call.control);
    let group = call.settled(params.handle, &query)?;
    let found = match params.kind {
        SeriesKind::Derived => group.derived_series(&query, control)?,
        SeriesKind::LowerCentral => group.lower_central_series(&query, control)?,
    };
    let degree = call.target(params.handle).degree;
    let terms = found.value.into_iter().skip(1);
    let terms = terms.map(|term| Made::of(call, term, degree, params.with_generators));
    let series = Series {
        order: call.decimal(&group.order(&query, control)?.value)?,
        terms: terms.collect::<Result<_>>()?,
    };
    Ok(Justified::by(&found.evidence, series))
}

#[derive(Serialize, JsonSchema)]
struct Perfect {
    /// The answer.
    perfect: bool,
}

#[derive(Serialize, JsonSchema)]
struct Solvable {
    /// The answer.
    solvable: bool,
}

#[derive(Serialize, JsonSchema)]
struct Nilpotent {
    /// The answer.
    nilpotent: bool,
}

fn decide<T>(
    call: &Call,
    params: &OneGroup,
    test: fn(&Group, &Query, &Control) -> schreier::Result<Answer<bool>>,
    field: fn(bool) -> T,
) -> Result<Justified<T>> {
    let answer = test(&*call.group(params.handle)?, &call.query()?, &call.control)?;
    Ok(Justified::by(&answer.evidence, field(answer.value)))
}
