//! The groups that the daemon holds, and the handles and names that lead to them.
//!
//! Equal lists of generators are one [`Entry`], which lives for as long as a handle, a name or a
//! running request refers to it. With a store, a change is on disk before it is made in memory.

mod entry;
mod frame;
mod handles;
mod maps;
mod proof;
mod record;
mod restore;
mod shelf;
mod store;

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex};

use schreier::{Control, Group};

use super::fault::{Fault, Result, excerpt};
use super::memory::Memory;
use super::sync::lock;
pub(super) use entry::Entry;
use handles::Issued;
pub(super) use handles::Owner;
pub(super) use proof::Watcher;
use record::{Place, Record};
use shelf::Shelf;
pub(super) use store::Store;

const MAX_NAME_BYTES: usize = 256;

/// What a handle or a name stands for.
#[derive(Clone)]
pub(super) struct Target {
    pub entry: Arc<Entry>,
    /// The degree that this client gave, which may count fixed points that the group is spared.
    pub degree: usize,
}

pub(super) struct Registry {
    shelf: Arc<Shelf>,
    handles: Mutex<HashMap<String, Issued>>,
    /// Held while a name's file is written, so that file and table agree.
    names: Mutex<BTreeMap<String, Target>>,
    /// Stored groups whose handles or names may be yet to be restored. Only the operator deletes them.
    kept: Mutex<Vec<Arc<Entry>>>,
    memory: Arc<Memory>,
}

impl Registry {
    /// Empty until `restore` is called.
    pub fn new(store: Option<Store>, memory: &Arc<Memory>) -> Self {
        let shelf = Arc::new(Shelf::new(store));
        let weak = Arc::downgrade(&shelf);
        memory
            .evict_by(move |is_enough| weak.upgrade().iter().for_each(|own| own.evict(is_enough)));
        Self {
            shelf,
            handles: Mutex::default(),
            names: Mutex::default(),
            kept: Mutex::default(),
            memory: Arc::clone(memory),
        }
    }

    /// Takes `group` in, unless one with the same generators is already here.
    pub fn shelve(&self, group: Group, degree: usize, control: &Control) -> Result<Target> {
        let degree = degree.max(group.degree());
        let entry = self.shelf.entry(record::key_of(group.generators()));
        entry.fill(group, control)?;
        Ok(Target { entry, degree })
    }

    pub fn name(&self, name: &str, target: &Target, replace: bool) -> Result<()> {
        if name.is_empty() || name.len() > MAX_NAME_BYTES {
            return Err(Fault::Invalid(format!(
                "a name has from 1 to {MAX_NAME_BYTES} bytes"
            )));
        }
        self.memory.admit_stored("another name")?;
        let mut names = lock(&self.names);
        let is_another = |holder: &Target| holder.entry.key != target.entry.key;
        if !replace && names.get(name).is_some_and(is_another) {
            return Err(Fault::Invalid(format!(
                "the name {name:?} belongs to another group; remove it first, or pass replace"
            )));
        }
        self.save(
            &target.entry,
            &Record::Name {
                name: name.into(),
                link: target.link(),
            },
        )?;
        names.insert(name.into(), target.clone());
        Ok(())
    }

    pub fn named(&self, name: &str) -> Result<Target> {
        lock(&self.names)
            .get(name)
            .cloned()
            .ok_or_else(|| unknown_name(name))
    }

    pub fn unname(&self, name: &str) -> Result<()> {
        let mut names = lock(&self.names);
        names.get(name).ok_or_else(|| unknown_name(name))?;
        self.erase(&Place::name(name))?;
        names.remove(name);
        Ok(())
    }

    pub fn names(&self) -> BTreeMap<String, Target> {
        lock(&self.names).clone()
    }

    pub fn group_count(&self) -> usize {
        self.shelf.len()
    }

    pub fn is_persistent(&self) -> bool {
        self.shelf.store.is_some()
    }

    pub fn stored_bytes(&self) -> Option<usize> {
        self.shelf.store.as_ref().map(Store::bytes)
    }

    /// Stores a link, after the group that it leads to.
    fn save(&self, entry: &Entry, link: &Record) -> Result<()> {
        self.shelf.store.iter().try_for_each(|store| {
            entry.save(store)?;
            store.write(link)
        })
    }

    fn erase(&self, place: &Place) -> Result<()> {
        self.shelf
            .store
            .iter()
            .try_for_each(|store| store.erase(place))
    }
}

impl Drop for Registry {
    /// Dropping the entries would release them, files and all.
    fn drop(&mut self) {
        if self.is_persistent() {
            std::mem::forget(std::mem::take(&mut self.handles));
            std::mem::forget(std::mem::take(&mut self.names));
            std::mem::forget(std::mem::take(&mut self.kept));
        }
    }
}

impl Target {
    fn link(&self) -> record::Link {
        record::Link {
            key: self.entry.key,
            degree: self.degree,
        }
    }
}

fn unknown_name(name: &str) -> Fault {
    Fault::Unknown(format!("no group has the name {:?}", excerpt(name)))
}
