//! The derived and lower central series.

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
pub(crate) fn is_solvable(group: &Group, job: &mut Job) -> Result<bool> {
    let mut last: Option<Box<Group>> = None;
    for done in 0.. {
        job.control.report("series", done, 0);
        let term = last.as_deref().unwrap_or(group);
        if is_trivial(term) {
            break;
        }
        match Series::Derived.step(group, term, job)? {
            Closed::Ceiling => return Ok(false),
            Closed::Below(next) => last = Some(next),
        }
    }
    Ok(true)
}
