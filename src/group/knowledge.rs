//! What a group remembers between requests. Nothing here rests on a caller's statement.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use num_bigint::BigUint;

use super::{Answer, Evidence, Query, StabiliserChain};
use crate::chain::Chain;
use crate::proof::ProvenChain;
use crate::structure::{Isomorphism, Structure};
use crate::{Control, Result};

#[derive(Clone, Default)]
pub(crate) struct Facts {
    /// Proven. It outlives the chains, and rebuilds one without a new proof.
    pub(crate) order: Option<Arc<Answer<BigUint>>>,
    pub(crate) proven: Option<Arc<ProvenChain>>,
    pub(crate) structure: Option<Arc<Structure>>,
    /// The structure's chain for no prefix.
    pub(crate) sparse: Option<StabiliserChain>,
    /// An overgroup's smaller faithful action, in which this group is solved too.
    pub(crate) smaller: Option<Isomorphism>,
    /// A random chain, and the error bits that it was tested to.
    pub(crate) probable: Option<(Arc<Chain>, u32)>,
    /// A base of a proven overgroup, and so of this group.
    pub(crate) base: Option<Arc<[u32]>>,
    /// The search for a structure has been made, and found none.
    pub(crate) structureless: bool,
}

impl Facts {
    pub(crate) fn awaits_structure_search(&self) -> bool {
        self.order.is_none() && !self.structureless
    }

    pub(crate) fn learn_order(&mut self, value: BigUint, methods: Vec<String>) {
        let evidence = Evidence::proven_by(methods);
        self.order
            .get_or_insert(Arc::new(Answer { value, evidence }));
    }
}

#[derive(Default)]
pub(crate) struct Knowledge {
    facts: Mutex<Facts>,
    proving: Lane,
    /// For requests that need no full proof, and should not wait for one.
    sparing: Lane,
}

#[derive(Default)]
struct Lane {
    working: Mutex<bool>,
    finished: Condvar,
}

/// The right to compute for a group, held by one thread of a lane at a time.
pub(crate) struct Turn<'a>(&'a Lane);

impl Knowledge {
    /// Never held across a computation.
    pub(crate) fn facts(&self) -> MutexGuard<'_, Facts> {
        self.facts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the thread at like work, whose result may make this one's needless.
    pub(crate) fn turn(&self, query: &Query, control: &Control) -> Result<Turn<'_>> {
        match query.needs_full_proof() {
            true => self.proving.turn(control),
            false => self.sparing.turn(control),
        }
    }
}

impl Lane {
    fn turn(&self, control: &Control) -> Result<Turn<'_>> {
        let mut working = self.working.lock().unwrap_or_else(PoisonError::into_inner);
        while *working {
            control.check()?;
            let waited = self
                .finished
                .wait_timeout(working, Duration::from_millis(20));
            working = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
        *working = true;
        Ok(Turn(self))
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        *self
            .0
            .working
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = false;
        self.0.finished.notify_all();
    }
}
