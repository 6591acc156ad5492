//! Holds the whole process to `--max-memory`, by evicting idle groups or else refusing.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use schreier::Control;

use super::Registry;
use crate::ALLOCATOR;
use crate::server::fault::{Fault, Result};

/// A computation may ask for this much even when the memory is full, so that the one that has filled
/// it is the one that fails.
const ALLOWANCE: usize = 1 << 20;

impl Registry {
    /// A control whose computation keeps to the memory limit.
    pub fn control(self: &Arc<Self>) -> Control {
        let (registry, allowance) = (Arc::clone(self), AtomicUsize::new(ALLOWANCE));
        Control::new().with_memory_guard(move |bytes| {
            let spend = |left: usize| left.checked_sub(bytes);
            let is_allowed = allowance.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend);
            registry.make_room(bytes) || is_allowed.is_ok()
        })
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
        self.huge_pages.before_allocating(bytes);
        let fits = |limit| ALLOCATOR.allocated().saturating_add(bytes) <= limit;
        if fits(self.max_memory) || bytes > self.max_memory {
            return fits(self.max_memory);
        }
        let entries = self.shelf.entries().into_iter();
        let mut idle: Vec<_> = entries
            .filter_map(|entry| Some((entry.idle_since()?, entry)))
            .collect();
        idle.sort_unstable_by_key(|&(since, _)| since);
        // A little more than is needed, so that the next allocation need not sort all groups again.
        let goal = self.max_memory - self.max_memory / 64;
        for wholly in [false, true] {
            for (_, entry) in idle.iter().take_while(|_| !fits(goal)) {
                entry.evict(wholly);
            }
        }
        drop(idle);
        fits(self.max_memory)
    }
}
