//! Small things that threads share.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

/// No lock of the daemon guards a change of several steps, so a panic leaves nothing half done.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The sum of its shares.
#[derive(Default)]
pub(super) struct Tally(Arc<AtomicUsize>);

/// Counts towards a tally until it is dropped.
pub(super) struct Share(Arc<AtomicUsize>, usize);

impl Tally {
    pub fn share(&self, amount: usize) -> Share {
        let mut share = Share(Arc::clone(&self.0), 0);
        share.set(amount);
        share
    }

    pub fn total(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }
}

impl Share {
    pub fn amount(&self) -> usize {
        self.1
    }

    pub fn set(&mut self, amount: usize) {
        if amount != self.1 {
            self.set_if(amount, |_| true);
        }
    }

    /// Changes the share if `allows` the sum of the others.
    pub fn set_if(&mut self, amount: usize, allows: impl Fn(usize) -> bool) -> bool {
        let change = |total: usize| allows(total - self.1).then(|| total - self.1 + amount);
        let changed = (self.0).fetch_update(Ordering::Relaxed, Ordering::Relaxed, change);
        changed.map(|_| self.1 = amount).is_ok()
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.set(0);
    }
}

/// Lists things for as long as something else keeps them.
pub(super) struct Roster<T>(Mutex<Vec<Weak<T>>>);

impl<T> Roster<T> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    pub fn enrol(&self, member: T) -> Arc<T> {
        let (member, mut members) = (Arc::new(member), lock(&self.0));
        members.retain(|member| member.strong_count() > 0);
        members.push(Arc::downgrade(&member));
        member
    }

    pub fn members(&self) -> Vec<Arc<T>> {
        lock(&self.0).iter().filter_map(Weak::upgrade).collect()
    }
}
