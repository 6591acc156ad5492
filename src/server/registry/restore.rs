//! Brings back the handles and names of the last run. Generators are loaded at first use.

use std::collections::HashSet;

use super::handles::Issued;
use super::record::{Folder, Key, Link, Place, Record};
use super::{Registry, Target};
use crate::server::sync::lock;

/// Of the groups that nothing leads to, this many are logged one by one.
const MOST_LOGGED: usize = 20;

impl Registry {
    pub fn restore(&self) -> Result<(), String> {
        let Some(store) = &self.shelf.store else {
            return Ok(());
        };
        let mut sound = HashSet::new();
        for (place, _) in store.list(Folder::Groups)? {
            if store.is_sound(&place)? {
                sound.extend(Key::from_hex(&place.file));
            }
        }
        for (place, _) in store.list(Folder::Orders)? {
            store.is_sound(&place)?;
        }
        let follow = |key| {
            let entry = self.shelf.entry(key);
            entry.recall(sound.contains(&key));
            entry
        };
        let target = |Link { key, degree }| {
            let entry = follow(key);
            Target { entry, degree }
        };
        for (place, used) in [store.list(Folder::Handles)?, store.list(Folder::Names)?].concat() {
            match store.read(&place)? {
                Some(Record::Handle { handle, link }) => {
                    let issued = Issued::new(target(link), None, used);
                    lock(&self.handles).insert(handle, issued);
                }
                Some(Record::Name { name, link }) => {
                    lock(&self.names).insert(name, target(link));
                }
                _ => {}
            }
        }
        // Such a group was being created or released in a crash, or its link is yet to be restored.
        let unclaimed: Vec<_> = sound.iter().filter(|key| !self.shelf.holds(key)).collect();
        for &&key in unclaimed.iter().take(MOST_LOGGED) {
            tracing::warn!("{} has no handle or name; it is kept", Place::group(key));
        }
        if let more @ 1.. = unclaimed.len().saturating_sub(MOST_LOGGED) {
            tracing::warn!("{more} more groups have no handle or name; they are kept");
        }
        for folder in &store.missing {
            tracing::warn!(
                "{}/ is missing from the state folder, so no stored group is deleted in this run; \
                 restore it, or create it empty",
                folder.name()
            );
        }
        *lock(&self.kept) = match store.missing.is_empty() {
            true => unclaimed.into_iter().copied().map(follow).collect(),
            false => sound.iter().copied().map(follow).collect(),
        };
        tracing::info!(
            "restored {} groups, with {} handles and {} names",
            self.group_count(),
            self.handle_count(),
            lock(&self.names).len()
        );
        Ok(())
    }
}
