//! Tells apart the simple groups that share an order.

use num_bigint::BigUint;
use num_integer::Integer;

use super::elements::{likely_order, stream};
use super::lie::{Family, Lie};
use super::reduction::stabiliser;
use super::simple::Simple;
use crate::normal::{Job, commute};
use crate::perm::{Element, ProductReplacement};
use crate::{Group, Result};

/// Generators sought for a centraliser, and the random elements spent on them.
const CENTRALISING: usize = 3;
const CENTRALISING_TRIES: usize = 40;

/// Which of `same_order`, all the simple groups of its order, the simple primitive `group` is.
pub(super) fn name(group: &Group, same_order: &[Simple], job: &mut Job) -> Result<Simple> {
    match *same_order {
        [only] => Ok(only),
        [alternating @ Simple::Alternating(8), linear] => Ok(match is_alternating(group, job)? {
            true => alternating,
            false => linear,
        }),
        [Simple::Lie(symplectic), orthogonal] if symplectic.family == Family::Symplectic => {
            Ok(match is_symplectic(group, symplectic, job)? {
                true => Simple::Lie(symplectic),
                false => orthogonal,
            })
        }
        _ => unreachable!("no other simple groups share an order: {same_order:?}"),
    }
}

/// A8 is primitive on 8, 15, 28, 35 and 56 points, and PSL(3,4) on 21, 56, 120 and 280.
fn is_alternating(group: &Group, job: &mut Job) -> Result<bool> {
    if group.degree() != 56 {
        return Ok([8, 15, 28, 35].contains(&group.degree()));
    }
    // 15, 30 and 10 points against 10 and 45.
    Ok(stabiliser(group, job)?.orbits(None, job.control)?.len() == 3)
}

/// Each of PSp(2m,q) and O(2m+1,q) has a witness that the other lacks. Both are sought in turn.
fn is_symplectic(group: &Group, lie: Lie, job: &mut Job) -> Result<bool> {
    let mut stream = stream(group, job)?;
    let top = u64::from(lie.q).pow(lie.rank);
    // The cyclic torus of this order has minus a reflection as its involution.
    let torus = if top % 4 == 1 { top / 2 } else { top / 2 + 1 };
    loop {
        let element = stream.next(&mut job.rng, job.control)?;
        let order = likely_order(&element, job);
        if only_symplectic_has_order(order, lie) {
            return Ok(true);
        }
        if order.is_even() && torus.is_multiple_of(order) {
            let involution = element.power(order / 2, job.control)?;
            let members = propose_centraliser(&involution, lie, &mut stream, job)?;
            if only_orthogonal_has_centraliser(group, &involution, &members, lie, job)? {
                return Ok(false);
            }
        }
    }
}

/// Whether `order` is divisible by p, by the whole power of 2 in q^(m-1) + 1, and by a prime that
/// divides q^(2m-2) - 1 and no q^i - 1 before it.
pub(super) fn only_symplectic_has_order(order: u64, lie: Lie) -> bool {
    let q = u64::from(lie.q);
    let torus = q.pow(lie.rank - 1) + 1;
    let mut primitive = torus;
    for earlier in (1..lie.rank).flat_map(|i| [q.pow(i) - 1, q.pow(i - 1) + 1]) {
        while primitive.gcd(&earlier) > 1 {
            primitive /= primitive.gcd(&earlier);
        }
    }
    order.is_multiple_of(u64::from(lie.prime) << torus.trailing_zeros())
        && order.gcd(&primitive) > 1
}

/// By Bray's method. It gives up on an involution that is seen not to be minus a reflection, two of
/// which have a product of small order.
fn propose_centraliser(
    involution: &Element,
    lie: Lie,
    stream: &mut ProductReplacement,
    job: &mut Job,
) -> Result<Vec<Element>> {
    let mut members = Vec::new();
    for _ in 0..CENTRALISING_TRIES {
        let other = stream.next(&mut job.rng, job.control)?;
        let rotation = involution.commutator(&other, job.control)?;
        let order = likely_order(&rotation, job);
        if order > u64::from(lie.q) + 1 {
            return Ok(Vec::new());
        }
        if order.is_odd() {
            members.push(other.then(&rotation.power(order / 2, job.control)?, job.control)?);
        }
        if members.len() == CENTRALISING {
            break;
        }
    }
    Ok(members)
}

/// Whether `members` of the group centralise `involution`, and generate more than Sp(2,q) times
/// Sp(2m-2,q), which no centraliser of an involution in PSp(2m,q) does.
pub(super) fn only_orthogonal_has_centraliser(
    group: &Group,
    involution: &Element,
    members: &[Element],
    lie: Lie,
    job: &mut Job,
) -> Result<bool> {
    let involution = involution.to_perm();
    let members: Vec<_> = members.iter().map(Element::to_perm).collect();
    let is_involution = !involution.is_identity() && involution.then(&involution).is_identity();
    if members.is_empty() || !is_involution || !members.iter().all(|g| commute(g, &involution)) {
        return Ok(false);
    }
    let unprojected = |rank| Lie { rank, ..lie }.order() * 2u32;
    let bound: BigUint = unprojected(1) * unprojected(lie.rank - 1);
    let at_least = group
        .subgroup(members)?
        .order(&job.probable(), job.control)?;
    Ok(at_least.value > bound)
}
