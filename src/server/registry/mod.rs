//! The groups that the daemon holds, and the handles and names that lead to them.
//!
//! Equal lists of generators are one [`Entry`], which lives for as long as a handle, a name or a
//! running request refers to it. With a store, a change is on disk before it is made in memory.

mod entry;
mod huge_pages;
mod maps;
mod memory;
mod proof;
mod record;
mod restore;
mod shelf;
mod store;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::{Arc, Mutex};

use schreier::Group;

use super::fault::{Fault, Result, excerpt};
use super::sync::lock;
pub(super) use entry::Entry;
use huge_pages::HugePages;
pub(super) use proof::Watcher;
use record::Record;
use shelf::Shelf;
use store::Store;

const MAX_NAME_BYTES: usize = 256;

/// What a handle or a name stands for.
#[derive(Clone)]
pub(super) struct Target {
    pub entry: Arc<Entry>,
    /// The degree that this client gave, which may count fixed points that the group is spared.
    pub degree: usize,
}

/// Tells apart the connections whose handles end with them.
pub(super) type Owner = u64;

pub(super) struct Registry {
    shelf: Arc<Shelf>,
    /// Each with its owner, if it is transient.
    handles: Mutex<HashMap<String, (Target, Option<Owner>)>>,
    /// Held while a name's file is written, so that file and table agree.
    names: Mutex<BTreeMap<String, Target>>,
    max_memory: usize,
    huge_pages: HugePages,
}

impl Registry {
    pub fn open(state_dir: Option<&Path>, max_memory: usize) -> Result<Self, String> {
        let registry = Self {
            shelf: Arc::new(Shelf::new(state_dir.map(Store::open).transpose()?)),
            handles: Mutex::default(),
            names: Mutex::default(),
            max_memory,
            huge_pages: HugePages::hold_back(max_memory),
        };
        registry.restore()?;
        Ok(registry)
    }

    /// Takes `group` in, unless one with the same generators is already here.
    pub fn shelve(&self, group: Group, degree: usize) -> Result<Target> {
        let degree = degree.max(group.degree());
        let entry = self.shelf.entry(record::key_of(group.generators()));
        entry.fill(group)?;
        Ok(Target { entry, degree })
    }

    /// A handle with an `owner` is never stored.
    pub fn issue(&self, target: Target, owner: Option<Owner>) -> Result<String> {
        self.reserve(size_of::<(String, Target)>(), "another handle")?;
        let handle = format!("{:032x}", rand::random::<u128>());
        if owner.is_none() {
            let (handle, link) = (handle.clone(), target.link());
            self.save(&target.entry, &Record::Handle { handle, link })?;
        }
        lock(&self.handles).insert(handle.clone(), (target, owner));
        Ok(handle)
    }

    pub fn find(&self, handle: &str) -> Result<Target> {
        let found = lock(&self.handles).get(handle).cloned();
        found
            .map(|(target, _)| target)
            .ok_or_else(|| Fault::Unknown(format!("unknown handle {:?}", excerpt(handle))))
    }

    pub fn release(&self, handle: &str) -> Result<()> {
        let target = self.find(handle)?;
        self.erase(&Record::Handle {
            handle: handle.into(),
            link: target.link(),
        })?;
        lock(&self.handles).remove(handle);
        Ok(())
    }

    pub fn release_all_of(&self, owner: Owner) {
        // Collected, so that the groups are freed outside the lock.
        let _released: Vec<_> = lock(&self.handles)
            .extract_if(|_, (_, own)| *own == Some(owner))
            .collect();
    }

    pub fn name(&self, name: &str, target: &Target, replace: bool) -> Result<()> {
        if name.is_empty() || name.len() > MAX_NAME_BYTES {
            return Err(Fault::Invalid(format!(
                "a name has from 1 to {MAX_NAME_BYTES} bytes"
            )));
        }
        self.reserve(name.len(), "another name")?;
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
        let link = names.get(name).ok_or_else(|| unknown_name(name))?.link();
        self.erase(&Record::Name {
            name: name.into(),
            link,
        })?;
        names.remove(name);
        Ok(())
    }

    pub fn names(&self) -> BTreeMap<String, Target> {
        lock(&self.names).clone()
    }

    pub fn handle_count(&self) -> usize {
        lock(&self.handles).len()
    }

    pub fn group_count(&self) -> usize {
        self.shelf.len()
    }

    pub fn is_persistent(&self) -> bool {
        self.shelf.store.is_some()
    }

    /// The entry's group, read back from the store if need be.
    pub fn group(&self, entry: &Entry) -> Result<Arc<Group>> {
        entry.group(|bytes| self.reserve(bytes, "loading the group"))
    }

    /// Stores a link, after the group that it leads to.
    fn save(&self, entry: &Entry, link: &Record) -> Result<()> {
        self.shelf.store.iter().try_for_each(|store| {
            entry.save(store)?;
            store.write(link)
        })
    }

    fn erase(&self, record: &Record) -> Result<()> {
        self.shelf
            .store
            .iter()
            .try_for_each(|store| store.erase(&record.place()))
    }
}

impl Drop for Registry {
    /// Dropping the entries would release them, files and all.
    fn drop(&mut self) {
        std::mem::forget(std::mem::take(&mut self.handles));
        std::mem::forget(std::mem::take(&mut self.names));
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
