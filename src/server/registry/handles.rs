//! The handles that clients hold, and the operator's view of them, which shows none.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::record::{Place, Record};
use super::{Registry, Target};
use crate::server::fault::{Fault, Result, excerpt};
use crate::server::sync::lock;

/// The store hears of a handle's use only this often.
const USE_STORED_EVERY: Duration = Duration::from_secs(60);
const LABEL_DIGITS: usize = 16;

/// The number of the connection that a transient handle ends with.
pub(in crate::server) type Owner = u64;

pub(super) struct Issued {
    target: Target,
    owner: Option<Owner>,
    last_used: SystemTime,
    /// The time that its file bears.
    stored_use: SystemTime,
}

/// A handle, or a stored group that nothing leads to, under a label that cannot be used as a handle.
pub(in crate::server) struct Labelled {
    /// The start of its file's name.
    pub label: String,
    /// Absent for a group.
    pub handle: Option<HandleFacts>,
    /// The label of the group.
    pub group: String,
}

pub(in crate::server) struct HandleFacts {
    pub degree: usize,
    pub idle: Duration,
    pub owner: Option<Owner>,
}

impl Issued {
    pub fn new(target: Target, owner: Option<Owner>, last_used: SystemTime) -> Self {
        Self {
            target,
            owner,
            last_used,
            stored_use: last_used,
        }
    }

    fn idle(&self) -> Duration {
        self.last_used.elapsed().unwrap_or_default()
    }
}

fn label(mut place: Place) -> String {
    place.file.truncate(LABEL_DIGITS);
    place.file
}

impl Registry {
    /// A handle with an `owner` is never stored.
    pub fn issue(&self, target: Target, owner: Option<Owner>) -> Result<String> {
        self.memory.admit_stored("another handle")?;
        let handle = format!("{:032x}", rand::random::<u128>());
        if owner.is_none() {
            let (handle, link) = (handle.clone(), target.link());
            self.save(&target.entry, &Record::Handle { handle, link })?;
        }
        let issued = Issued::new(target, owner, SystemTime::now());
        lock(&self.handles).insert(handle.clone(), issued);
        Ok(handle)
    }

    /// Counts as a use of the handle.
    pub fn find(&self, handle: &str) -> Result<Target> {
        let (now, mut handles) = (SystemTime::now(), lock(&self.handles));
        let issued = handles.get_mut(handle).ok_or_else(|| unknown(handle))?;
        issued.last_used = now;
        let is_due = issued.owner.is_none() && now >= issued.stored_use + USE_STORED_EVERY;
        if is_due {
            issued.stored_use = now;
        }
        let target = issued.target.clone();
        drop(handles);
        if let Some(store) = self.shelf.store.as_ref().filter(|_| is_due) {
            store.touch(&Place::handle(handle), now);
        }
        Ok(target)
    }

    pub fn release(&self, handle: &str) -> Result<()> {
        let owner = lock(&self.handles).get(handle).map(|issued| issued.owner);
        if owner.ok_or_else(|| unknown(handle))?.is_none() {
            self.erase(&Place::handle(handle))?;
        }
        // Bound to a name, so that the group is freed outside the lock.
        let _released = lock(&self.handles).remove(handle);
        Ok(())
    }

    pub fn release_all_of(&self, owner: Owner) {
        let _released: Vec<_> = lock(&self.handles)
            .extract_if(|_, issued| issued.owner == Some(owner))
            .collect();
    }

    pub fn handle_count(&self) -> usize {
        lock(&self.handles).len()
    }

    pub fn unclaimed_count(&self) -> usize {
        let kept = lock(&self.kept);
        (kept.iter().filter(|entry| Arc::strong_count(entry) == 1)).count()
    }

    pub fn labelled(&self) -> Vec<Labelled> {
        let handles = lock(&self.handles);
        let of_handles = handles.iter().map(|(handle, issued)| Labelled {
            label: label(Place::handle(handle)),
            group: label(Place::group(issued.target.entry.key)),
            handle: Some(HandleFacts {
                degree: issued.target.degree,
                idle: issued.idle(),
                owner: issued.owner,
            }),
        });
        let kept = lock(&self.kept);
        let unclaimed = kept.iter().filter(|entry| Arc::strong_count(entry) == 1);
        let of_groups = unclaimed.map(|entry| Labelled {
            label: label(Place::group(entry.key)),
            group: label(Place::group(entry.key)),
            handle: None,
        });
        of_handles.chain(of_groups).collect()
    }

    /// Releases the handles that have been `idle` and are not transient, and whatever has one of
    /// the `labels`. Gives their number.
    pub fn expire(&self, idle: Option<Duration>, labels: &[String]) -> Result<usize> {
        let mut unmatched: HashSet<&String> = labels.iter().collect();
        let mut is_chosen =
            |place: &dyn Fn() -> Place| !unmatched.is_empty() && unmatched.remove(&label(place()));
        let is_idle = |issued: &Issued| {
            issued.owner.is_none() && idle.is_some_and(|idle| issued.idle() >= idle)
        };
        let handles: Vec<String> = (lock(&self.handles).iter())
            .filter(|(handle, issued)| is_chosen(&|| Place::handle(handle)) || is_idle(issued))
            .map(|(handle, _)| handle.clone())
            .collect();
        let groups: HashSet<_> = (lock(&self.kept).iter().map(|entry| entry.key))
            .filter(|&key| is_chosen(&|| Place::group(key)))
            .collect();
        if let Some(label) = unmatched.iter().min() {
            let cause = format!("nothing has the label {:?}", excerpt(label));
            return Err(Fault::Unknown(cause));
        }
        lock(&self.kept).retain(|entry| !groups.contains(&entry.key));
        for handle in &handles {
            match self.release(handle) {
                Ok(()) | Err(Fault::Unknown(_)) => {}
                Err(fault) => return Err(fault),
            }
        }
        Ok(handles.len() + groups.len())
    }
}

fn unknown(handle: &str) -> Fault {
    Fault::Unknown(format!("unknown handle {:?}", excerpt(handle)))
}
