//! A search that failed may have been unlucky, so it is made again as the general chain grows costly.

use std::cell::RefCell;

use rand::Rng as _;

use crate::chain::Chain;
use crate::construct::random::{self, Goal};
use crate::perm::{Element, Rng, seeded};
use crate::{Control, Error, Result};

/// A chain of this many levels has cost about as much as a search, and its proof would cost more.
const FIRST_RETRY: usize = 40;

pub(crate) enum Outcome<T> {
    Chain(Chain),
    Found(T),
}

/// A random chain, unless `search` finds something first. It is called whenever the levels have
/// doubled, which takes at least four times the work, and the chain waits for it.
pub(crate) fn chain_unless_found<T>(
    degree: usize,
    generators: &[Element],
    goal: Goal,
    search: impl FnMut(&mut Rng) -> Result<Option<T>>,
    rng: &mut Rng,
    control: &Control,
) -> Result<Outcome<T>> {
    let state = RefCell::new((search, seeded(rng.random()), FIRST_RETRY, None));
    let gives_up = |chain: &Chain| {
        let (search, rng, due, end) = &mut *state.borrow_mut();
        if chain.levels().len() >= *due {
            *due = 2 * chain.levels().len();
            *end = match search(rng) {
                // The chain may still fit where the search beside it does not.
                Err(Error::Limit(_)) => None,
                outcome => outcome.transpose(),
            };
        }
        end.is_some()
    };
    match random::build_unless(degree, generators, goal, gives_up, rng, control)? {
        Some(chain) => Ok(Outcome::Chain(chain)),
        None => (state.into_inner().3.expect("the search ended it")).map(Outcome::Found),
    }
}
