//! The derived and lower central series.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::closure::{Closed, close};
use super::seeds::Seeds;
use super::{Job, is_trivial};
use crate::{Group, Result};

#[derive(Clone, Copy)]
pub(crate) enum Series {
    Derived,
    LowerCentral,
}

impl Series {
    /// The term after `term`, in this series of `group`.
    pub(crate) fn step(self, group: &Group, term: &Group, job: &mut Job) -> Result<Closed> {
        let ambient = match self {
            Self::Derived => term,
            Self::LowerCentral => group,
        };
        let seeds = Seeds::Commutators(ambient.generators(), term.generators());
        close(seeds, ambient, term, job)
    }

    /// The terms after `group`, each smaller than the last and with its order proven.
    pub(crate) fn terms(self, group: &Group, job: &mut Job) -> Result<Vec<Group>> {
        let mut terms: Vec<Group> = Vec::new();
        let mut order = group.order(&job.proven(), job.control)?.value;
        loop {
            job.control.report("series", terms.len() as u64, 0);
            let Closed::Below(next) = self.step(group, terms.last().unwrap_or(group), job)? else {
                return Ok(terms);
            };
            let next_order = next.order(&job.proven(), job.control)?.value;
            if next_order == order {
                return Ok(terms);
            }
            order = next_order;
            // A series may have hundreds of terms, and the last one's chain is of no more use.
            terms.last().map(Group::forget_chains);
            terms.push(*next);
        }
    }
}

/// Either end of the derived series is recognised by memberships alone, so no order is proven.
/// One that comes for free may end the descent, by Burnside's theorem.
pub(crate) fn is_solvable(group: &Group, job: &mut Job) -> Result<bool> {
    let mut last: Option<Box<Group>> = None;
    for done in 0.. {
        job.control.report("series", done, 0);
        let term = last.as_deref().unwrap_or(group);
        if is_trivial(term) {
            break;
        }
        // A structure proves the order unasked, and the chain is needed in any case.
        let order = term.order(&job.probable(), job.control)?;
        if order.evidence.proven && has_at_most_two_primes(order.value, term.degree()) {
            break;
        }
        match Series::Derived.step(group, term, job)? {
            Closed::Ceiling => return Ok(false),
            Closed::Below(next) => last = Some(next),
        }
    }
    Ok(true)
}

/// Whether at most two primes divide `order`, none of whose primes is larger than `degree`.
pub(super) fn has_at_most_two_primes(mut order: BigUint, degree: usize) -> bool {
    // This spares nearly all long orders of three or more primes the long divisions.
    if (&order % 30u32).is_zero() {
        return false;
    }
    let mut trials = 2..=degree;
    for _ in 0..2 {
        if order.is_one() {
            break;
        }
        let Some(prime) = trials.find(|&trial| (&order % trial).is_zero()) else {
            return false;
        };
        // By repeated squares, since the exponent can be as large as the degree.
        let mut squares = vec![BigUint::from(prime)];
        while let Some(square) = squares.pop() {
            if (&order % &square).is_zero() {
                order /= &square;
                let next = &square * &square;
                squares.extend([square, next]);
            }
        }
    }
    order.is_one()
}
