//! Composition factors and series.

use schreier::{CompositionFactor, CompositionStep};

use super::prelude::*;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "group.composition_factors",
            "The composition factors, by name.",
            Lane::Computing,
            &[],
            composition_factors,
        ),
        Method::new(
            "group.composition_series",
            "A composition series, as the generators that each term adds to the next.",
            Lane::Computing,
            &[Takes::Format],
            composition_series,
        ),
        Method::new(
            "group.is_simple",
            "Whether the group is simple.",
            Lane::Computing,
            &[],
            is_simple,
        ),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Factor {
    /// The simple group.
    name: String,
    /// Its order.
    order: Decimal,
    /// How often it occurs.
    count: usize,
}

#[derive(Serialize, JsonSchema)]
struct Factors {
    /// One for each isomorphism type, the largest first.
    composition_factors: Vec<Factor>,
}

fn composition_factors(call: &Call, params: &OneGroup) -> Result<Justified<Factors>> {
    let query = call.query()?;
    let group = call.settled(params.handle, &query)?;
    let found = group.composition_factors(&query, &call.control)?;
    let entry = |factor: CompositionFactor| {
        Ok(Factor {
            order: call.decimal(&factor.order)?,
            name: factor.name,
            count: factor.count,
        })
    };
    let composition_factors = found.value.into_iter().map(entry).collect::<Result<_>>()?;
    Ok(Justified::by(
        &found.evidence,
        Factors {
            composition_factors,
        },
    ))
}

#[derive(Serialize, JsonSchema)]
struct Step {
    /// The factor.
    name: String,
    /// Its order.
    order: Decimal,
    /// With those of all later steps, these generate the term.
    generators: Written<Permutations>,
    /// What they are in a primitive action of the factor; none if it is cyclic.
    images: Written<Permutations>,
}

#[derive(Serialize, JsonSchema)]
struct Steps {
    /// From the whole group down.
    steps: Vec<Step>,
}

fn composition_series(call: &Call, params: &OneGroup) -> Result<Justified<Steps>> {
    let query = call.query()?;
    let group = call.settled(params.handle, &query)?;
    let found = group.composition_series(&query, &call.control)?;
    let entry = |step: &CompositionStep| {
        let degree = step.images.iter().map(schreier::Perm::degree).max();
        Ok(Step {
            name: step.name.clone(),
            order: call.decimal(&step.order)?,
            generators: call.write(step.generators.clone()),
            images: call.write_on(degree.unwrap_or(0), step.images.clone()),
        })
    };
    let steps = found
        .value
        .steps()
        .iter()
        .map(entry)
        .collect::<Result<_>>()?;
    Ok(Justified::by(&found.evidence, Steps { steps }))
}

#[derive(Serialize, JsonSchema)]
struct Simplicity {
    /// The answer, which is false for the trivial group.
    simple: bool,
    /// The group's order.
    order: Decimal,
}

fn is_simple(call: &Call, params: &OneGroup) -> Result<Justified<Simplicity>> {
    let query = call.query()?;
    let group = call.settled(params.handle, &query)?;
    let found = group.is_simple(&query, &call.control)?;
    let simplicity = Simplicity {
        simple: found.value,
        order: call.decimal(&group.order(&query, &call.control)?.value)?,
    };
    Ok(Justified::by(&found.evidence, simplicity))
}
