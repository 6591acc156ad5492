//! Holds the whole process to `--max-memory`, by evicting idle groups or else refusing.

use std::sync::Arc;

use schreier::Control;

use super::Registry;
use crate::ALLOCATOR;
use crate::server::fault::{Fault, Result};

impl Registry {
    /// A control whose computation keeps to the memory limit.
    pub fn control(self: &Arc<Self>) -> Control {
        let registry = Arc::clone(self);
        Control::new().with_memory_guard(move |bytes| registry.make_room(bytes))
    }

    pub fn reserve(&self, bytes: usize, purpose: &str) -> Result<()> {
        if self.make_room(bytes) {
            return Ok(());
        }
        Err(Fault::Limit(format!(
            "{purpose} would pass the memory limit of {} MiB: it needs {} MiB, and {} MiB are in use",
            self.max_memory >> 20,
            bytes.div_ceil(1 << 20),
            ALLOCATOR.allocated() >> 20
        )))
    }

    fn make_room(&self, bytes: usize) -> bool {
        let fits = || ALLOCATOR.allocated().saturating_add(bytes) <= self.max_memory;
        if fits() || bytes > self.max_memory {
            return fits();
        }
        let entries = self.shelf.entries().into_iter();
        let mut idle: Vec<_> = entries
            .filter_map(|entry| Some((entry.idle_since()?, entry)))
            .collect();
        idle.sort_unstable_by_key(|&(since, _)| since);
        [false, true].into_iter().any(|wholly| {
            idle.iter().any(|(_, entry)| {
                entry.evict(wholly);
                fits()
            })
        })
    }
}
