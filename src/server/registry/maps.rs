//! The homomorphisms onto a group that have been proven, kept for as long as its chains are.

use std::sync::{Arc, Mutex};

use schreier::GroupMap;

use super::Entry;
use super::record::Key;
use crate::server::sync::lock;

/// A small group, such as the image of a sign, can be that of any number of sources.
const MOST_SOURCES: usize = 8;

#[derive(Default)]
pub(in crate::server) struct Maps(Mutex<Vec<(Key, Arc<GroupMap>)>>);

impl Maps {
    pub fn from(&self, source: &Entry) -> Option<Arc<GroupMap>> {
        let maps = lock(&self.0);
        let found = maps.iter().find(|(key, _)| *key == source.key);
        found.map(|(_, map)| Arc::clone(map))
    }

    /// Gives back the map from `source` that is kept, which is an earlier one if there was one.
    pub fn keep(&self, source: &Entry, map: GroupMap) -> Arc<GroupMap> {
        self.from(source).unwrap_or_else(|| {
            let (mut maps, map) = (lock(&self.0), Arc::new(map));
            if maps.len() >= MOST_SOURCES {
                maps.remove(0);
            }
            maps.push((source.key, Arc::clone(&map)));
            map
        })
    }

    pub(super) fn clear(&self) {
        lock(&self.0).clear();
    }
}
