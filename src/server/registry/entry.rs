//! One list of generators, with what is known of its group, in memory or on disk.

use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use schreier::{BigUint, Control, Group, Query};

use super::maps::Maps;
use super::proof::{SharedProof, Watcher};
use super::record::{Key, ProvenOrder, Record};
use super::shelf::Shelf;
use super::store::Store;
use crate::server::fault::{Fault, Result};
use crate::server::memory::Turn;
use crate::server::sync::lock;
use crate::server::threads::Threads;

pub(in crate::server) struct Entry {
    pub(super) key: Key,
    pub maps: Maps,
    proof: SharedProof,
    shelf: Weak<Shelf>,
    state: Mutex<State>,
}

struct State {
    /// Absent when only the store has it.
    group: Option<Arc<Group>>,
    group_is_saved: bool,
    order: Option<Arc<ProvenOrder>>,
    order_is_saved: bool,
    last_used: Instant,
}

impl Entry {
    pub(super) fn new(key: Key, shelf: Weak<Shelf>) -> Self {
        let state = State {
            group: None,
            group_is_saved: false,
            order: None,
            order_is_saved: false,
            last_used: Instant::now(),
        };
        Self {
            key,
            maps: Maps::default(),
            proof: SharedProof::default(),
            shelf,
            state: Mutex::new(state),
        }
    }

    fn shelf(&self) -> Arc<Shelf> {
        self.shelf
            .upgrade()
            .expect("the registry outlives its requests")
    }

    /// Takes on what an earlier run or an earlier entry left.
    pub(super) fn recall(&self, group_is_saved: bool) {
        let mut state = lock(&self.state);
        state.group_is_saved |= group_is_saved;
        if state.order.is_none() {
            state.order = self.shelf().earlier_order(self.key);
            state.order_is_saved = state.order.is_some();
        }
    }

    /// Gives the entry its generators.
    pub(super) fn fill(&self, group: Group, control: &Control) -> Result<()> {
        self.recall(false);
        let (proven, held) = (group.proven_order(), self.held());
        let held = held.map_or_else(|| self.adopt(group, control), Ok)?;
        // A derived group can come with its proof.
        if let Some(order) = proven {
            held.restore_order(order.value, order.evidence.methods);
        }
        self.note_order(Duration::ZERO, control)?;
        // Should this fail, the next request tries again and warns.
        let _ = self.store_order();
        Ok(())
    }

    fn held(&self) -> Option<Arc<Group>> {
        let mut state = lock(&self.state);
        state.last_used = Instant::now();
        state.group.clone()
    }

    /// Makes `group` the entry's, with the order that is known, unless another came first.
    fn adopt(&self, group: Group, control: &Control) -> Result<Arc<Group>> {
        if let Some(order) = (self.proven_order()).filter(|_| group.proven_order().is_none()) {
            let value = schreier::from_decimal(&order.decimal, control)?;
            group.restore_order(value, order.methods.clone());
        }
        let mut state = lock(&self.state);
        Ok(Arc::clone(state.group.get_or_insert(Arc::new(group))))
    }

    /// Stores the generators, as a stored handle or name needs.
    pub(super) fn save(&self, store: &Store) -> Result<()> {
        let mut state = lock(&self.state);
        if let (Some(group), false) = (&state.group, state.group_is_saved) {
            store.write(&Record::Group {
                key: self.key,
                generators: group.generators().to_vec(),
            })?;
            state.group_is_saved = true;
        }
        drop(state);
        // Should this fail, the next request tries again and warns.
        let _ = self.store_order();
        Ok(())
    }

    /// The group, read back from the store if need be. No lock is held while that waits for memory.
    pub fn group(&self, turn: &Turn, control: &Control) -> Result<Arc<Group>> {
        if let Some(group) = self.held() {
            return Ok(group);
        }
        let is_saved = lock(&self.state).group_is_saved;
        let reserve = |bytes| turn.reserve(bytes, "loading the group");
        let stored = match &self.shelf().store {
            Some(store) if is_saved => store.read_generators(self.key, reserve)?,
            _ => None,
        };
        let Some(generators) = stored else {
            lock(&self.state).group_is_saved = false;
            return Err(Fault::Storage(
                "the stored copy of this group was damaged or lost; \
                 creating it again from the same generators mends its handles and names"
                    .into(),
            ));
        };
        self.adopt(Group::new(generators, None)?, control)
    }

    /// Waits until `group`, which is this entry's, has its proven order. A new proof runs in `turn`,
    /// and its result is kept whether or not anyone still waits for it.
    pub fn prove(
        self: &Arc<Self>,
        threads: &Arc<Threads>,
        group: &Arc<Group>,
        query: &Query,
        turn: Turn,
        control: &Control,
        watcher: &Watcher,
    ) -> Result<()> {
        let (entry, group, query) = (Arc::clone(self), Arc::clone(group), query.clone());
        let bounds = turn.control();
        let job = move |control: &Control| {
            let began = Instant::now();
            let outcome = group.order(&query, control).map(drop).map_err(Fault::from);
            // Should this fail, each request tries again and warns.
            let _ = entry.keep_order(began.elapsed(), control);
            drop(group);
            turn.finish(outcome)
        };
        self.proof.join(threads, job, bounds, control, watcher)
    }

    /// Computes nothing, and loads nothing.
    pub fn proven_order(&self) -> Option<Arc<ProvenOrder>> {
        lock(&self.state).order.clone()
    }

    /// The proven order, if it is known to be `number`.
    pub fn order_if(&self, number: &BigUint) -> Option<Arc<ProvenOrder>> {
        let order = self.proven_order()?;
        (self.held()?.proven_order()?.value == *number).then_some(order)
    }

    /// Notes, and stores, an order that has just been proven in the time `effort`. A long one is
    /// left to a later request if `control` has stopped. Only the store's faults are told.
    pub fn keep_order(&self, effort: Duration, control: &Control) -> Result<()> {
        let _ = self.note_order(effort, control);
        self.store_order()
    }

    fn note_order(&self, effort: Duration, control: &Control) -> Result<()> {
        let group = match &*lock(&self.state) {
            State {
                order: None, group, ..
            } => group.clone(),
            _ => None,
        };
        // Outside the lock: an order can have millions of digits.
        if let Some(order) = group.and_then(|group| group.proven_order()) {
            let order = ProvenOrder {
                effort: effort.max(self.proof.age()),
                decimal: schreier::to_decimal(&order.value, control)?,
                methods: order.evidence.methods,
            };
            lock(&self.state).order.get_or_insert(Arc::new(order));
        }
        Ok(())
    }

    fn store_order(&self) -> Result<()> {
        let mut state = lock(&self.state);
        if let (Some(order), Some(store), false) =
            (&state.order, &self.shelf().store, state.order_is_saved)
            && (state.group_is_saved || order.is_costly())
        {
            store.write(&Record::Order {
                key: self.key,
                order: ProvenOrder::clone(order),
            })?;
            state.order_is_saved = true;
        }
        Ok(())
    }

    /// When it was last used, if no request is using it.
    pub(super) fn idle_since(&self) -> Option<Instant> {
        let state = self.state.try_lock().ok()?;
        (Arc::strong_count(state.group.as_ref()?) == 1).then_some(state.last_used)
    }

    /// Frees an idle group's chains, and with `wholly` its generators too if the store has them.
    pub(super) fn evict(&self, wholly: bool) {
        let Ok(mut state) = self.state.try_lock() else {
            return;
        };
        let Some(group) = state
            .group
            .as_ref()
            .filter(|group| Arc::strong_count(group) == 1)
        else {
            return;
        };
        group.forget_chains();
        self.maps.clear();
        let loses_nothing = state.order.is_some() || group.proven_order().is_none();
        if wholly && state.group_is_saved && loses_nothing {
            state.group = None;
        }
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        if let Some(shelf) = self.shelf.upgrade() {
            shelf.retire(self.key, lock(&self.state).order.take());
        }
    }
}
