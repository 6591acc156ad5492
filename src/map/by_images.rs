//! Whether images of the generators define a homomorphism.
//!
//! They do exactly when the graph, the group of the pairs side by side, has the source's order.

use super::graph::halves;
use crate::normal::{Job, is_trivial};
use crate::perm::ProductReplacement;
use crate::{Evidence, Group, Perm, Result};

/// Random elements whose orders are compared before any chain is built.
const TRIAL_ELEMENTS: usize = 8;

/// Whether `graph` is that of a homomorphism from `source`. If so, both know their order.
pub(crate) fn decide(source: &Group, graph: &Group, job: &mut Job) -> Result<(bool, Evidence)> {
    if breaks_a_power_relation(graph, source.degree() as u32, job)? {
        return Ok((false, Evidence::proven_by(vec!["element-orders".into()])));
    }
    compare_orders(source, graph, job)
}

/// The graph maps onto the source, so its order is at least as large. A lower bound on one order
/// therefore often spares its proof.
pub(super) fn compare_orders(
    source: &Group,
    graph: &Group,
    job: &mut Job,
) -> Result<(bool, Evidence)> {
    let control = job.control;
    let credited = |evidence: Evidence| crate::group::crediting("graph-order", evidence.methods);
    let source_at_least = source.order(&job.probable(), control)?.value;
    let graph_at_least = graph.order(&job.probable(), control)?.value;
    if graph_at_least > source_at_least {
        let order = source.order(&job.proven(), control)?;
        if graph_at_least > order.value {
            return Ok((false, credited(order.evidence)));
        }
    }
    let order = graph.order(&job.proven(), control)?;
    if order.value == source_at_least {
        source.restore_order(order.value, order.evidence.methods.clone());
        return Ok((true, credited(order.evidence)));
    }
    let mut own = source.order(&job.proven(), control)?;
    own.evidence.methods.extend(order.evidence.methods);
    Ok((own.value == order.value, credited(own.evidence)))
}

/// Whether some element is found whose image has an order that does not divide its own.
pub(super) fn breaks_a_power_relation(graph: &Group, split: u32, job: &mut Job) -> Result<bool> {
    let breaks = |perm: &Perm| {
        let (element, image) = halves(perm, split);
        element.order() % image.order() != 0u32.into()
    };
    let (generators, degree) = (graph.generators(), graph.degree());
    for generator in generators {
        job.control.check()?;
        if breaks(generator) {
            return Ok(true);
        }
    }
    if is_trivial(graph) {
        return Ok(false);
    }
    let mut stream = ProductReplacement::well_mixed(degree, generators, &mut job.rng, job.control)?;
    for _ in 0..TRIAL_ELEMENTS {
        if breaks(&stream.next(&mut job.rng, job.control)?.to_perm()) {
            return Ok(true);
        }
    }
    Ok(false)
}
