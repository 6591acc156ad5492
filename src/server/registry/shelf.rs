//! Finds a group by its generators, and remembers the costly orders of groups that have gone.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, Weak};

use super::entry::Entry;
use super::record::{Key, Place, ProvenOrder};
use super::store::Store;
use crate::server::sync::lock;

/// Without a store, orders of released groups are kept up to this many bytes, the latest first.
const KEEPSAKE_BYTES: usize = 1 << 20;

pub(super) struct Shelf {
    pub store: Option<Store>,
    /// An entry takes this lock as it is dropped, so none may be dropped under it.
    entries: Mutex<HashMap<Key, Weak<Entry>>>,
    keepsakes: Mutex<VecDeque<(Key, Arc<ProvenOrder>)>>,
}

impl Shelf {
    pub fn new(store: Option<Store>) -> Self {
        Self {
            store,
            entries: Mutex::default(),
            keepsakes: Mutex::default(),
        }
    }

    /// The entry for `key`, a new one being empty.
    pub fn entry(self: &Arc<Self>, key: Key) -> Arc<Entry> {
        let mut entries = lock(&self.entries);
        entries
            .get(&key)
            .and_then(Weak::upgrade)
            .unwrap_or_else(|| {
                let entry = Arc::new(Entry::new(key, Arc::downgrade(self)));
                entries.insert(key, Arc::downgrade(&entry));
                entry
            })
    }

    /// Frees the chains of idle groups and then their generators, the least recently used first.
    pub fn evict(&self, is_enough: &dyn Fn() -> bool) {
        let entries: Vec<_> = lock(&self.entries)
            .values()
            .filter_map(Weak::upgrade)
            .collect();
        let idle = entries
            .iter()
            .filter_map(|own| Some((own.idle_since()?, own)));
        let mut idle: Vec<_> = idle.collect();
        idle.sort_unstable_by_key(|&(since, _)| since);
        for wholly in [false, true] {
            for (_, entry) in idle.iter().take_while(|_| !is_enough()) {
                entry.evict(wholly);
            }
        }
    }

    pub fn len(&self) -> usize {
        lock(&self.entries).len()
    }

    pub fn holds(&self, key: &Key) -> bool {
        lock(&self.entries).contains_key(key)
    }

    /// An order that was proven for these generators before their entry was made.
    pub fn earlier_order(&self, key: Key) -> Option<Arc<ProvenOrder>> {
        match &self.store {
            Some(store) => store.read_order(key).map(Arc::new),
            None => lock(&self.keepsakes)
                .iter()
                .find(|(own, _)| *own == key)
                .map(|(_, order)| Arc::clone(order)),
        }
    }

    /// Clears up after the entry for `key`, unless a new one has taken its place.
    pub fn retire(&self, key: Key, order: Option<Arc<ProvenOrder>>) {
        let had_order = order.is_some();
        let costly = order.filter(|order| order.is_costly());
        if let (None, Some(order)) = (&self.store, &costly) {
            self.keep(key, Arc::clone(order));
        }
        let mut entries = lock(&self.entries);
        if entries
            .get(&key)
            .is_some_and(|entry| entry.strong_count() > 0)
        {
            return;
        }
        entries.remove(&key);
        if let Some(store) = &self.store {
            store.discard(&Place::group(key));
            if had_order && costly.is_none() {
                store.discard(&Place::order(key));
            }
        }
    }

    fn keep(&self, key: Key, order: Arc<ProvenOrder>) {
        let mut keepsakes = lock(&self.keepsakes);
        keepsakes.retain(|(own, _)| *own != key);
        keepsakes.push_front((key, order));
        let mut bytes = 0;
        keepsakes.retain(|(_, order)| {
            let fits = bytes < KEEPSAKE_BYTES;
            bytes += order.decimal.len() + 256;
            fits
        });
    }
}
