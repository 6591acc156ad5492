//! Brings back the handles and names of the last run. Generators are loaded at first use.

use std::collections::HashSet;

use super::record::{Folder, Key, Link, Place, Record};
use super::{Registry, Target};
use crate::server::sync::lock;

impl Registry {
    pub(super) fn restore(&self) -> Result<(), String> {
        let Some(store) = &self.shelf.store else {
            return Ok(());
        };
        let mut sound = HashSet::new();
        for place in store.list(Folder::Groups)? {
            if store.is_sound(&place)? {
                sound.extend(Key::from_hex(&place.file));
            }
        }
        for place in store.list(Folder::Orders)? {
            store.is_sound(&place)?;
        }
        let follow = |Link { key, degree }| {
            let entry = self.shelf.entry(key);
            entry.recall(sound.contains(&key));
            Target { entry, degree }
        };
        let mut lost_a_link = false;
        for place in [store.list(Folder::Handles)?, store.list(Folder::Names)?].concat() {
            match store.read(&place)? {
                Some(Record::Handle { handle, link }) => {
                    drop(lock(&self.handles).insert(handle, (follow(link), None)))
                }
                Some(Record::Name { name, link }) => {
                    drop(lock(&self.names).insert(name, follow(link)))
                }
                _ => lost_a_link = true,
            }
        }
        // A group without a link was being created or released, unless its link was just lost.
        for &key in sound.iter().filter(|key| !self.shelf.holds(key)) {
            match lost_a_link {
                true => store.set_aside(&Place::group(key), "has no handle or name left"),
                false => store.discard(&Place::group(key)),
            }
        }
        tracing::info!(
            "restored {} groups, with {} handles and {} names",
            self.group_count(),
            self.handle_count(),
            lock(&self.names).len()
        );
        Ok(())
    }
}
