//! Homomorphisms. Each is named by two handles, whose groups' generators correspond, so there is
//! nothing to store: one that the daemon has forgotten is proven again.

use std::sync::Arc;

use schreier::{Evidence, Group, GroupMap};

use super::closures::{MAKES_GROUP, Made};
use super::prelude::*;

pub(super) fn methods() -> Vec<Method> {
    vec![
        Method::new(
            "map.action",
            "A handle for the image of the action on points, blocks or cosets.",
            Lane::Computing,
            MAKES_GROUP,
            action,
        ),
        Method::new(
            "map.test",
            "Whether a homomorphism takes the group's generators to those of another.",
            Lane::Computing,
            &[],
            test,
        ),
        Method::new(
            "map.image",
            "The image of an element under a homomorphism.",
            Lane::Computing,
            &[Takes::Format],
            image,
        ),
        Method::new(
            "map.preimage",
            "An element with a given image under a homomorphism.",
            Lane::Computing,
            &[Takes::Format],
            preimage,
        ),
        Method::new(
            "map.kernel",
            "A handle for the kernel of a homomorphism.",
            Lane::Computing,
            MAKES_GROUP,
            kernel,
        ),
    ]
}

#[derive(Deserialize, JsonSchema)]
struct Action {
    /// The group.
    handle: Handle,
    /// An orbit, or a union of orbits.
    points: Option<Points>,
    /// Disjoint sets that the group permutes.
    blocks: Option<PointLists>,
    /// A subgroup, on whose right cosets the group acts.
    subgroup: Option<Handle>,
    /// Whether to send the images of the generators.
    #[serde(default)]
    with_generators: bool,
}

fn action(call: &Call, params: &Action) -> Result<Made> {
    let (query, control) = (&call.query()?, &call.control);
    let group = || call.settled(params.handle, query);
    let map = match (
        call.read(params.points)?,
        call.read(params.blocks)?,
        params.subgroup,
    ) {
        (Some(points), None, None) => group()?.map_to_points(&points, query, control)?,
        (None, Some(blocks), None) => group()?.map_to_blocks(&blocks, query, control)?,
        (None, None, Some(subgroup)) => {
            let (group, subgroup) = (group()?, call.group(subgroup)?);
            check_index(call, &group, &subgroup)?;
            group.map_to_cosets(&subgroup, query, control)?
        }
        _ => {
            let message = "give one of points, blocks and subgroup";
            return Err(Fault::Invalid(message.into()));
        }
    };
    let image = Group::new(map.image().generators().to_vec(), None)?;
    let made = Made::of(call, image, map.image().degree(), params.with_generators)?;
    let maps = &call.daemon.registry.find(made.handle())?.entry.maps;
    maps.keep(&call.target(params.handle).entry, map);
    Ok(made)
}

/// The cosets become points, so the daemon's limit on the degree holds for them.
fn check_index(call: &Call, group: &Group, subgroup: &Group) -> Result<()> {
    let (query, limit) = (call.query()?, call.daemon.limits.max_degree);
    let order = group.order(&query, &call.control)?.value;
    if order <= limit.into() || !subgroup.is_subgroup_of(group, &query, &call.control)?.value {
        return Ok(());
    }
    match order > subgroup.order(&query, &call.control)?.value * limit {
        true => Err(Fault::Limit(format!(
            "the subgroup has more cosets than the limit of {limit} on the degree"
        ))),
        false => Ok(()),
    }
}

/// The homomorphism between two handles if there is one, and how that is known.
fn look_up(
    call: &Call,
    source: Handle,
    image: Handle,
) -> Result<(Option<Arc<GroupMap>>, Evidence)> {
    let (entry, maps) = (&call.target(source).entry, &call.target(image).entry.maps);
    // Held so that neither counts as idle.
    let (source, image) = (call.group(source)?, call.group(image)?);
    if let Some(map) = maps.from(entry) {
        let evidence = map.evidence().clone();
        return Ok((Some(map), evidence));
    }
    let found = source.map_by_images(image.generators(), &call.query()?, &call.control)?;
    Ok((found.value.map(|map| maps.keep(entry, map)), found.evidence))
}

fn map_between(call: &Call, source: Handle, image: Handle) -> Result<Arc<GroupMap>> {
    let message = "no homomorphism takes the generators of handle to those of image";
    (look_up(call, source, image)?.0).ok_or_else(|| Fault::Invalid(message.into()))
}

#[derive(Deserialize, JsonSchema)]
struct Pair {
    /// The source.
    handle: Handle,
    /// The group whose generators are the images of the source's.
    image: Handle,
}

#[derive(Serialize, JsonSchema)]
struct IsHomomorphism {
    /// The answer.
    homomorphism: bool,
}

fn test(call: &Call, params: &Pair) -> Result<Justified<IsHomomorphism>> {
    let (map, evidence) = look_up(call, params.handle, params.image)?;
    let homomorphism = map.is_some();
    Ok(Justified::by(&evidence, IsHomomorphism { homomorphism }))
}

#[derive(Deserialize, JsonSchema)]
struct PairAndElement {
    /// The source.
    handle: Handle,
    /// The group whose generators are the images of the source's.
    image: Handle,
    /// The permutation.
    permutation: Permutation,
}

#[derive(Serialize, JsonSchema)]
struct Image {
    /// The image.
    element: Written<Permutation>,
}

fn image(call: &Call, params: &PairAndElement) -> Result<Justified<Image>> {
    let perm = call.read(params.permutation)?;
    let map = map_between(call, params.handle, params.image)?;
    let degree = call.target(params.image).degree;
    let element = call.write_on(degree, map.image_of(&perm, &call.control)?);
    Ok(Justified::by(map.evidence(), Image { element }))
}

#[derive(Serialize, JsonSchema)]
struct Preimage {
    /// Whether the permutation lies in the image.
    exists: bool,
    /// An element that maps to it, if so.
    #[serde(skip_serializing_if = "Option::is_none")]
    element: Option<Written<Permutation>>,
}

fn preimage(call: &Call, params: &PairAndElement) -> Result<Justified<Preimage>> {
    let perm = call.read(params.permutation)?;
    let map = map_between(call, params.handle, params.image)?;
    let found = map.preimage_of(&perm, &call.control)?;
    let degree = call.target(params.handle).degree;
    let preimage = Preimage {
        exists: found.is_some(),
        element: found.map(|perm| call.write_on(degree, perm)),
    };
    Ok(Justified::by(map.evidence(), preimage))
}

#[derive(Deserialize, JsonSchema)]
struct KernelOf {
    /// The source.
    handle: Handle,
    /// The group whose generators are the images of the source's.
    image: Handle,
    /// Whether to send the kernel's generators.
    #[serde(default)]
    with_generators: bool,
}

#[derive(Serialize, JsonSchema)]
struct Kernel {
    #[serde(flatten)]
    kernel: Made,
    /// The source's order.
    source_order: Decimal,
    /// The image's order.
    image_order: Decimal,
}

fn kernel(call: &Call, params: &KernelOf) -> Result<Justified<Kernel>> {
    let (query, control) = (&call.query()?, &call.control);
    let map = map_between(call, params.handle, params.image)?;
    let found = map.kernel(control)?;
    let image_order = map.image().order(query, control)?;
    let degree = call.target(params.handle).degree;
    let kernel = Kernel {
        kernel: Made::of(call, found.value, degree, params.with_generators)?,
        source_order: call.decimal(&map.source().order(query, control)?.value)?,
        image_order: call.decimal(&image_order.value)?,
    };
    (call.group(params.image)?).restore_order(image_order.value, image_order.evidence.methods);
    Ok(Justified::by(&found.evidence, kernel))
}
