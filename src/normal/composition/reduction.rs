//! One step down from a group of proven order: by orbits, by blocks, or by its O'Nan-Scott type.

use num_bigint::BigUint;

use super::numbers::{as_prime, log2};
use super::primitive::Primitive;
use super::simple::Simple;
use crate::normal::{Job, commute};
use crate::perm::Domain;
use crate::{BlockQuery, Group, GroupMap, Result};

/// Tells how far a walk has come, by the bits of the order that it has accounted for.
pub(super) struct Meter {
    done: f64,
    total: f64,
}

impl Meter {
    pub(super) fn new(order: &BigUint) -> Self {
        let total = log2(order);
        Self { done: 0.0, total }
    }

    pub(super) fn advance(&mut self, bits: f64, job: &Job) {
        self.done += bits;
        let done = self.done.min(self.total);
        job.control
            .report("composition", done as u64, self.total.ceil() as u64);
    }

    /// A factor too many or too few would be a whole bit.
    pub(super) fn finish(self) {
        assert!(
            (self.done - self.total).abs() < 0.5,
            "the factors do not multiply to the order"
        );
    }
}

pub(super) enum Reduction<'a> {
    Trivial,
    Cyclic(Simple),
    /// With no more elements than points.
    Abelian,
    /// The same group on its moved points alone.
    Renumbered(Domain, Box<Group>),
    /// An action on fewer points, with its kernel. Both groups know their orders.
    Action(Box<GroupMap>, Box<Group>),
    Primitive(Primitive<'a>),
}

pub(super) fn reduce<'a>(
    group: &'a Group,
    order: &BigUint,
    job: &mut Job,
) -> Result<Reduction<'a>> {
    let control = job.control;
    control.check()?;
    if order.bits() == 1 {
        return Ok(Reduction::Trivial);
    }
    if let Some(prime) = as_prime(order) {
        return Ok(Reduction::Cyclic(Simple::Cyclic(prime)));
    }
    let orbits = group.orbits(None, control)?;
    let moved: usize = orbits.iter().map(Vec::len).sum();
    // Renumbering costs the group its chain, which is worth more than a few idle points.
    if moved <= group.degree() / 4 * 3 {
        return renumbered(group, order, job);
    }
    let generators = group.generators();
    let commutes_with_earlier =
        |i: usize| generators[..i].iter().all(|g| commute(g, &generators[i]));
    if *order <= moved.into() && (0..generators.len()).all(commutes_with_earlier) {
        return Ok(Reduction::Abelian);
    }
    let query = job.proven();
    let map = if orbits.len() > 1 {
        group.map_to_points(&first_half(orbits, moved), &query, control)?
    } else {
        let for_blocks = BlockQuery {
            seed: query.seed,
            ..BlockQuery::default()
        };
        let blocks = group.maximal_block_system(&[], &for_blocks, control)?;
        match blocks.len() {
            1 if moved < group.degree() => return renumbered(group, order, job),
            1 => return Ok(Reduction::Primitive(Primitive::new(group, order, control)?)),
            _ => group.map_to_blocks(&blocks, &query, control)?,
        }
    };
    let kernel = map.kernel(control)?.value;
    Ok(Reduction::Action(Box::new(map), Box::new(kernel)))
}

/// The shortest orbits, with at most half of the points. Halving keeps the recursion shallow.
fn first_half(mut orbits: Vec<Vec<u32>>, moved: usize) -> Vec<u32> {
    orbits.sort_by_key(Vec::len);
    let mut points = Vec::new();
    for orbit in orbits {
        if 2 * (points.len() + orbit.len()) > moved {
            break;
        }
        points.extend(orbit);
    }
    points.sort_unstable();
    points
}

fn renumbered<'a>(group: &Group, order: &BigUint, job: &Job) -> Result<Reduction<'a>> {
    let domain = Domain::moved_by(group.generators(), job.control)?;
    let mut generators = domain.restrict(group.generators(), job.control)?;
    generators.retain(|generator| !generator.is_identity());
    let smaller = Group::with_proven_order(generators, domain.len(), order.clone(), Vec::new())?;
    Ok(Reduction::Renumbered(domain, Box::new(smaller)))
}

pub(super) fn order_of(group: &Group, job: &mut Job) -> Result<BigUint> {
    Ok(group.order(&job.proven(), job.control)?.value)
}

pub(super) fn stabiliser(group: &Group, job: &mut Job) -> Result<Group> {
    Ok(group.stabiliser(&[0], &job.proven(), job.control)?.value)
}
