//! Creating, naming, inspecting and releasing groups.

use std::sync::Arc;

use schreier::Group;

use super::prelude::*;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "group.create",
            "A handle for the group that some permutations generate. Computes nothing.",
            Lane::Prompt,
            &[Takes::Transient],
            create,
        ),
        Method::new(
            "group.release",
            "Gives up a handle. Other handles and names of the group stay.",
            Lane::Prompt,
            &[],
            release,
        ),
        Method::new(
            "group.name",
            "Gives a group a name, which keeps it until the name is removed.",
            Lane::Prompt,
            &[],
            name,
        ),
        Method::new(
            "group.unname",
            "Removes a name. Handles of the group stay.",
            Lane::Prompt,
            &[],
            unname,
        ),
        Method::new(
            "group.open",
            "A new handle for a named group.",
            Lane::Prompt,
            &[Takes::Transient],
            open,
        ),
        Method::new(
            "group.list",
            "The named groups. Handles are never listed.",
            Lane::Prompt,
            &[],
            list,
        ),
        Method::new(
            "group.info",
            "What is known of a group, by handle or by name. Computes nothing.",
            Lane::Prompt,
            &[Takes::Format],
            info,
        ),
    ]
}

#[derive(Deserialize, JsonSchema)]
struct Create {
    /// The generators.
    generators: Permutations,
    /// The number of points; by default as many as were written.
    degree: Option<usize>,
}

fn create(call: &Call, params: &Create) -> Result<NewHandle> {
    let limit = call.daemon.limits.max_degree;
    if let Some(degree) = params.degree.filter(|&degree| degree > limit) {
        return Err(Fault::Limit(format!(
            "the degree {degree} is past the limit of {limit}"
        )));
    }
    let generators = call.read(params.generators)?;
    // Only to check the degree: fixed points at the end would be work for nothing.
    let checked = Group::new(generators.perms, params.degree)?;
    call.register(
        Group::new(checked.generators().to_vec(), None)?,
        params.degree.unwrap_or(generators.degree),
    )
}

fn release(call: &Call, params: &OneGroup) -> Result<Nothing> {
    call.daemon.registry.release(&call.read(params.handle)?)?;
    Ok(Nothing {})
}

#[derive(Deserialize, JsonSchema)]
struct Naming {
    /// The group.
    handle: Handle,
    /// The name, of 1 to 256 bytes.
    name: String,
    /// Whether to take the name from another group.
    #[serde(default)]
    replace: bool,
}

fn name(call: &Call, params: &Naming) -> Result<Nothing> {
    let target = call.target(params.handle);
    (call.daemon.registry).name(&params.name, target, params.replace)?;
    Ok(Nothing {})
}

#[derive(Deserialize, JsonSchema)]
struct Name {
    /// The name, of 1 to 256 bytes.
    name: String,
}

fn unname(call: &Call, params: &Name) -> Result<Nothing> {
    call.daemon.registry.unname(&params.name)?;
    Ok(Nothing {})
}

fn open(call: &Call, params: &Name) -> Result<NewHandle> {
    call.issue(call.daemon.registry.named(&params.name)?)
}

#[derive(Serialize, JsonSchema)]
struct List {
    /// Each name, degree and proven order.
    groups: Vec<Listed>,
}

#[derive(Serialize, JsonSchema)]
struct Listed {
    name: String,
    degree: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<Decimal>,
}

fn list(call: &Call, _: &Nothing) -> Result<List> {
    let names = call.daemon.registry.names().into_iter();
    let groups = names.map(|(name, target)| Listed {
        name,
        degree: target.degree,
        order: (target.entry.proven_order()).map(|order| Decimal(order.decimal.clone())),
    });
    Ok(List {
        groups: groups.collect(),
    })
}

#[derive(Deserialize, JsonSchema)]
struct Inquiry {
    /// The group.
    handle: Option<Handle>,
    /// Its name, in place of a handle.
    name: Option<String>,
    /// Whether to send the generators.
    #[serde(default)]
    with_generators: bool,
}

#[derive(Serialize, JsonSchema)]
struct Info {
    /// The number of points.
    degree: usize,
    /// The number of generators.
    generator_count: usize,
    /// The group's names.
    names: Vec<String>,
    /// The bytes that its chains hold.
    chain_memory: usize,
    /// The order, if it has been proven.
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<Decimal>,
    /// How it was proven.
    #[serde(skip_serializing_if = "Option::is_none")]
    methods: Option<Vec<String>>,
    /// The generators, as they were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    generators: Option<Written<Permutations>>,
}

fn info(call: &Call, params: &Inquiry) -> Result<Info> {
    let registry = &call.daemon.registry;
    let target = match (params.handle, &params.name) {
        (Some(handle), None) => call.target(handle).clone(),
        (None, Some(name)) => registry.named(name)?,
        _ => return Err(Fault::Invalid("give either handle or name".into())),
    };
    let (group, order) = (call.group_of(&target)?, target.entry.proven_order());
    let mut names = registry.names();
    names.retain(|_, named| Arc::ptr_eq(&named.entry, &target.entry));
    Ok(Info {
        degree: target.degree,
        generator_count: group.generators().len(),
        names: names.into_keys().collect(),
        chain_memory: group.memory_bytes(),
        order: order.as_ref().map(|order| Decimal(order.decimal.clone())),
        methods: order.map(|order| order.methods.clone()),
        generators: (params.with_generators)
            .then(|| call.write_on(target.degree, group.generators().to_vec())),
    })
}
