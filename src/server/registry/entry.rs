//! One list of generators, with what is known of its group, in memory or on disk.

use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use schreier::{Control, Group, Query};

use super::maps::Maps;
use super::proof::{SharedProof, Watcher};
use super::record::{Key, ProvenOrder, Record};
use super::shelf::Shelf;
use super::store::Store;
use crate::server::fault::{Fault, Result};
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
    pub(super) fn fill(&self, group: Group) -> Result<()> {
        self.recall(false);
        let mut state = lock(&self.state);
        state.last_used = Instant::now();
        match (&state.group, group.proven_order()) {
            (None, _) => drop(state.adopt(group)?),
            // A derived group can come with its proof.
            (Some(held), Some(order)) => held.restore_order(order.value, order.evidence.methods),
            (Some(_), None) => {}
        }
        drop(state);
        let _ = self.keep_order(Duration::ZERO);
        Ok(())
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
        let _ = self.keep_order(Duration::ZERO);
        Ok(())
    }

    pub(super) fn group(&self, reserve: impl Fn(usize) -> Result<()>) -> Result<Arc<Group>> {
        let mut state = lock(&self.state);
        state.last_used = Instant::now();
        if let Some(group) = &state.group {
            return Ok(Arc::clone(group));
        }
        let stored = match &self.shelf().store {
            Some(store) if state.group_is_saved => store.read_generators(self.key, reserve)?,
            _ => None,
        };
        let Some(generators) = stored else {
            state.group_is_saved = false;
            return Err(Fault::Storage(
                "the stored copy of this group was damaged or lost; \
                 creating it again from the same generators mends its handles and names"
                    .into(),
            ));
        };
        state.adopt(Group::new(generators, None)?)
    }

    /// Waits until `group`, which is this entry's, has its proven order. A new proof runs under
    /// `bounds`, and its result is kept whether or not anyone still waits for it.
    pub fn prove(
        self: &Arc<Self>,
        threads: &Arc<Threads>,
        group: &Arc<Group>,
        query: &Query,
        bounds: Control,
        control: &Control,
        watcher: Option<Watcher>,
    ) -> Result<()> {
        let (entry, group, query) = (Arc::clone(self), Arc::clone(group), query.clone());
        let job = move |control: &Control| {
            let began = Instant::now();
            group.order(&query, control)?;
            // Should this fail, each request tries again and warns.
            let _ = entry.keep_order(began.elapsed());
            Ok(())
        };
        self.proof.join(threads, job, bounds, control, watcher)
    }

    /// Computes nothing, and loads nothing.
    pub fn proven_order(&self) -> Option<Arc<ProvenOrder>> {
        lock(&self.state).order.clone()
    }

    /// Notes, and stores, an order that has just been proven in the time `effort`.
    pub fn keep_order(&self, effort: Duration) -> Result<()> {
        let group = match &*lock(&self.state) {
            State {
                order: None, group, ..
            } => group.clone(),
            _ => None,
        };
        // Outside the lock: an order can have millions of digits.
        let fresh = group
            .and_then(|group| group.proven_order())
            .map(|order| ProvenOrder {
                decimal: schreier::to_decimal(&order.value, &Control::new())
                    .expect("nothing stops it"),
                methods: order.evidence.methods,
                effort: effort.max(self.proof.age()),
            });
        let mut state = lock(&self.state);
        state.order = state.order.take().or(fresh.map(Arc::new));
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

impl State {
    fn adopt(&mut self, group: Group) -> Result<Arc<Group>> {
        if let Some(order) = &self.order {
            group.restore_order(
                schreier::from_decimal(&order.decimal, &Control::new())?,
                order.methods.clone(),
            );
        }
        Ok(Arc::clone(self.group.insert(Arc::new(group))))
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        if let Some(shelf) = self.shelf.upgrade() {
            shelf.retire(self.key, lock(&self.state).order.take());
        }
    }
}
